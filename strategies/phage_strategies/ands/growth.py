"""Growing a span of known functions, one AND at a time, until it holds some goals.

A product that is itself a goal is always worth its AND. Where there is none, the factors of an
existing network are aimed at, and failing that one of its products is taken.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from phage_strategies.ands.functions import Echelon
from phage_strategies.ands.products import Products

_MOST_STONES = 192


class Guide(NamedTuple):
    """Signatures from existing networks."""

    values: list[int]
    """What their wires and factors hold, in order. The first factor of a new AND is among these."""
    products: list[tuple[int, int]]
    """The factors of the best network's products."""
    reserve: list[tuple[int, int]]
    """Those of the others, for when none of the best can be taken."""


class Found(NamedTuple):
    """The product of two masks over the known functions."""

    a: int
    b: int
    is_goal: bool


class Growth:
    def __init__(
        self, size: int, goals: int, guide: Guide, pairs: int, rng: random.Random, work: float
    ) -> None:
        """`pairs` is how many sums of two values are tried for a factor, when single ones fail."""
        self.products = Products(size, goals, _MOST_STONES)
        self._guide, self._pairs, self._rng, self._work = guide, pairs, rng, work
        self._pending = [(signature, 0) for signature in dict.fromkeys(guide.values)]
        """Values that are not known yet, reduced as far as they can be."""
        self._pool: dict[int, None] = {}
        self._last = 0
        self._goals = Echelon()
        """The known functions and the goals."""
        self._has_stones = False

    def know(self, signature: int) -> None:
        self.products.know(signature)
        self._goals.add(signature)
        self._pool[1 << len(self.products.known) - 1] = None

    def reach(self, goals: Iterable[int]) -> list[Found] | None:
        """The products that were added for the goals, or None if room or work ran out."""
        products, found = self.products, []
        for goal in goals:
            if self._goals.add(goal):
                products.want(goal, is_goal=True)
        while len(self._goals) > len(products.span):
            if products.is_full or products.work > self._work or (step := self._step()) is None:
                return None
            signature = products.value(step[0]) & products.value(step[1])
            found.append(Found(*step, not self._goals.reduce(signature)[0]))
            self.know(signature)
        return found

    def _step(self) -> tuple[int, int] | None:
        singles = self._singles()
        if (step := self._search(singles, stones=False)) is not None:
            return step
        if (step := self._search(self._sums(singles), stones=False)) is not None:
            return step
        if not self._has_stones:
            self._has_stones = True
            factors = [factor for pair in self._guide.products for factor in pair]
            for factor in self._rng.sample(factors, min(len(factors), _MOST_STONES)):
                self.products.want(factor, is_goal=False)
        self._rng.shuffle(singles)
        step = self._search(singles, stones=True)
        return step or self._old(self._guide.products) or self._old(self._guide.reserve)

    def _singles(self) -> list[int]:
        """The known values, beginning where the last success was."""
        span, pending = self.products.span, []
        for signature, mask in self._pending:
            signature, mask = span.reduce(signature, mask)
            if signature:
                pending.append((signature, mask))
            elif mask > 1:
                self._pool[mask & ~1] = None
        self.products.work += 1000 * len(self._pending)
        self._pending, pool = pending, [mask for mask in self._pool if mask > 1]
        start = pool.index(self._last) if self._last in self._pool else 0
        return pool[start:] + pool[:start]

    def _sums(self, singles: list[int]) -> list[int]:
        self.products.work += 700 * min(self._pairs, len(singles) ** 2 // 2)
        if len(singles) ** 2 // 2 <= self._pairs:
            return [a ^ b for place, a in enumerate(singles) for b in singles[:place]]
        choose = self._rng.choices
        pairs = zip(choose(singles, k=self._pairs), choose(singles, k=self._pairs), strict=True)
        return [a ^ b for a, b in pairs]

    def _search(self, candidates: list[int], stones: bool) -> tuple[int, int] | None:
        if not candidates or (hit := self.products.find(candidates, stones)) is None:
            return None
        a, b = candidates[hit[0]], hit[1]
        self._last = a
        self._pool.update(dict.fromkeys((a, b & ~1, (a ^ b) & ~1)))
        return a, min(b, a ^ b, key=int.bit_count)

    def _old(self, products: Sequence[tuple[int, int]]) -> tuple[int, int] | None:
        mask = self.products.mask
        for first, second in self._rng.sample(products, len(products)):
            self.products.work += 5000
            a, b = mask(first), mask(second)
            if a is not None and b is not None and mask(first & second) is None:
                return a, b
        return None
