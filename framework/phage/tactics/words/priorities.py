"""Priority encoders: signals that depend only on which of some others is the first to be 1."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate, islice
from random import Random
from typing import NamedTuple

import numpy as np

from phage.tactics.words.chains import LARGEST, SHORTEST, Peeling, simulated
from phage.tactics.words.draft import BUSY, Draft
from phage.tactics.words.families import Families
from phage.tactics.words.proofs import are_equal
from phage.views import xag

_WASTE_PER_NODE, _WASTE = 10, 50_000
"""The work that may go into cones that are left as they are."""
_TIES = 5
"""Of fewer literals that could come next, the one that decides the most nodes is taken."""
_FILLS = 24
"""Random values of the later signals, for each choice of the first. Most are sparse."""


class _Order(NamedTuple):
    """Literals, and the nodes whose value follows from which of them is the first to be 1."""

    literals: list[int]
    values: dict[int, int]
    """Bit i is the node's value where literal i is the first, and the last bit where none is."""


def rewrite_priorities(draft: Draft, families: Families) -> None:
    """Chains that several signals share. Those signals are outputs or controls."""
    network = draft.network
    is_root = xag.references(network) >= BUSY
    is_root[network.outputs >> 1] = True
    roots = np.flatnonzero(is_root & (xag.levels(network) >= SHORTEST - 1)).tolist()
    limit, orders = draft.work + _WASTE + _WASTE_PER_NODE * network.nodes, list[_Order]()
    for root in roots:
        if draft.work > limit or not families.priorities:
            break
        if root in draft.gone or any(root in each.values for each in orders):
            continue
        before = draft.work
        if order := _order_of(draft, root):
            orders.append(order)
            limit += (draft.work - before) * (len(order.values) > 2 * len(order.literals))
    for order in sorted(orders, key=lambda each: -len(each.values)):
        mark = draft.mark()
        if not _rewrite_priority(draft, families, order):
            draft.undo(mark)


def _order_of(draft: Draft, root: int) -> _Order | None:
    """Another signal that the order nearly decides may carry it further."""
    literals, order = list[int](), None
    draft.tries += 1
    while root and _extend(draft, root, literals) and len(literals) >= SHORTEST:
        values, nearly = _decided(draft, literals)
        order, root = _Order(literals.copy(), values), max(nearly, default=0)
    return order


def _extend(draft: Draft, root: int, literals: list[int]) -> bool:
    gates = sorted(node for node in draft.nearest(root, LARGEST // 4) if draft.operands(node))
    nodes = {node for gate in gates for node in draft.operands(gate)}
    shared = [node for node in nodes if draft.readers(node) > 1 or not draft.operands(node)]
    shared.sort(key=lambda node: (draft.levels[node], node))
    peeling, before = Peeling(draft, gates, [(node,) for node in shared]), len(literals)
    for literal in literals:
        peeling.hold(literal >> 1, literal & 1)
    while found := [*islice(_deciding(peeling, root), _TIES)]:
        ties = [x for x in found if draft.levels[x >> 1] == draft.levels[found[0] >> 1]]
        if 1 < len(ties) < _TIES and len(literals) >= SHORTEST:
            ties.sort(key=lambda tie: -sum(map(len, _decided(draft, [*literals, tie]))))
        literals.append(ties[0])
        peeling.hold(ties[0] >> 1, ties[0] & 1)
    return len(literals) > before


def _deciding(peeling: Peeling, root: int) -> Iterator[int]:
    for (node,), results in peeling.deciding(root):
        yield from (2 * node + 1 - value for value in (1, 0) if results[value] is not None)


def _decided(draft: Draft, literals: list[int]) -> tuple[dict[int, int], list[int]]:
    """The `values` of an order, and the nodes that it decides unless all its literals are 0."""
    rng, lanes = Random(0), len(literals) + 1
    ones = (1 << lanes * _FILLS) - 1
    repeat, values = ones // ((1 << lanes) - 1), {}
    for place, literal in enumerate(literals):
        fill = rng.getrandbits(lanes * _FILLS)
        for dense in range(3, _FILLS, 3):
            fill &= rng.getrandbits(lanes * _FILLS) | (1 << lanes * dense) - 1
        value = fill & repeat * ((1 << place) - 1) | repeat << place
        values[literal >> 1] = value ^ ones * (literal & 1)
    above, gates = [*values], set[int]()
    for node in above:
        if len(above) < LARGEST:
            above += {*draft.fanouts(node)} - gates
            gates.update(draft.fanouts(node))
    gates -= values.keys()
    values |= {
        x: rng.getrandbits(lanes * _FILLS) for x in sorted(draft.leaves(gates) - values.keys())
    }
    values = simulated(draft, sorted(gates), values, ones)
    firsts = {gate: values[gate] & (1 << lanes) - 1 for gate in gates}
    misses = {gate: values[gate] ^ firsts[gate] * repeat for gate in gates}
    nearly = [gate for gate in gates if misses[gate] and not misses[gate] & ~(repeat << lanes - 1)]
    return {gate: firsts[gate] for gate in gates if not misses[gate]}, nearly


def _rewrite_priority(draft: Draft, families: Families, order: _Order) -> bool:
    leaves = {literal >> 1 for literal in order.literals}
    freed = draft.freed(order.values, leaves)
    roots = draft.still_read(sorted(order.values), freed)
    if not roots or not draft.is_clear(roots, leaves):
        return False
    member = min(families.priorities, key=lambda each: each.cost(len(leaves)))
    start = len(draft.rows)
    if (firsts := member.outputs(draft, order.literals)) is None:
        return False
    seen, pairs = [*accumulate(firsts, draft.xor)], []
    for root in roots:
        changes = order.values[root] ^ order.values[root] >> 1
        value = draft.sum(each for place, each in enumerate(seen) if changes >> place & 1)
        pairs.append((2 * root, value ^ order.values[root] >> len(seen)))
    gain = draft.ands(freed) - draft.ands(draft.cone([new >> 1 for _, new in pairs], range(start)))
    if 4 * gain <= draft.ands(freed):
        return False
    near = set(draft.cone(roots, leaves)[::-1][:LARGEST])
    window = leaves | draft.leaves(near)
    if not are_equal(draft, pairs, window):
        return False
    draft.rewrite(member.name, gain, pairs, sorted(window))
    draft.commit(freed)
    return True
