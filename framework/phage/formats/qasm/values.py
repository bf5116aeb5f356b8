"""The classical values of OpenQASM 3, and the conversions between them."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from lark import Token

from phage.circuit import Angle
from phage.formats.qasm.words import Word
from phage.formats.reading import angles
from phage.formats.reading.conditions import FALSE, TRUE
from phage.formats.reading.reader import Mistake, Node, integer

Value = int | Angle | Word
"""An `Angle` is any real number. A `bool` is the literal `true` or `false`."""
Tree = Node | Token

TYPES = ("bit", "bool", "int", "uint", "float", "angle")


class Type(NamedTuple):
    name: str
    width: int | None = None


class Variable(NamedTuple):
    type: Type
    value: Value | str
    """A string says why there is none."""
    constant: bool = False


def literal(token: Token) -> Value:
    if token.type == "PHYSICAL_QUBIT":
        raise Mistake(f"'{token}' is a qubit, and has no value", token)
    digits = token.update(value=token.replace("_", "").strip('"'))
    if token.type == "BIT_STRING":
        return Word([TRUE if digit == "1" else FALSE for digit in reversed(digits)])
    if digits[:2].lower() in ("0b", "0o", "0x"):
        return int(digits, 0)
    return integer(digits) if digits.isdigit() else Angle(radians=angles.decimal(digits))


def as_real(value: Value, at: Tree) -> Angle:
    if isinstance(value, Angle):
        return value
    if (number := value.known if isinstance(value, Word) else value) is None:
        raise Mistake("phage does not read arithmetic on measured bits, only tests of them", at)
    with angles.located(at, 0):
        return angles.bounded(Angle(radians=Fraction(number)))


def as_whole(value: Value, at: Tree) -> int:
    if (real := as_real(value, at)).pis or real.radians.denominator != 1:
        raise Mistake("this must be a whole number", at)
    return real.radians.numerator


def as_integral(value: Value, at: Tree) -> int | Word:
    if isinstance(value, Angle):
        raise Mistake("phage does not read the bits of a 'float' or an 'angle'", at)
    return value


def on_reals(a: Angle, sign: str, b: Angle) -> Angle:
    """A remainder has the sign of the dividend, as in C."""
    if sign != "%":
        return angles.bounded(angles.OPERATORS[sign](a, b))
    ratio = angles.OPERATORS["/"](a, b)
    return angles.bounded(a - b * math.trunc(float(ratio) if ratio.pis else ratio.radians))


def as_turn(angle: Angle, width: int | None) -> Angle:
    """An `angle` lies in [0, 2π), on a grid of 2^width points if it has a width."""
    turns = (Fraction(float(angle) / math.pi) if angle.radians else angle.pis) / 2
    if width is None:
        return angle - Angle.pi(2 * math.floor(turns))
    return Angle.pi(2 * (round(turns * 2**width) % 2**width), 2**width)
