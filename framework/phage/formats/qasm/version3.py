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
from phage.errors import counted
from phage.formats.qasm import operators
from phage.formats.qasm.declarations import Declarations
from phage.formats.qasm.gate_loops import unrolled
from phage.formats.qasm.refusals import keyword_refusal
from phage.formats.qasm.selections import as_many
from phage.formats.qasm.values import INT, Tree, Type, Value, holds
from phage.formats.reading.angles import located, rule_of
from phage.formats.reading.conditions import FALSE, TRUE, Case
from phage.formats.reading.memo import UNNAMED
from phage.formats.reading.reader import Mistake, Node

_COPYING = "phage does not read assignments to bits, other than of a measurement"


class _Subroutine(NamedTuple):
    parameters: list[Node]
    body: list[Node]
    result: Tree | None
    """What its last statement returns."""
    result_type: Node | None


class _Leaving(Exception):
    """A `break` or a `continue`, on its way out to the loop."""


class Qasm3Reader(Declarations):
    repeatable = Declarations.repeatable | {"assignment"}

    def __init__(self, text: str, name: str) -> None:
        super().__init__(text, name)
        self._subroutines: dict[str, _Subroutine] = {}
        self.arithmetic = replace(
            self.arithmetic, subroutines=self._subroutines, call=self._computed
        )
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
        measured = given is not None and kind == "bit" and self._measures(given)
        value = None if given is None or measured else self._value(given, Type(kind))
        if kind == "bit" and not constant and (value is None or value.held == 0):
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
        else:
            value = self._value(given, self.variables[name].type if index is None else INT)
            with located(sign):
                if sign != "=":
                    value = operators.updated(
                        self.logic, self.arithmetic.evaluate(target), sign[:-1], value
                    )
                if index is not None:
                    old = self.arithmetic.evaluate(name)
                    places = self.arithmetic.bit_places(name, old, index)
                    value = operators.spliced(self.logic, old, places, value)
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

    def on_choice(self, test: Node, then: Node, otherwise: Node | None) -> None:
        super().on_choice(test, _scoped(then), otherwise and _scoped(otherwise))

    def on_loop(self, counter: Node, over: Node, body: Node) -> None:
        name, kind, members = self.arithmetic.turns(counter, over)
        self.gates.spend(len(members) * _length(body))
        writes = len(self.writes)
        for member in members:
            self.require_current(member, writes, over)
            with self.local():
                self.declare_variable(name, kind, member)
                if not self._goes_on(body):
                    break

    def on_repetition(self, test: Tree, body: Node) -> None:
        while (cases := self.arithmetic.truth(test)) == TRUE:
            self.gates.spend(_length(body))
            if not self._goes_on(_scoped(body)):
                return
        if cases != FALSE:
            raise Mistake("phage does not read 'while' statements that test measured bits")

    def on_switch(self, subject: Tree, *items: Node) -> None:
        value, rest, arms = self.arithmetic.evaluate(subject), TRUE, []
        if value.type.name in ("float", "angle"):
            raise Mistake(f"a 'switch' needs an integer, not {value.type}", subject)
        seen: set[int | None] = set()
        for *labels, body in sorted((item.children for item in items), key=lambda c: len(c) == 1):
            cases = FALSE if labels else TRUE
            for label in labels or [None]:
                if (number := None if label is None else self.arithmetic.integer(label)) in seen:
                    raise Mistake("this 'switch' has the same case twice", label)
                seen.add(number)
                if number is not None:
                    equal = operators.binary(self.logic, value, "==", Value(INT, number))
                    cases = self.logic.either(cases, holds(self.logic, equal))
            arms.append((self.logic.both(rest, cases), body))
            rest = self.logic.both(rest, self.logic.negation(cases))
        self.branch(arms)

    def on_subroutine(self, name: Token, parameters: Node, typed: Node | None, body: Node) -> None:
        if name in self._subroutines or name in self.gates.defined:
            raise Mistake(f"'{name}' is defined twice", name)
        statements = list(body.children)
        returns = statements and statements[-1].data == "result"
        result = statements.pop().children[0] if returns else None
        self._subroutines[name] = _Subroutine(parameters.children, statements, result, typed)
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
        compares_bits = len(self.operands) > named and rule_of(test) == "equality"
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

    def _measures(self, tree: Tree) -> bool:
        """Whether it is a measurement, or calls a subroutine that returns bits of its own."""
        if isinstance(tree, Token) or not self._acts(tree):
            return False
        if tree.data == "measurement":
            return True
        _, body, result, _ = self._subroutines[tree.children[0]]
        return result is not None and (
            rule_of(result) == "measurement" or any(_declares_bits(each, result) for each in body)
        )

    def _value(self, tree: Tree, kind: Type) -> Value:
        if isinstance(tree, Token) or not self._acts(tree):
            return self.arithmetic.given_to(kind, tree)
        if tree.data == "measurement" or (value := self._invoke(*tree.children)) is None:
            raise Mistake("this gives no value that a variable can hold", tree)
        return value

    def _computed(self, name: Token, *arguments: Tree) -> Value:
        """A call inside an expression, where the order of gates would be left open."""
        size = self.scope.routine.size
        value = self._invoke(name, *arguments)
        if value is None or self.scope.routine.size > size:
            raise Mistake(
                f"phage reads '{name}' inside an expression only if it returns a value and "
                "leaves qubits alone",
                name,
            )
        return value

    def _invoke(
        self, name: Token, *arguments: Tree, bits: Sequence[int] | None = None
    ) -> Value | None:
        """Inline a subroutine. Bits that it returns are measured straight into `bits`."""
        parameters, body, result, typed = self._subroutines[name]
        if len(arguments) != len(parameters):
            wanted = counted(len(parameters), "argument")
            raise Mistake(f"'{name}' takes {wanted}, not {len(arguments)}", name)
        self.gates.spend(len(body) + 1)
        given = self._arguments(parameters, arguments)
        loops, self._loops = self._loops, []
        try:
            with self.called():
                kind = self.arithmetic.type(*typed.children) if typed else None
                self._receive(parameters, given)
                return self._run(body, result, kind, bits)
        except Mistake as error:  # its place is in the definition, which is another statement
            cause = str(error)
            raise Mistake(
                cause if cause.startswith("in '") else f"in '{name}': {cause}", name
            ) from error
        finally:
            self._loops = loops

    def _arguments(self, parameters: list[Node], trees: Sequence[Tree]) -> list[Value | list[int]]:
        given: list[Value | list[int]] = []
        writes = []
        for parameter, tree in zip(parameters, trees, strict=True):
            if (kind := parameter.children[0]) not in ("qubit", "qreg"):
                given.append(self._value(tree, Type(kind)))
            elif isinstance(tree, Token) or tree.data == "operand":
                operand = _operand(tree) if isinstance(tree, Token) else tree
                given.append(list(as_many(self.select("qubit", operand))))
            else:
                raise Mistake("this argument must be qubits", tree)
            writes.append(len(self.writes))
        for value, since, tree in zip(given, writes, trees, strict=True):
            self.require_current(value, since, tree)
        return given

    def _receive(self, parameters: list[Node], given: list[Value | list[int]]) -> None:
        for parameter, value in zip(parameters, given, strict=True):
            kind, size, name, old_size = parameter.children
            size = old_size if size is None else size
            if isinstance(value, Value):
                self.declare_variable(name, self.arithmetic.type(kind, size), value)
            elif len(value) != (wanted := 1 if size is None else self.arithmetic.integer(size)):
                raise Mistake(f"'{name}' takes {counted(wanted, 'qubit')}, not {len(value)}")
            else:
                self.bind(self.qubits, name, value[0] if size is None else value)

    def _run(
        self, body: list[Node], result: Tree | None, kind: Type | None, bits: Sequence[int] | None
    ) -> Value | None:
        if (
            bits is not None
            and kind
            and kind.name in ("bit", "bool")
            and (kind.width or 1) != len(bits)
        ):
            raise Mistake(f"{kind} does not fit into {counted(len(bits), 'bit')}")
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
        if result is None or bits is not None:
            return None
        value = self._value(result, kind or INT)
        return self.arithmetic.cast(value, kind, result) if kind else value


def _operand(name: Token) -> Node:
    return LarkTree("operand", [name, None])


def _length(body: Node) -> int:
    return sum(len(tree.children) for tree in body.find_data("body")) or 1


def _scoped(statement: Node) -> Node:
    """A branch or a loop's body is a scope even without braces."""
    declares = statement.data in ("variable", "alias", "creg")
    return LarkTree("body", [statement]) if declares else statement


def _declares_bits(statement: Node, name: Tree | None) -> bool:
    """Whether the statement declares bits of this name, with no value but perhaps an outcome."""
    if statement.data != "variable":
        return False
    constant, kind, _, declared, given = statement.children
    plain = given is None or rule_of(given) == "measurement"
    return not constant and kind == "bit" and declared == name and plain


def _initialisation(name: Token, measurement: Node | None) -> Node:
    if measurement is None:
        return LarkTree("nothing", [])
    return LarkTree("measure", [measurement.children[0], _operand(name)])
