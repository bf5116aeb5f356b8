"""The search for fewer ANDs: its pass, its default strategy, and the tactics in Python."""

from phage.plugin import Pass, Strategy, Tactic, hookimpl
from phage_strategies.logic.logic_pass import Logic
from phage_strategies.logic.sweeps import Sweeps
from phage_strategies.logic.tactics import TACTICS

__all__ = ["Logic", "Sweeps"]


@hookimpl
def phage_passes() -> list[type[Pass]]:
    return [Logic]


@hookimpl
def phage_strategies() -> list[type[Strategy]]:
    return [Sweeps]


@hookimpl
def phage_tactics() -> list[Tactic]:
    return TACTICS
