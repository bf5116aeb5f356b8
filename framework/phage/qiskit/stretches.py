"""Rewriting a DAG exactly, a stretch at a time.

The optimiser works up to a global phase. So the DAG is cut into unitary stretches, and one is
replaced only when the verifier has found the phase between it and its replacement.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from qiskit.circuit import ControlFlowOp
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit, DAGOpNode

from phage.api import optimize
from phage.circuit import Circuit, Counts, lower
from phage.circuit.builder import built
from phage.circuit.definitions import Step
from phage.circuit.lower import CORE
from phage.interop import Reading, read
from phage.interop.qiskit.gates import counts_of, is_standard, only_steps, pieces_of
from phage.interop.qiskit.writer import QiskitWriter
from phage.pipeline.budget import Budget
from phage.pipeline.objective import ROTATION_PRICE
from phage.pipeline.options import Options
from phage.pipeline.result import Result
from phage.support.limits import LimitError

if TYPE_CHECKING:
    from phage.pipeline.context import Context, Pass

Pairs = frozenset[tuple[int, ...]]

_ALWAYS_READ = CORE | {"rz"}
_DIRECTIVES = ("measure", "reset", "barrier", "delay")


@dataclass(frozen=True)
class Rules:
    options: Options
    pairs: Pairs | None = None
    """On a device, the only pairs of wires that may be coupled."""
    zeros: frozenset[int] = frozenset()
    """The wires that start in |0⟩."""
    opens_composites: bool = True
    """If not, all but standard gates are left for Qiskit to synthesise."""

    def within(self, wires: Sequence[int]) -> Rules:
        """For a body on these wires, which may run at any time and more than once."""
        place = {wire: index for index, wire in enumerate(wires)}
        inside = (pair for pair in self.pairs or () if place.keys() >= set(pair))
        pairs = frozenset(tuple(place[wire] for wire in pair) for pair in inside)
        return replace(self, pairs=None if self.pairs is None else pairs, zeros=frozenset())


def rewritten(dag: DAGCircuit, rules: Rules, budget: Budget) -> DAGCircuit:
    """A new DAG or, with no gain, the given one."""
    return _Rewriter(dag, rules).run(budget)


def has_composites(dag: DAGCircuit) -> bool:
    """Whether it has gates that Qiskit might synthesise better than we would open them."""
    return any(_is_composite(node.op) for node in _all_nodes(dag))


def is_plain(dag: DAGCircuit) -> bool:
    """Whether every gate is a standard one that a stretch can hold."""
    gates = (node for node in _all_nodes(dag) if node.name not in _DIRECTIVES)
    return all(_readable(n.op, (*range(n.num_qubits),), False) is not None for n in gates)


def _all_nodes(dag: DAGCircuit) -> Iterator[DAGOpNode]:
    for node in dag.op_nodes():
        if node.is_control_flow():
            for block in node.op.blocks:
                yield from _all_nodes(circuit_to_dag(block))
        else:
            yield node


def _is_composite(operation: Any) -> bool:
    is_small = is_standard(operation) and operation.num_qubits <= 3
    return not is_small and operation.name not in _DIRECTIVES


@dataclass(frozen=True)
class _Gate:
    node: DAGOpNode
    wires: tuple[int, ...]
    steps: list[Step] | None
    """None for an obstacle."""

    @property
    def blocks(self) -> Sequence[Any]:
        return self.node.op.blocks if isinstance(self.node.op, ControlFlowOp) else ()


class _Rewriter:
    def __init__(self, dag: DAGCircuit, rules: Rules) -> None:
        self._dag, self._rules, self._zeros = dag, rules, set(rules.zeros)
        self._wire = {qubit: wire for wire, qubit in enumerate(dag.qubits)}
        self._output, self._changed = dag.copy_empty_like(), False
        self._results: dict[Hashable, Result[Any]] = {}

    def run(self, budget: Budget) -> DAGCircuit:
        parts = list(self._parts())
        sizes = [sum(len(g.steps or ()) + sum(map(len, g.blocks)) for g in part) for part in parts]
        for part, share in zip(parts, budget.split(sizes), strict=True):
            if part[0].steps is None:
                self._copy(part[0], share)
            else:
                self._reduce(part, share)
        return self._output if self._changed else self._dag

    def _parts(self) -> Iterator[list[_Gate]]:
        """Stretches, each as large as the obstacles allow, and the obstacles one by one."""
        level_of: dict[DAGOpNode, int] = {}
        levels: defaultdict[int, list[_Gate]] = defaultdict(list)
        for node in self._dag.topological_op_nodes():
            wires = tuple(self._wire[qubit] for qubit in node.qargs)
            gate = _Gate(node, wires, _readable(node.op, wires, self._rules.opens_composites))
            level = max((level_of[before] for before in self._dag.op_predecessors(node)), default=0)
            level_of[node] = level + ((level + (gate.steps is None)) & 1)
            levels[level_of[node]].append(gate)
        for level, gates in sorted(levels.items()):
            yield from ([gate] for gate in gates) if level & 1 else [gates]

    def _copy(self, gate: _Gate, budget: Budget) -> None:
        """As it is, but for the bodies of a loop or a branch."""
        operation, bodies = gate.node.op, [circuit_to_dag(block) for block in gate.blocks]
        shares = zip(bodies, budget.split([len(block) for block in gate.blocks]), strict=True)
        reduced = [rewritten(body, self._rules.within(gate.wires), share) for body, share in shares]
        if any(new is not old for new, old in zip(reduced, bodies, strict=True)):
            operation = operation.replace_blocks([dag_to_circuit(body) for body in reduced])
            self._changed = True
        self._output.apply_operation_back(operation, gate.node.qargs, gate.node.cargs)
        self._forget_zeros([gate] if operation.name != "barrier" else [])

    def _forget_zeros(self, gates: Iterable[_Gate]) -> None:
        self._zeros.difference_update(*(gate.wires for gate in gates))

    def _reduce(self, gates: list[_Gate], budget: Budget) -> None:
        steps = (step for gate in gates for step in gate.steps or ())
        result = self._attempt(built(steps, len(self._wire)), budget)
        if result and result.verdict is not None and result.verdict.phase is not None:
            self._output.compose(circuit_to_dag(result.circuit))
            self._output.global_phase -= float(result.verdict.phase)
            self._changed = True
            self._forget_zeros(gates)
        elif result and len(gates) > 1:
            halves = gates[: len(gates) // 2], gates[len(gates) // 2 :]
            for half, share in zip(halves, budget.split([1, 1]), strict=True):
                self._reduce(half, share)
        else:
            for gate in gates:
                self._copy(gate, budget)

    def _attempt(self, stretch: Circuit, budget: Budget) -> Result[Any] | None:
        """A result that costs fewer T gates and that the layout allows, if one is found."""
        try:
            before = Counts.of(lower(stretch, 0))
        except LimitError:  # a gate that is too wide to do without ancillas is left to Qiskit
            return None
        if before.t_count + before.rotations < (1 if self._zeros else 2):
            return None
        key = tuple(stretch), frozenset(self._zeros)
        if key not in self._results:
            self._results[key] = self._optimised(stretch, budget)
        result = self._results[key]
        saved = before.t_count - result.t_count
        return (
            result if saved + ROTATION_PRICE * (before.rotations - result.rotations) > 0 else None
        )

    def _optimised(self, stretch: Circuit, budget: Budget) -> Result[Any]:
        """Its circuit is Qiskit's, and was checked in that form."""
        options = self._rules.options
        share = _with_effort(options.passes or options.implied_passes, budget.effort)
        zero, seconds = sorted(self._zeros) or None, budget.seconds_left
        options = replace(options, passes=share, zero=zero, time_limit=seconds)
        reading: Any = Reading(
            stretch,
            QiskitWriter().write,
            pairs=self._rules.pairs,
            read_back=lambda output, _: read(output).circuit,
        )
        return optimize(reading, **vars(options))


def _with_effort(passes: str | Pass, effort: float) -> Pass:
    """The passes with one stretch's share of the effort, so that all share one run's."""
    from phage.pipeline.context import Pass  # with Numba, which no other transpilation may load

    @dataclass(frozen=True)
    class Share(Pass):
        name = "share"

        def run(self, circuit: Circuit, context: Context) -> Circuit:
            return context.run(passes, circuit, effort=effort)

    return Share()


def _readable(operation: Any, wires: tuple[int, ...], opens_composites: bool) -> list[Step] | None:
    """Clifford+T gates and Z rotations. Other rotations would come back in a different basis."""
    if not opens_composites and _is_composite(operation):
        return None
    steps = only_steps(pieces_of(operation, wires, keep_custom=True))
    if steps is None or all(step.gate in _ALWAYS_READ for step in steps):
        return steps
    return None if counts_of(steps).rotations else steps
