"""How a phase changes along a step in the variables."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from operator import xor
from typing import NamedTuple

from phage.verification.boolean.carries import Terms, carry
from phage.verification.boolean.graph import ONE, ZERO, Basis, Form, Graph
from phage.verification.boolean.phase import Phase
from phage.verification.boolean.prover import Prover
from phage.verification.deadline import UndecidedError

_TANGLED = 64
"""So many terms on several Hadamards' variables are a matter for the sums of parities."""


class Slope(NamedTuple):
    """A change of the phase by π/2·quarters + π·(linear + Σ u·v)."""

    quarters: int
    linear: Form
    pairs: list[tuple[Form, Form]]
    basis: Basis
    terms: Terms
    """The odd terms that the step moves."""


def slope(phase: Phase, step: Form, prover: Prover) -> Slope | None:
    """Along open variables, from where the latest of them is 0. None unless it has that shape.

    The step turns k·f into k·(1 − f), and the odd terms must add up to an even function.
    """
    moved, pivot = _moved(phase, step), {max(step)}
    if phase.angles and any(form in phase.angles for form in moved):
        return None
    if (total := sum(phase.eighths[form] for form in moved)) & 1:
        return None
    linear, odd = _partner(phase, step), []
    for form in moved:
        if (eighths := phase.eighths[form]) & 1:
            odd.append((form - pivot, eighths))
        else:
            linear ^= form
    if residue := reduce(xor, (form for form, _ in odd), ZERO):
        if not prover.is_zero(residue):
            return None
        odd[-1] = odd[-1][0] ^ residue, odd[-1][1]
    basis = Basis()
    terms = tuple((basis.coordinates(form), eighths) for form, eighths in odd)
    mask, pairs = carry(terms)
    factors = [(basis.form(u), basis.form(v)) for u, v in pairs]
    if len(odd) > _TANGLED and not all(phase.open.isdisjoint(u | v) for u, v in factors):
        raise UndecidedError("the T gates of several Toffolis are mixed")
    return Slope(total >> 1 & 3, (linear - pivot) ^ basis.form(mask), factors, basis, terms)


def _moved(phase: Phase, step: Form) -> Iterable[Form]:
    if len(step) == 1:
        return phase.holding[max(step)]
    forms = {form: None for variable in sorted(step) for form in phase.holding[variable]}
    return [form for form in forms if len(form & step) & 1]


def _partner(phase: Phase, step: Form) -> Form:
    """The step's change in the terms π·y·partners[y]."""
    total, links = ZERO, 0
    for variable in step:
        row = phase.partners[variable]
        total, links = total.symmetric_difference(row), links + len(step & row)
    return total ^ ONE if links & 2 else total


class Derivative:
    """The change in forms when one variable is flipped, through the products that hold it."""

    def __init__(self, graph: Graph, place: int) -> None:
        """The variable is the atom at this place."""
        self._graph, self._variable = graph, graph.atoms[place]
        self.atoms = {self._variable}
        """All that depend on it."""
        for atom in graph.atoms[place + 1 :]:
            if atom not in graph.variables and any(map(self.moves, graph.definition(atom))):
                self.atoms.add(atom)
        self._changes: dict[int, Form] = {self._variable: ONE}

    def moves(self, form: Form | set[int]) -> bool:
        return not self.atoms.isdisjoint(form)

    def of(self, form: Form | set[int]) -> Form:
        needed = list((form & self.atoms) - self._changes.keys())
        seen = set(needed)
        for atom in needed:
            parts = set().union(*self._graph.definition(atom)) & self.atoms
            needed += (new := parts - seen - self._changes.keys())
            seen |= new
        for atom in sorted(needed):
            self._changes[atom] = self._of_atom(atom)
        return reduce(xor, map(self._changes.__getitem__, form & self.atoms), ZERO)

    def _of_atom(self, atom: int) -> Form:
        if atom not in self._graph.factors:
            return self.of(self._graph.sums[atom])
        u, v = self._graph.factors[atom]
        du, dv = self.of(u), self.of(v)
        return self._graph.product(du, v ^ dv) ^ self._graph.product(u, dv)
