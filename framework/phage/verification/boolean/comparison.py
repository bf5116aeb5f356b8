"""Proving two programs equal by showing that their traces agree term by term.

Once the variables are paired, the two channels are the same if the data wires and the results are
the same functions, the leaks have the same span, and the phases differ by a function of the leaks.
Every product is 0 where all variables are, so a form is constant when it is 0 without its 1.
An outcome that only one circuit has is a free variable of all those statements.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from phage.support.collector import without_collection
from phage.verification.boolean.balance import Balance
from phage.verification.boolean.graph import ONE, ZERO, Basis, Form
from phage.verification.boolean.matching import Copy, Matching, summed
from phage.verification.boolean.prover import FULL, Effort, NonzeroError
from phage.verification.boolean.sat import TooHardError
from phage.verification.boolean.trace import Policy, Trace
from phage.verification.boolean.twins import twins
from phage.verification.deadline import Deadline, OutOfTimeError, UndecidedError
from phage.verification.paths.pathsum import principal
from phage.verification.program import Program
from phage.verification.verdict import PATH_SUMS, Lead, Proof

UNPAIRED = "the circuits' Hadamards do not pair off"

_DEEP = 100
"""With more abbreviations than this, proving each match as it is found takes too long."""
_NEAR, _FAR = 24, 1 << 60
_POLICIES = (
    (Policy(True, 0), Policy(False, _NEAR)),
    (Policy(True, 0), Policy(True, _NEAR)),
    (Policy(True, 0), Policy(False, 0)),
    (Policy(True, 0), Policy(True, 0)),
    (Policy(True, _NEAR), Policy(False, _NEAR)),
    (Policy(False, 0), Policy(False, 0)),
    (Policy(True, 0), Policy(True, _FAR)),
    (Policy(True, _FAR), Policy(True, _FAR)),
)
"""For the reference and the candidate, in the order in which they are tried."""


class MismatchError(UndecidedError):
    """The traces differ on one path. A simulation must tell whether the circuits do."""

    def __init__(self, lead: Lead, is_plain: bool) -> None:
        super().__init__("the circuits' path sums do not agree term by term")
        self.lead = lead
        self.is_plain = is_plain
        """Whether random inputs show it, so that no rare difference was overlooked."""


@without_collection()
def prove(
    reference: Program,
    candidate: Program,
    deadline: Deadline,
    catalysts: Collection[int] = (),
    effort: Effort = FULL,
) -> Proof:
    """Raises UndecidedError unless they are equal, or under postselection, proportional.

    The candidate's `catalysts` are taken to be in |+⟩, and are shown to end so: if nothing else
    depends on their values, then they are only permuted. Under postselection that may fail,
    but then their projection on |+⟩ is the same constant.
    """
    if candidate.has_hadamard_gadgets:
        raise UndecidedError("an outcome flips a wire")
    attempts = [_by_summing, _by_twins]
    if reference.has_inner_events:
        attempts.reverse()
    failures: dict[object, UndecidedError] = {}
    for attempt in attempts:
        try:
            return attempt(reference, candidate, catalysts, effort, deadline)
        except (OutOfTimeError, TooHardError):
            raise
        except UndecidedError as error:
            failures[attempt] = error
    raise failures[_by_summing]


def _by_twins(
    reference: Program,
    candidate: Program,
    catalysts: Collection[int],
    effort: Effort,
    deadline: Deadline,
) -> Proof:
    """With the Hadamards that both have left as they are."""
    if not catalysts and (kept := twins(reference, candidate)):
        first, second = (
            Trace(program, deadline, Policy(False, _NEAR, kept=places), ())
            for program, places in zip((reference, candidate), kept, strict=True)
        )
        if summed(first) == summed(second):
            return compare(first, second, (), effort, deadline)
    raise UndecidedError(UNPAIRED)


def _by_summing(
    reference: Program,
    candidate: Program,
    catalysts: Collection[int],
    effort: Effort,
    deadline: Deadline,
) -> Proof:
    """With as many Hadamards summed out as each policy manages."""
    failures: list[UndecidedError] = []
    for first, second in _pairs(reference, candidate, catalysts, deadline):
        try:
            return compare(first, second, catalysts, effort, deadline)
        except UndecidedError as error:
            if isinstance(error, OutOfTimeError | TooHardError) or not summed(first):
                raise
            failures.append(error)
    raise failures[0] if failures else UndecidedError(UNPAIRED)


def _pairs(
    reference: Program, candidate: Program, catalysts: Collection[int], deadline: Deadline
) -> Iterator[tuple[Trace, Trace]]:
    """Traces that sum over the same variables."""
    made: tuple[list[Trace], list[Trace]] = [], []
    tried = set()

    def trace(side: int, policy: Policy) -> Trace:
        if not (found := [known for known in made[side] if known.serves(policy)]):
            program, free = (candidate, catalysts) if side else (reference, ())
            real = (
                {wire for wire, _ in summed(made[0][0])} if side else range(program.circuit.wires)
            )
            made[side].append(Trace(program, deadline, policy, real, free))
        return found[0] if found else made[side][-1]

    for ours, theirs in _POLICIES:
        first, second = trace(0, ours), trace(1, theirs)
        is_paired = summed(first) == summed(second) and not (catalysts and summed(first))
        if is_paired and (first, second) not in tried:
            tried.add((first, second))
            yield first, second


def compare(
    first: Trace, second: Trace, catalysts: Collection[int], effort: Effort, deadline: Deadline
) -> Proof:
    """Phases on measured values do not matter, but others may need them in order to cancel.

    Each try starts afresh, since one that fails leaves claims unproved.
    """
    guessing, trusting, dropping = len(first.graph.sums) > _DEEP, True, True
    while True:
        matching = Matching(first, second, deadline, guessing, trusting)
        balance = Balance(matching.prover)
        try:
            return _compared(matching, balance, catalysts, effort, dropping)
        except (OutOfTimeError, TooHardError):
            raise
        except UndecidedError as error:
            is_rare = isinstance(error, MismatchError) and not error.is_plain
            if is_rare and matching.has_guessed:
                guessing = False
            elif is_rare and trusting:
                guessing = trusting = False
            elif dropping and balance.has_dropped and first.leaks:
                dropping = False
            else:
                raise


def _compared(
    matching: Matching, balance: Balance, catalysts: Collection[int], effort: Effort, dropping: bool
) -> Proof:
    first, second = matching.first.trace, matching.second.trace
    for trace in (first, second):
        trace.sum.prover.require((), effort)
    _Comparison(matching, catalysts, effort).prove(balance, dropping)
    is_projected = second.program.postselect and (first.program.ancillas or second.program.ancillas)
    is_lost = is_projected or balance.has_dropped or first.is_mixed or second.is_mixed
    return Proof(
        (PATH_SUMS,),
        None if is_lost else principal(second.phase.constant - first.phase.constant),
        balance.error + first.phase.error + second.phase.error,
        second.sum.scale - first.sum.scale if is_projected else 0,
    )


class _Term(NamedTuple):
    """π·variable·partner."""

    variable: int
    partner: Form


class _Comparison:
    def __init__(self, matching: Matching, catalysts: Collection[int], effort: Effort) -> None:
        self._matching, self._catalysts, self._effort = matching, catalysts, effort
        self._graph, self._prover = matching.graph, matching.prover
        self._copies = matching.first, matching.second
        self._outcomes = matching.first.outcomes | matching.second.outcomes
        self._point: set[int] = set()
        self._leaks = [self._leaks_of(copy) for copy in self._copies]

    def prove(self, balance: Balance, dropping: bool) -> None:
        self._require(list(self._differences()))
        self._compare_leaks()
        erasures = self._weigh(balance, self._leaks[0] if dropping else [])
        try:
            self._require([term.partner - ONE for term in erasures])
        except MismatchError as error:
            raise MismatchError(self._blame(erasures), error.is_plain) from None
        self._require([form - ONE for form in balance.conditions()])

    def _require(self, forms: list[Form]) -> None:
        try:
            self._prover.require(forms, self._effort)
        except NonzeroError as error:
            self._point = error.point
            raise MismatchError(self._lead(error.point), error.is_plain) from None

    def _differences(self) -> Iterator[Form]:
        first, second = self._copies
        a, b = first.trace, second.trace
        for wire in range(a.program.data):
            yield first(a.wires[wire]) ^ second(b.wires[wire])
        for bit in sorted(a.program.shared):
            yield first(a.bits.get(bit, ZERO)) ^ second(b.bits.get(bit, ZERO))
        yield from (first(a.wires[wire]) for wire in a.program.clean)
        yield from (second(b.wires[w]) for w in b.program.clean if w not in self._catalysts)
        yield from (copy(form) for copy in self._copies for form in copy.trace.zeros)
        calls = [sorted(trace.calls, key=lambda call: call.name[0]) for trace in (a, b)]
        if [call.name for call in calls[0]] != [call.name for call in calls[1]]:
            raise UndecidedError("the circuits' opaque gates differ")
        for one, other in zip(*calls, strict=True):
            pairs = zip(one.forms, other.forms, strict=True)
            yield from (first(u) ^ second(v) for u, v in pairs)

    def _leaks_of(self, copy: Copy) -> list[Form]:
        forms = (copy(form) - ONE for form in copy.trace.leaks)
        return [form for form in forms if not form <= self._outcomes.keys()]

    def _compare_leaks(self) -> None:
        if self._catalysts and any(self._leaks):
            raise UndecidedError("a catalyst may have been measured")
        for ours, theirs in (self._leaks, self._leaks[::-1]):
            if strays := self._unmatched(ours, theirs):
                basis = Basis()
                for form in theirs:
                    basis.coordinates(form)
                size = len(basis.forms)
                if any(basis.coordinates(form) >> size for form in strays):
                    raise UndecidedError("the circuits measure or reset different functions")

    def _unmatched(self, ours: list[Form], theirs: list[Form]) -> list[Form]:
        by_tag, strays = {self._graph.tag(form): form for form in [*theirs, ZERO]}, []
        for form in ours:
            if (twin := by_tag.get(self._graph.tag(form))) is None:
                strays.append(form)
            else:
                self._graph.claim(form, twin)
        alike, value_of = defaultdict(list), self._prover.patterns.of
        for form in [ZERO, *theirs] if strays else ():
            alike[hash(value_of(form))].append(form)
        return [form for form in strays if not self._has_twin(form, alike[hash(value_of(form))])]

    def _has_twin(self, form: Form, alike: list[Form]) -> bool:
        """The likeliest one is taken on trust for now, and proved with the claims."""
        nearest = sorted(alike, key=lambda other: len(other ^ form))[:4]
        if any(self._prover.is_zero(form ^ other) for other in nearest):
            return True
        if nearest:
            self._graph.claim(form, nearest[0])
        return bool(nearest)

    def _weigh(self, balance: Balance, measured: list[Form]) -> list[_Term]:
        """Put the phases on the balance, but for the signs that outcomes bring."""
        partners: dict[int, set[int]] = defaultdict(set, {0: balance.sign})
        for copy, side in zip(self._copies, (-1, 1), strict=True):
            phase = copy.trace.phase
            for form, eighths in phase.eighths.items():
                balance.add_eighths(copy(form), side * eighths)
            for form, angle in phase.angles.items():
                balance.add_angle(copy(form), angle * side)
            for variable, partner in phase.partners.items():
                for image in copy.images[variable] if partner else ():
                    partners[image] ^= copy(partner)
        if measured:
            balance.gather_on_products()
        for form in [*measured, *(frozenset((m,)) for m in self._outcomes)]:
            balance.drop(form)
        self._orient(partners)
        erasures = [_Term(m, frozenset(partners.pop(m, ()))) for m in self._outcomes]
        for variable, row in partners.items():
            if variable:
                balance.sign ^= self._graph.product(frozenset((variable,)), self._lighter(row))
        balance.sign -= self._outcomes.keys() & balance.sign
        return erasures

    def _orient(self, partners: dict[int, set[int]]) -> None:
        """A term of two variables goes under the outcome among them, or else under the later."""
        for variable in [variable for variable in partners if variable]:
            rank = variable in self._outcomes, variable
            for other in partners[variable] & self._graph.variables:
                if (other in self._outcomes, other) > rank:
                    partners[variable].remove(other)
                    partners[other] ^= {variable}

    def _lighter(self, row: set[int]) -> Form:
        """A partner that seems constant is taken to be so, until the claims are proved."""
        form = frozenset(row) - ONE
        if self._graph.tag(form) and self._prover.patterns.of(form):
            return frozenset(row)
        if not self._prover.trusting and not self._prover.is_zero(form):
            return frozenset(row)
        self._graph.claim(form, ZERO)
        return ONE & row

    def _blame(self, erasures: list[_Term]) -> Lead:
        """With the outcome 1 for the erasure that is wrong at the point."""
        values = self._graph.values_at(self._point)
        wrong = [t.variable for t in erasures if len((t.partner - ONE) & values) & 1]
        return self._lead(self._point | set(wrong[:1]))

    def _lead(self, point: set[int]) -> Lead:
        named = self._matching.variables.items()
        ones = {wire for (wire, turn), variable in named if not turn and variable in point}
        places = self._matching.second.outcomes
        return Lead(frozenset(ones), frozenset(places[m] for m in point if m in places))
