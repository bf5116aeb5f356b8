"""What a record says about the data and the software behind it."""

from __future__ import annotations

import hashlib
import json
import platform
from functools import cache
from importlib.metadata import entry_points, version

from phage.registry.digests import installed_digests


def hash_of(*parts: object) -> str:
    """Of JSON values and bytes."""
    text = json.dumps(parts, sort_keys=True, default=bytes.hex)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


@cache
def releases() -> dict[str, str]:
    """The versions of phage and of every installed plugin. A change in them invalidates a run."""
    packages = {point.dist.name for point in entry_points(group="phage") if point.dist}
    return {package: version(package) for package in sorted({"phage", *packages})}


@cache
def versions() -> dict[str, str]:
    """The releases, what they run on, and a hash that tells apart edits within one release."""
    libraries = {package: version(package) for package in ("numba", "numpy")}
    machine = {"python": platform.python_version(), "machine": platform.platform()}
    return releases() | libraries | machine | {"source": installed_digests()["phage"]}
