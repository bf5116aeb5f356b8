"""Trees of adders, multipliers among them, summed anew from the polynomial that they compute."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

from phage.tactics.words.adders import carry_into, word_below
from phage.tactics.words.draft import Draft, Outside
from phage.tactics.words.families import Families, Member
from phage.tactics.words.heaps import modular
from phage.tactics.words.polynomials import Polynomial, expanded, number, positive, product, total
from phage.tactics.words.products import NARROWEST, Multiplier, Word, largest_product, without
from phage.tactics.words.proofs import are_equal
from phage.tactics.words.regions import Regions, narrowest

_FEWEST_BITS = 4
_FREED = 0.8
"""Of a tree's ANDs. If more are read from outside, a second tree would only stand beside them."""
_LOOSE = 0.1
"""A tree is as cheap as can be if all its ANDs but this share are carries of full adders."""
_WASTE_PER_NODE, _WASTE = 60, 600_000
"""The work that may go into trees that are left as they are."""

Way = Callable[[Multiplier], tuple[Word, str] | None]


def rewrite_sums(draft: Draft, families: Families) -> None:
    if not len(draft.cells.carries) or not families.full_adder:
        return
    regions, seen, links = Regions(draft), set[int](), dict[tuple[int, int], int]()
    for top in draft.attempts(regions.tops, _WASTE_PER_NODE, _WASTE):
        if top in seen:
            continue
        inner = regions.inside([top])
        if inner.ands - inner.carries < _LOOSE * inner.ands:
            seen |= inner.nodes
            continue
        word = word_below(draft, top, inner.nodes, links)
        seen.update(bit >> 1 for bit in word if draft.readers(bit >> 1))
        if len(word) >= _FEWEST_BITS:
            _Tree(draft, families, regions, word).rewrite(seen)


