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
_EASY = 1000
"""The conflicts that MiniSat has, whose calls cost far less, before CaDiCaL takes over."""
_SLICE = 4000
"""The conflicts between two looks at the deadline."""


class Solver:
    """A network that makes each gate once. Node n is the variable n + 1, and node 0 is false."""

    def __init__(self, quick: Any, patient: Any, deadline: Deadline) -> None:
        self.nodes = 1
        self._quick, self._patient, self._last, self._deadline = quick, patient, quick, deadline
        self._gates: dict[tuple[int, int, int], int] = {}
        self._unshared: list[tuple[int, ...]] = []
        """The clauses that only the quick solver has."""
        self._add((-1,))

    def variable(self) -> int:
        self.nodes += 1
        return 2 * self.nodes - 2

    def gate(self, kind: int, left: int, right: int) -> int:
        """Its literal, which is that of a new node only if the gate is new and not trivial."""
        low, high, negated = min(left, right), max(left, right), 0
        if low <= 1 or low ^ high <= 1:
            return low ^ high if kind != AND else high if low in (1, high) else 0
        if kind != AND:
            low, high, negated = low & ~1, high & ~1, (low ^ high) & 1
        if (literal := self._gates.get((kind, low, high))) is None:
            literal = self._gates[kind, low, high] = self.variable()
            a, b, c = _signed(low), _signed(high), _signed(literal)
            if kind == AND:
                self._add((a, -c), (b, -c), (-a, -b, c))
            else:
                self._add((-a, -b, -c), (a, b, -c), (a, -b, c), (-a, b, c))
        return literal ^ negated

    def are_equal(self, left: int, right: int, conflicts: int) -> bool | None:
        """None if so many conflicts did not tell. What is proved helps from then on."""
        a, b = _signed(left), _signed(right)
        for case in ((a, -b), (-a, b)) if a != b else ():
            if (differ := self._solve(case, conflicts)) is not False:
                return None if differ is None else False
            self._add((-case[0], -case[1]))
        return True

    def witness(self) -> list[bool]:
        """After a refutation: each node's value."""
        values = [value > 0 for value in self._last.get_model()]
        return values + [False] * (self.nodes - len(values))

    def _add(self, *clauses: tuple[int, ...]) -> None:
        self._unshared += clauses
        for clause in clauses:
            self._quick.add_clause(clause)

    def _solve(self, assumptions: tuple[int, int], conflicts: int) -> bool | None:
        self._deadline.check()
        self._last, found = self._quick, solve(self._quick, min(_EASY, conflicts), assumptions)
        spent = _EASY
        while found is None and spent < conflicts:
            self._deadline.check()
            self._patient.append_formula(self._unshared)
            self._last, self._unshared, more = self._patient, [], min(_SLICE, conflicts - spent)
            found, spent = solve(self._patient, more, assumptions), spent + more
        return found


@contextmanager
def new_solver(deadline: Deadline) -> Iterator[Solver]:
    from pysat.solvers import Cadical195, Minisat22

    with Minisat22() as quick, Cadical195() as patient:
        yield Solver(quick, patient, deadline)


def prove(cone: Cone, conflicts: int, deadline: Deadline) -> bool | None:
    """Whether all its equalities hold. They are taken in turn, each with so many conflicts.

    A gate is given to the solver when it is first needed, with the new sides of the equalities so
    far in place of the old. Two copies of one network then become one with hardly a call.
    """
    with new_solver(deadline) as solver:
        literals = [0, *(solver.variable() for _ in range(cone.leaves)), *[-1] * len(cone.gates)]
        gates = [[0, 0, 0]] * (1 + cone.leaves) + cone.gates.tolist()
        for old, new in cone.equalities.tolist():
            left, right = (_loaded(solver, gates, literals, side) for side in (old, new))
            if not (answer := solver.are_equal(left, right, conflicts)):
                return answer
            literals[old >> 1] = right ^ old & 1
    return True


def _loaded(solver: Solver, gates: list[list[int]], literals: list[int], literal: int) -> int:
    """The solver's literal for one of the cone. `literals` has it by node, or -1."""
    waiting = [literal >> 1]
    while waiting:
        kind, a, b = gates[node := waiting[-1]]
        x, y = literals[a >> 1], literals[b >> 1]
        if literals[node] >= 0:
            waiting.pop()
        elif x < 0 or y < 0:
            waiting.append(a >> 1 if x < 0 else b >> 1)
        else:
            literals[node] = solver.gate(kind, x ^ a & 1, y ^ b & 1)
    return literals[literal >> 1] ^ literal & 1


def _signed(literal: int) -> int:
    return ~(literal >> 1) if literal & 1 else (literal >> 1) + 1
