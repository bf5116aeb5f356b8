"""`phage frontier`."""

import json
import os
import threading
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from phage.cli.options import CircuitFile, InputFormat, with_options
from phage.errors import InputError, Problem
from phage.pipeline.options import DECLARED, Options


def register(app: typer.Typer) -> None:
    app.command(short_help="Trade wires, T gates and depth against each other.")(frontier)


@with_options(*(name for name in DECLARED if name != "objective"), after=3)
def frontier(
    source: CircuitFile,
    folder: Annotated[
        Path, Option("--output", "-o", metavar="FOLDER", help="For the circuits and the plot.")
    ],
    objective: Annotated[
        list[str] | None, Option(help="One to try, in place of the usual. It may be repeated.")
    ] = None,
    input_format: InputFormat = None,
    as_json: Annotated[bool, Option("--json", help="Print each circuit's summary.")] = False,
    **given: Any,
) -> None:
    """Write the circuits that no other beats in wires, T gates and depth at once, each proved."""
    from phage import formats
    from phage.cli.progress import interruptible, progress
    from phage.drawing import picture_of
    from phage.pipeline import frontier as frontiers

    options = Options(**given)
    circuit = formats.load(source, input_format, options.plugins)
    _make(folder)
    with progress() as observer, interruptible() as interrupt:
        run, objectives = partial(_run, circuit, folder), objective or frontiers.OBJECTIVES
        found = frontiers.frontier(run, options, objectives, [observer], interrupt)
    files = [str(folder / f"{r.wires}w-{r.t_count}t-{r.t_depth}d.qasm") for r in found]
    for result, file in zip(found, files, strict=True):
        formats.save(result.circuit, file, "qasm")
    picture_of(found).save(plot := folder / "frontier.svg")
    if as_json:
        print(json.dumps([r.as_dict() | {"file": f} for r, f in zip(found, files, strict=True)]))
    else:
        print(f"{found.table(files)}\nEach is proved. The plot is {plot}")


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "it is a file" if folder.is_file() else error.strerror
        raise InputError(Problem(f"cannot make the folder: {cause}", str(folder))) from None
    if not os.access(folder, os.W_OK):
        raise InputError(Problem("cannot write: permission denied", str(folder)))


def _run(circuit: Any, folder: Path, options: Options, interrupt: threading.Event) -> Any:
    """What is counted and proved is the text that will be written."""
    from phage import formats
    from phage.pipeline.destination import Destination
    from phage.pipeline.run import run

    qasm = formats.output_format("-", "qasm", ())
    destination = Destination(qasm, str(folder), qasm.global_phase)
    return run(circuit, options, destination, interrupt=interrupt)[0]
