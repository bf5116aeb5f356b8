"""TOHPE and TODD: shifting sets of gadgets so that pairs of them cancel."""

from phage.plugin import Strategy, Tactic, hookimpl
from phage_strategies.todd.explore import Explore
from phage_strategies.todd.strategies import Todd, Tohpe
from phage_strategies.todd.tactics import TODD, TOHPE

__all__ = ["Explore", "Todd", "Tohpe"]


@hookimpl
def phage_strategies() -> list[type[Strategy]]:
    return [Tohpe, Todd, Explore]


@hookimpl
def phage_tactics() -> list[Tactic]:
    return [TOHPE, TODD]
