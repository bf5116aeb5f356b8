"""Summing over the variable between two Hadamards on a wire, as in an AND or its inverse.

The wire holds y + f there. Where its phase gates meet only sums f of two nodes u and v, the sum
over y is worked out at their four values. A *table* has one byte for each of those.
"""

from __future__ import annotations

from phage.circuit import CODE
from phage.kernels import Array, lean_subkernel, widened
from phage.verification.structural.graph import Graph, plus, times
from phage.verification.structural.state import EIGHTHS, PLAIN, TURNED, State, add_phase, value_of

_H, _X, _CX = (CODE[name] for name in ("h", "x", "cx"))
_U, _V, _ALL = 0x01000100, 0x01010000, 0x01010101


@lean_subkernel
def made_and(graph: Graph, state: State, rows: Array, start: int) -> int:
    """The closing Hadamard's place, if the gates only put a function on a clean wire, or take
    off the one that it holds. Otherwise `start`."""
    wire = widened(rows[start, 1])
    stop = _closing(state, rows, start)
    f = u = v = zero = one = 0
    for place in range(start + 1, stop + 1):
        code = rows[place, 0]
        if code in (_CX, _X):
            added = value_of(graph, state, widened(rows[place, 1])) if code == _CX else 1
            f = plus(graph, f, added)
            continue
        if not u:
            u = f & ~1
        elif not v and f & ~1 != u:
            v = f & ~1
        table = _table(graph, f, u, v)
        if table < 0:
            return start
        zero = zero + EIGHTHS[code] * table & 7 * _ALL
        one = one + EIGHTHS[code] * (table ^ _ALL) & 7 * _ALL
        if place == stop and _put(graph, state, wire, (u, v), (zero, one, table)):
            return stop
    return start


@lean_subkernel
def _closing(state: State, rows: Array, start: int) -> int:
    """The next Hadamard, if all gates up to there flip or turn only this wire."""
    wire = rows[start, 1]
    if state.wires[wire].state != PLAIN or state.wires[wire].value == 1:
        return start
    most = PLAIN if state.wires[wire].value else TURNED  # a mere guess must not apply a Hadamard
    for place in range(start + 1, len(rows)):
        code, first = rows[place, 0], rows[place, 1]
        if rows[place, 4] or (rows[place, 2] if code == _CX else first) != wire:
            break
        if code == _H:
            return place
        is_flip = code == _X or (code == _CX and state.wires[first].state <= most)
        if not (is_flip or EIGHTHS[code]):
            break
    return start


@lean_subkernel
def _table(graph: Graph, value: int, u: int, v: int) -> int:
    """Negative if the value is no sum of u, v and 1."""
    plain, constant = value & ~1, _ALL * (value & 1)
    if not plain:
        return constant
    if plain in (u, v):
        return (_U if plain == u else _V) ^ constant
    return _U ^ _V ^ constant if plain == plus(graph, u, v) else -1


@lean_subkernel
def _put(
    graph: Graph, state: State, wire: int, nodes: tuple[int, int], tables: tuple[int, int, int]
) -> bool:
    """The tables are the phases for y = 0 and y = 1, and f at the end.

    The phases must differ by π·z, and z is then added to the wire, which must have held 0 or z.
    What phase is left may depend only on z.
    """
    (u, v), (zero, one, last) = nodes, tables
    difference = one + 8 * _ALL - zero
    z = difference >> 2 & _ALL
    held = state.wires[wire].value
    left = zero if held else zero + 4 * (last & z)
    left = left + (8 - (left & 7)) * _ALL & 7 * _ALL
    is_negated = z & 1
    z ^= _ALL * is_negated
    eighths = (left | left >> 8 | left >> 16 | left >> 24) & 7
    if difference & 3 * _ALL or left != eighths * z:
        return False
    has_u, has_v = z >> 8 & 1, z >> 16 & 1
    value = times(graph, u ^ has_v, v ^ has_u) ^ (has_u & has_v)
    if z >> 24 == has_u ^ has_v:
        value = plus(graph, u * has_u, v * has_v)
    if held and held != value ^ is_negated:
        return False
    add_phase(graph, state, value, eighths)
    state.wires[wire].value = value ^ is_negated ^ held
    return True
