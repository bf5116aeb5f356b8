"""How few ANDs `phage optimize` leaves in netlists, and what that takes.

python benchmarks/netlists.py TABLE.csv [--without] [--peer COMMAND] [-- OPTION...]
python benchmarks/netlists.py --scaling 10000 100000 1000000
"""

import argparse
import csv
import json
import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

Row = dict[str, Any]

FROM_IDENTITIES = "words,blocks,cuts,reshape"
"""The tactics that the library's Boolean identities are compiled into."""
NOT_SEARCH = ("lower", "logic")
"""The stages around the search, which count towards the time at which a count was reached."""


class Run(NamedTuple):
    summary: Row
    seconds: float
    """Of the whole process, start-up included."""
    gigabytes: float

    @property
    def ands(self) -> int:
        return -(-self.summary["t_count"] // 4)

    def reached(self, ands: int) -> float | None:
        """The seconds until it had at most so many ANDs, but for start-up and reading."""
        around = sum(self.summary["seconds"].get(stage, 0) for stage in NOT_SEARCH)
        times = (seconds for seconds, t_count in self.summary["history"] if t_count <= 4 * ands)
        return next((seconds + around for seconds in times), None)


def optimize(path: Path, options: list[str], scratch: Path) -> Run:
    """In a process of its own, from file to file."""
    command = [sys.executable, "-m", "phage", "optimize", str(path), "--json", *options]
    start = time.perf_counter()
    with (scratch / "summary").open("w+") as summary, (scratch / "errors").open("w+") as errors:
        command += ["-o", str(scratch / "output.qasm")]
        process = subprocess.Popen(command, stdout=summary, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{shlex.join(command)} failed:\n{(scratch / 'errors').read_text()}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    found = json.loads((scratch / "summary").read_text())
    return Run(found, time.perf_counter() - start, peak / 1e9)


def peer(command: str, path: Path) -> tuple[int, float]:
    """The last line that it prints has its count of ANDs and its seconds."""
    arguments = [word.replace("{input}", str(path)) for word in shlex.split(command)]
    printed = subprocess.run(arguments, check=True, capture_output=True, text=True).stdout
    ands, seconds = printed.strip().splitlines()[-1].split()
    return int(ands), float(seconds)


def gates_of(path: Path) -> int:
    """By its header. Those of Bristol include the NOTs."""
    with path.open("rb") as file:
        header = file.readline().split()
    return int(header[5] if header[0] in (b"aig", b"aag") else header[0])


def measured(path: Path, known: Row, given: argparse.Namespace, scratch: Path) -> Row:
    run, gates = optimize(path, given.options, scratch), gates_of(path)
    row: Row = {"netlist": path.stem, "gates": gates, "ANDs": run.ands}
    if given.without:
        fewer = [*given.options, "--no-verify", "--without", FROM_IDENTITIES]
        row["without"] = optimize(path, fewer, scratch).ands
    row |= {name: known.get(name) for name in ("record", "constructed", "released")}
    row |= {"two-qubit per gate": run.summary["two_qubit_gates"] / gates, "s": run.seconds}
    row |= {"proof s": run.summary["seconds"].get("verify"), "GB": run.gigabytes}
    rival = known.get("mockturtle"), known.get("mockturtle_seconds")
    ands, seconds = peer(given.peer, path) if given.peer else rival
    row |= {"verdict": run.summary["verified"], "peer": ands, "peer s": seconds}
    return row | {"reached s": None if ands is None else run.reached(ands)}


def listed(table: Path, only: list[str]) -> Iterator[tuple[Path, Row]]:
    with table.open(newline="", encoding="utf-8-sig") as file:
        for row in csv.DictReader(file):
            path = table.parent / row.pop("file")
            if not only or path.stem in only:
                yield path, {name: json.loads(value) for name, value in row.items() if value}


def conclusions(rows: list[Row]) -> Iterator[str]:
    yield f"proved: {sum(row['verdict'] == 'proved' for row in rows)} of {len(rows)}"
    for name in ("record", "constructed", "released", "peer", "without"):
        if ratios := [row["ANDs"] / row[name] for row in rows if row.get(name)]:
            met = f"{sum(ratio <= 1 for ratio in ratios)} of {len(ratios)}"
            yield f"at or below '{name}': {met}, geometric mean {geometric_mean(ratios):.3f}"
    if timed := [row for row in rows if row["peer s"]]:
        quick = [
            r for r in timed if r["reached s"] is not None and r["reached s"] <= r["peer s"] / 10
        ]
        yield f"the peer's count in a tenth of its time: {len(quick)} of {len(timed)}"


def generated(gates: int, scratch: Path) -> Path:
    path = scratch / f"generated-{gates}.aag"
    command = [sys.executable, "-m", "phage", "generate", "netlist", str(gates), "-o", str(path)]
    subprocess.run(command, check=True)
    return path


def cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.2f}" if value < 10 else f"{value:.0f}"
    return f"{value:,}" if isinstance(value, int) else str(value or "")


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table", nargs="?", type=Path, help="a CSV file with a column 'file'")
    parser.add_argument("--only", nargs="+", default=[], metavar="NAME", help="rows of the table")
    parser.add_argument("--scaling", nargs="+", default=[], type=int, metavar="GATES")
    parser.add_argument("--without", action="store_true", help="also without Boolean identities")
    parser.add_argument("--peer", metavar="COMMAND", help="with {input} for the netlist")
    end = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    given = parser.parse_args(sys.argv[1:end], argparse.Namespace(options=sys.argv[end + 1 :]))
    if not given.table and not given.scaling:
        parser.error("give a table, or --scaling")
    return given


def main() -> None:
    given, rows = arguments(), list[Row]()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        netlists = list(listed(given.table, given.only)) if given.table else []
        netlists += [(generated(gates, scratch), {}) for gates in given.scaling]
        optimize(generated(2000, scratch), given.options, scratch)  # fills the caches
        for path, known in netlists:
            rows.append(measured(path, known, given, scratch))
            if len(rows) == 1:
                print("| " + " | ".join(rows[0]) + " |\n|---|" + "---:|" * (len(rows[0]) - 1))
            print("| " + " | ".join(map(cell, rows[-1].values())) + " |", flush=True)
    print("", *conclusions(rows), sep="\n")


if __name__ == "__main__":
    main()
