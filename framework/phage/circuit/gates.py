"""The gate table. A new gate is one row: readers, writers and checkers follow its definition."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from phage.circuit.angle import Angle


class Step(NamedTuple):
    """One gate of a definition. Its wires are positions among the defined gate's operands."""

    gate: str
    wires: tuple[int, ...]
    angles: tuple[Angle, ...] = ()


@dataclass(frozen=True)
class Gate:
    name: str
    wires: int | None
    """The number of operands, controls first; None if it varies."""
    angles: int = 0
    definition: Callable[..., Sequence[Step]] | None = None
    """From the gate's angles to simpler gates with the same matrix, global phase included."""
    eighths: int | None = None
    """k for the gate diag(1, e^{ikπ/4})."""
    inverse: str | None = None
    """The gate that undoes this one when given the negated angles, if that is another gate."""
    unitary: bool = True
    core: bool = False
    """Whether the gate survives lowering."""


def _steps(*steps: tuple[str, *tuple[int, ...]]) -> Callable[[], Sequence[Step]]:
    return lambda: [Step(step[0], step[1:]) for step in steps]


# fmt: off
_CCZ = _steps(
    ("t", 0), ("t", 1), ("t", 2), ("cx", 1, 2), ("tdg", 2), ("cx", 0, 2), ("t", 2),
    ("cx", 1, 2), ("tdg", 2), ("cx", 0, 2), ("cx", 0, 1), ("tdg", 1), ("cx", 0, 1),
)
# fmt: on

GATES: tuple[Gate, ...] = (
    Gate("h", 1, core=True),
    Gate("x", 1, core=True),
    Gate("y", 1, core=True),
    Gate("z", 1, eighths=4, core=True),
    Gate("s", 1, eighths=2, inverse="sdg", core=True),
    Gate("sdg", 1, eighths=6, inverse="s", core=True),
    Gate("t", 1, eighths=1, inverse="tdg", core=True),
    Gate("tdg", 1, eighths=7, inverse="t", core=True),
    Gate("cx", 2, core=True),
    Gate("cz", 2, core=True),
    Gate("swap", 2, definition=_steps(("cx", 0, 1), ("cx", 1, 0), ("cx", 0, 1)), core=True),
    Gate("ccz", 3, definition=_CCZ, core=True),
    Gate("ccx", 3, definition=_steps(("h", 2), ("ccz", 0, 1, 2), ("h", 2)), core=True),
    Gate("p", 1, angles=1, core=True),  # diag(1, e^{iθ})
    Gate("gphase", 0, angles=1, core=True),  # multiplies the state by e^{iθ}
    Gate("measure", 1, unitary=False, core=True),  # in the Z basis, into the operation's bit
    Gate("reset", 1, unitary=False, core=True),
    Gate("barrier", None, unitary=False, core=True),
    Gate("opaque", None, unitary=False, core=True),  # unknown; named by the operation's label
    Gate("mcx", None),  # X on the last operand if all the others are 1
    Gate("mcz", None),
)

CODE: dict[str, int] = {gate.name: code for code, gate in enumerate(GATES)}

PHASE_GATES: tuple[tuple[str, ...], ...] = (
    (),
    ("t",),
    ("s",),
    ("s", "t"),
    ("z",),
    ("z", "t"),
    ("sdg",),
    ("tdg",),
)
"""The gates whose product is diag(1, e^{ikπ/4}), by k."""
