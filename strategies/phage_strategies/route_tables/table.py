"""Reading a route table, with all of its mistakes at once."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from phage.plugin import (
    Context,
    InputError,
    Objective,
    Pass,
    Problem,
    Strategy,
    located_yaml,
    suggest,
)
from phage.plugin import yaml_fields as fields
from phage_strategies.route_tables.expressions import Compiler, Expression, constant
from phage_strategies.route_tables.facts import OF_RUN

Node = located_yaml.Node

_SUBJECTS = ("original", "input", "start", "best", "result")
_STAGE_KEYS = ("name", "when", "time", "with", "keep", "fork", "required", "routes")
_ROW_KEYS = ("name", "from", "when", "passes", "time", "with", "keep", "enough", "repeat")
_SETTINGS: dict[str, type] = {
    **{"objective": Objective, "strategy": Strategy, "measurements": bool, "postselect": bool},
    "twins": bool,
    **dict.fromkeys(("ancillas", "seed", "effort", "to_beat"), float),
}
_NAME = re.compile(r"(?!(and|or|not|if|else|true|false)$)[A-Za-z_][A-Za-z0-9_]*")
_OPTION = re.compile(r"\$(\w*)")
_BEING_READ: ContextVar[tuple[Path, ...]] = ContextVar("tables", default=())


@dataclass(frozen=True)
class RouteRow:
    name: str
    sources: tuple[str, ...]
    """It starts from the cheapest of these that ran."""
    when: tuple[Expression, ...]
    passes: Pass | None
    """None if the row only gives a name to the cheapest of its sources."""
    text: str
    time: Expression
    settings: Mapping[str, Expression]
    keep: tuple[Expression, ...]
    enough: tuple[Expression, ...]
    """If there are some, and they hold of a result that competes, its stage ends there."""
    repeat: Expression
    exclusion: str = ""
    """Why it is not to run, whatever the facts."""


@dataclass(frozen=True)
class RouteStage:
    name: str
    when: tuple[Expression, ...]
    time: Expression
    forks: bool
    """Whether the later stages run both on its result and on its input."""
    is_required: bool
    """Whether the cheapest row goes on even if the stage's input is cheaper."""
    rows: tuple[RouteRow, ...]
    only: tuple[str, ...] = ()
    """Those of its rows that the user has asked for."""


def load_table(path: Path, options: Mapping[str, Any], context: Context) -> tuple[RouteStage, ...]:
    """Its expressions can read the options, and its passes take them as `$name`."""
    if path.resolve() in (outer := _BEING_READ.get()):
        raise InputError(Problem("this table runs itself", str(path)))
    token = _BEING_READ.set((*outer, path.resolve()))
    try:
        return _TableReader(path, options, context).table()
    finally:
        _BEING_READ.reset(token)


def restricted(table: tuple[RouteStage, ...], only: Sequence[str]) -> tuple[RouteStage, ...]:
    """Stages that hold none of these rows run as usual, unless they fork."""
    known = [row.name for stage in table for row in stage.rows]
    for name in only:
        if name not in known:
            raise InputError(f"the table of routes has no row '{name}'{suggest(name, known)}")
    return tuple(_restricted(stage, only) for stage in table) if only else table


def _restricted(stage: RouteStage, only: Sequence[str]) -> RouteStage:
    """Where a row may start from several, and none is asked for, these keep their conditions."""
    asked = tuple(row.name for row in stage.rows if row.name in only)
    if not asked and not stage.forks:
        return stage
    forced, allowed, rows = set(asked), set[str](), []
    for row in reversed(stage.rows):
        if row.name not in forced | allowed:
            rows.append(replace(row, exclusion="the option only leaves it out"))
            continue
        is_forced = row.name in forced
        if forced.isdisjoint(row.sources):
            (forced if is_forced and len(row.sources) == 1 else allowed).update(row.sources)
        row = replace(row, when=()) if is_forced else row
        rows.append(replace(row, enough=(), keep=() if row.name in asked else (constant(False),)))
    return replace(stage, when=(), forks=False, rows=tuple(rows[::-1]), only=asked)


