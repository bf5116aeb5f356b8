"""Skipping the rows of a route table from which a trained policy expects nothing."""

from __future__ import annotations

import math
from typing import NamedTuple

from phage.plugin import Policy, RowReport
from phage_strategies.route_tables.facts import Facts


class Advice(NamedTuple):
    policy: Policy
    risk: float

    def against(self, row: RowReport) -> str:
        """Why to skip it, or nothing. A row that the policy never saw is run."""
        if (model := self.policy.models["routes"].get(row.name)) is None:
            return ""
        chance = (1 + math.tanh(model.score(row.situation) / 2)) / 2
        return f"the policy gives it a chance of {chance:.1%}" if chance < self.risk else ""


def situation(facts: Facts) -> dict[str, float]:
    """The row's start, and how far that is from the best so far and from the stage's input."""
    context, counts = facts.context, facts.start.counts
    start, best, given = (
        math.log1p(max(0, context.price(facts.subjects[name].path.counts)[0]))
        for name in ("start", "best", "input")
    )
    found = {
        "price": start,
        "behind": start - best,
        "gained": given - best,
        "toffolis": 7 * counts.cczs / max(1, counts.t_count),
        "density": math.log1p(counts.t_count / max(1, counts.wires)),
        "rotations": math.log1p(counts.rotations),
        "unitary": float(not context.measurements or context.ancillas == 0),
        "zeros": float(bool(context.zeros)),
        "keeps_cczs": float(context.objective.keeps_cczs),
    }
    return {name: round(value, 3) for name, value in found.items()}
