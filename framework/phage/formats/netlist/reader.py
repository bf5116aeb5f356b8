"""What .qc, .tfc and .real share: named wires, and gates whose last operands are the targets."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import ClassVar, NamedTuple

from lark import Token

from phage.circuit import CODE, GATES, Angle, Layout
from phage.circuit.definitions import Step
from phage.errors import counted, suggest
from phage.formats.netlist.constants import constants
from phage.formats.reading.hints import unknown_gate
from phage.formats.reading.reader import Mistake, Reader, require_distinct
from phage.formats.reading.routine import Modifiers
from phage.support import limits


class Operand(NamedTuple):
    name: Token
    negated: bool


class Spelling(NamedTuple):
    """What a gate's name means."""

    gate: str
    """Acts on the last operands. Any before them are controls."""
    operands: int | None = None
    """How many there must be, if the name says."""
    inverse: bool = False


class NetlistReader(Reader):
    repeatable = frozenset({"gate"})
    spellings: ClassVar[Mapping[str, Spelling]]
    """By lower-case name."""
    numbered: ClassVar[Mapping[str, Spelling]]
    """Names that are followed by the number of operands."""

    def __init__(self, text: str, name: str) -> None:
        super().__init__(text, name)
        self.main = self.scope
        self.header: dict[str, tuple[str, ...]] = {}

    def finish(self) -> Layout:
        names, header = tuple(self.main.wires), tuple(self.header.items())
        layout = replace(Layout.plain(len(names)), wire_names=names, header=header)
        values = constants(layout)
        if values is None:
            self.notice("'.c' does not fit the wires that '.i' leaves out, so none is marked as 0")
            return layout
        return replace(layout, zeros=tuple(wire for wire, one in values.items() if not one))

    def declare(self, names: Iterable[Token]) -> None:
        wires = self.scope.wires
        for name in names:
            if name in wires:
                raise Mistake(f"the wire '{name}' is declared twice", name)
            wires[str(name)] = len(wires)
        limits.require(len(wires), limits.WIRES, "wires")

    def wire(self, name: Token) -> int:
        if name not in self.scope.wires:
            raise Mistake(f"unknown wire '{name}'{suggest(name, self.scope.wires)}", name)
        return self.scope.wires[name]

    def spelling(self, name: Token) -> Spelling:
        match = re.fullmatch(r"([a-z+]+|0)([0-9]{1,7})", name.lower())
        if match and match[1] in self.numbered:
            return self.numbered[match[1]]._replace(operands=int(match[2]))
        if name.lower() not in self.spellings:
            raise unknown_gate(name, self.spellings)
        return self.spellings[name.lower()]

    def place(
        self,
        name: Token,
        operands: Sequence[Operand],
        how: Modifiers,
        angles: tuple[Angle, ...] = (),
    ) -> None:
        """Add a built-in gate."""
        gate, exactly, inverse = self.spelling(name)
        row = GATES[CODE[gate]]
        width = row.wires or 1
        if len(operands) < width or exactly not in (None, len(operands)):
            wanted = counted(max(exactly or 0, width), "wire")
            least = "at least " * (exactly is None or exactly < width)
            raise Mistake(f"'{name}' takes {least}{wanted}, not {len(operands)}", name)
        if len(angles) != row.angles:
            raise Mistake(f"'{name}' takes {counted(row.angles, 'angle')}", name)
        targets = self.targets(operands[-width:])
        controls = self._controls(operands[:-width], targets, symmetric=gate == "z")
        negated = tuple(wire for wire, negative in controls.items() if negative)
        how = how._replace(
            controls=tuple(controls), negated=negated, inverse=how.inverse != inverse
        )
        self.scope.routine.add(Step(gate, targets, angles), how)

    def targets(self, operands: Sequence[Operand]) -> tuple[int, ...]:
        for name, negated in operands:
            if negated:
                raise Mistake(f"only a control can be negated, and '{name}' is a target", name)
        wires = tuple(self.wire(operand.name) for operand in operands)
        require_distinct(wires, [operand.name for operand in operands])
        self.operands += wires
        return wires

    def _controls(
        self, operands: Sequence[Operand], targets: Sequence[int], symmetric: bool
    ) -> dict[int, bool]:
        """Whether each control is negated. A repeat adds nothing, so `Z a b a` is a CZ."""
        controls: dict[int, bool] = {}
        for name, negated in operands:
            self.operands.append(wire := self.wire(name))
            if wire in targets and (negated or not symmetric):
                raise Mistake(f"'{name}' is both a control and a target", name)
            if wire not in targets and controls.setdefault(wire, negated) != negated:
                raise Mistake(f"'{name}' is both a positive and a negative control", name)
        return controls
