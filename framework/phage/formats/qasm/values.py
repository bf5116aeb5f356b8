"""The classical values of OpenQASM 3, each with its type, and the conversions between types."""

from __future__ import annotations

import math
import struct
from fractions import Fraction
from typing import NamedTuple

from lark import Token

from phage.circuit import Angle
from phage.formats.qasm.words import Word, compared
from phage.formats.reading import angles
from phage.formats.reading.conditions import FALSE, TRUE, Case, Logic
from phage.formats.reading.reader import Mistake, Node, integer

Tree = Node | Token

TYPES = ("bit", "bool", "int", "uint", "float", "angle")
WIDEST = 4096
MACHINE_WIDTH = 64
"""How a type without a width ranks among those that have one."""
SHORT_FLOATS = {16: "e", 32: "f"}
_DRIFT = 1e-9
"""How far an exact value may lie from IEEE 754's, relatively, before it gives way."""


class Type(NamedTuple):
    name: str
    width: int | None = None

    def __str__(self) -> str:
        return f"'{self.name}[{self.width}]'" if self.width else f"'{self.name}'"


BOOL, INT, UINT, FLOAT, ANGLE = map(Type, TYPES[1:])
"""A lone `bit` is a `BOOL`, as the two are interchangeable."""


class Real(NamedTuple):
    exact: Angle
    """What gates get, so that `pi/4` stays a T gate."""
    double: float
    """What IEEE 754 arithmetic comes to. It decides comparisons and roundings."""


class Value(NamedTuple):
    type: Type
    held: int | Word | Real
    """A `Real` for a `float` or an unsized `angle`, and a `Word` if it depends on measurements.

    An `angle[n]` counts steps of 2π/2^n. An unsized `uint` that has wrapped is left negative:
    sums and products may go on from there, but its size depends on the machine.
    """
    literal: bool = False


class Variable(NamedTuple):
    type: Type
    value: Value | str
    """A string says why there is none."""
    constant: bool = False


def literal(token: Token) -> Value:
    if token.type == "PHYSICAL_QUBIT":
        raise Mistake(f"'{token}' is a qubit, and has no value", token)
    digits = token if token.isdigit() else token.update(value=token.replace("_", "").strip('"'))
    if token.type == "BIT_STRING":
        return Value(Type("bit", len(digits)), int(digits, 2))
    if digits.isdigit():
        return Value(INT, integer(digits), literal=True)
    if digits[:2].lower() in ("0b", "0o", "0x"):
        return Value(INT, int(digits, 0), literal=True)
    return Value(FLOAT, Real(Angle(radians=angles.decimal(digits)), float(digits)))


def boolean(cases: list[Case]) -> Value:
    return Value(BOOL, len(cases) if cases in (FALSE, TRUE) else Word([cases]))


def wrapped(to: Type, held: int | Word) -> Value:
    """The value of this type that has the same low bits."""
    width, signed = to.width, to.name == "int"
    if isinstance(held, Word):
        word = Word(held.resized(width), signed) if width else held
        return Value(to, word if (known := word.known) is None else known)
    if width is None:
        if held.bit_length() > WIDEST:
            raise OverflowError
        return Value(to, held)
    half = signed << width - 1
    return Value(to, (held + half) % (1 << width) - half)


def floating(to: Type, exact: Angle, double: float) -> Value:
    if code := SHORT_FLOATS.get(to.width or 0):
        double = struct.unpack(code, struct.pack(f"={code}", double))[0]
    if math.isinf(double):
        raise OverflowError
    if code or not math.isclose(float(exact), double, rel_tol=_DRIFT, abs_tol=_DRIFT):
        exact = Angle(radians=Fraction(repr(double)))
    return Value(to, Real(angles.bounded(exact), double))


def turned(to: Type, angle: Angle) -> Value:
    """The nearest `angle`, which lies in [0, 2π). A tie goes to the even one."""
    turns = Fraction(float(angle) / math.tau) if angle.radians else angle.pis / 2
    if to.width:
        return wrapped(to, round(turns * (1 << to.width)))
    if (exact := angles.settled(angle)) != angle:
        return turned(to, exact)
    exact -= Angle.pi(2 * math.floor(turns))
    return Value(to, Real(exact, float(exact)))


