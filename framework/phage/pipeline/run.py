"""The whole way from a circuit to a checked result.

    circuit ─ claim ─ lower ─> pass ─> … ─> keep it if it is cheaper ─> write ─> read ─> verify

The passes and the choice among them are plugins; the default is in `phage_strategies.routes`.
"""

from __future__ import annotations

import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from phage.circuit import Circuit
from phage.events import Observer
from phage.pipeline.claim import Claim
from phage.pipeline.destination import Destination
from phage.pipeline.finishing.check import checked, unchecked
from phage.pipeline.finishing.summing_up import summed_up
from phage.pipeline.options import Options, PathLike
from phage.pipeline.result import Result
from phage.pipeline.routing.route import cheapest_route
from phage.pipeline.routing.runtime import Runtime
from phage.pipeline.traces.reading import Trace
from phage.pipeline.traces.writing import write_trace


def run(
    circuit: Circuit,
    options: Options,
    destination: Destination,
    *,
    trace: PathLike | None = None,
    replay: PathLike | None = None,
    observers: Sequence[Observer] = (),
    interrupt: threading.Event | None = None,
) -> tuple[Result[Circuit], Any]:
    """The result, whose circuit is gate for gate the one that its destination will hold.

    With it comes the file's text or the other library's circuit, if the check has made one.
    """
    recorded = None if replay is None else Trace.read(Path(replay), circuit)
    options = recorded.options(options) if recorded else options.for_input(circuit)

    runtime = Runtime(options, observers, interrupt, tracing=trace is not None)
    claim, made = Claim.of(circuit, options), None
    for notice in claim.notices():
        runtime.clock.notice(notice)
    with runtime.clock.watching_kernels():
        route = recorded and recorded.route(claim, runtime)
        route = route or cheapest_route(claim, destination, runtime)
        result = summed_up(route, destination, runtime)
    if recorded:
        recorded.confirm(route)
    if options.verify is not False or (recorded and recorded.holds_circuits):
        result, made = checked(result, route, destination, runtime)
    else:
        result = unchecked(result, route, destination, runtime)
    if trace is not None:
        write_trace(trace, circuit, route, result, runtime)
    return result, made
