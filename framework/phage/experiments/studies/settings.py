"""The options of `phage optimize` as a study holds them: checked, and each in its one spelling."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from phage.errors import InputError, PluginError, suggest
from phage.experiments.jobs.hashes import hash_of
from phage.experiments.jobs.job import Setup
from phage.experiments.jobs.user_files import UserFiles
from phage.pipeline.context import Pass
from phage.pipeline.objective import Objective
from phage.pipeline.options import DECLARED, Options
from phage.pipeline.routing.runtime import Runtime
from phage.registry import Registry, load_plugins
from phage.registry.component import Component
from phage.registry.language import parse
from phage.registry.options import files_of, parts_of, text_of, with_files_in
from phage.search.strategy import Strategy
from phage.support.text import read_text

_AXES = ("strategy", "passes", "identities", "translation", "ancillas", "seed", "without")
SETTINGS = tuple(name for name in DECLARED if name not in (*_AXES, "plugins", "jobs"))
"""The options that have one value for all the runs of a study."""
_ALWAYS_STORED = ("strategy", "translation", "ancillas", "objective", "time_limit", "verify")
_LANGUAGES: dict[str, Callable[..., Component]] = {
    "strategy": Strategy,
    "passes": Pass,
    "objective": Objective,
}


def checked(name: str, value: Any, registry: Registry, file_sets: Sequence[UserFiles] = ()) -> Any:
    """However it was written. The tactics that it names must be in every set of files."""
    if value is None:
        return DECLARED[name].default
    value = DECLARED[name].check(name, value)
    if name == "translation":
        registry.named(name, value)
    if name not in _LANGUAGES:
        return list(value) if isinstance(value, tuple) else value
    try:
        component = parse(_LANGUAGES[name], value.strip(), registry)
    except PluginError as error:
        raise InputError(str(error)) from error
    for tactic in _tactics_named(component):
        for user_files in file_sets:
            if tactic not in user_files.tactics:
                raise InputError(f"unknown tactic '{tactic}'{suggest(tactic, user_files.tactics)}")
    return text_of(component)


def _stored(options: Mapping[str, Any]) -> dict[str, Any]:
    """A run is known by these, so an option at its default must not change an older run's key."""
    return {
        name: value
        for name, value in options.items()
        if name in _ALWAYS_STORED or value != DECLARED[name].default
    }


def setup_of(options: Mapping[str, Any], files: UserFiles, folder: Path) -> Setup:
    """Files that it names, such as route tables, are taken from the folder and checked."""
    kept, registry = _stored(options), load_plugins(files.plugins)
    naming: dict[str, Any] = {}
    for name in ("passes", "strategy"):
        component = parse(_LANGUAGES[name], kept.get(name, "auto"), registry)
        if files_of(component):
            naming[name] = with_files_in(component, folder.absolute())
    if not naming:
        return Setup(kept, files)
    Runtime(Options(plugins=files.plugins, **naming)).check_passes()
    contents = hash_of(*(read_text(path) for each in naming.values() for path in files_of(each)))
    texts = {name: text_of(component) for name, component in naming.items()}
    return Setup(kept | texts, files, tables_hash=contents)


def _tactics_named(component: Component) -> Iterator[str]:
    for part in parts_of(component):
        named = getattr(part, "tactics", ())
        yield from (n for n in (named if isinstance(named, tuple) else [named]) if type(n) is str)
