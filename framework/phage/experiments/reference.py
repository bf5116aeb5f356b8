"""Figures from elsewhere, to show beside a study's own: a CSV file with a row for each circuit."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from phage.errors import InputError, Problem, suggest
from phage.text import UNDECODABLE, read_text

_Line = tuple[int, list[str]]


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
        if problems := problems or _unfit_rows(body, header, names, str(path)):
            raise InputError(*problems)
        rows = {cells[names]: dict(zip(header, cells, strict=False)) for _, cells in body}
        return cls(
            {
                column: {circuit: row[column] for circuit, row in rows.items() if row.get(column)}
                for column in wanted or known
            }
        )

    def counts(self, column: str) -> dict[str, int]:
        """A column as T-counts."""
        for circuit, text in self.columns[column].items():
            if not text.isdecimal():
                raise InputError(
                    f"the column '{column}' has '{text}' for {circuit}; to be a baseline it must "
                    "hold T-counts, in plain digits"
                )
        return {circuit: int(text) for circuit, text in self.columns[column].items()}


def _lines(path: Path) -> list[_Line]:
    """With the separator that splits the most lines. Lines of one cell are titles and notes."""
    text = read_text(path)
    try:
        lines = max((_split(text, separator) for separator in "\t;,"), key=len)
    except csv.Error as error:
        raise InputError(Problem(f"not a CSV file: {error}", str(path))) from None
    if len(lines) < 2:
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
        elif UNDECODABLE in cells[names]:
            cause = "this circuit's name is not in UTF-8; save the file as UTF-8"
        elif seen.setdefault(cells[names], number) != number:
            cause = f"'{cells[names]}' is already on line {seen[cells[names]]}"
        else:
            continue
        problems.append(Problem(cause, source, number))
    return problems
