"""Proving that the candidate, followed by the reference's inverse, does nothing.

This needs no pairing of Hadamards. Each one of the inverse meets a variable on which nothing
depends any more, and that variable is summed out, whatever products once held it.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from phage.circuit import CODE, GATES, Operation
from phage.circuit.rows import part
from phage.support.collector import without_collection
from phage.verification.boolean.comparison import UNPAIRED, compare
from phage.verification.boolean.matching import summed
from phage.verification.boolean.prover import BRIEF
from phage.verification.boolean.trace import Policy, Trace
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.program import Program, with_operations
from phage.verification.verdict import Proof

_LONGEST = 100_000
"""In gates, since the work grows with their square."""


@without_collection()
def prove(reference: Program, candidate: Program, deadline: Deadline) -> Proof:
    """The reference must be unitary but for final measurements.

    If its inverse takes the candidate's output back to the input, with its own ancillas in |0⟩ at
    both ends, then it takes the input to that output.
    """
    if len(reference.circuit) + len(candidate.circuit) > _LONGEST or candidate.has_hadamard_gadgets:
        raise UndecidedError(UNPAIRED)
    (ours, measured), (theirs, twins) = _unmeasured(reference), _unmeasured(candidate)
    if measured != twins or any(o.condition or not GATES[CODE[o.gate]].unitary for o in ours):
        raise UndecidedError(UNPAIRED)
    shift, data = len(candidate.ancillas), reference.data
    moved = [o._replace(wires=tuple(w + shift * (w >= data) for w in o.wires)) for o in ours]
    layout = candidate.circuit.layout.extended(len(reference.ancillas))
    wider = replace(candidate, circuit=replace(candidate.circuit, layout=layout))
    both = with_operations(
        wider, theirs + _lean([g for o in moved[::-1] for g in _inverse(o, data)])
    )
    nothing = replace(both, circuit=part(both.circuit, slice(0)), postselect=False)
    if reference.ancillas and candidate.postselect:
        raise UndecidedError("both circuits are postselected")
    if both.written & both.shared:
        raise UndecidedError("the circuits' measurements differ")
    second = Trace(both, deadline, Policy(False, 0, len(theirs)), range(layout.wires))
    if summed(second):
        raise UndecidedError(UNPAIRED)
    return compare(Trace(nothing, deadline, Policy(False, 0), ()), second, (), BRIEF, deadline)


def _unmeasured(program: Program) -> tuple[list[Operation], dict[int, int]]:
    """Without the measurements of results that nothing follows, and those as the bits' wires."""
    kept: list[Operation] = []
    wires: set[int] = set()
    bits: set[int | None] = set()
    measured: dict[int, int] = {}
    for operation in reversed(list(program.circuit)):
        bit, is_last = operation.bit, wires.isdisjoint(operation.wires) and not operation.condition
        if (
            bit is not None
            and bit in program.shared
            and bit not in bits
            and is_last
            and operation.wires[0] < program.data
        ):
            measured[bit] = operation.wires[0]
        else:
            kept.append(operation)
        wires.update(operation.wires)
        bits.update((bit, *(operation.condition.bits if operation.condition else ())))
    return kept[::-1], measured


def _lean(operations: list[Operation]) -> list[Operation]:
    """Without Hadamards that follow each other on a wire."""
    kept = dict(enumerate(operations))
    latest: dict[int, list[int]] = defaultdict(list)
    for place, (gate, wires, *_) in enumerate(operations):
        if gate == "h" and latest[wires[0]] and kept[latest[wires[0]][-1]].gate == "h":
            del kept[latest[wires[0]].pop()], kept[place]
            continue
        for wire in wires:
            latest[wire].append(place)
    return list(kept.values())


def _inverse(operation: Operation, data: int) -> list[Operation]:
    """A Toffoli onto the data is written with Hadamards, which may meet the candidate's."""
    if operation.gate == "ccx" and operation.wires[2] < data:
        hadamard = Operation("h", operation.wires[2:])
        return [hadamard, operation._replace(gate="ccz"), hadamard]
    name = GATES[CODE[operation.gate]].inverse or operation.gate
    return [operation._replace(gate=name, angles=tuple(-angle for angle in operation.angles))]
