"""An identity as it was written, with its arithmetic as SymPy objects."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from sympy import Basic, Expr, Symbol

from phage.errors import InputError, Problem


def error_at(place: Problem, message: str) -> InputError:
    return InputError(replace(place, message=message))


@dataclass(frozen=True)
class Parity:
    """A sum over GF(2), which is also a set of wires. A part marked True is taken away."""

    parts: tuple[tuple[bool, Part], ...]
    place: Problem


@dataclass(frozen=True)
class Product:
    """Inside a parity. Without factors it is the constant 1."""

    factors: tuple[Part, ...]


Part = str | Parity | Product


@dataclass(frozen=True)
class Gate:
    """The phase `angle` where all `operands`, and all wires of `every`, are 1."""

    name: str
    operands: tuple[Parity, ...]
    every: tuple[Parity, ...]
    angle: Expr
    power: Expr
    place: Problem


@dataclass(frozen=True)
class Use:
    name: str
    operands: tuple[Parity, ...]
    values: tuple[Expr, ...]
    power: Expr
    place: Problem


@dataclass(frozen=True)
class Each:
    """Over the subsets of `picks` wires or, if `size` is set, over all subsets.

    There is a name for each wire that is picked, or one for the whole subset.
    """

    names: tuple[str, ...]
    picks: int
    size: Symbol | None
    over: Parity
    body: tuple[Statement, ...]
    place: Problem


@dataclass(frozen=True)
class Zip:
    """Over the first wires of all the sets, then over their second wires, and so on."""

    names: tuple[str, ...]
    sets: tuple[Parity, ...]
    body: tuple[Statement, ...]
    place: Problem


def before(name: str) -> str:
    """The name that a `Zip` gives to the wires of a set that come before the one it is at."""
    return f"before({name})"


@dataclass(frozen=True)
class Let:
    name: str
    parity: Parity


Statement = Gate | Use | Each | Zip | Let


@dataclass(frozen=True)
class Wire:
    name: str
    size: Expr | None
    """None for a single wire; a symbol or a number for a set."""

    def width(self, values: Mapping[Symbol, int]) -> int:
        """How many wires it stands for at these sizes."""
        return 1 if self.size is None else int(values.get(self.size, self.size))


@dataclass(frozen=True)
class Definition:
    name: str
    doc: str
    source: str
    tags: tuple[str, ...]
    roles: tuple[str, ...]
    wires: tuple[Wire, ...]
    angles: tuple[Symbol, ...]
    family: Mapping[Symbol, tuple[int, ...]]
    where: Basic
    given: tuple[tuple[Parity, Parity], ...]
    """The claim is for the basis states where each of these pairs is equal."""
    sizes: Mapping[Symbol, Mapping[int, Problem]]
    """The sizes to compile at, each with its place."""
    left: tuple[Statement, ...]
    right: tuple[Statement, ...] | None
    """None under the key `identity`."""
    written: Mapping[str, str]
    """The text under each key that the grammar reads."""
    places: Mapping[str, Problem]
    """Of each key."""
    reused: Mapping[str, Definition] = field(default_factory=dict)

    @property
    def variables(self) -> tuple[Symbol, ...]:
        """The symbolic sizes."""
        return tuple(dict.fromkeys(w.size for w in self.wires if isinstance(w.size, Symbol)))

    @property
    def statements(self) -> tuple[Statement, ...]:
        """Of both sides."""
        return self.left + (self.right or ())

    def place(self, *keys: str) -> Problem:
        """Of the first of these keys that is present, or else of `wires`."""
        return next(self.places[key] for key in (*keys, "wires") if key in self.places)

    def uses(self) -> list[Use]:
        return [each for each in _nested(self.statements) if isinstance(each, Use)]

    def is_symmetric(self) -> bool:
        """Whether nothing in it can tell two wires of a set apart."""
        own = not any(isinstance(each, Zip) for each in _nested(self.statements))
        return own and all(reused.is_symmetric() for reused in self.reused.values())


def _nested(statements: tuple[Statement, ...]) -> Iterator[Statement]:
    for statement in statements:
        yield statement
        if isinstance(statement, Each | Zip):
            yield from _nested(statement.body)
