"""A strategy for phage. Install this folder with pip, or pass this file to --plugin."""

from dataclasses import dataclass

from phage.plugin import Search, Strategy, hookimpl, option


@dataclass(frozen=True)
class Kick(Strategy):
    """Descend by TODD, kick the result with a spider nest, and descend again."""

    name = "kick"
    kicks: int = option(20, "How many times to kick.", minimum=0)

    def run(self, search: Search) -> None:
        todd, nest = search.tactics(["todd", "four-wire-nest"])
        for _ in range(self.kicks + 1):
            while not search.stopped and (moves := search.propose(todd)) and moves[0].gain > 0:
                search.apply(moves[0])
            search.restore_best()
            if search.stopped or not (moves := search.propose(nest, limit=8)):
                break
            search.apply(moves[search.rng.integers(len(moves))])
        search.restore_best()


@hookimpl
def phage_strategies() -> list[type[Strategy]]:
    return [Kick]
