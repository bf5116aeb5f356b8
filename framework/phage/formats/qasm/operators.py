"""The operators and built-in functions of OpenQASM 3, on typed values.

Integers and floats follow C99, as the specification asks. Bit operations keep their operand's
width, and an `angle` works as an unsigned integer does.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from lark import Token

from phage.circuit import Angle
from phage.formats.qasm.values import (
    ANGLE,
    BOOL,
    FLOAT,
    INT,
    MACHINE_WIDTH,
    UINT,
    WIDEST,
    Real,
    Type,
    Value,
    boolean,
    cast,
    floating,
    holds,
    known,
    pattern,
    radians,
    real,
    turned,
    unwrapped,
    whole,
    wrapped,
)
from phage.formats.qasm.words import BITWISE, COMPARISONS, Word, bitwise, compared
from phage.formats.reading import angles
from phage.formats.reading.conditions import Case, Logic
from phage.formats.reading.reader import Mistake

_PLAIN: dict[str, Callable[[Any, Any], Any]] = {
    **COMPARISONS,
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv},
    **{"&": operator.and_, "|": operator.or_, "^": operator.xor, "%": math.fmod, "**": math.pow},
}
_PROMOTED_BELOW = 32
_AS_OPERATORS = {"mod": "%", "pow": "**"}
_ROUNDINGS = {"floor": math.floor, "ceiling": math.ceil}


def binary(logic: Logic, a: Value, sign: str, b: Value) -> Value:
    if sign in ("<<", ">>"):
        return _shifted(a, sign, whole(b))
    names = (a.type.name, b.type.name)
    if "angle" in names:
        return _on_angles(logic, a, sign, b)
    if sign in BITWISE:
        return _on_bits(logic, a, sign, b)
    if "float" in names or (sign == "**" and whole(b) < 0):
        return _on_floats(logic, a, sign, b)
    return _ordered(logic, a, sign, b) if sign in COMPARISONS else _on_integers(a, sign, b)


def updated(logic: Logic, a: Value, sign: str, b: Value) -> Value:
    """What `a sign= b` assigns."""
    if a.type.name == "angle" and sign in ("+", "-") and b.type.name != "angle":
        b = cast(logic, b, a.type)
    result = binary(logic, a, sign, b)
    if a.type.name == "angle" and result.type.name == "uint":
        return cast(logic, result._replace(type=Type("bit", result.type.width)), a.type)
    return result


def unary(logic: Logic, sign: str, value: Value) -> Value:
    kind = value.type
    if sign == "!" or (sign == "~" and kind == BOOL):
        return boolean(logic.negation(holds(logic, value)))
    if sign == "~":
        if not isinstance(held := pattern(value), Word):
            return wrapped(kind, ~held)
        bits = held.resized(len(held.bits) + 1)
        return wrapped(kind, Word([logic.negation(bit) for bit in bits], signed=True))
    if kind.name == "float":
        exact, double = real(value)
        return Value(kind, Real(-exact, -double)) if sign == "-" else value
    return binary(logic, Value(INT if kind.name == "angle" else kind, 0), sign, value)


def built_in(logic: Logic, name: Token, arguments: Sequence[Value]) -> Value:
    if name in ("sizeof", "real", "imag", "complex"):
        raise Mistake(f"phage does not read arrays or complex numbers, which '{name}' is for")
    wanted = 2 if name in (*_AS_OPERATORS, "rotl", "rotr") else 1
    if len(arguments) != wanted:
        raise Mistake(f"phage knows no function '{name}' of {len(arguments)} argument(s)")
    value = arguments[0]
    if name in _AS_OPERATORS:
        return binary(logic, value, _AS_OPERATORS[name], arguments[1])
    if wanted == 2:
        return _rotated(value, whole(arguments[1]) * (1 if name == "rotl" else -1))
    if name == "popcount":
        return Value(UINT, whole(wrapped(Type("uint", value.type.width), known(value))).bit_count())
    if value.type.name == "angle" and name.lower() not in ("sin", "cos", "tan"):
        raise Mistake(f"'{name}' takes no 'angle'; cast it to 'float'")
    double = real(value).double
    if name in _ROUNDINGS:
        return cast(logic, Value(INT, _ROUNDINGS[name](double)), FLOAT)
    result = angles.function_value(name, Angle(radians=Fraction(double)))
    return floating(FLOAT, result, float(result))


def picked(value: Value, places: int | list[int]) -> Value:
    """One bit of a value, or several as a register."""
    held = pattern(value)
    if isinstance(places, int):
        return picked(value, [places])._replace(type=BOOL)
    if isinstance(held, int):
        number = sum((held >> place & 1) << k for k, place in enumerate(places))
        return Value(Type("bit", len(places)), number)
    bits = held.resized(max(places) + 1)
    return wrapped(Type("bit", len(places)), Word([bits[place] for place in places]))


def spliced(logic: Logic, value: Value, places: int | list[int], part: Value) -> Value:
    """The value with other bits in these places."""
    if isinstance(places, int):
        places, part = [places], cast(logic, part, BOOL)
    bits, new = _sized_bits(value), _sized_bits(cast(logic, part, Type("bit", len(places))))
    for place, bit in zip(places, new, strict=True):
        bits[place] = bit
    return wrapped(value.type, Word(bits))


def _sized_bits(value: Value) -> list[list[Case]]:
    word = Word.of(pattern(value))
    if value.type.width is None:
        raise Mistake(f"this needs a width, and {value.type} has none")
    return word.resized(value.type.width)


def _rotated(value: Value, left: int) -> Value:
    bits = _sized_bits(value)
    cut = -left % len(bits)
    return wrapped(value.type, Word(bits[cut:] + bits[:cut]))


def _shifted(value: Value, sign: str, places: int) -> Value:
    if not 0 <= places <= WIDEST:
        raise Mistake(f"a shift must be by 0 to {WIDEST} places")
    if sign == ">>":
        return wrapped(value.type, pattern(unwrapped(value)) >> places)
    if value.type == BOOL:
        raise Mistake("a lone bit may or may not be lost in a shift; cast it to a wider type")
    if value.type.name == "int":  # only C99 says how to shift one
        return _fitted(_common(value, value), pattern(value) << places)
    return wrapped(value.type, pattern(value) << places)


def _rank(value: Value) -> tuple[int, bool, bool]:
    (name, width), held, _ = value
    needed = held.bit_length() if isinstance(held, int) else 0
    size = 1 if name == "bool" else width or max(needed, MACHINE_WIDTH)
    return size, name != "int", width is not None


def _common(a: Value, b: Value) -> Type:
    """C99's integer promotions and usual arithmetic conversions. Bits count as unsigned."""
    kind = a.type if a.type == b.type else max(a, b, key=_rank).type
    if kind == BOOL or (kind.width or MACHINE_WIDTH) < _PROMOTED_BELOW:
        return INT
    return Type("uint", kind.width) if kind.name == "bit" else kind


