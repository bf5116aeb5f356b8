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
_FAILURES: dict[type | None, str] = {
    ZeroDivisionError: "division by zero",
    OverflowError: "this number is too large",
    ValueError: "this has no real value",
}
_MOST_BITS = 1000
"""Numerators and denominators stay below this size, so that floats can hold them."""


@dataclass(frozen=True)
class Arithmetic:
    """Evaluates the trees of angle.lark."""

    variables: Mapping[str, Angle] = field(default_factory=dict)

    def given(self, values: Mapping[str, Angle]) -> Arithmetic:
        """With more variables."""
        return replace(self, variables={**self.variables, **values})

    def angle(self, tree: Node | Token) -> Angle:
        return settled(self.value(tree))

    def integer(self, tree: Node | Token) -> int:
        value = self.value(tree)
        if value.pis or value.radians.denominator != 1:
            raise Mistake("this must be a whole number", tree)
        return value.radians.numerator

    def value(self, tree: Node | Token, depth: int = 0) -> Angle:
        with located(tree, depth):
            if isinstance(tree, Token):
                return bounded(self.atom(tree))
            return bounded(self._compound(tree, lambda part: self.value(part, depth + 1)))

    def check_names(self, tree: Node | Token) -> None:
        """Refuse unknown names, without evaluating anything."""
        for token in atoms(tree):
            if token.type == "NAME":
                self.atom(token)

    def atom(self, token: Token) -> Angle:
        if token.type == "NUMBER":
            return Angle(radians=decimal(token))
        found = self.variables.get(token) or _CONSTANTS.get(token.lower())
        if found is None:
            hint = suggest(token, [*self.variables, "pi"])
            raise Mistake(f"unknown name '{token}' in an expression{hint}", token)
        return found

    def _compound(self, tree: Node, value: Callable[[Node | Token], Angle]) -> Angle:
        first, *rest = tree.children
        if rule_of(tree) == "signed":
            return -value(rest[0]) if first == "-" else value(rest[0])
        if rule_of(tree) == "function":
            return function_value(first, value(rest[0]))
        if rule_of(tree) == "multiple":
            return _multiply(value(first), value(rest[0]))
        total = value(first)
        for sign, operand in zip(rest[::2], rest[1::2], strict=True):
            refuse_ambiguity(sign, operand)
            total = bounded(OPERATORS[sign](total, value(operand)))
        return total


def settled(value: Angle) -> Angle:
    """The value, moved onto a dyadic multiple of π if a decimal is within tolerance of one."""
    if value.pis.denominator.bit_count() > 1 and abs(value.pis) < 300:
        near = Angle.of(float(value))
        if not near.radians and near.pis:
            return near
    return value.snapped()


class located:
    """Give a failure of arithmetic the place of its expression."""

    def __init__(self, tree: Node | Token, depth: int = 0) -> None:
        if depth > limits.NESTING:
            raise Mistake(f"this expression is nested over {limits.NESTING} deep", _first(tree))
        self._tree = tree

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: type | None, error: BaseException | None, _: object) -> None:
        if isinstance(error, Mistake) and error.offset is None:
            error.offset = Mistake("", self._tree).offset
        elif kind in _FAILURES:
            raise Mistake(_FAILURES[kind], _first(self._tree)) from None


def function_value(name: Token, argument: Angle) -> Angle:
    if name.lower() not in _FUNCTIONS:
        raise Mistake(f"unknown function '{name}'", name)
    return _real(_FUNCTIONS[name.lower()](float(argument)))


def refuse_ambiguity(sign: Token, operand: Node | Token) -> None:
    if sign == "/" and rule_of(operand) == "multiple":
        raise Mistake("this divisor is ambiguous; use brackets and '*'", sign)


def decimal(token: Token) -> Fraction:
    """A decimal's exact value, or the nearest float's if it is very long, small or large."""
    if len(token) > 100 or abs(int(token.lower().partition("e")[2] or 0)) > 100:
        if math.isinf(rounded := float(token)):
            raise Mistake("this number is too large", token)
        return Fraction(rounded)
    return Fraction(Decimal(token))


def rule_of(tree: Node | Token) -> str:
    return "" if isinstance(tree, Token) else tree.data.rpartition("__")[2]


def atoms(tree: Node | Token) -> Iterator[Token]:
    """The numbers and variables, from left to right."""
    stack = [tree]
    while stack:
        if not isinstance(top := stack.pop(), Token):
            stack += filter(None, reversed(top.children[rule_of(top) in ("function", "cast") :]))
        elif top.type in ("NAME", "NUMBER"):
            yield top


def _first(tree: Node | Token) -> Token | None:
    return tree if isinstance(tree, Token) else next(atoms(tree), None)


def _real(number: float) -> Angle:
    return Angle(radians=Fraction(repr(number)))


def bounded(angle: Angle) -> Angle:
    """The same value, rounded to floats if its fractions have grown too long."""
    parts = (angle.pis, angle.radians)
    (a, b), (c, d) = angle.pis.as_integer_ratio(), angle.radians.as_integer_ratio()
    if (abs(a) | b | abs(c) | d).bit_length() <= _MOST_BITS:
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


OPERATORS: dict[str, Callable[[Angle, Angle], Angle]] = {
    "+": Angle.__add__,
    "-": Angle.__sub__,
    "*": _multiply,
    "/": _divide,
    "^": _power,
    "**": _power,
}
