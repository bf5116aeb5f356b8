"""Reading a trace, and making its run again."""

from __future__ import annotations

import json
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from phage.circuit import Circuit, Counts, lower
from phage.circuit.rows import without_global_phase
from phage.errors import InputError, PluginError, Problem, suggest
from phage.kernels import Array
from phage.pipeline.accounts.attempt import Attempt, Waypoint
from phage.pipeline.accounts.ledger import Entry
from phage.pipeline.blocks.searcher import digest
from phage.pipeline.claim import Claim
from phage.pipeline.destination import Destination
from phage.pipeline.options import Options
from phage.pipeline.routing.route import Route, cheapest_route
from phage.pipeline.routing.runtime import Runtime
from phage.pipeline.traces import CIRCUITS, FORMAT, LATER_SETTINGS, MOVES, SETTINGS
from phage.pipeline.traces.circuits import circuit_digest, unpacked, unpacked_rewrites
from phage.polynomial import CubicForm, bits
from phage.registry import load_plugins
from phage.search.search import Search
from phage.search.strategy import Strategy
from phage.support.text import read_text
from phage.tactics.moves import Move

_HEADER_TYPES = {"version": int, "t_count": int, "translation": str, "postselect": bool}
_FIRST_RELEASE = "gadgets(merge=merge(thorough=false), most_searched=none)"
"""What a trace that names no passes was made by."""
_DAMAGE = (
    LookupError,
    TypeError,
    ValueError,
    ArithmeticError,
    AttributeError,
    PluginError,
    zlib.error,
)

_Line = tuple[int, dict[str, Any]]


