"""Remembering what statements came to, so that Lark reads each form only once.

Large files repeat a few forms of statement on different wires. So the gates of a statement are
kept by its text, and by its shape: the text with the names of wires left out.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Callable
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any

from phage.circuit.circuit import DETAIL, ROW_WIDTH
from phage.formats.reading.routine import INLINED, Routine

UNNAMED = -1
"""Among a statement's operands: its gates depend on more than the wires that it names."""
_MOST_ENTRIES = 1 << 20
_LONGEST_TEXT = 1000

_Shape = tuple[str | None, ...]
_Template = Callable[[list[int]], bytes]
"""From a statement's wires to its packed rows."""


@dataclass
class Scope:
    """A routine that is being filled, the names of its wires, and the statements it has seen."""

    routine: Routine = field(default_factory=Routine)
    wires: dict[str, int] = field(default_factory=dict)
    by_text: dict[str, bytes] = field(default_factory=dict)
    _by_shape: dict[_Shape, _Template] = field(default_factory=dict)

    def forget(self) -> None:
        """Call this when a statement may have come to mean something else."""
        self.by_text.clear()
        self._by_shape.clear()

    def recall(self, text: str, word: re.Pattern[str]) -> bytes | None:
        """The packed rows of a statement of a known shape."""
        if len(text) > _LONGEST_TEXT:
            return None
        shape, wires = self._split(text, word)
        template = self._by_shape.get(shape)
        if template is None or len(set(wires)) < len(wires):
            return None
        rows = template(wires)
        if len(self.by_text) < _MOST_ENTRIES:
            self.by_text[text] = rows
        return rows

    def remember(self, text: str, word: re.Pattern[str], start: int, operands: list[int]) -> None:
        """The statement named these wires, and added the routine's gates from `start` on."""
        if len(self.routine) - start > INLINED or len(text) > _LONGEST_TEXT:
            return
        if len(self.by_text) < _MOST_ENTRIES:
            self.by_text[text] = self.routine.rows(start).tobytes()
        shape, wires = self._split(text, word)
        plain = sorted(set(wires)) == sorted(wires) == sorted(operands)
        if plain and (template := self._template(start, wires)):
            self._by_shape[shape] = template

    def _split(self, text: str, word: re.Pattern[str]) -> tuple[_Shape, list[int]]:
        shape: list[Any] = word.split(text)
        wires = []
        for place in range(1, len(shape), 2):
            if (wire := self.wires.get(shape[place])) is not None:
                shape[place] = None
                wires.append(wire)
        return tuple(shape), wires

    def _template(self, start: int, wires: list[int]) -> _Template | None:
        """None unless the gates touch only these wires."""
        routine = self.routine
        rows = routine.rows(start).ravel().tolist()
        wide = {i: routine.details[rows[i]] for i in range(DETAIL, len(rows), ROW_WIDTH)}
        wide = {index: detail for index, detail in wide.items() if detail.more_wires}
        slots = [i for i, value in enumerate(rows) if 0 < i % ROW_WIDTH < DETAIL and value >= 0]
        used = {rows[i] for i in slots}.union(*(detail.more_wires for detail in wide.values()))
        if not used <= set(wires):
            return None
        if not rows:
            return lambda _: b""
        places = list(range(len(wires), len(wires) + len(rows)))
        for index in slots:
            places[index] = wires.index(rows[index])
        pick = itemgetter(*places)
        more = [(i, detail, [*map(wires.index, detail.more_wires)]) for i, detail in wide.items()]

        def template(others: list[int]) -> bytes:
            packed = array("i", pick(others + rows))
            for index, detail, chosen in more:
                moved = detail._replace(more_wires=tuple(others[place] for place in chosen))
                packed[index] = routine.detail_index(moved)
            return packed.tobytes()

        return template
