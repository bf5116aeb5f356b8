"""The default strategy."""

from __future__ import annotations

from dataclasses import dataclass

from phage.plugin import Search, Strategy, hookimpl
from phage_strategies.combinators import Fuse, Sequence
from phage_strategies.convolution import Convolution
from phage_strategies.flips import Flips
from phage_strategies.nests import Nests
from phage_strategies.todd import Explore

_VARIANT = Convolution(vary=True)
_FLIPPED = Flips(rounds=2, restart=True)


@dataclass(frozen=True)
class Auto(Strategy):
    """Rebuild any multipliers, try the user's identities, and explore by TODD moves."""

    name = "auto"

    def run(self, search: Search) -> None:
        if search.objective == "ccz":
            Convolution().run(search)
            Flips().run(search)
            return
        rebuilt = search.fork()
        Convolution().run(rebuilt)
        has_products = len(rebuilt.polynomial) < len(search.polynomial)
        if search.has_user_identities:
            with rebuilt.limited(seconds=(search.seconds_left or 0) / 4):
                Nests().run(rebuilt)
        search.join(rebuilt)
        Explore(_starts(search, has_products)).run(search)


def _starts(search: Search, has_products: bool) -> tuple[Strategy, ...]:
    """Those that need the library of identities come in only where loading it is worth while."""
    if has_products:
        return _VARIANT, Sequence((_VARIANT, _FLIPPED))
    return () if search.seconds_left is None else (Fuse(), _FLIPPED, Nests(steps=100_000))


@hookimpl
def phage_strategies() -> list[type[Strategy]]:
    return [Auto]
