"""What every layer may use: files, text, parsers, located YAML, limits on size, and GF(2)."""
