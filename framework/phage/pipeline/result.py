"""What a run gives back, as data and in words."""

from __future__ import annotations

import html
import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from phage.errors import counted
from phage.pipeline.accounts.ledger import Entry, Figure, summed
from phage.pipeline.accounts.rows import RowReport

if TYPE_CHECKING:
    from phage.tactics.moves import Tally
    from phage.verification import Verdict

AnyCircuit = TypeVar("AnyCircuit")

_NOT_DATA = ("circuit", "verdict")
_DERIVED = ("verified", "prover", "ands", "ands_lower_bound", "figures", "credit")
_TYPICAL_EPSILON = 1e-3
_MOST_NAMES = 8
_LEDGER_WORDS = {"t_count": "T", "rotations": "rotations", "two_qubit_gates": "two-qubit"}


@dataclass(frozen=True, repr=False)
class Result(Generic[AnyCircuit]):
    circuit: AnyCircuit
    changed: bool
    """False if nothing was gained, and `circuit` is the one that was given."""
    t_count_before: int
    t_count_fused: int
    """After merging and fusing rotations, before any search."""
    t_count: int
    """A CCZ that is kept whole counts as 7."""
    t_depth: int
    cczs: int
    rotations: int
    """Those by an angle that is no multiple of π/4."""
    two_qubit_gates: int
    gates: int
    ancillas: int
    control_ancillas: int
    """How many of the ancillas, the first ones, serve gates with many controls."""
    postselected: bool
    """Whether it is right only if the other ancillas are all found in |0⟩ at the end."""
    strategy: str
    stop_reason: str
    """"finished", "time limit" or "interrupted"."""
    seconds: Mapping[str, float]
    """By stage, and the "total"."""
    tactics: Mapping[str, Tally]
    history: Sequence[tuple[float, int]]
    """Each new lowest T-count, with the seconds of search before it."""
    verdict: Verdict | None = None
    passes: str = "auto"
    objective: str = "t"
    ledger: Sequence[Entry] = ()
    """What each pass on the path that was kept did."""
    measurements: int = 0
    opaque_gates: int = 0
    """Those that phage could not see into. They add nothing to the other counts."""
    zero: tuple[str, ...] = ()
    """The names of the wires that were assumed to start in |0⟩."""
    epsilon: float | None = None
    error_bound: float = 0.0
    """How much of `epsilon` was spent."""
    notices: Sequence[str] = ()
    routes: Sequence[RowReport] = ()
    """What came of each row of the route table, if one was run."""
    checked: str | None = None
    """What the verifier was given, such as "the file read back" or "the circuit in memory"."""
    rounded: bool = False
    """Whether `angle_tolerance` moved an angle, so that the verdict is on the rounded input."""
    results: tuple[str, ...] | None = None
    """The names of the bits that were to be kept. None if all were."""
    wires_before: int = 0
    wires: int = 0
    t_depth_before: int = 0
    toffoli_depth_before: int = 0
    toffoli_depth: int = 0
    """In whole Toffolis and CCZs, so 0 if all are spelt out in T gates."""
    two_qubit_gates_before: int = 0
    spacetime_before: float = 0.0
    spacetime: float = 0.0
    """In physical qubit-seconds, on the objective's machine."""
    rotation_layers: float = 0
    work_history: Sequence[tuple[int, int]] = ()
    """As `history`, with the counted work in place of the seconds."""
    budget_spent: float | None = None
    """The share of their limits on work that the searches spent. None if none had a limit."""
    decisions: Sequence[Mapping[str, Any]] = ()
    """Each turn of a tactic, if the option `decisions` asked for them."""

    @property
    def figures(self) -> dict[str, float]:
        """What the passes noted, added up by name."""
        return summed(entry.figures for entry in self.ledger)

    @property
    def ands(self) -> int:
        """The products that were computed on ancillas."""
        return int(self.figures.get(Figure.ANDS, 0))

    @property
    def ands_lower_bound(self) -> int | None:
        """No network of ANDs and XORs computes the outputs with fewer. None if not known."""
        noted = [entry.figures for entry in self.ledger if Figure.ANDS in entry.figures]
        bound = noted[0].get(Figure.AND_BOUND) if len(noted) == 1 else None
        return None if bound is None else int(bound)

    @property
    def credit(self) -> dict[str, dict[str, int]]:
        """The hits and the gain of each tactic and identity, on the path that was kept."""
        gains = summed(entry.gains for entry in self.ledger)
        hits = summed(entry.hits for entry in self.ledger)
        return {name: {"hits": hits[name], "gain": gains[name]} for name in hits}

    @property
    def verified(self) -> str:
        """One of "proved", "sampled", "numerical", "undecided" and "skipped"."""
        if self.verdict is None:
            return "skipped"
        return self.verdict.evidence if self.verdict.answer == "equal" else "undecided"

    @property
    def prover(self) -> str | None:
        """What found the circuits equal."""
        verdict = self.verdict
        return verdict.method if verdict is not None and verdict.answer == "equal" else None

    def as_dict(self) -> dict[str, Any]:
        """All but the circuit, ready for JSON."""
        data = {name: value for name, value in vars(self).items() if name not in _NOT_DATA}
        data["tactics"] = {name: asdict(tally) for name, tally in self.tactics.items()}
        data["ledger"] = [entry.as_dict() for entry in self.ledger]
        data["routes"] = [asdict(row) for row in self.routes]
        return data | {name: getattr(self, name) for name in _DERIVED}

    def summary(self, *, routes: bool = False) -> str:
        """As the command prints it. With `routes`, it has a line for each row of the table."""
        lines = summary_lines(self)
        if routes:
            rows = [*map(str, self.routes)] or ["no table of routes was run"]
            lines += [("" if index else "routes", row) for index, row in enumerate(rows)]
        return "\n".join(f"{label:<16} {text}" for label, text in lines)

    def __repr__(self) -> str:
        counts = f"{self.t_count_before} → {self.t_count}"
        return f"<Result: T-count {counts}, {self.ancillas} ancillas, {self.verified}>"

    def __str__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        cell = '<{0} style="text-align: left">{1}</{0}>'.format
        rows = (
            cell("th", html.escape(a)) + cell("td", html.escape(b)) for a, b in summary_lines(self)
        )
        picture = getattr(self.circuit, "_repr_svg_", str)() or ""
        return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>" + picture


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
    toffoli_depth = _change(result.toffoli_depth_before, result.toffoli_depth)
    lines = [
        ("T-count", _t_counts(result)),
        ("ANDs", _ands(result)),
        ("CCZs", _unless_zero(result.cczs)),
        ("other rotations", _rotations(result)),
        ("opaque gates", opaque * bool(result.opaque_gates)),
        ("T-depth", _change(result.t_depth_before, result.t_depth)),
        ("Toffoli depth", toffoli_depth * bool(result.toffoli_depth)),
        ("wires", _change(result.wires_before, result.wires)),
        ("ancillas", f"{result.ancillas:,}" + (controls if result.control_ancillas else "")),
        ("measurements", _unless_zero(result.measurements)),
        ("postselected", "right only if they are all found in 0" if result.postselected else ""),
        ("two-qubit gates", _change(result.two_qubit_gates_before, result.two_qubit_gates)),
        ("spacetime", _spacetime(result)),
        ("assumed", _assumed(result.zero)),
        ("results", _results(result.results)),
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


def _change(before: int, after: int) -> str:
    return f"{before:,} → {after:,}"


def qubit_seconds(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _spacetime(result: Result[Any]) -> str:
    before, after = result.spacetime_before, result.spacetime
    text = f"{qubit_seconds(before)} → {qubit_seconds(after)} qubit-seconds"
    if result.objective == "t" and result.t_count < result.t_count_before and after > before:
        return f"{text} (fewer T gates, but dearer on a machine; use --objective spacetime)"
    return text if before or after else ""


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


def _results(names: tuple[str, ...] | None) -> str:
    if names is None:
        return ""
    return "only " + textwrap.shorten(", ".join(names), 60, placeholder=" …") if names else "none"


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
