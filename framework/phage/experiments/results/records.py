"""What is known of a study once it has run. Reports need nothing else."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from phage.errors import InputError, suggest
from phage.experiments.jobs.job import conditions_of
from phage.experiments.results.measure import Measure
from phage.experiments.results.reference import Reference

_HEADINGS = {"test": "Test circuits", "train": "Training circuits"}


class Record(NamedTuple):
    """One finished run."""

    key: str
    status: str
    """Either "done" or "failed"."""
    failure: str | None
    error: str
    options: dict[str, Any]
    hashes: dict[str, str]
    versions: dict[str, str]
    limits: dict[str, float | None]
    result: dict[str, Any]
    finished: str


class Row(NamedTuple):
    """A place in the grid."""

    circuit: str
    method: str
    seed: int
    record: Record | None
    """None until it has run."""


@dataclass(frozen=True)
class Design:
    name: str
    doc: str
    objective: str
    circuits: Mapping[str, Mapping[str, int]]
    """The "wires" and the "t_count" of each input, by name."""
    methods: Sequence[str]
    reference: Reference
    baseline: str
    measure: str | None = None
    """The objective whose prices are compared. None for the T-count."""
    groups: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """If the study names them, the circuits to "train" on and those to "test" on."""

    def with_reference(self, reference: Reference) -> Design:
        """A baseline that was a column of the old reference gives way to the first method."""
        is_lost = self.baseline not in (*self.methods, *reference.columns)
        baseline = self.methods[0] if is_lost else self.baseline
        return replace(self, reference=reference, baseline=baseline)

    def check(self) -> None:
        columns = self.reference.columns
        if columns and not any(name in self.circuits for c in columns.values() for name in c):
            example = next(iter(self.circuits))
            raise InputError(f"the reference has no row for any circuit, such as '{example}'")
        if self.baseline in self.methods:
            return
        if self.baseline not in columns:
            hint = suggest(self.baseline, [*self.methods, *columns])
            raise InputError(f"the baseline '{self.baseline}' is no method or column{hint}")
        self.reference.counts(self.baseline)


@dataclass(frozen=True)
class Results:
    design: Design
    rows: Sequence[Row]
    measure: Measure = field(default_factory=Measure)

    def measured(self, plugins: Sequence[Path] = ()) -> Results:
        """With the design's measure, which may be a plugin's."""
        return replace(self, measure=Measure.of(self.design.measure, plugins))

    @cached_property
    def parts(self) -> dict[str, Results]:
        """By their headings. Training and test circuits are never in one part."""
        design = self.design
        groups = {_HEADINGS[name]: circuits for name, circuits in design.groups.items()}
        grouped = {name for circuits in groups.values() for name in circuits}
        groups["Other circuits" if groups else ""] = [
            c for c in design.circuits if c not in grouped
        ]
        return {heading: self._on(circuits) for heading, circuits in groups.items() if circuits}

    def _on(self, names: Sequence[str]) -> Results:
        circuits = {name: self.design.circuits[name] for name in names}
        rows = [row for row in self.rows if row.circuit in circuits]
        return Results(replace(self.design, circuits=circuits, groups={}), rows, self.measure)

    def values(self, circuit: str, method: str) -> dict[int, float]:
        """Of the measure, by seed."""
        read = {seed: self.measure.read(run) for seed, run in self.done(circuit, method).items()}
        return {seed: value for seed, value in read.items() if value is not None}

    @cached_property
    def _cells(self) -> dict[tuple[str, str], list[Row]]:
        cells = defaultdict(list)
        for row in self.rows:
            cells[row.circuit, row.method].append(row)
        return cells

    def cell(self, circuit: str, method: str) -> list[Row]:
        """One row for each seed."""
        return self._cells[circuit, method]

    def done(self, circuit: str, method: str) -> dict[int, dict[str, Any]]:
        """The results that there are, by seed."""
        rows = self.cell(circuit, method)
        return {row.seed: row.record.result for row in rows if row.record and row.record.result}

    @cached_property
    def failures(self) -> list[tuple[Row, Record]]:
        return [(row, row.record) for row in self.rows if row.record and row.record.failure]

    @property
    def conditions(self) -> str:
        """Sentences on what our runs could assume, and on what their T-counts leave out."""
        options = (row.record.options for row in self.rows if row.record)
        listed = dict.fromkeys(condition for each in options for condition in conditions_of(each))
        sentences = [f"phage ran with {', '.join(listed)}."] if listed else []
        if uneven := [circuit for circuit in self.design.circuits if self._rotations_vary(circuit)]:
            sentences.append(
                f"The runs leave different numbers of other rotations in {', '.join(uneven)}. "
                "T-counts and their ratios do not include those."
            )
        return " ".join(sentences)

    def _rotations_vary(self, circuit: str) -> bool:
        runs = (run for m in self.design.methods for run in self.done(circuit, m).values())
        return len({run.get("rotations") for run in runs} - {None}) > 1

    @property
    def summary(self) -> str:
        missing = sum(row.record is None for row in self.rows)
        done = len(self.rows) - missing - len(self.failures)
        others = ((len(self.failures), "failed"), (missing, "not run"))
        parts = [f"{count:,} {state}" for count, state in others if count]
        return ", ".join([f"{done:,} of {len(self.rows):,} runs done", *parts])
