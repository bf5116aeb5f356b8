"""A run as its options set it up."""

from __future__ import annotations

import re
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from phage.circuit import Circuit, CircuitBuilder
from phage.errors import InputError, suggest
from phage.events import Observer
from phage.pipeline.accounts.clock import Clock
from phage.pipeline.budget import Budget
from phage.pipeline.context import Context, Pass
from phage.pipeline.objective import Objective
from phage.pipeline.options import Options
from phage.pipeline.state import RunState
from phage.registry import load_plugins
from phage.registry.component import Kind
from phage.registry.language import parse
from phage.registry.options import text_of
from phage.search.setting import COMPILED, Setting
from phage.search.strategy import Strategy, check_strategies
from phage.search.turns import Meter
from phage.translate import Translation


class Runtime(RunState):
    def __init__(
        self,
        options: Options,
        observers: Sequence[Observer] = (),
        interrupt: threading.Event | None = None,
        tracing: bool = False,
    ) -> None:
        self.options, self.registry = options, load_plugins(options.plugins)
        meter = Meter(log=[] if options.decisions else None)
        clock = Clock([*self.registry.observers, *observers], options.time_limit, meter)
        for failure in self.registry.failures:
            clock.notice(failure)
        self.strategy = self.chosen(Strategy, options.strategy)
        check_strategies(self.strategy)
        self.translation: Translation = self.registry.named("translation", options.translation)
        setting = Setting(
            jobs=options.jobs,
            tactics=self.registry.tactics,
            identity_folders=tuple(self.registry.identity_folders),
            user_identities=tuple(options.identities),
            interrupt=interrupt or threading.Event(),
            tracing=tracing,
            without=frozenset(filter(None, str(options.without).split(","))),
            meter=meter,
            loading=lambda: clock.stage("identities"),
        )
        super().__init__(self.registry, clock, self.chosen(Objective, options.objective), setting)
        self.runs_of_passes = 0
        if others := setting.without - {*self.registry.tactics, *COMPILED}:
            known = replace(setting, without=frozenset()).library.everything
            for name in sorted(others - known.keys()):
                hint = suggest(name, [*known, *self.registry.tactics, *COMPILED])
                raise InputError(f"'{name}' is no tactic or identity to leave out{hint}")
        if options.identities:
            _ = setting.library  # so that a wrong file is reported before any work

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

    def stand_in(self, strategy: Strategy) -> Strategy | None:
        """The run's strategy need not suit both views, unless it was given for one pass alone."""
        is_alone = self.passes.name in ("gadgets", "logic") or self.options.is_one_search
        return None if is_alone or strategy is not self.strategy else self.chosen(Strategy, "auto")

    def chosen(self, kind: Callable[..., Kind], given: Any) -> Kind:
        return parse(kind, given, self.registry) if isinstance(given, str) else given

    def check_passes(self) -> None:
        """Raise `InputError` for a mistake in a file that they name. It needs no circuit."""
        self.context(CircuitBuilder().build(0), (), lambda _: True).checked(self.passes)

    def context(
        self, circuit: Circuit, zeros: tuple[int, ...], fits: Callable[[Circuit], bool]
    ) -> Context:
        """The outermost context, on the circuit as the user gave it."""
        options = self.options
        return Context(
            objective=self.objective,
            strategy=self.strategy,
            translation=self.translation,
            ancillas=options.ancillas,
            measurements=options.ancillas != 0,
            fits=fits,
            postselect=options.postselect,
            zeros=zeros,
            results=None,
            twins=True,
            epsilon=options.epsilon,
            seed=options.seed,
            jobs=options.jobs,
            budget=Budget.of(options.time_limit),
            to_beat=None,
            _state=self,
            _circuit=circuit,
        )
