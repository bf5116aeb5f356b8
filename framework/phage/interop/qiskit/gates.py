"""What Qiskit's gates are in terms of phage's, global phase included."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from qiskit.circuit import (
    AnnotatedOperation,
    ControlledGate,
    ControlModifier,
    Gate,
    InverseModifier,
    ParameterExpression,
    PowerModifier,
    library,
)
from qiskit.quantum_info import Clifford, Operator

from phage.circuit import CODE, GATES, Angle, Stats, stats
from phage.circuit.builder import built
from phage.circuit.definitions import Step
from phage.circuit.modifiers import controlled, undone
from phage.interop.qiskit.description import QiskitDescriber
from phage.interop.qiskit.paulis import evolution

_STANDARD = library.get_standard_gate_name_mapping()
_RENAMED = {"global_phase": "gphase", "c3sx": "c3sqrtx", "rcccx": "rc3x"}
_SYNONYMS = {"u1": "p", "u3": "u", "cu1": "cp"}
_EXACTLY_DEFINED = (
    library.DiagonalGate,
    library.GraphStateGate,
    library.LinearFunction,
    library.MSGate,
    library.PauliGate,
    library.RVGate,
    library.UCPauliRotGate,
    library.UniformSuperpositionGate,
)
"""The library's gates with parameters whose definitions follow from those by a formula."""
_WIDEST_SYNTHESIS = 3
_WIDEST_MATRIX = 8
_ROUNDING = 1e-12
_LONGEST_POWER = 1_000_000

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


def _real(value: object) -> float | None:
    """None for an unbound parameter, and for whatever else is no real number."""
    if isinstance(value, ParameterExpression) and not value.parameters:
        value = value.numeric()
    return float(value) if isinstance(value, Real) and math.isfinite(value) else None


def angle_of(value: object) -> Angle | None:
    return None if (radians := _real(value)) is None else Angle.of(radians)


def pieces_of(operation: Any, wires: tuple[int, ...], keep_custom: bool = False) -> Sequence[Piece]:
    """With `keep_custom`, a user's gate stays whole if it has no T gate but is no Clifford."""
    pieces = _opened(operation, wires, keep_custom)
    if pieces is not None and not is_standard(operation):
        steps = [piece for piece in pieces if isinstance(piece, Step)]
        unread = len(steps) < len(pieces)
        if keep_custom and _is_custom(operation):
            counts = counts_of(steps)
            pieces = pieces if counts.t_count or not (unread or counts.rotations) else None
        elif unread and not steps:
            pieces = None
    return [Unread(operation, wires)] if pieces is None else pieces


def only_steps(pieces: Sequence[Piece] | None) -> list[Step] | None:
    steps = [piece for piece in pieces or () if isinstance(piece, Step)]
    return steps if pieces is not None and len(steps) == len(pieces) else None


def counts_of(steps: Sequence[Step]) -> Stats:
    return stats(built(steps, 1 + max((w for step in steps for w in step.wires), default=0)))


def _home(operation: Any) -> str:
    return str(getattr(operation, "base_class", type(operation)).__module__)


def _is_custom(operation: Any) -> bool:
    """Whether its user defined it, or the gate that it controls or modifies."""
    inner = getattr(operation, "base_op", None) or getattr(operation, "base_gate", None)
    if inner is not None:
        return _is_custom(inner)
    return not _home(operation).startswith("qiskit.circuit.library")


def _opened(
    operation: Any, wires: tuple[int, ...], keep_custom: bool = False
) -> Sequence[Piece] | None:
    if operation.num_clbits:
        return None
    if is_standard(operation):
        angles = tuple(filter(None, map(angle_of, operation.params)))
        name = (_RENAMED | _SYNONYMS).get(operation.name, operation.name)
        if len(angles) < len(operation.params):
            return None
        if name in CLASSES:
            return [Step(name, wires, angles)]
    elif (read := _READERS.get(_kind(operation))) is not None:
        return read(operation, wires)
    elif _is_plain_control(operation):
        return _controlled(operation, wires)
    elif _is_synthesised(operation):
        return _if_clifford_t(operation, wires)
    return _defined(getattr(operation, "definition", None), wires, keep_custom)


def _kind(operation: Any) -> str | None:
    """The name of its class, if that is Qiskit's own: a subclass may mean anything."""
    return type(operation).__name__ if _home(operation).startswith("qiskit.") else None


def _defined(definition: Any, wires: tuple[int, ...], keep_custom: bool) -> list[Piece] | None:
    if definition is None or (phase := angle_of(definition.global_phase)) is None:
        return None
    if definition.num_qubits != len(wires) or definition.num_clbits or definition.num_vars:
        return None
    places = dict(zip(definition.qubits, wires, strict=True))
    pieces: list[Piece] = [Step("gphase", (), (phase,))] if phase != Angle() else []
    for inner in definition.data:
        pieces += pieces_of(inner.operation, tuple(places[q] for q in inner.qubits), keep_custom)
    return pieces


def _is_synthesised(operation: Any) -> bool:
    """Qiskit defines its gates of matrices and states by numerical search."""
    home = _home(operation)
    in_library = home.startswith("qiskit.circuit.library") and "standard_gates" not in home
    by_formula = isinstance(operation, _EXACTLY_DEFINED) and _kind(operation) is not None
    return in_library and bool(operation.params) and not by_formula


