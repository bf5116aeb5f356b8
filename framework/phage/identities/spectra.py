"""Boolean functions as sums of products of parities, and the gadgets that they stand for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from phage.identities.limits import Allowance
from phage.support.gf2 import odd, ones

Spectrum = dict[int, Fraction]
"""A real function of the wires: by mask, the coefficient of (−1)^parity."""


class Boolean(NamedTuple):
    """A parity, plus products of two or more parities. The product of none is the constant 1."""

    mask: int = 0
    products: frozenset[frozenset[int]] = frozenset()

    def plus(self, other: Boolean) -> Boolean:
        return Boolean(self.mask ^ other.mask, self.products ^ other.products)

    def times(self, other: Boolean, budget: Allowance) -> Boolean:
        ours, theirs = self._summands(), other._summands()
        budget.spend(len(ours) * len(theirs))
        products = odd(a | b for a in ours for b in theirs)
        linear = {factors for factors in products if len(factors) == 1}
        mask = 0
        for (factor,) in linear:
            mask ^= factor
        return Boolean(mask, products - linear)

    def signs(self, budget: Allowance) -> Spectrum:
        """Of (−1)^f. So the phase θ·f is, up to a constant, θ times each entry on its parity."""
        signs = {self.mask: Fraction(1)}
        for factors in self.products:
            term = {0: Fraction(-2)}
            for factor in factors:
                term = convolved(term, {0: Fraction(1, 2), factor: Fraction(-1, 2)}, budget)
            signs = convolved(signs, term | {0: 1 + term.get(0, Fraction(0))}, budget)
        return signs

    def monomials(self, budget: Allowance) -> frozenset[int]:
        """The algebraic normal form, in which the mask 0 is the constant 1."""
        total: frozenset[int] = frozenset()
        for factors in self._summands():
            product = frozenset([0])
            for factor in factors:
                wires = [1 << at for at in ones(factor)]
                budget.spend(len(product) * len(wires) // 16)
                product = odd(monomial | wire for monomial in product for wire in wires)
            total ^= product
        return total

    def _summands(self) -> list[frozenset[int]]:
        return [*self.products, *[frozenset([self.mask])] * bool(self.mask)]


ONE = Boolean(0, frozenset([frozenset()]))


def product_of(factors: Iterable[Boolean], budget: Allowance) -> Boolean:
    product = ONE
    for factor in factors:
        product = product.times(factor, budget)
    return product


def convolved(first: Spectrum, second: Spectrum, budget: Allowance) -> Spectrum:
    """The spectrum of the product of two functions."""
    budget.spend(len(first) * len(second) // 4)
    product: defaultdict[int, Fraction] = defaultdict(Fraction)
    for a, x in first.items():
        for b, y in second.items():
            product[a ^ b] += x * y
    return {mask: value for mask, value in product.items() if value}


def indicator(zeros: Iterable[Boolean], budget: Allowance) -> Spectrum:
    """Of the function that is 1 where all of these are 0, and 0 elsewhere."""
    spectrum = {0: Fraction(1)}
    for function in zeros:
        halves = {mask: sign / 2 for mask, sign in function.signs(budget).items()}
        halves[0] = halves.get(0, Fraction(0)) + Fraction(1, 2)
        spectrum = convolved(spectrum, halves, budget)
    return spectrum


def first_state(spectrum: Spectrum) -> int:
    """The lowest basis state at which a function is not 0. There must be one."""
    state = 0
    for wire in reversed(range(max(spectrum).bit_length())):
        if low := _restricted(spectrum, wire, 1):
            spectrum = low
        else:
            spectrum, state = _restricted(spectrum, wire, -1), state | 1 << wire
    return state


def _restricted(spectrum: Spectrum, wire: int, sign: int) -> Spectrum:
    rest: defaultdict[int, Fraction] = defaultdict(Fraction)
    for mask, value in spectrum.items():
        rest[mask & ~(1 << wire)] += value * sign if mask >> wire & 1 else value
    return {mask: value for mask, value in rest.items() if value}
