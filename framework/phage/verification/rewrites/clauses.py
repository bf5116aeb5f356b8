"""Proving equalities between the literals of a network by SAT."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from phage.circuit.rewrites import AND
from phage.support.sat import solve
from phage.verification.deadline import Deadline
from phage.verification.rewrites.cones import Cone

ENDLESS = 1 << 60
_SLICE = 4000
"""The conflicts between two looks at the deadline."""


class Solver:
    """Node n is the variable n + 1. Node 0 is false."""

    def __init__(self, solver: Any, deadline: Deadline) -> None:
        self._solver, self._deadline, self._add = solver, deadline, solver.add_clause
        self._add([-1])

    def define(self, node: int, kind: int, left: int, right: int) -> None:
        add, a, b, c = self._add, _signed(left), _signed(right), node + 1
        if kind == AND:
            add((a, -c)), add((b, -c)), add((-a, -b, c))
        else:
            add((-a, -b, -c)), add((a, b, -c)), add((a, -b, c)), add((-a, b, c))

    def are_equal(self, left: int, right: int, conflicts: int) -> bool | None:
        """None if so many conflicts did not tell. What is proved helps from then on."""
        a, b = _signed(left), _signed(right)
        for case in ((a, -b), (-a, b)):
            if (differ := self._solve(case, conflicts)) is not False:
                return None if differ is None else False
            self._add((-case[0], -case[1]))
        return True

    def witness(self) -> list[int]:
        """After a refutation: by node, a number that is positive where it is 1. It may be short."""
        return list(self._solver.get_model())

    def _solve(self, assumptions: tuple[int, int], conflicts: int) -> bool | None:
        for spent in range(0, conflicts, _SLICE):
            self._deadline.check()
            found = solve(self._solver, min(_SLICE, conflicts - spent), assumptions)
            if found is not None:
                return found
        return None


@contextmanager
def new_solver(deadline: Deadline) -> Iterator[Solver]:
    from pysat.solvers import Cadical195

    with Cadical195() as solver:
        yield Solver(solver, deadline)


def prove(cone: Cone, conflicts: int, deadline: Deadline) -> bool | None:
    """Whether all its equalities hold. They are taken in turn, each with so many conflicts."""
    with new_solver(deadline) as solver:
        for node, gate in enumerate(cone.gates.tolist(), 1 + cone.leaves):
            solver.define(node, *gate)
        for old, new in cone.equalities.tolist():
            if not (answer := solver.are_equal(old, new, conflicts)):
                return answer
    return True


def _signed(literal: int) -> int:
    return ~(literal >> 1) if literal & 1 else (literal >> 1) + 1
