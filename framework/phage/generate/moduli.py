"""Irreducible polynomials over GF(2), held as integers whose bit k is the coefficient of x^k."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import count

from phage.errors import InputError
from phage.support.gf2x import gcd, remainder

_TERM = re.compile(r"1|x(?:(?:\^|\*\*)([0-9]{1,9}))?")


def checked_modulus(degree: int, given: str | int | Iterable[int] | None) -> list[int]:
    """The exponents of the field's modulus, highest first."""
    if given is None:
        return next(e for e in _candidates(degree) if is_irreducible(e))
    exponents = sorted(_exponents(given), reverse=True)
    if len(set(exponents)) != len(exponents) or min(exponents, default=-1) < 0:
        raise InputError("a modulus needs distinct exponents, none of them negative")
    if exponents[0] != degree:
        raise InputError(f"the modulus has degree {exponents[0]}, but the size is {degree}")
    if not is_irreducible(exponents):
        raise InputError("the modulus is reducible, so it defines no field")
    return exponents


def _exponents(given: str | int | Iterable[int]) -> Iterable[int]:
    if isinstance(given, int):
        return [k for k in range(given.bit_length()) if given >> k & 1]
    if not isinstance(given, str):
        return given
    text = "".join(given.lower().split())
    if re.fullmatch(r"0x[0-9a-f]+|0b[01]+", text):
        return _exponents(int(text, 0))
    if re.fullmatch(r"[0-9]{1,9}(,[0-9]{1,9})+", text):
        return map(int, text.split(","))
    terms = [_TERM.fullmatch(term) for term in text.split("+")]
    if not all(terms):
        raise InputError(
            f"cannot read the modulus '{given}'; write it as x^8+x^4+x^3+x+1, 8,4,3,1,0 or 0x11b"
        )
    return [0 if term[0] == "1" else int(term[1] or 1) for term in terms if term]


def _candidates(degree: int) -> Iterator[list[int]]:
    """By weight, then by value. An even weight above degree 1 has the factor x + 1."""
    if degree == 1:
        yield [1, 0]
    for terms in count(1, 2):
        for middle in _descending(terms, degree):
            yield [degree, *middle, 0]


def _descending(terms: int, below: int) -> Iterator[tuple[int, ...]]:
    if not terms:
        yield ()
        return
    for top in range(terms, below):
        yield from ((top, *rest) for rest in _descending(terms - 1, top))


def is_irreducible(exponents: list[int]) -> bool:
    """Rabin's test, with an early look for small factors: x^(2^k) − x has all of degree k."""
    degree, modulus = exponents[0], sum(1 << e for e in exponents)
    power = x = remainder(2, modulus)
    for k in range(1, degree + 1):
        power = int(f"{power:b}", 4)  # squaring spreads the bits
        while high := power >> degree:
            for exponent in exponents:
                power ^= high << exponent
        if k < degree and (k <= 12 or degree % k == 0) and gcd(modulus, power ^ x) != 1:
            return False
    return power == x
