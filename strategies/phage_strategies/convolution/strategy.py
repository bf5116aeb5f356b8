"""The `convolution` strategy."""

from __future__ import annotations

from dataclasses import dataclass

from phage.plugin import Search, Strategy, option

from .extract import extract
from .rebuild import Rebuilder
from .schemes import load_schemes


@dataclass(frozen=True)
class Convolution(Strategy):
    """Find products of binary polynomials, and rebuild them from multiplication schemes."""

    name = "convolution"

    split_above: int | None = option(
        None,
        "Halve factors of more terms by Karatsuba's identity, for fewer CNOTs and more T gates. "
        "1 is Karatsuba only.",
        minimum=1,
    )

    def run(self, search: Search) -> None:
        with search.tally(self.name) as tally:
            tally.tries, before = 1, len(search.polynomial)
            split = extract(search.polynomial, lambda: search.stopped)
            if not split.products:
                return
            rebuilder = Rebuilder(split, load_schemes(search), self.split_above)
            if search.objective == "ccz":
                search.offer_form(rebuilder.form(search.form), self.name)
            elif len(rebuilt := rebuilder.gadgets()) < before:
                search.replace(rebuilt, self.name)
            tally.hits, tally.gain = len(split.products), before - len(search.polynomial)
