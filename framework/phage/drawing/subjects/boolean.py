"""A Boolean identity as one network, in which both sides read the same inputs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from phage.drawing.subjects.ands import MAX_SIGNALS, AndPicture, Signal
from phage.errors import counted
from phage.identities.judgement import assignments
from phage.support.limits import require
from phage.views.logic import FALSE, TRUE

if TYPE_CHECKING:
    from phage.identities import BooleanIdentity

_MOST_ON_THE_LEFT = 24
"""ANDs. A longer left side only states the function, and would hide the right one."""


def identity_picture(identity: BooleanIdentity, sizes: Mapping[str, int]) -> AndPicture:
    from phage.views.xag import AND

    sides, at = identity.at(sizes), assignments(identity.completed(sizes))
    shown = {"left": sides.left} if sides.left.ands <= _MOST_ON_THE_LEFT else {}
    shown["right"] = sides.right
    require(sides.right.inputs + sides.right.ands, MAX_SIGNALS, "wires and ANDs to draw")
    names = enumerate(_names(sides.inputs), 1)
    signals = {frozenset([atom]): Signal("input", name=name) for atom, name in names}
    inputs, outputs = list(signals), {}
    for side, network in shown.items():
        forms = [each for form in (FALSE, *inputs) for each in (form, form ^ TRUE)]
        for kind, a, b in network.gates.tolist():
            form = frozenset([1 + len(signals)]) if kind == AND else forms[a] ^ forms[b]
            forms += form, form ^ TRUE
            if kind == AND:
                signals[form] = Signal("and", (forms[a], forms[b]))
        for name, literal in zip(_names(sides.outputs), network.outputs, strict=True):
            outputs[f"{name} ({side})"] = forms[literal]
    counts = [f"{counted(network.ands, 'AND')} on the {side}" for side, network in shown.items()]
    given = identity.entry.program.written.get("given")
    notes = [at, given and f"given {given}", *counts]
    return AndPicture(signals, outputs, f"{identity.name}: {', '.join(filter(None, notes))}")


def _names(sets: Sequence[tuple[str, int]]) -> Iterator[str]:
    for name, width in sets:
        yield from [name] if width == 1 else (f"{name}[{place}]" for place in range(width))
