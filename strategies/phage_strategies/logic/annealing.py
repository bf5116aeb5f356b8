"""Annealing a small network by resubstitution.

A step takes one AND and writes its target anew as a·b + c, for sums a, b and c of other atoms, on
the patterns that matter. Once b is guessed, the rest is linear algebra: c must fit where b is 0,
and then a where b is 1. A few products that do not exist yet are offered too, at an AND's price.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from phage.plugin import (
    Array,
    kernel,
    lean_subkernel,
    lowest_bit,
    popcount,
    random_below,
    widened,
    xag,
)
from phage_strategies.logic.fitting import (
    COLUMNS,
    KEPT,
    MOST_COLUMNS,
    NONE,
    TARGET,
    WORK,
    Equations,
    equations,
    fit,
    larger_side,
)
from phage_strategies.logic.sums import Sums, append, empty_sums, network_of, sums_of
from phage_strategies.logic.surroundings import (
    MOST_DOOMED,
    Analysis,
    analysis,
    choose_divisors,
    evaluate,
    find_doomed,
    find_target,
    mark_late,
    tidy,
)

_SPARE_ANDS = 10
_WORK_PER_ATOM, _WORK_PER_GUESS = 60, 150


class Schedule(NamedTuple):
    """Prices are in hundredths of the temperature."""

    steps: int
    """For each AND."""
    and_price: int = 500
    term_price: int = 60
    divisors: int = 32
    guesses: int = 12
    """Of the factor b, in one step. Twice as many where an AND can be saved."""
    offers: int = 3
    """The most new products in one step."""
    users: int = 3
    """The most times that a term of c is paid for. Its XOR can be shared."""
    pull: int = 24
    far: int = 64
    """Of 256 guesses, those that come from any divisor and not from the target's own."""

    def annealed(self, region: xag.Region, seed: int) -> tuple[xag.Xag, int]:
        """The last network on the way that had the fewest ANDs, and the work."""
        old, variables = region.network, xag.variables(region.network.inputs).view(np.int64)
        arrays = old.gates, old.outputs, region.barred, variables
        gates, outputs, work = _annealed(old.inputs, *arrays, tuple(self), seed)
        return xag.Xag(old.inputs, gates.copy(), outputs), work


class _Step(NamedTuple):
    """The costly divisors are the doomed ANDs and the new products."""

    doomed: Array
    offered: Array
    near: Array
    """The doomed ANDs and the atoms that they read, with their number first."""
    columns: Array
    """For each atom, its column as a mask, or 0."""
    needs: Array
    """For each column: the costly ones that must stay if it is used."""
    prices: Array
    tried: Array
    best: Array
    """The masks a, b and c."""
    marks: Array
    rng: Array


@kernel
def _annealed(
    leaves: int,
    gates: Array,
    outputs: Array,
    barred: Array,
    variables: Array,
    fields: tuple[Any, ...],
    seed: int,
) -> tuple[Array, Array, int]:
    """It takes the schedule as a plain tuple, which Python hands over far sooner."""
    sums, schedule = sums_of(leaves, gates, outputs, _SPARE_ANDS), Schedule(*fields)
    seen, saved = analysis(sums, barred, variables), empty_sums(leaves, sums.first, len(sums.order))
    rows = np.zeros((10, len(sums.order) + 2 * schedule.guesses + MOST_COLUMNS), np.int64)
    rows[9, 0], system = seed, equations(seen.values)
    rng = rows[9].view(np.uint64)
    step = _Step(
        rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], rows[6], rows[7], rows[8], rng
    )
    _save(sums, saved)
    _anneal(sums, saved, seen, system, step, schedule)
    gates, outputs = network_of(sums if sums.order[0] <= saved.order[0] else saved)
    return gates, outputs, system.counts[WORK]


@lean_subkernel
def _anneal(
    sums: Sums, saved: Sums, seen: Analysis, system: Equations, step: _Step, schedule: Schedule
) -> None:
    """`saved` gets the state from which a climb begins, unless it has a better one."""
    order, slots = sums.order, len(seen.uses) - sums.first
    for turn in range(schedule.steps * slots):
        chosen, place = len(seen.uses) - 1 - turn % slots, 1
        if not seen.uses[chosen]:
            continue
        while order[place] != chosen:
            place += 1
        system.counts[WORK] += _WORK_PER_ATOM * len(order)
        doomed, offered = _survey(sums, seen, system, step, schedule, place)
        if _choose(sums, seen, system, step, schedule, chosen, doomed):
            if order[0] <= saved.order[0] and _may_climb(step, offered):
                _save(sums, saved)
            system.counts[WORK] += _commit(sums, seen, system, step, chosen, offered)


