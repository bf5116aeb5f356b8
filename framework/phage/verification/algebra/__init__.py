"""Linear and quadratic algebra over GF(2)."""
