"""Collecting the moves that gain on some circuits, and sorting them into identities."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from phage import api
from phage.circuit import Circuit
from phage.discovery.shrinking import gain_of, shrunk
from phage.discovery.writing import Heading, Side, identity_text, in_sparse_basis, wire_names
from phage.errors import counted
from phage.identities import limits
from phage.identities.disguise import Known
from phage.polynomial import bits
from phage.search.search import Search
from phage.search.strategy import Strategy
from phage.tactics.equivalence import Codeword
from phage.tactics.moves import Move

_CHOICES = 8
"""Of the moves that a tactic offers. The one that shrinks furthest is made."""
_IDLE_MOVES = 10
_LONGEST = 1000
"""T gadgets in a move that is shrunk."""


@dataclass
class Discovery:
    """One identity, in all the bases in which it was met."""

    codeword: Codeword
    left: list[int]
    """Its points that were present where it first gained."""
    known_as: str | None
    uses: Counter[str] = field(default_factory=Counter)
    """By circuit."""
    gain: int = 0

    @property
    def wires(self) -> int:
        return self.codeword.invariant[0]

    def text(self, name: str) -> str:
        """As a file. It is shifted so that one of the gadgets that it adds is empty."""
        origin, *right = (point for point in self.codeword.points if point not in self.left)
        masks = in_sparse_basis([point ^ origin for point in (*self.left, *right)])
        sides = Side(masks[: len(self.left)]), Side(masks[len(self.left) :])
        circuits = ", ".join(name for name, _ in self.uses.most_common())
        doc = (
            f"{len(self.left)} T gadgets on {self.wires} wires are {len(right)}. In some basis it "
            f"gained {counted(self.uses.total(), 'time')}, {counted(self.gain, 'T gate')} in all."
        )
        heading = Heading(name, doc, f"Found by phage identities discover, in {circuits}.")
        return identity_text(heading, wire_names(self.wires), *sides)


class Survey:
    """Descends on circuits by the moves of some tactics, and keeps count of their identities.

    With `after`, that strategy runs first, so that only what it leaves is surveyed.
    """

    def __init__(
        self, tactics: Sequence[str] = ("todd",), after: Strategy | None = None, **options: Any
    ) -> None:
        """The options are those of `phage.optimize`."""
        self.moves = self.too_wide = 0
        self._tactics, self._after, self._options = tuple(tactics), after, options
        self._rng = random.Random(options.get("seed", 0))
        self._found: dict[object, list[Discovery]] = {}
        self._known: Known | None = None

    def add(self, circuit: Circuit, name: str) -> None:
        descent = visiting(lambda search: self._descend(search, name))
        api.optimize(circuit, descent, verify=False, **self._options)

    def ranked(self) -> list[Discovery]:
        """Those that were used most come first, and of those the smallest."""
        every = (discovery for group in self._found.values() for discovery in group)
        return sorted(every, key=lambda each: (-each.uses.total(), len(each.codeword), each.wires))

    def _descend(self, search: Search, circuit: str) -> None:
        self._known = self._known or Known(search.identities)
        tactics, idle = search.tactics(self._tactics), 0
        if self._after is not None:
            self._after.run(search)
        while idle <= _IDLE_MOVES and not search.stopped:
            moves = [move for tactic in tactics for move in search.propose(tactic, _CHOICES)]
            if gaining := [move for move in moves if move.gain > 0]:
                idle = 0
                search.apply(self._smallest(search, gaining, circuit))
            else:
                idle += 1
                for move in [move for move in moves if move.gain == 0][:1]:
                    search.apply(move)

    def _smallest(self, search: Search, moves: Iterable[Move], circuit: str) -> Move:
        present = set(search.polynomial.masks())
        shortest = sorted(moves, key=lambda move: len(move.parities))[:3]
        masks = (bits.to_ints(move.parities) for move in shortest if len(move.parities) <= _LONGEST)
        points = min((shrunk(each, present, self._rng) for each in masks), key=len, default=None)
        self.moves += 1
        if points is None or not self._count(Codeword(points), present, circuit):
            self.too_wide += 1
        return Move.of(shortest[0].tactic, search.polynomial, points) if points else shortest[0]

    def _count(self, codeword: Codeword, present: set[int], circuit: str) -> bool:
        """Returns whether it has few enough wires for a file."""
        if codeword.invariant[0] > limits.WIRES:
            return False
        group = self._found.setdefault(codeword.invariant, [])
        found = next((each for each in group if codeword.is_image_of(each.codeword)), None)
        if found is None:
            assert self._known is not None
            left = [point for point in codeword.points if point in present][: len(codeword) - 1]
            group.append(found := Discovery(codeword, left, self._known.name_of(codeword)))
        found.uses[circuit] += 1
        found.gain += gain_of(codeword.points, present)
        return True


def visiting(visit: Callable[[Search], None]) -> Strategy:
    @dataclass(frozen=True)
    class Visit(Strategy):
        """Hand each search to a survey."""

        name = "survey"

        def run(self, search: Search) -> None:
            visit(search)

    return Visit()
