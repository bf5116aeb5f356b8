"""The table method, which holds any function of a few inputs to a known price.

The inputs are split into low and high ones. Each output is then a sum, over the monomials of the
high ones, of that monomial times a sum of monomials of the low ones. All outputs share these.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from phage.plugin import Array, xag
from phage_strategies.logic.sums import reshared

_ORDERS, _HOPELESS = 6, 1.5
"""The orders of the inputs that are tried, unless the first gives so many times the ANDs."""
_MOST_ANDS = 1500
"""The time to share the XORs grows with their square."""


def tabulated(region: xag.Region, seed: int) -> tuple[xag.Xag | None, int]:
    """A network with fewer ANDs, if this gives one, and the work."""
    network, rng = region.network, np.random.default_rng(seed)
    if network.ands < 2 * max(network.inputs, len(network.outputs) // 2):
        return None, 0  # the tables of so few ANDs cost more than annealing them does
    terms, work, found = _normal_forms(network), 100_000, list[tuple[int, Array, Array]]()
    for number in range(_ORDERS):
        found += _splits(terms, rng.permutation(network.inputs) if number else None)
        ands, order, table = min(found, key=lambda split: split[0])
        work += network.inputs * (40_000 + terms.size // 2)
        if ands > _HOPELESS * network.ands:
            break
    if ands >= min(network.ands, _MOST_ANDS):
        return None, work
    return reshared(_built(order, table)), work + 1000 * int(terms.sum())


def _normal_forms(network: xag.Xag) -> Array:
    """For each output, an axis for each input, last first: 1 where it has that monomial."""
    bits = np.unpackbits(xag.truth_tables(network).view(np.uint8), axis=1, bitorder="little")
    terms = np.ascontiguousarray(bits[:, : 1 << network.inputs])
    for variable in range(network.inputs):
        halves = terms.reshape(-1, 2, 1 << variable)
        halves[:, 1] ^= halves[:, 0]
    return terms.reshape(-1, *[2] * network.inputs)


def _splits(terms: Array, order: Array | None) -> Iterator[tuple[int, Array, Array]]:
    """The ANDs, the inputs from low to high, and the terms by output, high and low monomial."""
    inputs = terms.ndim - 1
    order = np.arange(inputs) if order is None else order
    ordered = np.ascontiguousarray(terms.transpose(0, *(inputs - order[::-1])))
    for low in range(inputs // 2, inputs + 1):
        table = ordered.reshape(len(terms), -1, 1 << low)
        yield _ands(table), order, table


def _ands(table: Array) -> int:
    """But for monomials that are only steps to others."""
    highs, lows = table.any(axis=(0, 2)), table.any(axis=(0, 1))
    made = sum(int((np.bitwise_count(np.flatnonzero(used)) > 1).sum()) for used in (highs, lows))
    return made + int(table[:, 1:, 1:].any(axis=2).sum())


def _built(order: Array, table: Array) -> xag.Xag:
    builder, low = xag.Builder(len(order)), table.shape[2].bit_length() - 1
    made = {0: 1} | {1 << place: builder.inputs[variable] for place, variable in enumerate(order)}

    def monomial(mask: int) -> int:
        if mask not in made:
            bits = [1 << place for place in range(len(order)) if mask >> place & 1]
            last = next((bit for bit in bits if mask ^ bit in made), bits[-1])
            made[mask] = builder.and_(monomial(mask ^ last), made[last])
        return made[mask]

    for mask in np.flatnonzero(table.any(axis=(0, 1))).tolist():
        monomial(mask)
    outputs = []
    for rows in table:
        sums = {
            high: builder.sum(made[mask] for mask in np.flatnonzero(rows[high]).tolist())
            for high in np.flatnonzero(rows.any(axis=1)).tolist()
        }
        outputs.append(builder.sum(builder.and_(monomial(h << low), s) for h, s in sums.items()))
    return builder.build(outputs)
