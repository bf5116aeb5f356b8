"""Finding plugins, and collecting what their hooks offer."""

from __future__ import annotations

import hashlib
import inspect
import os
import pkgutil
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from dataclasses import Field, dataclass, field
from functools import cache, partial
from importlib import import_module
from importlib.metadata import entry_points
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any

import pluggy

from phage import hooks
from phage.errors import InputError, PluginError, Problem, suggest
from phage.events import Observer
from phage.registry.component import Component

Plugin = str | os.PathLike[str] | object
"""A Python file, a module or other object with hooks, or one thing that a hook would offer."""

_COMPONENTS = {
    "strategies": ("Strategy", "run(self, search)"),
    "passes": ("Pass", "run(self, circuit, context)"),
    "objectives": ("Objective", "price(self, counts)"),
}
"""For each, the base class and the method that a subclass must have."""
_NAMED = (*_COMPONENTS, "tactics", "formats", "translations", "identity_tags")
_LISTED = ("identity_folders", "observers")


@dataclass
class Registry:
    """Everything that the plugins offer, by hook. The layer that owns a kind knows its type."""

    strategies: dict[str, Any] = field(default_factory=dict)
    passes: dict[str, Any] = field(default_factory=dict)
    objectives: dict[str, Any] = field(default_factory=dict)
    tactics: dict[str, Any] = field(default_factory=dict)
    formats: dict[str, Any] = field(default_factory=dict)
    translations: dict[str, Any] = field(default_factory=dict)
    identity_tags: dict[str, Any] = field(default_factory=dict)
    identity_folders: list[Path] = field(default_factory=list)
    observers: list[Observer] = field(default_factory=list)
    origins: dict[tuple[str, str], str] = field(default_factory=dict)
    """The package or file behind each ("strategies", name), and so on."""
    failures: list[str] = field(default_factory=list)
    """One sentence for each plugin that was skipped."""
    modules: dict[str, ModuleType] = field(default_factory=dict)
    """Those of the plugin files, by their names."""

    def named(self, noun: str, name: str) -> Any:
        """Such as the "translation" of that name. An unknown one is the user's mistake."""
        if name not in (known := getattr(self, f"{noun}s")):
            raise InputError(f"unknown {noun} '{name}'{suggest(name, known)}")
        return known[name]

    def _add(self, label: str, origin: str, load: Callable[[], object]) -> None:
        """Take all that a plugin offers or, if anything is wrong with it, nothing."""
        try:
            offers = _offers(plugin := load())
            named = {(kind, item.name): item for kind in _NAMED for item in offers[kind]}
            for kind, name in sorted(named.keys() & self.origins.keys()):
                raise PluginError(f"the name '{name}' is taken by {self.origins[kind, name]}")
        except (Exception, SystemExit) as error:
            self.failures.append(f"skipped the plugin {_explained(label, error)}")
            return
        for (kind, name), item in named.items():
            getattr(self, kind)[name] = item
            self.origins[kind, name] = origin
        for kind in _LISTED:
            getattr(self, kind).extend(offers[kind])
        if isinstance(plugin, ModuleType) and plugin.__name__.startswith("phage_plugin_"):
            self.modules[origin] = plugin


def load_plugins(plugins: Iterable[Plugin] = ()) -> Registry:
    """The installed plugins, and the given ones."""
    given = list(plugins)
    files = [Path(plugin) for plugin in given if isinstance(plugin, str | os.PathLike)]
    registry = _load(tuple(dict.fromkeys((file.resolve(), _digest(file)) for file in files)))
    if objects := {id(p): p for p in given if not isinstance(p, str | os.PathLike)}:
        registry = Registry(**{name: table.copy() for name, table in vars(registry).items()})
        for plugin in objects.values():
            label = getattr(plugin, "__name__", type(plugin).__name__)
            registry._add(label, label, partial(_with_hooks, plugin))
    return registry


def require_plugins(files: Iterable[Plugin]) -> Registry:
    """As `load_plugins`, but one of these files that fails is an error, and is not skipped."""
    registry = load_plugins(files)
    if failures := [f for f in registry.failures if f not in load_plugins().failures]:
        raise InputError(*(failure.replace("skipped", "cannot load", 1) for failure in failures))
    return registry


def required_files(files: Iterable[Plugin] | None) -> tuple[Plugin, ...]:
    """These plugin files, once they are known to load. Without any, nothing is loaded."""
    if listed := tuple(files or ()):
        require_plugins(listed)
    return listed


