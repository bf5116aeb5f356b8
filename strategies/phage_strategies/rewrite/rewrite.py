"""The pass `rewrite`."""

from __future__ import annotations

import math
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from phage.plugin import (
    Circuit,
    Context,
    Counts,
    Credit,
    Guarantee,
    Identity,
    Pass,
    Rule,
    Tally,
    beyond_t_gadgets,
    expand,
    logic,
    option,
    rows,
    stretches,
)
from phage_strategies.ands.gadgets import and_price
from phage_strategies.rewrite.edits import Edit, Room
from phage_strategies.rewrite.placing import REWARD, Placer
from phage_strategies.rewrite.timeline import Timeline
from phage_strategies.rewrite.trades import Prices, Trade, kind_of, trades_of

_MOST_GATES = 20_000
"""In one timeline. A longer circuit is cut into stretches."""

_LEAST_WORK, _WORK_A_TERM, _MOST_WORK = 5e7, 5e6, 3e8
"""What each trade starts with, beside its `patience`. It covers a small circuit in full."""


@dataclass(frozen=True)
class Rewrite(Pass):
    """Apply identities that have finer or symbolic angles, products or `given`, where they gain."""

    name = "rewrite"
    guarantee = Guarantee.ZEROS

    identities: tuple[str, ...] = option((), "The identities to use; else the user's.")
    # This is a few times what it takes to follow the circuit at all.
    patience: float | None = option(
        1e5,
        "The work that each size of an identity may spend in vain for each phase gate, in units "
        "of about a nanosecond.",
        minimum=0,
    )
    outlook: Pass | None = option(
        None, "What follows for the rotations. A rewrite that would leave them dearer is dropped."
    )

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        """A Toffoli is either a product that a wire holds or seven gadgets, so both are tried."""
        if not self.identities and not context.has_user_identities:
            return circuit
        views = [expand(circuit, "ccz")]
        views += [expand(circuit, "ccz", "ccx")] * bool(rows.is_gate(circuit.rows, "ccx").any())
        prices = _prices(context)
        sources = [_Trades(identity, prices) for identity in self._identities(context)]
        rewriters = [_Rewriter(context, prices, sources, self.patience) for _ in views]
        with context.stage("rewrite"):
            outputs = {r: r.run(view) for r, view in zip(rewriters, views, strict=True) if sources}
        for source in sources:
            if excuse := source.excuse():
                context.notice(f"the identity '{source.identity.name}' {excuse}")
        best = max(rewriters, key=lambda each: each.gain)
        if not best.gain or self._is_hopeless(circuit, outputs[best], context):
            return circuit
        context.credit(best.credit)
        for name, saved in (+best.rotations).items():
            context.note(f"rotations saved by {name}", saved)
        return outputs[best]

    def _is_hopeless(self, circuit: Circuit, output: Circuit, context: Context) -> bool:
        """Whether it would lose even if later passes removed all the T gates that it has now."""
        if self.outlook is None or not (counts := Counts.of(output)).rotations:
            return False
        before, after = (context.attempt(self.outlook, c, epsilon=None) for c in (circuit, output))
        rest = replace(counts, t_count=0, cczs=0)
        return after.price[0] - context.price(counts)[0] + context.price(rest)[0] > before.price[0]

    def _identities(self, context: Context) -> Iterator[Identity]:
        for name in self.identities or context.identities.user_names:
            if (identity := context.identities.named(name)).beyond_t_gadgets():
                context.charge(name, Tally(tries=1))
                yield identity
            elif self.identities:
                context.notice(f"the identity '{name}' is not for 'rewrite': {identity.reach()}")


@dataclass
class _Trades:
    """Those of one identity. Larger sizes are made only while the smaller ones fit."""

    identity: Identity
    prices: Prices
    was_cut_short: bool = False
    _has_fitted: bool = False
    _gaining: dict[Rule, list[Trade]] = field(default_factory=dict)

    def fitting(self, timeline: Timeline, wires: int) -> list[Trade]:
        """Those that might gain among the timeline's phases, the best first."""
        kinds = Counter(filter(None, map(kind_of, timeline.angles.values())))

        def trades(rule: Rule) -> list[Trade]:
            return [trade for trade in self._of(rule) if trade.may_fit(kinds)]

        rules = self.identity.rules(lambda r: len(r.wires) <= 2 * wires and bool(trades(r)))
        found = [trade for rule in rules for trade in trades(rule)]
        self._has_fitted |= bool(found)
        return sorted(found, key=lambda trade: -trade.most_gain(self.prices))

    def excuse(self) -> str | None:
        if self.was_cut_short:
            return "seldom gained, and so was not sought everywhere; rewrite(patience=none) would"
        if self._has_fitted:
            return None
        if self._gaining and not any(self._gaining.values()):
            return "cannot gain here: its two sides have the same price"
        return "cannot gain here: at every size it has too many wires or gadgets for this circuit"

    def _of(self, rule: Rule) -> list[Trade]:
        if rule not in self._gaining:
            trades = trades_of(rule) if beyond_t_gadgets(rule) else ()
            self._gaining[rule] = [trade for trade in trades if trade.most_gain(self.prices) > 0]
        return self._gaining[rule]


