"""Pauli-based circuits. The reader and the writer both follow Cliffords by the Pauli view."""
