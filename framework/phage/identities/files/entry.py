"""One identity of a file, linked to those that it reuses. It is parsed only when that is needed."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import astuple, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from phage.errors import InputError
from phage.identities.files import cache
from phage.identities.instance import Instance
from phage.identities.judgement import Judgement
from phage.identities.rule import Rule, as_json, from_json

if TYPE_CHECKING:
    from phage.identities.language.programs import Program
    from phage.identities.language.syntax import Definition


@dataclass(frozen=True)
class Outline:
    """What is needed to list an identity and to link it."""

    name: str
    doc: str
    source: str
    tags: list[str]
    roles: list[str]
    sizes: list[str]
    line: int
    operands: list[str]
    values: list[str]
    """The names of what a `use` of this identity must give."""
    uses: list[tuple[str, int, int, int, int]]
    """Of each `use`: the name, the numbers of operands and values, the line and the column."""
    kind: str = "gadgets"
    """What it is an identity between: gadgets, bits or numbers."""

    @classmethod
    def of(cls, definition: Definition | Program) -> Outline:
        from phage.identities.language.programs import Program

        if isinstance(p := definition, Program):
            names = [*p.sizes], p.places["name"].line, [*p.wires], [*p.numbers]
            return cls(p.name, p.doc, p.source, [*p.tags], [], *names, [*p.uses], p.kind)
        return cls._of_gadgets(p)

    @classmethod
    def _of_gadgets(cls, definition: Definition) -> Outline:
        return cls(
            definition.name,
            definition.doc,
            definition.source,
            list(definition.tags),
            list(definition.roles),
            [str(size) for size in definition.variables],
            definition.place("name").line,
            [wire.name for wire in definition.wires],
            [str(symbol) for symbol in (*definition.angles, *definition.family)],
            [
                (use.name, len(use.operands), len(use.values), use.place.line, use.place.column)
                for use in definition.uses()
            ],
        )

    def arity(self) -> tuple[int, int]:
        return len(self.operands), len(self.values)


@dataclass(frozen=True, eq=False)
class Entry:
    path: Path
    text: str
    position: int
    """Among the documents of the file."""
    outline: Outline
    reused: tuple[Entry, ...] = ()

    @cached_property
    def digest(self) -> str:
        reused = (entry.digest for entry in self.reused)
        return cache.digest_of(self.outline.name, self.text, str(self.position), *reused)

    @cached_property
    def depth(self) -> int:
        return 1 + max((entry.depth for entry in self.reused), default=0)

    @property
    def definition(self) -> Definition:
        """Of an identity between gadgets."""
        return cast("Definition", self._parsed)

    @property
    def program(self) -> Program:
        """Of any other."""
        return cast("Program", self._parsed)

    @cached_property
    def _parsed(self) -> Definition | Program:
        from phage.identities.language.kinds import read_definitions

        definitions, problems = read_definitions(self.text, str(self.path))
        if problems:
            raise InputError(*problems)
        reused: Any = {entry.outline.name: entry._parsed for entry in self.reused}
        return replace(definitions[self.position], reused=reused)

    def settle(self) -> tuple[Judgement, tuple[Instance, ...]]:
        """The judgement and the instances. Only proofs are cached."""
        if known := cache.recall(self.digest):
            line, reason, rows = known
            judgement = Judgement(self.outline.name, self.path, line, "proved", reason)
            return judgement, tuple(Instance(*tuples(row)) for row in rows)
        from phage.identities.instantiate import instances_of
        from phage.identities.proving.prover import decide

        instances = tuple(instances_of(self.definition))
        judgement = decide(self.definition)
        if judgement.status == "proved":
            cache.remember(
                self.digest, [judgement.line, judgement.reason, [*map(astuple, instances)]]
            )
        return judgement, instances

    def rule(self, values: Mapping[str, int]) -> Rule:
        def make() -> object:
            from phage.identities.instantiate import rule_at

            return as_json(rule_at(self.definition, values))

        return from_json(self.cached("rule", values, make))

    def odd_sides(self, values: Mapping[str, int]) -> tuple[tuple[int, ...], tuple[int, ...]]:
        def make() -> object:
            from phage.identities.instantiate import odd_sides_at

            return odd_sides_at(self.definition, values)

        left, right = self.cached("odd sides", values, make)
        return tuple(left), tuple(right)

    @cached_property
    def settings(self) -> list[tuple[int, dict[str, int]]]:
        def make() -> object:
            from phage.identities.instantiate import all_settings

            return all_settings(self.definition)

        return [(wires, values) for wires, values in self.cached("settings", {}, make)]

    def cached(self, kind: str, values: Mapping[str, int], make: Callable[[], object]) -> Any:
        """What `make` gives, as JSON. Only a miss calls it, and so imports SymPy."""
        key = cache.digest_of(self.digest, kind, repr(sorted(values.items())))
        if (known := cache.recall(key)) is None:
            cache.remember(key, known := make())
        return known


def tuples(value: Any) -> Any:
    """What was cached, with its lists as the tuples that they were."""
    return tuple(map(tuples, value)) if isinstance(value, list | tuple) else value
