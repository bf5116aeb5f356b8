"""The tactic of all identities with one function of few inputs: cut rewriting by affine class."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from phage.circuit.rewrites import BITS
from phage.kernels import Array
from phage.support.gf2 import LinearMap
from phage.tactics.boolean import sweep
from phage.tactics.boolean.patterns import Pattern, Patterns
from phage.tactics.boolean.spectra import frame_of, invariants, lightest_first, spectra
from phage.tactics.boolean.sums import MOST_ANDS, MOST_GATES, Sums
from phage.tactics.boolean.windows import Window
from phage.tactics.moves import Proposal
from phage.views.xag import AND, Move, Xag, cuts, integers, references

FEW, MOST = 5, 6
"""The leaves of a cut. The larger cuts are made only for identities that need them."""
_CUTS, _FEWEST_CUTS, _MOST_IN_ALL = 24, 8, 4_000_000
"""For each node, unless the network is so large that they would take over 150 MB."""
_WINDOW = 48
_WORK_PER_CUT, _WORK_PER_TRY = 150, 1000


def fits_a_cut(pattern: Pattern) -> bool:
    is_small = pattern.network.inputs <= MOST and pattern.network.ands <= MOST_ANDS
    return is_small and pattern.given is None and len(pattern.nonlinear) <= 1


class CutRewriting:
    """With `sideways` it also makes rewrites that gain nothing, at random cuts."""

    view = "logic"

    def __init__(self, name: str, patterns: Patterns, users: bool, sideways: bool = False) -> None:
        self.name, self.users = name, users
        self._patterns, self._sideways = patterns, sideways

    @cached_property
    def _classes(self) -> list[tuple[tuple[str, ...], sweep.Classes]]:
        fitting = [pattern for pattern in self._patterns() if fits_a_cut(pattern)]
        groups = {n: [p for p in fitting if max(p.network.inputs, FEW) == n] for n in (MOST, FEW)}
        return [
            _compiled(patterns, variables) for variables, patterns in groups.items() if patterns
        ]

    def propose(self, network: Xag, rng: np.random.Generator, limit: int) -> Proposal:
        moves, tries, work = [], 0, 0
        for names, classes in self._classes:
            move, tried, cut = self._swept(network, names, classes, rng)
            moves += [move] * (move.gain > 0 or (self._sideways and len(move.rewrites) > 0))
            tries, work = tries + tried, work + _WORK_PER_TRY * tried + _WORK_PER_CUT * cut
        return Proposal(sorted(moves, key=lambda move: -move.gain)[:limit], tries, work)

    def _swept(
        self, network: Xag, names: tuple[str, ...], classes: sweep.Classes, rng: np.random.Generator
    ) -> tuple[Move, int, int]:
        most = max(_FEWEST_CUTS, min(_CUTS, _MOST_IN_ALL // network.nodes))
        every, state = cuts(network, classes.variables, most), _state(network, classes, rng)
        window = Window.of(network, MOST, _WINDOW)
        count, nodes, tries = sweep.run(state, every, classes, window, Sums.empty(), self._sideways)
        places, gains, roots, chosen, literals = state.found[:count].T
        is_leaf = np.arange(classes.variables) < every.sizes[roots, chosen, None]
        move = Move(
            self.name,
            names,
            integers(np.column_stack([places, gains, 0 * gains, 0 * gains + BITS]), 4),
            state.rows[network.nodes : nodes].copy(),
            integers(np.column_stack([np.arange(count), 2 * roots, literals]), 3),
            integers(
                np.column_stack([is_leaf.nonzero()[0], every.leaves[roots, chosen][is_leaf]]), 2
            ),
        )
        return move, tries, int(every.counts.sum())


def _state(network: Xag, classes: sweep.Classes, rng: np.random.Generator) -> sweep.Sweep:
    size, slots = 3 * network.nodes + 4 * MOST_GATES, 1 << min(network.nodes.bit_length() + 3, 16)
    rows, counts = np.zeros((size, 3), np.int32), np.zeros(size, np.int32)
    rows[: network.nodes], counts[: network.nodes] = network.rows, references(network)
    return sweep.Sweep(
        *(rows, counts, np.zeros(size, np.int32), np.zeros(size, np.bool_)),
        *(np.zeros(slots, np.uint64), np.full(slots, -1, np.int32)),
        *(np.zeros(128, np.int32), np.zeros(128, np.int32)),
        *(np.zeros((1, 1 + classes.variables), np.int32), np.zeros(64, np.uint64)),
        np.zeros((network.nodes, 5), np.int32),
        rng.integers(1 << 63, size=1, dtype=np.uint64),
    )


def _compiled(patterns: Sequence[Pattern], variables: int) -> tuple[tuple[str, ...], sweep.Classes]:
    """Of two with one price, the one with fewer XORs comes first."""
    tables = np.array([p.tables[(p.nonlinear or [0])[0]] for p in patterns])
    keys, prices = invariants(tables[:, 0], variables), [p.network.ands for p in patterns]
    order = np.lexsort(([p.network.xors for p in patterns], prices, keys))
    frames = [frame_of(spectrum) for spectrum in spectra(tables[order], variables)]
    networks = [patterns[place].network for place in order]
    return tuple(patterns[place].name for place in order), sweep.Classes(
        variables,
        np.append(keys[order], ~np.uint64(0)),
        integers([*(network.ands for network in networks), sweep.NONE]),
        integers([frame.spectrum for frame in frames], 1 << variables),
        np.array([_operands(n, frame.basis) for n, frame in zip(networks, frames, strict=True)]),
        lightest_first(variables),
    )


def _operands(network: Xag, basis: list[int]) -> Array:
    """With the sums of inputs that `basis` names as the variables."""
    coordinates, found = LinearMap.coordinates(basis), np.zeros((MOST_ANDS, 2), np.int64)
    masks, ands = [0, *(2 * coordinates(1 << wire) for wire in range(network.inputs))], 0
    for kind, *literals in network.gates.tolist():
        a, b = (masks[literal >> 1] ^ literal & 1 for literal in literals)
        masks.append(2 << len(basis) + ands if kind == AND else a ^ b)
        if kind == AND:
            found[ands], ands = (a, b), ands + 1
    return found
