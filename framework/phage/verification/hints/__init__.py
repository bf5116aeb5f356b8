"""Proofs that go through the circuits in between, step by step and piece by piece."""
