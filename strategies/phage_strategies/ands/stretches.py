"""Where a circuit is cut into the stretches that are followed as functions, each by itself."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from enum import IntEnum

import numpy as np

from phage.plugin import Array, Circuit, logic, rows, stretches
from phage_strategies.ands.derivation import MOST_VARIABLES

_LONGEST = 500_000
"""The gates in one stretch. It bounds the memory, and loses the products held across a cut."""
_DENSE_LENGTH, _DENSE_PER_WIRE, _DENSE_SHARE = 4000, 8, 0.9
"""A dense stretch has so many gates at least, so many for each wire, and this share of CNOTs."""
_LONGEST_TABLE = 60_000
"""The gates up to which a function of a few wires is left whole."""
_MOST_LOST = 0.04
"""The products that a cut may lose, as a share of the Toffolis since the last cut. So a long adder,
which holds nearly all its products, stays whole."""


class Kind(IntEnum):
    FOLLOWED = 0
    DENSE = 1
    """Almost only CNOTs, and no product twice, as in a rebuilt multiplier. It is slow to follow."""
    FIXED = 2
    """Barriers, unknown gates, and the measurements at the end."""


def by_kind(circuit: Circuit) -> Iterator[tuple[Circuit, Kind]]:
    fixed = rows.is_gate(circuit.rows, "barrier", "opaque")
    others = np.flatnonzero(~fixed & ~rows.is_gate(circuit.rows, "measure"))
    fixed[others.max(initial=-1) + 1 :] = True
    kinds = np.where(fixed, np.int8(Kind.FIXED), _is_dense(circuit))
    for stretch, kind in stretches.runs(circuit, kinds, _LONGEST):
        is_followed = kind == Kind.DENSE and _has_reuses(stretch)
        yield stretch, Kind.FOLLOWED if is_followed else Kind(kind)


def cheaply_cut(circuit: Circuit, zeros: Collection[int], length: int) -> list[Circuit]:
    """Stretches of up to `length` Toffolis, or more where no cut is cheap or a cheaper one is near.

    The sums on the wires grow with every product, and so does the work for each gate. A cut starts
    them afresh, at the price of computing again the products that were held across it.
    """
    places = logic.toffolis(circuit)
    controls = set(circuit.rows[places, 1:3].ravel().tolist()).difference(zeros)
    if len(circuit) <= _LONGEST_TABLE and len(controls) <= MOST_VARIABLES:
        return [circuit]  # a function of a few wires is best derived anew, and whole
    held, cuts, last, reached = logic.Products.of(circuit, zeros).held, [], 0, length // 2
    while (stop := reached + length // 2) < len(places):
        cheapest = stop - 1 - int(held[reached:stop][::-1].argmin())
        is_trough = held[cheapest] <= held[stop : stop + length // 2].min() + _MOST_LOST * length
        if is_trough and held[cheapest] <= _MOST_LOST * (cheapest - last):
            cuts.append(places[cheapest] + 1)
            last = reached = cheapest
        reached += length // 2
    return stretches.cut(circuit, cuts)


def _is_dense(circuit: Circuit) -> Array:
    """For each gate: whether it is in a long stretch of CNOTs that are many times its wires."""
    length = max(_DENSE_LENGTH, _DENSE_PER_WIRE * circuit.wires)
    sums = np.cumsum(np.r_[0, rows.is_gate(circuit.rows, "cx", "cz")], dtype=np.int32)
    starts = np.flatnonzero(sums[length:] - sums[:-length] > _DENSE_SHARE * length)
    edges = np.zeros(len(sums), np.int32)
    edges[starts] += 1
    edges[starts + length] -= 1
    return np.cumsum(edges[:-1]) > 0


def _has_reuses(circuit: Circuit) -> bool:
    """Whether a fair share of the Toffolis are followed by one that finds its product held."""
    if not rows.is_gate(circuit.rows, "ccx").any():
        return False
    held = logic.Products.of(circuit).held
    return int(np.count_nonzero(held)) > _MOST_LOST * len(held)
