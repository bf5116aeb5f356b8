"""Choosing, for one part of a circuit, the cheapest network that keeps to the cap on ancillas."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from phage.plugin import Context, Counts, Operation, Price
from phage_strategies.ands.capped import Reuses
from phage_strategies.ands.free_phases import with_free_phases
from phage_strategies.ands.gadgets import Gadgets
from phage_strategies.ands.machine import Machine
from phage_strategies.ands.network import Hint, Network
from phage_strategies.ands.peepholes import in_place, with_sixes
from phage_strategies.ands.qubits import TooMuchWorkError
from phage_strategies.ands.schedule import Flip, QuarticSign, Schedule, schedule
from phage_strategies.ands.tape import Tape

_MOST_TRIED = 3000
"""The nodes of the largest network that is written in several ways, to see which is cheapest."""
_WORK_PER_ACTION = 1000
"""For a further way to write a network. Without hints, the sums on the qubits can grow dense."""


class Choice(NamedTuple):
    schedule: Schedule
    price: Price


@dataclass(frozen=True)
class Chooser:
    context: Context
    tape: Tape
    cap: int
    is_hasty: bool
    """Whether the circuit is long, so that each part is written in only one way."""

    def choose(
        self, networks: list[Network], operations: Sequence[Operation], zeros: Collection[int]
    ) -> Choice | None:
        """None if not even one product at a time fits."""
        best, is_cramped = self._best(networks, None)
        if (caps := self._caps(best, is_cramped)) and self._may_beat(networks[0], best, True):
            reuses = Reuses(operations, zeros)
            best, _ = self._best([network for cap in caps for network in reuses.within(cap)], best)
        return best

    def _best(self, networks: list[Network], best: Choice | None) -> tuple[Choice | None, bool]:
        """And whether some network that might have won had too little room."""
        traded = [with_free_phases(network, self.context.identities) for network in networks]
        is_cramped = False
        for network in sorted(dict.fromkeys((*traded, *networks)), key=self._least_price):
            work = math.inf
            for plan in self._schedules(network) if self._may_beat(network, best) else ():
                try:
                    is_cramped |= (choice := self._written(plan, work)) is None
                except TooMuchWorkError:
                    break
                best = _cheaper(best, choice)
                if choice is not None and self._is_long(network):
                    break
                if choice is not None:
                    work = _WORK_PER_ACTION * len(plan.actions)
        return best, is_cramped

    def _caps(self, best: Choice | None, is_cramped: bool) -> list[int]:
        """For the plain products: all the room that there is, and less if ancillas have a price."""
        caps = [self._room] if is_cramped else []
        if best is not None and self.context.weighs_more_than_t:
            taken = best.schedule.qubits - len(best.schedule.network.outputs)
            caps += [4**power for power in range(taken.bit_length() // 2) if 4**power < self._room]
        return caps

    def write(self, plan: Schedule, tape: Tape, work: float = math.inf) -> None:
        gadgets = Gadgets(tape, self.context.identities, self.context.objective.keeps_cczs)
        Machine(plan, gadgets, self.cap, work).run()

    @property
    def _room(self) -> int:
        return self.tape.spare(self.cap)

    def _may_beat(self, network: Network, best: Choice | None, is_untraded: bool = False) -> bool:
        """A short one is given the benefit of every doubt: on sixes, and on phases to trade."""
        if best is None:
            return True
        if self._is_long(network) and not self.context.weighs_more_than_t:
            return self._least_price(network) < self._least_price(best.schedule.network)
        saved = len(network.ands) + network.loose_t * is_untraded
        return self._least_price(network, saved)[0] <= best.price[0]

    def _least_price(self, network: Network, saved: int = 0) -> Price:
        """With so many T gates fewer than its ANDs and phases take."""
        ands, loose = len(network.ands), network.loose_t - saved
        if self.context.objective.keeps_cczs:
            return self.context.price(Counts(7 * ands + max(0, loose), network.rotations, ands))
        return self.context.price(Counts(4 * ands + loose, network.rotations))

    def _schedules(self, network: Network) -> Iterator[Schedule]:
        """With the circuit's own CNOTs as hints, and then without.

        Where there is no ancilla to spare, a Toffoli may also stay as it is.
        """
        is_whole = self.context.objective.keeps_cczs or self.tape.is_unitary
        has_hints = any(type(node) is Hint for node in network.nodes)
        for hints in (True, False)[: 1 + has_hints]:
            if (plan := schedule(network, hints, patient=not self.is_hasty)) is None:
                return
            if not is_whole:
                yield with_sixes(plan)
            if is_whole or not self._room:
                yield in_place(plan)

    def _written(self, plan: Schedule, work: float) -> Choice | None:
        """A long schedule that plainly fits is priced without being written."""
        network, tape = plan.network, self.tape
        if (wanted := plan.qubits - len(network.outputs)) > self._room:
            return None
        is_usual = not (tape.postselect or tape.is_unitary or self.context.weighs_more_than_t)
        if is_usual and self._is_long(network) and wanted < self._room:
            return Choice(plan, self._least_price(network, 2 * sum(map(_is_six, plan.actions))))
        self.write(plan, trial := tape.trial(), work)
        if trial.ancillas > self.cap:
            return None
        return Choice(plan, self.context.price(trial.build()))

    def _is_long(self, network: Network) -> bool:
        return self.is_hasty or len(network.nodes) > _MOST_TRIED


def ands_in(plan: Schedule, whole: bool) -> int:
    """Where T gates count, a Toffoli that stays as it is makes no AND."""
    kept = sum(type(action) is Flip and len(action.factors) == 2 for action in plan.actions)
    return len(plan.network.ands) - (0 if whole else kept)


def _is_six(action: object) -> bool:
    return type(action) is QuarticSign or (type(action) is Flip and len(action.factors) == 3)


def _cheaper(first: Choice | None, second: Choice | None) -> Choice | None:
    return min(filter(None, (first, second)), key=lambda choice: choice.price, default=None)
