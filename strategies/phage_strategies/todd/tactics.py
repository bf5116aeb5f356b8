"""The `tohpe` and `todd` tactics, which offer single shifts to any strategy."""

from __future__ import annotations

import numpy as np

from phage.plugin import Move, PhasePolynomial, Proposal, cubic
from phage_strategies.todd.points import Points
from phage_strategies.todd.position import Position, tohpe_options

_SCAN_WORK = 20_000_000


class ShiftTactic:
    name: str
    scans: bool
    """Whether it also shifts sets that are not null."""
    longest: int
    """Of a longer polynomial, it looks at a random run of this many consecutive gadgets."""

    def propose(
        self, polynomial: PhasePolynomial, rng: np.random.Generator, limit: int
    ) -> Proposal:
        if not len(polynomial) or limit < 1:
            return Proposal((), 0, 1000)
        start = rng.integers(max(0, len(polynomial) - self.longest) + 1)
        own = cubic.Rebased.spanning(polynomial.parities[start : start + self.longest])
        position = Position(Points.of(own.polynomial, rng), rng, self.scans)
        points = position.points
        found = [tohpe_options(points, position.moments.null_sets, 8 + min(limit, 256), rng)]
        if self.scans:
            found.append(next(position.todd_options(_SCAN_WORK, rng)))
        shifts = [shift for options in found for shift in options.shifts if shift.gain >= 0]
        shifts.sort(key=lambda shift: rng.random() - shift.gain)
        moves = []
        for shift in shifts[:limit]:
            parities = own.restore(points.identity(shift))
            if len(parities):
                gain = len(polynomial) - len(polynomial.toggled(parities))
                moves.append(Move(self.name, parities, gain))
        moves.sort(key=lambda move: -move.gain)
        work = position.work + sum(options.work for options in found)
        return Proposal(moves, sum(options.tries for options in found), work)


class TohpeTactic(ShiftTactic):
    """Shift a set of gadgets whose second moment is zero."""

    name, scans, longest = "tohpe", False, 4096


class ToddTactic(ShiftTactic):
    """Shift any set of gadgets that can be moved so as to cancel a pair."""

    name, scans, longest = "todd", True, 1024


TOHPE, TODD = TohpeTactic(), ToddTactic()
