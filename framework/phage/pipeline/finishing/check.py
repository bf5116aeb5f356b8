"""The check of a whole run, on its result as that is handed over."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from phage.circuit import Angle, Circuit, CircuitBuilder
from phage.circuit.rows import is_gate, part
from phage.errors import InputError, InternalError, counted
from phage.pipeline.destination import Destination
from phage.pipeline.proving import budget, verdict_on
from phage.pipeline.result import Result
from phage.pipeline.routing.route import Route
from phage.pipeline.routing.runtime import Runtime

if TYPE_CHECKING:
    from phage.verification import Verdict

INSISTENT_SECONDS = 24 * 3600.0
PHASE_SECONDS = 5.0
"""For finding the global phase of a file that is not to be checked."""


def checked(
    result: Result[Circuit], route: Route, destination: Destination, runtime: Runtime
) -> tuple[Result[Circuit], Any]:
    """The result with its verdict, and the text or object that was checked.

    A wrong one goes no further.
    """
    from phage.verification.question import has_same_gates

    verdict = None
    with runtime.clock.stage("verify"):
        if destination.holds_phase and route.attempt:
            verdict = _verdict(result.circuit, result, route, runtime)
            result = _with_phase(result, route, verdict.phase)
        made, seen, medium = destination.read_back(result.circuit, route.claim, runtime.options)
        if verdict is None or not has_same_gates(result.circuit, seen):
            verdict = _verdict(seen, result, route, runtime)
        elif verdict.phase is not None:
            lost = (_stated_phase(seen) - _stated_phase(result.circuit)).snapped()
            verdict = replace(verdict, phase=Angle() if lost.eighths == 0 else lost)
        if verdict.evidence in ("none", "sampled") and runtime.stop_reason != "interrupted":
            _point_to_proved(route, runtime)
    error = max(result.error_bound, verdict.distance or 0)
    found: dict[str, Any] = {"verdict": verdict, "checked": medium, "error_bound": error}
    found["notices"] = tuple(runtime.clock.notices)
    return replace(result, **found, seconds=runtime.clock.totals()), made


def unchecked(
    result: Result[Circuit], route: Route, destination: Destination, runtime: Runtime
) -> Result[Circuit]:
    """With the input's global phase, if the destination holds one and it is quickly found."""
    if not (destination.holds_phase and route.attempt):
        return result
    if not destination.path or result.ancillas:
        return _with_phase(result, route, None)
    verdict = verdict_on(result.circuit, route, PHASE_SECONDS, runtime.options.seed)
    return _with_phase(result, route, verdict.phase)


def _verdict(output: Circuit, result: Result[Circuit], route: Route, runtime: Runtime) -> Verdict:
    options = runtime.options
    seconds = INSISTENT_SECONDS if options.verify else budget(route, output)
    verdict = verdict_on(output, route, seconds, options.seed)
    if verdict.answer == "different" and options.is_replay:
        raise InputError(f"the trace is damaged: its result does not equal the input\n{verdict}")
    if verdict.answer == "different":
        passes = ", ".join(dict.fromkeys(entry.name for entry in result.ledger)) or "none"
        raise InternalError(
            "the optimised circuit differs from the input, so nothing was written. This is a bug "
            f"in phage, or in a plugin's pass, translation or format (the passes were: {passes}); "
            f"please report it with the input.\n{verdict}"
        )
    return verdict


def _point_to_proved(route: Route, runtime: Runtime) -> None:
    """Say how to get another route's result, if one is proved in as much time again."""
    end = time.monotonic() + budget(route, route.circuit)
    for flags, other in route.runners_up():
        if (seconds := end - time.monotonic()) <= 0:
            return
        verdict = verdict_on(other.circuit, other, seconds / 2, runtime.options.seed)
        if (verdict.answer, verdict.evidence) == ("equal", "proved"):
            runtime.clock.notice(
                f"this result is not proved, but {flags} gives one that "
                f"is, with {counted(other.t_count, 'T gate')}"
            )
            return


def _with_phase(result: Result[Circuit], route: Route, gained: Angle | None) -> Result[Circuit]:
    """Passes drop the global phase, and the verifier finds it again.

    Where there is none to find, as with new measurements, the input's stated phase is carried over.
    """
    phase = _stated_phase(route.claim.circuit) if gained is None else -gained
    if phase.eighths == 0:
        return result
    builder = CircuitBuilder()
    builder.extend(result.circuit.rows, result.circuit.details)
    builder.append("gphase", (), [phase])
    return replace(result, circuit=builder.build(result.circuit.layout), gates=len(builder))


def _stated_phase(circuit: Circuit) -> Angle:
    stated = part(circuit, is_gate(circuit.rows, "gphase"))
    return sum((gate.angles[0] for gate in stated if gate.condition is None), Angle())
