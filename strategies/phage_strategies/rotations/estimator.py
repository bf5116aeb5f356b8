"""Pricing a circuit's rotations: what phasing would make of them, and then approximation."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from phage.plugin import Angle, Circuit, Context, Counts, Operation, Price, paulis
from phage_strategies.ands.gadgets import and_price, are_filled, has_ands
from phage_strategies.rotations.adders import ADDER_ROLES
from phage_strategies.rotations.columns import Prices
from phage_strategies.rotations.order import Order, moves
from phage_strategies.rotations.plan import Plan, plan
from phage_strategies.rotations.rounding import Moves
from phage_strategies.rotations.words import t_estimate

_MOST_NODES = 16_384
"""The most nodes that are ordered together, since memory grows with the square of that."""
_DIGITS = 9
"""A difference of two prices is rounded to so many, so that equal prices stay equal."""


class Erasure(Enum):
    """How an ancilla is cleared."""

    MEASURED = auto()
    POSTSELECTED = auto()
    UNITARY = auto()

    @classmethod
    def allowed(cls, context: Context) -> Erasure:
        """Postselection spends an ancilla for each AND, and could magnify an approximation."""
        if context.postselect:
            is_free = context.ancillas is None and context.epsilon is None
            return cls.POSTSELECTED if is_free else cls.UNITARY
        return cls.MEASURED if context.measurements else cls.UNITARY


class Estimate(NamedTuple):
    cost: float
    plan: Plan


class Estimator:
    """A circuit's order, on which any change of its angles can be tried."""

    def __init__(self, circuit: Circuit, context: Context) -> None:
        self._context = context
        self.orders = [Order(each) for each in _stretches(list(circuit))]
        self.angles = [[_angle(o.operations[n.place]) for n in o.nodes] for o in self.orders]
        self._counts = Counts.of(circuit)
        self._left = self._counts.rotations  # what the last plan left, as a guess for the next
        self._is_measured = Erasure.allowed(context) != Erasure.UNITARY
        self._has_adders = context.ancillas != 0 and (
            has_ands(context) and are_filled(context, ADDER_ROLES, "rotations are not added up")
        )
        self._and_price = and_price(context.identities) if self._has_adders else 0

    def estimate(self, budget: float | None, changes: Moves | None = None) -> Estimate:
        """The cost after phasing. A rotation costs more, the more share the budget."""
        changes = changes or {}
        angles = [[a and changes.get(a, a) for a in each] for each in self.angles]
        gone = [a.eighths for each in angles for a in each if a and a.eighths is not None]
        rotations = self._counts.rotations - len(gone)
        for _ in range(2):
            guess, prices = self._left, self._prices(budget, self._left)
            found = plan(self.orders, angles, prices, self._ancillas(budget))
            left = self._left = rotations - found.rotations_saved
            if budget is None or guess / 2 <= left <= guess * 2:
                break
        t_gates = self._counts.t_count + sum(eighths % 2 for eighths in gone)
        adders = found.rotations_saved * prices.rotation - found.gain
        return Estimate(
            t_gates * prices.t + adders + left * self._prices(budget, left).rotation, found
        )

    def added_up(self, found: Plan) -> set[Angle | None]:
        """The angles, as they were before any change, of the rotations that a plan adds up."""
        stretches = zip(self.angles, found.sums, strict=True)
        return {angles[node] for angles, sums in stretches for each in sums for node in each.nodes}

    def _ancillas(self, budget: float | None) -> int | None:
        """One is kept for approximating the rotations that come while ANDs are held."""
        cap = self._context.ancillas if self._has_adders else 0
        return cap - 1 if cap and budget is not None and self._is_measured else cap

    def _price_of(
        self, t_count: int = 0, rotations: int = 0, cczs: int = 0, measurements: int = 0
    ) -> float:
        """Of so many more gates in this circuit. They share layers as its own rotations do."""
        own = self._counts
        more = replace(
            own,
            t_count=own.t_count + t_count,
            rotations=own.rotations + rotations,
            cczs=own.cczs + cczs,
            measurements=own.measurements + measurements,
            find_depth=lambda: own.t_depth + t_count,
            find_toffoli_depth=lambda: own.toffoli_depth + cczs,
            find_rotation_layers=lambda: (
                own.rotation_layers * (1 + rotations / (own.rotations or 1))
            ),
        )
        return round(self._context.price(more)[0] - self._context.price(own)[0], _DIGITS)

    def _prices(self, budget: float | None, rotations: int) -> Prices:
        price = self._price_of
        made = price(7, cczs=1) if self._context.objective.keeps_cczs else price(self._and_price)
        product = made + (price(measurements=1) if self._is_measured else made)
        if budget is None:
            return Prices(price(1), product, price(rotations=1))
        return Prices(price(1), product, price(math.ceil(t_estimate(budget / max(rotations, 1)))))


def price_in_the_end(circuit: Circuit, budget: float | None, context: Context) -> Price:
    """With the rotations counted as the T gates that will approximate them, if any will."""
    counts = Counts.of(circuit)
    if budget is None or not counts.rotations:
        return context.price(counts)
    t_count = counts.t_count + round(counts.rotations * t_estimate(budget / counts.rotations))
    return context.price(replace(counts, t_count=t_count, rotations=0))


def _angle(operation: Operation) -> Angle | None:
    return operation.angles[0] if operation.gate == "p" and moves(operation) else None


def _stretches(operations: Sequence[Operation]) -> Iterator[Sequence[Operation]]:
    places = [
        place for place, operation in enumerate(operations) if not paulis.is_clifford(operation)
    ]
    starts = [0, *places[_MOST_NODES::_MOST_NODES]]
    for start, stop in zip(starts, [*starts[1:], len(operations)], strict=True):
        yield operations[start:stop]
