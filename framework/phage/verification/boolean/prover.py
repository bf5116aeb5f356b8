"""Proving that forms are 0, from their latest atoms backwards.

An atom that stands for a sum is replaced by it. Products are taken off until those in hand seem to
cancel, and that short relation is proved on a cone. It then defines its latest atom for all later
questions, so the work grows with the differences between two circuits and not with their depth.
"""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

from phage.verification.boolean.bilinear import Bilinear
from phage.verification.boolean.cones import Cone
from phage.verification.boolean.graph import ZERO, Form, Graph, total
from phage.verification.boolean.patterns import Patterns
from phage.verification.boolean.sat import TooHardError
from phage.verification.boolean.tables import Tables
from phage.verification.deadline import Deadline, UndecidedError


class Effort(NamedTuple):
    atoms: int
    """The most that a cone may open."""
    conflicts: int
    """For each call of the SAT solver."""


GLANCE, STARE = Effort(100, 200), Effort(400, 2000)
"""For relations that may be false."""
BRIEF, FULL = Effort(1 << 40, 2000), Effort(1 << 40, 1 << 40)
"""For those that must hold."""
_STEPS, _FAR = 64, 4000
"""How many atoms of a form are looked at before the rest is left for later, or taken as one."""
_ON_THE_WAY = 20_000
"""The most conflicts for a cone that can still grow."""
_FAR_LOOKS = (24, 60, 160, 600)
"""After so many steps, the row's older products are tried too, since some are used again."""
_SEARCHED = 48
"""Among up to so many atoms, any that cancel are found. Beyond that, all must."""
_DEEPEST = 40
"""Beyond this depth of lemmas for lemmas, one is taken on trust until the claims are proved."""
_TRIES = 16
"""The most relations that are tried in vain on the way through one form."""


class NonzeroError(UndecidedError):
    """A form that should be 0 is 1 where just these variables are."""

    def __init__(self, point: set[int], is_plain: bool = False) -> None:
        super().__init__("the circuits' path sums do not agree term by term")
        self.point = point
        self.is_plain = is_plain
        """Whether the patterns show it."""


