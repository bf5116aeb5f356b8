"""`phage benchmark`."""

from typing import Annotated, Any

import typer
from typer import Argument, Option

from phage.cli.commands import experiment as shared
from phage.cli.options import with_options
from phage.pipeline.options import DECLARED, Options

_SHARED = [name for name in DECLARED if name not in ("strategy", "passes", "jobs")]
"""The options of `phage optimize` that are the same for all of our methods."""


def register(app: typer.Typer) -> None:
    app.command(short_help="Time phage and other tools side by side.")(benchmark)


@with_options(*_SHARED, after=11)
def benchmark(
    circuits: Annotated[
        list[str], Argument(help="Folders, files, globs, or generated circuits such as gf:256.")
    ],
    strategy: Annotated[
        list[str] | None,
        Option(metavar="[NAME=]SPEC", help="One of ours; give it again for more.  [default: auto]"),
    ] = None,
    passes: Annotated[
        list[str] | None,
        Option(metavar="[NAME=]TEXT", help="As for `optimize`; give it again for more."),
    ] = None,
    peer: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=COMMAND",
            help="A tool's shell command, with {input} and, if it writes a circuit, {output}. "
            "{input.qasm} converts the file first, and {lowered.qasm} spells it in Clifford+T "
            "and rz. {scratch} is an empty folder, "
            "{epsilon} is --epsilon, and {epsilon_each} its share for each rotation.",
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
    timeout: Annotated[
        float | None, Option(metavar="SECONDS", help="For each process.  [default: an hour]")
    ] = None,
    memory: Annotated[float | None, Option(metavar="GB", help="For each process.")] = None,
    out: shared.Folder = None,
    redo: shared.Again = None,
    dry_run: shared.DryRun = False,
    **given: Any,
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

    options = Options(**given)
    texts = {"strategy": strategy or (), "passes": passes or ()}
    measures = chosen_measures(show, list(MEASURES))
    study = Study(
        name="benchmark",
        doc="",
        limits=checked_limits(timeout, memory, options.time_limit),
        reference=Reference.read(reference, column or ()),
        methods=chosen_methods(texts, options, peer or (), pattern or ()),
        inputs=chosen_inputs(circuits, only or (), skip or (), options.plugins),
        seeds=[options.seed],
        objective=str(options.objective),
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
