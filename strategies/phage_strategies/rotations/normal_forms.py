"""Every Clifford+T operator on one wire that takes only a few T gates.

Each is just one word in Matsumoto and Amano's normal form: a Clifford, then syllables T·H or T·H·S
in order of time, and perhaps a last T. No other word for it has fewer T gates.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from phage_strategies.rotations.unitaries import MATRICES, Matrix

_MOST_T = 8
"""There are then 18,384 words, and one is within about 0.06 of any operator."""
_IMPRECISION = 1e-7
"""Of a distance that is found from a trace."""


class _Words(NamedTuple):
    gates: list[tuple[str, ...]]
    matrices: Matrix

    def then(self, *names: str) -> _Words:
        matrices = self.matrices
        for name in names:
            matrices = MATRICES[name] @ matrices
        return _Words([(*word, *names) for word in self.gates], matrices)

    def beside(self, other: _Words) -> _Words:
        return _Words(self.gates + other.gates, np.concatenate([self.matrices, other.matrices]))

    def overlaps(self, unitary: Matrix) -> np.typing.NDArray[np.float64]:
        """1 for a word that is the unitary up to a phase."""
        traces: Matrix = np.einsum("kij,ij->k", self.matrices, unitary.conj())
        return np.abs(traces) / 2


def _cliffords() -> _Words:
    """The 24, each in as few gates as it can be."""
    found = _Words([()], np.eye(2, dtype=complex)[None])
    for place in range(24):
        for name in ("z", "s", "sdg", "x", "y", "h"):
            word = _Words([found.gates[place]], found.matrices[place, None]).then(name)
            if found.overlaps(word.matrices[0]).max() < 0.9:
                found = found.beside(word)
    return found


@cache
def _by_t_count() -> list[_Words]:
    layers = [stems := _cliffords()]
    for _ in range(_MOST_T):
        ended, stems = stems.then("t"), stems.then("t", "h").beside(stems.then("t", "h", "s"))
        layers.append(ended.beside(stems))
    return layers


def nearest(unitary: Matrix, within: float) -> Iterator[tuple[str, ...]]:
    """For each T-count the nearest word, unless it is surely further than `within`."""
    for words in _by_t_count():
        best = int((overlaps := words.overlaps(unitary)).argmax())
        if 2 - 2 * overlaps[best] <= (within + _IMPRECISION) ** 2:
            yield words.gates[best]
