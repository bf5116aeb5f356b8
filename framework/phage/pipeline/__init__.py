"""The way through: lower, merge, cut into windows, search, synthesise, and verify."""
