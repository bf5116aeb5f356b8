"""Rewriting one circuit with measured ANDs, part by part."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from phage.plugin import Budget, Circuit, Context, Operation, option, rows
from phage_strategies.ands.bound import fewest_ands
from phage_strategies.ands.candidates import Effort, candidates
from phage_strategies.ands.choice import Chooser, ands_in
from phage_strategies.ands.gadgets import Gadgets
from phage_strategies.ands.network import Network
from phage_strategies.ands.parts import classical_form, is_plain_toffoli
from phage_strategies.ands.schedule import Schedule
from phage_strategies.ands.stretches import stretches
from phage_strategies.ands.tape import Tape
from phage_strategies.ands.trace import touched, trace

_BILLION = 1e9
_LONG, _HINTED = 10_000, 250_000
"""The gates past which each stretch is written in one way only, and the verifier gets cuts."""
_MOST_REMEMBERED = 64


@dataclass(frozen=True)
class Limits:
    """The options of the pass `ands`."""

    ancillas: int = option(
        400, "The cap on ancillas without --ancillas, or the circuit's wires if more.", minimum=1
    )
    whole: int = option(3000, "With at most so many Toffolis, follow them all at once.", minimum=0)
    length: int = option(400, "Otherwise so many at a time, where cuts are cheap.", minimum=2)
    rewriting: float = option(
        1.0, "Work for joining products, in counted steps of about a second.", minimum=0
    )
    proving: float = option(0.3, "Work for each search for equal functions, likewise.", minimum=0)
    deriving: float = option(
        0.012, "Work for each AND, after which deriving gives up without a gain.", minimum=0
    )
    most_deriving: float = option(1.5, "The most of that work, without a time limit.", minimum=0)
    largest: int = option(320, "The most inputs and ANDs in a part that is derived.", minimum=0)


class _Plan(NamedTuple):
    schedule: Schedule | None
    zeros: list[int]
    """The wires that end in |0⟩."""
    bound: int | None


class Job:
    def __init__(
        self, options: Limits, context: Context, tape: Tape, cap: int, circuit: Circuit
    ) -> None:
        gates = len(circuit)
        is_mixed = rows.is_gate(circuit.rows, "h", "measure", "reset").any()
        self.tape, self.ands, self.is_classical = tape, 0, True
        self.bounds: list[int | None] = []
        """For each part that was rewritten."""
        self.given = tape.trial() if gates > _HINTED or is_mixed else None
        """For the verifier: the circuit with its Toffolis in plain sight."""
        self.is_long = gates > _HINTED
        self.part_cuts: list[tuple[int, int]] = []
        self.stretch_cuts: list[tuple[int, int]] = []
        self._options, self._context = options, context
        self._chooser = Chooser(context, tape, cap, is_hasty=gates > _LONG * context.effort)
        self._plans: dict[object, _Plan] = {}
        self._zeros, self._gates, self._done = set(context.zeros), gates, 0.0

    def end_part(self, gates: int) -> None:
        if self.given is not None:
            before = self.part_cuts[-1][0] if self.part_cuts else 0
            self.part_cuts.append((before + gates, len(self.given.builder)))

    def copy(self, part: Circuit, opening: bool) -> None:
        """With `opening`, each Toffoli becomes an AND that is erased at once, if there is room."""
        tape, start = self.tape, 0
        if opening and not tape.is_unitary and not self._context.objective.keeps_cczs:
            gadgets = Gadgets(tape, self._context.identities)
            for place in is_plain_toffoli(part.rows).nonzero()[0].tolist():
                if tape.spare(self._chooser.cap):
                    tape.builder.extend(part.rows[start:place], part.details)
                    gadgets.toffoli(part[place])
                    start, self.ands = place + 1, self.ands + 1
        tape.builder.extend(part.rows[start:], part.details)
        self.bounds += [None] * bool(start)
        if self.given is not None:
            self.given.builder.extend(part.rows, part.details)
        self._advance(len(part))
        self._follow_zeros(rows.part(part, ~rows.is_gate(part.rows, "barrier", "measure")))

    def _follow_zeros(self, part: Circuit) -> None:
        self.is_classical &= not len(part)
        if not rows.is_gate(part.rows, "reset").any():
            self._zeros.difference_update(rows.touched_wires(part).tolist())
            return
        for operation in part:
            self._zeros.difference_update(operation.wires)
            if operation.gate == "reset" and operation.condition is None:
                self._zeros.update(operation.wires)

    def rewrite(self, part: Circuit, budget: Budget) -> bool:
        """False if it has no Toffoli."""
        operations = classical_form(part, self._context.identities)
        toffolis = sum(o.gate in ("ccx", "ccz") and o.condition is None for o in operations)
        if not toffolis:
            return False
        pieces = [operations]
        if toffolis > self._options.whole:
            pieces = stretches(operations, self._zeros, self._options.length)
        for piece, share in zip(pieces, budget.split([*map(len, pieces)]), strict=True):
            self._stretch(piece, share)
            if self.given is not None:
                self.given.operations(piece)
            self._advance(len(part) * len(piece) / len(operations))
        return True

    def _stretch(self, operations: list[Operation], budget: Budget) -> None:
        """One that is met again is written as before. One that has no room stays as it is."""
        tape, wires = self.tape, touched(operations)
        zeros = frozenset(self._zeros.intersection([*wires, *tape.own]))
        key = tuple(operations), zeros, tape.spare(self._chooser.cap)
        plan = self._plans.get(key) or self._planned(operations, zeros, budget)
        if len(self._plans) < _MOST_REMEMBERED:
            self._plans[key] = plan
        if plan.schedule is None:
            tape.operations(operations)
        else:
            self._chooser.write(plan.schedule, tape)
            self.ands += ands_in(plan.schedule, self._context.objective.keeps_cczs)
        self._zeros.difference_update(wires)
        self._zeros.update(plan.zeros)
        self.bounds.append(plan.bound)

    def _planned(self, operations: list[Operation], zeros: frozenset[int], budget: Budget) -> _Plan:
        plain = trace(operations, zeros, spare=zeros)
        bound = fewest_ands(plain) if budget.effort == self._context.effort else None
        networks = candidates(plain, bound or 0, self._effort(plain, budget))
        choice = self._chooser.choose(networks, operations, zeros)
        left = [wire for wire, form in plain.outputs.items() if not form]
        return _Plan(choice.schedule if choice else None, left, bound)

    def _advance(self, gates: float) -> None:
        if self.given is not None:
            self.stretch_cuts.append((len(self.given.builder), len(self.tape.builder)))
        self._done += gates
        self._context.progress(self._done / self._gates)

    def _effort(self, plain: Network, budget: Budget) -> Effort:
        options, context, share = self._options, self._context, _BILLION * budget.effort
        bought = _BILLION * (budget.seconds_left or 0)
        return Effort(
            share * options.rewriting + bought / 4,
            share * options.proving + bought / 16,
            _BILLION * options.deriving * len(plain.ands),
            share * options.most_deriving + bought,
            options.largest,
            context.seed,
            context.jobs,
            budget.deadline,
            lambda: context.stopped,
        )
