"""Reading OpenQASM 3, as far as it describes a circuit with conditions on measured bits.

The file is run while it is read: loops are unrolled, subroutines are inlined and variables are
worked out. What depends on a measurement becomes a condition on gates, or is refused.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, NoReturn

from lark import Token
from lark import Tree as LarkTree

from phage.circuit import Condition
from phage.formats.qasm.declarations import Declarations
from phage.formats.qasm.gate_loops import unrolled
from phage.formats.qasm.refusals import keyword_refusal
from phage.formats.qasm.selections import as_many
from phage.formats.qasm.values import Tree, Type, Value, Variable
from phage.formats.qasm.words import Word
from phage.formats.reading.conditions import FALSE, TRUE, Case
from phage.formats.reading.memo import UNNAMED
from phage.formats.reading.reader import Mistake, Node, counted

_COPYING = "phage does not read assignments to bits, other than of a measurement"


class _Subroutine(NamedTuple):
    parameters: list[Node]
    body: list[Node]
    result: Tree | None
    """What its last statement returns."""
    constants: dict[str, Variable]


class _Leaving(Exception):
    """A `break` or a `continue`, on its way out to the loop."""


class Qasm3Reader(Declarations):
    repeatable = Declarations.repeatable | {"assignment"}

    def __init__(self, text: str, name: str) -> None:
        super().__init__(text, name)
        self._subroutines: dict[str, _Subroutine] = {}
        self._loops: list[Condition | None] = []
        """The condition under which each enclosing loop runs."""

    def on_variable(
        self,
        constant: Token | None,
        kind: Token,
        size: Tree | None,
        name: Token,
        given: Tree | None,
    ) -> None:
        value = None if given is None or self._acts(given) else self._value(given, kind)
        zero = value is None or (isinstance(value, int | Word) and Word.of(value).known == 0)
        if kind == "bit" and zero and not constant:
            self.declare_bits(name, self.size(size))
        elif constant and value is None:
            raise Mistake(f"the constant '{name}' needs a value", name)
        else:
            self.declare_variable(name, self.arithmetic.type(kind, size), value, bool(constant))
        if given is not None and value is None:
            self.on_assignment(_operand(name), name.update(value="="), given)

    def on_assignment(self, target: Node, sign: Token, given: Tree) -> None:
        name, index = target.children
        if sign == "=" and not isinstance(given, Token) and given.data == "measurement":
            self.on_measure(given.children[0], target)
        elif name not in self.variables:
            bits = as_many(self.select("bit", target))
            if sign != "=" or isinstance(given, Token) or not self._acts(given):
                raise Mistake(_COPYING, name)
            self._invoke(*given.children, bits=bits)
        elif index is not None or _rule(given) == "measurement":
            raise Mistake("phage does not read assignments to part of a variable", name)
        else:
            value = self._value(given, self.variables[name].type.name)
            if sign != "=":
                value = self.arithmetic.apply(
                    self.arithmetic.evaluate(name), sign[:-1], value, sign
                )
            self.assign(name, value)

    def on_measurement(self, qubits: Node) -> None:
        """An outcome that the file does not keep still needs a bit."""
        wires, self.repeats = as_many(self.select("qubit", qubits)), False
        self.measure(wires, self.allocate("bit", "unused", len(wires)))

    def on_body(self, *statements: Node) -> None:
        with self.local():
            super().on_body(*statements)

    def on_definition(self, name: Token, parameters: Node, wires: Node, body: Node) -> None:
        constants, own = self.constants(), set(parameters.children)
        visible = {key: value for key, value in constants.classical.items() if key not in own}
        gates = unrolled(body, replace(constants, classical=visible), self.gates.spend)
        super().on_definition(name, parameters, wires, LarkTree("body", list(gates)))

    def on_box(self, body: Node) -> None:
        self.notice("timing is left out: a 'box' is read as its gates, and a 'delay' as nothing")
        self.apply(body)

    def on_delay(self, operands: Node) -> None:
        for operand in operands.children:
            self.select("qubit", operand)
        self.on_box(LarkTree("body", []))

    def on_loop(self, counter: Node, values: Node, body: Node) -> None:
        *typed, name = counter.children
        size = typed[1] if len(typed) > 1 else None
        kind = self.arithmetic.type(typed[0], size) if typed else Type("int")
        members: Sequence[Value] = (
            [self._value(member, kind.name) for member in values.children]
            if values.data == "set"
            else self.arithmetic.numbers(values)
        )
        self.gates.spend(len(members) * _length(body))
        for member in members:
            with self.local():
                self.declare_variable(name, _counting(kind, member), member)
                if not self._goes_on(body):
                    break

    def on_repetition(self, test: Tree, body: Node) -> None:
        while (cases := self.arithmetic.truth(test)) == TRUE:
            self.gates.spend(_length(body))
            if not self._goes_on(body):
                return
        if cases != FALSE:
            raise Mistake("phage does not read 'while' statements that test measured bits")

    def on_switch(self, subject: Tree, *items: Node) -> None:
        value, rest, arms = self.arithmetic.evaluate(subject), TRUE, []
        for *labels, body in (item.children for item in items):
            cases = FALSE
            for label in labels:
                equal = self.arithmetic.apply(value, "==", self.arithmetic.integer(label), label)
                cases = self.logic.either(cases, self.arithmetic.holds(equal))
            arms.append((self.logic.both(rest, cases) if labels else rest, body))
            rest = self.logic.both(rest, self.logic.negation(cases)) if labels else FALSE
        self.branch(arms)

    def on_subroutine(self, name: Token, parameters: Node, _: Node | None, body: Node) -> None:
        if name in self._subroutines or name in self.gates.defined:
            raise Mistake(f"'{name}' is defined twice", name)
        statements = list(body.children)
        returns = statements and statements[-1].data == "result"
        result = statements.pop().children[0] if returns else None
        constants = dict(self.constants().classical)
        self._subroutines[name] = _Subroutine(parameters.children, statements, result, constants)
        self.scope.forget()

    def on_result(self, value: Tree | None) -> None:
        raise Mistake("phage reads 'return' only as the last statement of a subroutine")

    def on_call(self, *parts: Node) -> None:
        name, arguments, operands = parts[-3:]
        if isinstance(name, Token) and name in self._subroutines and len(parts) == 3:
            self._invoke(name, *arguments.children, *operands.children)
        elif str(name) in ("break", "continue") and str(name) not in self.gates.defined:
            self._leave(str(name))
        elif str(name) not in self.gates.defined and (cause := keyword_refusal(str(name))):
            raise Mistake(cause, name)
        else:
            super().on_call(*parts)

    def cases(self, test: Tree) -> list[Case]:
        named = len(self.operands)
        cases = self.arithmetic.truth(test)
        compares_bits = len(self.operands) > named and _rule(test) == "equality"
        if cases == FALSE and compares_bits and len(self.notices) < 5:
            line = self.source.problem("", self.offset).line
            self.notice(f"a test in line {line} never holds, whatever is measured")
        return cases

    def pass_over(self, tree: Node) -> None:
        """It may well be out of range, as in `if (i < n - 1) cx q[i], q[i + 1];`."""
        self.operands.append(UNNAMED)

    def _goes_on(self, body: Node) -> bool:
        """Run a loop's body once. False if it ends the loop."""
        self._loops.append(self.condition)
        try:
            self.apply(body)
        except _Leaving as leaving:
            return str(leaving) == "continue"
        finally:
            self._loops.pop()
        return True

    def _leave(self, word: str) -> NoReturn:
        if not self._loops:
            raise Mistake(f"'{word}' is outside a loop")
        if self.condition != self._loops[-1]:
            raise Mistake(f"phage does not read a '{word}' that depends on measured bits")
        raise _Leaving(word)

    def _acts(self, tree: Tree) -> bool:
        """Whether it is a measurement or the call of a subroutine."""
        if isinstance(tree, Token):
            return False
        called = tree.data == "function" and tree.children[0] in self._subroutines
        return called or tree.data == "measurement"

    def _value(self, tree: Tree, kind: str) -> Value:
        if isinstance(tree, Token) or not self._acts(tree):
            return self.arithmetic.evaluate(tree, real=kind in ("float", "angle"))
        if tree.data == "measurement" or (value := self._invoke(*tree.children)) is None:
            raise Mistake("this gives no value that a variable can hold", tree)
        return value

    def _invoke(
        self, name: Token, *arguments: Tree, bits: Sequence[int] | None = None
    ) -> Value | None:
        """Inline a subroutine. Bits that it returns are measured straight into `bits`."""
        parameters, body, result, constants = self._subroutines[name]
        if len(arguments) != len(parameters):
            wanted = counted(len(parameters), "argument")
            raise Mistake(f"'{name}' takes {wanted}, not {len(arguments)}", name)
        self.gates.spend(len(body) + 1)
        given = [self._argument(*pair) for pair in zip(parameters, arguments, strict=True)]
        try:
            with self.local():
                for constant, variable in constants.items():
                    self.bind(self.variables, constant, variable)
                with self.local():
                    self._receive(parameters, given)
                    return self._run(body, result, bits)
        except Mistake as error:  # its place is in the definition, which is another statement
            cause = str(error)
            raise Mistake(
                cause if cause.startswith("in '") else f"in '{name}': {cause}", name
            ) from error

    def _argument(self, parameter: Node, tree: Tree) -> Value | Sequence[int]:
        if parameter.children[0] not in ("qubit", "qreg"):
            return self._value(tree, parameter.children[0])
        if not isinstance(tree, Token) and tree.data != "operand":
            raise Mistake("this argument must be qubits", tree)
        return list(
            as_many(self.select("qubit", _operand(tree) if isinstance(tree, Token) else tree))
        )

    def _receive(self, parameters: list[Node], given: list[Value | Sequence[int]]) -> None:
        for parameter, value in zip(parameters, given, strict=True):
            kind, size, name, old_size = parameter.children
            size = old_size if size is None else size
            if isinstance(value, int | Word) or not isinstance(value, Sequence):
                kind = kind.update(value=kind.replace("creg", "bit"))
                self.declare_variable(name, self.arithmetic.type(kind, size), value)
            elif len(value) != (wanted := 1 if size is None else self.arithmetic.integer(size)):
                raise Mistake(f"'{name}' takes {counted(wanted, 'qubit')}, not {len(value)}")
            else:
                self.bind(self.qubits, name, value[0] if size is None else value)

    def _run(
        self, body: list[Node], result: Tree | None, bits: Sequence[int] | None
    ) -> Value | None:
        earlier, returned = len(self.writes), False
        for statement in body:
            if bits is not None and _declares_bits(statement, result):
                *_, size, name, given = statement.children
                if (1 if size is None else self.size(size)) != len(bits):
                    raise Mistake(f"'{name}' does not fit into {counted(len(bits), 'bit')}")
                self.bind(self.bits, name, bits[0] if size is None else bits)
                statement, returned = _initialisation(name, given), True
            self.apply(statement)
        if result is not None and not isinstance(result, Token) and result.data == "measurement":
            wires = as_many(self.select("qubit", result.children[0]))
            self.measure(
                wires, self.allocate("bit", "unused", len(wires)) if bits is None else bits
            )
            return None
        measured = {bit for bit, _, when in self.writes[earlier:] if when == self.condition}
        if bits is not None and not (returned and measured >= set(bits)):
            raise Mistake("phage reads a returned bit only if it is measured in every case")
        return None if result is None or bits is not None else self._value(result, "")


def _rule(tree: Tree) -> str:
    return "" if isinstance(tree, Token) else tree.data


def _operand(name: Token) -> Node:
    return LarkTree("operand", [name, None])


def _length(body: Node) -> int:
    return sum(len(tree.children) for tree in body.find_data("body")) or 1


def _counting(kind: Type, member: Value) -> Type:
    """A counter that fits its width is kept as a plain number, which is much faster."""
    fits = isinstance(member, int) and 0 <= member < 1 << (kind.width or 1) - 1
    return Type("int") if fits and kind.name in ("int", "uint") else kind


def _declares_bits(statement: Node, name: Tree | None) -> bool:
    """Whether the statement declares bits of this name, with no value but perhaps an outcome."""
    if statement.data != "variable":
        return False
    constant, kind, _, declared, given = statement.children
    plain = given is None or _rule(given) == "measurement"
    return not constant and kind == "bit" and declared == name and plain


def _initialisation(name: Token, measurement: Node | None) -> Node:
    if measurement is None:
        return LarkTree("nothing", [])
    return LarkTree("measure", [measurement.children[0], _operand(name)])
