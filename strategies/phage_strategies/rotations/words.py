"""Clifford+T words for rotations, and the sharing of an error budget among them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from phage.plugin import InputError
from phage_strategies.rotations.angles import EIGHTH
from phage_strategies.rotations.normal_forms import nearest
from phage_strategies.rotations.qiskit_synthesis import RossSelinger
from phage_strategies.rotations.unitaries import MATRICES, Matrix, distance, rounding

FINEST_ERROR = 2e-14
"""Qiskit takes angles as doubles, so no rotation is asked for more closely."""
T_PER_DIGIT = 3
"""What it costs to halve a word's error."""
_CALLS = 1200
"""About how many words a run asks for, unless it has more angles than that."""
_LOOSE = 0.01
"""With a smaller share, a word of few T gates is of use only by luck."""
_MOST_STEPS = 5
"""The most words that are asked for one angle and determinant. More gained nothing."""


def t_estimate(error: float) -> float:
    """About how many T gates approximate a rotation this closely."""
    return max(0.0, -T_PER_DIGIT * math.log2(max(error, FINEST_ERROR)) - 2)


class Word(NamedTuple):
    t_count: int
    error: float
    gates: tuple[str, ...]


class Demand(NamedTuple):
    """A kind of rotation to approximate."""

    angle: float
    weight: float = 1.0
    """What an error in its word counts for."""


def short_words(unitary: Matrix, within: float, length: int = 0) -> list[Word]:
    """The best for each low T-count. The unitary was multiplied out from `length` gates."""
    words = (_measured(gates, unitary, length) for gates in nearest(unitary, within))
    return [word for word in words if word.error <= within]


def _rotation(angle: float) -> Matrix:
    return np.diag([1, np.exp(1j * angle)])


def _measured(gates: Sequence[str], unitary: Matrix, length: int = 0) -> Word:
    product = reduce(
        np.matmul, (MATRICES[gate] for gate in reversed(gates)), np.eye(2, dtype=complex)
    )
    error = distance(unitary, product) + rounding(len(gates) + length)
    return Word(_merged_t_count(gates), error, tuple(gates))


def _merged_t_count(gates: Sequence[str]) -> int:
    """Two T gates with only Paulis and S gates between them are a Clifford."""
    stretches = "".join("|" if g == "h" else "t" * (g in ("t", "tdg")) for g in gates)
    return sum(len(stretch) % 2 for stretch in stretches.replace("||", "").split("|"))


def _word(gridsynth: RossSelinger, angle: float, error: float, shifted: bool) -> Word:
    """Qiskit fixes the determinant. The other one is had by splitting off a T gate."""
    gates = gridsynth.gates(angle - EIGHTH * shifted, error)
    if shifted:
        gates = min([*gates, "t"], ["t", *gates], key=_merged_t_count)
    return _measured(gates, _rotation(angle))


def _staircase(gridsynth: RossSelinger, angle: float, share: float, steps: int) -> list[Word]:
    """Words around a fair share of the error. The cheapest is first, and the last is within it."""
    words = [_measured(gates, _rotation(angle)) for gates in ([], ["t"])]
    if share > _LOOSE:
        words += short_words(_rotation(angle), math.inf)
    for shifted in (False, True)[:steps]:
        asked = min(share * 2 ** ((steps - 1) / 3), 0.3)
        for _ in range(steps):
            if min(word.error for word in words) > share / 2 and asked > FINEST_ERROR / 4:
                words.append(_word(gridsynth, angle, asked, shifted))
                asked = min(asked * 0.8, words[-1].error * 0.97)
    for attempt in range(1, 4):
        if min(word.error for word in words) > share:
            words.append(_word(gridsynth, angle, share * 0.7**attempt, False))
    return hull(words)


def hull(words: Sequence[Word]) -> list[Word]:
    """Those that are the best at some price of error, by rising T-count."""
    kept: list[Word] = []
    for word in sorted(words):
        if not kept or word.error < kept[-1].error:
            while len(kept) > 1 and worth(kept[-2], kept[-1]) <= worth(kept[-1], word):
                kept.pop()
            kept.append(word)
    return kept


def worth(coarse: Word, fine: Word) -> float:
    """The error that each further T gate removes."""
    return (coarse.error - fine.error) / (fine.t_count - coarse.t_count)


def shared_out(
    demands: Mapping[Demand, int], budget: float, effort: float = 1.0
) -> dict[Demand, list[Word]]:
    """A word for each occurrence of each demand, with weighted errors that sum to the budget.

    A digit costs every rotation the same, so equal shares are about right. But a word's T-count
    is a staircase in its error, so the error then goes wherever it saves the most T gates.
    """
    count = sum(demands.values())
    if budget / sum(demand.weight * n for demand, n in demands.items()) < FINEST_ERROR:
        least = 2 * count * FINEST_ERROR
        raise InputError(
            f"epsilon is too small to reach: each of {count:,} rotation(s) needs a share of "
            f"{FINEST_ERROR:g}, so allow {least:.1g} or more"
        )
    steps = max(1, min(_MOST_STEPS, int(_CALLS * effort) // (2 * len(demands))))
    with RossSelinger() as gridsynth:
        hulls = {
            d: _staircase(gridsynth, d.angle, budget / count / d.weight, steps) for d in demands
        }
    chosen = {demand: [hulls[demand][-1]] * n for demand, n in demands.items()}
    spare = budget - math.fsum(d.weight * word.error for d in chosen for word in chosen[d])
    if spare < 0:
        raise InputError(f"epsilon is too small to reach: the words miss it by {-spare:.1g}")
    for _, demand, coarse, fine in sorted(_savings(hulls)):
        added = demand.weight * (coarse.error - fine.error)
        taken = min(chosen[demand].count(fine), int(spare / added))
        chosen[demand][:taken] = [coarse] * taken
        spare -= taken * added
    return chosen


def _savings(hulls: Mapping[Demand, Sequence[Word]]) -> Iterator[tuple[float, Demand, Word, Word]]:
    """Each step to a shorter word, after the error that it adds for each T gate that it saves."""
    for demand, words in hulls.items():
        for coarse, fine in pairwise(words):
            yield demand.weight * worth(coarse, fine), demand, coarse, fine
