"""Cirq circuits."""