@dataclass(frozen=True)
class Trace:
    source: str
    header: Mapping[str, Any]
    lines: list[_Line]
    """The others, with their numbers."""

    @classmethod
    def read(cls, path: Path, circuit: Circuit) -> Trace:
        texts = [(n, text) for n, text in enumerate(read_text(path).split("\n"), 1) if text.strip()]
        lines = [(number, _object(text, str(path), number)) for number, text in texts]
        trace = cls(str(path), lines[0][1] if lines else {}, lines[1:])
        trace._check_header(circuit)
        return trace

    @property
    def holds_circuits(self) -> bool:
        """If so, only the verifier can check it."""
        return bool(self.header["version"] == CIRCUITS)

    def options(self, given: Options) -> Options:
        """The given ones, but for those that shape the result, which are the recorded run's."""
        recorded, usual = (*SETTINGS, *LATER_SETTINGS), Options()
        if given.strategy != usual.strategy or given.time_limit is not None:
            raise InputError("a replay does not search, so it takes no strategy or time limit")
        records = {str(record.get("start")): (line, record) for line, record in self.lines}
        options = self._changed(given, recorded)
        options = replace(options, passes=options.passes or _FIRST_RELEASE)
        if options.translation not in (known := load_plugins(given.plugins).translations):
            hint = suggest(options.translation, known)
            raise self._refusal(f"unknown translation '{options.translation}'{hint}")
        for name in recorded:
            value, wanted = getattr(options, name), getattr(given, name)
            if wanted not in (value, getattr(usual, name)):
                absent = "no cap on ancillas" if name == "ancillas" else f"no {name}"
                found = absent if value is None else f"{name} {value}"
                raise self._refusal(f"this trace has {found}, so {name} cannot be {wanted}")
        return replace(options, strategy=Replay(self.source, records))

    def _changed(self, options: Options, names: Sequence[str]) -> Options:
        recorded: dict[str, Any] = {name: self.header.get(name) for name in names}
        try:
            return replace(options, **recorded)
        except InputError as error:
            raise self._refusal(f"the trace is damaged: {error}") from error

    def route(self, claim: Claim, runtime: Runtime) -> Route | None:
        """The recorded circuits. None for a trace of moves, whose passes are run again."""
        if not self.holds_circuits:
            return None
        route = self._recorded(claim, runtime.options.ancillas)
        for line, end in self.lines[-1:]:
            with _damage(self.source, line):
                runtime.fused.append(int(end["t_count_fused"]))
        return route

    def _recorded(self, claim: Claim, ancillas: int | None) -> Route:
        core = lower(claim.circuit, ancillas)
        if not self.lines:
            return Route(claim, core, None, core.wires - claim.circuit.wires)
        path, layout = [Waypoint(without_global_phase(core))], claim.circuit.layout
        for line, record in self.lines[:-1]:
            with _damage(self.source, line):
                cuts = [(int(before), int(after)) for before, after in record["cuts"]]
                rewrites = [*map(unpacked_rewrites, record.get("rewrites", ()))]
                path.append(Waypoint(unpacked(record["circuit"], layout), cuts, rewrites))
        (line, end), output = self.lines[-1], path[-1].circuit
        if "ledger" not in end:
            raise InputError(Problem("the trace is incomplete", self.source, line))
        with _damage(self.source, line):
            if "start" in end:
                path[0] = Waypoint(unpacked(end["start"], layout))
            ledger = [Entry.from_dict(entry) for entry in end["ledger"]]
            error, zeros = float(end["error"]), bool(end["uses_zeros"])
            attempt = Attempt(output, Counts.of(output), (), ledger, path, error, zeros)
            return Route(claim, core, attempt, int(end["control_ancillas"]))

    def retraced(self, circuit: Circuit, plugins: Sequence[object]) -> Route:
        """The run's route, as far as the trace tells it. Nothing about it has been proved."""
        if not self.holds_circuits:
            options = self.options(Options(plugins=plugins))
            return cheapest_route(Claim.of(circuit, options), Destination(), Runtime(options))
        options = self._changed(Options(), ("ancillas", "angle_tolerance"))
        return self._recorded(Claim.of(circuit, options), options.ancillas)

    def confirm(self, route: Route) -> None:
        if route.t_count != (recorded := self.header["t_count"]):
            cause = f"the trace leads to {route.t_count} T gates, not to its {recorded}"
            raise InputError(Problem(f"{cause}; it is incomplete", self.source))

    def _check_header(self, circuit: Circuit) -> None:
        header = self.header
        if header.get("format") != FORMAT or not header.keys() >= {*SETTINGS, "t_count"}:
            raise self._refusal("this is not a trace")
        for name, kind in _HEADER_TYPES.items():
            if type(header.get(name)) is not kind:
                found = json.dumps(header.get(name))
                raise self._refusal(f"the trace is damaged: its {name} is {found}")
        if header["version"] not in (MOVES, CIRCUITS):
            raise self._refusal("this trace needs a newer phage")
        if header["version"] != MOVES and any("moves" in record for _, record in self.lines):
            raise self._refusal("this trace is damaged, or needs a newer phage")
        if header.get("circuit") != circuit_digest(circuit):
            raise self._refusal("this trace is of another circuit")

    def _refusal(self, cause: str) -> InputError:
        return InputError(Problem(cause, self.source, 1))


class Replay(Strategy):
    """Make a trace's moves again. Each is checked like any other."""

    name = "replay"

    def __init__(self, source: str, records: Mapping[str, _Line]) -> None:
        """The records are found by the digest of the polynomial that they start from."""
        self._source, self._records = source, records

    def run(self, search: Search) -> None:
        line, record = self._records.get(digest(search.polynomial), (0, {"moves": []}))
        wires = search.polynomial.wires

        def rows(masks: list[str]) -> Array:
            return bits.from_ints((int(mask, 16) for mask in masks), wires)

        with _damage(self._source, line):
            for move in record["moves"]:
                search.apply(Move(str(move["tactic"]), rows(move["parities"]), move["gain"]))
            if "cczs" in record:
                cczs = rows(record["cczs"]).reshape(-1, 3, bits.word_count(wires))
                search.offer_form(CubicForm(wires, cczs, rows(record["rest"])), self.name)


@contextmanager
def _damage(source: str, line: int) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise InputError(Problem(f"the trace is damaged: {error}", source, line)) from error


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
