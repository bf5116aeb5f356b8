"""A study that has been checked whole, and the grid of its runs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from phage.circuit import t_count
from phage.errors import InputError, PluginError, suggest
from phage.experiments.jobs.job import Limits, Method, key_of
from phage.experiments.jobs.user_files import UserFiles
from phage.experiments.results.records import Design
from phage.experiments.results.reference import Reference
from phage.experiments.studies.inputs import Input
from phage.registry import Registry
from phage.search.language import parse_strategy
from phage.search.options import options_of, strategy_text
from phage.search.strategy import Strategy
from phage.support.limits import require

MAX_RUNS = 1_000_000
_USUAL_TIMEOUT = 3600


class Run(NamedTuple):
    key: str
    input: Input
    label: str
    method: Method
    seed: int

    def __str__(self) -> str:
        return f"{self.input.name}: {self.label}, seed {self.seed}"


@dataclass(frozen=True)
class Study:
    name: str
    doc: str
    inputs: Sequence[Input]
    methods: Mapping[str, Method]
    """By label."""
    seeds: Sequence[int]
    limits: Limits
    objective: str
    reference: Reference
    baseline: str | None
    """A method or a reference column. By default it is the first method."""

    def __post_init__(self) -> None:
        require(len(self.inputs) * len(self.methods) * len(self.seeds), MAX_RUNS, "runs")
        self.design.check()

    @cached_property
    def runs(self) -> list[Run]:
        """Seed by seed, so that a study that is cut short is still balanced."""
        return [
            Run(key_of(input.hash, method, seed), input, label, method, seed)
            for seed in self.seeds
            for input in self.inputs
            for label, method in self.methods.items()
        ]

    @cached_property
    def design(self) -> Design:
        circuits = {
            input.name: {"wires": input.circuit.wires, "t_count": t_count(input.circuit)}
            for input in self.inputs
        }
        labels = list(self.methods)
        baseline = self.baseline or labels[0]
        return Design(
            self.name, self.doc, self.objective, circuits, labels, self.reference, baseline
        )


def checked_limits(timeout: float | None, memory: float | None, time_limit: float | None) -> Limits:
    for name, value in (("timeout", timeout), ("memory limit", memory)):
        if value is not None and not 0 < value < math.inf:
            raise InputError(f"the {name} must be a number above 0, not {value:g}")
    if timeout is not None and timeout <= (time_limit or 0):
        raise InputError("the timeout must be longer than the time limit, or no run could finish")
    return Limits(float(timeout or _USUAL_TIMEOUT + (time_limit or 0)), memory)


def canonical(text: str, registry: Registry, file_sets: Sequence[UserFiles]) -> str:
    """The one text for this strategy, however it was written. Its tactics must be in every set."""
    try:
        strategy = parse_strategy(text.strip(), registry.strategies)
    except PluginError as error:
        raise InputError(str(error)) from error
    for name in _tactics_named(strategy):
        for user_files in file_sets:
            if name not in user_files.tactics:
                raise InputError(f"unknown tactic '{name}'{suggest(name, user_files.tactics)}")
    return strategy_text(strategy)


def _tactics_named(strategy: Strategy) -> Iterator[str]:
    for option in options_of(type(strategy)).values():
        given: Any = getattr(strategy, option.name)
        for value in given if isinstance(given, tuple) else (given,):
            if isinstance(value, Strategy):
                yield from _tactics_named(value)
            elif option.name == "tactics" and isinstance(value, str):
                yield value


def checked_translation(name: str, registry: Registry) -> str:
    if name not in registry.translations:
        raise InputError(f"unknown translation '{name}'{suggest(name, registry.translations)}")
    return name
