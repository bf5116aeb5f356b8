"""Gates with many controls, as Toffolis on clean, borrowed or no spare wires.

The constructions on borrowed wires and on none are those of Barenco et al. (1995).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from phage.circuit.angle import Angle
from phage.circuit.definitions import Step
from phage.support import limits

_SMALL = {"mcx": ("x", "cx", "ccx"), "mcz": ("z", "cz", "ccz"), "mcp": ("p", "cp")}
MANY_CONTROLS = frozenset(_SMALL)


@dataclass(frozen=True)
class Spare:
    """The wires that a decomposition may use and must leave as it found them."""

    clean: Sequence[int]
    """In |0⟩."""
    borrowed: Sequence[int]
    """In any state. The gate's own operands may be among them."""
    frugal: bool = False
    """Whether too few clean wires are eked out with the gate's own controls."""

    def idle(self, busy: Sequence[int], wanted: int) -> list[int]:
        taken = set(busy)
        return list(islice((wire for wire in self.borrowed if wire not in taken), wanted))


def narrowed(step: Step) -> Step:
    """The same gate under its simplest name: an `mcx` on two wires is a `cx`."""
    if step.gate == "mcp" and step.angles[0].eighths == 4:
        step = Step("mcz", step.wires)
    names = _SMALL.get(step.gate, ())
    if len(step.wires) <= len(names) and names:
        return step._replace(gate=names[len(step.wires) - 1])
    return step


def decompose(step: Step, spare: Spare) -> list[Step]:
    """An `mcx`, `mcz` or `mcp` as gates of fixed width."""
    step = narrowed(step)
    if step.gate not in MANY_CONTROLS:
        return [step]
    if step.gate == "mcp" and step.angles[0].eighths == 0:
        return []
    if spare.frugal and 0 < len(spare.clean) < len(step.wires) - 3 and step.gate != "mcp":
        return _with_own_controls(step, spare.clean)
    if spare.clean:
        return _with_clean(step, spare)
    if step.gate == "mcp":
        return _with_finer_angles(step.wires, step.angles[0], spare)
    if idle := spare.idle(step.wires, len(step.wires) - 3):
        return _with_borrowed(step, idle, spare)
    basis = [Step("h", step.wires[-1:])] if step.gate == "mcx" else []
    return [*basis, *_with_finer_angles(step.wires, Angle.pi(), spare), *basis]


def clean_wires_wanted(step: Step) -> int:
    """How many clean wires give the cheapest decomposition."""
    step = narrowed(step)
    if step.gate != "mcp":
        return len(step.wires) - 3 if step.gate in MANY_CONTROLS else 0
    eighths = step.angles[0].eighths
    return 0 if eighths == 0 else len(step.wires) - (2 if eighths in (2, 6) else 1)


def _with_clean(step: Step, spare: Spare) -> list[Step]:
    """Gather the AND of the first controls in a chain of clean wires, act, and undo the chain."""
    wanted = clean_wires_wanted(step)
    chain = spare.clean[:wanted]
    gather: list[Step] = []
    rest = step.wires
    dirty = Spare((), spare.borrowed)
    if len(chain) < wanted:  # too few: the first link takes the controls that have none
        cut = min(wanted - len(chain) + 2, (len(rest) + 1) // 2)
        gather = decompose(Step("mcx", (*rest[:cut], chain[0])), dirty)
        rest, chain = (chain[0], *rest[cut:]), chain[1:]
    chain = chain[: clean_wires_wanted(step._replace(wires=rest))]
    links = (rest[0], *chain)
    gather += [Step("ccx", (links[k], rest[k + 1], links[k + 1])) for k in range(len(chain))]
    middle = step._replace(wires=(links[-1], *rest[len(links) :]))
    return [*gather, *decompose(middle, dirty), *reversed(gather)]


def _with_own_controls(step: Step, clean: Sequence[int]) -> list[Step]:
    """In 2k − 3 Toffolis for k controls, on any number of clean wires (arXiv:2407.17966).

    Where a product is 1 so are its factors, which can then serve as clean wires for the next
    product. Where it is 0, the gate does nothing whatever they come to hold.
    """
    *controls, target = step.wires
    links, rest = (controls[0], *clean), controls[len(clean) + 1 :]
    gather = [Step("ccx", (links[k], controls[k + 1], links[k + 1])) for k in range(len(clean))]

    def multiply(a: int, b: int, onto: int) -> int:
        gather.extend((Step("ccx", (a, b, onto)), Step("x", (onto,))))
        return onto

    freed, products = controls[:2], []
    for a, b in zip(rest[::2], rest[1::2], strict=False):
        products.append((multiply(a, b, freed[1]), freed[0]))
        freed = [a, b]
    total = rest[-1] if len(rest) % 2 else products.pop()[0]
    for product, onto in reversed(products):
        total = multiply(product, total, onto)
    return [*gather, narrowed(step._replace(wires=(links[-1], total, target))), *reversed(gather)]


def _with_borrowed(step: Step, idle: list[int], spare: Spare) -> list[Step]:
    """Each half toggles the borrowed wires, so that their unknown values cancel."""
    *controls, target = step.wires
    if len(idle) < len(controls) - 2:
        half = (len(controls) + 1) // 2
        first = decompose(Step("mcx", (*controls[:half], idle[0])), spare)
        second = decompose(Step(step.gate, (*controls[half:], idle[0], target)), spare)
        return [*first, *second] * 2
    rungs = [Step("ccx", (controls[i + 1], idle[i - 1], idle[i])) for i in range(1, len(idle))]
    toggle = [*reversed(rungs), Step("ccx", (controls[0], controls[1], idle[0])), *rungs]
    return [narrowed(Step(step.gate, (controls[-1], idle[-1], target))), *toggle] * 2


def _with_finer_angles(wires: Sequence[int], angle: Angle, spare: Spare) -> list[Step]:
    """Drop one control at a time and halve the angle, since 2ab = a + b − (a ⊕ b)."""
    limits.require(len(wires), limits.WIRES_WITHOUT_SPARE, "wires in a gate with no spare wire")
    *controls, target = wires
    steps: list[Step] = []
    while len(controls) > 1:
        angle /= 2
        last = controls.pop()
        flip = decompose(Step("mcx", (*controls, last)), spare)
        steps += [Step("cp", (last, target), (angle,)), *flip]
        steps += [Step("cp", (last, target), (-angle,)), *flip]
    return [*steps, Step("cp", (controls[0], target), (angle,))]
