"""The tactics on logic that are not identities."""

from __future__ import annotations

from phage.plugin import Tactic, xag
from phage_strategies.logic.annealing import Schedule
from phage_strategies.logic.deriving import derived_anew, joined_anew
from phage_strategies.logic.merging import Merging, dependent_ands, equal_nodes
from phage_strategies.logic.refactoring import refactored
from phage_strategies.logic.regional import Regional
from phage_strategies.logic.tables import tabulated

_QUICK = Schedule(steps=2, and_price=1000, term_price=100, offers=0)
_WARM = Schedule(steps=4)
_LONG = Schedule(steps=40, and_price=450, term_price=45)
_WIDE = Schedule(steps=3, and_price=800, term_price=80, divisors=44, offers=2)

TACTICS: list[Tactic] = [
    Regional("resubstitute", _QUICK.annealed, leaves=12, ands=100, share=0.3),
    Regional("restructure", _WARM.annealed, leaves=10, ands=100, share=0.3),
    Regional("widen", _WIDE.annealed, leaves=16, ands=250, share=0.1),
    Regional("wander", _LONG.annealed, leaves=12, ands=300, share=0.03),
    Regional("refactor", refactored, leaves=9, ands=60, share=0.05),
    Regional("join", joined_anew, leaves=16, ands=250, share=0.1),
    Regional("table", tabulated, leaves=xag.MOST_TABULATED, ands=100_000, share=0.5),
    Merging("merge", equal_nodes),
    Merging("relate", dependent_ands, most_ands=3000),
    Regional("derive", derived_anew, leaves=10, ands=100, share=0),
]
