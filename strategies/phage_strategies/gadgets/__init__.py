"""The pass `gadgets`: translate to phase gadgets, run the strategy on them, and synthesise."""

from phage.plugin import Pass, hookimpl
from phage_strategies.gadgets.gadgets import Gadgets

__all__ = ["Gadgets"]


@hookimpl
def phage_passes() -> list[type[Pass]]:
    return [Gadgets]
