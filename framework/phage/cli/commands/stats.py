"""`phage stats`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

_LABELS = {
    "wires": "wires",
    "gates": "gates",
    "t_count": "T-count",
    "t_depth": "T-depth",
    "rotations": "other rotations",
    "cczs": "CCZs and Toffolis",
    "hadamards": "Hadamards",
    "two_qubit_gates": "two-qubit gates",
    "measurements": "measurements",
    "decomposition_ancillas": "ancillas for many controls",
}


def register(app: typer.Typer) -> None:
    app.command()(stats)


def stats(
    source: Annotated[str, typer.Argument(metavar="IN", help="A circuit file, or - for stdin.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    input_format: Annotated[
        str | None, typer.Option("--from", help="The input's format, if not the one detected.")
    ] = None,
    plugin: Annotated[list[Path] | None, typer.Option(help="A Python file of plugins.")] = None,
) -> None:
    """Count a circuit's wires and gates. A Toffoli counts as 7 T gates."""
    from phage import circuit, formats
    from phage.registry import required_files

    given = formats.load(source, input_format, required_files(plugin))
    core = circuit.lower(given)
    counts = asdict(circuit.stats(core)) | {"wires": given.wires, "gates": len(given)}
    counts["decomposition_ancillas"] = core.wires - given.wires
    if as_json:
        print(json.dumps(counts))
        return
    if not counts["decomposition_ancillas"]:
        del counts["decomposition_ancillas"]
    width = max(len(_LABELS[key]) for key in counts)
    for key, count in counts.items():
        print(f"{_LABELS[key]:<{width}}  {count}")
