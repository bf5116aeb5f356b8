"""Running the passes, and deciding whether what they made is worth keeping."""

from __future__ import annotations

import shlex
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain

from phage.circuit import Circuit, Counts, lower
from phage.circuit.expand import expanded_size
from phage.errors import NoRoomError, counted
from phage.pipeline.accounts.attempt import Attempt
from phage.pipeline.accounts.rows import RowReport
from phage.pipeline.budget import Budget
from phage.pipeline.claim import Claim
from phage.pipeline.context import Context, Pass
from phage.pipeline.destination import Destination
from phage.pipeline.objective import Objective, Price
from phage.pipeline.routing.caps import CappedAttempt, cheapest_under_cap
from phage.pipeline.routing.runtime import Runtime
from phage.registry.options import text_of
from phage.support import limits


@dataclass(frozen=True, eq=False)
class Route:
    claim: Claim
    core: Circuit
    """The input in core gates, with as many ancillas for its gates with many controls as may be."""
    attempt: Attempt | None
    """None if nothing was gained."""
    control_ancillas: int
    rows: Sequence[RowReport] = ()
    runners_up: Callable[[], Iterable[tuple[str, Route]]] = tuple
    """The other results that gain and fit, each with the flags that give it.

    They come about in order of price, and some are made only when their turn comes.
    """

    @cached_property
    def circuit(self) -> Circuit:
        if self.attempt:
            return self.claim.adopted(self.attempt.circuit)
        return self.core if self.control_ancillas else self.claim.circuit

    @property
    def t_count(self) -> int:
        return (self.attempt.counts if self.attempt else Counts.of(self.core)).t_count


def cheapest_route(claim: Claim, destination: Destination, runtime: Runtime) -> Route:
    """A netlist's gates take ancillas even if no pass adds one, so that a cap can be too small."""
    route, cap = _cheapest_held(claim, destination, runtime), runtime.options.ancillas
    if cap is not None and (taken := route.circuit.wires - claim.wires) > cap:
        raise NoRoomError(cap, taken if cap else claim.circuit.wires - claim.wires)
    return route


def _cheapest_held(claim: Claim, destination: Destination, runtime: Runtime) -> Route:
    """The best that the destination can hold, with a notice if another format would hold better."""
    fits = partial(destination.fits, claim=claim, notice=runtime.clock.notice)
    context = runtime.context(claim.circuit, claim.zeros, fits)
    if claim.results is not None:
        context = replace(context, results=frozenset(claim.results))
    if destination.holds_measurements or runtime.options.is_one_search:
        destination.refuse_early(claim.circuit, runtime.options)
        return _route(claim, context, runtime)
    route = _route(claim, replace(context, measurements=False), runtime)
    if context.ancillas != 0 and not context.postselect and runtime.stop_reason != "interrupted":
        free = _route(claim, replace(context, budget=Budget(), _outside=None), runtime)
        if (saving := route.t_count - free.t_count) > 0:
            runtime.clock.notice(
                f"the format '{destination.name}' cannot hold the corrections that measured "
                f"ancillas need; a .qasm file would take {counted(free.t_count, 'T gate')}, "
                f"and save {saving:,}"
            )
    return route


def _route(claim: Claim, context: Context, runtime: Runtime) -> Route:
    """Ancillas count towards the limit on wires, or the output could not be read again."""
    room = max(0, limits.WIRES - claim.circuit.wires)
    if room or context.ancillas == 0:
        route = _searched(claim, context, runtime)
        if route.circuit.wires - claim.circuit.wires <= room:
            return route
    runtime.clock.notice(f"the limit on wires leaves room for {counted(room, 'ancilla')}")
    measurements = context.measurements and room > 0
    return _searched(claim, replace(context, ancillas=room, measurements=measurements), runtime)


def _searched(claim: Claim, context: Context, runtime: Runtime) -> Route:
    with runtime.clock.stage("lower"):
        core = lower(claim.circuit, context.ancillas)
    wires, before = claim.circuit.wires, Counts.of(core)
    if not context.objective.keeps_cczs:
        limits.require(expanded_size(core), max(limits.GATES, len(core)), "gates after decomposing")
    runtime.control_ancillas = core.wires - wires
    context.progress(0, before.t_count)
    if len(found := list(_guided(claim, core, context, runtime))) > 1:
        found.sort(key=lambda each: _rank(claim.adopted(each[1].attempt.circuit), claim, context))
    rows = found[0][1].attempt.rows if found else ()
    is_cramped = context.ancillas is not None and core.wires - claim.wires > context.ancillas
    if not found or not (is_cramped or _is_gain(found[0][1].attempt, before, context)):
        return Route(claim, core, None, core.wires - wires, rows)
    (guide, best), *others = found

    def runners_up() -> Iterator[tuple[str, Route]]:
        rivals = ((_flags(runtime.passes, g, context), o.attempt, o) for g, o in others)
        own = ((_flags(text, guide, context), attempt, best) for text, attempt in best.runners_up())
        for flags, attempt, run in chain(rivals, own):
            if _is_gain(attempt, before, context) and context.fits(attempt.circuit):
                yield flags, Route(claim, core, attempt, run.control_ancillas, rows)

    return Route(claim, core, best.attempt, best.control_ancillas, rows, runners_up)


def _guided(
    claim: Claim, core: Circuit, context: Context, runtime: Runtime
) -> Iterator[tuple[Objective, CappedAttempt]]:
    """What the passes make under each of the objective's guides."""
    guides = context.objective.guides
    if len(guides) > 1 and expanded_size(core) > limits.GATES:
        guides = [guide for guide in guides if guide.keeps_cczs] or guides
    for guide, budget in zip(guides, context.budget.turns(len(guides)), strict=True):
        inner = replace(context, objective=guide, budget=budget)
        if found := cheapest_under_cap(claim.circuit, core, inner, runtime):
            yield guide, found._replace(attempt=_finished(found.attempt, context))


def _finished(attempt: Attempt, context: Context) -> Attempt:
    """The objective's last passes get no ancillas, and none of ε."""
    if not (passes := context.objective.last_passes) or context.stopped:
        return attempt
    changes = {"ancillas": 0, "measurements": context.measurements, "epsilon": None}
    last = context.attempt(passes, attempt.circuit, part=False, **changes)
    is_kept = last.price < context.price(attempt.counts) and context.fits(last.circuit)
    return attempt.then(last) if is_kept else attempt


def _rank(output: Circuit, claim: Claim, context: Context) -> tuple[int, Price]:
    """A netlist may have more ancillas than the cap allows. The fewer such, the better."""
    room = output.wires if context.ancillas is None else claim.wires + context.ancillas
    return max(0, output.wires - room), context.price(output)


def _flags(passes: Pass | str, guide: Objective, context: Context) -> str:
    flags = ["--passes", passes if isinstance(passes, str) else text_of(passes)]
    return shlex.join(flags + ["--objective", text_of(guide)] * (guide != context.objective))


def _is_gain(attempt: Attempt, before: Counts, context: Context) -> bool:
    is_approximated = context.epsilon is not None and attempt.counts.rotations < before.rotations
    return is_approximated or context.price(attempt.counts) < context.price(before)
