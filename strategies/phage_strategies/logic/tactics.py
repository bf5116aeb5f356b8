"""The tactics on logic that are not identities."""

from __future__ import annotations

from phage.plugin import Tactic, xag
from phage_strategies.logic.annealing import Schedule
from phage_strategies.logic.merging import Merging, dependent_ands, equal_nodes
from phage_strategies.logic.regional import Regional
from phage_strategies.logic.tables import tabulated

TACTICS: list[Tactic] = [
    Regional("table", tabulated, xag.MOST_TABULATED, 100_000),
    Merging("merge", equal_nodes),
    Merging("relate", dependent_ands),
    Regional("resubstitute", Schedule(10.0).annealed, 12, 64),
]
