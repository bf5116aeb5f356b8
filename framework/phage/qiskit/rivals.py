"""Choosing among equal DAGs by what Qiskit goes on to make of each.

Fewer T gates now need not be fewer in the end: Qiskit puts idle qubits to use in gates with many
controls, and drops phases before measurements. So the circuit as it was stays in the race.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qiskit.circuit import QuantumCircuit
from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.exceptions import QiskitError
from qiskit.transpiler import PassManager, generate_preset_clifford_t_pass_manager
from qiskit.transpiler.passes import OptimizeCliffordT, SubstitutePi4Rotations

from phage.pipeline.objective import ROTATION_PRICE

_PRICES = {"t": 1.0, "tdg": 1.0, "rz": ROTATION_PRICE}


def cheapest(
    original: DAGCircuit, rewritings: Sequence[DAGCircuit], finishers: Sequence[Any]
) -> DAGCircuit:
    """Of those that are no worse than the original under any of these pass managers.

    If Qiskit cannot finish the circuit there is nothing to lose, and the first is taken.
    """
    if not (rivals := [dag for dag in rewritings if dag is not original]):
        return original
    try:
        bar, *prices = (_prices(dag, finishers) for dag in (original, *rivals))
    except QiskitError:
        return rewritings[0]
    fit = [k for k, price in enumerate(prices) if all(map(float.__le__, price, bar))]
    return rivals[min(fit, key=lambda k: sum(prices[k]))] if fit else original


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


def _prices(dag: DAGCircuit, finishers: Sequence[Any]) -> list[float]:
    return [_price(finisher.run(dag_to_circuit(dag))) for finisher in finishers]


def _price(circuit: QuantumCircuit) -> float:
    """A body counts once."""
    own = sum(_PRICES.get(name, 0) * count for name, count in circuit.count_ops().items())
    flows = (
        (i for i in circuit.data if i.is_control_flow()) if circuit.has_control_flow_op() else ()
    )
    return float(own + sum(_price(block) for i in flows for block in i.operation.blocks))
