from dataclasses import dataclass

from phage.plugin import InputError, Strategy, hookimpl


@dataclass(frozen=True)
class GiveUp(Strategy):
    """Fail."""

    name = "give-up"

    def run(self, search):
        raise InputError("no luck")


@hookimpl
def phage_strategies():
    return [GiveUp]
