"""`phage optimize`."""

import json
import os
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from phage.cli.options import (
    CircuitFile,
    InputFormat,
    with_options,
)
from phage.errors import InputError, Problem
from phage.pipeline.options import Options


def register(app: typer.Typer) -> None:
    app.command()(optimize)


@with_options(after=2)
def optimize(
    source: CircuitFile,
    output: Annotated[
        str | None,
        Option("--output", "-o", help="A .qasm, .qasm3, .qc, .kmx or .pbc file, or - for stdout."),
    ] = None,
    trace: Annotated[Path | None, Option(help="Record the moves in this file.")] = None,
    replay: Annotated[Path | None, Option(help="Make a trace's moves, and do not search.")] = None,
    input_format: InputFormat = None,
    output_format: Annotated[
        str | None, Option("--to", "--format", help="The output's format, whatever its name.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the summary as JSON.")] = False,
    explain: Annotated[
        bool, Option("--explain", help="Also say what each route reached, or why it was skipped.")
    ] = False,
    **given: Any,
) -> None:
    """Lower a circuit's T-count. Ctrl-C ends the search and writes the best so far."""
    from phage.cli.progress import interruptible, progress

    options = Options(**given)
    if as_json and output == "-":
        raise InputError("--json and -o - would both write to standard output; choose one")
    _refuse_overwriting("--trace", trace, {"the input": source, "the output": output})
    _refuse_overwriting("-o", output, {"the trace to replay": replay})
    with progress() as observer:
        from phage.pipeline.file_run import FileRun

        job = FileRun(source, input_format, output, output_format, options, trace, replay)
        result = job.complete(observer, interruptible)
    summary = json.dumps(result.as_dict()) if as_json else result.summary(routes=explain)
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
