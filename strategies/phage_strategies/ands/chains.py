"""Writing a function as a chain s₀ + a₀(s₁ + a₁(s₂ + …)), with one AND for each link.

Where a₀ is 0 the function must be a sum of known ones, and what is left matters only where a₀ is 1.
So the chain is found from the outside in, on ever fewer samples. This turns a tree of carries into
a ripple, whose middle values no existing network holds.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from phage.plugin import bits, gf2
from phage_strategies.ands.factoring import Factoriser

_MARGIN = 24
"""How many more samples than known functions a step needs, so that no fit is by chance."""


def chain(products: Factoriser, goal: int, factors: Sequence[int]) -> list[tuple[int, int]] | None:
    """The masks (s, a) of each link, from the outside in. The last has no factor: its a is 0."""
    known, care = products.known, products.known[0]
    links: list[tuple[int, int]] = []
    while care.bit_count() >= len(known) + _MARGIN:
        if (last := _fit(products, known, goal, care)) is not None:
            return [*links, (last, 0)]
        if (link := _link(products, goal, care, factors)) is None:
            return None
        links.append(link)
        goal ^= products.value(link[0])
        care &= products.value(link[1])
    return None


def _link(
    products: Factoriser, goal: int, care: int, factors: Sequence[int]
) -> tuple[int, int] | None:
    """A factor that is 0 on a fair share of the samples. It is tried on a few of them first."""
    known = products.known
    *few, few_goal = _thinned([*known, goal], care, 3 * (len(known) + _MARGIN))
    products.work += 15_000 * len(known)
    for factor in factors:
        where = products.value(factor, few)
        if not 0.3 < where.bit_count() / few[0].bit_count() < 0.7:
            continue
        for a, zeros in ((factor, few[0] ^ where), (factor ^ 1, where)):
            if _fit(products, few, few_goal, zeros) is None:
                continue
            if (s := _fit(products, known, goal, care & ~products.value(a))) is not None:
                return s, a
    return None


def _fit(products: Factoriser, known: Sequence[int], goal: int, where: int) -> int | None:
    """A sum of the known functions that equals the goal on some samples."""
    span = gf2.LinearMap.coordinates(signature & where for signature in known)
    products.work += len(known) ** 2 * (40 + where.bit_length() // 100)
    rest, mask = span.reduce(goal & where)
    return None if rest else mask


def _thinned(signatures: Sequence[int], care: int, count: int) -> list[int]:
    """The signatures on at most so many of the samples in `care`, spread evenly."""
    samples = signatures[0].bit_length()
    table = bits.from_ints((care, *signatures), samples)
    places = np.flatnonzero(bits.unpack(table[0], samples))
    return bits.to_ints(bits.pack(bits.bits_at(table[1:], places[:: max(1, len(places) // count)])))
