"""Measured ANDs: each product computed once in 4 T gates, and erased by measurement."""
