"""Whole numbers that depend on wires. Their gates only state a claim, and never enter a circuit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import product

from phage.identities import limits
from phage.identities.limits import OutOfReach
from phage.views.xag import Builder

Polynomial = dict[frozenset[int], int]
"""The integer coefficient of each product of nodes."""
_MOST_TERMS = 100_000


class Gates(Builder):
    """Counts its work, and remembers what the sets that `bits` makes add up to."""

    def __init__(self, inputs: int) -> None:
        super().__init__(inputs)
        self.sums: dict[tuple[int, ...], Polynomial] = {}
        self.has_arithmetic = False
        self._steps = 0

    def spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > limits.BOOLEAN_STEPS:
            raise OutOfReach(f"building it takes over {limits.BOOLEAN_STEPS:,} steps")


def polynomial_of(literal: int) -> Polynomial:
    node = {frozenset([literal >> 1]): -1 if literal & 1 else 1} if literal > 1 else {}
    return node | ({frozenset(): 1} if literal & 1 else {})


def added(*terms: tuple[int, Polynomial]) -> Polynomial:
    total = Counter[frozenset[int]]()
    for weight, polynomial in terms:
        total.update({monomial: weight * c for monomial, c in polynomial.items()})
    return dict(total)


def multiplied(first: Polynomial, second: Polynomial) -> Polynomial:
    total = Counter[frozenset[int]]()
    for (a, c), (b, d) in product(first.items(), second.items()):
        total[a | b] += c * d
    return dict(total)


@dataclass(frozen=True)
class Word:
    gates: Gates
    literals: tuple[int, ...]
    """In two's complement, from the lowest. The last is the sign."""
    low: int
    high: int
    polynomial: Polynomial | None
    """Its value, if that is known as one of moderate size."""

    @classmethod
    def of(cls, gates: Gates, literals: Sequence[int], signed: bool = False) -> Word:
        every = (*literals, 0) if not (signed and literals) else tuple(literals)
        weights = [1 << place for place in range(len(every) - 1)] + [-1 << len(every) - 1]
        pairs = list(zip(weights, every, strict=True))
        fixed, free = sum(w for w, x in pairs if x == 1), [w for w, x in pairs if x > 1]
        low, high = (fixed + sum(w for w in free if w * sign > 0) for sign in (-1, 1))
        return cls(gates, every, low, high, added(*((w, polynomial_of(x)) for w, x in pairs)))

    @classmethod
    def constant(cls, gates: Gates, value: int) -> Word:
        digits = tuple(value >> place & 1 for place in range(width_of(value)))
        return cls(gates, digits, value, value, {frozenset(): value})

    def digits(self, width: int) -> list[int]:
        self.gates.spend(width)
        return [*self.literals[:width], *self.literals[-1:] * (width - len(self.literals))]

    @property
    def nonzero(self) -> int:
        return reduce(self.gates.or_, self.literals)

    def plus(self, other: Word, sign: int = 1) -> Word:
        ends = sorted((sign * other.low, sign * other.high))
        low, high = self.low + ends[0], self.high + ends[1]
        width, borrow = width_of(low, high), int(sign < 0)
        addend = [literal ^ borrow for literal in other.digits(width)]
        p, q = self.polynomial, other.polynomial
        polynomial = None if p is None or q is None else added((1, p), (sign, q))
        return self._like(self._ripple(self.digits(width), addend, borrow), low, high, polynomial)

    def times(self, other: Word) -> Word:
        ends = [a * b for a in (self.low, self.high) for b in (other.low, other.high)]
        width = width_of(*ends)
        total, factor = [0] * width, other.digits(width)
        for place, digit in enumerate(self.digits(width)):
            if digit:
                row = [self.gates.and_(digit, each) for each in factor[: width - place]]
                total[place:] = self._ripple(total[place:], row, 0)
        p, q = self.polynomial, other.polynomial
        small = p is not None and q is not None and len(p) * len(q) <= _MOST_TERMS
        polynomial = multiplied(p or {}, q or {}) if small else None
        return self._like(total, min(ends), max(ends), polynomial)

    def shifted(self, amount: Word, upwards: bool) -> Word:
        """By an amount that is never negative."""
        width = len(self.literals) + amount.high * upwards
        if width > limits.BOOLEAN_WIRES:
            raise OutOfReach(f"a number has over {limits.BOOLEAN_WIRES:,} bits")
        digits, gates = self.digits(width), self.gates
        for place, bit in enumerate(amount.literals[:-1]):
            step = min(1 << place, width)
            moved = [0] * step + digits if upwards else digits[step:] + digits[-1:] * step
            pairs = zip(digits, moved, strict=False)
            gates.spend(3 * width)
            digits = [
                b if bit == 1 else gates.xor(a, gates.and_(bit, gates.xor(a, b))) for a, b in pairs
            ]
        return Word.of(gates, digits, True)

    def _ripple(self, first: list[int], second: list[int], carry: int) -> list[int]:
        gates, digits = self.gates, []
        gates.spend(5 * len(first))
        for a, b in zip(first, second, strict=True):
            digits.append(gates.xor(differ := gates.xor(a, b), carry))
            carry = gates.xor(gates.and_(a, b), gates.and_(differ, carry))
        return digits

    def _like(self, digits: list[int], low: int, high: int, polynomial: Polynomial | None) -> Word:
        self.gates.spend(len(polynomial or ()))
        return Word(self.gates, (*digits[:-1], digits[-1] if low < 0 else 0), low, high, polynomial)


def width_of(*values: int) -> int:
    """The bits that hold each of these in two's complement."""
    return 1 + max(max(value, ~value).bit_length() for value in values)
