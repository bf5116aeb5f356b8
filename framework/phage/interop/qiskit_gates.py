"""What Qiskit's gates are in terms of phage's, global phase included."""

from __future__ import annotations

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any, NamedTuple

from qiskit.circuit import (
    AnnotatedOperation,
    ControlledGate,
    ControlModifier,
    InverseModifier,
    ParameterExpression,
)
from qiskit.circuit.library import get_standard_gate_name_mapping

from phage.circuit import CODE, GATES, Angle, CircuitBuilder, Stats, stats
from phage.circuit.definitions import Step
from phage.circuit.modifiers import controlled, inverted

_STANDARD = get_standard_gate_name_mapping()
_RENAMED = {"global_phase": "gphase", "c3sx": "c3sqrtx", "rcccx": "rc3x"}
_SYNONYMS = {"u1": "p", "u3": "u", "cu1": "cp"}

CLASSES: dict[str, Any] = {
    ours: gate.base_class
    for name, gate in _STANDARD.items()
    if (ours := _RENAMED.get(name, name)) in CODE and GATES[CODE[ours]].unitary
}
"""Qiskit's class for each of our gates that it has too."""


class Unread(NamedTuple):
    operation: Any
    wires: tuple[int, ...]


Piece = Step | Unread


def is_standard(operation: Any) -> bool:
    """A name alone does not tell, since a custom gate may have any."""
    standard = _STANDARD.get(operation.name)
    return standard is not None and standard.base_class is getattr(operation, "base_class", None)


def angle_of(value: object) -> Angle | None:
    """None for an unbound parameter, and for whatever else is no real number."""
    if isinstance(value, ParameterExpression) and not value.parameters:
        value = value.numeric()
    return Angle.of(float(value)) if isinstance(value, Real) and math.isfinite(value) else None


def pieces_of(operation: Any, wires: tuple[int, ...]) -> list[Piece]:
    """A custom gate stays whole if opening it would show no T gate, yet more than Cliffords."""
    pieces = _opened(operation, wires)
    if pieces is not None and not is_standard(operation):
        counts = counts_of([piece for piece in pieces if isinstance(piece, Step)])
        plain = not counts.rotations and only_steps(pieces) is not None
        pieces = pieces if counts.t_count or plain else None
    return [Unread(operation, wires)] if pieces is None else pieces


def only_steps(pieces: Sequence[Piece] | None) -> list[Step] | None:
    steps = [piece for piece in pieces or () if isinstance(piece, Step)]
    return steps if pieces is not None and len(steps) == len(pieces) else None


def counts_of(steps: Sequence[Step]) -> Stats:
    builder = CircuitBuilder()
    for step in steps:
        builder.append(*step)
    return stats(builder.build(1 + max((w for step in steps for w in step.wires), default=0)))


def _opened(operation: Any, wires: tuple[int, ...]) -> list[Piece] | None:
    if operation.num_clbits:
        return None
    if is_standard(operation):
        angles = tuple(filter(None, map(angle_of, operation.params)))
        name = (_RENAMED | _SYNONYMS).get(operation.name, operation.name)
        if len(angles) < len(operation.params):
            return None
        if name in CLASSES:
            return [Step(name, wires, angles)]
    elif isinstance(operation, AnnotatedOperation):
        return _modified(operation.base_op, operation.modifiers, wires)
    elif _is_plain_control(operation):
        modifier = ControlModifier(operation.num_ctrl_qubits, operation.ctrl_state)
        return _modified(operation.base_gate, [modifier], wires)
    return None if _is_synthesised(operation) else _defined(operation, wires)


def _is_plain_control(operation: Any) -> bool:
    """Whether it is its base gate under controls. A controlled U may hide a phase from its base."""
    if not isinstance(operation, ControlledGate) or (base := operation.base_gate) is None:
        return False
    fits = operation.num_qubits == operation.num_ctrl_qubits + base.num_qubits
    return bool(fits and base.name != "u" and operation.base_class.__module__.startswith("qiskit."))


def _is_synthesised(operation: Any) -> bool:
    """Qiskit defines its gates of matrices, states and evolutions only by approximation."""
    home = getattr(operation, "base_class", type(operation)).__module__
    in_library = home.startswith("qiskit.circuit.library") and "standard_gates" not in home
    return in_library and bool(operation.params)


def _defined(operation: Any, wires: tuple[int, ...]) -> list[Piece] | None:
    definition = getattr(operation, "definition", None)
    if definition is None or (phase := angle_of(definition.global_phase)) is None:
        return None
    if definition.num_qubits != len(wires) or definition.num_clbits or definition.num_vars:
        return None
    places = dict(zip(definition.qubits, wires, strict=True))
    pieces: list[Piece] = [Step("gphase", (), (phase,))] if phase != Angle() else []
    for inner in definition.data:
        pieces += pieces_of(inner.operation, tuple(places[qubit] for qubit in inner.qubits))
    return pieces


def _modified(base: Any, modifiers: Sequence[Any], wires: tuple[int, ...]) -> list[Piece] | None:
    """Each modifier's controls come before all the operands so far."""
    start = len(wires) - base.num_qubits
    if (steps := only_steps(_opened(base, wires[start:]))) is None:
        return None
    for modifier in modifiers:
        if isinstance(modifier, InverseModifier):
            steps = [undo for step in reversed(steps) for undo in inverted(step)]
        elif isinstance(modifier, ControlModifier):
            controls = wires[start - modifier.num_ctrl_qubits : start]
            start -= len(controls)
            flips = [
                Step("x", (w,)) for k, w in enumerate(controls) if ~modifier.ctrl_state >> k & 1
            ]
            steps = [*flips, *(part for s in steps for part in controlled(s, controls)), *flips]
        else:
            return None
    return list(steps)
