"""How few ANDs `phage optimize` leaves in netlists, and what that takes.

python benchmarks/netlists.py TABLE.csv [--without] [--peer COMMAND] [-- OPTION...]
python benchmarks/netlists.py --scaling 10000 100000 1000000
"""

import argparse
import csv
import json
import os
import random
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

Row = dict[str, Any]

WORD, RECENT = 16, 8
"""A generated netlist works on words of so many bits, and takes its operands from the last few."""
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


def optimize(path: Path, options: list[str], scratch: Path, library: Path | None = None) -> Run:
    """In a process of its own, from file to file. `library` has identities in place of phage's."""
    command = [sys.executable, "-m", "phage", "optimize", str(path), "--json", *options]
    paths = filter(None, [library and str(library), os.environ.get("PYTHONPATH")])
    environment, start = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}, time.perf_counter()
    with (scratch / "summary").open("w+") as summary, (scratch / "errors").open("w+") as errors:
        command += ["-o", str(scratch / "output.qasm")]
        process = subprocess.Popen(command, stdout=summary, stderr=errors, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{shlex.join(command)} failed:\n{(scratch / 'errors').read_text()}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    found = json.loads((scratch / "summary").read_text())
    return Run(found, time.perf_counter() - start, peak / 1e9)


def without_boolean_identities(scratch: Path) -> Path:
    """A folder for the front of Python's path, with a copy of the library that lacks them."""
    library = Path(str(files("phage_identities")))
    copy = shutil.copytree(library, scratch / "library" / "phage_identities")
    shutil.rmtree(copy / "logic")
    return copy.parent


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
        library = scratch / "library"
        row["without"] = optimize(path, [*given.options, "--no-verify"], scratch, library).ands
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


class Generated:
    """A random program of sums, minima, selections and mixing, in ANDs and NOTs alone."""

    def __init__(self, gates: int) -> None:
        self.inputs, self.ands = RECENT * WORD, list[tuple[int, int]]()
        words = [[2 * (1 + WORD * k + bit) for bit in range(WORD)] for k in range(RECENT)]
        rng, steps = random.Random(0), (self.total, self.minimum, self.selection, self.mixture)
        while len(self.ands) < gates:
            oldest, (a, b) = words.pop(0), rng.sample(words, 2)
            turn = rng.randrange(WORD)
            result = rng.choice(steps)(a, b[turn:] + b[:turn])
            words.append([*map(self.xor, oldest, result)])
        self.outputs = [literal for word in words for literal in word]

    def both(self, a: int, b: int) -> int:
        self.ands.append((max(a, b), min(a, b)))
        return 2 * (self.inputs + len(self.ands))

    def choice(self, test: int, yes: int, no: int) -> int:
        return self.both(self.both(test, yes) ^ 1, self.both(test ^ 1, no) ^ 1) ^ 1

    def xor(self, a: int, b: int) -> int:
        return self.choice(a, b ^ 1, b)

    def carries(self, a: list[int], b: list[int]) -> list[int]:
        found = [self.both(a[0], b[0])]
        for x, y in zip(a[1:], b[1:], strict=True):
            passed = self.both(found[-1], self.both(x ^ 1, y ^ 1) ^ 1)
            found.append(self.both(self.both(x, y) ^ 1, passed ^ 1) ^ 1)
        return found

    def total(self, a: list[int], b: list[int]) -> list[int]:
        first, *rest = map(self.xor, a, b)
        return [first, *map(self.xor, rest, self.carries(a[:-1], b[:-1]))]

    def minimum(self, a: list[int], b: list[int]) -> list[int]:
        is_greater = self.carries(a, [literal ^ 1 for literal in b])[-1]
        return [self.choice(is_greater, y, x) for x, y in zip(a, b, strict=True)]

    def selection(self, a: list[int], b: list[int]) -> list[int]:
        return [*map(self.choice, a, b, b[1:] + b[:1])]

    def mixture(self, a: list[int], b: list[int]) -> list[int]:
        return [*map(self.both, a, map(self.xor, b, a[1:] + a[:1]))]

    def aiger(self) -> bytes:
        counts = self.inputs + len(self.ands), self.inputs, 0, len(self.outputs), len(self.ands)
        lines = [f"aig {' '.join(map(str, counts))}", *map(str, self.outputs), ""]
        data = bytearray("\n".join(lines).encode())
        for node, (a, b) in enumerate(self.ands, self.inputs + 1):
            for number in (2 * node - a, a - b):
                data += bytes(
                    number >> k & 127 | 128 for k in range(0, number.bit_length() or 1, 7)
                )
                data[-1] &= 127
        return bytes(data)


def generated(gates: int, scratch: Path) -> Path:
    (path := scratch / f"generated-{gates}.aig").write_bytes(Generated(gates).aiger())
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
        optimize(first := generated(2000, scratch), given.options, scratch)  # fills the caches
        if given.without:
            optimize(first, given.options, scratch, without_boolean_identities(scratch))
        for path, known in netlists:
            rows.append(measured(path, known, given, scratch))
            if len(rows) == 1:
                print("| " + " | ".join(rows[0]) + " |\n|---|" + "---:|" * (len(rows[0]) - 1))
            print("| " + " | ".join(map(cell, rows[-1].values())) + " |", flush=True)
    print("", *conclusions(rows), sep="\n")


if __name__ == "__main__":
    main()
