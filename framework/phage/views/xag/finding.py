"""Finding the stretches of a circuit that are oracles."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from phage.circuit import CODE, Circuit
from phage.circuit.rows import is_gate
from phage.kernels import Array
from phage.views.stretches import DIAGONAL_OPERANDS, runs
from phage.views.xag.keys import CCX, CX, Keys, X, is_classical

_RESET, _WIDE = CODE["reset"], (CODE["barrier"], CODE["opaque"])
_READS = DIAGONAL_OPERANDS.tolist()
_FEW = 32
"""A stretch with fewer Toffolis gives way, if a later start may go further."""
_MOST_REPEATS = 4
"""Of the gates, in all, that those later starts may look at again."""


class OracleStretch(NamedTuple):
    start: int
    stop: int
    zeros: set[int]
    """Those of its wires that it finds in |0⟩."""


def oracle_stretches(
    circuit: Circuit, zeros: Collection[int], toffolis: int = 1
) -> Iterator[OracleStretch]:
    """Long ones with at least so many Toffolis, which leave each wire that they read as it was,
    or negated. A wire that they find in |0⟩ is exempt."""
    source = Keys()
    keys, start = defaultdict(source.fresh, dict.fromkeys(zeros, 0)), 0
    for stretch, is_followed in runs(circuit, is_classical(circuit.rows)):
        if is_followed:
            for first, stop, found in _Run(stretch.rows, keys, source).stretches(toffolis):
                yield OracleStretch(start + first, start + stop, found)
        else:
            for code, *wires, detail in stretch.rows.tolist():
                if code in _WIDE:
                    keys.clear()
                for wire in (wire for wire in wires[_READS[code] :] if wire >= 0):
                    keys[wire] = 0 if code == _RESET and not detail else source.fresh()
        start += len(stretch)


class _Step(NamedTuple):
    reads: list[int]
    wire: int
    """That it writes, or -1."""
    before: int
    after: int


class _Run:
    """Classical gates. Making one takes `keys` to their end."""

    def __init__(self, rows: Array, keys: dict[int, int], source: Keys) -> None:
        self._toffolis = [0, *is_gate(rows, "ccx", "ccz").cumsum().tolist()]
        self._steps: list[_Step] = []
        self._last: dict[tuple[int, int], int] = {}
        """The last gate that gives a wire a value, or its negation."""
        for place, (code, *wires) in enumerate(rows[:, :4].tolist()):
            reads = wires[: _READS[code]]
            wire = wires[len(reads)] if code in (X, CX, CCX) else -1
            before = keys[wire]
            if code == CCX:
                keys[wire] ^= source.product(keys[reads[0]], keys[reads[1]])
            elif wire >= 0:
                keys[wire] ^= keys[reads[0]] if reads else 1
            self._last[wire, keys[wire] >> 1] = place
            self._steps.append(_Step(reads, wire, before, keys[wire]))

    def stretches(self, toffolis: int) -> Iterator[OracleStretch]:
        counts, start, repeats = self._toffolis, 0, _MOST_REPEATS * len(self._steps)
        while counts[-1] - counts[start] >= toffolis:
            ends, began, culprit, reached = self._scan(start)
            is_small = counts[ends[-1]] - counts[start] < _FEW
            resume = max(start + 1, culprit if is_small else ends[-1])
            resume = (
                resume if (repeats := repeats - (reached - resume)) > 0 else max(resume, reached)
            )
            stop = ends[bisect_right(ends, resume) - 1]
            if counts[stop] - counts[start] >= toffolis:
                yield OracleStretch(start, stop, {wire for wire, key in began.items() if not key})
            start = resume

    def _scan(self, start: int) -> tuple[list[int], dict[int, int], int, int]:
        """Go on until a wire is both read and changed for good.

        Returns the places at which the stretch may end, the first key of each wire that it writes,
        the first start that avoids the trouble, and the place of that trouble.
        """
        ends, began, waiting = [start], dict[int, int](), set[int]()
        read, changed = dict[int, int](), dict[int, int]()  # where each wire last was
        for place in range(start, len(self._steps)):
            reads, wire, before, after = self._steps[place]
            read.update(dict.fromkeys(reads, place))
            if (first := began.setdefault(wire, before)) and first ^ after > 1:
                changed[wire] = place
            else:
                changed.pop(wire, None)
                waiting.discard(wire)
            for each in (*reads, wire):
                if each in changed and each in read:
                    if self._last.get((each, began[each] >> 1), -1) < place:
                        return ends, began, min(changed[each], read[each]) + 1, place
                    waiting.add(each)
            ends += [] if waiting else [place + 1]
        return ends, began, len(self._steps), len(self._steps)
