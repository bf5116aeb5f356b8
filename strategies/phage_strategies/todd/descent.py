"""Descent by shifts: TOHPE's while there are any, and then TODD's."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass

import numpy as np

from phage.plugin import Credit, Search, Tally, cubic
from phage_strategies.todd.pair_scan import can_scan
from phage_strategies.todd.points import Points, Shift
from phage_strategies.todd.position import Options, Position, tohpe_options

_LONGEST = 20_000
"""A longer polynomial is cut into runs of consecutive gadgets, as elimination takes cubic time."""
_CHOICES = 8
"""How many of TOHPE's differences are weighed for each shift."""
_BATCH = 10_000
"""The work for each point that TODD's scan spends before it settles for a gain."""
_REUSE_ABOVE = 700
"""With more points, it is cheaper to keep the null sets that survive than to find all anew."""
_SINGLES = 16
"""After so many shifts that each cancel a single pair, only one in so many looks for better."""


@dataclass(frozen=True)
class Policy:
    """How a descent chooses its shifts."""

    todd: bool = True
    shuffled: bool = False
    """Whether the points are taken in a random order."""
    patience: int = 0
    """How many sideways shifts in a row to make before giving up."""
    idle_work: float = math.inf
    """It also gives up once it has spent this much work without a gain."""


def descend(search: Search, policy: Policy, name: str) -> None:
    parities = search.polynomial.parities
    for run in np.array_split(parities, -(-len(parities) // _LONGEST)) if len(parities) else ():
        if search.stopped:
            return
        own = cubic.Rebased.spanning(run)
        descent = Descent(Points.of(own.polynomial, search.rng), policy, search)
        change = descent.run().polynomial().toggled(own.polynomial.parities)
        search.toggle(own.restore(change.parities), name, descent.credit)


class Descent:
    """Makes shifts, none of them uphill, and charges the search for the work."""

    def __init__(self, points: Points, policy: Policy, search: Search) -> None:
        self._points, self._policy, self._search = points, policy, search
        self._clock, self._t_count = time.perf_counter(), len(search.polynomial)
        self.credit: dict[str, Credit] = {}

    def run(self) -> Points:
        search, policy = self._search, self._policy
        idle, last_gain = 0, search.work
        while len(self._points) and not search.stopped:
            before = len(self._points)
            patient = idle < policy.patience and search.work - last_gain < policy.idle_work
            if not self._step(sideways=patient):
                break
            idle, last_gain = (
                (0, search.work) if len(self._points) < before else (idle + 1, last_gain)
            )
        return self._points

    def _step(self, sideways: bool) -> bool:
        """Returns whether any shift was made."""
        start, scans = self._points, self._policy.todd and can_scan(self._points)
        position = Position(start, self._search.rng if self._policy.shuffled else None, scans)
        self._charge("tohpe", Tally(work=position.work))
        self._tohpe(position)
        if self._points is start and scans:
            shift = self._todd(position)
            if shift is not None and (shift.gain or sideways):
                self._make("todd", position.points, shift)
        return self._points is not start

    def _tohpe(self, position: Position) -> None:
        points, null_sets = position.points, position.moments.null_sets
        singles = 0
        while not self._search.stopped:
            any_gain = singles > _SINGLES and singles % _SINGLES > 0
            options = tohpe_options(points, null_sets, _CHOICES, self._search.rng, any_gain)
            if (shift := self._pick("tohpe", options)) is None:
                return
            singles = singles + 1 if shift.gain <= 2 else 0
            self._make("tohpe", points, shift)
            if len(points) <= _REUSE_ABOVE:
                return
            self._charge("tohpe", Tally(work=300_000 + 10 * null_sets.size))
            points, null_sets = self._points, points.still_null(null_sets, shift)

    def _todd(self, position: Position) -> Shift | None:
        """The best gain of the first batch that has any, or else any sideways shift."""
        sideways: list[Shift] = []
        for options in position.todd_options(_BATCH * len(self._points), self._search.rng):
            if (shift := self._pick("todd", options)) is not None:
                return shift
            sideways += [shift for shift in options.shifts if shift.gain == 0]
            if self._search.stopped:
                return None
        return sideways[self._search.rng.integers(len(sideways))] if sideways else None

    def _pick(self, tactic: str, options: Options) -> Shift | None:
        """One of the shifts that gain most, if any gains."""
        self._charge(tactic, Tally(tries=options.tries, work=options.work))
        gainful = [shift for shift in options.shifts if shift.gain > 0]
        return max(gainful, key=lambda shift: shift.gain + self._search.rng.random(), default=None)

    def _make(self, tactic: str, points: Points, shift: Shift) -> None:
        self._points = points.shifted(shift)
        gain = len(points) - len(self._points)
        self._charge(tactic, Tally(hits=1, gain=gain))
        self._t_count -= gain
        self._search.report(self._t_count)
        self.credit[tactic] = self.credit.get(tactic, Credit()).plus(Credit(1, gain))

    def _charge(self, tactic: str, tally: Tally) -> None:
        now = time.perf_counter()
        tally.seconds, self._clock = now - self._clock, now
        self._search.charge(tactic, tally)
