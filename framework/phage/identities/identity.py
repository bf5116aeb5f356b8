"""A proved identity."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from phage.identities.files.entry import Entry
from phage.identities.instance import Instance
from phage.identities.rule import Rule

if TYPE_CHECKING:
    from sympy import Expr


class Gadgets(NamedTuple):
    wires: tuple[str, ...]
    angles: dict[int, Expr]
    """By mask, in which bit i is `wires[i]`. They are in radians, and none is a multiple of 2π."""


class Identity:
    def __init__(self, entry: Entry, instances: tuple[Instance, ...]) -> None:
        self.name: str = entry.outline.name
        self.doc: str = entry.outline.doc
        self.source: str = entry.outline.source
        self.tags: tuple[str, ...] = tuple(entry.outline.tags)
        self.path: Path = entry.path
        self.digest: str = entry.digest
        """Of its file's text and of everything that it reuses."""
        self._entry = entry
        self._instances = instances
        self._rules: dict[frozenset[tuple[str, int]], Rule] = {}

    def __repr__(self) -> str:
        return f"<Identity {self.name} from {self.path}>"

    def _repr_svg_(self) -> str | None:
        from phage.drawing import preview

        return preview(self)

    def instances(self) -> Sequence[Instance]:
        """One for each of `sizes` and each member of the family."""
        return self._instances

    def rule(self, values: Mapping[str, int] | None = None, /, **more: int) -> Rule:
        """Its terms as written, at these sizes and choices: `rule({"n": 4})` or `rule(n=4)`.

        Those that are not given are taken from the first instance.
        """
        values = {**(values or {}), **more}
        if (key := frozenset(values.items())) not in self._rules:
            self._rules[key] = self._entry.rule(values)
        return self._rules[key]

    def gadgets(
        self, values: Mapping[str, int] | None = None, side: Literal["left", "right"] | None = None
    ) -> Gadgets:
        """The fused gadgets of left·right⁻¹, or of one side, at these sizes and choices.

        Those that are not given are taken from the first instance.
        """
        from phage.identities.instantiate import gadgets_at

        return Gadgets(*gadgets_at(self._entry.definition, values or {}, side))

    def show(self, latex: bool = False) -> str:
        """Its terms, its T-count as a formula in the sizes, and its proof."""
        from phage.identities.showing.explanation import Explanation
        from phage.identities.showing.latex import as_latex
        from phage.identities.showing.text import as_text

        explanation = Explanation.of(self._entry.definition)
        return (
            as_latex(explanation)
            if latex
            else as_text(explanation, describe_instances(self._instances))
        )


def describe_instances(instances: Sequence[Instance]) -> str:
    """Whether, and at what sizes, an identity can act on a circuit."""
    if counts := [len(instance.odd) for instance in instances if instance.odd]:
        sizes = " to ".join(map(str, sorted({min(counts), max(counts)})))
        return f"{len(counts)} instance{'s' * (len(counts) > 1)} of {sizes} T gadgets"
    if not instances:
        return "no tactic: give 'sizes' to compile it at"
    if any(instance.odd is None for instance in instances):
        return "no tactic: its angles are not all multiples of pi/4"
    return "no tactic: it holds by fusion and Cliffords alone"
