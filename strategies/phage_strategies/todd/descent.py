"""Descent by shifts: TOHPE's while there are any, and then TODD's."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import dataclass

from phage.plugin import Search, Tally
from phage_strategies.todd.pencil import can_scan
from phage_strategies.todd.points import Points, Shift
from phage_strategies.todd.position import Options, Position, tohpe_options

_REUSE_ABOVE = 700
"""With more points, it is cheaper to keep the null sets that survive than to find all anew."""


@dataclass(frozen=True)
class Policy:
    """How a descent chooses its shifts."""

    todd: bool = True
    patience: int = 0
    """How many sideways shifts in a row to make before giving up."""
    choices: int = 8
    """How many of TOHPE's differences to weigh for each shift."""
    noise: float = 1.0
    """Gains are compared after adding a random number up to this."""
    batch: int = 1000
    """The work for each point that TODD's scan spends before it settles for a gain."""


class Descent:
    """Iterating makes shifts, none of them uphill, and charges the search for the work."""

    def __init__(self, points: Points, policy: Policy, search: Search) -> None:
        self.points, self._policy, self._search = points, policy, search
        self._clock = time.perf_counter()

    def run(self) -> Points:
        for _ in self:
            pass
        return self.points

    def __iter__(self) -> Iterator[Points]:
        idle = 0
        while len(self.points) and not self._search.stopped:
            before, todd = len(self.points), self._policy.todd and can_scan(self.points)
            position = Position(self.points, self._search.rng, todd)
            self._charge("tohpe", Tally(work=position.work))
            yield from self._tohpe(position)
            if len(self.points) == before:
                shift = self._todd(position) if todd else None
                if shift is None or (shift.gain == 0 and idle == self._policy.patience):
                    return
                yield self._make("todd", position.points, shift)
            idle = idle + 1 if len(self.points) == before else 0

    def _tohpe(self, position: Position) -> Iterator[Points]:
        points, null_sets, policy = position.points, position.moments.null_sets, self._policy
        while not self._search.stopped:
            options = tohpe_options(points, null_sets, policy.choices, self._search.rng)
            shift = self._pick("tohpe", options)
            if shift is None or shift.gain <= 0:
                return
            yield self._make("tohpe", points, shift)
            if len(points) <= _REUSE_ABOVE:
                return
            self._charge("tohpe", Tally(work=300_000 + 10 * null_sets.size))
            points, null_sets = self.points, points.still_null(null_sets, shift)

    def _todd(self, position: Position) -> Shift | None:
        """The best gain of the first batch that has any, or else any sideways shift."""
        sideways: list[Shift] = []
        for options in position.todd_options(
            self._policy.batch * len(self.points), self._search.rng
        ):
            shift = self._pick("todd", options)
            if shift is not None and shift.gain > 0:
                return shift
            sideways += [shift for shift in options.shifts if shift.gain == 0]
            if self._search.stopped:
                return None
        return sideways[self._search.rng.integers(len(sideways))] if sideways else None

    def _pick(self, tactic: str, options: Options) -> Shift | None:
        self._charge(tactic, Tally(tries=options.tries, work=options.work))
        gainful = [shift for shift in options.shifts if shift.gain > 0]
        random, noise = self._search.rng.random, self._policy.noise
        return max(gainful, key=lambda shift: shift.gain + noise * random(), default=None)

    def _make(self, tactic: str, points: Points, shift: Shift) -> Points:
        self.points = points.shifted(shift)
        self._charge(tactic, Tally(hits=1, gain=len(points) - len(self.points)))
        return self.points

    def _charge(self, tactic: str, tally: Tally) -> None:
        now = time.perf_counter()
        tally.seconds, self._clock = now - self._clock, now
        self._search.charge(tactic, tally)
