"""A study that has been checked whole, and the grid of its runs."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from phage.circuit import Layout, t_count
from phage.errors import InputError, Problem
from phage.experiments.jobs.job import Limits, Method, Setup, conditions_of, key_of
from phage.experiments.results.records import Design
from phage.experiments.results.reference import Reference
from phage.experiments.studies.inputs import Input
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
    measure: str | None = None
    groups: Mapping[str, Sequence[str]] = field(default_factory=dict)
    plugins: Sequence[Path] = ()

    def __post_init__(self) -> None:
        require(len(self.inputs) * len(self.methods) * len(self.seeds), MAX_RUNS, "runs")
        self.design.check()
        for name, find in (("zero", Layout.wires_named), ("results", Layout.results_named)):
            if name in self._shared:
                _check_names(self.inputs, name, find, self._shared[name])

    @property
    def _shared(self) -> Mapping[str, Any]:
        """The options of the first of our methods. Its settings are those of all."""
        return next((m.options for m in self.methods.values() if isinstance(m, Setup)), {})

    @property
    def goal(self) -> str:
        """Circuits compete for the best only if they were made to the same specification."""
        return ", ".join(
            [self._shared.get("objective", self.objective), *conditions_of(self._shared)]
        )

    @cached_property
    def runs(self) -> list[Run]:
        """Seed by seed, so that a study that is cut short is still balanced."""
        return [
            Run(key_of(input.hash_under(self._shared), method, seed), input, label, method, seed)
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
        about = self.name, self.doc, self.objective, circuits, labels, self.reference, baseline
        return Design(*about, self.measure, self.groups)


def _check_names(
    inputs: Sequence[Input], option: str, find: Callable[..., Any], names: Any
) -> None:
    problems = []
    for input in inputs:
        try:
            find(input.circuit.layout, names)
        except InputError as error:
            problems += [Problem(f"{option}: {p.message}", input.name) for p in error.problems]
    if problems:
        raise InputError(*problems)


def checked_limits(timeout: float | None, memory: float | None, time_limit: float | None) -> Limits:
    for name, value in (("timeout", timeout), ("memory limit", memory)):
        if value is not None and not 0 < value < math.inf:
            raise InputError(f"the {name} must be a number above 0, not {value:g}")
    if timeout is not None and timeout <= (time_limit or 0):
        raise InputError("the timeout must be longer than the time limit, or no run could finish")
    return Limits(float(timeout or _USUAL_TIMEOUT + (time_limit or 0)), memory)
