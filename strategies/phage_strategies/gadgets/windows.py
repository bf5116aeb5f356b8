"""Cutting a circuit into windows, sampling them, and joining them again."""

from __future__ import annotations

from collections.abc import Iterator

from phage.plugin import (
    FEWEST_REDUCIBLE,
    Assembly,
    Circuit,
    Context,
    Window,
    caps_to_try,
    sections,
    t_count,
)
from phage_strategies.gadgets.tuning import Tuning

Section = Window | Circuit


def sections_of(
    circuit: Circuit, cap: int | None, tuning: Tuning, context: Context
) -> Iterator[Section]:
    """Windows that cannot be sorted into groups are cut until each is within the cap."""
    width, whole = max([tuning.width, *caps_to_try(cap or 0)]), max(tuning.whole, cap or 0)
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


def samples_of(pieces: list[Section], sizes: list[int], count: int) -> list[tuple[Window, int]]:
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


class Joiner:
    """Joins the pieces again, and tells the verifier where each changed window begins and ends."""

    def __init__(self, circuit: Circuit, context: Context) -> None:
        self.t_count = t_count(circuit)
        """Of the whole circuit, with the windows that have been replaced so far."""
        self._original, self._context, self._pieces = circuit, context, 0
        self._given, self._output = (Assembly(circuit.layout, context.postselect) for _ in range(2))
        self._cuts: set[tuple[int, int]] = set()

    @property
    def ancillas(self) -> int:
        return self._output.ancillas

    def add(self, piece: Section, better: Circuit | None) -> None:
        self._pieces += 1
        if isinstance(piece, Circuit):
            self._given.copy(piece)
            self._output.copy(piece)
            return
        start = len(self._given), len(self._output)
        self._given.place(piece.circuit, piece.wires)
        self._output.place(piece.circuit if better is None else better, piece.wires)
        if better is not None:
            self._cuts |= {start, (len(self._given), len(self._output))}
            self.t_count += t_count(better) - t_count(piece.circuit)

    def circuit(self) -> Circuit:
        if not self._cuts:
            return self._original
        output = self._output.build()
        if self._pieces > 1:
            self._context.through(self._given.build())
            self._context.through(output, sorted(self._cuts))
        return output
