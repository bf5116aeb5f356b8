"""Proving a claim on chains for all sizes at once.

Each side is run on one *column*: one wire of each set. Whatever passes from a column to the next is
a *link*: a running bit, the carry of a sum, the parity of a set. A link's value at the far end is
guessed, so that later lines can use it in every column. The states that the links can be in after n
columns follow from those after n − 1, and there are finitely many. Once they repeat, every size is
accounted for.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from phage.errors import InputError
from phage.identities.boolean.arithmetic import Gates, Word, width_of
from phage.identities.boolean.evaluation import ASSIGNING, Round, Side
from phage.identities.boolean.expressions import Bit, Value, earlier_name
from phage.identities.language.programs import Program, Statement, defined
from phage.identities.limits import OutOfReach
from phage.kernels import Array
from phage.views.xag import tabulated

_MOST_UNKNOWNS = 20
_MOST_COLUMNS = 256
_SIZE = object()
"""The value of n. Nothing can be computed from it."""


class Failures(NamedTuple):
    """The sizes at which a claim fails."""

    first: list[int]
    """Those before the states repeat."""
    recur: bool


@dataclass(frozen=True)
class _Set:
    """Of n wires, and a few more before and after them."""

    column: int
    backwards: bool = False
    head: tuple[int, ...] = ()
    tail: tuple[int, ...] = ()


@dataclass(frozen=True)
class _Earlier:
    """The wires of a set before the column. Only their sum is known."""

    parity: int


class _Number(NamedTuple):
    """The constant, plus the digit of each column t times 2^t, plus the top times 2^n."""

    constant: Word
    digit: Word
    top: Word


class _Link(NamedTuple):
    """Its value below and above a column, and below and above them all."""

    below: int
    above: int
    bottom: int
    top: int


class _Column(Gates):
    def __init__(self) -> None:
        super().__init__(_MOST_UNKNOWNS)
        self.unknowns = 0
        self.constants: list[int] = []
        """The unknowns that are the same in every column."""
        self.links: list[_Link] = []
        self.is_open = False

    def unknown(self, is_constant: bool = False) -> int:
        if self.unknowns == _MOST_UNKNOWNS:
            raise OutOfReach
        self.unknowns += 1
        self.constants += [2 * self.unknowns] * is_constant
        return 2 * self.unknowns

    def chain(
        self, starts: Sequence[int], step: Callable[[list[int]], Sequence[int]], backwards: bool
    ) -> list[int]:
        """The values after the last column, of bits that `step` carries through each."""
        if self.is_open:  # a loop inside a loop relates different columns
            raise OutOfReach
        self.is_open, before = True, [self.unknown() for _ in starts]
        after, ends = step(before), [self.unknown(True) for _ in starts]
        self.is_open = False
        rows = (after, before, ends, starts) if backwards else (before, after, starts, ends)
        self.links += map(_Link, *rows)
        return ends


class _ChainSide(Side):
    """Whatever it does not override refuses a `_Set`, and then there is no induction."""

    gates: _Column

    def parity(self, tree: Any, value: Value) -> int:
        if isinstance(value, _Earlier):
            return value.parity
        if not isinstance(value, _Set):
            return super().parity(tree, value)
        return self._folded(value, self.gates.xor)

    def _folded(self, wires: _Set, gate: Callable[[int, int], int]) -> int:
        (middle,) = self.gates.chain([0], lambda so_far: [gate(so_far[0], wires.column)], False)
        return reduce(gate, wires.head + wires.tail, middle)

    def join(self, tree: Any, values: Sequence[Value]) -> Value:
        for place, middle in enumerate(values):
            if isinstance(middle, _Set):
                parts = (
                    Side.join(self, tree, values[:place]),
                    Side.join(self, tree, values[place + 1 :]),
                )
                head, tail = (tuple(wire.literal for wire in part) for part in parts)
                return replace(middle, head=head + middle.head, tail=middle.tail + tail)
        return super().join(tree, values)

    def call(self, tree: Any, function: str, first: Any, *rest: Any) -> Value:
        if function == "reversed" and isinstance(wires := self.members(first), _Set):
            return _Set(wires.column, not wires.backwards, wires.tail[::-1], wires.head[::-1])
        if function == "before" and isinstance(
            earlier := self.names.get(earlier_name(first)), _Earlier
        ):
            return earlier
        return super().call(tree, function, first, *rest)

    def loop(self, statement: Statement) -> None:
        names, *_, over = statement.tree.children
        is_zip = over.data == "call" and over.children[0] == "zip"
        is_range = over.data == "call" and over.children[0] == "range"
        sets = [
            self.members(t) for t in (over.children[1].children if is_zip else [over][is_range:])
        ]
        if not any(isinstance(each, _Set) for each in sets):
            return super().loop(statement)
        if statement.tree.data != "pick" or len(names.children) != len(sets):
            raise OutOfReach
        backwards = getattr(sets[0], "backwards", False)
        if any(not isinstance(s, _Set) or s != _Set(s.column, backwards) for s in sets):
            raise OutOfReach
        columns = {str(name): each.column for name, each in zip(names.children, sets, strict=True)}
        return self._chain(statement, columns, backwards)

    def _chain(self, statement: Statement, columns: dict[str, int], backwards: bool) -> None:
        assigned = defined(statement.body, *ASSIGNING)
        running = [name for name in assigned if name in self.names]
        new = [name for name in assigned if name not in running]
        summed = [name for name in columns if _looks_back(statement, name)]
        made: dict[str, Value] = {}

        def step(below: list[int]) -> list[int]:
            self.names.update(zip(running, map(Bit, below), strict=False))
            sums = dict(zip(summed, below[len(running) :], strict=True))
            bound: Round = {f"before({name})": _Earlier(sum_) for name, sum_ in sums.items()}
            bound |= {name: Bit(column) for name, column in columns.items()}
            made.update(self.round(statement, bound, new))
            after = [_literal(self.names[name]) for name in running]
            return after + [self.gates.xor(sum_, columns[name]) for name, sum_ in sums.items()]

        starts = [_literal(self.names[name]) for name in running] + [0] * len(summed)
        ends = self.gates.chain(starts, step, backwards)
        self.names.update(zip(running, map(Bit, ends), strict=False))
        self.names.update({name: _Set(_literal(bit), backwards) for name, bit in made.items()})

    def as_number(self, tree: Any, value: Value, signed: bool = False) -> Any:
        if not isinstance(value, _Set):
            return super().as_number(tree, value, signed)
        if value.backwards or (signed and not value.tail) or not self.arithmetic:
            raise OutOfReach
        zeros = (0,) * len(value.head)
        parts = (value.head, False), ((*zeros, value.column), False), (zeros + value.tail, signed)
        return _Number(*(Word.of(self.gates, *part) for part in parts))

    def operate(self, sign: Any, a: Any, b: Any) -> Any:
        if not isinstance(a, _Number) and not isinstance(b, _Number):
            return super().operate(sign, a, b)
        if sign in ("+", "-"):
            zero = self.word(0)
            a, b = (x if isinstance(x, _Number) else (self.word(x), zero, zero) for x in (a, b))
            return _Number(*(self.operate(sign, *pair) for pair in zip(a, b, strict=True)))
        number, factor = (a, b) if isinstance(a, _Number) else (b, a)
        if sign != "*" or isinstance(factor, _Number):
            raise OutOfReach
        return _Number(*(part.times(self.word(factor)) for part in number))

    def _carried(self, number: _Number) -> tuple[int, Word]:
        """Its bit in the column, and what it has above the n columns.

        Half the sum of a carry and a digit is within the range that holds both.
        """
        start, digit, top = number
        is_signed = min(start.low, digit.low) < 0
        width, bit = width_of(start.low, start.high, digit.low, digit.high) - (not is_signed), []

        def step(carry: list[int]) -> list[int]:
            lowest, *rest = Word.of(self.gates, carry, is_signed).plus(digit).digits(width + 1)
            bit.append(lowest)
            return rest

        ends = self.gates.chain(start.digits(width), step, False)
        return bit[0], Word.of(self.gates, ends, is_signed).plus(top)

    def bits(self, number: Any, width: Any) -> Value:
        if not isinstance(number, _Number):
            return super().bits(number, width)
        size, *rest = width.children if width.data == "sum" else [width]
        if self.value(size) is not _SIZE or any(sign != "+" for sign in rest[::2]):
            raise OutOfReach
        if (more := sum(map(self.known, rest[1::2]))) < 0:
            raise OutOfReach
        bit, top = self._carried(number)
        return _Set(bit, tail=tuple(top.digits(more)))

    def signs(self, number: Any, needs_zero: bool) -> tuple[int, int]:
        if not isinstance(number, _Number):
            return super().signs(number, needs_zero)
        bit, top = self._carried(number)
        nonzero = self._folded(_Set(bit, tail=top.literals), self.gates.or_) if needs_zero else 1
        return top.literals[-1], nonzero ^ 1


def _literal(value: Value) -> int:
    if not isinstance(value, Bit):
        raise OutOfReach
    return value.literal


def _looks_back(statement: Statement, name: str) -> bool:
    here = f"before({name})" in statement.line.text.replace(" ", "")
    return here or any(_looks_back(s, name) for s in statement.body + statement.otherwise)


def failures_by_induction(program: Program) -> Failures | None:
    """None if the sides are not chains over sets of one size, or carry too many bits."""
    if len(program.sizes) != 1 or program.numbers:
        return None
    gates = _Column()
    try:
        return _failures(gates, *_compared(program, gates))
    except (InputError, OutOfReach):
        return None


def _compared(program: Program, gates: _Column) -> tuple[int, int, int]:
    """The literals for a difference in the column, for one outside the columns, and for `given`."""
    names: dict[str, Value] = {program.sizes[0]: _SIZE}
    for name, size in program.wires.items():
        if isinstance(size, int):
            names[name] = [Bit(gates.unknown(True)) for _ in range(size)]
        else:
            names[name] = _Set(gates.unknown()) if size else Bit(gates.unknown(True))
    sides = [_ChainSide(program, side, gates, names) for side in ("left", "right", "left")]
    inside, outside = [], list[tuple[int, int]]()
    for a, b in zip(sides[0].outputs(), sides[1].outputs(), strict=True):
        if isinstance(a, _Set) and isinstance(b, _Set) and _shape(a) == _shape(b):
            inside.append((a.column, b.column))
            outside += zip(a.head + a.tail, b.head + b.tail, strict=True)
        elif isinstance(a, list) and isinstance(b, list) and len(a) == len(b):
            outside += zip(map(_literal, a), map(_literal, b), strict=True)
        else:
            outside.append((_literal(a), _literal(b)))
    first, second = (reduce(gates.or_, map(gates.sum, pairs), 0) for pairs in (inside, outside))
    return first, second, sides[2].given()


def _shape(wires: _Set) -> tuple[bool, int, int]:
    return wires.backwards, len(wires.head), len(wires.tail)


def _failures(gates: _Column, inside: int, outside: int, given: int) -> Failures | None:
    """A state is the constants and the links, with whether some column has differed."""
    tables, places = tabulated(gates.build([]), gates.unknowns), 1 << gates.unknowns

    def truth(literal: int) -> Array:
        packed = np.frombuffer(tables[literal].to_bytes(places // 8 + 1, "little"), np.uint8)
        return np.unpackbits(packed, count=places, bitorder="little").astype(np.int32)

    def states(end: int) -> Array:
        literals = gates.constants + [link[end] for link in gates.links]
        return sum((truth(x) << i for i, x in enumerate(literals, 1)), np.zeros(places, np.int32))

    below, above, bottom, top = map(states, range(4))
    above, allowed = above | truth(inside), truth(given) > 0
    wrong = np.concatenate([top[allowed] | 1, top[allowed & (truth(outside) > 0)]])
    reached, seen, failing = np.zeros(2 * places, bool), dict[bytes, int](), list[int]()
    reached[bottom] = True
    for size in range(_MOST_COLUMNS):
        if (since := seen.setdefault(np.packbits(reached).tobytes(), size)) < size:
            return Failures(failing, max(failing, default=-1) >= since)
        failing += [size] * bool(reached[wrong].any())
        targets = np.concatenate([above[reached[below]], above[reached[below | 1]] | 1])
        reached = np.zeros_like(reached)
        reached[targets] = True
    return None
