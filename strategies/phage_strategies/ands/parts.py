"""Cutting a circuit into the parts that are followed as functions, each by itself."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum
from itertools import pairwise

import numpy as np

from phage.plugin import Array, Circuit, Library, Operation, rows
from phage_strategies.ands.frames import without_hadamards
from phage_strategies.ands.stretches import has_reuses
from phage_strategies.ands.toffolis import with_cczs

_LONGEST = 500_000
"""The gates in one part. It bounds the memory, and loses the products held across a cut."""
_DENSE_LENGTH, _DENSE_PER_WIRE, _DENSE_SHARE = 4000, 8, 0.9
_SHORT, _SAMPLES = 8000, 8
_MOST_T_FOR_EACH = 20
"""With more T gates for each Toffoli, the Toffolis are few."""
_FEWEST_T = 4
"""In a spelt-out CCZ."""


class Kind(Enum):
    FOLLOWED = 0
    DENSE = 1
    """Almost only CNOTs, and no product twice, as in a rebuilt multiplier. It is slow to follow."""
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
            part = rows.part(circuit, slice(first, min(stop, first + _LONGEST)))
            kind = Kind(kinds[first])
            is_rich = kind is Kind.DENSE and _count(part, "ccx") and has_reuses(_operations(part))
            yield part, Kind.FOLLOWED if is_rich else kind


def _is_dense(circuit: Circuit) -> Array:
    """For each gate: whether it is in a long stretch of CNOTs that are many times its wires."""
    length = max(_DENSE_LENGTH, _DENSE_PER_WIRE * circuit.wires)
    sums = np.cumsum(np.r_[0, rows.is_gate(circuit.rows, "cx", "cz")], dtype=np.int32)
    starts = np.flatnonzero(sums[length:] - sums[:-length] > _DENSE_SHARE * length)
    edges = np.zeros(len(sums), np.int32)
    edges[starts] += 1
    edges[starts + length] -= 1
    return np.cumsum(edges[:-1]) > 0


def may_hold_toffolis(circuit: Circuit, identities: Library) -> bool:
    """A long circuit is not followed for the sake of a few Toffolis among many T gates."""
    toffolis, t_gates = _count(circuit, "ccx", "ccz"), _count(circuit, "t", "tdg")
    if toffolis and (len(circuit) <= _SHORT or toffolis * _MOST_T_FOR_EACH >= t_gates):
        return True
    return _spells_out(circuit, identities)


def is_plain_toffoli(gates: Array) -> Array:
    """For each row: whether it is a Toffoli or a CCZ with no condition."""
    is_plain: Array = gates[:, rows.DETAIL] == 0
    return rows.is_gate(gates, "ccx", "ccz") & is_plain


def classical_form(part: Circuit, identities: Library) -> list[Operation]:
    """The part with its Toffolis in plain sight."""
    operations = _operations(part)
    if _spells_out(part, identities):
        operations = with_cczs(operations, identities["ccz-as-gadgets"].rule())
    return without_hadamards(operations)


def _spells_out(circuit: Circuit, identities: Library) -> bool:
    """Whether T gates may stand for CCZs. In a long circuit, samples must show that they do."""
    places = np.flatnonzero(rows.is_gate(circuit.rows, "t", "tdg"))
    if len(places) < _FEWEST_T or len(circuit) <= _SHORT:
        return len(places) >= _FEWEST_T
    for start in places[:: -(-len(places) // _SAMPLES)].tolist():
        sample = rows.part(circuit, slice(start, start + _SHORT // _SAMPLES))
        lifted = with_cczs(_operations(sample), identities["ccz-as-gadgets"].rule())
        found = sum(operation.gate == "ccz" for operation in lifted) - _count(sample, "ccz")
        if found * _MOST_T_FOR_EACH >= _count(sample, "t", "tdg"):
            return True
    return False


def _count(circuit: Circuit, *gates: str) -> int:
    return int(rows.is_gate(circuit.rows, *gates).sum())


def _operations(circuit: Circuit) -> list[Operation]:
    """Equal gates are one object."""
    keys = np.ascontiguousarray(circuit.rows).view(f"V{circuit.rows[0].nbytes}").ravel().tolist()
    places = dict(zip(keys, range(len(keys)), strict=True))
    distinct = rows.part(circuit, np.fromiter(places.values(), np.intp, len(places)))
    return list(map(dict(zip(places, distinct, strict=True)).__getitem__, keys))
