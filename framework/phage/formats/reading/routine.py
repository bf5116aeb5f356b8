"""Gates and calls of other routines, whose size is known before anything is unrolled."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phage.circuit import Circuit, CircuitBuilder, Condition, Detail, Layout, Operation
from phage.circuit.circuit import DETAIL, ROW_WIDTH
from phage.circuit.definitions import Step
from phage.circuit.modifiers import controlled, inverted
from phage.errors import InputError
from phage.support import limits

INLINED = 64
"""A call that comes to no more gates than this is copied at once."""


class Modifiers(NamedTuple):
    """How a gate or a routine is applied."""

    controls: tuple[int, ...] = ()
    negated: tuple[int, ...] = ()
    """Those of the controls that must be 0."""
    inverse: bool = False
    times: int = 1
    condition: Condition | None = None


PLAIN = Modifiers()


class _Call(NamedTuple):
    position: int
    """How many of the caller's own gates come first."""
    routine: Routine
    wires: tuple[int, ...]
    times: int
    condition: Condition | None
    strides: tuple[int, ...] = ()
    """How far each wire moves from one repetition to the next, if any does."""


class Routine(CircuitBuilder):
    """A main circuit, or a subcircuit on wires of its own, numbered from 0."""

    def __init__(self) -> None:
        super().__init__()
        self.calls: list[_Call] = []
        self._called_gates = 0
        self._depth = 0
        self._variants: dict[tuple[int, bool], Routine] = {}

    @classmethod
    def of(cls, *steps: Step) -> Routine:
        routine = cls()
        for step in steps:
            routine.append(*step)
        return routine

    @property
    def size(self) -> int:
        """The number of gates after unrolling."""
        return len(self) + self._called_gates

    def add(self, step: Step, how: Modifiers = PLAIN) -> None:
        """Apply one gate."""
        if how.times != 1:
            local = step._replace(wires=tuple(range(len(step.wires))))
            self.call(Routine.of(local), step.wires, how)
            return
        self._flip(how)
        for part in inverted(step) if how.inverse else [step]:
            for piece in controlled(part, how.controls):
                self.append(*piece, how.condition)
        self._flip(how)

    def call(self, routine: Routine, wires: Sequence[int], how: Modifiers = PLAIN) -> None:
        """Apply a finished routine, with its wire i on `wires[i]`."""
        routine = routine._variant(len(how.controls), how.inverse)
        wires = (*how.controls, *wires)
        self._depth = max(self._depth, routine._depth + 1)
        limits.require(self._depth, limits.NESTING, "levels of subcircuits")
        if not (gates := routine.size * how.times):
            return
        limits.require(self.size + gates, limits.GATES, "gates after unrolling")
        self._flip(how)
        if gates <= INLINED:
            for o in list(routine._operations()) * how.times:
                placed = [wires[wire] for wire in o.wires]
                self.append(o.gate, placed, o.angles, how.condition, o.bit, o.label)
        else:
            self.calls.append(_Call(len(self), routine, wires, how.times, how.condition))
            self._called_gates += gates
        self._flip(how)

    def sweep(
        self,
        routine: Routine,
        wires: Sequence[int | range],
        times: int,
        condition: Condition | None,
    ) -> None:
        """Apply a routine to the first wire of each range, then to the second, and so on."""
        limits.require(self.size + routine.size * times, limits.GATES, "gates after unrolling")
        firsts = tuple(w if isinstance(w, int) else w.start for w in wires)
        strides = tuple(0 if isinstance(w, int) else w.step for w in wires)
        if routine.size:
            self.calls.append(_Call(len(self), routine, firsts, times, condition, strides))
            self._called_gates += routine.size * times

    def truncate(self, gates: int, calls: int) -> None:
        """Keep only this many own gates and calls."""
        self._called_gates -= sum(call.routine.size * call.times for call in self.calls[calls:])
        del self._rows[gates * ROW_WIDTH :], self.calls[calls:]

    def unrolled(self, layout: Layout) -> Circuit:
        limits.require(self.size, limits.GATES, "gates after unrolling")
        if not self.calls:
            return self.build(layout)
        output = _Unroller(self.size)
        output.emit(self, range(layout.wires), None)
        return Circuit(layout, output.rows, tuple(output.table.details))

    def _flip(self, how: Modifiers) -> None:
        for wire in how.negated:
            self.append("x", (wire,), condition=how.condition)

    def _operations(self, start: int = 0, stop: int | None = None) -> Iterator[Operation]:
        return iter(Circuit(Layout(), self.rows(start, stop), tuple(self.details)))

    def _pieces(self) -> Iterator[tuple[int, int, _Call | None]]:
        """Each stretch of own gates, and the call that follows it."""
        starts = [0, *(call.position for call in self.calls)]
        return zip(starts, [*starts[1:], len(self)], [*self.calls, None], strict=True)

    def _variant(self, controls: int, inverse: bool) -> Routine:
        """This routine undone, or with controls on new first wires."""
        if not controls and not inverse:
            return self
        if (controls, inverse) not in self._variants:
            items = [
                i for a, b, call in self._pieces() for i in (*self._operations(a, b), call) if i
            ]
            variant, how = Routine(), Modifiers(tuple(range(controls)), inverse=inverse)
            for item in reversed(items) if inverse else items:
                wires = tuple(wire + controls for wire in item.wires)
                if isinstance(item, _Call):
                    variant.call(item.routine, wires, how._replace(times=item.times))
                elif item.condition:
                    raise InputError("conditioned gates cannot be inverted or controlled")
                else:
                    variant.add(Step(item.gate, wires, item.angles), how)
            self._variants[controls, inverse] = variant
        return self._variants[controls, inverse]


