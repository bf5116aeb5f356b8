"""What one AND of a small network must do, what goes with it, and what could take its place."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.plugin import Array, lean_subkernel, popcount, random_below, subkernel, widened
from phage_strategies.logic.fitting import CARE_ROW, TARGET_ROW
from phage_strategies.logic.sums import Sums

MOST_DOOMED = 10
"""Of the ANDs that go with the chosen one, so many are counted."""
_FACTOR_ROW = -4
"""Two rows of `values`, before the target's, are for the factors of the product at hand."""


class Analysis(NamedTuple):
    """Arrays with an entry for each atom. The first four always hold, and the rest for one AND."""

    values: Array
    """int64 truth tables: of each atom, and then of each with the chosen AND negated."""
    uses: Array
    """The sums that have it."""
    support: Array
    """A bit for each leaf that it reads."""
    barred: Array
    """For an output, the leaves that it must not read."""
    is_late: Array
    """Whether it is the chosen AND, or reads it."""
    shared: Array
    """How many of the sums that have the chosen AND have it too."""
    left: Array
    """Its uses once the chosen AND is gone."""
    keys: Array


@subkernel
def analysis(sums: Sums, barred: Array, variables: Array) -> Analysis:
    atoms = len(sums.order) - 1
    values, rows = (
        np.empty((2 * atoms + 4, variables.shape[1]), np.int64),
        np.zeros((7, atoms), np.int64),
    )
    seen = Analysis(values, rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], rows[6])
    for atom in range(sums.leaves + 1):
        seen.support[atom] = 1 << atom >> 1
        for word in range(values.shape[1]):
            values[atom, word] = variables[atom - 1, word] if atom else -1
    for place in range(len(barred)):
        seen.barred[1 + sums.leaves + place] = barred[place]
    tidy(sums, seen)
    for place in range(1, sums.order[0] + 1):
        evaluate(sums, seen, widened(sums.order[place]), 0)
    return seen


@lean_subkernel
def tidy(sums: Sums, seen: Analysis) -> None:
    """Drop the ANDs that nothing uses, and bring `uses` and `support` up to date."""
    _, first, terms, lengths, order = sums
    uses, support = seen.uses, seen.support
    for atom in range(len(uses)):
        uses[atom] = sums.leaves < atom < first
    for place in range(order[0], 0, -1):
        for row in range(2 * order[place], 2 * order[place] + (2 if uses[order[place]] else 0)):
            for index in range(lengths[row]):
                uses[terms[row, index]] += 1
    size = 0
    for place in range(1, order[0] + 1):
        atom, leaves = order[place], 0
        for row in range(2 * atom, 2 * atom + 2):
            for index in range(lengths[row]):
                leaves |= support[terms[row, index]]
        support[atom], order[size + 1] = leaves, atom
        size += uses[atom] > 0
    order[0] = size


