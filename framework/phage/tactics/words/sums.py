"""Trees of adders, multipliers among them, summed anew from the polynomial that they compute."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

from phage.tactics.words.adders import carry_into, word_below
from phage.tactics.words.draft import Draft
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
_WASTE_PER_NODE, _WASTE = 60, 200_000
"""The work that may go into trees that are left as they are."""

Way = Callable[[Multiplier], tuple[Word, str] | None]


def rewrite_sums(draft: Draft, families: Families) -> None:
    if not len(draft.cells.carries) or not families.full_adder:
        return
    regions, carries = Regions(draft), set(draft.cells.carries[:, 0].tolist())
    seen, limit = set[int](), draft.work + _WASTE + _WASTE_PER_NODE * draft.network.nodes
    for top in regions.tops:
        if draft.work > limit:
            break
        if top in seen or top in draft.gone:
            continue
        mark, before = draft.mark(), draft.work
        word = word_below(draft, top, regions.inside([top]))
        seen.update(bit >> 1 for bit in word if bit >> 1 < draft.network.nodes)
        draft.tries += 1
        if len(word) >= _FEWEST_BITS and _Tree(draft, families, word).rewrite(
            regions, carries, seen
        ):
            limit += draft.work - before
        else:
            draft.undo(mark)


class _Tree:
    def __init__(self, draft: Draft, families: Families, word: Word) -> None:
        self.draft, self.families, self.word = draft, families, word

    def rewrite(self, regions: Regions, carries: set[int], seen: set[int]) -> bool:
        draft, nodes = self.draft, [bit >> 1 for bit in self.word]
        inside = regions.inside(nodes)
        roots = [node for node in nodes if node < draft.network.nodes]
        leaves = draft.leaves(inside)
        carry, kept = None, set[int]()
        if not self._is_free(draft.freed(roots, leaves), inside):
            if not (carry := carry_into(draft, nodes[-1])) or carry.node in roots:
                return False
            roots, kept = [*roots, carry.node], carry.others
            if not self._is_free(draft.freed(roots, leaves | kept), inside):
                return False
            pair = 2 * carry.node, draft.xor(2 * nodes[-1], carry.rest)
            if not are_equal(draft, [pair], window := {carry.node, *kept}):
                return False
            draft.rewrite(self.families.full_adder[0], 0, [pair], sorted(window))
        leaves = narrowest(draft, leaves) - {0}
        freed = draft.freed(roots, leaves | kept)
        seen.update(freed)
        ands = draft.ands(freed)
        if ands - len(carries.intersection(freed)) < _LOOSE * ands or not draft.is_clear(
            roots, leaves
        ):
            return False
        found = expanded(draft, self.word, leaves)
        if found is None or not self._sum_anew(*found, leaves, ands):
            return False
        draft.commit(freed)
        return True

    def _is_free(self, freed: list[int], inside: set[int]) -> bool:
        own = [node for node in inside if node < self.draft.network.nodes]
        return self.draft.ands(freed) >= _FREED * self.draft.ands(own)

    def _sum_anew(
        self, polynomial: Polynomial, order: list[int], leaves: set[int], ands: int
    ) -> bool:
        draft, costs = self.draft, []
        for way in self._ways(polynomial):
            mark = draft.mark()
            if made := self._made(way):
                costs.append((made[2], len(costs), way))
            draft.undo(mark)
        if min(costs)[0] >= ands or not (made := self._made(min(costs)[2])):
            return False
        new, name, cost = made
        old = [0] * (len(new) - len(self.word)) + self.word
        old = [bit if draft.readers(bit >> 1) > 0 and bit else draft.copy(bit) for bit in old]
        order = [bit >> 1 for bit in old if not draft.readers(bit >> 1)] + order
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
