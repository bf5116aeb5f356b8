"""Proofs by path sums whose wires hold Boolean functions."""
