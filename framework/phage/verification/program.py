"""A circuit in core gates, with the roles of its wires and bits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from phage.circuit import CODE, Angle, Circuit, CircuitBuilder, Condition, Detail, Operation, expand
from phage.circuit.circuit import DETAIL, GATE
from phage.circuit.rows import is_gate, part
from phage.verification.algebra.packed import Array

_GATES, _HADAMARDS = 4096, 24
"""The most gates in one span, and the most that may bring a variable."""
_CHUNK = 1 << 20


@dataclass(frozen=True, eq=False)
class Program:
    circuit: Circuit
    data: int
    """The first wires are the data, and the others are ancillas."""
    shared: frozenset[int]
    """The bits that are results. All others hold outcomes that must not matter."""
    postselect: bool
    kept: frozenset[int] = frozenset()
    """Ancillas that stand for bits, and so may end in any state."""
    zero: frozenset[int] = frozenset()
    """The data wires that start in |0⟩."""

    @property
    def ancillas(self) -> range:
        return range(self.data, self.circuit.wires)

    @cached_property
    def events(self) -> Array:
        """The places of the measurements, resets and opaque gates."""
        return np.flatnonzero(is_gate(self.circuit.rows, "measure", "reset", "opaque"))

    @cached_property
    def written(self) -> set[int]:
        return set(_bits_measured(self.circuit, self.circuit.wires))

    @cached_property
    def read_early(self) -> set[int]:
        """The bits that may be read before a measurement has surely written them."""
        known: set[int | None] = set()
        found: set[int] = set()
        for index in filter(None, self.circuit.rows[:, DETAIL].tolist()):
            detail = self.circuit.details[index]
            if detail.condition is None:
                known.add(detail.bit)
            else:
                found.update(
                    b
                    for b in (*detail.condition.bits, detail.bit)
                    if b is not None and b not in known
                )
        return found

    @cached_property
    def clean(self) -> list[int]:
        """The ancillas that must end in |0⟩, or that are projected on it."""
        rows, measured = self.circuit.rows, set()
        for wire in self.ancillas:
            last = self.last_use(wire)
            if (
                last >= 0
                and rows[last, GATE] == CODE["measure"]
                and not self.circuit[last].condition
            ):
                measured.add(wire)
        return [wire for wire in self.ancillas if wire not in measured and wire not in self.kept]

    @property
    def is_unitary(self) -> bool:
        return not len(self.events) and not (self.postselect and self.ancillas)

    @property
    def has_inner_events(self) -> bool:
        """Whether other gates follow a measurement, a reset or an opaque gate."""
        return bool(len(self.events) and self.events[0] < len(self.circuit) - len(self.events))

    @cached_property
    def has_hadamard_gadgets(self) -> bool:
        """Whether outcomes that are no results flip wires, as those of erased ANDs never do.

        A flip of the wire that was measured only resets it.
        """
        rows, details = self.circuit.rows, self.circuit.details
        flips = rows[is_gate(rows, "x") & (rows[:, DETAIL] > 0)][:, [1, DETAIL]].tolist()
        measured = rows[is_gate(rows, "measure") & bool(flips)][:, [1, DETAIL]].tolist()
        resets = {(wire, (details[index].bit,)) for wire, index in measured}
        tested = ((wire, c.bits) for wire, index in flips if (c := details[index].condition))
        return any(pair not in resets and not self.shared.issuperset(pair[1]) for pair in tested)

    @property
    def has_erasures(self) -> bool:
        """Whether there are outcomes that are no results, and that only bring phases."""
        return not self.written <= self.shared and not self.has_hadamard_gadgets

    def narrowed(self, letters: Iterable[str]) -> str:
        """A product state, with |0⟩ put on the zero wires."""
        return "".join("0" if wire in self.zero else c for wire, c in enumerate(letters))

    def has(self, gate: str) -> bool:
        return bool(is_gate(self.circuit.rows, gate).any())

    def span_end(self, start: int) -> int:
        """The end of a short run of unitary gates with one condition, or of a single event."""
        return int(min(self._cuts[self._cuts.searchsorted(start, "right")], start + _GATES))

    def spans(self, start: int = 0, stop: int | None = None) -> Iterator[tuple[int, int]]:
        stop = len(self.circuit) if stop is None else stop
        while start < stop:
            yield start, (start := min(self.span_end(start), stop))

    def next_event(self, start: int) -> int:
        index = self.events.searchsorted(start)
        return int(self.events[index]) if index < len(self.events) else len(self.circuit)

    def next_use(self, ancilla: int, start: int) -> int | None:
        """The first gate on the ancilla, from `start` on."""
        base = ancilla * len(self.circuit)
        place = int(self._uses[self._uses.searchsorted(base + start)]) - base
        return place if place < len(self.circuit) else None

    def last_use(self, ancilla: int) -> int:
        """The last gate on the ancilla; negative if there is none."""
        return int(self._last_uses[ancilla])

    def next_hadamard(self, wire: int, start: int) -> int:
        """The place of the first H on the wire from `start` on, or else the circuit's length."""
        base = wire * len(self.circuit)
        place = int(self._hadamards[self._hadamards.searchsorted(base + start)]) - base
        return min(place, len(self.circuit))

    @cached_property
    def _hadamards(self) -> Array:
        places = np.flatnonzero(is_gate(self.circuit.rows, "h"))
        keys = self.circuit.rows[places, 1].astype(np.int64) * len(self.circuit) + places
        return np.append(np.sort(keys), 1 << 62)

    @cached_property
    def _cuts(self) -> Array:
        numbers: dict[Condition | None, int] = {}
        named = [numbers.setdefault(d.condition, len(numbers)) for d in self.circuit.details]
        changes = np.flatnonzero(np.diff(np.array(named)[self.circuit.rows[:, DETAIL]])) + 1
        turns = np.flatnonzero(is_gate(self.circuit.rows, "h", "ccx"))[_HADAMARDS::_HADAMARDS]
        cuts = [changes, turns, self.events, self.events + 1, np.array([len(self.circuit)])]
        return np.sort(np.concatenate(cuts))

    @cached_property
    def _last_uses(self) -> Array:
        """The last entry is for the padding."""
        last, rows = np.full(self.circuit.wires + 1, -1), self.circuit.rows
        for start in range(0, len(rows), _CHUNK):
            chunk = rows[start : start + _CHUNK]
            for wires in chunk.T[1:DETAIL]:
                np.maximum.at(last, wires, np.arange(start, start + len(chunk)))
        return last

    @cached_property
    def _uses(self) -> Array:
        """ancilla·gates + place for each use of an ancilla, sorted, between two sentinels."""
        operands = self.circuit.rows[:, 1:DETAIL]
        places, slots = np.nonzero(operands >= self.data)
        keys = operands[places, slots].astype(np.int64) * len(self.circuit) + places
        return np.concatenate([[-1], np.sort(keys), [1 << 62]])


