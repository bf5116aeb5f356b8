"""Rewriting a circuit in fewer kinds of gate, exactly."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from phage.circuit.builder import CircuitBuilder
from phage.circuit.circuit import DETAIL, GATE, Circuit, Operation
from phage.circuit.controls import MANY_CONTROLS, Spare, clean_wires_wanted, decompose
from phage.circuit.definitions import Step
from phage.circuit.gates import CODE, GATES, PHASE_GATES
from phage.circuit.modifiers import parts
from phage.errors import InputError
from phage.support import limits

CORE = frozenset(gate.name for gate in GATES if gate.core)
_SLOTS = DETAIL - 1
"""In a template, wires below this stand for the row's operands, and wire w is w + `_SLOTS`."""
_LOWERED: WeakValueDictionary[int, Circuit] = WeakValueDictionary()
"""The living results of `lower`, by their `id`. Lowering one of them again takes no work."""


def lower(circuit: Circuit, ancillas: int | None = None, *, frugal: bool = False) -> Circuit:
    """The same operator, global phase included, in core gates alone.

    A `p` remains only if its angle is no multiple of π/4. Gates with many controls share up to
    `ancillas` new wires, which start and end in |0⟩. With too few they borrow idle wires, and with
    no idle wire they use finer angles. With `frugal`, one new wire is enough for as few Toffolis as
    many would give, but fewer of them then form a product on a clean wire.
    """
    if _LOWERED.get(id(circuit)) is not circuit or (ancillas or 0) < 0:
        circuit = restrict(circuit, CORE, ancillas, frugal)
        _LOWERED[id(circuit)] = circuit
    return circuit


def without_many_controls(circuit: Circuit, ancillas: int | None) -> Circuit:
    """Decompose the gates with many controls as `lower` does, and leave the rest."""
    wide = {*MANY_CONTROLS, "c3sqrtx"}
    present = np.isin(circuit.rows[:, GATE], [CODE[name] for name in wide]).any()
    return restrict(circuit, CODE.keys() - wide, ancillas) if present else circuit


def cczs_as_toffolis(circuit: Circuit) -> Circuit:
    """With each CCZ as a Toffoli between Hadamards, so that OpenQASM can hold it whole."""
    chosen = circuit.rows[:, GATE] == CODE["ccz"]
    rows = np.repeat(circuit.rows, 1 + 2 * chosen, axis=0)
    middles = np.flatnonzero(chosen) + 2 * np.arange(chosen.sum()) + 1
    rows[middles, GATE] = CODE["ccx"]
    for sides in (middles - 1, middles + 1):
        rows[sides, GATE], rows[sides, 1], rows[sides, 2:DETAIL] = CODE["h"], rows[middles, 3], -1
    return Circuit(circuit.layout, rows, circuit.details)


def restrict(
    circuit: Circuit, native: Collection[str], ancillas: int | None = 0, frugal: bool = False
) -> Circuit:
    """Replace each gate that is not `native` by its definition, for as long as it has one."""
    if ancillas is not None and ancillas < 0:
        raise InputError(f"the number of ancillas cannot be negative, but is {ancillas}")
    circuit = _without_impossible_gates(circuit)
    chosen = _foreign_rows(circuit, native)
    if not len(chosen):
        return circuit
    kinds, kind_of = _kinds(circuit.rows[chosen])
    operations = list(Circuit(circuit.layout, kinds, circuit.details))
    unfolded = [list(_unfold(_template_step(o), native)) for o in operations]
    wide = (step for steps in unfolded for step in steps if step.gate in MANY_CONTROLS)
    wanted = max(map(clean_wires_wanted, wide), default=0)
    layout = circuit.layout.extended(wanted if ancillas is None else min(wanted, ancillas))
    end = _SLOTS + layout.wires
    spare = Spare(range(_SLOTS + circuit.wires, end), range(_SLOTS, end), frugal)

    builder, bounds = CircuitBuilder(), [0]
    for operation, steps in zip(operations, unfolded, strict=True):
        for step in _decomposed(steps, native, spare):
            builder.append(*step, operation.condition)
        bounds.append(len(builder))
    starts, lengths = np.array(bounds)[kind_of], np.diff(bounds)[kind_of]
    size = len(circuit) + int(lengths.sum()) - len(chosen)
    limits.require(size, max(limits.GATES, len(circuit)), "gates after decomposing")
    templates, kept = builder.rows(), _renumbered(circuit, chosen, builder)
    rows = _splice(kept, chosen, templates, starts, lengths)
    return Circuit(layout, rows, tuple(builder.details))


def _without_impossible_gates(circuit: Circuit) -> Circuit:
    """Bits never spell a value that is too long for them, and a writer would cut it short."""
    tests = (detail.condition or ((), 0) for detail in circuit.details)
    never = np.array([bool(value >> len(bits)) for bits, value in tests])
    if not never.any():
        return circuit
    return Circuit(circuit.layout, circuit.rows[~never[circuit.rows[:, DETAIL]]], circuit.details)


def _by_slots(code: int) -> bool:
    """Whether one template serves the gate on any wires."""
    wires = GATES[code].wires
    return wires is not None and wires <= _SLOTS


def _template_step(operation: Operation) -> Step:
    shift = 0 if _by_slots(CODE[operation.gate]) else _SLOTS
    return Step(operation.gate, tuple(w + shift for w in operation.wires), operation.angles)


def _renumbered(
    circuit: Circuit, chosen: NDArray[np.intp], builder: CircuitBuilder
) -> NDArray[np.int32]:
    """The rows, with the details of those that are not chosen moved into the builder."""
    rows = circuit.rows.copy()
    rows[chosen, DETAIL] = 0
    places = np.zeros(len(circuit.details), np.int32)
    used = np.flatnonzero(np.bincount(rows[:, DETAIL]))
    places[used] = [builder.detail_index(circuit.details[index]) for index in used.tolist()]
    rows[:, DETAIL] = places[rows[:, DETAIL]]
    return rows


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


def _decomposed(steps: list[Step], native: Collection[str], spare: Spare) -> Iterator[Step]:
    for step in steps:
        if step.gate in MANY_CONTROLS:
            yield from (part for piece in decompose(step, spare) for part in _unfold(piece, native))
        else:
            yield step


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
