"""`phage generate`."""

from typing import Annotated

import typer


def register(app: typer.Typer) -> None:
    app.command()(generate)


def generate(
    family: Annotated[str, typer.Argument(help="gf, toffoli, adder or random.")],
    size: Annotated[
        int, typer.Argument(help="The field's degree, the controls, the bits, or the wires.")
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
    seed: Annotated[int | None, typer.Option(help="random: the seed.  [default: 0]")] = None,
) -> None:
    """Write a GF(2^n) multiplier, a Toffoli ladder, a ripple adder or a random circuit."""
    from phage import formats
    from phage.generate import generate

    formats.output_format(output, output_format)
    options = {"modulus": modulus, "gates": gates, "seed": seed}
    circuit = generate(family, size, **{k: v for k, v in options.items() if v is not None})
    formats.save(circuit, output, output_format)
