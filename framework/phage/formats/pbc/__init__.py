"""Pauli-based circuits. The reader shares no logic with the writer, so that it can check it."""
