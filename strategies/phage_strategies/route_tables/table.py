"""Reading a route table, with all of its mistakes at once."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NoReturn

from phage.plugin import (
    Context,
    InputError,
    Objective,
    Pass,
    Problem,
    Strategy,
    located_yaml,
    read_text,
    suggest,
)
from phage_strategies.route_tables.expressions import Compiler, Expression, constant
from phage_strategies.route_tables.facts import OF_RUN

Node = located_yaml.Node

_SUBJECTS = ("original", "input", "start", "best", "result")
_STAGE_KEYS = ("name", "when", "time", "with", "keep", "fork", "required", "routes")
_ROW_KEYS = ("name", "from", "when", "passes", "time", "with", "keep", "repeat")
_SETTINGS: dict[str, type] = {
    **{"objective": Objective, "strategy": Strategy, "measurements": bool, "postselect": bool},
    **dict.fromkeys(("ancillas", "seed", "effort", "to_beat"), float),
}
_NAME = re.compile(r"(?!(and|or|not|if|else|true|false)$)[A-Za-z_][A-Za-z0-9_]*")
_USUAL_REACH = Expression(float, lambda scope: OF_RUN["and_price"][1](scope) / 7)
_BEING_READ: ContextVar[tuple[Path, ...]] = ContextVar("tables", default=())


@dataclass(frozen=True)
class Row:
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
    repeat: Expression
    exclusion: str = ""
    """Why it is not to run, whatever the facts."""


@dataclass(frozen=True)
class Stage:
    name: str
    when: tuple[Expression, ...]
    time: Expression
    forks: bool
    """Whether the later stages run both on its result and on its input."""
    is_required: bool
    """Whether the cheapest row goes on even if the stage's input is cheaper."""
    rows: tuple[Row, ...]
    only: tuple[str, ...] = ()
    """Those of its rows that the user has asked for."""


def load_table(path: Path, options: Mapping[str, Any], context: Context) -> tuple[Stage, ...]:
    """Its expressions can read the options, and its passes take them as `$name`."""
    text, outer = read_text(path), _BEING_READ.get()
    if path.resolve() in outer:
        raise InputError(Problem("this table runs itself", str(path)))
    token = _BEING_READ.set((*outer, path.resolve()))
    try:
        return _Reader(path, options, context).table(text)
    finally:
        _BEING_READ.reset(token)


def restricted(table: tuple[Stage, ...], only: Sequence[str]) -> tuple[Stage, ...]:
    """Stages that hold none of these rows run as usual, unless they fork."""
    known = [row.name for stage in table for row in stage.rows]
    for name in only:
        if name not in known:
            raise InputError(f"the table of routes has no row '{name}'{suggest(name, known)}")
    return tuple(_restricted(stage, only) for stage in table) if only else table


def _restricted(stage: Stage, only: Sequence[str]) -> Stage:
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
        rows.append(replace(row, keep=() if row.name in asked else (constant(False),)))
    return replace(stage, when=(), forks=False, rows=tuple(rows[::-1]), only=asked)


