"""A sum over paths whose wires hold Boolean functions, and the summing out of its variables.

A Hadamard brings a variable. When a step in the variables moves no wire, and changes the phase by
π·g, the sum along it leaves only the paths with g = 0. Solving that for another variable puts
products on the wires. This is how T gates between two Hadamards become a Toffoli or an AND.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container
from functools import reduce
from operator import xor
from typing import NamedTuple

from phage.verification.algebra.linear import ones, solve
from phage.verification.boolean import slopes
from phage.verification.boolean.carries import carry, top_bit
from phage.verification.boolean.graph import ONE, ZERO, Form, Graph
from phage.verification.boolean.masks import MaskedWires
from phage.verification.boolean.phase import Phase
from phage.verification.boolean.prover import Prover
from phage.verification.boolean.slopes import Derivative, Slope
from phage.verification.deadline import Deadline, UndecidedError

_LINKED = 32
"""The most variables among which a step is sought."""
_SMALL_BASIS = 6
_GROWTH = 64
"""With more atoms than this for each change of the phase, undoing has gone astray."""


class _Mark(NamedTuple):
    """How many atoms there were, and how long the phase's log was."""

    atoms: int
    log: int


class Summation:
    def __init__(
        self, wires: list[Form] | MaskedWires, deadline: Deadline, reach: int, real: Container[int]
    ) -> None:
        """A variable that products hold is summed out only within `reach` atoms of its making,
        if its wire is one of those that are thought to have `real` Hadamards."""
        self._reach, self._real = reach, real
        self.gaps: set[int] = set()
        """The reaches from which on another such variable would be tried."""
        self.fixed: set[int] = set()
        """The atoms of forms that were measured, or went into an opaque gate."""
        self._latest: dict[int, _Mark] = {}
        """Of each wire's last Hadamard."""
        self.graph = Graph()
        self.phase, self.prover = Phase(self.graph), Prover(self.graph, deadline)
        self.wires = wires
        self.origins: dict[int, int] = {}
        """The wire of each Hadamard's variable that is still summed over, in their order."""
        self.carriers: defaultdict[int, set[int]] = defaultdict(set)
        """For each open variable, the wires that hold it, and perhaps more."""
        self.crowded: set[int] = set()
        """Wires that may hold any, since their forms were too long to be entered there."""
        self.is_undoing = False
        """Whether to try every closed variable, and to prove that what holds it has cancelled."""
        self._marks: dict[int, _Mark] = {}
        self.scale = 0
        """The sum is multiplied by √2 to this power."""
        self._strays: dict[int, tuple[Form, Slope]] = {}
        """For a wire, its latest product, and the terms that were summed to make it."""

    def add(self, wire: int, form: Form) -> None:
        self.wires[wire] ^= form
        if self.phase.open.isdisjoint(form):
            return
        if len(form) > _LINKED:
            self.crowded.add(wire)
            return
        for variable in form & self.phase.open:
            self.carriers[variable].add(wire)

    def hadamard(self, wire: int) -> None:
        mark = _Mark(len(self.graph.atoms), len(self.phase.log))
        old, variable = self.wires[wire], self.graph.variable()
        self.origins[variable], self.wires[wire] = wire, frozenset((variable,))
        self.phase.open.add(variable)
        self.carriers[variable].add(wire)
        self.phase.add_cz(self.wires[wire], old)
        self.scale -= 1
        self.release(old)
        since, self._latest[wire], self._marks[variable] = self._latest.get(wire), mark, mark
        if self.is_undoing:
            self.prover.deadline.check()
            if len(self.graph.atoms) > _GROWTH * len(self.phase.log) + 1000:
                raise UndecidedError("the circuits' Hadamards do not pair off")
            for closed in sorted(old, reverse=True):
                if closed in self._marks and self._may_follow(closed, variable):
                    self._sum_through_products(self._marks[closed], variable)
            return
        if since and self._may_follow(self.graph.atoms[since.atoms], variable):
            self.gaps.add(gap := mark.atoms - since.atoms if wire in self._real else 0)
            if gap <= self._reach:
                self._sum_through_products(since, variable)

    def _may_follow(self, old: int, new: int) -> bool:
        is_closed = old in self.origins and old not in self.phase.open and old not in self.fixed
        return is_closed and new in self.phase.open and old in self.phase.partners[new]

    def outcome(self, wire: int, place: int) -> Form:
        """A Hadamard on a closed form, whose variable is measured at once and is no result."""
        variable, phase = self.graph.variable(), self.phase
        phase.partners[variable], phase.outcomes[variable] = set(self.wires[wire]), place
        phase.log.append(variable)
        self.wires[wire] = frozenset((variable,))
        self.scale -= 1
        return self.wires[wire]

    def release(self, form: Form) -> None:
        """Sum out what can be, now that a wire no longer holds this form."""
        if not (inside := form & self.phase.open):
            return
        hidden = {variable for variable in inside if not self._carriers(variable)}
        if not hidden and (step := self._hidden_step(inside)):
            hidden = self._sum_along(step)
        self._sum_each(hidden)

    def solve(self, form: Form) -> bool:
        """Keep the paths on which the form is 0, if it has an open variable to solve for."""
        if inside := form & self.phase.open:
            self._sum_each(self._replace(max(inside), form ^ {max(inside)}))
        return bool(inside)

    def add_eighths(self, wire: int, eighths: int) -> None:
        """An S on a new product cancels the T gates that making it left on its factors."""
        form = self.wires[wire]
        if eighths & 3 == 2 and (stray := self._strays.pop(wire, None)) and stray[0] == form - ONE:
            self._absorb(stray[1])
        self.phase.add_eighths(form, eighths)

    def _sum_through_products(self, since: _Mark, new: int) -> None:
        """Sum over a closed variable on which only signs depend, and solve for the new one.

        The products that hold the variable stay as they are, and it is 0 in them from now on.
        """
        phase, old = self.phase, self.graph.atoms[since.atoms]
        derivative = Derivative(self.graph, since.atoms)
        rows = self._moved_rows(derivative, phase.log[since.log :])
        if rows is None or self._moves(derivative, phase.partners[new] - {old}):
            return
        own = phase.partners.pop(old, set())
        value = derivative.of(own).symmetric_difference(own)
        for variable in sorted(rows - {old, new}):
            if self._moves(derivative, row := phase.partners[variable]):
                value ^= phase.product(frozenset((variable,)), derivative.of(row))
        phase.partners[new].remove(old)
        del self.origins[old]
        self.scale += 2
        if self.is_undoing:
            self.prover.set_to_zero(old)
        touched = self._replace(new, value)
        self._sum_each(touched if self.is_undoing else set())

    def _moves(self, derivative: Derivative, form: Form | set[int]) -> bool:
        if not derivative.moves(form):
            return False
        return not (self.is_undoing and self.prover.is_zero(derivative.of(form)))

    def _moved_rows(self, derivative: Derivative, log: list[Form | int]) -> set[int] | None:
        """The variables whose partners move. None if anything else does, such as a wire."""
        phase, rows = self.phase, set()
        if derivative.moves(self.fixed) or any(self._moves(derivative, f) for f in self.wires):
            return None
        for entry in {0, *log}:
            if isinstance(entry, int):
                rows |= {entry} if derivative.moves(phase.partners[entry]) else set()
            elif (entry in phase.eighths or entry in phase.angles) and derivative.moves(entry):
                return None
        for outcome in rows & phase.outcomes.keys():
            if not self.prover.is_zero(frozenset(phase.partners[outcome]) - ONE):
                return None
            phase.partners[outcome] &= ONE
        return rows

    def _absorb(self, slope: Slope) -> None:
        """Write the sum of the odd terms by its bits: an S on bit 1, and a sign for bit 2."""
        phase, basis = self.phase, slope.basis
        for mask, weight in slope.terms:
            phase.add_eighths(basis.form(mask), -weight)
        linear, pairs = carry(slope.terms)
        products = (phase.product(basis.form(u), basis.form(v)) for u, v in pairs)
        phase.add_eighths(reduce(xor, products, basis.form(linear)), 2)
        for monomial in top_bit(slope.terms, len(basis.forms)):
            phase.add_sign(reduce(phase.product, (basis.forms[i] for i in ones(monomial))))

    def _carriers(self, variable: int) -> set[int]:
        wires = self.wires
        for wire in [wire for wire in self.crowded if len(wires[wire]) <= _LINKED]:
            self.crowded.remove(wire)
            for other in wires[wire] & self.phase.open:
                self.carriers[other].add(wire)
        suspects = self.carriers[variable] | self.crowded
        self.carriers[variable] = {wire for wire in suspects if variable in wires[wire]}
        return self.carriers[variable]

    def _hidden_step(self, start: Form) -> Form:
        """Open variables, near to these, that move no wire when they are flipped together."""
        variables, rows = sorted(start), set()
        for variable in variables:
            for wire in self._carriers(variable):
                rows.add(row := self.wires[wire] & self.phase.open)
                variables += sorted(row.difference(variables))
                if len(variables) > _LINKED:
                    return ZERO
        bits = {variable: 2 << index for index, variable in enumerate(variables)}
        masks = [sum(map(bits.__getitem__, row)) for row in (*rows, start)]
        step = solve([*masks[:-1], masks[-1] | 1]) or 0
        return frozenset(variable for variable in variables if bits[variable] & step)

    def _sum_each(self, candidates: set[int]) -> None:
        while candidates:
            candidates.remove(variable := max(candidates))
            if variable in self.phase.open and not self._carriers(variable):
                candidates |= self._sum_along(frozenset((variable,)))

    def _sum_along(self, step: Form) -> set[int]:
        """Sum along a step that moves no wire, if a rule allows. Returns variables to try next."""
        pivot = max(step)
        if (slope := slopes.slope(self.phase, step, self.prover)) is None:
            return set()
        if slope.quarters & 1:  # 1 + i^k·(−1)^g = √2·ω^k·i^(−k·g), for k = ±1
            if slope.pairs:
                return set()
            touched = self._replace(pivot, ZERO)
            self.phase.add_eighths(slope.linear, -2 * slope.quarters)
            self.phase.constant_eighths += 2 - slope.quarters
            self.scale += 1
            return touched | (slope.linear & self.phase.open)
        equation = slope.linear ^ ONE if slope.quarters else slope.linear
        unknowns = (equation & self.phase.open).difference(*(u | v for u, v in slope.pairs))
        if not unknowns and (equation or slope.pairs):
            return set()
        touched = self._replace(pivot, ZERO)
        self.scale += 2
        return touched | self._solve_for(max(unknowns), equation, slope) if unknowns else touched

    def _solve_for(self, unknown: int, equation: Form, slope: Slope) -> set[int]:
        value, wire = equation ^ {unknown}, self.origins[unknown]
        for u, v in slope.pairs:
            value ^= self.phase.product(u, v)
        if slope.pairs and len(slope.basis.forms) <= _SMALL_BASIS:
            if value <= ONE:  # an AND is undone, and its S came first
                self._absorb(slope)
            elif equation ^ slope.basis.form(carry(slope.terms).linear) <= {0, unknown}:
                self._strays[wire] = value - ONE, slope
        return self._replace(unknown, value)

    def _replace(self, variable: int, value: Form) -> set[int]:
        for wire in self._carriers(variable):
            self.add(wire, value ^ {variable})
        del self.carriers[variable], self.origins[variable]
        self._marks.pop(variable, None)
        return self.phase.substitute(variable, value) | (value & self.phase.open)
