"""A pass, and its context: all that it may know of its run, and its way to run other passes."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from phage.circuit import Circuit, Counts, lower
from phage.circuit.rewrites import Rewrites
from phage.circuit.rows import touched_wires, without_global_phase
from phage.circuit.soundness import malformation
from phage.errors import PluginError, blame
from phage.pipeline.accounts.attempt import Attempt, Notes, RunnerUp, Waypoint
from phage.pipeline.accounts.rows import RowReport
from phage.pipeline.blocks.searcher import Plan, Searcher
from phage.pipeline.budget import Budget
from phage.pipeline.objective import Objective, Price
from phage.pipeline.state import RunState
from phage.registry.component import Component, Kind
from phage.registry.language import parse
from phage.registry.options import parts_of, with_files_in
from phage.search.logic import LogicSearch
from phage.search.strategy import Strategy, check_strategies
from phage.tactics.moves import Tally
from phage.translate import Arrangement, Translation
from phage.views.xag import Xag

if TYPE_CHECKING:
    from phage.identities import Library

_ROUNDING = 1 + 1e-9
_MOST_HELD_GATES = 2_000_000
"""In a pass's runners-up, which is 40 MB. The others are made again if they are needed."""


class Guarantee(Enum):
    """What a pass promises of its own work, always up to a global phase.

    The verifier is allowed no more than the passes that were kept have asked for.
    """

    EQUAL = "equal"
    ZEROS = "equal where the zero wires start in |0⟩"
    EPSILON = "equal within ε"
    """It may rely on the zero wires too."""


class Pass(Component):
    """A step on the whole circuit. Subclass it as a frozen dataclass, with a `name`."""

    noun: ClassVar[str] = "pass"
    plural: ClassVar[str] = "passes"
    guarantee: ClassVar[Guarantee] = Guarantee.EQUAL

    def check(self, context: Context) -> None:
        """Raise `InputError` if an option, or a file that one names, is wrong. No pass has run."""

    @abstractmethod
    def run(self, circuit: Circuit, context: Context) -> Circuit:
        """A circuit on the same wires and then any new ancillas, or the given one for no change.

        It is given core gates, with Toffolis whole. `circuit.layout.extended` adds ancillas, which
        start in |0⟩ and must end measured or in |0⟩.
        """


