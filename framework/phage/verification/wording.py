"""Saying exactly what was proved."""

from __future__ import annotations

from phage.errors import counted
from phage.verification.program import Program
from phage.verification.verdict import ORDER, Evidence, Proof, Verdict


def inputs(program: Program) -> str:
    if not program.zero:
        return "every input"
    return f"every input with |0> on the {counted(len(program.zero), 'zero wire')}"


def proved(proof: Proof, reference: Program, candidate: Program, epsilon: float | None) -> Verdict:
    """Rounded angles are no flaw where an error is allowed, since they count towards it."""
    error = proof.distance + proof.error
    claim = f"within {error:.3g} of each other" if error and epsilon else "the same"
    reason = f"{claim} on {inputs(reference)}"
    if candidate.postselect and candidate.ancillas:
        reason += ", up to a constant, when the ancillas are found in |0>"
        if not reference.ancillas:
            reason += f" (with probability 2^{proof.log_probability})"
    else:
        reason += " and for every outcome" * candidate.has("measure") + ", up to a global phase"
    if error and not epsilon:
        reason += f", to within {error:.0e} for rounded angles"
    evidence: Evidence = "numerical" if error and not epsilon else "proved"
    *others, last = proof.provers or (ORDER,)
    method = f"{', '.join(others)} and {last}" if others else last
    distance = error if epsilon else None
    return Verdict("equal", evidence, method, reason, phase=proof.phase, distance=distance)
