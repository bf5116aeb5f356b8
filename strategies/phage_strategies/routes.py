"""The pass `auto`, which runs a table of routes. The default table is `routes.yaml`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import ClassVar

from phage.plugin import (
    Circuit,
    Context,
    InputError,
    Pass,
    Policy,
    Problem,
    hookimpl,
    option,
    suggest,
)
from phage_strategies.rotas import SHIPPED_POLICY
from phage_strategies.route_tables.advice import Advice
from phage_strategies.route_tables.scheduler import Candidate, Scheduler
from phage_strategies.route_tables.subsets import Subsets
from phage_strategies.route_tables.table import RouteStage, load_table, restricted

_NOT_IN_TABLES = ("routes", "only", "subsets", "without", "policy", "risk", "_advice")
_USUAL_RISK = 0.02
_Scheduled = tuple[Scheduler, list[Candidate]]
_DEFAULT_TABLES: dict[str, tuple[RouteStage, ...]] = {}
"""By the options. No plugin can replace a built-in pass, so they hold for any run."""


@dataclass(frozen=True)
class Routes(Pass):
    """The default: try the routes that may win, and keep the cheapest."""

    name = "auto"
    default_table: ClassVar[Path] = Path(__file__).with_name("routes.yaml")

    # Searching so few T gates takes a second or two, which is not worth a guess.
    small: int = option(300, "With at most so many T gates, take every route.", minimum=0)
    # From about here a route costs tens of seconds.
    large: int = option(3000, "With more T gates, skip routes that are unlikely to win.", minimum=0)
    # `ands` takes about ten times as long as `reuse`: seconds at the first, minutes at the second.
    long: int = option(
        50_000, "With more CCZs, run ands only if it beats reuse on samples.", minimum=0
    )
    longest: int = option(
        500_000, "With more CCZs, run ands only under a time limit, and merge rarely.", minimum=0
    )
    # The ends of a sample cut pairs of Toffolis apart, which blurs a smaller difference.
    margin: float = option(0.02, "The share by which a pass must beat reuse there.", minimum=0)
    # One step of Karatsuba's leaves 3 products of 4. Layers that gain as much are bilinear forms,
    # which `layers` searches directly, and which deriving can only rebuild slowly.
    lead: float = option(
        3 / 4, "If layers bring the price of ands down to this share, derive only after them."
    )
    # That search adds a wire for each Hadamard, so it slows as the ANDs grow in number.
    few: int = option(
        60, "With at most so many ANDs, also search for CCZs across Hadamards.", minimum=0
    )
    # `ands` derives fewer about as well, and a small circuit then compiles no kernel of the search.
    smallest: int = option(32, "Search the logic of oracles with at least so many ANDs.", minimum=0)
    # An AND takes 4 of a Toffoli's 7 T gates. A result below that share has cancelled Toffolis
    # as functions, which `gadgets` does not look at.
    reach: float = option(
        4 / 7, "The least share of the merged T gates that gadgets are taken to leave.", minimum=0
    )
    # Even halving those would save less than phasing loses when its rotations are scattered.
    minor: float = option(
        0.05, "With an ε, only merge T gates that cost less than this share of the rotations."
    )
    # Each costs as much as the first search, so they are few, and only for small circuits.
    regroupings: int = option(
        2, "Without measurements, further runs of gadgets, from random groupings.", minimum=0
    )
    cuts: int = option(16, "The random groupings in each round of those runs.", minimum=1)
    # The price is flat near its least, so caps that are a third apart come within a few percent.
    narrowings: int = option(
        8, "If ancillas have a price, further runs of phasing, with ever fewer.", minimum=0
    )
    # That covers every subset of four identities that act. Each is a whole run of the table.
    subsets: int = option(
        16,
        "Without a time limit, the runs with subsets of the user's identities. Above 1, those with "
        "none and with each alone are made in any case.",
        minimum=1,
    )
    without: tuple[str, ...] = option((), "Those of the user's identities to leave out.")
    routes: str | None = option(
        None, "A table of routes, such as `phage passes --routes` prints.", is_file=True
    )
    policy: str | None = option(
        None, "A file from `phage experiment train`, which says what rows to skip.", is_file=True
    )
    risk: float | None = option(
        None,
        "Skip a row if the policy gives it less of a chance. It is 0.02 with a file, and without "
        "one it turns on the policy that ships with phage.",
        minimum=0,
    )
    only: tuple[str, ...] = option(
        (), "In their stages, run just these rows and those that they start from."
    )

    def check(self, context: Context) -> None:
        self._table(context)
        _ = self._advice
        for name in self.without:
            if name not in (own := context.identities.optional):
                raise InputError(f"'{name}' is no identity to leave out{suggest(name, own)}")

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        context = context.without(self.without) if self.without else context
        same, (scheduler, (best, *others)) = self._chosen(circuit, context)
        scheduler.report(best.path)
        for path, price, only, is_finished in others:
            is_finished &= context.epsilon is None or not path.counts.rotations
            context.offer(replace(same, only=only), price, path.attempts if is_finished else ())
        for attempt in best.path.attempts:
            circuit = context.keep(attempt)
        if self.routes and context.epsilon is not None and best.path.counts.rotations:
            return context.run("approximate", circuit)
        return circuit

    def _chosen(self, circuit: Circuit, context: Context) -> tuple[Routes, _Scheduled]:
        """The best run of the table, and the pass that makes just that run."""

        def run(inner: Context) -> tuple[object, _Scheduled]:
            found = (scheduler := Scheduler(inner, self._advice)).candidates(
                self._table(inner), circuit
            )
            return (not inner.fits(found[0].path.circuit), found[0].price), (scheduler, found)

        if not context.has_user_identities or context.seconds_left is not None or self.subsets == 1:
            return self, run(context)[1]
        left_out, scheduled = Subsets(context, run).cheapest(self.subsets)
        return replace(self, subsets=1, without=(*self.without, *sorted(left_out))), scheduled

    @cached_property
    def _advice(self) -> Advice | None:
        if self.policy is None and self.risk is None:
            return None
        if "routes" not in (policy := Policy.read(self.policy or SHIPPED_POLICY)).models:
            raise InputError(Problem("this policy was not trained on routes", str(self.policy)))
        return Advice(policy, _USUAL_RISK if self.risk is None else self.risk)

    def _table(self, context: Context) -> tuple[RouteStage, ...]:
        numbers = {k: v for k, v in vars(self).items() if k not in _NOT_IN_TABLES}
        if self.routes is not None:
            return restricted(load_table(Path(self.routes), numbers, context), self.only)
        if (key := repr(numbers)) not in _DEFAULT_TABLES:
            _DEFAULT_TABLES[key] = load_table(self.default_table, numbers, context)
        return restricted(_DEFAULT_TABLES[key], self.only)


@hookimpl
def phage_passes() -> list[type[Pass]]:
    return [Routes]
