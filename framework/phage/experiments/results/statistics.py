"""Paired comparisons of methods, and what each tactic yielded."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import TypeVar

import numpy as np

from phage.experiments.results.records import Results

CONFIDENCE = 0.95
_TIE = 1e-12
Key = TypeVar("Key")


@dataclass(frozen=True)
class Comparison:
    """One method's results over another's, on the same circuits with the same seeds."""

    ratio: float
    """The geometric mean, in which every circuit weighs the same."""
    interval: tuple[float, float] | None
    """None if there is only one pair."""
    circuits: int
    lower: int
    equal: int
    higher: int
    """These three count pairs of runs."""
    wins: int = 0
    losses: int = 0
    """These two count circuits, or seeds if there is one circuit."""
    p: float = 1.0
    """Of the sign test on those, corrected for the comparisons that were made together."""
    is_testable: bool = False
    """Whether they are so many that the sign test could have found a difference."""

    @property
    def finding(self) -> str:
        if self.interval is None:
            return "too few runs"
        if self.lower == self.higher == 0:
            return "the same"
        if self.is_testable:
            is_clear, is_lower = self.p <= 1 - CONFIDENCE, self.wins > self.losses
            return "no clear difference" if not is_clear else "lower" if is_lower else "higher"
        low, high = self.interval
        return "lower" if high < 1 else "higher" if low > 1 else "no clear difference"


def compare(results: Results, method: str, other: str) -> Comparison | None:
    """`other` is a method or a reference column. None if they have no run in common.

    Seeds on one circuit are not independent evidence about circuits, so the interval is Student's
    over the circuits' mean log ratios. With only one circuit, it is over the seeds.
    """
    groups = [np.array(pairs) for pairs in _pairs(results, method, other) if pairs]
    if not groups:
        return None
    least = min(1.0, *(pairs[pairs > 0].min(initial=1) for pairs in groups))
    logs = [np.log(np.maximum(pairs, least)) @ np.array([1, -1]) for pairs in groups]
    units = logs[0] if len(logs) == 1 else np.array([ratios.mean() for ratios in logs])
    mean, interval = float(units.mean()), None
    if len(units) > 1:
        margin = student_quantile(len(units) - 1) * units.std(ddof=1) / math.sqrt(len(units))
        interval = math.exp(mean - margin), math.exp(mean + margin)
    signs = Counter(np.sign(np.concatenate(groups) @ np.array([1, -1])).tolist())
    wins, losses = int((units < -_TIE).sum()), int((units > _TIE).sum())
    counts = len(groups), signs[-1], signs[0], signs[1], wins, losses
    return Comparison(
        math.exp(mean), interval, *counts, sign_test(wins, losses), _can_tell(len(units))
    )


def sign_test(wins: int, losses: int) -> float:
    """The chance that a fair coin splits as unevenly. No size of a gain has a say in it."""
    tosses = wins + losses
    return min(1.0, 2 * sum(math.comb(tosses, k) for k in range(min(wins, losses) + 1)) / 2**tosses)


def corrected(comparisons: Mapping[Key, Comparison]) -> dict[Key, Comparison]:
    """By Holm's method, so that the chance of any false finding among them is at most 5%."""
    found, least = {}, 0.0
    for rank, key in enumerate(sorted(comparisons, key=lambda key: comparisons[key].p)):
        least = min(1.0, max(least, (len(comparisons) - rank) * comparisons[key].p))
        found[key] = replace(comparisons[key], p=least)
    return {key: found[key] for key in comparisons}


def _can_tell(units: int) -> bool:
    return sign_test(units, 0) <= 1 - CONFIDENCE


def against_baseline(results: Results) -> dict[str, Comparison]:
    baseline = results.design.baseline
    found = {m: compare(results, m, baseline) for m in results.design.methods if m != baseline}
    return corrected({method: comparison for method, comparison in found.items() if comparison})


def _pairs(results: Results, method: str, other: str) -> list[list[tuple[float, float]]]:
    design = results.design
    fixed = None if other in design.methods else design.reference.counts(other)
    groups = []
    for circuit in design.circuits:
        ours = results.values(circuit, method)
        if fixed is None:
            theirs = results.values(circuit, other)
        else:
            theirs = dict.fromkeys(ours, fixed[circuit]) if circuit in fixed else {}
        groups.append([(count, theirs[seed]) for seed, count in ours.items() if seed in theirs])
    return groups


@cache
def student_quantile(freedom: int) -> float:
    """The bound on |t| at `CONFIDENCE`. With t = √ν tan θ, the density of θ is as cos^(ν−1) θ."""
    edges = np.linspace(0, math.pi / 2, 100_001)
    mass = np.cumsum(np.cos((edges[1:] + edges[:-1]) / 2) ** (freedom - 1))
    return math.sqrt(freedom) * math.tan(np.interp(CONFIDENCE * mass[-1], mass, edges[1:]))


def yields(results: Results) -> dict[tuple[str, str], Mapping[str, float]]:
    """The sums of tries, hits, gain, work and seconds, by method and tactic."""
    totals: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for row in results.rows:
        for tactic, tally in (row.record.result.get("tactics", {}) if row.record else {}).items():
            totals[row.method, tactic].update(tally)
    places = {method: place for place, method in enumerate(results.design.methods)}
    return {key: totals[key] for key in sorted(totals, key=lambda k: (places[k[0]], k[1]))}
