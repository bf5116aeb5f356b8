"""The tactic of all identities with one function of few inputs: cut rewriting by affine class."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from phage.circuit.rewrites import BITS
from phage.kernels import Array
from phage.support.gf2 import LinearMap
from phage.tactics.boolean import sweep
from phage.tactics.boolean.patterns import Pattern, Patterns
from phage.tactics.boolean.spectra import Ways, frame_of, invariants, lightest_first, spectra
from phage.tactics.boolean.sums import MOST_ANDS, MOST_GATES, Sums
from phage.tactics.boolean.windows import Window
from phage.tactics.moves import Proposal
from phage.views.xag import AND, Move, Xag, cuts, integers, references, renamed

FEW, MOST = 5, 6
"""The leaves of a cut. The larger cuts are made only for identities that need them."""
_CUTS = 20
"""For each node. Twice as many take half as long again, and find hardly more."""
_SLICE = 30_000
"""Gates that are swept at a time. Their cuts take 25 MB."""
_WINDOW = 120
_STEPS = 200_000
"""To find one affine change. The classes on five variables take far fewer."""
_WORK_PER_CUT, _WORK_PER_TRY = 350, 2000


def fits_a_cut(pattern: Pattern) -> bool:
    is_small = pattern.network.inputs <= MOST and pattern.network.ands <= MOST_ANDS
    return is_small and pattern.given is None and len(pattern.nonlinear) <= 1


class CutRewriting:
    """With `sideways` it also makes rewrites that gain nothing, at random cuts."""

    view, maps = "logic", True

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

    def propose(
        self, network: Xag, rng: np.random.Generator, limit: int, mapped: Callable[..., Any] = map
    ) -> Proposal:
        moves, tries, work = [], 0, 0
        for names, classes in self._classes:
            sweep_one = partial(_swept, network, references(network), classes, self._sideways)
            found = list(mapped(sweep_one, _slices(network, rng)))
            tries, work = tries + sum(f.tries for f in found), work + sum(f.work for f in found)
            if any(len(each.rewrites) for each in found):
                moves.append(Move(self.name, names, *_joined(network, found)))
        kept = (move for move in moves if move.gain > 0 or self._sideways)
        return Proposal(sorted(kept, key=lambda move: -move.gain)[:limit], tries, work)


class _Found(NamedTuple):
    """In one slice. Its literals number the slice's nodes, and then the new gates."""

    nodes: Array
    """Those of the whole network that the slice's are."""
    rewrites: Array
    """Rows of (class, gain, root, new literal)."""
    leaves: Array
    gates: Array
    tries: int
    work: int


def _slices(network: Xag, rng: np.random.Generator) -> list[tuple[int, int, int]]:
    """The first node, the end and a seed of each. Their borders move from one sweep to the next."""
    seed, first = int(rng.integers(1 << 62)), 1 + network.inputs
    step = _SLICE if len(network.gates) > _SLICE else network.nodes
    borders = range(first + seed % _SLICE if step == _SLICE else network.nodes, network.nodes, step)
    return [(a, b, seed + a) for a, b in pairwise([first, *borders, network.nodes]) if a < b]


def _swept(
    whole: Xag, counts: Array, classes: sweep.Classes, sideways: bool, part: tuple[int, int, int]
) -> _Found:
    start, stop, seed = part
    gates, own = whole.rows[start:stop].copy(), np.arange(start, stop)
    operands = gates[:, 1:] >> 1
    nodes = np.concatenate([np.union1d(operands[operands < start], [0]), own])
    gates[:, 1:] = 2 * np.searchsorted(nodes, operands) + (gates[:, 1:] & 1)
    network = Xag.of(len(nodes) - len(own) - 1, gates, [])
    every, state = (
        cuts(network, classes.variables, _CUTS, deep=True),
        _state(network, counts[nodes], classes.variables, seed),
    )
    window = Window.of(network, MOST, _WINDOW)
    count, end, tries = sweep.run(state, every, classes, window, Sums.empty(), sideways)
    roots, chosen = state.found[:count, 2], state.found[:count, 4]
    is_leaf = np.arange(classes.variables) < every.sizes[roots, chosen, None]
    leaves, made = every.leaves[roots, chosen] * is_leaf, state.rows[network.nodes : end].copy()
    work = _WORK_PER_TRY * tries + _WORK_PER_CUT * int(every.counts.sum())
    return _Found(nodes, state.found[:count, :4], leaves, made, tries, work)


