"""Arithmetic on words, in ANDs and NOTs alone, as a synthesis tool would spell it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import zip_longest

from phage.views import xag

Word = Sequence[int]
"""Literals, from the lowest bit."""
_Span = tuple[int, int]
"""Whether some columns make a carry, and whether they pass one on."""


class WordBuilder(xag.Builder):
    def xor(self, a: int, b: int) -> int:
        return self.choose(a, b, b ^ 1)

    def choose(self, select: int, low: int, high: int) -> int:
        return self.or_(self.and_(select ^ 1, low), self.and_(select, high))

    def full_adder(self, a: int, b: int, c: int) -> tuple[int, int]:
        half = self.xor(a, b)
        return self.xor(half, c), self.or_(self.and_(a, b), self.and_(half, c))

    def ripple(self, a: Word, b: Word) -> Word:
        word, carry = [], 0
        for x, y in zip_longest(a, b, fillvalue=0):
            low, carry = self.full_adder(x, y, carry)
            word.append(low)
        return [*word, carry]

    def sklansky(self, a: Word, b: Word) -> Word:
        """A sum whose carries come from a tree."""
        spans = [(self.and_(x, y), self.xor(x, y)) for x, y in zip_longest(a, b, fillvalue=0)]
        halves = [passes for _, passes in spans]
        for step in (1 << level for level in range((len(spans) - 1).bit_length())):
            spans = [
                self._joined(spans[at // step * step - 1], span) if at & step else span
                for at, span in enumerate(spans)
            ]
        carries = [0, *(carry for carry, _ in spans)]
        return [*map(self.xor, halves, carries), carries[-1]]

    def _joined(self, low: _Span, high: _Span) -> _Span:
        return self.or_(high[0], self.and_(high[1], low[0])), self.and_(high[1], low[1])

    def product(self, a: Word, b: Word) -> Word:
        """By a tree of full adders."""
        width = len(a) + len(b)
        rows = [([0] * at + [self.and_(x, y) for y in b] + [0] * width) for at, x in enumerate(a)]
        rows = [row[:width] for row in rows]
        while len(rows) > 2:
            sums, carries = zip(*map(self.full_adder, *rows[:3]), strict=True)
            rows = [*rows[3:], [*sums], [0, *carries[:-1]]]
        return self.ripple(rows[0], rows[1] if len(rows) > 1 else [])[:width]

    def count(self, bits: Word) -> Word:
        half = len(bits) // 2
        return self.ripple(self.count(bits[:half]), self.count(bits[half:])) if half else bits

    def less(self, a: Word, b: Word, is_tree: bool = True) -> int:
        spans = [(self.and_(x ^ 1, y), self.xor(x, y) ^ 1) for x, y in zip(a, b, strict=True)]
        while is_tree and len(spans) > 1:
            spans = [reduce(self._joined, spans[at : at + 2]) for at in range(0, len(spans), 2)]
        return reduce(self._joined, spans)[0]

    def last_one(self, bits: Word) -> Word:
        """Its place, and whether there is one."""
        place = [0] * (len(bits) - 1).bit_length()
        for at, bit in enumerate(bits):
            place = [self.choose(bit, old, at >> column & 1) for column, old in enumerate(place)]
        return [*place, reduce(self.or_, bits)]

    def rotated(self, word: Word, amount: Word) -> Word:
        for at, bit in enumerate(amount):
            turn = (1 << at) % len(word)
            word = [*map(self.choose, [bit] * len(word), word, [*word[turn:], *word[:turn]])]
        return word
