"""What matching needs of a Boolean identity."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from phage.kernels import Array
from phage.tactics.boolean.spectra import spectra
from phage.views.xag import Xag, truth_tables

MOST_INPUTS = 12
MOST_FREE = 3
"""Wires that only `given` ties to the others."""


@dataclass(frozen=True, eq=False)
class Pattern:
    """An identity at one size."""

    name: str
    function: Xag
    """What is sought."""
    network: Xag
    """What takes its place."""
    given: Xag | None = None

    @cached_property
    def tables(self) -> Array:
        return truth_tables(self.function)

    @cached_property
    def spectra(self) -> Array:
        return spectra(self.tables, self.function.inputs)

    @cached_property
    def nonlinear(self) -> list[int]:
        """The places of the outputs that need ANDs."""
        return np.flatnonzero(np.count_nonzero(self.spectra, axis=1) > 1).tolist()  # type: ignore[no-any-return]

    @cached_property
    def anchor(self) -> tuple[int, list[int]] | None:
        """The output that is sought first, and its inputs. None if no output has enough of them.

        It has the most inputs, and then the most varied spectrum, which leaves fewest symmetries.
        """
        supports = np.bitwise_or.reduce((self.spectra != 0) * np.arange(self.spectra.shape[1]), 1)
        ranks = {
            o: (int(supports[o]).bit_count(), len({*abs(self.spectra[o])})) for o in self.nonlinear
        }
        if (output := max(ranks, key=ranks.__getitem__, default=None)) is None:
            return None
        wires = [wire for wire in range(self.function.inputs) if supports[output] >> wire & 1]
        free = self.function.inputs - len(wires)
        return (output, wires) if free <= (0 if self.given is None else MOST_FREE) else None


Patterns = Callable[[], Sequence[Pattern]]
"""They are made, and their identities proved, only when a tactic first needs them."""
