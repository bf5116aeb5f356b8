"""An identity, its T-count and its proof, set out for people."""
