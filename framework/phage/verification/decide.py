"""The order in which the methods are tried."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from phage.circuit import Angle, Circuit, lower
from phage.support.limits import LimitError
from phage.verification import exact
from phage.verification.boolean import comparison, mirror
from phage.verification.boolean.prover import BRIEF, FULL, Effort
from phage.verification.boolean.sat import TooHardError
from phage.verification.deadline import Deadline, OutOfTimeError, UndecidedError
from phage.verification.distance import runs
from phage.verification.hints import chain
from phage.verification.hints.chain import Hint
from phage.verification.paths.miter import TOLERANCE, RefutedError, prove
from phage.verification.paths.purify import purified
from phage.verification.paths.runner import OutcomeMattersError
from phage.verification.program import Program, normalised, programs, same_gates
from phage.verification.simulation.channels import compare_densely, dense_cost
from phage.verification.simulation.exactness import is_exactly_equal
from phage.verification.simulation.nearness import measure_densely
from phage.verification.simulation.samples import Sampler
from phage.verification.verdict import (
    BOUNDS,
    DENSE,
    ORDER,
    PATH_SUMS,
    SAMPLES,
    Evidence,
    Lead,
    Proof,
    Verdict,
)
from phage.verification.wording import proved

_PROOF_SHARE = 0.8
"""The part of the time limit that a proof may take. The rest is for samples."""
_QUICK = 0.3
"""A dense simulation of up to this many seconds comes before any sampling."""
_FOR_A_WITNESS = 20.0
"""The most seconds spent on a witness once the circuits are known to differ."""
_SMALL = 1000
"""With up to so many gates in all, parities come before Boolean functions: they can refute."""
_LARGE = 100_000
"""From so many gates, it pays to look first whether a circuit came back as it was."""
_FIRST_SAMPLES, _MORE_SAMPLES = 48, 432
_FEWEST_SAMPLES = 2

_Method = Callable[[], Verdict | None]


def decide(
    narrow: Circuit,
    pair: tuple[Program, Program],
    hints: Sequence[Hint],
    epsilon: float | None,
    seed: int,
    deadline: Deadline,
) -> Verdict:
    """`narrow` is the first of the pair as it was given, with its composite gates whole."""
    return _Decision(narrow, pair, epsilon, seed, deadline).verdict(hints)


class _Decision:
    def __init__(
        self,
        narrow: Circuit,
        pair: tuple[Program, Program],
        epsilon: float | None,
        seed: int,
        deadline: Deadline,
    ) -> None:
        self._narrow, (self.reference, self.candidate), self._epsilon = narrow, pair, epsilon
        self._seed, self._deadline, self._for_proofs = seed, deadline, deadline.share(_PROOF_SHARE)
        self._refutation: str | None = None
        self._unproved, self._ran_out = "", False
        """Why the main attempts at a proof failed, and whether it was for lack of time."""
        self._was_hard = False
        self._suspect: int | None = None
        self._lead: Lead | None = None
        self._sampler: Sampler | None = None

    def verdict(self, hints: Sequence[Hint]) -> Verdict:
        pair = self.reference.circuit, self.candidate.circuit
        if len(pair[0]) > _LARGE and not self.candidate.ancillas and same_gates(*pair):
            return self._proved(Proof((ORDER,), Angle()))
        methods = self._exact_methods() if self._epsilon is None else self._near_methods()
        first: list[_Method] = [lambda: self._follow(hints)] if hints else []
        has_moves = any(chain.parts(hint)[2] for hint in hints)
        if hints and not has_moves and self._epsilon is None and exact.is_one_block(self.candidate):
            first.insert(0, self._prove_at_once)
        if exact.suits_sweeping(self.reference, self.candidate):
            first.append(self._prove_by_sweeping)
        if not has_moves and exact.suits_structure(self.reference, self.candidate):
            first.insert(0, self._prove_by_structure)
        for method in [*first, *methods]:
            try:
                if (verdict := method()) is not None:
                    return verdict
            except RefutedError as refutation:
                if self._epsilon is None:
                    self._refutation = str(refutation)
                    self._deadline = self._deadline.within(_FOR_A_WITNESS)
            except UndecidedError:
                continue
        return self._last_word()

    def _proofs(self) -> list[_Method]:
        reference, candidate = self.reference, self.candidate
        is_small = len(reference.circuit) + len(candidate.circuit) <= _SMALL
        methods = [self._prove_with_ancillas_as_data, self._prove_by_parities]
        is_linear = (
            is_small or exact.suits_parities(reference, candidate) or exact.is_one_block(candidate)
        )
        methods.insert(len(methods) if is_linear else 0, self._prove_by_functions)
        return [*methods, self._prove_by_axes, self._prove_by_mirror, self._insist]

    def _exact_methods(self) -> Iterator[_Method]:
        for method in self._proofs():
            yield method
            yield self._follow_lead
        is_quick = dense_cost(self.reference, self.candidate, every_input=True) < _QUICK
        if is_quick:
            yield self._prove_with_outcomes_as_wires
            yield lambda: self._simulate(every_input=True)
        yield lambda: self._sample(
            _FIRST_SAMPLES, self._deadline.share(0.7 if self._suspect else 1)
        )
        if not is_quick:
            yield self._prove_with_outcomes_as_wires
            yield lambda: self._simulate(every_input=True)
        yield lambda: self._sample(_MORE_SAMPLES, self._deadline.share(0.7))
        yield lambda: self._simulate(every_input=False)

    def _near_methods(self) -> Iterator[_Method]:
        yield lambda: self._attempt(self._bound_by_runs, 1)
        self._for_proofs = self._deadline.share(0.5)
        yield from self._proofs()
        yield self._measure_densely
        yield self._simulate_exactly

    def _attempt(
        self, method: Callable[[Program, Program, Deadline], Proof], share: float
    ) -> Verdict | None:
        if self._refutation is not None:
            return None
        try:
            proof = method(self.reference, self.candidate, self._for_proofs.share(share))
            return self._proved(proof)
        except UndecidedError as error:
            if not self._unproved or isinstance(error, OutOfTimeError):
                self._unproved = str(error)
            self._was_hard |= isinstance(error, TooHardError)
            self._ran_out |= isinstance(error, OutOfTimeError)
            self._suspect = error.place if isinstance(error, OutcomeMattersError) else self._suspect
            self._lead = error.lead if isinstance(error, comparison.MismatchError) else None
            raise

    def _follow(self, hints: Sequence[Hint]) -> Verdict | None:
        is_near = self._epsilon is not None
        try:
            return self._attempt(
                lambda a, b, time: chain.prove(a, b, hints, is_near, time, self._narrow), 1
            )
        except UndecidedError:  # what was found is about a hint
            self._suspect, self._lead, self._was_hard = None, None, False
            return None

    def _prove_with_ancillas_as_data(self) -> Verdict | None:
        """An optimiser keeps the ancillas that lowering added, or that its input had, as wires."""
        wide = self.candidate.circuit
        with suppress(UndecidedError, LimitError):
            lowered = lower(self._narrow, wide.wires - self._narrow.wires)
            if lowered.wires == self.reference.data:
                return None
            pair = programs(lowered, wide, lowered.wires, self.reference.postselect)
            return self._proved(prove(*pair, self._for_proofs))
        return None

    def _prove_at_once(self) -> Verdict | None:
        """One block is quicker to prove from end to end than through its hints."""
        with suppress(UndecidedError):
            deadline = self._for_proofs.share(0.6)
            return self._proved(exact.by_parities(self.reference, self.candidate, deadline))
        return None

    def _prove_by_structure(self) -> Verdict:
        return self._proved(exact.by_structure(self._classical(), self.candidate, self._for_proofs))

    def _prove_by_sweeping(self) -> Verdict:
        return self._proved(exact.by_sweeping(self._classical(), self.candidate, self._for_proofs))

    def _prove_by_parities(self) -> Verdict | None:
        return self._attempt(exact.by_parities, 1 if self.candidate.has_hadamard_gadgets else 0.8)

    def _prove_by_functions(self, effort: Effort = BRIEF) -> Verdict | None:
        if self.reference.postselect and self.reference.ancillas:
            return None
        effort = FULL if self.candidate.has_erasures else effort
        reference, share = self._classical(), 1 if effort is FULL else 0.7
        return self._attempt(lambda _, b, t: comparison.prove(reference, b, t, (), effort), share)

    def _classical(self) -> Program:
        """With gates of many controls lowered on clean ancillas, and not in finer angles."""
        return replace(self.reference, circuit=normalised(lower(self._narrow)))

    def _prove_by_mirror(self) -> Verdict | None:
        return self._attempt(lambda _, b, t: mirror.prove(self._classical(), b, t), 0.5)

    def _insist(self) -> Verdict | None:
        return self._prove_by_functions(FULL) if self._was_hard else None

    def _prove_by_axes(self) -> Verdict | None:
        if not exact.is_all_data(self.reference) or not exact.is_all_data(self.candidate):
            return None
        with suppress(UndecidedError):
            return self._proved(exact.by_axes(self.reference, self.candidate, self._deadline))
        return None

    def _prove_with_outcomes_as_wires(self) -> Verdict | None:
        if self._suspect is None:
            return None
        deadline = self._deadline.share(0.5)
        reference, candidate = (purified(p, deadline) for p in (self.reference, self.candidate))
        return self._proved(replace(exact.by_parities(reference, candidate, deadline), phase=None))

    def _bound_by_runs(self, reference: Program, candidate: Program, deadline: Deadline) -> Proof:
        return Proof((BOUNDS,), distance=runs.bound(reference, candidate, deadline))

    def _proved(self, proof: Proof) -> Verdict:
        error = proof.distance + proof.error
        if error > (TOLERANCE if self._epsilon is None else self._epsilon):
            raise UndecidedError(f"the bounds on the errors add up to {error:.3g}")
        return proved(proof, self.reference, self.candidate, self._epsilon)

    def _can_simulate(self, every_input: bool) -> bool:
        cost = dense_cost(self.reference, self.candidate, every_input)
        return time.perf_counter() + cost < self._deadline.end

    def _simulate(self, every_input: bool) -> Verdict | None:
        if not self._can_simulate(every_input):
            return None
        pair = self.reference, self.candidate
        verdict = compare_densely(*pair, every_input, self._seed, self._deadline)
        with suppress(UndecidedError):
            if (
                every_input
                and verdict.answer == "equal"
                and is_exactly_equal(*pair, self._deadline)
            ):
                phase = verdict.phase and verdict.phase.snapped()
                return self._proved(Proof((DENSE,), phase))
        return verdict

    def _simulate_exactly(self) -> Verdict | None:
        """Circuits that are equal are near, but those that differ need not be far."""
        verdict = self._simulate(every_input=True)
        return (
            verdict
            if verdict is not None and verdict.answer == "equal" and verdict.evidence == "proved"
            else None
        )

    def _measure_densely(self) -> Verdict | None:
        assert self._epsilon is not None
        if not self._can_simulate(every_input=True):
            return None
        return measure_densely(self.reference, self.candidate, self._epsilon, self._deadline)

    def _follow_lead(self) -> Verdict | None:
        lead, self._lead = self._lead, None
        if lead is None or dense_cost(self.reference, self.candidate, every_input=True) < _QUICK:
            return None
        return self._sample(0, self._deadline.share(0.5), lead)

    def _sample(self, samples: int, deadline: Deadline, lead: Lead | None = None) -> Verdict | None:
        if self._sampler is None:
            if not self._can_sample():
                return None
            self._sampler = Sampler(self.reference, self.candidate, self._seed)
        sampler, self._sampler.suspect = self._sampler, self._suspect
        difference = sampler.follow(lead, deadline) if lead else sampler.search(samples, deadline)
        if difference is None:
            return None
        is_exact = not self.reference.has("p") and not self.candidate.has("p")
        evidence: Evidence = "proved" if is_exact else "numerical"
        return Verdict("different", evidence, PATH_SUMS, difference.reason, difference.witness)

    def _can_sample(self) -> bool:
        """Whether the reference has one operator for each value of the result bits."""
        reference = self.reference
        if reference.has("opaque") or self.candidate.has("opaque"):
            return False
        events = [reference.circuit[place] for place in reference.events.tolist()]
        bits = {event.bit for event in events if event.condition is None}
        if len(bits & reference.shared) == len(events):
            return True
        if any(event.wires[0] < reference.data for event in events):
            return False
        exact.by_parities(reference, reference, self._deadline.share(0.5))
        return True

    def _last_word(self) -> Verdict:
        """Samples stand in for a proof that ran out of time, but not for one that failed."""
        if self._refutation is not None:
            reason = f"{self._refutation}, though no product state was found that shows it"
            return Verdict("different", "proved", PATH_SUMS, reason)
        if self._deadline.interrupt is not None and self._deadline.interrupt.is_set():
            return Verdict("undecided", "none", PATH_SUMS, "the check was interrupted")
        agreed = 0 if self._sampler is None else self._sampler.agreed
        if agreed >= _FEWEST_SAMPLES and self._ran_out:
            reason = f"the same on {agreed} sampled inputs; not proved, because {self._unproved}"
            return Verdict("equal", "sampled", SAMPLES, reason)
        where = f" on {agreed} sampled inputs" if agreed else ""
        reason = f"{self._unproved}, and no difference was found{where}"
        return Verdict("undecided", "none", PATH_SUMS, reason)
