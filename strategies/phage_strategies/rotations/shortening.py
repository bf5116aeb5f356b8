"""Putting a Clifford, or a word of a few T gates, in the place of a whole run on one wire.

A loose ε allows that, and a run may be near such a word although none of its rotations is.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

from phage.plugin import Operation
from phage_strategies.rotations.history import Edit, History
from phage_strategies.rotations.runs import Run, between_runs, on_wire, rotations_in
from phage_strategies.rotations.unitaries import matrix
from phage_strategies.rotations.words import T_PER_DIGIT, Word, hull, short_words, t_estimate, worth

_KEPT = ("kept",)
"""Stands for the word that `approximate` would find later."""


def shortened(history: History, budget: float) -> History:
    """`budget` is what is left. Rotations that stay keep at least their share of it."""
    is_held = bool(history.circuit.layout.ancillas)  # then a wire must not be flipped even a little
    pieces = [(gate,) for gate in history.circuit] if is_held else list(_runs(history.circuit))
    counts = Counter(on_wire(piece, 0) for piece in pieces if rotations_in(piece))
    words = _chosen(counts, budget, is_held) if counts else {}
    items: list[Operation | Edit] = []
    for piece in pieces:
        if not rotations_in(piece) or (word := words[on_wire(piece, 0)].pop()).gates == _KEPT:
            items += piece
        else:
            _, wires, _, condition, *_ = piece[0]
            new = [Operation(gate, wires, (), condition) for gate in word.gates]
            items.append(Edit(piece, new, word.error))
    return history.edited(items)


def _runs(operations: Iterable[Operation]) -> Iterator[Run]:
    """With each other gate by itself."""
    for runs, gate in between_runs(operations):
        yield from filter(None, (*runs.values(), tuple(gate)))


def _chosen(counts: Mapping[Run, int], budget: float, is_held: bool) -> dict[Run, list[Word]]:
    """Each run starts with its finest word, and takes coarser ones in the order of their worth."""
    share = budget / sum(rotations_in(run) * count for run, count in counts.items())
    hulls = {run: _options(run, share, budget, is_held) for run in counts}
    chosen = {run: [hulls[run][-1]] * count for run, count in counts.items()}
    spare = budget - math.fsum(hulls[run][-1].error * count for run, count in counts.items())
    kept = sum(rotations_in(run) * n for run, n in counts.items() if hulls[run][-1].gates == _KEPT)
    steps = [(run, *pair) for run in hulls for pair in pairwise(hulls[run])]
    for run, coarse, fine in sorted(steps, key=lambda step: worth(*step[1:])):
        left = kept * share + spare  # which the rotations that stay would share
        if kept and worth(coarse, fine) * T_PER_DIGIT * kept > left * math.log(2):
            break
        added = coarse.error - fine.error
        taken = min(chosen[run].count(fine), int(max(spare, 0) / added))
        chosen[run][:taken] = [coarse] * taken
        spare -= taken * added
        kept -= taken * rotations_in(run) * (fine.gates == _KEPT)
    return chosen


def _options(run: Run, share: float, budget: float, is_held: bool) -> list[Word]:
    """Where a short word is within the run's share, no longer one is needed."""
    words = short_words(matrix(run, [0]), budget, len(run))
    words = [word for word in words if not is_held or {"h", "x", "y"}.isdisjoint(word.gates)]
    rotations = rotations_in(run)
    if all(word.error > rotations * share for word in words):
        own = sum(operation.gate in ("t", "tdg") for operation in run)
        cost = own + rotations * max(1, math.ceil(t_estimate(share)))
        words.append(Word(max([cost, *(w.t_count + 1 for w in words)]), rotations * share, _KEPT))
    return hull(words)
