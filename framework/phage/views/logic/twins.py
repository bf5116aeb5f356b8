"""The unitary twin of a measured program, which undoes by Toffolis what that one erases.

A wire that holds f is measured in the X basis, and the outcome 1 leaves the sign (−1)^f. If the
corrections that the outcome calls for bring the sign (−1)^g, and f + g is constant, then it all
comes to clearing the wire. The twin adds each term of g to the wire instead. This holds path by
path, so any gates may stand between, and an un-look-up is just one erasure for each of its wires.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush
from typing import NamedTuple

from phage.circuit import Circuit, Operation
from phage.circuit.builder import built
from phage.circuit.gates import PHASE_GATES
from phage.circuit.rows import DETAIL, is_gate, part, touched_wires
from phage.views.logic.builder import Builder
from phage.views.logic.lifting import Follower
from phage.views.logic.network import FALSE, NEW, TRUE, And, Form, Relation
from phage.views.logic.prover import Prover
from phage.views.logic.spelt_ands import EIGHTHS, SpeltAnd, spelt_ands

MOST_FOR_TWIN = 2_000_000
"""Gates. They are followed as Python objects, and so many take about a gigabyte."""

_FLIPS, _SIGNS = ("x", "cx", "ccx"), ("z", "cz", "ccz")
_SAMPLE = 8000
"""ANDs in T gates are sought only if so many of the first gates have one."""
_LONGEST_FORM = 4096
"""A longer form is forgotten, which bounds the work for each gate. A look-up's outputs have a term
for every second entry."""
_WORK, _WORK_PER_GATE = 10**9, 10**5
"""For the SAT solver, in about nanoseconds: ten times what following the gates takes."""


class Twin(NamedTuple):
    circuit: Circuit
    erased: list[tuple[int, int]]
    """The wire and the bit of each erasure that is now undone by gates."""
    ands: int
    """How many Toffolis were spelt in T gates."""


def twin(
    circuit: Circuit, zeros: Collection[int], results: Collection[int] | None, room: int | None
) -> Twin | None:
    """The same channel on the wires and the results, where `zeros` start in |0⟩.

    None if it has no erasure that is proved, and no AND in T gates on a wire in |0⟩. A wire that is
    used again before its last correction takes an ancilla, if there is `room` for one.
    """
    if len(circuit) > MOST_FOR_TWIN:
        return None
    bits = {circuit.details[i].bit for i in circuit.rows[is_gate(circuit.rows, "measure"), DETAIL]}
    unread = set() if results is None else bits.difference(results)
    may_spell = (zeros or is_gate(circuit.rows, "reset").any()) and _spells_ands(circuit)
    if not unread and not may_spell:
        return None
    operations = list(circuit)
    spelt = {found.place: found for found in spelt_ands(operations)} if may_spell else {}
    inside = {place for found in spelt.values() for place in found.places}
    reader = _Reader(circuit, zeros, unread)
    for place, operation in enumerate(operations):
        if found := spelt.get(place):
            reader.spelt(found, [operations[each] for each in found.places])
        elif place not in inside:
            reader.read(operation)
    return reader.twin(circuit, room)


def _spells_ands(circuit: Circuit) -> bool:
    first = int(is_gate(circuit.rows, "t", "tdg").argmax()) if len(circuit) else 0
    sample = part(circuit, slice(max(0, first - _SAMPLE), first + _SAMPLE))
    has_t = bool(is_gate(sample.rows, "t", "tdg").any())
    return has_t and any(each.is_bare for each in spelt_ands([*sample]))


class _Functions(Builder):
    """It keeps only what each product is, so as to prove that a form is constant."""

    def __init__(self, wires: Collection[int], work: int) -> None:
        super().__init__(wires)
        self._definitions: dict[int, And] = {}
        self._prover, self._work = Prover(self._definitions), work

    def define(self, base: Form, a: Form, b: Form, wire: int) -> Form:
        product = base | {atom := self.new_atom()}
        self._definitions[atom] = And(atom, product, a, b, wire)
        return product

    def place(self, wire: int, form: Form) -> Form:
        self.nodes.clear()
        return form if len(form) <= _LONGEST_FORM else self.gate(None, (wire,), [form], [NEW])[0]

    def phase(self, form: Form, angle: object) -> None:
        pass

    def constant(self, form: Form) -> Form | None:
        """`FALSE` or `TRUE`, if it is proved to be that."""
        if form <= TRUE:
            return form
        if max(form) not in self._definitions or self._prover.work > self._work:
            return None
        proved = (c for c in (FALSE, TRUE) if self._prover.holds(Relation(form ^ c, ())))
        return next(proved, None)


@dataclass
class _Erasure:
    """The places are those of the gates that have been written."""

    wire: int
    bit: int
    owed: Form
    place: int
    """Of the Hadamard. The measurement is next."""
    corrections: list[int] = field(default_factory=list)
    reset: int | None = None
    reuse: int | None = None
    is_spoilt: bool = False

    @property
    def end(self) -> int:
        return max([self.place + 1, *self.corrections])


class _Reader:
    """Follows the wires, and copies the gates with each Hadamard as late as it can be."""

    def __init__(
        self, circuit: Circuit, zeros: Collection[int], unread: Collection[object]
    ) -> None:
        self._fresh = set(touched_wires(circuit).tolist()).difference(zeros)
        """The wires that still hold their inputs, and have met no gate."""
        self._functions = _Functions(sorted(self._fresh), _WORK + _WORK_PER_GATE * len(circuit))
        self._follower, self._unread = Follower(self._functions, zeros), unread
        self._forms = self._follower.forms
        self._tested = {bit for d in circuit.details if d.condition for bit in d.condition.bits}
        self._resets: list[Operation] = []
        self._written: list[Operation] = []
        self._turned: set[int] = set()
        """The wires on which a Hadamard waits."""
        self._erasures: list[_Erasure] = []
        self._by_bit: dict[int, _Erasure] = {}
        self._by_wire: dict[int, _Erasure] = {}
        """Those whose wires have not been used again."""
        self._phases: defaultdict[Form, list[tuple[int, int]]] = defaultdict(list)
        """The place and the eighths of each phase on a form."""
        self._ands = 0

    def read(self, operation: Operation) -> None:
        gate, wires, _, condition, bit, _ = operation
        if gate == "reset" and not condition and wires[0] in self._fresh:
            self._resets.append(operation)
            self._forms[wires[0]] = FALSE
        elif self._resets_erased(operation):
            self._by_wire[wires[0]].reset = len(self._written)
            self._written.append(operation)
            self._forms[wires[0]] = FALSE
        else:
            self._use(wires)
            if gate == "h" and not condition:
                self._turned ^= set(wires)
            elif bit in self._unread and not condition and wires[0] in self._turned:
                self._erase(operation)
            else:
                self._write(self._turned_round(operation))
        self._fresh.difference_update(wires)

    def spelt(self, found: SpeltAnd, operations: list[Operation]) -> None:
        """As a Toffoli and phases on its wires, if the target is constant before or after it."""
        a, b, target = found.wires
        self._use(found.wires)
        self._fresh.difference_update(found.wires)
        self._settle(found.wires)
        before, flips = self._forms[target], list(_flips(found))
        for flip in flips:
            self._follower.follow(flip)
        after, self._forms[target] = self._forms[target], before
        if not found.is_bare or not (before <= TRUE or after <= TRUE):
            self._written += operations
            self._forms[target] = after
            return
        is_made = before <= TRUE
        held = [len(before if is_made else after) ^ flip for flip in found.flips]
        eighths = [found.eighths[k + 4 * (len(before) if is_made else held[k])] for k in range(4)]
        on_target = _crossed(eighths) * _crossed(held)
        rest = [angle - on_target * value for angle, value in zip(eighths, held, strict=True)]
        angles = {a: rest[1] - rest[0], b: rest[2] - rest[0], target: on_target}
        phases = [Operation(name, (w,)) for w, k in angles.items() for name in PHASE_GATES[k % 8]]
        for operation in [*flips, *phases] if is_made else [*phases, *flips]:
            self._write(operation)
        self._ands += 1

    def _resets_erased(self, operation: Operation) -> bool:
        erasure = self._by_wire.get(operation.wires[0]) if operation.wires else None
        if erasure is None or erasure.reset is not None:
            return False
        if operation.gate == "x" and self._by_bit.get(erasure.bit) is erasure:
            return operation.condition == ((erasure.bit,), 1)
        return operation.gate == "reset" and not operation.condition

    def _use(self, wires: tuple[int, ...]) -> None:
        for wire in wires:
            if erasure := self._by_wire.pop(wire, None):
                erasure.reuse = len(self._written)

    def _erase(self, measurement: Operation) -> None:
        (wire,), bit = measurement.wires, measurement.bit
        assert bit is not None
        self._erasures.append(erasure := _Erasure(wire, bit, self._forms[wire], len(self._written)))
        self._settle((wire,))
        self._written.append(measurement)
        self._by_bit[bit] = self._by_wire[wire] = erasure

    def _settle(self, wires: Collection[int]) -> None:
        for wire in sorted(self._turned.intersection(wires)):
            self._turned.remove(wire)
            self._write(Operation("h", (wire,)))

    def _turned_round(self, operation: Operation) -> Operation:
        """Past a Hadamard a target is a control, and an unconditioned sign has a target."""
        gate, wires = operation.gate, operation.wires
        if gate in _FLIPS and wires[-1] in self._turned:
            self._settle(wires[:-1])
            return operation._replace(gate=_SIGNS[len(wires) - 1])
        turned = sorted(self._turned.intersection(wires))
        if gate in _SIGNS and turned and not operation.condition:
            self._settle(turned[:-1])
            controls = (wire for wire in wires if wire != turned[-1])
            return Operation(_FLIPS[len(wires) - 1], (*controls, turned[-1]))
        self._settle(turned)
        return operation

    def _write(self, operation: Operation) -> None:
        gate, wires, _, condition, bit, _ = operation
        if condition:
            self._correct(operation)
        elif gate in EIGHTHS:
            sign = -1 if 0 in (form := self._forms[wires[0]]) else 1
            self._phases[form - TRUE].append((len(self._written), sign * EIGHTHS[gate]))
        elif self._is_idle(operation):
            return
        if bit is not None and (erasure := self._by_bit.pop(bit, None)):
            erasure.is_spoilt |= bool(condition)
        self._written.append(operation)
        if gate not in EIGHTHS and gate not in _SIGNS:
            self._follower.follow(operation)

    def _is_idle(self, operation: Operation) -> bool:
        """Whether it resets a wire in |0⟩, or measures one for nobody."""
        is_unread = operation.bit in self._unread and operation.bit not in self._tested
        if operation.gate != "reset" and not is_unread:
            return False
        if is_zero := self._functions.constant(self._forms[operation.wires[0]]) == FALSE:
            self._forms[operation.wires[0]] = FALSE
        return is_zero

    def _correct(self, operation: Operation) -> None:
        """Any other use of an outcome than a Z or a CZ on it alone spoils its erasure."""
        assert operation.condition is not None
        bits, value = operation.condition
        for erasure in filter(None, map(self._by_bit.get, bits)):
            if len(bits) > 1 or value > 1 or operation.gate not in _SIGNS[:2]:
                erasure.is_spoilt = True
                continue
            a, b = (self._forms[operation.wires[k]] for k in (0, -1))
            erasure.owed ^= self._functions.toggle(FALSE, a, b)
            erasure.corrections.append(len(self._written))

    def twin(self, circuit: Circuit, room: int | None) -> Twin | None:
        self._settle(self._turned)
        changes: dict[int, list[Operation]] = {
            place: []
            for form, phases in self._phases.items()
            if not form or not sum(eighths for _, eighths in phases) % 8
            for place, _ in phases
        }
        erased, spare = [], list[tuple[int, int]]()
        for erasure in self._erasures:
            if erasure.is_spoilt or erasure.reset is None:
                continue
            if (left := self._functions.constant(erasure.owed)) is None:
                continue
            if (holder := _holder(erasure, spare, circuit.wires, room)) is not None:
                changes |= self._undone(erasure, holder, bool(left))
                erased.append((erasure.wire, erasure.bit))
        if not erased and not self._ands:
            return None
        gates = (new for k, old in enumerate(self._written) for new in changes.get(k, [old]))
        layout = circuit.layout.extended(len(spare))
        return Twin(built([*self._resets, *gates], layout), erased, self._ands)

    def _undone(self, erasure: _Erasure, holder: int, is_one: bool) -> dict[int, list[Operation]]:
        """The gates that take the places of its own."""
        wire, place = erasure.wire, erasure.place
        moved = [Operation("cx", (wire, holder)), Operation("cx", (holder, wire))]
        assert erasure.reset is not None
        changes = {place: moved * (holder != wire), place + 1: [], erasure.reset: []}
        changes[place + 1] += [Operation("x", (holder,))] * is_one
        for place in erasure.corrections:
            gate, wires, _, condition, *_ = self._written[place]
            changes[place] = [Operation(_FLIPS[len(wires)], (*wires, holder))]
            changes[place] += [Operation(gate, wires)] * bool(condition and not condition.value)
        return changes


def _holder(
    erasure: _Erasure, spare: list[tuple[int, int]], wires: int, room: int | None
) -> int | None:
    """The wire to be cleared. `spare` is a heap of the ancillas, by when each is free again."""
    if erasure.reuse is None or erasure.reuse > erasure.end:
        return erasure.wire
    is_free = bool(spare) and spare[0][0] < erasure.place
    if not is_free and room is not None and len(spare) >= room:
        return None
    ancilla = heappop(spare)[1] if is_free else wires + len(spare)
    heappush(spare, (erasure.end, ancilla))
    return ancilla


def _flips(found: SpeltAnd) -> Iterator[Operation]:
    (a, b, target), (none, of_a, of_b, _) = found.wires, found.flips
    yield Operation("ccx", found.wires)
    yield from (Operation("cx", (w, target)) for w, flip in ((a, of_a), (b, of_b)) if flip != none)
    yield from [Operation("x", (target,))] * none


def _crossed(values: list[int]) -> int:
    """The coefficient of ab in a function of two bits."""
    return values[0] - values[1] - values[2] + values[3]
