"""The bits of a sum, in their order and polarity, found from how carries pass between them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from phage.tactics.words.draft import BUSY, ONES, Draft
from phage.views.xag import AND

_WIDEST, _REACH = 1024, 200
_ALIKE, _SLACK = 32, 6
"""Of nodes that seem equal, so many are tried, if at most so many levels above the last bit."""
_NEARBY = 30
"""Nodes that are tried as addends of the next column. Two full adders in ANDs have under 20."""


def word_below(
    draft: Draft, top: int, inner: Container[int], links: dict[tuple[int, int], int]
) -> list[int]:
    """The literals of a sum whose highest bit is this node, lowest first.

    `inner` has the nodes that only serve the sum. A bit that the network drops is appended to it.
    `links` remembers the bit that follows each two of the network's own.
    """
    bits = [2 * top]
    while len(bits) < _WIDEST:
        upper, last = bits[-2:][0] >> 1, bits[-1]
        link = links.get((upper, last >> 1))
        bit = _next_bit(draft, bits, inner) if link is None else link ^ (last & 1)
        if bit is None or bit in bits or bit ^ 1 in bits:
            break
        if max(upper, last >> 1, bit >> 1) < draft.network.nodes:
            links[upper, last >> 1] = bit ^ (last & 1)
        bits.append(bit)
    return bits[::-1]


class _Addend(NamedTuple):
    """A node that acts as if it were added in the column below some bit."""

    node: int
    bit: int
    """The value that it shows for that column's own bit."""
    changed: dict[int, int]
    is_sure: bool
    """Whether its carries go on into the next column as they should."""


def _next_bit(draft: Draft, bits: list[int], inner: Container[int]) -> int | None:
    """Flipping an addend x of a column carries on exactly where that column's bit equals x.

    So each addend shows the bit's value in its effect on the bit above. The gates of a carry show
    other values, but they have fewer readers, and seldom agree.
    """
    nearby = draft.nearest(bits[-1] >> 1, _NEARBY)
    if own := [
        node for node in nearby[: _NEARBY // 2] if draft.readers(node) and node != bits[-1] >> 1
    ]:
        deepest = max(own, key=draft.levels.__getitem__)
        nearby = [*dict.fromkeys(nearby + draft.nearest(deepest, _NEARBY))]
    known, votes = {bit >> 1 for bit in bits}, Counter[int]()
    addends = [*_addends(draft, bits[-2:], [node for node in nearby if node not in known])]
    for each in addends:
        votes[each.bit] += each.is_sure * (3 if draft.readers(each.node) > 1 else 1)
    addends.sort(key=lambda each: (-votes[each.bit], -draft.levels[each.node]))
    highest = max(draft.levels[node] for node in nearby if draft.readers(node)) + _SLACK
    real = {each.bit: found for each in addends if (found := draft.alike(each.bit))}
    for bit in (bit for found in real.values() for bit in reversed(found[-_ALIKE:])):
        is_taken = bit >> 1 in inner or bit >> 1 in nearby or bit >> 1 in known
        if not is_taken and 0 < draft.levels[bit >> 1] <= highest:
            return bit
    for each in addends:
        if each.bit not in real and votes[each.bit] >= 2 and each.node in inner:
            return _restored(draft, each, bits[-1] >> 1)
        if each.bit in real and votes[each.bit] >= 7 and real[each.bit][-1] >> 1 not in known:
            return real[each.bit][-1]  # rounding adds a bit to the word above it
    return None


def _addends(draft: Draft, bits: list[int], nodes: list[int]) -> Iterator[_Addend]:
    upper, last = bits[0], bits[-1]
    restored = draft.cone([upper >> 1, last >> 1], range(draft.network.nodes))
    ends = {upper >> 1, last >> 1}.union(*map(draft.operands, restored)).difference(restored)
    own = draft.value(last)
    for node in nodes:
        if not 0 < draft.readers(node) < BUSY:
            continue
        changed = _flipped(draft, node, ends, restored)
        carried, further = changed.get(last >> 1, 0), changed.get(upper >> 1, 0)
        value = draft.values[node] ^ carried
        if carried in (0, ONES) or value in (0, ONES):
            continue
        through = carried & ~(value ^ own)
        misses = (further ^ through).bit_count(), (further ^ through ^ carried).bit_count()
        is_negated = value & 1 if upper == last else misses[1] < misses[0]
        yield _Addend(node, value ^ ONES * is_negated, changed, upper == last or 0 in misses)


def _restored(draft: Draft, addend: _Addend, above: int) -> int:
    """The bit that the addend shows: itself, plus its carry with it at 0 and with it at 1."""
    carry = min(gate for gate, where in addend.changed.items() if where == addend.changed[above])
    others = {x for gate in addend.changed for x in draft.operands(gate)} - addend.changed.keys()
    gates = draft.cone([carry], others | {addend.node})
    ends = [draft.with_values(gates, {addend.node: value})[carry] for value in (0, 1)]
    bit = draft.xor(draft.xor(*ends), 2 * addend.node)
    return bit ^ (draft.value(bit) != addend.bit)


class Carry(NamedTuple):
    node: int
    rest: int
    """A new literal: the sum of the other addends of its column."""
    others: set[int]
    """The nodes that this reads."""


def carry_into(draft: Draft, top: int) -> Carry | None:
    """The deepest node of which this one is the sum with a few others."""
    nearby = draft.nearest(top, _NEARBY)[1 : _NEARBY // 3]
    for node in sorted(nearby, key=draft.levels.__getitem__):
        if draft.levels[node] + _SLACK < draft.levels[top] or not draft.operands(node):
            continue
        changed = _flipped(draft, node, {top}, [])
        others = {
            x for gate in changed.keys() - {node} for x in draft.operands(gate)
        } - changed.keys()
        if changed.get(top) == ONES and all(draft.levels[x] <= draft.levels[node] for x in others):
            gates = draft.cone([top], others | {node})
            others &= {x for gate in gates for x in draft.operands(gate)}
            return Carry(node, draft.with_values(gates, {node: 0})[top], others)
    return None


def _flipped(draft: Draft, node: int, ends: set[int], restored: list[int]) -> dict[int, int]:
    """Where gates change with the node: the network's up to the ends, and these appended ones."""
    changed, values, levels = {node: ONES}, draft.values, draft.levels
    last, highest = max(ends), max(levels[end] for end in ends)
    queue, gate = [*draft.fanouts(node), *restored], 0
    while queue and len(changed) < _REACH:
        if gate == (gate := heappop(queue)):
            continue
        is_own = gate < len(levels)
        if is_own and (gate > last or levels[gate] > highest):
            continue
        kind, a, b = draft.rows[gate]
        x = values[a >> 1] ^ changed.get(a >> 1, 0) ^ ONES * (a & 1)
        y = values[b >> 1] ^ changed.get(b >> 1, 0) ^ ONES * (b & 1)
        if where := (x & y if kind == AND else x ^ y) ^ values[gate]:
            changed[gate] = where
            for reader in draft.fanouts(gate) if is_own else ():
                heappush(queue, reader)
    draft.work += 3 * len(changed)
    return {} if queue else changed
