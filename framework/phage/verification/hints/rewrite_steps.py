"""Proving a step of a chain by the moves that made it, as a whole or stretch by stretch."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from phage.circuit import Circuit
from phage.circuit.rewrites import Rewrites
from phage.circuit.rows import DETAIL, is_gate, part, touched_wires
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.hints.pieces import Located, StretchPair
from phage.verification.program import Program
from phage.verification.rewrites import ends, moves
from phage.verification.rewrites.moves import Lemma
from phage.verification.verdict import Proof


class Step:
    """From `first`, of whose gates the hints' places speak. Making one proves the moves."""

    def __init__(self, first: Circuit, hints: Sequence[Rewrites], deadline: Deadline) -> None:
        self._first, self._deadline = first, deadline
        self._lemmas = [moves.prove(hint, deadline) for hint in hints]
        self._lemmas = [lemma for lemma in self._lemmas if len(lemma.sources)]
        self._starts = np.array([lemma.sources[:, 0].min() for lemma in self._lemmas])
        self._places = np.cumsum(np.r_[0, ~is_gate(first.rows, "barrier")])
        """What each place becomes in a program, which has no barriers."""
        if any(lemma.sources[:, 0].max() > len(first) for lemma in self._lemmas):
            raise UndecidedError("a hint cannot be used: an input lies outside the circuit")
        self._is_zero = np.zeros(first.wires, np.bool_)

    def whole(self, before: Program, after: Program) -> Proof:
        wires = np.arange(self._first.wires)
        lemmas = [self._moved(lemma, 0, wires) for lemma in self._lemmas]
        return ends.prove(before, after, lemmas, self._deadline)[0]

    def start_with(self, zeros: Sequence[int]) -> None:
        self._is_zero[:] = False
        self._is_zero[list(zeros)] = True

    def piece(self, located: Located, otherwise: Callable[[StretchPair], Proof]) -> Proof:
        """They must come in order, since each may use the zeros that those before it leave."""
        start, stop, wires, piece = located
        inside = np.flatnonzero((self._starts >= start) & (self._starts < stop))
        if piece is None or not len(inside):
            self._pass_over(part(self._first, slice(start, stop)))
            return Proof(()) if piece is None else otherwise(piece)
        shared = piece.reference.shared
        if piece.reference.written & shared != piece.candidate.written & shared:
            raise UndecidedError("a piece keeps a bit that the other overwrites")
        zero = frozenset(np.flatnonzero(self._is_zero[wires]).tolist())
        numbers = np.full(self._first.wires, len(wires))
        numbers[wires] = range(len(wires))
        lemmas = [self._moved(self._lemmas[k], start, numbers) for k in inside.tolist()]
        reference, candidate = (replace(program, zero=zero) for program in piece)
        proof, is_zero = ends.prove(reference, candidate, lemmas, self._deadline)
        self._is_zero[wires] = is_zero
        return proof

    def _moved(self, lemma: Lemma, start: int, numbers: np.ndarray) -> Lemma:
        """For a program that begins at `start`, and has these numbers for the wires."""
        places, wires = lemma.sources.T
        wires = numbers.take(wires, mode="clip")
        return lemma._replace(sources=np.c_[self._places[places] - self._places[start], wires])

    def _pass_over(self, stretch: Circuit) -> None:
        """A wire is 0 after it if the last gate on it is a reset, or if it was and none acts."""
        acting = part(stretch, ~is_gate(stretch.rows, "barrier", "measure"))
        self._is_zero[touched_wires(acting)] = False
        last = np.full(stretch.wires + 1, -1)
        for operands in acting.rows[:, 1:DETAIL].T:
            np.maximum.at(last, operands, np.arange(len(acting)))
        if not any(detail.more_wires for detail in stretch.details):
            resets = np.flatnonzero(is_gate(acting.rows, "reset") & (acting.rows[:, DETAIL] == 0))
            cleared = acting.rows[resets, 1]
            self._is_zero[cleared[last[cleared] == resets]] = True
