"""Whether a hint is a circuit that every prover reads in one way.

Two steps meet at each hint. If their provers took it for different operators, a false chain could
hold, so whatever is odd is refused.
"""

from __future__ import annotations

import numpy as np

from phage.circuit import Circuit, Condition, lower
from phage.circuit.rows import DETAIL, is_gate
from phage.circuit.soundness import malformation
from phage.errors import InputError
from phage.verification.deadline import UndecidedError

_ANY_WIDTH = ("barrier", "opaque", "mcx", "mcz", "mcp")


def usable(hint: Circuit) -> Circuit:
    """The hint in core gates."""
    if fault := malformation(hint) or _oddity(hint):
        raise UndecidedError(f"a hint cannot be used: {fault}")
    return lowered(hint, 0)


def lowered(circuit: Circuit, ancillas: int) -> Circuit:
    try:
        return lower(circuit, ancillas)
    except InputError as error:
        raise UndecidedError(f"a hint cannot be used: {error}") from error


def _oddity(hint: Circuit) -> str | None:
    rows = hint.rows[hint.rows[:, DETAIL] > 0]
    traits = [(d.bit is not None, bool(d.more_wires), _is_odd(d.condition)) for d in hint.details]
    has_bit, has_more, is_odd = np.array(traits)[rows[:, DETAIL]].T
    if is_odd.any() or (has_bit & ~is_gate(rows, "measure")).any():
        return "a gate has a condition that means nothing, or a bit though it measures nothing"
    if (has_more & ~(is_gate(rows, *_ANY_WIDTH) & (rows[:, DETAIL - 1] >= 0))).any():
        return "a gate has too many wires"
    for *wires, index in rows[has_more, 1:].tolist():
        if len(set(wires := [*wires, *hint.details[index].more_wires])) < len(wires):
            return "a gate has the same wire twice"
    return None


def _is_odd(condition: Condition | None) -> bool:
    if condition is None:
        return False
    return condition.value < 0 or not 0 < len(set(condition.bits)) == len(condition.bits)
