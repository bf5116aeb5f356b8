"""Kickmix (.kmx): Toffoli circuits that erase their work wires by measurement."""
