"""Growing a span of known functions, one AND at a time, until it holds some goals.

A product that is itself a goal is always worth its AND. Where there is none, some other product
must come first, and a style says which.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from phage.plugin import gf2
from phage_strategies.ands.chains import chain
from phage_strategies.ands.factoring import Factoriser

_MOST_SUBGOALS = 192
"""Factors of the guide, which are sought where no goal is one AND away."""
_GOALS_CHAINED = 6
"""For how many of the open goals a chain is sought."""

Factors = tuple[int, int]
"""Two masks over the known functions."""


class Style(Enum):
    GUIDED = auto()
    """Aim at the factors of an existing network, and failing that take one of its products."""
    CHAINS = auto()
    """Write a goal as a chain. Where none is one, be guided."""
    MONOMIALS = auto()
    """Take all the products of a few inputs, one input after another. It suits tables."""
    RANDOM = auto()
    """Take any product. It suits dense functions of a few inputs, such as S-boxes."""


class Guide(NamedTuple):
    """Signatures from existing networks."""

    values: list[int]
    """What their wires and factors hold, in order. The first factor of a new AND is among these."""
    products: list[tuple[int, int]]
    """The factors of the best network's products."""
    reserve: list[tuple[int, int]]
    """Those of the others, for when none of the best can be taken."""
    variables: list[int]
    """The inputs on which the needed functions depend other than linearly."""


class Settings(NamedTuple):
    """Of one derivation."""

    style: Style
    pairs: int
    """How many sums of two values are tried for a factor, when single ones fail."""
    size: int
    """The most known functions."""
    work: float
    stopped: Callable[[], bool]


class Growth:
    def __init__(self, goals: int, guide: Guide, settings: Settings, rng: random.Random) -> None:
        self.products = Factoriser(settings.size, goals, _MOST_SUBGOALS)
        self._guide, self._settings, self._rng = guide, settings, rng
        self._pending = [(signature, 0) for signature in dict.fromkeys(guide.values)]
        """Values that are not known yet, reduced as far as they can be."""
        self._pool: dict[int, None] = {}
        self._last = 0
        self._goals: list[int] = []
        self._wanted = gf2.LinearMap()
        """The known functions and the goals."""
        self._has_subgoals = False
        self._unchained: set[int] = set()
        self._monomials = _monomials(rng.sample(guide.variables, len(guide.variables)))

    def know(self, signature: int) -> None:
        self.products.know(signature)
        self._wanted.add(signature)
        self._pool[1 << len(self.products.known) - 1] = None

    def reach(self, goals: Iterable[int]) -> list[Factors] | None:
        """The products that were added for the goals, or None if room or work ran out."""
        products, found = self.products, list[Factors]()
        self._goals = [goal for goal in goals if self._wanted.add(goal)]
        for goal in self._goals:
            products.want(goal, is_goal=True)
        while len(self._wanted) > len(products.span):
            before = len(found)
            if products.work >= self._settings.work or self._settings.stopped():
                return None
            for a, b in self._steps():
                if products.is_full:
                    return None
                found.append((a, b))
                self._pool.update(dict.fromkeys(mask & ~1 for mask in (a, b, a ^ b)))
                self.know(products.value(a) & products.value(b))
            if len(found) == before:
                return None
        return found

    def _steps(self) -> Iterable[Factors]:
        singles, style = self._singles(), self._settings.style
        step = self._search(singles) or self._search(self._sums(singles))
        if step is None and style is Style.CHAINS and (links := self._chain(singles)):
            return self._linked(links)
        if step is None and style is Style.MONOMIALS:
            step = self._first_new(self._monomials)
        if step is None and style is Style.RANDOM:
            step = self._first_new(self._random_products())
        step = step or self._guided(singles)
        return [step] if step else []

    def _singles(self) -> list[int]:
        """The known values, beginning where the last success was."""
        span, pending = self.products.span, []
        for signature, mask in self._pending:
            signature, mask = span.reduce(signature, mask)
            if signature:
                pending.append((signature, mask))
            else:
                self._pool[mask & ~1] = None
        self.products.work += 1000 * len(self._pending)
        self._pending, pool = pending, [mask for mask in self._pool if mask > 1]
        start = pool.index(self._last) if self._last in pool else 0
        return pool[start:] + pool[:start]

    def _sums(self, singles: list[int]) -> list[int]:
        count = self._settings.pairs
        self.products.work += 700 * min(count, len(singles) ** 2 // 2)
        if len(singles) ** 2 // 2 <= count:
            return [a ^ b for place, a in enumerate(singles) for b in singles[:place]]
        first, second = (self._rng.choices(singles, k=count) for _ in range(2))
        return [a ^ b for a, b in zip(first, second, strict=True)]

    def _search(self, candidates: list[int], subgoals: bool = False) -> Factors | None:
        if not candidates or (hit := self.products.find(candidates, subgoals)) is None:
            return None
        self._last, b = candidates[hit[0]], hit[1]
        return self._last, min(b, self._last ^ b, key=int.bit_count)

    def _guided(self, singles: list[int]) -> Factors | None:
        guide, rng = self._guide, self._rng
        if not self._has_subgoals:
            self._has_subgoals = True
            factors = [factor for pair in guide.products for factor in pair]
            for factor in rng.sample(factors, min(len(factors), _MOST_SUBGOALS)):
                self.products.want(factor, is_goal=False)
        return (
            self._search(rng.sample(singles, len(singles)), subgoals=True)
            or self._first_new(rng.sample(guide.products, len(guide.products)))
            or self._first_new(rng.sample(guide.reserve, len(guide.reserve)))
        )

    def _chain(self, singles: list[int]) -> list[tuple[int, int]] | None:
        """A goal that has failed once is not tried again."""
        mask = self.products.mask
        goals = [goal for goal in self._goals if goal not in self._unchained and not mask(goal)]
        for goal in goals[:_GOALS_CHAINED]:
            if links := chain(self.products, goal, singles):
                return links
            self._unchained.add(goal)
        return None

    def _linked(self, links: list[tuple[int, int]]) -> Iterator[Factors]:
        """From the inside out. The caller makes each product known before it asks for the next."""
        products, inner = self.products, links[-1][0]
        for s, a in reversed(links[:-1]):
            signature = products.value(a) & products.value(inner)
            if products.mask(signature) is None:
                yield a, inner
            inner = s ^ (products.mask(signature) or 0)

    def _random_products(self) -> Iterator[tuple[int, int]]:
        products = self.products
        allowed = sum(products.mask(variable) or 0 for variable in self._guide.variables)
        for _ in range(8):
            masks = (self._rng.getrandbits(len(products.known)) & allowed for _ in range(2))
            first, second = map(products.value, masks)
            yield first, second

    def _first_new(self, pairs: Iterable[tuple[int, int]]) -> Factors | None:
        """The first pair of signatures that are known, and whose product is not."""
        mask = self.products.mask
        for first, second in pairs:
            self.products.work += 8000
            a, b = mask(first), mask(second)
            if a is not None and b is not None and mask(first & second) is None:
                return a, b
        return None


def _monomials(variables: Sequence[int]) -> Iterator[tuple[int, int]]:
    made: list[int] = []
    for variable in variables:
        for monomial in list(made):
            yield variable, monomial
            made.append(variable & monomial)
        made.append(variable)
