"""Deciding a claim for all sizes, or finding its smallest counterexample."""
