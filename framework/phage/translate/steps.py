"""Core gates as the five kinds of step that the Pauli kernels know."""

from __future__ import annotations

import numpy as np

from phage.circuit import CODE, GATES, Circuit
from phage.circuit.circuit import DETAIL, GATE
from phage.kernels import Array

HADAMARD, CNOT, PHASE, ROTATION, OBSTACLE = range(5)
"""A PHASE is a multiple of π/4 and a ROTATION is any other angle, both about Z. An OBSTACLE is
something that only operators which commute with Z on its wire may pass."""

KIND, WIRE, ARGUMENT, ORIGIN = range(4)
"""A step's columns. The argument is a CNOT's target or a PHASE's eighths; the origin is a gate."""

_Recipe = list[tuple[int, int, int]]
_FLIP: _Recipe = [(HADAMARD, 0, 0), (PHASE, 0, 4), (HADAMARD, 0, 0)]
_WALL: _Recipe = [(OBSTACLE, 0, 0), (HADAMARD, 0, 0), (OBSTACLE, 0, 0), (HADAMARD, 0, 0)]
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


def conditioned(circuit: Circuit) -> Array:
    """For each gate, whether it has a condition."""
    flags: Array = np.array([detail.condition is not None for detail in circuit.details])
    return flags[circuit.rows[:, DETAIL]]


def steps_of(circuit: Circuit) -> Array:
    """Shape (steps, 4). Toffolis must be expanded. Nothing passes a gate that has no recipe."""
    codes = np.where(conditioned(circuit), -1, circuit.rows[:, GATE])
    parts = []
    for name, recipe in _RECIPES.items():
        if len(origins := np.flatnonzero(codes == CODE[name])):
            parts.append(_follow(recipe, circuit.rows[origins, 1:DETAIL], origins))
    unknown = np.flatnonzero(~np.isin(codes, [CODE[name] for name in _RECIPES]))
    walls = [(wire, origin) for origin in unknown.tolist() for wire in circuit[origin].wires]
    places = np.array(walls, np.int32).reshape(-1, 2)
    steps = np.concatenate([*parts, _follow(_WALL, places[:, :1], places[:, 1])])
    return steps[np.argsort(steps[:, ORIGIN], kind="stable")]


def _follow(recipe: _Recipe, operands: Array, origins: Array) -> Array:
    steps = np.empty((len(origins), len(recipe), 4), np.int32)
    for place, (kind, wire, argument) in enumerate(recipe):
        steps[:, place, KIND] = kind
        steps[:, place, WIRE] = operands[:, wire]
        steps[:, place, ARGUMENT] = operands[:, argument] if kind == CNOT else argument
    steps[:, :, ORIGIN] = origins[:, None]
    return steps.reshape(-1, 4)


def has_axis(steps: Array) -> Array:
    """For each step, whether it is not a Clifford."""
    kinds = steps[:, KIND]
    return (kinds > PHASE) | ((kinds == PHASE) & (steps[:, ARGUMENT] & 1 == 1))  # type: ignore[no-any-return]
