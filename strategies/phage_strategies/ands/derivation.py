"""Deriving what a network needs anew, in the hope of fewer ANDs.

The search runs on signatures, so its result is only a guess until `Deriver.proves` has checked it.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from operator import xor

from phage.plugin import gf2, logic
from phage_strategies.ands.growth import Factors, Growth, Guide, Settings
from phage_strategies.ands.simulation import Simulation

_SAMPLES = 16_384
"""Far more than the known functions, since each link of a chain keeps only half of them."""
MOST_VARIABLES = 10
"""Of a function that is taken for a table. Each further one doubles its monomials."""


class Deriver:
    """Works towards the needs of one network, with the help of others that do the same."""

    def __init__(
        self, network: logic.Network, helpers: Sequence[logic.Network], rng: random.Random
    ) -> None:
        self.simulation = Simulation(_SAMPLES, rng)
        self._network, self._helpers, self._rng = network, helpers, rng
        self._needy = [
            node for node in network.nodes if logic.needs(node) and type(node) is not logic.And
        ]
        self._embedded: Callable[[logic.Form], logic.Form] | None = None

    @cached_property
    def variables(self) -> list[int]:
        """The free atoms that the needed forms depend on other than linearly, if they are few."""
        network, simulation, found = self._network, self.simulation, []
        forms = [
            *(form for node in self._needy for form in logic.needs(node)),
            *network.outputs.values(),
        ]
        usual = [*map(simulation.simulate(network), forms)]
        for atom in network.free_atoms:
            simulation.work += 3000 * (len(network.ands) + len(forms))
            changes = map(xor, usual, map(simulation.simulate(network, atom), forms))
            if any(change not in (0, simulation.signatures[0]) for change in changes):
                found.append(atom)
            if len(found) > MOST_VARIABLES:
                return []
        return found

    def derived(self, best: logic.Network, settings: Settings) -> logic.Network | None:
        """A network with the same gates and phases, guided by the best so far."""
        network, signature = self._network, self.simulation.simulate(self._network)
        goals = len(network.outputs) + sum(len(logic.needs(node)) for node in self._needy)
        growth = Growth(min(goals, settings.size), self._guide(best), settings, self._rng)
        draft = _Draft(growth, signature)
        try:
            return draft.network(network, self._needy)
        finally:
            self.simulation.work += growth.products.work

    def proves(self, derived: logic.Network) -> bool:
        """Whether a derived network gives every gate, phase and output the same function."""
        old = self._embedded = self._embedded or self.simulation.embed(self._network)
        new = self.simulation.embed(derived)
        needy = (node for node in derived.nodes if type(node) is not logic.And)
        claims = [
            *(
                pair
                for nodes in zip(self._needy, needy, strict=True)
                for pair in zip(*map(logic.needs, nodes), strict=True)
            ),
            *zip(self._network.outputs.values(), derived.outputs.values(), strict=True),
        ]
        claims.sort(key=lambda claim: max(claim[1], default=0))
        return all(self.simulation.prove(logic.Relation(old(a) ^ new(b), ())) for a, b in claims)

    def erasable(self, network: logic.Network, settings: Settings) -> logic.Network | None:
        """The network, with proved relations and further ANDs by which all of it can be erased.

        They are found as the network itself is, but from its outputs towards its atoms.
        """
        signature = self.simulation.simulate(network)
        reached = logic.recoverable(network)
        guide = self._guide(network)
        guide = Guide(guide.values, guide.reserve, guide.products, [])
        growth = Growth(network.atoms, guide, settings, self._rng)
        for form in reached:
            growth.know(signature(form))
        atoms = [signature(frozenset((atom,))) for atom in range(network.atoms)]
        found = growth.reach(atoms)
        self.simulation.work += growth.products.work
        if found is None:
            return None
        completed = _completed(network, atoms, reached, found, growth.products.known)
        embedded = self.simulation.embed(completed)
        for node in completed.nodes[len(network.nodes) :]:
            if type(node) is logic.Relation:
                factors = tuple((embedded(a), embedded(b)) for a, b in node.pairs)
                if not self.simulation.prove(logic.Relation(embedded(node.product), factors)):
                    return None
        return _pruned(completed, network)

    def _guide(self, best: logic.Network) -> Guide:
        signature = self.simulation.simulate(self._network)
        guide = Guide([], [], [], [signature(frozenset((atom,))) for atom in self.variables])
        for network in (best, self._network, *self._helpers):
            signature = self.simulation.simulate(network)
            products = guide.reserve if guide.products else guide.products
            for node in network.nodes:
                if type(node) is logic.Hint:
                    guide.values.append(signature(node.form))
                elif type(node) is logic.And or type(node) is logic.Relation:
                    for a, b in (map(signature, pair) for pair in node.pairs):
                        guide.values.extend((a, b))
                        products.append((a, b))
            self.simulation.work += 6000 * len(network.nodes)
        return guide


class _Draft:
    """A network whose atom k is the k-th known function of a growth."""

    def __init__(self, growth: Growth, signature: Callable[[logic.Form], int]) -> None:
        self._growth, self._signature = growth, signature
        self._nodes: list[logic.Node] = []

    def network(self, old: logic.Network, needy: list[logic.Node]) -> logic.Network | None:
        self._bring((0, *old.inputs.values()))
        start = 0
        for stop, node in enumerate(needy, 1):
            if type(node) is logic.Gate:
                if not self._reach(needy[start:stop], ()):
                    return None
                start = stop
        if not self._reach(needy[start:], tuple(old.outputs.values())):
            return None
        outputs = {wire: self._form(form) for wire, form in old.outputs.items()}
        return logic.Network(old.inputs, self._nodes, outputs, len(self._growth.products.known))

    def _reach(self, nodes: list[logic.Node], outputs: tuple[logic.Form, ...]) -> bool:
        """Add the ANDs that the nodes and outputs need, and then the nodes."""
        first = len(self._growth.products.known)
        forms = [*(form for node in nodes for form in logic.needs(node)), *outputs]
        if (found := self._growth.reach(map(self._signature, forms))) is None:
            return False
        for atom, (a, b) in enumerate(found, first):
            self._nodes.append(
                logic.And(atom, frozenset((atom,)), logic.as_form(a), logic.as_form(b), -1)
            )
        for node in nodes:
            if type(node) is logic.Phase:
                self._nodes.append(node._replace(form=self._form(node.form)))
            elif type(node) is logic.Sign:
                self._nodes.append(logic.Sign(*map(self._form, node)))
            elif type(node) is logic.Gate:
                forms = [*map(self._form, node.forms)]
                if (atoms := self._bring(node.atoms, keep=True)) is None:
                    return False
                self._nodes.append(node._replace(forms=tuple(forms), atoms=atoms))
        return True

    def _bring(self, atoms: tuple[int, ...], keep: bool = False) -> tuple[int, ...] | None:
        """Make free atoms known, and give their new numbers. `keep` is for a gate's marks."""
        products, numbers = self._growth.products, []
        for atom in atoms:
            numbers.append(atom if keep and atom <= 0 else len(products.known))
            if not keep or atom > 0:
                if products.is_full:
                    return None
                self._growth.know(self._signature(frozenset((atom,))))
        return tuple(numbers)

    def _form(self, old: logic.Form) -> logic.Form:
        return logic.as_form(self._growth.products.span.reduce(self._signature(old))[1])


