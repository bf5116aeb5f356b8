"""Reading a study file. Everything that it names is loaded and checked before anything runs."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any, TypeVar

from phage.errors import InputError, Problem
from phage.experiments.jobs.job import Limits, Method
from phage.experiments.jobs.user_files import UserFiles
from phage.experiments.results.reference import Reference
from phage.experiments.studies import ablation, grid, inputs
from phage.experiments.studies.settings import SETTINGS, checked, setup_of
from phage.experiments.studies.study import MAX_RUNS, Study, checked_limits
from phage.pipeline.options import DECLARED
from phage.registry import require_plugins
from phage.support import yaml_fields as fields
from phage.support.limits import require
from phage.support.located_yaml import Node

VERSION = 1
_AXES = ("circuits", "strategies", "passes", "identities", "translations", "ancillas", "seeds")
_OWN = ("version", "name", "doc", "plugins", "timeout", "memory", "reference", "baseline")
_GROUPS = ("test", "train")
_KEYS = (*_AXES, *_GROUPS, "without", "ablate", "measure", *SETTINGS, *_OWN)
_READERS = {str: fields.text, int: fields.whole, float: fields.amount, bool: fields.truth}

Value = TypeVar("Value")


def read_study(path: Path, circuits: Sequence[str] = ()) -> Study:
    """Paths in the file start from its folder. `circuits` takes the place of the file's own."""
    return _StudyReader(path).study(circuits)


