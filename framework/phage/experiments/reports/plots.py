"""A study's plots, as SVG or PDF. The same results give the same bytes."""

from __future__ import annotations

import io
import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps, rc_context
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from phage.errors import counted
from phage.experiments.results.records import Results
from phage.experiments.results.statistics import against_baseline, yields
from phage.kernels import Array

MOST_METHODS = 20
MOST_CIRCUITS = 24
MOST_TACTICS = 40

_WIDTH = 10
_TIMES = 120
_LEGEND_COLUMNS = 3
_STYLE: Any = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "font.size": 9,
    "grid.color": "#e8e8e8",
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "phage",
    "text.parse_math": False,
    "text.usetex": False,
}


Plot = Callable[[Figure, Results], bool]
"""It returns False if there is nothing to plot."""


class _Axis(NamedTuple):
    """What a search spends."""

    label: str
    history: str
    """The key, in a run's result."""
    least: float
    """The axis is logarithmic, so it must begin somewhere."""
    total: Callable[[dict[str, Any]], float]


_SECONDS = _Axis("seconds of search", "history", 1e-3, lambda run: run["seconds"].get("search", 0))
_WORK = _Axis(
    "counted work", "work_history", 1e6, lambda run: sum(t["work"] for t in run["tactics"].values())
)


@contextmanager
def _styled() -> Iterator[None]:
    with rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the viewer's fonts set the text
        yield


def drawn(plot: Plot, results: Results) -> str | None:
    """As SVG."""
    with _styled():
        if not plot(figure := Figure(layout="constrained"), results):
            return None
        figure.savefig(
            text := io.StringIO(), format="svg", metadata={"Date": None, "Creator": None}
        )
    return text.getvalue()


def pages(results: Results) -> bytes | None:
    """A PDF, with a page for each plot of each part."""
    data, unstamped = io.BytesIO(), dict.fromkeys(("CreationDate", "Creator", "Producer"))
    with _styled(), PdfPages(data, metadata=unstamped) as pdf:
        for (heading, part), plot in product(results.parts.items(), PLOTS):
            if plot(figure := Figure(layout="constrained"), part):
                if plot is progress or plot is progress_by_work:
                    _legend(figure, part, loc="upper center", bbox_to_anchor=(0.5, 0))
                figure.text(0, 1.01, heading, fontweight="bold")
                pdf.savefig(figure, bbox_inches="tight")
    return data.getvalue() or None


def overview(figure: Figure, results: Results) -> bool:
    """On all circuits: T-count against work and time, and each method against the baseline."""
    methods = _methods(results)
    circuits = [c for c in results.design.circuits if all(results.done(c, m) for m in methods)]
    if not methods or not circuits:
        return False
    rows = math.ceil(len(methods) / _LEGEND_COLUMNS)
    figure.set_size_inches(_WIDTH, max(3.4, 1 + 0.36 * len(methods)) + 0.22 * rows)
    spent = [_WORK] * _has_work(results) + [_SECONDS]
    *panels, last = figure.subplots(1, len(spent) + 1)
    lowest = {c: min(r["t_count"] for r in _runs(results, [c])) for c in circuits}
    for axes, axis in zip(panels, spent, strict=True):
        times, ends = _times(results, circuits, axis), []
        for method in methods:
            curves = ((_curves(results.done(c, method), times, axis), lowest[c]) for c in circuits)
            logs = [np.log(curve.clip(1) / max(1, low)).mean(axis=0) for curve, low in curves]
            axes.plot(times, above := 100 * np.expm1(np.mean(logs, 0)), **_look(results, method))
            ends.append(above[-1])
        axes.set(xlabel=axis.label, ylim=(0, min(axes.get_ylim()[1], 25 + 3 * max(ends))))
        _time_axis(axes)
    panels[0].set_ylabel("T-count, % above the lowest found")
    panels[0].set_title(f"Geometric mean over {counted(len(circuits), 'circuit')}")
    _intervals(last, results, methods)
    _legend(figure, results, loc="outside lower left")
    return True


def _legend(figure: Figure, results: Results, **place: Any) -> None:
    lines = [Line2D([], [], label=_short(method), **look) for method, look in legend(results)]
    figure.legend(handles=lines, ncols=_LEGEND_COLUMNS, frameon=False, **place)


def _intervals(axes: Axes, results: Results, methods: Sequence[str]) -> None:
    comparisons = against_baseline(results)
    for place, method in enumerate(methods):
        found, look = comparisons.get(method), _look(results, method)
        if found and found.interval:
            axes.plot([100 * (end - 1) for end in found.interval], [place, place], **look)
        if found or method == results.design.baseline:
            axes.plot(100 * (found.ratio - 1) if found else 0, place, "o", color=look["color"])
    axes.axvline(0, color="#555555", linewidth=0.8)
    _label_rows(axes, methods)
    axes.set_title(f"Against {_short(results.design.baseline)}, with 95% intervals", loc="right")
    axes.set_xlabel(f"change in {_short(results.measure.title)}, %")


def progress_by_work(figure: Figure, results: Results) -> bool:
    return _has_work(results) and progress(figure, results, _WORK)


