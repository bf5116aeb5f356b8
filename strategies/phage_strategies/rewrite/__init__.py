"""The pass `rewrite`: identities at any angles, with products and with `given`."""

from phage.plugin import Pass, hookimpl
from phage_strategies.rewrite.rewrite import Rewrite

__all__ = ["Rewrite"]


@hookimpl
def phage_passes() -> list[type[Pass]]:
    return [Rewrite]
