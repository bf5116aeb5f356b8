"""A study's tables, as plain cells that any format can set."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from statistics import fmean, median, stdev
from typing import Any, NamedTuple

from phage.errors import InputError, suggest
from phage.experiments.jobs.job import price_of
from phage.experiments.results.records import Results
from phage.experiments.results.statistics import (
    Comparison,
    against_baseline,
    compare,
    corrected,
    yields,
)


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


def _prices(prices: list[float]) -> str:
    if all(price % 1 == 0 for price in prices):
        return _spread([*map(int, prices)])
    mean = fmean(prices)
    return f"{mean:,.0f}" if mean >= 1000 else f"{mean:.4g}"


def _seconds(values: list[float]) -> str:
    mean = fmean(values)
    return f"{mean:,.{3 if mean < 0.1 else 2 if mean < 10 else 1}f}"


MEASURES = {
    "t": _Measure("T-count", "T", "t_count", _spread),
    "price": _Measure("The study's measure", "price", "price", _prices),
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
    if not results.measure.is_plain:
        return ["price"]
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
    """The methods with the lowest mean price, unless there is nothing to beat."""
    methods, is_plain = results.design.methods, results.measure.is_plain
    done = {m: [*map(price_of, results.done(circuit, m).values())] for m in methods}
    done = done if is_plain else {m: [*results.values(circuit, m).values()] for m in methods}
    means = {method: fmean(prices) for method, prices in done.items() if prices}
    lowest = min(means.values(), default=0)
    return {method for method, mean in means.items() if mean == lowest and len(done) > 1}


def _method_columns(
    results: Results, method: str, measures: Sequence[str], winners: dict[str, set[str]]
) -> Iterator[tuple[str, list[Cell]]]:
    for name in measures:
        measure, cells = MEASURES[name], []
        is_compared = name == ("t" if results.measure.is_plain else "price")
        for circuit in results.design.circuits:
            values = values_of(results, name, circuit, method)
            parts = [measure.show(values)] if values else []
            parts += _gaps(results, circuit, method) if name == measures[0] else []
            cells.append(Cell("; ".join(parts), is_compared and method in winners[circuit]))
        if any(cell.text for cell in cells):
            yield method if len(measures) == 1 else f"{method} {measure.heading}", cells


def values_of(results: Results, measure: str, circuit: str, method: str) -> list[Any]:
    if measure == "price":
        return [] if results.measure.is_plain else [*results.values(circuit, method).values()]
    read = map(MEASURES[measure].read, results.done(circuit, method).values())
    return [value for value in read if value is not None]


def _gaps(results: Results, circuit: str, method: str) -> list[str]:
    """Why some seeds have no result."""
    rows = results.cell(circuit, method)
    causes = [row.record.failure if row.record else "not run" for row in rows]
    distinct = sorted(set(filter(None, causes)))
    return [cause if len(rows) == 1 else f"{causes.count(cause)} {cause}" for cause in distinct]


def paired_table(results: Results) -> Table:
    header = ["method", f"{results.measure.title} against {results.design.baseline}"]
    header += ["95% interval", "circuits", "lower", "equal", "higher", "sign test", "finding"]
    rows = []
    for method, c in against_baseline(results).items():
        test = f"{c.wins} to {c.losses}, p = {c.p:.2g}" if c.is_testable else ""
        counts = c.circuits, c.lower, c.equal, c.higher
        values = method, _percent(c.ratio), _interval(c), *counts, test, c.finding
        rows.append([Cell(str(value)) for value in values])
    return Table(header, rows)


def budget_table(results: Results) -> Table:
    """Means over each method's runs. It has no rows unless some run had a budget."""
    rows, has_budget = [], False
    for method in results.design.methods:
        records = [row.record for row in results.rows if row.method == method and row.record]
        if not (runs := [(r.result, r.options) for r in records if "tactics" in r.result]):
            continue
        work = fmean(sum(tally["work"] for tally in run["tactics"].values()) for run, _ in runs)
        seconds = _seconds([run["seconds"]["search"] for run, _ in runs])
        shares = [run["budget_spent"] for run, _ in runs if run.get("budget_spent") is not None]
        times = [_in_passes(run) / limit for run, o in runs if (limit := o.get("time_limit"))]
        has_budget |= bool(shares or times)
        texts = method, f"{work:.2g}", _shares(shares), seconds, _shares(times)
        rows.append([*map(Cell, texts)])
    header = ["method", "work", "of its budget", "search s", "of the time limit"]
    return Table(header, rows if has_budget else [])


def _in_passes(run: dict[str, Any]) -> float:
    seconds = run["seconds"]
    return float(seconds["total"] - sum(seconds.get(k, 0) for k in ("verify", "read", "write")))


def _shares(shares: list[float]) -> str:
    """The median, and the range."""
    return f"{median(shares):.0%} ({min(shares):.0%} to {max(shares):.0%})" if shares else ""


def all_pairs_table(results: Results) -> Table:
    """Each row's method against each column's. A clear difference is bold."""

    methods = results.design.methods
    pairs = {pair: compare(results, *pair) for pair in combinations(methods, 2)}
    tested = corrected({frozenset(pair): found for pair, found in pairs.items() if found})

    def cell(method: str, other: str) -> Cell:
        if method == other or (found := compare(results, method, other)) is None:
            return Cell("")
        interval = f" ({_interval(found)})" if found.interval else ""
        finding = tested[frozenset((method, other))].finding
        return Cell(_percent(found.ratio) + interval, finding in ("lower", "higher"))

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
