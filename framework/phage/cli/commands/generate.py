"""`phage generate`."""

from typing import Annotated

import typer


def register(app: typer.Typer) -> None:
    app.command(short_help="Write a circuit to try.")(generate)


def generate(
    family: Annotated[
        str, typer.Argument(help="gf, toffoli, adder, lookup, netlist, random, qft or ising.")
    ],
    size: Annotated[
        int,
        typer.Argument(
            help="The field's degree, the controls, bits, words, gates or wires, or the side."
        ),
    ],
    output: Annotated[
        str,
        typer.Option(
            "--output", "-o", help="A .qasm, .qasm3, .qc or, for a netlist, .aag file; or -."
        ),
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
        int | None, typer.Option(help="lookup, netlist, random: the seed.  [default: 0]")
    ] = None,
    steps: Annotated[
        int | None, typer.Option(help="ising: how many Trotter steps.  [default: 5]")
    ] = None,
) -> None:
    """Write a circuit to try: arithmetic, a netlist, random gates, rotations and more."""
    from phage import formats
    from phage.generate import generate
    from phage.support.files import write_text

    options = {"modulus": modulus, "gates": gates, "width": width, "seed": seed, "steps": steps}
    given = {name: value for name, value in options.items() if value is not None}
    is_aiger = output_format is None and (output == "-" or output.lower().endswith(".aag"))
    if family == "netlist" and is_aiger and given.keys() <= {"seed"}:
        from phage.formats.netlists.aiger import aiger_lines
        from phage.generate.programs import random_netlist

        write_text(output, aiger_lines(random_netlist(size, seed or 0)))
        return
    formats.output_format(output, output_format)
    formats.save(generate(family, size, **given), output, output_format)
