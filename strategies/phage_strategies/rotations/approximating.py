"""Putting a Clifford+T word in the place of every rotation."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from phage.plugin import Angle, Circuit, Condition, Context, Operation, rows
from phage_strategies.rotations.angles import EIGHTH, reduced
from phage_strategies.rotations.estimator import Erasure
from phage_strategies.rotations.history import Edit, History, phase
from phage_strategies.rotations.words import Demand, Word, shared_out

_ISOLATED = math.sqrt(2)
"""Measuring the spare wire adds a word's off-diagonal error to its diagonal one."""


def approximated(history: History, budget: float, context: Context) -> History:
    rotations, layout = history.rotations(), history.circuit.layout
    exposed = _exposed(history.circuit, rotations, context)
    demands = {
        place: Demand(_near_clifford(rotation.angles[0])[0], _ISOLATED if place in exposed else 1.0)
        for place, rotation in rotations.items()
    }
    effort = 0 if context.stopped else context.effort
    words = shared_out(Counter(demands.values()), budget, effort)
    edits, isolated = {}, 0
    for place, demand in demands.items():
        old, word = rotations[place], words[demand].pop()
        if place not in exposed or "h" not in word.gates:
            new = _spelt(old, word, old.wires[0])
        else:
            new, isolated = _isolated(old, word, layout.wires, layout.bits + isolated), isolated + 1
        edits[place] = Edit([old], new, demand.weight * word.error)
    return history.edited_at(edits, layout.extended(min(isolated, 1), isolated))


def _exposed(circuit: Circuit, places: Iterable[int], context: Context) -> set[int]:
    """Those of the rotations that must act on a copy of their wire, and can."""
    held = _held(circuit)
    exposed = {place for place in places if held[place]}
    if exposed and (context.ancillas == 0 or Erasure.allowed(context) != Erasure.MEASURED):
        context.notice(
            "no ancilla is left to isolate the rotations between an AND and its erasure, so "
            "epsilon bounds the error over all outcomes together, and not for each by itself"
        )
        return set()
    return exposed


def _held(circuit: Circuit) -> NDArray[np.intp]:
    """For each gate, how many ancillas are in use that are yet to be measured."""
    first = circuit.wires - circuit.layout.ancillas
    places, columns = np.nonzero(circuit.rows[:, 1 : rows.DETAIL] >= first)
    wires = circuit.rows[places, 1 + columns]
    order = np.argsort(wires, kind="stable")
    places, is_last = places[order], np.diff(wires[order], append=-1) != 0
    gates = circuit.rows[places]
    measured, reset = rows.is_gate(gates, "measure"), rows.is_gate(gates, "reset")
    ends = np.flatnonzero(measured | reset | is_last)
    starts, counted = np.append(0, ends + 1)[:-1], measured[ends]
    opened, closed = (
        np.bincount(places[e[counted]], minlength=len(circuit)) for e in (starts, ends)
    )
    return np.cumsum(opened - closed)


def _near_clifford(angle: Angle) -> tuple[float, int, int]:
    """The angle as sign·size + eighths·π/4, for an even number of eighths."""
    _, size, sign, eighths = reduced(angle)
    return (EIGHTH - size, -sign, eighths + sign) if eighths % 2 else (size, sign, eighths)


def _spelt(rotation: Operation, word: Word, wire: int) -> list[Operation]:
    _, sign, eighths = _near_clifford(rotation.angles[0])
    gates = ("x", *word.gates, "x") if sign < 0 and word.gates else word.gates
    spelt = [Operation(gate, (wire,), (), rotation.condition) for gate in gates]
    return spelt + phase(Angle.pi(eighths, 4), wire, rotation.condition)


def _isolated(rotation: Operation, word: Word, spare: int, bit: int) -> list[Operation]:
    """The word acts on a copy of the wire, which is then erased by measurement.

    For either outcome the effect is exactly diagonal. A word on the wire itself would flip it a
    little, and then the ANDs that are held would not be erased by their corrections.
    """
    return [
        Operation("cx", (*rotation.wires, spare)),
        *_spelt(rotation, word, spare),
        Operation("h", (spare,)),
        Operation("measure", (spare,), bit=bit),
        Operation("z", rotation.wires, condition=Condition((bit,), 1)),
        Operation("reset", (spare,)),
    ]
