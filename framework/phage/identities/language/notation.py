"""Writing angles and conditions in the language's own syntax."""

from __future__ import annotations

from sympy import Expr, pi


def reduced(half_turns: Expr) -> Expr:
    """The same angle with its rational part in (−1, 1]."""
    number, rest = half_turns.as_coeff_Add()
    return 1 - (1 - number) % 2 + rest


def formula(expr: Expr) -> str:
    return str(expr).replace("**", "^")


def radians(half_turns: Expr) -> Expr:
    angle = (half_turns * pi).expand()
    return angle.factor() if angle.is_polynomial() else angle.powsimp()


def angle_text(half_turns: Expr) -> str:
    return formula(radians(half_turns))
