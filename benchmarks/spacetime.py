"""The qubit-seconds of `--objective spacetime`, by Microsoft's resource estimator.

The table is a CSV file. Its column `file` has paths from its own folder, and `at_most` has the
qubit-seconds to reach. The exit status is 1 if a row is above that, or is not proved.
"""

import argparse
import csv
import os
import statistics
import sys
import time
import warnings
from pathlib import Path

import phage

os.environ["QDK_PYTHON_TELEMETRY"] = "none"


def estimated(qasm: str) -> float:
    from qdk.openqasm import estimate

    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        counts = estimate(qasm)["physicalCounts"]
    return counts["physicalQubits"] * counts["runtime"] / 1e9


def measured(path: Path, at_most: float, options: dict[str, str]) -> tuple[float, bool]:
    """Print one row. Give its share of `at_most`, and whether it passes."""
    start = time.process_time()
    result = phage.optimize(phage.load(path), **options)
    seconds = time.process_time() - start
    before, after = estimated(path.read_text()), estimated(phage.dumps(result.circuit))
    figures = [f"{value:,.1f}" for value in (before, at_most, after, result.spacetime)]
    wires = f"{result.wires_before} → {result.wires}"
    cells = path.stem, *figures, f"{after / at_most:.2f}", wires, result.verified, f"{seconds:.1f}"
    print(f"| {' | '.join(cells)} |", flush=True)
    is_within = round(after, 1 if at_most % 1 else 0) <= at_most  # the table's figures are rounded
    return after / at_most, is_within and result.verified == "proved"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    parser.add_argument("--objective", default="spacetime")
    parser.add_argument("--results", default="none")
    parser.add_argument("--only", default="", help="a part of the names of the files to run")
    given = parser.parse_args()
    with given.table.open(newline="", encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if given.only in row["file"]]
    if not rows:
        parser.error("no row is to be run")
    options = {"objective": given.objective, "results": given.results}
    print("| Circuit | Input | At most | Output | By phage | Share | Wires | Verified | CPU s |")
    print("|---|---:|---:|---:|---:|---:|---:|---|---:|")
    shares, passes = zip(
        *(measured(given.table.parent / r["file"], float(r["at_most"]), options) for r in rows),
        strict=True,
    )
    print(f"\n{sum(passes)} of {len(rows)} pass. Geometric mean of the shares:", end=" ")
    print(f"{statistics.geometric_mean(shares):.3f}")
    sys.exit(not all(passes))


if __name__ == "__main__":
    main()
