"""Putting a Clifford+T word in the place of every rotation."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate

from phage.plugin import Angle, Condition, Context, Layout, Operation
from phage_strategies.rotations.angles import EIGHTH, reduced
from phage_strategies.rotations.survey import Erasure
from phage_strategies.rotations.trail import Patch, Trail, phase
from phage_strategies.rotations.words import Demand, Word, shared_out

_ISOLATED = math.sqrt(2)
"""Measuring the spare wire adds a word's off-diagonal error to its diagonal one."""


def approximated(trail: Trail, budget: float, context: Context) -> Trail:
    operations, layout = list(trail.circuit), trail.circuit.layout
    exposed = _exposed(operations, layout, context)
    demands = {
        place: _demand(operation.angles[0], _ISOLATED if place in exposed else 1.0)
        for place, operation in enumerate(operations)
        if operation.gate == "p"
    }
    # An isolated word is not quite unitary on a branch, so errors may grow as ∏(1 + δ) − 1.
    growth = budget / math.log1p(budget) if exposed else 1.0
    words = shared_out(
        Counter(demands.values()), budget / growth, 0 if context.stopped else context.effort
    )
    items: list[Operation | Patch] = list(operations)
    isolated = 0
    for place, demand in demands.items():
        old, word = operations[place], words[demand].pop()
        if place not in exposed or "h" not in word.gates:
            new = _spelt(old, word, old.wires[0])
        else:
            spare = layout.wires + isolated * context.postselect
            new = _isolated(
                old, word, spare, None if context.postselect else layout.bits + isolated
            )
            isolated += 1
        items[place] = Patch([old], new, growth * demand.weight * word.error)
    added = (isolated, 0) if context.postselect else (min(isolated, 1), isolated)
    return trail.patched(items, layout.extended(*added))


def _exposed(operations: Sequence[Operation], layout: Layout, context: Context) -> set[int]:
    """The places of the rotations that must act on a copy of their wire, and can."""
    erasure = Erasure.allowed(context)
    holds = _holds(operations, layout.wires - layout.ancillas, erasure == Erasure.POSTSELECTED)
    changes = [0] * len(operations)
    for start, stop in holds:
        changes[start] += 1
        changes[stop] -= 1
    held = zip(operations, accumulate(changes), strict=True)
    places = {place for place, (operation, n) in enumerate(held) if n and operation.gate == "p"}
    if places and (context.ancillas == 0 or erasure == Erasure.UNITARY):
        context.notice(
            "no ancilla is left to isolate the rotations between an AND and its erasure, so "
            "epsilon bounds the error over all outcomes together, and not for each by itself"
        )
        return set()
    return places


def _holds(
    operations: Sequence[Operation], first_ancilla: int, postselected: bool
) -> Iterator[tuple[int, int]]:
    """For each ancilla that is measured or postselected, from its first use until then."""
    spans: dict[int, tuple[int, int]] = {}
    for place, (gate, wires, *_) in enumerate(operations):
        for wire in wires:
            if wire >= first_ancilla and gate != "barrier":
                spans[wire] = spans.get(wire, (place,))[0], place
                if gate == "measure":
                    yield spans.pop(wire)
                elif gate == "reset":
                    del spans[wire]
    if postselected:
        yield from spans.values()


def _near_clifford(angle: Angle) -> tuple[float, int, int]:
    """The angle as sign·size + eighths·π/4, for an even number of eighths."""
    _, size, sign, eighths = reduced(angle)
    return (EIGHTH - size, -sign, eighths + sign) if eighths % 2 else (size, sign, eighths)


def _demand(angle: Angle, weight: float) -> Demand:
    return Demand(_near_clifford(angle)[0], weight)


def _spelt(rotation: Operation, word: Word, wire: int) -> list[Operation]:
    _, sign, eighths = _near_clifford(rotation.angles[0])
    gates = ("x", *word.gates, "x") if sign < 0 and word.gates else word.gates
    spelt = [Operation(gate, (wire,), (), rotation.condition) for gate in gates]
    return spelt + phase(Angle.pi(eighths, 4), wire, rotation.condition)


def _isolated(rotation: Operation, word: Word, spare: int, bit: int | None) -> list[Operation]:
    """The word acts on a copy of the wire, which is erased through `bit`, or else postselected.

    For either outcome the effect is exactly diagonal. A word on the wire itself would flip it a
    little, and then the ANDs that are held would not be erased by their corrections.
    """
    copy, turn = Operation("cx", (*rotation.wires, spare)), Operation("h", (spare,))
    gates = [copy, *_spelt(rotation, word, spare), turn]
    if bit is not None:
        correction = Operation("z", rotation.wires, condition=Condition((bit,), 1))
        gates += [Operation("measure", (spare,), bit=bit), correction, Operation("reset", (spare,))]
    return gates
