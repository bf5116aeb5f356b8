"""Fractional powers of gates, as `pow(0.5) @ x` asks for.

Each eigenvalue e^{iθ}, with θ taken in (−π, π], becomes e^{ikθ}.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from phage.circuit import CODE, GATES, Angle
from phage.circuit.definitions import Step
from phage.circuit.modifiers import controlled_product, inverted, parts

_WITHOUT_CONTROL = {
    gate.controlled: gate.name for gate in GATES if gate.controlled and gate.wires is not None
}
_TO_Z = {
    "x": [Step("h", (0,))],
    "y": [Step("sdg", (0,)), Step("h", (0,))],
    "h": [Step("ry", (0,), (Angle.pi(-1, 4),))],
}
"""The gates that turn these into Z."""


def raised(step: Step, exponents: Sequence[Fraction]) -> list[Step] | None:
    """The gate raised to each exponent in turn. None if its eigenvectors are not known here."""
    gate, wires, angles = step
    if gate == "id":
        return [step]
    if gate == "gphase":
        return [Step(gate, (), (_raised_phase(angles[0], exponents),))]
    if gate == "rz":
        low, high = (_raised_phase(angles[0] * Fraction(sign, 2), exponents) for sign in (-1, 1))
        mean = [Step("gphase", (), ((low + high) / 2,))] if low != -high else []
        return [Step(gate, wires, (high - low,)), *mean]
    if (eighths := GATES[CODE[gate]].eighths) is not None:
        return raised(Step("p", wires, (Angle.pi(eighths, 4),)), exponents)
    if gate in _TO_Z:
        before = [change._replace(wires=wires) for change in _TO_Z[gate]]
        return _conjugated(before, raised(Step("z", wires), exponents))
    if gate in _WITHOUT_CONTROL:
        inner = _WITHOUT_CONTROL[gate]
        extra = len(wires) - (GATES[CODE[inner]].wires or 0)
        steps = raised(Step(inner, wires[extra:], angles), exponents)
        return steps and controlled_product(steps, wires[:extra])
    return _through_definition(parts(step) or [], exponents)


def _through_definition(steps: list[Step], exponents: Sequence[Fraction]) -> list[Step] | None:
    """A power of A·B·A⁻¹ is A times that power of B times A⁻¹."""
    half = len(steps) // 2
    before, after = steps[:half], steps[half + 1 :]
    if len(steps) % 2 == 0 or _undone(before) not in (after, after[::-1]):
        return None
    return _conjugated(before, raised(steps[half], exponents))


def _conjugated(before: list[Step], middle: list[Step] | None) -> list[Step] | None:
    return middle and [*before, *middle, *_undone(before)]


def _undone(steps: list[Step]) -> list[Step]:
    """A rotation is undone by one gate, so that a control can be kept off the pair."""
    return [
        undo
        for step in reversed(steps)
        for undo in ([step._replace(angles=(-step.angles[0],))] if step.angles else inverted(step))
    ]


def _raised_phase(angle: Angle, exponents: Sequence[Fraction]) -> Angle:
    for exponent in exponents:
        half_turns = float(angle) / math.pi if angle.radians else angle.pis
        angle = (angle - Angle.pi(2 * math.ceil((half_turns - 1) / 2))) * exponent
    return angle
