"""The sign of each branch, which kickmix's simulator checks although no experiment could.

A circuit that is right up to one sign for each list of outcomes is made right outright by fixing
those signs on any one input. The input here is all zeros, which every assumption on wires allows.
"""

from __future__ import annotations

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from hashlib import blake2b

import numpy as np

from phage.circuit import CODE, Angle, Circuit, CircuitBuilder, Condition, Detail, Operation
from phage.circuit.circuit import case_of
from phage.circuit.rows import is_gate, part
from phage.formats.kickmix.sampling import FLIPS, SIGNS, sampled_signs
from phage.formats.reading.outcomes import (
    ONE,
    ZERO,
    Function,
    Monomial,
    in_order,
    outcome,
    times,
    truth_of,
    variables,
)
from phage.support.limits import LimitError

_MARK = "kickmix gates"
_UNKNOWN = "the signs of the branches were not worked out, so the simulator may find them flipped"
_MEASURE, _RESET, _SWAP, _GPHASE = (CODE[n] for n in ("measure", "reset", "swap", "gphase"))


def settled(circuit: Circuit) -> Circuit:
    """With a mark that these very gates are kickmix as they stand, signs included."""
    header = (*(line for line in circuit.layout.header if line[0] != _MARK), _mark(circuit))
    return replace(circuit, layout=replace(circuit.layout, header=header))


def is_settled(circuit: Circuit) -> bool:
    return _mark(circuit) in circuit.layout.header


def _mark(circuit: Circuit) -> tuple[str, tuple[str, ...]]:
    return _MARK, (blake2b(circuit.rows.tobytes(), digest_size=8).hexdigest(),)


def with_even_signs(circuit: Circuit) -> Circuit:
    """With the sign +1 on all zeros in every branch, if the circuit measures."""
    if not is_gate(circuit.rows, "measure").any():
        return circuit
    with suppress(LimitError):
        return with_sign(
            _with_negations(circuit, _Run(circuit, inputs_vary=True).owed), negative=False
        )
    return _with_notice(circuit)


def _with_notice(circuit: Circuit) -> Circuit:
    notices = tuple(dict.fromkeys((*circuit.layout.notices, _UNKNOWN)))
    return replace(circuit, layout=replace(circuit.layout, notices=notices))


def are_flipped(circuit: Circuit, original: Circuit) -> bool:
    """Whether its signs were not worked out, and a sample shows one that is not the original's."""
    if _UNKNOWN not in circuit.layout.notices:
        return False
    return sampled_signs(circuit, outcomes_vary=True) != sampled_signs(
        original, outcomes_vary=False
    )


def with_sign(circuit: Circuit, negative: bool) -> Circuit:
    """With this sign where all inputs and outcomes are 0."""
    return circuit if is_negative(circuit) == negative else negated(circuit)


def with_signs_of(circuit: Circuit, original: Circuit | None) -> Circuit:
    """With the original's sign, or else +1, where all qubits and outcomes are 0.

    That sign is a function of the classical inputs.
    """
    if circuit.layout.inputs:
        with suppress(LimitError):
            ours, theirs = (
                c and _Run(c, outcomes_vary=False, inputs_vary=True).sign
                for c in (circuit, original)
            )
            terms = frozenset(ours or ()) ^ frozenset(theirs or ())
            return _with_negations(circuit, [(0, term) for term in in_order(terms)])
        circuit = _with_notice(circuit)
    return with_sign(circuit, original is not None and is_negative(original))


def negated(circuit: Circuit) -> Circuit:
    if len(circuit) and circuit[-1] == Operation("gphase", (), (Angle.pi(),)):
        return part(circuit, slice(-1))
    return _with_negations(circuit, [(len(circuit), [])])


def is_negative(circuit: Circuit) -> bool:
    """Whether the sign is −1 where all inputs and outcomes are 0."""
    return frozenset() in _Run(circuit, outcomes_vary=False).sign


