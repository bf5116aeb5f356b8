"""An identity between T gadgets as YAML that people can read."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import permutations
from string import ascii_lowercase
from textwrap import fill
from typing import NamedTuple

from phage.discovery.cliffords import complete
from phage.identities.instance import Ccz
from phage.support.gf2 import ones
from phage.tactics.embedding import Shape
from phage.tactics.points import PointSet

_ANGLES = {1: "pi/4", 2: "pi/2", 4: "pi", 6: "-pi/2", 7: "-pi/4"}


class Side(NamedTuple):
    gadgets: Sequence[int] = ()
    cczs: Sequence[Ccz] = ()


class Heading(NamedTuple):
    name: str
    doc: str
    source: str
    tags: Sequence[str] = ()


def in_sparse_basis(masks: Sequence[int]) -> list[int]:
    """The same distinct non-zero parities on the fewest wires, with few wires in each."""
    span = Shape(PointSet(masks)).span
    rows = [span.reduce(mask)[1] for mask in masks]
    columns = [sum((row >> bit & 1) << i for i, row in enumerate(rows)) for bit in range(len(span))]
    lighter = True
    while lighter:
        lighter = False
        for a, b in permutations(range(len(columns)), 2):
            if (columns[a] ^ columns[b]).bit_count() < columns[a].bit_count():
                columns[a], lighter = columns[a] ^ columns[b], True
    columns.sort(key=lambda column: -column.bit_count())
    return [sum((c >> i & 1) << bit for bit, c in enumerate(columns)) for i in range(len(rows))]


def wire_names(count: int) -> list[str]:
    return list(ascii_lowercase[:count]) if count <= 26 else [f"x{i}" for i in range(count)]


def identity_text(heading: Heading, wires: Sequence[str], left: Side, right: Side) -> str:
    """The sides must be equal up to a Clifford, which is added to the right one."""
    signs, gadgets, czs = complete([*left.gadgets, *right.gadgets], [*left.cczs, *right.cczs])

    def parity(mask: int) -> str:
        return " + ".join(wires[wire] for wire in ones(mask))

    def statements(side: Side, power: int) -> list[str]:
        lines = [f"ccz({', '.join(map(parity, ccz))})" for ccz in side.cczs]
        masks = sorted(side.gadgets, key=lambda mask: (mask.bit_count(), *ones(mask)))
        return lines + [f"gadget({parity(m)}; {_ANGLES[power * signs[m] % 8]})" for m in masks]

    cliffords = [f"gadget({parity(m)}; {_ANGLES[-angle % 8]})" for m, angle in gadgets.items()]
    cliffords += [f"cz({parity(a)}, {parity(b)})" for a, b in czs]
    lines = [
        f"name: {heading.name}",
        *_folded("doc", heading.doc),
        *_folded("source", heading.source),
        *[f"tags: [{', '.join(heading.tags)}]"] * bool(heading.tags),
        f"wires: {', '.join(wires)}",
        *_block("left", statements(left, 1)),
        *_block("right", [*statements(right, -1), *cliffords]),
    ]
    return "\n".join(lines) + "\n"


def _folded(key: str, text: str) -> list[str]:
    indented = fill(text, 100, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
    return [f"{key}: >", indented]


def _block(key: str, lines: Iterable[str]) -> list[str]:
    return [f"{key}: |", *(f"  {line}" for line in lines)]
