"""Proving that each circuit of a chain equals the one before, or is near to it.

A step is first taken in the strong sense, with all wires and bits of the earlier circuit as data
and results, since that can be proved piece by piece. Nothing in a hint is trusted: a false one
only makes its step fail.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import reduce

import numpy as np

from phage.circuit import Angle, Circuit, Layout
from phage.circuit.circuit import DETAIL
from phage.circuit.rewrites import Rewrites
from phage.circuit.rows import is_gate, packed_rows, part
from phage.verification import exact
from phage.verification.boolean import comparison
from phage.verification.deadline import Deadline, OutOfTimeError, UndecidedError
from phage.verification.distance import local, runs
from phage.verification.hints.form import lowered, usable
from phage.verification.hints.pieces import Cuts, Cutter, StretchPair, marked
from phage.verification.hints.renaming import is_renaming
from phage.verification.paths import miter
from phage.verification.program import Program, normalised
from phage.verification.simulation.channels import dense_cost
from phage.verification.simulation.nearness import dense_bound
from phage.verification.verdict import BOUNDS, Proof

Hint = Circuit | tuple[Circuit, Cuts] | tuple[Circuit, Cuts, Sequence[Rewrites]]
"""A circuit, perhaps with pairs of places at which it and the one before have done the same, and
with the moves on logic that led to it."""

_NOTHING = Proof((), Angle())
_DENSE = 10.0
"""The most seconds, by estimate, for simulating a step that nothing else settles."""
_HOPELESS = 0.25
"""A piece that seems this far off may yet be exact, with outcomes that are not equally likely."""


def parts(hint: Hint) -> tuple[Circuit, Cuts, Sequence[Rewrites]]:
    if isinstance(hint, Circuit):
        return hint, (), ()
    return hint if len(hint) == 3 else (*hint, ())


def prove(
    reference: Program,
    candidate: Program,
    hints: Sequence[Hint],
    near: bool,
    deadline: Deadline,
    origin: Circuit | None = None,
) -> Proof:
    """With `near`, steps may be approximate, and the proof has the sum of their distances.

    `origin` is the reference as it was given. Its gates with many controls are lowered on as many
    ancillas as the first hint has.
    """
    origin = reference.circuit if origin is None else origin
    steps = [*map(parts, [*hints, candidate.circuit])]
    if origin.wires > reference.data:
        _require_valid(reference, deadline)
    chain = _Chain(reference, candidate, near, deadline)
    previous, proof = lowered(origin, max(0, steps[0][0].wires - origin.wires)), _NOTHING
    for circuit, cuts, rewrites in steps:
        core = circuit if circuit is candidate.circuit else usable(circuit)
        if core is candidate.circuit and origin.layout.is_oracle and hints:
            previous, core = (_without_idle(c, reference.data) for c in (previous, core))
        step = chain.step(previous, core, cuts if core is circuit else (), rewrites)
        previous, proof = core, exact.joined(proof, step)
    if proof.distance and proof.log_probability:
        raise UndecidedError("the postselection may magnify the error")
    return proof


def _without_idle(circuit: Circuit, data: int) -> Circuit:
    rows, wires = packed_rows(circuit, data)
    return Circuit(Layout.plain(wires, circuit.layout.bits), rows, circuit.details)


def _require_valid(program: Program, deadline: Deadline) -> None:
    """Its ancillas end as they should, and its postselection can succeed."""
    is_selected = program.postselect and not program.circuit.layout.is_oracle
    (miter.prove if is_selected else exact.prove)(program, program, deadline)


class _Chain:
    def __init__(self, start: Program, end: Program, near: bool, deadline: Deadline) -> None:
        self._start, self._near, self._deadline = start, near, deadline
        self._wants_phase = not near and end.circuit.wires == start.circuit.wires
        self._proved: dict[Hashable, Proof] = {}

    def step(
        self, first: Circuit, second: Circuit, cuts: Cuts, rewrites: Sequence[Rewrites]
    ) -> Proof:
        if second.wires < self._start.data:
            raise UndecidedError("a hint has too few wires")
        before, after = (replace(self._start, circuit=normalised(c)) for c in (first, second))
        if before.written - after.written - before.shared and not rewrites:
            with suppress(_FailedError), _as_failure():
                return self._with_fewer_outcomes(before, after)
        if is_renaming(before, after):
            return _NOTHING
        if rewrites:
            with suppress(_FailedError):
                return self._by_moves((first, second), [before, after], rewrites)
        if _extends(before, after):
            if cuts := cuts or marked(first, second):
                with suppress(_FailedError):
                    return self._by_pieces(first, second, cuts, after)
            with suppress(_FailedError):
                return self._strongly(before, after)
        return comparison.prove(before, after, self._deadline)

    def _with_fewer_outcomes(self, before: Program, after: Program) -> Proof:
        """The strong sense cannot hold where measurements were left out."""
        if exact.suits_structure(after, before):
            with suppress(_FailedError), _as_failure():
                return exact.by_structure(before, after, self._deadline)
        return comparison.prove(before, after, self._deadline)

    def _by_moves(
        self, circuits: tuple[Circuit, Circuit], pair: list[Program], rewrites: Sequence[Rewrites]
    ) -> Proof:
        """Gates that are hidden need the strong sense, since nothing is known of them."""
        from phage.verification.rewrites import ends

        if pair[0].circuit.layout.bits or pair[0].shared or pair[0].has("opaque"):
            if not _extends(*pair):
                raise _FailedError
            pair = _strong(*pair)
        first, second = (replace(p, circuit=c) for p, c in zip(pair, circuits, strict=True))
        with _as_failure():
            return ends.prove(first, second, rewrites, self._deadline)

    def _strongly(self, before: Program, after: Program) -> Proof:
        pair = _strong(before, after)
        try:
            return exact.prove(pair[0], pair[1], self._deadline, self._wants_phase)
        except OutOfTimeError:
            raise
        except UndecidedError as error:
            if not self._near:
                raise _FailedError from error
        return Proof((BOUNDS,), distance=self._bound(pair[0], pair[1]))

    def _bound(self, reference: Program, candidate: Program) -> float:
        with suppress(UndecidedError):
            return runs.bound(reference, candidate, self._deadline)
        if reference.postselect or dense_cost(reference, candidate, every_input=True) > _DENSE:
            raise _FailedError("a step is neither proved exact nor bounded")
        return dense_bound(reference, candidate, self._deadline)

    def _by_pieces(self, first: Circuit, second: Circuit, cuts: Cuts, after: Program) -> Proof:
        cutter = Cutter(first, second, after.postselect)
        with _as_failure():
            proof = reduce(exact.joined, map(self._known, cutter.pieces(cuts)), _NOTHING)
        if not cutter.measured.isdisjoint(after.clean):
            raise _FailedError
        return proof

    def _known(self, piece: StretchPair) -> Proof:
        self._deadline.check()
        if (key := piece.key) not in self._proved:
            self._proved[key] = self._unselected(piece) or self._piece(*piece)
        return self._proved[key]

    def _unselected(self, piece: StretchPair) -> Proof | None:
        """Ancillas that come back to |0⟩ by themselves need no postselection."""
        if piece.candidate.postselect and not len(piece.candidate.events):
            with suppress(UndecidedError):
                proof = self._piece(*(replace(program, postselect=False) for program in piece))
                return proof if proof.distance < _HOPELESS else None
        return None

    def _piece(self, reference: Program, candidate: Program) -> Proof:
        near = None
        with suppress(UndecidedError):
            if self._near:
                near = Proof((BOUNDS,), distance=local.bound(reference, candidate))
        if near is not None and near.distance < _HOPELESS:
            return near
        try:
            return self._exactly(reference, candidate)
        except UndecidedError:
            if near is None:
                raise
            return near

    def _exactly(self, reference: Program, candidate: Program) -> Proof:
        """Bits from earlier pieces have any value, which only one method allows for."""
        if reference.read_early or candidate.read_early:
            return miter.prove(reference, candidate, self._deadline)
        if catalysts := _catalysts(candidate):
            with suppress(UndecidedError):
                inner = _without_ends(candidate, catalysts)
                return comparison.prove(reference, inner, self._deadline, catalysts)
        return exact.prove(reference, candidate, self._deadline, self._wants_phase)


class _FailedError(UndecidedError):
    pass


@contextmanager
def _as_failure() -> Iterator[None]:
    """Another way may yet prove the step, unless time has run out."""
    try:
        yield
    except OutOfTimeError:
        raise
    except UndecidedError as error:
        raise _FailedError from error


def _strong(before: Program, after: Program) -> list[Program]:
    wires, bits = before.circuit.wires, frozenset(range(before.circuit.layout.bits))
    zero = before.zero | frozenset(before.ancillas)
    return [replace(p, data=wires, shared=bits, zero=zero) for p in (before, after)]


def _extends(before: Program, after: Program) -> bool:
    """Whether equality in the strong sense implies the equality that is asked for."""
    first, second = before.circuit, after.circuit
    if second.wires < first.wires or second.layout.bits < first.layout.bits:
        return False
    if any(bit >= first.layout.bits for bit in before.shared):
        return False
    old_clean = {wire for wire in after.clean if wire < first.wires}
    if not before.postselect:
        return old_clean <= set(before.clean)
    ours, theirs = (
        [m for m in _measurements(p) if m[0] < first.wires or m[1] < first.layout.bits]
        for p in (before, after)
    )
    is_plain = len({bit for _, bit in ours}) == len(ours) and sorted(ours) == sorted(theirs)
    return not before.ancillas or (is_plain and old_clean == set(before.clean))


def _measurements(program: Program) -> list[tuple[int, int]]:
    events = (program.circuit[place] for place in program.events.tolist())
    return [(event.wires[0], event.bit) for event in events if event.bit is not None]


def _catalysts(program: Program) -> list[int]:
    """The ancillas that begin and end with a Hadamard and have no other, nor any event."""
    rows = program.circuit.rows
    hadamards = is_gate(rows, "h") & (rows[:, DETAIL] == 0)
    counts = np.bincount(rows[is_gate(rows, "h"), 1], minlength=program.circuit.wires)
    counts[rows[program.events, 1]] = 0
    return [
        wire
        for wire in program.ancillas
        if counts[wire] == 2 and hadamards[_ends(program, wire)].all()
    ]


def _ends(program: Program, wire: int) -> list[int]:
    return [program.next_use(wire, 0) or 0, program.last_use(wire)]


def _without_ends(program: Program, wires: list[int]) -> Program:
    kept = np.ones(len(program.circuit), np.bool_)
    kept[[place for wire in wires for place in _ends(program, wire)]] = False
    return replace(program, circuit=part(program.circuit, kept))