class _StudyReader:
    def __init__(self, path: Path) -> None:
        self._path, self._found = path, fields.Findings()
        self._root = self._found.document(path, "a study")
        self._entries = self._found.keys(self._root, _KEYS)
        if self._one("version", fields.whole, VERSION) != VERSION:
            cause = f"this phage reads version {VERSION} of study files"
            raise InputError(self._entries["version"].problem(cause))
        self._plugins = self._each("plugins", self._plugin)
        if len(self._plugins) < len(fields.items(self._entries.get("plugins"))):
            self._found.raise_any()  # all that the plugin offers would be reported as unknown
        self._registry = require_plugins(self._plugins)

    def study(self, circuits: Sequence[str]) -> Study:
        settings = self._settings()
        given, groups = (self._given_inputs(circuits), {}) if circuits else self._inputs()
        is_plain = settings["objective"].partition("(")[0] in ("t", "ccz", "weighted")
        parts: dict[str, Any] = {
            "name": self._one("name", fields.name, self._path.stem),
            "doc": self._one("doc", fields.text, ""),
            "inputs": given,
            "groups": groups,
            "methods": self._methods(settings, all(i.circuit.layout.is_oracle for i in given)),
            "measure": self._one(
                "measure", self._measure, None if is_plain else settings["objective"]
            ),
            "plugins": self._plugins,
            "seeds": self._one("seeds", _seeds, [0]),
            "limits": self._limits(settings["time_limit"]),
            "reference": self._one("reference", self._reference, Reference()),
            "baseline": self._one("baseline", fields.name, None),
        }
        self._found.raise_any()
        with self._found.at(self._entries.get("baseline", self._root)):
            study = Study(objective=settings["objective"], **parts)
        self._found.raise_any()
        return study

    def _one(self, key: str, read: Callable[[Node], Value], default: Value) -> Value:
        return self._found.one(self._entries.get(key), read, default)

    def _each(self, key: str, read: Callable[[Node], Value], needed: str = "") -> list[Value]:
        node = self._entries.get(key)
        if needed and not fields.items(node):
            self._found.problems.append(((node and node.key) or self._root).problem(needed))
        return self._found.each(node, read)

    def _file(self, node: Node) -> Path:
        path = self._path.parent / os.path.expanduser(fields.text(node))  # noqa: PTH111
        if not os.path.exists(path):  # noqa: PTH110 (this one never raises)
            raise InputError(f"there is no '{path}'")
        return path

    def _plugin(self, node: Node) -> Path:
        require_plugins([path := self._file(node)])
        return path

    def _settings(self) -> dict[str, Any]:
        return {
            name: self._one(name, partial(self._setting, name), DECLARED[name].default)
            for name in SETTINGS
        }

    def _setting(self, name: str, node: Node) -> Any:
        if name in ("zero", "results") and (
            isinstance(node.value, list) or type(node.value) is int
        ):
            value: object = [_wire(item) for item in fields.items(node)]
        else:
            value = _READERS[DECLARED[name].kind](node)
        try:
            return checked(name, value, self._registry)
        except InputError as error:  # its place is in the value's text, and not in the file
            raise InputError(*(node.problem(each.message) for each in error.problems)) from None

    def _measure(self, node: Node) -> str | None:
        text = str(self._setting("objective", node))
        return None if text == "t" else text

    def _limits(self, time_limit: float | None) -> Limits:
        memory = self._one("memory", fields.amount, None)

        def limits(node: Node) -> Limits:
            return checked_limits(fields.amount(node), memory, time_limit)

        return self._one("timeout", limits, checked_limits(None, memory, time_limit))

    def _given_inputs(self, texts: Sequence[str]) -> list[inputs.Input]:
        sources = (s for text in texts for s in inputs.find(text, Path(), self._plugins))
        return inputs.load_all(inputs.distinct(sources), self._plugins)

    def _inputs(self) -> tuple[list[inputs.Input], dict[str, list[str]]]:
        """With the names of the training and the test circuits."""
        places: dict[tuple[Path | None, str], tuple[str, Node]] = {}

        def place_of(source: inputs.Source) -> tuple[Path | None, str]:
            return (source.path.resolve(), "") if source.path else (None, source.name)

        def find(key: str, node: Node) -> list[inputs.Source]:
            if isinstance(node.value, dict):
                found = list(grid.generated(node))
            else:
                found = inputs.find(fields.text(node), self._path.parent, self._plugins)
            for source in found:
                if (other := places.setdefault(place_of(source), (key, node))[0]) != key:
                    raise InputError(f"'{source.name}' is under `{other}` too")
            return found

        keys = [key for key in (*_GROUPS, "circuits") if key in self._entries] or ["circuits"]
        needed = "the study needs `{}`; list them here, or give --circuits".format
        lists = (found for k in keys for found in self._each(k, partial(find, k), needed(k)))
        loaded, groups, tested = [], {key: list[str]() for key in keys}, dict[str, str]()
        for source in inputs.distinct([source for found in lists for source in found]):
            key, node = places[place_of(source)]
            with self._found.at(node):
                loaded.append(each := source.load(self._plugins))
                groups[key].append(each.name)
                if key == "test":
                    tested[each.gates_hash] = each.name
                elif key == "train" and (same := tested.get(each.gates_hash)):
                    raise InputError(f"'{each.name}' is the test circuit '{same}'")
        return loaded, {key: groups[key] for key in _GROUPS if key in groups}

    def _methods(self, settings: Mapping[str, Any], are_netlists: bool) -> dict[str, Method]:
        """A label names the strategy, or else the passes, and each axis that has several values."""
        file_sets = self._identity_sets()
        has_passes = bool(fields.items(self._entries.get("passes")))
        needed = (
            ""
            if has_passes or "ablate" in self._entries
            else "the study needs `strategies` or `passes`"
        )
        strategies = self._texts("strategies", "strategy", list(file_sets.values()), needed)
        translations = self._each("translations", partial(self._setting, "translation"))
        budgets = self._each("ancillas", _budget) or [None]
        axes: dict[str, Mapping[str, Any]] = {
            "strategy": strategies or {"": "auto"},
            "passes": self._texts("passes", "passes", list(file_sets.values())) or {"": None},
            "files": file_sets,
            "translation": {name: name for name in translations or ["pauli"]},
            "ancillas": {f"ancillas {'any' if cap is None else cap}": cap for cap in budgets},
            "without": self._ablations(list(file_sets.values()), are_netlists),
        }
        require(math.prod(map(len, axes.values())), MAX_RUNS, "runs")
        leading = "strategy" if strategies else "passes" if has_passes else "without"
        shown = [name for name, axis in axes.items() if name == leading or len(axis) > 1]
        methods: dict[str, Method] = {}
        for choice in product(*axes.values()):
            labels = dict(zip(axes, choice, strict=True))
            options = {name: axes[name][label] for name, label in labels.items()}
            files = options.pop("files")
            with self._found.at(self._entries.get("passes", self._root)):
                setup = setup_of({**options, **settings}, files, self._path.parent)
                methods[" / ".join(labels[n] for n in shown)] = setup
        return methods

    def _ablations(self, file_sets: Sequence[UserFiles], are_netlists: bool) -> dict[str, str]:
        """What each method leaves out, by its label."""

        def names(node: Node) -> list[str]:
            return [ablation.known(item, file_sets) for item in fields.items(node)]

        def entry(node: Node) -> list[list[str]]:
            if node.value in ablation.GROUPS:
                return [[n] for n in ablation.group(fields.text(node), file_sets, are_netlists)]
            return [names(node)]

        always = self._one("without", names, list[str]())
        each = [some for entries in self._each("ablate", entry) for some in entries]
        labelled = {"whole": [], **{f"without {', '.join(some)}": some for some in each}}
        return {label: ",".join(sorted({*always, *some})) for label, some in labelled.items()}

    def _identity_sets(self) -> dict[str, UserFiles]:
        """By the name of the identity set. Plain paths make one set."""
        node, file_sets = self._entries.get("identities"), {}
        sets = node.value if node and isinstance(node.value, dict) and node.value else {"": node}
        for name, paths in sets.items():
            with self._found.at(paths or self._root):
                label = fields.name(paths.key) if name and paths and paths.key else name
                files = self._found.each(paths, self._file)
                if len(files) == len(fields.items(paths)):
                    file_sets[label] = UserFiles.pack(files, self._plugins)
        return file_sets

    def _texts(
        self, key: str, option: str, file_sets: Sequence[UserFiles], needed: str = ""
    ) -> dict[str, str]:
        """The strategies or the passes, by label."""
        texts: dict[str, str] = {}
        for entry in self._each(key, lambda node: list(grid.variants(node, option)), needed):
            for variant in entry:
                with self._found.at(variant.node):
                    text = self._text(variant, option, file_sets)
                    if (label := variant.label or text) in texts:
                        raise InputError(f"'{label}' is among the {key} twice")
                    texts[label] = text
        return texts

    def _text(self, variant: grid.Variant, option: str, file_sets: Sequence[UserFiles]) -> str:
        try:
            return str(checked(option, variant.text, self._registry, file_sets))
        except InputError as error:
            raise InputError(*_relocated(error.problems, variant)) from None

    def _reference(self, node: Node) -> Reference:
        if not isinstance(node.value, dict):
            return Reference.read(self._file(node))
        entries = self._found.keys(node, ("file", "columns"))
        if "file" not in entries:
            raise InputError("the reference needs a `file`")
        columns = self._found.each(entries.get("columns"), fields.text)
        return Reference.read(self._file(entries["file"]), columns)


