"""Remembering what statements came to, so that Lark reads each form only once.

Large files repeat a few forms of statement on different wires. So the gates of a statement are
kept by its text, and by its shape: the text with the names of wires and bits left out.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from operator import itemgetter
from struct import Struct
from typing import Any

from phage.circuit import Condition, Detail
from phage.circuit.circuit import DETAIL, ROW_WIDTH
from phage.formats.reading.routine import INLINED, Routine

UNNAMED = 1 << 62
"""Among a statement's operands: its gates depend on more than the wires and bits that it names."""
_MOST_ENTRIES = 1 << 18
_LONGEST_TEXT = 1000

_Shape = tuple[str | bool, ...]
"""The pieces of a statement, with True for a wire and False for a bit."""
_Template = Callable[[list[int]], bytes]
"""From a statement's operands to its packed rows. Among operands, bit b is the negative ~b."""


@dataclass
class Scope:
    """A routine that is being filled, the names in it, and the statements that it has seen."""

    routine: Routine = field(default_factory=Routine)
    wires: dict[str, int] = field(default_factory=dict)
    bits: dict[str, int] = field(default_factory=dict)
    """The names that stand for a single bit."""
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
        shape, operands = self._split(text, word)
        template = self._by_shape.get(shape)
        if template is None or len(set(operands)) < len(operands):
            return None
        return self.keep(text, template(operands))

    def keep(self, text: str, rows: bytes) -> bytes:
        """Remember the rows of one text. When memory is full, the texts so far are dropped."""
        if len(self.by_text) >= _MOST_ENTRIES:
            self.by_text.clear()
        self.by_text[text] = rows
        return rows

    def remember(self, text: str, word: re.Pattern[str], start: int, named: list[int]) -> None:
        """The statement named these operands, and added the routine's gates from `start` on."""
        if len(self.routine) - start > INLINED or len(text) > _LONGEST_TEXT:
            return
        self.keep(text, self.routine.rows(start).tobytes())
        shape, operands = self._split(text, word)
        plain = sorted(set(operands)) == sorted(operands) == sorted(named)
        if plain and (template := self._template(start, operands)):
            self._by_shape[shape] = template

    def _split(self, text: str, word: re.Pattern[str]) -> tuple[_Shape, list[int]]:
        shape: list[Any] = word.split(text)
        operands, wires, bits = [], self.wires, self.bits
        for place in range(1, len(shape), 2):
            if (name := shape[place]) in wires:
                shape[place] = True
                operands.append(wires[name])
            elif name in bits:
                shape[place] = False
                operands.append(~bits[name])
        return tuple(shape), operands

    def _template(self, start: int, operands: list[int]) -> _Template | None:
        """None unless the gates touch only these operands."""
        routine = self.routine
        rows = routine.rows(start).ravel().tolist()
        details = {i: routine.details[rows[i]] for i in range(DETAIL, len(rows), ROW_WIDTH)}
        details = {index: detail for index, detail in details.items() if _operands_of(detail)}
        slots = [i for i, value in enumerate(rows) if 0 < i % ROW_WIDTH < DETAIL and value >= 0]
        used = {rows[i] for i in slots}.union(*map(_operands_of, details.values()))
        if not used <= set(operands) or any(_tests_many(d) for d in details.values()):
            return None
        if not rows:
            return lambda _: b""
        places = list(range(len(operands), len(operands) + len(rows)))
        for index in slots:
            places[index] = operands.index(rows[index])
        pick, pack = itemgetter(*places), Struct(f"{len(rows)}i").pack
        if not details:
            return lambda others: pack(*pick(others + rows))

        def template(others: list[int]) -> bytes:
            packed, moves = list(pick(others + rows)), dict(zip(operands, others, strict=True))
            for index, detail in details.items():
                packed[index] = routine.detail_index(_moved(detail, moves))
            return pack(*packed)

        return template


def _operands_of(detail: Detail) -> list[int]:
    return [*detail.more_wires, *(~bit for bit in detail.bits)]


def _tests_many(detail: Detail) -> bool:
    """A condition lists its bits in rising order, which other bits in their places may not keep."""
    return detail.condition is not None and len(detail.condition.bits) > 1


def _moved(detail: Detail, moves: dict[int, int]) -> Detail:
    angles, condition, bit, label, more_wires = detail
    return Detail(
        angles,
        condition and Condition((~moves[~condition.bits[0]],), condition.value),
        None if bit is None else ~moves[~bit],
        label,
        more_wires and tuple(moves[wire] for wire in more_wires),
    )
