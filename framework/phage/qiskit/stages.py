"""Stage plugins for `transpile`: `init_method="phage"` and `optimization_method="phage"`.

Each is Qiskit's own stage with one pass of ours before it. Qiskit loads this module whenever it
builds a preset, so importing it must not import Numba.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.exceptions import QiskitError
from qiskit.transpiler import (
    PassManager,
    TransformationPass,
    generate_preset_clifford_t_pass_manager,
    generate_preset_pass_manager,
)
from qiskit.transpiler.passes import RemoveDiagonalGatesBeforeMeasure
from qiskit.transpiler.preset_passmanagers.common import is_clifford_t_basis
from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePlugin

from phage.pipeline.budget import Budget
from phage.pipeline.options import Options
from phage.qiskit.rivals import cheapest, usual_finishers
from phage.qiskit.stretches import Rules, is_plain, rewritten
from phage.qiskit.transpiler import ReduceTCount

_SYNTHESIS = (
    "approximation_degree",
    "hls_config",
    "qubits_initially_zero",
    "seed_transpiler",
    "unitary_synthesis_method",
    "unitary_synthesis_plugin_config",
)
_DEVICE = ("basis_gates", "coupling_map", "initial_layout", "target")
_METHODS = ("layout_method", "routing_method", "translation_method")
_LEAST_LEVEL_TO_SEARCH = 2


class InitStage(PassManagerStagePlugin):  # type: ignore[misc]
    """Lower the T-count before layout, where the circuit may be rewritten freely."""

    def pass_manager(self, pass_manager_config: Any, optimization_level: int | None = None) -> Any:
        ours = _BeforeInit(pass_manager_config, optimization_level or 0)
        return _joined(ours, _preset(pass_manager_config, optimization_level or 0).init)


class OptimizationStage(PassManagerStagePlugin):  # type: ignore[misc]
    """Lower the T-count after routing and translation, coupling no new pair of qubits."""

    def pass_manager(self, pass_manager_config: Any, optimization_level: int | None = None) -> Any:
        config, level = pass_manager_config, optimization_level or 0
        return _joined(_BeforeOptimization(config, level), *_last_stages(config, level))


class _BeforeOptimization(ReduceTCount):
    """A basis may lack S or Z, and make them of T gates. So here too Qiskit's result decides."""

    def __init__(self, config: Any, level: int) -> None:
        super().__init__(**_options(config, level))
        self._config, self._level = config, level

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        reduced = super().run(dag)
        if not _has_t(self._config):
            return reduced
        # A trial has no layout to improve on, and naming a method keeps it from trying.
        stages = _last_stages(self._config, self._level, layout_method="trivial")
        return cheapest(dag, [reduced], [_joined([], *stages)], are_final=True)


class _BeforeInit(TransformationPass):  # type: ignore[misc]
    """Rewrites the circuit as it is and as Qiskit would unroll it. Qiskit's result picks one."""

    def __init__(self, config: Any, level: int) -> None:
        super().__init__()
        self._config, self._level = config, level

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        start = dag
        if self._level >= _LEAST_LEVEL_TO_SEARCH and "measure" in dag.count_ops():
            start = _through(PassManager([RemoveDiagonalGatesBeforeMeasure()]), dag)
        starts = [start]
        if not is_plain(dag):
            with suppress(QiskitError):  # some gate is known only to the target
                starts.append(_through(self._unrolling(), start))
        rules = Rules(Options(ancillas=0, **_options(self._config, self._level)))
        rewritings = [new for old in starts if (new := rewritten(old, rules, Budget())) is not old]
        if _has_t(self._config):
            return cheapest(dag, rewritings, [_preset(self._config, self._level)], are_final=True)
        return cheapest(dag, rewritings, usual_finishers(composites=True))

    def _unrolling(self) -> Any:
        settings = {name: getattr(self._config, name) for name in _SYNTHESIS}
        return generate_preset_clifford_t_pass_manager(self._level, **settings).rz_translation


def _options(config: Any, level: int) -> dict[str, Any]:
    passes = None if level >= _LEAST_LEVEL_TO_SEARCH else "merge"
    return {"passes": passes, "seed": abs(config.seed_transpiler or 0)}


def _has_t(config: Any) -> bool:
    names = config.basis_gates if config.target is None else config.target.operation_names
    return not {"t", "tdg"}.isdisjoint(names or ())


def _last_stages(config: Any, level: int, **changes: Any) -> list[Any]:
    """Qiskit's optimisation, after a translation unless it has its own, as for Clifford+T."""
    preset = _preset(config, level, **changes)
    has_own = is_clifford_t_basis(config.basis_gates, config.target)
    return [None if has_own else preset.translation, preset.optimization]


def _preset(config: Any, level: int, **changes: Any) -> Any:
    """What Qiskit would run without us."""
    settings = {name: getattr(config, name) for name in (*_SYNTHESIS, *_DEVICE, *_METHODS)}
    if config.target is not None:  # its gates need not be ones that `basis_gates` may name
        del settings["basis_gates"]
    return generate_preset_pass_manager(level, **settings | changes)


def _joined(first: Any, *stages: Any) -> Any:
    manager = PassManager(first)
    for stage in stages:
        if stage is not None:
            manager += stage
    return manager


def _through(manager: Any, dag: DAGCircuit) -> DAGCircuit:
    return circuit_to_dag(manager.run(dag_to_circuit(dag)))
