"""From a Bloq to a circuit, by decomposing it down to gates that Cirq knows.

The left registers are the first wires. Those that are only on the right follow, and then what the
Bloq allocates. A wire that it frees is never used again, so nothing rests on its being |0⟩ then.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

import cirq
import numpy as np
from qualtran import DecomposeNotImplementedError, DecomposeTypeError, Side
from qualtran.bloqs import basic_gates as gates
from qualtran.bloqs import bookkeeping
from qualtran.bloqs.mcmt import And

from phage.circuit import Circuit, Condition, Layout, Register
from phage.circuit.definitions import Step
from phage.circuit.rows import relabelled
from phage.errors import InputError, InternalError
from phage.interop.cirq.reader import Tape, steps_of
from phage.interop.qualtran.writer import FIXED, BloqWriter, Conditioned
from phage.interop.reading import Reading

_STATES = {"Zero": "", "One": "x", "Plus": "h", "Minus": "xh"}
_MADE = {getattr(gates, f"{name}State"): steps for name, steps in _STATES.items()}
_FREED = {getattr(gates, f"{name}Effect"): steps[::-1] for name, steps in _STATES.items()}
_MADE[bookkeeping.Allocate] = _FREED[bookkeeping.Free] = ""
_REGROUPING = (bookkeeping.Split, bookkeeping.Join, bookkeeping.Cast, bookkeeping.Partition)
_NAMES = {bloq: name for name, bloq in FIXED.items()}
_NAMES |= {gates.TwoBitCSwap(): "cswap", gates.CHadamard(): "ch"}

Wires = dict[str, Any]
"""For each register, an array of its shape with one more axis, for the qubits of a value."""


def read_bloq(bloq: Any) -> Reading[Any]:
    signature = bloq.signature
    for register in signature:
        if (
            not isinstance(size := register.total_bits(), int | np.integer)
            or register.dtype.num_cbits
        ):
            raise InputError(
                f"the register '{register.name}' must hold a known number of qubits, not {size}"
            )
    reader = _Reader(sum(register.total_bits() for register in signature.lefts()))
    circuit, ends = _in_order(reader, reader.whole(bloq), signature)
    writer = BloqWriter(circuit, signature, ends)

    def read_back(output: Any, layout: Layout) -> Circuit:
        again = _Reader(reader.given, writer.allocated)
        if again.whole(output) != ends or output.signature != signature:
            raise InternalError("the Bloq that was made has other registers than the given one")
        return again.tape.build(again.tape.layout(layout.wires))

    return Reading(circuit, writer.write, holds_phase=True, read_back=read_back, objective="ccz")


def _in_order(reader: _Reader, found: list[int], signature: Any) -> tuple[Circuit, list[int]]:
    """With each register that is on both sides ending where it began, and where they all end."""
    own = [*signature.lefts(), *(r for r in signature if r.side == Side.RIGHT)]
    places = _regrouped(own, range(count := sum(register.total_bits() for register in own)))
    ends = _flat(signature.rights(), places)
    late = {
        wire: end for wire, end in zip(found, ends, strict=True) if min(wire, end) >= reader.given
    }
    wires, taken = max(reader.wires, count), set(late.values())
    free = (wire for wire in range(wires) if wire not in taken)
    numbers = [late[wire] if wire in late else next(free) for wire in range(wires)]
    tape = Tape(reader.tape.registers)
    details = [
        d._replace(more_wires=tuple(numbers[w] for w in d.more_wires)) for d in reader.tape.details
    ]
    tape.extend(relabelled(reader.tape.rows(), numbers), details)
    found = [numbers[wire] for wire in found]
    for place, end in enumerate(ends):
        if (wire := found[place]) != end:
            tape.append("swap", (wire, end))
            found = [{wire: end, end: wire}.get(one, one) for one in found]
    registers = [Register(r.name, int(r.total_bits())) for r in own]
    registers += [Register("allocated", wires - count)] * (wires > count)
    made = tuple(range(reader.given, wires))
    layout = replace(tape.layout(0), qubit_registers=tuple(registers), initialised=made, results=())
    return tape.build(layout), ends


class _Reader:
    def __init__(self, given: int, allocated: Iterable[int] | None = None) -> None:
        """`allocated` names the wire for each allocation in turn, which a Bloq does not tell."""
        self.tape, self.given, self.wires = Tape({}), int(given), int(given)
        self._named = None if allocated is None else deque(allocated)
        self._erased: list[int] = []
        self._used = set(range(given))
        self._opened = cache(self._decomposed)

    def whole(self, bloq: Any) -> list[int]:
        given = _regrouped(bloq.signature.lefts(), range(self.given))
        return _flat(bloq.signature.rights(), self._apply(bloq, given))

    def _apply(self, bloq: Any, given: Wires) -> Wires:
        wires = self._leaf(bloq, _flat(bloq.signature.lefts(), given))
        if wires is not None:
            return _regrouped(bloq.signature.rights(), wires)
        steps, ends = self._opened(bloq)
        held: dict[Any, Any] = {}

        def gathered(registers: Any, connections: Any) -> Wires:
            found = {r.name: np.empty((*r.shape, r.bitsize), int) for r in registers}
            for left, right in ((c.left, c.right) for c in connections):
                is_inner = hasattr(left.binst, "bloq")
                source = (held[left.binst] if is_inner else given)[left.reg.name]
                found[right.reg.name][right.idx] = source[left.idx]
            return found

        for step, before, _ in steps:
            held[step] = self._apply(step.bloq, gathered(step.bloq.signature.lefts(), before))
        return gathered(bloq.signature.rights(), ends)

    def _decomposed(self, bloq: Any) -> tuple[list[Any], list[Any]]:
        try:
            parts = bloq if hasattr(bloq, "connections") else bloq.decompose_bloq()
        except (DecomposeNotImplementedError, DecomposeTypeError):
            raise InputError(
                f"phage cannot read the Bloq {bloq}, which has no decomposition"
            ) from None
        steps = list(parts.iter_bloqnections())
        if self._named is not None:
            steps.sort(key=lambda step: step[0].i)
        return steps, [c for c in parts.connections if not hasattr(c.right.binst, "bloq")]

    def _leaf(self, bloq: Any, wires: list[int]) -> list[int] | None:
        """The wires and bits on its right, or None if it has to be decomposed."""
        kind = type(bloq)
        if kind in _MADE or kind in _FREED:
            made = [
                self._allocate() for r in bloq.signature.rights() for _ in range(r.total_bits())
            ]
            self._add([Step(g, (w,)) for w in made + wires for g in (_MADE | _FREED)[kind]])
            return made
        if kind is And:
            wires = wires if bloq.uncompute else [*wires, self._allocate()]
            self.tape.conjunction(bloq, wires)
            self._erased += wires[2:] * bloq.uncompute
            return wires[: 2 if bloq.uncompute else 3]
        if kind in (gates.MeasureX, gates.MeasureZ, gates.DiscardQ):
            return self._destroy(kind, wires[0])
        if kind is gates.Discard or isinstance(bloq, _REGROUPING):
            return wires
        return wires if self._gate(bloq, wires) else None

    def _destroy(self, kind: type, wire: int) -> list[int]:
        bits = [] if kind is gates.DiscardQ else [self.tape.outcome()]
        self._add([Step("h", (wire,))] * (kind is gates.MeasureX))
        for bit in bits:
            self.tape.append("measure", (wire,), bit=bit)
        self.tape.append("reset", (wire,))
        self._erased.append(wire)
        return bits

    def _gate(self, bloq: Any, wires: list[int], condition: Condition | None = None) -> bool:
        if isinstance(bloq, Conditioned):
            values = bloq.ctrl_spec.cvs[0].tolist()
            test = Condition(tuple(wires[: len(values)]), sum(v << k for k, v in enumerate(values)))
            return self._gate(bloq.subbloq, wires[len(values) :], test)
        if any(r.side != Side.THRU or r.dtype.num_cbits for r in bloq.signature):
            return False
        if bloq in _NAMES:
            self._add([Step(_NAMES[bloq], tuple(wires))], condition)
            return True
        if condition is None:
            with suppress(InputError):
                self._opened(bloq)
                return False
        qubits = _regrouped(bloq.signature, cirq.LineQubit.range(len(wires)))
        operation, _ = bloq.as_cirq_op(cirq.ops.SimpleQubitManager(), **qubits)
        steps = (
            []
            if operation is None
            else steps_of(operation.gate, [wires[q.x] for q in operation.qubits])
        )
        self._add(steps or [], condition)
        return steps is not None

    def _add(self, steps: list[Step], condition: Condition | None = None) -> None:
        for step in steps:
            self.tape.append(*step, condition)

    def _allocate(self) -> int:
        wire = (
            self._named.popleft()
            if self._named
            else self._erased[-1]
            if self._erased
            else self.wires
        )
        if wire in self._used:
            self._erased.remove(wire)
        self._used.add(wire)
        self.wires = max(self.wires, wire + 1)
        return wire


def _flat(registers: Any, wires: Wires) -> list[int]:
    return [wire for register in registers for wire in wires[register.name].ravel().tolist()]


def _regrouped(registers: Any, members: Iterable[Any]) -> Wires:
    rest = iter(members)
    return {
        r.name: np.array([next(rest) for _ in range(r.total_bits())]).reshape((*r.shape, r.bitsize))
        for r in registers
    }