def _joined(network: Xag, found: Sequence[_Found]) -> tuple[Array, Array, Array, Array]:
    """The tables of a move."""
    parts, end = [], network.nodes
    for each in found:
        names = 2 * np.concatenate([each.nodes, np.arange(end, end := end + len(each.gates))])
        roots, literals = names[each.rewrites[:, 2]], renamed(names, each.rewrites[:, 3])
        gates = np.column_stack([each.gates[:, 0], renamed(names, each.gates[:, 1:])])
        parts.append((each.rewrites[:, :2], gates, roots, literals, each.nodes[each.leaves]))
    credits, gates, roots, literals, leaves = map(np.concatenate, zip(*parts, strict=True))
    return (
        integers(np.column_stack([credits, np.tile([0, BITS], (len(roots), 1))]), 4),
        integers(gates, 3),
        integers(np.column_stack([np.arange(len(roots)), roots, literals]), 3),
        integers(np.column_stack([leaves.nonzero()[0], leaves[leaves > 0]]), 2),
    )


def _state(network: Xag, readers: Array, variables: int, seed: int) -> sweep.Sweep:
    size, slots = 3 * network.nodes + 4 * MOST_GATES, 1 << min(network.nodes.bit_length() + 3, 16)
    rows, counts = np.zeros((size, 3), np.int32), np.zeros(size, np.int32)
    rows[: network.nodes], counts[: network.nodes] = network.rows, readers
    return sweep.Sweep(
        *(rows, counts, np.zeros(size, np.int32), np.zeros(size, np.bool_)),
        *(np.zeros(slots, np.uint64), np.full(slots, -1, np.int32)),
        *(np.zeros(128, np.int32), Ways.affine(variables, _STEPS)),
        *(np.zeros((1, 1 + MOST), np.int32), np.zeros(64, np.uint64)),
        *(np.zeros((network.nodes, 5), np.int32), np.array([seed], np.uint64)),
    )


def _compiled(patterns: Sequence[Pattern], variables: int) -> tuple[tuple[str, ...], sweep.Classes]:
    """Of two with one price, the one with fewer XORs comes first."""
    tables = np.array([p.tables[(p.nonlinear or [0])[0]] for p in patterns])
    keys, prices = invariants(tables[:, 0], variables), [p.network.ands for p in patterns]
    order = np.lexsort((integers([p.network.xors for p in patterns]), integers(prices), keys))
    frames = [frame_of(spectrum) for spectrum in spectra(tables[order], variables)]
    networks = [patterns[place].network for place in order]
    return tuple(patterns[place].name for place in order), sweep.Classes(
        variables,
        np.append(keys[order], ~np.uint64(0)),
        integers([*(network.ands for network in networks), sweep.NONE]),
        integers([frame.spectrum for frame in frames], 1 << variables),
        np.array([_operands(n, frame.basis) for n, frame in zip(networks, frames, strict=True)]),
        integers([_turned(variables, turn) for turn in range(sweep.ATTEMPTS)], 2 << variables),
    )


def _turned(variables: int, turn: int) -> Array:
    """The signed masks, with the literals of another variable first."""
    masks = lightest_first(variables).copy()
    masks[2 : 2 + 2 * variables] = np.roll(masks[2 : 2 + 2 * variables], -2 * turn)
    return masks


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