def progress(figure: Figure, results: Results, axis: _Axis = _SECONDS) -> bool:
    """T-count against time for each circuit: the mean over seeds, and their range."""
    methods = _methods(results)
    circuits = [c for c in results.design.circuits if any(results.done(c, m) for m in methods)]
    if not (circuits := circuits[:MOST_CIRCUITS]):
        return False
    across = min(len(circuits), 3 if len(circuits) <= 9 else 4)
    down = math.ceil(len(circuits) / across)
    figure.set_size_inches(_WIDTH, height := 0.3 + 2.3 * down)
    figure.set_layout_engine("none")  # fitting many panels would take half of a report's time
    margins = {"left": 0.08, "right": 0.99, "bottom": 0.55 / height, "top": 1 - 0.3 / height}
    panels = figure.add_gridspec(down, across, wspace=0.3, hspace=0.35, **margins)
    for place, circuit in enumerate(circuits):
        axes, times = figure.add_subplot(panels[place]), _times(results, [circuit], axis)
        ends = [run["t_count"] for run in _runs(results, [circuit])]
        for method in methods:
            if runs := results.done(circuit, method):
                counts, look = _curves(runs, times, axis), _look(results, method)
                axes.plot(times, counts.mean(axis=0), **look)
                band = counts.min(axis=0), counts.max(axis=0)
                axes.fill_between(times, *band, color=look["color"], alpha=0.12, linewidth=0)
        axes.set_title(_short(circuit, 26), y=1)
        if axes.get_ylim()[1] > (top := 2 * max(ends) + 1):  # the start would flatten the rest
            axes.set_ylim(0.95 * min(ends), top)
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
        _time_axis(axes)
    figure.supxlabel(axis.label, y=0.05 / height, fontsize=9)
    figure.supylabel("T-count", x=0, fontsize=9)
    return True


def tactics(figure: Figure, results: Results) -> bool:
    """What each tactic gained, and in how much time. Those that took the most time are shown."""
    totals = yields(results)
    longest = set(sorted(totals, key=lambda key: -totals[key]["seconds"])[:MOST_TACTICS])
    if not (keys := [key for key in totals if key in longest]):
        return False
    figure.set_size_inches(_WIDTH, 0.9 + 0.26 * len(keys))
    colours = [_look(results, method)["color"] for method, _ in keys]
    panels = figure.subplots(1, 2, sharey=True)
    for axes, (name, label) in zip(panels, _YIELDS.items(), strict=True):
        axes.barh(range(len(keys)), [totals[key][name] for key in keys], color=colours)
        axes.set_xlabel(label)
    _label_rows(panels[0], keys)
    return True


_YIELDS = {"gain": "T gates saved, in all runs", "seconds": "seconds, in all runs"}
PLOTS: tuple[Plot, ...] = overview, progress_by_work, progress, tactics


def legend(results: Results) -> list[tuple[str, dict[str, Any]]]:
    """The methods that are plotted, each with its colour and its line style."""
    return [(method, _look(results, method)) for method in _methods(results)]


def _methods(results: Results) -> list[str]:
    """A peer has no history."""
    traced = {row.method for row in results.rows if row.record and "history" in row.record.result}
    return [method for method in results.design.methods if method in traced][:MOST_METHODS]


def _look(results: Results, method: str) -> dict[str, Any]:
    turn, place = divmod(results.design.methods.index(method), 10)
    colour = "#{:02x}{:02x}{:02x}".format(*colormaps["tab10"](place, bytes=True))
    return {"color": colour, "linestyle": "dashed" if turn % 2 else "solid", "linewidth": 1.6}


def _runs(results: Results, circuits: Iterable[str]) -> list[dict[str, Any]]:
    """But for those of peers."""
    cells = (results.done(c, m) for c in circuits for m in results.design.methods)
    return [run for cell in cells for run in cell.values() if "history" in run]


def _has_work(results: Results) -> bool:
    runs = _runs(results, results.design.circuits)
    return all(_WORK.history in run for run in runs) and any(map(_WORK.total, runs))


def _times(results: Results, circuits: Sequence[str], axis: _Axis) -> Array:
    end = max(map(axis.total, _runs(results, circuits)))
    return np.geomspace(max(axis.least, end / 1e4), max(1.2 * end, 10 * axis.least), _TIMES)


def _curves(runs: dict[int, dict[str, Any]], times: Array, axis: _Axis) -> Array:
    """Each run's lowest T-count at each time. It ends at the T-count that the run gave."""
    curves = []
    for run in runs.values():
        start = run["t_count_fused"]
        spent, counts = np.array([(0, start), *run[axis.history]]).T
        lowest = np.minimum(start, counts[np.searchsorted(spent, times, "right") - 1])
        curves.append(np.maximum(lowest, run["t_count"]))
    return np.array(curves)


def _time_axis(axes: Axes) -> None:
    axes.set_xscale("log")
    axes.margins(x=0)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_locator(NullLocator())


def _label_rows(axes: Axes, names: Sequence[str | tuple[str, str]]) -> None:
    labels = [_short(n) if isinstance(n, str) else ": ".join(map(_short, n)) for n in names]
    axes.set_yticks(range(len(names)), labels)
    axes.set_ylim(len(names) - 0.5, -0.5)


def _short(name: str, most: int = 36) -> str:
    """Both ends are kept, as names in a grid tend to differ at the end."""
    return name if len(name) <= most else f"{name[: most // 2 - 1]}…{name[-most // 2 :]}"
