"""Matching as in the paper: an identity is tried on wires drawn at random.

Each wire has a random 64-bit key, and a parity's key is the sum of its wires' keys, so a trial
costs the same at any width. Moves are rebuilt from their wires, never from keys: should two keys
ever coincide, a gain is miscounted, but the move is still an identity.
"""

from __future__ import annotations

import time
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from phage.kernels import ONE, ZERO, Array, kernel, lean_subkernel, mix, random_below
from phage.polynomial import PhasePolynomial, bits
from phage.polynomial.bits import image
from phage.tactics.moves import Proposal, Tally, best_moves
from phage.tactics.pattern import UPHILL, Pattern, Patterns

_TRIALS = 4096
"""In one proposal, shared among a few of the identity's instances."""
_INSTANCES = 8
_BIAS_STEPS = 16
_LEAST_WORK = 20_000
"""What a call costs even if it makes no trial, so that a budget of work always runs out."""
_WORK_A_TERM = 10
_WORK_A_WORD = 20


class Placements(NamedTuple):
    """Trials that succeeded: the wires of each, and what it gains."""

    wires: Array
    gains: Array


class WireSweep:
    """A working copy of a polynomial, on which identities are tried on random wires.

    With `biased`, a wire is drawn about in proportion to the T gadgets that it has at the start.
    """

    def __init__(
        self, polynomial: PhasePolynomial, rng: np.random.Generator, *, biased: bool = False
    ) -> None:
        self._state = rng.bit_generator.random_raw(1)
        self._units = bits.unit_rows(polynomial.wires)
        self._keys = rng.bit_generator.random_raw(polynomial.wires)
        self._pool = _biased_pool(polynomial) if biased else np.arange(polynomial.wires)
        self._table = np.zeros(4 << (len(polynomial) + 255).bit_length(), np.uint64)
        keys = bits.selected_sums(polynomial.parities, self._keys[:, None])
        _toggle_all(self._table, keys[:, 0].copy())
        self._toggled = [self._units[:0]]

    def run(self, pattern: Pattern, trials: int, rng: np.random.Generator | None = None) -> Tally:
        """Make that many trials, and each move that lowers the T-count.

        With `rng`, the wires are drawn from that, and later trials are as they would have been.
        """
        start, own = time.perf_counter(), self._state
        self._state = own if rng is None else rng.bit_generator.random_raw(1)
        found, tally = self.survey(pattern, trials, least_gain=1, commit=True)
        self._state = own
        self._toggled += [self.parities(pattern, wires) for wires in found.wires]
        tally.hits, tally.gain = len(found.gains), int(found.gains.sum())
        tally.seconds = time.perf_counter() - start
        return tally

    def take_changes(self) -> Array:
        """The parities that `run` has toggled since the last call."""
        rows, self._toggled = np.concatenate(self._toggled), [self._units[:0]]
        return bits.odd_rows(rows)

    def survey(
        self, pattern: Pattern, trials: int, least_gain: int, *, commit: bool = False
    ) -> tuple[Placements, Tally]:
        trials = trials if pattern.wires <= len(self._keys) else 0
        found = Placements(np.empty((trials, pattern.wires), np.int64), np.empty(trials, np.int64))
        masks, keys = np.array(pattern.masks, np.uint64), np.empty(pattern.wires, np.uint64)
        hits = _try_wires(
            self._table,
            self._keys,
            self._pool,
            masks,
            least_gain,
            commit,
            self._state,
            keys,
            *found,
        )
        tally = Tally(tries=trials, work=max(_LEAST_WORK, _WORK_A_TERM * trials * len(masks)))
        return Placements(found.wires[:hits], found.gains[:hits]), tally

    def parities(self, pattern: Pattern, wires: Array) -> Array:
        return bits.selected_sums(np.array(pattern.masks, np.uint64)[:, None], self._units[wires])


@dataclass(frozen=True)
class WireTactic:
    """Proposes an identity on wires drawn uniformly."""

    patterns: Patterns

    @property
    def name(self) -> str:
        return self.patterns.name

    def propose(
        self, polynomial: PhasePolynomial, rng: np.random.Generator, limit: int
    ) -> Proposal:
        fitting = [p for p in self.patterns.instances if p.wires <= polynomial.wires]
        chosen = [fitting[index] for index in rng.permutation(len(fitting))[:_INSTANCES]]
        sweep = WireSweep(polynomial, rng)
        total = Tally(work=_WORK_A_WORD * (polynomial.parities.size + _TRIALS))
        placed: list[tuple[Pattern, Array]] = []
        gains: list[int] = []
        for pattern in chosen:
            found, tally = sweep.survey(pattern, _TRIALS // len(chosen), -UPHILL)
            total.add(tally)
            placed += [(pattern, wires) for wires in found.wires]
            gains += found.gains.tolist()
        moves = best_moves(self.name, np.array(gains), lambda i: sweep.parities(*placed[i]), limit)
        return Proposal(moves, total.tries, total.work)


def _biased_pool(polynomial: PhasePolynomial) -> Array:
    """Every wire once, and again in proportion to its T gadgets."""
    loads = bits.weights(bits.transpose(polynomial.parities, polynomial.wires))
    copies = 1 + _BIAS_STEPS * polynomial.wires * loads // max(1, loads.sum())
    return np.repeat(np.arange(polynomial.wires), copies)


@kernel
def _try_wires(
    table: Array,
    wire_keys: Array,
    pool: Array,
    masks: Array,
    least_gain: int,
    commit: bool,
    state: Array,
    keys: Array,
    wires: Array,
    gains: Array,
) -> int:
    """One trial for each entry of `gains`. Those that gain enough are listed, and counted."""
    hits = 0
    for _ in range(len(gains)):
        for place in range(len(keys)):
            wires[hits, place] = _fresh_wire(pool, wires, hits, place, state)
            keys[place] = wire_keys[wires[hits, place]]
        gain, term = len(masks), len(masks)
        while term and gain >= least_gain:
            term -= 1
            if not table[_slot(table, image(masks[term], keys))]:
                gain -= 2
        if gain >= least_gain:
            gains[hits] = gain
            hits += 1
            if commit:
                for mask in masks:
                    _toggle(table, image(mask, keys))
    return hits


@lean_subkernel
def _fresh_wire(pool: Array, wires: Array, row: int, place: int, state: Array) -> int:
    """A wire from the pool that is not among wires[row, :place]."""
    while True:
        wire, fresh = int(pool[random_below(state, len(pool))]), True
        for earlier in range(place):
            fresh &= wires[row, earlier] != wire
        if fresh:
            return wire


@lean_subkernel
def _home(table: Array, key: np.uint64) -> int:
    return int(np.int64(mix(key) >> ONE)) & (len(table) - 1)


@lean_subkernel
def _slot(table: Array, key: np.uint64) -> int:
    """Where the key is in an open hash table, or else the empty slot where it belongs."""
    slot = _home(table, key)
    while table[slot] and table[slot] != key:
        slot = (slot + 1) & (len(table) - 1)
    return slot


@lean_subkernel
def _toggle(table: Array, key: np.uint64) -> None:
    """Add or remove a key. Those that follow a removed one are entered anew, to close the gap."""
    slot = _slot(table, key)
    table[slot] ^= key
    if table[slot]:
        return
    slot = (slot + 1) & (len(table) - 1)
    while table[slot]:
        moved, table[slot] = table[slot], ZERO
        table[_slot(table, moved)] = moved
        slot = (slot + 1) & (len(table) - 1)


@kernel
def _toggle_all(table: Array, keys: Array) -> None:
    for key in keys:
        _toggle(table, key)
