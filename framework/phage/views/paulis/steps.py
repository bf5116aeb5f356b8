"""Core gates as the few kinds of step that the Pauli kernels know."""

from __future__ import annotations

from functools import cache

import numpy as np

from phage.circuit import CODE, GATES, Circuit
from phage.circuit.circuit import DETAIL, GATE
from phage.kernels import Array

HADAMARD, CNOT, PHASE, ROTATION, OBSTACLE, RESET = range(6)
"""A PHASE is a multiple of π/4 and a ROTATION is any other angle, both about Z. An OBSTACLE is
something that only operators which commute with Z on its wire may pass."""

KIND, WIRE, ARGUMENT, ORIGIN = range(4)
"""A step's columns. The argument is a CNOT's target, a PHASE's eighths, or 0 or 1 to tell apart
a gate's OBSTACLEs on one wire. The origin is a gate."""

_Recipe = list[tuple[int, int, int]]
_FLIP: _Recipe = [(HADAMARD, 0, 0), (PHASE, 0, 4), (HADAMARD, 0, 0)]
_RECIPES: dict[str, _Recipe] = {
    "h": [(HADAMARD, 0, 0)],
    "x": _FLIP,
    "y": [(PHASE, 0, 4), *_FLIP],
    "cx": [(CNOT, 0, 1)],
    "cz": [(HADAMARD, 1, 0), (CNOT, 0, 1), (HADAMARD, 1, 0)],
    "swap": [(CNOT, 0, 1), (CNOT, 1, 0), (CNOT, 0, 1)],
    "p": [(ROTATION, 0, 0)],
    "measure": [(OBSTACLE, 0, 0)],
} | {gate.name: [(PHASE, 0, gate.eighths)] for gate in GATES if gate.core and gate.eighths}

_AXES = {"x": "x", "cx": "zx", "cz": "zz", "ccx": "zzx", "ccz": "zzz", "p": "z", "measure": "z"}
_AXES |= {gate.name: "z" for gate in GATES if gate.eighths}
"""The Pauli with which a gate commutes on each of its wires, even under a condition."""


def steps_of(circuit: Circuit, thorough: bool = False) -> Array:
    """Shape (steps, 4). Nothing passes a Toffoli, a conditioned gate or a gate with no recipe.

    With `thorough`, what commutes with such a gate does pass it, and a reset is a RESET.
    """
    rows, (table, starts, lengths) = circuit.rows, _table(thorough)
    recipes, more = rows[:, GATE].copy(), []
    for place in np.flatnonzero(rows[:, DETAIL]).tolist():
        detail = circuit.details[rows[place, DETAIL]]
        recipes[place] += len(GATES) * (detail.condition is not None)
        more += [(*step, place) for wire in detail.more_wires for step in _wall(wire)]
    counts = lengths[recipes]
    origins = np.repeat(np.arange(len(rows), dtype=np.int32), counts)
    offsets = np.repeat(starts[recipes] - (np.cumsum(counts) - counts), counts)
    steps = table.take(offsets + np.arange(len(origins)), axis=0)
    cells, firsts = rows.ravel(), origins * np.int64(rows.shape[1]) + 1
    steps[:, WIRE], steps[:, ORIGIN] = cells[firsts + steps[:, WIRE]], origins
    cnots = np.flatnonzero(steps[:, KIND] == CNOT)
    steps[cnots, ARGUMENT] = cells[firsts[cnots] + steps[cnots, ARGUMENT]]
    if more:
        steps = np.insert(steps, origins.searchsorted([m[ORIGIN] for m in more], "right"), more, 0)
    real: Array = steps if steps[:, WIRE].min(initial=0) >= 0 else steps[steps[:, WIRE] >= 0]
    return real


def has_axis(steps: Array) -> Array:
    """For each step, whether it is not a Clifford."""
    kinds = steps[:, KIND]
    return (kinds > PHASE) | ((kinds == PHASE) & (steps[:, ARGUMENT] & 1 == 1))  # type: ignore[no-any-return]


@cache
def _table(thorough: bool) -> tuple[Array, Array, Array]:
    """All recipes' steps, and each recipe's start and length: by gate, then by conditioned gate."""
    plain = _RECIPES | ({"reset": [(RESET, 0, 0)]} if thorough else {})
    blocking = [_blocking(name, thorough) for name in CODE]
    recipes = [plain.get(name, blocking[code]) for name, code in CODE.items()] + blocking
    lengths = np.array([len(recipe) for recipe in recipes])
    table = np.array([(*step, 0) for recipe in recipes for step in recipe], np.int32)
    return table, np.cumsum(lengths) - lengths, lengths


def _blocking(name: str, thorough: bool) -> _Recipe:
    wires = GATES[CODE[name]].wires
    axes = _AXES.get(name) if thorough else None
    return [
        step
        for place, axis in enumerate(axes or "?" * min(3, 3 if wires is None else wires))
        for step in _wall(place, axis)
    ]


def _wall(place: int, axis: str = "?") -> _Recipe:
    """What lets only that Pauli pass on a wire, or nothing at all."""
    z = [(OBSTACLE, place, 0)]
    x = [(HADAMARD, place, 0), (OBSTACLE, place, 1), (HADAMARD, place, 0)]
    return {"z": z, "x": x}.get(axis, z + x)