def _converted(value: Value, to: Type) -> Value:
    """For an operation that needs more than the low bits."""
    return unwrapped(wrapped(to, pattern(unwrapped(value))))


def _fitted(kind: Type, held: int | Word) -> Value:
    result = wrapped(kind, held)
    if kind.name == "int" and kind.width and result.held != held:
        raise Mistake(f"this overflows {kind}, which leaves its value undefined")
    return result


def _on_integers(a: Value, sign: str, b: Value) -> Value:
    kind, x, y = _common(a, a if sign == "**" else b), known(a), known(b)
    if sign == "**":
        if kind.name == "uint" and kind.width:
            return Value(kind, pow(x, y, 1 << kind.width))
        if (abs(x).bit_length() - 1) * y > WIDEST:
            raise OverflowError
        return _fitted(kind, x**y)
    if sign not in ("/", "%"):
        return _fitted(kind, _PLAIN[sign](x, y))
    x, y = known(_converted(a, kind)), known(_converted(b, kind))
    quotient = abs(x) // abs(y) * (-1 if (x < 0) != (y < 0) else 1)
    return _fitted(kind, quotient if sign == "/" else x - y * quotient)


def _ordered(logic: Logic, a: Value, sign: str, b: Value) -> Value:
    """A comparison of whole numbers, or of the steps of two angles of one width."""
    x, y, types = pattern(a), pattern(b), {a.type, b.type}
    if any(kind.name == "bit" for kind in types):
        if BOOL in types and types != {BOOL, Type("bit", 1)}:
            raise Mistake("a register cannot be compared with a 'bool'; cast one of them")
        x, y = pattern(unwrapped(a)), pattern(unwrapped(b))
    elif (kind := _common(a, b)) != INT and (kind != UINT or sign not in ("==", "!=")):
        x, y = pattern(_converted(a, kind)), pattern(_converted(b, kind))
    if isinstance(x, int) and isinstance(y, int):
        return Value(BOOL, int(_PLAIN[sign](x, y)))
    return boolean(compared(logic, x, sign, y))


