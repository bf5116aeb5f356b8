"""Cutting a circuit into the parts that are followed as functions, each by itself."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from phage.plugin import Circuit, Library, Operation, rows
from phage_strategies.ands.frames import without_hadamards
from phage_strategies.ands.toffolis import with_cczs

_LONGEST = 500_000
"""The gates in one part. It bounds the memory, and loses the products held across a cut."""
_FEWEST_T = 4
"""In a spelt-out CCZ."""


def parts(circuit: Circuit) -> Iterator[tuple[Circuit, bool]]:
    """Each part, and whether it must stay as it is: barriers, unknown gates, last measurements."""
    fixed = rows.is_gate(circuit.rows, "barrier", "opaque")
    others = np.flatnonzero(~fixed & ~rows.is_gate(circuit.rows, "measure"))
    fixed[others.max(initial=-1) + 1 :] = True
    for start, stop in pairwise([0, *(np.flatnonzero(np.diff(fixed)) + 1), len(circuit)]):
        for first in range(start, stop, _LONGEST):
            part = rows.part(circuit, slice(first, min(stop, first + _LONGEST)))
            yield part, bool(fixed[first])


def may_hold_toffolis(circuit: Circuit) -> bool:
    return bool(rows.is_gate(circuit.rows, "ccx", "ccz").any()) or _has_t_gates(circuit)


def classical_form(part: Circuit, identities: Library) -> list[Operation]:
    """The part with its Toffolis in plain sight."""
    if _has_t_gates(part):
        return without_hadamards(with_cczs(part, identities["ccz-as-gadgets"].rule()))
    return without_hadamards(part)


def _has_t_gates(circuit: Circuit) -> bool:
    return int(rows.is_gate(circuit.rows, "t", "tdg").sum()) >= _FEWEST_T
