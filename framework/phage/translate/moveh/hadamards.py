"""The paper's moveH: commuting Hadamard gates out of the body of a circuit.

The paper moves one Hadamard at a time, in quadratic time. Here they all travel together, as a flag
on each wire, in one sweep under the same rules. A Hadamard passes X, Z, CZ and the target of a
CNOT, and two pass a CNOT together. At a control it either stays, or reverses the CNOT.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

Op = tuple[str, tuple[int, ...], int]
"""A gate (h, x, cx, cz, ccz or phase), its wires, and a phase's multiple of π/4, or else 0."""

_AXES = {"h": "h", "x": "x", "phase": "z", "cx": "zx", "cz": "zz", "ccz": "zzz"}
"""How a gate acts on each of its wires. Gates commute if they act alike wherever they meet."""


class Stages(NamedTuple):
    opening: list[Op]
    body: list[Op]
    closing: list[Op]
    """The opening and the closing hold only Clifford gates."""

    @property
    def hadamards(self) -> int:
        return sum(gate == "h" for gate, _, _ in self.body)

    def inverse(self) -> Stages:
        return Stages(*map(_inverse, reversed(self)))


def extract_hadamards(ops: list[Op], wires: int) -> Stages:
    """Run moveH on the circuit, and then on the inverse of the body that remains."""
    return _move_h(_move_h(Stages([], ops, []), wires).inverse(), wires).inverse()


def _move_h(stages: Stages, wires: int) -> Stages:
    """Each way of breaking ties is tried, and so is leaving the Hadamards where they are."""
    best = _peeled(stages, wires)
    for first_on_ties in (False, True):
        if not best.hadamards:
            break
        sweep = _Sweep(wires, first_on_ties)
        moved = _peeled(stages._replace(body=sweep.over(stages.body)), wires)
        best = min(moved, best, key=lambda candidate: candidate.hadamards)
        if not sweep.met_a_tie:
            break
    return best


def _inverse(ops: list[Op]) -> list[Op]:
    return [(op[0], op[1], 8 - op[2]) if op[2] else op for op in reversed(ops)]


def _is_clifford(op: Op) -> bool:
    return op[0] != "ccz" and op[2] % 2 == 0


def _peeled(stages: Stages, wires: int) -> Stages:
    """Move to the closing each Clifford gate that commutes with the rest of the body after it."""
    held = [""] * wires
    body, closing = [], []
    for op in reversed(stages.body):
        used, axes = op[1], _AXES[op[0]]
        if held[used[0]] in ("", axes[0]) and held[used[-1]] in ("", axes[-1]) and _is_clifford(op):
            closing.append(op)
            continue
        body.append(op)
        for place, wire in enumerate(used):
            if held[wire] != axes[place]:
                held[wire] = "mixed" if held[wire] else axes[place]
    return Stages(stages.opening, body[::-1], closing[::-1] + stages.closing)


class _Sweep:
    """The gates passed so far equal those put out, and then a Hadamard on each carrying wire."""

    def __init__(self, wires: int, first_on_ties: bool) -> None:
        self.met_a_tie = False
        self._first_on_ties = first_on_ties
        self._carrying = [False] * wires
        self._out = _Output(wires)

    def over(self, ops: list[Op]) -> list[Op]:
        """The same operator, with each Hadamard as late as the rules allow."""
        carrying, savings = self._carrying, _savings(ops, len(self._carrying))
        for op in ops:
            gate, wires, eighths = op
            if gate == "h":
                carrying[wires[0]] ^= True
            elif len(wires) == 2:
                self._pass_pair(gate, wires, savings.pop())
            elif carrying[wires[0]] and (gate == "x" or eighths == 4):
                self._out.add(("phase", wires, 4) if gate == "x" else ("x", wires, 0))
            else:
                self._set_down(wires)
                self._out.add(op)
        self._set_down(tuple(range(len(carrying))))
        return self._out.ops()

    def _set_down(self, wires: tuple[int, ...]) -> None:
        for wire in wires:
            if self._carrying[wire]:
                self._carrying[wire] = False
                self._out.add_hadamard(wire)

    def _pass_pair(self, gate: str, wires: tuple[int, ...], savings: tuple[int, int]) -> None:
        """Hadamards turn CNOT and CZ into each other, unless both wires would become targets.

        Then one is put out, on either wire. On a wire that carried none, its twin travels on.
        """
        targets = [self._carrying[wires[0]], self._carrying[wires[1]] != (gate == "cx")]
        if all(targets):
            first, second = map(self._cost_of_hadamard, wires, savings)
            self.met_a_tie |= first == second
            side = 0 if first < second + self._first_on_ties else 1
            targets[side] = False
            self._carrying[wires[side]] ^= True
            self._out.add_hadamard(wires[side])
        self._out.add(("cx" if any(targets) else "cz", wires[::-1] if targets[0] else wires, 0))

    def _cost_of_hadamard(self, wire: int, saving: int) -> int:
        return (saving if self._carrying[wire] else -saving) - self._out.is_idle(wire)


