"""Recording a run's moves, and making them again.

A trace is JSON lines: a header, and then one line for each search that gained something.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from phage.circuit import GATES, Circuit
from phage.circuit.circuit import DETAIL, GATE
from phage.errors import InputError, PluginError, Problem, suggest
from phage.kernels import Array
from phage.pipeline.options import Options, PathLike
from phage.pipeline.searcher import digest
from phage.polynomial import CubicForm, bits
from phage.registry import load_plugins
from phage.search.search import Search
from phage.search.strategy import Strategy
from phage.support.files import write_atomically
from phage.support.text import read_text
from phage.tactics.moves import Move

FORMAT, VERSION = "phage-trace", 1
_SETTINGS = ("translation", "ancillas", "objective", "postselect")
_HEADER_TYPES = {"version": int, "t_count": int, "translation": str, "postselect": bool}


def circuit_digest(circuit: Circuit) -> str:
    """Of the gates and the number of wires. It does not depend on the order of the gate table."""
    codes = circuit.rows[:, GATE].tolist()
    content = hashlib.sha256(f"{circuit.wires} {' '.join(GATES[c].name for c in codes)}".encode())
    content.update(circuit.rows[:, 1:DETAIL].astype("<i4").tobytes())
    for place in circuit.rows[:, DETAIL].nonzero()[0].tolist():
        angles, condition, *rest = circuit.details[circuit.rows[place, DETAIL]]
        exact = [(str(angle.pis), str(angle.radians)) for angle in angles]
        content.update(json.dumps([place, exact, condition, rest], default=int).encode())
    return content.hexdigest()[:32]


def write_trace(
    path: PathLike,
    circuit: Circuit,
    options: Options,
    about: Mapping[str, Any],
    searches: Mapping[str, Search],
) -> None:
    header = {"format": FORMAT, "version": VERSION, "circuit": circuit_digest(circuit)}
    header |= {name: getattr(options, name) for name in _SETTINGS} | dict(about)
    records = [header, *_records(searches, options.objective)]
    write_atomically(path, (json.dumps(record) + "\n" for record in records))


def _records(searches: Mapping[str, Search], objective: str) -> Iterator[dict[str, Any]]:
    for start, search in searches.items():
        moves = [
            {"tactic": move.tactic, "gain": move.gain, "parities": _hex(move.parities)}
            for move in search.moves_to_best()
        ]
        record: dict[str, Any] = {"start": start, "moves": moves}
        if objective == "ccz" and search.form is not None:
            record |= {"cczs": _hex(search.form.cczs), "rest": _hex(search.form.rest)}
        if moves or "cczs" in record:
            yield record


def _hex(rows: Array) -> list[str]:
    return [f"{mask:x}" for mask in bits.to_ints(rows)]


@dataclass(frozen=True)
class Replay(Strategy):
    """Make a trace's moves again. Each is checked like any other."""

    name = "replay"
    source: str
    header: Mapping[str, Any]
    records: Mapping[str, tuple[int, Any]]
    """With their line numbers, by the digest of the polynomial that they start from."""

    @classmethod
    def read(cls, path: PathLike, circuit: Circuit) -> Replay:
        lines = [(n, text) for n, text in enumerate(read_text(path).split("\n"), 1) if text.strip()]
        records = [(number, _object(text, str(path), number)) for number, text in lines]
        header = records[0][1] if records else {}
        if header.get("format") != FORMAT or not header.keys() >= {*_SETTINGS, "t_count"}:
            raise InputError(Problem("this is not a trace", str(path), 1))
        for name, kind in _HEADER_TYPES.items():
            if type(header.get(name)) is not kind:
                cause = f"the trace is damaged: its {name} is {json.dumps(header.get(name))}"
                raise InputError(Problem(cause, str(path), 1))
        if header["version"] != VERSION:
            raise InputError(Problem("this trace needs a newer phage", str(path), 1))
        if header.get("circuit") != circuit_digest(circuit):
            raise InputError(Problem("this trace is of another circuit", str(path), 1))
        return cls(str(path), header, {str(r.get("start")): (n, r) for n, r in records[1:]})

    def options(self, given: Options) -> Options:
        """The given ones, but for those that shape the search, which are the recorded run's."""
        recorded, usual = {name: self.header[name] for name in _SETTINGS}, Options()
        if given.strategy != usual.strategy or given.time_limit is not None:
            raise InputError("a replay does not search, so it takes no strategy or time limit")
        try:
            options = replace(given, strategy=self, **recorded)
        except InputError as error:
            raise self._refusal(f"the trace is damaged: {error}") from error
        if options.translation not in (known := load_plugins(given.plugins).translations):
            hint = suggest(options.translation, known)
            raise self._refusal(f"unknown translation '{options.translation}'{hint}")
        for name, value in recorded.items():
            if (wanted := getattr(given, name)) not in (value, getattr(usual, name)):
                found = "no cap on ancillas" if value is None else f"{name} {value}"
                raise self._refusal(f"this trace has {found}, so {name} cannot be {wanted}")
        return options

    def _refusal(self, cause: str) -> InputError:
        return InputError(Problem(cause, self.source, 1))

    def confirm(self, t_count: int) -> None:
        if t_count != (recorded := self.header["t_count"]):
            cause = f"the trace leads to {t_count} T gates, not to its {recorded}; it is incomplete"
            raise InputError(Problem(cause, self.source))

    def run(self, search: Search) -> None:
        line, record = self.records.get(digest(search.polynomial), (0, {"moves": []}))
        wires = search.polynomial.wires

        def rows(masks: list[str]) -> Array:
            return bits.from_ints((int(mask, 16) for mask in masks), wires)

        try:
            for move in record["moves"]:
                search.apply(Move(str(move["tactic"]), rows(move["parities"]), move["gain"]))
            if "cczs" in record:
                cczs = rows(record["cczs"]).reshape(-1, 3, bits.word_count(wires))
                search.offer_form(CubicForm(wires, cczs, rows(record["rest"])), self.name)
        except (KeyError, TypeError, ValueError, OverflowError, PluginError) as error:
            raise InputError(
                Problem(f"the trace is damaged: {error}", self.source, line)
            ) from error


def _object(text: str, source: str, line: int) -> dict[str, Any]:
    try:
        record = json.loads(text)
    except (ValueError, RecursionError):
        record = None
    if not isinstance(record, dict):
        raise InputError(
            Problem("expected a line of a trace, which is a JSON object", source, line)
        )
    return record
