"""Angles from text. Arithmetic on rationals and π is exact; the rest is done in floats."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction

from lark import Token

from phage.circuit import Angle
from phage.errors import suggest
from phage.formats.reading.reader import Mistake, Node
from phage.support import limits

_CONSTANTS = {
    "pi": Angle.pi(),
    "π": Angle.pi(),
    "tau": Angle.pi(2),
    "τ": Angle.pi(2),
    "euler": Angle.of(math.e),
    "ℇ": Angle.of(math.e),
}
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "exp", "sqrt", "log")},
    **{
        f"{prefix}{name}": getattr(math, f"a{name}")
        for prefix in ("a", "arc")
        for name in ("sin", "cos", "tan")
    },
    "ln": math.log,
}
_MOST_BITS = 1000
"""Numerators and denominators stay below this size, so that floats can hold them."""


@dataclass(frozen=True)
class Arithmetic:
    """Evaluates the trees of angle.lark."""

    variables: Mapping[str, Angle] = field(default_factory=dict)
    typed: bool = False
    """As in OpenQASM 3, where `^` is no power and dividing integers may drop the remainder."""
    integers: frozenset[str] = frozenset()
    """The variables that are declared as integers."""

    def given(self, values: Mapping[str, Angle], integer: bool = False) -> Arithmetic:
        """With more variables."""
        integers = self.integers.union(values) if integer else self.integers.difference(values)
        return replace(self, variables={**self.variables, **values}, integers=integers)

    def angle(self, tree: Node | Token) -> Angle:
        """The value, moved onto a dyadic multiple of π if a decimal is within tolerance of one."""
        value = self.value(tree)
        if value.pis.denominator.bit_count() > 1 and abs(value.pis) < 300:
            near = Angle.of(float(value))
            if not near.radians and near.pis:
                return near
        return value.snapped()

    def integer(self, tree: Node | Token) -> int:
        value = self.value(tree)
        if value.pis or value.radians.denominator != 1:
            raise Mistake("this must be a whole number", tree)
        return value.radians.numerator

    def value(self, tree: Node | Token, depth: int = 0) -> Angle:
        if depth > limits.NESTING:
            raise Mistake(f"this expression is nested over {limits.NESTING} deep", _first(tree))
        try:
            if isinstance(tree, Token):
                return _bounded(self._atom(tree))
            return _bounded(self._compound(tree, lambda part: self.value(part, depth + 1)))
        except ZeroDivisionError:
            raise Mistake("division by zero", _first(tree)) from None
        except OverflowError:
            raise Mistake("this number is too large", _first(tree)) from None
        except ValueError:
            raise Mistake("this has no real value", _first(tree)) from None

    def check_names(self, tree: Node | Token) -> None:
        """Refuse unknown names, without evaluating anything."""
        for token in _atoms(tree):
            if token.type == "NAME":
                self._atom(token)

    def _atom(self, token: Token) -> Angle:
        if token.type == "NUMBER":
            return Angle(radians=decimal(token))
        found = self.variables.get(token) or _CONSTANTS.get(token.lower())
        if found is None:
            hint = suggest(token, [*self.variables, "pi"])
            raise Mistake(f"unknown name '{token}' in an expression{hint}", token)
        return found

    def _compound(self, tree: Node, value: Callable[[Node | Token], Angle]) -> Angle:
        first, *rest = tree.children
        if _rule(tree) == "signed":
            return -value(rest[0]) if first == "-" else value(rest[0])
        if _rule(tree) == "function":
            if first.lower() not in _FUNCTIONS:
                raise Mistake(f"unknown function '{first}'{suggest(first, _FUNCTIONS)}", first)
            return _real(_FUNCTIONS[first.lower()](float(value(rest[0]))))
        if _rule(tree) == "multiple":
            return _multiply(value(first), value(rest[0]))
        total, integers = value(first), self._is_integer(first)
        for sign, operand in zip(rest[::2], rest[1::2], strict=True):
            self._refuse_ambiguity(sign, operand)
            total = _bounded(_OPERATORS[sign](total, value(operand)))
            integers = integers and self._is_integer(operand)
            if integers and sign == "/" and total.radians.denominator != 1:
                raise Mistake(
                    "in OpenQASM 3 this divides integers, and tools differ on the remainder; "
                    "write pi/4 or 1.0/4 for a fraction",
                    sign,
                )
        return total

    def _is_integer(self, tree: Node | Token) -> bool:
        return self.typed and all(a.isdigit() or a in self.integers for a in _atoms(tree))

    def _refuse_ambiguity(self, sign: Token, operand: Node | Token) -> None:
        if sign == "/" and _rule(operand) == "multiple":
            raise Mistake("this divisor is ambiguous; use brackets and '*'", sign)
        if self.typed and sign == "^":
            raise Mistake("'^' is no power in OpenQASM 3; write '**'", sign)


def decimal(token: Token) -> Fraction:
    """A decimal's exact value, or the nearest float's if it is very long, small or large."""
    if len(token) > 100 or abs(int(token.lower().partition("e")[2] or 0)) > 100:
        if math.isinf(rounded := float(token)):
            raise Mistake("this number is too large", token)
        return Fraction(rounded)
    return Fraction(Decimal(token))


def _rule(tree: Node | Token) -> str:
    return "" if isinstance(tree, Token) else tree.data.rpartition("__")[2]


def _atoms(tree: Node | Token) -> Iterator[Token]:
    """The numbers and variables, from left to right."""
    stack = [tree]
    while stack:
        if not isinstance(top := stack.pop(), Token):
            stack += reversed(top.children[_rule(top) == "function" :])
        elif top.type in ("NAME", "NUMBER"):
            yield top


def _first(tree: Node | Token) -> Token:
    return next(_atoms(tree))


def _real(number: float) -> Angle:
    return Angle(radians=Fraction(repr(number)))


def _bounded(angle: Angle) -> Angle:
    """The same value, rounded to floats if its fractions have grown too long."""
    parts = (angle.pis, angle.radians)
    if all(max(abs(p.numerator), p.denominator).bit_length() <= _MOST_BITS for p in parts):
        return angle
    if any(abs(part) >= 1 << _MOST_BITS for part in parts):
        raise OverflowError
    return Angle(*(Fraction(repr(float(part))) for part in parts))


def _multiply(a: Angle, b: Angle) -> Angle:
    if not b.pis:
        return a * b.radians
    return _real(float(a) * float(b)) if a.pis else b * a.radians


def _divide(a: Angle, b: Angle) -> Angle:
    if not b.pis:
        return a / b.radians
    return _real(float(a) / float(b)) if a.radians or b.radians else Angle(radians=a.pis / b.pis)


def _power(a: Angle, b: Angle) -> Angle:
    whole = not b.pis and b.radians.denominator == 1 and abs(b.radians) <= _MOST_BITS
    if whole and not a.pis:
        return Angle(radians=a.radians**b.radians.numerator)
    return _real(math.pow(float(a), float(b)))


_OPERATORS: dict[str, Callable[[Angle, Angle], Angle]] = {
    "+": Angle.__add__,
    "-": Angle.__sub__,
    "*": _multiply,
    "/": _divide,
    "^": _power,
    "**": _power,
}
