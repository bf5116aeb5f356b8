"""The rings GF(2)[x]/(f): their powers, conjugates, factors and subfields."""

from __future__ import annotations

from functools import cache

from phage.plugin import gf2, gf2x

X = 0b10
degree, remainder, times, multiply, gcd = (
    gf2x.degree,
    gf2x.remainder,
    gf2x.times,
    gf2x.multiply,
    gf2x.gcd,
)


def power(base: int, exponent: int) -> int:
    return times(power(base, exponent - 1), base) if exponent else 1


def powers(base: int, count: int, modulus: int, first: int = 1) -> list[int]:
    """first, first·base, first·base², …"""
    values = [remainder(first, modulus)]
    while len(values) < count:
        values.append(multiply(values[-1], base, modulus))
    return values[:count]


def frobenius(element: int, step: int, modulus: int) -> int:
    """element^(2^step)"""
    for _ in range(step):
        element = multiply(element, element, modulus)
    return element


def conjugates(element: int, step: int, modulus: int) -> list[int]:
    """An element of a field, and its other images under z ↦ z^(2^step)."""
    orbit = [element]
    while (image := frobenius(orbit[-1], step, modulus)) != element:
        orbit.append(image)
    return orbit


def minimal_polynomial(element: int, modulus: int, most: int | None = None) -> int:
    """`most` is a known bound on its degree."""
    return next(gf2.relations(powers(element, (most or degree(modulus)) + 1, modulus)))


@cache
def roots(polynomial: int, modulus: int) -> list[int]:
    """The elements of a small ring that have this minimal polynomial."""
    elements = range(1 << degree(modulus))
    return [z for z in elements if minimal_polynomial(z, modulus) == polynomial]


@cache
def primary_factors(modulus: int) -> list[int]:
    """The coprime powers of irreducibles whose product this is, found from the idempotents."""
    squares = powers(X << 1, degree(modulus), modulus)
    factors = [modulus]
    for idempotent in gf2.relations(square ^ 1 << i for i, square in enumerate(squares)):
        splits = (gcd(factor, idempotent ^ one) for factor in factors for one in (0, 1))
        factors = [factor for factor in splits if factor > 1]
    return sorted(factors)


def shape(primary: int) -> tuple[int, int]:
    """For p^e with p irreducible: the degree of p, and e. Rings of one shape are isomorphic."""
    size = len(conjugates(frobenius(X, degree(primary).bit_length(), primary), 1, primary))
    return size, degree(primary) // size


@cache
def irreducible(size: int) -> int:
    """The least irreducible polynomial of this degree."""
    candidates = range(1 << size, 2 << size)
    return next(p for p in candidates if primary_factors(p) == [p] and shape(p)[1] == 1)


@cache
def places(step: int, size: int) -> list[int]:
    """One root of each monic irreducible of degree `size` over GF(2^step).

    They are elements of the field modulo `irreducible(step * size)`.
    """
    modulus, seen, found = irreducible(step * size), set[int](), []
    for element in range(1 << step * size):
        if element not in seen:
            orbit = conjugates(element, step, modulus)
            seen.update(orbit)
            if len(orbit) == size:
                found.append(element)
    return found


@cache
def place_count(step: int, size: int) -> int:
    """How many `places` there are."""
    lower = sum(part * place_count(step, part) for part in range(1, size) if size % part == 0)
    return ((1 << step * size) - lower) // size


@cache
def subfield(step: int, modulus: int) -> list[int]:
    """The elements of a field that generate its subfield GF(2^step)."""
    images = powers(frobenius(X, step, modulus), degree(modulus), modulus)
    basis = list(gf2.relations(image ^ 1 << i for i, image in enumerate(images)))
    elements = (gf2.combine(mask, basis) for mask in range(1, 1 << step))
    return [z for z in elements if degree(minimal_polynomial(z, modulus, step)) == step]