@lean_subkernel
def evaluate(sums: Sums, seen: Analysis, atom: int, shift: int) -> int:
    """Fill an atom's table, and give the work. Late atoms' tables lie `shift` rows further on."""
    values, lengths = seen.values, sums.lengths
    rows = len(values) + _FACTOR_ROW
    for side in range(2):
        total = values[rows + side]
        for word in range(len(total)):
            total[word] = 0
        for index in range(lengths[2 * atom + side]):
            term = sums.terms[2 * atom + side, index]
            table = values[term + shift * seen.is_late[term]]
            for word in range(len(total)):
                total[word] ^= table[word]
    product, a, b = values[atom + shift], values[rows], values[rows + 1]
    for word in range(len(product)):
        product[word] = a[word] & b[word]
    return widened(3 + lengths[2 * atom] + lengths[2 * atom + 1]) * (4 + len(product) // 5)


@lean_subkernel
def mark_late(sums: Sums, seen: Analysis, place: int) -> int:
    """For the AND at this place in the order. Returns the leaves that it must not read."""
    _, _, terms, lengths, order = sums
    is_late, shared, chosen = seen.is_late, seen.shared, order[place]
    for atom in range(len(is_late)):
        is_late[atom], shared[atom] = atom == chosen, 0
    barred = 0
    for later in range(place + 1, order[0] + 1):
        atom, reads = order[later], 0
        for row in range(2 * atom, 2 * atom + 2):
            has_it = False
            for index in range(lengths[row]):
                reads |= is_late[terms[row, index]]
                has_it |= terms[row, index] == chosen
            for index in range(lengths[row] if has_it else 0):
                shared[terms[row, index]] += 1
        is_late[atom] = reads
        barred |= seen.barred[atom] & -reads
    return barred


@lean_subkernel
def find_target(sums: Sums, seen: Analysis, place: int) -> int:
    """The target is the sum of the atoms that all of the AND's users have. It matters on the
    patterns where negating it changes an output. Returns the work."""
    values, order, chosen, shift = seen.values, sums.order, sums.order[place], len(seen.uses)
    target, care, work = values[len(values) + TARGET_ROW], values[len(values) + CARE_ROW], 0
    for word in range(len(care)):
        values[chosen + shift, word], target[word], care[word] = ~values[chosen, word], 0, 0
    for atom in range(shift):
        if seen.shared[atom] == seen.shared[chosen]:
            for word in range(len(care)):
                target[word] ^= values[atom, word]
    for later in range(place + 1, order[0] + 1):
        atom = widened(order[later])
        if seen.is_late[atom]:
            work += evaluate(sums, seen, atom, shift)
            for word in range(len(care) if atom < sums.first else 0):
                care[word] |= values[atom, word] ^ values[atom + shift, word]
    return work


@lean_subkernel
def find_doomed(sums: Sums, seen: Analysis, chosen: int, doomed: Array) -> int:
    """List the ANDs that only the target needs, last first, and give their number."""
    _, first, terms, lengths, order = sums
    left, users, count = seen.left, seen.shared[chosen], 0
    for atom in range(len(left)):
        left[atom] = seen.uses[atom] - (users if seen.shared[atom] == users else 0)
    for place in range(order[0], 0, -1):
        atom = order[place]
        if atom >= first and not left[atom] and (count < MOST_DOOMED or atom == chosen):
            doomed[count], left[atom] = atom, -1
            count += 1
            for row in range(2 * atom, 2 * atom + 2):
                for index in range(lengths[row]):
                    left[terms[row, index]] -= 1
    return count


@lean_subkernel
def choose_divisors(
    sums: Sums, seen: Analysis, atoms: Array, room: int, barred: int, pull: int, rng: Array
) -> int:
    """Put up to `room` atoms that stay anyway after the constant, the likeliest first.

    Those that the target is made of always get a place. Otherwise an atom is preferred if it reads
    no other leaves than they do, and by `pull` if it has many uses, so that the rest fall idle.
    """
    uses, left, keys = seen.uses, seen.left, seen.keys
    support = wanted = 0
    for atom in range(1, len(uses)):
        if left[atom] != uses[atom]:
            support |= seen.support[atom]
            wanted += left[atom] >= 0
    size, habit = 1, random_below(rng, 256)
    for is_wanted in range(2):
        most = room - (0 if is_wanted else wanted)
        for atom in range(1, len(uses)):
            is_divisor = atom <= sums.leaves or (atom >= sums.first and uses[atom] > 0)
            if not is_divisor or seen.is_late[atom] or left[atom] < 0:
                continue
            if (left[atom] != uses[atom]) != is_wanted or seen.support[atom] & barred:
                continue
            key = random_below(rng, 256) + 96 * popcount(seen.support[atom] & ~support)
            key -= pull * (4 if atom <= sums.leaves else min(left[atom], 4)) + habit * is_wanted
            place, keys[atom] = size, key
            while place > 1 and keys[atoms[place - 1]] > key:
                atoms[place] = atoms[place - 1]
                place -= 1
            atoms[place] = atom
            size += size < most
    return size
