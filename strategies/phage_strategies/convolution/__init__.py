"""Products of binary polynomials: finding them, and rebuilding them with far fewer gates."""

from phage.plugin import Strategy, hookimpl

from .strategy import Convolution

__all__ = ["Convolution"]


@hookimpl
def phage_strategies() -> list[type[Strategy]]:
    return [Convolution]
