"""Turning a dense simulation of a short Clifford+T circuit into a proof.

With h Hadamards, each entry of a circuit's channel is an algebraic integer of Z[ω] divided by 2^h.
A nonzero algebraic integer has a conjugate of size at least 1. So if two channels are nearer than
2^−h, and also those with −ω for ω, then they are equal.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from phage.circuit import CODE
from phage.circuit.circuit import GATE
from phage.circuit.rows import is_gate
from phage.verification.deadline import Deadline
from phage.verification.program import Program
from phage.verification.simulation.channels import channel, channel_distance
from phage.verification.simulation.dense import basis_states
from phage.verification.simulation.nearness import rounding


def is_exactly_equal(reference: Program, candidate: Program, deadline: Deadline) -> bool:
    """False also if there are other angles, or too many Hadamards for floating point to tell."""
    pair, basis = (reference, candidate), basis_states(reference)
    if any(p.has("p") or p.has("opaque") or (p.postselect and p.ancillas) for p in pair):
        return False
    hadamards = max(int(is_gate(program.circuit.rows, "h").sum()) for program in pair)
    allowed = 0.5**hadamards / basis.shape[1] - rounding(reference, candidate)
    return allowed > 0 and all(
        channel_distance(channel(first, basis, deadline), channel(second, basis, deadline))[0]
        < allowed
        for first, second in (pair, map(_conjugate, pair))
    )


def _conjugate(program: Program) -> Program:
    """With a Z after each T. A Hadamard changes sign too, which no channel sees."""
    rows = program.circuit.rows
    counts = 1 + is_gate(rows, "t", "tdg")
    doubled = np.repeat(rows, counts, axis=0)
    doubled[np.cumsum(counts)[counts > 1] - 1, GATE] = CODE["z"]
    return replace(program, circuit=replace(program.circuit, rows=doubled))
