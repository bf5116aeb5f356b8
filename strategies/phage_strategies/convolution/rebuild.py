"""A polynomial with its products rebuilt."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from phage.plugin import Credit, CubicForm, PhasePolynomial, apportioned, cubic

from .extract import Split
from .planner import Planner
from .schemes import Output, Scheme


class Rebuilt(NamedTuple):
    result: PhasePolynomial | CubicForm
    savings: dict[str, Credit]
    """For each scheme that was used, how often, and the CCZs that this saved."""
    saved: int
    """All the CCZs that were saved, by the schemes and by taking residues."""

    @property
    def cost(self) -> int:
        return self.result.cost if isinstance(self.result, CubicForm) else len(self.result)

    def shares(self, gain: int) -> dict[str, Credit]:
        return apportioned(gain, self.savings, self.saved)


@dataclass(frozen=True)
class Rebuilder:
    split: Split
    schemes: Sequence[Scheme]
    karatsuba: bool

    def gadgets(self, rng: np.random.Generator | None = None) -> Rebuilt:
        """With few T gadgets. A generator gives one of many variants that are about as good."""
        remainder, output = self.split.remainder, self._output("t", rng)
        form = cubic.form_of(remainder.wires, output.cczs, remainder.parities)
        return self._rebuilt(cubic.to_gadgets(form, output.blocks), output)

    def form(self, known: CubicForm | None, rng: np.random.Generator | None = None) -> Rebuilt:
        """With few CCZs. A known form of the whole may have the best view of the remainder."""
        wires = self.split.remainder.wires
        remainders = [cubic.recover_form(self.split.remainder)]
        if known is not None and remainders[0].cost:
            schoolbook = [ccz for product in self.split.products for ccz in product.cczs()]
            remainders.append(cubic.joined(wires, known, cubic.form_of(wires, schoolbook)))
        output, remainder = self._output("ccz", rng), min(remainders, key=lambda form: form.cost)
        return self._rebuilt(
            cubic.joined(wires, remainder, cubic.form_of(wires, output.cczs)), output
        )

    def _output(self, objective: str, rng: np.random.Generator | None) -> Output:
        planner, output = Planner(self.schemes, objective, self.karatsuba, rng), Output()
        for product in self.split.products:
            planner.rebuild(product, output)
        return output

    def _rebuilt(self, result: PhasePolynomial | CubicForm, output: Output) -> Rebuilt:
        schoolbook = sum(len(product.a) * len(product.b) for product in self.split.products)
        return Rebuilt(result, output.savings, schoolbook - output.size)