class Prover:
    def __init__(self, graph: Graph, deadline: Deadline, trusting: bool = True) -> None:
        """If `trusting`, what is 0 on all patterns may be left among the claims.

        That is wrong for a product of very many factors, which no pattern sets to 1.
        """
        self.graph, self.deadline, self.trusting = graph, deadline, trusting
        self.patterns, self._bilinear = Patterns(graph), Bilinear(graph)
        self._tables = Tables(graph)
        self.learnt: set[int] = set()
        """The products that were proved to be sums of earlier atoms."""
        self._failed: set[tuple[Form, Effort]] = set()
        self._accepted: deque[Form] = deque(maxlen=64)
        self._point: set[int] | None = None
        self._depth = 0

    def is_zero(self, form: Form) -> bool:
        """Whether it seems so at a glance. What that does not reach is left among the claims."""
        if not self.graph.tag(form):
            self.graph.claim(form, ZERO)
            return True
        if form in self._accepted:
            return True
        if self.graph.variables.issuperset(form) or self.patterns.of(form):
            return False
        if self._tables.is_zero(form):
            return True
        row = _Row(self.graph, form)
        while row.steps < _STEPS and row.top() is not None:
            group = self._take_relation(row, _STEPS)
            if group is not None and (group.failures or row.top() is None):
                return False
            if group is not None:
                row.add(frozenset(group.atoms))
        if not self.trusting and (rest := row.rest()) and not self._prove(rest, STARE):
            return False
        self.graph.claim(row.rest(), ZERO)
        self._accepted.append(form)
        return True

    def set_to_zero(self, variable: int) -> None:
        """All that was shown for any value of it still holds."""
        self.graph.variables.remove(variable)
        self.graph.sums[variable] = ZERO
        self.patterns, self._tables = Patterns(self.graph), Tables(self.graph)
        self._failed.clear()

    def require(self, forms: Iterable[Form], effort: Effort = FULL) -> None:
        """Prove the forms and the graph's claims to be 0, or raise UndecidedError."""
        pending: dict[int, Form] = {}
        """In echelon form, so that long stretches of history are gone through only once."""
        tops: list[int] = []
        claims = self.graph.claims
        claims += forms
        while claims or tops:
            batch, claims[:] = sorted(filter(None, claims), key=max), []
            for form in batch:
                self.deadline.check()
                if not self._bilinear.is_zero(form) and not self._tables.is_zero(form):
                    self._enter(form, pending, tops, effort)
            if tops and not claims:
                self.deadline.check()
                top = -heapq.heappop(tops)
                self._enter(pending.pop(top) ^ {top} ^ self.graph.sums[top], pending, tops, effort)

    def _enter(self, form: Form, pending: dict[int, Form], tops: list[int], effort: Effort) -> None:
        while form:
            if (top := max(form)) in pending:
                form ^= pending[top]
            elif top in self.graph.sums and top not in self.learnt:
                pending[top] = form
                heapq.heappush(tops, -top)
                return
            else:
                form = self._without_products(form, effort)

    def _without_products(self, form: Form, effort: Effort) -> Form:
        """What is left of the form when an abbreviation comes to the top."""
        row, graph, is_plausible = _Row(self.graph, form), self.graph, False
        while (top := row.top()) is not None and (top in graph.factors or top not in graph.sums):
            if top in graph.sums:
                row.expand()
            elif not is_plausible and (value := self.patterns.of(form)):
                raise NonzeroError(self.patterns.point(value), is_plain=True)
            else:
                self._insist(row, effort)
                is_plausible = True
        return row.rest()

    def _insist(self, row: _Row, effort: Effort) -> None:
        """Take one relation off the row: a short one if possible, and else all that is left."""
        if (group := self._take_relation(row, row.steps + _FAR)) is None:
            return
        if any(self._prove(relation, STARE) for relation in group.failures[:2]):
            row.add(frozenset(group.atoms))
            return
        while row.top() is not None:
            if (atom := row.expand()) is not None:
                group.atoms.add(atom)
        if not self._prove(frozenset(group.atoms), effort):
            raise TooHardError() if self._point is None else NonzeroError(self._point)

    def _take_relation(self, row: _Row, stop: int) -> _Group | None:
        """Take atoms off the row until some are proved to cancel, and put the others back.

        Returns the atoms if that has not come about when the row has made `stop` steps.
        """
        group, start = _Group(self), row.steps
        while row.top() is not None and row.steps < stop:
            atom = row.expand()
            if atom is None and not group.atoms:
                return None
            relations = [] if atom is None else group.add(atom)
            if row.steps - start in _FAR_LOOKS:
                relations += group.suggest(row.products(_SEARCHED))
            for relation in relations[: _TRIES - len(group.failures)]:
                if self._prove(relation, GLANCE):
                    row.add(frozenset(group.atoms))
                    return None
                group.failures.append(relation)
        return group

    def _prove(self, relation: Form, effort: Effort) -> bool:
        self.deadline.check()
        self._point = None
        if (relation, effort) in self._failed and effort in (GLANCE, STARE):
            return False
        top = max(relation)
        if not self._bilinear.is_zero(relation) and not self._holds(relation, effort):
            self._failed.add((relation, effort))
            return False
        self.graph.sums.setdefault(top, relation - {top})
        self.learnt.add(top)
        return True

    def _holds(self, relation: Form, effort: Effort) -> bool:
        if len(relation) > 4 * effort.atoms:
            return False
        cone = Cone(self.graph, relation, self._simplified)
        while len(cone.opened) <= effort.atoms:
            self.deadline.check()
            is_whole = cone.is_whole
            conflicts = effort.conflicts if is_whole else min(effort.conflicts, _ON_THE_WAY)
            try:
                if (point := cone.nonzero_point(conflicts, self.deadline)) is None:
                    return True
                self._point = point if is_whole else None
            except TooHardError:
                if effort is not FULL:
                    break
            if is_whole:
                break
            cone.grow()
        return False

    def _simplified(self, forms: list[Form]) -> list[Form]:
        """Each form as a sum of earlier ones, where it can be shown to be one."""
        span, found = _Span(), []
        self._depth += 1
        for form in forms:
            other = span.add(self.patterns.of(form), form)
            if other is not None and other != form and self._depth > _DEEPEST:
                other = other if self.trusting else form
                self.graph.claim(form, other)
            elif other is None or not self.is_zero(form ^ other):
                other = form
            found.append(other)
        self._depth -= 1
        return found


