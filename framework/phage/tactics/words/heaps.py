"""Summing a polynomial: its terms are bits in columns, which full adders bring down to one each.

A bit costs about one AND, whatever its column. So would the product of two bits that a term
stands for, but 2ab = a + b − (a ⊕ b), and in a multiplier the linear terms gather into few bits.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterator
from functools import reduce

from phage.tactics.words.draft import Draft
from phage.tactics.words.families import Families
from phage.tactics.words.polynomials import UNIT, Polynomial, positive, total

_SHARED = 4
"""In so many products a factor pays for the two bits that its linear term takes."""


def exact(draft: Draft, families: Families, polynomial: Polynomial) -> tuple[list[int], int]:
    """A word and a constant that add up to the polynomial. No carry is dropped."""
    bits, offset = [], polynomial.get(UNIT, 0)
    for monomial, coefficient in polynomial.items():
        if monomial:
            bit, size = reduce(draft.and_, sorted(monomial)) ^ (coefficient < 0), abs(coefficient)
            bits += [(column, bit) for column in range(size.bit_length()) if size >> column & 1]
            offset += min(0, coefficient)
    return _compressed(draft, families, bits, None), offset


def modular(draft: Draft, families: Families, polynomial: Polynomial, width: int) -> list[int]:
    """The polynomial's lowest bits."""
    merged = total(
        (1, positive({m: c for m, c in polynomial.items() if len(m) < 2})),
        (1, {m: c for m, c in polynomial.items() if len(m) >= 2}),
    )
    bits, constant = [], merged.pop(UNIT, 0)
    for monomial, coefficient in merged.items():
        for column, is_negative in _digits(coefficient, width):
            bits.append((column, reduce(draft.and_, sorted(monomial)) ^ is_negative))
            constant -= is_negative << column
    bits += [(column, 1) for column in range(width) if constant >> column & 1]
    return (_compressed(draft, families, bits, width) + [0] * width)[:width]


def linearised(draft: Draft, families: Families, polynomial: Polynomial) -> Polynomial:
    """With the half adder's sum in place of each product of two shared factors."""
    if not families.half_adders:
        return polynomial
    pairs = [m for m, coefficient in polynomial.items() if len(m) == 2 and coefficient % 2 == 0]
    shares, found = Counter(factor for pair in pairs for factor in pair), Counter(polynomial)
    for pair in pairs:
        a, b = sorted(pair)
        if min(shares[a], shares[b]) >= _SHARED:
            half = found.pop(pair) // 2
            for bit, sign in (a, 1), (b, 1), (draft.xor(a, b), -1):
                found[frozenset({bit} - {1})] += sign * half * bool(bit)
    return total((1, found))


def _digits(coefficient: int, width: int) -> Iterator[tuple[int, bool]]:
    """The fewest powers of two that make it, each with whether it is taken away."""
    while coefficient and (column := (coefficient & -coefficient).bit_length() - 1) < width:
        is_negative = coefficient >> column & 3 == 3
        yield column, is_negative
        coefficient += (1 if is_negative else -1) << column


def _compressed(
    draft: Draft, families: Families, bits: list[tuple[int, int]], width: int | None
) -> list[int]:
    """First in, first out, which keeps the depth low. A constant waits for the half adder."""
    assert families.full_adder
    adder, word = families.full_adder[1], list[int]()
    columns: dict[int, deque[int]] = {}
    for column, bit in bits:
        columns.setdefault(column, deque()).append(bit)
    while columns:
        waiting = columns.pop(len(word), deque())
        constants = [bit for bit in waiting if bit == 1]
        waiting = deque(bit for bit in waiting if bit > 1)
        if len(word) + 1 == width:
            return [*word, draft.sum([*waiting, *constants])]
        while len(waiting) + len(constants) > 1:
            three = [waiting.popleft() if waiting else (constants or [0]).pop() for _ in range(3)]
            low, carry = draft.add(adder, three)
            waiting.append(low)
            columns.setdefault(len(word) + 1, deque()).append(carry)
        word.append(sum([*waiting, *constants]))
    return word
