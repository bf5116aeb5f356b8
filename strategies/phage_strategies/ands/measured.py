"""The pass `ands`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from phage.plugin import (
    Budget,
    Circuit,
    Context,
    Guarantee,
    Pass,
    logic,
    option,
    rows,
    stretches,
    without_collection,
)
from phage_strategies.ands.bound import fewest_ands
from phage_strategies.ands.candidates import Effort, candidates
from phage_strategies.ands.choice import Chooser
from phage_strategies.ands.erasures import by_twin, work_wires
from phage_strategies.ands.gadgets import credit, has_ands
from phage_strategies.ands.lifetimes import spread
from phage_strategies.ands.stretches import Kind, by_kind, cheaply_cut

_LONG = 10_000
"""The gates past which each stretch is written in only one way."""
_CUT_FOR_PROOF = 250_000
"""The gates past which the verifier is told of the cuts. Until then it is faster without."""
_MOST_REMEMBERED = 64
"""Plans that are kept, in case their stretches come again. It bounds the memory."""


class Source(Protocol):
    """Of further networks for a stretch. The first of those that are known is the plain one."""

    def networks(
        self, known: list[logic.Network], bound: int, budget: Budget
    ) -> list[logic.Network]: ...

    def chosen(self, network: logic.Network) -> None: ...


@dataclass(frozen=True)
class Ands(Pass):
    """Find few ANDs that do the Toffolis' work, make each in 4 T gates, and erase by measuring."""

    name = "ands"
    guarantee = Guarantee.ZEROS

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
    largest: int = option(320, "The most inputs and ANDs in a stretch that is derived.", minimum=0)

    def run(self, circuit: Circuit, context: Context, source: Source | None = None) -> Circuit:
        if context.twins and (twinned := by_twin(self, circuit, context)) is not None:
            return twinned
        if not logic.has_toffolis(circuit) or not has_ands(context):
            return circuit
        with without_collection():
            return _Job(self, circuit, context, source).run()


class _Plan(NamedTuple):
    schedule: logic.Schedule | None
    zeros: list[int]
    """The wires that end in |0⟩."""
    bound: int | None


