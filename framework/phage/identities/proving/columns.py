"""Claims with `zip`: a size beyond which no claim of this form can first fail.

Think of the sets of size k as the rows of a table with k columns. Nested loops pick at most D
columns, and what a statement does to another column depends only on where that lies among them.

- With angles that are multiples of π/2^(d−1), only monomials on at most d columns matter. The
  coefficient of one is a polynomial in the gaps between its columns. Its degree is at most D + g,
  where g is the angles' degree in k.
- All other parts of the angles must cancel gadget by gadget. A gadget is at most 2D + 1 runs of
  equal columns, and its angle is such a polynomial in the lengths of the runs longer than D.

By forward differences, the first few values of a polynomial decide all the others.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

from sympy import Expr, Symbol

from phage.identities import limits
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
)
from phage.identities.limits import Allowance, OutOfReach
from phage.identities.proving.cones import Cone, allowed_cones
from phage.identities.proving.proof import Failure, Proof, condition_at


class _Extent(IntEnum):
    FEW = 0
    """A number of wires that does not grow with k."""
    ROW = 1
    """A whole set of size k, as it was declared."""
    MANY = 2


@dataclass(frozen=True)
class _Scope:
    definition: Definition
    extents: dict[str, _Extent]
    degrees: Mapping[Symbol, int]
    """In k. A symbol that is not here does not grow."""
    picks: int = 0
    power: int = 0
    """The degree of the powers of the `use` statements around."""


class ColumnProof:
    """For one member of a family. Raises `OutOfReach` where the argument does not apply."""

    def __init__(
        self, definition: Definition, choices: Mapping[Symbol, int], budget: Allowance
    ) -> None:
        if len(definition.variables) != 1:
            raise OutOfReach("it has 'zip' and more than one symbolic size")
        self._definition, self._choices, self._budget = definition, choices, budget
        self.largest = 0
        """The largest size that has been checked."""
        gates = list(_gates(definition.statements, _root(definition)))
        self.picks = max((picks for picks, _ in gates), default=0)
        self.degree = max((degree for _, degree in gates), default=0)

    def smallest_failure(self) -> Failure | None:
        condition = condition_at(self._definition, self._choices)
        cones = allowed_cones(condition, self._definition.variables, self._budget)
        return min(filter(None, map(self._first_failure, cones)), key=Failure.rank, default=None)

    def _first_failure(self, cone: Cone) -> Failure | None:
        (first,), ((step,), times) = cone.corner, cone.steps[0] if cone.steps else ((1,), 1)
        size, angles = first, set[Expr]()
        while size <= self._cutoff(first, step, angles) and (size - first) // step != times:
            proof = self._at(size)
            if failure := proof.smallest_failure():
                return failure._replace(sizes=(size,))
            angles |= proof.unfused_angles
            size += step
        return None

    def _at(self, size: int) -> Proof:
        if size > limits.WIRES:
            raise OutOfReach(f"its 'zip' would have to be checked beyond the size {limits.WIRES}")
        self.largest = max(self.largest, size)
        gadgets = Allowance(limits.GADGETS, lambda: OutOfReach("it expands to too many gadgets"))
        values = {**self._choices, self._definition.variables[0]: size}
        proof = Proof(self._definition, values, self._budget, gadgets)
        self._budget.spend((limits.GADGETS - gadgets.left) // 2)
        return proof

    def _cutoff(self, first: int, step: int, angles: Iterable[Expr]) -> int:
        """For the sizes first, first + step, …, given the angles that have occurred so far.

        It is never below the size by which the finest angle of any size must have occurred.
        """
        parts = [angle.expand().as_coeff_Add() for angle in angles]
        d = max(((number.q & -number.q).bit_length() for number, _ in parts), default=1)
        runs = 2 * self.picks + 1
        corners = [first, d + (d + 1) * (step - 1), runs + (self.picks + 1) * (step - 1)]
        if any(rest or number.q.bit_count() > 1 for number, rest in parts):
            corners.append(runs * (self.picks + step))
        return max(corners) + step * (self.picks + self.degree)


def _root(definition: Definition) -> _Scope:
    extents = {w.name: _Extent(isinstance(w.size, Symbol)) for w in definition.wires}
    scope = _Scope(definition, extents, {definition.variables[0]: 1})
    if any(_extent(side, scope) for pair in definition.given for side in pair):
        raise OutOfReach("'given' speaks of a set of symbolic size")
    return scope


def _gates(statements: Sequence[Statement], scope: _Scope) -> Iterator[tuple[int, int]]:
    """For each gate, how many columns are picked around it, and the degree of its angle."""
    for statement in statements:
        match statement:
            case Let():
                scope.extents[statement.name] = _extent(statement.parity, scope)
            case Gate():
                if any(_extent(parity, scope) for parity in statement.every):
                    raise OutOfReach("it has both 'zip' and 'all' of a set of symbolic size")
                yield scope.picks, scope.power + _degree(statement.angle * statement.power, scope)
            case Each():
                yield from _gates(statement.body, _inside_each(statement, scope))
            case Zip():
                yield from _gates(statement.body, _inside_zip(statement, scope))
            case Use():
                inner = _inside_use(statement, scope)
                yield from _gates(inner.definition.statements, inner)


def _inside_each(each: Each, scope: _Scope) -> _Scope:
    grows = bool(_extent(each.over, scope))
    if grows and each.size is not None:
        raise OutOfReach("it has both 'zip' and a loop over all subsets of a set of symbolic size")
    extents = scope.extents | dict.fromkeys(each.names, _Extent.FEW)
    return replace(scope, extents=extents, picks=scope.picks + each.picks * grows)


def _inside_zip(loop: Zip, scope: _Scope) -> _Scope:
    kinds = {_extent(parity, scope) for parity in loop.sets}
    if kinds not in ({_Extent.FEW}, {_Extent.ROW}):
        raise OutOfReach("its 'zip' is over something other than whole sets")
    grows = kinds == {_Extent.ROW}
    extents = scope.extents | dict.fromkeys(loop.names, _Extent.FEW)
    extents |= dict.fromkeys(map(before, loop.names), _Extent.MANY if grows else _Extent.FEW)
    return replace(scope, extents=extents, picks=scope.picks + grows)


def _inside_use(use: Use, scope: _Scope) -> _Scope:
    target = scope.definition.reused[use.name]
    extents = {w.name: _extent(p, scope) for w, p in zip(target.wires, use.operands, strict=True)}
    degrees = {w.size: 1 for w in target.wires if isinstance(w.size, Symbol) and extents[w.name]}
    for symbol, value in zip((*target.angles, *target.family), use.values, strict=True):
        degrees[symbol] = _degree(value, scope)
    return _Scope(target, extents, degrees, scope.picks, scope.power + _degree(use.power, scope))


def _extent(part: Part, scope: _Scope) -> _Extent:
    if isinstance(part, str):
        return scope.extents[part]
    inner = part.factors if isinstance(part, Product) else [inner for _, inner in part.parts]
    extents = [_extent(each, scope) for each in inner]
    if isinstance(part, Parity) and len(extents) == 1:
        return extents[0]
    return _Extent.MANY if any(extents) else _Extent.FEW


def _degree(expr: Expr, scope: _Scope) -> int:
    degrees = [_degree(argument, scope) for argument in expr.args]
    if not any(degrees):
        return scope.degrees.get(expr, 0)
    if expr.is_Add or expr.is_Mul:
        return max(degrees) if expr.is_Add else sum(degrees)
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        return degrees[0] * int(expr.exp)
    raise OutOfReach("it has 'zip', and an angle that is not a polynomial in the size")
