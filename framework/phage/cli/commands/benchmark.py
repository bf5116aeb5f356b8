"""`phage benchmark`."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from phage.cli.commands import experiment as shared


def register(app: typer.Typer) -> None:
    app.command()(benchmark)


def benchmark(
    circuits: Annotated[
        list[str], Argument(help="Folders, files, globs, or generated circuits such as gf:256.")
    ],
    strategy: Annotated[
        list[str] | None,
        Option(metavar="[NAME=]SPEC", help="One of ours; give it again for more.  [default: auto]"),
    ] = None,
    peer: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=COMMAND",
            help="A tool's shell command, with {input} and, if it writes a circuit, {output}. "
            "{input.qasm} converts the file first, and {scratch} is an empty folder.",
        ),
    ] = None,
    pattern: Annotated[
        list[str] | None,
        Option(metavar="NAME=REGEX", help="Finds a peer's T-count, if not as in 'T-count: 7'."),
    ] = None,
    only: Annotated[
        list[str] | None, Option(metavar="GLOB", help="Only the circuits with such names.")
    ] = None,
    skip: Annotated[
        list[str] | None, Option(metavar="GLOB", help="Not the circuits with such names.")
    ] = None,
    reference: shared.ReferenceFile = None,
    column: shared.Columns = None,
    baseline: shared.Baseline = None,
    show: shared.Show = None,
    translation: Annotated[str, Option(help="As for `optimize`, like the next seven.")] = "pauli",
    ancillas: int | None = None,
    objective: str = "t",
    seed: int = 0,
    time_limit: Annotated[float | None, Option(metavar="SECONDS")] = None,
    verify: Annotated[bool | None, Option("--verify/--no-verify")] = None,
    identities: list[Path] | None = None,
    plugin: list[Path] | None = None,
    timeout: Annotated[
        float | None, Option(metavar="SECONDS", help="For each process.  [default: an hour]")
    ] = None,
    memory: Annotated[float | None, Option(metavar="GB", help="For each process.")] = None,
    out: shared.Folder = None,
    redo: shared.Again = None,
    dry_run: shared.DryRun = False,
) -> None:
    """Time phage and other tools side by side on one core, and print a Markdown table.

    Results are kept, so the same command goes on where it stopped.
    """
    from phage.experiments.reports.export import as_markdown
    from phage.experiments.reports.tables import MEASURES, chosen_measures
    from phage.experiments.results.reference import Reference
    from phage.experiments.results.store import default_folder
    from phage.experiments.running import session, workers
    from phage.experiments.studies.benchmark import chosen_inputs, chosen_methods
    from phage.experiments.studies.study import Study, checked_limits
    from phage.pipeline.options import Options

    options = Options(
        identities=identities or (),
        translation=translation,
        ancillas=ancillas,
        objective=objective,
        seed=seed,
        time_limit=time_limit,
        verify=verify,
        plugins=plugin or (),
    )
    measures = chosen_measures(show, list(MEASURES))
    study = Study(
        name="benchmark",
        doc="",
        limits=checked_limits(timeout, memory, time_limit),
        reference=Reference.read(reference, column or ()),
        methods=chosen_methods(strategy or ["auto"], options, peer or (), pattern or ()),
        inputs=chosen_inputs(circuits, only or (), skip or (), plugin or ()),
        seeds=[seed],
        objective=objective,
        baseline=baseline,
    )
    folder = out or default_folder(study.name)
    if dry_run:
        session.list_runs(study, folder, redo)
        return
    results = session.complete(study, folder, workers.local(1), redo, each_run=True)
    print(as_markdown(results, measures), end="")
    if any("strategy" in record.options for _, record in results.failures):
        raise typer.Exit(shared.SOME_FAILED)