def _completed(
    network: logic.Network,
    atoms: list[int],
    reached: list[logic.Form],
    found: list[Factors],
    known: list[int],
) -> logic.Network:
    """A product that is a sum of atoms becomes a relation, and any other a new AND."""
    span, forms, nodes = gf2.LinearMap.coordinates(atoms), list(reached), list(network.nodes)
    count = network.atoms
    for (a, b), signature in zip(found, known[len(reached) :], strict=True):
        factors = tuple(logic.total(forms[place] for place in gf2.ones(mask)) for mask in (a, b))
        rest, mask = span.reduce(signature)
        if rest:
            span.add(signature, mask := 1 << count)
            nodes.append(logic.And(count, logic.as_form(mask), factors[0], factors[1], -1))
            count += 1
        else:
            nodes.append(logic.Relation(logic.as_form(mask), ((factors[0], factors[1]),)))
        forms.append(logic.as_form(mask))
    return replace(network, nodes=nodes, atoms=count)


def _pruned(completed: logic.Network, network: logic.Network) -> logic.Network:
    """Without the further ANDs that no relation came to need."""
    needed: set[int] = set()
    kept = []
    for node in reversed(completed.nodes[len(network.nodes) :]):
        if type(node) is logic.Relation or (type(node) is logic.And and node.atom in needed):
            needed.update(node.product, *node.pairs[0])
            kept.append(node)
    return logic.Rebuilder(replace(completed, nodes=[*network.nodes, *reversed(kept)])).copy_all()
