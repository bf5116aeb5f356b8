"""The windows in which an identity may lie. They are sifted by kernels, so a miss costs little."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, product

import numpy as np

from phage.kernels import Array
from phage.support.gf2 import ones
from phage.tactics.boolean.bottlenecks import Bottlenecks
from phage.tactics.boolean.classes import FEW, MOST
from phage.tactics.boolean.patterns import Pattern
from phage.tactics.boolean.spectra import invariants
from phage.views.xag import Xag, cuts, integers, simulate

_CUTS, _MOST_CUTS = 32, 8_000_000
"""For each node, and in all. Those take 300 MB."""
_MOST_PARTNERS, _MOST_JOINED = 64, 50_000
"""Cuts through one leaf that are tried beside another cut, and unions of cuts that are kept."""


def candidates(network: Xag, pattern: Pattern, gates: int) -> Array:
    """Rows of (root, leaves…), with a leaf for each input that the anchors reach."""
    first, *others = pattern.anchors
    found, reached = _cuts_like(network, pattern, first, gates), pattern.supports[first]
    for output in others:
        size = (reached := reached | pattern.supports[output]).bit_count()
        unions = _unions(_distinct(found), _cuts_like(network, pattern, output, gates), size)
        found = integers([*islice(unions, _MOST_JOINED)], 1 + size)
    if pattern.given is None:
        return _distinct(found)
    is_closed = reached.bit_count() == pattern.function.inputs <= MOST
    return found[_lack_a_pattern(network, found[:, 1:])] if is_closed else found


def _cuts_like(network: Xag, pattern: Pattern, output: int, gates: int) -> Array:
    """In a dense block, even a cut with few leaves is crowded out of those that are listed."""
    size, parts = pattern.supports[output].bit_count(), []
    if size >= FEW:
        roots = np.arange(1 + network.inputs, network.nodes)
        parts.append(Bottlenecks(network, size, gates).below(roots))
    if size <= MOST:
        parts.append(_listed_cuts(network, pattern, output, size))
    return np.concatenate(parts)


def _listed_cuts(network: Xag, pattern: Pattern, output: int, size: int) -> Array:
    every = cuts(network, size, max(6, min(_CUTS, _MOST_CUTS // network.nodes)), deep=True)
    is_there = np.arange(every.sizes.shape[1]) < every.counts[:, None]
    roots, places = np.nonzero(is_there & (every.sizes == size))
    tables, kinds = np.unique(every.tables[roots, places], return_inverse=True)
    wanted = invariants(pattern.table_on(output, [*ones(pattern.supports[output])])[0], size)
    fits = (invariants(tables, size) == wanted)[kinds]
    return np.column_stack([roots[fits], every.leaves[roots[fits], places[fits]]])


def _distinct(rows: Array) -> Array:
    return rows[np.sort(np.unique(rows[:, 1:], axis=0, return_index=True)[1])]


def _unions(first: Array, second: Array, size: int) -> Iterator[list[int]]:
    through = defaultdict[int, list[tuple[int, ...]]](list)
    for _, *leaves in _distinct(second).tolist():
        for leaf in leaves:
            through[leaf].append(tuple(leaves))
    for root, *leaves in first.tolist():
        partners = {other for leaf in leaves for other in through[leaf][:_MOST_PARTNERS]}
        unions = {frozenset([*leaves, *other]) for other in partners}
        yield from sorted([root, *sorted(union)] for union in unions if len(union) == size)


def _lack_a_pattern(network: Xag, leaves: Array) -> Array:
    """Whether random inputs leave out some pattern of each row of leaves. Else no `given` holds."""
    inputs = np.random.default_rng(0).integers(1 << 64, size=(network.inputs, 8), dtype=np.uint64)
    values, lacks = simulate(network, inputs)[leaves], np.zeros(len(leaves), bool)
    for flips in product((np.uint64(0), ~np.uint64(0)), repeat=leaves.shape[1]):
        lacks |= ~np.bitwise_and.reduce(values ^ np.array(flips)[:, None], axis=1).any(axis=1)
    return lacks
