"""The machinery for searching a circuit block by block: windows, searches, and their joining."""
