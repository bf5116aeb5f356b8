"""Proving two words equal as integers, by rewriting their difference backwards to the leaves.

A function of bits has one polynomial without powers, so the bits agree if nothing is left modulo
2^width (Kaufmann, Biere and Kauers, FMCAD 2019). The order of the gates decides only the effort.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from phage.circuit.rewrites import XOR
from phage.verification.deadline import Deadline
from phage.verification.rewrites.cones import Cone

Terms = dict[frozenset[int], int]
"""Products of nodes, with their coefficients."""

_STEPS_PER_GATE, _STEPS = 500, 1_000_000
"""Booth multipliers, the hardest of those that are meant, take about 30 for each gate."""
_LONGEST = 256
"""The terms of a gate that is written out in the leaves."""


def prove(cone: Cone, order: Sequence[int], deadline: Deadline) -> bool:
    """Gates are replaced in this order, and any others at once. False is no refutation."""
    width, steps = len(cone.equalities), _STEPS + _STEPS_PER_GATE * len(cone.gates)
    rewriting = _Rewriting(cone, order, 1 << width)
    try:
        for place, (old, new) in enumerate(cone.equalities.tolist()):
            rewriting.add([(frozenset(), 1 << place)], rewriting.literal(old))
            rewriting.add([(frozenset(), -1 << place)], rewriting.literal(new))
        for turn, gate in enumerate(order):
            deadline.check()
            terms = rewriting.waiting.pop(turn, {}).items()
            factor = rewriting.gate(gate, rewriting.literal) if terms else {}
            if (steps := steps - len(terms) * len(factor)) < 0:
                return False
            rewriting.add([(term - {turn}, each) for term, each in terms], factor)
    except (OverflowError, RecursionError):
        return False
    return not any(rewriting.waiting.values())


class _Rewriting:
    """A variable is named by its gate's turn. The leaves' come after all of those."""

    def __init__(self, cone: Cone, order: Sequence[int], modulus: int) -> None:
        self.waiting: dict[int, Terms] = defaultdict(dict)
        """The terms by their first variable."""
        self._rows, self._modulus = [[]] * (1 + cone.leaves) + cone.gates.tolist(), modulus
        self._turns = {gate: turn for turn, gate in enumerate(order)}
        self._in_leaves: dict[int, Terms] = {0: {}}
        for leaf in range(1, 1 + cone.leaves):
            self._in_leaves[leaf] = {frozenset([len(order) + leaf]): 1}

    def add(self, terms: Iterable[tuple[frozenset[int], int]], factor: Terms) -> None:
        for term, coefficient in terms:
            for other, times in factor.items():
                union = term | other
                bucket = self.waiting[min(union) if union else -1]
                if value := (bucket.pop(union, 0) + coefficient * times) % self._modulus:
                    bucket[union] = value

    def literal(self, literal: int) -> Terms:
        if (turn := self._turns.get(literal >> 1)) is None:
            return self._written_out(literal)
        return _negated({frozenset([turn]): 1}, literal & 1)

    def _written_out(self, literal: int) -> Terms:
        if (node := literal >> 1) not in self._in_leaves:
            self._in_leaves[node] = self.gate(node, self._written_out)
        if len(self._in_leaves[node]) > _LONGEST:
            raise OverflowError
        return _negated(self._in_leaves[node], literal & 1)

    def gate(self, node: int, operand: Callable[[int], Terms]) -> Terms:
        kind, a, b = self._rows[node]
        left, right = operand(a), operand(b)
        found: Terms = defaultdict(int)
        for term, coefficient in [*left.items(), *right.items()] if kind == XOR else ():
            found[term] += coefficient
        for term, coefficient in left.items():
            for other, times in right.items():
                found[term | other] += coefficient * times * (-2 if kind == XOR else 1)
        return {term: coefficient for term, coefficient in found.items() if coefficient}


def _negated(terms: Terms, is_negated: int) -> Terms:
    if not is_negated:
        return terms
    one = frozenset[int]()
    return {term: -each for term, each in terms.items()} | {one: 1 - terms.get(one, 0)}
