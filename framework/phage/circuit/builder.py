"""Building a circuit, a gate or a block of rows at a time."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phage.circuit.angle import Angle
from phage.circuit.circuit import DETAIL, ROW_WIDTH, Circuit, Condition, Detail
from phage.circuit.gates import CODE, GATES
from phage.circuit.layout import Layout
from phage.errors import InputError, suggest


class CircuitBuilder:
    """Collects gates. `builder.append(*operation)` copies an `Operation`."""

    def __init__(self) -> None:
        self._rows = array("i")
        self._details = [Detail()]
        self._places = {Detail(): 0}

    def __len__(self) -> int:
        return len(self._rows) // ROW_WIDTH

    @property
    def details(self) -> Sequence[Detail]:
        """What the last column of the rows indexes."""
        return self._details

    def rows(self, start: int = 0, stop: int | None = None) -> NDArray[np.int32]:
        """A copy of some of the rows so far."""
        view = np.frombuffer(self._rows, np.int32).reshape(-1, ROW_WIDTH)
        return view[start:stop].copy()

    def append(
        self,
        gate: str,
        wires: Sequence[int],
        angles: Sequence[Angle] = (),
        condition: Condition | None = None,
        bit: int | None = None,
        label: str | None = None,
    ) -> None:
        _check(gate, wires, angles)
        detail = Detail(tuple(angles), condition, bit, label, tuple(wires[3:]))
        self._rows.extend((CODE[gate], *(*wires, -1, -1, -1)[:3], self.detail_index(detail)))

    def detail_index(self, detail: Detail) -> int:
        """What to put in a row's last column for this detail."""
        place = self._places.setdefault(detail, len(self._details))
        if place == len(self._details):
            self._details.append(detail)
        return place

    def extend(self, rows: NDArray[np.int32], details: Sequence[Detail] | None = None) -> None:
        """Append rows unchecked. Their last column indexes `details`, or else this builder's."""
        start = len(self)
        self._rows.frombytes(np.ascontiguousarray(rows, np.int32).reshape(-1).view(np.uint8).data)
        if details is not None and len(detailed := np.flatnonzero(rows[:, DETAIL])):
            used, places = np.unique(rows[detailed, DETAIL], return_inverse=True)
            indices = np.array([self.detail_index(details[i]) for i in used.tolist()])
            view = np.frombuffer(self._rows, np.int32).reshape(-1, ROW_WIDTH)
            view[start + detailed, DETAIL] = indices[places]

    @property
    def extend_packed(self) -> Callable[[bytes], None]:
        """The fastest way to append: unchecked rows, as their bytes."""
        return self._rows.frombytes

    def build(self, layout: Layout | int) -> Circuit:
        """The circuit so far, on the given layout or on that many unnamed wires."""
        layout = layout if isinstance(layout, Layout) else Layout.plain(layout)
        rows = self.rows()
        widest = max((max(d.more_wires) for d in self._details if d.more_wires), default=-1)
        if (widest := max(widest, rows[:, 1:DETAIL].max(initial=-1))) >= layout.wires:
            raise InputError(f"a gate uses wire {widest}, but there are {layout.wires} wires")
        return Circuit(layout, rows, tuple(self._details))


def built(operations: Iterable[tuple[Any, ...]], layout: Layout | int) -> Circuit:
    """The circuit of these operations or steps."""
    builder = CircuitBuilder()
    for operation in operations:
        builder.append(*operation)
    return builder.build(layout)


def with_details(
    circuit: Circuit, chosen: NDArray[np.bool_], change: Callable[[Detail], Detail]
) -> Circuit:
    """With the detail of each chosen gate changed."""
    rows, builder = circuit.rows.copy(), CircuitBuilder()
    rows[chosen, DETAIL] += len(circuit.details)
    builder.extend(rows, [*circuit.details, *map(change, circuit.details)])
    return builder.build(circuit.layout)


def _check(name: str, wires: Sequence[int], angles: Sequence[Angle]) -> None:
    if name not in CODE:
        raise InputError(f"unknown gate '{name}'{suggest(name, CODE)}")
    gate = GATES[CODE[name]]
    if gate.wires is not None and gate.wires != len(wires):
        raise InputError(f"{name} takes {gate.wires} wire(s), not {len(wires)}")
    if gate.unitary and gate.angles != len(angles):
        raise InputError(f"{name} takes {gate.angles} angle(s), not {len(angles)}")
    if len(set(wires)) != len(wires) or min(wires, default=0) < 0:
        raise InputError(f"{name} needs distinct wires, numbered from 0")
