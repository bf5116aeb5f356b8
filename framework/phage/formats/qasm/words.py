"""Whole numbers of a fixed width, whose bits may depend on what is measured."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from phage.formats.reading.conditions import FALSE, TRUE, Case, Logic

BITWISE: dict[str, Callable[[Logic, list[Case], list[Case]], list[Case]]] = {
    "&": Logic.both,
    "|": Logic.either,
    "^": Logic.differ,
}
COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}


class Word(NamedTuple):
    bits: Sequence[list[Case]]
    """For each bit, from the least significant, the cases in which it is 1."""
    signed: bool = False
    """Whether it is in two's complement."""

    @classmethod
    def measured(cls, bits: Sequence[int]) -> Word:
        return cls([[{bit: 1}] for bit in bits])

    @classmethod
    def of(cls, value: int | Word) -> Word:
        if isinstance(value, Word):
            return value
        width = max(value.bit_length(), 1) + (value < 0)
        return cls([TRUE if value >> k & 1 else FALSE for k in range(width)], value < 0)

    @property
    def known(self) -> int | None:
        """The number, if it depends on no measurement."""
        if any(bit not in (TRUE, FALSE) for bit in self.bits):
            return None
        value = sum(bool(bit) << k for k, bit in enumerate(self.bits))
        return value - (value >> len(self.bits) - 1 << len(self.bits)) if self.signed else value

    @property
    def tested(self) -> set[int]:
        """The measured bits that it depends on."""
        return {measured for bit in self.bits for case in bit for measured in case}

    def resized(self, width: int) -> list[list[Case]]:
        padding = self.bits[-1] if self.signed else FALSE
        return [*self.bits[:width], *[padding] * (width - len(self.bits))]

    def __lshift__(self, places: int) -> Word:
        return self._replace(bits=[*[FALSE] * places, *self.bits])

    def __rshift__(self, places: int) -> Word:
        return self._replace(bits=self.resized(len(self.bits) + places)[places:])


def bitwise(logic: Logic, a: Word, sign: str, b: Word) -> Word:
    signed = a.signed or b.signed
    width = max(len(a.bits), len(b.bits)) + signed
    pairs = zip(a.resized(width), b.resized(width), strict=True)
    return Word([BITWISE[sign](logic, x, y) for x, y in pairs], signed)


def compared(logic: Logic, left: Word | int, sign: str, right: Word | int) -> list[Case]:
    """The cases in which a comparison holds."""
    a, b = Word.of(left), Word.of(right)
    width = max(len(a.bits), len(b.bits)) + 1
    pairs = list(zip(a.resized(width), b.resized(width), strict=True))
    if sign in ("==", "!="):
        equal = logic.every([_same(logic, x, y) for x, y in pairs])
        return equal if sign == "==" else logic.negation(equal)
    pairs[-1] = pairs[-1][::-1]  # a sign bit of 1 makes a number smaller
    if sign.startswith(">"):
        pairs = [pair[::-1] for pair in pairs]
    less, equal = FALSE, TRUE
    for x, y in reversed(pairs):
        logic.spend(1)
        less = less + logic.both(equal, logic.both(logic.negation(x), y))
        equal = logic.both(equal, _same(logic, x, y))
    return logic.merged(less + equal if sign.endswith("=") else less)


def _same(logic: Logic, x: list[Case], y: list[Case]) -> list[Case]:
    return logic.differ(x, logic.negation(y))
