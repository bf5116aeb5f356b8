"""Linear images of masks, and the best moves among them."""

from __future__ import annotations

import hashlib
from collections.abc import Callable

import numpy as np

from phage.kernels import ONE, ZERO, Array, lean_subkernel, lowest_bit
from phage.tactics.moves import Move


@lean_subkernel
def image(mask: np.uint64, basis: Array) -> np.uint64:
    """The sum of the words of `basis` that the mask selects."""
    total = ZERO
    while mask:
        total ^= basis[lowest_bit(mask)]
        mask &= mask - ONE
    return total


def best_moves(
    tactic: str, gains: Array, parities_of: Callable[[int], Array], limit: int
) -> list[Move]:
    """Up to `limit` distinct moves, best first, from numbered placements with these gains."""
    moves: dict[frozenset[bytes], Move] = {}
    for index in np.argsort(-gains, kind="stable")[: 4 * limit].tolist():
        rows = parities_of(index)
        moves.setdefault(frozenset(map(bytes, rows)), Move(tactic, rows, int(gains[index])))
        if len(moves) == limit:
            break
    return list(moves.values())


def side_stream(rng: np.random.Generator, name: str) -> np.random.Generator:
    """A generator for one named user of randomness. Making and using it leaves `rng` as it was."""
    digest = hashlib.sha256(f"{name} {rng.bit_generator.state}".encode()).digest()
    return np.random.default_rng(list(digest))


def generator_state(rng: np.random.Generator) -> Array:
    """A state for `random_word`, drawn from `rng`."""
    return rng.bit_generator.random_raw(1)
