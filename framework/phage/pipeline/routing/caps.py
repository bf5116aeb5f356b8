"""Running the passes so that a larger cap on ancillas does no worse than a smaller one.

Gates with many controls compete with the passes for the ancillas, and searches are heuristic. So
a capped run also tries other shares of its cap, and smaller caps for as long as they come close.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from phage.circuit import Circuit, Counts, lower
from phage.circuit.rows import without_global_phase
from phage.pipeline.accounts.attempt import Attempt
from phage.pipeline.budget import caps_to_try
from phage.pipeline.context import Context
from phage.pipeline.objective import ROTATION_PRICE
from phage.pipeline.routing.runtime import Runtime
from phage.registry.options import text_of
from phage.support.limits import LimitError

MOST_T_GATES = 1000
"""Smaller caps are tried only without a time limit, on at most so many, rotations included.
Each is a whole run of the passes, which on so few T gates takes seconds."""
SMALL_CAP = 8
"""Each cap below this is tried; above it, those below what a result took. So many in all."""
CLOSE_SHARE, CLOSE_PRICE = 0.1, 4
"""The descent ends at a cap whose result is dearer than the best by this share and this price."""


class CappedAttempt(NamedTuple):
    attempt: Attempt
    control_ancillas: int
    again: Callable[[Any], Attempt]
    """Run other passes on the same circuit, with the same share of the cap."""

    def runners_up(self) -> Iterator[tuple[str, Attempt]]:
        """Each with the text for `--passes` that gives it, and about in order of price.

        One that was not finished, or not held, is made when its turn comes.
        """
        for other in sorted(self.attempt.runners_up, key=lambda other: other.price):
            yield text_of(other.passes), other.attempt or self.again(other.passes)


def cheapest_under_cap(
    circuit: Circuit, core: Circuit, context: Context, runtime: Runtime
) -> CappedAttempt | None:
    """`core` is the circuit as lowered under the whole cap. None if no result fits."""
    cap = context.ancillas
    context.checked(runtime.passes)
    best = last = _with_cap(circuit, core, cap, context, runtime)
    counts = Counts.of(core)
    size = counts.t_count + ROTATION_PRICE * counts.rotations
    is_quick = context.seconds_left is None and size <= MOST_T_GATES
    is_quick &= not circuit.layout.is_oracle
    for _ in range(SMALL_CAP if is_quick and not runtime.options.is_replay else 0):
        if not cap or best is None or last is None or context.stopped:
            break
        if last.attempt.price[0] > (1 + CLOSE_SHARE) * best.attempt.price[0] + CLOSE_PRICE:
            break
        taken = _needed(last.attempt) - circuit.wires
        cap = min(cap, max(taken, SMALL_CAP)) - 1
        last = _with_cap(circuit, lower(circuit, cap), cap, context, runtime)
        best = last if last and last.attempt.price[0] < best.attempt.price[0] else best
    return best


def _needed(attempt: Attempt) -> int:
    """Its wires, but those over which a last step has only spread the same gates."""
    circuits = [attempt.circuit, *(waypoint.circuit for waypoint in attempt.path[-2:])]
    return min(each.wires for each in circuits if len(each) == len(attempt.circuit))


def _with_cap(
    circuit: Circuit, core: Circuit, cap: int | None, context: Context, runtime: Runtime
) -> CappedAttempt | None:
    """Gates with many controls are given all the ancillas that they can use, and then fewer."""
    taken, choices, lowerings = core.wires - circuit.wires, [], [core]
    if cap is not None and taken and not runtime.options.is_replay:
        shares = sorted({taken, taken - 1, *caps_to_try(taken), 0}, reverse=True)
        for share in shares:
            with suppress(LimitError):  # a gate can be too wide to do without ancillas
                lowerings += (
                    [other] if (other := lower(circuit, share, frugal=True)) != core else []
                )
    for lowered, budget in zip(lowerings, context.budget.turns(len(lowerings)), strict=True):
        given, share = without_global_phase(lowered), lowered.wires - circuit.wires
        left = 0 if cap is None else cap - lowered.wires + circuit.layout.kept_wires
        changes: dict[str, Any] = {
            "budget": budget,
            "ancillas": None if cap is None else max(0, left),
            "surplus": max(0, -left),
            "measurements": context.measurements and cap != 0,
        }
        again = partial(context.attempt, circuit=given, **changes)
        if attempt := _fitting(again, context, runtime):
            choices.append(CappedAttempt(attempt, share, again))
    return min(choices, key=lambda choice: choice.attempt.price, default=None)


def _fitting(run: Callable[[Any], Attempt], context: Context, runtime: Runtime) -> Attempt | None:
    """What the passes make or, if the destination does not take that, what merging alone does."""
    in_place = "merge" if context.epsilon is None else "merge, approximate"
    for passes in (runtime.passes, in_place):
        runtime.runs_of_passes += 1
        if context.fits((attempt := run(passes)).circuit):
            return attempt
    return None
