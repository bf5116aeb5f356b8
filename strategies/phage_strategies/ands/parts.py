"""Cutting a circuit into the parts that are followed as functions, each by itself."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum
from itertools import pairwise

import numpy as np

from phage.plugin import Array, Circuit, Library, Operation, rows
from phage_strategies.ands.frames import without_hadamards
from phage_strategies.ands.toffolis import with_cczs

_LONGEST = 500_000
"""The gates in one part. It bounds the memory, and loses the products held across a cut."""
_DENSE_LENGTH, _DENSE_PER_WIRE, _DENSE_SHARE = 4000, 8, 0.9
_FEWEST_T = 4
"""In a spelt-out CCZ."""


class Kind(Enum):
    FOLLOWED = 0
    DENSE = 1
    """Almost only CNOTs, as in a rebuilt multiplier. Following them is slow, and finds nothing."""
    FIXED = 2
    """Barriers, unknown gates, and the measurements at the end."""


def parts(circuit: Circuit) -> Iterator[tuple[Circuit, Kind]]:
    kinds = np.where(_is_dense(circuit), Kind.DENSE.value, Kind.FOLLOWED.value)
    fixed = rows.is_gate(circuit.rows, "barrier", "opaque")
    others = np.flatnonzero(~fixed & ~rows.is_gate(circuit.rows, "measure"))
    fixed[others.max(initial=-1) + 1 :] = True
    kinds[fixed] = Kind.FIXED.value
    for start, stop in pairwise([0, *(np.flatnonzero(np.diff(kinds)) + 1), len(circuit)]):
        for first in range(start, stop, _LONGEST):
            yield rows.part(circuit, slice(first, min(stop, first + _LONGEST))), Kind(kinds[first])


def _is_dense(circuit: Circuit) -> Array:
    """For each gate: whether it is in a long stretch of CNOTs that are many times its wires."""
    length = max(_DENSE_LENGTH, _DENSE_PER_WIRE * circuit.wires)
    sums = np.cumsum(np.r_[0, rows.is_gate(circuit.rows, "cx", "cz")], dtype=np.int32)
    starts = np.flatnonzero(sums[length:] - sums[:-length] > _DENSE_SHARE * length)
    edges = np.zeros(len(sums), np.int32)
    edges[starts] += 1
    edges[starts + length] -= 1
    return np.cumsum(edges[:-1]) > 0


def may_hold_toffolis(circuit: Circuit) -> bool:
    return bool(rows.is_gate(circuit.rows, "ccx", "ccz").any()) or _has_t_gates(circuit)


def classical_form(part: Circuit, identities: Library) -> list[Operation]:
    """The part with its Toffolis in plain sight."""
    if _has_t_gates(part):
        return without_hadamards(with_cczs(part, identities["ccz-as-gadgets"].rule()))
    return without_hadamards(part)


def _has_t_gates(circuit: Circuit) -> bool:
    return int(rows.is_gate(circuit.rows, "t", "tdg").sum()) >= _FEWEST_T


@contextmanager
def uncollected() -> Iterator[None]:
    """Networks are many small objects with no cycles, which the collector would scan in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
