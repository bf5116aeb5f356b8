"""The table method, which holds any function of a few inputs to a known price.

The inputs are split into low and high ones. Each output is then a sum, over the monomials of the
high ones, of that monomial times a sum of monomials of the low ones. All outputs share these.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from phage.plugin import Array, xag
from phage_strategies.logic.sums import network_of, sums_of

_ORDERS = 6
"""Of the inputs, that are tried."""
_MOST_ANDS = 1500
"""The time to share the XORs grows with their square."""


def tabulated(region: xag.Region, seed: int) -> tuple[xag.Xag | None, int]:
    """A network with fewer ANDs, if this gives one, and the work."""
    network = region.network
    terms = _normal_forms(network)
    work = 200_000 + 40 * _ORDERS * network.inputs * (terms.size // 8 + 500)
    _, table = min(_splits(terms, np.random.default_rng(seed)), key=lambda split: split[0])
    if _ands(table[1]) >= min(network.ands, _MOST_ANDS):
        return None, work
    return network_of(sums_of(_built(*table))), work + 1000 * int(terms.sum())


def _normal_forms(network: xag.Xag) -> Array:
    """For each output, an axis for each input, last first: 1 where it has that monomial."""
    bits = np.unpackbits(xag.truth_tables(network).view(np.uint8), axis=1, bitorder="little")
    terms = np.ascontiguousarray(bits[:, : 1 << network.inputs])
    for variable in range(network.inputs):
        halves = terms.reshape(-1, 2, 1 << variable)
        halves[:, 1] ^= halves[:, 0]
    return terms.reshape(-1, *[2] * network.inputs)


def _splits(terms: Array, rng: np.random.Generator) -> Iterator[tuple[int, tuple[Array, Array]]]:
    """The ANDs, the inputs from low to high, and the terms by output, high and low monomial."""
    inputs = terms.ndim - 1
    for number in range(_ORDERS):
        order = rng.permutation(inputs) if number else np.arange(inputs)
        ordered = np.ascontiguousarray(terms.transpose(0, *(inputs - order[::-1])))
        for low in range(inputs // 2, inputs + 1):
            table = ordered.reshape(len(terms), -1, 1 << low)
            yield _ands(table), (order, table)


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
