"""Cutting a circuit into windows, and finding out early if they are not worth reducing."""

from __future__ import annotations

from collections.abc import Iterator

from phage.plugin import FEWEST_REDUCIBLE, Circuit, Context, Window, rungs, sections, t_count
from phage_strategies.gadgets.tuning import Tuning

Piece = Window | Circuit


def pieces_of(
    circuit: Circuit, cap: int | None, tuning: Tuning, context: Context
) -> Iterator[Piece]:
    """Windows that cannot be sorted into groups are cut until each is within the cap."""
    width, whole = max([tuning.width, *rungs(cap or 0)]), max(tuning.whole, cap or 0)
    for section in sections(circuit, tuning.most_wires):
        if isinstance(section, Circuit):
            yield section
            continue
        for window in section.cut(width, whole):
            if cap is None or (
                t_count(window.circuit) <= tuning.most_grouped and not context.objective.keeps_cczs
            ):
                yield window
            else:
                yield from window.cut(0 if context.postselect else cap, 0)


def samples_of(pieces: list[Piece], sizes: list[int], count: int) -> list[tuple[Window, int]]:
    """Windows from all along the circuit, each with the number of T gates that it stands for.

    One that is larger than its share of the whole is never missed.
    """
    total = sum(size for size in sizes if size >= FEWEST_REDUCIBLE)
    stride, passed, samples = total / count, 0, []
    for piece, size in zip(pieces, sizes, strict=True):
        if isinstance(piece, Window) and size >= FEWEST_REDUCIBLE:
            marks = round((passed + size) / stride) - round(passed / stride)
            samples += [(piece, round(marks * stride))] * bool(marks)
            passed += size
    return samples
