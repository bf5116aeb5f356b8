"""The verdict on a Boolean identity, over all its sizes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations_with_replacement, count, islice, pairwise
from pathlib import Path
from typing import NamedTuple

from phage.errors import InputError
from phage.identities.boolean.deciding import Decision, decide_at
from phage.identities.boolean.evaluation import allows
from phage.identities.boolean.induction import failures_by_induction
from phage.identities.boolean.instances import instance_of, widths
from phage.identities.judgement import Difference, Judgement, Status, assignments
from phage.identities.language.programs import Program
from phage.identities.limits import OutOfReach

Sizes = dict[str, int]
_SCANNED = 5000
_MOST_TRIED, _FEWEST_TRIED, _SMALL = 40, 2, 14
"""So many sizes are tried at most. Past the first few, they must have at most 14 wires."""


class Verdict(NamedTuple):
    judgement: Judgement
    is_general: bool = False
    """Whether it is proved at every size that it claims."""


def judgement_on(
    program: Program, status: Status, reason: str, difference: Difference | None = None
) -> Judgement:
    place = program.places["left"]
    return Judgement(program.name, Path(place.source), place.line, status, reason, difference)


def _allowed_sizes(program: Program) -> Iterator[Sizes]:
    """Those that `where` allows, by rising total."""
    points = (
        [high - low for low, high in pairwise((0, *cuts, total))]
        for total in count()
        for cuts in combinations_with_replacement(range(total + 1), max(len(program.sizes) - 1, 0))
    )
    for point in islice(points, _SCANNED if program.sizes else 1):
        if allows(program, sizes := dict(zip(program.sizes, point, strict=False))):
            yield sizes


def first_sizes(program: Program, wires: int) -> list[Sizes]:
    """The first few, and then those that have at most so many wires."""
    allowed = list(islice(_allowed_sizes(program), _MOST_TRIED))
    first, later = allowed[:_FEWEST_TRIED], allowed[_FEWEST_TRIED:]
    return first + [sizes for sizes in later if sum(widths(program, sizes).values()) <= wires]


def judge_at(program: Program, sizes: Mapping[str, int]) -> Judgement:
    return _judged(program, [dict(sizes)])[0]


def judge(program: Program) -> Verdict:
    """By induction if that applies. Otherwise the small sizes are proved one by one."""
    if not (tried := first_sizes(program, _SMALL)):
        message = "'where' holds at no small size, so nothing can be checked"
        raise InputError(replace(program.places["where"], message=message))
    judgement, decisions = _judged(program, tried)
    if judgement.status != "proved":
        return Verdict(judgement)
    if all(decision.is_vacuous for decision in decisions):
        message = "'given' never holds, so nothing is claimed"
        raise InputError(replace(program.places["given"], message=message))
    return _by_induction(program, judgement) if program.sizes else Verdict(judgement, True)


def _by_induction(program: Program, otherwise: Judgement) -> Verdict:
    if failures := failures_by_induction(program):
        failing = [{program.sizes[0]: size} for size in failures.first]
        if claimed := [sizes for sizes in failing if allows(program, sizes)]:
            return Verdict(judge_at(program, claimed[0]))
        if not failures.recur:
            where = f" with {program.written['where']}" if program.where else ""
            reason = f"for all {program.sizes[0]}{where}{_given(program)}, by induction"
            return Verdict(replace(otherwise, reason=reason), True)
    reason = f"{otherwise.reason}, and at any other size only when it is used there"
    return Verdict(replace(otherwise, reason=reason))


def _judged(program: Program, tried: Sequence[Sizes]) -> tuple[Judgement, list[Decision]]:
    decisions = []
    for sizes in tried:
        try:
            decisions.append(decide_at(instance_of(program, sizes)))
        except OutOfReach as obstacle:
            at = f"at {assignments(sizes)}, " * bool(sizes)
            return judgement_on(program, "undecided", f"{at}{obstacle}"), decisions
        if difference := decisions[-1].difference:
            return judgement_on(program, "refuted", str(difference), difference), decisions
    methods = " and ".join(dict.fromkeys(decision.method for decision in decisions))
    reason = f"{_extent(program, tried)}{_given(program)}, {methods}".removeprefix(", ")
    return judgement_on(program, "proved", reason), decisions


def _extent(program: Program, tried: Sequence[Sizes]) -> str:
    if len(tried) == 1:
        return f"at {assignments(tried[0])}" * bool(program.sizes)
    if len(program.sizes) > 1:
        return (
            f"at {len(tried)} small sizes, from {assignments(tried[0])} to {assignments(tried[-1])}"
        )
    values = [sizes[program.sizes[0]] for sizes in tried]
    is_run = values == list(range(values[0], values[-1] + 1))
    listed = f"{values[0]} to {values[-1]}" if is_run else ", ".join(map(str, values))
    return f"at {program.sizes[0]} = {listed}"


def _given(program: Program) -> str:
    return f", given {program.written['given']}" if program.given else ""
