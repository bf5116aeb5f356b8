"""The identity library: YAML files only."""
