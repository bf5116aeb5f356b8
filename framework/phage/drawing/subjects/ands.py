"""A circuit as a network of ANDs and XORs: what its wires hold, with phases left out.

A value is a sum of signals, written as a mask in which bit 0 is the constant 1. A Hadamard opens
a wire, which then holds a variable that is summed over. The next one closes it if the phase in
between is ±1 along that variable, and the wire then holds the function that gives the sign. So a
Toffoli is found whether it is one gate, a CCZ between Hadamards, or four or seven T gates. What
cannot be closed becomes a signal of its own.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from functools import reduce
from itertools import combinations
from operator import xor
from typing import NamedTuple

from phage.circuit import CODE, GATES, Circuit, Layout, Operation, lower
from phage.circuit.rows import is_gate
from phage.drawing.subjects.circuits import MAX_GATES
from phage.drawing.subjects.diagram import wire_names
from phage.errors import InputError, counted
from phage.support.gf2 import Span, ones
from phage.support.limits import require

MAX_SIGNALS = 600


class Signal(NamedTuple):
    kind: str
    """One of "input", "and", "hadamard" and "phase", which is a CCZ that feeds nothing."""
    operands: tuple[int, ...] = ()
    name: str = ""


class Network(NamedTuple):
    signals: dict[int, Signal]
    """By their bits in a value."""
    outputs: dict[str, int]
    """The wires that end otherwise than they began."""
    caption: str


def and_network(circuit: Circuit, zeros: Collection[int] = ()) -> Network:
    require(len(circuit), MAX_GATES, "gates to draw")
    core = lower(circuit)
    follower = _Follower(
        core, {*zeros, *_ancillas(circuit.layout), *range(circuit.wires, core.wires)}
    )
    for operation in core:
        if operation.condition is None or not operation.condition.value:
            follower.apply(operation)
    return follower.network()


def _ancillas(layout: Layout) -> set[int]:
    """A file does not say which wires phage added, but their register's name does."""
    name, size = layout.qubit_registers[-1] if layout.qubit_registers else ("", 0)
    added = max(layout.ancillas, size if re.fullmatch(r"anc\d*", name) else 0)
    return {*layout.initialised, *range(layout.wires - added, layout.wires)}


def members(value: int) -> Iterator[int]:
    """Its signals, each as a value."""
    return (1 << place for place in ones(value & ~1))


