"""Adders that look ahead. Each carry becomes the majority of the column before it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from phage.kernels import Array
from phage.tactics.words.cells import Cells
from phage.tactics.words.draft import Draft
from phage.tactics.words.families import Families
from phage.tactics.words.proofs import proved

_SHORTEST = 4


def rewrite_carries(draft: Draft, families: Families) -> None:
    if not len(draft.cells.sums) or not families.full_adder:
        return
    name, adder = families.full_adder
    columns, local = _columns(draft, draft.cells), {*map(tuple, draft.cells.carries.tolist())}
    for chain in _chains(columns):
        is_far = [
            (c >> 1, *sorted(x >> 1 for x in columns[c >> 1][1:])) not in local for c in chain
        ]
        if len(chain) < _SHORTEST or sum(is_far) < 2:
            continue
        mark, roots = draft.mark(), [carry >> 1 for carry in chain]
        draft.tries += 1
        window = {x >> 1 for root in roots for x in columns[root][1:]}.difference(roots)
        state, pairs = columns[roots[0]][3], list[tuple[int, int]]()
        for root in roots:
            carry, a, b, before = columns[root]
            state = draft.add(adder, [a, b, state ^ (before ^ pairs[-1][0] if pairs else 0)])[1]
            pairs.append((carry, state))
        del roots[proved(draft, pairs, window) :]
        freed = draft.freed(roots, window)
        gain = draft.ands(freed) - adder.ands * len(roots)
        if gain > 0 and draft.gone.isdisjoint(freed):
            draft.rewrite(name, gain, pairs[: len(roots)], sorted(window))
            draft.commit(freed)
        else:
            draft.undo(mark)


def _columns(draft: Draft, cells: Cells) -> dict[int, list[int]]:
    """For each node that seems to be a carry: its literal, the addends', and the carry's before."""
    nodes = draft.network.nodes
    pairs = cells.pairs[:, 1].astype(np.int64) * nodes + cells.pairs[:, 2]
    turned = np.concatenate([cells.sums[:, order] for order in ([1, 2, 3], [1, 3, 2], [2, 3, 1])])
    turned = turned[np.isin(turned[:, 0].astype(np.int64) * nodes + turned[:, 1], pairs)]
    read = np.unique(np.r_[turned[:, 2], draft.network.outputs >> 1])
    keys, found = _keys(draft.simulated[read]), dict[int, list[int]]()
    order = np.argsort(keys)
    for negations in (0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 0):
        a, b, c = (
            draft.simulated[turned[:, i]] ^ np.uint64(-negations[i] % 2**64) for i in range(3)
        )
        majority = (a ^ c) & (b ^ c) ^ c
        places = order[
            np.minimum(np.searchsorted(keys, _keys(majority), sorter=order), len(keys) - 1)
        ]
        is_met = (keys[places] == _keys(majority)) & (read[places, None] != turned).all(axis=1)
        carries = 2 * read[places] + (draft.simulated[read[places], 0] != majority[:, 0])
        rows = np.column_stack([carries, 2 * turned + negations])[is_met].tolist()
        found |= {row[0] >> 1: row for row in rows if row[0] >> 1 > draft.network.inputs}
    draft.work += len(turned)
    return found


def _keys(values: Array) -> Array:
    """A hash of each row that its negation shares."""
    plain = values ^ -(values[:, :1] & np.uint64(1))
    return (plain * (2 * np.arange(values.shape[1], dtype=np.uint64) + 1)).sum(axis=1)  # type: ignore[no-any-return]


def _chains(columns: dict[int, list[int]]) -> Iterator[list[int]]:
    """Runs of carries, lowest first."""
    following = {before >> 1: node for node, (*_, before) in columns.items()}
    for node, (*_, before) in columns.items():
        if before >> 1 not in columns or following[before >> 1] != node:
            chain = {node: columns[node][0]}
            while (node := following.get(node, 0)) and node not in chain:
                chain[node] = columns[node][0]
            yield [*chain.values()]
