"""Atoms as Boolean functions: their values on sample inputs, and proofs of what those suggest."""

from __future__ import annotations

import random
from collections.abc import Iterable
from functools import reduce
from operator import xor

from phage_strategies.ands.network import TRUE, And, Form, Pair, Relation

_CONFLICTS = 20_000
"""The most that one proof may take."""
_WORK_PER_CONFLICT, _WORK_PER_PROOF, _WORK_PER_CLAUSE = 10_000, 200_000, 3_000
_NEIGHBOURS = 15
"""How many inputs near a counterexample are kept with it."""


class Functions:
    """An atom that was not defined here is a free variable.

    A signature is an integer with one bit for each sample. A third of the samples are uniform.
    The others lean towards 0 or 1, which long chains of ANDs need.
    """

    def __init__(self, samples: int, rng: random.Random) -> None:
        self.samples, self.work = samples, 0
        """`work` counts in units of about a nanosecond."""
        self.signatures: dict[int, int] = {0: (1 << samples) - 1}
        self._rng = rng
        self._definitions: dict[int, And] = {}
        self._prover: _Prover | None = None

    def signature(self, form: Form) -> int:
        known = self.signatures
        for atom in form:
            if atom not in known:
                known[atom] = self._draw()
        return reduce(xor, map(known.__getitem__, form), 0)

    def product(self, pairs: Iterable[Pair]) -> int:
        return reduce(xor, (self.signature(a) & self.signature(b) for a, b in pairs), 0)

    def define(self, node: And) -> None:
        self._definitions[node.atom] = node
        base = self.signature(node.product - {node.atom})
        self.signatures[node.atom] = base ^ self.product([(node.a, node.b)])

    def prove(self, relation: Relation) -> bool | None:
        """None if it is too hard. A counterexample joins the samples, so signatures change."""
        self._prover = prover = self._prover or _Prover(self._definitions)
        before = prover.work
        holds = prover.holds(relation)
        self.work += prover.work - before
        if holds is False:
            self._learn(prover.counterexample())
        return holds

    def _draw(self) -> int:
        third, bits = self.samples // 3, self._rng.getrandbits
        rare = [bits(third) & bits(third) & bits(third) for _ in range(2)]
        return (
            rare[0]
            | (rare[1] ^ (1 << third) - 1) << third
            | bits(self.samples - 2 * third) << 2 * third
        )

    def _learn(self, values: dict[int, bool]) -> None:
        count, known = _NEIGHBOURS + 1, self.signatures
        free = [atom for atom in known if atom and atom not in self._definitions]
        for atom in free:
            value = values.get(atom)
            new = self._rng.getrandbits(count) if value is None else value * ((1 << count) - 1)
            known[atom] |= new << self.samples
        for place in range(1, count):
            known[self._rng.choice(free)] ^= 1 << self.samples + place
        self.samples += count
        known[0] = (1 << self.samples) - 1
        for node in list(self._definitions.values()):
            self.define(node)
        self.work += 5_000 * len(known)


class _Prover:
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
        self._solver.conf_budget(_CONFLICTS)
        differs = self._solver.solve_limited(assumptions=[difference])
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


class Echelon:
    """A span of signatures. Each carries a tag, and a sum of them carries the sum of their tags."""

    def __init__(self) -> None:
        self._rows: dict[int, tuple[int, int]] = {}

    def __len__(self) -> int:
        return len(self._rows)

    def reduce(self, signature: int, tag: int = 0) -> tuple[int, int]:
        """What is left is 0 if the signature is in the span."""
        rows = self._rows
        while (row := rows.get(signature.bit_length())) is not None:
            signature ^= row[0]
            tag ^= row[1]
        return signature, tag

    def add(self, signature: int, tag: int = 0) -> bool:
        """Whether it was new."""
        signature, tag = self.reduce(signature, tag)
        if signature:
            self._rows[signature.bit_length()] = signature, tag
        return bool(signature)


def ones(mask: int) -> list[int]:
    """The places of a mask's ones."""
    return [place for place, digit in enumerate(reversed(f"{mask:b}")) if digit == "1"]
