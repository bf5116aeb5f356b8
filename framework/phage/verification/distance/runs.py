"""The distance between circuits that differ only in their runs of gates on one wire.

That is what any tool leaves which puts a Clifford+T word in place of each rotation.
"""

from __future__ import annotations

from collections import defaultdict
from functools import cache

from phage.circuit import CODE, GATES, Operation
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.distance.local import of_runs
from phage.verification.exact import by_order
from phage.verification.program import Program, with_operations

_Run = tuple[Operation, ...]


def bound(reference: Program, candidate: Program, deadline: Deadline) -> float:
    """The sum of the runs' distances, each up to a phase."""
    if reference.circuit.wires != candidate.circuit.wires or reference.ancillas:
        raise UndecidedError(
            "without the circuits in between, ancillas allow no bound on the error"
        )
    (first, ours), (second, theirs) = _split(reference, deadline), _split(candidate, deadline)
    try:
        by_order(first, second, deadline)
    except UndecidedError:
        raise UndecidedError("the circuits differ in more than their one-wire gates") from None
    total, between = 0.0, cache(of_runs)
    for place in sorted(ours.keys() | theirs.keys()):
        deadline.check()
        if (one := tuple(ours[place])) != (other := tuple(theirs[place])):
            total += between(one, other)
    return total


def _split(
    program: Program, deadline: Deadline
) -> tuple[Program, dict[tuple[int, int], list[Operation]]]:
    """The skeleton, and the runs by their wire and the number of skeleton gates before them."""
    skeleton, turns = [], [0] * program.circuit.wires
    runs: dict[tuple[int, int], list[Operation]] = defaultdict(list)
    for operation in program.circuit:
        wires = operation.wires
        if len(wires) == 1 and GATES[CODE[operation.gate]].unitary and not operation.condition:
            runs[wires[0], turns[wires[0]]].append(operation._replace(wires=(0,)))
            continue
        deadline.check()
        skeleton.append(operation)
        for wire in wires:
            turns[wire] += 1
    return with_operations(program, skeleton), runs
