"""What a group of commuting rotations puts into the columns of its tower."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from phage.plugin import gf2
from phage_strategies.rotations.angles import Digits

_SEARCHED = 512
"""Short cycles are looked for among this many axes at a time, since all pairs are tried."""


class Shape(NamedTuple):
    """All that the cost of an addend depends on."""

    levels: tuple[int, ...]
    """Where its bits enter the columns."""
    rotations: int = 1
    ands: int = 0
    t_gates: int = 0


class Addend(NamedTuple):
    """One rotation; or three or four whose axes multiply to 1, so that their sum is known."""

    shape: Shape
    nodes: tuple[int, ...]


def addends_of(members: dict[int, Digits], vectors: Sequence[int]) -> list[Addend]:
    """The coarsest angles first."""
    columns: defaultdict[int, list[int]] = defaultdict(list)
    for node, place in members.items():
        if len(place.digits) == 1:
            columns[place.digits[0][0]].append(node)
    addends, alone = [], dict(members)
    for level, nodes in columns.items():
        for start in range(0, len(nodes), _SEARCHED):
            part = nodes[start : start + _SEARCHED]
            for cycle in _short_cycles(tuple(vectors[node] for node in part)):
                chosen = tuple(part[index] for index in cycle)
                odd = sum(alone.pop(node).eighths % 2 for node in chosen)
                shape = Shape((level + 1,) * (len(cycle) - 2), len(cycle), 1, odd)
                addends.append(Addend(shape, chosen))
    for node, place in alone.items():
        levels = tuple(level for level, _ in place.digits)
        addends.append(Addend(Shape(levels, t_gates=place.eighths % 2), (node,)))
    return sorted(addends, key=lambda addend: (-addend.shape.levels[0], addend))


@lru_cache(maxsize=1 << 10)
def _short_cycles(vectors: tuple[int, ...]) -> list[tuple[int, ...]]:
    """Disjoint sets of three, and then of four, that add up to zero."""
    if not any(gf2.relations(vectors)):
        return []
    unused = set(range(len(vectors)))
    singles: dict[int, list[tuple[int, ...]]] = {v: [(i,)] for i, v in enumerate(vectors)}
    triples = list(_completed(vectors, unused, singles, with_pairs=False))
    return [*triples, *_completed(vectors, unused, {}, with_pairs=True)]


def _completed(
    vectors: Sequence[int],
    unused: set[int],
    known: dict[int, list[tuple[int, ...]]],
    with_pairs: bool,
) -> Iterator[tuple[int, ...]]:
    """Each pair whose sum is that of a `known` set, with that set. They leave `unused`."""
    for pair in ((i, j) for j in sorted(unused) for i in range(j) if j in unused and i in unused):
        total = vectors[pair[0]] ^ vectors[pair[1]]
        rests = (r for r in known.get(total, ()) if all(i in unused and i not in pair for i in r))
        if rest := next(rests, None):
            unused.difference_update(rest + pair)
            yield rest + pair
        elif with_pairs:
            known.setdefault(total, []).append(pair)
