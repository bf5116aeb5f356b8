"""Showing that the difference of two phases is constant."""

from __future__ import annotations

from collections import defaultdict

from phage.circuit import Angle
from phage.verification.boolean.graph import ONE, ZERO, Form
from phage.verification.boolean.prover import Prover
from phage.verification.boolean.unfolding import unfolded
from phage.verification.deadline import UndecidedError
from phage.verification.paths.pathsum import rounded

_LONGEST = 1024
"""The most atoms in a running sum of terms."""


class Balance:
    """A sum of angles on forms, in which equal forms are merged."""

    def __init__(self, prover: Prover) -> None:
        self._prover, self._graph = prover, prover.graph
        self.eighths: dict[Form, int] = defaultdict(int)
        self.angles: dict[Form, Angle] = {}
        self.sign: set[int] = set()
        self.error, self.has_dropped = 0.0, False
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
        eighths, angle = self.eighths.pop(form := self._plain(form), 0), self.angles.pop(form, None)
        self.has_dropped |= bool(eighths & 7) or angle is not None

    def conditions(self) -> list[Form]:
        """Forms that are all constant only if the sum is."""
        if self.angles and not self._unfold():
            self._merge_equal_functions()
            if self.angles:
                self._unfold()
        self.gather_on_products()
        self._merge_equal_functions()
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

    def gather_on_products(self) -> None:
        """T gates on u, v and u + v are an S on u·v, since u + v = u ⊕ v + 2·u·v."""
        graph, by_tag = self._graph, self._by_tag

        def eighths_at(tag: int) -> int:
            return self.eighths.get(by_tag.get(tag, ZERO), 0)

        for atom in reversed(graph.factors) if any(k & 1 for k in self.eighths.values()) else ():
            of_u, of_v = graph.factor_tags[atom]
            if not (eighths := eighths_at(of_u ^ of_v)) & 1:
                continue
            (u, v), product = graph.factors[atom], frozenset((atom,))
            if eighths_at(graph.tag(product)) & 3 or eighths_at(of_u) & eighths_at(of_v) & 1:
                for form, weight in ((u ^ v, -1), (u, 1), (v, 1), (product, -2)):
                    self.add_eighths(form, weight * eighths)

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

    def _unfold(self) -> bool:
        """Whether the products could be taken out of all terms. If not, nothing changes."""
        terms = [(form, Angle.pi(eighths, 4)) for form, eighths in self.eighths.items() if eighths]
        sign, deadline = self.sign.copy(), self._prover.deadline
        if (
            linear := unfolded([*terms, *self.angles.items()], sign, self._graph, deadline)
        ) is None:
            return False
        self.eighths, self.angles, self.sign = defaultdict(int), {}, sign
        for form, angle in linear.items():
            angle, error = rounded(angle)
            self.error += error
            self.add_angle(form, angle)
        return True

    def _add_up(self, bits: list[Form]) -> tuple[Form, list[Form]]:
        """The lowest bit of their sum, and bits whose sum is the rest of it, halved."""
        total, carries = ZERO, []
        for form in sorted(filter(None, bits), key=lambda form: (max(form), len(form))):
            self._prover.deadline.check()
            if len(total) > _LONGEST:
                raise UndecidedError("the circuits' T gates do not cancel nearby")
            carries.append(self._graph.product(total, form))
            total ^= form
            if self._prover.is_zero(total):
                total = ZERO
        return total, carries
