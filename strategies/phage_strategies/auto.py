"""The default strategy."""

from __future__ import annotations

from dataclasses import dataclass

from phage.plugin import Search, Strategy, hookimpl
from phage_strategies.combinators import Fuse, Sequence
from phage_strategies.convolution import Convolution
from phage_strategies.flips import Flips
from phage_strategies.logic import Sweeps
from phage_strategies.nests import Nests
from phage_strategies.todd import Explore

_OWN_STEPS = 200_000
_VARIANT = Convolution(vary=True)
_FLIPPED = Flips(rounds=2, restart=True)


@dataclass(frozen=True)
class Auto(Strategy):
    """Rebuild multipliers, explore by TODD, and try the user's identities. On logic, sweeps."""

    name = "auto"

    def run(self, search: Search) -> None:
        if search.view == "logic":
            Sweeps().run(search)
        elif search.objective == "ccz":
            Convolution().run(search)
            Flips().run(search)
        elif search.own_identities():
            _with_own_identities(search)
        else:
            _explore(search)


def _explore(search: Search) -> None:
    rebuilt = search.fork()
    Convolution().run(rebuilt)
    has_products = len(rebuilt.polynomial) < len(search.polynomial)
    search.join(rebuilt)
    Explore(_starts(search, has_products)).run(search)


def _with_own_identities(search: Search) -> None:
    """Try them before and after exploring, but aside, so that they can only help."""
    first = _walked_aside(search)
    gained = len(first.best) < len(search.polynomial)
    with search.limited(seconds=(search.seconds_left or 0) * (0.45 if gained else 0.9)):
        _explore(search)
    if gained:
        with first.limited(seconds=0.8 * (first.seconds_left or 0)):
            Explore().run(first)
    search.join(first, aside=True)
    search.restore_best()
    search.join(_walked_aside(search), aside=True)
    search.restore_best()


def _walked_aside(search: Search) -> Search:
    names = tuple(each.name for each in search.own_identities())
    fork = search.fork(stream="own identities")
    with fork.limited(seconds=(search.seconds_left or 0) / 4):
        Nests(steps=_OWN_STEPS, identities=names).run(fork)
    return fork


def _starts(search: Search, has_products: bool) -> tuple[Strategy, ...]:
    """Those that need the library of identities come in only where loading it is worth while."""
    if has_products:
        return _VARIANT, Sequence((_VARIANT, _FLIPPED))
    return () if search.seconds_left is None else (Fuse(), _FLIPPED, Nests(steps=100_000))


@hookimpl
def phage_strategies() -> list[type[Strategy]]:
    return [Auto]
