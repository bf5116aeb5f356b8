"""`phage experiment run`, `report` and `train`."""

import sys
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from phage.cli.options import Plugins
from phage.errors import InputError, counted

SOME_FAILED = 3


class Redo(StrEnum):
    FAILED = "failed"
    ALL = "all"


Folder = Annotated[
    Path | None, Option("--out", help="The folder for results.  [default: phage-results/NAME]")
]
Again = Annotated[Redo | None, Option("--redo", help="Make these runs again.")]
DryRun = Annotated[bool, Option("--dry-run", help="Check everything, list the runs, and stop.")]
ReferenceFile = Annotated[
    Path | None, Option("--reference", metavar="CSV", help="Figures to show, a row a circuit.")
]
Columns = Annotated[
    list[str] | None, Option("--column", help="A column of the reference.  [default: all]")
]
Baseline = Annotated[
    str | None, Option("--baseline", help="The method or column that the others are compared with.")
]
Show = Annotated[
    str | None,
    Option(
        "--show",
        help="The table's measures: all, or some of "
        "t,price,cczs,rotations,ands,error,two-qubit,ancillas,verdict,search,check,process.",
    ),
]


def register(app: typer.Typer) -> None:
    group = typer.Typer(
        help="Run a study of strategies, and report on it.",
        no_args_is_help=True,
        rich_markup_mode=None,
    )
    group.command()(run)
    group.command()(report)
    group.command()(train)
    app.add_typer(group, name="experiment")


def run(
    file: Annotated[Path, Argument(metavar="FILE.yaml", help="The study.")],
    circuits: Annotated[
        list[str] | None,
        Option(
            help="A folder, file, glob or family such as gf:8, in place of the file's circuits."
        ),
    ] = None,
    workers: Annotated[
        int | None, Option("--workers", "--jobs", min=1, help="Processes.  [default: one a core]")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler's cluster.")
    ] = None,
    out: Folder = None,
    redo: Again = None,
    dry_run: DryRun = False,
) -> None:
    """Do the runs of a study that are still missing, and write its report."""
    if scheduler is not None and workers is not None:
        raise InputError("--workers is for local runs; a cluster has workers of its own")
    from phage.experiments.reports.export import as_markdown
    from phage.experiments.reports.report import write_report
    from phage.experiments.reports.tables import usual_measures
    from phage.experiments.results.store import default_folder
    from phage.experiments.running import session
    from phage.experiments.running.cluster import cluster
    from phage.experiments.running.workers import local
    from phage.experiments.studies.reader import read_study

    study, folder = read_study(file, circuits or ()), out or default_folder(file.stem)
    if dry_run:
        session.list_runs(study, folder, redo)
        return
    backend = local(workers) if scheduler is None else cluster(scheduler, session.tell)
    results = session.complete(study, folder, backend, redo).measured(study.plugins)
    write_report(results, folder / "report.html")
    print(as_markdown(results, usual_measures(results)))
    print(f"{results.summary}; the report is {folder / 'report.html'}", flush=True)
    if results.failures:
        session.tell("the report says why runs failed, and --redo failed tries them again")
        raise typer.Exit(SOME_FAILED)


def report(
    source: Annotated[
        Path, Argument(metavar="STUDY", help="Its YAML file, its folder or its SQLite file.")
    ],
    output: Annotated[
        str | None,
        Option("--output", "-o", help="A file whose suffix is a format, or - for stdout."),
    ] = None,
    output_format: Annotated[
        str | None, Option("--to", "--format", help="html, csv, json, latex, markdown, svg or pdf.")
    ] = None,
    reference: ReferenceFile = None,
    column: Columns = None,
    baseline: Baseline = None,
    show: Show = None,
    measure: Annotated[
        str | None, Option(metavar="OBJECTIVE", help="Compare the prices by this objective.")
    ] = None,
    work: Annotated[
        float | None, Option(help="Compare the T-counts that the runs had after so much work.")
    ] = None,
    plugin: Plugins = None,
) -> None:
    """Write a study's report again, or export its results. Nothing is run."""
    from phage.experiments.reports.report import format_of, write_report
    from phage.experiments.results.measure import Measure
    from phage.experiments.results.reference import Reference
    from phage.experiments.results.store import locate, open_store

    chosen, path = format_of(output, output_format), locate(source)
    with open_store(path) as store:
        results = store.results()
    design = results.design
    if reference or column:
        design = design.with_reference(Reference.read(reference, column or ()))
    design = replace(design, baseline=baseline or design.baseline)
    if measure and work is not None:
        raise InputError("give --measure or --work; a run's history has only T-counts")
    if measure:
        design = replace(design, measure=None if measure == "t" else measure)
    design.check()
    target = output or (path.with_name("report.html") if chosen == "html" else "-")
    results = replace(results, design=design).measured(plugin or ())
    if work is not None:
        results = replace(results, measure=Measure.at(work))
    write_report(results, target, chosen, show)
    if target != "-":
        print(f"{results.summary}; wrote {target}", file=sys.stderr)


def train(
    sources: Annotated[
        list[Path],
        Argument(metavar="STUDY...", help="Their YAML files, their folders or their SQLite files."),
    ],
    output: Annotated[str, Option("--output", "-o", help="The policy's file, or - for stdout.")],
) -> None:
    """Fit a policy to the decisions that studies have logged. Their test circuits are left out."""
    from phage.experiments.results.store import locate, open_store
    from phage.experiments.training import trained
    from phage.support.files import write_text

    studies = []
    for source in sources:
        if Path(output).resolve() in (source.resolve(), locate(source).resolve()):
            raise InputError(f"'{output}' is the study; give -o another file")
        with open_store(locate(source)) as store:
            studies.append(store.results())
    policy, counts = trained(studies)
    write_text(output, [policy.text()])
    for kind, count in counts.items():
        models = counted(len(policy.models[kind]), "model")
        print(f"{kind}: {models} from {counted(count, 'decision')}", file=sys.stderr)
    print(
        f"trained on {counted(len(policy.trained_on), 'circuit')}; wrote {output}", file=sys.stderr
    )
