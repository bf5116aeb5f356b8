"""The pass `logic`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import compress
from operator import not_
from typing import NamedTuple

import numpy as np

from phage.plugin import (
    AndGates,
    Circuit,
    Context,
    Figure,
    Guarantee,
    LogicSearch,
    Pass,
    Strategy,
    logic,
    option,
    rewrites,
    rows,
    without_collection,
    xag,
)
from phage_strategies.ands import Ands
from phage_strategies.ands.erasures import by_twin, work_wires
from phage_strategies.ands.gadgets import and_price, credit, has_ands
from phage_strategies.ands.lifetimes import spread
from phage_strategies.logic.in_place import Searching


@dataclass(frozen=True)
class Logic(Pass):
    """Search each oracle for fewer ANDs, make each in 4 T gates, and erase by measuring."""

    name = "logic"
    guarantee = Guarantee.ZEROS

    strategy: Strategy | None = option(None, "What chooses among the tactics; else --strategy.")
    ancillas: int = option(
        Ands.ancillas,
        "The cap on ancillas without --ancillas, or the circuit's wires if more.",
        minimum=1,
    )
    deriving: float = option(Ands.deriving, "As for `ands`, which lowers the rest.", minimum=0)
    smallest: int = option(
        0,
        "If not 0, search only oracles with so many ANDs, some of which read others, and do "
        "nothing if none gains. Your own Boolean identities are still tried on all.",
        minimum=0,
    )

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        if context.twins and (twinned := by_twin(self, circuit, context)) is not None:
            return twinned
        is_due = circuit.layout.is_oracle and context.ancillas is not None  # it may have to fit
        if not (is_due or logic.has_toffolis(circuit)) or not has_ands(context):
            return circuit
        return _Job(replace(self, smallest=0) if is_due else self, circuit, context).run()


class _Found(NamedTuple):
    stretch: xag.OracleStretch
    oracle: xag.Oracle


Done = list[tuple[_Found, LogicSearch]]


class _Job:
    def __init__(self, options: Logic, circuit: Circuit, context: Context) -> None:
        self._options, self._given, self._context = options, circuit, context
        self._strategy, library = options.strategy or context.strategy, context.identities
        self._own = (
            {name for name in library.own if name in library.boolean}
            if context.has_user_identities
            else set()
        )
        whole, others = (
            rows.is_gate(circuit.rows, *g).sum() for g in (["ccx"], ["ccz", "t", "tdg"])
        )
        self._circuit = circuit if whole > others else logic.classical(circuit)
        """Hadamards are carried only where that is needed, as it may take them into an oracle."""
        self._toffolis = logic.toffolis(self._circuit)

    def run(self) -> Circuit:
        """One oracle with all the Toffolis is written with measured erasures. Otherwise those
        that gain are written in Toffolis, and `ands` lowers the whole."""
        done, context, ands = (
            self._done(),
            self._context,
            Ands(self._options.ancillas, deriving=self._options.deriving),
        )
        if len(done) == 1 and self._count(done[0][0].stretch) == len(self._toffolis):
            output = self._written(done, is_final=True)
        else:
            gains = [each for each in done if _saved(each[1])]
            written = self._written(gains, is_final=False) if gains else None
            output = None if written is None else context.run(ands, written)
        if output is not None:
            return output
        if self._options.smallest:
            return self._given
        return ands.run(self._given, context, Searching(context, self._strategy))

    def _done(self) -> Done:
        """One that is searched only for the sake of the user's identities counts if they act."""
        fewest = 1 if self._own else max(1, self._options.smallest)
        with without_collection():
            found = self._oracles(0 if self._context.surplus else fewest)
        worth = [_is_worth(each.oracle.network, self._options.smallest) for each in found]
        done = self._searched([*compress(found, worth)])
        if self._own:
            others = self._searched([*compress(found, map(not_, worth))])
            done += (each for each in others if self._own & each[1].credit.keys())
        return sorted(done, key=lambda each: each[0].stretch.start)

    def _oracles(self, toffolis: int) -> list[_Found]:
        circuit, zeros = self._circuit, set(self._context.zeros)
        stretches = [xag.OracleStretch(0, len(circuit), zeros)]
        if not circuit.layout.is_oracle:
            if len(self._toffolis) < toffolis or (toffolis > 1 and not _reads_a_target(circuit)):
                return []
            stretches = list(xag.oracle_stretches(circuit, zeros, toffolis))
        oracles = (
            (each, xag.Oracle.of(rows.part(circuit, slice(each.start, each.stop)), each.zeros))
            for each in stretches
            if self._count(each) >= toffolis
        )
        return [_Found(stretch, oracle) for stretch, oracle in oracles if oracle]

    def _count(self, stretch: xag.OracleStretch) -> int:
        return int(np.diff(self._toffolis.searchsorted(stretch[:2]))[0])

    def _searched(self, found: list[_Found]) -> Done:
        """Equal networks are searched once, and the distinct ones share one run's effort."""
        context, price = self._context, and_price(self._context.identities)
        networks = {each.oracle.network.digest: each.oracle.network for each in found}
        budgets = context.budget.split([network.ands + 1 for network in networks.values()])

        def report(ands: int) -> None:
            context.progress(0, price * ands if self._circuit.layout.is_oracle else None)

        searches = {
            key: context.search_logic(networks[key], self._strategy, budget, on_best=report)
            for key, budget in zip(networks, budgets, strict=True)
        }
        return [(each, searches[each.oracle.network.digest]) for each in found]

    def _written(self, done: Done, is_final: bool) -> Circuit | None:
        """None if it takes too many ancillas, or is no cheaper."""
        circuit, context, start = self._circuit, self._context, 0
        data = circuit.wires - circuit.layout.ancillas
        own = {wire for wire in context.zeros if wire >= data}
        measures = is_final and context.measurements
        cap = None if context.ancillas is None else len(own) + context.ancillas - context.surplus
        selects = is_final and context.postselect
        if selects and cap is not None and done[0][1].best.ands > cap:
            selects = measures = False  # a postselected ancilla serves only once
        work = own | work_wires(circuit, context)
        tape, ands = logic.Tape(circuit.layout, selects, measures, work), 0
        gates = AndGates(tape, context.identities, context.objective.keeps_cczs or not is_final)
        for (stretch, oracle), search in done:
            tape.copy(rows.part(circuit, slice(start, stretch.start)))
            clean = {*filter(tape.may_erase, stretch.zeros)}.difference(oracle.targets)
            room = None if context.ancillas is None else len(clean) + context.ancillas
            try:
                with without_collection():
                    ands += oracle._replace(network=search.best).lower(
                        gates, clean, cap if context.surplus else room
                    )
            except xag.NoRoomError:
                if context.surplus:
                    raise
                return None
            start = stretch.stop
        tape.copy(rows.part(circuit, slice(start, None)))
        usual = max(self._options.ancillas, data) - len(own)
        if circuit.layout.is_oracle and context.postselect:  # new ancillas take its own ones' place
            usual = len(own)
        if tape.ancillas > max(0, usual if context.ancillas is None else context.ancillas):
            return None
        result = output = tape.build()
        if is_final and context.objective.keeps_depth:
            result = spread(output, circuit, context, self._options.ancillas)
        if is_final and not context.surplus and context.price(result) >= context.price(self._given):
            return None
        self._report(output, done)
        credit(context, gates.uses)
        if is_final:
            context.note(Figure.ANDS, ands)
        return result

    def _report(self, output: Circuit, done: Done) -> None:
        context, price = self._context, and_price(self._context.identities)
        if self._circuit is not self._given:
            context.through(self._circuit)
        context.through(output, rewrites=[_hint(*each) for each in done])
        for _, search in done:
            context.credit({name: (hits, price * g) for name, (hits, g) in search.credit.items()})
            context.note("ANDs saved", _saved(search))


def _is_worth(network: xag.Xag, smallest: int) -> bool:
    """Not if its ANDs are few, or quadratic: `ands` and `layers` do well on those, and need none
    of the search's kernels."""
    return not smallest or (network.ands >= smallest and not xag.is_quadratic(network))


def _reads_a_target(circuit: Circuit) -> bool:
    """Whether some Toffoli has a control that a gate changes. If not, all is quadratic."""
    adding, toffolis = (
        circuit.rows[rows.is_gate(circuit.rows, "cx", "ccx")],
        logic.toffolis(circuit),
    )
    targets = np.where(adding[:, 3] < 0, adding[:, 2], adding[:, 3])
    return bool(np.isin(circuit.rows[toffolis, 1:3], targets).any())


def _saved(search: LogicSearch) -> int:
    return sum(gain for _, gain in search.credit.values())


def _hint(found: _Found, search: LogicSearch) -> rewrites.Rewrites:
    (start, _, zeros), oracle = found
    added_to = [place for place, wire in enumerate(oracle.targets) if wire not in zeros]
    wires = [*oracle.inputs, *(oracle.targets[place] for place in added_to)]
    return search.rewrites(np.column_stack([np.full(len(wires), start), wires]), added_to)
