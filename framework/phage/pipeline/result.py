"""What a run gives back."""

from __future__ import annotations

import html
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

if TYPE_CHECKING:
    from phage.tactics.moves import Tally
    from phage.verification import Verdict

AnyCircuit = TypeVar("AnyCircuit")

_NOT_DATA = ("circuit", "verdict")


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

    @property
    def verified(self) -> str:
        """One of "proved", "sampled", "numerical", "undecided" and "skipped"."""
        if self.verdict is None:
            return "skipped"
        return self.verdict.evidence if self.verdict.answer == "equal" else "undecided"

    def as_dict(self) -> dict[str, Any]:
        """All but the circuit, ready for JSON."""
        data = {name: value for name, value in vars(self).items() if name not in _NOT_DATA}
        tactics = {name: asdict(tally) for name, tally in self.tactics.items()}
        return data | {"tactics": tactics, "verified": self.verified}

    def __repr__(self) -> str:
        counts = f"{self.t_count_before} → {self.t_count}"
        return f"<Result: T-count {counts}, {self.ancillas} ancillas, {self.verified}>"

    def __str__(self) -> str:
        return "\n".join(f"{label:<16} {text}" for label, text in self._lines())

    def _repr_html_(self) -> str:
        cell = '<{0} style="text-align: left">{1}</{0}>'.format
        rows = (cell("th", html.escape(a)) + cell("td", html.escape(b)) for a, b in self._lines())
        picture = getattr(self.circuit, "_repr_svg_", str)() or ""
        return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>" + picture

    def _lines(self) -> list[tuple[str, str]]:
        counts = f"{self.t_count_before:,} → {self.t_count_fused:,} fused → {self.t_count:,}"
        controls = f" (the first {self.control_ancillas} for gates with many controls)"
        stopped = "" if self.stop_reason == "finished" else f", {self.stop_reason}"
        lines = [
            ("T-count", counts + ("" if self.changed else " (no gain; the circuit is as it was)")),
            ("CCZs", f"{self.cczs:,}" if self.cczs else ""),
            ("other rotations", f"{self.rotations:,}" if self.rotations else ""),
            ("T-depth", f"{self.t_depth:,}"),
            ("ancillas", f"{self.ancillas:,}" + (controls if self.control_ancillas else "")),
            ("postselected", "right only if they are all found in 0" if self.postselected else ""),
            ("two-qubit gates", f"{self.two_qubit_gates:,}"),
            ("verified", self._evidence()),
            (
                "time",
                f"{self.seconds['total']:.2f} s (search {self.seconds['search']:.2f} s{stopped})",
            ),
        ]
        for index, (name, tally) in enumerate(self.tactics.items()):
            fired = f"{name}: {tally.hits:,} hits in {tally.tries:,} tries, gain {tally.gain:,}"
            lines.append(("" if index else "tactics", fired))
        return [(label, text) for label, text in lines if text]

    def _evidence(self) -> str:
        if self.verdict is None:
            return "skipped"
        decided = self.verdict.answer == "equal"
        return f"{self.verified} ({self.verdict.method if decided else self.verdict.reason})"
