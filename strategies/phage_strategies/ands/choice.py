"""Choosing, for one part of a circuit, the cheapest network that keeps to the cap on ancillas."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from phage.plugin import Context, Counts, Operation, Price
from phage_strategies.ands.capped import Reuses
from phage_strategies.ands.free_phases import with_free_phases
from phage_strategies.ands.gadgets import Gadgets
from phage_strategies.ands.machine import Machine
from phage_strategies.ands.network import And, Network, Phase
from phage_strategies.ands.peepholes import in_place, with_sixes
from phage_strategies.ands.schedule import Flip, QuarticSign, Schedule, schedule
from phage_strategies.ands.tape import Tape

_MOST_TRIED = 3000
"""The nodes of the largest network that is written in several ways, to see which is cheapest."""


class Choice(NamedTuple):
    schedule: Schedule
    hints: bool
    price: Price


@dataclass(frozen=True)
class Chooser:
    context: Context
    tape: Tape
    cap: int

    def choose(
        self, networks: list[Network], operations: Sequence[Operation], zeros: Collection[int]
    ) -> Choice | None:
        """None if not even one product at a time fits."""
        best, is_cramped = None, False
        freed = [with_free_phases(network, self.context.identities) for network in networks]
        rivals = [*freed, *(old for old in networks if old not in freed)]
        for network in sorted(rivals, key=self._least_price):
            if self._may_beat(network, best) and (plan := self._schedule(network)) is not None:
                choice = self._written(plan)
                is_cramped |= choice is None
                best = _cheaper(best, choice)
        if (caps := self._caps(best, is_cramped)) and self._may_beat(freed[0], best):
            reuses = Reuses(operations, zeros)
            for network in map(reuses.within, caps):
                traded = with_free_phases(network, self.context.identities)
                for rival in dict.fromkeys((traded, network)):
                    if self._may_beat(rival, best) and (plan := self._schedule(rival)) is not None:
                        best = _cheaper(best, self._written(plan))
        return best

    def _caps(self, best: Choice | None, is_cramped: bool) -> list[int]:
        """For the plain products: all the room that there is, and less if ancillas have a price."""
        caps = [self._room] if is_cramped and (self._room or self.tape.is_unitary) else []
        if best is not None and self.context.weighs_more_than_t:
            taken = best.schedule.qubits - len(best.schedule.network.outputs)
            caps += [4**power for power in range(taken.bit_length() // 2) if 4**power < self._room]
        return caps

    def write(self, choice: Choice, tape: Tape) -> None:
        gadgets = Gadgets(tape, self.context.identities, self.context.objective.keeps_cczs)
        Machine(choice.schedule, gadgets, self.cap, choice.hints).run()

    @property
    def _room(self) -> int:
        return self.tape.spare(self.cap)

    def _may_beat(self, network: Network, best: Choice | None) -> bool:
        if best is None:
            return True
        if len(network.nodes) > _MOST_TRIED and not self.context.weighs_more_than_t:
            return self._least_price(network) < self._least_price(best.schedule.network)
        return self._least_price(network, sixes=len(network.ands) // 2)[0] <= best.price[0]

    def _least_price(self, network: Network, sixes: int = 0) -> Price:
        ands = len(network.ands)
        turns = sum(type(n) is Phase and not isinstance(n.angle, int) for n in network.nodes)
        if self.context.objective.keeps_cczs:
            return self.context.price(Counts(7 * ands + network.loose_t, turns, cczs=ands))
        return self.context.price(Counts(4 * ands - 2 * sixes + network.loose_t, turns))

    def _schedule(self, network: Network) -> Schedule | None:
        if (plan := schedule(network)) is None:
            return None
        is_whole = self.context.objective.keeps_cczs or self.tape.is_unitary
        return in_place(plan) if is_whole else with_sixes(plan)

    def _written(self, plan: Schedule) -> Choice | None:
        """A long schedule that plainly fits is priced without being written."""
        network, wanted = plan.network, plan.qubits - len(plan.network.outputs)
        if wanted > self._room:
            return None
        is_long = len(network.nodes) > _MOST_TRIED
        is_plain = not (self.tape.postselect or self.tape.is_unitary)
        if is_long and is_plain and wanted < self._room and not self.context.weighs_more_than_t:
            sixes = sum(_is_six(action) for action in plan.actions)
            return Choice(plan, True, self._least_price(network, sixes))
        best = None
        for hints in (True,) if is_long else (True, False):
            self.write(Choice(plan, hints, ()), trial := self.tape.trial())
            if trial.ancillas <= self.cap:
                best = _cheaper(best, Choice(plan, hints, self.context.price(trial.build())))
        return best


def ands_in(plan: Schedule, tape: Tape, whole: bool) -> int:
    """Where T gates count and nothing is measured, a Toffoli that stays in place is no AND."""
    if tape.is_unitary and not whole:
        return sum(type(action) is And for action in plan.actions)
    return len(plan.network.ands)


def _is_six(action: object) -> bool:
    return type(action) is QuarticSign or (type(action) is Flip and len(action.factors) == 3)


def _cheaper(first: Choice | None, second: Choice | None) -> Choice | None:
    return min(filter(None, (first, second)), key=lambda choice: choice.price, default=None)
