"""The answer to a claim."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from phage.errors import InputError, Problem

Status = Literal["proved", "refuted", "undecided"]


@dataclass(frozen=True)
class Counterexample:
    """The smallest size at which a claim fails, and a basis state with the fewest ones there."""

    values: Mapping[str, int]
    """The sizes, and the choices that name the member of a family."""
    state: Mapping[str, str]
    """The bits of each wire or set. Long runs of one bit are written as in 0^100."""
    phase: str
    """What left·right⁻¹ leaves on that state, relative to the state of all zeros.

    If `given` excludes that state, the judgement's reason names the one that takes its place.
    """

    def __str__(self) -> str:
        at = f"at {assignments(self.values)}, " if self.values else ""
        return f"{at}the basis state {assignments(self.state)} is left with the phase {self.phase}"


@dataclass(frozen=True)
class Difference:
    """The smallest size at which two sides differ, and an input with the fewest ones there."""

    values: Mapping[str, int]
    """The sizes and numbers."""
    state: Mapping[str, str]
    """The bits of each wire or set, from its first."""
    output: str
    left: str
    right: str

    def __str__(self) -> str:
        at = [f"at {assignments(self.values)}"] * bool(self.values)
        at += [f"on the input {assignments(self.state)}"] * bool(self.state)
        sides = f"{self.output} is {self.left} on the left and {self.right} on the right"
        return ", ".join([*at, sides])


@dataclass(frozen=True)
class Judgement:
    name: str
    path: Path
    line: int
    status: Status
    reason: str
    """What was proved, or why it was not."""
    counterexample: Counterexample | Difference | None = None
    missing: tuple[str, ...] = ()
    """If the claim is off only by a Clifford: statements that complete `identity` or `left`."""

    def __str__(self) -> str:
        return str(self.problem())

    def problem(self) -> Problem:
        joint = " " if self.status == "proved" else ": "
        lines = [f"{self.name} is {self.status}{joint}{self.reason}".rstrip(), *self.missing]
        return Problem("\n    ".join(lines), str(self.path), self.line)


class UnprovedError(InputError):
    """An identity that was to be used is refuted or undecided."""

    def __init__(self, *problems: Problem | str, exit_status: int = 1) -> None:
        super().__init__(*problems)
        self.exit_status = exit_status


def exit_status(judgements: Iterable[Judgement]) -> int:
    statuses = {judgement.status for judgement in judgements}
    return 1 if "refuted" in statuses else 3 if "undecided" in statuses else 0


def assignments(values: Mapping[Any, object]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())
