"""Cutting a step into pairs of short circuits, each on wires and bits of its own."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from phage.circuit import Circuit, Detail, Layout
from phage.circuit.circuit import DETAIL, GATE
from phage.circuit.rows import Rows, is_gate, part
from phage.verification.deadline import UndecidedError
from phage.verification.program import Program, normalised, with_bits

Cuts = Sequence[tuple[int, int]]


class StretchPair(NamedTuple):
    """The old wires and bits are data and results. The new wires are ancillas."""

    reference: Program
    candidate: Program

    @property
    def key(self) -> Hashable:
        """Equal for pieces that are the same but for their wires' and bits' numbers."""
        parts = ((p.circuit.rows.tobytes(), p.circuit.details, p.circuit.wires) for p in self)
        return *parts, self.reference.shared, self.reference.postselect


def marked(first: Circuit, second: Circuit) -> Cuts:
    """Where both have their marks, which are barriers on no wire, if they have equally many."""
    ours, theirs = (
        np.flatnonzero(is_gate(rows, "barrier") & (rows[:, GATE + 1] < 0)).tolist()
        for rows in (first.rows, second.rows)
    )
    return list(zip(ours, theirs, strict=True)) if len(ours) == len(theirs) else []


class Cutter:
    """Checks that the pieces' equalities add up to the circuits' equality, whatever the cuts."""

    def __init__(self, first: Circuit, second: Circuit, postselect: bool) -> None:
        self._first, self._second, self._postselect = first, second, postselect
        self.measured: set[int] = set()
        """The new wires that hold an outcome, and so must be reset before they are used."""
        numbers: dict[Detail, int] = {}
        self._numbers = [
            np.array([numbers.setdefault(detail, len(numbers)) for detail in circuit.details])
            for circuit in (first, second)
        ]
        self._last_uses = np.full(second.wires + 1, -1)
        for operands in second.rows[:, GATE + 1 : DETAIL].T if postselect else ():
            np.maximum.at(self._last_uses, operands, np.arange(len(second)))

    def pieces(self, cuts: Cuts) -> Iterator[StretchPair]:
        """Those whose two sides are not the same gates."""
        ends = [(0, 0), *cuts, (len(self._first), len(self._second))]
        for (i, j), (next_i, next_j) in pairwise(ends):
            if next_i < i or next_j < j:
                raise UndecidedError("the cuts are out of order")
            ours = normalised(part(self._first, slice(i, next_i)))
            theirs = normalised(part(self._second, slice(j, next_j)))
            if not self._are_same(ours.rows, theirs.rows):
                yield self._piece(ours, theirs, next_j)

    def _are_same(self, ours: Rows, theirs: Rows) -> bool:
        return np.array_equal(ours[:, :DETAIL], theirs[:, :DETAIL]) and np.array_equal(
            self._numbers[0][ours[:, DETAIL]], self._numbers[1][theirs[:, DETAIL]]
        )

    def _piece(self, ours: Circuit, theirs: Circuit, end: int) -> StretchPair:
        wires, bits = _Numbering(), _Numbering()
        for circuit in (ours, theirs):
            _gather(circuit, wires, bits)
        data, results = wires.split(self._first.wires), bits.split(self._first.layout.bits)
        new = list(wires)[data:]
        is_selected = self._postselect and all(self._last_uses[wire] < end for wire in new)
        shared = frozenset(range(results))
        reference = Program(_renumbered(ours, wires, bits, data), data, shared, is_selected)
        candidate = replace(reference, circuit=_renumbered(theirs, wires, bits, len(wires)))
        if not candidate.read_early <= shared:
            raise UndecidedError("an outcome is read after the cut that follows it")
        self._hand_over(candidate, dict(zip(candidate.ancillas, new, strict=True)))
        return StretchPair(reference, candidate)

    def _hand_over(self, candidate: Program, names: dict[int, int]) -> None:
        for ancilla in (ancilla for ancilla, wire in names.items() if wire in self.measured):
            first = candidate.circuit[candidate.next_use(ancilla, 0) or 0]
            if first.gate != "reset" or first.condition or first.wires != (ancilla,):
                raise UndecidedError("a measured ancilla is used without a reset")
        self.measured -= set(names.values())
        self.measured |= {names[wire] for wire in names.keys() - set(candidate.clean)}


class _Numbering(dict[int, int]):
    def split(self, old: int) -> int:
        """Number the keys below `old` first, each kind in the order met. Returns their count."""
        keys = sorted(self, key=lambda key: key >= old)
        self.clear()
        self.update(zip(keys, range(len(keys)), strict=True))
        return sum(key < old for key in keys)


def _in_order(values: Rows) -> list[int]:
    found, places = np.unique(values, return_index=True)
    return [value for value in found[np.argsort(places)].tolist() if value >= 0]


def _gather(circuit: Circuit, wires: _Numbering, bits: _Numbering) -> None:
    wires.update(dict.fromkeys(_in_order(circuit.rows[:, GATE + 1 : DETAIL]), 0))
    for detail in (circuit.details[index] for index in _in_order(circuit.rows[:, DETAIL])):
        wires.update(dict.fromkeys(detail.more_wires, 0))
        bits.update(dict.fromkeys(detail.condition.bits if detail.condition else (), 0))
        bits.update({} if detail.bit is None else {detail.bit: 0})


def _renumbered(circuit: Circuit, wires: _Numbering, bits: _Numbering, width: int) -> Circuit:
    rows, used = circuit.rows.copy(), [0, *(i for i in _in_order(circuit.rows[:, DETAIL]) if i)]
    rows[:, GATE + 1 : DETAIL] = _mapped(rows[:, GATE + 1 : DETAIL], wires | {-1: -1})
    rows[:, DETAIL] = _mapped(rows[:, DETAIL], {index: place for place, index in enumerate(used)})
    details = tuple(_moved(circuit.details[index], wires, bits) for index in used)
    return Circuit(Layout.plain(width, len(bits)), rows, details)


def _mapped(values: Rows, numbers: dict[int, int]) -> Rows:
    keys, images = np.array(sorted(numbers.items()), np.int32).T
    found: Rows = images[keys.searchsorted(values)]
    return found


def _moved(detail: Detail, wires: _Numbering, bits: _Numbering) -> Detail:
    return with_bits(detail, bits)._replace(more_wires=tuple(wires[w] for w in detail.more_wires))
