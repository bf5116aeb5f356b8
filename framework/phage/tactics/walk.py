"""A random walk whose moves are identities, placed on any parities."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from phage.kernels import Array
from phage.polynomial import PhasePolynomial, bits
from phage.tactics import placing
from phage.tactics.moves import Credit, Tally
from phage.tactics.parities import PATCH, PRIOR_WORK, REGION, WORK_A_PATCH, scrambled, workspace_of
from phage.tactics.patch import Patch, draw_patch
from phage.tactics.pattern import UPHILL, Layering, Patterns, packed
from phage.tactics.streams import side_stream

_WIDE_SHARE = 1 / 8
"""Of the patches, which are large enough for the longest identity instead."""
_STEPS_A_PATCH = 800
_STEPS_A_GADGET = 64
_GUEST_STEPS = 200
"""Of each guest, for each patch of the others."""
_MEMORY = 0.95
_PRIOR_HITS = 0.1
_EVEN_SHARE = 0.08
"""Of the turns, which are spread evenly, so that no shape is forgotten."""


class ParityWalk:
    """A working copy of a polynomial, on which identities make a random walk.

    Finding a subspace's gadgets takes a pass over them all, so the walk stays a while in one
    region, and draws many patches from that.

    Beside the library's identities, those of the user are `guests`. Each has steps and random
    numbers of its own, so one that makes no move leaves the walk as it would have been.
    """

    def __init__(
        self,
        polynomial: PhasePolynomial,
        identities: Sequence[Patterns],
        rng: np.random.Generator,
        variety: float = 0.0,
    ) -> None:
        """`variety` is a share of the turns to set aside for shapes longer than the shortest."""
        self.t_count = len(polynomial)
        self._wires, self._rng = polynomial.wires, rng
        self._rows, self._toggled = polynomial.parities.copy(), [polynomial.parities[:0]]
        self._credit: defaultdict[str, Credit] = defaultdict(Credit)
        hosts = [each for each in identities if not each.users] or identities
        guests = [each for each in identities if each not in hosts and each.layerings]
        self.guests = frozenset(each.name for each in guests)
        self._hosts = _Portfolio(hosts, rng, variety)
        self._guests = [_Portfolio([each], side_stream(rng, each.name)) for each in guests]

    def run(self, steps: int, temperature: float) -> dict[str, Tally]:
        """Try up to that many placements in one region, and stay at the lowest T-count met.

        A move that adds k gadgets is made with probability exp(−k / temperature). The result has
        each identity's tally, and is empty if there is nothing to try.
        """
        if steps <= 0 or not self._hosts.names or not self.t_count:
            return {}
        start, odds = time.perf_counter(), _odds(temperature)
        region = draw_patch(self._rows, self._wires, REGION, self._rng)
        rows = region.points[:, None].copy()
        steps = min(steps, _STEPS_A_GADGET * len(rows) + _STEPS_A_PATCH)
        self._hosts.overhead = region.work
        for done in range(0, steps, _STEPS_A_PATCH):
            for guest in self._guests:
                guest.walk(rows, len(region.basis), _GUEST_STEPS, odds)
            self._hosts.walk(rows, len(region.basis), min(_STEPS_A_PATCH, steps - done), odds)
        self._store(region, rows[:, 0])
        return self._tallies(time.perf_counter() - start)

    def take_changes(self) -> Array:
        """The parities that `run` has toggled since the last call."""
        rows, self._toggled = np.concatenate(self._toggled), [self._rows[:0].copy()]
        return bits.odd_rows(rows)

    def take_credit(self) -> dict[str, Credit]:
        """For each identity, the moves since the last call that reached a new lowest count."""
        credit, self._credit = self._credit, defaultdict(Credit)
        return dict(credit)

    def _store(self, region: Patch, points: Array) -> None:
        changed = points != region.points
        places, rows = region.members[changed], region.parities(points[changed])
        self._toggled += [self._rows[places], rows]
        self._rows[places] = rows
        self.t_count -= int((points == 0).sum())
        if 8 * self.t_count < 7 * len(self._rows):
            self._rows = self._rows[self._rows.any(axis=1)]

    def _tallies(self, seconds: float) -> dict[str, Tally]:
        counts = [row for each in (self._hosts, *self._guests) for row in each.take_counts()]
        total = sum(row[placing.WORK] for _, row in counts)
        tallies: defaultdict[str, Tally] = defaultdict(Tally)
        for name, (tries, hits, gain, work, records) in counts:
            tallies[name].add(Tally(tries, hits, gain, work, seconds * work / total))
            self._credit[name] = self._credit[name].plus(Credit(records, gain))
        return dict(tallies)


class _Portfolio:
    """Identities that share turns. Most go to the shapes that lately moved for the least work."""

    def __init__(
        self, identities: Sequence[Patterns], rng: np.random.Generator, variety: float = 0.0
    ) -> None:
        owners: dict[Layering, str] = {}
        for patterns in identities:
            for layering in patterns.layerings:
                owners.setdefault(layering, patterns.name)
        self.names = list(owners.values())
        """For each shape, the first identity that has it."""
        self.overhead = 0
        self._rng, self._layerings = rng, packed(list(owners))
        self._longest = max(map(len, owners), default=0)
        self._reserved = variety * _longer_shares([len(layering) for layering in owners])
        self._recent = np.zeros((len(owners), len(placing.COLUMNS)))
        self._counts = np.zeros(self._recent.shape, np.int64)

    def walk(self, rows: Array, wires: int, steps: int, odds: Array) -> None:
        """New gadgets take the places in `rows` of those that went, so neighbours stay related."""
        size = 2 * self._longest if self._rng.random() < _WIDE_SHARE else 0
        patch, turns = draw_patch(rows, wires, max(size, PATCH), self._rng), self._turns(steps)
        space = workspace_of(patch, self._longest, self._rng)
        best, counts = np.empty_like(space.points), np.zeros_like(self._counts)
        size = placing.walk(space, *self._layerings, turns, odds, best, counts)
        self._recent, self._counts = _MEMORY * self._recent + counts, self._counts + counts
        self.overhead += WORK_A_PATCH + patch.work
        after = scrambled(best[1:size])
        kept = patch.points[:, None] == after
        freed, added = patch.members[~kept.any(axis=1)], patch.parities(after[~kept.any(axis=0)])
        rows[freed] = 0
        rows[freed[: len(added)]] = added

    def take_counts(self) -> list[tuple[str, list[int]]]:
        """For each shape, since the last call. The overhead is shared out by the tries."""
        counts, self._counts = self._counts, np.zeros_like(self._counts)
        tries = counts[:, placing.TRIES]
        counts[:, placing.WORK] += self.overhead * tries // tries.sum()
        self.overhead = 0
        return list(zip(self.names, counts.tolist(), strict=True))

    def _turns(self, steps: int) -> Array:
        hits, work = self._recent[:, placing.HITS], self._recent[:, placing.WORK]
        merits = ((hits + _PRIOR_HITS) / (work + PRIOR_WORK)) ** 2
        shares = (1 - _EVEN_SHARE) * merits / merits.sum() + _EVEN_SHARE / len(merits)
        shares = shares * (1 - self._reserved.sum()) + self._reserved
        return self._rng.choice(len(shares), steps, p=shares)


def _longer_shares(lengths: Sequence[int]) -> Array:
    """Nothing for the shortest shapes. Each other length gets less the longer it is."""
    weights = np.array([(n > min(lengths)) / n**2 / lengths.count(n) for n in lengths])
    shares: Array = weights / (weights.sum() or 1)
    return shares


def _odds(temperature: float) -> Array:
    chance = np.exp(-1 / temperature) if temperature > 0 else 0.0
    odds: Array = (placing.CERTAIN * chance ** np.arange(UPHILL + 1)).astype(np.int64)
    return odds
