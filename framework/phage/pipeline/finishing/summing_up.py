"""Counting what a run has made."""

from __future__ import annotations

from phage.circuit import Circuit, Counts, lower
from phage.circuit.notices import opaque_gates
from phage.pipeline.context import Pass
from phage.pipeline.destination import Destination
from phage.pipeline.result import Result
from phage.pipeline.routing.route import Route
from phage.pipeline.routing.runtime import Runtime
from phage.registry.options import text_of


def summed_up(route: Route, destination: Destination, runtime: Runtime) -> Result[Circuit]:
    """Gates with many controls that are still whole are counted within the cap on ancillas."""
    options, attempt, clock = runtime.options, route.attempt, runtime.clock
    claim = route.claim
    output = destination.held(route.circuit, claim, attempt, runtime.objective.keeps_cczs)
    for notice in output.layout.notices if destination.path else ():
        clock.notice(notice)
    ancillas = output.wires - claim.wires
    counts = Counts.of(lower(output, None if options.ancillas is None else 0))
    passes = options.passes or options.implied_passes
    before, machine = Counts.of(route.core), runtime.objective.machine
    clock.reached(counts.t_count)
    if options.identities:
        from phage.identities import idle_notices

        credited = {name for entry in attempt.ledger for name in entry.hits} if attempt else set()
        for notice in idle_notices(runtime.setting.library, runtime.tallies, credited):
            clock.notice(notice)
    return Result(
        circuit=output,
        changed=attempt is not None,
        t_count_before=before.t_count,
        t_count_fused=min(runtime.fused, default=before.t_count),
        t_count=counts.t_count,
        t_depth=counts.t_depth,
        cczs=counts.cczs,
        rotations=counts.rotations,
        two_qubit_gates=counts.two_qubit_gates,
        gates=len(output),
        ancillas=ancillas,
        control_ancillas=route.control_ancillas,
        postselected=options.postselect and ancillas > route.control_ancillas,
        strategy=text_of(runtime.strategy),
        stop_reason=runtime.stop_reason,
        seconds=clock.totals(),
        tactics=runtime.tallies,
        history=tuple(clock.history),
        passes=text_of(passes) if isinstance(passes, Pass) else passes,
        objective=text_of(runtime.objective),
        ledger=attempt.ledger if attempt else (),
        measurements=counts.measurements,
        opaque_gates=opaque_gates(output),
        zero=claim.assumed_names,
        results=claim.result_names,
        epsilon=options.epsilon,
        error_bound=attempt.error if attempt else 0.0,
        rounded=claim.is_rounded,
        notices=tuple(clock.notices),
        routes=route.rows,
        wires_before=claim.circuit.wires,
        wires=output.wires,
        t_depth_before=before.t_depth,
        toffoli_depth_before=before.toffoli_depth,
        toffoli_depth=counts.toffoli_depth,
        two_qubit_gates_before=before.two_qubit_gates,
        spacetime_before=machine.qubit_seconds(before),
        spacetime=machine.qubit_seconds(counts),
        rotation_layers=counts.rotation_layers,
        work_history=tuple(clock.work_history),
        budget_spent=clock.meter.used / clock.meter.allowed if clock.meter.allowed else None,
        decisions=clock.meter.decisions(),
    )
