"""Finding the measurements that Qualtran can hold as the adjoint of an `And`."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

from phage.circuit import Condition, Operation
from phage.circuit.circuit import case_of
from phage.circuit.layout import Function
from phage.support.gf2 import odd

_DIAGONAL = {"z", "s", "sdg", "t", "tdg", "p", "cz", "ccz", "gphase"}


def with_single_corrections(operations: list[Operation]) -> Iterator[Operation]:
    """An erased product of two sums gets CNOTs that put each sum on a wire, and then one CZ."""
    reads = Counter(bit for operation in operations for bit in case_of(operation.condition))
    place = 0
    while place < len(operations):
        length, terms = _correction(operations, place, reads)
        gates = _factored(operations[place], operations[place + 1], terms) if length > 4 else None
        yield from gates or [operations[place]]
        place += length if gates else 1


def _correction(
    operations: list[Operation], start: int, reads: Counter[int]
) -> tuple[int, Function]:
    """The length of the erasure that starts here, or 0, and the sign that it takes away.

    It is a Hadamard and a measurement, and then a reset, corrections, and CNOTs that cancel.
    """
    h, measure = operations[start], operations[min(start + 1, len(operations) - 1)]
    if measure.bit is None or measure.condition or h != Operation("h", measure.wires):
        return 0, frozenset()
    test, left, terms = (
        Condition((measure.bit,), 1),
        reads[measure.bit],
        frozenset[frozenset[int]](),
    )
    is_reset = False
    held: dict[int, set[int]] = {}
    for place in range(start + 2, len(operations)):
        gate, wires, _, condition, *_ = operation = operations[place]
        values = [held.get(wire, {wire}) for wire in wires]
        if operation == Operation("reset", h.wires):
            is_reset = True
        elif h.wires[0] in wires:
            break
        elif gate in ("z", "cz") and condition == test:
            left, terms = left - 1, terms ^ odd(map(frozenset, product(*values)))
        elif gate == "cx" and not condition:
            held[wires[1]] = values[0] ^ values[1]
        else:
            break
        if is_reset and not left and all(value == {wire} for wire, value in held.items()):
            return place + 1 - start, terms
    return 0, frozenset()


def _factored(h: Operation, measure: Operation, terms: Function) -> list[Operation] | None:
    """None unless the terms are a product of two sums, plus a third."""
    if not (pairs := [term for term in terms if len(term) == 2]):
        return None
    u, v = min(map(sorted, pairs))
    a, b = ({wire for pair in pairs if end in pair for wire in pair - {end}} for end in (v, u))
    linear = terms ^ odd(map(frozenset, product(a, b)))
    if any(len(term) == 2 for term in linear):
        return None
    sums = [Operation("cx", (w, end)) for s, end in ((a, u), (b, v)) for w in sorted(s - {end})]
    adding = [Operation("cx", (wire, *h.wires)) for wire in sorted(map(min, linear))]
    fix = Operation("cz", (u, v), (), Condition((measure.bit or 0,), 1))
    return [*adding, *sums, h, measure, fix, Operation("reset", h.wires), *sums]


def erasures(operations: list[Operation]) -> dict[int, tuple[list[int], int]]:
    """The measurements in the X basis whose one correction is a CZ, by the place of that CZ.

    Each has the places of its other gates, and the wire's value plus the AND's, where all inputs
    are 0. That is the same for all inputs on which the outcome does not matter.
    """
    uses, on_wire = defaultdict(list), defaultdict(list)
    for place, operation in enumerate(operations):
        for used in case_of(operation.condition) if operation.bit is None else [operation.bit]:
            uses[used].append(place)
        for wire in operation.wires:
            on_wire[wire].append(place)
    found, values = {}, _on_zeros(operations)
    for wire, places in on_wire.items():
        padded = [*places, len(operations), len(operations)]
        for h, measure, reset, later in zip(
            padded, padded[1:], padded[2:], padded[3:], strict=False
        ):
            bit = operations[measure].bit
            if bit is None or operations[h] != Operation("h", (wire,)) or len(uses[bit]) != 2:
                continue
            fix, own = uses[bit][1], [h, measure, reset]
            is_plain = operations[reset : reset + 1] in ([], [Operation("reset", (wire,))])
            is_fix = operations[fix] == Operation(
                "cz", operations[fix].wires, (), Condition((bit,), 1)
            )
            if (
                is_plain
                and is_fix
                and not operations[measure].condition
                and measure < fix < later
                and None not in (*values[h], *values[fix])
            ):
                found[fix] = own, values[h][0] ^ math.prod(values[fix])
    return found


def _on_zeros(operations: list[Operation]) -> list[list[Any]]:
    """What each gate's wires hold before it if all inputs are 0. None is for unknown."""
    held: dict[int, int | None] = defaultdict(int)
    before = []
    for gate, wires, _, condition, *_ in operations:
        before.append(values := [held[wire] for wire in wires])
        if gate in ("x", "cx", "ccx") and 0 in values[:-1]:
            continue
        if gate in ("x", "cx", "ccx"):
            held[wires[-1]] = None if condition or None in values else held[wires[-1]] == 0
        elif gate in ("swap", "reset") and not condition:
            held.update(zip(wires, values[::-1] if gate == "swap" else [0], strict=True))
        elif gate not in _DIAGONAL:
            held.update(dict.fromkeys(wires))
    return before
