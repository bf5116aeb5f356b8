"""The default strategy."""

from __future__ import annotations

from dataclasses import dataclass

from phage.plugin import Search, Strategy, hookimpl
from phage_strategies.convolution import Convolution
from phage_strategies.flips import Flips
from phage_strategies.nests import Nests
from phage_strategies.todd import Explore


@dataclass(frozen=True)
class Auto(Strategy):
    """Rebuild any multipliers, try the user's identities, and explore by TODD moves."""

    name = "auto"

    def run(self, search: Search) -> None:
        Convolution().run(search)
        if search.objective == "ccz":
            Flips().run(search)
            return
        if search.has_user_identities:
            with search.limited(seconds=(search.seconds_left or 0) / 4):
                Nests().run(search)
        Explore().run(search)


@hookimpl
def phage_strategies() -> list[type[Strategy]]:
    return [Auto]
