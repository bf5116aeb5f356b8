"""Paired comparisons of T-counts, and what each tactic yielded."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from phage.experiments.results.records import Results

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Comparison:
    """One method's T-counts over another's, on the same circuits with the same seeds."""

    ratio: float
    """The geometric mean, in which every circuit weighs the same."""
    interval: tuple[float, float] | None
    """None if there is only one pair."""
    circuits: int
    lower: int
    equal: int
    higher: int
    """These three count pairs of runs."""

    @property
    def finding(self) -> str:
        if self.interval is None:
            return "too few runs"
        if self.lower == self.higher == 0:
            return "the same"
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
    logs = [np.log(np.maximum(pairs, 1)) @ np.array([1, -1]) for pairs in groups]
    units = logs[0] if len(logs) == 1 else np.array([ratios.mean() for ratios in logs])
    mean, interval = float(units.mean()), None
    if len(units) > 1:
        margin = student_quantile(len(units) - 1) * units.std(ddof=1) / math.sqrt(len(units))
        interval = math.exp(mean - margin), math.exp(mean + margin)
    signs = Counter(np.sign(np.concatenate(groups) @ np.array([1, -1])).tolist())
    return Comparison(math.exp(mean), interval, len(groups), signs[-1], signs[0], signs[1])


def against_baseline(results: Results) -> dict[str, Comparison]:
    baseline = results.design.baseline
    found = {m: compare(results, m, baseline) for m in results.design.methods if m != baseline}
    return {method: comparison for method, comparison in found.items() if comparison}


def _pairs(results: Results, method: str, other: str) -> list[list[tuple[int, int]]]:
    design = results.design
    fixed = None if other in design.methods else design.reference.counts(other)
    groups = []
    for circuit in design.circuits:
        ours = _t_counts(results, circuit, method)
        if fixed is None:
            theirs = _t_counts(results, circuit, other)
        else:
            theirs = dict.fromkeys(ours, fixed[circuit]) if circuit in fixed else {}
        groups.append([(count, theirs[seed]) for seed, count in ours.items() if seed in theirs])
    return groups


def _t_counts(results: Results, circuit: str, method: str) -> dict[int, int]:
    return {seed: result["t_count"] for seed, result in results.done(circuit, method).items()}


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
