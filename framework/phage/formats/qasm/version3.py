"""Reading OpenQASM 3, as far as it describes a circuit with conditions on measured bits."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import partial, reduce
from typing import Any

from lark import Token, Tree

from phage.circuit import Angle, Layout
from phage.formats.qasm.version2 import QasmReader, Selection, as_many, element
from phage.formats.reading.conditions import Case, Logic, condition_of, spelling
from phage.formats.reading.memo import UNNAMED
from phage.formats.reading.reader import Mistake, Node, integer
from phage.support import limits

_UNREAD = re.compile(
    r"\b(input|output|while|switch|def|defcal|cal|defcalgrammar|extern|box|delay|stretch|duration"
    r"|array|bool|break|continue|opaque)\b|^\s*(int|uint|float|angle|complex)\b"
)
_CONNECTIVES = {
    "either": Logic.either,
    "both": Logic.both,
    "bit_or": Logic.either,
    "bit_xor": Logic.differ,
    "bit_and": Logic.both,
}


class Qasm3Reader(QasmReader):
    grammar = "qasm3"
    major_version = 3
    comment = re.compile(QasmReader.comment.pattern + r"|(?m:^#?pragma\b.*)")
    repeatable = frozenset({"call", "measure", "assignment", "reset", "choice"})

    def __init__(self, text: str, name: str) -> None:
        super().__init__(text, name)
        self._logic = Logic(self.gates.spend)
        self._physical = 0
        """One more than the highest `$n` so far."""
        self._writes: list[tuple[int, int]] = []
        """Each bit that a measurement in this statement wrote, and the size of the routine then."""

    def finish(self) -> Layout:
        layout = super().finish()
        if self._physical:
            return Layout(Layout.plain(self._physical).qubit_registers, layout.bit_registers)
        return layout

    def parse(self, text: str) -> Node:
        self._writes.clear()
        return super().parse(text)

    def explain(self, text: str) -> str | None:
        if not (match := _UNREAD.search(text)):
            return None
        if match[1] == "input":
            return "the circuit has unbound parameters; give them values first"
        return f"phage does not read '{match[1] or match[2]}' statements"

    def on_qubit(self, size: Node | None, name: Token) -> None:
        if self._physical:
            raise Mistake("declared qubits and physical ones such as $0 cannot be mixed", name)
        self.declare("qubit", name, self._size(size))

    def on_bit(self, size: Node | None, name: Token, measured: Node | None = None) -> None:
        self.declare("bit", name, self._size(size))
        if measured is not None:
            self.on_measure(measured, Tree("operand", [name, None]))

    def on_qreg(self, name: Token, size: Any) -> None:
        self.on_qubit(size, name)

    def on_creg(self, name: Token, size: Any) -> None:
        self.on_bit(size, name)

    def on_constant(self, kind: Token, _: Node | None, name: Token, value: Node) -> None:
        self.require_new(name)
        if kind not in ("int", "uint", "float"):
            raise Mistake("a constant must be an int, a uint or a float", kind)
        if whole := kind != "float":
            self.arithmetic.integer(value)
        self.arithmetic = self.arithmetic.given({str(name): self.arithmetic.value(value)}, whole)

    def on_alias(self, name: Token, *parts: Node) -> None:
        self.require_new(name)
        operands = [o for p in parts for o in (p.children if p.data == "operands" else [p])]
        kind = "bit" if operands and operands[0].children[0] in self.bits else "qubit"
        chosen = [self.select(kind, operand) for operand in operands]
        limits.require(sum(len(as_many(s)) for s in chosen), limits.WIRES, f"{kind}s in an alias")
        members = [member for selection in chosen for member in as_many(selection)]
        if len(set(members)) < len(members):
            raise Mistake(f"this alias names a {kind} twice", name)
        lone = len(parts) == 1 and parts[0].data == "operand"
        (self.bits if kind == "bit" else self.qubits)[name] = chosen[0] if lone else members

    def on_assignment(self, bits: Node, qubits: Node) -> None:
        self.on_measure(qubits, bits)

    def on_measure(self, qubits: Node, bits: Node) -> None:
        size = self.scope.routine.size
        super().on_measure(qubits, bits)
        written = as_many(self.select("bit", bits))
        self._writes += zip(written, range(size + 1, size + 1 + len(written)), strict=True)

    def on_body(self, *statements: Node) -> None:
        for statement in statements:
            self.apply(statement)

    def on_loop(self, counter: Node, values: Node, body: Node) -> None:
        name, outer = str(counter.children[-1]), self.arithmetic
        numbers = self._numbers(values)
        self.gates.spend(
            len(numbers) * sum(len(t.children) for t in body.find_data("body")) or len(numbers)
        )
        self.operands.append(UNNAMED)
        try:
            for number in numbers:
                self.arithmetic = outer.given({name: Angle(radians=Fraction(number))}, True)
                self.apply(body)
        finally:
            self.arithmetic = outer

    def on_choice(self, test: Node, then: Node, otherwise: Node | None) -> None:
        cases = self._cases(test)
        earlier, routine = len(self._writes), self.scope.routine
        self._apply_in(cases, then)
        if otherwise is not None:
            self._apply_in(self._logic.negation(cases), otherwise)
        tested = {bit for case in cases for bit in case}
        if any(bit in tested and size < routine.size for bit, size in self._writes[earlier:]):
            raise Mistake(
                "this 'if' measures into a bit that it tests and then goes on, which a flat "
                "circuit cannot express"
            )

    def select(self, kind: str, operand: Node) -> Selection:
        name, index = operand.children
        if name.type != "PHYSICAL_QUBIT" or kind != "qubit":
            return super().select(kind, operand)
        if self.counts["qubit"] or index is not None:
            raise Mistake("declared qubits and physical ones such as $0 cannot be mixed", name)
        wire = integer(name.update(value=name[1:]))
        limits.require(wire + 1, limits.WIRES, "qubits")
        self._physical = max(self._physical, wire + 1)
        self.scope.wires[str(name)] = wire
        self.operands.append(wire)
        return wire

    def wire_count(self) -> int:
        return self._physical or super().wire_count()

    def indexed(self, name: Token, register: Selection, index: Node | Token) -> Selection:
        if isinstance(index, Token) or index.data not in ("span", "set"):
            return element(name, register, self.arithmetic.integer(index))
        numbers = self._numbers(index, len(as_many(register)))
        return [element(name, register, number) for number in numbers]

    def _size(self, size: Node | None) -> int | None:
        if size is not None and self.arithmetic.integer(size) < 0:
            raise Mistake("a size cannot be negative", size)
        return None if size is None else self.arithmetic.integer(size)

    def _numbers(self, tree: Node, length: int = 0) -> Sequence[int]:
        """A set's members, or a range with both its ends. Negative ends count from `length`."""
        numbers = [self.arithmetic.integer(part) for part in tree.children if part is not None]
        if tree.data == "set":
            return numbers
        start, stop = (end + length * (end < 0) for end in (numbers[0], numbers[-1]))
        if not (step := numbers[1] if len(numbers) == 3 else 1):
            raise Mistake("a range's step cannot be 0", tree)
        limits.require((stop - start) // step, limits.GATES, "steps in a range")
        return range(start, stop + (1 if step > 0 else -1), step)

    def _cases(self, test: Node, bitwise: bool = False) -> list[Case]:
        """Where the test holds. A register holds if it is not 0."""
        if test.data == "comparison":
            return self._comparison(*test.children)
        if test.data == "operand":
            bits = as_many(self.select("bit", test))
            if bitwise and len(bits) != 1:
                raise Mistake("phage reads bitwise operators only on single bits", test)
            return self._logic.negation(spelling(bits, 0))
        parts = [self._cases(part, test.data.startswith("bit_")) for part in test.children]
        if test.data in ("negation", "bit_not"):
            return self._logic.negation(parts[0])
        return reduce(partial(_CONNECTIVES[test.data], self._logic), parts)

    def _comparison(self, operand: Node, sign: Token, number: Token) -> list[Case]:
        bits, equal = as_many(self.select("bit", operand)), sign == "=="
        if number in ("true", "false"):
            value, equal = 0, equal == (number == "false")
        else:
            value = integer(number) if number.isdecimal() else self.arithmetic.integer(number)
        return spelling(bits, value) if equal else self._logic.negation(spelling(bits, value))

    def _apply_in(self, cases: list[Case], tree: Node) -> None:
        """Apply a statement where the enclosing condition and one of the cases hold."""
        joint = self._logic.both(spelling(*self.condition or ((), 0)), cases)
        self.apply_if([condition_of(case) for case in joint], tree)
