"""Running statements, to get the gadgets that they stand for.

The same code expands an identity at given sizes, where there are only single wires, and at symbolic
ones, where each gadget stands for an orbit under permutations within the sets.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, combinations_with_replacement
from math import comb, factorial, prod
from typing import NamedTuple

from sympy import Add, Dummy, Expr, Integer, Rational, S, Symbol, pi

from phage.errors import Problem
from phage.identities import limits
from phage.identities.instance import Ccz
from phage.identities.language.syntax import (
    Definition,
    Each,
    Gate,
    Let,
    Parity,
    Part,
    Product,
    Statement,
    Use,
    Zip,
    before,
    error_at,
)
from phage.identities.limits import Allowance, Ordered, OutOfReach
from phage.identities.meaning.orbits import (
    FIELD,
    REST,
    SPLIT,
    SUBSET,
    WHOLE,
    Orbit,
    Share,
    Take,
    WireSet,
    repeats,
    share_of,
)
from phage.identities.meaning.substitution import substitute
from phage.identities.spectra import (
    Boolean,
    Spectrum,
    convolved,
    first_state,
    indicator,
    product_of,
)
from phage.support.gf2 import ones


class Phase(NamedTuple):
    """One run of a gate: `angle` where all `operands`, and all wires of `every`, are 1."""

    gate: str
    operands: list[Boolean]
    every: int
    angle: Expr
    picked: tuple[int, ...]


@dataclass(frozen=True)
class _Scope:
    definition: Definition
    names: dict[str, Boolean]
    values: tuple[tuple[Symbol, Expr], ...]
    power: Expr
    picked: tuple[int, ...]
    """For each set, how many wires are picked from it, or `SPLIT`."""


def gadget_budget(definition: Definition) -> Allowance:
    message = f"this expands to more than {limits.GADGETS:,} gadgets"
    return Allowance(limits.GADGETS, lambda: error_at(definition.place("sizes"), message))


class Expansion:
    """A product of gadgets, built up side by side. Angles are in units of π."""

    def __init__(
        self, definition: Definition, values: Mapping[Symbol, int], budget: Allowance
    ) -> None:
        """Sizes without a value stay symbolic."""
        self.definition = definition
        self.singles: list[str] = []
        self.sets: list[WireSet] = []
        self._budget = budget
        self._angles: defaultdict[Orbit, list[Expr]] = defaultdict(list)
        self._cczs: list[Ccz] = []
        numbers = {symbol: Integer(value) for symbol, value in values.items()}
        names = {name: Boolean(mask) for name, mask in self._lay_out(definition, numbers).items()}
        self._root = _Scope(definition, names, tuple(numbers.items()), S.One, (0,) * len(self.sets))
        self._domain: Spectrum | None = None
        self.base_state = 0
        """The basis state, as a mask, to whose phase all others are compared."""
        self.given = [
            (self._value(a, self._root), self._value(b, self._root)) for a, b in definition.given
        ]
        # The right side may be taken in alone, and may use the names that the left one gives.
        self._run([each for each in definition.left if isinstance(each, Let)], self._root)

    def assume_given(self) -> None:
        """From now on, take in only what the statements do where `given` holds."""
        if not self.given:
            return
        self._domain = indicator((a.plus(b) for a, b in self.given), self._budget)
        if not self._domain:
            message = "'given' never holds, so nothing is claimed"
            raise error_at(self.definition.place("given"), message)
        if max(self._domain) >> len(self.singles):
            raise OutOfReach("'given' speaks of a set of symbolic size")
        self.base_state = first_state(self._domain)

    def multiply(self, statements: Sequence[Statement] | None, power: int = 1) -> tuple[Ccz, ...]:
        """Take in one side, and return its `ccz` statements."""
        self._cczs = []
        self._run(statements or (), replace(self._root, power=Integer(power)))
        return tuple(self._cczs)

    def multiply_claim(self) -> tuple[tuple[Ccz, ...], tuple[Ccz, ...]]:
        """Take in left·right⁻¹."""
        return self.multiply(self.definition.left), self.multiply(self.definition.right, -1)

    def gadgets(self) -> dict[Orbit, Expr]:
        """Fused, and without those that cancel."""
        empty = Orbit(0, (Share(Take.SOME),) * len(self.sets))
        fused = {orbit: Add(*angles) for orbit, angles in self._angles.items() if orbit != empty}
        fused = {orbit: a if a.is_Rational else a.expand() for orbit, a in fused.items()}
        return {orbit: angle for orbit, angle in fused.items() if angle != 0}

    def unfused_angles(self) -> set[Expr]:
        return {angle for angles in self._angles.values() for angle in angles}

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
        return masks | {s.name: WHOLE << self._offset(i) for i, s in enumerate(self.sets)}

    def _offset(self, index: int) -> int:
        return len(self.singles) + FIELD * index

    def _fields(self, mask: int) -> list[int]:
        return [mask >> self._offset(index) & WHOLE for index in range(len(self.sets))]

    def _run(self, statements: Sequence[Statement], scope: _Scope) -> None:
        for statement in statements:
            match statement:
                case Gate():
                    self._gate(statement, scope)
                case Use():
                    self._use(statement, scope)
                case Each():
                    self._each(statement, scope)
                case Zip():
                    self._zip(statement, scope)
                case Let():
                    scope.names[statement.name] = self._value(statement.parity, scope)

    def _gate(self, gate: Gate, scope: _Scope) -> None:
        operands = [self._value(parity, scope) for parity in gate.operands]
        angle = _evaluate(_half_turns(gate.angle, gate.power), scope, gate.place) * scope.power
        every = 0
        for parity in gate.every:
            every |= self._wires(parity, scope)
        self._phase(Phase(gate.name, operands, every, angle, scope.picked))

    def _phase(self, phase: Phase) -> None:
        """On m functions, θ·p₁⋯pₘ is the sum of (−1)^(j−1)·θ/2^(m−1) on each sum of j of them."""
        operands = phase.operands
        if phase.gate == "ccz" and phase.angle.is_odd and not any(p.products for p in operands):
            self._cczs.append((operands[0].mask, operands[1].mask, operands[2].mask))
        controls = len(operands) + self._size(phase.every)
        for subset, size, picked in self._subsets(phase.every, phase.picked):
            even, odd = _alternating(phase.angle, controls, size)
            for chosen, total in self._sums(operands):
                self._gadget(total.plus(Boolean(subset)), odd if chosen % 2 else even, picked)

    def _gadget(self, function: Boolean, angle: Expr, picked: tuple[int, ...]) -> None:
        if not function.products and self._domain is None:
            self._add(function.mask, angle, picked)
            return
        for mask, share in self._within_domain(function.signs(self._budget)).items():
            self._add(mask, angle * Rational(share.numerator, share.denominator), picked)

    def _within_domain(self, signs: Spectrum) -> Spectrum:
        """Less its value at one state of the domain, and 0 outside the domain.

        The sum of such phases is constant everywhere exactly when the claim holds on the domain.
        """
        if self._domain is None:
            return signs
        value = sum(
            -sign if (mask & self.base_state).bit_count() % 2 else sign
            for mask, sign in signs.items()
        )
        return convolved(signs | {0: signs.get(0, Fraction(0)) - value}, self._domain, self._budget)

    def _value(self, part: Part, scope: _Scope) -> Boolean:
        if isinstance(part, str):
            return scope.names[part]
        if isinstance(part, Product):
            return product_of((self._value(f, scope) for f in part.factors), self._budget)
        total = Boolean()
        for taken_away, inner in part.parts:
            value = self._value(inner, scope)
            if taken_away and (value.mask & ~total.mask or value.products - total.products):
                message = "'-' takes away wires that need not be there; '+' adds parities modulo 2"
                raise error_at(part.place, message)
            total = total.plus(value)
        return total

    def _wires(self, parity: Parity, scope: _Scope) -> int:
        value = self._value(parity, scope)
        if value.products:
            raise error_at(parity.place, "a set of wires is needed here, without products or 1")
        return value.mask

    def _use(self, use: Use, scope: _Scope) -> None:
        self._budget.spend(1)
        target = scope.definition.reused[use.name]
        names = {
            wire.name: self._value(p, scope)
            if wire.size is None
            else Boolean(self._wires(p, scope))
            for wire, p in zip(target.wires, use.operands, strict=True)
        }
        given = [_evaluate(value, scope, use.place) for value in use.values]
        values = dict(zip((*target.angles, *target.family), given, strict=True))
        for choice, allowed in target.family.items():
            if values[choice] not in allowed:
                raise error_at(use.place, f"'{use.name}' has no member {choice} = {values[choice]}")
        for wire in target.wires:
            if wire.size is None:
                continue
            size = self._size(names[wire.name].mask)
            wanted = wire.size if wire.size.is_Integer else values.setdefault(wire.size, size)
            if size != wanted:
                message = f"'{use.name}' needs {wanted} wires for {wire.name}, and gets {size}"
                raise error_at(use.place, message)
        if power := _evaluate(use.power, scope, use.place) * scope.power:
            inner = _Scope(target, names, tuple(values.items()), power, scope.picked)
            self._run(target.left, inner)
            self._run(target.right or (), replace(inner, power=-power))

    def _each(self, each: Each, scope: _Scope) -> None:
        over = self._wires(each.over, scope)
        if each.size is None:
            for wires, picked, orders in self._picks(over, each, scope.picked):
                named = wires if len(wires) == len(each.names) else [sum(wires)]
                names = scope.names | dict(zip(each.names, map(Boolean, named), strict=True))
                power = scope.power / orders if orders > 1 else scope.power
                self._run(each.body, _Scope(scope.definition, names, scope.values, power, picked))
            return
        for subset, size, picked in self._subsets(over, scope.picked):
            names = scope.names | {each.names[0]: Boolean(subset)}
            values = (*scope.values, (each.size, size))
            self._run(each.body, _Scope(scope.definition, names, values, scope.power, picked))

    def _zip(self, loop: Zip, scope: _Scope) -> None:
        masks = [self._wires(parity, scope) for parity in loop.sets]
        if max(masks) >> len(self.singles):
            raise Ordered("it has 'zip' over sets of symbolic size")
        rows = [[1 << at for at in ones(mask)] for mask in masks]
        if len(sizes := sorted(set(map(len, rows)))) > 1:
            message = (
                f"'zip' needs sets of one size, and these have {sizes[0]} and {sizes[-1]} wires; "
                "declare them as A[k], B[k]"
            )
            raise error_at(loop.place, message)
        self._budget.spend(sizes[0])
        for column in zip(*rows, strict=True):
            names = dict(scope.names)
            for name, wire, mask in zip(loop.names, column, masks, strict=True):
                names |= {name: Boolean(wire), before(name): Boolean(mask & wire - 1)}
            self._run(loop.body, replace(scope, names=names))

    def _parts(self, mask: int, picked: tuple[int, ...]) -> tuple[list[int], list[int]]:
        """The bits of a mask that are definite wires, and the sets whose rest it holds."""
        fields = self._fields(mask)
        if any(field and count == SPLIT for field, count in zip(fields, picked, strict=True)):
            raise OutOfReach("it ranges over a set inside a loop over all of that set's subsets")
        places = [self._offset(i) + slot for i, count in enumerate(picked) for slot in range(count)]
        wires = [1 << at for at in (*range(len(self.singles)), *places) if mask >> at & 1]
        return wires, [index for index, field in enumerate(fields) if field & REST]

    def _picks(
        self, mask: int, each: Each, picked: tuple[int, ...]
    ) -> Iterator[tuple[list[int], tuple[int, ...], int]]:
        """Each way to pick the wires, and the number of orders in which it meets one subset."""
        wires, sets = self._parts(mask, picked)
        for fresh in range(each.picks + 1):
            for sources in combinations_with_replacement(sets, fresh):
                counts, new = list(picked), []
                for index in sources:
                    new.append(1 << self._offset(index) + counts[index])
                    counts[index] += 1
                if max(counts, default=0) > limits.PICKS:
                    raise error_at(each.place, f"more than {limits.PICKS} wires from one set")
                orders = prod(map(factorial, Counter(sources).values()))
                self._budget.spend(comb(len(wires), each.picks - fresh))
                for old in combinations(wires, each.picks - fresh):
                    yield [*old, *new], tuple(counts), orders

    def _subsets(
        self, mask: int, picked: tuple[int, ...]
    ) -> Iterator[tuple[int, Expr, tuple[int, ...]]]:
        wires, sets = self._parts(mask, picked) if mask else ([], [])
        if any(picked[index] for index in sets):
            raise OutOfReach("it ranges over all subsets of a set from which wires are picked")
        split = tuple(SPLIT if index in sets else count for index, count in enumerate(picked))
        symbolic = sum(SUBSET << self._offset(index) for index in sets)
        for _, (subset, _) in self._sums([Boolean(wire) for wire in wires]):
            yield subset | symbolic, self._size(subset | symbolic), split

    def _sums(self, parts: list[Boolean]) -> list[tuple[int, Boolean]]:
        """For each choice among the parts, how many were chosen and their sum."""
        self._budget.spend(2 ** len(parts) - 1)
        sums = [(0, Boolean())]
        for part in parts:
            sums += [(chosen + 1, total.plus(part)) for chosen, total in sums]
        return sums

    def _size(self, mask: int) -> Expr:
        size = Integer((mask & (1 << len(self.singles)) - 1).bit_count())
        for wire_set, field in zip(self.sets, self._fields(mask), strict=True):
            share = share_of(field)
            part = wire_set.taken if share.take is Take.ANY else share.number
            size += wire_set.size - part if field & REST else part
        return size

    def _add(self, mask: int, angle: Expr, picked: tuple[int, ...]) -> None:
        if not mask:
            return
        shares = []
        for wire_set, field, count in zip(self.sets, self._fields(mask), picked, strict=True):
            shares.append(share := share_of(field))
            if share.take is Take.ANY and field & REST:
                angle = angle.xreplace({wire_set.taken: wire_set.size - wire_set.taken})
            elif share.take is not Take.ANY:
                angle *= repeats(wire_set.size, count, share.number)
        self._angles[Orbit(mask & (1 << len(self.singles)) - 1, tuple(shares))].append(angle)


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
