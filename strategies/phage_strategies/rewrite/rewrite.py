"""The pass `rewrite`."""

from __future__ import annotations

import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from phage.plugin import (
    Circuit,
    Context,
    Counts,
    Credit,
    Guarantee,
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
from phage_strategies.rewrite.placing import Placer
from phage_strategies.rewrite.timeline import Timeline
from phage_strategies.rewrite.trades import Prices, Trade, kind_of, trades_of

_MOST_GATES = 20_000
"""In one timeline. A longer circuit is cut into stretches."""

_TOO_LARGE = "at every size it has too many wires or gadgets for this circuit"


@dataclass(frozen=True)
class Rewrite(Pass):
    """Apply identities that have finer or symbolic angles, products or `given`, where they gain."""

    name = "rewrite"
    guarantee = Guarantee.ZEROS

    identities: tuple[str, ...] = option((), "The identities to use; else the user's.")

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        """A Toffoli is either a product that a wire holds or seven gadgets, so both are tried."""
        if not self.identities and not context.has_user_identities:
            return circuit
        views = [expand(circuit, "ccz")]
        views += [expand(circuit, "ccz", "ccx")] * bool(rows.is_gate(circuit.rows, "ccx").any())
        prices = _prices(context)
        trades = list(self._trades(context, views[-1], prices))
        rewriters = [_Rewriter(context, prices, trades) for _ in views]
        with context.stage("rewrite"):
            outputs = {r: r.run(view) for r, view in zip(rewriters, views, strict=True) if trades}
        if not (best := max(rewriters, key=lambda each: each.gain)).gain:
            return circuit
        context.credit(best.credit)
        for name, saved in (+best.rotations).items():
            context.note(f"rotations saved by {name}", saved)
        return outputs[best]

    def _trades(self, context: Context, circuit: Circuit, prices: Prices) -> Iterator[Trade]:
        library, phases = context.identities, int(rows.is_gate(circuit.rows, "p", "t", "tdg").sum())

        def fits(rule: Rule) -> bool:
            small = min(len(rule.left), len(rule.right)) <= 2 * phases
            small &= max(len(rule.left), len(rule.right)) <= 8 * phases + 8
            return small and len(rule.wires) <= 2 * circuit.wires and bool(beyond_t_gadgets(rule))

        for name in self.identities or library.user_names:
            identity = library.named(name)
            if identity.beyond_t_gadgets():
                rules = list(identity.rules(fits))
                trades = (trade for rule in rules for trade in trades_of(rule))
                gaining = [trade for trade in trades if trade.most_gain(prices) > 0]
                context.charge(name, Tally(tries=1))
                if not gaining:
                    cause = "its two sides have the same price" if rules else _TOO_LARGE
                    context.notice(f"the identity '{name}' cannot gain here: {cause}")
                yield from sorted(gaining, key=lambda trade: -trade.most_gain(prices))
            elif self.identities:
                context.notice(f"the identity '{name}' is not for 'rewrite': {identity.reach()}")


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
    trades: list[Trade]
    gain: float = 0
    ancillas: int = 0
    credit: defaultdict[str, Credit] = field(default_factory=lambda: defaultdict(Credit))
    """In T gates, as the ledger counts them: 7 for each Toffoli."""
    rotations: Counter[str] = field(default_factory=Counter)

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
        for stage in timeline.stages:
            own = [f for f in stage.functions if kind_of(timeline.angles[f])]
            if self.context.stopped or not (own or stage.toffolis):
                continue
            dear = (f for f in dict.fromkeys(live) if kind_of(timeline.angles[f]))
            live = [f for f in dear if timeline.wires_for(f, stage.start)] + own
            placer = Placer(timeline, stage, live, self.prices, room, lambda: self.context.stopped)
            while sum(self._trade(placer, trade) for trade in self.trades):
                pass

    def _trade(self, placer: Placer, trade: Trade) -> int:
        """Returns the number of hits."""
        tally, start = Tally(), time.perf_counter()
        for edit in placer.edits(trade, tally):
            self._count(trade.name, edit, tally)
        tally.seconds = time.perf_counter() - start
        if tally.tries:
            self.context.charge(trade.name, tally)
        return tally.hits

    def _count(self, name: str, edit: Edit, tally: Tally) -> None:
        tally.add(Tally(hits=1, gain=edit.t_gates))
        self.gain += edit.gain
        self.ancillas = max(self.ancillas, edit.ancillas)
        self.credit[name] = self.credit[name].plus(Credit(1, edit.t_gates))
        self.rotations[name] += edit.rotations
