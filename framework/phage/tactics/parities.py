"""Matching on any parities: an identity stays true under every affine map of its points."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np

from phage.kernels import Array
from phage.polynomial import PhasePolynomial, bits
from phage.tactics import placing
from phage.tactics.moves import Proposal, best_moves
from phage.tactics.patch import RANK, Patch, draw_patch
from phage.tactics.pattern import LONGEST, UPHILL, Patterns, packed

PATCH = 48
"""The most T gadgets among which a walk seeks a placement. Small patches keep the moves local,
which ends lower than taking every gain in sight."""
REGION = LONGEST // 2
_PLACEMENTS = 128
"""In one proposal, and a few more for each move that is asked for."""
_HEADROOM = 64
"""How far uphill a walk may stray."""
PRIOR_WORK = 10_000
WORK_A_PATCH = 200_000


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
            return Proposal([], 0, PRIOR_WORK)
        rows = np.ascontiguousarray(polynomial.parities)
        patch = draw_patch(rows, polynomial.wires, int(rng.choice([PATCH, REGION])), rng)
        longest = max(map(len, layerings))
        space = workspace_of(patch, longest, rng)
        turns = rng.integers(len(layerings), size=_PLACEMENTS + 4 * min(limit, 1024))
        found, gains = np.zeros((len(turns), longest), np.uint64), np.empty(len(turns), np.int64)
        placing.survey(space, *packed(layerings), turns, found, gains)
        found, gains = found[gains > placing.NO_MATCH], gains[gains > placing.NO_MATCH]

        def parities_of(index: int) -> Array:
            return patch.parities(scrambled(found[index][found[index] != 0]))

        work = WORK_A_PATCH + patch.work + int(space.work[0])
        return Proposal(best_moves(self.name, gains, parities_of, limit), len(turns), work)


def workspace_of(patch: Patch, longest: int, rng: np.random.Generator) -> placing.Workspace:
    size = 1 + len(patch.points)
    points = np.zeros(size + longest + _HEADROOM, np.uint64)
    points[1:size] = scrambled(patch.points)
    marks = np.zeros(1 << placing.MARK_BITS, np.uint8)
    np.add.at(marks, points[:size] % len(marks), np.uint8(1))
    placed, basis, echelon = (np.zeros(length, np.uint64) for length in (longest, RANK, RANK))
    work = np.zeros(1, np.int64)
    return placing.Workspace(
        points,
        np.array([size]),
        marks,
        np.zeros(len(points), np.int16),
        rng.bit_generator.random_raw(1),
        work,
        placed,
        basis,
        echelon,
    )


def scrambled(points: Array) -> Array:
    """A linear map, its own inverse, after which the low bits of a point depend on all of them."""
    return bits.selected_sums(points[:, None], _scrambler())[:, 0]


@cache
def _scrambler() -> Array:
    low = np.random.default_rng(0).integers(1 << placing.MARK_BITS, size=(RANK, 1), dtype=np.uint64)
    low[: placing.MARK_BITS] = 0
    matrix: Array = bits.unit_rows(RANK) ^ low
    return matrix
