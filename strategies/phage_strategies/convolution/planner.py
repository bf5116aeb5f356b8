"""The cheapest way to assemble a product from the schemes.

Each way is a `Recipe`. The costs are known before anything is built, so only the winner is.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple, TypeVar

import numpy as np

from . import rings
from .knapsack import cheapest_cover
from .product import Product
from .residues import Place, binary_place, over_subfield, residues, tower_place
from .rings import degree
from .schemes import Output, Scheme

_LARGEST_SUBFIELD = 8
_HIGHEST_MULTIPLICITY = 6
_SPARE_DEGREES = 3
"""Places this much larger than the smallest that would suffice are still considered."""
_JITTER = 0.15
"""By what share a varied plan may overrate a scheme."""

Item = TypeVar("Item")


class Recipe(NamedTuple):
    cost: float
    build: Callable[[Product, Output], None]


class Residue(NamedTuple):
    """A place of some degree, taken to some multiplicity, and the recipe for its ring."""

    size: int
    multiplicity: int
    recipe: Recipe


class Planner:
    """Minimises T gadgets or CCZs. With a generator, it varies all choices that cost little."""

    def __init__(
        self,
        schemes: Sequence[Scheme],
        objective: str,
        karatsuba: bool = False,
        rng: np.random.Generator | None = None,
    ) -> None:
        self._counts_t = objective == "t"
        self._karatsuba = karatsuba
        self._rng = rng
        self._schemes = [
            (scheme, self._jittered(scheme.t_cost() if self._counts_t else len(scheme.cczs)))
            for scheme in schemes
            if self._counts_t or not scheme.gadgets
        ]
        self._nesting = [s for s in schemes if s.nests and (s.terms == (2, 2) or not karatsuba)]
        self._plain = cache(self._plan_plain)
        self._local = cache(self._plan_local)

    def rebuild(self, product: Product, output: Output) -> None:
        n, m = len(product.a), len(product.b)
        ways = [(self._plain(n, m), product)]
        for oriented in () if self._karatsuba else (product, product.reversed()):
            if degree(modulus := oriented.recurrence()) > 0:
                ways.append((self._modular(modulus), oriented))
        recipe, oriented = min(ways, key=lambda way: way[0].cost)
        recipe.build(oriented, output)

    def _plan_plain(self, n: int, m: int) -> Recipe:
        """For factors of n and m terms, and no modulus."""
        if n < m:
            cost, build = self._plain(m, n)
            return Recipe(cost, lambda product, output: build(product.swapped(), output))
        cost, build = _cheapest(self._plain_ways(n, m))
        return Recipe(cost, lambda product, output: build(product.resized(n, m), output))

    def _plain_ways(self, n: int, m: int) -> Iterator[Recipe]:
        schoolbook = self._jittered(m * (4 * n + 2) if self._counts_t else m * n)
        yield Recipe(schoolbook, lambda product, output: output.cczs.extend(product.cczs()))
        if m < 2:
            return
        if n > m:
            yield self._sliced(n, m, (n + 1) // 2)
            yield self._sliced(n, m, n - n % m if n % m else n // m // 2 * m)
        yield from (self._nested(scheme, n, m) for scheme in self._nesting)
        if not self._karatsuba:
            yield from self._plain_schemes(n, m)
            yield from self._remaindered(n, m, 1)

    def _plain_schemes(self, n: int, m: int) -> Iterator[Recipe]:
        for scheme, cost in self._schemes:
            if not scheme.modulus and max(scheme.terms) >= n and min(scheme.terms) >= m:
                yield Recipe(cost, partial(_apply_longer_first, scheme))

    def _sliced(self, n: int, m: int, cut: int) -> Recipe:
        """Cut the longer factor in two."""
        low, high = self._plain(cut, m), self._plain(n - cut, m)

        def build(product: Product, output: Output) -> None:
            low.build(product, output)
            high.build(Product(product.a[cut:], product.b, product.outs[cut:]), output)

        return Recipe(low.cost + high.cost, build)

    def _nested(self, scheme: Scheme, n: int, m: int) -> Recipe:
        """Use a scheme on polynomials whose terms are polynomials."""
        size = max(-(-n // scheme.terms[0]), -(-m // scheme.terms[1]))
        probe = Product([1 << i for i in range(n)], [1 << j for j in range(m)], [])
        sizes = [(_length(p.a), _length(p.b)) for p in scheme.nested(probe, size)]
        parts = [self._plain(a, b) for a, b in sizes]

        def build(product: Product, output: Output) -> None:
            _build_all(parts, scheme.nested(product, size), output)
            output.note(scheme, n * m - sum(a * b for a, b in sizes))

        return Recipe(sum(part.cost for part in parts), build)

    def _modular(self, modulus: int) -> Recipe:
        """Split a ring into its primary parts."""
        factors = rings.primary_factors(modulus)
        parts = [self._local(*rings.shape(factor)) for factor in factors]

        def build(product: Product, output: Output) -> None:
            _build_all(parts, residues(product, [Place(f) for f in factors]), output)

        return Recipe(sum(part.cost for part in parts), build)

    def _plan_local(self, size: int, multiplicity: int) -> Recipe:
        """For any modulus p^multiplicity, where p is irreducible of degree `size`."""
        ways = [
            Recipe(cost, partial(self._apply_modular, scheme))
            for scheme, cost in self._schemes
            if scheme.modulus and rings.shape(scheme.modulus) == (size, multiplicity)
        ]
        for step in range(2, min(size, _LARGEST_SUBFIELD + 1) if multiplicity == 1 else 0):
            if size % step == 0:
                ways += self._remaindered(size // step, size // step, step)
        return _cheapest([*ways, self._plain(size * multiplicity, size * multiplicity)])

    def _apply_modular(self, scheme: Scheme, product: Product, output: Output) -> None:
        """Carry the product over to the scheme's own modulus, and use the scheme there."""
        roots = rings.roots(product.modulus, scheme.modulus)
        units = [z for z in range(1, 1 << scheme.terms[0]) if rings.gcd(z, scheme.modulus) == 1]
        scales = self._mixed(units)[0], self._mixed(units)[0]
        place = Place(scheme.modulus, self._mixed(roots)[0], units=scales)
        scheme.apply(residues(product, [place])[0], output)

    def _remaindered(self, n: int, m: int, step: int) -> Iterator[Recipe]:
        """Take residues at places over GF(2^step) whose degrees add up to n + m - 1."""
        menus = list(self._menus(n, m, step))
        prices = [[(r.size * r.multiplicity, r.recipe.cost) for r in menu] for menu in menus]
        if (picks := cheapest_cover(prices, n + m - 1)) is None:
            return
        chosen = [menus[menu][item] for menu, item in picks]

        def build(product: Product, output: Output) -> None:
            parts = self._residues(product, chosen, step)
            _build_all([residue.recipe for residue in chosen], parts, output)

        yield Recipe(sum(residue.recipe.cost for residue in chosen), build)

    def _menus(self, n: int, m: int, step: int) -> Iterator[list[Residue]]:
        """For each place that might be used, the residues that can be taken there."""
        largest = -(-((n + m) * step).bit_length() // step) + _SPARE_DEGREES // step
        for size in range(1, min(n - 1, largest) + 1):
            highest = min(_HIGHEST_MULTIPLICITY // step or 1, (n - 1) // size)
            menu = [
                Residue(size, k, self._residue_recipe(m, step, size, k))
                for k in range(1, highest + 1)
                if k == 1 or k * size <= largest
            ]
            yield from [menu] * min(rings.place_count(step, size) + (size == 1), (n + m) // size)

    def _residue_recipe(self, m: int, step: int, size: int, multiplicity: int) -> Recipe:
        local, terms = self._local(step * size, multiplicity), size * multiplicity
        return _cheapest([local, self._plain(terms, m)]) if step == 1 and m < terms else local

    def _residues(self, product: Product, chosen: list[Residue], step: int) -> list[Product]:
        unused = {size: self._points(step, size) for size in sorted({r.size for r in chosen})}
        points = [(unused[r.size].pop(0), r) for r in chosen]
        if step == 1:
            return residues(product, [binary_place(x, r.size, r.multiplicity) for x, r in points])
        generator = self._mixed(rings.subfield(step, product.modulus))[0]
        minimal = rings.minimal_polynomial(generator, product.modulus, step)
        places = [tower_place(x, r.size, r.multiplicity, minimal) for x, r in points]
        return residues(over_subfield(product, generator, step), places)

    def _points(self, step: int, size: int) -> list[int | None]:
        """The sparsest come first: 0, then infinity."""
        first, *others = rings.places(step, size)
        return self._mixed([first, *[None] * (size == 1), *others])

    def _mixed(self, items: list[Item]) -> list[Item]:
        return items if self._rng is None else [items[i] for i in self._rng.permutation(len(items))]

    def _jittered(self, cost: float) -> float:
        return cost if self._rng is None else cost * (1 + _JITTER * self._rng.random())


def _cheapest(recipes: Iterable[Recipe]) -> Recipe:
    return min(recipes, key=lambda recipe: recipe.cost)


def _build_all(recipes: Iterable[Recipe], parts: Iterable[Product], output: Output) -> None:
    for recipe, part in zip(recipes, parts, strict=True):
        if any(part.outs):
            recipe.build(part, output)


def _apply_longer_first(scheme: Scheme, product: Product, output: Output) -> None:
    scheme.apply(product if scheme.terms[0] >= scheme.terms[1] else product.swapped(), output)


def _length(terms: Sequence[int]) -> int:
    return max((index + 1 for index, term in enumerate(terms) if term), default=0)
