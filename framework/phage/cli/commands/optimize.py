"""`phage optimize`."""

import json
import os
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from phage.errors import InputError, Problem


def register(app: typer.Typer) -> None:
    app.command()(optimize)


def optimize(
    source: Annotated[str, Argument(metavar="IN", help="A circuit file, or - for stdin.")],
    output: Annotated[
        str | None, Option("--output", "-o", help="A .qasm, .qasm3 or .qc file, or - for stdout.")
    ] = None,
    strategy: Annotated[
        str, Option(help='Such as "repeat(nests(steps=5000), todd)". See `phage strategies`.')
    ] = "auto",
    identities: Annotated[
        list[Path] | None, Option(help="A file or folder of identities, to add to the library.")
    ] = None,
    translation: Annotated[str, Option(help="pauli, moveh, or a plugin's.")] = "pauli",
    ancillas: Annotated[
        int | None, Option(help="The most wires to add. With 0 there are no new measurements.")
    ] = None,
    objective: Annotated[str, Option(help="t, or ccz to keep CCZs whole and save them.")] = "t",
    postselect: Annotated[
        bool, Option("--postselect", help="No corrections: right only if ancillas are found in 0.")
    ] = False,
    seed: Annotated[int, Option(help="The same seed gives the same output.")] = 0,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="Search for this long, and no longer.")
    ] = None,
    jobs: Annotated[int, Option(help="How many cores the search may use.")] = 1,
    verify: Annotated[
        bool | None,
        Option("--verify/--no-verify", help="Check the output however long it takes, or never."),
    ] = None,
    plugin: Annotated[list[Path] | None, Option(help="A Python file of plugins.")] = None,
    trace: Annotated[Path | None, Option(help="Record the moves in this file.")] = None,
    replay: Annotated[Path | None, Option(help="Make a trace's moves, and do not search.")] = None,
    input_format: Annotated[
        str | None, Option("--from", help="The input's format, if not the one detected.")
    ] = None,
    output_format: Annotated[
        str | None, Option("--to", "--format", help="qasm, qasm3 or qc, whatever the name.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the summary as JSON.")] = False,
) -> None:
    """Lower a circuit's T-count. Ctrl-C ends the search and writes the best so far."""
    from phage.cli.progress import interruptible, progress
    from phage.pipeline.options import Options

    options = Options(
        strategy=strategy,
        identities=identities or (),
        translation=translation,
        ancillas=ancillas,
        objective=objective,
        postselect=postselect,
        seed=seed,
        time_limit=time_limit,
        jobs=jobs,
        verify=verify,
        plugins=plugin or (),
    )
    if as_json and output == "-":
        raise InputError("--json and -o - would both write to standard output; choose one")
    _refuse_overwriting("--trace", trace, {"the input": source, "the output": output})
    _refuse_overwriting("-o", output, {"the trace to replay": replay})
    with progress() as observer:
        from phage.pipeline.file_run import FileRun

        job = FileRun(source, input_format, output, output_format, options, trace, replay)
        result = job.complete(observer, interruptible)
    summary = json.dumps(result.as_dict()) if as_json else str(result)
    print(summary, file=sys.stderr if output == "-" else sys.stdout)
    if output is None and not as_json:
        print("nothing was written; add -o FILE to keep the circuit", file=sys.stderr)


def _refuse_overwriting(
    option: str, path: str | Path | None, others: dict[str, str | Path | None]
) -> None:
    if path is None or path == "-":
        return
    for role, other in others.items():
        if other is not None and other != "-" and os.path.realpath(path) == os.path.realpath(other):
            raise InputError(Problem(f"this is {role}; give {option} another file", str(path)))
