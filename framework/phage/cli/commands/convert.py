"""`phage convert`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from phage.cli.commands.stats import AngleTolerance


def register(app: typer.Typer) -> None:
    app.command()(convert)


def convert(
    source: Annotated[str, typer.Argument(metavar="IN", help="A circuit file, or - for stdin.")],
    output: Annotated[
        str, typer.Option("--output", "-o", help="A .qasm, .qasm3, .qc, .kmx or .pbc file, or -.")
    ] = "-",
    input_format: Annotated[
        str | None, typer.Option("--from", help="The input's format, if not the one detected.")
    ] = None,
    output_format: Annotated[
        str | None,
        typer.Option("--to", "--format", help="qasm, qasm3, qc, kmx, kmx2, pbc or pbc-if."),
    ] = None,
    ancillas: Annotated[
        int, typer.Option(min=0, help="How many wires may be added for gates with many controls.")
    ] = 0,
    angle_tolerance: AngleTolerance = None,
    plugin: Annotated[list[Path] | None, typer.Option(help="A Python file of plugins.")] = None,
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
    written = formats.as_written(circuit, chosen)
    formats.save(written, output, output_format, plugins)
    for notice in dict.fromkeys([*notices(given), *written.layout.notices]):
        print(f"note: {notice}", file=sys.stderr)
    if added := circuit.wires - given.wires:
        register = circuit.layout.qubit_registers[-1].name
        note = f"gates with many controls took {added} ancilla(s), the last wires ('{register}')"
        print(f"{note}; they start and end in |0>", file=sys.stderr)
    elif circuit is not given:
        print(
            "gates with many controls were decomposed on the circuit's own wires", file=sys.stderr
        )
