"""A polynomial with its products rebuilt."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from phage.plugin import CubicForm, PhasePolynomial, cubic

from .extract import Split
from .planner import Planner
from .schemes import Pieces, Scheme


@dataclass(frozen=True)
class Rebuilder:
    split: Split
    schemes: Sequence[Scheme]
    karatsuba: bool

    def gadgets(self, rng: np.random.Generator | None = None) -> PhasePolynomial:
        """With few T gadgets. A generator gives one of many variants that are about as good."""
        remainder, pieces = self.split.remainder, self._pieces("t", rng)
        form = cubic.form_of(remainder.wires, pieces.cczs, remainder.parities)
        return cubic.to_gadgets(form, pieces.blocks)

    def form(self, known: CubicForm | None, rng: np.random.Generator | None = None) -> CubicForm:
        """With few CCZs. A known form of the whole may have the best view of the remainder."""
        wires = self.split.remainder.wires
        remainders = [cubic.recover_form(self.split.remainder)]
        if known is not None and remainders[0].cost:
            schoolbook = [ccz for product in self.split.products for ccz in product.cczs()]
            remainders.append(cubic.joined(wires, known, cubic.form_of(wires, schoolbook)))
        rebuilt = cubic.form_of(wires, self._pieces("ccz", rng).cczs)
        return cubic.joined(wires, min(remainders, key=lambda form: form.cost), rebuilt)

    def _pieces(self, objective: str, rng: np.random.Generator | None) -> Pieces:
        planner, pieces = Planner(self.schemes, objective, self.karatsuba, rng), Pieces()
        for product in self.split.products:
            planner.rebuild(product, pieces)
        return pieces
