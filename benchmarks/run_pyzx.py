"""PyZX as a peer for `phage benchmark`."""

import argparse
from pathlib import Path

import pyzx


def full_reduce(circuit: pyzx.Circuit) -> pyzx.Circuit:
    graph = circuit.to_graph()
    pyzx.full_reduce(graph)
    return pyzx.extract_circuit(graph).to_basic_gates()


def phase_block_optimize(circuit: pyzx.Circuit) -> pyzx.Circuit:
    """TODD on each block between Hadamards, after `full_reduce`. It adds no ancillas."""
    reduced = pyzx.basic_optimization(full_reduce(circuit).split_phase_gates())
    return pyzx.phase_block_optimize(reduced).to_basic_gates()


def main() -> None:
    methods = {method.__name__: method for method in (full_reduce, phase_block_optimize)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("method", choices=methods)
    parser.add_argument("input", help="an OpenQASM 2 file")
    parser.add_argument("output", help="an OpenQASM 2 file")
    arguments = parser.parse_args()
    result = methods[arguments.method](pyzx.Circuit.load(arguments.input).to_basic_gates())
    Path(arguments.output).write_text(result.to_qasm())


if __name__ == "__main__":
    main()
