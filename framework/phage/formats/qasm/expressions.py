"""The expressions of OpenQASM 3.

A value is known while the file is read, or is a `Word` whose bits depend on measurements. Such a
word may be tested, compared and masked, since that gives conditions on gates, but not added.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from lark import Token

from phage.circuit import Angle
from phage.formats.qasm.selections import element
from phage.formats.qasm.values import (
    TYPES,
    Tree,
    Type,
    Value,
    Variable,
    as_integral,
    as_real,
    as_turn,
    as_whole,
    literal,
    on_reals,
)
from phage.formats.qasm.words import BITWISE, COMPARISONS, Word, bitwise, compared
from phage.formats.reading import angles
from phage.formats.reading.angles import Arithmetic
from phage.formats.reading.conditions import FALSE, TRUE, Case, Logic
from phage.formats.reading.reader import Mistake, Node
from phage.support import limits

_WIDEST = 4096
_ON_INTEGERS = {"&": operator.and_, "|": operator.or_, "^": operator.xor}
_ORDERS = dict(zip(COMPARISONS, ("eq", "ne", "lt", "gt", "le", "ge"), strict=True))
_AS_OPERATORS = {"mod": "%", "pow": "**"}
_ROUNDINGS = {"floor": math.floor, "ceiling": math.ceil}


def _no_bits(name: Token, index: Tree | None) -> Sequence[int] | None:
    return None


@dataclass(frozen=True)
class Expressions(Arithmetic):
    """Its `variables` are the parameters of a gate."""

    logic: Logic = field(default_factory=lambda: Logic(lambda _: None))
    classical: Mapping[str, Variable] = field(default_factory=dict)
    bits: Callable[[Token, Tree | None], Sequence[int] | None] = _no_bits
    """The measured bits that a name and an index stand for, if they do."""

    def value(self, tree: Tree, depth: int = 0) -> Angle:
        return as_real(self.evaluate(tree, real=True), tree)

    def integer(self, tree: Tree) -> int:
        return as_whole(self.evaluate(tree), tree)

    def truth(self, tree: Tree) -> list[Case]:
        return self.holds(self.evaluate(tree))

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
        first, last = (end + (length or 0) * (end < 0) for end in given)
        limits.require((last - first) // step, limits.GATES, "steps in a range")
        return range(first, last + (1 if step > 0 else -1), step)

    def places(self, name: Token, register: int | Sequence[int], index: Tree) -> int | list[int]:
        """The members of a register that an index, a range or a set picks."""
        if isinstance(index, Token) or index.data not in ("span", "set"):
            return element(name, register, self.integer(index))
        length = 1 if isinstance(register, int) else len(register)
        return [element(name, register, number) for number in self.numbers(index, length)]

    def type(self, name: Token, size: Tree | None) -> Type:
        if name.lower() not in TYPES:
            raise Mistake(f"phage does not read values of type '{name}'", name)
        if size is not None and not 0 < self.integer(size) <= _WIDEST:
            raise Mistake(f"a width must be from 1 to {_WIDEST}", size)
        return Type(name.lower(), None if size is None else self.integer(size))

    def cast(self, value: Value, to: Type, at: Tree) -> Value:
        if to.name == "bool" or (to.name == "bit" and to.width is None):
            return Word([self.holds(value)])
        if to.name in ("float", "angle"):
            return (
                as_real(value, at) if to.name == "float" else as_turn(as_real(value, at), to.width)
            )
        if isinstance(value, Angle):
            value = math.trunc(float(value) if value.pis else value.radians)
        if to.width is None:
            return value
        return Word(Word.of(value).resized(to.width), to.name == "int")

    def evaluate(self, tree: Tree, real: bool = False, depth: int = 0) -> Value:
        """`real` says that a real number is wanted, where integer arithmetic is likely a slip."""
        with angles.located(tree, depth):
            if isinstance(tree, Token):
                return self._named(tree, None) if tree.type == "NAME" else literal(tree)
            return self._compound_value(tree, real, depth + 1)

    def apply(self, a: Value, sign: str, b: Value, at: Tree, real: bool = False) -> Value:
        """A binary operator."""
        if sign in COMPARISONS:
            return Word([self._compared(a, sign, b, at)])
        if sign == "^" and (real or isinstance(a, Angle) or isinstance(b, Angle)):
            raise Mistake("'^' is no power in OpenQASM 3; write '**'", at)
        if sign in BITWISE or sign in ("<<", ">>"):
            return self._on_bits(as_integral(a, at), sign, as_integral(b, at), at)
        if isinstance(a, Angle) or isinstance(b, Angle):
            return on_reals(as_real(a, at), sign, as_real(b, at))
        result = on_reals(as_real(a, at), sign, as_real(b, at))
        if result.radians.denominator == 1:
            return result.radians.numerator
        if sign == "/" and real:
            raise Mistake(
                "in OpenQASM 3 this divides integers, and tools differ on the remainder; "
                "write pi/4 or 1.0/4 for a fraction",
                at,
            )
        return math.trunc(result.radians) if sign == "/" else result

    def _compound_value(self, tree: Node, real: bool, depth: int) -> Value:
        first, *rest = tree.children
        if tree.data == "operand":
            return self._named(first, rest[0])
        if tree.data in ("function", "cast"):
            return self._function(first, rest.pop(0) if tree.data == "cast" else None, rest, real)
        if tree.data == "signed":
            return self._unary(first, self.evaluate(rest[0], real, depth))
        if tree.data == "multiple":
            return self.apply(literal(first), "*", self._named(rest[0], None), first)
        total = self.evaluate(first, real, depth)
        for sign, operand in zip(rest[::2], rest[1::2], strict=True):
            angles.refuse_ambiguity(sign, operand)
            self._refuse_wrapping(first, sign)
            if sign not in ("&&", "||"):
                total = self.apply(total, sign, self.evaluate(operand, real, depth), sign, real)
            elif (cases := self.holds(total)) != (FALSE if sign == "&&" else TRUE):
                other = self.holds(self.evaluate(operand, depth=depth))
                total = Word([BITWISE[sign[0]](self.logic, cases, other)])
            else:
                total = Word([cases])
        return total

    def _refuse_wrapping(self, tree: Tree, sign: Token) -> None:
        """An `angle` wraps at 2π after each step. A sum survives that, and a quotient does not."""
        if sign in ("/", "%", "**", *COMPARISONS[2:]) and not isinstance(tree, Token):
            names = (self.classical.get(token) for token in angles.atoms(tree))
            if any(variable and variable.type.name == "angle" for variable in names):
                raise Mistake(f"phage does not read '{sign}' on arithmetic with an 'angle'", sign)

    def _named(self, name: Token, index: Tree | None) -> Value:
        if name not in self.variables and (variable := self.classical.get(name)):
            if isinstance(value := variable.value, str):
                raise Mistake(f"'{name}' {value}", name)
            return value if index is None else self._bits_of(name, value, index)
        if name not in self.variables and (bits := self.bits(name, index)) is not None:
            return Word.measured(bits)
        if index is not None:
            raise Mistake(f"'{name}' has no bits to index", name)
        if name.lower() in ("true", "false") and name not in self.variables:
            return name.lower() == "true"
        if name in ("im", "dt", "ns", "us", "µs", "ms") and name not in self.variables:
            raise Mistake("phage does not read durations or complex numbers", name)
        return self.atom(name)

    def _bits_of(self, name: Token, value: Value, index: Tree) -> Word:
        word = Word.of(as_integral(value, name))
        bits = word.bits if isinstance(value, Word) else word.resized(max(64, len(word.bits)))
        places = self.places(name, range(len(bits)), index)
        return Word([bits[k] for k in ([places] if isinstance(places, int) else places)])

    def _function(self, name: Token, size: Tree | None, trees: list[Tree], real: bool) -> Value:
        values = [self.evaluate(tree, real and name.lower() not in TYPES[:4]) for tree in trees]
        if name in _AS_OPERATORS and len(values) == 2:
            return self.apply(values[0], _AS_OPERATORS[name], values[1], name)
        if len(values) != 1 or name in ("sizeof", "rotl", "rotr", "real", "imag", "complex"):
            raise Mistake(f"phage does not read this call of '{name}' inside an expression", name)
        if size is not None or name.lower() in TYPES:
            return self.cast(values[0], self.type(name, size), name)
        if name == "popcount":
            return as_whole(values[0], name).bit_count()
        if name in _ROUNDINGS:
            return Angle(radians=Fraction(_ROUNDINGS[name](float(as_real(values[0], name)))))
        return angles.function_value(name, as_real(values[0], name))

    def _unary(self, sign: Token, value: Value) -> Value:
        if sign == "!":
            return Word([self.logic.negation(self.holds(value))])
        if sign != "~":
            return self.apply(0, sign, value, sign)
        if isinstance(value := as_integral(value, sign), Word):
            return value._replace(bits=[self.logic.negation(bit) for bit in value.bits])
        return not value if isinstance(value, bool) else ~value

    def _on_bits(self, a: int | Word, sign: str, b: int | Word, at: Tree) -> Value:
        if sign in BITWISE and (isinstance(a, Word) or isinstance(b, Word)):
            return bitwise(self.logic, Word.of(a), sign, Word.of(b))
        if sign in BITWISE:
            return int(_ON_INTEGERS[sign](a, b))
        if not 0 <= (places := as_whole(b, at)) <= _WIDEST:
            raise Mistake(f"a shift must be by 0 to {_WIDEST} places", at)
        if isinstance(a, Word):
            return a.shifted(places if sign == "<<" else -places)
        return as_whole(as_real(a << places if sign == "<<" else a >> places, at), at)

    def _compared(self, a: Value, sign: str, b: Value, at: Tree) -> list[Case]:
        if isinstance(a, Angle) or isinstance(b, Angle):
            difference = float(as_real(a, at) - as_real(b, at))
            return TRUE if getattr(operator, _ORDERS[sign])(difference, 0) else FALSE
        if isinstance(a, bool) or isinstance(b, bool):
            a, b = Word([self.holds(a)]), Word([self.holds(b)])
        return compared(self.logic, a, sign, b)

    def holds(self, value: Value) -> list[Case]:
        if not isinstance(value, Word):
            return FALSE if value in (0, Angle()) else TRUE
        return value.bits[0] if len(value.bits) == 1 else compared(self.logic, value, "!=", 0)