class _Run:
    """The wires and the sign as functions of the outcomes that the bits now hold."""

    def __init__(
        self, circuit: Circuit, outcomes_vary: bool = True, inputs_vary: bool = False
    ) -> None:
        self.sign: set[Monomial] = set()
        self.owed: list[tuple[int, list[int]]] = []
        """Before which gate to negate, and which bits must be 1 for it."""
        self._wires: list[Function] = [ZERO] * circuit.wires + [ONE]  # the last is for padding
        self._terms_with: dict[int, set[Monomial]] = defaultdict(set)
        self._wires_with: dict[int, set[int]] = defaultdict(set)
        self._inputs = circuit.layout.open_bits if inputs_vary else frozenset()
        self._written = set(self._inputs)
        self._vary = outcomes_vary
        tests = [self._test(detail.condition) for detail in circuit.details]
        for start in range(0, len(circuit), 1 << 16):
            for place, row in enumerate(circuit.rows[start : start + (1 << 16)].tolist(), start):
                self._apply(place, row, circuit.details[row[4]], tests[row[4]])
        terms = frozenset(term for term in self.sign if term and term <= self._written)
        self.owed += [(len(circuit), term) for term in in_order(terms)]

    def _test(self, condition: Condition | None) -> Function:
        if self._vary or condition is None:
            return truth_of(condition)
        factors = (
            (outcome(bit) if bit in self._inputs else ZERO) ^ (ZERO if one else ONE)
            for bit, one in case_of(condition).items()
        )
        return reduce(times, factors, ONE)

    def _apply(self, place: int, row: list[int], detail: Detail, test: Function) -> None:
        gate, a, b, c, _ = row
        wires = self._wires
        if gate in FLIPS:
            a, b, c = (a, b, c) if c >= 0 else (a, -1, b) if b >= 0 else (-1, -1, a)
            if change := times(times(wires[a], wires[b]), test):
                self._change(c, change)
        elif gate in SIGNS:
            self._negate(times(times(wires[a], wires[b]), times(wires[c], test)))
        elif gate == _SWAP:
            change = times(wires[a] ^ wires[b], test)
            self._change(a, change)
            self._change(b, change)
        elif gate == _RESET:
            self._change(a, times(wires[a], test))
        elif gate == _MEASURE and self._vary:
            self._settle(place - 1, bit := detail.bit or 0)
            self._negate(times(times(wires[a], test), outcome(bit)))
        elif gate == _MEASURE and detail.bit in self._inputs:
            raise LimitError("an input is overwritten")

    def _change(self, wire: int, change: Function) -> None:
        self._wires[wire] ^= change
        for bit in variables(change):
            self._wires_with[bit].add(wire)

    def _negate(self, function: Function) -> None:
        self.sign ^= function
        for term in function:
            for bit in term:
                self._terms_with[bit].add(term)

    def _settle(self, place: int, bit: int) -> None:
        """The bit is about to be written, so the sign must stop depending on what it held."""
        terms = frozenset(self._terms_with.pop(bit, set()) & self.sign)
        self.sign -= terms
        if bit in self._written:
            self.owed += [(place, term) for term in in_order(terms)]
        if any(bit in variables(self._wires[wire]) for wire in self._wires_with.pop(bit, ())):
            raise LimitError("a wire depends on an outcome that is no longer kept")
        self._written.add(bit)


def _with_negations(circuit: Circuit, owed: list[tuple[int, list[int]]]) -> Circuit:
    if not owed:
        return circuit
    builder = CircuitBuilder()
    for _, bits in owed:
        condition = Condition(tuple(bits), (1 << len(bits)) - 1) if bits else None
        builder.append("gphase", (), (Angle.pi(),), condition)
    builder.extend(circuit.rows, circuit.details)
    negations, rows = np.split(builder.rows(), [len(owed)])
    rows = np.insert(rows, [place for place, _ in owed], negations, axis=0)
    return Circuit(circuit.layout, rows, tuple(builder.details))
