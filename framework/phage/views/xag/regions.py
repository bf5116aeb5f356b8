"""Regions: connected sets of gates that read few signals, and can be changed each by itself."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from phage.kernels import Array, lean_kernel, lean_subkernel, random_below, widened
from phage.views.xag.moves import Rewrite
from phage.views.xag.network import AND, INPUT, Xag, integers
from phage.views.xag.structure import fanouts, heights, levels, references

_MOST_READERS, _MOST_VOTERS = 256, 16
"""Of one signal: the readers that are looked at, and about how many of them vote."""
_GATES_PER_AND = 8
"""The XORs of a region are bounded too."""
_FADE, _SIDEWAYS = 0.8, 0.5
"""What a step away from the seed leaves of a signal's pull, and one to a reader besides."""
_OUTSIDE, _WANTED, _LEAF, _INSIDE = range(4)
_BITS = 1 << np.arange(62)


class Region(NamedTuple):
    network: Xag
    """Its inputs are the leaves, and its outputs the roots."""
    leaves: Array
    roots: Array
    """The literals of the gates that are read from outside."""
    barred: Array
    """For each root, a bit for each leaf that it must not come to read, lest a cycle close."""

    def admits(self, network: Xag) -> bool:
        """Whether no output of another network for it reads a leaf that is barred."""
        read = [0, *_BITS[: network.inputs].tolist()]
        for _, a, b in network.gates.tolist():
            read.append(read[a >> 1] | read[b >> 1])
        return not (np.array(read)[network.outputs >> 1] & self.barred).any()

    def rewrite(self, name: str, network: Xag) -> Rewrite:
        return Rewrite(name, self.network.ands - network.ands, self.roots, self.leaves, network)


class _Growth(NamedTuple):
    rows: Array
    counts: Array
    starts: Array
    readers: Array
    owners: Array
    """The region that has a node, or 0. It is -1 for an input."""
    place: Array
    """Where a node stands to the region that is growing."""
    pull: Array
    """How near a signal is to the seed, or how much another is wanted as a leaf."""
    seen: Array
    """The nodes that are not `_OUTSIDE`. Each list has its length first."""
    free: Array
    """Gates that can join with no more leaves."""
    inside: Array
    best: Array
    rng: Array


def regions(
    network: Xag,
    rng: np.random.Generator,
    leaves: int,
    ands: int,
    share: float = 1.0,
    tries: int = 1,
) -> Iterator[Region]:
    """Random ones that share no gate, with two to `ands` ANDs, and up to `leaves` ≤ 62 leaves.

    Each is the largest of `tries` from one seed. They end once they have a `share` of the ANDs,
    for the later ones are cramped by the earlier.
    """
    if not network.ands:
        return
    if network.inputs <= leaves and network.ands <= ands:
        yield whole(network)
        return
    size, counts = network.nodes, references(network)
    owners, numbers = (
        -(network.rows[:, 0] == INPUT).astype(np.int32),
        np.zeros((5, 3 * size + 1), int),
    )
    random = rng.integers(1 << 63, size=1, dtype=np.uint64)
    lists = np.zeros(size), *numbers[1:], random
    growth = _Growth(network.rows, counts, *fanouts(network), owners, numbers[0], *lists)
    seeds = rng.permutation(np.flatnonzero(network.rows[:, 0] == AND))
    _cover(growth, seeds, leaves, ands, tries, int(share * network.ands))
    yield from _cut_out(network.rows, owners, counts, _ranks(network, rng))


def whole(network: Xag) -> Region:
    """Of a swept network. Outputs that are no gate, and repeated ones, are left out."""
    roots = integers(2 * np.unique(network.outputs[network.outputs >> 1 > network.inputs] >> 1))
    inner, leaves = Xag(network.inputs, network.gates, roots), 2 * np.arange(1, network.inputs + 1)
    return Region(inner, leaves, roots, np.zeros(len(roots), np.int64))


def _ranks(network: Xag, rng: np.random.Generator) -> Array:
    """They rise along every edge, and still do if each root reads only leaves of lower rank."""
    early, late, share = levels(network, True), heights(network, True), int(rng.integers(1, 8))
    ranks = share * early.astype(np.int64) + (8 - share) * (late.max() - late)
    ranks[: 1 + network.inputs] = -1
    return ranks  # type: ignore[no-any-return]


def _cut_out(rows: Array, owners: Array, counts: Array, rank: Array) -> Iterator[Region]:
    """All regions side by side. A node of one has the key owner · nodes + node."""
    size, numbers = len(rows), np.arange(1, owners.max() + 2)
    inside = np.flatnonzero(owners > 0)
    owner, inside = np.divmod(keys := np.sort(owners[inside] * np.int64(size) + inside), size)
    gates = rows[inside]
    operands = owner[:, None] * size + (gates[:, 1:] >> 1)
    is_inner = owners[gates[:, 1:] >> 1] == owner[:, None]
    leaves = np.unique(operands[~is_inner])
    is_root = np.bincount(keys.searchsorted(operands[is_inner]), None, len(keys)) < counts[inside]
    firsts = [np.searchsorted(each, numbers * size) for each in (keys, leaves, keys[is_root])]
    shifts = (np.diff(firsts[1]) - firsts[0][:-1])[owner - 1]
    of_leaves = leaves.searchsorted(operands) - firsts[1][owner - 1, None]
    places = np.where(is_inner, keys.searchsorted(operands) + shifts[:, None], of_leaves)
    gates[:, 1:] = 2 * places + 2 + (gates[:, 1:] & 1)
    outputs = integers(2 * (np.arange(len(keys)) + shifts + 1)[is_root])
    roots, leaves = inside[is_root], leaves % size
    for (g, k, r), (h, m, s) in pairwise(np.transpose(firsts).tolist()):
        barred = (rank[leaves[k:m]] >= rank[roots[r:s], None]) @ _BITS[: m - k]
        yield Region(Xag(m - k, gates[g:h], outputs[r:s]), 2 * leaves[k:m], 2 * roots[r:s], barred)


