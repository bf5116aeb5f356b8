"""Guessing which of the candidate's Hadamards are the reference's own.

A pass that rewrites only classical gates leaves each Hadamard on its wire. If both traces keep the
variables of just those, they pair off however many measurements lie between. The guess decides
only which variables are summed out, so a wrong one costs a proof and never a wrong verdict.
"""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise

import numpy as np

from phage.circuit.rows import DETAIL, is_gate
from phage.verification.program import Program

_T_IN_AND = 4


def twins(reference: Program, candidate: Program) -> tuple[set[int], set[int]] | None:
    """The places of those Hadamards in each program. None if there are none, or too few."""
    ours, theirs = _hadamards(reference), _hadamards(candidate)
    kept: set[int] = set()
    for wire, places in ours.items():
        surplus = len(theirs[wire]) - len(places)
        if surplus < 0 or surplus % 2:
            return None
        kept |= _without_ands(candidate, wire, theirs[wire], len(places))
    return ({place for places in ours.values() for place in places}, kept) if kept else None


def _hadamards(program: Program) -> dict[int, list[int]]:
    """On each data wire, those with no condition that erase nothing."""
    rows, found = program.circuit.rows, defaultdict(list)
    places = np.flatnonzero(is_gate(rows, "h") & (rows[:, DETAIL] == 0))
    for place, wire in zip(places.tolist(), rows[places, 1].tolist(), strict=True):
        if wire < program.data and not _is_erasure(program, place, wire):
            found[wire].append(place)
    return found


def _is_erasure(program: Program, place: int, wire: int) -> bool:
    following = program.circuit.rows[place + 1 : place + 2]
    if not len(following) or following[0, 1] != wire:
        return False
    bit = program.circuit.details[following[0, DETAIL]].bit
    return bit is not None and bit not in program.shared


def _without_ands(program: Program, wire: int, places: list[int], count: int) -> set[int]:
    """So many of them. The others come in pairs, close around the T gates of an AND."""
    rows, left = program.circuit.rows, set(places)

    def unlikeness(pair: tuple[int, int]) -> tuple[bool, bool, int]:
        between = rows[pair[0] : pair[1]]
        turned = between[is_gate(between, "t", "tdg"), 1]
        return (turned == wire).sum() < _T_IN_AND, len(turned) < _T_IN_AND, len(between)

    for pair in sorted(pairwise(places), key=unlikeness) if len(places) > count else ():
        if len(left) > count and left.issuperset(pair):
            left.difference_update(pair)
    return left