@cache
def _load(files: tuple[tuple[Path, str], ...]) -> Registry:
    registry = Registry()
    for label, origin, load in _installed():
        registry._add(label, origin, load)
    for path, digest in files:
        registry._add(str(path), path.name, partial(_import_file, path, digest))
    return registry


def _installed() -> Iterator[tuple[str, str, Callable[[], object]]]:
    """Each entry point, ours first so that a name clash skips the newcomer, and its submodules."""
    points = {(p.dist.name if p.dist else p.name, p.value): p for p in entry_points(group="phage")}
    for origin, value in sorted(points, key=lambda key: (key[0] != "phage", key)):
        yield f"{value} (from {origin})", origin, points[origin, value].load
        for module in pkgutil.iter_modules(getattr(sys.modules.get(value), "__path__", ())):
            if not module.name.startswith("_"):
                name = f"{value}.{module.name}"
                yield f"{name} (from {origin})", origin, partial(import_module, name)


def _with_hooks(plugin: object) -> object:
    """A lone strategy, pass, objective, tactic, format or translation, as a plugin of one hook."""
    marks = {"propose": "tactics", "recognises": "formats", "arrange": "translations"}
    if isinstance(plugin, Component):
        raise PluginError(f"give the class {type(plugin).__name__}, not an instance of it")
    if isinstance(plugin, type) and issubclass(plugin, Component):
        kind = plugin.plural
    elif any(hasattr(getattr(plugin, name, None), "phage_impl") for name in dir(plugin)):
        return plugin
    elif hasattr(plugin, "phage_impl") and inspect.isroutine(plugin):
        return SimpleNamespace(**{plugin.__name__: plugin})
    elif not (kind := next((k for mark, k in marks.items() if hasattr(plugin, mark)), "")):
        raise PluginError("it has no @hookimpl, and is nothing that a hook offers")
    elif isinstance(plugin, type):
        raise PluginError(f"give an instance of {plugin.__name__}, not the class")
    return SimpleNamespace(**{f"phage_{kind}": hooks.hookimpl(lambda: [plugin])})


def _offers(plugin: object) -> dict[str, list[Any]]:
    manager = pluggy.PluginManager("phage")
    manager.add_hookspecs(hooks)
    manager.register(plugin)
    manager.check_pending()
    offers = {kind: _offer(manager, plugin, f"phage_{kind}") for kind in _NAMED + _LISTED}
    for kind in _COMPONENTS:
        for offered in offers[kind]:
            _check_component(kind, offered)
    return offers


def _offer(manager: pluggy.PluginManager, plugin: object, name: str) -> list[Any]:
    hook = getattr(manager.hook, name)
    if not hook.get_hookimpls():
        if inspect.isroutine(getattr(plugin, name, None)):
            raise PluginError(f"{name} needs the decorator @hookimpl")
        return []
    offers = hook()
    for offer in offers + [None] * (len(offers) < len(hook.get_hookimpls())):
        if isinstance(offer, str) or not isinstance(offer, Iterable):
            raise PluginError(f"{name} must return a list, not {offer!r}")
    return [item for offer in reversed(offers) for item in offer]


def _check_component(kind: str, offered: object) -> None:
    base, method = _COMPONENTS[kind]
    if not isinstance(offered, type) or getattr(offered, "plural", None) != kind:
        raise PluginError(f"phage_{kind} must list subclasses of {base}, not {offered!r}")
    if not isinstance(getattr(offered, "name", None), str):
        raise PluginError(f'{offered.__name__} needs a name, as in: name = "mine"')
    if inspect.isabstract(offered):
        raise PluginError(f"{offered.__name__} needs the method {method}")
    if any(isinstance(value, Field) for value in vars(offered).values()):
        raise PluginError(f"{offered.__name__} has options, so it needs @dataclass(frozen=True)")


def _explained(label: str, error: BaseException) -> str:
    """The plugin, with the line if it is a file whose own code failed, and the cause."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [f":{frame.lineno}" for frame in frames if frame.filename == label]
    kind = "" if isinstance(error, PluginError) else f"{type(error).__name__}: "
    return f"{label}{lines[-1] if lines else ''}: {kind}{error}"


def _digest(path: Path) -> str:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()[:16]
    except OSError as error:
        raise InputError(Problem(f"cannot read the plugin: {error.strerror}", str(path))) from error


def _import_file(path: Path, digest: str) -> ModuleType:
    spec = spec_from_file_location(f"phage_plugin_{digest}", path)
    if spec is None or spec.loader is None:
        raise ImportError("a plugin file's name must end in .py")
    module = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
