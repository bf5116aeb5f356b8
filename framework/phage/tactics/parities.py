"""Matching on any parities: an identity stays true under every affine map of its points."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from phage.kernels import Array
from phage.polynomial import PhasePolynomial, bits
from phage.tactics import placing
from phage.tactics.images import best_moves, generator_state
from phage.tactics.moves import Proposal, Tally
from phage.tactics.patch import RANK, Patch, draw_patch
from phage.tactics.pattern import LONGEST, UPHILL, Layering, Patterns, packed

_PATCH = 48
"""The most T gadgets among which a walk seeks a placement. Small patches keep the moves local,
which ends lower than taking every gain in sight."""
_WIDE_SHARE = 1 / 8
"""Of the patches, which are large enough for the longest identity instead."""
_REGION = LONGEST // 2
_STEPS_A_PATCH = 800
_STEPS_A_GADGET = 64
_PLACEMENTS = 128
"""In one proposal, and a few more for each move that is asked for."""
_HEADROOM = 64
"""How far uphill a walk may stray."""
_MEMORY = 0.95
_PRIOR_HITS = 0.1
_PRIOR_WORK = 10_000
_EVEN_SHARE = 0.08
"""Of the turns, which are spread evenly, so that no shape is forgotten."""
_WORK_A_PATCH = 200_000


@dataclass(frozen=True)
class ParityTactic:
    """Proposes an identity on the parities of one patch."""

    patterns: Patterns

    @property
    def name(self) -> str:
        return self.patterns.name

    def propose(
        self, polynomial: PhasePolynomial, rng: np.random.Generator, limit: int
    ) -> Proposal:
        layerings = [
            f for f in self.patterns.layerings if len(f) <= 2 * len(polynomial) + UPHILL + 1
        ]
        if not layerings:
            return Proposal([], 0, _PRIOR_WORK)
        rows = np.ascontiguousarray(polynomial.parities)
        patch = draw_patch(rows, polynomial.wires, int(rng.choice([_PATCH, _REGION])), rng)
        longest = max(map(len, layerings))
        board = _board(patch, longest, rng)
        turns = rng.integers(len(layerings), size=_PLACEMENTS + 4 * min(limit, 1024))
        found, gains = np.zeros((len(turns), longest), np.uint64), np.empty(len(turns), np.int64)
        placing.survey(board, *packed(layerings), turns, found, gains)
        found, gains = found[gains > placing.NO_MATCH], gains[gains > placing.NO_MATCH]

        def parities_of(index: int) -> Array:
            return patch.parities(_scrambled(found[index][found[index] != 0]))

        work = _WORK_A_PATCH + patch.work + int(board.work[0])
        return Proposal(best_moves(self.name, gains, parities_of, limit), len(turns), work)


class ParityWalk:
    """A working copy of a polynomial, on which identities make a random walk.

    Finding a subspace's gadgets takes a pass over them all, so the walk stays a while in one
    region, and draws many patches from that. The turns go mostly to the shapes that have lately
    made moves for the least work.
    """

    def __init__(
        self, polynomial: PhasePolynomial, identities: Sequence[Patterns], rng: np.random.Generator
    ) -> None:
        self.t_count = len(polynomial)
        self._wires, self._rng = polynomial.wires, rng
        self._rows, self._toggled = polynomial.parities.copy(), [polynomial.parities[:0]]
        shapes = _distinct_shapes(identities)
        self._names = [name for name, _ in shapes]
        self._layerings = packed([layering for _, layering in shapes])
        self._longest = int(np.diff(self._layerings[1]).max(initial=0))
        self._recent = np.zeros((len(self._names), len(placing.COLUMNS)))

    def run(self, steps: int, temperature: float) -> dict[str, Tally]:
        """Try up to that many placements in one region, and stay at the lowest T-count met.

        A move that adds k gadgets is made with probability exp(−k / temperature). The result has
        each identity's tally, and is empty if there is nothing to try.
        """
        if steps <= 0 or not self._names or not self.t_count:
            return {}
        start, counts = time.perf_counter(), np.zeros(self._recent.shape, np.int64)
        region = draw_patch(self._rows, self._wires, _REGION, self._rng)
        rows = region.points[:, None].copy()
        steps = min(steps, _STEPS_A_GADGET * len(rows) + _STEPS_A_PATCH)
        overhead = region.work
        for done in range(0, steps, _STEPS_A_PATCH):
            size = 2 * self._longest if self._rng.random() < _WIDE_SHARE else 0
            patch = draw_patch(rows, len(region.basis), max(size, _PATCH), self._rng)
            turns = self._turns(min(_STEPS_A_PATCH, steps - done))
            counts += self._walk(patch, turns, temperature, rows)
            overhead += _WORK_A_PATCH + patch.work
        self._store(region, rows[:, 0])
        counts[:, placing.WORK] += overhead * counts[:, placing.TRIES] // steps
        return self._tallies(counts, time.perf_counter() - start)

    def take_changes(self) -> Array:
        """The parities that `run` has toggled since the last call."""
        rows, self._toggled = np.concatenate(self._toggled), [self._rows[:0].copy()]
        return bits.odd_rows(rows)

    def _turns(self, steps: int) -> Array:
        hits, work = self._recent[:, placing.HITS], self._recent[:, placing.WORK]
        merits = ((hits + _PRIOR_HITS) / (work + _PRIOR_WORK)) ** 2
        shares = (1 - _EVEN_SHARE) * merits / merits.sum() + _EVEN_SHARE / len(merits)
        return self._rng.choice(len(shares), steps, p=shares)

    def _walk(self, patch: Patch, turns: Array, temperature: float, rows: Array) -> Array:
        """New gadgets take the places in `rows` of those that went, so neighbours stay related."""
        board = _board(patch, self._longest, self._rng)
        best, counts = np.empty_like(board.points), np.zeros(self._recent.shape, np.int64)
        size = placing.walk(board, *self._layerings, turns, _odds(temperature), best, counts)
        self._recent = _MEMORY * self._recent + counts
        before, after = patch.points[:, None], _scrambled(best[1:size])
        kept = before == after
        freed = patch.members[~kept.any(axis=1)]
        added = patch.parities(after[~kept.any(axis=0)])
        rows[freed] = 0
        rows[freed[: len(added)]] = added
        return counts

    def _store(self, region: Patch, points: Array) -> None:
        changed = points != region.points
        places, rows = region.members[changed], region.parities(points[changed])
        self._toggled += [self._rows[places], rows]
        self._rows[places] = rows
        self.t_count -= int((points == 0).sum())
        if 8 * self.t_count < 7 * len(self._rows):
            self._rows = self._rows[self._rows.any(axis=1)]

    def _tallies(self, counts: Array, seconds: float) -> dict[str, Tally]:
        tallies = {name: Tally() for name in self._names}
        total = int(counts[:, placing.WORK].sum())
        for name, (tries, hits, gain, work) in zip(self._names, counts.tolist(), strict=True):
            tallies[name].add(Tally(tries, hits, gain, work, seconds * work / total))
        return tallies


def _distinct_shapes(identities: Sequence[Patterns]) -> list[tuple[str, Layering]]:
    """Each layering under the first identity that has it. Each of the user's keeps all its own."""
    owners: dict[tuple[Layering, str | None], str] = {}
    for patterns in identities:
        for layering in patterns.layerings:
            owners.setdefault((layering, patterns.name if patterns.users else None), patterns.name)
    return [(name, layering) for (layering, _), name in owners.items()]


