"""Whether a circuit that was made in bulk, by a plugin or from a file, is well formed."""

from __future__ import annotations

import numpy as np

from phage.circuit.circuit import DETAIL, GATE, ROW_WIDTH, Circuit, Detail
from phage.circuit.gates import CODE, GATES

_OPERANDS = np.array([min(3, -1 if gate.wires is None else gate.wires) for gate in GATES], np.int8)
_ANGLES = np.array([gate.angles if gate.unitary else -1 for gate in GATES], np.int8)


def malformation(circuit: Circuit) -> str | None:
    """The first fault, in words. Kernels check no bounds, so they must never meet one."""
    rows, details = circuit.rows, circuit.details
    if rows.dtype != np.int32 or rows.shape[1:] != (ROW_WIDTH,) or details[:1] != (Detail(),):
        return "its rows are not five 32-bit integers each, or its first detail is not empty"
    codes, a, b, c, places = rows.T
    if not len(rows):
        return None
    if (
        min(codes.min(), places.min()) < 0
        or codes.max() >= len(GATES)
        or places.max() >= len(details)
    ):
        return "a row names no known gate or detail"
    if rows.min() < -1 or max(a.max(), b.max(), c.max()) >= circuit.wires:
        return f"a gate lies outside the {circuit.wires} wires"
    wanted = _OPERANDS[codes]
    found = (a >= 0).view(np.int8) + (b >= 0).view(np.int8) + (c >= 0).view(np.int8)
    repeats = (b >= 0) & ((a == b) | (a < 0)) | (c >= 0) & ((a == c) | (b == c) | (b < 0))
    if ((wanted >= 0) & (wanted != found) | repeats).any():
        return "a gate has the wrong number of wires, or the same wire twice"
    return _wrong_detail(circuit)


def _wrong_detail(circuit: Circuit) -> str | None:
    codes, places, bits = circuit.rows[:, GATE], circuit.rows[:, DETAIL], circuit.layout.bits
    angles = np.array([len(detail.angles) for detail in circuit.details], np.int8)[places]
    if ((wanted := _ANGLES[codes]) != angles)[wanted >= 0].any():
        return "a gate has the wrong number of angles"
    has_bit = np.array([detail.bit is not None for detail in circuit.details])
    if not has_bit[places[codes == CODE["measure"]]].all():
        return "a measurement has no bit"
    for detail in circuit.details:
        has_bits = all(0 <= bit < bits for bit in detail.bits)
        if not has_bits or not all(0 <= wire < circuit.wires for wire in detail.more_wires):
            return f"a gate lies outside the {circuit.wires} wires or the {bits} bits"
    return None
