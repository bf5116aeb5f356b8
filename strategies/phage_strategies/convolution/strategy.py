"""The `convolution` strategy."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from phage.plugin import CubicForm, Search, Strategy, Tally, option

from .extract import Split, extract
from .rebuild import Rebuilder, Rebuilt
from .schemes import Scheme, load_schemes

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
                self._hand_over(search, self._rebuild(search, split))
                tally.hits, tally.gain = len(split.products), before - len(search.polynomial)

    def _rebuild(self, search: Search, split: Split) -> Rebuilt:
        """The user's schemes get a second plan, so those that do not help change nothing."""
        schemes, own = load_schemes(search), set(search.identities.user_names)
        as_cczs = search.objective == "ccz" or (self.vary and search.rng.random() < _SHARE_OF_CCZS)
        known = search.form if search.objective == "ccz" else None

        def build(schemes: list[Scheme], generator: np.random.Generator) -> Rebuilt:
            rebuilder, rng = (
                Rebuilder(split, schemes, self.karatsuba),
                generator if self.vary else None,
            )
            return rebuilder.form(known, rng) if as_cczs else rebuilder.gadgets(rng)

        library = [scheme for scheme in schemes if scheme.name not in own]
        usual = build(library, search.rng)
        if len(library) == len(schemes):
            return usual
        for name in {scheme.name for scheme in schemes} & own:
            search.charge(name, Tally(tries=1))
        other = build(schemes, search.stream(self.name))
        return other if own & other.savings.keys() and other.cost <= usual.cost else usual

    def _hand_over(self, search: Search, rebuilt: Rebuilt) -> None:
        result = rebuilt.result
        if isinstance(result, CubicForm):
            gain = (search.form or result).cost - result.cost
            search.offer_form(result, self.name, rebuilt.shares(gain))
        if search.objective != "ccz":
            polynomial = result.expanded() if isinstance(result, CubicForm) else result
            if (gain := len(search.polynomial) - len(polynomial)) <= 0 and not self.vary:
                return
            search.replace(polynomial, self.name, rebuilt.shares(gain))
        for name, (uses, share) in rebuilt.shares(gain).items():
            search.charge(name, Tally(tries=uses, hits=uses, gain=share))
