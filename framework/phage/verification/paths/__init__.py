"""Proofs by path sums whose wires hold parities."""
