"""The Boolean functions that wires hold, as vectors: bit i stands for the monomial numbered i."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from phage.plugin import gf2
from phage_strategies.rewrite.polynomials import Polynomial

TRUE = 1
"""The constant function. Monomial 0 is the empty one."""
_MOST_MONOMIALS = 256


class Functions:
    """Equal vectors are equal functions. Equal functions may have different vectors."""

    def __init__(self) -> None:
        self._monomials: list[frozenset[int]] = [frozenset()]
        self._numbers = {self._monomials[0]: 0}
        self._products: dict[tuple[int, int], int] = {}

    def variable(self) -> int:
        """A new one, about which nothing is known."""
        return self._vector(frozenset([len(self._monomials)]))

    def times(self, f: int, g: int) -> int:
        """A product with too many monomials becomes a variable, the same one each time."""
        f, g = sorted((f, g))
        if (f, g) not in self._products:
            small = f <= TRUE or f.bit_count() * g.bit_count() <= _MOST_MONOMIALS
            self._products[f, g] = self._expanded(f, g) if small else self.variable()
        return self._products[f, g]

    def evaluate(self, polynomial: Polynomial, values: Sequence[int]) -> int:
        function = 0
        for monomial in polynomial:
            first, *others = [values[wire] for wire in gf2.ones(monomial)] or [TRUE]
            for other in others:
                first = self.times(first, other)
            function ^= first
        return function

    def vanish(self, polynomials: Iterable[Polynomial], values: Sequence[int]) -> bool:
        return not any(self.evaluate(polynomial, values) for polynomial in polynomials)

    def _expanded(self, f: int, g: int) -> int:
        product = 0
        for a in gf2.ones(f):
            for b in gf2.ones(g):
                product ^= self._vector(self._monomials[a] | self._monomials[b])
        return product

    def _vector(self, monomial: frozenset[int]) -> int:
        if (number := self._numbers.setdefault(monomial, len(self._monomials))) == len(
            self._monomials
        ):
            self._monomials.append(monomial)
        return 1 << number
