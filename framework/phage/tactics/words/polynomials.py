"""The number that some signals spell, as a polynomial in earlier ones.

Gates are replaced by their own polynomials, from the outputs backwards. What an adder's sum adds
beyond the linear terms, its carry takes away, so the polynomial stays small if the gates come in a
good order. The next gate is always the one that adds the fewest terms.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from heapq import heappop, heappush

from phage.tactics.words.draft import BUSY, Draft
from phage.views.xag import XOR

Monomial = frozenset[int]
Polynomial = dict[Monomial, int]
"""The coefficient of each product of literals."""
UNIT: Monomial = frozenset()

_FEW_TERMS, _SOME_TERMS = 4, 16
"""A gate with no more terms in the leaves is written out at once. Logic optimisers regroup such
small products, and the terms that this leaves over cancel only in the leaves. The larger
bound is for busy gates, such as those that pick a Booth multiple."""
_WORK_PER_GATE = 150
_LAST = 1 << 30
"""An addend should be in one term alone when its turn comes, so until then it waits."""
_STALE = 4
"""A gate's growth is worked out again when one in so many of its terms has changed."""
_TERMS_PER_GATE, _SPARE_TERMS = 6, 2000
"""Booth multipliers, the worst of the adder trees, reach about 3 terms for each gate replaced."""


def total(*scaled: tuple[int, Polynomial]) -> Polynomial:
    found: Polynomial = defaultdict(int)
    for factor, polynomial in scaled:
        for monomial, coefficient in polynomial.items():
            found[monomial] += factor * coefficient
    return {monomial: coefficient for monomial, coefficient in found.items() if coefficient}


def product(left: Polynomial, right: Polynomial) -> Polynomial:
    found: Polynomial = defaultdict(int)
    for x, a in left.items():
        for y, b in right.items():
            found[x | y] += a * b
    return {monomial: coefficient for monomial, coefficient in found.items() if coefficient}


def number(bits: Iterable[int]) -> Polynomial:
    """The value of these literals, lowest first."""
    terms = [(1 << place, {frozenset({bit} - {1}): 1}) for place, bit in enumerate(bits) if bit]
    return total(*terms)


def positive(polynomial: Polynomial) -> Polynomial:
    """With 1 − x for each negated x."""
    parts = []
    for monomial, coefficient in polynomial.items():
        part = {frozenset(each for each in monomial if not each & 1): 1}
        for each in monomial:
            if each & 1:
                part = product(part, {UNIT: 1, frozenset({each ^ 1}): -1})
        parts.append((coefficient, part))
    return total(*parts)


def expanded(
    draft: Draft, word: Sequence[int], leaves: Collection[int]
) -> tuple[Polynomial, list[int]] | None:
    """The word modulo its range, in positive literals of the leaves, and the gates in their turns.

    None if the polynomial grows too large.
    """
    expansion = _Expansion(draft, draft.cone([bit >> 1 for bit in word], leaves), len(word))
    expansion.add(
        total(*[(1 << at, _of_literal(bit, expansion.written)) for at, bit in enumerate(word)])
    )
    return expansion.run()


def _of_literal(literal: int, known: dict[int, Polynomial]) -> Polynomial:
    plain = known.get(literal & -2)
    if plain is None:
        plain = {frozenset({literal & -2}): 1}
    if not literal & 1:
        return plain
    return {monomial: -each for monomial, each in plain.items()} | {UNIT: 1 - plain.get(UNIT, 0)}


def _of_gate(row: list[int], known: dict[int, Polynomial]) -> Polynomial:
    x, y = _of_literal(row[1], known), _of_literal(row[2], known)
    return total((1, x), (1, y), (-2, product(x, y))) if row[0] == XOR else product(x, y)


class _Expansion:
    def __init__(self, draft: Draft, gates: list[int], width: int) -> None:
        self.draft, self.mask = draft, (1 << width) - 1
        self.terms: Polynomial = {}
        self.holding: dict[int, set[Monomial]] = defaultdict(set)
        self.written: dict[int, Polynomial] = {0: {}}
        """The gates that are written out in the leaves wherever they are read."""
        self.tails: dict[int, Polynomial] = {}
        """What each other gate's literal is to be replaced by."""
        self.readers = Counter(each & -2 for gate in gates for each in draft.rows[gate][1:])
        self._sort(gates)
        self.limit = draft.work + _WORK_PER_GATE * len(gates)

    def _sort(self, gates: list[int]) -> None:
        small: dict[int, Polynomial] = {0: {}}
        large: set[int] = set()
        for gate in gates:
            _, a, b = row = self.draft.rows[gate]
            if (
                a & -2 in large
                or b & -2 in large
                or len(tail := _of_gate(row, small)) > _SOME_TERMS
            ):
                large.add(2 * gate)
            else:
                small[2 * gate] = tail
                if len(tail) <= _FEW_TERMS or self.readers[2 * gate] >= BUSY:
                    self.written[2 * gate] = tail
                    self.readers.subtract((a & -2, b & -2))
                    continue
            self.tails[2 * gate] = _of_gate(row, self.written)
        self.draft.work += 4 * len(gates)

    def add(self, change: Polynomial) -> None:
        terms, holding = self.terms, self.holding
        for monomial, coefficient in change.items():
            old = terms.pop(monomial, 0)
            if new := (old + coefficient) & self.mask:
                terms[monomial] = new
            if not old and new:
                for each in monomial:
                    holding[each].add(monomial)
            elif old and not new:
                for each in monomial:
                    holding[each].discard(monomial)

    def _change(self, gate: int) -> Polynomial:
        change: Polynomial = defaultdict(int)
        tail, itself = self.tails[gate].items(), {gate}
        for monomial in self.holding[gate]:
            factor, rest = self.terms[monomial], monomial - itself
            change[monomial] = -factor
            for other, coefficient in tail:
                change[rest | other] += factor * coefficient
        self.draft.work += len(change) + 2
        return change

    def _growth(self, gate: int) -> int:
        """A gate with one term can gain nothing by waiting, so it goes first."""
        if len(self.holding[gate]) <= 1:
            return -len(self.tails)
        growth, get, mask = _LAST * (gate >> 1 in self.draft.addends), self.terms.get, self.mask
        for monomial, coefficient in self._change(gate).items():
            old = get(monomial, 0)
            growth += bool((old + coefficient) & mask) - bool(old)
        return growth

    def run(self) -> tuple[Polynomial, list[int]] | None:
        order, widest = [], _SPARE_TERMS // 4 + len(self.tails) // 3
        ready = {gate: self._growth(gate) for gate in self.tails if not self.readers[gate]}
        queue, room = sorted((growth, -gate) for gate, growth in ready.items()), _SPARE_TERMS
        changed: dict[int, int] = defaultdict(int)
        while queue:
            growth, gate = heappop(queue)
            if ready.get(gate := -gate) != growth:
                continue
            del ready[gate]
            order.append(gate >> 1)
            self.add(change := self._change(gate))
            room += _TERMS_PER_GATE
            if len(self.terms) > room or len(change) > widest or self.draft.work > self.limit:
                return None
            touched = set()
            for monomial in change:
                for each in monomial:
                    if each in ready:
                        changed[each] += 1
                        if _STALE * changed[each] >= len(self.holding[each]):
                            touched.add(each)
            for each in self.draft.rows[gate >> 1][1:]:
                self.readers[each := each & -2] -= 1
                if not self.readers[each] and each in self.tails:
                    touched.add(each)
            for each in touched:
                ready[each], changed[each] = self._growth(each), 0
                heappush(queue, (ready[each], -each))
        return self.terms, order
