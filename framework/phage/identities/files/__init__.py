"""Finding identity files, linking them by name, and remembering what was proved."""
