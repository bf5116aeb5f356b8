"""Asking a SAT solver whether a network of products and sums is ever 1."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from phage.support.sat import solve
from phage.verification.deadline import Deadline, UndecidedError

_SLICE = 4000
"""The conflicts between two looks at the deadline."""


class SatProblem(NamedTuple):
    """Signal 0 is the constant 1, and the inputs and then the nodes follow it."""

    inputs: int
    nodes: tuple[tuple[tuple[int, ...], ...], ...]
    """Each is the product of one or two sums of earlier signals."""
    output: tuple[int, ...]


class TooHardError(UndecidedError):
    def __init__(self) -> None:
        super().__init__("the SAT solver could not compare two Boolean functions")


def satisfy(network: SatProblem, conflicts: int, deadline: Deadline) -> int | None:
    """The mask of an input on which the output is 1, or None if there is none."""
    from pysat.solvers import Cadical195

    with Cadical195(bootstrap_with=_Clauses(network).clauses) as solver:
        for spent in range(0, conflicts, _SLICE):
            deadline.check()
            if (is_satisfied := solve(solver, min(_SLICE, conflicts - spent))) is None:
                continue
            if not is_satisfied:
                return None
            model = solver.get_model()[1 : 1 + network.inputs]
            return sum(1 << index for index, literal in enumerate(model) if literal > 0)
    raise TooHardError


class _Clauses:
    """Tseitin's encoding. Literal 1 is true, and sums with a common beginning share it."""

    def __init__(self, network: SatProblem) -> None:
        self.clauses, self._count = [[1]], 1 + network.inputs
        self._literals = list(range(1, self._count + 1))
        self._pairs: dict[tuple[int, int], int] = {}
        for node in network.nodes:
            sums = [self._sum(signals) for signals in node]
            self._literals.append(self._and(*sums) if sums[1:] else sums[0])
        self.clauses.append([self._sum(network.output)])

    def _sum(self, signals: Sequence[int]) -> int:
        literals = [self._literals[signal] for signal in signals if signal]
        total = literals[0] if literals else -1
        for literal in literals[1:]:
            total = self._xor(total, literal)
        return -total if 0 in signals else total

    def _and(self, a: int, b: int) -> int:
        self._count = c = self._count + 1
        self.clauses += [[a, -c], [b, -c], [-a, -b, c]]
        return c

    def _xor(self, a: int, b: int) -> int:
        if (a, b) not in self._pairs:
            self._pairs[a, b] = self._count = c = self._count + 1
            self.clauses += [[-a, -b, -c], [a, b, -c], [a, -b, c], [-a, b, c]]
        return self._pairs[a, b]
