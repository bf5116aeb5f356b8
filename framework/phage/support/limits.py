"""How large a circuit may be. Past a limit, phage refuses before it spends time or memory."""

from __future__ import annotations

from phage.errors import InputError

FILE_BYTES = 1 << 30
WIRES = 2_000_000
"""Also the limit on classical bits. A netlist of a million ANDs takes over a million of each."""
GATES = 50_000_000
"""After unrolling subcircuits, and again after decomposing."""
WIRES_WITHOUT_SPARE = 128
"""Of one gate that is decomposed by finer angles, at a cost that grows as the square."""
PAULI_WIRES = 1 << 15
"""That the products of a .pbc file name. Their tableau grows as the square."""
NESTING = 64
"""Of definitions, includes, blocks and the parts of an expression, each by itself."""
STATEMENT_CHARACTERS = 10_000_000
EXPANSIONS = 50_000
"""Statements that one OpenQASM statement may evaluate, in loops and in gates with new angles."""
EXPANSIONS_PER_DEFINED_STATEMENT = 20
INCLUDES = 1_000
QIR_STEPS = 5_000_000
"""Instructions that are run again, in loops and calls. An endless loop meets this in seconds."""


class LimitError(InputError):
    """A limit was passed."""


def require(amount: int, limit: int, what: str) -> None:
    """Refuse an amount above its limit."""
    if amount > limit:
        shown = f"{amount:,}" if amount < 10**18 else "over 10^18"
        raise LimitError(f"too many {what}: {shown}, and the limit is {limit:,}")
