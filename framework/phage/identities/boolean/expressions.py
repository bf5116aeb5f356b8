"""What an expression means where a bit, a set, a number or a condition is needed."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

from phage.errors import counted
from phage.identities import limits
from phage.identities.boolean.arithmetic import Gates, Word

_ON_NUMBERS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "//": operator.floordiv,
    "%": operator.mod,
    "<<": operator.lshift,
    ">>": operator.rshift,
    "^": operator.pow,
    "**": operator.pow,
}
_RELATIONS = {"<": (1, 0, 0), "<=": (1, 1, 0), "=": (0, 1, 0), "!=": (1, 0, 1)}
_RELATIONS |= {">": (0, 0, 1), ">=": (0, 1, 1)}
"""Whether each holds where the difference of its sides is negative, zero and positive."""
_SPELLINGS = {"==": "=", "≤": "<=", "≥": ">=", "≠": "!="}
_ADVICE = {
    "power": "an XOR is written a + b",
    "both": "an AND is written a*b",
    "either": "'a or b' is written a + b + a*b",
    "negated": "a negation is written a + 1",
    "comparison": "a comparison of numbers is written holds(A < B)",
}
_IN_BITS = "arithmetic stands inside bits(..., width) or holds(...)"


class Bit:
    """A wire. Two are the same member of a set only if they are one object."""

    __slots__ = ("literal",)

    def __init__(self, literal: int) -> None:
        self.literal = literal


class Mistake(Exception):
    """Its arguments are a part of a parse tree, and what is wrong with it."""


Value = Any
"""A `Bit`, a list of them, or an int. Induction adds a kind of its own."""


class Expressions:
    def __init__(self, gates: Gates, names: dict[str, Value], arithmetic: bool) -> None:
        """`arithmetic` says whether wires may count as numbers."""
        self.gates, self.names, self.arithmetic = gates, names, arithmetic

    def value(self, tree: Any) -> Value:
        parts = tree.children
        match tree.data:
            case "name" if parts[0] in self.names:
                return self.names[parts[0]]
            case "name":
                raise Mistake(tree, f"'{parts[0]}' has no value here")
            case "number":
                return int(parts[0])
            case "sum" | "product":
                return Bit(self._combined(tree))
            case "joined":
                return self.join(tree, [self.value(t) for items in parts for t in items.children])
            case "index" | "slice":
                return self._part(tree)
            case "call":
                return self.call(tree, str(parts[0]), *parts[1].children)
        raise Mistake(tree, _ADVICE.get(tree.data, _IN_BITS))

    def bit(self, tree: Any) -> int:
        """As a literal."""
        return self.parity(tree, self.value(tree))

    def parity(self, tree: Any, value: Value) -> int:
        if isinstance(value, Bit):
            return value.literal
        return self.gates.sum(each.literal for each in self.wires(tree, value))

    def wires(self, tree: Any, value: Value) -> list[Bit]:
        """A bit counts as a set of one."""
        if isinstance(value, list):
            self.gates.spend(1 + len(value) // 16)
            return value
        if isinstance(value, Bit) or value in (0, 1):
            return [value if isinstance(value, Bit) else Bit(value)]
        raise Mistake(tree, f"a bit is 0 or 1, and this is {value}")

    def join(self, tree: Any, values: Sequence[Value]) -> Value:
        return [wire for value in values for wire in self.wires(tree, value)]

    def members(self, tree: Any) -> Value:
        """As `value`, but a sum joins sets, as it does for gadgets."""
        if tree.data != "sum":
            return self.value(tree)
        members: list[Bit] = []
        for sign, part in zip(["+", *tree.children[1::2]], tree.children[::2], strict=True):
            for wire in self.wires(part, self.members(part)):
                if sign == "-" and wire not in members:
                    raise Mistake(sign, "this takes away a wire that is not in the set")
                members.remove(wire) if wire in members else members.append(wire)
        return members

    def _combined(self, tree: Any) -> int:
        self.gates.spend(len(tree.children))
        if wrong := [sign for sign in tree.children[1::2] if sign in ("//", "%")]:
            raise Mistake(wrong[0], _IN_BITS)
        gate = self.gates.xor if tree.data == "sum" else self.gates.and_
        return reduce(gate, map(self.bit, tree.children[::2]))

    def _part(self, tree: Any) -> Value:
        wires = self.wires(tree, self.value(tree.children[0]))
        places = [None if part is None else self.known(part) for part in tree.children[1:]]
        if tree.data == "slice":
            if places[2:] == [0]:
                raise Mistake(tree.children[3], "a step cannot be 0")
            return wires[slice(*places)]
        if not -len(wires) <= (place := places[0] or 0) < len(wires):
            raise Mistake(tree, f"a set of {counted(len(wires), 'wire')} has no wire {place}")
        return wires[place]

    def call(self, tree: Any, function: str, first: Any, *rest: Any) -> Value:
        if function == "holds":
            return Bit(self.condition(first))
        if function == "bits":
            return self.bits(self.number(first), rest[0])
        if function == "reversed":
            return self.wires(first, self.members(first))[::-1]
        if function == "before":
            if (key := earlier_name(first)) not in self.names:
                raise Mistake(first, "'before' takes the name of a loop over 'zip'")
            wires, count = self.names[key]
            return wires[:count]
        loops = function in ("zip", "range")
        raise Mistake(tree, f"'{function}' stands only after 'in'" if loops else _IN_BITS)

    def bits(self, number: Any, width: Any) -> Value:
        if not 0 <= (count := self.known(width)) <= 2 * limits.BOOLEAN_WIRES:
            raise Mistake(width, f"a set cannot have {count:,} wires")
        word = self.word(number)
        digits = word.digits(count)
        if word.polynomial is not None:
            self.gates.sums[tuple(digits)] = word.polynomial
        return [Bit(literal) for literal in digits]

    def known(self, tree: Any) -> int:
        """A number that follows from the sizes alone."""
        if not isinstance(number := self.number(tree), int):
            raise Mistake(tree, "this number must follow from the sizes, and not from wires")
        return number

    def number(self, tree: Any) -> Any:
        """An int, or a `Word` if it depends on wires."""
        parts = tree.children
        if tree.data in ("sum", "product", "shift", "power"):
            total = self.number(parts[0])
            for sign, part in zip(parts[1::2], parts[2::2], strict=True):
                total = self.operate(sign, total, self.number(part))
            return total
        if tree.data == "minus":
            return self.operate(parts[0], 0, self.number(parts[1]))
        match [str(parts[0]), *parts[1].children] if tree.data == "call" else []:
            case ["min" | "max" as function, a, b]:
                return (min if function == "min" else max)(self.known(a), self.known(b))
            case ["width", number]:
                return self.known(number).bit_length()
            case ["len", members]:
                return len(self.wires(members, self.members(members)))
            case ["count", members]:
                return self._count(members, self.wires(members, self.members(members)))
            case ["signed", members]:
                return self.as_number(members, self.value(members), True)
        value = self.value(tree)
        return value if isinstance(value, int) else self.as_number(tree, value)

    def as_number(self, tree: Any, value: Value, signed: bool = False) -> Any:
        if not self.arithmetic:
            raise Mistake(
                tree, "wires count as numbers only in 'left' and 'given'; write the gates"
            )
        self.gates.has_arithmetic = True
        return Word.of(self.gates, [wire.literal for wire in self.wires(tree, value)], signed)

    def _count(self, tree: Any, wires: list[Bit]) -> Any:
        if len(wires) < 2:
            return self.as_number(tree, wires)
        half = len(wires) // 2
        return self._count(tree, wires[:half]).plus(self._count(tree, wires[half:]))

    def word(self, number: int | Word) -> Word:
        return Word.constant(self.gates, number) if isinstance(number, int) else number

    def operate(self, sign: Any, a: Any, b: Any) -> Any:
        if sign not in _ON_NUMBERS:
            raise Mistake(sign, f"'{sign}' is for bits, and these are numbers")
        if isinstance(a, int) and isinstance(b, int):
            return _on_numbers(sign, a, b)
        if sign == "<<" and isinstance(b, int):
            return self.operate("*", _on_numbers(sign, 1, b), a)
        first, second = self.word(a), self.word(b)
        if sign in ("+", "-", "*"):
            return first.times(second) if sign == "*" else first.plus(second, 1 - 2 * (sign == "-"))
        if sign not in ("<<", ">>"):
            raise Mistake(sign, f"'{sign}' is only for numbers that follow from the sizes")
        if second.low < 0:
            raise Mistake(sign, "this may shift by a negative number")
        return first.shifted(second, sign == "<<")

    def condition(self, tree: Any) -> int:
        """As a literal, which is 0 or 1 if no wire has a part in it."""
        parts = tree.children
        if tree.data in ("either", "both"):
            gate = self.gates.or_ if tree.data == "either" else self.gates.and_
            return reduce(gate, map(self.condition, parts))
        if tree.data == "negated":
            return self.condition(parts[0]) ^ 1
        if tree.data != "comparison":
            raise Mistake(tree, "expected a comparison, such as n >= 2")
        sides, holds = [self.number(part) for part in parts[::2]], 1
        for a, sign, b in zip(sides, parts[1::2], sides[1:], strict=False):
            below, at, above = _RELATIONS[_SPELLINGS.get(sign, sign)]
            negative, zero = self.signs(self.operate("-", a, b), at != above)
            flips = [negative] * (below != above) + [zero] * (at != above)
            holds = self.gates.and_(holds, self.gates.sum(flips) ^ above)
        return holds

    def signs(self, number: Any, needs_zero: bool) -> tuple[int, int]:
        """The literals that say whether it is negative, and whether it is zero."""
        if isinstance(number, int):
            return int(number < 0), int(number == 0)
        return number.literals[-1], number.nonzero ^ 1 if needs_zero else 0


def earlier_name(argument: Any) -> str:
    """The name under which a loop keeps what `before` gives for this argument."""
    return f"before({argument.children[0]})" if argument.data == "name" else ""


def _on_numbers(sign: Any, a: int, b: int) -> int:
    if b == 0 and sign in ("//", "%"):
        raise Mistake(sign, "division by zero")
    if b < 0 and sign in ("<<", ">>", "^", "**"):
        raise Mistake(sign, f"'{sign}' cannot take the negative number {b}")
    growth = {"*": b.bit_length(), "<<": b, "^": b * (a.bit_length() - 1)}
    if a.bit_length() + growth.get(sign.replace("**", "^"), 0) > 2 * limits.BOOLEAN_WIRES:
        raise Mistake(sign, f"this number has over {2 * limits.BOOLEAN_WIRES:,} bits")
    return _ON_NUMBERS[sign](a, b)