def programs(
    first: Circuit,
    second: Circuit,
    data: int,
    postselect: bool,
    zero: frozenset[int] = frozenset(),
    results: Iterable[int] = (),
) -> tuple[Program, Program]:
    """Two circuits of core gates. A bit that both have is a result if either puts data in it."""
    first, second = normalised(first), normalised(second)
    bits, asked = min(first.layout.bits, second.layout.bits), set(results)
    written = {bit for circuit in (first, second) for bit in _bits_measured(circuit, data)}
    shared = frozenset(bit for bit in written if bit < bits)
    if asked - shared:
        shared |= asked & {bit for c in (first, second) for bit in _bits_measured(c, c.wires)}
    reference = Program(first, data, shared, postselect, zero=zero)
    return reference, replace(reference, circuit=second)


def holds(condition: Condition | None, bits: dict[int, int]) -> bool:
    """A bit that was never written is 0."""
    if condition is None:
        return True
    return sum(bits.get(bit, 0) << k for k, bit in enumerate(condition.bits)) == condition.value


def _bits_measured(circuit: Circuit, wires: int) -> Iterator[int]:
    rows = circuit.rows[is_gate(circuit.rows, "measure")]
    for detail in rows[rows[:, 1] < wires, DETAIL].tolist():
        if (bit := circuit.details[detail].bit) is not None:
            yield bit


def normalised(circuit: Circuit) -> Circuit:
    """Without what has no effect, and with conditioned gates spelt in one way."""
    rows, idle = circuit.rows, is_gate(circuit.rows, "barrier")
    odd = np.flatnonzero(is_gate(rows, "gphase", "swap", "ccx", "ccz") & (rows[:, DETAIL] > 0))
    odd = odd[[circuit.details[i].condition is not None for i in rows[odd, DETAIL].tolist()]]
    idle[odd] = is_gate(rows[odd], "gphase")
    if idle[odd].all():
        return part(circuit, ~idle) if idle.any() else circuit
    rows = rows[~idle]
    is_whole = is_gate(rows, "swap", "ccx", "ccz") & (rows[:, DETAIL] == 0)
    rows[is_whole, GATE] -= len(CODE)  # which hides them from `expand`
    rows = expand(replace(circuit, rows=rows), "swap", "ccx", "ccz").rows
    rows[:, GATE] %= len(CODE)
    return replace(circuit, rows=rows)


def spelt_out(circuit: Circuit) -> Circuit:
    return expand(circuit, "ccx", "ccz")


def same_gates(first: Circuit, second: Circuit) -> bool:
    """In the same order, wherever their details are kept."""
    if not np.array_equal(first.rows[:, :DETAIL], second.rows[:, :DETAIL]):
        return False
    numbers: dict[Detail, int] = {}
    ours, theirs = (
        np.array([numbers.setdefault(detail, len(numbers)) for detail in circuit.details], np.int32)
        for circuit in (first, second)
    )
    return np.array_equal(ours[first.rows[:, DETAIL]], theirs[second.rows[:, DETAIL]])


def stated_phase(circuit: Circuit) -> Angle:
    """The sum of its `gphase` gates."""
    indices, counts = np.unique(
        circuit.rows[is_gate(circuit.rows, "gphase"), DETAIL], return_counts=True
    )
    pairs = zip(indices.tolist(), counts.tolist(), strict=True)
    return sum((circuit.details[index].angles[0] * count for index, count in pairs), Angle())


def with_bits(detail: Detail, numbers: Sequence[int] | Mapping[int, int]) -> Detail:
    test, bit = detail.condition, detail.bit
    return detail._replace(
        condition=test and Condition(tuple(numbers[b] for b in test.bits), test.value),
        bit=None if bit is None else numbers[bit],
    )


def with_operations(program: Program, operations: Iterable[Operation]) -> Program:
    builder = CircuitBuilder()
    for operation in operations:
        builder.append(*operation)
    return replace(program, circuit=builder.build(program.circuit.layout))


def with_circuit(program: Program, circuit: Circuit) -> Program:
    """The program with another circuit, whose extra wires stand for bits."""
    kept = frozenset(range(program.data, circuit.wires)) - frozenset(program.clean)
    return replace(program, circuit=circuit, kept=kept)
