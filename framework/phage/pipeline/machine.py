"""What a circuit costs on a machine with surface codes, in physical qubit-seconds.

The model and its constants are those of Microsoft's resource estimator: Beverland and others,
arXiv:2211.07629. The circuit's qubits are held for its whole depth, beside enough factories to
distil its T states in that time.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from phage.errors import InputError

if TYPE_CHECKING:
    from phage.circuit import Counts

_UNITS = ((20, 13), (31, 11))
"""The logical qubits and cycles of the two layouts of 15-to-1 distillation."""
_FACTORY_FAILS = 0.01
"""The chance that a factory's run may give no T state."""
_ROUNDS = (1, 2)
"""Two rounds take an error of 10⁻³ to 10⁻²¹."""


class Workload(NamedTuple):
    """What a circuit asks of any machine of this kind."""

    logical_qubits: int
    logical_depth: float
    t_states: int


class _Round(NamedTuple):
    distance: int
    logical_qubits: int
    cycles: int
    failure: float
    error: float


class _Factory(NamedTuple):
    qubits: int
    nanoseconds: float
    error: float
    distance: int


@dataclass(frozen=True)
class Machine:
    error_budget: float = 1e-3
    """The chance that the whole run may fail."""
    error_rate: float = 1e-3
    """That of a physical gate, measurement or T state."""
    gate_ns: float = 50.0
    measurement_ns: float = 100.0

    def workload(self, counts: Counts) -> Workload:
        wires, rotations, cczs = counts.wires, counts.rotations, counts.cczs
        t_gates = max(0, counts.t_count - 7 * cczs)
        each = rotations and math.ceil(0.53 * math.log2(3 * rotations / self.error_budget) + 4.86)
        steps = counts.measurements + rotations + t_gates + 3 * cczs
        return Workload(
            2 * wires + math.ceil(math.sqrt(8 * wires)) + 1,
            steps + (each and each * counts.rotation_layers),
            t_gates + 4 * cczs + each * rotations,
        )

    def qubit_seconds(self, counts: Counts, whole_factories: bool = True) -> float:
        """Whole factories stand idle at times, so with them a further gate can lower the cost."""
        qubits, depth, states = self.workload(counts)
        if not depth:
            return 0.0
        share = self.error_budget / (1 + bool(states) + bool(counts.rotations))
        distance = next(d for d in count(1, 2) if self._error(d) * qubits * depth <= share)
        held, time = qubits * 2 * distance**2, depth * self._cycle(distance)
        if not states:
            return held * time / 1e9
        able = self._factories(share / states, distance)
        if not whole_factories:
            return (held * time + states * able[0].qubits * able[0].nanoseconds) / 1e9
        able = [each for each in able if each.distance <= distance] or able
        cycle, quickest = self._cycle(distance), min(each.nanoseconds for each in able)
        time = max(time, math.ceil(quickest / cycle) * cycle)
        factory = next(each for each in able if each.nanoseconds <= time)
        factories = math.ceil(states / (time // factory.nanoseconds))
        return (held + factories * factory.qubits) * time / 1e9

    def _error(self, distance: int) -> float:
        """Of one logical qubit in one cycle."""
        return 0.03 * (self.error_rate / 0.01) ** ((distance + 1) // 2)

    def _cycle(self, distance: int) -> float:
        return (4 * self.gate_ns + 2 * self.measurement_ns) * distance

    def _factories(self, error: float, distance: int) -> list[_Factory]:
        """From the cheapest. A physical T state that is good enough only needs a logical qubit."""
        if self.error_rate <= error:
            return [_Factory(2 * distance**2, self._cycle(distance), self.error_rate, distance)]
        if able := [factory for factory in _designs(self) if factory.error <= error]:
            return able
        raise InputError(f"no factory of this machine makes T states with an error of {error:.1g}")

    def _chains(self, rounds: int, error: float) -> Iterator[tuple[_Round, ...]]:
        """Each round's distance grows until the code adds next to nothing to its error."""
        if not rounds:
            yield ()
            return
        for distance in count(3, 2):
            clifford, least = self._error(distance), 35 * error**3
            failure, left = 15 * error + 356 * clifford, least + 7.1 * clifford
            if left < error and failure < 1:
                for rest in self._chains(rounds - 1, left):
                    yield from ((_Round(distance, *unit, failure, left), *rest) for unit in _UNITS)
            if left < 1.01 * least:
                return

    def _factory(self, chain: Sequence[_Round]) -> _Factory:
        """The rounds take turns on the same qubits."""
        wanted, qubits = 1, 0
        for step in reversed(chain):
            units = _units(wanted, step.failure, _FACTORY_FAILS / len(chain))
            wanted = 15 * units
            qubits = max(qubits, units * step.logical_qubits * 2 * step.distance**2)
        time = sum(step.cycles * self._cycle(step.distance) for step in chain)
        return _Factory(qubits, time, chain[-1].error, max(step.distance for step in chain))


@cache
def _designs(machine: Machine) -> list[_Factory]:
    chains = (machine._chains(rounds, machine.error_rate) for rounds in _ROUNDS)
    factories = [machine._factory(chain) for each in chains for chain in each]
    return sorted(factories, key=lambda factory: factory.qubits * factory.nanoseconds)


@cache
def _units(wanted: int, failure: float, allowed: float) -> int:
    """How many must run, so that fewer than `wanted` succeed only with the allowed chance."""

    def too_few(units: int) -> float:
        return sum(
            math.comb(units, k) * (1 - failure) ** k * failure ** (units - k) for k in range(wanted)
        )

    return next(units for units in count(wanted) if too_few(units) <= allowed)
