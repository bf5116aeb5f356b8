"""Results as CSV, JSON, LaTeX and Markdown. In each, a user's names stay plain text."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from phage.experiments.reports.tables import (
    Cell,
    Table,
    budget_table,
    comparison_table,
    paired_table,
)
from phage.experiments.results.records import Results, Row
from phage.experiments.results.statistics import against_baseline
from phage.support.latex import ESCAPES

FORMAT, VERSION = "phage-results", 1

_OPTIONS = ("strategy", "translation", "objective", "time_limit", "command")
_COUNTS = ("t_count_before", "t_count_fused", "t_count", "t_depth", "cczs", "rotations")
_RESULT = (*_COUNTS, "two_qubit_gates", "gates", "ancillas", "verified", "stop_reason")
_STAGES = ("search", "verify", "total", "process")


def as_json(results: Results) -> str:
    runs = [
        {"circuit": row.circuit, "method": row.method, "seed": row.seed} | _fields(row)
        for row in results.rows
    ]
    by_part = {
        heading: {method: asdict(found) for method, found in against_baseline(part).items()}
        for heading, part in results.parts.items()
    }
    study = {"format": FORMAT, "version": VERSION, "study": asdict(results.design)}
    study |= {"comparisons": next(iter(by_part.values()))}
    study |= {"comparisons_by_part": by_part} if results.design.groups else {}
    return json.dumps(study | {"runs": runs}) + "\n"


def _fields(row: Row) -> dict[str, Any]:
    return row.record._asdict() if row.record else {"status": "not run"}


def as_csv(results: Results) -> str:
    """One row for each run."""
    rows, text = [_flat(row) | _more(results, row) for row in results.rows], io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(rows[0])
    writer.writerows(map(_inert, row.values()) for row in rows)
    return text.getvalue()


def _flat(row: Row) -> dict[str, Any]:
    record = _fields(row)
    options, result, hashes = (record.get(part, {}) for part in ("options", "result", "hashes"))
    tallies = result.get("tactics", {}).values()
    return {
        "circuit": row.circuit,
        "method": row.method,
        "seed": row.seed,
        "status": record["status"],
        **{name: result.get(name) for name in _RESULT},
        **{f"{stage}_seconds": result.get("seconds", {}).get(stage) for stage in _STAGES},
        "work": sum(tally["work"] for tally in tallies) if tallies else None,
        **{name: options.get(name) for name in _OPTIONS},
        "ancilla_budget": options.get("ancillas"),
        **{f"{name}_hash": hashes.get(name) for name in ("circuit", "identities", "plugins")},
        **{name: record.get(name) for name in ("failure", "error", "finished", "key")},
        **{name: options.get(name) for name in ("passes", "zero", "epsilon")},
        **{name: result.get(name) for name in ("ands", "measurements", "error_bound")},
        "results": options.get("results"),
    }


def _more(results: Results, row: Row) -> dict[str, Any]:
    record, groups = row.record, results.design.groups
    result = record.result if record else {}
    return {
        "without": record.options.get("without") if record else None,
        "budget_spent": result.get("budget_spent"),
        "measure": results.measure.read(result) if result else None,
        "group": next((name for name, circuits in groups.items() if row.circuit in circuits), None),
    }


def _inert(value: object) -> object:
    """A spreadsheet would take text that opens like this for a formula."""
    return (
        f"'{value}" if isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value) else value
    )


def as_latex(results: Results, measures: Sequence[str]) -> str:
    """Each part's comparison table, as a `tabular` that needs no package."""
    return "\n".join(
        f"% {heading}\n" * bool(heading) + _tabular(comparison_table(part, measures))
        for heading, part in results.parts.items()
    )


def _tabular(table: Table) -> str:
    def line(cells: Sequence[Cell]) -> str:
        texts = ("".join(ESCAPES.get(c, c) for c in _one_line(cell.text)) for cell in cells)
        marked = (rf"\textbf{{{t}}}" if c.bold else t for t, c in zip(texts, cells, strict=True))
        return " & ".join(marked) + r" \\"

    opening = rf"\begin{{tabular}}{{l{'r' * (len(table.header) - 1)}}}"
    body = [line([*map(Cell, table.header)]), r"\hline", *map(line, table.rows)]
    return "\n".join([opening, r"\hline", *body, r"\hline", r"\end{tabular}", ""])


def as_markdown(results: Results, measures: Sequence[str]) -> str:
    """The comparison table, each method against the baseline, and what it spent."""
    parts = []
    for heading, part in results.parts.items():
        tables = comparison_table(part, measures), paired_table(part), budget_table(part)
        parts += [f"## {heading}\n"] * bool(heading) + [_markdown(t) for t in tables if t.rows]
    return "\n".join([*parts, _plain(results.conditions) + "\n"] if results.conditions else parts)


def _plain(text: str) -> str:
    return re.sub(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def _markdown(table: Table) -> str:
    def text(cell: Cell) -> str:
        return _one_line(f"**{_plain(cell.text)}**" if cell.bold else _plain(cell.text))

    grid = [[text(cell) for cell in row] for row in ([*map(Cell, table.header)], *table.rows)]
    widths = [max(3, *map(len, column)) for column in zip(*grid, strict=True)]
    rule = ["-" * (w - 1) + ("-" if i < table.names else ":") for i, w in enumerate(widths)]
    lines = []
    for row in (grid[0], rule, *grid[1:]):
        sides = ("<" if place < table.names else ">" for place in range(len(row)))
        cells = (f"{t:{side}{w}}" for t, side, w in zip(row, sides, widths, strict=True))
        lines.append(f"| {' | '.join(cells)} |\n")
    return "".join(lines)


def _one_line(text: str) -> str:
    return " ".join(text.split())
