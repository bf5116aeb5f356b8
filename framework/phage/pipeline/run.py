"""The whole way from a circuit to a checked result.

    circuit ─ lower ─> pass ─> pass ─> … ─> keep it if it is cheaper ─> count ─> verify

The passes and the choice among them are plugins; the default is in `phage_strategies.routes`.
"""

from __future__ import annotations

import threading
from collections.abc import Sequence
from pathlib import Path

from phage.circuit import Circuit
from phage.events import Observer
from phage.pipeline.finishing.check import checked, with_input_phase
from phage.pipeline.finishing.destination import Destination
from phage.pipeline.finishing.summing_up import summed_up
from phage.pipeline.options import Options, PathLike
from phage.pipeline.result import Result
from phage.pipeline.routing.route import Task, cheapest_route
from phage.pipeline.routing.runtime import Runtime
from phage.pipeline.traces.reading import Trace
from phage.pipeline.traces.writing import write_trace


def run(
    circuit: Circuit,
    options: Options,
    destination: Destination | None = None,
    *,
    trace: PathLike | None = None,
    replay: PathLike | None = None,
    observers: Sequence[Observer] = (),
    interrupt: threading.Event | None = None,
) -> Result[Circuit]:
    """The result's circuit is the one that its destination will hold, gate for gate."""
    destination = destination or Destination()
    recorded = None if replay is None else Trace.read(Path(replay), circuit)
    options = recorded.options(options) if recorded else options

    runtime = Runtime(options, observers, interrupt, tracing=trace is not None)
    task = Task.of(circuit, runtime)
    with runtime.clock.watching_kernels():
        route = recorded and recorded.route(task, runtime)
        route = route or cheapest_route(task, destination, runtime)
        output = destination.held(route, runtime)
        result = summed_up(route, output, runtime)
    if recorded:
        recorded.confirm(route)
    if options.verify is not False or (recorded and recorded.holds_circuits):
        result = checked(result, route, destination, runtime)
    if destination.holds_phase and route.attempt:
        result = with_input_phase(result, route, destination, runtime)
    if trace is not None:
        write_trace(trace, circuit, route, result, runtime)
    return result
