"""Digests of the code of plugins, by which a study sees that one has been edited."""

from __future__ import annotations

import hashlib
import inspect
import sys
import sysconfig
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib.metadata import entry_points
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

_INSTALLED = [Path(sysconfig.get_path(kind)) for kind in ("stdlib", "platlib", "purelib")]


@cache
def installed_digests() -> dict[str, str]:
    """For each distribution with an entry point, of all the Python files of those packages."""
    packages: dict[str, set[str]] = {"phage": {"phage"}}
    for point in entry_points(group="phage"):
        origin = point.dist.name if point.dist else point.name
        packages.setdefault(origin, set()).add(point.module.split(".")[0])
    return {origin: _digest(_files_of(names)) for origin, names in sorted(packages.items())}


def module_digest(module: ModuleType) -> str:
    """Of it and of the modules that it draws on, but for phage and the installed libraries."""
    found = [module]
    for each in found:
        for value in list(vars(each).values()):
            name = getattr(value, "__name__" if inspect.ismodule(value) else "__module__", None)
            other = sys.modules.get(name) if isinstance(name, str) else None
            if other and other not in found and _is_users(other):
                found.append(other)
    return _digest(Path(str(each.__file__)) for each in found)


def _is_users(module: ModuleType) -> bool:
    file = getattr(module, "__file__", None)
    if not file or module.__name__.split(".")[0] in ("phage", "phage_strategies"):
        return False
    return "site-packages" not in file and not any(map(Path(file).is_relative_to, _INSTALLED))


def _files_of(packages: Iterable[str]) -> Iterable[Path]:
    for spec in filter(None, map(find_spec, sorted(packages))):
        folders = map(Path, spec.submodule_search_locations or ())
        files = [file for folder in folders for file in sorted(folder.rglob("*.py"))]
        yield from files or [Path(str(spec.origin))]


def _digest(files: Iterable[Path]) -> str:
    content = hashlib.sha256()
    for file in files:
        with suppress(OSError):
            content.update(file.read_bytes())
    return content.hexdigest()[:12]
