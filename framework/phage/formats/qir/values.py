"""LLVM's arithmetic, on numbers and on integers that depend on measurement outcomes."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Hashable
from functools import reduce
from typing import Any, NamedTuple

from phage.errors import InputError
from phage.formats.reading.outcomes import ONE, ZERO, Function, times

Value = Any
"""An unsigned int, a float, a `Pointer`, a `Word`, or None for what is not known."""
Word = list[Function]
"""An integer's bits from the lowest, each a function of the outcomes."""


class Pointer(NamedTuple):
    base: Hashable
    """What was allocated. It is None for a qubit or a result, whose number is the offset."""
    offset: int
    size: int = 0


def signed(number: int, width: int) -> int:
    return number - (number >> (width - 1) << width)


def known(value: Value, kind: type | tuple[type, ...], what: str) -> Value:
    if not isinstance(value, kind):
        raise InputError(f"{what} depends on a measurement's outcome, or has no value")
    return value


def word(value: Value, width: int) -> Word:
    if isinstance(known(value, (int, list), "an integer"), list):
        return list(value)
    return [ONE if value >> place & 1 else ZERO for place in range(width)]


def settled(bits: Word) -> Value:
    """A number, if the outcomes do not matter."""
    if any(bit not in (ZERO, ONE) for bit in bits):
        return bits
    return sum(1 << place for place, bit in enumerate(bits) if bit)


def chosen(test: Function, one: Value, zero: Value, width: int) -> Value:
    if one == zero or test in (ZERO, ONE):
        return one if test else zero
    if not isinstance(one, int | list) or not isinstance(zero, int | list):
        return None
    pairs = zip(word(one, width), word(zero, width), strict=True)
    return settled([b ^ times(test, a ^ b) for a, b in pairs])


def _quotient(a: int, b: int) -> int:
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


_UNSIGNED: dict[str, Callable[[Any, Any], Any]] = {
    **{name: getattr(operator, name) for name in ("add", "sub", "mul", "xor", "eq", "ne")},
    **{f"u{name}": getattr(operator, name) for name in ("lt", "le", "gt", "ge")},
    **{"and": operator.and_, "or": operator.or_, "shl": operator.lshift, "lshr": operator.rshift},
    **{"udiv": operator.floordiv, "urem": operator.mod},
}
_SIGNED: dict[str, Callable[[Any, Any], Any]] = {
    **{f"s{name}": getattr(operator, name) for name in ("lt", "le", "gt", "ge")},
    **{"ashr": operator.rshift, "sdiv": _quotient, "srem": lambda a, b: a - b * _quotient(a, b)},
}
_REAL: dict[str, Callable[..., Any]] = {
    **{f"f{name}": getattr(operator, name) for name in ("add", "sub", "mul", "neg")},
    **{
        f"f{o}{n}": getattr(operator, n) for o in "ou" for n in ("eq", "ne", "lt", "le", "gt", "ge")
    },
    **{"fdiv": operator.truediv, "frem": math.fmod, "fptosi": int, "fptoui": int},
}


def computed(name: str, operands: list[Value], width: int, result_width: int) -> Value:
    """An instruction without effects, or a comparison by its predicate. `width` is an operand's."""
    a, b = operands[0], operands[-1]
    if name == "select":
        return chosen(word(a, 1)[0], operands[1], b, result_width)
    if name in ("zext", "sext", "trunc"):
        bits = word(a, width)
        return settled(
            [*bits, *[bits[-1] if name == "sext" else ZERO] * result_width][:result_width]
        )
    if name == "inttoptr":
        return Pointer(None, a) if isinstance(a, int) else None
    if name in ("sitofp", "uitofp"):
        return float(signed(a, width) if name == "sitofp" else a) if isinstance(a, int) else None
    if name in _REAL:
        result = _REAL[name](*operands) if None not in operands else None
    elif name not in _UNSIGNED and name not in _SIGNED:
        raise InputError(f"phage does not read the instruction '{name}'")
    elif name in ("shl", "lshr", "ashr") and known(b, int, "a shift") >= width:
        return None
    elif not isinstance(a, int) or not isinstance(b, int):
        return settled(_on_words(name, word(a, width), word(b, width)))
    elif name in _SIGNED:
        result = _SIGNED[name](signed(a, width), signed(b, width))
    else:
        result = _UNSIGNED[name](a, b)
    return result % (1 << result_width) if isinstance(result, int) else result


def _on_words(name: str, a: Word, b: Word) -> Word:
    width, pairs = len(a), list(zip(a, b, strict=True))
    if name in ("xor", "and", "or"):
        sums = [ZERO if name == "and" else x ^ y for x, y in pairs]
        return sums if name == "xor" else [s ^ times(*p) for s, p in zip(sums, pairs, strict=True)]
    if name in ("eq", "ne"):
        return [reduce(times, (x ^ y ^ ONE for x, y in pairs)) ^ (ONE if name == "ne" else ZERO)]
    if name in ("shl", "lshr", "ashr"):
        padded = [*[ZERO] * width, *a, *[a[-1] if name == "ashr" else ZERO] * width]
        return padded[width + settled(b) * (-1 if name == "shl" else 1) :][:width]
    if name == "mul":
        rows = ([*[ZERO] * k, *(times(y, x) for x in a)][:width] for k, y in enumerate(b) if y)
        return reduce(lambda total, row: _sum(total, row, ZERO)[:width], rows, [ZERO] * width)
    if name == "add":
        return _sum(a, b, ZERO)[:width]
    if name == "sub":
        return _sum(a, [y ^ ONE for y in b], ONE)[:width]
    if name[1:] not in ("lt", "le", "gt", "ge"):
        raise InputError(f"phage does not read '{name}' on measurement outcomes")
    if name[0] == "s":
        a, b = ([*side[:-1], side[-1] ^ ONE] for side in (a, b))
    high, low = (a, b) if name[1] == "g" else (b, a)
    return _sum(high, [y ^ ONE for y in low], ONE if name[2] == "e" else ZERO)[width:]


def _sum(a: Word, b: Word, carry: Function) -> Word:
    """With the carry out as one more bit."""
    bits = []
    for x, y in zip(a, b, strict=True):
        bits.append(x ^ y ^ carry)
        carry = times(x, y) ^ times(x ^ y, carry)
    return [*bits, carry]
