"""The paper's choice of the end to which each CNOT is commuted, to keep the gadgets narrow."""

from __future__ import annotations

from typing import NamedTuple

from phage.circuit.gates import CODE
from phage.circuit.rows import is_gate
from phage.polynomial import bits
from phage.views.parities import Stretch


class _Cnot(NamedTuple):
    control: int
    target: int
    gadgets_before: int


def leftward_cnots(stretch: Stretch) -> list[tuple[int, int]]:
    """The CNOTs that are better moved to the start, in order. The gadgets must be in order too.

    One that comes after a Hadamard on either of its wires always goes to the end.
    """
    if not is_gate(stretch.skeleton, "cx").any():
        return []
    columns, cnots = _on_variables(stretch)
    waiting, leftward = _Waiting(cnots, len(columns)), []
    for index, cnot in enumerate(cnots):
        if index in waiting.moved:
            continue
        control, target, before = cnot
        left = (1 << before) - 1
        if max(control, target) < stretch.wires and _prefers_left(columns, cnot, left):
            columns[control] ^= columns[target] & left
            leftward.append((control, target))
        else:
            for control, target, before in waiting.push_right(index):
                columns[control] ^= columns[target] >> before << before
    return leftward


def _prefers_left(columns: list[int], cnot: _Cnot, left: int) -> bool:
    """Whether P_L − M_L < P_R − M_R: the gadgets that would grow, less those that would shrink."""
    shrinking = columns[cnot.target] & columns[cnot.control]
    growing = columns[cnot.target] ^ shrinking
    growth = (growing & left).bit_count() - (shrinking & left).bit_count()
    return 2 * growth < growing.bit_count() - shrinking.bit_count()


def _on_variables(stretch: Stretch) -> tuple[list[int], list[_Cnot]]:
    """For each variable, a bit for each gadget that acts on it. A Hadamard starts a new one."""
    columns = bits.to_ints(bits.transpose(stretch.parities, stretch.wires))
    gadgets_before = stretch.positions.searchsorted(range(len(stretch.skeleton)), side="right")
    variables, cnots = list(range(stretch.wires)), []
    for row, before in zip(stretch.skeleton.tolist(), gadgets_before.tolist(), strict=True):
        variable = variables[row[1]]
        if row[0] == CODE["cx"]:
            cnots.append(_Cnot(variable, variables[row[2]], before))
        elif row[0] == CODE["h"]:
            variables[row[1]] = len(columns)
            columns.append(columns[variable] >> before << before)
            columns[variable] ^= columns[-1]
    return columns, cnots


class _Waiting:
    """The CNOTs that have not been moved to the end, listed by control and by target."""

    def __init__(self, cnots: list[_Cnot], variables: int) -> None:
        self.moved: set[int] = set()
        self._cnots = cnots
        self._by_control: list[list[int]] = [[] for _ in range(variables)]
        self._by_target: list[list[int]] = [[] for _ in range(variables)]
        for index, cnot in enumerate(cnots):
            self._by_control[cnot.control].append(index)
            self._by_target[cnot.target].append(index)

    def push_right(self, first: int) -> list[_Cnot]:
        """One CNOT and all the later ones that it pushes ahead of itself, last first."""
        group = [first]
        for index in group:
            cnot = self._cnots[index]
            for blockers in (self._by_control[cnot.target], self._by_target[cnot.control]):
                while blockers and blockers[-1] > index:
                    if (later := blockers.pop()) not in self.moved:
                        self.moved.add(later)
                        group.append(later)
        return [self._cnots[index] for index in sorted(group, reverse=True)]
