"""A sum over paths whose wires hold Boolean functions, and the summing out of its variables.

A Hadamard brings a variable. When a step in the variables moves no wire, and changes the phase by
π·g, the sum along it leaves only the paths with g = 0. Solving that for another variable puts
products on the wires. This is how T gates between two Hadamards become a Toffoli or an AND.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from operator import xor
from typing import NamedTuple

from phage.verification.algebra.linear import ones, solve
from phage.verification.boolean.carries import Terms, carry, top_bit
from phage.verification.boolean.graph import ONE, ZERO, Basis, Form, Graph
from phage.verification.boolean.phase import Phase
from phage.verification.boolean.prover import Prover
from phage.verification.deadline import Deadline

_LINKED = 32
"""The most variables among which a step is sought."""
_SMALL_BASIS = 6


class _Slope(NamedTuple):
    """A step changes the phase by π/2·quarters + π·(linear + Σ u·v)."""

    quarters: int
    linear: Form
    pairs: list[tuple[Form, Form]]
    basis: Basis
    terms: Terms
    """The odd terms that the step moves."""


class Summation:
    def __init__(self, wires: int, deadline: Deadline) -> None:
        self.graph = Graph()
        self.phase, self.prover = Phase(self.graph), Prover(self.graph, deadline)
        self.wires = [ZERO] * wires
        self.origins: dict[int, int] = {}
        """The wire of each Hadamard's variable that is still summed over, in their order."""
        self.carriers: defaultdict[int, set[int]] = defaultdict(set)
        """For each open variable, the wires that hold it, and perhaps more."""
        self.scale = 0
        """The sum is multiplied by √2 to this power."""
        self._strays: dict[int, tuple[Form, _Slope]] = {}
        """For a wire, its latest product, and the terms that were summed to make it."""

    def add(self, wire: int, form: Form) -> None:
        self.wires[wire] ^= form
        for variable in form & self.phase.open:
            self.carriers[variable].add(wire)

    def hadamard(self, wire: int) -> None:
        old, variable = self.wires[wire], self.graph.variable()
        self.origins[variable], self.wires[wire] = wire, frozenset((variable,))
        self.phase.open.add(variable)
        self.carriers[variable].add(wire)
        self.phase.add_cz(self.wires[wire], old)
        self.scale -= 1
        self.release(old)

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

    def _absorb(self, slope: _Slope) -> None:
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
        found = self.carriers[variable] = {
            w for w in self.carriers[variable] if variable in wires[w]
        }
        return found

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
        if (slope := self._slope(step, pivot)) is None:
            return set()
        if slope.quarters & 1:  # 1 + i^k·(−1)^g = √2·ω^k·i^(−k·g), for k = ±1
            if slope.pairs:
                return set()
            touched = self._replace(pivot, ZERO)
            self.phase.add_eighths(slope.linear, -2 * slope.quarters)
            self.scale += 1
            return touched | (slope.linear & self.phase.open)
        equation = slope.linear ^ ONE if slope.quarters else slope.linear
        unknowns = (equation & self.phase.open).difference(*(u | v for u, v in slope.pairs))
        if not unknowns and (equation or slope.pairs):
            return set()
        touched = self._replace(pivot, ZERO)
        self.scale += 2
        return touched | self._solve_for(max(unknowns), equation, slope) if unknowns else touched

    def _solve_for(self, unknown: int, equation: Form, slope: _Slope) -> set[int]:
        value, wire = equation ^ {unknown}, self.origins[unknown]
        for u, v in slope.pairs:
            value ^= self.phase.product(u, v)
        if slope.pairs and len(slope.basis.forms) <= _SMALL_BASIS:
            self._strays[wire] = value - ONE, slope
        return self._replace(unknown, value)

    def _replace(self, variable: int, value: Form) -> set[int]:
        for wire in self._carriers(variable):
            self.add(wire, value ^ {variable})
        del self.carriers[variable], self.origins[variable]
        return self.phase.substitute(variable, value) | (value & self.phase.open)

    def _slope(self, step: Form, pivot: int) -> _Slope | None:
        """What the step does to the phase where the pivot is 0, if that is a Clifford's phase."""
        phase, moved = self.phase, self._moved(step)
        if phase.angles and any(form in phase.angles for form in moved):
            return None
        if (total := sum(phase.eighths[form] for form in moved)) & 1:
            return None
        linear, odd = self._partner(step), []
        for form in moved:
            if (eighths := phase.eighths[form]) & 1:
                odd.append((form - {pivot}, eighths))
            else:
                linear ^= form
        if residue := reduce(xor, (form for form, _ in odd), ZERO):
            if (value := self.prover.constant(residue)) is None:
                return None
            form, eighths = odd[-1]
            odd[-1] = form ^ residue, -eighths & 7 if value else eighths
            total += odd[-1][1] - eighths
        basis = Basis()
        terms = tuple((basis.coordinates(form), eighths) for form, eighths in odd)
        mask, pairs = carry(terms)
        factors = [(basis.form(u), basis.form(v)) for u, v in pairs]
        return _Slope(total >> 1 & 3, (linear - {pivot}) ^ basis.form(mask), factors, basis, terms)

    def _moved(self, step: Form) -> Iterable[Form]:
        holding = self.phase.holding
        if len(step) == 1:
            return holding[max(step)]
        forms = {form: None for variable in sorted(step) for form in holding[variable]}
        return [form for form in forms if len(form & step) & 1]

    def _partner(self, step: Form) -> Form:
        """The step's change in the terms π·y·partners[y]."""
        total, links = ZERO, 0
        for variable in step:
            row = self.phase.partners[variable]
            total, links = total.symmetric_difference(row), links + len(step & row)
        return total ^ ONE if links & 2 else total
