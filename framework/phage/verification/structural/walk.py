"""Following a circuit's gates on the graph.

A measurement after a Hadamard, into a bit that is no result, is an erasure. On the outcome 1 it
owes the sign of the wire's value, which the conditioned gates must pay.
"""

from __future__ import annotations

import numpy as np

from phage.circuit import CODE
from phage.kernels import Array, lean_kernel, lean_subkernel, widened
from phage.verification.structural.ands import made_and
from phage.verification.structural.graph import Graph, plus, times
from phage.verification.structural.state import (
    EIGHTHS,
    ERASED,
    KEPT,
    LEAK,
    PLAIN,
    REPLACED,
    TURNED,
    State,
    add_phase,
    event,
    value_of,
)

_H, _X, _Y, _Z, _P, _GPHASE = (CODE[name] for name in ("h", "x", "y", "z", "p", "gphase"))
_CX, _CZ, _SWAP, _CCX, _CCZ = (CODE[name] for name in ("cx", "cz", "swap", "ccx", "ccz"))
_MEASURE, _RESET, _BARRIER, _OPAQUE = (CODE[n] for n in ("measure", "reset", "barrier", "opaque"))

DETAILS = [("angle", np.int64), ("bit", np.int64), ("condition", np.int64)]
"""By a row's last column: a number that equal angles share, and the bit that must be 1, or -1."""


@lean_kernel
def follow(graph: Graph, state: State, rows: Array, details: Array, start: int, stop: int) -> int:
    """Returns the place reached, which is past `stop` if an AND was under way there."""
    place = start
    while place < stop and not graph.tally.has_failed:
        code, detail = widened(rows[place, 0]), details[rows[place, 4]]
        a, b, c = widened(rows[place, 1]), widened(rows[place, 2]), widened(rows[place, 3])
        for wire in (a, b, c):
            if wire >= 0 and state.wires[wire].state == ERASED and code != _RESET:
                graph.tally.has_failed = True
        if detail.condition >= 0:
            _correct(graph, state, code, a, b, detail.condition)
        elif code == _H:
            end = made_and(graph, state, rows, place)
            if end == place:
                state.wires[a].state ^= TURNED
            place = end
        elif code == _MEASURE:
            _measure(graph, state, a, detail.bit)
        elif code == _P:
            _unless_constant(graph, state, a, detail.angle)
        else:
            _gate(graph, state, code, a, b, c)
        place += 1
    return place


@lean_kernel
def settle(graph: Graph, state: State) -> None:
    """Apply the Hadamards that still wait."""
    for wire in range(len(state.wires)):
        value_of(graph, state, wire)


@lean_subkernel
def _gate(graph: Graph, state: State, code: int, a: int, b: int, c: int) -> None:
    if code in (_Z, _CZ, _CCZ):
        _controlled(graph, state, a, b, c, -1)
    elif code in (_X, _CX, _CCX):
        _controlled(graph, state, a, b, c, c if c >= 0 else b if b >= 0 else a)
    elif EIGHTHS[code]:
        add_phase(graph, state, value_of(graph, state, a), EIGHTHS[code])
    elif code == _Y:
        for target in (-1, a):
            _controlled(graph, state, a, b, c, target)
    elif code == _SWAP:
        for target in (b, a, b):
            _controlled(graph, state, a, b, c, target)
    elif code == _RESET:
        _unless_constant(graph, state, a, LEAK)
        state.wires[a].value, state.wires[a].state = 0, PLAIN
    elif code == _BARRIER and state.whole.is_marked:
        event(graph, state, a, KEPT, value_of(graph, state, a))
    elif code == _OPAQUE and state.whole.is_marked:
        state.wires[a].value = event(graph, state, a, REPLACED, value_of(graph, state, a))
    elif code != _GPHASE:
        graph.tally.has_failed = True


@lean_subkernel
def _controlled(graph: Graph, state: State, a: int, b: int, c: int, target: int) -> None:
    """An X on the target, or with none a sign, where the other wires are 1.

    In the reference a waiting Hadamard exchanges control and target, as long as that leaves one.
    Marked circuits have their Hadamards in the same places, so there it does not.
    """
    may_pass = state.whole.is_reference and not state.whole.is_marked
    is_passed = may_pass and target >= 0 and state.wires[target].state == TURNED
    chosen = -1 if is_passed else target
    for wire in (c, b, a):
        if wire >= 0 and state.wires[wire].state == TURNED and not (is_passed and wire == target):
            if may_pass and chosen < 0:
                chosen = wire
            else:
                value_of(graph, state, wire)
    product, factors = 1, 0
    for wire in (a, b, c):
        if wire >= 0 and wire != chosen:
            product, factors = times(graph, product, state.wires[wire].value), factors + 1
    if chosen >= 0:
        state.wires[chosen].value = plus(graph, state.wires[chosen].value, product)
    elif factors == 1:
        add_phase(graph, state, product, 4)
    else:
        state.whole.sign = plus(graph, state.whole.sign, product)


@lean_subkernel
def _unless_constant(graph: Graph, state: State, wire: int, kind: int) -> None:
    if value_of(graph, state, wire) > 1:
        event(graph, state, wire, kind, state.wires[wire].value)


@lean_subkernel
def _measure(graph: Graph, state: State, wire: int, bit: int) -> None:
    if state.bits[bit].is_result:
        state.bits[bit].value = value_of(graph, state, wire)
        _unless_constant(graph, state, wire, LEAK)
    elif state.wires[wire].state == TURNED and state.bits[bit].value <= 1:
        state.bits[bit].value = state.wires[wire].value
        state.wires[wire].value, state.wires[wire].state = 0, ERASED
    else:
        graph.tally.has_failed = True


@lean_subkernel
def _correct(graph: Graph, state: State, code: int, a: int, b: int, bit: int) -> None:
    if state.bits[bit].is_result or (code != _Z and code != _CZ):
        graph.tally.has_failed = True
        return
    paid = times(graph, value_of(graph, state, a), value_of(graph, state, b) if b >= 0 else 1)
    state.bits[bit].value = plus(graph, state.bits[bit].value, paid)
