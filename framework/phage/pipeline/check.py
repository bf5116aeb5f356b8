"""The check of a whole run, by the verifier that shares no logic with it."""

from __future__ import annotations

import time
from dataclasses import replace

from phage.circuit import Circuit
from phage.errors import InternalError
from phage.pipeline.options import Options
from phage.pipeline.result import Result

DEFAULT_SECONDS, SECONDS_PER_GATE = 20.0, 20e-6
INSISTENT_SECONDS = 24 * 3600.0


def checked(
    result: Result[Circuit], original: Circuit, output: Circuit, options: Options
) -> Result[Circuit]:
    """The result with its verdict. `output` is its circuit, or that circuit written and read."""
    from phage.verification import verify

    start = time.perf_counter()
    budget = DEFAULT_SECONDS + SECONDS_PER_GATE * (len(original) + len(output))
    limit = INSISTENT_SECONDS if options.verify else budget
    verdict = verify(
        original,
        output,
        postselect=result.postselected,
        data_wires=original.wires,
        time_limit=limit,
        seed=options.seed,
    )
    if verdict.answer == "different":
        raise InternalError(
            "the optimised circuit differs from the input, so nothing was written. This is a bug "
            f"in phage, or in a translation plugin; please report it with the input.\n{verdict}"
        )
    spent = time.perf_counter() - start
    seconds = {**result.seconds, "verify": spent, "total": result.seconds["total"] + spent}
    return replace(result, verdict=verdict, seconds=seconds)