class _Unroller:
    """Writes each routine out once. Later calls copy that part of the output onto their wires."""

    def __init__(self, size: int) -> None:
        self.rows = np.empty((size, ROW_WIDTH), np.int32)
        self.table = CircuitBuilder()
        self._end = 0
        self._first: dict[tuple[Routine, Condition | None], tuple[int, Sequence[int]]] = {}

    def emit(self, routine: Routine, wires: Sequence[int], condition: Condition | None) -> None:
        if earlier := self._first.get((routine, condition)):
            start, old = earlier
            rows = self.rows[start : start + routine.size]
            self._copy(rows, self.table.details, _mapping(old, wires), None)
            return
        self._first[routine, condition] = self._end, wires
        mapping, details = np.array([*wires, -1], np.int32), routine.details
        for start, stop, call in routine._pieces():
            self._copy(routine.rows(start, stop), details, mapping, condition)
            if call:
                self._call(call, wires, call.condition or condition)

    def _call(self, call: _Call, wires: Sequence[int], condition: Condition | None) -> None:
        start = self._end
        self.emit(call.routine, [wires[wire] for wire in call.wires], condition)
        if not call.strides:
            self._repeat(start, call.times)
            return
        for turn in range(1, call.times):
            moved = (w + turn * stride for w, stride in zip(call.wires, call.strides, strict=True))
            self.emit(call.routine, [wires[wire] for wire in moved], condition)

    def _repeat(self, start: int, times: int) -> None:
        once = self.rows[start : self._end]
        stop = start + times * len(once)
        self.rows[self._end : stop].reshape(times - 1, *once.shape)[:] = once
        self._end = stop

    def _copy(
        self,
        rows: NDArray[np.int32],
        details: Sequence[Detail],
        mapping: NDArray[np.int32],
        condition: Condition | None,
    ) -> None:
        copy = self.rows[self._end : self._end + len(rows)]
        self._end += len(rows)
        copy[:] = rows
        copy[:, 1:DETAIL] = mapping[rows[:, 1:DETAIL]]
        if condition or rows[:, DETAIL].any():
            used, places = np.unique(rows[:, DETAIL], return_inverse=True)
            moved = [self._moved(details[index], mapping, condition) for index in used]
            copy[:, DETAIL] = np.array(moved)[places]

    def _moved(
        self, detail: Detail, mapping: NDArray[np.int32], condition: Condition | None
    ) -> int:
        more_wires = tuple(int(mapping[wire]) for wire in detail.more_wires)
        moved = detail._replace(more_wires=more_wires, condition=detail.condition or condition)
        return self.table.detail_index(moved)


def _mapping(old: Sequence[int], new: Sequence[int]) -> NDArray[np.int32]:
    """A table from old wires to new, in which the padding -1 stays -1."""
    table = np.empty(max(old, default=0) + 2, np.int32)
    table[[*old, -1]] = [*new, -1]
    return table
