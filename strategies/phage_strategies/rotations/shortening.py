"""Putting a Clifford, or a word of a few T gates, in the place of a whole run on one wire.

A loose ε allows that, and a run may be near such a word although none of its rotations is.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

from phage.plugin import Operation
from phage_strategies.rotations.trail import Patch, Trail
from phage_strategies.rotations.unitaries import MATRICES, matrix
from phage_strategies.rotations.words import (
    T_PER_DIGIT,
    Word,
    hull,
    short_words,
    t_estimate,
    worth,
)

Run = tuple[Operation, ...]

_KEPT = ("kept",)
"""Stands for the word that `approximate` would find later."""


def shortened(trail: Trail, budget: float) -> Trail:
    """`budget` is what is left. Rotations that stay keep at least their share of it."""
    is_held = bool(trail.circuit.layout.ancillas)  # then a wire must not be flipped even a little
    pieces = list(_pieces(trail.circuit, joins=not is_held))
    counts = Counter(_moved(piece, 0) for piece in pieces if _rotations(piece))
    words = _chosen(counts, budget, is_held) if counts else {}
    items: list[Operation | Patch] = []
    for piece in pieces:
        if not _rotations(piece) or (word := words[_moved(piece, 0)].pop()).gates == _KEPT:
            items += piece
        else:
            _, wires, _, condition, *_ = piece[0]
            new = [Operation(gate, wires, (), condition) for gate in word.gates]
            items.append(Patch(piece, new, word.error))
    return trail.patched(items)


def _rotations(run: Run) -> int:
    return sum(operation.gate == "p" for operation in run)


def _moved(run: Run, wire: int) -> Run:
    return tuple(Operation(gate, (wire,), angles) for gate, _, angles, *_ in run)


def _pieces(operations: Iterable[Operation], joins: bool) -> Iterator[Run]:
    """Runs without conditions, and each other gate by itself."""
    runs: defaultdict[int, list[Operation]] = defaultdict(list)
    for operation in operations:
        is_known = operation.gate == "p" or operation.gate in MATRICES
        if joins and is_known and len(operation.wires) == 1 and operation.condition is None:
            runs[operation.wires[0]].append(operation)
        else:
            yield from (tuple(runs.pop(wire)) for wire in operation.wires if wire in runs)
            yield (operation,)
    yield from map(tuple, runs.values())


def _chosen(counts: Mapping[Run, int], budget: float, is_held: bool) -> dict[Run, list[Word]]:
    """Each run starts with its finest word, and takes coarser ones in the order of their worth."""
    share = budget / sum(_rotations(run) * count for run, count in counts.items())
    hulls = {run: _options(run, share, budget, is_held) for run in counts}
    chosen = {run: [hulls[run][-1]] * count for run, count in counts.items()}
    spare = budget - math.fsum(hulls[run][-1].error * count for run, count in counts.items())
    kept = sum(_rotations(run) * n for run, n in counts.items() if hulls[run][-1].gates == _KEPT)
    steps = [(run, *pair) for run in hulls for pair in pairwise(hulls[run])]
    for run, coarse, fine in sorted(steps, key=lambda step: worth(*step[1:])):
        left = kept * share + spare  # which the rotations that stay would share
        if kept and worth(coarse, fine) * T_PER_DIGIT * kept > left * math.log(2):
            break
        added = coarse.error - fine.error
        taken = min(chosen[run].count(fine), int(max(spare, 0) / added))
        chosen[run][:taken] = [coarse] * taken
        spare -= taken * added
        kept -= taken * _rotations(run) * (fine.gates == _KEPT)
    return chosen


def _options(run: Run, share: float, budget: float, is_held: bool) -> list[Word]:
    """Where a short word is within the run's share, no longer one is needed."""
    words = short_words(matrix(run, [0]), budget, len(run))
    words = [word for word in words if not is_held or {"h", "x", "y"}.isdisjoint(word.gates)]
    rotations = _rotations(run)
    if all(word.error > rotations * share for word in words):
        own = sum(operation.gate in ("t", "tdg") for operation in run)
        cost = own + rotations * max(1, math.ceil(t_estimate(share)))
        words.append(Word(max([cost, *(w.t_count + 1 for w in words)]), rotations * share, _KEPT))
    return hull(words)
