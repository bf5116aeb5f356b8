"""Conditions on some bits of a register, for OpenQASM 2, which tests only whole registers.

A gate can be written once for each value of the other bits, or the register can be cut so that the
tested bits are a register of their own. A gate that is not Clifford is never written twice.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import accumulate, pairwise, product

import numpy as np
from numpy.typing import NDArray

from phage.circuit import Circuit, CircuitBuilder, Condition, Layout, Register
from phage.circuit.circuit import DETAIL, case_of
from phage.circuit.rows import is_gate
from phage.errors import InputError

_CHEAP = ("id", "x", "y", "z", "h", "s", "sdg", "cx", "cy", "cz", "reset")
_FEW_UNTESTED_BITS = 2
"""Up to here a register stays whole, for those who read the outcomes by its name."""
_MOST_UNTESTED_BITS = 8


class _Registers:
    def __init__(self, layout: Layout) -> None:
        self.registers = layout.bit_registers
        self.starts = list(accumulate((size for _, size in self.registers), initial=0))

    def place(self, bit: int) -> int:
        return bisect_right(self.starts, bit) - 1

    def around(self, bit: int) -> range:
        return range(*self.starts[(place := self.place(bit)) : place + 2])

    def is_whole(self, condition: Condition) -> bool:
        span = self.around(condition.bits[0])
        return len(span) == len(condition.bits) and condition.bits == tuple(span)

    def name(self, bit: int) -> str:
        return f"{self.registers[self.place(bit)].name}[{bit - self.around(bit).start}]"


def on_whole_registers(circuit: Circuit) -> Circuit:
    """The same circuit with the same numbering of bits, or an error if there is no way."""
    if not circuit.layout.bits:
        return circuit
    registers = _Registers(circuit.layout)
    conditions = _conditions(circuit, circuit.rows[:, DETAIL])
    partial = {index: test for index, test in conditions.items() if not registers.is_whole(test)}
    if not partial:
        return circuit
    dear = set(_conditions(circuit, circuit.rows[~is_gate(circuit.rows, *_CHEAP), DETAIL]))
    awkward = {
        registers.place(test.bits[0])
        for index, test in partial.items()
        if index in dear
        or len(registers.around(test.bits[0])) > len(test.bits) + _FEW_UNTESTED_BITS
    }
    layout = _cut(circuit.layout, awkward, conditions.values())
    pieces = _Registers(layout)
    copies = {index: _cases(test, pieces, index in dear) for index, test in partial.items()}
    return _repeated(replace(circuit, layout=layout), copies)


def _conditions(circuit: Circuit, places: NDArray[np.int32]) -> dict[int, Condition]:
    """The conditions among these details, by the detail's place."""
    used = np.flatnonzero(np.bincount(places)).tolist()
    return {
        index: test for index in used if (test := circuit.details[index].condition) and test.bits
    }


def _cut(layout: Layout, awkward: set[int], conditions: Iterable[Condition]) -> Layout:
    """Cut the awkward registers at each end of a test that lies inside no other test."""
    registers, inside = _Registers(layout), set[int]()
    ends: dict[int, set[int]] = defaultdict(set)
    for bits in {condition.bits for condition in conditions}:
        if (place := registers.place(min(bits))) in awkward:
            ends[place] |= {min(bits), max(bits) + 1}
            inside.update(range(min(bits) + 1, max(bits) + 1))
    pieces, lines = [], []
    for place, (name, size) in enumerate(layout.bit_registers):
        start = registers.starts[place]
        cuts = sorted(
            {0, size, *(end - start for end in ends[place] - inside if end < start + size)}
        )
        if len(cuts) <= 2:
            pieces.append(Register(name, size))
            continue
        pieces += [Register(f"{name}_{a}", b - a) for a, b in pairwise(cuts)]
        lines.append(
            f"OpenQASM 2 tests only whole registers, so '{name}' is written in {len(cuts) - 1} "
            f"parts; the part {name}_k begins with {name}[k]"
        )
    return replace(layout.telling(*lines), bit_registers=tuple(pieces))


def _cases(condition: Condition, registers: _Registers, dear: bool) -> list[Condition]:
    """Each value of the whole register that meets the condition."""
    tested = case_of(condition)
    span = registers.around(condition.bits[0])
    untested = len(span) - len(tested)
    if any(bit not in span for bit in tested) or untested > (0 if dear else _MOST_UNTESTED_BITS):
        names = ", ".join(map(registers.name, condition.bits[:4]))
        raise InputError(
            f"OpenQASM 2 tests only whole registers, so it cannot hold the condition on {names}; "
            "write a .qasm3 file"
        )
    choices = [[tested[bit] << k] if bit in tested else [0, 1 << k] for k, bit in enumerate(span)]
    return [Condition(tuple(span), sum(choice)) for choice in product(*choices)]


def _repeated(circuit: Circuit, copies: dict[int, list[Condition]]) -> Circuit:
    """With each gate that has one of these details written once for each of its conditions."""
    details = list(circuit.details)
    firsts, counts = np.arange(len(details)), np.ones(len(details), np.intp)
    for index, cases in copies.items():
        firsts[index], counts[index] = len(details), len(cases)
        details += [details[index]._replace(condition=case) for case in cases]
    times = counts[circuit.rows[:, DETAIL]]
    rows = np.repeat(circuit.rows, times, axis=0)
    within = np.arange(len(rows)) - np.repeat(np.cumsum(times) - times, times)
    rows[:, DETAIL] = firsts[rows[:, DETAIL]] + within
    builder = CircuitBuilder()
    builder.extend(rows, details)
    return builder.build(circuit.layout)
