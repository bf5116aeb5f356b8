"""A rule's terms as gadgets on parities, without SymPy."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from phage.circuit.angle import Angle
from phage.errors import InputError
from phage.identities import limits
from phage.identities.limits import Allowance
from phage.identities.rule import Polynomial, Rule, Term
from phage.identities.spectra import ONE, Boolean, Spectrum, indicator
from phage.support.gf2 import ones


def opened(terms: Iterable[Term]) -> dict[int, Term]:
    """By mask, the fused gadgets whose product is that of the terms, up to a global phase."""
    angles: defaultdict[int, Angle] = defaultdict(Angle)
    symbols: defaultdict[int, defaultdict[str, Fraction]]
    symbols = defaultdict(lambda: defaultdict(Fraction))
    for term in terms:
        for mask, share in _shares(term.operands or (term.polynomial,)).items():
            angles[mask] += term.angle * share
            for name, times in term.symbols:
                symbols[mask][name] += times * share
    return {
        mask: Term(_parity(mask), angle, tuple(sorted(p for p in symbols[mask].items() if p[1])))
        for mask, angle in angles.items()
        if angle.eighths != 0 or any(symbols[mask].values())
    }


def beyond_t_gadgets(rule: Rule) -> str | None:
    """What the rule has that a search among T gadgets cannot use in full, if anything."""
    terms = (*rule.left, *rule.right)
    if rule.given:
        return "'given'"
    if any(monomial.bit_count() > 1 for t in terms for part in t.operands for monomial in part):
        return "products"
    single = all(len(term.operands) == 1 for term in terms)
    if single and opened(rule.left) == opened(rule.right):
        return None
    if any(term.symbols for term in terms):
        return "symbolic angles"
    finer = any((term.angle * 2 / 2 ** len(term.operands)).eighths is None for term in terms)
    return "angles that are not multiples of pi/4" if finer else None


@lru_cache(maxsize=4096)
def _shares(factors: tuple[Polynomial, ...]) -> Spectrum:
    """The multiple of a term's angle that falls on each parity."""
    budget = Allowance(limits.GADGETS, lambda: InputError("a term opens into too many gadgets"))
    product = indicator((_boolean(factor).plus(ONE) for factor in factors), budget)
    return {mask: -2 * share for mask, share in product.items() if mask}


def _boolean(polynomial: Polynomial) -> Boolean:
    linear = sum(monomial for monomial in polynomial if monomial.bit_count() == 1)
    return Boolean(linear, frozenset(_parity(m) for m in polynomial if m.bit_count() != 1))


def _parity(mask: int) -> Polynomial:
    return frozenset(1 << wire for wire in ones(mask))
