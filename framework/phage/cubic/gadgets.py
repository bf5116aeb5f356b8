"""From CCZs to few T gadgets.

A set of parities of even size whose signature holds only CCZs keeps that signature when one parity
is added to all its members. A CCZ is such a set: the eight parities in the span of its factors.
Shifted so that each starts where the last one ends, k CCZs take at most 6k + 1 T gadgets, and
4k + 3 if they have a factor in common (Campbell and Howard, arXiv:1606.01904).
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from phage.polynomial import CubicForm, PhasePolynomial, bits
from phage.polynomial.polynomial import ccz_spans


def to_gadgets(form: CubicForm, blocks: Iterable[Sequence[int]] = ()) -> PhasePolynomial:
    """The form, times blocks of T gadgets whose signatures hold only CCZs, in few T gadgets.

    The gadgets of a block, and of CCZs with a common factor, stay next to each other.
    """
    links = [[0] * (len(block) % 2) + list(block) for block in blocks if block]
    rest = bits.to_ints(form.rest)
    fused = PhasePolynomial.of(form.wires, _chain(form.expanded().masks(), links))
    chained = PhasePolynomial.of(form.wires, _chain(rest, [*_flats(form), *links]))
    return min(chained, fused, key=len)


def _chain(start: list[int], links: list[list[int]]) -> list[int]:
    masks = list(start)
    for link in links:
        shift = link[0] ^ (masks[-1] if masks else 0)
        masks.extend(shift ^ parity for parity in link)
    return masks


def _flats(form: CubicForm) -> Iterator[list[int]]:
    """Each CCZ's span, with the first two and the last two apart by the factor that it shares."""
    flat = bits.to_ints(ccz_spans(form.cczs))
    spans = [flat[at : at + 7] for at in range(0, len(flat), 7)]
    for members, shared in sorted(_groups([span if all(span) else [] for span in spans])):
        c = shared if len(members) > 1 else spans[members[0]][0]
        for member in members:
            b = next(parity for parity in spans[member] if parity != c)
            a = next(parity for parity in spans[member] if parity not in (b, c, b ^ c))
            yield [0, c, a ^ c, a, a ^ b, a ^ b ^ c, b ^ c, b]


def _groups(spans: list[list[int]]) -> Iterator[tuple[list[int], int]]:
    """Cover the CCZs greedily by parities that many of them hold."""
    holders = defaultdict(list)
    for index, span in enumerate(spans):
        for parity in span:
            holders[parity].append(index)
    queue = [(-len(members), parity.bit_count(), parity) for parity, members in holders.items()]
    heapq.heapify(queue)
    covered: set[int] = set()
    while queue:
        size, weight, parity = heapq.heappop(queue)
        members = [index for index in holders[parity] if index not in covered]
        if len(members) == -size:
            covered.update(members)
            yield members, parity
        elif members:
            heapq.heappush(queue, (-len(members), weight, parity))
