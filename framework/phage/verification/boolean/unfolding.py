"""Taking the products out of a sum of angles, which undoes Hamming-weight phasing and additions.

For any w, the function w + u·v is the majority of w, w + u and w + v. So an angle on it is half
that angle on each of the three, less half on their sum. Every step is an identity, and only its
choices are guesses: which w, and whether the angle is taken plus π.
"""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction

from phage.circuit import Angle
from phage.verification.boolean.graph import ONE, Form, Graph
from phage.verification.deadline import Deadline

_PI = Angle.pi()
_GROWTH = 16
"""How many terms there may come to be for each that is given, and for each atom."""


def unfolded(
    terms: list[tuple[Form, Angle]], sign: set[int], graph: Graph, deadline: Deadline
) -> dict[Form, Angle] | None:
    """Angles on sums of variables. With `sign`, which changes, they have the same sum.

    None if the terms multiply instead of cancelling.
    """
    unfolding = _Unfolding(graph, sign)
    for form, angle in terms:
        unfolding.add(form, angle)
    for atom in [atom for atom in reversed(graph.atoms) if atom not in graph.variables]:
        deadline.check()
        unfolding.remove(atom)
        if unfolding.work > _GROWTH * (len(terms) + len(graph.atoms)):
            return None
    return {form: angle for group in unfolding.terms.values() for form, angle in group.items()}


class _Unfolding:
    def __init__(self, graph: Graph, sign: set[int]) -> None:
        self._graph, self._sign = graph, sign
        self.terms: dict[int, dict[Form, Angle]] = defaultdict(dict)
        """By each form's `_top`, with angles between −π/2 and π/2."""
        self.work = 0
        in_order = [*sorted(graph.variables), *(a for a in graph.atoms if a not in graph.variables)]
        self._rank = {atom: rank for rank, atom in enumerate(in_order)}.__getitem__

    def add(self, form: Form, angle: Angle) -> None:
        if 0 in form:
            form, angle = form - ONE, -angle
        if not form:
            return
        self.work += 1
        group = self.terms[self._top(form)]
        if form in group:
            angle += group.pop(form)
        if turns := -((Fraction(1, 2) - angle.pis) // 1):
            angle = Angle(angle.pis - turns, angle.radians)
            if turns & 1:
                self._sign ^= form
        if angle.pis or angle.radians:
            group[form] = angle

    def remove(self, atom: int) -> None:
        """All later atoms but variables are gone already."""
        group = self.terms.pop(atom, {})
        if atom not in self._graph.factors:
            meaning = self._graph.sums[atom]
            if atom in self._sign:
                self._sign ^= meaning | {atom}
            for form, angle in group.items():
                self.add(form ^ (meaning | {atom}), angle)
            return
        u, v = self._graph.factors[atom]
        if not group and atom in self._sign and (rest := self._likely_rest(u, v)) is not None:
            group = {rest | {atom}: Angle()}
        for form, angle in group.items():
            if atom in self._sign:
                self._sign ^= form
                angle += _PI
            rest, half = form - {atom}, angle / 2
            for part in (rest, rest ^ u, rest ^ v):
                self.add(part, half)
            self.add(rest ^ u ^ v, -half)

    def _top(self, form: Form) -> int:
        """The atom that was made last, where variables count as earlier than all others."""
        return max(form, key=self._rank, default=0)

    def _likely_rest(self, u: Form, v: Form) -> Form | None:
        """A sign does not say what w is, so take the term that most of the four would meet."""
        near = [form for part in (u, v, u ^ v) for form in self.terms.get(self._top(part), ())]

        def meetings(form: Form) -> int:
            parts = (form ^ u, form ^ v, form ^ u ^ v)
            return sum(part in self.terms.get(self._top(part), ()) for part in parts)

        return max(near, key=meetings, default=None)
