"""Qiskit's preset pass manager for Clifford+T, as a peer for `phage benchmark`."""

import argparse

from qiskit import QuantumCircuit, qasm2
from qiskit.transpiler import (
    PassManager,
    generate_preset_clifford_t_pass_manager,
    generate_preset_pass_manager,
)
from qiskit.transpiler.passes import SubstitutePi4Rotations, SynthesizeRZRotations

CLIFFORD_T = ["h", "x", "y", "z", "s", "sdg", "t", "tdg", "cx", "cz"]
SETTINGS = {
    "basis_gates": [*CLIFFORD_T, "measure", "reset"],
    "seed_transpiler": 0,
    "qubits_initially_zero": False,
}


def within_error(circuit: QuantumCircuit, level: int, epsilon: float) -> QuantumCircuit:
    """The error is shared equally among the rotations that Qiskit's exact stages leave."""
    manager = generate_preset_clifford_t_pass_manager(level, **SETTINGS)
    last_stage, manager.t_optimization = manager.t_optimization, None
    manager.t_translation = PassManager([SubstitutePi4Rotations()])
    exact = manager.run(circuit)
    each = epsilon / max(1, exact.count_ops().get("rz", 0))
    return last_stage.run(SynthesizeRZRotations(synthesis_error=each, cache_error=0)(exact))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input", help="an OpenQASM 2 file")
    parser.add_argument("output", help="an OpenQASM 2 file")
    parser.add_argument("--level", type=int, choices=range(4), default=3)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--epsilon", type=float, help="the error of the whole circuit")
    choice.add_argument("--init-method", help="a plugin for the first stage, such as phage")
    given = parser.parse_args()
    circuit = qasm2.load(given.input, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    if given.epsilon is None:
        manager = generate_preset_pass_manager(
            given.level, init_method=given.init_method, **SETTINGS
        )
        qasm2.dump(manager.run(circuit), given.output)
    else:
        qasm2.dump(within_error(circuit, given.level, given.epsilon), given.output)


if __name__ == "__main__":
    main()
