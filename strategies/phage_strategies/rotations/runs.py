"""Runs: the unconditioned gates that follow each other on one wire."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from phage.plugin import Operation
from phage_strategies.rotations.unitaries import MATRICES

Run = tuple[Operation, ...]


def has_matrix(operation: Operation, wires: int) -> bool:
    known = operation.gate == "p" or operation.gate in MATRICES
    return known and len(operation.wires) == wires and operation.condition is None


def rotations_in(operations: Iterable[Operation]) -> int:
    return sum(operation.gate == "p" for operation in operations)


def on_wire(run: Iterable[Operation], wire: int) -> Run:
    return tuple(Operation(gate, (wire,), angles) for gate, _, angles, *_ in run)


def between_runs(gates: Iterable[Operation]) -> Iterator[tuple[dict[int, Run], list[Operation]]]:
    """Each other gate, after the run on each of its wires. The last runs have no gate after."""
    runs: defaultdict[int, list[Operation]] = defaultdict(list)
    for gate in gates:
        if has_matrix(gate, 1):
            runs[gate.wires[0]].append(gate)
        else:
            yield {wire: tuple(runs.pop(wire, ())) for wire in gate.wires}, [gate]
    yield {wire: tuple(run) for wire, run in runs.items()}, []
