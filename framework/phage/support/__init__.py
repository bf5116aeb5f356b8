"""What every layer may use: files, text, parsers, located YAML and limits on size."""