@dataclass(frozen=True, eq=False)
class Context:
    """Each run of a pass gets its own. `attempt` and `run` take any public field as a change."""

    objective: Objective
    strategy: Strategy
    """For searches inside blocks."""
    translation: Translation
    ancillas: int | None
    """How many wires may still be added to the pass's circuit; None if the user gave no cap."""
    measurements: bool
    """Whether measurements, resets and conditioned gates may be added."""
    fits: Callable[[Circuit], bool]
    """Whether the output's format or device takes a whole circuit. The run drops one that fails."""
    postselect: bool
    """Whether new ancillas may be left unmeasured, to be found in |0⟩ at the end."""
    zeros: tuple[int, ...]
    """The wires that start in |0⟩: those of `--zero`, and the ancillas of earlier passes."""
    results: frozenset[int] | None
    """The bits that the user reads, so that no other need be measured. None if all must be."""
    twins: bool
    """Whether a pass should also try the circuit's unitary twin. False if its caller has."""
    epsilon: float | None
    """The error that the pass was allowed when it began; None if it must be exact."""
    seed: int
    jobs: int
    budget: Budget
    to_beat: float | None
    """A result whose price proper is above this will be dropped, so the pass may give up."""
    _state: RunState
    _circuit: Circuit
    surplus: int = 0
    """How many of a netlist's own ancillas must be left idle, if it has more than the cap."""
    _outside: int | None = 0
    """The T gates outside the pass's circuit, or None if its progress is not the run's."""
    _notes: Notes = field(default_factory=Notes)

    @property
    def effort(self) -> float:
        """The share of its usual work that the pass should spend."""
        return self.budget.effort

    @property
    def seconds_left(self) -> float | None:
        """None without a time limit. With one, a pass is welcome to use all of it."""
        return self.budget.seconds_left

    @property
    def stopped(self) -> bool:
        """Whether time has run out, or the user has interrupted. Finish without searching."""
        return self._state.has_stopped(self.budget)

    @property
    def identities(self) -> Library:
        """The proved identities: the library's and the user's."""
        return self._state.setting.library

    @property
    def has_user_identities(self) -> bool:
        """Whether the user brought any. Asking does not load the library."""
        return bool(self._state.setting.user_identities)

    @property
    def tallies(self) -> Mapping[str, Tally]:
        """What each tactic and identity has done in the run so far, kept or not."""
        return self._state.tallies

    def without(self, identities: Collection[str]) -> Context:
        """This same context, as if the user had not brought these identities."""
        return replace(self, _state=self._state.without(identities))

    @property
    def epsilon_left(self) -> float:
        return max(0.0, (self.epsilon or 0.0) - self._notes.error)

    @cached_property
    def weighs_more_than_t(self) -> bool:
        """Whether Clifford gates, ancillas or depth have a price, and do not just break ties."""
        overhead = Counts(two_qubit_gates=1, measurements=1, ancillas=1, find_depth=lambda: 1)
        return self.price(overhead)[0] > self.price(Counts())[0]

    def price(self, circuit: Circuit | Counts) -> Price:
        counts = circuit if isinstance(circuit, Counts) else Counts.of(circuit)
        with blame(f"the objective '{self.objective.name}'"):
            price = self.objective.price(counts)
            return tuple(map(float, price if isinstance(price, Iterable) else [price]))

    def excess(self, circuit: Circuit) -> int:
        """How many more ancillas a form of a netlist uses than the cap allows."""
        if not self.surplus:
            return 0
        own = self._circuit.layout
        used = int((touched_wires(circuit) >= own.kept_wires).sum())
        return max(0, used - own.ancillas + self.surplus)

    def notice(self, text: str) -> None:
        """Tell the user something, once, whether or not this pass is kept."""
        self._state.clock.notice(text)

    def note(self, figure: str, value: float) -> None:
        """Add to a named figure in the ledger. It is shown only if this pass is kept.

        A `Figure` is also a fact that the summary and route tables go by.
        """
        self._notes.figures.update({str(figure): value})

    def credit(self, credit: Mapping[str, tuple[int, int]]) -> None:
        """Give the hits and the gain of each tactic or identity that acted in the result."""
        for name, (hits, gain) in credit.items():
            self._notes.hits[name] += hits
            self._notes.gains[name] += gain

    def charge(self, name: str, tally: Tally) -> None:
        """Add to a tactic's raw tally, which counts whether or not this pass is kept."""
        self._state.charges.append({name: tally})
        self._state.clock.meter.add(tally.work)

    def through(
        self,
        circuit: Circuit,
        cuts: Sequence[tuple[int, int]] = (),
        rewrites: Sequence[Rewrites] = (),
    ) -> None:
        """Give the verifier a circuit on the pass's way, as a hint. It is checked, not trusted.

        A cut (i, j) says that the first i gates of the circuit before it do what its first j do.
        `rewrites` are the moves on its logic that led from that circuit, for each stretch in turn.
        """
        self._notes.waypoints.append(Waypoint(circuit, cuts, rewrites))

    def spend(self, error: float) -> None:
        """Take a bound on an error, in operator norm, out of `epsilon_left`."""
        self._notes.spent += error

    def stage(self, name: str) -> AbstractContextManager[None]:
        """Time a stretch of work under its own name, and show that name in the progress bar."""
        return self._state.clock.stage(name)

    def progress(self, done: float, t_count: int | None = None) -> None:
        """Report the share of the pass that is done, and the T-count that its circuit now has."""
        self._state.clock.advanced(done)
        if t_count is not None and self._outside is not None:
            self._state.clock.reached(self._outside + t_count)

    def fused(self, t_count: int) -> None:
        """Report the T-count that fusion gives with no search, for the summary's first line."""
        if self._outside == 0 and self._counts.ancillas <= self._state.control_ancillas:
            self._state.fused.append(t_count)

    def search(
        self, arrangements: Sequence[Arrangement], budget: Budget | None = None, others: int = 0
    ) -> Plan:
        """Run the strategy on each arrangement's block. The pass's circuit has `others` more T."""
        outside = None if self._outside is None else self._outside + others
        return self._searcher.plan(arrangements, budget or self.budget, outside)

    def search_logic(
        self,
        network: Xag,
        strategy: Strategy,
        budget: Budget | None = None,
        *,
        seed: int = 0,
        on_best: Callable[[int], None] = lambda ands: None,
    ) -> LogicSearch:
        """Run a strategy on a network of ANDs and XORs, and give the finished search."""
        return self._searcher.on_logic(network, strategy, budget or self.budget, seed, on_best)

    def search_ahead(self, blocks: Sequence[tuple[Arrangement, Budget]]) -> None:
        """Make side by side the searches that are likely to be asked for next, in this order."""
        self._searcher.prepare(blocks, self.jobs)

    def run(self, step: Pass | str, circuit: Circuit, **changes: Any) -> Circuit:
        """Run another pass, and keep its result."""
        return self.keep(self.attempt(step, circuit, **changes))

    def keep(self, attempt: Attempt) -> Circuit:
        """Put an attempt on this pass's path: into the ledger, and out of `epsilon_left`."""
        self._notes.keep(attempt)
        return attempt.circuit

    def offer(self, instead: Component, price: Price, attempts: Sequence[Attempt] = ()) -> None:
        """Name a runner-up, for the case that this pass's own result cannot be proved.

        `instead` is a pass that gives just that result. `attempts` lead to it in turn from this
        pass's circuit, if it has been finished. Offer the cheapest first.
        """
        notes, attempt = Notes(), None
        held = [other.attempt for other in self._notes.runners_up if other.attempt]
        sizes = {id(w.circuit): len(w.circuit) for each in (*held, *attempts) for w in each.path}
        if attempts and sum(sizes.values()) <= _MOST_HELD_GATES:
            for each in attempts:
                notes.keep(each)
            last = attempts[-1]
            attempt = replace(
                self._outcome(instead.name, notes, last.circuit, last.counts), price=price
            )
        self._notes.runners_up.append(RunnerUp(instead, price, attempt))

    def report(self, row: RowReport) -> None:
        """Say what came of a row of a route table."""
        self._notes.rows.append(row)

    def parse(self, kind: Callable[..., Kind], text: str, folder: Path | None = None) -> Kind:
        """The `Pass`, `Strategy` or `Objective` of a text, with its files taken from a folder."""
        found = parse(kind, text, self._state.registry)
        return self.checked(found if folder is None else with_files_in(found, folder))

    def checked(self, component: Kind) -> Kind:
        """Once every pass in it has passed its `check`."""
        check_strategies(component)
        for step in parts_of(component):
            if isinstance(step, Pass):
                with blame(f"the pass '{step.name}'"):
                    step.check(self)
        return component

    def attempt(
        self, step: Pass | str, circuit: Circuit, *, part: bool = False, **changes: Any
    ) -> Attempt:
        """Run another pass, given as an object or as text, and price its result.

        `circuit` stands for all of this pass's circuit, with any ancillas added since. With
        `part` it is a piece of it, on wires of its own, of which none is known to be 0,
        and all its bits are results.
        """
        registry = self._state.registry
        if isinstance(step, str):
            step = parse(Pass, step, registry)
        if isinstance(text := changes.get("objective"), str):
            changes["objective"] = parse(Objective, text, registry)
        if circuit is not self._circuit and (fault := malformation(circuit)):
            raise PluginError(f"the pass '{step.name}' was given a faulty circuit: {fault}")
        inner = self._inner(circuit, part, changes)
        with blame(f"the pass '{step.name}'"), self._state.clock.running(step.name):
            output = inner._accepted(step, step.run(circuit, inner))
        counts = inner._counts if output is circuit else Counts.of(output)
        if inner._outside is not None and counts.rotations <= inner._counts.rotations:
            self._state.clock.reached(inner._outside + counts.t_count)
        notes, price = inner._notes, self.price(counts)
        self._notes.rows += () if part else notes.rows
        if output is circuit:
            return Attempt(output, counts, price, rows=notes.rows)
        made = inner._outcome(step.name, notes, output, counts)
        return replace(
            made,
            price=price,
            path=() if part else made.path,
            uses_zeros=made.uses_zeros or step.guarantee != Guarantee.EQUAL,
            runners_up=() if part else notes.runners_up,
            rows=notes.rows,
        )

    def _outcome(self, name: str, notes: Notes, output: Circuit, counts: Counts) -> Attempt:
        """What a pass with these notes has made of this context's circuit. It has no price yet."""
        ledger, path = notes.ledger(name, self._counts, counts), notes.path(self._circuit, output)
        uses_zeros = any(kept.uses_zeros for kept in notes.kept)
        return Attempt(output, counts, (), ledger, path, notes.error, uses_zeros)

    def _inner(self, circuit: Circuit, part: bool, changes: dict[str, Any]) -> Context:
        added = range(0) if part else range(self._circuit.wires, circuit.wires)
        usual: dict[str, Any] = {
            "ancillas": None if self.ancillas is None else self.ancillas - len(added),
            "zeros": () if part else (*self.zeros, *added),
            "results": None if part else self.results,
            "epsilon": self.epsilon and self.epsilon_left,
            "surplus": 0 if part else self.surplus,
            "to_beat": None,
        }
        if "effort" in changes:
            changes["budget"] = replace(
                changes.get("budget", self.budget), effort=changes["effort"]
            )
            del changes["effort"]
        if changes.get("ancillas") == 0:
            usual["measurements"] = False
        is_aside = part or changes.get("objective", self.objective) != self.objective
        return replace(
            self,
            **usual | changes,
            _circuit=circuit,
            _outside=None if is_aside else self._outside,
            _notes=Notes(),
        )

    def _accepted(self, step: Pass, output: object) -> Circuit:
        """A pass's result in core gates, once it is seen to keep to its limits."""
        culprit, given = f"the pass '{step.name}'", self._circuit
        if not isinstance(output, Circuit):
            raise PluginError(f"{culprit} must return a circuit, not {type(output).__name__}")
        if output is not given and (fault := malformation(output)):
            raise PluginError(f"{culprit} returned a faulty circuit: {fault}")
        added = output.wires - given.wires
        if added < 0:
            raise PluginError(f"{culprit} returned fewer wires than it was given")
        if self.ancillas is not None and added > self.ancillas:
            raise PluginError(f"{culprit} added {added} wire(s), but may add {self.ancillas}")
        if self._notes.spent and step.guarantee != Guarantee.EPSILON:
            raise PluginError(f"{culprit} spent an error, so it needs Guarantee.EPSILON")
        if self._notes.error > (self.epsilon or 0) * _ROUNDING:
            raise PluginError(f"{culprit} spent an error of {self._notes.error:g}, beyond its ε")
        return given if output is given else without_global_phase(lower(output, 0))

    @cached_property
    def _counts(self) -> Counts:
        return Counts.of(self._circuit)

    @cached_property
    def _searcher(self) -> Searcher:
        return Searcher(self._state, self.strategy, self.objective, self.seed, self.postselect)
