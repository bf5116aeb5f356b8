"""Atoms as Boolean functions, known by their values on sample inputs."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable
from functools import reduce
from operator import xor

from phage.plugin import logic

_MOST_LEANING = 1024
"""Samples that lean each way. Most must stay even, to tell ordinary functions apart."""
_NEIGHBOURS = 15
"""How many inputs near a counterexample are kept with it."""


class Simulation:
    """An atom that was not defined here is a free variable.

    A signature is an integer with one bit for each sample. Some of the samples lean towards 0 or
    towards 1, which long chains of ANDs need.
    """

    def __init__(self, samples: int, rng: random.Random) -> None:
        self.samples, self.work = samples, 0
        """`work` counts in units of about a nanosecond."""
        self.signatures: dict[int, int] = {0: (1 << samples) - 1}
        self._rng = rng
        self._definitions: dict[int, logic.And] = {}
        self._prover: logic.Prover | None = None

    def signature(self, form: logic.Form) -> int:
        known = self.signatures
        for atom in form:
            if atom not in known:
                known[atom] = self._draw()
        return reduce(xor, map(known.__getitem__, form), 0)

    def product(self, pairs: Iterable[logic.Pair]) -> int:
        return reduce(xor, (self.signature(a) & self.signature(b) for a, b in pairs), 0)

    def define(self, node: logic.And) -> None:
        self._definitions[node.atom] = node
        base = self.signature(node.product - {node.atom})
        self.signatures[node.atom] = base ^ self.product([(node.a, node.b)])

    def embed(self, network: logic.Network) -> Callable[[logic.Form], logic.Form]:
        """Define a network's atoms under new numbers, and give the way to translate its forms.

        Networks share their free atoms: their first inputs are one variable, and so on.
        """
        first = max(self.signatures) + 1
        names = {0: 0} | {atom: -place for place, atom in enumerate(network.free_atoms, 1)}
        names |= {node.atom: first + place for place, node in enumerate(network.ands)}

        def translated(form: logic.Form) -> logic.Form:
            return frozenset(map(names.__getitem__, form))

        for atom, *forms, wire in network.ands:
            product, a, b = map(translated, forms)
            self.define(logic.And(names[atom], product, a, b, wire))
        return translated

    def simulate(self, network: logic.Network, flipped: int = 0) -> Callable[[logic.Form], int]:
        """The way to the signatures of a network's forms, with free atoms shared as in `embed`.

        The free atom `flipped` gets the opposite of its usual values.
        """
        known = [self.signatures[0]] * network.atoms
        for place, atom in enumerate(network.free_atoms, 1):
            known[atom] = self.signature(frozenset((-place, 0) if atom == flipped else (-place,)))

        def signature(form: logic.Form) -> int:
            return reduce(xor, map(known.__getitem__, form), 0)

        for atom, product, a, b, _ in network.ands:
            known[atom] = signature(product - {atom}) ^ signature(a) & signature(b)
        return signature

    def prove(self, relation: logic.Relation) -> bool | None:
        """None if it is too hard. A counterexample joins the samples, so signatures change."""
        self._prover = prover = self._prover or logic.Prover(self._definitions)
        before = prover.work
        holds = prover.holds(relation)
        self.work += prover.work - before
        if holds is False:
            self._learn(prover.counterexample())
        return holds

    def _draw(self) -> int:
        part, bits = min(self.samples // 3, _MOST_LEANING), self._rng.getrandbits
        rare = [bits(part) & bits(part) & bits(part) for _ in range(2)]
        return (
            rare[0]
            | (rare[1] ^ (1 << part) - 1) << part
            | bits(self.samples - 2 * part) << 2 * part
        )

    def _learn(self, values: dict[int, bool]) -> None:
        count, known = _NEIGHBOURS + 1, self.signatures
        free = [atom for atom in known if atom and atom not in self._definitions]
        for atom in free:
            value = values.get(atom)
            new = self._rng.getrandbits(count) if value is None else value * ((1 << count) - 1)
            known[atom] |= new << self.samples
        for place in range(1, count):
            known[self._rng.choice(free)] ^= 1 << self.samples + place
        self.samples += count
        known[0] = (1 << self.samples) - 1
        for node in list(self._definitions.values()):
            self.define(node)
        self.work += 5_000 * len(known)
