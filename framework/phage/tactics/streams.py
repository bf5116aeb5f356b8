"""Streams of random numbers, derived from a search's generator."""

from __future__ import annotations

import hashlib

import numpy as np


def side_stream(rng: np.random.Generator, name: str) -> np.random.Generator:
    """A generator for one named user of randomness. Making and using it leaves `rng` as it was."""
    digest = hashlib.sha256(f"{name} {rng.bit_generator.state}".encode()).digest()
    return np.random.default_rng(list(digest))