class _Follower:
    def __init__(self, circuit: Circuit, zeros: Collection[int]) -> None:
        self._names, self._count, self._erased = wire_names(circuit.layout), 0, 0
        self._measures = bool(is_gate(circuit.rows, "measure").any())
        self._signals: dict[int, Signal] = {}
        self._known: dict[Signal, int] = {}
        self._signs: dict[int, int] = {}
        """For each open variable y, the value f in a phase (−1)^(y·f)."""
        self._gadgets: list[tuple[int, int]] = []
        """Eighths of a turn, each on a value with an open variable."""
        self._start = [
            0 if wire in zeros else self._signal(Signal("input", name=name))
            for wire, name in enumerate(self._names)
        ]
        self._held = list(self._start)

    def apply(self, operation: Operation) -> None:
        gate, wires, held = operation.gate, operation.wires, self._held
        values = [held[wire] for wire in wires]
        if gate == "opaque":
            raise InputError(f"the gate '{operation.label}' cannot be drawn")
        if gate in ("z", "y"):
            self._sign(values[0], 1)
        if gate in ("x", "y", "cx"):
            held[wires[-1]] ^= values[0] if gate == "cx" else 1
        elif gate == "swap":
            held[wires[1]], held[wires[0]] = values
        elif gate == "ccx":
            held[wires[2]] ^= self._product(*map(self._settled, values[:2]))
        elif gate in ("cz", "ccz"):
            self._controlled_sign(values)
        elif gate == "h":
            held[wires[0]] = self._hadamard(wires[0])
        elif gate in ("measure", "reset"):
            self._end(wires[0], gate)
        elif gate == "p":
            self._settled(values[0])
        elif gate != "z" and (eighths := GATES[CODE[gate]].eighths) and self._open(values[0]):
            self._gadgets.append((eighths, values[0]))

    def network(self) -> Network:
        ends = zip(self._names, self._held, self._start, strict=True)
        outputs = {name: self._settled(value) for name, value, start in ends if value != start}
        kinds = [signal.kind for signal in self._signals.values()]
        notes = {
            counted(kinds.count("and"), "distinct AND"): True,
            f"{counted(kinds.count('phase'), 'CCZ')} on the phase": "phase" in kinds,
            f"{counted(self._erased, 'wire')} measured in the X basis": self._erased,
            f"{counted(self._start.count(0), 'wire')} starting in |0⟩": 0 in self._start,
            "every outcome taken as 0": self._measures,
            "other phases and unchanged wires left out": True,
        }
        return Network(self._signals, outputs, ", ".join(n for n, holds in notes.items() if holds))

    def _fresh(self) -> int:
        self._count += 1
        return 1 << self._count

    def _signal(self, signal: Signal) -> int:
        if signal.kind == "input" or signal not in self._known:
            self._known[signal] = self._fresh()
            self._signals[self._known[signal]] = signal
            require(len(self._signals), MAX_SIGNALS, "wires and ANDs to draw")
        return self._known[signal]

    def _product(self, a: int, b: int) -> int:
        a, b = sorted((a, b))
        if a <= 1 or a ^ b <= 1:
            return b if a in (1, b) else 0
        return self._signal(Signal("and", (a, b)))

    def _open(self, value: int) -> int:
        return value & sum(self._signs)

    def _settled(self, value: int) -> int:
        """Give up closing its open variables."""
        for variable in members(self._open(value)):
            self._signals[variable] = Signal("hadamard", (self._signs.pop(variable),))
            require(len(self._signals), MAX_SIGNALS, "wires and ANDs to draw")
        return value

    def _sign(self, value: int, factor: int) -> None:
        for variable in members(self._open(value)):
            self._signs[variable] ^= factor

    def _controlled_sign(self, values: Sequence[int]) -> None:
        """Of several open wires, the last to be opened is taken for the target."""
        *controls, target = sorted(values, key=self._open)
        if self._open(target):
            self._sign(target, reduce(self._product, map(self._settled, controls)))
        elif len(values) == 3 and min(values) > 1:
            self._signal(Signal("phase", tuple(sorted(values))))

    def _end(self, wire: int, gate: str) -> None:
        """An open wire that is measured is taken to give 0, and so to be erased."""
        if variables := self._open(self._held[wire]):
            self._erased += gate == "measure"
            self._substitute(variables & -variables, self._held[wire])
        if gate == "reset":
            self._held[wire] = 0

    def _substitute(self, variable: int, vanishing: int) -> None:
        """Remove an open variable, by adding a value that holds it and is 0."""
        self._held[:] = [v ^ vanishing if v & variable else v for v in self._held]
        gadgets = [(k, v ^ vanishing if v & variable else v) for k, v in self._gadgets]
        self._sign(vanishing ^ variable, self._signs.pop(variable))
        self._gadgets = [gadget for gadget in gadgets if self._open(gadget[1])]

    def _hadamard(self, wire: int) -> int:
        value = self._held[wire]
        others = [self._open(v) for other, v in enumerate(self._held) if other != wire]
        direction = _direction(self._open(value), filter(None, others))
        if direction and (closed := self._slope(direction)) is not None:
            pivot = direction & -direction
            self._substitute(pivot, pivot)
            self._sign(value & ~pivot, closed)
            return closed
        self._settled(value)
        self._signs[variable := self._fresh()] = value
        return variable

    def _slope(self, direction: int) -> int | None:
        """The f for which flipping these open variables multiplies by (−1)^f, if there is one."""
        gadgets = [gadget for gadget in self._gadgets if (gadget[1] & direction).bit_count() & 1]
        pivot = direction & -direction
        if (found := _as_sign([(k, v & ~pivot) for k, v in gadgets])) is None:
            return None
        value, products = found
        if any(map(self._open, (value, *(factor for pair in products for factor in pair)))):
            return None
        signs = [self._signs[variable] for variable in members(direction)]
        return reduce(xor, [*signs, *(self._product(*pair) for pair in products)], value)


def _direction(wanted: int, others: Iterator[int]) -> int:
    """Variables whose flipping changes `wanted` and none of the others; 0 if there are none."""
    basis: dict[int, int] = {}
    for value in others:
        if value := _reduced(value, basis):
            pivot = value & -value
            basis = {p: row ^ value if row & pivot else row for p, row in basis.items()}
            basis[pivot] = value
    free = (rest := _reduced(wanted, basis)) & -rest
    return free and free | sum(pivot for pivot, row in basis.items() if row & free)


def _reduced(value: int, basis: dict[int, int]) -> int:
    return reduce(xor, (row for pivot, row in basis.items() if value & pivot), value)


def _as_sign(gadgets: Sequence[tuple[int, int]]) -> tuple[int, list[tuple[int, int]]] | None:
    """If Σ k·(1 − 2v) over the gadgets is 4f modulo 8: f, as a value plus some products."""
    values = [value & ~1 for _, value in gadgets]
    span = Span(sorted(set(values), key=lambda value: (value.bit_count(), value)))
    factors, coordinates = span.basis, [list(ones(span.reduce(value)[1])) for value in values]
    eighths = [-k if value & 1 else k for k, value in gadgets]
    terms = list(zip(eighths, coordinates, strict=True))
    slopes = [-2 * sum(k for k, used in terms if i in used) for i in range(len(factors))]
    if any(slope % 4 for slope in (sum(eighths), *slopes)):
        return None
    linear = (factor for factor, slope in zip(factors, slopes, strict=True) if slope % 8)
    partners = [0] * len(factors)
    for k, used in terms:
        for i, j in combinations(used, 2) if k % 2 else ():
            partners[i] ^= factors[j]
    products = [pair for pair in zip(factors, partners, strict=True) if pair[1]]
    return reduce(xor, linear, sum(eighths) // 4 % 2), products