def _on_bits(logic: Logic, a: Value, sign: str, b: Value) -> Value:
    """Unsigned operands keep the wider one's type. A literal that fits takes the other's."""
    x, y = pattern(a), pattern(b)
    wide, narrow = sorted((a, b), key=lambda each: (not each.literal, _rank(each)), reverse=True)
    fits = narrow.literal and known(narrow).bit_length() <= _rank(wide)[0]
    unsigned = wide.type.name != "int" and (fits or narrow.type.name != "int")
    kind = wide.type if unsigned else _common(a, b)
    if isinstance(x, int) and isinstance(y, int):
        return wrapped(kind, _PLAIN[sign](x, y))
    return wrapped(kind, bitwise(logic, Word.of(x), sign, Word.of(y)))


def _on_floats(logic: Logic, a: Value, sign: str, b: Value) -> Value:
    types = (each.type for each in (a, b) if each.type.name == "float")
    kind = max(types, key=lambda each: each.width or MACHINE_WIDTH, default=FLOAT)
    x, y = (real(cast(logic, each, kind) if kind.width else each) for each in (a, b))
    double = _PLAIN[sign](x.double, y.double)
    if sign in COMPARISONS:
        return Value(BOOL, int(double))
    if sign == "%":
        return floating(kind, x.exact - y.exact * round((x.double - double) / y.double), double)
    return floating(kind, angles.OPERATORS[sign](x.exact, y.exact), double)


def _on_angles(logic: Logic, a: Value, sign: str, b: Value) -> Value:
    if sign == "*" and a.type.name != "angle":
        a, b = b, a
    both = a.type.name == b.type.name
    if sign in ("*", "/") and not both and b.type.name not in ("float", "angle"):
        return _scaled(a, sign, known(b) if sign == "*" else whole(b))
    if sign not in ("+", "-", *COMPARISONS) and not (both and sign in ("/", *BITWISE)):
        raise Mistake(f"OpenQASM 3 has no '{sign}' for {a.type} and {b.type}; cast one of them")
    types = (each.type for each in (a, b) if each.type.name == "angle")
    kind = max(types, key=lambda each: each.width or math.inf)
    x, y = cast(logic, a, kind), cast(logic, b, kind)
    result = _on_like_angles(logic, x, sign, y)
    number, angle = (a, x) if b.type.name == "angle" else (b, y)
    if both or number.type.name == "bit" or angles.settled(radians(number)) == radians(angle):
        return result
    # The number is rounded or wrapped if it becomes an angle, and not if the angle becomes a float.
    if sign in COMPARISONS:
        agreed = result.held == _PLAIN[sign](float(radians(a) - radians(b)), 0)
    else:
        agreed = cast(logic, number, ANGLE) == cast(logic, angle, ANGLE)
    if not agreed:
        raise Mistake(f"this depends on whether the number is first made an {kind}; cast it")
    return result


def _on_like_angles(logic: Logic, a: Value, sign: str, b: Value) -> Value:
    kind = a.type
    if sign in BITWISE:
        return _on_bits(logic, a, sign, b)
    if kind.width and sign in COMPARISONS:
        return _ordered(logic, a, sign, b)
    if kind.width and sign == "/":
        return Value(Type("uint", kind.width), known(a) // known(b))
    if kind.width:
        return wrapped(kind, _PLAIN[sign](known(a), known(b)))
    x, y = radians(a), radians(b)
    if sign in COMPARISONS:
        return Value(BOOL, int(_PLAIN[sign](float(x - y), 0)))
    result = angles.bounded(angles.OPERATORS[sign](x, y))
    if sign == "/":
        return Value(UINT, math.floor(float(result) if result.pis else result.radians))
    return turned(kind, result)


def _scaled(angle: Value, sign: str, number: int) -> Value:
    if sign == "/" and number < 0:
        raise Mistake("an 'angle' cannot be divided by a negative number")
    if angle.type.width:
        return wrapped(angle.type, known(angle) * number if sign == "*" else known(angle) // number)
    return turned(angle.type, angles.bounded(_PLAIN[sign](radians(angle), number)))
