"""Reading OpenQASM 2, and all that version 3 shares with it."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import ClassVar

from lark import Token

from phage.circuit import Angle, Condition, Detail, Layout, Register
from phage.circuit.circuit import DETAIL, ROW_WIDTH
from phage.errors import InputError, suggest
from phage.formats.qasm.gates import STANDARD, GateLibrary
from phage.formats.reading.angles import Arithmetic
from phage.formats.reading.memo import UNNAMED
from phage.formats.reading.reader import Mistake, Node, Reader, Source, integer, require_distinct
from phage.formats.reading.routine import INLINED, Routine
from phage.support import limits
from phage.support.text import read_text

_STANDARD_LIBRARIES = ("qelib1.inc", "stdgates.inc")
_SIMPLE_STATEMENT = re.compile(
    r'[^;{}"]*+(?:;|\{[^{}"]*+\})(?!\s*+(?:else\b|[;+\]{]))|[\s\S]', re.I
)
_PUNCTUATION = re.compile(r'"[^"\n]*"|[;{}]')
_CONTINUES = re.compile(r"\s*+(?:else\b|[+\]{])", re.I)
_ALIAS = re.compile(r"\s*+let\s", re.I)
_DECIMAL = r" ?-?[0-9]{1,20}\.[0-9]{0,40}(?:[eE][-+]?[0-9]{1,2})?"
_DECIMAL_CALL = re.compile(rf"(\s*+(\w+)\()({_DECIMAL}(?:,{_DECIMAL})*+)(\)[^(]*)")

Selection = int | Sequence[int]
"""One wire or bit, or several that a statement applies to in turn."""


class QasmReader(Reader):
    grammar = "qasm2"
    major_version: ClassVar[int] = 2
    comment = re.compile(r'"[^"\n]*"|//.*|/\*[\s\S]*?\*/|/\*[\s\S]*')
    word = re.compile(r"(\w++(?:\[[0-9]++\])?|\$[0-9]++)")
    repeatable = frozenset({"call", "measure", "reset", "branch"})

    def __init__(self, text: str, name: str) -> None:
        super().__init__(text, name)
        self.gates = GateLibrary()
        self.arithmetic = Arithmetic(typed=self.major_version > 2)
        self.qubits: dict[str, Selection] = {}
        self.bits: dict[str, Selection] = {}
        self.registers: dict[str, list[Register]] = {"qubit": [], "bit": []}
        self.counts = {"qubit": 0, "bit": 0}
        self.condition: Condition | None = None
        self._including = [Path(name).name]
        self._includes = 0

    def finish(self) -> Layout:
        return Layout(tuple(self.registers["qubit"]), tuple(self.registers["bit"]))

    def parse(self, text: str) -> Node:
        self.gates.expansions = 0
        return super().parse(text)

    def without_comments(self) -> str:
        text = self.source.text
        if "/*" in text:
            for match in self.comment.finditer(text):
                if match[0].startswith("/*") and not match[0][2:].endswith("*/"):
                    self.offset = match.start()
                    self.stop("this comment is never closed")
        return super().without_comments()

    def statements(self, code: str) -> Iterator[tuple[int, str]]:
        start = 0
        while start < len(code):
            for match in _SIMPLE_STATEMENT.finditer(code, start):
                if len(text := match[0]) == 1:
                    start = _statement_end(code, match.start())
                    yield match.start(), code[match.start() : start]
                    break
                yield match.start(), text
            else:
                return

    def recall(self, text: str) -> bytes | None:
        """A rotation by decimals is the same rotation by 0, which Lark reads, with other angles."""
        match = _DECIMAL_CALL.fullmatch(text) if "." in text else None
        if not match or not self.gates.takes_its_angles(match[2]):
            return super().recall(text)
        numbers = match[3].split(",")
        stand_in = match[1] + ",".join("0" * len(numbers)) + match[4]
        rows = (
            self.scope.by_text.get(stand_in) or super().recall(stand_in) or self.rehearse(stand_in)
        )
        if rows is None or len(row := array("i", rows)) != ROW_WIDTH:
            return None
        angles = tuple(Angle.of(Fraction(Decimal(number))) for number in numbers)
        row[DETAIL] = self.scope.routine.detail_index(Detail(angles))
        return row.tobytes()

    def on_nothing(self) -> None:
        """A stray semicolon."""

    def on_version(self, number: Token) -> None:
        if number.partition(".")[0] != str(self.major_version):
            self.stop(f"expected OpenQASM {self.major_version}, not {number}")

    def on_include(self, quoted: Token) -> None:
        name = quoted[1:-1]
        if name.lower() in _STANDARD_LIBRARIES:
            return
        if name in self._including:
            raise Mistake(f"'{name}' includes itself", quoted)
        self._includes += 1
        limits.require(self._includes, limits.INCLUDES, "includes")
        limits.require(len(self._including), limits.NESTING, "levels of includes")
        outer, self.source = self.source, self._file_beside(name)
        self._including.append(name)
        self.read_all()
        self._including.pop()
        self.source = outer

    def on_qreg(self, name: Token, size: Token) -> None:
        self.declare("qubit", name, integer(size))

    def on_creg(self, name: Token, size: Token) -> None:
        self.declare("bit", name, integer(size))

    def on_definition(self, name: Token, parameters: Node, wires: Node, body: Node | None) -> None:
        if name.lower() in STANDARD or name.lower() != name:
            self.scope.forget()  # the name may have meant another gate until now
        statements = None if body is None else body.children
        self.gates.define(name, parameters.children, wires.children, statements, self.arithmetic)

    def on_opaque(self, name: Token, parameters: Node, wires: Node) -> None:
        self.on_definition(name, parameters, wires, None)

    def on_call(self, *parts: Node) -> None:
        application = self.gates.application(*parts)
        operands = parts[-1].children
        selections = [self.select("qubit", operand) for operand in operands]
        times, routine = _turns(selections, operands), self.scope.routine
        ranges = [s for s in selections if isinstance(s, int | range)]
        if times > INLINED and len(ranges) == len(selections) and _disjoint(ranges):
            application.apply(once := Routine(), range(len(ranges)), self.arithmetic, None)
            routine.sweep(once, ranges, times, self.condition)
            return
        for turn in range(times):
            wires = [s if isinstance(s, int) else s[turn] for s in selections]
            require_distinct(wires, operands)
            application.apply(routine, wires, self.arithmetic, self.condition)

    def on_measure(self, qubits: Node, bits: Node) -> None:
        wires, places = as_many(self.select("qubit", qubits)), as_many(self.select("bit", bits))
        if len(wires) != len(places):
            raise Mistake(f"this measures {len(wires)} qubit(s) into {len(places)} bit(s)", bits)
        for wire, bit in zip(wires, places, strict=True):
            self.scope.routine.append("measure", (wire,), condition=self.condition, bit=bit)

    def on_reset(self, qubits: Node) -> None:
        for wire in as_many(self.select("qubit", qubits)):
            self.scope.routine.append("reset", (wire,), condition=self.condition)

    def on_barrier(self, operands: Node) -> None:
        named = [wire for o in operands.children for wire in as_many(self.select("qubit", o))]
        if wires := list(dict.fromkeys(named) if operands.children else range(self.wire_count())):
            self.scope.routine.append("barrier", wires)

    def on_branch(self, test: Node, operation: Node) -> None:
        operand, _, value = test.children
        bits = tuple(as_many(self.select("bit", operand)))
        possible = integer(value).bit_length() <= len(bits)
        self.apply_if([Condition(bits, integer(value))] if possible else [], operation)

    def apply_if(self, cases: Sequence[Condition], tree: Node) -> None:
        """Apply a statement under each of some conditions, which exclude one another."""
        outer, routine = self.condition, self.scope.routine
        try:
            for case in cases:
                self.condition = case if case.bits else None
                self.apply(tree)
            if not cases:  # it never runs, but must still make sense
                self.scope.routine = Routine()
                self.apply(tree)
        finally:
            self.condition, self.scope.routine = outer, routine

    def declare(self, kind: str, name: Token, size: int | None) -> None:
        """Add a register, or a lone qubit or bit if there is no size."""
        self.require_new(name)
        first, length = self.counts[kind], 1 if size is None else size
        limits.require(first + length, limits.WIRES, f"{kind}s")
        self.counts[kind] += length
        self.registers[kind].append(Register(str(name), length))
        places = range(first, first + length)
        if kind == "qubit":
            self.scope.by_text.clear()  # a bare `barrier` now spans more
        (self.qubits if kind == "qubit" else self.bits)[name] = first if size is None else places
        if kind == "qubit" and size is None:
            self.scope.wires[str(name)] = first
        elif kind == "qubit":
            self.scope.wires.update((f"{name}[{wire - first}]", wire) for wire in places)

    def wire_count(self) -> int:
        return self.counts["qubit"]

    def require_new(self, name: Token) -> None:
        if name in self.qubits or name in self.bits or name in self.arithmetic.variables:
            raise Mistake(f"'{name}' is declared twice", name)

    def select(self, kind: str, operand: Node) -> Selection:
        """The qubits or bits that an operand stands for."""
        name, index = operand.children
        table, other = (self.qubits, self.bits) if kind == "qubit" else (self.bits, self.qubits)
        if name in other:
            raise Mistake(f"'{name}' does not hold {kind}s", name)
        if name not in table:
            raise Mistake(f"unknown {kind} register '{name}'{suggest(name, table)}", name)
        chosen = table[name] if index is None else self.indexed(name, table[name], index)
        if kind == "qubit":
            declared = name in self.scope.wires or f"{name}[0]" in self.scope.wires
            self.operands.append(chosen if declared and isinstance(chosen, int) else UNNAMED)
        return chosen

    def indexed(self, name: Token, register: Selection, index: Node | Token) -> Selection:
        assert isinstance(index, Token)
        return element(name, register, integer(index))

    def _file_beside(self, name: str) -> Source:
        given = Path(self.source.name)
        path = given.parent / name
        try:
            beside = given.is_file() and path.resolve().parent == given.parent.resolve()
            if not beside or Path(name).name != name:
                raise Mistake(
                    f"cannot include '{name}': only the standard libraries and files beside the "
                    "input file are read"
                )
            if not path.is_file():
                raise Mistake(f"cannot include '{name}': there is no such file beside the input")
            return Source(str(path), read_text(path.absolute()))
        except (OSError, ValueError, RuntimeError, InputError) as error:
            raise Mistake(f"cannot include '{name}': {error}") from error


def as_many(selection: Selection) -> Sequence[int]:
    return (selection,) if isinstance(selection, int) else selection


def element(name: Token, register: Selection, index: int) -> int:
    """One member of a register. A negative index counts from the end."""
    if isinstance(register, int):
        raise Mistake(f"'{name}' is no register, so it takes no index", name)
    if not -len(register) <= index < len(register):
        raise Mistake(f"index {index} is out of range for '{name}' of size {len(register)}", name)
    return register[index]


def _turns(selections: list[Selection], operands: list[Node]) -> int:
    """A gate on whole registers applies to their first members, then their second, and so on."""
    pairs = zip(selections, operands, strict=True)
    sizes = [(len(s), operand) for s, operand in pairs if not isinstance(s, int)]
    for size, operand in sizes:
        if size != sizes[0][0]:
            raise Mistake(f"registers of sizes {sizes[0][0]} and {size} cannot be paired", operand)
    return sizes[0][0] if sizes else 1


def _disjoint(selections: list[int | range]) -> bool:
    """Whether the selections lie apart, so that no turn can use a wire twice."""
    spans = sorted(sorted((s[0], s[-1])) for s in map(as_many, selections))
    return all(low[1] < high[0] for low, high in pairwise(spans))


def _statement_end(code: str, start: int) -> int:
    """Just past the `;` or `}` that closes the statement, with any `else` that follows."""
    depth, closers = 0, (";",) if _ALIAS.match(code, start) else (";", "}")
    for match in _PUNCTUATION.finditer(code, start):
        depth += {"{": 1, "}": -1}.get(match[0], 0)
        if depth <= 0 and match[0] in closers and not _CONTINUES.match(code, match.end()):
            return match.end()
    return len(code)
