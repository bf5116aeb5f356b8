"""The distance between two short circuits on a few wires, on their worst branch."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from phage.circuit import Operation
from phage.verification.deadline import UndecidedError
from phage.verification.distance.matrices import ROUNDING, Matrix, distance
from phage.verification.program import Program, holds

WIDEST = 4
_MOST_OUTCOMES, _MOST_TESTS = 4, 3


def bound(reference: Program, candidate: Program) -> float:
    """Each outcome's operator, scaled as if all outcomes were equally likely, is this near."""
    if reference.ancillas or candidate.circuit.wires > WIDEST:
        raise UndecidedError("a piece that differs is too wide to be multiplied out")
    if len(candidate.events) > 2 * _MOST_OUTCOMES:
        raise UndecidedError("a piece that differs has too many outcomes")
    return max(_bound(reference, candidate, *case) for case in _cases(reference, candidate))


def _bound(
    reference: Program, candidate: Program, first: list[Operation], second: list[Operation]
) -> float:
    wanted = Matrix(reference.data, candidate.circuit.wires)
    start = wanted.copy()
    for operation in first:
        if operation.condition is not None:
            raise UndecidedError("a piece that differs has conditions")
        wanted.apply(operation)
    worst = max(distance(wanted, found) for found in _branches(candidate, second, start, {}))
    return worst + ROUNDING * (len(first) + len(second) + 4)


def of_runs(first: Sequence[Operation], second: Sequence[Operation]) -> float:
    """Between two runs of unitary gates on wire 0."""
    wanted, found = Matrix(1, 1), Matrix(1, 1)
    for matrix, operations in ((wanted, first), (found, second)):
        for operation in operations:
            matrix.apply(operation)
    return distance(wanted, found) + ROUNDING * (len(first) + len(second) + 4)


def _cases(reference: Program, candidate: Program) -> Iterator[list[list[Operation]]]:
    """The gates of both, for each way in which the conditions on results may turn out."""
    sides, results = [list(reference.circuit), list(candidate.circuit)], reference.shared
    found = {operation.condition for side in sides for operation in side}
    tests = {c for c in found if c is not None and results.intersection(c.bits)}
    if len(tests) > _MOST_TESTS or not all(results.issuperset(test.bits) for test in tests):
        raise UndecidedError("a piece that differs has conditions")
    if tests and (reference.written | candidate.written) & results:
        raise UndecidedError("a piece that differs measures or resets its data")
    for failing in (set(c) for size in range(len(tests) + 1) for c in combinations(tests, size)):
        yield [
            [
                operation._replace(condition=None) if operation.condition in tests else operation
                for operation in side
                if operation.condition not in failing
            ]
            for side in sides
        ]


def _branches(
    program: Program, operations: list[Operation], matrix: Matrix, bits: dict[int, int]
) -> Iterator[Matrix]:
    """A measured ancilla is put back to |0⟩ at once, so it may only be reset afterwards."""
    for place, operation in enumerate(operations):
        if not holds(operation.condition, bits):
            continue
        if operation.gate not in ("measure", "reset"):
            matrix.apply(operation)
            continue
        (wire,), rest = operation.wires, operations[place + 1 :]
        if wire < program.data or operation.condition or operation.bit in program.shared:
            raise UndecidedError("a piece that differs measures or resets its data")
        if operation.bit is None:
            _require_zero(matrix, wire)
            continue
        if next((o.gate for o in rest if wire in o.wires), "reset") != "reset":
            raise UndecidedError("a piece that differs uses a measured ancilla")
        for outcome in (0,) if program.postselect else (0, 1):
            branch = matrix.copy()
            branch.project(wire, outcome)
            if outcome:
                branch.apply(Operation("x", (wire,)))
            yield from _branches(program, rest, branch, bits | {operation.bit: outcome})
        return
    yield matrix


def _require_zero(matrix: Matrix, wire: int) -> None:
    rows = (row for index, row in enumerate(matrix.rows) if index >> wire & 1)
    if any(a or b for row in rows for a, b in row):
        raise UndecidedError("a piece that differs resets an ancilla that is in use")
