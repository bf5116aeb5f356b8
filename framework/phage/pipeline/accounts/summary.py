"""A result in words, as labelled lines."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from phage.errors import counted
from phage.pipeline.accounts.ledger import Entry, Figure

if TYPE_CHECKING:
    from phage.pipeline.result import Result

_TYPICAL_EPSILON = 1e-3
_MOST_NAMES = 8
_LEDGER_WORDS = {"t_count": "T", "rotations": "rotations", "two_qubit_gates": "two-qubit"}


def summary_lines(result: Result[Any]) -> list[tuple[str, str]]:
    share = (
        "all"
        if result.control_ancillas == result.ancillas
        else f"the first {result.control_ancillas}"
    )
    controls = f" ({share} for gates with many controls)"
    stopped = "" if result.stop_reason == "finished" else f", {result.stop_reason}"
    seconds, opaque = (
        result.seconds,
        f"{result.opaque_gates:,} (could not see into them; not counted)",
    )
    lines = [
        ("T-count", _t_counts(result)),
        ("ANDs", _ands(result)),
        ("CCZs", _unless_zero(result.cczs)),
        ("other rotations", _rotations(result)),
        ("opaque gates", opaque * bool(result.opaque_gates)),
        ("T-depth", f"{result.t_depth:,}"),
        ("ancillas", f"{result.ancillas:,}" + (controls if result.control_ancillas else "")),
        ("measurements", _unless_zero(result.measurements)),
        ("postselected", "right only if they are all found in 0" if result.postselected else ""),
        ("two-qubit gates", f"{result.two_qubit_gates:,}"),
        ("assumed", _assumed(result.zero)),
        (
            "error",
            f"at most {result.error_bound:.3g} of {result.epsilon:g}" if result.epsilon else "",
        ),
        ("verified", _evidence(result)),
        ("time", f"{seconds['total']:.2f} s (search {seconds['search']:.2f} s{stopped})"),
    ]
    shown = [entry for entry in result.ledger if entry.before != entry.after] or result.ledger
    ledger = [line for entry in shown for line in _entry_lines(entry)]
    lines += [("" if index else "passes", line) for index, line in enumerate(ledger)]
    return [(label, text) for label, text in lines if text]


def synthesis_estimate(rotations: int, epsilon: float) -> int:
    """About how many T gates so many rotations take, if they share the error equally."""
    return round(rotations * 3 * math.log2(rotations / epsilon)) if rotations else 0


def _unless_zero(count: int) -> str:
    return f"{count:,}" if count else ""


def _t_counts(result: Result[Any]) -> str:
    is_between = result.t_count_before >= result.t_count_fused >= result.t_count
    fused = f" → {result.t_count_fused:,} fused" * is_between
    unchanged = "" if result.changed else " (no gain; the circuit is as it was)"
    return f"{result.t_count_before:,}{fused} → {result.t_count:,}{unchanged}"


def _ands(result: Result[Any]) -> str:
    ands, bound = _unless_zero(result.ands), result.ands_lower_bound
    if not ands or not bound:
        return ands
    if bound >= result.ands:
        return f"{ands} (no network of ANDs and XORs computes these outputs with fewer)"
    return f"{ands} (any network of ANDs and XORs for these outputs needs at least {bound:,})"


def _rotations(result: Result[Any]) -> str:
    """The count before is given too, since it is why a T-count may have risen."""
    before = result.ledger[0].before["rotations"] if result.ledger else result.rotations
    change = f"{before:,} → " * (before != result.rotations) + f"{result.rotations:,}"
    if not result.rotations:
        return change if before else ""
    estimate = synthesis_estimate(result.rotations, epsilon := result.epsilon or _TYPICAL_EPSILON)
    cost = f"about {estimate:,} more T gates, one by one, at --epsilon {epsilon:g}"
    return f"{change} ({cost})"


def _assumed(names: tuple[str, ...]) -> str:
    shown = ", ".join(names[:_MOST_NAMES]) + ", …" * (len(names) > _MOST_NAMES)
    return f"|0⟩ at the start on {counted(len(names), 'wire')}: {shown}" if names else ""


def _evidence(result: Result[Any]) -> str:
    if (verdict := result.verdict) is None:
        return "skipped"
    if verdict.answer != "equal":
        return f"{result.verified} ({verdict.reason}), on {result.checked}"
    against = " against the input with its angles rounded" * result.rounded
    return f"{result.verified}{against} ({verdict.method}), on {result.checked}"


def _entry_lines(entry: Entry) -> Iterator[str]:
    """What the pass did, and beneath that who gained what. The gains add up to the fall in T."""
    changes = [
        f"{word} {entry.before[key]:,} → {entry.after[key]:,}"
        for key, word in _LEDGER_WORDS.items()
        if entry.before[key] != entry.after[key]
    ]
    figures = [
        f"{name} {_number(value)}"
        for name, value in entry.figures.items()
        if name != Figure.AND_BOUND
    ]
    yield f"{entry.name}: {', '.join(changes + figures) or 'the same counts'}"
    for name, hits in entry.hits.items():
        yield f"  {name}: {counted(hits, 'hit')}{_gain(entry.gains[name])}"
    rest = entry.before["t_count"] - entry.after["t_count"] - sum(entry.gains.values())
    if entry.hits and rest:
        yield f"  the pass itself{_gain(rest)}"


def _gain(gain: int) -> str:
    return f", gain {gain:,}" if gain > 0 else f", adds {-gain:,} T" * (gain < 0)


def _number(value: float) -> str:
    return f"{int(value):,}" if float(value).is_integer() else f"{value:.3g}"
