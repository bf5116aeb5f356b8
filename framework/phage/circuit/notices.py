"""What a user should know about a circuit that was read, since it bears on the counts."""

from __future__ import annotations

import math

import numpy as np

from phage.circuit.circuit import DETAIL, Circuit
from phage.circuit.rounding import near_misses
from phage.circuit.rows import is_gate
from phage.errors import counted

_MOST_NAMES = 5


def notices(circuit: Circuit) -> list[str]:
    """One line for each matter: the reader's own, rounded angles, and gates of unknown content."""
    found = (_on_rounding(circuit), _on_opaque_gates(circuit))
    return [*circuit.layout.notices, *filter(None, found)]


def opaque_gates(circuit: Circuit) -> int:
    """How many gates have no known matrix, so that no count includes what they hold."""
    return int(np.count_nonzero(is_gate(circuit.rows, "opaque")))


def _on_rounding(circuit: Circuit) -> str | None:
    if not (misses := near_misses(circuit)):
        return None
    enough = 10.0 ** math.ceil(math.log10(max(1e-12, *misses.values())))
    return (
        f"{counted(len(misses), 'angle')} such as {float(next(iter(misses)))!r} came close to a "
        f"multiple of pi/4 but stayed as written; --angle-tolerance {enough:.0e} would round "
        + ("them" if len(misses) > 1 else "it")
    )


def _on_opaque_gates(circuit: Circuit) -> str | None:
    places = circuit.rows[is_gate(circuit.rows, "opaque"), DETAIL]
    if not len(places):
        return None
    names = sorted({circuit.details[place].label or "opaque" for place in set(places.tolist())})
    listed = ", ".join(names[:_MOST_NAMES]) + ", ..." * (len(names) > _MOST_NAMES)
    return (
        f"could not see into {counted(len(places), 'opaque gate')} ({listed}); "
        "any T gates inside are neither counted nor optimised"
    )
