"""Phase polynomials over packed words, and the exact check on their rewrites."""

from phage.polynomial.polynomial import CubicForm, PhasePolynomial
from phage.polynomial.signature import is_clifford

__all__ = ["CubicForm", "PhasePolynomial", "is_clifford"]