class _Row:
    """A form as a heap, in which two copies of an atom cancel when they come to the top."""

    def __init__(self, graph: Graph, form: Form) -> None:
        self._sums, self._heap = graph.sums, sorted(-atom for atom in form)
        self._factors, self._present = graph.factors, set(form)
        self.steps = 0

    def top(self) -> int | None:
        heap = self._heap
        while heap and -heap[0] not in self._present:
            heapq.heappop(heap)
        return -heap[0] if heap else None

    def add(self, form: Form) -> None:
        self._present ^= form
        for atom in form & self._present:
            heapq.heappush(self._heap, -atom)

    def expand(self) -> int | None:
        """Take the top atom off, and return it unless a sum takes its place."""
        atom = -heapq.heappop(self._heap)
        self._present.remove(atom)
        self.steps += 1
        if atom not in self._sums:
            return atom
        self.add(self._sums[atom])
        return None

    def products(self, count: int) -> list[int]:
        """The oldest atoms that stand for no sum."""
        return heapq.nsmallest(
            count, (a for a in self._present if a in self._factors and a not in self._sums)
        )

    def rest(self) -> Form:
        return frozenset(self._present)


class _Group:
    """Atoms that are gathered until the patterns say that some of them cancel."""

    def __init__(self, prover: Prover) -> None:
        self._factors, self._value_of = prover.graph.factors, prover.patterns.of
        self.atoms: set[int] = set()
        self.value = 0
        self.failures: list[Form] = []
        """The suggestions that could not be proved."""
        self._span, self._seen = _Span(), set[int]()

    def add(self, atom: int) -> list[Form]:
        """New sums of the atoms, and of their factors, that seem to be 0."""
        self.atoms.add(atom)
        self.value ^= self._value_of((atom,))
        if len(self.failures) >= _TRIES:
            return []
        if len(self.atoms) > _SEARCHED:
            return [] if self.value else [frozenset(self.atoms)]
        return self.suggest([atom])

    def suggest(self, atoms: list[int]) -> list[Form]:
        """The same, with the help of atoms that are not taken."""
        found = []
        for atom in (atom for atom in atoms if atom not in self._seen):
            self._seen.add(atom)
            for form in (frozenset((atom,)), *self._factors.get(atom, ())):
                other = self._span.add(self._value_of(form), form)
                if other is not None and max(other ^ form, default=0) in self.atoms:
                    found.append(other ^ form)
        return found


class _Span:
    """Forms in echelon form by their patterns."""

    def __init__(self) -> None:
        self._forms: list[Form] = []
        self._rows: dict[int, tuple[int, int]] = {}

    def add(self, value: int, form: Form) -> Form | None:
        """A sum of earlier forms with the same patterns, if there is one."""
        mask, rows = 0, self._rows
        while row := rows.get(value.bit_length()):
            value, mask = value ^ row[0], mask ^ row[1]
        if not value:
            return total(self._forms, mask)
        rows[value.bit_length()] = value, mask | 1 << len(self._forms)
        self._forms.append(form)
        return None