class _TableReader:
    def __init__(self, path: Path, options: Mapping[str, Any], context: Context) -> None:
        self._path, self._context, self._options = path, context, options
        self._names: dict[str, Expression | None] = {k: constant(v) for k, v in options.items()}
        self._subjects = set(_SUBJECTS)
        self._ready = set(_SUBJECTS) - {"result"}
        self._found = fields.Findings()

    def table(self) -> tuple[RouteStage, ...]:
        root = self._found.document(self._path, "a table of routes")
        top = self._found.keys(root, ("define", "stages", "routes"))
        if ("stages" in top) == ("routes" in top):
            self._note(root, "give either 'routes' or 'stages'")
        lone = [{"routes": top["routes"]}] if "routes" in top else []
        stages = lone + self._all_named(top.get("stages"), _STAGE_KEYS)
        rows = [self._all_named(stage.get("routes"), _ROW_KEYS) for stage in stages]
        definitions: dict[str, Node] = self._found.one(top.get("define"), fields.mapping, {})
        for name, node in definitions.items():
            self._define(name, node)
        table = tuple(map(self._stage, stages, rows))
        self._found.raise_any()
        return table

    def _define(self, name: str, node: Node) -> None:
        with self._found.at(node):
            _check_name(node.key or node, {*self._names, *OF_RUN})
            compiler = Compiler(node, self._names, self._subjects, self._subjects, self._pass)
            self._names[name] = compiler.compiled(None)
        self._names.setdefault(name, None)

    def _stage(self, given: Mapping[str, Node], rows: list[dict[str, Node]]) -> RouteStage:
        when, time = self._conditions(given.get("when")), self._number(given.get("time"))
        forks, is_required = (
            self._found.one(given.get(key), fields.truth, False) for key in ("fork", "required")
        )
        settings, keep = self._settings(given), self._conditions(given.get("keep"), "result")
        read = tuple(self._row(row, settings, keep) for row in rows)
        self._ready.add(name := _text(given.get("name")))
        return RouteStage(name, when, time, forks, is_required, read)

    def _row(
        self,
        given: Mapping[str, Node],
        settings: dict[str, Expression],
        keep: tuple[Expression, ...],
    ) -> RouteRow:
        passes = None
        if node := given.get("passes"):
            with self._found.at(node):
                passes = self._pass(node, fields.text(node), 0)
        row = RouteRow(
            _text(given.get("name")),
            tuple(map(self._source, _listed(given.get("from")))) or ("input",),
            self._conditions(given.get("when")),
            passes,
            " ".join(self._filled(_text(node)).split()),
            self._number(given.get("time")),
            settings | self._settings(given),
            keep + self._conditions(given.get("keep"), "result"),
            self._conditions(given.get("enough"), "result"),
            self._number(given.get("repeat")),
        )
        self._ready.add(row.name)
        return row

    def _source(self, node: Node) -> str:
        name, known = _text(node), self._ready - {"start"}
        if name not in known:
            later = f"'{name}' has no result yet here"
            unknown = f"unknown row '{name}'{suggest(name, known)}" if name else "expected a name"
            self._note(node, later if name in self._subjects else unknown)
        return name

    def _settings(self, given: Mapping[str, Node]) -> dict[str, Expression]:
        settings, keys = {}, partial(self._found.keys, known=_SETTINGS)
        entries: dict[str, Node] = self._found.one(given.get("with"), keys, {})
        for key, node in entries.items():
            with self._found.at(node):
                if (kind := _SETTINGS.get(key)) in (bool, float):
                    settings[key] = self._expression(node, kind)
                elif kind:
                    settings[key] = constant(self._component(kind, node, fields.text(node), 0))
        return settings

    def _conditions(self, node: Node | None, *more: str) -> tuple[Expression, ...]:
        return tuple(self._expression(each, bool, *more) for each in _listed(node))

    def _number(self, node: Node | None) -> Expression:
        if node and isinstance(node.value, int | float) and node.value < 0:
            self._note(node, "this cannot be negative")
            return constant(1)
        return self._expression(node, float) if node else constant(1)

    def _expression(self, node: Node, kind: type | None, *more: str) -> Expression:
        with self._found.at(node):
            ready = {*self._ready, *more}
            return Compiler(node, self._names, self._subjects, ready, self._pass).compiled(kind)
        return constant(False)

    def _pass(self, node: Node, text: str, offset: int) -> Pass:
        step: Pass = self._component(Pass, node, text, offset)
        return step

    def _component(self, kind: Callable[..., Any], node: Node, text: str, offset: int) -> Any:
        """A mistake in another table, which this one runs, keeps its own place."""
        for match in _OPTION.finditer(text):
            if match[1] not in self._options:
                cause = f"unknown option '{match[1]}'{suggest(match[1], self._options)}"
                raise InputError(node.problem(cause, offset + match.start()))
        try:
            line = self._filled(text).replace("\n", " ")
            return self._context.parse(kind, line, self._path.parent)
        except InputError as error:
            for problem in error.problems:
                if problem.source in ("", "pass", "strategy", "objective"):
                    place = min(max(problem.column - 1, 0), len(text.rstrip()))
                    raise InputError(node.problem(problem.message, offset + place)) from None
                if not problem.line:
                    raise InputError(node.problem(str(problem), offset)) from None
            raise

    def _filled(self, text: str) -> str:
        """With the options' values, padded so that what follows mostly keeps its column."""
        return _OPTION.sub(lambda m: str(self._options.get(m[1])).rjust(len(m[0])), text)

    def _all_named(self, node: Node | None, keys: Sequence[str]) -> list[dict[str, Node]]:
        """Rows or stages, whose names from now on stand for their results."""
        if node and not fields.items(node):
            self._note(node, "expected a list, with a '-' before each entry")
        return self._found.each(node, partial(self._named, keys=keys))

    def _named(self, node: Node, keys: Sequence[str]) -> dict[str, Node]:
        given = self._found.keys(node, keys)
        for some in [("name",), ("routes",) if "routes" in keys else ("passes", "from")]:
            if given.keys().isdisjoint(some):
                self._note(node, f"the key '{some[0]}' is missing")
        if name := given.get("name"):
            with self._found.at(name):
                _check_name(name, self._subjects)
            self._subjects.add(_text(name))
        return given

    def _note(self, node: Node, message: str) -> None:
        self._found.problems.append(node.problem(message))


def _check_name(node: Node, taken: set[str]) -> None:
    if not _NAME.fullmatch(name := _text(node)):
        cause = "a name has letters from a to z, digits and '_', and is no word of a condition"
        raise InputError(node.problem(cause))
    if name in taken:
        raise InputError(node.problem(f"the name '{name}' is taken"))


def _listed(node: Node | None) -> list[Node]:
    """A key with nothing after it stands as an entry, which is then refused."""
    return fields.items(node) or ([node] if node else [])


def _text(node: Node | None) -> str:
    return (node and node.text) or ""
