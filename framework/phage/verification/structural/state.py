"""What is known of one circuit while its gates are followed.

A Hadamard, a rotation, a measurement or a reset is an *event*. The two circuits must have the same
events on each wire, on the same values.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.circuit import GATES
from phage.kernels import Array, lean_subkernel, widened
from phage.verification.structural.graph import Graph, Record, variable

PLAIN, TURNED, ERASED = 0, 1, 2
"""The state of a wire. On a turned one a Hadamard waits, and an erased one holds an outcome."""
_HADAMARD, LEAK, KEPT, REPLACED = -1, -2, -3, -4
"""Kinds of event. A measurement and a reset both leak. A rotation's kind is its angle's number.
The last two mark the wires of a hidden gate."""
EIGHTHS = np.array([gate.eighths or 0 for gate in GATES])
"""By a gate's code: its phase in units of π/4, or 0 if it is no phase gate."""

WIRE = [("value", np.int64), ("state", np.int64), ("latest", np.int64)]  # and its latest event
BIT = [("value", np.int64), ("is_result", np.bool_)]  # any other bit holds what its outcome owes
EVENT = [("kind", np.int32), ("before", np.int32), ("after", np.int32), ("next", np.int32)]
WHOLE = [
    ("is_reference", np.bool_),
    ("is_marked", np.bool_),
    ("sign", np.int64),
    ("events", np.int64),
]


class State(NamedTuple):
    wires: Array
    bits: Array
    events: Array
    """The reference's, as a list for each wire. Entry w heads that of wire w."""
    whole: Record
    """With the value on which the phase is −1, and the number of entries in `events`."""


@lean_subkernel
def add_phase(graph: Graph, state: State, value: int, eighths: int) -> None:
    """The candidate's phases are taken away from the reference's."""
    signed = eighths if state.whole.is_reference != (value & 1) else -eighths
    graph.nodes[value >> 1].eighths = (graph.nodes[value >> 1].eighths + signed) & 7


@lean_subkernel
def value_of(graph: Graph, state: State, wire: int) -> int:
    """What the wire holds, once the Hadamard that waits on it is applied."""
    if state.wires[wire].state == TURNED:
        state.wires[wire].state = PLAIN
        state.wires[wire].value = event(graph, state, wire, _HADAMARD, state.wires[wire].value)
    return int(state.wires[wire].value)


@lean_subkernel
def event(graph: Graph, state: State, wire: int, kind: int, value: int) -> int:
    """Returns the new variable, if it brings one."""
    events, own = state.events, state.wires[wire]
    if state.whole.is_reference:
        events[own.latest].next = state.whole.events
        new = events[state.whole.events]
        new.kind, new.before = kind, value
        new.after = variable(graph) if kind in (_HADAMARD, REPLACED) else 0
        state.whole.events += 1
    own.latest = events[own.latest].next
    found = events[own.latest]
    if not own.latest or found.kind != kind or found.before != value:
        graph.tally.has_failed = True
    return widened(found.after)
