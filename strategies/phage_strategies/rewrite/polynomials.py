"""Boolean polynomials, as sets of monomials. Each is a mask of variables, and 0 is the constant."""

from __future__ import annotations

from collections.abc import Iterable

from phage.plugin import gf2

Polynomial = frozenset[int]


def times(f: Polynomial, g: Polynomial) -> Polynomial:
    return gf2.odd(a | b for a in f for b in g)


def cofactor(f: Polynomial, variable: int) -> Polynomial:
    """The g in f = variable·g + h, where neither g nor h has the variable, which is a mask."""
    return frozenset(monomial ^ variable for monomial in f if monomial & variable)


def substituted(f: Polynomial, variable: int, value: Polynomial) -> Polynomial:
    return f ^ times(cofactor(f, variable), value ^ {variable})


def variables(f: Iterable[int]) -> list[int]:
    """Each as a mask, in rising order."""
    return sorted({1 << wire for monomial in f for wire in gf2.ones(monomial)})


def degree(f: Polynomial) -> int:
    return max((monomial.bit_count() for monomial in f), default=0)
