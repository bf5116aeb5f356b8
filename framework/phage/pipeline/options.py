"""The options of a run, declared once. The command line, Python and studies all read them here."""

# ruff: noqa: RUF009  # `_option` makes a field

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, NamedTuple

from phage.errors import InputError, expect

if TYPE_CHECKING:
    from phage.circuit import Circuit
    from phage.pipeline.context import Pass
    from phage.pipeline.objective import Objective
    from phage.search.strategy import Strategy

PathLike = str | os.PathLike[str]
Check = Callable[[str, Any], Any]
"""From an option's name and value to the value as it is kept. It raises `InputError`."""


class Declaration(NamedTuple):
    name: str
    default: Any
    help: str
    kind: type
    """What it is on the command line and in a study: str, int, float, bool, or list for paths."""
    check: Check
    flag: str
    metavar: str | None = None


def _option(default: Any, help: str, kind: type, check: Check, **spelling: str) -> Any:
    return field(default=default, metadata={"help": help, "kind": kind, "check": check} | spelling)


def _typed(kind: Any, wanted: str) -> Check:
    return lambda name, value: expect(name, value, kind, wanted)


def _whole(least: int) -> Check:
    def check(name: str, value: Any) -> int:
        if not isinstance(value, Integral) or int(value) < least:
            raise InputError(f"{name} must be a whole number, at least {least}, not {value!r}")
        return int(value)

    return check


def _real(allows: Callable[[float], bool], rule: str) -> Check:
    def check(_: str, value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, Real) or not allows(float(value)):
            raise InputError(f"{rule}, not {value!r}")
        return float(value)

    return check


def _component(wanted: str) -> Check:
    def check(name: str, value: Any) -> Any:
        if isinstance(value, str):
            return expect(name, value.strip() or None, str, f"the name of {wanted}") and value
        from phage.registry.options import check_options

        is_right = getattr(type(value), "noun", None) == wanted.split()[1]
        expect(name, value, object if is_right else (), f"a string or an instance of {wanted}")
        check_options(value)
        return value

    return check


def listed(name: str, given: Any) -> tuple[Any, ...]:
    """One file, text or object stands for a list of one."""
    is_one = isinstance(given, str | os.PathLike) or not isinstance(given, Iterable)
    items = (given,) if is_one else tuple(given)
    for item in items:
        if item is None or isinstance(item, int | float | bytes):
            subject, wanted = (name, "a list of paths") if is_one else (f"each of {name}", "a path")
            expect(subject, item, (), wanted)
    return items


def _names(wanted: str) -> Check:
    def check(name: str, given: Any) -> str | tuple[str | int, ...]:
        expect(name, given, str | Iterable, wanted)
        return given if isinstance(given, str) else tuple(given)

    return check


def _joined(name: str, given: Any) -> str:
    """Names in their one spelling."""
    expect(name, given, str | Iterable, "a list of names")
    names = given.split(",") if isinstance(given, str) else given
    stripped = {expect(f"each of {name}", each, str, "a name").strip() for each in names}
    return ",".join(sorted(stripped - {""}))


@dataclass(frozen=True)
class Options:
    strategy: str | Strategy = _option(
        "auto",
        'The search in each block, such as "repeat(nests(steps=5000), todd)". '
        "See `phage strategies`.",
        str,
        _component("a strategy"),
    )
    passes: str | Pass | None = _option(
        None,
        'The steps, such as "merge, best(ands, gadgets)". See `phage passes`.',
        str,
        _component("a pass"),
    )
    identities: Sequence[Any] = _option(
        (), "A file or folder of identities, to add to the library.", list, listed
    )
    translation: str = _option("pauli", "pauli, moveh, or a plugin's.", str, _typed(str, "a name"))
    ancillas: int | None = _option(
        None, "The most wires to add. With 0 there are no new measurements.", int, _whole(0)
    )
    objective: str | Objective = _option(
        "t",
        'What to lower: t, ccz, depth, spacetime, or such as "weighted(two_qubit=0.1)".',
        str,
        _component("an objective"),
    )
    postselect: bool = _option(
        False,
        "No corrections: right only if ancillas are found in 0.",
        bool,
        _typed(bool, "True or False"),
    )
    zero: str | Sequence[str | int] | None = _option(
        None,
        "Assume that these wires start in 0: marked, all, or a list such as a,q[5-9].",
        str,
        _names("marked, all, or a list of wires"),
        metavar="WIRES",
    )
    results: str | Sequence[str | int] | None = _option(
        None,
        "The bits that you read: all, none, or a list such as c,m[0-3]. Other measurements may go.",
        str,
        _names("all, none, or a list of bits"),
        metavar="BITS",
    )
    epsilon: float | None = _option(
        None,
        "Approximate rotations by Clifford+T gates, within this error for the whole circuit.",
        float,
        _real(lambda error: 0 < error < math.inf, "epsilon must be a positive number"),
        metavar="E",
    )
    angle_tolerance: float | None = _option(
        None,
        "Read an angle that is this near to a multiple of π/4 as that multiple.",
        float,
        _real(lambda angle: 0 <= angle < math.inf, "the tolerance must be a number of radians"),
        metavar="RADIANS",
    )
    seed: int = _option(0, "The same seed gives the same output.", int, _whole(0))
    time_limit: float | None = _option(
        None,
        "Search for this long, and no longer.",
        float,
        _real(lambda time: 0 <= time < math.inf, "the time limit must be a number of seconds"),
        metavar="SECONDS",
    )
    jobs: int = _option(1, "How many cores the search may use.", int, _whole(1))
    verify: bool | None = _option(
        None,
        "Check the output however long it takes, or never.",
        bool,
        _typed(bool, "True, False or None"),
        flag="--verify/--no-verify",
    )
    plugins: Sequence[Any] = _option((), "A Python file of plugins.", list, listed, flag="--plugin")
    without: str | Sequence[str] = _option(
        "", "Leave out these tactics and identities, with commas.", str, _joined, metavar="NAMES"
    )
    decisions: bool = _option(
        False,
        "Log each turn of a tactic in the JSON summary, for `phage experiment train`.",
        bool,
        _typed(bool, "True or False"),
        flag="--decisions/--no-decisions",
    )

    def __post_init__(self) -> None:
        for name, declared in DECLARED.items():
            if (value := getattr(self, name)) is not None or declared.default is not None:
                object.__setattr__(self, name, declared.check(name, value))

    @property
    def is_one_search(self) -> bool:
        """Whether a strategy or translation was named but no passes. Then it alone is at work."""
        strategy = self.strategy if isinstance(self.strategy, str) else self.strategy.name
        return self.passes is None and (strategy.strip() != "auto" or self.translation != "pauli")

    @property
    def is_replay(self) -> bool:
        return getattr(self.strategy, "name", None) == "replay"

    def for_input(self, circuit: Circuit) -> Options:
        """On a netlist, a strategy that is named without passes searches the logic."""
        is_logic = circuit.layout.is_oracle and self.is_one_search and self.translation == "pauli"
        return replace(self, passes="logic") if is_logic and not self.is_replay else self

    @property
    def implied_passes(self) -> str:
        return "gadgets" if self.is_one_search else "auto"


DECLARED = {
    f.name: Declaration(
        f.name, f.default, **{"flag": f"--{f.name.replace('_', '-')}", **f.metadata}
    )
    for f in fields(Options)
}
