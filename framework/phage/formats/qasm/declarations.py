"""The names of an OpenQASM 3 file: qubits, bits, aliases and variables, each in its scope."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from lark import Token
from lark import Tree as LarkTree

from phage.circuit import Condition, Layout, Register
from phage.formats.qasm.expressions import Expressions
from phage.formats.qasm.refusals import pragma_refusal
from phage.formats.qasm.selections import Selection, as_many
from phage.formats.qasm.values import Tree, Type, Value, Variable
from phage.formats.qasm.version2 import QasmReader
from phage.formats.qasm.words import Word
from phage.formats.reading.reader import Mistake, Node, integer
from phage.formats.writing.names import unique_names
from phage.support import limits

_MIXED = "declared qubits and physical ones such as $0 cannot be mixed"


class _Local(NamedTuple):
    """A scope inside braces."""

    condition: Condition | None
    hidden: dict[str, list[tuple[dict[str, Any], Any]]]
    """For each name that it declares, what that meant outside, and in which table."""


class Declarations(QasmReader):
    grammar = "qasm3"
    major_version = 3
    comment = re.compile(
        QasmReader.comment.pattern + r"|\n[ \t]*+(?:#?pragma\b|@[^\W\d]).*|#pragma\b.*"
    )
    """With pragmas and annotations."""
    declaration = re.compile(
        r"\s*+(?P<kind>qubit|bit)\[(?P<size>[0-9])\] (?P<name>[A-Za-z_]\w*+);", re.ASCII
    )
    arithmetic: Expressions

    def __init__(self, text: str, name: str) -> None:
        super().__init__(text, name)
        self.variables: dict[str, Variable] = {}
        self.arithmetic = Expressions({}, self.logic, self.variables, self._measured_bits)
        self._locals: list[_Local] = []
        self._physical = 0
        """One more than the highest `$n` so far."""
        self._watching = False
        """Whether a variable has held measured bits, which a later measurement would outdate."""

    def finish(self) -> Layout:
        layout = Layout.plain(self._physical) if self._physical else super().finish()
        bits = self.registers["bit"]
        names = [name for name, _ in bits]
        if len(set(names)) < len(names):  # local ones may share a name
            names = unique_names(names, str)
        registers = (Register(name, size) for name, (_, size) in zip(names, bits, strict=True))
        return replace(layout, bit_registers=tuple(registers))

    def blank(self, comment: re.Match[str]) -> str:
        if cause := pragma_refusal(comment[0]):
            self.report(cause, comment.end() - len(comment[0].lstrip()))
        return super().blank(comment)

    def on_qubit(self, size: Tree | None, name: Token) -> None:
        if self._locals:
            raise Mistake("qubits are declared outside braces", name)
        self.declare("qubit", name, self.size(size))

    def on_qreg(self, name: Token, size: Any) -> None:
        self.on_qubit(size, name)

    def on_creg(self, name: Token, size: Any) -> None:
        self.declare_bits(name, self.size(size))

    def on_alias(self, name: Token, *parts: Node) -> None:
        operands = [o for p in parts for o in (p.children if p.data == "operands" else [p])]
        kind = "bit" if operands and operands[0].children[0] in self.bits else "qubit"
        chosen = [self.select(kind, operand) for operand in operands]
        limits.require(sum(len(as_many(s)) for s in chosen), limits.WIRES, f"{kind}s in an alias")
        members = [member for selection in chosen for member in as_many(selection)]
        if len(set(members)) < len(members):
            raise Mistake(f"this alias names a {kind} twice", name)
        lone = len(parts) == 1 and parts[0].data == "operand"
        self.bind(self.bits if kind == "bit" else self.qubits, name, chosen[0] if lone else members)

    def allocate(self, kind: str, name: str, size: int) -> range:
        if kind == "qubit" and self._physical:
            raise Mistake(_MIXED)
        return super().allocate(kind, name, size)

    def declare_bits(self, name: Token, size: int | None) -> None:
        """A local declaration makes new bits each time that it runs."""
        if not self._locals:
            self.declare("bit", name, size)
            return
        bits = self.allocate("bit", name, 1 if size is None else size)
        self.bind(self.bits, name, bits[0] if size is None else bits)

    def declare_variable(
        self, name: Token, kind: Type, value: Value | None, constant: bool = False
    ) -> None:
        self.bind(
            self.variables,
            name,
            Variable(kind, "has no value here, and phage does not guess one", constant),
        )
        if value is not None:
            self._store(name, value)

    def assign(self, name: Token, value: Value) -> None:
        if self.variables[name].constant:
            raise Mistake(f"'{name}' is a constant", name)
        home = next((local for local in reversed(self._locals) if name in local.hidden), None)
        if self.condition != (home.condition if home else None):
            raise Mistake("phage does not read assignments that depend on measured bits", name)
        self.repeats = False
        if home is None:
            self.scope.forget()
        self._store(name, value)

    def bind(self, table: dict[str, Any], name: str, meaning: object) -> None:
        """Give a name its meaning until the current scope ends."""
        self.repeats = False
        if self._locals and name not in (hidden := self._locals[-1].hidden):
            hidden[name] = [(each, each.pop(name)) for each in self._tables() if name in each]
        self.require_new(name)
        if not self._locals:
            self.scope.forget()  # the name may have been that of a constant such as tau
        table[name] = meaning

    @contextmanager
    def local(self) -> Iterator[None]:
        self._locals.append(local := _Local(self.condition, {}))
        try:
            limits.require(len(self._locals), 2 * limits.NESTING, "levels of scopes and calls")
            yield
        finally:
            self._locals.pop()
            for name, outside in local.hidden.items():
                for table in self._tables():
                    table.pop(name, None)
                for table, meaning in outside:
                    table[name] = meaning

    def measure(self, wires: Sequence[int], bits: Sequence[int], at: Node | None = None) -> None:
        super().measure(wires, bits, at)
        if self._watching:
            self.repeats = False
            self.scope.forget()
            self._outdate(set(bits))

    def constants(self) -> Expressions:
        known = {name: each for name, each in self.variables.items() if each.constant}
        return Expressions({}, self.logic, known)

    def is_declared(self, name: str) -> bool:
        return super().is_declared(name) or name in self.variables

    def select(self, kind: str, operand: Node) -> Selection:
        name, index = operand.children
        if kind == "bit" and name in self.variables:
            raise Mistake(
                f"phage does not read measurements into '{name}', which holds a computed value",
                name,
            )
        if name.type != "PHYSICAL_QUBIT" or kind != "qubit":
            return super().select(kind, operand)
        if self.counts["qubit"] or index is not None:
            raise Mistake(_MIXED, name)
        wire = integer(name.update(value=name[1:]))
        limits.require(wire + 1, limits.WIRES, "qubits")
        self._physical = max(self._physical, wire + 1)
        self.scope.wires[str(name)] = wire
        self.operands.append(wire)
        return wire

    def wire_count(self) -> int:
        return self._physical or super().wire_count()

    def indexed(self, name: Token, register: Selection, index: Tree) -> Selection:
        return self.arithmetic.places(name, register, index)

    def size(self, size: Tree | None) -> int | None:
        if size is not None and self.arithmetic.integer(size) < 0:
            raise Mistake("a size cannot be negative", size)
        return None if size is None else self.arithmetic.integer(size)

    def _tables(self) -> tuple[dict[str, Any], ...]:
        return self.qubits, self.bits, self.variables

    def _measured_bits(self, name: Token, index: Tree | None) -> Sequence[int] | None:
        if name not in self.bits and name not in self.qubits:
            return None
        return as_many(self.select("bit", LarkTree("operand", [name, index])))

    def _store(self, name: Token, value: Value) -> None:
        variable = self.variables[name]
        value = self.arithmetic.cast(value, variable.type, name)
        if isinstance(value, Word) and value.known is None:
            if variable.constant:
                raise Mistake(f"the constant '{name}' cannot depend on measured bits", name)
            self._watching = True
            self.scope.forget()
        self.variables[name] = variable._replace(value=value)

    def _outdate(self, written: set[int]) -> None:
        """A flat circuit can test only the latest outcome in each bit."""

        def now(meaning: Any) -> Any:
            held = meaning.value if isinstance(meaning, Variable) else None
            if not isinstance(held, Word) or written.isdisjoint(held.tested):
                return meaning
            return meaning._replace(value="holds bits that have since been measured again")

        self.variables.update({name: now(each) for name, each in self.variables.items()})
        for outside in (outside for local in self._locals for outside in local.hidden.values()):
            outside[:] = [(table, now(meaning)) for table, meaning in outside]
