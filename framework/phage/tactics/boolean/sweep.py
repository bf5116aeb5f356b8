"""One sweep of cut rewriting, from the inputs up.

The cuts and their functions are those of the network as it was, so all the rewrites can be made
together. The gains are counted on a copy in which the earlier ones are made.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.kernels import Array, lean_kernel, lean_subkernel, mix, popcount, random_below, widened
from phage.tactics.boolean import sums as sum_
from phage.tactics.boolean.spectra import Ways, fill_spectrum, find_changes, invariant
from phage.tactics.boolean.sums import ATOMS, MOST_GATES, MOST_SHARED, Sums
from phage.tactics.boolean.windows import Window, enclose
from phage.views.xag import AND, XOR, Cuts, collect_free_cone

NONE = 1000
"""The price of a function for which no identity is known."""
ATTEMPTS = 5
"""Affine changes that are tried, in search of one that meets an AND which the window has."""
_MOST_ADDED = 4
"""So many gates of a window, and all their sums, are tried as terms beside the new network."""


class Classes(NamedTuple):
    """Functions with their networks, in order of invariant and then of price."""

    variables: int
    invariants: Array
    prices: Array
    spectra: Array
    operands: Array
    """[class, AND, side]: a mask over the constant, the variables and the earlier ANDs."""
    masks: Array
    """For each attempt, the signed masks in the order in which they are tried."""


class Sweep(NamedTuple):
    rows: Array
    counts: Array
    """The copy, and the references in it."""
    cone: Array
    dying: Array
    """Which nodes go with the cut at hand."""
    known: Array
    known_classes: Array
    """A cache from truth tables to places in `Classes`."""
    spectrum: Array
    ways: Ways
    change: Array
    signals: Array
    found: Array
    """Rows of (class, gain, root, new literal, cut)."""
    rng: Array


@lean_kernel
def run(
    sweep: Sweep, cuts: Cuts, classes: Classes, window: Window, sums: Sums, sideways: bool
) -> tuple[int, int, int]:
    """Returns how many rewrites were found, the nodes in the copy, and the windows looked at."""
    nodes, count, tries = len(cuts.counts), 0, 0
    for root in range(len(cuts.counts)):
        best, most = 0, -1
        for cut in range(1, cuts.counts[root]):
            leaves = cuts.leaves[root, cut, : cuts.sizes[root, cut]]
            gain = _survey(sweep, classes, window, sums, root, leaves)[0]
            tries += gain > -NONE // 2
            score = 64 * gain + (random_below(sweep.rng, 64) if sideways else 63 - cut)
            if score > most:
                best, most = cut, score
        if best and nodes + MOST_GATES < len(sweep.rows):
            leaves = cuts.leaves[root, best, : cuts.sizes[root, best]]
            made = _rewrite(sweep, classes, window, sums, root, leaves, nodes, count, sideways)
            if made >= 0:
                sweep.found[count, 4] = best
                nodes, count = nodes + made, count + 1
    return count, nodes, tries


@lean_subkernel
def _survey(
    sweep: Sweep, classes: Classes, window: Window, sums: Sums, root: int, leaves: Array
) -> tuple[int, int, int, np.uint64]:
    """The gain, the ANDs and the gates that go, and the function to build. `sums` gets the rest."""
    rows, counts, cone, nothing = sweep.rows, sweep.counts, sweep.cone, np.uint64(0)
    for leaf in leaves:
        if not counts[leaf]:
            return -NONE, 0, 0, nothing
    cone[0], ands = root, 0
    gates = collect_free_cone(rows, counts, cone[:1], leaves, cone)
    for node in cone[:gates]:
        ands += rows[node, 0] == AND
    size = enclose(window, leaves, root, root, MOST_SHARED) if ands > 1 else 0
    if not size:
        return -NONE, 0, 0, nothing
    for node in cone[:gates]:
        sweep.dying[node] = True
    sum_.clear(sums)
    for place in range(1, size + 1):
        node = window.nodes[place]
        if counts[node] and not sweep.dying[node] and sums.sizes[ATOMS] < MOST_SHARED:
            sum_.offer(sums, sum_.mask_of(sums, window.values[place, 0]), 2 * node)
    for node in cone[:gates]:
        sweep.dying[node] = False
    table = window.values[window.places[root], 0]
    shared, best, least = sums.atoms[1 + len(leaves) : sums.sizes[ATOMS]], table, NONE
    for mask in range(1 << min(len(shared), _MOST_ADDED)):
        rest = table ^ sum_.table_of(shared, mask)
        price = classes.prices[_class_of(sweep, classes, rest)]
        if price < least:
            best, least = rest, widened(price)
    return ands - least, ands, gates, best


@lean_subkernel
def _class_of(sweep: Sweep, classes: Classes, table: np.uint64) -> int:
    """The first place with its invariant, or else the last, which stands for none."""
    slot = widened(mix(table) >> np.uint64(32)) & len(sweep.known) - 1
    if sweep.known[slot] != table or sweep.known_classes[slot] < 0:
        key, low, high = invariant(table, classes.variables), 0, len(classes.prices) - 1
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if classes.invariants[middle] < key else (low, middle)
        sweep.known[slot] = table
        sweep.known_classes[slot] = (
            low if classes.invariants[low] == key else len(classes.prices) - 1
        )
    return widened(sweep.known_classes[slot])


@lean_subkernel
def _matched(sweep: Sweep, classes: Classes, table: np.uint64, attempt: int) -> int:
    """The cheapest class that holds the function, with the change in `sweep.change`. Else -1."""
    first = _class_of(sweep, classes, table)
    fill_spectrum(table, classes.variables, sweep.spectrum)
    _, origins, steps, none, _, scratch = sweep.ways
    ways = Ways(classes.masks[attempt], origins, steps, none, none, scratch)
    for place in range(first, len(classes.prices) - 1):
        if classes.invariants[place] != classes.invariants[first]:
            break
        if find_changes(classes.spectra[place], sweep.spectrum, ways, sweep.change):
            return place
    return -1


@lean_subkernel
def _plan(sweep: Sweep, classes: Classes, sums: Sums, place: int, leaves: int) -> None:
    """Give the class's ANDs their masks. One that the window has already makes no new atom."""
    signals = sweep.signals
    signals[0] = sums.atoms[0]
    for variable in range(1, 1 + classes.variables):  # it cannot depend on those beyond the leaves
        signals[variable] = sum_.table_of(sums.atoms, sweep.change[0, variable] & (2 << leaves) - 1)
    for gate in range(classes.prices[place]):
        a = sum_.table_of(signals, classes.operands[place, gate, 0])
        b = sum_.table_of(signals, classes.operands[place, gate, 1])
        signals[1 + classes.variables + gate], atom = a & b, sums.sizes[ATOMS]
        sums.operands[atom, 0], sums.operands[atom, 1] = (
            sum_.mask_of(sums, a),
            sum_.mask_of(sums, b),
        )
        sum_.mask_of(sums, a & b)


