"""The SQLite file of a study. Each run is one transaction, so a kill loses only those under way."""

from __future__ import annotations

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from phage.errors import InputError, Problem
from phage.experiments.jobs.job import Kept, Rank, rank_of
from phage.experiments.results.records import Design, Record, Results, Row
from phage.experiments.results.reference import Reference

FILE_NAME = "results.sqlite"
VERSION = 1
_APPLICATION = int.from_bytes(b"phag")
_JSON = ("options", "hashes", "versions", "limits", "result")
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS runs (
    key TEXT PRIMARY KEY, status TEXT NOT NULL, failure TEXT, error TEXT NOT NULL,
    options TEXT NOT NULL, hashes TEXT NOT NULL, versions TEXT NOT NULL, limits TEXT NOT NULL,
    result TEXT NOT NULL, finished TEXT NOT NULL
);
CREATE TABLE IF NOT EXISTS best (
    circuit_hash TEXT, objective TEXT, t_count INTEGER, ancillas INTEGER, two_qubit_gates INTEGER,
    key TEXT, suffix TEXT, circuit BLOB, PRIMARY KEY (circuit_hash, objective)
);
CREATE TABLE IF NOT EXISTS grid (circuit TEXT, method TEXT, seed INTEGER, key TEXT);
CREATE TABLE IF NOT EXISTS study (design TEXT NOT NULL);
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {VERSION};
COMMIT;
"""


def default_folder(name: str) -> Path:
    return Path("phage-results") / name


def locate(source: Path) -> Path:
    """The store of a study file or of a folder of results, or else the file itself."""
    if source.suffix.lower() in (".yaml", ".yml") and not source.is_dir():
        return default_folder(source.stem) / FILE_NAME
    return source / FILE_NAME if source.is_dir() else source


class Store:
    """It keeps every run that was ever made. The grid says which belong to the study as it is."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._db = connection

    def describe(self, design: Design, grid: Iterable[tuple[str, str, int, str]]) -> None:
        with self._db:
            self._db.execute("DELETE FROM study")
            self._db.execute("DELETE FROM grid")
            self._db.execute("INSERT INTO study VALUES (?)", [json.dumps(asdict(design))])
            self._db.executemany("INSERT INTO grid VALUES (?, ?, ?, ?)", grid)

    def states(self) -> dict[str, tuple[str | None, dict[str, float | None]]]:
        """The failure, if any, and the limits of each run that has been made."""
        rows = self._db.execute("SELECT key, failure, limits FROM runs")
        return {key: (failure, json.loads(limits)) for key, failure, limits in rows}

    def provenance(self) -> dict[str, dict[str, str]]:
        """The hashes and the versions of each run that has been made."""
        rows = self._db.execute("SELECT key, hashes, versions FROM runs")
        return {key: json.loads(hashes) | json.loads(versions) for key, hashes, versions in rows}

    def add(self, record: Record, objective: str, circuit: Kept | None) -> None:
        values = [json.dumps(v) if name in _JSON else v for name, v in record._asdict().items()]
        with self._db:
            self._db.execute("REPLACE INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", values)
            if circuit is None:
                return
            owner, rank = (record.hashes["circuit"], objective), rank_of(record.result, record.key)
            if rank <= (self.best_rank(*owner) or rank):
                row = (*owner, record.result["t_count"], *rank[1:], *circuit)
                self._db.execute("REPLACE INTO best VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row)

    def best_rank(self, circuit_hash: str, objective: str) -> Rank | None:
        rotations = "SELECT json_extract(result, '$.rotations') FROM runs WHERE key = best.key"
        names = ("t_count", "ancillas", "two_qubit_gates", "key")
        if row := self._best(f"{', '.join(names)}, ({rotations})", circuit_hash, objective):
            counts = dict(zip((*names, "rotations"), row, strict=True))
            return rank_of(counts, counts["key"])
        return None

    def best_circuit(self, circuit_hash: str, objective: str) -> Kept | None:
        row = self._best("suffix, circuit", circuit_hash, objective)
        return None if row is None else Kept(*row)

    def results(self) -> Results:
        if (stored := self._db.execute("SELECT design FROM study").fetchone()) is None:
            raise InputError("no study has begun in this file")
        design = json.loads(stored[0])
        joined = self._db.execute(
            "SELECT circuit, method, seed, runs.* FROM grid LEFT JOIN runs USING (key) "
            "ORDER BY grid.rowid"
        )
        rows = [
            Row(circuit, method, seed, _record(rest)) for circuit, method, seed, *rest in joined
        ]
        return Results(Design(**design | {"reference": Reference(**design["reference"])}), rows)

    def _best(self, columns: str, *owner: str) -> Any:
        query = f"SELECT {columns} FROM best WHERE circuit_hash = ? AND objective = ?"
        return self._db.execute(query, owner).fetchone()


def _record(values: list[Any]) -> Record | None:
    if values[0] is None:
        return None
    pairs = zip(Record._fields, values, strict=True)
    return Record._make(json.loads(value) if name in _JSON else value for name, value in pairs)


@contextmanager
def open_store(path: Path, *, create: bool = False) -> Iterator[Store]:
    try:
        if create:
            path.parent.mkdir(parents=True, exist_ok=True)
        elif not path.is_file():
            raise InputError(Problem("there are no results here; run the study first", str(path)))
    except OSError as error:
        raise InputError(Problem(f"cannot use: {error.strerror}", str(path.parent))) from error
    try:
        with closing(sqlite3.connect(path, timeout=60)) as connection:
            _prepare(connection, str(path))
            yield Store(connection)
    except sqlite3.Error as error:
        raise InputError(Problem(f"cannot use the results: {error}", str(path))) from error


def _prepare(connection: sqlite3.Connection, source: str) -> None:
    if not connection.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
        connection.executescript(_SCHEMA)
    if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION:
        raise InputError(Problem("this database does not hold phage's results", source))
    if (found := connection.execute("PRAGMA user_version").fetchone()[0]) != VERSION:
        cause = f"these results are in format {found}, and this phage reads format {VERSION}"
        raise InputError(Problem(cause, source))
