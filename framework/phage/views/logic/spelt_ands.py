"""Finding the Toffolis, up to phases, that a circuit spells in T gates between Hadamards.

Libraries spell an AND in many ways, and a scheduler may move its first gates far ahead. So none is
matched by its gates: all that acts on the target between two Hadamards is multiplied out.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from phage.circuit import GATES, Operation
from phage.views.logic.spelling import FEWEST_T

EIGHTHS = {gate.name: gate.eighths for gate in GATES if gate.eighths}
_FOLLOWED = {*EIGHTHS, "h", "x", "cx", "cz"}
_MOST_HADAMARDS, _MOST_GATES = 8, 40
"""Four rotations about Y, of five gates and two Hadamards each, are the longest usual spelling.
With so few gates an entry of the matrix is 0 or at least 2^−40, so floating point is exact."""
_TINY = 1e-13
_Local = tuple[tuple[str, tuple[int, ...]], ...]


class SpeltAnd(NamedTuple):
    """It takes |a, b, t⟩ to |a, b, t + flips[a + 2b]⟩, with the phase eighths[a + 2b + 4t]."""

    wires: tuple[int, int, int]
    flips: tuple[int, ...]
    eighths: tuple[int, ...]
    places: list[int]
    place: int
    """One of them, at which it may stand as a whole."""
    is_bare: bool
    """False if it seems to be part of a whole Toffoli, whose other T gates are on the controls."""


def spelt_ands(operations: Sequence[Operation]) -> Iterator[SpeltAnd]:
    """No two share a gate."""
    finder = _Finder(operations)
    for wire, line in finder.lines.items():
        hadamards = [place for place in line if operations[place].gate == "h"]
        for index, first in enumerate(hadamards):
            if found := finder.between(wire, first, hadamards[index + 1 : index + _MOST_HADAMARDS]):
                finder.taken.update(found.places)
                yield found


class _Finder:
    def __init__(self, operations: Sequence[Operation]) -> None:
        self._operations, self.taken = operations, set[int]()
        self.lines: defaultdict[int, list[int]] = defaultdict(list)
        """The places of each wire's gates."""
        for place, operation in enumerate(operations):
            for wire in operation.wires:
                self.lines[wire].append(place)

    def between(self, target: int, first: int, lasts: list[int]) -> SpeltAnd | None:
        """The shortest that goes from one Hadamard to one of those that follow."""
        for last in lasts:
            if (closure := self._closure(target, first, last)) is None:
                return None
            places, spans = closure
            if len(spans) == 3 and (found := self._read(target, places, spans)):
                return found
        return None

    def _closure(
        self, target: int, first: int, last: int
    ) -> tuple[list[int], dict[int, range]] | None:
        """The fewest gates, with those of the target, that leave no gap on any of their wires."""
        places, spans, waiting = set[int](), {target: range(first, last + 1)}, [target]
        while waiting:
            line, span = self.lines[wire := waiting.pop()], spans[wire]
            start, stop = bisect_left(line, span[0]), bisect_right(line, span[-1])
            for place in set(line[start : min(stop, start + _MOST_GATES + 1)]) - places:
                gate, wires, _, condition, *_ = self._operations[place]
                if gate not in _FOLLOWED or condition or place in self.taken:
                    return None
                places.add(place)
                for other in wires:
                    if place not in (old := spans.get(other, range(0))):
                        ends = (place, old[0], old[-1]) if old else (place,)
                        spans[other] = range(min(ends), max(ends) + 1)
                        waiting.append(other)
            if len(spans) > 3 or len(places) > _MOST_GATES:
                return None
        return sorted(places), spans

    def _read(self, target: int, places: list[int], spans: dict[int, range]) -> SpeltAnd | None:
        a, b = sorted(spans.keys() - {target})
        gates, numbers = [self._operations[place] for place in places], {a: 0, b: 1, target: 2}
        place, t_count = max(span[0] for span in spans.values()), _t_count(gates)
        if t_count < FEWEST_T or not all(place in span for span in spans.values()):
            return None
        if not (
            table := _table(tuple((g.gate, tuple(numbers[w] for w in g.wires)) for g in gates))
        ):
            return None
        beside = [gate for wire in (a, b) for gate in self._beside(wire, spans[wire])]
        is_bare = t_count == FEWEST_T and not _t_count(beside)
        return SpeltAnd((a, b, target), *table, places, place, is_bare)

    def _beside(self, wire: int, span: range) -> list[Operation]:
        line = self.lines[wire]
        start, stop = bisect_left(line, span[0]), bisect_right(line, span[-1])
        places = [*line[max(start - 1, 0) : start], *line[stop : stop + 1]]
        return [self._operations[place] for place in places]


def _t_count(operations: list[Operation]) -> int:
    return sum(operation.gate in ("t", "tdg") for operation in operations)


@cache
def _table(gates: _Local) -> tuple[tuple[int, ...], tuple[int, ...]] | None:
    """The flips and the phases, if the gates add a product of wires 0 and 1 to wire 2."""
    matrix, states = np.eye(8, dtype=complex), np.arange(8)
    for name, wires in gates:
        first, last = ((states >> wire & 1)[:, None] for wire in (wires[0], wires[-1]))
        flipped = matrix[states ^ 1 << wires[-1]]
        if name == "h":
            matrix = (flipped + (1 - 2 * last) * matrix) / np.sqrt(2)
        elif name in ("x", "cx"):
            matrix = np.where(first | (name == "x"), flipped, matrix)
        else:
            matrix = matrix * np.exp(0.25j * np.pi * EIGHTHS.get(name, 4) * first * last)
    images = np.abs(matrix).argmax(axis=0)
    flips = (images ^ states)[:4] >> 2
    if (np.abs(matrix) > _TINY).sum() > 8 or ((images ^ states) & 3).any() or not flips.sum() & 1:
        return None
    eighths = np.rint(np.angle(matrix[images, states] / matrix[images[0], 0]) * 4 / np.pi)
    return tuple(flips.tolist()), tuple(eighths.astype(int).tolist())
