"""Products of two words in a polynomial, and the identities between numbers that rewrite them.

An identity applies if its left side is (a0 + h·a1 + …)·(b0 + h·b1 + …). The words are cut into
limbs, and h is a power of two. A factor of the right side, or a line that is read twice, is summed
into a word of its own. Everything else stays in the polynomial, to be summed with the rest.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from phage.tactics.words.draft import Draft
from phage.tactics.words.families import Families
from phage.tactics.words.heaps import exact, linearised, modular
from phage.tactics.words.polynomials import UNIT, Polynomial, number, positive, product, total
from phage.views.xag import Xag

Tree = Any
Word = list[int]
NARROWEST = 8
"""Below so many bits, the sums that an identity adds cost more than all the products."""


class Product(NamedTuple):
    """sign·2^shift times two words."""

    left: Word
    right: Word
    shift: int
    sign: int


def largest_product(polynomial: Polynomial, width: int) -> Product | None:
    """The product or square that the most shared factor seems to be in. It may lack terms."""
    rows: dict[int, dict[int, int]] = {}
    for monomial, coefficient in polynomial.items():
        if len(monomial) == 2:
            value = coefficient - (coefficient >> width - 1 << width)
            for a, b in sorted(monomial), sorted(monomial, reverse=True):
                rows.setdefault(a, {})[b] = value
    if not rows:
        return None
    a = max(rows, key=lambda each: len(rows[each]))
    b = max(rows[a], key=lambda each: len(rows[each]))
    (left, low), (right, other) = _word(rows[b]), _word(rows[a])
    corner = rows[a][b]
    shift, sign = low + other - _column(corner), 1 if corner > 0 else -1
    if len(rows[a].keys() & rows[b].keys()) > len(rows[a]) // 2:  # a square lacks its diagonal
        third = next(each for each in rows[a] if each in rows[b])
        own = corner * rows[a][third] // rows[b][third]
        left, low = _word(rows[a] | {a: own})
        return Product(left, left, 2 * low - _column(own) - 1, 1 if own > 0 else -1)
    return Product(left, right, shift, sign)


def _column(coefficient: int) -> int:
    return (coefficient & -coefficient).bit_length() - 1


def _word(row: dict[int, int]) -> tuple[Word, int]:
    """The factors by column, negated where they are taken away, and the lowest column."""
    bits = {_column(value): bit ^ (value < 0) for bit, value in row.items() if value}
    low = min(bits, default=0)
    return [bits.get(column, 0) for column in range(low, max(bits, default=0) + 1)], low


class Scheme(NamedTuple):
    identity: Any
    base: str
    limbs: tuple[list[str], list[str]]


def schemes(families: Families) -> Iterator[Scheme]:
    for identity in families.numeric:
        if len(identity.left) == 1 and (tree := identity.left[0][1]) and tree[0] == "*":
            for base in identity.numbers:
                left, right = (_limbs(factor, base) for factor in tree[1:])
                is_apart = left == right or {*left}.isdisjoint(right)
                if left and right and is_apart and {base, *left, *right} == {*identity.numbers}:
                    yield Scheme(identity, base, (left, right))


def _limbs(tree: Tree, base: str) -> list[str]:
    """The names x0, x1, … if the tree is x0 + base·x1 + …."""
    terms = sorted(((m, c) for m, c in _terms(tree).items() if c), key=lambda term: len(term[0]))
    names = [next((name for name in monomial if name != base), "") for monomial, _ in terms]
    wanted = [(tuple(sorted([name] + [base] * power)), 1) for power, name in enumerate(names)]
    return names if terms == wanted and len(set(names)) == len(names) > 1 else []


def _terms(tree: Tree) -> Counter[tuple[str, ...]]:
    if not isinstance(tree, tuple):
        return Counter({(tree,): 1} if isinstance(tree, str) else {(): tree})
    left, right, found = _terms(tree[1]), _terms(tree[2]), Counter[tuple[str, ...]]()
    if tree[0] != "*":
        (left.update if tree[0] == "+" else left.subtract)(right)
        return left
    for x, a in left.items():
        for y, b in right.items():
            found[tuple(sorted(x + y))] += a * b
    return found


def _reads(tree: Tree) -> list[str]:
    return (
        [tree] * isinstance(tree, str)
        if not isinstance(tree, tuple)
        else _reads(tree[1]) + _reads(tree[2])
    )


class Multiplier:
    """Makes the words that a scheme needs. The verifier can follow a sum only if it drops no carry,
    so a shared line is first summed plainly, and a rewrite of the next stage makes it cheap."""

    def __init__(self, draft: Draft, families: Families, stage: int = 1) -> None:
        self.draft, self.families, self.stage = draft, families, stage
        self.scaffolding = 0
        """The ANDs made that a later stage frees."""
        self._words: dict[frozenset[Any], tuple[Word, int]] = {}

    def times(self, left: Word, right: Word) -> tuple[Polynomial, str | None]:
        """By the cheapest scheme, whose name comes too, or else term by term."""
        scheme = self._plan(len(left), len(right), left == right)
        return self._by(scheme, left, right), scheme and scheme.identity.name

    def _plan(self, left: int, right: int, is_square: bool) -> Scheme | None:
        shape, plans = (left, right, is_square), self.families.plans
        if shape not in plans:
            plans[shape] = None
            offers = [s for s in schemes(self.families) if is_square or s.limbs[0] != s.limbs[1]]
            if offers and min(left, right) >= 2 * NARROWEST:
                plans[shape] = min([None, *offers], key=lambda each: self._cost(each, *shape))
        return plans[shape]  # type: ignore[no-any-return]

    def _cost(self, scheme: Scheme | None, left: int, right: int, is_square: bool) -> int:
        trial = Multiplier(Draft(Xag.of(left + right, [], [])), self.families)
        bits = [2 * node for node in range(1, 1 + left + right)]
        trial.summed(
            trial._by(scheme, bits[:left], bits[0 if is_square else left :][:right]), left + right
        )
        return trial.draft.ands(range(len(trial.draft.rows))) - trial.scaffolding

    def summed(self, polynomial: Polynomial, width: int) -> Word:
        linear = linearised(self.draft, self.families, polynomial)
        return modular(self.draft, self.families, linear, width)

    def _by(self, scheme: Scheme | None, *words: Word) -> Polynomial:
        if scheme is None:
            return product(*map(number, words))
        pairs = [*zip(words, scheme.limbs, strict=True)]
        size = max(-(-len(word) // len(limbs)) for word, limbs in pairs)
        known = {scheme.base: {UNIT: 1 << size}}
        for word, limbs in pairs:
            known |= {name: number(word[at * size :][:size]) for at, name in enumerate(limbs)}
        reads = Counter(name for _, tree in scheme.identity.right for name in _reads(tree))
        for name, tree in scheme.identity.right:
            is_shared = reads[name] > 1
            known[name] = (
                self._shared(scheme, tree, known) if is_shared else self._value(tree, known)
            )
        return known[scheme.identity.outputs[0]]

    def _value(
        self, tree: Tree, known: dict[str, Polynomial], is_plain: bool = False
    ) -> Polynomial:
        if not isinstance(tree, tuple):
            return known[tree] if isinstance(tree, str) else {UNIT: tree}
        a, b = (self._value(part, known, is_plain) for part in tree[1:])
        if tree[0] != "*":
            return total((1, a), (1 if tree[0] == "+" else -1, b))
        if not any(a) or not any(b):
            return product(a, b)
        (left, x), (right, y) = self._word(a), self._word(b)
        main = self._by(None, left, right) if is_plain else self.times(left, right)[0]
        return total((1, main), (y, number(left)), (x, number(right)), (x * y, {UNIT: 1}))

    def _word(self, polynomial: Polynomial) -> tuple[Word, int]:
        if (key := frozenset(polynomial.items())) not in self._words:
            self._words[key] = exact(self.draft, self.families, polynomial)
        return self._words[key]

    def _shared(self, scheme: Scheme, tree: Tree, known: dict[str, Polynomial]) -> Polynomial:
        draft, plain = self.draft, self._value(tree, known, True)
        if all(len(monomial) < 2 for monomial in plain):
            word, offset = self._word(plain)
            return total((1, number(word)), (offset, {UNIT: 1}))
        start = len(draft.rows)
        word, offset = exact(draft, self.families, plain)
        word = [draft.copy(bit) for bit in word]
        self.scaffolding += draft.ands(range(start, len(draft.rows)))
        inner = Multiplier(draft, self.families, self.stage + 1)
        inner._words = dict(self._words)
        cheap = total((1, inner._value(tree, known)), (-offset, {UNIT: 1}))
        words = word, inner.summed(cheap, len(word))
        self.scaffolding += inner.scaffolding
        leaves = {bit >> 1 for monomial in plain for bit in monomial}
        order = draft.cone([bit >> 1 for bit in word], leaves)[::-1]
        draft.rewrite_word(scheme.identity.name, 0, words, leaves, order, self.stage)
        return total((1, number(word)), (offset, {UNIT: 1}))


def without(polynomial: Polynomial, found: Product, width: int) -> Polynomial:
    """What is left, modulo 2^width. The shift is not negative."""
    terms = positive(product(number(found.left), number(found.right)))
    rest = total((1, polynomial), (-found.sign << found.shift, terms))
    return {monomial: each for monomial, each in rest.items() if each % (1 << width)}
