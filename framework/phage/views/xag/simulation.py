"""The values of a network on many inputs at once, one to each bit of a word."""

from __future__ import annotations

from functools import cache

import numpy as np

from phage.kernels import Array, lean_kernel, lean_subkernel
from phage.views.xag.network import AND, INPUT, Xag

MOST_TABULATED = 16
"""The inputs of a truth table. It then takes 8 kB."""


def simulate(network: Xag, patterns: Array) -> Array:
    """A row of uint64 words for each node, given one for each input."""
    values = np.zeros((network.nodes, patterns.shape[1]), np.uint64)
    values[1 : 1 + network.inputs] = patterns
    _simulate(network.rows, values)
    return values


def values_of(values: Array, literals: Array) -> Array:
    """The rows of these literals, from those of the nodes."""
    return values[literals >> 1] ^ -(literals[:, None] & 1).astype(np.uint64)  # type: ignore[no-any-return]


def truth_tables(network: Xag) -> Array:
    """A row for each output, laid out as `variables` are."""
    return values_of(simulate(network, variables(network.inputs)), network.outputs)


@cache
def variables(count: int) -> Array:
    """Row i has bit i of each place's number. Fewer than six variables repeat to fill a word."""
    bits = np.arange(max(64, 1 << count)) >> np.arange(count)[:, None] & 1
    return np.packbits(bits.astype(np.uint8), axis=1, bitorder="little").view(np.uint64)


@lean_subkernel
def negation(literal: int) -> np.uint64:
    """The word that turns a node's value into the literal's."""
    return np.uint64(0) - np.uint64(literal & 1)


@lean_subkernel
def evaluate(values: Array, target: int, kind: int, a: int, b: int) -> None:
    """Fill a row with a gate's value. The literals `a` and `b` number rows of `values`."""
    not_a, not_b = negation(a), negation(b)
    row, x, y = values[target], values[a >> 1], values[b >> 1]
    if kind == AND:
        for word in range(len(row)):
            row[word] = (x[word] ^ not_a) & (y[word] ^ not_b)
    else:
        for word in range(len(row)):
            row[word] = x[word] ^ y[word] ^ not_a ^ not_b


@lean_kernel
def _simulate(rows: Array, values: Array) -> None:
    for node in range(len(rows)):
        if rows[node, 0] != INPUT:
            evaluate(values, node, rows[node, 0], rows[node, 1], rows[node, 2])