def _savings(ops: list[Op], wires: int) -> list[tuple[int, int]]:
    """For each two-wire gate, last first: what carrying a Hadamard on from it saves on each wire.

    That is 1 if it would cancel before the wire's next non-Clifford gate, -1 if it would be stuck
    there, and 0 if there is no such gate.
    """
    saving, found = [0] * wires, []
    for op in reversed(ops):
        if op[0] == "h":
            saving[op[1][0]] *= -1
        elif len(op[1]) == 2:
            found.append((saving[op[1][0]], saving[op[1][1]]))
        elif not _is_clifford(op):
            for wire in op[1]:
                saving[wire] = -1
    return found


class _Output:
    """A list of gates in which a new one cancels or joins its twin, if it commutes back to it.

    Each wire's gates fall into runs that act alike on it. A gate commutes back to any gate that is
    in the last run of each of its wires.
    """

    def __init__(self, wires: int) -> None:
        self._ops: list[Op | None] = []
        self._twins: dict[Op, int] = {}
        """The place of the last gate of each kind on each choice of wires."""
        self._earlier_twins: list[int] = []
        self._runs: list[list[_Run]] = [[] for _ in range(wires)]

    def ops(self) -> list[Op]:
        return [op for op in self._ops if op]

    def is_idle(self, wire: int) -> bool:
        return not self._runs[wire]

    def add(self, op: Op) -> None:
        gate, wires, eighths = op
        kind = (gate, wires if gate == "cx" else tuple(sorted(wires)), 0)
        twin, place = self._twins.get(kind, -1), len(self._ops)
        if twin >= 0 and all(self._runs[wire][-1].start <= twin for wire in wires):
            if eighths := (eighths + self._remove(kind)) % 8:
                self.add((gate, wires, eighths))
            return
        self._ops.append(op)
        self._earlier_twins.append(twin)
        self._twins[kind] = place
        for wire, axis in zip(wires, _AXES[gate], strict=True):
            runs = self._runs[wire]
            if not runs or runs[-1].axis != axis:
                runs.append(_Run(axis, place))
            runs[-1].length += 1

    def add_hadamard(self, wire: int) -> None:
        """After H and S, it makes S†·H·S†, which has one Hadamard fewer; and so for S†."""
        hadamard: Op = ("h", (wire,), 0)
        runs = self._runs[wire][-2:]
        last = self._twins.get(("phase", (wire,), 0), -1)
        if [(run.axis, run.length) for run in runs] == [("h", 1), ("z", 1)]:
            op = self._ops[last] if last >= runs[1].start else None
            if op and op[2] % 4 == 2:
                inverse: Op = ("phase", (wire,), 8 - self._remove(("phase", (wire,), 0)))
                self._remove(hadamard)
                for step in (inverse, hadamard, inverse):
                    self.add(step)
                return
        self.add(hadamard)

    def _remove(self, kind: Op) -> int:
        """Take out the last gate of this kind, and return its angle."""
        place = self._twins[kind]
        op, self._ops[place] = self._ops[place], None
        self._twins[kind] = self._earlier_twins[place]
        for wire in kind[1]:
            self._runs[wire][-1].length -= 1
            if not self._runs[wire][-1].length:
                self._runs[wire].pop()
        return op[2] if op else 0


@dataclass(slots=True)
class _Run:
    axis: str
    start: int
    length: int = 0
