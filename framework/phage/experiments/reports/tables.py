"""A study's tables, as plain cells that any format can set."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from statistics import fmean, stdev
from typing import Any, NamedTuple

from phage.errors import InputError, suggest
from phage.experiments.jobs.job import price_of
from phage.experiments.results.records import Results
from phage.experiments.results.statistics import Comparison, against_baseline, compare, yields


class Cell(NamedTuple):
    text: str
    bold: bool = False


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    names: int = 1
    """How many of the first columns hold names. The others hold figures."""


class _Measure(NamedTuple):
    title: str
    heading: str
    """Short, for a column."""
    key: str
    """In a run's result or, for a time, in its "seconds"."""
    show: Callable[[list[Any]], str]
    is_rare: bool = False
    """Whether 0 is left out."""

    def read(self, result: dict[str, Any]) -> Any:
        value = (result["seconds"] if self.show is _seconds else result).get(self.key)
        return None if self.is_rare and not value else value


def _spread(counts: list[int]) -> str:
    if min(counts) == max(counts):
        return f"{counts[0]:,}"
    return f"{fmean(counts):,.1f} ± {stdev(counts):,.1f} ({min(counts):,})"


def _mean(counts: list[int]) -> str:
    return f"{fmean(counts):,.{0 if min(counts) == max(counts) else 1}f}"


def _seconds(values: list[float]) -> str:
    mean = fmean(values)
    return f"{mean:,.{3 if mean < 0.1 else 2 if mean < 10 else 1}f}"


MEASURES = {
    "t": _Measure("T-count", "T", "t_count", _spread),
    "cczs": _Measure("CCZ count", "CCZs", "cczs", _spread, is_rare=True),
    "rotations": _Measure("Other rotations", "rotations", "rotations", _mean, is_rare=True),
    "ands": _Measure("ANDs on ancillas", "ANDs", "ands", _mean, is_rare=True),
    "error": _Measure(
        "Bound on the error", "error", "error_bound", lambda v: f"{max(v):.2g}", is_rare=True
    ),
    "two-qubit": _Measure("Two-qubit gates", "2-qubit", "two_qubit_gates", _mean),
    "ancillas": _Measure("Ancillas", "ancillas", "ancillas", _mean),
    "verdict": _Measure(
        "Verdict of the check", "verdict", "verified", lambda v: ", ".join(sorted(set(v)))
    ),
    "search": _Measure("Seconds of search", "search s", "search", _seconds),
    "check": _Measure("Seconds of checking", "check s", "verify", _seconds),
    "process": _Measure("Seconds of the whole process", "process s", "process", _seconds),
}


def chosen_measures(text: str | None, default: Sequence[str]) -> Sequence[str]:
    """From names with commas between them, or "all"."""
    if text is None:
        return default
    names = list(MEASURES) if text == "all" else [name.strip() for name in text.split(",")]
    for name in names:
        if name not in MEASURES:
            raise InputError(f"--show: unknown measure '{name}'{suggest(name, MEASURES)}")
    return names


def usual_measures(results: Results) -> list[str]:
    """A T-count says little without the rotations that are left beside it."""
    done = (row.record.result for row in results.rows if row.record)
    return ["t", "rotations"] if any(result.get("rotations") for result in done) else ["t"]


def comparison_table(results: Results, measures: Sequence[str]) -> Table:
    """A row for each circuit. A measure that a method never reports has no column."""
    design = results.design
    columns = [
        ("circuit", [Cell(name) for name in design.circuits]),
        ("wires", [Cell(f"{about['wires']:,}") for about in design.circuits.values()]),
        ("T in", [Cell(f"{about['t_count']:,}") for about in design.circuits.values()]),
    ]
    for heading, cells in design.reference.columns.items():
        columns.append((heading, [Cell(_grouped(cells.get(name, ""))) for name in design.circuits]))
    winners = {circuit: _winners(results, circuit) for circuit in design.circuits}
    for method in design.methods:
        columns += _method_columns(results, method, measures, winners)
    header, bodies = zip(*columns, strict=True)
    return Table(header, list(zip(*bodies, strict=True)))


def _grouped(text: str) -> str:
    return f"{int(text):,}" if text.isdecimal() and len(text) < 20 else text


def _winners(results: Results, circuit: str) -> set[str]:
    """The methods with the lowest mean price in T gates, unless there is nothing to beat."""
    done = {method: results.done(circuit, method).values() for method in results.design.methods}
    means = {method: fmean(map(price_of, runs)) for method, runs in done.items() if runs}
    lowest = min(means.values(), default=0)
    return {method for method, mean in means.items() if mean == lowest and len(done) > 1}


def _method_columns(
    results: Results, method: str, measures: Sequence[str], winners: dict[str, set[str]]
) -> Iterator[tuple[str, list[Cell]]]:
    for name in measures:
        measure, cells = MEASURES[name], []
        for circuit in results.design.circuits:
            read = map(measure.read, results.done(circuit, method).values())
            values = [value for value in read if value is not None]
            parts = [measure.show(values)] if values else []
            parts += _gaps(results, circuit, method) if name == measures[0] else []
            cells.append(Cell("; ".join(parts), name == "t" and method in winners[circuit]))
        if any(cell.text for cell in cells):
            yield method if len(measures) == 1 else f"{method} {measure.heading}", cells


def _gaps(results: Results, circuit: str, method: str) -> list[str]:
    """Why some seeds have no result."""
    rows = results.cell(circuit, method)
    causes = [row.record.failure if row.record else "not run" for row in rows]
    distinct = sorted(set(filter(None, causes)))
    return [cause if len(rows) == 1 else f"{causes.count(cause)} {cause}" for cause in distinct]


def paired_table(results: Results) -> Table:
    header = ["method", f"T-count against {results.design.baseline}", "95% interval", "circuits"]
    rows = [
        [method, _percent(c.ratio), _interval(c), c.circuits, c.lower, c.equal, c.higher, c.finding]
        for method, c in against_baseline(results).items()
    ]
    cells = [[Cell(str(value)) for value in row] for row in rows]
    return Table([*header, "lower", "equal", "higher", "finding"], cells)


def all_pairs_table(results: Results) -> Table:
    """Each row's method against each column's. A clear difference is bold."""

    def cell(method: str, other: str) -> Cell:
        if method == other or (found := compare(results, method, other)) is None:
            return Cell("")
        interval = f" ({_interval(found)})" if found.interval else ""
        return Cell(_percent(found.ratio) + interval, found.finding in ("lower", "higher"))

    methods = results.design.methods
    return Table(["", *methods], [[Cell(a), *(cell(a, b) for b in methods)] for a in methods])


def _percent(ratio: float) -> str:
    return f"{100 * (ratio - 1):+.1f}%"


def _interval(comparison: Comparison) -> str:
    return " to ".join(map(_percent, comparison.interval or ()))


def yield_table(results: Results) -> Table:
    header = ["method", "tactic", "tries", "hits", "gain", "seconds"]
    rows = []
    for names, total in yields(results).items():
        counts = [f"{total[name]:,}" for name in ("tries", "hits", "gain")]
        per_try = f"{1e6 * total['gain'] / total['tries']:,.1f}" if total["tries"] else ""
        per_second = f"{total['gain'] / total['seconds']:,.1f}" if total["seconds"] else ""
        texts = [*names, *counts, _seconds([total["seconds"]]), per_try, per_second]
        rows.append([Cell(text) for text in texts])
    return Table([*header, "gain in a million tries", "gain in a second"], rows, names=2)
