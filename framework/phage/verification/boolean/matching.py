"""Copying two traces into one graph, so that what they have in common has one name."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable

from phage.verification.boolean.graph import ONE, ZERO, Form, Graph
from phage.verification.boolean.prover import Prover
from phage.verification.boolean.trace import Trace
from phage.verification.deadline import Deadline

_NEARBY, _TRIED = 4, 3
"""Of the factors that look like a given one, the nearest so many each way, and how many to try."""


class Copy:
    """One trace's forms, in the common graph."""

    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self.images: dict[int, Form] = {0: ONE}
        self.outcomes: dict[int, int] = {}
        """As in the trace."""
        self.names = _names(trace)

    def __call__(self, form: Iterable[int]) -> Form:
        total: set[int] = set()
        for atom in form:
            total ^= self.images[atom]
        return frozenset(total)


def summed(trace: Trace) -> set[tuple[int, int]]:
    """Two traces can be matched if they agree in this."""
    return {name for name in _names(trace).values() if name[1]}


def _names(trace: Trace) -> dict[int, tuple[int, int]]:
    """Each input by its wire, and each variable that is summed over by its wire and its turn."""
    names = {variable: (wire, 0) for wire, variable in trace.inputs.items()}
    turns: Counter[int] = Counter()
    for variable, wire in trace.sum.origins.items():
        if variable not in trace.outcomes:
            turns[wire] += 1
            names[variable] = wire, turns[wire]
    return names


class Matching:
    """Any pairing of the variables that two sums run over is sound. This one goes by `_names`."""

    def __init__(self, first: Trace, second: Trace, deadline: Deadline) -> None:
        self.graph = Graph()
        self.prover = Prover(self.graph, deadline)
        self.first, self.second = Copy(first), Copy(second)
        self.variables: dict[tuple[int, int], int] = {}
        self._lookalikes: dict[int, list[tuple[int, int]]] | None = None
        """The first trace's factors by their patterns: a product, and which of its span."""
        self._factor_tags: set[int] = set()
        self._cursor = 0
        """The product that the second trace last found in the first."""
        self._replay(self.first)
        self._products = list(self.graph.factors)
        self.graph.interleave()
        self._replay(self.second)

    def _replay(self, copy: Copy) -> None:
        source, images = copy.trace.graph, copy.images
        multiply = self.graph.product if copy is self.first else self._product
        for count, atom in enumerate(source.atoms):
            if not count & 255:
                self.prover.deadline.check()
            if atom in copy.trace.sum.prover.learnt:
                images[atom] = copy(source.sums[atom])
            elif factors := source.factors.get(atom):
                images[atom] = multiply(copy(factors[0]), copy(factors[1]))
            elif atom in source.sums:
                images[atom] = self.graph.abbreviation(copy(source.sums[atom]))
            else:
                images[atom] = self._variable(copy, atom)

    def _variable(self, copy: Copy, atom: int) -> Form:
        if atom in copy.trace.outcomes:
            copy.outcomes[variable := self.graph.variable()] = copy.trace.outcomes[atom]
        elif (name := copy.names.get(atom)) is None:
            return ZERO  # it was summed out
        elif (variable := self.variables.get(name, 0)) == 0:
            variable = self.variables[name] = self.graph.variable()
        return frozenset((variable,))

    def _product(self, u: Form, v: Form) -> Form:
        """A product that the first trace lacks may still have factors that equal two of its own."""
        if not u or not v:
            return ZERO
        if (known := self.graph.known_product(u, v)) is None:
            known = self.graph.product(self._familiar(u), self._familiar(v))
        self._cursor = max(known, default=self._cursor)
        return known

    def _familiar(self, form: Form) -> Form:
        """The same function as the first trace writes it, if it has it as a factor."""
        if self.graph.variables.issuperset(form):
            return form
        lookalikes, patterns = self._index(), self.prover.patterns
        if self.graph.tag(form) in self._factor_tags:
            return form
        value = patterns.of(form)
        if not value and self.prover.is_zero(form):
            return ZERO
        places = lookalikes.get(hash(value), [])
        middle = bisect_left(places, (self._cursor, 0))
        nearby = (self._factor(*p) for p in places[max(middle - _NEARBY, 0) : middle + _NEARBY])
        for other in sorted(nearby, key=lambda other: len(other ^ form))[:_TRIED]:
            if self.prover.is_zero(other ^ form):
                return other
        return form

    def _factor(self, product: int, which: int) -> Form:
        u, v = self.graph.factors[product]
        return u ^ v if which == 2 else (u, v)[which]

    def _index(self) -> dict[int, list[tuple[int, int]]]:
        if self._lookalikes is None:
            self._lookalikes = defaultdict(list)
            for product in self._products:
                for which in range(3):
                    self._enter(product, which)
        return self._lookalikes

    def _enter(self, product: int, which: int) -> None:
        form = self._factor(product, which)
        if self.graph.variables.issuperset(form):
            return
        if (tag := self.graph.tag(form)) not in self._factor_tags:
            self._factor_tags.add(tag)
            key = hash(self.prover.patterns.of(form))
            assert self._lookalikes is not None
            self._lookalikes[key].append((product, which))