def _odds(temperature: float) -> Array:
    chance = np.exp(-1 / temperature) if temperature > 0 else 0.0
    odds: Array = (placing.CERTAIN * chance ** np.arange(UPHILL + 1)).astype(np.int64)
    return odds


def _board(patch: Patch, longest: int, rng: np.random.Generator) -> placing.Board:
    size = 1 + len(patch.points)
    points = np.zeros(size + longest + _HEADROOM, np.uint64)
    points[1:size] = _scrambled(patch.points)
    marks = np.zeros(1 << placing.MARK_BITS, np.uint8)
    np.add.at(marks, points[:size] % len(marks), np.uint8(1))
    placed, basis, echelon = (np.zeros(length, np.uint64) for length in (longest, RANK, RANK))
    work = np.zeros(1, np.int64)
    return placing.Board(
        points,
        np.array([size]),
        marks,
        np.zeros(len(points), np.int16),
        generator_state(rng),
        work,
        placed,
        basis,
        echelon,
    )


def _scrambled(points: Array) -> Array:
    """A linear map, its own inverse, after which the low bits of a point depend on all of them."""
    return bits.selected_sums(points[:, None], _scrambler())[:, 0]


@cache
def _scrambler() -> Array:
    low = np.random.default_rng(0).integers(1 << placing.MARK_BITS, size=(RANK, 1), dtype=np.uint64)
    low[: placing.MARK_BITS] = 0
    matrix: Array = bits.unit_rows(RANK) ^ low
    return matrix
