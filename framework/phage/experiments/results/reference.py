"""Figures from elsewhere, to show beside a study's own: a CSV file with a row for each circuit."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from phage.errors import InputError, Problem, suggest
from phage.support.text import read_text
from phage.support.yaml_fields import unreadable

_Line = tuple[int, list[str]]
_COUNT = re.compile(r"(\d{1,18}|[1-9]\d{0,2}(?:[,\s]\d{3}){1,5})(?:\.00?)?")
"""As in 3936, 3,936 or 3936.0. Not 3.936, which may be a fraction."""


@dataclass(frozen=True)
class Reference:
    columns: dict[str, dict[str, str]] = field(default_factory=dict)
    """Each column's cells by circuit, as they were written. Empty cells are left out."""

    @classmethod
    def read(cls, path: Path | None, wanted: Sequence[str] = ()) -> Reference:
        """The wanted columns, or all. Circuits are named in the column `circuit`, or the first."""
        if path is None:
            if wanted:
                raise InputError("--column needs a file: add --reference CSV")
            return cls()
        (first, header), *body = _lines(path)
        folded = [name.lower() for name in header]
        names = folded.index("circuit") if "circuit" in folded else [*map(bool, header)].index(True)
        known = [name for place, name in enumerate(header) if name and place != names]
        problems = [
            Problem(_unfit_column(name, known), str(path), first)
            for name in wanted or known
            if known.count(name) != 1
        ]
        problems = problems or _unfit_rows(body, header, names, str(path))
        shown = [names, *(place for place, name in enumerate(header) if name in (wanted or known))]
        if problems := problems or _unreadable_cells([(first, header), *body], shown, str(path)):
            raise InputError(*problems)
        rows = {c[names]: dict(zip(header, c, strict=False)) for _, c in body if c[names]}
        return cls(
            {
                column: {circuit: row[column] for circuit, row in rows.items() if row.get(column)}
                for column in wanted or known
            }
        )

    def counts(self, column: str) -> dict[str, int]:
        """A column as T-counts."""
        counts = {}
        for circuit, text in self.columns[column].items():
            if (found := _COUNT.fullmatch(text)) is None:
                raise InputError(
                    f"the column '{column}' has '{text}' for {circuit}; to be a baseline it must "
                    "hold T-counts, in plain digits"
                )
            counts[circuit] = int(re.sub(r"\D", "", found[1]))
        return counts


def _lines(path: Path) -> list[_Line]:
    """From the header on, with the separator that splits the most lines.

    Lines of one cell are titles and notes, and so is all above a line with the cell `circuit`.
    """
    text = read_text(path)
    try:
        lines = max((_split(text, separator) for separator in "\t;,"), key=len)
    except csv.Error as error:
        raise InputError(Problem(f"not a CSV file: {error}", str(path))) from None
    headers = (i for i, (_, cells) in enumerate(lines) if "circuit" in map(str.lower, cells))
    if len(lines := lines[next(headers, 0) :]) < 2:
        cause = "expected a header and a row for each circuit, with commas between the cells"
        raise InputError(Problem(cause, str(path)))
    return lines


def _split(text: str, separator: str) -> list[_Line]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    lines = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    return [(number, cells) for number, cells in lines if sum(map(bool, cells)) > 1]


def _unfit_column(name: str, known: Sequence[str]) -> str:
    if name in known:
        return f"there are several columns '{name}'"
    return f"there is no column '{name}'{suggest(name, known)}"


def _unfit_rows(body: list[_Line], header: list[str], names: int, source: str) -> list[Problem]:
    problems, seen = [], dict[str, int]()
    for number, cells in body:
        if any(cells[len(header) :]) or len(cells) <= names:
            cause = f"this row has {len(cells)} cells, and the header {len(header)}"
        elif cells[names] and seen.setdefault(cells[names], number) != number:
            cause = f"'{cells[names]}' is already on line {seen[cells[names]]}"
        else:
            continue
        problems.append(Problem(cause, source, number))
    return problems


def _unreadable_cells(lines: list[_Line], columns: Sequence[int], source: str) -> list[Problem]:
    causes = (
        (number, unreadable("".join(cell for i, cell in enumerate(cells) if i in columns)))
        for number, cells in lines
    )
    return [Problem(cause, source, number) for number, cause in causes if cause]
