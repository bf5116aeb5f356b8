"""The circuit IR: five 32-bit integers a gate, and a side table for the rare details."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phage.circuit.angle import Angle
from phage.circuit.gates import GATES
from phage.circuit.layout import Layout
from phage.support.previews import preview

GATE, DETAIL = 0, 4
"""Columns of `Circuit.rows`. Columns 1 to 3 are the first three wires, padded with -1."""
ROW_WIDTH = 5


class Condition(NamedTuple):
    """True when the bits, least significant first, spell `value`."""

    bits: tuple[int, ...]
    value: int


def case_of(condition: Condition | None) -> dict[int, int]:
    """The value that each tested bit must have."""
    bits, value = condition or ((), 0)
    return {bit: value >> place & 1 for place, bit in enumerate(bits)}


class Detail(NamedTuple):
    """What does not fit in a row."""

    angles: tuple[Angle, ...] = ()
    condition: Condition | None = None
    bit: int | None = None
    label: str | None = None
    more_wires: tuple[int, ...] = ()

    @property
    def bits(self) -> tuple[int, ...]:
        """Those that it tests, and the one that it writes."""
        tested = self.condition.bits if self.condition else ()
        return tested if self.bit is None else (*tested, self.bit)


class Operation(NamedTuple):
    """One gate, as an object. Controls come first among the wires."""

    gate: str
    wires: tuple[int, ...]
    angles: tuple[Angle, ...] = ()
    condition: Condition | None = None
    bit: int | None = None
    """Where a measurement's outcome goes."""
    label: str | None = None
    """The name of an opaque gate."""


@dataclass(frozen=True, eq=False, repr=False)
class Circuit:
    """An immutable list of gates. Iterate over it for `Operation`s; work on `rows` in bulk."""

    layout: Layout
    rows: NDArray[np.int32]
    """Shape (gates, 5): the gate's place in `GATES`, three wires, and a place in `details`."""
    details: tuple[Detail, ...] = (Detail(),)
    """Entry 0 is always the empty detail."""

    @property
    def wires(self) -> int:
        return self.layout.wires

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Operation]:
        for start in range(0, len(self), 1 << 16):
            yield from map(self._operation, self.rows[start : start + (1 << 16)].tolist())

    def __getitem__(self, index: int) -> Operation:
        return self._operation(self.rows[index].tolist())

    def __eq__(self, other: object) -> bool:
        """The same gates on as many wires, whatever the names."""
        if not isinstance(other, Circuit):
            return NotImplemented
        same_size = self.wires == other.wires and len(self) == len(other)
        return same_size and all(a == b for a, b in zip(self, other, strict=True))

    def __repr__(self) -> str:
        return f"<Circuit: {self.wires} wires, {len(self)} gates>"

    def _repr_svg_(self) -> str | None:
        return preview(self)

    def _operation(self, row: list[int]) -> Operation:
        detail = self.details[row[DETAIL]]
        wires = tuple(wire for wire in row[1:DETAIL] if wire >= 0) + detail.more_wires
        return Operation(GATES[row[GATE]].name, wires, *detail[:4])
