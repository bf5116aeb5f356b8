"""Choosing among equal DAGs by what Qiskit goes on to make of each.

Fewer T gates now need not be fewer in the end: Qiskit puts idle qubits to use in gates with many
controls, and drops phases before measurements. So the circuit as it was stays in the race.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from operator import itemgetter, le
from typing import Any

from qiskit.circuit import QuantumCircuit
from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.exceptions import QiskitError
from qiskit.transpiler import PassManager, generate_preset_clifford_t_pass_manager
from qiskit.transpiler.passes import OptimizeCliffordT, SubstitutePi4Rotations

from phage.pipeline.objective import ROTATION_PRICE


def cheapest(
    original: DAGCircuit,
    rewritings: Sequence[DAGCircuit],
    finishers: Sequence[Any],
    are_final: bool = False,
) -> DAGCircuit:
    """Of those that are no worse than the original under any of these pass managers.

    If their results `are_final`, fewer rotations do not make up for more T gates. If Qiskit cannot
    finish the original there is nothing to lose, and the first is taken.
    """
    if not (rivals := [dag for dag in rewritings if dag is not original]):
        return original
    if (bar := _prices(original, finishers, are_final)) is None:
        return rewritings[0]
    priced = ((_prices(dag, finishers, are_final), dag) for dag in rivals)
    fit = [(sum(prices), dag) for prices, dag in priced if prices and all(map(le, prices, bar))]
    return min(fit, key=itemgetter(0))[1] if fit else original


def usual_finishers(composites: bool) -> list[Any]:
    """Qiskit's Clifford+T preset, short of approximating, with and without clean idle qubits."""
    managers = [
        generate_preset_clifford_t_pass_manager(qubits_initially_zero=zero, seed_transpiler=0)
        for zero in ((True, False) if composites else (True,))
    ]
    for manager in managers:
        manager.t_translation = PassManager([SubstitutePi4Rotations()])
        manager.t_optimization = PassManager([OptimizeCliffordT()])
    return managers


def _prices(dag: DAGCircuit, finishers: Sequence[Any], are_final: bool) -> list[float] | None:
    try:
        results = [_census(finisher.run(dag_to_circuit(dag))) for finisher in finishers]
    except QiskitError:
        return None
    rates = (ROTATION_PRICE, 0) if are_final else (ROTATION_PRICE,)
    return [ops["t"] + ops["tdg"] + rate * ops["rz"] for ops in results for rate in rates]


def _census(circuit: QuantumCircuit) -> Counter[str]:
    """A body counts once."""
    flows = (
        (i for i in circuit.data if i.is_control_flow()) if circuit.has_control_flow_op() else ()
    )
    bodies = (block for flow in flows for block in flow.operation.blocks)
    return sum(map(_census, bodies), Counter(circuit.count_ops()))
