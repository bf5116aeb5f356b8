"""The expressions of OpenQASM 3.

A value is known while the file is read, or is a `Word` whose bits depend on measurements. Such a
word may be tested, compared and masked, since that gives conditions on gates, but not added.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, field

from lark import Token

from phage.circuit import Angle
from phage.formats.qasm import operators, values
from phage.formats.qasm.selections import Selection, as_many, element
from phage.formats.qasm.values import BOOL, FLOAT, INT, TYPES, Real, Tree, Type, Value, Variable
from phage.formats.qasm.words import BITWISE, Word
from phage.formats.reading import angles
from phage.formats.reading.angles import Arithmetic, located
from phage.formats.reading.conditions import FALSE, TRUE, Case, Logic
from phage.formats.reading.reader import Mistake, Node
from phage.support import limits


class Counter(Token):
    """The name of a loop's counter in one turn of a loop that has been written out."""

    holding: Value


def _no_bits(name: Token, index: Tree | None) -> Selection | None:
    return None


def _no_call(name: Token, *arguments: Tree) -> Value:
    raise Mistake("phage does not read calls of subroutines in a gate's body", name)


@dataclass(frozen=True)
class Expressions(Arithmetic):
    """Its `variables` are the parameters of a gate."""

    logic: Logic = field(default_factory=lambda: Logic(lambda _: None))
    classical: Mapping[str, Variable] = field(default_factory=dict)
    subroutines: Container[str] = ()
    call: Callable[..., Value] = _no_call
    bits: Callable[[Token, Tree | None], Selection | None] = _no_bits
    """The measured bits that a name and an index stand for, if they do."""

    def value(self, tree: Tree, depth: int = 0) -> Angle:
        with located(tree):
            return values.radians(self.evaluate(tree, real=True))

    def integer(self, tree: Tree) -> int:
        with located(tree):
            return values.whole(self.evaluate(tree))

    def truth(self, tree: Tree) -> list[Case]:
        return values.holds(self.logic, self.evaluate(tree))

    def check_names(self, tree: Tree) -> None:
        for token in angles.atoms(tree):
            if token.type == "NAME":
                self._named(token, None)

    def numbers(self, tree: Node, length: int | None = None) -> Sequence[int]:
        """A set's members, or a range with both its ends. With a `length`, they are indices."""
        parts = [None if part is None else self.integer(part) for part in tree.children]
        if tree.data == "set":
            return [part for part in parts if part is not None]
        start, step, stop = parts if len(parts) == 3 else (parts[0], 1, parts[1])
        if (step := 1 if step is None else step) == 0:
            raise Mistake("a range's step cannot be 0", tree)
        if length is None and None in (start, stop):
            raise Mistake("this range needs both its ends", tree)
        ends = zip((start, stop), (0, -1) if step > 0 else (-1, 0), strict=True)
        given = [default if end is None else end for end, default in ends]
        if length and min(given) < -length:
            raise Mistake(f"index {min(given)} is out of range for size {length}", tree)
        first, last = (end + (length or 0) * (end < 0) for end in given)
        limits.require((last - first) // step, limits.GATES, "steps in a range")
        return range(first, last + (1 if step > 0 else -1), step)

    def places(self, name: Token, register: int | Sequence[int], index: Tree) -> int | list[int]:
        """The members of a register that an index, a range or a set picks."""
        if isinstance(index, Token) or index.data not in ("span", "set"):
            return element(name, register, self.integer(index))
        length = 1 if isinstance(register, int) else len(register)
        return [element(name, register, number) for number in self.numbers(index, length)]

    def bit_places(self, name: Token, value: Value, index: Tree) -> int | list[int]:
        """The bits of a variable that an index picks."""
        if value.type.width is None:
            if value.type not in (INT, values.UINT):
                raise Mistake(f"'{name}' has no bits to index", name)
            widths = (values.WIDEST, values.WIDEST + 1)
            places, others = (self.places(name, range(width), index) for width in widths)
            if places != others:
                raise Mistake(f"'{name}' has no width, so its bits have no end to count from", name)
        else:
            places = self.places(name, range(value.type.width), index)
        if places == []:
            raise Mistake("this range picks no bits", name)
        return places

    def turns(self, counter: Node, over: Node) -> tuple[Token, Type, Sequence[int | Value]]:
        """A loop's counter, its type, and the values or plain numbers that it is given."""
        *typed, name = counter.children
        kind = self.type(*typed) if typed else INT
        if over.data != "set":
            return name, kind, self.numbers(over)
        return name, kind, [self.given_to(kind, member) for member in over.children]

    def type(self, name: Token, size: Tree | None = None) -> Type:
        if (kind := name.lower().replace("creg", "bit")) not in TYPES:
            raise Mistake(f"phage does not read values of type '{name}'", name)
        if size is None:
            return BOOL if kind == "bit" else Type(kind)
        if not 0 < (width := self.integer(size)) <= values.WIDEST:
            raise Mistake(f"a width must be from 1 to {values.WIDEST}", size)
        if kind == "bool" or (kind == "float" and width not in (*values.SHORT_FLOATS, 64)):
            raise Mistake(f"phage does not read values of type '{name}[{width}]'", name)
        return Type(kind, width)

    def cast(self, value: Value | int, to: Type, at: Tree) -> Value:
        with located(at):
            return values.cast(
                self.logic, Value(INT, value) if isinstance(value, int) else value, to
            )

    def given_to(self, kind: Type, tree: Tree) -> Value:
        """The value of an expression that something of this type is to receive."""
        return self.evaluate(tree, real=kind.name in ("float", "angle"))

    def evaluate(self, tree: Tree, real: bool = False, depth: int = 0) -> Value:
        """`real` says that a real number is wanted, where integer arithmetic is likely a slip."""
        if isinstance(tree, Token):
            return self._named(tree, None) if tree.type == "NAME" else values.literal(tree)
        with located(tree, depth):
            return self._compound_value(tree, real, depth + 1)

    def apply(self, a: Value, sign: Token, b: Value, real: bool = False) -> Value:
        """A binary operator."""
        names = {a.type.name, b.type.name}
        if sign == "^" and ("float" in names or (real and names <= {"int", "uint"})):
            raise Mistake("'^' is no power in OpenQASM 3; write '**'", sign)
        with located(sign):
            result = operators.binary(self.logic, a, sign, b)
        divides_integers = real and sign == "/" and names.isdisjoint(("float", "angle"))
        if divides_integers and operators.binary(self.logic, a, "%", b).held:
            raise Mistake(
                "in OpenQASM 3 this divides integers, and tools differ on the remainder; "
                "write pi/4 or 1.0/4 for a fraction",
                sign,
            )
        return result

    def _compound_value(self, tree: Node, real: bool, depth: int) -> Value:
        first, *rest = tree.children
        if tree.data == "operand":
            return self._named(first, rest[0])
        if tree.data == "function" and first in self.subroutines:
            return self.call(first, *rest)
        if tree.data == "cast" or (tree.data == "function" and first.lower() in TYPES):
            if len(rest) != 1 + (tree.data == "cast"):
                raise Mistake("a cast takes one value", first)
            kind = self.type(first, *rest[:-1])
            real &= kind.name in ("float", "angle")
            return self.cast(self.evaluate(rest[-1], real, depth), kind, first)
        if tree.data == "function":
            arguments = [self.evaluate(argument, real, depth) for argument in rest]
            return operators.built_in(self.logic, first, arguments)
        if tree.data == "signed":
            return operators.unary(self.logic, first, self.evaluate(rest[0], real, depth))
        if tree.data == "multiple":
            factor = self._named(rest[0], None)
            return operators.binary(self.logic, values.literal(first), "*", factor)
        total = self.evaluate(first, real, depth)
        for sign, operand in zip(rest[::2], rest[1::2], strict=True):
            angles.refuse_ambiguity(sign, operand)
            if sign not in ("&&", "||"):
                total = self.apply(total, sign, self.evaluate(operand, real, depth), real)
                continue
            if (cases := values.holds(self.logic, total)) != (FALSE if sign == "&&" else TRUE):
                other = values.holds(self.logic, self.evaluate(operand, depth=depth))
                cases = BITWISE[sign[0]](self.logic, cases, other)
            total = values.boolean(cases)
        return total

    def _named(self, name: Token, index: Tree | None) -> Value:
        if isinstance(name, Counter):
            value = name.holding
        elif name in self.variables:
            value = _float(self.variables[name])
        elif variable := self.classical.get(name):
            if isinstance(variable.value, str):
                raise Mistake(f"'{name}' {variable.value}", name)
            value = variable.value
        elif (bits := self.bits(name, index)) is not None:
            kind = BOOL if isinstance(bits, int) else Type("bit", len(bits))
            if not as_many(bits):
                raise Mistake("this picks no bits", name)
            return Value(kind, Word.measured(as_many(bits)))
        elif name.lower() in ("true", "false"):
            value = Value(BOOL, int(name.lower() == "true"))
        elif name in ("im", "dt", "ns", "us", "µs", "μs", "ms"):
            raise Mistake("phage does not read durations or complex numbers", name)
        else:
            value = _float(self.atom(name))
        if index is None:
            return value
        return operators.picked(value, self.bit_places(name, value, index))


def _float(exact: Angle) -> Value:
    return Value(FLOAT, Real(exact, float(exact)))
