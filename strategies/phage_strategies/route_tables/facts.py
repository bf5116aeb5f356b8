"""What a route table can know: of the run, and of the circuit that each row has made."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from phage.plugin import (
    FEWEST_REDUCIBLE,
    ROTATION_PRICE,
    Attempt,
    Circuit,
    Context,
    Counts,
    Figure,
    Pass,
    rows,
)
from phage_strategies.ands import Ands
from phage_strategies.ands.gadgets import and_price

_SAMPLES, _SAMPLED_CCZS, _SAMPLED_EFFORT = 4, 400, 0.02
"""A sample is as long as `ands` follows at a time. So a few cost little beside a long circuit."""


@dataclass(frozen=True, eq=False)
class PassPath:
    """Passes in turn, none of which has been kept yet."""

    circuit: Circuit
    counts: Counts
    attempts: tuple[Attempt, ...] = ()
    rows: tuple[str, ...] = ()
    """The name of the row that made each attempt."""
    sampled: dict[Pass, float] = field(default_factory=dict)

    def figure(self, name: str) -> float:
        return sum(attempt.figures.get(name, 0) for attempt in self.attempts)


class Reached(NamedTuple):
    """By a row or a stage. One that was skipped stands at its start."""

    path: PassPath
    ran: bool = True
    changed: bool = False


@dataclass
class Facts:
    """The state in which an expression is evaluated."""

    context: Context
    wires: int
    """Those of the circuit that the table was given."""
    subjects: Mapping[str, Reached]
    turns_left: int = 1
    has_policy: bool = False
    seen: dict[str, Any] = field(default_factory=dict)
    """The facts that have been asked for, by their text."""

    @property
    def start(self) -> PassPath:
        return self.subjects["start"].path

    @property
    def ancillas_left(self) -> float:
        cap = math.inf if self.context.ancillas is None else self.context.ancillas
        return cap - (self.start.circuit.wires - self.wires)

    def sample(self, step: Pass) -> float:
        """The price of what a pass makes of a few short stretches of the row's start."""
        if step not in (known := self.start.sampled):
            known[step] = sum(
                self.context.attempt(step, stretch, part=True, effort=_SAMPLED_EFFORT).price[0]
                for stretch in _stretches(self.start)
            )
        return known[step]


def _stretches(path: PassPath) -> Iterator[Circuit]:
    gates = len(path.circuit)
    length = gates * _SAMPLED_CCZS // max(path.counts.cczs, path.counts.t_count // 7, 1)
    for number in range(_SAMPLES):
        start = gates * (2 * number + 1) // (2 * _SAMPLES)
        yield rows.compacted(rows.part(path.circuit, slice(start, start + length)))


def _own_identities(context: Context) -> set[str]:
    """Those of the user's that a search of T gadgets can use."""
    if not context.has_user_identities:
        return set()
    library = context.identities
    return {name for name in library.user_names if library[name].patterns().acts}


def _own_hits(reached: Reached, context: Context) -> int:
    own, ledgers = _own_identities(context), (a.ledger for a in reached.path.attempts)
    return sum(entry.hits.get(name, 0) for ledger in ledgers for entry in ledger for name in own)


def _t_price(reached: Reached, context: Context) -> float:
    counts = reached.path.counts
    return context.price(counts)[0] - context.price(replace(counts, t_count=0, cczs=0))[0]


def _weighs_ancillas(context: Context) -> bool:
    return context.price(Counts(t_count=1, ancillas=1))[0] > context.price(Counts(t_count=1))[0]


def _count(name: str) -> Callable[[Reached, Context], float]:
    return lambda reached, _: getattr(reached.path.counts, name)


def _figure(name: Figure) -> Callable[[Reached, Context], float]:
    return lambda reached, _: reached.path.figure(name)


OF_RUN: dict[str, tuple[type, Callable[[Facts], Any]]] = {
    "timed": (bool, lambda s: s.context.seconds_left is not None),
    "capped": (bool, lambda s: s.context.ancillas is not None),
    "has_epsilon": (bool, lambda s: s.context.epsilon is not None),
    "has_policy": (bool, lambda s: s.has_policy),
    "has_zeros": (bool, lambda s: bool(s.context.zeros)),
    "measurements": (bool, lambda s: s.context.measurements),
    "postselect": (bool, lambda s: s.context.postselect),
    "keeps_cczs": (bool, lambda s: s.context.objective.keeps_cczs),
    "weighs_more_than_t": (bool, lambda s: s.context.weighs_more_than_t),
    "netlist": (bool, lambda s: s.start.circuit.layout.is_oracle),
    "weighs_ancillas": (bool, lambda s: _weighs_ancillas(s.context)),
    "own_identities": (bool, lambda s: bool(_own_identities(s.context))),
    "wires": (float, lambda s: s.start.circuit.wires - s.start.counts.ancillas),
    "ancillas_left": (float, lambda s: s.ancillas_left),
    "seed": (float, lambda s: s.context.seed),
    "turns_left": (float, lambda s: s.turns_left),
    "and_price": (float, lambda s: and_price(s.context.identities)),
    "rotation_price": (float, lambda _: ROTATION_PRICE),
    "fewest_reducible": (float, lambda _: FEWEST_REDUCIBLE),
    "usual_ancillas": (float, lambda _: Ands.ancillas),
}
_COUNTS = (
    "t_count",
    "t_depth",
    "rotations",
    "cczs",
    "two_qubit_gates",
    "measurements",
    "ancillas",
    "rotation_layers",
)
OF_RESULT: dict[str, tuple[type, Callable[[Reached, Context], Any]]] = {
    "ran": (bool, lambda reached, _: reached.ran),
    "changed": (bool, lambda reached, _: reached.changed),
    "fits": (bool, lambda reached, context: context.fits(reached.path.circuit)),
    "price": (float, lambda reached, context: context.price(reached.path.counts)[0]),
    "t_price": (float, _t_price),
    "gates": (float, lambda reached, _: len(reached.path.circuit)),
    "own_hits": (float, _own_hits),
    **{name: (float, _count(name)) for name in _COUNTS},
    **{figure.name.lower(): (float, _figure(figure)) for figure in Figure},
}
