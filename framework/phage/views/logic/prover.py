"""Proofs of relations between forms, by a SAT solver within a budget of conflicts."""

from __future__ import annotations

from functools import reduce

from phage.support import sat
from phage.views.logic.network import TRUE, And, Form, Relation

_CONFLICTS = 20_000
"""The most that one proof may take."""
_WORK_PER_CONFLICT, _WORK_PER_PROOF, _WORK_PER_CLAUSE = 10_000, 200_000, 3_000


class Prover:
    """One SAT solver, which is told of an atom only when a question involves it."""

    def __init__(self, definitions: dict[int, And]) -> None:
        from pysat.solvers import Glucose4

        self.work = 0
        self._solver, self._definitions = Glucose4(), definitions
        self._variables = 1
        self._solver.add_clause([1])
        self._atoms = {0: 1}
        self._forms: dict[Form, int] = {frozenset(): -1}
        self._xors: dict[tuple[int, int], int] = {}

    def holds(self, relation: Relation) -> bool | None:
        self._introduce(relation.product, *(form for pair in relation.pairs for form in pair))
        products = (self._and(self._form(a), self._form(b)) for a, b in relation.pairs)
        difference = reduce(self._xor, products, self._form(relation.product))
        conflicts = self._solver.accum_stats()["conflicts"]
        differs = sat.solve(self._solver, _CONFLICTS, [difference])
        conflicts = self._solver.accum_stats()["conflicts"] - conflicts
        self.work += _WORK_PER_PROOF + _WORK_PER_CONFLICT * conflicts
        if differs is False:
            self._solver.add_clause([-difference])
        return None if differs is None else not differs

    def counterexample(self) -> dict[int, bool]:
        model = self._solver.get_model()
        free = ((a, v) for a, v in self._atoms.items() if a and a not in self._definitions)
        return {atom: model[variable - 1] > 0 for atom, variable in free if variable <= len(model)}

    def _introduce(self, *forms: Form) -> None:
        new: set[int] = set()
        waiting = [atom for form in forms for atom in form]
        while waiting:
            if (atom := waiting.pop()) not in self._atoms and atom not in new:
                new.add(atom)
                if (node := self._definitions.get(atom)) is not None:
                    waiting += (*node.product, *node.a, *node.b)
        for atom in sorted(new):
            if (node := self._definitions.get(atom)) is None:
                self._atoms[atom] = self._fresh()
            else:
                product = self._and(self._form(node.a), self._form(node.b))
                self._atoms[atom] = self._xor(self._form(node.product - {atom}), product)

    def _form(self, form: Form) -> int:
        if form not in self._forms:
            literal = reduce(self._xor, map(self._atoms.__getitem__, sorted(form - TRUE)), -1)
            self._forms[form] = -literal if 0 in form else literal
        return self._forms[form]

    def _fresh(self) -> int:
        self._variables += 1
        return self._variables

    def _and(self, x: int, y: int) -> int:
        z = self._fresh()
        self._clauses([-z, x], [-z, y], [z, -x, -y])
        return z

    def _xor(self, x: int, y: int) -> int:
        sign = 1 if (x > 0) == (y > 0) else -1
        x, y = sorted((abs(x), abs(y)))
        if x in (1, y):
            return sign * (-1 if x == y else -y)
        if (z := self._xors.get((x, y))) is None:
            z = self._xors[x, y] = self._fresh()
            self._clauses([-z, x, y], [-z, -x, -y], [z, -x, y], [z, x, -y])
        return sign * z

    def _clauses(self, *clauses: list[int]) -> None:
        for clause in clauses:
            self._solver.add_clause(clause)
        self.work += _WORK_PER_CLAUSE * len(clauses)
