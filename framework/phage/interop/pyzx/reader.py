"""From a PyZX circuit to ours. A gate means what PyZX's own basic gates make of it."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from fractions import Fraction
from numbers import Rational
from typing import Any

import pyzx
from pyzx.circuit import gates as zx

from phage.circuit import Angle, Circuit, Condition, Layout, Operation, Register
from phage.circuit.builder import built
from phage.circuit.definitions import Step
from phage.circuit.gates import PHASE_GATES
from phage.interop.description import Describer
from phage.interop.pyzx.writer import FIXED, write_pyzx
from phage.interop.reading import HiddenBits, Labels, Originals, Reading

_NAMES = {kind: name for name, kind in FIXED.items()}
_OPERANDS = ("ctrl1", "ctrl2", "control", "target")
_ANGLES = ("phase", "theta", "phi", "rho", "gamma")


def read_pyzx(source: pyzx.Circuit, labels: Labels | None) -> Reading[pyzx.Circuit]:
    names = labels or Labels()
    hidden = HiddenBits(names, _width(source), for_comparison=labels is not None)
    measures = any(isinstance(gate, zx.Measurement) for gate in source.gates)
    reader = _Reader(source, names, hidden, measures)
    circuit = reader.circuit(is_named=labels is None)

    def read_back(output: pyzx.Circuit, layout: Layout) -> Circuit:
        places = ((name, k) for name, size in layout.bit_registers for k in range(size))
        names.bits = {place: bit for bit, place in enumerate(places)}
        return _Reader(output, names, hidden.afresh(), measures).circuit(is_named=False)

    return Reading(
        circuit,
        lambda rewritten: write_pyzx(rewritten, source, reader.originals),
        reader.originals.opaque_names(),
        default_ancillas=0,
        prepared=frozenset(circuit.layout.zeros),
        read_back=read_back,
    )


class _Reader:
    def __init__(
        self, source: pyzx.Circuit, labels: Labels, hidden: HiddenBits, measures: bool
    ) -> None:
        self.originals, self._source, self._labels = Originals(), source, labels
        self._hidden, self._measures = hidden, measures
        self._sizes, self._bit = _register_sizes(source.gates), labels.bits
        for name, size in self._sizes.items():
            for index in range(size):
                self._bit.setdefault((name, index), len(self._bit))
        self._measured: set[int] = set()
        """Any other bit is to PyZX a free variable, and not 0."""
        self._postselected = tuple(source._postselect_qubits or ())

    def circuit(self, is_named: bool) -> Circuit:
        """Bits that another circuit has numbered are not in the order of this one's registers."""
        source, operations = self._source, _with_conditioned_czs(list(self._operations()))
        plain = Layout.plain(_width(source), len(self._bit))
        bits = tuple(map(Register._make, self._sizes.items())) if is_named else plain.bit_registers
        prepared = tuple(wire for wire, zero in enumerate(source._initialize_qubits or ()) if zero)
        return built(operations, Layout(plain.qubit_registers, bits, zeros=prepared))

    def _operations(self) -> Iterator[Operation]:
        for gate in self._source.gates:
            if (operations := self._understood(gate)) is None:
                *uses, obstacle = self._obstacle(gate)
                operations = [*uses, self.originals.keep(obstacle, gate)]
            yield from operations
        yield from self._hidden.ending()

    def _understood(self, gate: Any) -> list[Operation] | None:
        condition = None
        if type(gate) is zx.ConditionalGate:
            if gate.register_size != self._sizes[gate.condition_register]:
                return None  # its graph tests the first bits, and its OpenQASM all of them
            bits = tuple(self._bit[gate.condition_register, k] for k in range(gate.register_size))
            value, gate = gate.condition_value, gate.inner_gate
            if not bits or not self._measured.issuperset(bits) or value >> len(bits):
                return None
            condition = Condition(bits, value)
            if type(gate) is zx.Reset and gate.label == gate.target:
                return [Operation("reset", _wires(gate), (), condition)]
        steps = _steps(gate)
        return None if steps is None else [Operation(*step, condition) for step in steps]

    def _obstacle(self, gate: Any) -> list[Operation]:
        """The last of these stands for the gate."""
        wires = _wires(gate)
        if type(gate) is zx.Reset and gate.label == gate.target:
            return [Operation("reset", wires)]
        if (place := _destination(gate)) and not self._postselected:
            self._measured.add(self._bit[place])
            self._hidden.bits.discard(self._bit[place])
            return [Operation("measure", wires, bit=self._bit[place])]
        name, description = str(gate.name), Describer().describe(gate)
        if isinstance(gate, zx.Measurement):
            name = "postselected Measurement" if self._postselected else name
            description = description, self._postselected
        if self._measures or not wires or not _is_built_in(gate):
            operations = [
                *self._hidden.uses(self._measured),
                self._hidden.opaque(name, description),
            ]
            if isinstance(gate, zx.Measurement) or not _is_built_in(gate):  # it may write any bit
                self._hidden.bits |= self._measured
                self._measured.clear()
            return operations
        return [Operation("opaque", wires, label=self._labels.of(name, description))]


