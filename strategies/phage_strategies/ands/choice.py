"""Choosing, for one stretch, the cheapest network that keeps to the cap on ancillas."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from phage.plugin import AndGates, Circuit, Context, Counts, Price, logic
from phage_strategies.ands.free_phases import with_free_phases
from phage_strategies.ands.gadgets import and_price, cccz_saving

_MOST_TRIED = 3000
"""The nodes of the largest network that is written in several ways, to see which is cheapest."""
_WORK_PER_ACTION = 1000
"""For a further way to write a network. Without hints, the sums on the qubits can grow dense."""


class Choice(NamedTuple):
    schedule: logic.Schedule
    price: Price


@dataclass(frozen=True)
class Chooser:
    context: Context
    tape: logic.Tape
    cap: int
    is_long: bool
    """Whether the circuit is long, so that each stretch is written in only one way."""

    def choose(
        self, networks: list[logic.Network], stretch: Circuit, zeros: Collection[int]
    ) -> logic.Schedule | None:
        """None if not even one product at a time fits."""
        best, is_cramped = self._best(networks, None)
        if (caps := self._caps(best, is_cramped)) and self._may_beat(networks[0], best, True):
            best, _ = self._best(list(_within(caps, stretch, zeros)), best)
        return best.schedule if best else None

    def gates(self, tape: logic.Tape) -> AndGates:
        return AndGates(tape, self.context.identities, self.context.objective.keeps_cczs)

    def _best(
        self, networks: list[logic.Network], best: Choice | None
    ) -> tuple[Choice | None, bool]:
        """And whether some network that might have won had too little room."""
        traded = [with_free_phases(network, self.context) for network in networks]
        is_cramped = False
        for network in sorted(dict.fromkeys((*traded, *networks)), key=self._least_price):
            work = math.inf
            for plan in self._schedules(network) if self._may_beat(network, best) else ():
                try:
                    is_cramped |= (choice := self._written(plan, work)) is None
                except logic.TooMuchWorkError:
                    break
                if choice is not None:
                    best = best if best and best.price <= choice.price else choice
                    if self._is_long(network):
                        break
                    work = _WORK_PER_ACTION * len(plan.actions)
        return best, is_cramped

    def _caps(self, best: Choice | None, is_cramped: bool) -> list[int]:
        """For the plain products: all the room that there is, and less if ancillas have a price."""
        caps = [self._room] if is_cramped else []
        if best is not None and self.context.weighs_more_than_t:
            taken = best.schedule.qubits - len(best.schedule.network.outputs)
            caps += [4**power for power in range(taken.bit_length() // 2) if 4**power < self._room]
        return caps

    @property
    def _room(self) -> int:
        return self.tape.spare(self.cap)

    def _may_beat(
        self, network: logic.Network, best: Choice | None, is_untraded: bool = False
    ) -> bool:
        """A short one is given the benefit of every doubt: on sixes, and on phases to trade."""
        if best is None:
            return True
        if self._is_long(network) and not self.context.weighs_more_than_t:
            return self._least_price(network) < self._least_price(best.schedule.network)
        saved = len(network.ands) + network.loose_t * is_untraded
        return self._least_price(network, saved)[0] <= best.price[0]

    def _least_price(self, network: logic.Network, saved: int = 0) -> Price:
        """With so many T gates fewer than its ANDs and phases take."""
        ands, loose = len(network.ands), network.loose_t - saved
        if self.context.objective.keeps_cczs:
            return self.context.price(Counts(7 * ands + max(0, loose), network.rotations, ands))
        t_count = and_price(self.context.identities) * ands + loose
        return self.context.price(Counts(t_count, network.rotations))

    def _schedules(self, network: logic.Network) -> Iterator[logic.Schedule]:
        """With the circuit's own CNOTs as hints, and then without.

        Where there is no ancilla to spare, a Toffoli may also stay as it is.
        """
        is_whole = self.context.objective.keeps_cczs or self.tape.is_unitary
        has_hints = any(type(node) is logic.Hint for node in network.nodes)
        for hints in (True, False)[: 1 + has_hints]:
            if (plan := logic.schedule(network, hints, patient=not self.is_long)) is None:
                return
            if not is_whole:
                yield logic.with_sixes(plan) if cccz_saving(self.context) else plan
            if is_whole or not self._room:
                yield logic.in_place(plan)

    def _written(self, plan: logic.Schedule, work: float) -> Choice | None:
        """A long schedule that plainly fits is priced without being written."""
        network, tape = plan.network, self.tape
        if (wanted := plan.qubits - len(network.outputs)) > self._room:
            return None
        is_usual = not (tape.postselect or tape.is_unitary or self.context.weighs_more_than_t)
        if is_usual and self._is_long(network) and wanted < self._room:
            saved = plan.quartics and plan.quartics * cccz_saving(self.context)
            return Choice(plan, self._least_price(network, saved))
        logic.lower(plan, self.gates(trial := tape.trial()), self.cap, work)
        if trial.ancillas > self.cap:
            return None
        return Choice(plan, self.context.price(trial.build()))

    def _is_long(self, network: logic.Network) -> bool:
        return self.is_long or len(network.nodes) > _MOST_TRIED


def _within(caps: list[int], stretch: Circuit, zeros: Collection[int]) -> Iterator[logic.Network]:
    """The circuit's own products, of which some are computed again so that few are held.

    For each cap, the first is sure to fit. The second also holds products on the wires that are 0.
    """
    products = logic.Products.of(stretch, zeros)
    for reuses in map(products.within, caps):
        yield logic.lift(stretch, (), reuses)
        if zeros:
            source = np.where(products.clears, products.source, reuses.source)
            yield logic.lift(stretch, zeros, replace(reuses, source=source))
