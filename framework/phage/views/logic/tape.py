"""A circuit that is being written, with ancillas that are taken and given back."""

from __future__ import annotations

from collections.abc import Collection
from collections.abc import Set as AbstractSet
from heapq import heappop, heappush
from itertools import product

import numpy as np

from phage.circuit import CODE, Angle, Circuit, CircuitBuilder, Condition, Detail, Layout, Operation
from phage.circuit.gates import PHASE_GATES

Sum = AbstractSet[int]
"""The parity of some wires."""
ONE = -1
"""In place of a wire: the constant 1."""

_PHASE_CODES = [[CODE[name] for name in names] for names in PHASE_GATES]
_X, _CX = CODE["x"], CODE["cx"]
_NO_DETAIL = Operation("h", ())[2:]
_MOST_WAITING = 1 << 18
"""Integers that wait in a list, which is faster to add to than the packed rows, but larger."""


class Tape:
    """New wires and outcome bits come after the layout's own.

    An AND is erased by postselection if `postselect`, else by measurement if `measures`, and else
    by undoing its gates. `own` are the layout's wires that may be measured like the new ones.
    """

    def __init__(
        self,
        layout: Layout,
        postselect: bool = False,
        measures: bool = True,
        own: Collection[int] = (),
    ) -> None:
        self.wires, self.postselect = layout.wires, postselect
        self.is_unitary = not postselect and not measures
        self.own = () if postselect else own
        self.ancillas = self.outcomes = 0
        self._layout, self._bits = layout, layout.bits
        self._builder = CircuitBuilder()
        self._waiting: list[int] = []
        self._clean: list[int] = []

    def gate(self, name: str, a: int, b: int = -1, c: int = -1, detail: int = 0) -> None:
        """A gate with no angle. `detail` is 0, or what `measure` gave, to apply it on a 1."""
        self._waiting += (CODE[name], a, b, c, detail)

    def cx(self, control: int, target: int) -> None:
        row = (_X, target, -1, -1, 0) if control == ONE else (_CX, control, target, -1, 0)
        self._waiting += row

    def phase(self, wire: int, angle: int | Angle) -> None:
        """A whole number is in units of π/4."""
        eighths = angle if isinstance(angle, int) else angle.eighths
        if eighths is not None:
            for code in _PHASE_CODES[eighths % 8]:
                self._waiting += (code, wire, -1, -1, 0)
        elif isinstance(angle, Angle):
            self.gate("p", wire, detail=self._builder.detail_index(Detail((angle,))))

    def gadget(self, wires: Sum, angle: int | Angle) -> None:
        """A phase where a sum of wires is 1."""
        angle, parity = -angle if ONE in wires else angle, sorted(wires - {ONE})
        if angle in (4, -4):
            for wire in parity:
                self.phase(wire, 4)
        elif parity:
            self._cnots(cnots := [(wire, parity[-1]) for wire in parity[:-1]])
            self.phase(parity[-1], angle)
            self._cnots(cnots)

    def ccx(self, a: Sum, b: Sum, target: int) -> None:
        """Add the product of two independent sums to a wire, by a whole Toffoli."""
        own = a - b - {ONE} if len(b) <= len(a ^ b) else frozenset()  # that leaves b as it is
        first = min(own or a - {ONE})
        b = b ^ a ^ {first} if first in b else b
        second = min(b - {ONE, first})
        cnots = [(w, to) for wires, to in ((a, first), (b, second)) for w in sorted(wires - {to})]
        self._cnots(cnots)
        self.gate("ccx", first, second, target)
        self._cnots(cnots[::-1])

    def cz(self, a: Sum, b: Sum) -> None:
        """The sign (−1)^(ab) of two sums."""
        self.gadget(self.products(a, b), 4)

    def products(self, a: Sum, b: Sum, detail: int = 0) -> Sum:
        """Write the CZs of (−1)^(ab), and give the wires that need a Z besides."""
        if len(a) < len(b):
            a, b = b, a
        linear = (a & b) ^ (b if ONE in a else frozenset()) ^ (a if ONE in b else frozenset())
        xs, ys, cnots = sorted(a - {ONE}), sorted(b - {ONE}), []
        if len(ys) > 2 and (own := [x for x in xs if x not in b]):
            cnots, xs = [(x, own[0]) for x in xs if x != own[0]], own[:1]
            linear ^= (a & b) - {ONE}
        self._cnots(cnots)
        for x, y in product(xs, ys):
            if x != y and (cnots or x not in b or y not in a):
                self.gate("cz", x, y, detail=detail)
        self._cnots(cnots)
        return linear

    def measure(self, wire: int) -> int:
        """Measure into a new bit, and give the detail of the gates that its 1 calls for."""
        bit, index = self._bits + self.outcomes, self._builder.detail_index
        self.outcomes += 1
        self.gate("measure", wire, detail=index(Detail(bit=bit)))
        if len(self._waiting) > _MOST_WAITING:
            self._flush()
        return index(Detail(condition=Condition((bit,), 1)))

    @property
    def builder(self) -> CircuitBuilder:
        """For any other gates. Ask for it anew each time."""
        self._flush()
        return self._builder

    def operation(self, operation: Operation) -> None:
        if operation[2:] == _NO_DETAIL and 0 < len(operation.wires) <= 3:
            self.gate(operation.gate, *operation.wires)
        else:
            self.builder.append(*operation)

    def copy(self, circuit: Circuit) -> None:
        self.builder.extend(circuit.rows, circuit.details)

    def may_erase(self, wire: int) -> bool:
        return wire >= self.wires or wire in self.own or self.is_unitary

    def spare(self, cap: int) -> int:
        """How many more ancillas can be taken without passing a cap."""
        return len(self._clean) + max(0, cap - self.ancillas)

    def take(self) -> int:
        """An ancilla in |0⟩."""
        if self._clean:
            return heappop(self._clean)
        self.ancillas += 1
        return self.wires + self.ancillas - 1

    def give_back(self, ancilla: int, erased: bool = True) -> None:
        """Return an ancilla that is in |0⟩ again. One erased by postselection stays spent."""
        if not (erased and self.postselect):
            heappush(self._clean, ancilla)

    def trial(self) -> Tape:
        """An empty tape with the same ancillas, on which to see what some gates would cost."""
        tape = Tape(self._layout, self.postselect, not self.is_unitary, self.own)
        tape.ancillas, tape._clean = self.ancillas, list(self._clean)
        return tape

    def build(self) -> Circuit:
        return self.builder.build(self._layout.extended(self.ancillas, self.outcomes))

    def _cnots(self, pairs: list[tuple[int, int]]) -> None:
        for control, target in pairs:
            self.cx(control, target)

    def _flush(self) -> None:
        if self._waiting:
            self._builder.extend_packed(np.array(self._waiting, np.int32).tobytes())
            self._waiting = []
