"""Time `phage experiment`: the cost of a run, the gain from a second worker, and a large report."""

import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from phage.experiments.results.store import FILE_NAME, open_store
from phage.experiments.running.runner import perform
from phage.experiments.running.workers import local
from phage.experiments.studies.reader import read_study

STUDY = Path(__file__).parents[1] / "examples/experiments/tactic-selection.yaml"


def seconds(*arguments: object) -> float:
    """Of a whole `phage experiment` process."""
    command = [sys.executable, "-m", "phage", "experiment", *map(str, arguments)]
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def overhead(folder: Path) -> float:
    """Seconds from one stored run to the next, when the runs have next to nothing to do."""
    (path := folder / "tiny.yaml").write_text("{circuits: 'gf:2', strategies: fuse, seeds: 201}")
    study = read_study(path)
    with open_store(folder / FILE_NAME, create=True) as store, local(1) as backend:
        ends = []
        for _, record in perform(study, study.runs, store, backend):
            assert record.failure is None, record.error
            ends.append(time.perf_counter())
    return (ends[-1] - ends[0]) / (len(ends) - 1)


def enlarge(folder: Path, copies: int = 14, seeds: int = 10) -> int:
    """Repeat a study's records under more names and seeds. Returns the number of runs."""
    with open_store(folder / FILE_NAME) as store:
        results = store.results()
        design, grid, circuits = results.design, [], {}
        for copy in range(copies):
            for circuit, about in design.circuits.items():
                circuits[name := f"{circuit} {copy}"] = about
                for method in design.methods:
                    keys = [row.record.key for row in results.cell(circuit, method) if row.record]
                    grid += [(name, method, seed, keys[seed % len(keys)]) for seed in range(seeds)]
        store.describe(replace(design, circuits=circuits), grid)
    return len(grid)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print(f"a tiny run on a warm worker: {1000 * overhead(folder):.0f} ms", flush=True)
        seconds("run", STUDY, "--circuits", "gf:3", "--out", folder / "warm")  # compiles kernels
        one, two = (seconds("run", STUDY, "--workers", n, "--out", folder / n) for n in "12")
        print(f"one worker: {one:.1f} s; two: {two:.1f} s, which is {one / two:.2f} times as fast")
        runs = enlarge(folder / "2")
        print(f"a report of {runs:,} runs: {seconds('report', folder / '2'):.1f} s")


if __name__ == "__main__":
    main()