def _prices(context: Context) -> Prices:
    """Where an AND cannot be measured away, it takes as much again to undo it."""
    nothing = context.price(Counts())[0]
    t_gate, rotation, ccz = (
        context.price(counts)[0] - nothing
        for counts in (Counts(t_count=1), Counts(rotations=1), Counts(t_count=7, cczs=1))
    )
    product = min(and_price(context.identities) * t_gate, ccz)
    return Prices(t_gate, rotation, product * (1 if context.measurements else 2))


@dataclass(eq=False)
class _Rewriter:
    context: Context
    prices: Prices
    sources: list[_Trades]
    patience: float | None
    gain: float = 0
    ancillas: int = 0
    credit: defaultdict[str, Credit] = field(default_factory=lambda: defaultdict(Credit))
    """In T gates, as the ledger counts them: 7 for each Toffoli."""
    rotations: Counter[str] = field(default_factory=Counter)
    _phases: int = 0
    """Those of the stages so far."""
    _spent: Counter[Trade] = field(default_factory=Counter)

    def run(self, circuit: Circuit) -> Circuit:
        tape, context = logic.Tape(circuit.layout), self.context
        constants = dict.fromkeys(context.zeros, logic.FALSE)
        for stretch in stretches.cut(circuit, range(0, len(circuit), _MOST_GATES)):
            timeline, before = Timeline(stretch, constants), self.gain
            self._rewrite(timeline, Room(circuit.wires, context.ancillas, context.identities))
            if self.gain > before:
                timeline.write(tape)
            else:
                tape.copy(stretch)
            constants = timeline.constants
        return tape.builder.build(circuit.layout.extended(self.ancillas))

    def _rewrite(self, timeline: Timeline, room: Room) -> None:
        """Stage by stage, with the phases of earlier stages that can still be formed."""
        live: list[int] = []
        trades = [(s, trade) for s in self.sources for trade in s.fitting(timeline, room.first)]
        for stage in timeline.stages if trades else ():
            own = [f for f in stage.functions if kind_of(timeline.angles[f])]
            if self.context.stopped or not (own or stage.toffolis):
                continue
            dear = (f for f in dict.fromkeys(live) if kind_of(timeline.angles[f]))
            live = [f for f in dear if timeline.wires_for(f, stage.start)] + own
            self._phases += len(own)
            placer = Placer(timeline, stage, live, self.prices, room, lambda: self.context.stopped)
            while sum(self._trade(placer, *each) for each in trades):
                pass

    def _trade(self, placer: Placer, source: _Trades, trade: Trade) -> int:
        """Returns the number of hits."""
        tally, start, left = Tally(), time.perf_counter(), self._work_left(trade)
        for edit in placer.edits(trade, tally, left) if left > 0 else ():
            self._count(trade.name, edit, tally)
        self._spent[trade] += (spent := tally.work - int(REWARD) * tally.hits)
        source.was_cut_short |= spent >= left
        tally.seconds = time.perf_counter() - start
        if tally.work:
            self.context.charge(trade.name, tally)
        return tally.hits

    def _work_left(self, trade: Trade) -> float:
        if self.patience is None:
            return math.inf
        first = min(_LEAST_WORK + _WORK_A_TERM * len(trade.taken), _MOST_WORK)
        return first + self.patience * self._phases - self._spent[trade]

    def _count(self, name: str, edit: Edit, tally: Tally) -> None:
        tally.add(Tally(hits=1, gain=edit.t_gates))
        self.gain += edit.gain
        self.ancillas = max(self.ancillas, edit.ancillas)
        self.credit[name] = self.credit[name].plus(Credit(1, edit.t_gates))
        self.rotations[name] += edit.rotations
