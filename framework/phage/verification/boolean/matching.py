"""Copying two traces into one graph, so that what they have in common has one name."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict, deque
from collections.abc import Iterable
from functools import cached_property
from itertools import chain

from phage.verification.boolean.graph import ONE, ZERO, Form, Graph, ahead, is_original
from phage.verification.boolean.prover import Prover
from phage.verification.boolean.trace import Trace
from phage.verification.deadline import Deadline

_NEARBY, _TRIED = 4, 3
"""Of the factors that look like a given one, the nearest so many each way, and how many to try."""
_MEMORY, _HORIZON = 63, 256
"""How many matches tell where the traces are, and how far ahead of that the next may be."""
_LONG = 16
"""A product whose image has more atoms is abbreviated, or else chains of them would grow."""
_COMMON = 64
"""A function that is 1 on so many patterns is seldom mistaken for another."""


class Copy:
    """One trace's forms, in the common graph."""

    def __init__(self, trace: Trace) -> None:
        self.trace, self.names = trace, _names(trace)
        self.images: dict[int, Form] = {0: ONE}
        self.outcomes: dict[int, int] = {}
        """As in the trace."""

    def __call__(self, form: Iterable[int]) -> Form:
        parts = list(map(self.images.__getitem__, form))
        if len(union := frozenset(chain.from_iterable(parts))) == sum(map(len, parts)):
            return union
        total: set[int] = set()
        for part in parts:
            total ^= part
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

    def __init__(
        self, first: Trace, second: Trace, deadline: Deadline, guessing: bool, trusting: bool
    ) -> None:
        """If `guessing`, factors that look alike are joined at once, and proved equal later."""
        self.graph, self._guessing = Graph(), guessing
        self.prover = Prover(self.graph, deadline, trusting)
        self.first, self.second = Copy(first), Copy(second)
        self.variables: dict[tuple[int, int], int] = {}
        self.has_guessed = False
        self._found = deque([0], _MEMORY)
        """The products that the second trace last found in the first."""
        self._replay(self.first)
        self._products = list(self.graph.factors)
        self.graph.interleave()
        self._replay(self.second)

    def _replay(self, copy: Copy) -> None:
        source, images, learnt = copy.trace.graph, copy.images, copy.trace.sum.prover.learnt
        multiply = self.graph.product if copy is self.first else self._product
        for count, atom in enumerate(source.atoms):
            if not count & 255:
                self.prover.deadline.check()
            if atom in learnt:
                images[atom] = copy(source.sums[atom])
            elif factors := source.factors.get(atom):
                image = multiply(copy(factors[0]), copy(factors[1]))
                images[atom] = self._abbreviation(image) if self._is_long(image) else image
            elif atom in source.sums:
                images[atom] = self._abbreviation(copy(source.sums[atom]))
            else:
                images[atom] = self._variable(copy, atom)

    def _is_long(self, image: Form) -> bool:
        return len(image) > _LONG and not self.graph.is_shallow

    def _abbreviation(self, form: Form) -> Form:
        return self.graph.abbreviation(form, ahead(max(form, default=0), _HORIZON))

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
        if (known := self.graph.known_product(u, v)) is None:
            f, g = self._familiar(u), self._familiar(v)
            known = self.graph.known_product(f, g)
            u, v = (u, v) if self._guessing else (f, g)  # f and g may be written in far-off atoms
        if known is None:
            return self.graph.product(u, v)
        if known and is_original(latest := max(known)):
            self._found.append(latest)
        if self._guessing and u and v and max(known, default=0) > ahead(self._cursor, _HORIZON):
            return self.graph.new_product(u, v)  # which keeps the two traces in step
        return known

    @property
    def _cursor(self) -> int:
        """About where the first trace is when the second has come this far."""
        return sorted(self._found)[len(self._found) // 2]

    def _familiar(self, form: Form) -> Form:
        """The same function as the first trace writes it, if it has it as a factor."""
        graph = self.graph
        if graph.variables.issuperset(form) or graph.tag(form) in self._factors:
            return form
        value = self.prover.patterns.of(form)
        if not value and self.prover.is_zero(form):
            return ZERO
        places = self._lookalikes.get(hash(value), [])
        middle = bisect_left(places, (self._cursor, 0))
        nearby = [self._factor(*p) for p in places[max(middle - _NEARBY, 0) : middle + _NEARBY]]
        if len(nearby) == 1 and self._guessing and value.bit_count() >= _COMMON:
            graph.claim(form, nearby[0])
            self.has_guessed = True
            return nearby[0]
        nearby.sort(key=lambda other: len(other ^ form))
        return next((f for f in nearby[:_TRIED] if self.prover.is_zero(f ^ form)), form)

    def _factor(self, product: int, which: int) -> Form:
        u, v = self.graph.factors[product]
        return u ^ v if which == 2 else (u, v)[which]

    @cached_property
    def _factors(self) -> dict[int, tuple[int, int]]:
        """By tag, each of the first trace's factors: a product, and which form of its span."""
        found: dict[int, tuple[int, int]] = {}
        for product in self._products:
            first, second = self.graph.factor_tags[product]
            for which, tag in enumerate((first, second, first ^ second)):
                found.setdefault(tag, (product, which))
        return found

    @cached_property
    def _lookalikes(self) -> dict[int, list[tuple[int, int]]]:
        """The same, by their patterns."""
        found, of_factors = defaultdict(list), self.prover.patterns.of_factors
        for product, which in self._factors.values():
            found[of_factors(product)[which]].append((product, which))
        return found
