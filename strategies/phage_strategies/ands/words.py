"""The compiled steps of the pass `reuse`, on gates with no `swap`, barrier or opaque gate.

A wire's value is followed as two random words, whose lowest bit is its constant term. Sums of
values are sums of words. For x and y with no constant term, x OR y depends only on the plane
{x, y, x + y}, and gets words of its own. A product on that plane is the OR plus a linear part.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.plugin import CODE, GATES, ONE, ZERO, Array, lean_kernel, lean_subkernel, mix, widened

_H, _Y, _RESET = CODE["h"], CODE["y"], CODE["reset"]
_FLIPS = _X, _CX, _CCX = tuple(CODE[name] for name in ("x", "cx", "ccx"))
_SIGNS = _Z, _CZ, _CCZ = tuple(CODE[name] for name in ("z", "cz", "ccz"))
_IS_DIAGONAL = np.array(
    [bool(gate.eighths) or gate.name in ("p", "cz", "ccz", "measure") for gate in GATES]
)


@lean_kernel
def carry_hadamards(rows: Array, waits: Array, out: Array) -> int:
    """As `frames` does, but with no look ahead. Returns the number of gates that it wrote."""
    size = 0
    for row in rows:
        code, is_plain = row[0], row[4] == 0
        if is_plain and code == _H:
            waits[row[1]] ^= True
        elif is_plain and (code in _FLIPS or code in _SIGNS or code == _Y):
            if code == _Y:
                size = _carry(row, False, waits, out, size)
            size = _carry(row, code not in _SIGNS, waits, out, size)
        else:
            for place in range(1, 4):
                size = _release(widened(row[place]), waits, out, size)
            size = _put(out, size, code, row[1], row[2], row[3], row[4])
    for wire in range(len(waits)):
        size = _release(wire, waits, out, size)
    return size


@lean_subkernel
def _carry(row: Array, is_flip: bool, waits: Array, out: Array, size: int) -> int:
    """A waiting Hadamard makes a target a control. It makes a control the target, if none is."""
    last = 3 if row[3] >= 0 else 2 if row[2] >= 0 else 1
    target = last if is_flip != waits[row[last]] else 0
    for place in range(last - 1, 0, -1):
        if target:
            size = _release(widened(row[place]), waits, out, size)
        elif waits[row[place]]:
            target = place
    _put(out, size, (_FLIPS if target else _SIGNS)[last - 1], row[1], row[2], row[3], 0)
    if target:
        out[size, target], out[size, last] = row[last], row[target]
    return size + 1


@lean_subkernel
def _release(wire: int, waits: Array, out: Array, size: int) -> int:
    if wire < 0 or not waits[wire]:
        return size
    waits[wire] = False
    return _put(out, size, _H, wire, -1, -1, 0)


@lean_subkernel
def _put(out: Array, size: int, code: int, a: int, b: int, c: int, detail: int) -> int:
    out[size, 0], out[size, 1], out[size, 2], out[size, 3], out[size, 4] = code, a, b, c, detail
    return size + 1


@lean_kernel
def find_planes(rows: Array, words: Array, planes: Array, factors: Array) -> None:
    """For each Toffoli: its plane's OR, or 0 if its product is linear, and its factors' words."""
    count = 0
    for place in range(len(rows)):
        code, a, b, c = rows[place, 0], rows[place, 1], rows[place, 2], rows[place, 3]
        is_plain = rows[place, 4] == 0
        if is_plain and code in (_CCX, _CCZ):
            is_linear = _is_flat(words[a, 0], words[b, 0]) and _is_flat(words[a, 1], words[b, 1])
            for lane in range(2):
                u, v = words[a, lane], words[b, lane]
                x, y = u & ~ONE, v & ~ONE
                either = ZERO if is_linear else mix(mix(x) + mix(y) + mix(x ^ y)) << ONE
                planes[count, lane] = either
                if code == _CCX:
                    words[c, lane] ^= either ^ _linear_part(u, v)
            factors[count, 0], factors[count, 1] = words[a, 0], words[b, 0]
            count += 1
        elif not _IS_DIAGONAL[code]:
            wire = c if c >= 0 else b if b >= 0 else a
            for lane in range(2):
                if is_plain and code in (_X, _CX):
                    words[wire, lane] ^= ONE if code == _X else words[a, lane]
                else:
                    fresh = mix(np.uint64(2 * place + lane + 1)) << ONE
                    words[wire, lane] = ZERO if is_plain and code == _RESET else fresh


@lean_subkernel
def _is_flat(a: np.uint64, b: np.uint64) -> bool:
    return bool(a <= ONE or b <= ONE or a ^ b <= ONE)


@lean_subkernel
def _linear_part(a: np.uint64, b: np.uint64) -> np.uint64:
    """Of ab = (x + α)(y + β) = xy + βx + αb."""
    x, y = a & ~ONE, b & ~ONE
    of_xy = x if x == y else ZERO if _is_flat(a, b) else x ^ y
    return of_xy ^ (b & ONE) * x ^ (a & ONE) * b


class Ancillas(NamedTuple):
    wire: int
    """Ancilla k is wire `wire + k`."""
    detail: int
    """Its measurement has the detail `detail + 2k`, and its corrections have the next."""
    free: Array
    """A stack of the clean ones. Entry 0 is its height."""
    linear: Array
    """For each, the linear part of the product that it holds."""


@lean_kernel
def write_ands(
    rows: Array, uses: Array, factors: Array, gadgets: Array, ancillas: Ancillas, out: Array
) -> int:
    """Returns the number of gates that it wrote. One ancilla is always left for the next product.

    `uses` has three entries for each Toffoli: whether its product is linear, the next Toffoli on
    its plane or 0, and the ancilla that holds a product of that plane or -1.
    """
    size, count, free = 0, 0, ancillas.free
    for row in rows:
        if row[4] or row[0] not in (_CCX, _CCZ):
            size = _put(out, size, row[0], row[1], row[2], row[3], row[4])
            continue
        is_linear, later, held = uses[count, 0], uses[count, 1], widened(uses[count, 2])
        a, b = factors[count, 0], factors[count, 1]
        count, missing = count + 1, _linear_part(a, b)
        if not is_linear and held < 0:
            held, free[0] = widened(free[free[0]]), free[0] - 1
            ancillas.linear[held] = missing
            size = _put_gadget(gadgets[0], row, ancillas, held, out, size)
        terms = _terms(missing if is_linear else missing ^ ancillas.linear[held], a, b)
        codes = _FLIPS if row[0] == _CCX else _SIGNS
        if not is_linear:
            size = _put(out, size, codes[1], ancillas.wire + held, row[3], -1, 0)
        for place in range(2):
            if terms >> place & 1:
                size = _put(out, size, codes[1], row[1 + place], row[3], -1, 0)
        if terms & 4:
            size = _put(out, size, codes[0], row[3], -1, -1, 0)
        if later and free[0]:
            uses[later, 2] = held
        elif not is_linear:
            size = _put_gadget(gadgets[1 + (terms & 3)], row, ancillas, held, out, size)
            free[0] += 1
            free[free[0]] = held
    return size


@lean_subkernel
def _terms(linear: np.uint64, a: np.uint64, b: np.uint64) -> int:
    """Which of a, b and 1 add up to it, as bits 0, 1 and 2."""
    for terms in range(4):
        rest = linear ^ (a if terms & 1 else ZERO) ^ (b if terms & 2 else ZERO)
        if rest <= ONE:
            break
    return terms + 4 if rest == ONE else terms


@lean_subkernel
def _put_gadget(
    gadget: Array, toffoli: Array, ancillas: Ancillas, held: int, out: Array, size: int
) -> int:
    """Its wires 0, 1 and 2 are the controls and the ancilla. Its rows end at a negative gate."""
    wires = widened(toffoli[1]), widened(toffoli[2]), ancillas.wire + held, -1
    for row in gadget:
        if row[0] < 0:
            break
        detail = ancillas.detail + 2 * held + row[4] - 1 if row[4] else 0
        a, b, c = wires[row[1] & 3], wires[row[2] & 3], wires[row[3] & 3]
        size = _put(out, size, row[0], a, b, c, detail)
    return size
