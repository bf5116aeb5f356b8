"""The options of `phage optimize` as a study holds them: checked, and each in its one spelling."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from phage.errors import InputError, PluginError, suggest
from phage.experiments.jobs.user_files import UserFiles
from phage.pipeline.context import Pass
from phage.pipeline.objective import Objective
from phage.pipeline.options import DECLARED
from phage.registry import Registry
from phage.registry.component import Component
from phage.registry.language import parse
from phage.registry.options import options_of, text_of
from phage.search.strategy import Strategy

_AXES = ("strategy", "passes", "identities", "translation", "ancillas", "seed")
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


def stored(options: Mapping[str, Any]) -> dict[str, Any]:
    """A run is known by these, so an option at its default must not change an older run's key."""
    return {
        name: value
        for name, value in options.items()
        if name in _ALWAYS_STORED or value != DECLARED[name].default
    }


def _tactics_named(component: Component) -> Iterator[str]:
    for option in options_of(type(component)).values():
        given: Any = getattr(component, option.name)
        for value in given if isinstance(given, tuple) else (given,):
            if isinstance(value, Component):
                yield from _tactics_named(value)
            elif option.name == "tactics" and isinstance(value, str):
                yield value
