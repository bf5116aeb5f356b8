"""From a circuit to a Bloq. A wire is allocated at its first use, and freed after its last."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from qualtran import BloqBuilder, CBit, Controlled, CtrlSpec, DecomposeTypeError, QBit
from qualtran.bloqs import basic_gates as gates
from qualtran.bloqs.mcmt import And

from phage.circuit import Circuit, Operation
from phage.circuit.circuit import case_of
from phage.circuit.lower import restrict
from phage.circuit.rows import without
from phage.interop.qualtran.erasures import erasures, with_single_corrections

CCZ = Controlled(gates.CZ(), CtrlSpec())
FIXED = {
    **{name: getattr(gates, f"{name.upper()}Gate")() for name in "xyzst"},
    **{"sdg": gates.SGate(is_adjoint=True), "tdg": gates.TGate(is_adjoint=True)},
    **{"h": gates.Hadamard(), "cx": gates.CNOT(), "cz": gates.CZ(), "swap": gates.TwoBitSwap()},
    **{"ccx": gates.Toffoli(), "ccz": CCZ},
}


class Conditioned(Controlled):  # type: ignore[misc]
    """A gate under measured bits, which costs no more than the gate itself."""

    def __attrs_post_init__(self) -> None:
        """Qualtran's own class refuses bits, since it would count them as quantum controls."""

    def decompose_bloq(self) -> None:
        raise DecomposeTypeError(f"{self} is atomic")

    def build_call_graph(self, ssa: object) -> dict[Any, int]:
        return {self.subbloq: 1}


def _hadamards_before_measurements(operations: list[Operation]) -> dict[int, int]:
    """Their places, by those of the measurements. Qualtran simulates them only as `MeasureX`."""
    found, last = {}, dict[int, int]()
    for place, operation in enumerate(operations):
        before = None if operation.bit is None else last.get(operation.wires[0])
        if before is not None and operations[before] == Operation("h", operation.wires):
            found[place] = before
        last.update(dict.fromkeys(operation.wires, place))
    return found


class BloqWriter:
    def __init__(self, original: Circuit, signature: Any, ends: list[int]) -> None:
        self._signature, self._ends = signature, ends
        self._erases = not any(odd for _, odd in erasures(list(original)).values())
        """Whether all zeros is an input that the original allows."""
        self.allocated: list[int] = []

    def write(self, circuit: Circuit) -> Any:
        operations = list(without(restrict(circuit, {*FIXED, "p", "gphase"}), "barrier"))
        operations = list(with_single_corrections(operations))
        erased = erasures(operations) if self._erases else {}
        turning = _hadamards_before_measurements(operations)
        skipped = {place for own, _ in erased.values() for place in own} | {*turning.values()}
        last = {wire: k for k, o in enumerate(operations) for wire in o.wires}
        last |= dict.fromkeys(self._ends, -1)
        self._start()
        for place, operation in enumerate(operations):
            if place in erased:
                self._erase(
                    operation.wires, operations[erased[place][0][0]].wires[0], erased[place][1]
                )
            elif place not in skipped:
                self._apply(operation, is_in_x=place in turning)
            for wire in operation.wires if place not in skipped else ():
                if last[wire] == place and wire in self._live:
                    self._build.free(self._live.pop(wire))
        return self._finish()

    def _start(self) -> None:
        self._build, given = BloqBuilder.from_signature(self._signature)
        values = (
            (r, value) for r in self._signature.lefts() for value in np.ravel([given[r.name]])
        )
        split = ([v] if r.dtype == QBit() else self._build.split(v) for r, v in values)
        self._live = dict(enumerate(qubit for qubits in split for qubit in qubits))
        self._bits: dict[int, Any] = {}
        self._measured: dict[int, int] = {}
        """The wires that were measured and not reset, each with its bit."""
        self.allocated = []

    def _finish(self) -> Any:
        qubits, build, ends = iter([self._taken(wire) for wire in self._ends]), self._build, {}
        for r in self._signature.rights():
            groups = ([next(qubits) for _ in range(r.bitsize)] for _ in r.all_idxs())
            values = [
                group[0] if r.dtype == QBit() else build.join(group, r.dtype) for group in groups
            ]
            ends[r.name] = np.array(values).reshape(r.shape) if r.shape else values[0]
        for qubit in self._live.values():
            build.free(qubit)
        for bit in self._bits.values():
            build.add(gates.Discard(), c=bit)
        return build.finalize(**ends)

    def _apply(self, operation: Operation, is_in_x: bool) -> None:
        gate, wires, angles, condition, bit, _ = operation
        if bit is not None:
            qubit = self._taken(wires[0])
            if bit in self._bits:
                self._build.add(gates.Discard(), c=self._bits[bit])
            measurement = gates.MeasureX() if is_in_x else gates.MeasureZ()
            self._bits[bit], self._measured[wires[0]] = self._build.add(measurement, q=qubit), bit
        elif gate == "reset":
            self._measured.pop(wires[0], None)
            if wires[0] in self._live:
                self._build.add(gates.DiscardQ(), q=self._live.pop(wires[0]))
        elif (
            gate == "ccx"
            and not condition
            and wires[2] not in self._live
            and wires[2] not in self._measured
        ):
            controls, target = self._build.add(And(), ctrl=[*map(self._taken, wires[:2])])
            self._live.update(zip(wires, [*controls, target], strict=True))
            self.allocated.append(wires[2])
        else:
            turned = gates.ZPowGate if wires else gates.GlobalPhase
            self._add(
                turned(exponent=float(angles[0]) / math.pi) if angles else FIXED[gate],
                wires,
                case_of(condition),
            )

    def _erase(self, controls: tuple[int, ...], wire: int, is_negated: int) -> None:
        if is_negated:
            self._add(FIXED["x"], (wire,), {})
        qubits = self._build.add(
            And(uncompute=True), ctrl=[*map(self._taken, controls)], target=self._taken(wire)
        )
        self._live.update(zip(controls, qubits, strict=True))

    def _add(self, bloq: Any, wires: tuple[int, ...], case: dict[int, int]) -> None:
        qubits = [*map(self._taken, wires)]
        if case:
            bloq = Conditioned(bloq, CtrlSpec(CBit(), np.array([*case.values()])))
        rest = iter([*(self._bits[bit] for bit in case), *qubits])
        given = {
            r.name: [next(rest) for _ in r.all_idxs()] if r.shape else next(rest)
            for r in bloq.signature
        }
        made = [one for value in self._build.add_t(bloq, **given) for one in np.ravel([value])]
        self._bits.update(zip(case, made, strict=False))
        self._live.update(zip(wires, made[len(case) :], strict=True))

    def _taken(self, wire: int) -> Any:
        """A measurement destroys its qubit, so one that is used again is made anew."""
        if wire not in self._live:
            self._live[wire] = self._build.allocate(dtype=QBit())
            self.allocated.append(wire)
            if wire in self._measured:
                self._add(FIXED["x"], (wire,), {self._measured.pop(wire): 1})
        return self._live.pop(wire)
