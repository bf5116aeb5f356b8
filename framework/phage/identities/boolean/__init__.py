"""Identities between networks of ANDs and XORs, and between whole numbers."""