class _Reader:
    def __init__(self, path: Path, options: Mapping[str, Any], context: Context) -> None:
        self._path, self._context, self._options = path, context, options
        self._names: dict[str, Expression | None] = {
            name: _USUAL_REACH if value is None else constant(value)
            for name, value in options.items()
        }
        self._subjects = set(_SUBJECTS)
        self._ready = set(_SUBJECTS) - {"result"}
        self._problems: list[Problem] = []

    def table(self, text: str) -> tuple[Stage, ...]:
        documents = located_yaml.load_documents(text, str(self._path), self._problems)
        if len(documents) != 1:
            cause = "a table of routes is one YAML mapping; `phage passes --routes` prints one"
            raise InputError(
                documents[1].problem(cause) if documents else Problem(cause, str(self._path), 1)
            )
        top = self._mapping(documents[0], ("define", "stages", "routes"))
        if top and ("stages" in top) == ("routes" in top):
            self._problems.append(documents[0].problem("give either 'routes' or 'stages'"))
        lone = [{"routes": top["routes"]}] if "routes" in top else []
        stages = lone + [self._named(node, _STAGE_KEYS) for node in self._list(top.get("stages"))]
        rows = [[self._named(n, _ROW_KEYS) for n in self._list(s.get("routes"))] for s in stages]
        for name, node in self._mapping(top.get("define")).items():
            self._define(name, node)
        table = tuple(map(self._stage, stages, rows))
        if self._problems:
            raise InputError(*sorted(set(self._problems), key=lambda p: (p.line, p.column)))
        return table

    def _define(self, name: str, node: Node) -> None:
        with self._reporting():
            self._check_name(node.key or node, {*self._names, *OF_RUN})
            compiler = Compiler(node, self._names, self._subjects, self._subjects, self._pass)
            self._names[name] = compiler.compiled(None)
        self._names.setdefault(name, None)

    def _stage(self, given: Mapping[str, Node], rows: list[dict[str, Node]]) -> Stage:
        when, time = self._conditions(given.get("when")), self._number(given.get("time"))
        flags = [self._flag(given.get(key)) for key in ("fork", "required")]
        settings, keep = self._settings(given), self._conditions(given.get("keep"), "result")
        read = tuple(self._row(row, settings, keep) for row in rows)
        self._ready.add(name := _text(given.get("name")))
        return Stage(name, when, time, flags[0], flags[1], read)

    def _row(
        self,
        given: Mapping[str, Node],
        settings: dict[str, Expression],
        keep: tuple[Expression, ...],
    ) -> Row:
        passes, node = None, given.get("passes")
        with self._reporting():
            passes = self._pass(node, _text(node), 0) if node else None
        row = Row(
            _text(given.get("name")),
            tuple(map(self._source, self._listed(given.get("from")))) or ("input",),
            self._conditions(given.get("when")),
            passes,
            " ".join(self._filled(_text(node)).split()),
            self._number(given.get("time")),
            settings | self._settings(given),
            keep + self._conditions(given.get("keep"), "result"),
            self._number(given.get("repeat")),
        )
        self._ready.add(row.name)
        return row

    def _source(self, node: Node) -> str:
        name, known = _text(node), self._ready - {"start"}
        if name not in known:
            later = f"'{name}' has no result yet here"
            unknown = f"unknown row '{name}'{suggest(name, known)}" if name else "expected a name"
            self._problems.append(node.problem(later if name in self._subjects else unknown))
        return name

    def _settings(self, given: Mapping[str, Node]) -> dict[str, Expression]:
        settings = {}
        for key, node in self._mapping(given.get("with"), _SETTINGS).items():
            with self._reporting():
                if (kind := _SETTINGS.get(key)) in (bool, float):
                    settings[key] = self._expression(node, kind)
                elif kind:
                    settings[key] = constant(self._component(kind, node, _text(node), 0))
        return settings

    def _conditions(self, node: Node | None, *more: str) -> tuple[Expression, ...]:
        return tuple(self._expression(each, bool, *more) for each in self._listed(node))

    def _number(self, node: Node | None) -> Expression:
        if node and isinstance(node.value, int | float) and node.value < 0:
            self._problems.append(node.problem("this cannot be negative"))
            return constant(1)
        return self._expression(node, float) if node else constant(1)

    def _expression(self, node: Node, kind: type | None, *more: str) -> Expression:
        with self._reporting():
            ready = {*self._ready, *more}
            return Compiler(node, self._names, self._subjects, ready, self._pass).compiled(kind)
        return constant(False)

    def _pass(self, node: Node, text: str, offset: int) -> Pass:
        step: Pass = self._component(Pass, node, text, offset)
        return step

    def _component(self, kind: Callable[..., Any], node: Node, text: str, offset: int) -> Any:
        """A mistake in another table, which this one runs, keeps its own place."""
        for match in re.finditer(r"\$(\w*)", text):
            if self._options.get(match[1]) is None:
                hint = suggest(match[1], (k for k, v in self._options.items() if v is not None))
                self._refuse(node, f"unknown option '{match[1]}'{hint}", offset + match.start())
        if not text.strip():
            self._refuse(node, "expected a text, as on the command line")
        try:
            line = self._filled(text).replace("\n", " ")
            return self._context.parse(kind, line, self._path.parent)
        except InputError as error:
            for problem in error.problems:
                if problem.source in ("", "pass", "strategy", "objective"):
                    place = min(max(problem.column - 1, 0), len(text.rstrip()))
                    self._refuse(node, problem.message, offset + place)
                if not problem.line:
                    self._refuse(node, str(problem), offset)
            raise

    def _filled(self, text: str) -> str:
        """With the options' values, padded so that what follows mostly keeps its column."""
        return re.sub(r"\$(\w*)", lambda m: str(self._options.get(m[1])).rjust(len(m[0])), text)

    def _named(self, node: Node, keys: Sequence[str]) -> dict[str, Node]:
        """A row or a stage, whose name from now on stands for its result."""
        given = self._mapping(node, keys)
        needs = [("name",), ("routes",) if "routes" in keys else ("passes", "from")]
        for some in needs if isinstance(node.value, dict) else ():
            if given.keys().isdisjoint(some):
                self._problems.append(node.problem(f"the key '{some[0]}' is missing"))
        if name := given.get("name"):
            with self._reporting():
                self._check_name(name, self._subjects)
            self._subjects.add(_text(name))
        return given

    def _check_name(self, node: Node, taken: set[str]) -> None:
        if not _NAME.fullmatch(name := _text(node)):
            self._refuse(node, "a name has letters, digits and '_', and is no word of a condition")
        if name in taken:
            self._refuse(node, f"the name '{name}' is taken")

    def _flag(self, node: Node | None) -> bool:
        if node and not isinstance(node.value, bool):
            self._problems.append(node.problem("expected true or false"))
        return bool(node and node.value)

    def _mapping(self, node: Node | None, keys: Any = None) -> dict[str, Node]:
        if node and isinstance(node.value, dict) and node.value:
            self._problems += node.unknown_keys(keys) if keys else []
            return node.value
        if node:
            hint = f", such as '{next(iter(keys))}'" if keys else ""
            self._problems.append(node.problem(f"expected a mapping with keys{hint}"))
        return {}

    def _list(self, node: Node | None) -> list[Node]:
        if node and isinstance(node.value, list) and node.value:
            return node.value
        if node:
            self._problems.append(node.problem("expected a list, with a '-' before each entry"))
        return []

    def _listed(self, node: Node | None) -> list[Node]:
        """One entry stands for a list of one."""
        return [node] if node and not isinstance(node.value, list) else self._list(node)

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._problems += error.problems

    def _refuse(self, node: Node, message: str, offset: int | None = None) -> NoReturn:
        raise InputError(node.problem(message, offset))


def _text(node: Node | None) -> str:
    return (node and node.text) or ""
