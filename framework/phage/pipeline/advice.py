"""Telling the user which `--results` and `--zero` would let the passes see through erasures."""

from __future__ import annotations

import shlex
from collections import Counter
from collections.abc import Collection

import numpy as np

from phage.circuit import Circuit, lower
from phage.circuit.layout import in_ranges, spans
from phage.circuit.rows import DETAIL, is_gate
from phage.views import logic

_CONFIRMED = 20_000
"""Up to so many gates, which takes a fraction of a second, only proved erasures count. In a longer
circuit the kinds of the gates must do."""

_Measurement = tuple[int, int]
"""A wire and a bit."""


def on_erasures(
    circuit: Circuit, zeros: Collection[int], results: Collection[int] | None
) -> str | None:
    """The options as they should be given, with what is already assumed."""
    if len(circuit) > logic.MOST_FOR_TWIN:
        return None
    rows = circuit.rows[is_gate(circuit.rows, "measure")][:, [1, DETAIL]].tolist()
    measured = [(wire, circuit.details[index].bit or 0) for wire, index in rows]
    unread = _for_corrections(circuit, measured).difference(results or ()) if measured else set()
    if not (erased := [(wire, bit) for wire, bit in measured if bit in unread]):
        return None
    work = _first_written(circuit, {wire for wire, _ in erased}.difference(zeros))
    if len(circuit) <= _CONFIRMED and (work or results is None):
        read = set(range(circuit.layout.bits)) - unread
        core = lower(circuit)
        twin = logic.twin(core, {*zeros, *work, *range(circuit.wires, core.wires)}, read, None)
        erased = twin.erased if twin else []
        work &= {wire for wire, _ in erased}
    left = {bit for _, bit in Counter(measured) - Counter(erased)}
    spare = {bit for _, bit in erased} - left
    advice = []
    if results is None and spare:
        names = ",".join(in_ranges(spans(circuit.layout.bit_registers), left)) or "none"
        advice.append(("some outcomes are used only for corrections", "--results", names))
    if work and (spare or results is not None):
        names = ",".join(circuit.layout.names_of({*work, *zeros}))
        advice.append(("some erased wires are not known to start in |0⟩", "--zero", names))
    causes = ", and ".join(cause for cause, _, _ in advice)
    flags = " ".join(f"{flag} {shlex.quote(names)}" for _, flag, names in advice)
    return f"{causes}, so this could help: {flags}" if advice else None


def _for_corrections(circuit: Circuit, measured: list[_Measurement]) -> set[int]:
    """The bits that call for signs or flips and nothing else, and whose wires have Hadamards."""
    rows = circuit.rows
    is_correction = is_gate(rows, "z", "cz", "x", "cx")
    fit, unfit = (
        {
            bit
            for index in np.flatnonzero(np.bincount(rows[chosen, DETAIL])).tolist()
            if (condition := circuit.details[index].condition)
            for bit in condition.bits
        }
        for chosen in (is_correction, ~is_correction)
    )
    hadamards = np.bincount(rows[is_gate(rows, "h"), 1], minlength=circuit.wires).tolist()
    return fit - unfit - {bit for wire, bit in measured if not hadamards[wire]}


def _first_written(circuit: Circuit, wires: set[int]) -> set[int]:
    """Those whose first gate has them as its target, and is no reset."""
    rows, first = circuit.rows, np.full(circuit.wires + 1, len(circuit))
    places = np.flatnonzero(~is_gate(rows, "barrier"))
    for operands in rows[places, 1:DETAIL].T:
        np.minimum.at(first, operands, places)
    gates = {wire: circuit[first[wire]] for wire in wires}
    return {wire for wire, its in gates.items() if its.gate != "reset" and its.wires[-1] == wire}
