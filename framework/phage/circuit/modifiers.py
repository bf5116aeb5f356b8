"""The inverse of a gate, and a gate with more controls."""

from __future__ import annotations

from collections.abc import Sequence

from phage.circuit.angle import Angle
from phage.circuit.controls import narrowed
from phage.circuit.definitions import Step
from phage.circuit.gates import CODE, GATES
from phage.errors import InputError


def parts(step: Step) -> list[Step] | None:
    """The gate's definition on the gate's own wires, if it has one."""
    definition = GATES[CODE[step.gate]].definition
    if definition is None:
        return None
    return [
        Step(gate, tuple(step.wires[place] for place in places), angles)
        for gate, places, angles in definition(*step.angles)
    ]


def inverted(step: Step) -> list[Step]:
    """The gates that undo this one."""
    gate = GATES[CODE[step.gate]]
    _require_unitary(step, "inverted")
    if not gate.core and (steps := parts(step)) is not None:
        return undone(steps)
    return [Step(gate.inverse or step.gate, step.wires, tuple(-angle for angle in step.angles))]


def undone(steps: Sequence[Step]) -> list[Step]:
    return [undo for step in reversed(steps) for undo in inverted(step)]


def controlled(step: Step, controls: Sequence[int]) -> list[Step]:
    """The gates that do `step` where all the controls are 1, and nothing elsewhere."""
    gate = GATES[CODE[step.gate]]
    if not controls or step.gate == "barrier":
        return [step]
    _require_unitary(step, "controlled")
    if gate.controlled:
        wider = narrowed(Step(gate.controlled, (controls[-1], *step.wires), step.angles))
        if GATES[CODE[wider.gate]].wires is None:
            return [wider._replace(wires=(*controls, *step.wires))]
        return controlled(wider, controls[:-1])
    if gate.eighths is not None:
        return controlled(Step("p", step.wires, (Angle.pi(gate.eighths, 4),)), controls)
    return controlled_product(parts(step) or [], controls)


def controlled_product(steps: list[Step], controls: Sequence[int]) -> list[Step]:
    """The gates that do all the steps under the controls. In A·B·A⁻¹ only B needs the controls."""
    if len(steps) > 1 and inverted(steps[0]) == [steps[-1]]:
        return [steps[0], *controlled_product(steps[1:-1], controls), steps[-1]]
    return [part for step in steps for part in controlled(step, controls)]


def _require_unitary(step: Step, how: str) -> None:
    if not GATES[CODE[step.gate]].unitary and step.gate != "barrier":
        raise InputError(f"'{step.gate}' operations cannot be {how}")
