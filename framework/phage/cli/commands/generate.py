"""`phage generate`."""

from typing import Annotated

import typer


def register(app: typer.Typer) -> None:
    app.command(short_help="Write a circuit to try.")(generate)


def generate(
    family: Annotated[
        str, typer.Argument(help="gf, toffoli, adder, lookup, random, qft or ising.")
    ],
    size: Annotated[
        int,
        typer.Argument(help="The field's degree, the controls, bits, words or wires, or the side."),
    ],
    output: Annotated[
        str, typer.Option("--output", "-o", help="A .qasm, .qasm3 or .qc file, or - for stdout.")
    ] = "-",
    output_format: Annotated[
        str | None, typer.Option("--to", "--format", help="qasm, qasm3 or qc, whatever the name.")
    ] = None,
    modulus: Annotated[
        str | None,
        typer.Option(help="gf: as x^4+x+1, 4,1,0 or 0x13.  [default: one of lowest weight]"),
    ] = None,
    gates: Annotated[
        int | None, typer.Option(help="random: how many gates.  [default: 20 a wire]")
    ] = None,
    width: Annotated[
        int | None, typer.Option(help="lookup: the bits of each word.  [default: 8]")
    ] = None,
    seed: Annotated[
        int | None, typer.Option(help="lookup, random: the seed.  [default: 0]")
    ] = None,
    steps: Annotated[
        int | None, typer.Option(help="ising: how many Trotter steps.  [default: 5]")
    ] = None,
) -> None:
    """Write a circuit to try: arithmetic, a look-up, random gates, a QFT or an Ising model."""
    from phage import formats
    from phage.generate import generate

    formats.output_format(output, output_format)
    options = {"modulus": modulus, "gates": gates, "width": width, "seed": seed, "steps": steps}
    circuit = generate(family, size, **{k: v for k, v in options.items() if v is not None})
    formats.save(circuit, output, output_format)
