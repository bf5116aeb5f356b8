"""The tactics that find, in a whole network, the gates that are sums of earlier signals.

Simulation suggests each relation, and it is used only once a SAT solver has proved it. A
counterexample joins the patterns, with its neighbours.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from phage.plugin import Array, Proposal, gf2, xag
from phage_strategies.logic.solver import Solver

Relation = tuple[int, list[int]]
"""A node, and the literals whose sum it may be."""

_WORDS, _MOST_WORDS = 64, 1 << 24
"""Of patterns at first, for each node; and for all nodes together."""
_MOST_HELD = 1 << 26
"""Words for all nodes together, counterexamples included. That is half a gigabyte."""
_ROUNDS = 12
_PATIENCE, _PATIENCE_PER_NODE, _PATIENCE_PER_PROOF = 1e8, 15_000, 1_000_000
"""The solver's work, which grows with each success."""
_LONGEST_SUM = 300
_MOST_EXHAUSTED = 13
"""With up to so many inputs the patterns are all that there are, and so a proof."""


@dataclass(frozen=True)
class Merging:
    """On logic, by simulation and SAT."""

    name: str
    suggest: Callable[[xag.Xag, Array], Iterator[Relation]] = field(repr=False)
    most_ands: int | None = None
    """For suggestions by elimination, whose work grows with the cube of the ANDs."""
    view: ClassVar[str] = "logic"

    def propose(self, network: xag.Xag, rng: np.random.Generator, limit: int) -> Proposal:
        rank = 0 if self.most_ands is None else network.ands + network.inputs
        if rank > (self.most_ands or 0):
            return Proposal([], 0)
        sweep = _Sweep(network, rng, min(_WORDS, _MOST_WORDS // network.nodes + 4) + rank // 32)
        for _ in range(_ROUNDS):
            sweep.own_work += rank**2 * (30 + rank // 40)
            if not sweep.refutes(self.suggest(network, sweep.values())):
                break
        moves = [sweep.move(self.name)] if sweep.proved else []
        return Proposal([move for move in moves if move.gain > 0], sweep.tries, sweep.work)


class _Sweep:
    def __init__(self, network: xag.Xag, rng: np.random.Generator, words: int) -> None:
        self.proved: dict[int, list[int]] = {}
        self.tries = 0
        self._network, self._rng, self._solver = network, rng, Solver(network)
        self._is_exact = (inputs := network.inputs) <= _MOST_EXHAUSTED
        self._patterns = [
            xag.variables(inputs) if self._is_exact else _patterns(inputs, words, rng)
        ]
        self._hard: set[int] = set()
        self.own_work = 1_000_000
        """That of all but the solver."""

    @property
    def work(self) -> int:
        return self._solver.work + self.own_work

    def values(self) -> Array:
        values = xag.simulate(self._network, np.hstack(self._patterns))
        self.own_work += 10 * values.size
        return values

    def refutes(self, relations: Iterator[Relation]) -> bool:
        """Try to prove each. Returns whether another round is called for."""
        network, count = self._network, 0
        widths = [patterns.shape[1] for patterns in self._patterns]
        room = max(0, min(4 * widths[0], _MOST_HELD // network.nodes - sum(widths)))
        recent = np.zeros((room, network.nodes), np.uint64).T
        for node, terms in relations:
            earned = _PATIENCE_PER_NODE * network.nodes + _PATIENCE_PER_PROOF * len(self.proved)
            if self._solver.work > _PATIENCE + earned:
                return False
            if node in self.proved or node in self._hard:
                continue
            self.own_work += 15_000
            sides = xag.values_of(recent[:, :count], np.array([2 * node, *terms]))
            if np.bitwise_xor.reduce(sides).any():
                continue
            self.tries += 1
            if holds := self._is_exact or self._solver.proves(node, terms):
                self.proved[node] = terms
            elif holds is None:
                self._hard.add(node)
            elif count == recent.shape[1]:
                break
            else:
                self._patterns.append(self._solver.counterexamples(self._rng))
                recent[:, count], count = xag.simulate(network, self._patterns[-1])[:, 0], count + 1
                self.own_work += 15 * network.nodes
        return count > 0

    def move(self, name: str) -> xag.Move:
        """One rewrite on the inputs, whose equalities are in the order of their proofs."""
        network, builder = self._network, xag.Builder(self._network.nodes - 1)
        sums = builder.build([builder.sum(terms) for terms in self.proved.values()])
        roots = [2 * node for node in self.proved]
        rewrite = xag.Rewrite(name, 0, roots, builder.inputs, sums, window=())
        move = xag.Move.of(name, network, [rewrite])
        move.rewrites[0, 1] = network.ands - xag.rebuilt(network, move).network.ands
        return move


def equal_nodes(network: xag.Xag, values: Array) -> Iterator[Relation]:
    """It changes the values, which may be too many to copy."""
    signs = values[:, 0] & np.uint64(1)
    weights = np.random.default_rng(0).integers(1 << 63, size=values.shape[1], dtype=np.uint64)
    values ^= -signs[:, None]
    parts = np.array_split(values, 1 + (values.size >> 20))
    hashes = np.concatenate([(part ^ part >> np.uint64(32)) @ (2 * weights + 1) for part in parts])
    _, firsts, classes = np.unique(hashes, return_index=True, return_inverse=True)
    literals = 2 * firsts[classes] + (signs ^ signs[firsts[classes]]).astype(int)
    nodes = np.flatnonzero(literals >> 1 != np.arange(len(values)))
    nodes = nodes[
        (values[nodes] == values[literals[nodes] >> 1]).all(axis=1) & (nodes > network.inputs)
    ]
    for node, literal in zip(nodes.tolist(), literals[nodes].tolist(), strict=True):
        yield node, [literal]


def dependent_ands(network: xag.Xag, values: Array) -> Iterator[Relation]:
    nodes = np.flatnonzero(network.rows[:, 0] != xag.XOR).tolist()
    span, literals = gf2.LinearMap(), [1, *(2 * node for node in nodes[1:])]
    for place, table in enumerate(xag.values_of(values, np.array(literals))):
        rest, tag = span.reduce(signature := int.from_bytes(table.tobytes(), "little"))
        if rest:
            span.add(signature, 1 << place)
        elif tag.bit_count() <= _LONGEST_SUM and nodes[place] > network.inputs:
            yield nodes[place], [literals[term] for term in gf2.ones(tag)]


def _patterns(inputs: int, words: int, rng: np.random.Generator) -> Array:
    """A quarter are uniform. In the rest, runs of neighbouring inputs are all 0 or all 1, which
    long chains of carries and comparisons need."""

    def bits(ands: int) -> Array:
        drawn = rng.integers(1 << 64, size=(ands, inputs, words // 4), dtype=np.uint64)
        return np.bitwise_and.reduce(drawn)  # type: ignore[no-any-return]

    def runs(rarity: int) -> Array:
        return np.bitwise_xor.accumulate(bits(rarity)) ^ bits(1)[:1]

    mixed = (runs(rarity + 1) ^ runs(rarity) & bits(1) for rarity in (2, 4, 5))
    return np.hstack([bits(1), *mixed])
