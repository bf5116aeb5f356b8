"""Deciding whether a form is 0, with some of its atoms opened and all others taken as free.

Freeing an atom only adds inputs, so a form that is 0 on a cone is 0 in truth. The converse holds
once nothing but variables is left free.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Callable
from itertools import chain

from phage.verification.algebra.linear import ones
from phage.verification.boolean import networks
from phage.verification.boolean.graph import Form, Graph
from phage.verification.boolean.sat import SatProblem
from phage.verification.deadline import Deadline

_SMALL_CLASS, _FEW = 4, 24
_SIMPLIFIED = 256
"""In cones of up to so many atoms, linear relations among the factors are looked for."""


class Cone:
    def __init__(
        self, graph: Graph, form: Form, simplified: Callable[[list[Form]], list[Form]]
    ) -> None:
        """`simplified` may replace each form of a list by an equal sum of earlier ones."""
        self._graph, self._form, self._simplified = graph, form, simplified
        self.opened = _core(graph, form)
        self._head, self._tail = frozenset(self.opened), form - self.opened
        self._definitions: dict[int, tuple[Form, ...]] = {}
        self._classes: dict[int, list[int]] = {}
        """The free atoms, by the mask of the forms that hold them."""
        self._rounds = 0
        self._classify()

    @property
    def is_whole(self) -> bool:
        return all(self._graph.variables.issuperset(atoms) for atoms in self._classes.values())

    def grow(self) -> None:
        """Open the atoms that tell two forms apart, and in every fourth round the latest ones.

        Atoms that always come together with a variable are as good as free.
        """
        variables, self._rounds = self._graph.variables, self._rounds + 1
        telling = [
            atom
            for atoms in self._classes.values()
            if len(atoms) <= _SMALL_CLASS and variables.isdisjoint(atoms)
            for atom in atoms
        ]
        if self._rounds == 1 and len(self.opened) <= _SIMPLIFIED:
            pass  # the lemmas may be all that is missing
        elif (
            telling
            and self._rounds % 4
            and (len(self.opened) < _FEW or self._graph.sums.keys().isdisjoint(telling))
        ):
            self.opened.update(heapq.nlargest(4 + len(self.opened), telling))
        else:
            self._open_latest(2 + len(self.opened) * 7 // 4)
        self._classify()

    def nonzero_point(self, conflicts: int, deadline: Deadline) -> set[int] | None:
        """Free atoms that make the form 1 when they are 1 and the others 0. None if it is 0."""
        inputs = self._inputs()
        found = networks.nonzero_point(self._network(inputs), conflicts, deadline)
        return None if found is None else {inputs[index] for index in ones(found)}

    def _define(self) -> None:
        """The first round does without lemmas, since it often needs none."""
        self._definitions = {atom: self._graph.definition(atom) for atom in sorted(self.opened)}
        self._form = self._head ^ self._tail
        if self._rounds and len(self.opened) <= _SIMPLIFIED:
            products = [atom for atom in self._definitions if atom in self._graph.factors]
            factors = [form for atom in products for form in self._definitions[atom]]
            *factors, tail = self._simplified([*factors, self._tail])
            self._form = self._head ^ tail
            for index, atom in enumerate(products):
                self._definitions[atom] = tuple(factors[2 * index : 2 * index + 2])
        if self._rounds > 1 and len(self.opened) <= _SIMPLIFIED:
            self._simplify_free_parts()

    def _simplify_free_parts(self) -> None:
        forms = [*chain(*self._definitions.values()), self._form]
        free = self._simplified([form - self.opened for form in forms])
        fresh = (part | form & self.opened for form, part in zip(forms, free, strict=True))
        for atom, definition in self._definitions.items():
            self._definitions[atom] = tuple(next(fresh) for _ in definition)
        self._form = next(fresh)

    def _open_latest(self, count: int) -> None:
        """Open all that is later than some moment and no more, so that lemmas hold at the cut."""
        graph, self.opened = self._graph, set(self._head)
        seen = set(self._head | self._tail)
        seen.update(*(form for atom in self._head for form in graph.definition(atom)))
        heap = sorted(-atom for atom in seen - self._head - graph.variables)
        while heap and len(self.opened) < count:
            self.opened.add(atom := -heapq.heappop(heap))
            for form in graph.definition(atom):
                for new in form - seen - graph.variables:
                    heapq.heappush(heap, -new)
                seen |= form

    def _classify(self) -> None:
        self._define()
        columns: dict[int, int] = defaultdict(int)
        for index, form in enumerate(chain([self._form], *self._definitions.values())):
            bit = 1 << index
            for atom in form - self.opened:
                columns[atom] |= bit
        columns.pop(0, None)
        self._classes = defaultdict(list)
        for atom, column in columns.items():
            self._classes[column].append(atom)

    def _inputs(self) -> list[int]:
        """Free atoms with independent columns. They alone give the forms all their values."""
        basis: dict[int, int] = {}
        inputs = []
        for column in sorted(self._classes):
            atoms = self._classes[column]
            while (top := column.bit_length()) in basis:
                column ^= basis[top]
            if column:
                basis[top] = column
                inputs.append(atoms[0])
        return inputs

    def _network(self, inputs: list[int]) -> SatProblem:
        order = sorted(self.opened)
        signals = {atom: index for index, atom in enumerate([0, *inputs, *order])}
        known = frozenset(signals)

        def numbered(form: Form) -> tuple[int, ...]:
            return tuple(sorted(map(signals.__getitem__, form & known)))

        nodes = tuple(tuple(map(numbered, self._definitions[atom])) for atom in order)
        return SatProblem(len(inputs), nodes, numbered(self._form))


def _core(graph: Graph, form: Form) -> set[int]:
    """The atoms of a form that are not there as part of another one's factor."""
    core, below = set(), set(graph.variables & form)
    for atom in sorted(form, reverse=True):
        if atom not in below:
            core.add(atom)
            below.update(*graph.definition(atom))
    return core
