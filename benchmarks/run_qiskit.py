"""Qiskit's preset pass manager for Clifford+T, as a peer for `phage benchmark`."""

import argparse

from qiskit import qasm2
from qiskit.transpiler import generate_preset_pass_manager

CLIFFORD_T = ["h", "x", "y", "z", "s", "sdg", "t", "tdg", "cx", "cz"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input", help="an OpenQASM 2 file")
    parser.add_argument("output", help="an OpenQASM 2 file")
    parser.add_argument("--level", type=int, choices=range(4), default=3)
    arguments = parser.parse_args()
    manager = generate_preset_pass_manager(
        arguments.level, basis_gates=CLIFFORD_T, seed_transpiler=0, qubits_initially_zero=False
    )
    qasm2.dump(manager.run(qasm2.load(arguments.input)), arguments.output)


if __name__ == "__main__":
    main()
