"""The gate table. A new gate is one row: readers, writers and checkers follow its definition."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from phage.circuit import definitions as d
from phage.circuit.definitions import Step as Step
from phage.circuit.definitions import fixed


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
    """For a core gate that negating its angles does not undo: the gate that does."""
    controlled: str | None = None
    """The gate that is this one with one more control."""
    unitary: bool = True
    core: bool = False
    """Whether the gate survives lowering."""


GATES: tuple[Gate, ...] = (
    Gate("h", 1, controlled="ch", core=True),
    Gate("x", 1, controlled="cx", core=True),
    Gate("y", 1, definition=d.y, controlled="cy", core=True),
    Gate("z", 1, eighths=4, controlled="cz", core=True),
    Gate("s", 1, eighths=2, inverse="sdg", core=True),
    Gate("sdg", 1, eighths=6, inverse="s", core=True),
    Gate("t", 1, eighths=1, inverse="tdg", core=True),
    Gate("tdg", 1, eighths=7, inverse="t", core=True),
    Gate("cx", 2, controlled="ccx", core=True),
    Gate("cz", 2, definition=fixed(("h", 1), ("cx", 0, 1), ("h", 1)), controlled="ccz", core=True),
    Gate("swap", 2, definition=d.swap, controlled="cswap", core=True),
    Gate("ccz", 3, definition=d.ccz, controlled="mcz", core=True),
    Gate("ccx", 3, definition=d.ccx, controlled="mcx", core=True),
    Gate("p", 1, angles=1, controlled="cp", core=True),  # diag(1, e^{iθ})
    Gate("gphase", 0, angles=1, controlled="p", core=True),  # multiplies the state by e^{iθ}
    Gate("measure", 1, unitary=False, core=True),  # in the Z basis, into the operation's bit
    Gate("reset", 1, unitary=False, core=True),
    Gate("barrier", None, unitary=False, core=True),
    Gate("opaque", None, unitary=False, core=True),  # unknown; named by the operation's label
    Gate("mcx", None, controlled="mcx"),  # X on the last operand if all the others are 1
    Gate("mcz", None, controlled="mcz"),
    Gate("mcp", None, angles=1, controlled="mcp"),  # e^{iθ} if all operands are 1
    Gate("id", 1, definition=fixed()),
    Gate("sx", 1, definition=fixed(("h", 0), ("s", 0), ("h", 0)), controlled="csx"),
    Gate("sxdg", 1, definition=fixed(("h", 0), ("sdg", 0), ("h", 0)), controlled="csxdg"),
    Gate("rx", 1, angles=1, definition=d.rx, controlled="crx"),
    Gate("ry", 1, angles=1, definition=d.ry, controlled="cry"),
    Gate("rz", 1, angles=1, definition=d.rz, controlled="crz"),
    Gate("u", 1, angles=3, definition=d.u, controlled="cu3"),
    Gate("u2", 1, angles=2, definition=d.u2),
    Gate("cy", 2, definition=fixed(("sdg", 1), ("cx", 0, 1), ("s", 1))),
    Gate("ch", 2, definition=d.ch),
    Gate("csx", 2, definition=d.csx),
    Gate("csxdg", 2, definition=d.csxdg),
    Gate("cp", 2, angles=1, definition=d.cp, controlled="mcp"),
    Gate("crx", 2, angles=1, definition=d.crx),
    Gate("cry", 2, angles=1, definition=d.cry),
    Gate("crz", 2, angles=1, definition=d.crz),
    Gate("cu3", 2, angles=3, definition=d.cu3),
    Gate("cu", 2, angles=4, definition=d.cu),
    Gate("rxx", 2, angles=1, definition=d.rxx),
    Gate("rzz", 2, angles=1, definition=d.rzz),
    Gate("iswap", 2, definition=fixed(("s", 0), ("s", 1), ("cz", 0, 1), ("swap", 0, 1))),
    Gate("w", 2, definition=fixed(("cx", 0, 1), ("ch", 1, 0), ("cx", 0, 1))),  # H on |01⟩, |10⟩
    Gate("cswap", 3, definition=fixed(("cx", 2, 1), ("ccx", 0, 1, 2), ("cx", 2, 1))),
    Gate("peres", 3, definition=fixed(("ccx", 0, 1, 2), ("cx", 0, 1))),
    Gate("rccx", 3, definition=d.rccx),  # Toffoli up to relative phases
    Gate("rc3x", 4, definition=d.rc3x),
    Gate("c3sqrtx", 4, definition=d.c3sqrtx),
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
