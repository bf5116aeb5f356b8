"""What came of running one pass, and of the passes whose results it kept."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple

from phage.circuit import Circuit, Counts
from phage.circuit.rewrites import Rewrites
from phage.pipeline.accounts.ledger import Entry, chained, columns, pooled, summed
from phage.pipeline.accounts.rows import RowReport
from phage.pipeline.objective import Price
from phage.registry.component import Component


class Waypoint(NamedTuple):
    """A circuit on the way from the input to the output, as a hint for the verifier."""

    circuit: Circuit
    cuts: Sequence[tuple[int, int]] = ()
    """Pairs (i, j): the first i gates of the waypoint before do what the first j of this one do."""
    rewrites: Sequence[Rewrites] = ()
    """The moves that led from the waypoint before, for each stretch in turn."""


class RunnerUp(NamedTuple):
    """A result that a pass had, or could have finished, and did not choose."""

    passes: Component
    """What gives just this result, if it is run in the place of that pass."""
    price: Price
    """As far as it got."""
    attempt: Attempt | None
    """None if it was not finished, or is too large to be held."""


@dataclass(frozen=True, eq=False)
class Attempt:
    """A pass's result. It leaves no mark on the run until it is given to `Context.keep`."""

    circuit: Circuit
    counts: Counts
    price: Price
    """By the objective of the context that made the attempt, whatever the pass itself was given."""
    ledger: Sequence[Entry] = ()
    path: Sequence[Waypoint] = ()
    """Its input, and the circuit after each pass that was kept. A part has none."""
    error: float = 0.0
    """How much of ε it has spent."""
    uses_zeros: bool = False
    runners_up: Sequence[RunnerUp] = ()
    rows: Sequence[RowReport] = ()
    """Of every route table that was run on the way, kept or not."""

    @property
    def figures(self) -> dict[str, float]:
        """All that its passes noted, added up by name."""
        return summed(entry.figures for entry in self.ledger)

    def then(self, later: Attempt) -> Attempt:
        """With one that was made on its result."""
        return replace(
            later,
            ledger=[*self.ledger, *later.ledger],
            path=[*self.path, *later.path[bool(self.path) :]],
            error=self.error + later.error,
            uses_zeros=self.uses_zeros or later.uses_zeros,
            runners_up=self.runners_up,
            rows=[*self.rows, *later.rows],
        )


@dataclass
class Notes:
    """What a pass has told its context so far."""

    kept: list[Attempt] = field(default_factory=list)
    waypoints: list[Waypoint] = field(default_factory=list)
    figures: Counter[str] = field(default_factory=Counter)
    hits: Counter[str] = field(default_factory=Counter)
    gains: Counter[str] = field(default_factory=Counter)
    spent: float = 0.0
    """The pass's own error."""
    runners_up: list[RunnerUp] = field(default_factory=list)
    rows: list[RowReport] = field(default_factory=list)

    @property
    def error(self) -> float:
        return self.spent + sum(attempt.error for attempt in self.kept)

    def keep(self, attempt: Attempt) -> None:
        self.kept.append(attempt)
        self.waypoints += attempt.path

    def ledger(self, name: str, before: Counts, after: Counts) -> list[Entry]:
        """The entries of the passes that it kept, and then one for whatever else it did."""
        entries: list[Entry] = []
        for is_whole, attempts in groupby(self.kept, key=lambda attempt: bool(attempt.path)):
            run = [entry for attempt in attempts for entry in attempt.ledger]
            entries += run if is_whole else pooled(run)
        entries = chained(start := columns(before), entries)
        reached, end = entries[-1].after if entries else start, columns(after)
        own = Entry(name, reached, end, dict(self.figures), dict(self.hits), dict(self.gains))
        is_tidying = all(reached[key] == end[key] for key in ("t_count", "rotations"))
        if own.figures or own.hits or not (is_tidying and (entries or reached == end)):
            return [*entries, own]
        return [*entries[:-1], replace(entries[-1], after=end)] if entries else []

    def path(self, first: Circuit, last: Circuit) -> list[Waypoint]:
        path = [Waypoint(first)]
        for waypoint in [*self.waypoints, Waypoint(last)]:
            if waypoint.circuit is not path[-1].circuit:
                path.append(waypoint)
        return path
