"""The check of a whole run, by the verifier that shares no logic with it."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from phage.circuit import Angle, Circuit, CircuitBuilder
from phage.circuit.rows import is_gate, part
from phage.errors import InputError, InternalError
from phage.pipeline.finishing.destination import Destination
from phage.pipeline.result import Result
from phage.pipeline.routing.route import Route
from phage.pipeline.routing.runtime import Runtime

if TYPE_CHECKING:
    from phage.verification import Verdict

DEFAULT_SECONDS, SECONDS_PER_GATE = 30.0, 50e-6
INSISTENT_SECONDS = 24 * 3600.0
PHASE_SECONDS = 5.0
"""For finding the global phase of a file that is not to be checked."""


def checked(
    result: Result[Circuit], route: Route, destination: Destination, runtime: Runtime
) -> Result[Circuit]:
    """The result with its verdict. A wrong one goes no further."""
    options = runtime.options
    with runtime.clock.stage("verify"):
        output = destination.reread(result.circuit, options)
        circuits = [hint.circuit for hint in route.attempt.path] if route.attempt else [route.core]
        budget = DEFAULT_SECONDS + SECONDS_PER_GATE * sum(map(len, [*circuits, output]))
        limit = INSISTENT_SECONDS if options.verify else budget
        verdict = _verdict(replace(result, circuit=output), route, limit, options.seed)
    if verdict.answer == "different" and options.is_replay:
        raise InputError(f"the trace is damaged: its result does not equal the input\n{verdict}")
    if verdict.answer == "different":
        passes = ", ".join(dict.fromkeys(entry.name for entry in result.ledger)) or "none"
        raise InternalError(
            "the optimised circuit differs from the input, so nothing was written. This is a bug "
            f"in phage, or in a plugin's pass or translation (the passes were: {passes}); please "
            f"report it with the input.\n{verdict}"
        )
    return replace(result, verdict=verdict, seconds=runtime.clock.totals())


def with_input_phase(
    result: Result[Circuit], route: Route, destination: Destination, runtime: Runtime
) -> Result[Circuit]:
    """Passes drop the global phase, and the verifier finds it again.

    Where there is none to find, as with new measurements, the input's stated phase is carried over.
    """
    verdict = result.verdict
    if verdict is None and destination.path and not result.ancillas:
        verdict = _verdict(result, route, PHASE_SECONDS, runtime.options.seed)
    if verdict is not None and verdict.phase is not None:
        phase = -verdict.phase
        if result.verdict is not None:
            result = replace(result, verdict=replace(verdict, phase=Angle()))
    else:
        phase = _stated_phase(route.task.circuit)
    if phase.eighths == 0:
        return result
    builder = CircuitBuilder()
    builder.extend(result.circuit.rows, result.circuit.details)
    builder.append("gphase", (), [phase])
    return replace(result, circuit=builder.build(result.circuit.layout), gates=len(builder))


def _stated_phase(circuit: Circuit) -> Angle:
    stated = part(circuit, is_gate(circuit.rows, "gphase"))
    return sum((gate.angles[0] for gate in stated if gate.condition is None), Angle())


def _verdict(result: Result[Circuit], route: Route, seconds: float, seed: int) -> Verdict:
    """It may assume zeros, or allow an error, only if a pass that was kept said so."""
    from phage.verification import verify

    task, attempt = route.task, route.attempt
    path = attempt.path[1:] if attempt else ()
    return verify(
        task.circuit,
        result.circuit,
        postselect=result.postselected,
        data_wires=task.circuit.wires,
        time_limit=seconds,
        seed=seed,
        zero=task.zeros if attempt and attempt.uses_zeros else (),
        epsilon=result.epsilon if result.error_bound else None,
        through=[hint if hint.cuts else hint.circuit for hint in path],
    )
