"""Merging rotations where they stand: two on one axis, with only commuting ones between."""