def pattern(value: Value) -> int | Word:
    """Its bits, in two's complement."""
    if isinstance(value.held, Real):
        which = "an 'angle' without a width" if value.type == ANGLE else "a 'float'"
        raise Mistake(f"{which} has no bits to work on")
    return value.held


def known(value: Value) -> int:
    if isinstance(held := pattern(value), Word):
        raise Mistake("phage does not read arithmetic on measured bits, only tests of them")
    return held


def unwrapped(value: Value) -> Value:
    """The value itself, for a use that needs more than its low bits."""
    if value.type == UINT and may_be_negative(value):
        raise Mistake(
            "a 'uint' goes below 0 here, and wraps at a width that the specification leaves to "
            "the machine; give it a width, or cast it to 'int'"
        )
    return value


def may_be_negative(value: Value) -> bool:
    held = pattern(value)
    return held.signed and held.bits[-1] != FALSE if isinstance(held, Word) else held < 0


def whole(value: Value) -> int:
    """As an index or a count."""
    kind, held, _ = value
    if kind.name == "angle" or (isinstance(held, Real) and not held.double.is_integer()):
        raise Mistake("this must be a whole number")
    return int(held.double) if isinstance(held, Real) else known(unwrapped(value))


def real(value: Value) -> Real:
    if isinstance(value.held, Real):
        return value.held
    number = known(unwrapped(value))
    if value.type.name != "angle":
        return Real(Angle(radians=Fraction(number)), float(number))
    exact = Angle.pi(2 * number, 1 << (value.type.width or 0))
    return Real(exact, float(exact))


def radians(value: Value) -> Angle:
    """As an angle. A short float counts turns by its own 2π, so its `pi/4` is still π/4."""
    exact, double = real(value)
    if value.type.name == "float" and (width := value.type.width or 0) in SHORT_FLOATS:
        steps = 1 << width // 4
        near = Angle.pi(round(double / math.pi * steps), steps)
        if abs(double) < 4 * math.tau and floating(value.type, near, float(near)) == value:
            return near
    return angles.bounded(exact)


def holds(logic: Logic, value: Value) -> list[Case]:
    """The cases in which it is not 0."""
    if not isinstance(held := value.held, Word):
        return TRUE if (held.double if isinstance(held, Real) else held) else FALSE
    return held.bits[0] if len(held.bits) == 1 else compared(logic, held, "!=", 0)


def cast(logic: Logic, value: Value, to: Type) -> Value:
    """Explicit or implied. What the specification forbids is read only if it has one meaning."""
    if value.type == to:
        return Value(to, value.held)
    if to == BOOL:
        return boolean(holds(logic, value))
    if to.name == "float":
        return floating(to, *real(value))
    convert = {"angle": _to_angle, "bit": _to_bits}.get(to.name, _to_integer)
    if (result := convert(value, to)) is None:
        raise Mistake(f"OpenQASM 3 has no cast from {value.type} to {to}")
    return result


def _to_angle(value: Value, to: Type) -> Value | None:
    """Bits are copied. A sized integer might mean either steps or radians, and is refused."""
    name, width = value.type
    if name == "bit":
        return wrapped(to, pattern(value)) if width == to.width else None
    if name == "angle" and width and to.width and width < to.width:
        return wrapped(to, pattern(value) << to.width - width)
    in_radians = name in ("float", "angle") or value.type in (INT, UINT)
    return turned(to, radians(value)) if in_radians else None


def _to_bits(value: Value, to: Type) -> Value | None:
    """Widths must agree, but a number that fits is let pass."""
    (name, width), held, _ = value
    if isinstance(held, Real):
        return None
    if width != to.width:
        needed = len(held.bits) if isinstance(held, Word) else held.bit_length()
        if name == "angle" or may_be_negative(value) or needed > (to.width or 0):
            return None
    return wrapped(to, held)


def _to_integer(value: Value, to: Type) -> Value | None:
    if value.type.name == "angle":
        return None
    if not isinstance(held := value.held, Real):
        return wrapped(to, pattern(unwrapped(value)) if (to.width or 0) > MACHINE_WIDTH else held)
    if (result := wrapped(to, number := math.trunc(held.double))).held != number:
        raise Mistake(f"{held.double:g} does not fit into {to}")
    return unwrapped(result)
