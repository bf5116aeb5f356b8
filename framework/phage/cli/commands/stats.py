"""`phage stats`."""

import json
import sys
from dataclasses import asdict
from typing import Annotated

import typer

from phage.cli.options import AngleTolerance, CircuitFile, InputFormat, Plugins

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
    "opaque_gates": "opaque gates, not counted",
    "decomposition_ancillas": "ancillas for many controls",
}


def register(app: typer.Typer) -> None:
    app.command()(stats)


def stats(
    source: CircuitFile,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    input_format: InputFormat = None,
    angle_tolerance: AngleTolerance = None,
    plugin: Plugins = None,
) -> None:
    """Count a circuit's wires and gates. A Toffoli counts as 7 T gates."""
    from phage import circuit, formats
    from phage.circuit.notices import notices, opaque_gates
    from phage.registry import required_files

    given = formats.load(
        source, input_format, required_files(plugin), angle_tolerance=angle_tolerance
    )
    for notice in notices(given):
        print(f"note: {notice}", file=sys.stderr)
    core = circuit.lower(given)
    counts = asdict(circuit.stats(core)) | {"wires": given.wires, "gates": len(given)}
    counts["opaque_gates"] = opaque_gates(given)
    counts["decomposition_ancillas"] = core.wires - given.wires
    if as_json:
        print(json.dumps(counts))
        return
    for rare in ("opaque_gates", "decomposition_ancillas"):
        if not counts[rare]:
            del counts[rare]
    width = max(len(_LABELS[key]) for key in counts)
    for key, count in counts.items():
        print(f"{_LABELS[key]:<{width}}  {count}")