@lean_subkernel
def _rewrite(
    sweep: Sweep,
    classes: Classes,
    window: Window,
    sums: Sums,
    root: int,
    leaves: Array,
    nodes: int,
    count: int,
    sideways: bool,
) -> int:
    """Make it in the copy if it saves ANDs, or else gates. Returns how many it made, or -1."""
    _, ands, gates, table = _survey(sweep, classes, window, sums, root, leaves)
    first, gain, goal, needed = widened(sums.sizes[ATOMS]), -1, 0, 0
    for attempt in range(1 if first == 1 + len(leaves) else ATTEMPTS):
        place, sums.sizes[ATOMS] = _matched(sweep, classes, table, attempt), first
        if place < 0:
            return -1
        _plan(sweep, classes, sums, place, len(leaves))
        goal = sum_.mask_of(sums, window.values[window.places[root], 0])
        needed = sum_.needed_atoms(sums, first, goal)
        gain = ands - popcount(np.uint64(needed))
        if gain > ands - classes.prices[place] or classes.prices[place] < 2:
            break
    literal, made = sum_.build(sums, needed, goal, nodes)
    if gain < 0 or made == MOST_GATES or (gain == 0 and made >= gates + 2 * sideways):
        return -1
    rows, counts, row = sweep.rows, sweep.counts, sweep.found[count]
    for side in range(1, 3):
        for node in sweep.cone[:gates]:
            counts[rows[node, side] >> 1] -= 1
        for gate in range(made):
            rows[nodes + gate, 0], rows[nodes + gate, side] = (
                sums.made[gate, 0],
                sums.made[gate, side],
            )
            counts[sums.made[gate, side] >> 1] += 1
    rows[root, 0], rows[root, 1], rows[root, 2] = XOR, literal, 0
    counts[literal >> 1] += 1
    counts[0] += 1
    row[0], row[1], row[2], row[3] = place, gain, root, literal
    return made
