"""Running the passes so that a larger cap on ancillas does no worse than a smaller one.

Gates with many controls compete with the passes for the ancillas, and searches are heuristic. So
a capped run also tries other shares of its cap, and smaller caps for as long as they come close.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from phage.circuit import Circuit, Counts, lower
from phage.circuit.rows import without_global_phase
from phage.pipeline.accounts.attempt import Attempt
from phage.pipeline.budget import rungs
from phage.pipeline.context import Context
from phage.pipeline.objective import ROTATION_PRICE
from phage.pipeline.routing.runtime import Runtime

MOST_T_GATES = 1000
"""Smaller caps are tried only without a time limit, on at most so many, rotations included."""
SMALL_CAP = 8
"""Each cap below this is tried; above it, those below what a result took. So many in all."""
CLOSE_SHARE, CLOSE_PRICE = 0.1, 4
"""The descent ends at a cap whose result is dearer than the best by this share and this price."""


class Choice(NamedTuple):
    attempt: Attempt
    control_ancillas: int


def cheapest_under_cap(
    circuit: Circuit, core: Circuit, context: Context, runtime: Runtime
) -> Choice | None:
    """`core` is the circuit as lowered under the whole cap. None if no result fits."""
    cap = context.ancillas
    best = last = _with_cap(circuit, core, cap, context, runtime)
    counts = Counts.of(core)
    size = counts.t_count + ROTATION_PRICE * counts.rotations
    is_quick = context.seconds_left is None and size <= MOST_T_GATES
    for _ in range(SMALL_CAP if is_quick and not runtime.options.is_replay else 0):
        if not cap or best is None or last is None or context.stopped:
            break
        if last.attempt.price[0] > (1 + CLOSE_SHARE) * best.attempt.price[0] + CLOSE_PRICE:
            break
        taken = last.attempt.circuit.wires - circuit.wires
        cap = min(cap, max(taken, SMALL_CAP)) - 1
        last = _with_cap(circuit, lower(circuit, cap), cap, context, runtime)
        best = last if last and last.attempt.price[0] < best.attempt.price[0] else best
    return best


def _with_cap(
    circuit: Circuit, core: Circuit, cap: int | None, context: Context, runtime: Runtime
) -> Choice | None:
    """Gates with many controls are given all the ancillas that they can use, and then fewer."""
    taken, choices, lowerings = core.wires - circuit.wires, [], [core]
    if cap is not None and taken and not runtime.options.is_replay:
        shares = sorted({taken, taken - 1, *rungs(taken), 0}, reverse=True)
        others = (lower(circuit, share, frugal=True) for share in shares)
        lowerings += (other for other in others if other != core)
    for lowered, budget in zip(lowerings, context.budget.turns(len(lowerings)), strict=True):
        given, share = without_global_phase(lowered), lowered.wires - circuit.wires
        left = None if cap is None else cap - share
        changes = {
            "budget": budget,
            "ancillas": left,
            "measurements": context.measurements and cap != 0,
        }
        if attempt := _fitting(given, context, runtime, changes):
            choices.append(Choice(attempt, share))
    return min(choices, key=lambda choice: choice.attempt.price, default=None)


def _fitting(
    core: Circuit, context: Context, runtime: Runtime, changes: dict[str, Any]
) -> Attempt | None:
    """What the passes make or, if the destination does not take that, what merging alone does."""
    in_place = "merge" if context.epsilon is None else "merge, approximate"
    for passes in (runtime.passes, in_place):
        runtime.runs_of_passes += 1
        if context.fits((attempt := context.attempt(passes, core, **changes)).circuit):
            return attempt
    return None
