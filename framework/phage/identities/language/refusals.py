"""What papers write and this language cannot say, each with the nearest thing that it can."""

from __future__ import annotations

import re


def _each(table: dict[str, str]) -> dict[str, str]:
    return {name: advice for names, advice in table.items() for name in names.split()}


_LOOP = "a loop is written 'each a in S: ...'"
_CASES = "there are no cases inside an identity; write one identity for each, with its own 'where'"
_SIZE = "a set's size has the name that 'wires' gives it, as n in S[n]"

GATES = _each(
    {
        "t": "write gadget(a; pi/4)",
        "tdg": "write gadget(a; -pi/4)",
        "s": "write gadget(a; pi/2)",
        "sdg": "write gadget(a; -pi/2)",
        "z": "write gadget(a; pi)",
        "rz p u1 phase rzz": "write gadget(parity; angle)",
        "cp cu1 crz ct ccs cccz mcz": "write cphase(a, b, ...; angle)",
        "x not": "all gates are diagonal here; for a negated wire write a + 1",
        "cx cnot swap": "all gates are diagonal here; after a CNOT from a, the wire b is a + b",
        "ccx toffoli tof": "all gates are diagonal here; between Hadamards it is ccz(a, b, c)",
        "h y rx ry": "all gates are diagonal here; state what stands between the Hadamards",
        "measure reset": "state what is known of a wire under 'given', as in t = a*b",
        "prod product": _LOOP,
    }
)
NUMBER_FUNCTIONS = _each(
    {
        "choose comb binom c": "write binomial(n, 2)",
        "floor ceil round mod": f"{_CASES}, such as n % 2 == 0",
        "min max abs": _CASES,
        "len size card weight": _SIZE,
        "factorial": "for a number of subsets write binomial(n, 2)",
        "sum": "repeat the statement with 'each', which adds up its angles",
        "pow exp": "write a power as 2^n",
        "sqrt sin cos tan acos asin atan log": "declare the angle as a symbol under 'angles'",
    }
)
PARITY_FUNCTIONS = _each(
    {
        "xor parity sum": "write a + b; a set stands for the sum of its wires",
        "and prod": "write a*b, or cphase(all S; angle) for all the wires of a set",
        "or": "write a + b + a*b",
        "not": "write a + 1",
        "maj majority": "write a*b + b*c + a*c",
        "after": "write S - a - before(a), inside 'each a in zip(S)'",
        "next prev previous": "a wire has no neighbour; before(a) is all the wires before it",
        "range enumerate": "wires have no numbers; 'each a in zip(S)' walks them in order",
        "combinations subsets": "write 'each U[2] in S' for subsets of two, or U[k] for all",
        "zip": "it stands only after 'in', as in 'each a, b in zip(A, B): ...'",
    }
)
_HABITS = {
    r"[0-9]\s*‸(pi\b|π|\()|[0-9]‸[^\W\d]": "a product needs its '*', as in 3*pi/4",
    r"\bgadget\([^;]*,[^;]*‸[^;]*$": "a ';' goes before the angle, as in gadget(a; pi/4)",
    r"\([^;)]*‸\^": "a parity is written with '+'",
    r"^\s*(for|forall)\s+‸|‸for\b": _LOOP,
    r"\)\s+‸(\w+\(|(each|use|let)\b)|\)\s*‸;": (
        "write one statement a line, in a block that opens with '|'"
    ),
    r"^\s*if\b|‸(if|where|with)\b": f"{_CASES}; subsets of one size are 'each U[2] in S'",
    r"^\s*given\b": "'given' is a key of its own, beside 'wires', and holds for the whole claim",
    r"\w\s*‸\[": "wires have no numbers; walk sets in step with 'each a, b in zip(A, B)'",
    r"^\s*\w+\s*‸=": "beside gates, a parity is named with 'let', as in 'let u = a + b'",
    r"‸(&|∧|and\b)": "a product of parities is written a*b",
    r"[(,+*]\s*‸[~!¬]": "a negated parity is written a + 1",
    r";.*‸\|": _SIZE,
    r"‸(\||∨|or\b)": "'a or b' is written a + b + a*b",
    r"‸!": "there is no factorial; for a number of subsets write binomial(n, 2)",
    r"/‸/": f"there is no rounding; {_CASES}",
    r"‸(\\|∖)": "a set without a wire is written S - a",
}
"""By the text around a syntax error, which is at the ‸."""


BOOLEAN_HABITS = {
    r"‸(&|∧)": "an AND is written a*b",
    r"[(,+*=]\s*‸[~!¬]": "a negation is written a + 1",
    r"‸(\||∨)": "'a or b' is written a + b + a*b",
    r"^\s*(for|forall)\s+‸": _LOOP,
    r"^\s*\w+\s*‸[-+*^]=": "write the name on both sides, as in s = s + a",
    r"^\s*\w+\s*‸\(": "gates cannot stand in a Boolean identity, whose lines are 'name = ...'",
    r"^\s*\w+\s*‸\[": "a set is defined whole: by a loop, or as in S = [S, a + b]",
    r"‸/": "a quotient is written n // 2",
}


def advice_at(text: str, offset: int, habits: dict[str, str] = _HABITS) -> str | None:
    marked = f"{text[:offset]}‸{text[offset:]}"
    return next((advice for habit, advice in habits.items() if re.search(habit, marked)), None)
