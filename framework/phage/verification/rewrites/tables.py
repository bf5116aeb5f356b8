"""Proving a cone's equalities on every value of its leaves."""

from __future__ import annotations

import numpy as np

from phage.circuit.rewrites import AND
from phage.kernels import ZERO, Array, kernel, lean_subkernel
from phage.verification.deadline import Deadline
from phage.verification.rewrites.cones import Cone

_IN_WORD = np.array([(1 << 64) // ((1 << (1 << k)) + 1) << (1 << k) for k in range(6)], np.uint64)
"""Bit i of word k is bit k of i."""
_BLOCK = 64
"""The words that are simulated together, so that the loops are vectorised and fit the cache."""
_SLICE = 1 << 28
"""The work between two looks at the deadline."""


def words(leaves: int) -> int:
    return 1 << max(0, leaves - 6)


def prove(cone: Cone, deadline: Deadline) -> bool:
    """It takes one operation for each gate and word."""
    total = words(cone.leaves)
    step = min(total, max(_BLOCK, _SLICE >> len(cone.gates).bit_length()))
    for start in range(0, total, step):
        deadline.check()
        if not agree(cone.leaves, cone.gates, cone.equalities, start, step):
            return False
    return True


@kernel
def agree(leaves: int, gates: Array, equalities: Array, start: int, count: int) -> bool:
    """On `count` words of the tables from `start` on. `count` is a power of two."""
    width = min(count, _BLOCK)
    values = np.empty((1 + leaves + len(gates), width), np.uint64)
    for first in range(start, start + count, width):
        _fill_leaves(values, leaves, first)
        for gate in range(len(gates)):
            _simulate(values, 1 + leaves + gate, gates[gate, 0], gates[gate, 1], gates[gate, 2])
        for row in range(len(equalities)):
            a, b = equalities[row, 0], equalities[row, 1]
            for word in range(width):
                if values[a >> 1, word] ^ values[b >> 1, word] != _spread(a ^ b):
                    return False
    return True


@lean_subkernel
def _spread(number: int) -> np.uint64:
    """Its lowest bit in every place."""
    return ZERO - np.uint64(number & 1)


@lean_subkernel
def _fill_leaves(values: Array, leaves: int, first: int) -> None:
    for word in range(values.shape[1]):
        values[0, word] = ZERO
        for leaf in range(leaves):
            pattern = _IN_WORD[leaf] if leaf < 6 else _spread(first + word >> leaf - 6)
            values[1 + leaf, word] = pattern


@lean_subkernel
def _simulate(values: Array, node: int, kind: int, a: int, b: int) -> None:
    result, x, y = values[node], values[a >> 1], values[b >> 1]
    not_x, not_y = _spread(a), _spread(b)
    if kind == AND:
        for word in range(len(result)):
            result[word] = (x[word] ^ not_x) & (y[word] ^ not_y)
    else:
        for word in range(len(result)):
            result[word] = x[word] ^ y[word] ^ not_x ^ not_y
