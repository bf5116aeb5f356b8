"""`phage convert`."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from phage.cli.options import AngleTolerance, CircuitFile, InputFormat, Plugins
from phage.errors import counted

if TYPE_CHECKING:
    from phage.circuit import Circuit


def register(app: typer.Typer) -> None:
    app.command(short_help="Write a circuit in another format.")(convert)


def convert(
    source: CircuitFile,
    output: Annotated[
        str, typer.Option("--output", "-o", help="A .qasm, .qasm3, .qc, .kmx or .pbc file, or -.")
    ] = "-",
    input_format: InputFormat = None,
    output_format: Annotated[
        str | None,
        typer.Option("--to", "--format", help="A format's name, such as qasm3, kmx, pbc or qir."),
    ] = None,
    ancillas: Annotated[
        int, typer.Option(min=0, help="How many wires may be added for gates with many controls.")
    ] = 0,
    angle_tolerance: AngleTolerance = None,
    plugin: Plugins = None,
) -> None:
    """Write a circuit in another format, with the same wires and names."""
    from phage import formats
    from phage.circuit.lower import without_many_controls
    from phage.circuit.notices import notices
    from phage.registry import required_files

    plugins = required_files(plugin)
    chosen = formats.output_format(output, output_format, plugins)
    given = formats.load(source, input_format, plugins, angle_tolerance=angle_tolerance)
    circuit = without_many_controls(given, ancillas)
    if circuit is not given:
        print(_on_decomposing(given, circuit), file=sys.stderr)
    written = formats.as_written(circuit, chosen)
    formats.save(written, output, output_format, plugins)
    for notice in dict.fromkeys([*notices(given), *written.layout.notices]):
        print(f"note: {notice}", file=sys.stderr)


def _on_decomposing(given: Circuit, circuit: Circuit) -> str:
    from phage.circuit import lower, stats

    if added := circuit.wires - given.wires:
        register = circuit.layout.qubit_registers[-1].name
        note = f"gates with many controls took {added} ancilla(s), the last wires ('{register}')"
        return f"{note}; they start and end in |0>"
    note = "gates with many controls were decomposed on the circuit's own wires"
    roomy = lower(given)
    if (extra := stats(circuit).rotations - stats(roomy).rotations) > 0:
        remedy = f"--ancillas {roomy.wires - given.wires}"
        return f"{note}, which took {counted(extra, 'rotation')} more than with {remedy}"
    return note
