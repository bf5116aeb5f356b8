"""The HTML report, and the choice among it and the exports."""

from __future__ import annotations

import base64
import sys
from collections import Counter
from collections.abc import Sequence
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from phage.errors import InputError, MissingExtraError, suggest
from phage.experiments.reports import export, tables
from phage.experiments.results.records import Results
from phage.support.files import write_atomically

_SUFFIXES = {
    "html": ".html",
    "csv": ".csv",
    "json": ".json",
    "latex": ".tex",
    "markdown": ".md",
    "svg": ".svg",
    "pdf": ".pdf",
}
_MOST_PAIRED = 8
_MOST_FAILURES = 100


def format_of(output: str | None, name: str | None) -> str:
    """The named format, or the one that the output's suffix stands for, or else HTML."""
    key = (name or Path(output or "").suffix or "html").lower().removeprefix(".")
    for format, suffix in _SUFFIXES.items():
        if key in (format, suffix[1:]):
            return format
    raise InputError(f"unknown format '{key}'{suggest(key, _SUFFIXES)}")


def write_report(
    results: Results, target: str | Path, format: str = "html", show: str | None = None
) -> None:
    """`show` chooses the measures of the comparison table."""
    if show is not None and format in ("csv", "json", "svg", "pdf"):
        raise InputError(f"--show is for the comparison table, which {format} does not have")
    measures = tables.chosen_measures(show, tables.usual_measures(results))
    text = {
        "html": lambda: _html(results, measures),
        "csv": lambda: export.as_csv(results),
        "json": lambda: export.as_json(results),
        "latex": lambda: export.as_latex(results, measures),
        "markdown": lambda: export.as_markdown(results, measures),
        "svg": lambda: _figures(results, "svg"),
        "pdf": lambda: _figures(results, "pdf"),
    }[format]()
    encoding = "latin-1" if format == "pdf" else "utf-8"
    if target == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode(encoding, "replace"))  # as a file would get it
        sys.stdout.buffer.flush()
    else:
        write_atomically(target, [text], encoding)


def _figures(results: Results, format: str) -> str:
    """A PDF has a character for each byte."""
    if not find_spec("matplotlib"):
        raise MissingExtraError.of("plot", "a plot")
    from phage.experiments.reports import plots

    if format == "pdf":
        picture = (plots.pages(results) or b"").decode("latin-1")
    else:
        picture = plots.drawn(plots.overview, next(iter(results.parts.values()))) or ""
    if not picture:
        raise InputError("no circuit has a result from every method, so there is nothing to plot")
    return picture


def _html(results: Results, measures: Sequence[str]) -> str:
    environment = Environment(
        loader=PackageLoader(__package__, ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    if not find_spec("matplotlib"):
        print(MissingExtraError.of("plot", "drawing the report's plots"), file=sys.stderr)
    return environment.get_template("report.html").render(
        design=results.design,
        summary=results.summary,
        conditions=results.conditions,
        measure=results.measure.title,
        parts={heading: _part(part, measures) for heading, part in results.parts.items()},
        failures=results.failures[:_MOST_FAILURES],
        failure_count=len(results.failures),
        methods={row.method: row.record for row in results.rows if row.record},
        versions=_versions(results),
    )


def _part(results: Results, measures: Sequence[str]) -> dict[str, Any]:
    several = 2 < len(results.design.methods) <= _MOST_PAIRED
    return _pictures(results) | {
        "comparison": tables.comparison_table(results, measures),
        "others": _other_tables(results, [n for n in tables.MEASURES if n not in measures]),
        "paired": tables.paired_table(results),
        "all_pairs": tables.all_pairs_table(results) if several else None,
        "budgets": tables.budget_table(results),
        "yields": tables.yield_table(results),
    }


def _other_tables(results: Results, names: Sequence[str]) -> dict[str, tables.Table]:
    """One for each measure that some run reports."""
    cells = [*product(results.design.circuits, results.design.methods)]
    return {
        tables.MEASURES[name].title: tables.comparison_table(results, [name])
        for name in names
        if any(tables.values_of(results, name, *cell) for cell in cells)
    }


def _versions(results: Results) -> Counter[str]:
    used = (row.record.versions for row in results.rows if row.record and row.record.versions)
    return Counter(", ".join(map(" ".join, versions.items())) for versions in used)


def _pictures(results: Results) -> dict[str, Any]:
    """As images rather than inline SVG, in which no name can be anything but a picture."""
    if not find_spec("matplotlib"):
        return {"pictures": {}, "legend": [], "note": "Plots need the extra phage[plot]."}
    from phage.experiments.reports import plots

    drawings = {plot.__name__: plots.drawn(plot, results) for plot in plots.PLOTS}
    pictures = {
        name: base64.b64encode(svg.encode()).decode() for name, svg in drawings.items() if svg
    }
    sizes = (
        (results.design.methods, plots.MOST_METHODS, "methods"),
        (results.design.circuits, plots.MOST_CIRCUITS, "circuits"),
    )
    cuts = [f"the first {most} {what}" for items, most, what in sizes if len(items) > most]
    note = f"The panels show {' and '.join(cuts)}." if cuts else ""
    return {"pictures": pictures, "legend": plots.legend(results), "note": note}
