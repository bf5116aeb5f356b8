"""What the writers share: lines in bulk, and names that a format accepts."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count

import numpy as np

from phage.circuit import GATES, Circuit, Detail, Layout
from phage.circuit.circuit import DETAIL, GATE

_CHUNK = 1 << 16

Wording = Callable[[str, Detail], tuple[str, str]]
"""From a gate's name and detail to the text before its operands, and the text after them."""


def gate_lines(
    circuit: Circuit, names: Sequence[str], separator: str, wording: Wording
) -> Iterator[str]:
    """The text of all gates. Python code runs once for each kind of gate, not once a gate."""
    first = np.array([*names, ""], object)  # the padding -1 picks the empty string
    later = np.array([*(separator + name for name in names), ""], object)

    def ends(kind: int) -> tuple[str, str]:
        detail = circuit.details[kind // len(GATES)]
        before, after = wording(GATES[kind % len(GATES)].name, detail)
        return before, "".join(later[wire] for wire in detail.more_wires) + after

    for start in range(0, len(circuit), _CHUNK):
        rows = circuit.rows[start : start + _CHUNK]
        keys = rows[:, DETAIL].astype(np.int64) * len(GATES) + rows[:, GATE]
        kinds, kind_of = np.unique(keys, return_inverse=True)
        cells = np.empty((len(rows), 5), object)
        cells[:, ::4] = np.array([ends(kind) for kind in kinds.tolist()], object)[kind_of]
        cells[:, 1] = first[rows[:, 1]]
        cells[:, 2:4] = later[rows[:, 2:DETAIL]]
        yield "".join(cells.ravel().tolist())


def comment_lines(layout: Layout, marker: str) -> Iterator[str]:
    """The layout's comments, and one for the wires that the file has no other way to prepare."""
    comments = list(layout.comments)
    if layout.initialised:
        names = ", ".join(map(layout.name_of, layout.initialised))
        comments.append(f"These wires are no inputs, and must start in |0>: {names}")
    return (f"{marker} {line}\n" for comment in comments for line in comment.splitlines())


def unique_names(
    wanted: Sequence[str], repair: Callable[[str], str], reserved: Iterable[str] = ()
) -> list[str]:
    """Distinct names. Those that `repair` leaves alone and that are not reserved stay."""
    taken = set(reserved)
    names: list[str | None] = []
    for name in wanted:
        names.append(name if repair(name) == name and name not in taken else None)
        taken.add(name)
    return [kept or _fresh(repair(name), taken) for kept, name in zip(names, wanted, strict=True)]


def _fresh(stem: str, taken: set[str]) -> str:
    endings = (f"_{number}" if number > 1 else "_" * number for number in count())
    name = next(stem + ending for ending in endings if stem + ending not in taken)
    taken.add(name)
    return name
