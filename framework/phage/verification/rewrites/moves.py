"""Proving a hint's moves in turn, each by the method that suits its window."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from phage.circuit.rewrites import WORD, Rewrites
from phage.kernels import Array, kernel, widened
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.rewrites import clauses, sums, tables
from phage.verification.rewrites.cones import CYCLE, Cone, Scratch, cone_of, copy_cone, window_near
from phage.verification.rewrites.network import Signals, forward_all, well_formed
from phage.verification.verdict import POLYNOMIALS, SAT, TABLES

_QUICK_TABLE = 1 << 22
"""In gates times words. So much takes about a millisecond, as the easiest call to SAT does."""
_LARGEST_TABLE = 1 << 34
"""Some seconds of work, for a move that SAT does not settle in `_BRIEF` conflicts."""
_BRIEF = 2000
_BATCH = 1 << 28
"""The work between two looks at the deadline."""
_NEAREST = (1 << 5, 1 << 8, 1 << 11)
"""Where its window does not do, a move is tried on so many of the nearest gates, then on all."""


class Side(NamedTuple):
    """The cones of a hint's outputs. Each is in an equality with itself."""

    inputs: Array
    """The input that each leaf is, counted from 0."""
    cone: Cone


class Lemma(NamedTuple):
    """Two networks that are proved to have the same outputs on every input."""

    sources: Array
    before: Side
    after: Side
    provers: tuple[str, ...]


def prove(hint: Rewrites, deadline: Deadline) -> Lemma:
    """Raises UndecidedError unless every move is proved."""
    return _Prover(well_formed(hint), deadline).lemma()


class _Prover:
    def __init__(self, hint: Rewrites, deadline: Deadline) -> None:
        self._hint, self._deadline, self._network = hint, deadline, Signals.of(hint)
        self._moves = np.vstack([(-1, 0, 0, 0), hint.moves]).astype(np.int32)
        """With a row in front, so that each move begins where the row before it ends."""
        most = np.diff(self._moves[:, 2]).max(initial=len(hint.outputs))
        self._scratch = Scratch.of(self._network, most)

    def lemma(self) -> Lemma:
        hint, before, provers = self._hint, self._side(), dict[str, None]()
        move, forwarded, tabled = 1, 0, len(hint.moves)
        given = self._network, self._scratch, self._moves, hint.equalities, hint.windows
        while True:
            self._deadline.check()
            move, forwarded, is_stuck = _prove_small(*given, move, forwarded)
            if move < 0:
                raise UndecidedError(CYCLE)
            if is_stuck:
                provers[self._prove_large(move)] = None
                move, tabled = move + 1, tabled - 1
            elif move > len(self._moves):
                names = dict.fromkeys([TABLES] * (tabled > 0)) | provers
                return Lemma(hint.sources, before, self._side(), tuple(names))

    def _side(self) -> Side:
        outputs = np.repeat(self._hint.outputs, 2).reshape(-1, 2)
        cone = cone_of(self._network, self._scratch, outputs, self._hint.windows[:0])
        return Side(self._scratch.leaves[: cone.leaves] - 1, cone)

    def _prove_large(self, move: int) -> str:
        """Returns the prover's name."""
        (_, _, start, low), (_, kind, stop, high) = self._moves[move - 1 : move + 1].tolist()
        equalities = self._hint.equalities[start:stop]
        given = self._hint.windows[low:high]
        if kind == WORD:
            given, order = np.split(given, [np.r_[given, 0].argmin()])
            if self._prove_sum(equalities, given, order):
                return POLYNOMIALS
        for window, is_meant in self._windows(equalities, given):
            cone = cone_of(self._network, self._scratch, equalities, window)
            if prover := _prover_of(cone, is_meant, self._deadline):
                return prover
        raise UndecidedError(f"a hint cannot be used: its move {move:,} is false")

    def _prove_sum(self, equalities: Array, window: Array, order: Array) -> bool:
        cone = cone_of(self._network, self._scratch, equalities, window)
        gates = self._scratch.order[: len(cone.gates)].tolist()
        numbers = {node: number for number, node in enumerate(gates, 1 + cone.leaves)}
        turns = [numbers[node] for node in dict.fromkeys(order.tolist()) if node in numbers]
        return sums.prove(cone, turns, self._deadline)

    def _windows(self, equalities: Array, given: Array) -> Iterator[tuple[Array, bool]]:
        """Each with whether it is worth any effort. A true move is false in too small a window."""
        if len(given):
            yield given, True
        for size in _NEAREST:
            if not len(window := window_near(self._network, self._scratch, equalities, size)):
                break
            yield window, False
        yield given[:0], True


def _prover_of(cone: Cone, insist: bool, deadline: Deadline) -> str | None:
    """The method that proves the cone's equalities, if one does."""
    work = tables.words(cone.leaves) * (1 + len(cone.gates))
    if work > _QUICK_TABLE * len(cone.equalities):  # SAT is called for each
        is_endless = insist and work > _LARGEST_TABLE
        answer = clauses.prove(cone, clauses.ENDLESS if is_endless else _BRIEF, deadline)
        if answer is not None or not insist:
            return SAT if answer else None
    return TABLES if tables.prove(cone, deadline) else None


@kernel
def _prove_small(
    network: Signals,
    scratch: Scratch,
    moves: Array,
    equalities: Array,
    windows: Array,
    first: int,
    forwarded: int,
) -> tuple[int, int, bool]:
    """Prove moves by truth tables, and forward the equalities of each sweep that is finished.

    All moves before `first` are proved. Returns the next one, the number of equalities forwarded,
    and whether that move needs another method. At the end, the next is two past the last, and
    after a cycle it is -1.
    """
    work = 0
    for move in range(first, len(moves) + 1):
        start = widened(moves[move - 1, 2])
        if move == len(moves) or moves[move, 0] != moves[move - 1, 0]:
            forward_all(network, equalities[forwarded:start])
            forwarded = start
        if move == len(moves):
            break
        if work > _BATCH:
            return move, forwarded, False
        claimed = equalities[start : moves[move, 2]]
        window = windows[moves[move - 1, 3] : moves[move, 3]]
        if not len(window) or moves[move, 1] == WORD:  # its whole cone may be more than it needs
            return move, forwarded, True
        leaves, gates = copy_cone(network, scratch, claimed, window)
        words = 1 << max(0, min(leaves - 6, 30))
        work += (words + 64) * (1 + gates)
        if gates < 0:
            return -1, forwarded, False
        if words * (1 + gates) > _QUICK_TABLE:
            return move, forwarded, True
        copies = scratch.equalities[: len(claimed)]
        if not tables.agree(leaves, scratch.gates[:gates], copies, 0, words):
            return move, forwarded, True
    return len(moves) + 1, forwarded, False
