"""Putting values into a formula, without meeting a huge power or a silent infinity."""

from __future__ import annotations

from functools import lru_cache

from sympy import Expr, Pow, Rational, Symbol

from phage.identities.limits import OutOfReach

_LARGEST_EXPONENT = 4096


@lru_cache(maxsize=4096)
def substitute(expr: Expr, values: tuple[tuple[Symbol, Expr], ...]) -> Expr:
    """With all the values put in at once."""
    rule = dict(values)
    for power in expr.atoms(Pow):
        numbers = power.exp.xreplace(rule).atoms(Rational) if power.exp.free_symbols else ()
        if any(abs(number) > _LARGEST_EXPONENT for number in numbers):
            raise OutOfReach(f"an exponent is over {_LARGEST_EXPONENT}")
    if any(p.exp.is_negative and p.base.xreplace(rule) == 0 for p in expr.atoms(Pow)):
        raise ZeroDivisionError
    return expr.xreplace(rule)
