"""What a comparison found, and how."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NoReturn

from phage.circuit import Angle

Answer = Literal["equal", "different", "undecided"]
Evidence = Literal["proved", "sampled", "numerical", "none"]

PATH_SUMS, PRODUCTS, ROTATIONS = "path sums", "matching products", "Pauli rotations"
ORDER, BOUNDS, DENSE, SAMPLES = "gate order", "error bounds", "dense simulation", "samples"
TABLES, SAT, POLYNOMIALS = "truth tables", "SAT", "polynomials"
"""The provers, as a verdict names them."""


@dataclass(frozen=True)
class Witness:
    """An input, and outcomes, on which two circuits differ."""

    state: str
    """A product state of the data wires, wire 0 first: 0 1 + - and r l for (|0⟩ ± i|1⟩)/√2."""
    outcomes: tuple[int, ...] = ()
    """Of the measurements, in order, of the circuit with more wires, or else of the second."""
    other_state: str | None = None
    """If given, the circuits differ by one factor on `state` and by another on this input."""

    def __str__(self) -> str:
        states = " and ".join(f"|{s}>" for s in (self.state, self.other_state) if s is not None)
        outcomes = "".join(map(str, self.outcomes))
        return f"input {states}" + (f", outcomes {outcomes}" if outcomes else "")


@dataclass(frozen=True)
class Proof:
    """What an exact method knows besides that the circuits are equal."""

    provers: tuple[str, ...]
    phase: Angle | None = None
    error: float = 0.0
    """A bound on what the rounding of decimal angles leaves open."""
    log_probability: int = 0
    """Of the postselection's success, to base 2."""
    distance: float = 0.0
    """A bound on what approximate steps add, in operator norm."""


@dataclass(frozen=True)
class Lead:
    """Where a failed proof suggests to look for a witness."""

    wires: frozenset[int]
    """The inputs that are 1."""
    places: frozenset[int]
    """The measurements that give 1."""


@dataclass(frozen=True)
class Verdict:
    answer: Answer
    evidence: Evidence
    method: str
    """The provers that gave the answer."""
    reason: str
    witness: Witness | None = None
    phase: Angle | None = None
    """The φ with b = e^{iφ}·a, if they are equal and no outcome was dropped or postselected."""
    seconds: float = 0.0
    distance: float | None = None
    """If they are equal within an epsilon, the bound on their distance that was proved."""
    notices: tuple[str, ...] = ()
    """What had to be assumed in order to compare them."""

    def __str__(self) -> str:
        how = "" if self.evidence == "none" else f" ({self.evidence}, by {self.method})"
        witness = f"\nwitness: {self.witness}" if self.witness else ""
        return f"{self.answer}{how}: {self.reason}{witness}"

    def __bool__(self) -> NoReturn:
        raise TypeError("a verdict has three answers, so test verdict.answer == 'equal'")
