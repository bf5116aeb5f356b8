"""Qiskit's Pauli evolutions and rotations, as gates with the same matrix."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any, NamedTuple

from qiskit.quantum_info import SparseObservable

from phage.circuit import Angle
from phage.circuit.definitions import Step
from phage.circuit.modifiers import controlled, undone

_TO_Z = {"Z": (), "X": ("h",), "Y": ("sdg", "h")}
_PROJECTORS = {"0": "Z", "1": "Z", "+": "X", "-": "X", "r": "Y", "l": "Y"}
"""The axis of each. Its eigenvalue is +1 for `0`, `+` and `r`."""


class _Term(NamedTuple):
    """A real multiple of a product of Paulis and projectors."""

    letters: dict[int, str]
    weight: float


def evolution(operators: Sequence[Any], time: float, wires: Sequence[int]) -> list[Step] | None:
    """exp(−i·time·Σ operators), or None unless the terms commute: Trotter's formula is inexact."""
    terms = [
        _Term({wires[place]: letter for letter, place in zip(*where, strict=True)}, weight)
        for operator in operators
        for *where, weight in SparseObservable(operator).to_sparse_list()
        if weight
    ]
    if any(term.weight.imag for term in terms) or not _all_commute(terms):
        return None
    return [step for term in terms for step in _exponential(term, time)]


def _all_commute(terms: Sequence[_Term]) -> bool:
    axes = {(w, _PROJECTORS.get(p, p)) for term in terms for w, p in term.letters.items()}
    if len(axes) == len({wire for wire, _ in axes}):  # one basis makes them all diagonal
        return True
    return all(_commute(a.letters, b.letters) for a, b in combinations(terms, 2))


def _commute(a: dict[int, str], b: dict[int, str]) -> bool:
    """If their axes differ on an even number of wires, none of which has a projector."""
    pairs = ((a[wire], b[wire]) for wire in a.keys() & b.keys())
    crossed = [(p, q) for p, q in pairs if _PROJECTORS.get(p, p) != _PROJECTORS.get(q, q)]
    return len(crossed) % 2 == 0 and all(p in _TO_Z and q in _TO_Z for p, q in crossed)


def _exponential(term: _Term, time: float) -> list[Step]:
    """A rotation on the Paulis' parity, controlled by the projectors."""
    parity = [wire for wire, letter in term.letters.items() if letter in _TO_Z]
    controls = [wire for wire, letter in term.letters.items() if letter in _PROJECTORS]
    basis = [
        Step(gate, (wire,))
        for wire, letter in term.letters.items()
        for gate in (*_TO_Z[_PROJECTORS.get(letter, letter)], *["x"] * (letter in "0+r"))
    ]
    basis += [Step("cx", (wire, parity[-1])) for wire in parity[:-1]]
    angle = Angle.of(2 * time * term.weight.real)
    turn = Step("rz", (parity[-1],), (angle,)) if parity else Step("gphase", (), (-angle / 2,))
    return [*basis, *controlled(turn, controls), *undone(basis)]
