"""Cutting a long list of classical gates where few products are held.

The sums on the wires grow with every product, and so does the work for each gate. A cut starts
them afresh, at the price of computing again the products that were held across it.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from phage.plugin import Array, Operation
from phage_strategies.ands.derivation import MOST_VARIABLES
from phage_strategies.ands.trace import DIAGONAL_OPERANDS

_LONGEST_TABLE = 60_000
_MOST_LOST = 0.04
"""The products that a cut may lose, as a share of the Toffolis since the last cut."""


def stretches(
    operations: list[Operation], zeros: Collection[int], length: int
) -> list[list[Operation]]:
    """Each has up to `length` Toffolis, or more where no cut is cheap or a cheaper one is near."""
    if _is_table(operations, zeros):
        return [operations]
    places, held = _held(operations, zeros)
    cuts, last, reached = [0], 0, length // 2
    while reached + length // 2 < len(places):
        stop = reached + length // 2
        cheapest = stop - 1 - int(held[reached:stop][::-1].argmin())
        is_trough = held[cheapest] <= held[stop : stop + length // 2].min() + _MOST_LOST * length
        if is_trough and held[cheapest] <= _MOST_LOST * (cheapest - last):
            cuts.append(places[cheapest] + 1)
            last = reached = cheapest
        reached += length // 2
    return [operations[start:stop] for start, stop in pairwise([*cuts, len(operations)])]


def has_reuses(operations: Sequence[Operation]) -> bool:
    """Whether a fair share of the Toffolis are followed by one that finds its product held."""
    places, held = _held(operations, ())
    return int(np.count_nonzero(held)) > _MOST_LOST * len(places)


def _is_table(operations: Sequence[Operation], zeros: Collection[int]) -> bool:
    """A function of a few wires is best derived anew, and whole."""
    if len(operations) > _LONGEST_TABLE:
        return False
    controls = {wire for o in operations if len(o.wires) == 3 for wire in o.wires[:2]}
    return len(controls.difference(zeros)) <= MOST_VARIABLES


def _held(operations: Sequence[Operation], zeros: Collection[int]) -> tuple[list[int], Array]:
    """The place of each Toffoli, and how many products are held after it.

    For this estimate, wires are followed as random words, whose lowest bit is the constant.
    """
    draw = partial(random.Random(0).getrandbits, 62)
    words: defaultdict[int, int] = defaultdict(draw, dict.fromkeys(zeros, 0))
    seen: dict[frozenset[int], tuple[int, int]] = {}
    places: list[int] = []
    changes: list[int] = []
    for place, (gate, wires, _, condition, _, _) in enumerate(operations):
        if gate == "x" and condition is None:
            words[wires[0]] ^= 1
        elif gate == "cx" and condition is None:
            words[wires[1]] ^= words[wires[0]]
        elif gate == "ccx" and condition is None:
            a, b = words[wires[0]], words[wires[1]]
            x, y = a & ~1, b & ~1
            linear = (b if a & 1 else 0) ^ (x if b & 1 else 0)
            changes.append(0)
            if x and y and x != y:
                either, last = seen.get(plane := frozenset((x, y, x ^ y))) or (draw(), len(places))
                changes[last] += 1
                changes[-1] -= 1
                seen[plane], linear = (either, len(places)), linear ^ either ^ x ^ y
            words[wires[2]] ^= linear ^ (x if x == y else 0)
            places.append(place)
        else:
            for wire in wires[DIAGONAL_OPERANDS.get(gate, 0) :]:
                words[wire] = 0 if gate == "reset" and condition is None else draw()
    return places, np.cumsum(changes)
