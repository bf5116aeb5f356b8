"""Showing that the difference of two phases is constant."""

from __future__ import annotations

import heapq
from collections import defaultdict
from fractions import Fraction

from phage.circuit import Angle
from phage.verification.boolean.graph import ONE, ZERO, Form
from phage.verification.boolean.prover import Prover
from phage.verification.deadline import UndecidedError
from phage.verification.paths.pathsum import rounded

_PI = Angle.pi()
_GROWTH = 4
"""How many times as many terms there may come to be while products are taken apart."""


class Balance:
    """A sum of angles on forms, in which equal forms are merged."""

    def __init__(self, prover: Prover) -> None:
        self._prover, self._graph = prover, prover.graph
        self.eighths: dict[Form, int] = defaultdict(int)
        self.angles: dict[Form, Angle] = {}
        self.sign: set[int] = set()
        self.error = 0.0
        self._by_tag: dict[int, Form] = {0: ZERO}

    def add_eighths(self, form: Form, eighths: int) -> None:
        self.eighths[self._plain(form)] += -eighths if 0 in form else eighths

    def add_angle(self, form: Form, angle: Angle) -> None:
        angle, form = -angle if 0 in form else angle, self._plain(form)
        if form in self.angles:
            angle, error = rounded(angle + self.angles.pop(form))
            self.error += error
        if (eighths := angle.eighths) is not None:
            self.eighths[form] += eighths
        elif form:
            self.angles[form] = angle

    def drop(self, form: Form) -> None:
        """Forget the terms on a form whose value is known outside."""
        self.eighths.pop(form := self._plain(form), None)
        self.angles.pop(form, None)

    def conditions(self) -> list[Form]:
        """Forms that are all constant only if the sum is."""
        self._merge_equal_functions()
        if self.angles:
            _Unfolding(self).run()
        if self.angles:
            raise UndecidedError("the circuits' rotations do not cancel")
        terms = [(form, eighths & 7) for form, eighths in self.eighths.items() if form]
        first, carries = self._add_up([form for form, eighths in terms if eighths & 1])
        second, carries = self._add_up([form for form, eighths in terms if eighths & 2] + carries)
        for form in [form for form, eighths in terms if eighths & 4] + carries:
            self.sign ^= form
        return [first, second, frozenset(self.sign)]

    def _plain(self, form: Form) -> Form:
        form -= ONE
        first = self._by_tag.setdefault(self._graph.tag(form), form)
        self._graph.claim(form, first)
        return first

    def _merge_equal_functions(self) -> None:
        forms = [*self.angles, *(form for form, eighths in self.eighths.items() if eighths & 3)]
        if all(self._graph.variables.issuperset(form) for form in forms):
            return
        seen: dict[int, list[Form]] = defaultdict(list, {0: [ZERO]})
        for form in sorted(set(forms) - {ZERO}, key=max):
            self._prover.deadline.check()
            alike = seen[hash(self._prover.patterns.of(form))]
            for other in sorted(alike[:1] + alike[1:][-6:], key=lambda f: len(f ^ form))[:3]:
                if self._prover.is_zero(form ^ other):
                    self.add_eighths(other, self.eighths.pop(form, 0))
                    if form in self.angles:
                        self.add_angle(other, self.angles.pop(form))
                    break
            else:
                alike.append(form)

    def _add_up(self, bits: list[Form]) -> tuple[Form, list[Form]]:
        """The lowest bit of their sum, and bits whose sum is the rest of it, halved."""
        total, carries = ZERO, []
        for form in sorted(filter(None, bits), key=lambda form: (max(form), len(form))):
            self._prover.deadline.check()
            carries.append(self._graph.product(total, form))
            total ^= form
            if self._prover.is_zero(total):
                total = ZERO
        return total, carries


class _Unfolding:
    """Takes the products out of all terms, latest first, as undoes Hamming-weight phasing.

    For any w, the function w + u·v is the majority of w, w + u and w + v. So an angle on it is
    half that angle on each of the three, less half on their sum.
    """

    def __init__(self, balance: Balance) -> None:
        self._balance, self._graph = balance, balance._graph
        self._terms: dict[int, dict[Form, Angle]] = {}
        """By each form's latest atom that is no variable, with angles in (−π/2, π/2]."""
        self._tops: list[int] = []
        self._linear: dict[Form, Angle] = {}
        self._sign, self._work = balance.sign, 0
        for form, eighths in balance.eighths.items():
            self._add(form, Angle.pi(eighths & 7, 4))
        for form, angle in balance.angles.items():
            self._add(form, angle)
        self._allowed = _GROWTH * self._work + 16 * len(self._graph.atoms) + 1000

    def run(self) -> None:
        while self._tops:
            self._balance._prover.deadline.check()
            if self._work > self._allowed:
                raise UndecidedError("the circuits' rotations on products do not cancel")
            self._unfold(-heapq.heappop(self._tops))
        self._balance.eighths.clear()
        self._balance.angles.clear()
        for form, angle in self._linear.items():
            angle, error = rounded(angle)
            self._balance.error += error
            self._balance.add_angle(form, angle)

    def _unfold(self, atom: int) -> None:
        for form, angle in self._terms.pop(atom).items():
            rest = form - {atom}
            if atom not in self._graph.factors:
                self._add(rest ^ self._graph.sums[atom], angle)
                continue
            if atom in self._sign:
                self._sign ^= form
                angle += _PI
            (u, v), half = self._graph.factors[atom], angle / 2
            for part in (rest, rest ^ u, rest ^ v):
                self._add(part, half)
            self._add(rest ^ u ^ v, -half)

    def _add(self, form: Form, angle: Angle) -> None:
        if 0 in form:
            form, angle = form - ONE, -angle
        self._work += 1
        terms = self._linear
        if top := max(form - self._graph.variables, default=0):
            if top not in self._terms:
                heapq.heappush(self._tops, -top)
            terms = self._terms.setdefault(top, {})
        if form in terms:
            angle += terms.pop(form)
        if turns := -((Fraction(1, 2) - angle.pis) // 1):
            angle = Angle(angle.pis - turns, angle.radians)
            if turns & 1:
                self._sign ^= form
        if form and (angle.pis or angle.radians):
            terms[form] = angle
