"""The few forms in which exporters write angles, evaluated without a parser."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction

from phage.circuit import Angle
from phage.formats.reading.angles import settled

_NUMBER = r"[0-9]{1,20}(?:\.[0-9]{0,40})?(?:[eE][-+]?[0-9]{1,2})?"
_FORM = re.compile(
    rf" ?(?:(?P<radians>-?{_NUMBER})|(?P<minus>-?)(?:(?P<before>{_NUMBER})\*)?pi"
    rf"(?:\*(?P<after>-?{_NUMBER}))?(?:/(?P<divisor>[1-9][0-9]{{0,18}}))?)"
)


def plain_angle(text: str) -> Angle | None:
    """The angle of a text like `0.3`, `-3*pi/8`, `0.1*pi` or `pi*-0.1`. None for other forms."""
    if not (match := _FORM.fullmatch(text)):
        return None
    if match["radians"]:
        return Angle(radians=Fraction(Decimal(match["radians"]))).snapped()
    pis = Fraction(-1 if match["minus"] else 1, int(match["divisor"] or 1))
    for factor in filter(None, (match["before"], match["after"])):
        pis *= Fraction(Decimal(factor))
    return settled(Angle(pis))
