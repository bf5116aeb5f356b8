"""Flip-graph search for few CCZs."""

from phage.plugin import Strategy, hookimpl

from .strategy import Flips

__all__ = ["Flips"]


@hookimpl
def phage_strategies() -> list[type[Strategy]]:
    return [Flips]