@lean_subkernel
def _survey(
    sums: Sums, seen: Analysis, system: Equations, step: _Step, schedule: Schedule, place: int
) -> tuple[int, int]:
    """Set up the equations for one AND. Returns how many ANDs are doomed and how many offered."""
    chosen, atoms, counts = widened(sums.order[place]), system.atoms, system.counts
    barred = mark_late(sums, seen, place)
    counts[WORK] += find_target(sums, seen, place)
    doomed = find_doomed(sums, seen, chosen, step.doomed)
    room = min(schedule.divisors, MOST_COLUMNS - MOST_DOOMED - schedule.offers - 1)
    size = choose_divisors(sums, seen, atoms, room, barred, schedule.pull, step.rng)
    step.near[0] = 0
    for atom in range(len(seen.uses)):
        step.columns[atom] = 0
        if atom and seen.left[atom] != seen.uses[atom]:
            step.near[0] += 1
            step.near[step.near[0]] = atom
    for column in range(size):
        step.columns[atoms[column]], step.needs[column] = 1 << column, 0
    wanted = random_below(step.rng, schedule.offers + 1)
    ahead = wanted * random_below(step.rng, 2)
    counts[COLUMNS], counts[KEPT] = size + doomed - 1 + wanted, 0
    column = size + ahead
    for index in range(doomed - 1, -1, -1):
        if step.doomed[index] != chosen:
            _add_costly(sums, system, step, schedule, step.doomed[index], column)
            column += 1
    column, offered, spare = size if ahead else column, 0, sums.first
    for index in range(column, column + wanted):
        atoms[index], step.needs[index] = 0, 0
        while spare < len(seen.uses) and seen.uses[spare]:
            spare += 1
        if spare < len(seen.uses):
            for row in range(2 * spare, 2 * spare + 2):
                _write(sums, atoms, row, _guess(sums, system, step, 0))
            counts[WORK] += evaluate(sums, seen, spare, 0)
            _add_costly(sums, system, step, schedule, spare, index)
            step.offered[offered] = spare
            offered, spare = offered + 1, spare + 1
    return doomed, offered


@lean_subkernel
def _add_costly(
    sums: Sums, system: Equations, step: _Step, schedule: Schedule, atom: int, column: int
) -> None:
    a, b = _mask(sums, step, 2 * atom), _mask(sums, step, 2 * atom + 1)
    system.atoms[column], step.columns[atom] = atom, 1 << column
    step.needs[column] = _needs(step, a | b) | 1 << column
    step.prices[column] = _price(schedule, a, b)


@lean_subkernel
def _choose(
    sums: Sums,
    seen: Analysis,
    system: Equations,
    step: _Step,
    schedule: Schedule,
    chosen: int,
    doomed: int,
) -> bool:
    """Whether some way to write the target, which is left in `best`, beats the present one."""
    users, old_c = seen.shared[chosen], 0
    old_a, old_b = _mask(sums, step, 2 * chosen), _mask(sums, step, 2 * chosen + 1)
    for atom in range(len(seen.uses)):
        old_c |= step.columns[atom] if seen.shared[atom] == users else 0
    least, is_found = _total(step, schedule, old_a, old_b, old_c, users), False
    for number in range(schedule.guesses * min(doomed, 2) + 1):
        b = larger_side(system, _guess(sums, system, step, schedule.far)) ^ 1 if number else 0
        step.tried[number] = b | 1
        is_new = True
        for earlier in range(number):
            is_new &= step.tried[earlier] != b | 1
        system.counts[WORK] += _WORK_PER_GUESS
        c = fit(system, TARGET, b ^ 1) if is_new else NONE
        a = fit(system, TARGET | c, b) if b and c != NONE else min(c, 0)
        if a == NONE:
            continue
        if popcount((a ^ b) >> 1) < popcount(a >> 1) and a:
            a ^= b ^ 1
        if c == old_c and (a, b) in ((old_a, old_b), (old_b, old_a)):
            continue
        total = _total(step, schedule, a, b, c, users)
        if total < least:
            step.best[0], step.best[1], step.best[2] = a, b if a else 0, c
            least, is_found = total, True
        if not number and not _needs(step, c) and is_found:
            break
    return is_found


@lean_subkernel
def _total(step: _Step, schedule: Schedule, a: int, b: int, c: int, users: int) -> float:
    """The price of a·b + c, with the noise that makes the least of them a thermal choice."""
    total = schedule.term_price * min(users, schedule.users) * (popcount(c >> 1) + (a != 0))
    total += _price(schedule, a, b) if a else 0
    costly = _needs(step, (a | b if a else 0) | c)
    while costly:
        total += step.prices[lowest_bit(costly)]
        costly &= costly - 1
    return total + 100 * math.log(-math.log((random_below(step.rng, 1 << 30) + 0.5) / (1 << 30)))


