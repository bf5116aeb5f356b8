"""Every threshold and share of the pass `gadgets`, as its options."""

from __future__ import annotations

from dataclasses import dataclass

from phage.plugin import option


@dataclass(frozen=True)
class Tuning:
    whole: int = option(
        400, "With at most so many internal Hadamards, search in one block.", minimum=0
    )
    width: int = option(64, "Otherwise, the internal Hadamards in each window.", minimum=1)
    most_wires: int = option(8192, "The most wires in a window.", minimum=3)
    most_grouped: int = option(
        20_000, "The most T gates that are sorted into groups, in quadratic time.", minimum=0
    )
    close_gain: int = option(16, "A gain this small is also sought without ancillas.", minimum=0)
    few_ancillas: int = option(4, "So is a gain that takes this few ancillas.", minimum=0)
    rounds: int = option(3, "Without ancillas, the rounds of all ways to group.", minimum=1)
    cuts: int = option(0, "The random groupings that each such round begins with.", minimum=0)
    block_time: float = option(0.97, "One block's share of its window's time.", minimum=0)
    rival_effort: float = option(0.1, "The effort for that try without ancillas.", minimum=0)
    unitary_effort: float = option(0.05, "The effort for a grouping without ancillas.", minimum=0)
    unitary_time: float = option(0.15, "Its share of the time that is left.", minimum=0)
    capped_effort: float = option(0.03, "The effort for a grouping under a cap.", minimum=0)
    most_searched: int | None = option(
        250_000, "Without a time limit, the most T gates of distinct windows to search.", minimum=0
    )
    least_gain: float = option(0.04, "A longer circuit is searched only for this share.", minimum=0)
    samples: int = option(4, "With a price to beat, the windows that are tried first.", minimum=1)
    optimism: float = option(2.0, "The others may gain so many times as much as those.", minimum=0)
    margin: float = option(
        0.02, "And this share of the price besides. If not enough, give up.", minimum=0
    )
