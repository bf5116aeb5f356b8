"""Running both circuits on inputs: the source of witnesses."""