class _Tree:
    def __init__(self, draft: Draft, families: Families, regions: Regions, word: Word) -> None:
        self.draft, self.families, self.regions = draft, families, regions
        self.word = [bit if draft.readers(bit >> 1) else draft.copy(bit) for bit in word]
        self.roots = [bit >> 1 for bit in word if draft.readers(bit >> 1)]
        self.inside = regions.inside(bit >> 1 for bit in self.word)
        self.kept: set[int] = set()
        """Nodes inside that stay, for the columns above the word."""

    def rewrite(self, seen: set[int]) -> None:
        draft = self.draft
        if not (self._is_free() or self._frees_carry()):
            return
        leaves = narrowest(draft, draft.leaves(self.inside.nodes)) - {0}
        if draft.is_clear(self.roots, leaves) and (found := expanded(draft, self.word, leaves)):
            seen.update(freed := draft.freed(self.roots, leaves | self.kept))
            if self._sum_anew(*found, leaves, draft.ands(freed)):
                draft.commit(freed)

    def _is_free(self) -> bool:
        freed = self.draft.freed(self.roots, Outside(self.inside.nodes - self.kept))
        return self.draft.ands(freed) >= _FREED * self.inside.ands

    def _frees_carry(self) -> bool:
        """Higher columns may read the carry into the top bit. That is the bit plus its addends."""
        draft, top = self.draft, self.word[-1] & -2
        carry = carry_into(draft, top >> 1) if draft.readers(top >> 1) else None
        if not carry or carry.node in self.roots:
            return False
        self.roots.append(carry.node)
        self.kept, window = carry.others, sorted({carry.node, *carry.others})
        pairs = [(2 * carry.node, draft.xor(top, carry.rest))]
        if is_free := self._is_free() and are_equal(draft, pairs, window):
            draft.rewrite(self.families.adders[0].name, 0, pairs, window)
        return is_free

    def _sum_anew(
        self, polynomial: Polynomial, order: list[int], leaves: set[int], ands: int
    ) -> bool:
        draft, costs = self.draft, list[tuple[int, int, Way]]()
        for way in self._ways(polynomial):
            mark = draft.mark()
            if made := self._made(way):
                costs.append((made[2], len(costs), way))
            draft.undo(mark)
        if min(costs)[0] >= ands or not (made := self._made(min(costs)[2])):
            return False
        new, name, cost = made
        old = [draft.copy(0) for _ in new[len(self.word) :]] + self.word
        draft.rewrite_word(name, ands - cost, (old, new), leaves, order)
        return True

    def _made(self, way: Way) -> tuple[Word, str, int] | None:
        """The new word, the identity to credit, and the ANDs."""
        start, multiplier = len(self.draft.rows), Multiplier(self.draft, self.families)
        made = way(multiplier)
        cost = self.draft.ands(range(start, len(self.draft.rows))) - multiplier.scaffolding
        return made and (*made, cost)

    def _ways(self, polynomial: Polynomial) -> Iterator[Way]:
        """The earlier win a tie."""
        draft, families, width = self.draft, self.families, len(self.word)
        assert families.full_adder
        adder = families.full_adder[0]
        weights = Counter(each for monomial, each in polynomial.items() if len(monomial) == 1)
        for weight, count in weights.most_common(1):
            if count >= NARROWEST and 2 * count > len(polynomial):
                yield from (
                    partial(self._counted, polynomial, weight, m) for m in families.counters
                )
        yield lambda _: (modular(draft, families, polynomial, width), adder)
        if any(len(monomial) == 2 for monomial in polynomial):
            for member in families.half_adders[:1]:
                yield lambda multiplier: (multiplier.summed(polynomial, width), member.name)  # noqa: B023
            yield from (
                partial(self._multiplied, polynomial, m) for m in [None, *families.multipliers]
            )

    def _counted(
        self, polynomial: Polynomial, weight: int, member: Member, multiplier: Multiplier
    ) -> tuple[Word, str] | None:
        opposite = -weight % (1 << len(self.word))
        signs = {
            m: c != weight for m, c in polynomial.items() if len(m) == 1 and c in (weight, opposite)
        }
        bits = [min(monomial) ^ is_negated for monomial, is_negated in signs.items()]
        ones = total(*[(1, number([bit])) for bit in bits])
        if (count := self._followed(member, ones, bits)) is None:
            return None
        rest = total((1, polynomial), (-weight, ones), (weight, count))
        return multiplier.summed(rest, len(self.word)), member.name

    def _multiplied(
        self, polynomial: Polynomial, member: Member | None, multiplier: Multiplier
    ) -> tuple[Word, str] | None:
        found = largest_product(polynomial, len(self.word))
        if not found or not found.shift > -NARROWEST:
            return None
        lacking = max(0, -found.shift)  # low bits that the word has dropped are 0
        width, found = len(self.word) + lacking, found._replace(shift=found.shift + lacking)
        rest = without(total((1 << lacking, polynomial)), found, width)
        if len(rest) > len(polynomial) // 2:
            return None
        value: Polynomial | None
        if member is None:
            value, name = multiplier.times(found.left, found.right)
        else:
            terms = product(number(found.left), number(found.right))
            value, name = self._followed(member, terms, found.left, found.right), member.name
        if value is None or name is None:
            return None
        return multiplier.summed(total((1, rest), (found.sign << found.shift, value)), width), name

    def _followed(self, member: Member, value: Polynomial, *words: Word) -> Polynomial | None:
        """An identity's outputs as a number, if rewriting backwards shows it to be this value."""
        if (word := member.outputs(self.draft, *words)) is None:
            return None
        leaves = {bit >> 1 for each in words for bit in each}
        spare = [0] * len(self.word)  # so that a dropped carry shows
        terms = expanded(self.draft, word + spare, leaves)
        difference = total((1, terms[0] if terms else {}), (-1, positive(value)))
        return (
            None if any(c % (1 << len(word + spare)) for c in difference.values()) else number(word)
        )
