"""What all the passes of one run share: its plugins, its clock, and the searches made so far."""

from __future__ import annotations

import copy
import re
import threading
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any

from phage.circuit import Circuit, Counts
from phage.errors import InputError, suggest
from phage.events import Observer
from phage.pipeline.accounts.clock import Clock
from phage.pipeline.budget import Budget
from phage.pipeline.context import Context
from phage.pipeline.objective import Objective
from phage.pipeline.options import Options
from phage.pipeline.passes import Pass
from phage.registry import load_plugins
from phage.registry.component import Kind
from phage.registry.language import parse
from phage.registry.options import text_of
from phage.search.search import Search
from phage.search.setting import Setting
from phage.search.strategy import Strategy
from phage.tactics.moves import Tally


class Runtime:
    def __init__(
        self,
        options: Options,
        observers: Sequence[Observer] = (),
        interrupt: threading.Event | None = None,
        tracing: bool = False,
    ) -> None:
        self.options, self.registry = options, load_plugins(options.plugins)
        self.clock = Clock([*self.registry.observers, *observers], options.time_limit)
        for failure in self.registry.failures:
            self.clock.notice(failure)
        self.strategy = self.chosen(Strategy, options.strategy)
        self.objective = self.chosen(Objective, options.objective)
        if options.translation not in (known := self.registry.translations):
            hint = suggest(options.translation, known)
            raise InputError(f"unknown translation '{options.translation}'{hint}")
        self.setting = Setting(
            jobs=options.jobs,
            tactics=self.registry.tactics,
            identity_folders=tuple(self.registry.identity_folders),
            user_identities=tuple(options.identities),
            interrupt=interrupt or threading.Event(),
            tracing=tracing,
            loading=lambda: self.clock.stage("identities"),
        )
        if options.identities:
            _ = self.setting.library  # so that a wrong file is reported before any work
        self.searches: dict[Hashable, Search] = {}
        self.used: dict[int, Search] = {}
        """Those that a pass asked for, and that were not only made in case."""
        self.starts: dict[str, Search] = {}
        """The latest search from each polynomial, by its digest."""
        self.runs_of_passes = 0
        self.charges: list[Mapping[str, Tally]] = []
        self.fused: list[int] = []
        self.control_ancillas = 0
        self._out_of_time = False

    @cached_property
    def passes(self) -> Pass:
        """With an ε they end in `approximate`, so that the output is Clifford+T.

        A replay of recorded circuits never asks, and so needs none of their plugins.
        """
        passes = self.chosen(Pass, self.options.passes or self.options.implied_passes)
        if self.options.epsilon is None or re.search(r"^auto\b|\bapproximate\b", text_of(passes)):
            return passes
        sequence: Any = self.registry.passes["sequence"]
        return self.chosen(Pass, sequence((passes, self.chosen(Pass, "approximate"))))

    def chosen(self, kind: Callable[..., Kind], given: Any) -> Kind:
        return parse(kind, given, self.registry) if isinstance(given, str) else given

    def context(
        self, circuit: Circuit, zeros: tuple[int, ...], fits: Callable[[Circuit], bool]
    ) -> Context:
        """The outermost context, on the circuit as the user gave it."""
        options = self.options
        return Context(
            objective=self.objective,
            strategy=self.strategy,
            translation=self.registry.translations[options.translation],
            ancillas=options.ancillas,
            measurements=options.ancillas != 0,
            fits=fits,
            postselect=options.postselect,
            zeros=zeros,
            epsilon=options.epsilon,
            seed=options.seed,
            jobs=options.jobs,
            budget=Budget.of(options.time_limit),
            to_beat=None,
            _runtime=self,
            _circuit=circuit,
            _counts=Counts.of(circuit),
        )

    def setting_for(self, objective: str) -> Setting:
        """A copy for one search to keep. It has the library, if that was loaded before."""
        setting = copy.copy(self.setting)
        setting.objective = objective
        return setting

    def share_library(self, setting: Setting) -> None:
        if "library" in vars(setting):
            self.setting.library = setting.library

    def has_stopped(self, budget: Budget) -> bool:
        self._out_of_time |= (is_late := budget.seconds_left == 0)
        return is_late or self.setting.interrupt.is_set()

    @property
    def stop_reason(self) -> str:
        if self.setting.interrupt.is_set():
            return "interrupted"
        return "time limit" if self._out_of_time else "finished"

    @property
    def tallies(self) -> dict[str, Tally]:
        """Of all searches, kept or not."""
        totals: defaultdict[str, Tally] = defaultdict(Tally)
        for tallies in [*self.charges, *(search.tallies for search in self.used.values())]:
            for name, tally in tallies.items():
                totals[name].add(tally)
        return dict(sorted(totals.items()))
