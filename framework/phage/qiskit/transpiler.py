"""The transpiler pass.

The optimiser works up to a global phase. So the pass cuts the circuit into unitary stretches, and
replaces one only when the verifier has found the phase between it and its replacement.
"""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from qiskit.circuit import ControlFlowOp
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit, DAGOpNode
from qiskit.transpiler import TransformationPass

from phage.api import optimize
from phage.circuit import Circuit, CircuitBuilder, t_count
from phage.circuit.definitions import Step
from phage.circuit.lower import CORE
from phage.errors import InputError
from phage.interop.qiskit.gates import counts_of, only_steps, pieces_of
from phage.interop.qiskit.writer import QiskitWriter
from phage.pipeline.budget import Budget
from phage.pipeline.options import Options, PathLike

if TYPE_CHECKING:
    from phage.pipeline.result import Result
    from phage.search.strategy import Strategy

_IN_PLACE = "fuse"
"""The strategy that searches nothing, so that rotations merge where they stand."""
_ALWAYS_READ = CORE | {"rz"}


class ReduceTCount(TransformationPass):  # type: ignore[misc]
    """Lower the T-count. The arguments are those of `phage.optimize`.

    With no ancillas, the default, the operator is kept exactly, global phase included. Once the
    circuit has a layout, no pair of qubits is coupled that was not coupled already.
    """

    def __init__(
        self,
        strategy: str | Strategy = "auto",
        *,
        ancillas: int | None = 0,
        identities: Sequence[PathLike] = (),
        translation: str = "pauli",
        seed: int = 0,
        time_limit: float | None = None,
        jobs: int = 1,
        plugins: Sequence[PathLike] = (),
    ) -> None:
        super().__init__()
        self._options = Options(
            strategy=strategy,
            identities=identities,
            translation=translation,
            ancillas=ancillas,
            seed=seed,
            time_limit=time_limit,
            jobs=jobs,
            plugins=plugins,
        )

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        placed = self.property_set["layout"] is not None
        if self._options.ancillas == 0:
            return _Rewriter(dag, self._options, placed).run(Budget.of(self._options.time_limit))
        if placed:
            raise InputError("ReduceTCount cannot add ancillas to a circuit that has a layout")
        result = optimize(dag_to_circuit(dag), **vars(self._options))
        return circuit_to_dag(result.circuit) if result.changed else dag


@dataclass(frozen=True)
class _Gate:
    node: DAGOpNode
    steps: list[Step] | None
    """None for an obstacle."""

    @property
    def blocks(self) -> Sequence[Any]:
        return self.node.op.blocks if isinstance(self.node.op, ControlFlowOp) else ()


class _Rewriter:
    def __init__(self, dag: DAGCircuit, options: Options, placed: bool) -> None:
        self._dag, self._options, self._placed = dag, options, placed
        self._wire = {qubit: wire for wire, qubit in enumerate(dag.qubits)}
        self._coupled = {self._wires(node) for node in dag.two_qubit_ops()} if placed else set()
        self._output, self._changed = dag.copy_empty_like(), False

    def run(self, budget: Budget) -> DAGCircuit:
        """A new DAG or, with no gain, the given one."""
        parts = list(self._parts())
        sizes = [sum(len(g.steps or ()) + sum(map(len, g.blocks)) for g in part) for part in parts]
        for part, share in zip(parts, budget.split(sizes), strict=True):
            if part[0].steps is None:
                self._copy(part[0], share)
            else:
                self._reduce(part, share)
        return self._output if self._changed else self._dag

    def _wires(self, node: DAGOpNode) -> tuple[int, ...]:
        return tuple(self._wire[qubit] for qubit in node.qargs)

    def _parts(self) -> Iterator[list[_Gate]]:
        """Stretches, each as large as the obstacles allow, and the obstacles one by one."""
        level_of: dict[DAGOpNode, int] = {}
        levels: defaultdict[int, list[_Gate]] = defaultdict(list)
        for node in self._dag.topological_op_nodes():
            gate = _Gate(node, _readable(node, self._wires(node)))
            level = max((level_of[before] for before in self._dag.op_predecessors(node)), default=0)
            level_of[node] = level + ((level + (gate.steps is None)) & 1)
            levels[level_of[node]].append(gate)
        for level, gates in sorted(levels.items()):
            yield from ([gate] for gate in gates) if level & 1 else [gates]

    def _copy(self, gate: _Gate, budget: Budget) -> None:
        """As it is, but for the bodies of a loop or a branch."""
        operation, bodies = gate.node.op, [circuit_to_dag(block) for block in gate.blocks]
        shares = zip(bodies, budget.split([len(block) for block in gate.blocks]), strict=True)
        reduced = [
            _Rewriter(body, self._options, self._placed).run(share) for body, share in shares
        ]
        if any(new is not old for new, old in zip(reduced, bodies, strict=True)):
            operation = operation.replace_blocks([dag_to_circuit(body) for body in reduced])
            self._changed = True
        self._output.apply_operation_back(operation, gate.node.qargs, gate.node.cargs)

    def _reduce(self, gates: list[_Gate], budget: Budget) -> None:
        builder = CircuitBuilder()
        for step in (step for gate in gates for step in gate.steps or ()):
            builder.append(*step)
        result = self._attempt(builder.build(len(self._wire)), budget)
        if result and result.verdict is not None and result.verdict.phase is not None:
            self._output.compose(circuit_to_dag(QiskitWriter().write(result.circuit)))
            self._output.global_phase -= float(result.verdict.phase)
            self._changed = True
        elif result and len(gates) > 1:
            halves = gates[: len(gates) // 2], gates[len(gates) // 2 :]
            for half, share in zip(halves, budget.split([1, 1]), strict=True):
                self._reduce(half, share)
        else:
            for gate in gates:
                self._copy(gate, budget)

    def _attempt(self, stretch: Circuit, budget: Budget) -> Result[Circuit] | None:
        """A result with fewer T gates that the layout allows, if one is found."""
        for strategy in (self._options.strategy, _IN_PLACE) if t_count(stretch) else ():
            left = None if budget.deadline is None else max(0, budget.deadline - time.monotonic())
            options = replace(self._options, strategy=strategy, time_limit=left)
            result = optimize(stretch, **vars(options))
            if result.t_count >= result.t_count_before:
                return None
            pairs = (operation.wires for operation in result.circuit if len(operation.wires) > 1)
            if not self._placed or self._coupled.issuperset(pairs):
                return result
        return None


def _readable(node: DAGOpNode, wires: tuple[int, ...]) -> list[Step] | None:
    """Clifford+T gates and Z rotations. Other rotations would come back in a different basis."""
    steps = only_steps(pieces_of(node.op, wires))
    if steps is None or all(step.gate in _ALWAYS_READ for step in steps):
        return steps
    return None if counts_of(steps).rotations else steps
