"""Running statements, to get the gadgets that they stand for.

A parity is a bit mask. A single wire has one bit. A set of symbolic size has one bit for each wire
that `each` may pick from it, one for a subset that `each` may split off, and one for all the rest.
So the same code expands an identity at given sizes, where there are only single wires, and at
symbolic ones, where each gadget stands for an orbit under permutations within the sets.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import lru_cache
from itertools import combinations, combinations_with_replacement
from math import comb, factorial, prod
from typing import NamedTuple

from sympy import Add, Dummy, Expr, Integer, Mul, S, Symbol, pi

from phage.errors import Problem
from phage.identities import limits
from phage.identities.instance import Ccz
from phage.identities.limits import Budget, OutOfReach
from phage.identities.sequences import substitute
from phage.identities.syntax import Definition, Each, Gate, Let, Parity, Statement, Use, error_at

_FIELD = limits.PICKS + 2
_SUBSET = 1 << limits.PICKS
_REST = _SUBSET << 1
_WHOLE = (1 << _FIELD) - 1
_SPLIT = -1


class Take(Enum):
    SOME = "some"
    ALL_BUT = "all but"
    ANY = "any"


class Share(NamedTuple):
    """What a parity takes from a set: some `number` of wires, all but that many, or any subset."""

    take: Take
    number: int = 0


class Orbit(NamedTuple):
    """All the parities with these single wires and these shares of the sets."""

    singles: int
    shares: tuple[Share, ...] = ()


class WireSet(NamedTuple):
    name: str
    size: Symbol
    taken: Symbol
    """The size of the subset, in the angle of an orbit that takes any subset."""


@dataclass(frozen=True)
class _Scope:
    definition: Definition
    masks: dict[str, int]
    values: tuple[tuple[Symbol, Expr], ...]
    power: Expr
    picked: tuple[int, ...]
    """For each set, how many wires are picked from it, or `_SPLIT`."""


def gadget_budget(definition: Definition) -> Budget:
    message = f"this expands to more than {limits.GADGETS:,} gadgets"
    return Budget(limits.GADGETS, lambda: error_at(definition.place("sizes"), message))


class Expansion:
    """A product of gadgets, built up side by side. Angles are in units of π."""

    def __init__(
        self, definition: Definition, values: Mapping[Symbol, int], budget: Budget
    ) -> None:
        """Sizes without a value stay symbolic."""
        self.singles: list[str] = []
        self.sets: list[WireSet] = []
        self._budget = budget
        self._angles: defaultdict[Orbit, list[Expr]] = defaultdict(list)
        self._cczs: list[Ccz] = []
        numbers = {symbol: Integer(value) for symbol, value in values.items()}
        masks = self._lay_out(definition, numbers)
        self._root = _Scope(definition, masks, tuple(numbers.items()), S.One, (0,) * len(self.sets))

    def multiply(self, statements: Sequence[Statement] | None, power: int = 1) -> tuple[Ccz, ...]:
        """Take in one side, and return its `ccz` statements."""
        self._cczs = []
        self._run(statements or (), replace(self._root, power=Integer(power)))
        return tuple(self._cczs)

    def multiply_claim(self) -> tuple[tuple[Ccz, ...], tuple[Ccz, ...]]:
        """Take in left·right⁻¹."""
        definition = self._root.definition
        return self.multiply(definition.left), self.multiply(definition.right, -1)

    def gadgets(self) -> dict[Orbit, Expr]:
        """Fused, and without those that cancel."""
        empty = Orbit(0, (Share(Take.SOME),) * len(self.sets))
        fused = {orbit: Add(*angles) for orbit, angles in self._angles.items() if orbit != empty}
        fused = {orbit: a if a.is_Rational else a.expand() for orbit, a in fused.items()}
        return {orbit: angle for orbit, angle in fused.items() if angle != 0}

    def _lay_out(self, definition: Definition, numbers: Mapping[Symbol, Expr]) -> dict[str, int]:
        masks = {}
        for wire in definition.wires:
            size, first = numbers.get(wire.size, wire.size), len(self.singles)
            if size is None:
                self.singles.append(wire.name)
            elif size.is_Integer:
                self.singles.extend(f"{wire.name}[{index + 1}]" for index in range(size))
            else:
                self.sets.append(WireSet(wire.name, size, Dummy("k")))
            masks[wire.name] = (1 << len(self.singles)) - (1 << first)
        return masks | {s.name: _WHOLE << self._offset(i) for i, s in enumerate(self.sets)}

    def _offset(self, index: int) -> int:
        return len(self.singles) + _FIELD * index

    def _fields(self, mask: int) -> list[int]:
        return [mask >> self._offset(index) & _WHOLE for index in range(len(self.sets))]

    def _run(self, statements: Sequence[Statement], scope: _Scope) -> None:
        for statement in statements:
            match statement:
                case Gate():
                    self._gate(statement, scope)
                case Use():
                    self._use(statement, scope)
                case Each():
                    self._each(statement, scope)
                case Let():
                    scope.masks[statement.name] = _mask(statement.parity, scope)

    def _gate(self, gate: Gate, scope: _Scope) -> None:
        """On m parities, θ·p₁⋯pₘ is the sum of (−1)^(j−1)·θ/2^(m−1) on each sum of j of them."""
        operands = [_mask(parity, scope) for parity in gate.operands]
        angle = _evaluate(_half_turns(gate.angle, gate.power), scope, gate.place) * scope.power
        if gate.name == "ccz" and angle.is_odd:
            self._cczs.append((operands[0], operands[1], operands[2]))
        every = 0
        for parity in gate.every:
            every |= _mask(parity, scope)
        controls = len(operands) + self._size(every)
        for subset, size, picked in self._subsets(every, scope.picked):
            even, odd = _alternating(angle, controls, size)
            for chosen, mask in self._sums(operands):
                self._add(mask ^ subset, odd if chosen % 2 else even, picked)

    def _use(self, use: Use, scope: _Scope) -> None:
        self._budget.spend(1)
        target = scope.definition.reused[use.name]
        masks = {w.name: _mask(p, scope) for w, p in zip(target.wires, use.operands, strict=True)}
        given = [_evaluate(value, scope, use.place) for value in use.values]
        values = dict(zip((*target.angles, *target.family), given, strict=True))
        for choice, allowed in target.family.items():
            if values[choice] not in allowed:
                raise error_at(use.place, f"'{use.name}' has no member {choice} = {values[choice]}")
        for wire in target.wires:
            if wire.size is None:
                continue
            size = self._size(masks[wire.name])
            wanted = wire.size if wire.size.is_Integer else values.setdefault(wire.size, size)
            if size != wanted:
                message = f"'{use.name}' needs {wanted} wires for {wire.name}, and gets {size}"
                raise error_at(use.place, message)
        if power := _evaluate(use.power, scope, use.place) * scope.power:
            inner = _Scope(target, masks, tuple(values.items()), power, scope.picked)
            self._run(target.left, inner)
            self._run(target.right or (), replace(inner, power=-power))

    def _each(self, each: Each, scope: _Scope) -> None:
        over = _mask(each.over, scope)
        if each.size is None:
            for wires, picked, orders in self._picks(over, each, scope.picked):
                masks = scope.masks | dict(zip(each.names, wires, strict=True))
                power = scope.power / orders if orders > 1 else scope.power
                self._run(each.body, _Scope(scope.definition, masks, scope.values, power, picked))
            return
        for subset, size, picked in self._subsets(over, scope.picked):
            masks, values = (
                scope.masks | {each.names[0]: subset},
                (*scope.values, (each.size, size)),
            )
            self._run(each.body, _Scope(scope.definition, masks, values, scope.power, picked))

    def _parts(self, mask: int, picked: tuple[int, ...]) -> tuple[list[int], list[int]]:
        """The bits of a mask that are definite wires, and the sets whose rest it holds."""
        fields = self._fields(mask)
        if any(field and count == _SPLIT for field, count in zip(fields, picked, strict=True)):
            raise OutOfReach("it ranges over a set inside a loop over all of that set's subsets")
        places = [self._offset(i) + slot for i, count in enumerate(picked) for slot in range(count)]
        wires = [1 << at for at in (*range(len(self.singles)), *places) if mask >> at & 1]
        return wires, [index for index, field in enumerate(fields) if field & _REST]

    def _picks(
        self, mask: int, each: Each, picked: tuple[int, ...]
    ) -> Iterator[tuple[list[int], tuple[int, ...], int]]:
        """Each way to pick the wires, and the number of orders in which it meets one subset."""
        wires, sets = self._parts(mask, picked)
        for fresh in range(len(each.names) + 1):
            for sources in combinations_with_replacement(sets, fresh):
                counts, new = list(picked), []
                for index in sources:
                    new.append(1 << self._offset(index) + counts[index])
                    counts[index] += 1
                if max(counts, default=0) > limits.PICKS:
                    raise error_at(each.place, f"more than {limits.PICKS} wires from one set")
                orders = prod(map(factorial, Counter(sources).values()))
                self._budget.spend(comb(len(wires), len(each.names) - fresh))
                for old in combinations(wires, len(each.names) - fresh):
                    yield [*old, *new], tuple(counts), orders

    def _subsets(
        self, mask: int, picked: tuple[int, ...]
    ) -> Iterator[tuple[int, Expr, tuple[int, ...]]]:
        wires, sets = self._parts(mask, picked) if mask else ([], [])
        if any(picked[index] for index in sets):
            raise OutOfReach("it ranges over all subsets of a set from which wires are picked")
        split = tuple(_SPLIT if index in sets else count for index, count in enumerate(picked))
        symbolic = sum(_SUBSET << self._offset(index) for index in sets)
        for _, subset in self._sums(wires):
            yield subset | symbolic, self._size(subset | symbolic), split

    def _sums(self, masks: list[int]) -> list[tuple[int, int]]:
        """For each choice among the masks, how many were chosen and their sum."""
        self._budget.spend(2 ** len(masks) - 1)
        sums = [(0, 0)]
        for mask in masks:
            sums += [(chosen + 1, total ^ mask) for chosen, total in sums]
        return sums

    def _size(self, mask: int) -> Expr:
        size = Integer((mask & (1 << len(self.singles)) - 1).bit_count())
        for wire_set, field in zip(self.sets, self._fields(mask), strict=True):
            share = _share(field)
            part = wire_set.taken if share.take is Take.ANY else share.number
            size += wire_set.size - part if field & _REST else part
        return size

    def _add(self, mask: int, angle: Expr, picked: tuple[int, ...]) -> None:
        if not mask:
            return
        shares = []
        for wire_set, field, count in zip(self.sets, self._fields(mask), picked, strict=True):
            shares.append(share := _share(field))
            if share.take is Take.ANY and field & _REST:
                angle = angle.xreplace({wire_set.taken: wire_set.size - wire_set.taken})
            elif share.take is not Take.ANY:
                angle *= _repeats(wire_set.size, count, share.number)
        self._angles[Orbit(mask & (1 << len(self.singles)) - 1, tuple(shares))].append(angle)


def _share(field: int) -> Share:
    apart = field ^ _WHOLE if field & _REST else field
    if apart & _SUBSET:
        return Share(Take.ANY)
    return Share(Take.ALL_BUT if field & _REST else Take.SOME, apart.bit_count())


def _repeats(size: Symbol, picked: int, used: int) -> Expr:
    """How many sequences of `picked` distinct wires put a given subset in `used` given places."""
    if picked == _SPLIT:
        raise OutOfReach("a gadget inside a loop over all subsets does not depend on the subset")
    return Mul(factorial(used), *(size - index for index in range(used, picked)))


def _mask(parity: Parity, scope: _Scope) -> int:
    total = 0
    for taken_away, part in parity.parts:
        mask = scope.masks[part] if isinstance(part, str) else _mask(part, scope)
        if taken_away and mask & ~total:
            message = "'-' takes away wires that need not be there; '+' adds parities modulo 2"
            raise error_at(parity.place, message)
        total ^= mask
    return total


def _evaluate(expr: Expr, scope: _Scope, place: Problem) -> Expr:
    try:
        return expr if expr.is_Rational else substitute(expr, scope.values)
    except ZeroDivisionError:
        at = ", ".join(f"{symbol} = {value}" for symbol, value in scope.values)
        raise error_at(place, f"division by zero at {at}") from None


@lru_cache(maxsize=4096)
def _half_turns(angle: Expr, power: Expr) -> Expr:
    return (angle * power / pi).expand()


@lru_cache(maxsize=4096)
def _alternating(angle: Expr, controls: Expr, chosen: Expr) -> tuple[Expr, Expr]:
    odd = angle * S.NegativeOne**chosen / Integer(2) ** (controls - 1)
    return -odd, odd
