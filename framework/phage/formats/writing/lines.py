"""The lines of a file: gates in bulk, and comments."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from phage.circuit import GATES, Circuit, Detail, Layout
from phage.circuit.circuit import DETAIL, GATE
from phage.circuit.rows import is_gate, part
from phage.errors import InputError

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


def refuse_opaque(circuit: Circuit, format: str) -> None:
    for operation in part(circuit, is_gate(circuit.rows, "opaque")):
        cause = f"{format} cannot hold the opaque gate '{operation.label}'"
        raise InputError(f"{cause}; write a .qasm file")


def comment_lines(layout: Layout, marker: str) -> Iterator[str]:
    """The layout's comments, and one for the wires that the file has no other way to prepare."""
    comments = list(layout.comments)
    if layout.initialised:
        names = ", ".join(map(layout.name_of, layout.initialised))
        comments.append(f"These wires are no inputs, and must start in |0>: {names}")
    return (f"{marker} {line}\n" for comment in comments for line in comment.splitlines())