@lean_kernel
def _cover(
    growth: _Growth, seeds: Array, most_leaves: int, most_ands: int, tries: int, left: int
) -> None:
    """Number the regions from 1 in `owners`, until they have over `left` ANDs."""
    number = 0
    for seed in seeds:
        most = length = 0
        for _ in range(0 if growth.owners[seed] or left < 0 else tries):
            size, ands = _grow(growth, seed, most_leaves, most_ands)
            if ands > most:
                most, length = ands, size
                for index in range(size):
                    growth.best[index] = growth.inside[1 + index]
        if most > 1:
            number, left = number + 1, left - most
            for index in range(length):
                growth.owners[growth.best[index]] = number


@lean_subkernel
def _grow(growth: _Growth, seed: int, most_leaves: int, most_ands: int) -> tuple[int, int]:
    """Take every gate that costs no further leaf, and then the most wanted signal as one.

    It goes on to half as many leaves again, as cones may narrow. It returns the gates and ANDs of
    the last size that fitted.
    """
    inside, place, free = growth.inside, growth.place, growth.free
    inside[0] = free[0] = growth.seen[0] = kept = ands = kept_ands = leaves = 0
    while 2 * leaves <= 3 * most_leaves and ands < most_ands > inside[0] // _GATES_PER_AND:
        if not free[0]:
            node = _most_wanted(growth) if leaves else seed
            if not node:
                break
            _add_leaf(growth, node, min(1.0, 2 * growth.pull[node]) * _FADE if leaves else 1.0)
            leaves += 1
            continue
        node = free[free[0]]
        free[0] -= 1
        if place[node] != _INSIDE:
            leaves += _absorb(growth, node)
            ands += growth.rows[node, 0] == AND
            if leaves <= most_leaves:
                kept, kept_ands = inside[0], ands
    for index in range(growth.seen[0]):
        place[growth.seen[1 + index]] = _OUTSIDE
    return kept, kept_ands


@lean_subkernel
def _push(items: Array, node: int) -> None:
    items[0] += 1
    items[items[0]] = node


@lean_subkernel
def _most_wanted(growth: _Growth) -> int:
    best, most = 0, 0.0
    for index in range(1, growth.seen[0] + 1):
        node = growth.seen[index]
        if growth.place[node] == _WANTED and growth.pull[node] > most:
            best, most = node, growth.pull[node]
    return best


@lean_subkernel
def _absorb(growth: _Growth, node: int) -> int:
    """Returns the change in the number of leaves."""
    was_leaf = growth.place[node] == _LEAF
    a, b = widened(growth.rows[node, 1] >> 1), widened(growth.rows[node, 2] >> 1)
    _push(growth.inside, node)
    if not was_leaf:
        _meet(growth, node, _INSIDE, max(growth.pull[a], growth.pull[b]) * _FADE * _SIDEWAYS)
        return 0
    growth.place[node], lacking = _INSIDE, a if growth.place[a] < _LEAF else b
    if growth.place[lacking] >= _LEAF:
        return -1
    _add_leaf(growth, lacking, growth.pull[node] * _FADE)
    return 0


@lean_subkernel
def _add_leaf(growth: _Growth, node: int, pull: float) -> None:
    _meet(growth, node, _LEAF, pull)
    a, b = widened(growth.rows[node, 1] >> 1), widened(growth.rows[node, 2] >> 1)
    if growth.owners[node]:
        return
    if max(growth.place[a], growth.place[b]) >= _LEAF:
        _push(growth.free, node)
    else:
        _vote(growth, a, pull / growth.counts[node] ** 0.5)
        _vote(growth, b, pull / growth.counts[node] ** 0.5)


@lean_subkernel
def _meet(growth: _Growth, node: int, place: int, pull: float) -> None:
    """Make a node a signal of the region. Each of its readers is then free, or votes."""
    if growth.place[node] == _OUTSIDE:
        _push(growth.seen, node)
    growth.place[node], growth.pull[node] = place, pull
    start, count = growth.starts[node], growth.starts[node + 1] - growth.starts[node]
    start += random_below(growth.rng, max(1, count - _MOST_READERS + 1))
    step = 1 + min(count, _MOST_READERS) // _MOST_VOTERS
    turn = random_below(growth.rng, step)
    for index in range(start, start + min(count, _MOST_READERS)):
        reader = widened(growth.readers[index])
        other = (growth.rows[reader, 1] ^ growth.rows[reader, 2]) >> 1 ^ node
        turn = turn - 1 if turn else step - 1
        if growth.owners[reader] or growth.place[reader] == _INSIDE:
            continue
        if growth.place[other] >= _LEAF or growth.place[reader] == _LEAF:
            _push(growth.free, reader)
        elif not turn:
            _vote(growth, other, pull * _FADE * _SIDEWAYS / count)


@lean_subkernel
def _vote(growth: _Growth, node: int, pull: float) -> None:
    if growth.place[node] == _OUTSIDE:
        _push(growth.seen, node)
        growth.place[node], growth.pull[node] = _WANTED, 0
    growth.pull[node] += pull * (64 + random_below(growth.rng, 192)) / 256
