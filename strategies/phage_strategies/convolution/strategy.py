"""The `convolution` strategy."""

from __future__ import annotations

from dataclasses import dataclass

from phage.plugin import Search, Strategy, option

from .extract import extract
from .rebuild import Rebuilder
from .schemes import load_schemes

_WORK = 3_000_000
_WORK_A_GADGET = 10_000
_SHARE_OF_CCZS = 0.5
"""Of the variants. Their CCZs are left apart, as a descent finds better ways to join them."""


@dataclass(frozen=True)
class Convolution(Strategy):
    """Find products of binary polynomials, and rebuild them from multiplication schemes."""

    name = "convolution"

    karatsuba: bool = option(
        False,
        "Only halve the factors, by Karatsuba's identity: fewer CNOTs, and more T gates.",
    )
    vary: bool = option(
        False,
        "Build a random variant, and go on from it even if it has more T gadgets, as a new start "
        "for `flips` or `todd`.",
    )

    def run(self, search: Search) -> None:
        with search.tally(self.name) as tally:
            tally.tries, before = 1, len(search.polynomial)
            tally.work = _WORK + _WORK_A_GADGET * before
            split = extract(search.polynomial, lambda: search.stopped)
            if split.products:
                self._rebuild(search, Rebuilder(split, load_schemes(search), self.karatsuba))
                tally.hits, tally.gain = len(split.products), before - len(search.polynomial)

    def _rebuild(self, search: Search, rebuilder: Rebuilder) -> None:
        rng = search.rng if self.vary else None
        if search.objective == "ccz":
            search.offer_form(rebuilder.form(search.form, rng), self.name)
        elif rng is not None and rng.random() < _SHARE_OF_CCZS:
            search.offer_form(form := rebuilder.form(None, rng), self.name)
            search.replace(form.expanded(), self.name)
        elif len(rebuilt := rebuilder.gadgets(rng)) < len(search.polynomial) or self.vary:
            search.replace(rebuilt, self.name)
