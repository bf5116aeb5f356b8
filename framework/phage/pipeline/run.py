"""One run, from a circuit to a result that has yet to be verified."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Sequence
from pathlib import Path

from phage.circuit import Circuit, expand, lower, stats, t_count
from phage.circuit.rows import is_gate, without_global_phase
from phage.errors import InputError, suggest
from phage.events import Observer
from phage.pipeline.budget import Budget
from phage.pipeline.clock import Clock
from phage.pipeline.options import Options, PathLike
from phage.pipeline.output import Output
from phage.pipeline.reducer import MAX_GATHERED, Reducer, circuit_cost, rungs
from phage.pipeline.result import Result
from phage.pipeline.searcher import Searcher
from phage.pipeline.trace import Replay, write_trace
from phage.pipeline.windows import WHOLE, WIDTH, Window, sections
from phage.registry import load_plugins
from phage.search.language import parse_strategy
from phage.search.options import strategy_text
from phage.search.setting import Setting
from phage.search.strategy import Strategy
from phage.synthesis.cancel import cancel_pairs
from phage.tactics.moves import FEWEST_REDUCIBLE
from phage.translate.fold import fold


def run(
    circuit: Circuit,
    options: Options,
    *,
    trace: PathLike | None = None,
    replay: PathLike | None = None,
    observers: Sequence[Observer] = (),
    interrupt: threading.Event | None = None,
) -> Result[Circuit]:
    recorded = None if replay is None else Replay.read(replay, circuit)
    options = recorded.options(options) if recorded else options
    job = _Run(options, observers, interrupt or threading.Event(), tracing=trace is not None)
    with job.clock.watching_kernels():
        result = job.optimise(circuit)
    if recorded:
        recorded.confirm(result.t_count)
    if trace is not None:
        about = {"strategy": result.strategy, "seed": options.seed, "t_count": result.t_count}
        write_trace(trace, circuit, options, about, job.searcher.searches)
    return result


class _Run:
    def __init__(
        self,
        options: Options,
        observers: Sequence[Observer],
        interrupt: threading.Event,
        tracing: bool,
    ) -> None:
        registry = load_plugins(options.plugins)
        self.options, self.clock = options, Clock([*registry.observers, *observers])
        for failure in registry.failures:
            self.clock.notice(failure)
        if isinstance(options.strategy, Strategy):
            self.strategy = options.strategy
        else:
            self.strategy = parse_strategy(str(options.strategy), registry.strategies)
        if (translation := registry.translations.get(options.translation)) is None:
            hint = suggest(str(options.translation), registry.translations)
            raise InputError(f"unknown translation '{options.translation}'{hint}")
        self.setting = Setting(
            options.objective,
            options.jobs,
            registry.tactics,
            tuple(registry.identity_folders),
            tuple(map(Path, options.identities)),
            interrupt,
            tracing,
            loading=lambda: self.clock.stage("identities"),
        )
        if options.identities:
            _ = self.setting.library  # so that a wrong file is reported before any work
        self.searcher = Searcher(self.strategy, self.setting, options.seed)
        self.reducer = Reducer(
            self.searcher, self.clock, translation, options.objective, options.postselect
        )

    def optimise(self, circuit: Circuit) -> Result[Circuit]:
        with self.clock.stage("lower"):
            core = lower(circuit, self.options.ancillas)
        self.clock.reached(t_count(core))
        with self.clock.stage("fuse"):
            fused = self._expanded(without_global_phase(core), early=True)
            fused = fold(fused) if self.reducer.translation.merged and self._counts_t else fused
        self.clock.reached(t_count(fused))
        reduced = self._reduce(fused, controls := core.wires - circuit.wires)
        if not self._counts_t and any(tally.gain > 0 for tally in self.searcher.tallies.values()):
            self.clock.notice("the objective is ccz, so gains in T gadgets alone are not kept")
        if changed := self._costs(reduced) < self._costs(core):
            with self.clock.stage("synthesise"):
                output = cancel_pairs(self._expanded(reduced, early=False))
        else:
            output = core if controls else circuit
        return self._result(output, changed, core, t_count(fused), circuit.wires)

    @property
    def _counts_t(self) -> bool:
        return self.options.objective == "t"

    def _expanded(self, circuit: Circuit, early: bool) -> Circuit:
        wanted = self._counts_t and (self.reducer.translation.merged or not early)
        return expand(circuit, "ccx", "ccz") if wanted else circuit

    def _costs(self, circuit: Circuit) -> tuple[int, int]:
        return circuit_cost(circuit, self.options.objective), int(is_gate(circuit.rows, "p").sum())

    def _reduce(self, circuit: Circuit, controls: int) -> Circuit:
        cap = None if self.options.ancillas is None else self.options.ancillas - controls
        with self.clock.stage("translate"):
            pieces = list(self._pieces(circuit, cap))
        sizes = [t_count(piece.circuit) if isinstance(piece, Window) else 0 for piece in pieces]
        budgets = Budget.of(self.options.time_limit).split(sizes)
        output, count = Output(circuit.layout, self.options.postselect), t_count(circuit)
        for piece, size, budget in zip(pieces, sizes, budgets, strict=True):
            if isinstance(piece, Circuit):
                output.copy(piece)
            elif size < FEWEST_REDUCIBLE and len(pieces) > 1:
                output.place(piece.circuit, piece.wires)
            else:
                count = self.reducer.outside = count - size
                left = cap - output.ancillas if cap and self.options.postselect else cap
                for circuit in self.reducer.reduce(piece.circuit, left, budget):
                    output.place(circuit, piece.wires)
                    count += t_count(circuit)
        return output.build()

    def _pieces(self, circuit: Circuit, cap: int | None) -> Iterator[Window | Circuit]:
        """Windows that cannot be sorted into groups are cut until each is within the cap."""
        for section in sections(circuit):
            if isinstance(section, Circuit):
                yield section
                continue
            for window in section.cut(max([WIDTH, *rungs(cap or 0)]), max(WHOLE, cap or 0)):
                gatherable = self._counts_t and t_count(window.circuit) <= MAX_GATHERED
                if cap is None or gatherable:
                    yield window
                else:
                    yield from window.cut(0 if self.options.postselect else cap, 0)

    def _result(
        self, output: Circuit, changed: bool, core: Circuit, fused: int, wires: int
    ) -> Result[Circuit]:
        """An unchanged circuit is counted as `core`, which keeps to the cap on ancillas."""
        counts, controls = stats(output if changed else core), core.wires - wires
        self.clock.reached(counts.t_count)
        stop_reason = "time limit" if self.searcher.out_of_time else "finished"
        is_replay = isinstance(self.strategy, Replay)
        return Result(
            circuit=output,
            changed=changed,
            t_count_before=t_count(core),
            t_count_fused=fused - self.reducer.fused_away,
            t_count=counts.t_count,
            t_depth=counts.t_depth,
            cczs=counts.cczs,
            rotations=counts.rotations,
            two_qubit_gates=counts.two_qubit_gates,
            gates=len(output),
            ancillas=output.wires - wires,
            control_ancillas=controls,
            postselected=self.options.postselect and output.wires > wires + controls,
            strategy=self.strategy.name if is_replay else strategy_text(self.strategy),
            stop_reason="interrupted" if self.setting.interrupt.is_set() else stop_reason,
            seconds=self.clock.totals(),
            tactics=self.searcher.tallies,
            history=tuple(self.clock.history),
        )
