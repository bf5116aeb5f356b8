"""Lower the T-count of quantum circuits with proved phase-gadget identities.

Names are imported on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from phage.api import optimize
    from phage.pipeline.result import Result

_HOMES = {"optimize": "phage.api", "Result": "phage.pipeline.result"}

__all__ = ["Result", "optimize"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'phage' has no attribute '{name}'")
    return getattr(import_module(_HOMES[name]), name)
