"""Finding two sums of known functions whose product is a wanted one, but for a third sum.

For a fixed a this is linear algebra in b. It is done on fingerprints of signatures, taken modulo
all that is known or wanted. Below each fingerprint is a tag, which says what wanted functions were
taken out of it.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from phage.plugin import ZERO, Array, bits, gf2, has_bit, kernel, lowest_bit, xor_row

_SPARE_BITS = 64
"""In a fingerprint, beyond the rank that it must keep. So chance seldom gives a dependency."""


class Factoriser:
    """The known functions are numbered in the order given, and a sum of them is a mask.

    A wanted function is a goal or, less urgently, a subgoal.
    """

    def __init__(self, size: int, goals: int, subgoals: int) -> None:
        """Room for so many known functions, goals and subgoals."""
        self.known: list[int] = []
        self.span = gf2.LinearMap()
        self.work = 0
        self._goal_words = bits.word_count(goals)
        self._tag_words = self._goal_words + bits.word_count(subgoals)
        self._width = 64 * bits.word_count(2 * size + goals + subgoals + _SPARE_BITS)
        self._folds: list[tuple[int, int]] = []
        words = self._tag_words + self._width // 64
        self._table = np.zeros((size, size, words), np.uint64)
        self._divisors = np.zeros((size + goals + subgoals, words), np.uint64)
        self._pivots = np.zeros(len(self._divisors), np.int64)
        self._rows: list[tuple[int, int]] = []
        self._tags = [iter(range(goals)), iter(range(64 * self._goal_words, 1 << 30))]
        self._tabled = self._divided = 0

    @property
    def is_full(self) -> bool:
        return len(self.known) == len(self._table)

    def value(self, mask: int, known: Sequence[int] = ()) -> int:
        """The signature of a sum, if need be from the known functions on other samples."""
        return gf2.combine(mask, known or self.known)

    def mask(self, signature: int) -> int | None:
        rest, mask = self.span.reduce(signature)
        return None if rest else mask

    def know(self, signature: int) -> None:
        """The first must be the constant 1."""
        width = self._width
        while not self.known and width < signature.bit_length():
            self._folds.insert(0, (width, (1 << width) - 1))
            width *= 2
        self.span.add(signature, 1 << len(self.known))
        self.known.append(signature)
        self._divide(self._fingerprint(signature))

    def want(self, signature: int, is_goal: bool) -> None:
        vector = self._reduced(self._fingerprint(signature))
        if vector >> 64 * (self._goal_words if is_goal else self._tag_words):
            self._divide(vector ^ 1 << next(self._tags[not is_goal]))

    def find(self, candidates: list[int], subgoals: bool) -> tuple[int, int] | None:
        """The place of the first candidate for a that has a b, and that b."""
        self._update()
        size = len(self.known)
        masks, b = bits.from_ints(candidates, size), bits.zero_rows(1, size)
        tag_words = self._tag_words if subgoals else self._goal_words
        place = _first_hit(self._table, size, masks, tag_words, b[0])
        tried = len(candidates) if place < 0 else place + 1
        self.work += 100_000 + tried * (500 + size * size * (8 + self._table.shape[2]) // 10)
        return None if place < 0 else (place, bits.to_ints(b)[0])

    def _fingerprint(self, signature: int) -> int:
        """The signature is folded in half until it fits, which is a linear map."""
        for width, low in self._folds:
            signature = signature >> width ^ signature & low
        return signature << 64 * self._tag_words

    def _reduced(self, vector: int) -> int:
        for pivot, row in self._rows:
            if vector >> pivot & 1:
                vector ^= row
        self.work += 100 * len(self._rows)
        return vector

    def _divide(self, vector: int) -> None:
        if (vector := self._reduced(vector)) and len(self._rows) < len(self._divisors):
            self._divisors[len(self._rows)] = self._packed([vector])[0]
            self._pivots[len(self._rows)] = vector.bit_length() - 1
            self._rows.append((vector.bit_length() - 1, vector))

    def _packed(self, vectors: list[int]) -> Array:
        return bits.from_ints(vectors, 64 * self._table.shape[2])

    def _update(self) -> None:
        """Bring the table of all products of two known functions up to date."""
        size, known = len(self.known), self.known
        for row in range(self._tabled, size):
            products = [self._fingerprint(known[row] & other) for other in known[: row + 1]]
            self._table[row, : row + 1] = self._packed(products)
            self.work += (row + 1) * (3000 + 8 * len(self._rows))
        divisors, pivots = self._divisors[: len(self._rows)], self._pivots[: len(self._rows)]
        _divide_table(self._table, size, self._tabled, divisors, pivots, self._divided)
        self._tabled, self._divided = size, len(self._rows)


@kernel
def _divide_table(
    table: Array, size: int, old_size: int, divisors: Array, pivots: Array, old_divisors: int
) -> None:
    """Reduce each entry by the divisors that it has not met, and keep the table symmetric."""
    for row in range(size):
        for column in range(row + 1):
            for k in range(old_divisors if row < old_size else 0, len(pivots)):
                if has_bit(table[row], column, pivots[k]):
                    xor_row(table[row], column, divisors, k)
            for word in range(table.shape[2]):
                table[column, row, word] = table[row, column, word]


@kernel
def _first_hit(table: Array, size: int, masks: Array, tag_words: int, b: Array) -> int:
    """The first mask a for which a sum b makes a·b a nonzero tag with no fingerprint, or -1.

    Each row is a·(a known function), followed by the mask of the rows that were added up in it.
    """
    words = table.shape[2]
    rows = np.zeros((size, words + len(b)), np.uint64)
    pivots = np.zeros(size, np.int64)
    for candidate in range(len(masks)):
        for row in range(size):
            for word in range(rows.shape[1]):
                rows[row, word] = ZERO
            rows[row, words + (row >> 6)] = np.uint64(1) << np.uint64(row & 63)
        for term in range(size):
            if has_bit(masks, candidate, term):
                for row in range(size):
                    for word in range(words):
                        rows[row, word] ^= table[term, row, word]
        for row in range(size):
            for earlier in range(row):
                if pivots[earlier] >= 0 and has_bit(rows, row, pivots[earlier]):
                    xor_row(rows, row, rows, earlier)
            top = words - 1
            while top >= 0 and rows[row, top] == ZERO:
                top -= 1
            if 0 <= top < tag_words:
                for word in range(len(b)):
                    b[word] = rows[row, words + word]
                return candidate
            pivots[row] = -1 if top < 0 else 64 * top + lowest_bit(rows[row, top])
    return -1
