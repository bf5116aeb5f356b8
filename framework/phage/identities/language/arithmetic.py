"""From parse trees to SymPy angles and conditions. No text is ever evaluated."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import factorial
from typing import Any, NamedTuple

from sympy import (
    And,
    Basic,
    Eq,
    Expr,
    Ge,
    Gt,
    Le,
    Lt,
    Mod,
    Mul,
    Ne,
    Not,
    Or,
    Pow,
    Rational,
    Symbol,
    pi,
)

from phage.identities import limits
from phage.identities.language.fragment import ANGLE, CHOICE, SIZE, Fragment, Names
from phage.identities.language.refusals import NUMBER_FUNCTIONS

_RELATIONS = {"<": Lt, "<=": Le, "≤": Le, ">": Gt, ">=": Ge, "≥": Ge}
_RELATIONS |= {"==": Eq, "=": Eq, "!=": Ne, "≠": Ne}
_CONNECTIVES = {"where": And, "both": And, "either": Or, "negated": Not}


class _Value(NamedTuple):
    expr: Expr
    degree: int = 0
    """A bound on the degree in the sizes, known without expanding."""
    angular: bool = False
    """Whether pi or a symbolic angle occurs."""


@dataclass(frozen=True)
class Arithmetic:
    fragment: Fragment
    names: Names
    in_condition: bool = False

    def angle(self, tree: Any) -> Expr:
        return self._value(tree).expr

    def number(self, tree: Any) -> Expr:
        value = self._value(tree)
        if value.angular:
            raise self.fragment.error(tree, "expected a number here, not an angle")
        return value.expr

    def condition(self, tree: Any) -> Basic:
        if tree.data in _CONNECTIVES:
            return _CONNECTIVES[tree.data](*map(self.condition, tree.children))
        sides = [self.number(child) for child in tree.children[::2]]
        links = zip(sides, tree.children[1::2], sides[1:], strict=False)
        return And(*(_RELATIONS[sign](left, right) for left, sign, right in links))

    def _value(self, tree: Any) -> _Value:
        value: _Value = getattr(self, f"_{tree.data}")(*tree.children)
        if value.degree > limits.DEGREE:
            raise self.fragment.error(tree, f"the degree in the sizes is over {limits.DEGREE}")
        if any(max(abs(r.p), r.q) > limits.NUMBER for r in value.expr.atoms(Rational)):
            raise self.fragment.error(tree, "this number has over 100 digits")
        if self.in_condition and any(power.exp.is_negative for power in value.expr.atoms(Pow)):
            raise self.fragment.error(tree, "a condition cannot divide by a size or a choice")
        return value

    def _number(self, token: Any) -> _Value:
        return _Value(Rational(*Fraction(str(token)).as_integer_ratio()))

    def _name(self, token: Any) -> _Value:
        if token in ("pi", "π"):
            return _Value(pi, angular=True)
        kinds = (SIZE, CHOICE) if self.in_condition else (SIZE, CHOICE, ANGLE)
        name = self.fragment.look_up(token, kinds, self.names)
        kind = self.names.get(name)
        return _Value(Symbol(name), int(kind in (SIZE, CHOICE)), kind == ANGLE)

    def _call(self, function: Any, *arguments: Any) -> _Value:
        if function in self.names or function in ("pi", "π"):
            raise self.fragment.error(
                function, f"a product needs its '*', as in {function}*(n - 1)"
            )
        if function != "binomial":
            advice = NUMBER_FUNCTIONS.get(function.lower(), "the only one is binomial(n, 2)")
            raise self.fragment.error(function, f"there is no function '{function}'; {advice}")
        if len(arguments) != 2:
            raise self.fragment.error(function, "'binomial' is written binomial(n, 2)")
        top, taken = self._value(arguments[0]), self.number(arguments[1])
        if top.angular:
            raise self.fragment.error(arguments[0], "expected a number here, not an angle")
        if not (taken.is_Integer and 0 <= taken <= limits.WIRES):
            message = (
                f"the second argument of 'binomial' is a whole number up to {limits.WIRES}; for "
                "one that follows a subset's size, write a loop for each size, as 'each U[2] in S'"
            )
            raise self.fragment.error(arguments[1], message)
        return _Value(choose(top.expr, int(taken)), top.degree * int(taken))

    def _unary(self, sign: Any, tree: Any) -> _Value:
        value = self._value(tree)
        return value._replace(expr=-value.expr) if sign == "-" else value

    def _binary(self, left: Any, sign: Any, right: Any) -> _Value:
        a, b = self._value(left), self._value(right)
        if sign in "+-":
            total = a.expr + b.expr if sign == "+" else a.expr - b.expr
            return _Value(total, max(a.degree, b.degree), a.angular or b.angular)
        if sign == "%":
            return self._remainder(a, sign, b)
        if b.angular and (a.angular or sign == "/"):
            raise self.fragment.error(
                sign, "an angle can be multiplied or divided only by a number"
            )
        if sign == "/" and b.expr.expand() == 0:
            raise self.fragment.error(sign, "division by zero")
        result = a.expr * b.expr if sign == "*" else a.expr / b.expr
        return _Value(result, a.degree + b.degree, a.angular or b.angular)

    def _remainder(self, a: _Value, sign: Any, b: _Value) -> _Value:
        if not self.in_condition:
            raise self.fragment.error(sign, "'%' is allowed only in 'where'")
        if a.expr.has(Mod):
            raise self.fragment.error(sign, "one '%' cannot stand inside another")
        if not (b.expr.is_Integer and b.expr > 0):
            raise self.fragment.error(sign, "'%' needs a positive whole number on its right")
        return a._replace(expr=Mod(a.expr, b.expr, evaluate=not a.expr.free_symbols))

    def _power(self, left: Any, right: Any) -> _Value:
        base, exponent = self._value(left), self.number(right)
        if base.angular:
            raise self.fragment.error(left, "an angle cannot be raised to a power")
        if not _is_exponent(exponent):
            message = f"an exponent must be linear, in whole numbers up to {limits.EXPONENT}"
            raise self.fragment.error(right, message)
        if exponent.free_symbols and not (base.expr.is_Rational and base.expr != 0):
            raise self.fragment.error(left, "only a non-zero number can have a symbolic exponent")
        if exponent.is_negative and base.expr.expand() == 0:
            raise self.fragment.error(left, "division by zero")
        degree = 1 if exponent.free_symbols else base.degree * abs(int(exponent))
        return _Value(base.expr**exponent, degree)


def choose(size: Expr, number: int) -> Expr:
    """The binomial coefficient, as a polynomial."""
    return Mul(*(size - index for index in range(number))) / factorial(number)


def _is_exponent(expr: Expr) -> bool:
    return all(
        (factor == 1 or factor.is_Symbol) and number.is_Integer and abs(number) <= limits.EXPONENT
        for factor, number in expr.expand().as_coefficients_dict().items()
    )
