"""Finding a sum of divisors that equals a target wherever it matters.

The divisors are numbered as columns, and a sum of them is a mask. Column 0 is the constant. Each
pattern of the leaves gives one linear equation. A few are solved, and a pattern on which the
solution fails is added to them, until there is none. So the answer is exact.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.plugin import Array, lean_subkernel, lowest_bit, popcount, subkernel, widened

MOST_COLUMNS = 62
TARGET = 1 << MOST_COLUMNS
"""The target is one more column."""
NONE = -1
TARGET_ROW, CARE_ROW = -2, -1
"""The last rows of `values`: the target, and the patterns that matter."""
_MOST_KEPT = 192
"""Equations that are kept for the next fit. Three for each column refute most wrong guesses."""
COLUMNS, KEPT, WORK, NEXT_WORD = range(4)
"""The entries of `Equations.counts`."""
_WORK_PER_EQUATION = 20


class Equations(NamedTuple):
    values: Array
    """int64 truth tables."""
    atoms: Array
    """For each column, its row of `values`."""
    kept: Array
    basis: Array
    counts: Array


@subkernel
def equations(values: Array) -> Equations:
    rows = np.zeros((4, _MOST_KEPT), np.int64)
    rows[0, MOST_COLUMNS] = len(values) + TARGET_ROW
    return Equations(values, rows[0], rows[1], rows[2], rows[3])


@lean_subkernel
def fit(system: Equations, goal: int, where: int) -> int:
    """The sum that equals `goal` on the patterns that matter and have `where` = 1, or `NONE`.

    It uses a column only if the earlier ones do not make that needless.
    """
    _, _, kept, basis, counts = system
    pivots = place = 0
    while True:
        if place < counts[KEPT]:
            equation = kept[place]
            place += 1
            if not popcount(equation & where) & 1:
                continue
        else:
            solution = 0
            for column in range(counts[COLUMNS]):
                solution |= (basis[column] >> MOST_COLUMNS & pivots >> column & 1) << column
            equation = _counterexample(system, goal ^ solution, where)
            if not equation:
                return solution
            if place < len(kept):
                kept[place] = equation
                place += 1
                counts[KEPT] = place
        counts[WORK] += _WORK_PER_EQUATION
        equation = equation & TARGET - 1 | (popcount(equation & goal) & 1) << MOST_COLUMNS
        rest = equation & pivots
        while rest:
            equation ^= basis[lowest_bit(rest)]
            rest &= rest - 1
        if equation == TARGET:
            return NONE
        if equation:
            pivot = lowest_bit(equation)
            for column in range(pivot):
                basis[column] ^= equation & -(basis[column] >> pivot & 1)
            basis[pivot] = equation
            pivots |= 1 << pivot


@lean_subkernel
def larger_side(system: Equations, factor: int) -> int:
    """The factor or its negation: whichever is 1 in more of the equations, and so fails sooner."""
    ones = 0
    for place in range(system.counts[KEPT]):
        ones += popcount(system.kept[place] & factor) & 1
    return factor ^ widened(2 * ones < system.counts[KEPT])


@lean_subkernel
def _counterexample(system: Equations, error: int, where: int) -> int:
    """The columns' values on a pattern that matters and makes both sums 1. Else 0."""
    values, atoms, _, _, counts = system
    words = values.shape[1]
    counts[NEXT_WORD] += 0x9E3779B1
    turn = counts[NEXT_WORD] >> 8
    for step in range(words):
        word = turn + 0x2D5 * step & words - 1
        wrong = values[len(values) + CARE_ROW, word]
        if wrong:
            wrong &= _word(values, atoms, where, word)
        if wrong:
            wrong &= _word(values, atoms, error, word)
        if wrong:
            later = wrong & -1 << (turn >> 12 & 63)
            bit = lowest_bit(later if later else wrong)
            equation = (values[atoms[MOST_COLUMNS], word] >> bit & 1) << MOST_COLUMNS
            for column in range(counts[COLUMNS]):
                equation |= (values[atoms[column], word] >> bit & 1) << column
            counts[WORK] += 8 * step + 3 * counts[COLUMNS]
            return widened(equation)
    counts[WORK] += 8 * words
    return 0


@lean_subkernel
def _word(values: Array, atoms: Array, mask: int, word: int) -> int:
    total = 0
    while mask:
        total ^= values[atoms[lowest_bit(mask)], word]
        mask &= mask - 1
    return total
