"""Rewriting a circuit in fewer kinds of gate, exactly."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from phage.circuit.builder import CircuitBuilder
from phage.circuit.circuit import DETAIL, GATE, Circuit
from phage.circuit.controls import MANY_CONTROLS, Spare, clean_wires_wanted, decompose
from phage.circuit.definitions import Step
from phage.circuit.gates import CODE, GATES, PHASE_GATES
from phage.circuit.modifiers import parts
from phage.errors import InputError

CORE = frozenset(gate.name for gate in GATES if gate.core)
_SLOTS = DETAIL - 1
"""In a template, wires below this stand for the row's operands, and wire w is w + `_SLOTS`."""


def lower(circuit: Circuit, ancillas: int | None = None) -> Circuit:
    """The same operator, global phase included, in core gates alone.

    A `p` remains only if its angle is no multiple of π/4. Gates with many controls share up to
    `ancillas` new wires, which start and end in |0⟩. With too few they borrow idle wires, and with
    no idle wire they use finer angles.
    """
    return restrict(circuit, CORE, ancillas)


def without_many_controls(circuit: Circuit, ancillas: int | None) -> Circuit:
    """Decompose the gates on four or more wires, as `lower` does, and leave the rest."""
    narrow = [gate.name for gate in GATES if gate.wires is not None and gate.wires <= _SLOTS]
    wide = (circuit.rows[:, GATE] == CODE["c3sqrtx"]) | np.isin(
        circuit.rows[:, GATE], [CODE[name] for name in MANY_CONTROLS]
    )
    return restrict(circuit, narrow, ancillas) if wide.any() else circuit


def restrict(circuit: Circuit, native: Collection[str], ancillas: int | None = 0) -> Circuit:
    """Replace each gate that is not `native` by its definition, for as long as it has one."""
    if ancillas is not None and ancillas < 0:
        raise InputError(f"the number of ancillas cannot be negative, but is {ancillas}")
    chosen = _foreign_rows(circuit, native)
    if not len(chosen):
        return circuit
    kinds, kind_of = _kinds(circuit.rows[chosen])
    operations = list(Circuit(circuit.layout, kinds, circuit.details))
    steps = [Step(o.gate, o.wires, o.angles) for o in operations]
    wanted = (
        max(
            clean_wires_wanted(part)
            for s in steps
            if len(s.wires) > 2
            for part in _unfold(s, native)
        )
        if any(len(s.wires) > 2 for s in steps)
        else 0
    )
    added = wanted if ancillas is None else min(wanted, ancillas)
    first_clean = _SLOTS + circuit.wires
    spare = Spare(range(first_clean, first_clean + added), range(_SLOTS, first_clean + added))

    builder = CircuitBuilder()
    renumbered = np.array([builder.detail_index(detail) for detail in circuit.details], np.int32)
    ends = [0]
    for operation, step in zip(operations, steps, strict=True):
        if not _by_slots(CODE[step.gate]):
            step = step._replace(wires=tuple(wire + _SLOTS for wire in step.wires))
        for part in _lowered(step, native, spare):
            builder.append(*part, operation.condition)
        ends.append(len(builder))
    templates = builder.build(first_clean + added)
    rows = circuit.rows.copy()
    rows[:, DETAIL] = renumbered[rows[:, DETAIL]]
    rows = _splice(
        rows, chosen, templates.rows, np.array(ends[:-1])[kind_of], np.diff(ends)[kind_of]
    )
    return Circuit(circuit.layout.extended(added), rows, templates.details)


def _by_slots(code: int) -> bool:
    """Whether one template serves the gate on any wires."""
    return (GATES[code].wires or 0) <= _SLOTS and GATES[code].wires is not None


def _foreign_rows(circuit: Circuit, native: Collection[str]) -> NDArray[np.intp]:
    rows = circuit.rows
    foreign = np.array([_is_foreign(gate.name, native) for gate in GATES])[rows[:, GATE]]
    named = np.array([bool(d.angles) and d.angles[0].eighths is not None for d in circuit.details])
    if named.any():
        foreign |= (rows[:, GATE] == CODE["p"]) & named[rows[:, DETAIL]]
    return np.flatnonzero(foreign)


def _is_foreign(name: str, native: Collection[str]) -> bool:
    divisible = GATES[CODE[name]].definition is not None or name in MANY_CONTROLS
    return divisible and name not in native


def _kinds(rows: NDArray[np.int32]) -> tuple[NDArray[np.int32], NDArray[np.intp]]:
    """One row for each template that is needed, and the template of each given row."""
    slotted = np.array([_by_slots(code) for code in range(len(GATES))])[rows[:, GATE]]
    keys = rows[:, DETAIL].astype(np.int64) * len(GATES) + rows[:, GATE]
    keys[~slotted] = -1 - np.unique(rows[~slotted], axis=0, return_inverse=True)[1].ravel()
    _, first, kind_of = np.unique(keys, return_index=True, return_inverse=True)
    kinds = rows[first]
    operands = kinds[:, 1:DETAIL]
    operands[:] = np.where(slotted[first, None] & (operands >= 0), np.arange(_SLOTS), operands)
    return kinds, kind_of


def _unfold(step: Step, native: Collection[str]) -> Iterator[Step]:
    """Follow definitions down to native gates and those with many controls."""
    if step.gate == "p" and (eighths := step.angles[0].eighths) is not None:
        yield from (Step(name, step.wires) for name in PHASE_GATES[eighths])
    elif step.gate == "gphase" and step.angles[0].eighths == 0:
        return
    elif step.gate in native or (steps := parts(step)) is None:
        yield step
    else:
        for part in steps:
            yield from _unfold(part, native)


def _lowered(step: Step, native: Collection[str], spare: Spare) -> Iterable[Step]:
    for part in _unfold(step, native):
        if part.gate in MANY_CONTROLS:
            for piece in decompose(part, spare):
                yield from _unfold(piece, native)
        else:
            yield part


def _splice(
    rows: NDArray[np.int32],
    chosen: NDArray[np.intp],
    templates: NDArray[np.int32],
    starts: NDArray[np.intp],
    lengths: NDArray[np.intp],
) -> NDArray[np.int32]:
    """Put in place of each chosen row its stretch of `templates`, on that row's wires."""
    counts = np.ones(len(rows), np.intp)
    counts[chosen] = lengths
    result = np.repeat(rows, counts, axis=0)
    within = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    places = np.repeat((np.cumsum(counts) - counts)[chosen], lengths) + within
    new = templates[np.repeat(starts, lengths) + within]
    wires = new[:, 1:DETAIL]
    operands = np.take_along_axis(result[places, 1:DETAIL], wires.clip(0, _SLOTS - 1), axis=1)
    wires[:] = np.where(wires >= _SLOTS, wires - _SLOTS, np.where(wires < 0, -1, operands))
    result[places] = new
    return result