def _if_clifford_t(operation: Any, wires: tuple[int, ...]) -> list[Piece] | None:
    """A small matrix is read if Qiskit's circuit for it is Clifford+T, and has that matrix."""
    if _kind(operation) != "UnitaryGate" or len(wires) > _WIDEST_SYNTHESIS:
        return None
    pieces = _defined(operation.definition, wires, keep_custom=False)
    if (steps := only_steps(pieces)) is None or counts_of(steps).rotations:
        return None
    return pieces if _same_matrix(operation.definition, operation) else None


def _same_matrix(a: Any, b: Any) -> bool:
    return bool(np.allclose(Operator(a).data, Operator(b).data, rtol=0, atol=_ROUNDING))


def _is_plain_control(operation: Any) -> bool:
    """Whether it is its base gate under controls. A controlled U may hide a phase from its base."""
    if not isinstance(operation, ControlledGate) or (base := operation.base_gate) is None:
        return False
    if _kind(operation) is None or base.name == "u":
        return False
    if operation.num_qubits != operation.num_ctrl_qubits + base.num_qubits:
        return _kind(operation) == "MCMTGate"
    return type(operation) is not ControlledGate or _is_defined_by_its_base(operation)


def _is_defined_by_its_base(operation: ControlledGate) -> bool:
    """The general class takes a base gate and a definition, and nothing makes them agree."""
    base, count = operation.base_gate, operation.num_ctrl_qubits
    if operation._definition is None:
        return True
    if not isinstance(base, Gate) or only_steps(_opened(base, (*range(base.num_qubits),))) is None:
        return False
    if operation.num_qubits > _WIDEST_MATRIX:  # gate for gate what Qiskit makes of the base
        describe, usual = QiskitDescriber({}).describe, Gate.control(base, count, annotated=False)
        return describe(operation._definition) == describe(usual._definition)
    meant = AnnotatedOperation(base, ControlModifier(count, operation.ctrl_state))
    return _same_matrix(operation.definition, meant)


def _controlled(operation: Any, wires: tuple[int, ...]) -> list[Step] | None:
    """The base gate is applied to each group of targets in turn."""
    count, base = operation.num_ctrl_qubits, operation.base_gate
    modifiers, steps = [ControlModifier(count, operation.ctrl_state)], list[Step]()
    for start in range(count, len(wires), base.num_qubits) if base.num_qubits else [count]:
        operands = wires[:count] + wires[start : start + base.num_qubits]
        if (more := _modified(base, modifiers, operands)) is None:
            return None
        steps += more
    return steps


def _modified(base: Any, modifiers: Sequence[Any], wires: tuple[int, ...]) -> list[Step] | None:
    """Each modifier's controls come before all the operands so far."""
    start = len(wires) - base.num_qubits
    steps = only_steps(_opened(base, wires[start:]))
    for modifier in modifiers:
        if steps is None:
            break
        if isinstance(modifier, InverseModifier):
            steps = _power(steps, -1)
        elif isinstance(modifier, PowerModifier):
            steps = _power(steps, modifier.power)
        elif isinstance(modifier, ControlModifier):
            controls = wires[start - modifier.num_ctrl_qubits : start]
            start -= len(controls)
            flips = [
                Step("x", (w,)) for k, w in enumerate(controls) if ~modifier.ctrl_state >> k & 1
            ]
            steps = [*flips, *(part for s in steps for part in controlled(s, controls)), *flips]
        else:
            return None
    return steps


def _power(steps: list[Step], exponent: Any) -> list[Step] | None:
    """A whole power of any gates, or the principal value of any power of one phase gate."""
    if not isinstance(exponent, Real) or not math.isfinite(exponent):
        return None
    if (whole := round(float(exponent))) == exponent:
        once = steps if whole > 0 else undone(steps)
        return once * abs(whole) if len(once) * abs(whole) <= _LONGEST_POWER else None
    if len(steps) != 1 or (eighths := GATES[CODE[steps[0].gate]].eighths) is None:
        return None
    angle = (eighths if eighths <= 4 else eighths - 8) * math.pi / 4
    return [Step("p", steps[0].wires, (Angle.of(angle * float(exponent)),))]


def _evolved(
    operators: Any, time: object, wires: tuple[int, ...], scale: float
) -> list[Step] | None:
    if (duration := _real(time)) is None:
        return None
    listed = operators if isinstance(operators, list) else [operators]
    return evolution(listed, scale * duration, wires)


def _permuted(operation: Any, wires: tuple[int, ...]) -> list[Step]:
    """Place k receives what was at `pattern[k]`."""
    held, steps = list(range(len(wires))), []
    for place, wanted in enumerate(operation.pattern):
        if (source := held.index(wanted)) != place:
            held[place], held[source] = held[source], held[place]
            steps.append(Step("swap", (wires[place], wires[source])))
    return steps


def _tableau(clifford: Clifford, wires: tuple[int, ...]) -> list[Step] | None:
    """A tableau has no global phase, so it gets that of Qiskit's matrix for it."""
    if len(wires) > _WIDEST_MATRIX:
        return None
    circuit = clifford.to_circuit()
    circuit.global_phase += np.angle(np.vdot(Operator(circuit).data, Operator(clifford).data))
    return only_steps(_defined(circuit, wires, keep_custom=False))


_READERS: dict[str | None, Callable[[Any, tuple[int, ...]], list[Step] | None]] = {
    "AnnotatedOperation": lambda op, wires: _modified(op.base_op, op.modifiers, wires),
    "Clifford": _tableau,
    "PauliEvolutionGate": lambda op, wires: _evolved(op.operator, op.time, wires, 1),
    "PauliProductRotationGate": lambda op, wires: _evolved(op.pauli(), op.params[0], wires, 0.5),
    "PermutationGate": _permuted,
}
"""For Qiskit's classes that have no definition, or one that need not be exact."""
