"""The non-Clifford part of a phase: odd multiples of π/4 on parities.

The signature of the gadgets is the tensor Σ p⊗p⊗p over GF(2). They are Clifford along a direction
v, meaning that a step along v only changes a sign and a constant, exactly when the signature
vanishes on v: when Σ p⊗p = 0 over the p with p·v = 1. That condition is linear in v.
"""

from __future__ import annotations

from collections import defaultdict
from copy import copy
from functools import cache

import numpy as np

from phage.verification.algebra.linear import CONSTANT, ones
from phage.verification.algebra.packed import Array, integer, integers, pack, product
from phage.verification.algebra.quadratic import Quadratic

_BLOCK = 1 << 15
"""How many gadgets are unpacked or fingerprinted at a time."""


class PhaseTerms:
    def __init__(self) -> None:
        self.support = 0
        """Holds every variable that is in a gadget, and perhaps more."""
        self._words = np.zeros((1, 0), "<u8")
        """Gadget g's parity is column g, so that one variable is read from contiguous memory."""
        self._eighths = np.zeros(0, np.int64)
        self._parities: list[int] = []
        self._angles: list[int] = []
        self._blocks: list[Array] = []
        """With the two lists, the gadgets that are yet to be put in the arrays."""

    def __len__(self) -> int:
        return len(self._eighths) + len(self._angles)

    def copy(self) -> PhaseTerms:
        self._gather()
        twin = copy(self)
        twin._words, twin._eighths = self._words.copy(), self._eighths.copy()
        twin._parities, twin._angles, twin._blocks = [], [], []
        return twin

    def table(self) -> tuple[Array, Array]:
        """The parities as rows, and their angles in eighths of a turn."""
        self._gather()
        return self._words.T, self._eighths

    def add(self, parity: int, eighths: int) -> None:
        """The angle is odd, and the parity has no constant."""
        self.support |= parity
        self._parities.append(parity)
        self._angles.append(eighths)
        if len(self._parities) == _BLOCK:
            self._pack()

    def fuse(self, clifford: Quadratic) -> None:
        """Merge gadgets on one parity, and move those that become even to `clifford`."""
        self._gather()
        if not len(self):
            return
        order, differs = np.argsort(self._hashes(self.support)), np.zeros(len(self), np.bool_)
        differs[0] = True
        for line in self._words:
            differs[1:] |= np.diff(line[order]) != 0
        starts = np.flatnonzero(differs)
        totals = np.zeros(len(self), np.int64)
        totals[order[starts]] = np.add.reduceat(self._eighths[order], starts) & 7
        totals[~self._words.any(axis=0)] = 0
        even, odd = (totals & 1 == 0) & (totals != 0), np.flatnonzero(totals & 1)
        halves = (totals[even] // 2).tolist()
        for parity, power in zip(integers(self._words[:, even].T), halves, strict=True):
            clifford.add_s(parity, power)
        self._words, self._eighths = self._words.take(odd, axis=1), totals[odd]
        self.support = integer(np.bitwise_or.reduce(self._words, axis=1))

    def group(self, variables: int) -> None:
        """Put gadgets that agree on the variables side by side, which makes derivatives cheap."""
        self._gather()
        order = np.argsort(self._hashes(variables))
        self._eighths = self._eighths[order]
        for line in self._words:
            line[:] = line[order]

    def shear(self, direction: int, parity: int) -> int:
        """Replace u by u + parity(u)·direction. Returns the constant phase that is set free."""
        if not direction & self.support or not len(hit := self._holding(direction)):
            return 0
        self.support |= parity & ~CONSTANT
        self._widen()
        for index, word in _words_of(parity & ~CONSTANT):
            self._words[index, hit] ^= word
        if not parity & CONSTANT:
            return 0
        self._eighths[hit] *= -1
        return -int(self._eighths[hit].sum())

    def derivative(self, direction: int) -> Quadratic:
        """The factor that a step along the direction brings: Π ω^k·i^{−k·p} over p·v = 1."""
        if not direction & self.support or not len(hit := self._holding(direction)):
            return Quadratic()
        words, eighths = self._words.take(hit, axis=1), self._eighths[hit]
        used = np.flatnonzero(words.any(axis=1))
        lines = words[used]
        sums = np.bitwise_xor.accumulate(lines, axis=1)
        carries = lines & (sums ^ np.where(eighths & 2, ~np.uint64(0), np.uint64(0)))
        bits = np.zeros((2, len(words)), "<u8")
        bits[:, used] = sums[:, -1], np.bitwise_xor.reduce(carries, axis=1)
        lines[:, :-1] ^= lines[:, 1:]  # Σ p⊗p by parts, as neighbours often differ little
        pairs = product(lines.T, sums.T, transposed=True)
        present = np.flatnonzero(pairs.any(axis=1))
        spread = np.zeros((len(present), len(words)), "<u8")
        spread[:, used] = pairs[present]
        variables = (64 * used[present >> 6] + (present & 63)).tolist()
        matrix = defaultdict(int, zip(variables, integers(spread), strict=True))
        return Quadratic(matrix, integer(bits[0]), integer(bits[1]), int(eighths.sum()))

    def drop(self, variable: int) -> None:
        """Set the variable to 0."""
        if variable & self.support:
            self._gather()
            self.support ^= variable
            for index, word in _words_of(variable):
                self._words[index] &= ~word

    def fingerprints(self, variables: int) -> dict[int, int]:
        """For each variable, the signature on it and on many pairs of random vectors.

        The fingerprints of a Clifford direction's variables add up to 0. Those of another
        direction almost never do.
        """
        self._gather()
        words, found = variables.bit_count() // 64 + 2, dict.fromkeys(sorted(ones(variables)), 0)
        if not (chosen := _words_of(variables & self.support)):
            return found
        indices, masks = (np.array(part) for part in zip(*chosen, strict=True))
        tests = _random_rows(64 * len(self._words), 2 * words)
        total = np.zeros((64 * len(indices), words), "<u8")
        for start in range(0, len(self), _BLOCK):
            block = self._words[:, start : start + _BLOCK]
            held = block[indices].T & masks
            relevant = np.flatnonzero(held.any(axis=1))
            values = product(block.T[relevant], tests)
            total ^= product(held[relevant], values[:, :words] & values[:, words:], transposed=True)
        present = np.flatnonzero(total.any(axis=1))
        places = (64 * indices[present >> 6] + (present & 63)).tolist()
        return found | dict(zip(places, integers(total[present]), strict=True))

    def _hashes(self, variables: int) -> Array:
        keys = np.zeros(len(self), np.uint64)
        for index, word in _words_of(variables & self.support):
            line = self._words[index] & word
            keys = (keys ^ keys >> np.uint64(29) ^ line) * np.uint64(0x9E3779B97F4A7C15)
        return keys

    def _holding(self, direction: int) -> Array:
        self._gather()
        (index, word), *others = _words_of(direction & self.support)
        overlap = self._words[index] & word
        for index, word in others:
            overlap ^= self._words[index] & word
        return np.flatnonzero((np.bitwise_count(overlap) & 1).view(np.bool_))

    def _pack(self) -> None:
        self._blocks.append(pack(self._parities, self.support.bit_length() // 64 + 1))
        self._parities = []

    def _gather(self) -> None:
        if not self._angles:
            return
        self._pack()
        blocks, start = [self._words.T, *self._blocks], 0
        self._words = np.zeros((max(block.shape[1] for block in blocks), len(self)), "<u8")
        for block in blocks:
            self._words[: block.shape[1], start : start + len(block)] = block.T
            start += len(block)
        self._eighths = np.append(self._eighths, self._angles)
        self._blocks, self._angles = [], []

    def _widen(self) -> None:
        if (missing := self.support.bit_length() // 64 + 1 - len(self._words)) > 0:
            self._words = np.pad(self._words, ((0, missing), (0, 0)))


def _words_of(mask: int) -> list[tuple[int, np.uint64]]:
    """The words that are not 0, each with its index."""
    found = []
    while mask:
        index = (mask.bit_length() - 1) >> 6
        word = mask >> 64 * index
        found.append((index, np.uint64(word)))
        mask ^= word << 64 * index
    return found


def _random_rows(count: int, words: int) -> Array:
    return _random_words((count * words).bit_length())[: count * words].reshape(count, words)


@cache
def _random_words(log_count: int) -> Array:
    return np.random.default_rng(0).integers(1 << 64, size=1 << log_count, dtype=np.uint64)
