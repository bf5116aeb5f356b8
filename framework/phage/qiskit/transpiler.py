"""The transpiler pass."""

from __future__ import annotations

import inspect
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from qiskit.circuit import QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import TransformationPass

from phage import interop
from phage.api import optimize
from phage.errors import InputError, expect, suggest
from phage.interop.qiskit.reader import coupled_pairs
from phage.pipeline.budget import Budget
from phage.pipeline.options import DECLARED, Options
from phage.qiskit.rivals import cheapest, usual_finishers
from phage.qiskit.stretches import Pairs, Rules, has_composites, rewritten

if TYPE_CHECKING:
    from phage.search.strategy import Strategy


class ReduceTCount(TransformationPass):  # type: ignore[misc]
    """Lower the T-count. The options are those of `phage.optimize`, but `ancillas` is 0.

    By default the operator is kept exactly, global phase included. `qubits_initially_zero` keeps
    only what it does to |0…0⟩. Once the circuit has a layout, no pair of qubits is coupled that was
    not coupled already; `routed` says whether it has one, where the pass should not judge that.
    """

    def __init__(
        self,
        strategy: str | Strategy = "auto",
        *,
        ancillas: int | None = 0,
        qubits_initially_zero: bool = False,
        routed: bool | None = None,
        **options: Any,
    ) -> None:
        super().__init__()
        for name in sorted(options.keys() - DECLARED.keys()):
            raise TypeError(f"ReduceTCount has no option '{name}'{suggest(name, DECLARED)}")
        if expect("qubits_initially_zero", qubits_initially_zero, bool, "True or False"):
            options["zero"] = "all"
        self._options = Options(strategy, ancillas=ancillas, **options)
        self._routed = expect("routed", routed, bool | None, "True, False or None")
        if self._options.results not in (None, "all"):
            raise InputError("ReduceTCount keeps every bit; give results to phage.optimize")
        if self._is_exact and self._options.verify is False:
            raise InputError("ReduceTCount needs the check, which finds the global phase")

    @property
    def _is_exact(self) -> bool:
        options = self._options
        return options.ancillas == 0 and not options.epsilon and not options.angle_tolerance

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        pairs = frozenset(coupled_pairs(dag_to_circuit(dag))) if self._has_layout(dag) else None
        if pairs is not None and self._options.ancillas != 0:
            raise InputError("ReduceTCount cannot add ancillas to a circuit that has a layout")
        return self._exactly(dag, pairs) if self._is_exact else self._as_a_whole(dag, pairs)

    def _has_layout(self, dag: DAGCircuit) -> bool:
        if self._routed is not None:
            return bool(self._routed)
        return self.property_set["layout"] is not None or _came_with_a_layout(dag)

    def _exactly(self, dag: DAGCircuit, pairs: Pairs | None) -> DAGCircuit:
        """Composite gates are both opened and left to Qiskit, and the better result is kept."""
        rules, composites = Rules(self._options, pairs, self._zeros(dag)), has_composites(dag)
        choices = (False, True) if composites else (True,)
        turns = Budget.of(self._options.time_limit).turns(len(choices))
        rewritings = [
            rewritten(dag, replace(rules, opens_composites=opens), budget)
            for opens, budget in zip(choices, turns, strict=True)
        ]
        return cheapest(dag, rewritings, usual_finishers(composites))

    def _zeros(self, dag: DAGCircuit) -> frozenset[int]:
        if self._options.zero is None:
            return frozenset()
        layout = interop.read(dag_to_circuit(dag.copy_empty_like())).circuit.layout
        return frozenset(layout.wires_named(self._options.zero))

    def _as_a_whole(self, dag: DAGCircuit, pairs: Pairs | None) -> DAGCircuit:
        reading = interop.read(dag_to_circuit(dag), keep_custom=self._options.epsilon is None)
        result = optimize(replace(reading, pairs=pairs), **vars(self._options))
        return circuit_to_dag(result.circuit) if result.changed else dag


def _came_with_a_layout(dag: DAGCircuit) -> bool:
    """A pass manager tells its passes nothing of its input's layout, so we look at its own call."""
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        if frame.f_globals.get("__name__", "").startswith("qiskit.passmanager"):
            given = (
                value for value in frame.f_locals.values() if isinstance(value, QuantumCircuit)
            )
            if (circuit := next(given, None)) is not None:
                return circuit.layout is not None and circuit.qubits == list(dag.qubits)
    return False
