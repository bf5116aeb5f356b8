"""`phage verify`."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from phage.cli.options import AngleTolerance, Plugins
from phage.errors import InputError

if TYPE_CHECKING:
    from phage.verification import Verdict

_STATUS = {"equal": 0, "different": 1, "undecided": 3}
_TOP_CHARACTERS = 1 << 16


def register(app: typer.Typer) -> None:
    app.command(short_help="Decide whether two circuits are equal.")(verify)


def verify(
    first: Annotated[str, typer.Argument(metavar="A", help="A circuit file, or - for stdin.")],
    second: Annotated[str, typer.Argument(metavar="B", help="Another circuit file.")],
    postselect: Annotated[
        bool, typer.Option("--postselect", help="Project the ancillas on |0> at the end.")
    ] = False,
    data_wires: Annotated[
        int | None,
        typer.Option(min=0, help="How many of the first wires are data, if both have ancillas."),
    ] = None,
    zero: Annotated[
        str | None,
        typer.Option(
            metavar="WIRES",
            help="Compare only on inputs where these wires of A are |0>: marked, all, or names.",
        ),
    ] = None,
    results: Annotated[
        str | None,
        typer.Option(metavar="BITS", help="Compare only these bits of A: all, none, or names."),
    ] = None,
    epsilon: Annotated[
        float | None, typer.Option(metavar="E", help="Allow this distance in operator norm.")
    ] = None,
    angle_tolerance: AngleTolerance = None,
    trace: Annotated[
        Path | None,
        typer.Option(help="The trace of the run that made B from A. It only gives hints."),
    ] = None,
    time_limit: Annotated[
        float | None,
        typer.Option(help="In seconds, after reading the files: 60, or more for a long trace."),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="Chooses the sampled inputs.")] = 0,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    plugin: Plugins = None,
) -> None:
    """Decide whether two circuits are equal: exit 0 if so, 1 if not, 3 if undecided.

    Equal means the same on every input state and for every measurement outcome, up to a global
    phase. The wider circuit's further wires start in |0>, and must end measured or in |0>.
    """
    from phage import api, formats
    from phage.circuit.notices import notices
    from phage.circuit.rounding import rounded
    from phage.registry import required_files

    if first == second == "-":
        raise InputError("only one of the two circuits can come from standard input")
    plugins = required_files(plugin)
    a, b = (formats.load(source, plugins=plugins) for source in (first, second))
    for line in dict.fromkeys(n for c in (a, b) for n in notices(rounded(c, angle_tolerance))):
        typer.echo(f"note: {line}", err=True)
    verdict = api.verify(
        a,
        b,
        postselect=postselect,
        time_limit=time_limit,
        seed=seed,
        data_wires=data_wires,
        zero=zero,
        results=results,
        epsilon=epsilon,
        angle_tolerance=angle_tolerance,
        trace=trace,
        plugins=plugins,
    )
    for line in verdict.notices:
        typer.echo(f"note: {line}", err=True)
    print(_json(verdict) if as_json else verdict)
    wide = a if a.wires > b.wires else b
    has_ancillas = a.wires != b.wires or data_wires not in (None, a.wires)
    if verdict.answer != "equal" and has_ancillas and not postselect and not wide.layout.bits:
        typer.echo(
            "note: no ancilla is measured; if they are postselected, add --postselect", err=True
        )
    if verdict.answer == "undecided" and trace is None:
        typer.echo("note: if phage optimize made B, give both commands --trace FILE", err=True)
    if verdict.answer != "equal" and trace is None:
        for source in (first, second):
            for note in _unused_assumptions(source, zero, results, epsilon):
                typer.echo(f"note: {source} says that {note}", err=True)
    raise typer.Exit(_STATUS[verdict.answer])


def _unused_assumptions(
    source: str, zero: str | None, results: str | None, epsilon: float | None
) -> Iterator[str]:
    """What `phage optimize` wrote at the top of the file, but the comparison was not told."""
    if source == "-" or not Path(source).is_file():
        return
    with Path(source).open(encoding="utf-8", errors="replace") as file:
        top = file.read(_TOP_CHARACTERS)
    if zero is None and "Assumes that these wires start in |0>" in top:
        yield "it assumes some wires to start in |0>; name them with --zero"
    if results is None and "Keeps only these bits as results" in top:
        yield "it keeps only some bits; name them with --results"
    if epsilon is None and "Approximate: the error in operator norm" in top:
        yield "it is approximate; allow an error with --epsilon"


def _json(verdict: Verdict) -> str:
    phase = None if verdict.phase is None else float(verdict.phase)
    return json.dumps(asdict(verdict) | {"phase": phase})