@lean_subkernel
def _price(schedule: Schedule, a: int, b: int) -> int:
    return schedule.and_price + schedule.term_price * (popcount(a >> 1) + popcount(b >> 1))


@lean_subkernel
def _needs(step: _Step, mask: int) -> int:
    needs = 0
    while mask:
        needs |= step.needs[lowest_bit(mask)]
        mask &= mask - 1
    return needs


@lean_subkernel
def _guess(sums: Sums, system: Equations, step: _Step, far: int) -> int:
    """An atom, a factor of one or the sum of its factors, and sometimes two of these added."""
    mask = 0
    for _ in range(1 + (random_below(step.rng, 3) == 0)):
        if random_below(step.rng, 256) < far:
            atom = system.atoms[random_below(step.rng, system.counts[COLUMNS])]
        else:
            atom = step.near[1 + random_below(step.rng, step.near[0])]
        sides = random_below(step.rng, 5) if atom >= sums.first else 0
        if not step.columns[atom] and atom >= sums.first:
            sides = 1 + random_below(step.rng, 3)
        for side in range(2):
            mask ^= _mask(sums, step, 2 * atom + side) if sides >> side & 1 else 0
        mask ^= 0 if sides & 3 else step.columns[atom]
    return mask


@lean_subkernel
def _mask(sums: Sums, step: _Step, row: int) -> int:
    """A sum's terms, as far as they are columns."""
    mask = 0
    for index in range(sums.lengths[row]):
        mask |= step.columns[sums.terms[row, index]]
    return mask


@lean_subkernel
def _write(sums: Sums, atoms: Array, row: int, mask: int) -> None:
    sums.lengths[row] = 0
    while mask:
        append(sums.terms, sums.lengths, row, atoms[lowest_bit(mask)])
        mask &= mask - 1


@lean_subkernel
def _may_climb(step: _Step, offered: int) -> bool:
    used = 0
    for index in range(offered):
        used |= step.columns[step.offered[index]]
    return bool(used & (step.best[0] | step.best[1] | step.best[2]))


@lean_subkernel
def _save(sums: Sums, saved: Sums) -> None:
    saved.order[0] = sums.order[0]
    for place in range(1, sums.order[0] + 1):
        atom = saved.order[place] = sums.order[place]
        for row in range(2 * atom, 2 * atom + 2):
            saved.lengths[row] = sums.lengths[row]
            for index in range(sums.lengths[row]):
                saved.terms[row, index] = sums.terms[row, index]


@lean_subkernel
def _commit(
    sums: Sums, seen: Analysis, system: Equations, step: _Step, chosen: int, offered: int
) -> int:
    """The chosen AND becomes a·b, after all that do not read it. Returns the work."""
    order, late, size, waiting = sums.order, step.near, 0, 0
    for place in range(1, order[0] + 1):
        if seen.is_late[order[place]]:
            late[waiting] = order[place]
            waiting += 1
        else:
            size += 1
            order[size] = order[place]
    for index in range(offered + waiting):
        order[size + 1 + index] = step.offered[index] if index < offered else late[index - offered]
    order[0] = size + offered + waiting
    for index in range(1, waiting):
        for row in range(2 * late[index], 2 * late[index] + 2):
            _substitute(sums, seen, step, row, chosen)
    for side in range(2):
        _write(sums, system.atoms, 2 * chosen + side, step.best[side])
    work = _WORK_PER_ATOM * len(order) // 2
    for index in range(waiting):
        work += evaluate(sums, seen, late[index], 0)
    tidy(sums, seen)
    return work


@lean_subkernel
def _substitute(sums: Sums, seen: Analysis, step: _Step, row: int, chosen: int) -> None:
    """If a sum has the target, put a·b + c for it."""
    terms, lengths, marks = sums.terms, sums.lengths, step.marks
    for index in range(lengths[row]):
        marks[terms[row, index]] = row + 1
    if marks[chosen] == row + 1:
        lengths[row] = 0
        for atom in range(len(seen.uses)):
            stays = marks[atom] == row + 1 and seen.shared[atom] != seen.shared[chosen]
            comes = step.best[0] if atom == chosen else step.columns[atom] & step.best[2]
            if stays != (comes != 0):
                append(terms, lengths, row, atom)
            marks[atom] = 0
    for index in range(lengths[row]):
        marks[terms[row, index]] = 0
