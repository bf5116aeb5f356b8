"""The order in which the methods are tried."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from numbers import Real

from phage.circuit import Circuit, lower
from phage.errors import InputError
from phage.verification.deadline import Deadline, OutOfTimeError, UndecidedError
from phage.verification.paths.miter import Proof, RefutedError, prove
from phage.verification.paths.purify import purified
from phage.verification.paths.runner import OutcomeMattersError
from phage.verification.program import programs
from phage.verification.simulation.channels import compare_densely, dense_cost
from phage.verification.simulation.samples import Sampler
from phage.verification.verdict import Evidence, Verdict

_PROOF_SHARE = 0.8
"""The part of the time limit that a proof may take. The rest is for samples."""
_QUICK = 0.3
"""A dense simulation of up to this many seconds comes before any sampling."""
_FOR_A_WITNESS = 20.0
"""The most seconds spent on a witness once the circuits are known to differ."""
_HUGE = 1_000_000
"""With more gates than this a proof may leave no time for samples, so a few come first."""
_FIRST_SAMPLES, _MORE_SAMPLES = 48, 432
_FEWEST_SAMPLES = 2
_PATH_SUMS = "path sums"


def verify(
    a: Circuit,
    b: Circuit,
    *,
    postselect: bool = False,
    time_limit: float = 60.0,
    seed: int = 0,
    interrupt: threading.Event | None = None,
    data_wires: int | None = None,
    zero: Iterable[int] = (),
    epsilon: float | None = None,
    through: Sequence[Circuit] = (),
) -> Verdict:
    """Whether the circuits do the same to every input, for every outcome, up to a global phase.

    The first `data_wires` are compared: by default the narrower circuit's, less its
    `Layout.ancillas`. Further wires start in |0⟩, and must end measured or in |0⟩. With
    `postselect` they are projected on |0⟩ instead, and the circuits must agree up to a constant.

    `zero` narrows the claim to inputs where those wires are |0⟩, and `epsilon` allows that distance
    in operator norm. `through` are circuits on the way from `a` to `b`: hints, never trusted.
    """
    start = time.perf_counter()
    if not isinstance(time_limit, Real) or not time_limit > 0:
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit!r}")
    narrow, wide = (b, a) if b.wires < a.wires else (a, b)
    if data_wires is not None and not 0 <= data_wires <= narrow.wires:
        raise InputError(f"there cannot be {data_wires} data wires: one circuit has {narrow.wires}")
    data = narrow.wires - narrow.layout.ancillas if data_wires is None else data_wires
    zero = frozenset(zero)
    if strays := sorted(wire for wire in zero if not 0 <= wire < narrow.wires):
        raise InputError(f"wire {strays[0]} cannot be |0>: one circuit has {narrow.wires} wires")
    if epsilon is not None and not (isinstance(epsilon, Real) and 0 < epsilon < float("inf")):
        raise InputError(f"epsilon must be a positive number, not {epsilon!r}")
    deadline = Deadline(start + time_limit, interrupt)
    verdict = _Decision(narrow, wide, data, postselect, seed, deadline).verdict()
    if verdict.answer == "different" and (zero or epsilon):
        reason = "the circuits are not exactly equal on every input, and no more is known"
        verdict = Verdict("undecided", "none", verdict.method, reason)
    phase = verdict.phase if narrow is a or verdict.phase is None else -verdict.phase
    return replace(verdict, phase=phase, seconds=time.perf_counter() - start)


class _Decision:
    def __init__(
        self,
        narrow: Circuit,
        wide: Circuit,
        data: int,
        postselect: bool,
        seed: int,
        deadline: Deadline,
    ) -> None:
        self._narrow, self._wide = narrow, lower(wide, 0)
        self._seed, self._deadline, self._for_proofs = seed, deadline, deadline.share(_PROOF_SHARE)
        self.reference, self.candidate = programs(lower(narrow, 0), self._wide, data, postselect)
        self._refutation: str | None = None
        self._unproved, self._ran_out = "", False
        """Why the main attempt at a proof failed, and whether it was for lack of time."""
        self._suspect: int | None = None
        self._sampler: Sampler | None = None

    def verdict(self) -> Verdict:
        for method in self._methods():
            try:
                if (verdict := method()) is not None:
                    return verdict
            except RefutedError as refutation:
                self._refutation = str(refutation)
                self._deadline = self._deadline.within(_FOR_A_WITNESS)
            except UndecidedError:
                continue
        return self._last_word()

    def _methods(self) -> Iterator[Callable[[], Verdict | None]]:
        if len(self.reference.circuit) + len(self.candidate.circuit) > _HUGE:
            yield lambda: self._sample(_FEWEST_SAMPLES + 1, self._deadline.share(0.6))
        yield self._prove_with_ancillas_as_data
        yield self._prove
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

    def _prove_with_ancillas_as_data(self) -> Verdict | None:
        """An optimiser keeps the ancillas that lowering added, or that its input had, as wires."""
        lowered = lower(self._narrow, self._wide.wires - self._narrow.wires)
        if lowered.wires == self.reference.data:
            return None
        with suppress(UndecidedError):
            pair = programs(lowered, self._wide, lowered.wires, self.reference.postselect)
            return self._proved(prove(*pair, self._for_proofs))
        return None

    def _prove(self) -> Verdict:
        try:
            return self._proved(prove(self.reference, self.candidate, self._for_proofs))
        except UndecidedError as error:
            self._unproved, self._ran_out = str(error), isinstance(error, OutOfTimeError)
            self._suspect = error.place if isinstance(error, OutcomeMattersError) else None
            raise

    def _prove_with_outcomes_as_wires(self) -> Verdict | None:
        if self._suspect is None:
            return None
        deadline = self._deadline.share(0.5)
        reference, candidate = (purified(p, deadline) for p in (self.reference, self.candidate))
        return self._proved(replace(prove(reference, candidate, deadline), phase=None))

    def _proved(self, proof: Proof) -> Verdict:
        if self.candidate.postselect and self.candidate.ancillas:
            reason = "the same on every input, up to a constant, when the ancillas are found in |0>"
            if not self.reference.ancillas:
                reason += f" (with probability 2^{proof.log_probability})"
        else:
            outcomes = " and for every outcome" if self.candidate.has("measure") else ""
            reason = f"the same on every input{outcomes}, up to a global phase"
        if proof.error:
            reason += f", to within {proof.error:.0e} for rounded angles"
        evidence: Evidence = "numerical" if proof.error else "proved"
        return Verdict("equal", evidence, _PATH_SUMS, reason, phase=proof.phase)

    def _simulate(self, every_input: bool) -> Verdict | None:
        cost = dense_cost(self.reference, self.candidate, every_input)
        if not time.perf_counter() + cost < self._deadline.end:
            return None
        return compare_densely(
            self.reference, self.candidate, every_input, self._seed, self._deadline
        )

    def _sample(self, samples: int, deadline: Deadline) -> Verdict | None:
        if self._sampler is None:
            if not self._can_sample():
                return None
            self._sampler = Sampler(self.reference, self.candidate, self._seed)
        self._sampler.suspect = self._suspect
        if (difference := self._sampler.search(samples, deadline)) is None:
            return None
        is_exact = not self.reference.has("p") and not self.candidate.has("p")
        evidence: Evidence = "proved" if is_exact else "numerical"
        return Verdict("different", evidence, _PATH_SUMS, difference.reason, difference.witness)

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
        prove(reference, reference, self._deadline.share(0.5))
        return True

    def _last_word(self) -> Verdict:
        """Samples stand in for a proof that ran out of time, but not for one that failed."""
        if self._refutation is not None:
            reason = f"{self._refutation}, though no product state was found that shows it"
            return Verdict("different", "proved", _PATH_SUMS, reason)
        if self._deadline.interrupt is not None and self._deadline.interrupt.is_set():
            return Verdict("undecided", "none", _PATH_SUMS, "the check was interrupted")
        agreed = 0 if self._sampler is None else self._sampler.agreed
        if agreed >= _FEWEST_SAMPLES and self._ran_out:
            reason = f"the same on {agreed} sampled inputs; not proved, because {self._unproved}"
            return Verdict("equal", "sampled", _PATH_SUMS, reason)
        where = f" on {agreed} sampled inputs" if agreed else ""
        reason = f"{self._unproved}, and no difference was found{where}"
        return Verdict("undecided", "none", _PATH_SUMS, reason)
