"""Reading OpenQASM 2, and all that version 3 shares with it."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import ClassVar

from lark import Token

from phage.circuit import Condition, Detail, Layout, Register
from phage.circuit.circuit import DETAIL, ROW_WIDTH, case_of
from phage.errors import InputError, suggest
from phage.formats.qasm.dialects import DIALECTS, STANDARD_LIBRARIES
from phage.formats.qasm.gates import GateLibrary
from phage.formats.qasm.includes import file_beside, lies_beside
from phage.formats.qasm.numerals import plain_angle
from phage.formats.qasm.opaque import original_labels
from phage.formats.qasm.refusals import refusal
from phage.formats.qasm.selections import Selection, as_many, disjoint, element, turns
from phage.formats.qasm.statements import KEYWORDS, called_names, statements, with_keywords_lowered
from phage.formats.qasm.words import Word, compared
from phage.formats.reading.angles import Arithmetic
from phage.formats.reading.conditions import Case, Logic, condition_of
from phage.formats.reading.memo import UNNAMED
from phage.formats.reading.reader import (
    Batch,
    Mistake,
    Node,
    Reader,
    integer,
    require_distinct,
)
from phage.formats.reading.routine import INLINED, Routine
from phage.support import limits

_ROTATION = re.compile(r"(\s*+(\w++)\()([^()]++)(\)[^(]*+)")
_TOOL_LIBRARIES = {name for dialect in DIALECTS for name in dialect.libraries}


class QasmReader(Reader):
    grammar = "qasm2"
    major_version: ClassVar[int] = 2
    comment = re.compile(r'"[^"\n]*"|//.*|/\*[\s\S]*?\*/|/\*[\s\S]*')
    word = re.compile(r"(\w++(?:\[[0-9]++\])?|\$[0-9]++)")
    repeatable = frozenset({"call", "measure", "reset", "choice"})
    declaration: ClassVar = re.compile(
        r"\s*+(?P<kind>[qc])reg (?P<name>[A-Za-z_]\w*+)\[(?P<size>[0-9])\];", re.ASCII
    )
    """That of a small register. An output may have one for each of a million wires or outcomes."""

    def __init__(self, text: str, name: str) -> None:
        super().__init__(text, name)
        self.gates = GateLibrary(self.major_version, self.notice)
        self.logic = Logic(self.gates.spend)
        self.arithmetic = Arithmetic()
        self.qubits: dict[str, Selection] = {}
        self.bits: dict[str, Selection] = {}
        self.registers: dict[str, list[Register]] = {"qubit": [], "bit": []}
        self.counts = {"qubit": 0, "bit": 0}
        self.condition: Condition | None = None
        self.writes: list[tuple[int, int, Condition | None]] = []
        """Each bit that this statement has measured into, the routine's size then, and when."""
        self._angle_details: dict[str, int] = {}
        self._including = [Path(name).name]
        self._includes = 0

    def finish(self) -> Layout:
        return Layout(tuple(self.registers["qubit"]), tuple(self.registers["bit"]))

    def statements(self, code: str) -> Iterator[Batch]:
        return statements(code)

    def blank(self, comment: re.Match[str]) -> str:
        if comment[0].startswith("/*") and not comment[0][2:].endswith("*/"):
            self.offset = comment.start()
            self.stop("this comment is never closed")
        return super().blank(comment)

    def parse(self, text: str) -> Node:
        self.gates.expansions = 0
        self.writes.clear()
        if (lowered := self._lowered(text)) != text:
            with suppress(Mistake):
                tree = super().parse(text)
                if all(self._lowered(name) == name for name in called_names(tree)):
                    return tree
        return super().parse(lowered)

    def explain(self, text: str) -> str | None:
        return refusal(text, self.major_version)

    def recall(self, text: str) -> bytes | None:
        match = _ROTATION.fullmatch(text) if "(" in text else None
        if match and (rows := self._rotation(*match.groups())):
            return self.scope.keep(text, rows)
        rows = self.scope.recall(text, self.word)
        if rows is None and (match := self.declaration.fullmatch(text)):
            kind, name = "qubit" if match["kind"].startswith("q") else "bit", match["name"]
            with suppress(Mistake, InputError):  # which Lark's reading then reports in its place
                self.declare(kind, name, int(match["size"]))
                return b""
        return rows

    def on_nothing(self) -> None:
        """A stray semicolon."""

    def on_version(self, number: Token) -> None:
        if number.partition(".")[0] != str(self.major_version):
            self.stop(f"expected OpenQASM {self.major_version}, not {number}")

    def on_include(self, quoted: Token) -> None:
        name = quoted[1:-1]
        beside = name in _TOOL_LIBRARIES and lies_beside(self.source, name)
        if name.lower() in (*STANDARD_LIBRARIES, *_TOOL_LIBRARIES) and not beside:
            self.gates.included.add(name.lower())
            return
        if beside:
            self.notice(
                f"'{name}' is read from beside the input; without it, phage knows its gates"
            )
        if name in self._including:
            raise Mistake(f"'{name}' includes itself", quoted)
        self._includes += 1
        limits.require(self._includes, limits.INCLUDES, "includes")
        limits.require(len(self._including), limits.NESTING, "levels of includes")
        outer, self.source = self.source, file_beside(self.source, name)
        self._including.append(name)
        self.read_all()
        self._including.pop()
        self.source = outer

    def on_qreg(self, name: Token, size: Token) -> None:
        self.declare("qubit", name, integer(size))

    def on_creg(self, name: Token, size: Token) -> None:
        self.declare("bit", name, integer(size))

    def on_definition(self, name: Token, parameters: Node, wires: Node, body: Node) -> None:
        self._require_gate_name(name)
        arithmetic = self.constants()
        self.gates.define(name, parameters.children, wires.children, body.children, arithmetic)

    def on_opaque(self, name: Token, parameters: Node, wires: Node) -> None:
        self._require_gate_name(name)
        gate = self.gates.define(name, parameters.children, wires.children, None, self.arithmetic)
        gate.name = self._opaque_labels.get(name, gate.name)

    def on_call(self, *parts: Node) -> None:
        application = self.gates.application(self.arithmetic, *parts)
        operands = parts[-1].children
        selections = [self.select("qubit", operand) for operand in operands]
        if application.is_phase:
            del selections[len(application.controls) :]
        operands = operands[: len(selections)]
        times, routine = turns(selections, operands), self.scope.routine
        ranges = [s for s in selections if isinstance(s, int | range)]
        if times > INLINED and len(ranges) == len(selections) and disjoint(ranges):
            application.apply(once := Routine(), range(len(ranges)), self.arithmetic, None)
            routine.sweep(once, ranges, times, self.condition)
            return
        for turn in range(times):
            wires = [s if isinstance(s, int) else s[turn] for s in selections]
            require_distinct(wires, operands)
            application.apply(routine, wires, self.arithmetic, self.condition)

    def on_measure(self, qubits: Node, bits: Node) -> None:
        self.measure(as_many(self.select("qubit", qubits)), as_many(self.select("bit", bits)), bits)

    def on_reset(self, qubits: Node) -> None:
        for wire in as_many(self.select("qubit", qubits)):
            self.scope.routine.append("reset", (wire,), condition=self.condition)

    def on_barrier(self, operands: Node) -> None:
        named = [wire for o in operands.children for wire in as_many(self.select("qubit", o))]
        self.repeats &= bool(operands.children)  # a bare one spans qubits that are declared later
        if wires := list(dict.fromkeys(named) if operands.children else range(self.wire_count())):
            self.scope.routine.append("barrier", wires)

    def on_body(self, *statements: Node) -> None:
        for statement in statements:
            self.apply(statement)

    def on_choice(self, test: Node, then: Node, otherwise: Node | None) -> None:
        cases = self.cases(test)
        other = [] if otherwise is None else [(self.logic.negation(cases), otherwise)]
        self.branch([(cases, then), *other])

    def cases(self, test: Node) -> list[Case]:
        """Where a test holds."""
        operand, sign, number = test.children
        bits = Word.measured(as_many(self.select("bit", operand)))
        return compared(self.logic, bits, sign or "!=", integer(number) if sign else 0)

    def branch(self, arms: Sequence[tuple[list[Case], Node]]) -> None:
        """Apply each statement where the enclosing condition and one of its cases hold."""
        outer, earlier = self.condition, len(self.writes)
        try:
            for cases, tree in arms:
                joint = self.logic.both([case_of(outer)], cases)
                for case in joint:
                    self.condition = condition_of(case)
                    self.apply(tree)
                if not joint:
                    self.pass_over(tree)
        finally:
            self.condition = outer
        tested = {bit for cases, _ in arms for case in cases for bit in case}
        size = self.scope.routine.size
        if any(bit in tested and then < size for bit, then, _ in self.writes[earlier:]):
            raise Mistake(
                "this 'if' measures into a bit that it tests and then goes on, which a flat "
                "circuit cannot express"
            )

    def pass_over(self, tree: Node) -> None:
        """A statement that never runs must still make sense."""
        routine, self.scope.routine, writes = self.scope.routine, Routine(), len(self.writes)
        try:
            self.apply(tree)
        finally:
            self.scope.routine = routine
            del self.writes[writes:]

    def measure(self, wires: Sequence[int], bits: Sequence[int], at: Node | None = None) -> None:
        if len(wires) != len(bits):
            raise Mistake(f"this measures {len(wires)} qubit(s) into {len(bits)} bit(s)", at)
        for wire, bit in zip(wires, bits, strict=True):
            self.scope.routine.append("measure", (wire,), condition=self.condition, bit=bit)
            self.writes.append((bit, self.scope.routine.size, self.condition))

    def declare(self, kind: str, name: str, size: int | None) -> None:
        """Add a register, or a lone qubit or bit if there is no size."""
        self.require_new(name)
        places = self.allocate(kind, name, 1 if size is None else size)
        table = self.qubits if kind == "qubit" else self.bits
        table[name] = places[0] if size is None else places
        words = self.scope.wires if kind == "qubit" else self.scope.bits
        if size is None or (size == 1 and kind == "bit"):
            words[str(name)] = places[0]
        for index, place in enumerate(places if size is not None else ()):
            words[f"{name}[{index}]"] = place

    def allocate(self, kind: str, name: str, size: int) -> range:
        first = self.counts[kind]
        limits.require(first + size, limits.WIRES, f"{kind}s")
        self.counts[kind] += size
        self.registers[kind].append(Register(str(name), size))
        return range(first, first + size)

    def constants(self) -> Arithmetic:
        """What the body of a gate may refer to."""
        return self.arithmetic

    def wire_count(self) -> int:
        return self.counts["qubit"]

    def is_declared(self, name: str) -> bool:
        return name in self.qubits or name in self.bits

    def require_new(self, name: str) -> None:
        if self.is_declared(name):
            raise Mistake(f"'{name}' is declared twice", name if isinstance(name, Token) else None)

    def select(self, kind: str, operand: Node) -> Selection:
        """The qubits or bits that an operand stands for."""
        name, index = operand.children
        table = self.qubits if kind == "qubit" else self.bits
        if name not in table:
            if self.is_declared(name):
                raise Mistake(f"'{name}' does not hold {kind}s", name)
            raise Mistake(f"unknown {kind} register '{name}'{suggest(name, table)}", name)
        chosen = table[name] if index is None else self.indexed(name, table[name], index)
        words, members = self.scope.wires if kind == "qubit" else self.scope.bits, as_many(chosen)
        if len(members) != 1 or (name not in words and f"{name}[0]" not in words):
            self.operands.append(UNNAMED)
        else:
            self.operands.append(members[0] if kind == "qubit" else ~members[0])
        return chosen

    def indexed(self, name: Token, register: Selection, index: Node | Token) -> Selection:
        assert isinstance(index, Token)
        return element(name, register, integer(index))

    @cached_property
    def _opaque_labels(self) -> dict[str, str]:
        return original_labels(self.source.text)

    def _rotation(self, opening: str, name: str, angles: str, rest: str) -> bytes | None:
        """A rotation by plain numbers is the one by 0, which Lark reads, with another detail."""
        if not self.gates.takes_its_angles(name) or self.is_declared("pi"):
            return None
        if angles not in self._angle_details:
            values = [angle for text in angles.split(",") if (angle := plain_angle(text))]
            if len(values) <= angles.count(","):
                return None
            self._angle_details[angles] = self.scope.routine.detail_index(Detail(tuple(values)))
        stand_in = f"{opening}0{',0' * angles.count(',')}{rest}"
        rows = self.scope.by_text.get(stand_in) or self.scope.recall(stand_in, self.word)
        rows = rows or self.rehearse(stand_in)
        if rows is None or len(row := array("i", rows)) != ROW_WIDTH:
            return None
        row[DETAIL] = self._angle_details[angles]
        return row.tobytes()

    def _lowered(self, text: str) -> str:
        def is_name(word: str) -> bool:
            return word in self.gates.defined or self.is_declared(word)

        return with_keywords_lowered(text, self.major_version, is_name)

    def _require_gate_name(self, name: Token) -> None:
        if name in KEYWORDS[self.major_version].split():
            raise Mistake(f"'{name}' is a keyword, and cannot name a gate", name)
        self.scope.forget()  # the name may have meant another gate until now
