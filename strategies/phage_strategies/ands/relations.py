"""Finding the products that equal, as functions, a sum of what has been computed before.

Simulation suggests a relation, and it is used only once a SAT solver has proved it. A long network
is taken in batches, each of which treats the atoms of earlier ones as free.
"""

from __future__ import annotations

import random
from collections.abc import Iterable

from phage.plugin import gf2, logic
from phage_strategies.ands.simulation import Simulation

_BATCH = 600
"""The atoms in one batch. The work of eliminating grows with their cube."""
_REFUTATIONS = 3
"""For one product, before it is taken to be new."""
_WORK_PER_ROW = 150


def related(network: logic.Network, work: float, rng: random.Random) -> logic.Network | None:
    """A network with fewer ANDs, or None if none is found within that much counted work."""
    builder = Relating(network.inputs, network.atoms, work, rng)
    new = logic.Rebuilder(network, builder)
    for node in network.nodes:
        if builder.work_left <= 0 and not builder.found:
            return None
        new.copy(node)
    return new.build() if builder.found else None


class Relating(logic.Builder):
    """A builder that proves what it can of each new product. `atoms` is about how many it gets."""

    def __init__(self, wires: Iterable[int], atoms: int, work: float, rng: random.Random) -> None:
        super().__init__(wires)
        self.found = 0
        self._work, self._rng = work, rng
        self._samples = 3 * min(atoms, _BATCH) + 384
        self._begin_batch()

    @property
    def work_left(self) -> float:
        return self._work - self._simulation.work

    def recognise(self, a: logic.Form, b: logic.Form) -> logic.Form | None:
        if self.work_left <= 0:
            return None
        if len(self._known) > _BATCH:
            self._work = self.work_left
            self._begin_batch()
        self._meet(a | b)
        for _ in range(_REFUTATIONS):
            rest, tag = self._span.reduce(self._simulation.product([(a, b)]))
            self._simulation.work += _WORK_PER_ROW * len(self._span)
            if rest:
                return None
            product = frozenset(self._known[place] for place in gf2.ones(tag))
            if (holds := self._simulation.prove(logic.Relation(product, ((a, b),)))) is not False:
                self.found += bool(holds)
                return product if holds else None
            self._resample()
        return None

    def define(self, base: logic.Form, a: logic.Form, b: logic.Form, wire: int) -> logic.Form:
        product = super().define(base, a, b, wire)
        if self.work_left > 0:
            node = self.nodes[-1]
            assert type(node) is logic.And
            self._meet(base)
            self._simulation.define(node)
            self._meet(product)
        return product

    def _begin_batch(self) -> None:
        self._simulation = Simulation(self._samples, self._rng)
        self._span, self._known, self._met = gf2.LinearMap(), list[int](), set[int]()
        self._meet(frozenset({0}))

    def _meet(self, atoms: logic.Form) -> None:
        for atom in sorted(atoms - self._met):
            self._span.add(self._simulation.signature(frozenset((atom,))), 1 << len(self._known))
            self._met.add(atom)
            self._known.append(atom)
            self._simulation.work += _WORK_PER_ROW * len(self._span)

    def _resample(self) -> None:
        signatures = self._simulation.signatures
        self._span = gf2.LinearMap.coordinates(signatures[atom] for atom in self._known)
        self._simulation.work += _WORK_PER_ROW * len(self._known) ** 2 // 2
