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
_OUTDATED = "holds bits that have since been measured again"


class _Local(NamedTuple):
    """A scope inside braces."""

    condition: Condition | None
    hidden: dict[str, list[tuple[dict[str, Any], Any]]]
    """For each name that it declares, what that meant outside, and in which table.

    While the scope is out of sight, it is the meaning inside that is kept here.
    """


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
        self.arithmetic = Expressions({}, self.logic, self.variables, bits=self._measured_bits)
        self._locals: list[_Local] = []
        self._callers: list[_Local] = []
        """The scopes that are out of sight while a subroutine runs."""
        self._calls = 0
        self._inputs: list[int] = []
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
        return replace(layout, bit_registers=tuple(registers), inputs=tuple(self._inputs))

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

    def on_input(self, size: Tree | None, name: Token) -> None:
        self.declare("bit", name, self.size(size))
        self._inputs += as_many(self.bits[name])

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
        self, name: Token, kind: Type, value: Value | int | None, constant: bool = False
    ) -> None:
        empty = Variable(kind, "has no value here, and phage does not guess one", constant)
        self.bind(self.variables, name, empty)
        if value is not None:
            self._store(name, value)

    def assign(self, name: Token, value: Value) -> None:
        if self.variables[name].constant:
            raise Mistake(f"'{name}' is a constant", name)
        home = next((local for local in reversed(self._locals) if name in local.hidden), None)
        if home is None and self._calls:
            raise Mistake(f"a subroutine cannot assign to the global variable '{name}'", name)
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
        self._locals.append(_Local(self.condition, {}))
        try:
            depth = len(self._callers) + len(self._locals)
            limits.require(depth, 2 * limits.NESTING, "levels of scopes and calls")
            yield
        finally:
            self._exchange(self._locals.pop())

    @contextmanager
    def called(self) -> Iterator[None]:
        """The scope of a subroutine, which sees the global names and none of its caller's."""
        callers, own = self._callers, self._locals
        for local in reversed(own):
            self._exchange(local)
        self._callers, self._locals, self._calls = [*callers, *own], [], self._calls + 1
        try:
            with self.local():
                yield
        finally:
            self._callers, self._locals, self._calls = callers, own, self._calls - 1
            for local in own:
                self._exchange(local)

    def require_current(self, value: object, writes: int, at: Tree) -> None:
        """For a value that was worked out after so many of the statement's measurements."""
        measured = isinstance(value, Value) and isinstance(value.held, Word)
        if measured and _outdated(value, {bit for bit, *_ in self.writes[writes:]}):
            raise Mistake(f"this {_OUTDATED}", at)

    def measure(self, wires: Sequence[int], bits: Sequence[int], at: Node | None = None) -> None:
        super().measure(wires, bits, at)
        if self._watching:
            self.repeats = False
            self.scope.forget()
            self._outdate(set(bits))

    def constants(self) -> Expressions:
        known = {name: each for name, each in self.variables.items() if each.constant}
        return Expressions({}, self.logic, known, self.arithmetic.subroutines)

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

    def _exchange(self, local: _Local) -> None:
        """Swap what the scope's names mean inside it and outside it."""
        for name, other in local.hidden.items():
            local.hidden[name] = [(each, each.pop(name)) for each in self._tables() if name in each]
            for table, meaning in other:
                table[name] = meaning

    def _measured_bits(self, name: Token, index: Tree | None) -> Selection | None:
        if name not in self.bits and name not in self.qubits:
            return None
        return self.select("bit", LarkTree("operand", [name, index]))

    def _store(self, name: Token, given: Value | int) -> None:
        kind, _, constant = self.variables[name]
        value = self.arithmetic.cast(given, kind, name)
        if isinstance(value.held, Word):
            if constant:
                raise Mistake(f"the constant '{name}' cannot depend on measured bits", name)
            self._watching = True
            self.scope.forget()
        self.variables[name] = Variable(kind, value, constant)

    def _outdate(self, written: set[int]) -> None:
        def now(meaning: Any) -> Any:
            outdated = isinstance(meaning, Variable) and _outdated(meaning.value, written)
            return meaning._replace(value=_OUTDATED) if outdated else meaning

        self.variables.update({name: now(each) for name, each in self.variables.items()})
        for local in (*self._callers, *self._locals):
            for other in local.hidden.values():
                other[:] = [(table, now(meaning)) for table, meaning in other]


def _outdated(value: object, written: set[int]) -> bool:
    """A flat circuit can test only the latest outcome in each bit."""
    held = value.held if isinstance(value, Value) else None
    return isinstance(held, Word) and not written.isdisjoint(held.tested)