def _with_conditioned_czs(operations: list[Operation]) -> Iterator[Operation]:
    """PyZX's graphs hold a conditioned CZ only as i^a·i^b·i^−(a⊕b). The verifier wants it whole."""
    place = 0
    while place < len(operations):
        first, run = operations[place], operations[place : place + 5]
        if first.condition and [o.gate for o in run] == ["s", "s", "cx", "sdg", "cx"]:
            (a, b), test = run[2].wires, first.condition
            expected = [((a,), test), ((b,), test), ((a, b), None), ((b,), test), ((a, b), None)]
            if [(o.wires, o.condition) for o in run] == expected:
                first, place = Operation("cz", (a, b), (), test), place + 4
        yield first
        place += 1


def _is_built_in(gate: Any) -> bool:
    """A subclass may mean anything, and may keep its wires under any name."""
    return bool(type(gate).__module__ == zx.__name__)


def _wires(gate: Any) -> tuple[int, ...]:
    if isinstance(gate, zx.DiscardBit):
        return ()
    if isinstance(gate, zx.InitAncilla | zx.PostSelect | zx.Reset):
        return (gate.label,)
    gate = getattr(gate, "inner_gate", gate)
    named = (getattr(gate, name) for name in _OPERANDS if hasattr(gate, name))
    return tuple(getattr(gate, "targets", named))


def _destination(gate: Any) -> tuple[str, int] | None:
    """The register and the index that a measurement writes, as PyZX's OpenQASM names them."""
    if type(gate) is not zx.Measurement:
        return None
    if gate.result_symbol is None:
        return None if gate.result_bit is None else ("c", gate.result_bit)
    found = re.fullmatch(r"(\w+)\[(\d+)\]", gate.result_symbol)
    return (found[1], int(found[2])) if found else None


def _width(circuit: pyzx.Circuit) -> int:
    """`InitAncilla` makes wires that the circuit does not count."""
    return int(max([circuit.qubits, *(w + 1 for gate in circuit.gates for w in _wires(gate))]))


def _register_sizes(gates: list[Any]) -> dict[str, int]:
    """PyZX declares none, so each is as large as its uses show."""
    sizes: dict[str, int] = {}
    for gate in gates:
        if place := _destination(gate):
            sizes[place[0]] = max(sizes.get(place[0], 0), place[1] + 1)
        elif isinstance(gate, zx.ConditionalGate):
            name = gate.condition_register
            sizes[name] = max(sizes.get(name, 0), gate.register_size)
    return sizes


def _steps(gate: Any) -> list[Step] | None:
    phases = [getattr(gate, name, 0) for name in _ANGLES]
    if not all(isinstance(p, Rational | float) and math.isfinite(p) for p in phases):
        return None
    name = _NAMES.get(type(gate))
    if name and getattr(gate, "phase", 1) % 2 == 1:
        return [Step(name, _wires(gate))]
    if isinstance(gate, zx.ZPhase) and _is_built_in(gate):
        return _phase_steps(gate)
    if isinstance(gate, zx.XPhase) and _is_built_in(gate):
        return [Step("h", _wires(gate)), *_phase_steps(gate), Step("h", _wires(gate))]
    if not _is_built_in(gate) and "to_basic_gates" not in vars(type(gate)):
        return None
    basic = gate.to_basic_gates()
    parts = [None if type(part) is type(gate) else _steps(part) for part in basic]
    return None if None in parts else [step for part in parts for step in part or ()]


def _phase_steps(gate: Any) -> list[Step]:
    angle = Angle(Fraction(str(gate.phase)))
    if angle.eighths is None:
        return [Step("p", _wires(gate), (angle,))]
    return [Step(name, _wires(gate)) for name in PHASE_GATES[angle.eighths]]
