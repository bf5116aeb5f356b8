"""The check of a whole run, by the verifier that shares no logic with it."""

from __future__ import annotations

from dataclasses import replace

from phage.circuit import Angle, Circuit
from phage.errors import InternalError
from phage.pipeline.destination import Destination, with_phase
from phage.pipeline.result import Result
from phage.pipeline.route import Route, Task
from phage.pipeline.workshop import Workshop

DEFAULT_SECONDS, SECONDS_PER_GATE = 20.0, 20e-6
INSISTENT_SECONDS = 24 * 3600.0


def checked(
    result: Result[Circuit], task: Task, route: Route, destination: Destination, workshop: Workshop
) -> Result[Circuit]:
    """The result with its verdict, and with the input's global phase if it can hold one.

    The verifier may assume zeros, or allow an error, only if a pass that was kept said so.
    """
    from phage.verification import verify

    options, attempt, original = workshop.options, route.attempt, task.circuit
    with workshop.clock.stage("verify"):
        output = destination.reread(result.circuit, options)
        budget = DEFAULT_SECONDS + SECONDS_PER_GATE * (len(original) + len(output))
        verdict = verify(
            original,
            output,
            postselect=result.postselected,
            data_wires=original.wires,
            time_limit=INSISTENT_SECONDS if options.verify else budget,
            seed=options.seed,
            zero=task.zeros if attempt and attempt.uses_zeros else (),
            epsilon=options.epsilon if attempt and attempt.error else None,
            through=[hint if hint.cuts else hint.circuit for hint in attempt.path[1:]]
            if attempt
            else (),
        )
    if verdict.answer == "different":
        passes = ", ".join(dict.fromkeys(entry.name for entry in result.ledger)) or "none"
        raise InternalError(
            "the optimised circuit differs from the input, so nothing was written. This is a bug "
            f"in phage, or in a plugin's pass or translation (the passes were: {passes}); please "
            f"report it with the input.\n{verdict}"
        )
    if destination.holds_phase and verdict.phase is not None and verdict.phase.eighths != 0:
        circuit = with_phase(result.circuit, -verdict.phase)
        result = replace(result, circuit=circuit, gates=len(circuit))
        verdict = replace(verdict, phase=Angle())
    return replace(result, verdict=verdict, seconds=workshop.clock.totals())