class _Job:
    def __init__(
        self, options: Ands, circuit: Circuit, context: Context, source: Source | None
    ) -> None:
        self._source = source
        data = circuit.wires - circuit.layout.ancillas
        own = {wire for wire in context.zeros if wire >= data}
        usual = max(options.ancillas, data) - len(own)
        cap = usual if context.ancillas is None else context.ancillas
        self._options, self._circuit, self._context = options, circuit, context
        own |= work_wires(circuit, context)
        self._tape = logic.Tape(circuit.layout, context.postselect, context.measurements, own)
        self._chooser = Chooser(context, self._tape, cap, len(circuit) > _LONG * context.effort)
        self._gates = self._chooser.gates(self._tape)
        self._zeros, self._ands = set(context.zeros), 0
        self._plans: dict[object, _Plan] = {}
        self._bounds: list[int | None] = []
        """For each stretch, but those of barriers and measurements."""
        self._classical = logic.Tape(circuit.layout)
        """For the verifier: the circuit so far, with its Toffolis in plain sight."""
        self._input_cuts, self._output_cuts = [(0, 0)], [(0, 0)]

    def run(self) -> Circuit:
        circuit, context, found = self._circuit, self._context, list(by_kind(self._circuit))
        sizes = [len(stretch) * (kind is Kind.FOLLOWED) for stretch, kind in found]
        for (stretch, kind), budget in zip(found, context.budget.split(sizes), strict=True):
            if kind is not Kind.FOLLOWED or not self._rewrite(stretch, budget):
                self._copy(stretch, kind)
            done = self._input_cuts[-1][0] + len(stretch)
            self._input_cuts.append((done, len(self._classical.builder)))
        if not (self._plans or self._ands):
            return circuit
        result = output = self._tape.build()
        if context.objective.keeps_depth:
            result = spread(output, circuit, context, self._options.ancillas)
        if context.price(result) >= context.price(circuit):
            return circuit
        self._report(output)
        context.through(output)
        return result

    def _report(self, output: Circuit) -> None:
        context, classical = self._context, self._classical.build()
        if len(self._circuit) > _CUT_FOR_PROOF:
            context.through(classical, self._input_cuts[1:])
            context.through(output, self._output_cuts[1:])
        elif rows.is_gate(classical.rows, "h", "measure", "reset").any():
            context.through(classical)
        credit(context, self._gates.uses)
        if self._ands:
            context.note("ANDs", self._ands)
        if len(self._bounds) == 1 and self._bounds[0] and not self._tape.is_unitary:
            context.note("fewest ANDs", self._bounds[0])

    def _copy(self, stretch: Circuit, kind: Kind) -> None:
        """In a dense one, each Toffoli becomes an AND that is erased at once, if there is room."""
        tape, start = self._tape, 0
        if kind is Kind.DENSE and not tape.is_unitary and not self._gates.whole:
            for place in logic.toffolis(stretch).tolist():
                if tape.spare(self._chooser.cap):
                    tape.builder.extend(stretch.rows[start:place], stretch.details)
                    self._gates.toffoli(stretch[place])
                    start, self._ands = place + 1, self._ands + 1
        tape.builder.extend(stretch.rows[start:], stretch.details)
        self._bounds += [] if rows.is_gate(stretch.rows, "barrier", "measure").all() else [None]
        self._zeros = stretches.zeros_after(stretch, self._zeros)
        self._note_cut(stretch)

    def _rewrite(self, given: Circuit, budget: Budget) -> bool:
        """False if it has no Toffoli."""
        if not (toffolis := len(logic.toffolis(classical := logic.classical(given)))):
            return False
        shorter, start = [classical], self._output_cuts[-1][0]
        if toffolis > self._options.whole:
            shorter = cheaply_cut(classical, self._zeros, self._options.length)
        for stretch, share in zip(shorter, budget.split([*map(len, shorter)]), strict=True):
            self._write(stretch, share)
            self._note_cut(stretch)
            done = len(given) * (self._output_cuts[-1][0] - start) / len(classical)
            self._context.progress((self._input_cuts[-1][0] + done) / len(self._circuit))
        return True

    def _write(self, stretch: Circuit, budget: Budget) -> None:
        """One that is met again is written as before. One that has no room stays as it is."""
        tape, wires = self._tape, rows.touched_wires(stretch).tolist()
        zeros = frozenset(self._zeros.intersection([*wires, *tape.own]))
        key = stretch.rows.tobytes(), zeros, tape.spare(self._chooser.cap)
        plan = self._plans.get(key) or self._planned(stretch, zeros, budget)
        if len(self._plans) < _MOST_REMEMBERED:
            self._plans[key] = plan
        if (schedule := plan.schedule) is None:
            tape.copy(stretch)
        else:
            logic.lower(schedule, self._gates, self._chooser.cap)
            whole = 0 if self._gates.whole else schedule.toffolis
            self._ands += len(schedule.network.ands) - whole
        self._zeros = self._zeros.difference(wires).union(plan.zeros)
        self._bounds.append(plan.bound)

    def _planned(self, stretch: Circuit, zeros: frozenset[int], budget: Budget) -> _Plan:
        plain = logic.lift(stretch, zeros)
        bound = fewest_ands(plain) if budget.effort == self._context.effort else None
        networks = candidates(plain, bound or 0, self._effort(plain, budget))
        networks += self._source.networks(networks, bound or 0, budget) if self._source else []
        left = [wire for wire, form in plain.outputs.items() if not form]
        if (schedule := self._chooser.choose(networks, stretch, zeros)) and self._source:
            self._source.chosen(schedule.network)
        return _Plan(schedule, left, bound)

    def _note_cut(self, classical: Circuit) -> None:
        self._classical.copy(classical)
        self._output_cuts.append((len(self._classical.builder), len(self._tape.builder)))

    def _effort(self, plain: logic.Network, budget: Budget) -> Effort:
        options, context, share = self._options, self._context, 1e9 * budget.effort
        bought = 1e9 * (budget.seconds_left or 0)
        return Effort(
            share * options.rewriting + bought / 4,
            share * options.proving + bought / 16,
            1e9 * options.deriving * len(plain.ands),
            share * options.most_deriving + bought,
            options.largest,
            context.seed,
            context.jobs,
            budget.deadline,
            lambda: context.stopped,
        )
