"""Comparing two programs on sampled inputs and outcomes, in exact path sums.

If B equals A, then for given outcomes B = c·A with one constant c. So every quantity that is linear
in the output, taken of both circuits on any input, has the ratio c. Two ratios that differ are a
witness.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import suppress
from itertools import count
from random import Random
from typing import NamedTuple

import numpy as np

from phage.circuit import Operation
from phage.circuit.circuit import DETAIL
from phage.circuit.rows import is_gate
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.paths.pathsum import PathSum
from phage.verification.program import Program
from phage.verification.simulation.amplitude import Amplitude
from phage.verification.simulation.branch import Branch, Chooser
from phage.verification.verdict import Lead, Witness

_GROUP = 8
"""How many inputs are tried with one choice of outcomes."""
_DENSITIES = (0.5, 0.5, 0.9, 0.75, 0.97, 0.1, 0.9)
"""The chances of a 1. Those near 1 wake the gates that have many controls."""


class Difference(NamedTuple):
    witness: Witness
    reason: str


class _Ratio(NamedTuple):
    given: str
    expected: Amplitude
    found: Amplitude


class Sampler:
    """The reference must have one operator for each value of the result bits."""

    def __init__(self, reference: Program, candidate: Program, seed: int) -> None:
        self.reference, self.candidate = reference, candidate
        self.suspect: int | None = None
        """The place of a measurement whose corrections are in doubt."""
        self.agreed = 0
        self._random, self._numbers = Random(seed), count()
        self._ratios: dict[Hashable, _Ratio] = {}
        """The first ratio for each choice of outcomes."""
        self._ones: set[int] = set()
        self._opens_with_h = _opens_with_h(candidate)

    def search(self, samples: int, deadline: Deadline) -> Difference | None:
        """Raises OutOfTimeError at the deadline. A hard sample takes only a part of the time."""
        for _ in range(samples):
            deadline.check()
            if (number := next(self._numbers)) % _GROUP == 0:
                self._ones = self._outcomes_of_one(number // _GROUP)
            with suppress(UndecidedError):
                if difference := self._compare(self._input(number), deadline):
                    return difference
        return None

    def follow(self, lead: Lead, deadline: Deadline) -> Difference | None:
        """Compare its input with others under its outcomes, and then all of them under none."""
        given = "".join("01"[wire in lead.wires] for wire in range(self.reference.data))
        inputs = [given, "0" * len(given), *map(self._input, range(_GROUP))]
        for self._ones in (set(lead.places), set()) if lead.places else (set(),):
            for state in inputs:
                deadline.check()
                with suppress(UndecidedError):
                    if difference := self._compare(state, deadline):
                        return difference
        return None

    def _outcomes_of_one(self, group: int) -> set[int]:
        if group % 2:
            return {
                place for place in self.candidate.events.tolist() if self._random.random() < 0.5
            }
        return {self.suspect} if self.suspect is not None and group % 4 == 0 else set()

    def _input(self, number: int) -> str:
        """Mostly basis states, which Toffoli gates keep simple."""
        random, wires, kind = self._random, self.reference.data, number % _GROUP
        density = _DENSITIES[number % len(_DENSITIES)]
        bases = ["01"] * wires
        if kind < 2:
            bases = ["+-" if is_turned else "01" for is_turned in self._opens_with_h]
        elif kind > 3:
            turned = {4: 1, 5: 1, 6: 3, 7: min(wires // 2 + 1, 12)}[kind]
            for wire in random.sample(range(wires), min(turned, wires)):
                bases[wire] = random.choice(["+-", "rl"])
        return self.reference.narrowed(basis[random.random() < density] for basis in bases)

    def _compare(self, given: str, deadline: Deadline) -> Difference | None:
        found = Branch(self.candidate, given, self._choose, PathSum([], 0, deadline.share(0.5)))
        if found.state.is_zero and not self.candidate.postselect and not self._ratios:
            return None
        choose = self._same_results(found)
        expected = Branch(self.reference, given, choose, PathSum([], 0, deadline.share(0.5)))
        if self._may_be_impossible(expected):
            return None
        for ratio in self._ratios_of(given, expected, found, deadline):
            if difference := self._judge(ratio, expected, found):
                return difference
        return None

    def _may_be_impossible(self, expected: Branch) -> bool:
        """Whether the outcomes chosen for the reference's ancillas might never occur."""
        if len(expected.outcomes) == len(expected.bits.keys() & self.reference.shared):
            return False
        return (norm := expected.norm) is None or not norm.is_nonzero

    def _choose(self, place: int, operation: Operation, certain: int | None) -> int:
        return int(place in self._ones) if certain is None else certain

    def _same_results(self, found: Branch) -> Chooser:
        def choose(place: int, operation: Operation, certain: int | None) -> int:
            if operation.bit is not None and operation.bit in self.reference.shared:
                return found.bits.get(operation.bit, 0)
            return certain or 0

        return choose

    def _ratios_of(
        self, given: str, expected: Branch, found: Branch, deadline: Deadline
    ) -> Iterator[_Ratio]:
        """Amplitudes of likely outputs first, and then the overlap of the two states."""
        data, shared = self.reference.data, self.reference.shared
        agree = all(found.bits.get(bit, 0) == expected.bits.get(bit, 0) for bit in shared)
        outputs = [found.likely_output(self._random), expected.likely_output(self._random)[:data]]
        outputs += [
            found.likely_output(self._random) for _ in range(2 * bool(found.state.variables))
        ]
        for output in outputs:
            with suppress(UndecidedError):
                is_clean = not any(
                    output[wire] for wire in self.candidate.clean if wire < len(output)
                )
                wanted = (
                    expected.amplitude(output[:data], deadline.share(0.02))
                    if is_clean and agree
                    else Amplitude(0)
                )
                yield _Ratio(given, wanted, found.amplitude(output, deadline.share(0.1)))
                continue
            break
        if agree and (norm := expected.norm) is not None:
            overlap = found.overlap(self.reference, given, self._same_results(found), deadline)
            yield _Ratio(given, norm, overlap)
            if (own := found.norm) is not None and own.is_nonzero and norm.is_nonzero:
                conjugate = overlap._replace(value=overlap.value.conjugate())
                if overlap.times(conjugate).differs_from(own.times(norm)):
                    yield _Ratio(given, Amplitude(0), Amplitude(1))
                self.agreed += 1

    def _judge(self, ratio: _Ratio, expected: Branch, found: Branch) -> Difference | None:
        circuit = self.candidate.circuit
        outcomes = tuple(o for place, o in found.outcomes.items() if circuit[place].bit is not None)
        witness = Witness(ratio.given, outcomes)
        if not ratio.expected.is_nonzero:
            slack = ratio.found._replace(error=ratio.found.error + 1e3 * ratio.expected.error)
            return (
                Difference(witness, "the outputs are different states")
                if slack.is_nonzero
                else None
            )
        key = tuple(expected.outcomes.items()), tuple(found.outcomes.items())
        first = self._ratios.setdefault(key, ratio)
        if not first.found.times(ratio.expected).differs_from(ratio.found.times(first.expected)):
            return None
        if first.given == ratio.given:
            return Difference(witness, "the outputs are different states")
        return Difference(
            Witness(first.given, outcomes, ratio.given),
            f"an amplitude is multiplied by {_polar(first)} on one input, "
            f"but by {_polar(ratio)} on another",
        )


def _polar(ratio: _Ratio) -> str:
    if not ratio.found.is_nonzero:
        return "0"
    factor = ratio.found.value / ratio.expected.value
    return f"{abs(factor):.4g}·exp({round(np.angle(factor) / np.pi, 12) + 0:.4g}πi)"


def _opens_with_h(program: Program) -> list[bool]:
    rows = program.circuit.rows
    firsts = np.full(program.circuit.wires + 1, len(rows))
    for operands in rows[:, 1:DETAIL].T:
        np.minimum.at(firsts, operands, np.arange(len(rows)))
    is_h = np.append(is_gate(rows, "h"), False)
    return list(is_h[firsts[: program.data]].tolist())
