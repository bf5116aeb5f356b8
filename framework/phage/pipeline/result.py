"""What a run gives back."""

from __future__ import annotations

import html
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from phage.pipeline.accounts.ledger import Entry, Figure, summed
from phage.pipeline.accounts.rows import RowReport
from phage.pipeline.accounts.summary import summary_lines

if TYPE_CHECKING:
    from phage.tactics.moves import Tally
    from phage.verification import Verdict

AnyCircuit = TypeVar("AnyCircuit")

_NOT_DATA = ("circuit", "verdict")
_DERIVED = ("verified", "prover", "ands", "ands_lower_bound", "figures", "credit")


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
