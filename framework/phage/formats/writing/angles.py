"""Angles as exact text."""

from __future__ import annotations

from fractions import Fraction

from phage.circuit import Angle

_PLACES = 90
_SCALE = 10**_PLACES


def angle_text(angle: Angle) -> str:
    """An exact expression that means the same in .qc and in both versions of OpenQASM."""
    terms = []
    if angle.pis:
        terms.append(_ratio(angle.pis, "pi"))
    if angle.radians:
        terms.append(_decimal_text(angle.radians) or _ratio(angle.radians, ""))
    return "+".join(terms).replace("+-", "-") or "0"


def _ratio(number: Fraction, unit: str) -> str:
    size = abs(number.numerator)
    top = f"{size}.0" if not unit else unit if size == 1 else f"{_whole(size)}*{unit}"
    bottom = f"/{_whole(number.denominator)}" * (number.denominator > 1)
    return "-" * (number < 0) + top + bottom


def _whole(number: int) -> str:
    """Other readers hold integers in 64 bits."""
    return f"{number}.0" if number >> 62 else str(number)


def _decimal_text(number: Fraction) -> str | None:
    """The number in plain digits, if there are not too many."""
    top, bottom = number.as_integer_ratio()
    scaled, remainder = divmod(abs(top) * _SCALE, bottom)
    whole, decimals = divmod(scaled, _SCALE)
    text = f"{'-' * (top < 0)}{whole}.{f'{decimals:0{_PLACES}}'.rstrip('0') or '0'}"
    return None if remainder or len(text) > 100 else text
