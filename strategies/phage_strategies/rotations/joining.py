"""Multiplying out runs on one wire and blocks on two, to find the rotations that they hide.

A compiler for other hardware spreads arbitrary angles over neighbouring gates. Most of them are
about the axis with which the next CNOT commutes, and cancel once they are written about that axis.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from phage.plugin import ROTATION_PRICE, Angle, Operation, paulis
from phage_strategies.rotations.angles import EIGHTH, fineness, reduced
from phage_strategies.rotations.history import Edit, phase
from phage_strategies.rotations.qiskit_synthesis import weyl_parts
from phage_strategies.rotations.runs import Run, between_runs, has_matrix, on_wire, rotations_in
from phage_strategies.rotations.unitaries import Matrix, distance, matrix, rounding

Item = Operation | Edit

_TO_Z = {"z": (), "x": ("h",), "y": ("sdg", "h")}
"""The gates after which Z measures what each axis did before."""


class Criteria(NamedTuple):
    """What a change is judged by."""

    tolerance: float
    and_price: int

    def cost(self, operations: Iterable[Operation]) -> float:
        """An angle π/2^k takes k − 2 ANDs and a T gate, with catalysts."""
        total = 0.0
        for gate, _, angles, *_ in operations:
            if angles:
                k = fineness(angles[0]) or math.inf
                total += min(ROTATION_PRICE, self.and_price * (k - 2) + 1)
            total += gate in ("t", "tdg")
        return total


def _angle(value: float, tolerance: float) -> Angle:
    eighths = round(value / EIGHTH)
    if abs(value - eighths * EIGHTH) <= tolerance:
        return Angle.pi(eighths, 4)
    return Angle.of(value)


def _about(axis: str, angle: Angle, wire: int) -> list[Operation]:
    turn, gates = [Operation(gate, (wire,)) for gate in _TO_Z[axis]], phase(angle, wire)
    return [*turn, *gates, *paulis.inverse(turn)] if gates else []


def euler(unitary: Matrix, wire: int, first: str, last: str, tolerance: float) -> list[Operation]:
    """At most three rotations among Cliffords, the outer two about the given axes."""
    into, out_of = ([Operation(gate, (wire,)) for gate in _TO_Z[axis]] for axis in (first, last))
    inner = matrix(out_of, [wire]) @ unitary @ matrix(paulis.inverse(into), [wire])
    inner = inner / cmath.sqrt(inner[0, 0] * inner[1, 1] - inner[0, 1] * inner[1, 0])
    middle = 2 * math.atan2(abs(inner[1, 0]), abs(inner[1, 1]))
    mean, half_gap = cmath.phase(inner[1, 1]), cmath.phase(1j * inner[1, 0])
    if middle <= tolerance:
        half_gap = -mean
    elif middle >= math.pi - tolerance:
        mean = -half_gap
    before, between, after = (
        _angle(v, tolerance) for v in (mean - half_gap, middle, mean + half_gap)
    )
    turns = [*phase(before, wire), *_about("x", between, wire), *phase(after, wire)]
    return [*into, *turns, *paulis.inverse(out_of)]


def _fewest(
    unitary: Matrix, wire: int, axes: tuple[str, str], criteria: Criteria
) -> list[Operation]:
    """The cheapest of the ways to choose the axes. A tie goes to the given ones."""
    choices = sorted(product(_TO_Z, repeat=2), key=lambda c: (c[0] != axes[0]) + (c[1] != axes[1]))
    ways = (euler(unitary, wire, first, last, criteria.tolerance) for first, last in choices)
    return min(ways, key=criteria.cost)


def _edit(old: Sequence[Operation], new: Sequence[Operation], wires: Sequence[int]) -> Edit:
    gap = distance(matrix(old, wires), matrix(new, wires))
    return Edit(old, new, gap + rounding(len(old) + len(new)))


@lru_cache(maxsize=1 << 12)
def _joined_run(run: Run, axes: tuple[str, str], criteria: Criteria) -> Edit | None:
    """On wire 0. A run that only changes by rounding is left as it is."""
    new = _fewest(matrix(run, [0]), 0, axes, criteria)
    gain = criteria.cost(run) - criteria.cost(new)
    if gain < 0 or (gain == 0 and _alike(run, new, criteria.tolerance)):
        return None
    return _edit(run, new, [0])


def _alike(old: Iterable[Operation], new: Iterable[Operation], tolerance: float) -> bool:
    ours, theirs = ([reduced(o.angles[0]).size for o in side if o.angles] for side in (old, new))
    return len(ours) == len(theirs) and np.allclose(ours, theirs, rtol=0, atol=tolerance)


def joined_runs(operations: Iterable[Operation], criteria: Criteria) -> Iterator[Item]:
    """Rewrite each run of two or more rotations on one wire in as few as it needs."""
    axes: dict[int, str] = {}
    for runs, after in between_runs(operations):
        targets = [gate.wires[-1] for gate in after if gate.gate in ("cx", "ccx")]
        for wire, run in runs.items():
            ends = axes.get(wire, "z"), "x" if wire in targets else "z"
            axes[wire] = ends[1]
            if rotations_in(run) > 1 and (edit := _joined_run(on_wire(run, 0), ends, criteria)):
                yield Edit(run, on_wire(edit.new, wire), edit.error)
            else:
                yield from run
        yield from after


@dataclass
class _Pair:
    """Gates on two wires: the runs that lead up to their first shared gate, and then the rest."""

    wires: tuple[int, ...]
    leading: list[Operation]
    inside: list[Operation]


def _pairs(operations: Iterable[Operation]) -> Iterator[Operation | _Pair]:
    open_: dict[int, _Pair] = {}
    for runs, after in between_runs(operations):
        wires, waiting = tuple(runs), [gate for run in runs.values() for gate in run]
        is_shared = any(has_matrix(gate, 2) for gate in after)
        if is_shared and wires[0] in open_ and open_[wires[0]] is open_.get(wires[1]):
            open_[wires[0]].inside += waiting + after
            continue
        for wire in wires if after else list(open_):
            if pair := open_.get(wire):
                del open_[pair.wires[0]], open_[pair.wires[1]]
                yield pair
        if is_shared:
            open_.update(dict.fromkeys(wires, _Pair(wires, waiting, after)))
        else:
            yield from waiting + after


def joined_pairs(
    operations: Iterable[Operation], criteria: Criteria, eager: bool
) -> Iterator[Item]:
    """Rewrite blocks on two wires as rotations about XX, YY and ZZ, between runs on one wire.

    An `eager` sweep takes each block that has more rotations inside than it needs, and trusts that
    the new runs will cancel with their neighbours. Otherwise the block must gain by itself.
    """
    trailing: dict[int, Matrix] = {}
    for item in _pairs(operations):
        carried = [trailing.pop(wire, np.eye(2, dtype=complex)) for wire in item.wires]
        if not isinstance(item, _Pair):
            yield item
            continue
        old = [*item.leading, *item.inside]
        if rotations_in(item.inside) > 1:
            new, core, ends = _weyl(old, item.wires, carried if eager else [], criteria)
            after, before = (core, item.inside) if eager else (new, old)
            if criteria.cost(after) < criteria.cost(before):
                trailing.update(zip(item.wires, ends, strict=True))
                yield _edit(old, new, item.wires)
                continue
        yield from old


def _weyl(
    old: Sequence[Operation], wires: Sequence[int], carried: Sequence[Matrix], criteria: Criteria
) -> tuple[list[Operation], list[Operation], Sequence[Matrix]]:
    """The new gates, their entangling core, and the matrices of the two runs after it.

    A symmetric core leaves a choice of runs, which falls to the simplest before it. The runs that
    earlier blocks left are `carried` into that choice, since they will be joined with these.
    """
    carried = carried or [np.eye(2, dtype=complex)] * 2
    starts, coordinates, ends = weyl_parts(
        matrix(old, wires) @ np.kron(*carried), criteria.tolerance
    )
    starts = [start @ earlier.conj().T for start, earlier in zip(starts, carried, strict=True)]
    before, after = (
        [gate for k in (0, 1) for gate in _fewest(side[k], wires[k], ("z", "z"), criteria)]
        for side in (starts, ends)
    )
    core = _core([_angle(-2 * value, criteria.tolerance) for value in coordinates], *wires)
    return [*before, *core, *after], core, ends


def _core(angles: Sequence[Angle], a: int, b: int) -> list[Operation]:
    """Rotations about XX, YY and ZZ, which a CNOT turns into X on a, −X·Z, and Z on b."""
    cx, cz = Operation("cx", (a, b)), Operation("cz", (a, b))
    yy = _about("x", -angles[1], a)
    inner = [*_about("x", angles[0], a), *phase(angles[2], b), *([cz, *yy, cz] if yy else [])]
    return [cx, *inner, cx] if inner else []