def _relocated(problems: Iterable[Problem], variant: grid.Variant) -> Iterable[Problem]:
    """To the very character in the file, unless options have been filled in."""
    for problem in problems:
        if variant.text.count("(") != variant.text.count(")"):
            hint = "the brackets do not match; within [ ] or { }, put text with commas in quotes"
            yield variant.node.problem(hint)
        elif variant.text != variant.node.text:
            yield variant.node.problem(f"{problem.message}, in {variant.text}")
        else:
            lines = variant.text.split("\n")[: max(0, problem.line - 1)]
            offset = sum(len(line) + 1 for line in lines) + max(0, problem.column - 1)
            yield variant.node.problem(problem.message, min(offset, len(variant.text)))


def _wire(node: Node) -> str | int:
    return node.value if type(node.value) is int else fields.text(node)


def _budget(node: Node) -> int | None:
    return None if node.value in (None, "any") else fields.whole(node)


def _seeds(node: Node) -> list[int]:
    """A list of seeds, or how many."""
    if isinstance(node.value, list):
        seeds = list(dict.fromkeys(map(fields.whole, node.value)))
    else:
        seeds = list(range(min(fields.whole(node), MAX_RUNS + 1)))
    if not 0 < len(seeds) <= MAX_RUNS:
        raise InputError(f"give a number of seeds from 1 to {MAX_RUNS:,}, or a list such as [0]")
    return seeds
