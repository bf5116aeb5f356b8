"""A proved identity."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeVar

from phage.errors import InputError, counted
from phage.identities import limits
from phage.identities.files.entry import Entry, tuples
from phage.identities.instance import Instance
from phage.identities.limits import OutOfReach
from phage.identities.opening import beyond_t_gadgets
from phage.identities.roles import ROLES, Filler
from phage.identities.rule import Rule
from phage.support.previews import preview

if TYPE_CHECKING:
    from sympy import Expr

    from phage.tactics.pattern import Patterns, Sides

_Made = TypeVar("_Made")
_MISFITS = 8
"""After so many widths in a row at which an identity does not fit, no larger one is tried.
Nor is one if it has doubled in length since it last did."""
_MOST_MADE = 400_000
"""Gadgets or terms, over all the sizes that are tried."""


class FusedGadgets(NamedTuple):
    wires: tuple[str, ...]
    angles: dict[int, Expr]
    """By mask, in which bit i is `wires[i]`. They are in radians, and none is a multiple of 2π."""


class Identity:
    def __init__(self, entry: Entry, instances: tuple[Instance, ...]) -> None:
        self.name: str = entry.outline.name
        self.doc: str = entry.outline.doc
        self.source: str = entry.outline.source
        self.tags: tuple[str, ...] = tuple(entry.outline.tags)
        self.sizes: tuple[str, ...] = tuple(entry.outline.sizes)
        """The names of its symbolic sizes."""
        self.path: Path = entry.path
        self.digest: str = entry.digest
        """Of its file's text and of everything that it reuses."""
        self.fillers: dict[str, Filler] = {}
        """By role: of those that it claims, or else of those of the identity that it replaces."""
        self.unfilled: dict[str, str] = {}
        """For each of those roles that it does not fill, the reason."""
        self.entry = entry
        self._instances = instances
        self._rules: dict[frozenset[tuple[str, int]], Rule] = {}
        self._sides: dict[frozenset[tuple[str, int]], Sides] = {}
        self._patterns: dict[bool, Patterns] = {}

    def __repr__(self) -> str:
        return f"<Identity {self.name} from {self.path}>"

    def _repr_svg_(self) -> str | None:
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
            self._rules[key] = self.entry.rule(values)
        return self._rules[key]

    def rules(self, fits: Callable[[Rule], bool]) -> Iterator[Rule]:
        """Its rules at all sizes and choices, listed or not, that fit. The narrowest come first."""
        return self._fitting(self.rule, fits, lambda rule: len(rule.left) + len(rule.right))

    def take_role(self, role: str) -> None:
        """Add the role to `fillers` or to `unfilled`."""

        def fill() -> object:
            try:
                return ROLES[role].fill(self.rules(ROLES[role].fits))
            except InputError as error:
                return str(error)

        if isinstance(found := self.entry.cached(f"role {role}", {}, fill), str):
            self.unfilled[role] = found
        else:
            self.fillers[role] = Filler(*tuples(found))

    def patterns(self, users: bool = False) -> Patterns:
        """Its T gadgets, laid out for the matchers."""
        from phage.tactics.pattern import Pattern, Patterns

        if users not in self._patterns:
            listed = (Pattern(len(each.wires), each.odd) for each in self._instances if each.odd)
            self._patterns[users] = Patterns(self.name, tuple(listed), users, self._fitting_sides)
        return self._patterns[users]

    def _fitting_sides(self, fits: Callable[[Sides], bool]) -> Iterator[Sides]:
        return self._fitting(self._sides_at, fits, lambda sides: len(sides.dearer))

    def _sides_at(self, values: Mapping[str, int]) -> Sides:
        from phage.tactics.pattern import Sides

        if (key := frozenset(values.items())) not in self._sides:
            cheaper, dearer = sorted(self.entry.odd_sides(values), key=len)
            wires = max((*cheaper, *dearer), default=0).bit_length()
            self._sides[key] = Sides(wires, dearer, cheaper)
        return self._sides[key]

    def _fitting(
        self,
        make: Callable[[Mapping[str, int]], _Made],
        fits: Callable[[_Made], bool],
        length: Callable[[_Made], int],
    ) -> Iterator[_Made]:
        misfits: dict[int, int] = {}
        total = 0
        for wires, values in self.entry.settings:
            lengths = [size for width, size in misfits.items() if width < wires] or [0]
            if len(lengths) >= _MISFITS or lengths[-1] > 2 * lengths[0] + 100 or total > _MOST_MADE:
                return
            try:
                made = make(values)
            except (InputError, OutOfReach):  # it is past the limits, and so are larger ones
                return
            total += length(made)
            if fits(made):
                misfits.clear()
                yield made
            else:
                misfits[wires] = min(misfits.get(wires, total), length(made))

    def reach(self) -> str:
        """Its roles, and where else it can act on a circuit, as a phrase."""
        phrases = [
            f"fills the role {role}" + f" with {filler.t_count} T gates" * bool(filler.t_count)
            for role, filler in self.fillers.items()
        ]
        phrases += [f"leaves the role {role} open: {why}" for role, why in self.unfilled.items()]
        if not self.fillers or self.patterns().acts or self.beyond_t_gadgets():
            phrases.append(self.reach_in_searches())
        return "; ".join(phrases)

    def reach_in_searches(self) -> str:
        if counts := [len(instance.odd) for instance in self._instances if instance.odd]:
            sizes = " to ".join(map(str, sorted({min(counts), max(counts)})))
            return f"{counted(len(counts), 'instance')} of {sizes} T gadgets"
        if self.patterns().acts:
            return "acts on T gadgets, at the sizes that fit"
        if feature := self.beyond_t_gadgets():
            return f"acts in the pass 'rewrite', as it has {feature}"
        if not self.entry.settings:
            return f"cannot act: it is not claimed for {limits.WIRES} wires or fewer"
        return "no tactic: it holds by fusion and Cliffords alone"

    def beyond_t_gadgets(self) -> str | None:
        """What it has, at some small size, that a search among T gadgets cannot use in full."""
        return next(map(beyond_t_gadgets, self.rules(lambda r: bool(beyond_t_gadgets(r)))), None)

    def gadgets(
        self, values: Mapping[str, int] | None = None, side: Literal["left", "right"] | None = None
    ) -> FusedGadgets:
        """The fused gadgets of left·right⁻¹, or of one side, at these sizes and choices.

        Those that are not given are taken from the first instance.
        """
        from phage.identities.instantiate import gadgets_at

        return FusedGadgets(*gadgets_at(self.entry.definition, values or {}, side))

    def show(self, latex: bool = False) -> str:
        """Its terms, its T-count as a formula in the sizes, and its proof."""
        from phage.identities.showing.explanation import Explanation
        from phage.identities.showing.latex import as_latex
        from phage.identities.showing.text import as_text

        explanation = Explanation.of(self.entry.definition)
        return as_latex(explanation) if latex else as_text(explanation, self.reach())
