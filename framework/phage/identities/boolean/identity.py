"""Boolean identities and those between numbers, as the library holds them.

Each is proved when it is first asked for a side, so that loading costs a run without logic nothing.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from phage.errors import InputError, counted, suggest
from phage.identities.files import cache
from phage.identities.files.entry import Entry, tuples
from phage.identities.judgement import Judgement, UnprovedError, assignments, exit_status
from phage.identities.limits import OutOfReach
from phage.support.previews import preview

if TYPE_CHECKING:
    from phage.identities.boolean.judging import Verdict
    from phage.views.xag import Xag

_SHOWN_WIRES = 9


@dataclass(frozen=True, eq=False)
class Networks:
    """A Boolean identity at one size. The inputs of each network are its wires, in order."""

    inputs: tuple[tuple[str, int], ...]
    outputs: tuple[tuple[str, int], ...]
    """The name and the width of each."""
    left: Xag
    right: Xag
    given: Xag | None
    """Its one output is 1 where the sides are claimed to agree."""
    has_arithmetic: bool
    """Whether `left` states numbers. Its gates then only state the claim, and are never built."""

    @property
    def dearer_first(self) -> tuple[Xag, Xag]:
        is_swapped = self.left.ands < self.right.ands and not self.has_arithmetic
        return (self.right, self.left) if is_swapped else (self.left, self.right)


class ProgramIdentity:
    def __init__(self, entry: Entry) -> None:
        self.name: str = entry.outline.name
        self.doc: str = entry.outline.doc
        self.source: str = entry.outline.source
        self.tags: tuple[str, ...] = tuple(entry.outline.tags)
        self.path: Path = entry.path
        self.entry = entry

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name} from {self.path}>"

    @property
    def digest(self) -> str:
        return self.entry.digest

    @property
    def judgement(self) -> Judgement:
        return self._verdict[0]

    @cached_property
    def _verdict(self) -> tuple[Judgement, bool]:
        """With whether it covers every size. Only proofs are cached."""
        if known := cache.recall(self.digest):
            return Judgement(self.name, self.path, known[0], "proved", known[1]), known[2]
        judgement, is_general = self._judge()
        if judgement.status == "proved":
            cache.remember(self.digest, [judgement.line, judgement.reason, is_general])
        return judgement, is_general

    def _judge(self) -> Verdict:
        raise NotImplementedError

    def reach(self) -> str:
        """What it saves, as a phrase."""
        raise NotImplementedError

    def show(self, latex: bool = False) -> str:
        """Its sides, what they cost, and its proof."""
        from phage.identities.boolean.showing import as_latex, as_text

        _require(self.judgement)
        program, proof = self.entry.program, self.judgement.reason
        return as_latex(program, proof) if latex else as_text(program, proof, self.reach())


def _require(judgement: Judgement) -> None:
    if judgement.status != "proved":
        raise UnprovedError(judgement.problem(), exit_status=exit_status([judgement]))


class BooleanIdentity(ProgramIdentity):
    def __init__(self, entry: Entry) -> None:
        super().__init__(entry)
        self.sizes: tuple[str, ...] = tuple(entry.outline.sizes)
        """The names of its symbolic sizes, and of its `numbers`."""
        self._networks: dict[frozenset[tuple[str, int]], Networks] = {}

    def _repr_svg_(self) -> str | None:
        return preview(self)

    @property
    def wires(self) -> tuple[tuple[str, str | int | None], ...]:
        """Each name with its size, which is None for a single wire."""
        return tuples(self.entry.cached("wires", {}, lambda: [*self.entry.program.wires.items()]))  # type: ignore[no-any-return]

    def claims(self, **sizes: int) -> bool:
        """Whether `where` holds."""
        from phage.identities.boolean.evaluation import allows

        return allows(self.entry.program, sizes)

    def small_sizes(self, wires: int) -> Iterator[dict[str, int]]:
        """The first two sizes that it claims, and later ones with at most so many wires."""
        yield from self.entry.cached("small", {"wires": wires}, lambda: self._small_sizes(wires))

    def _small_sizes(self, wires: int) -> list[dict[str, int]]:
        from phage.identities.boolean.judging import first_sizes

        return first_sizes(self.entry.program, wires)

    def at(self, values: Mapping[str, int] | None = None, /, **more: int) -> Networks:
        """Its sides at these sizes: `at({"n": 4})` or `at(n=4)`. The others are small ones.

        Raises `UnprovedError` if it is refuted or undecided there.
        """
        sizes = {**(values or {}), **more}
        if (key := frozenset(sizes.items())) not in self._networks:
            from phage.views.xag import Xag

            ends, sides, counts = self.entry.cached("at", sizes, lambda: self._proved(sizes))
            networks = [side and Xag.of(*side) for side in sides]
            self._networks[key] = Networks(*tuples(ends), *networks, counts)  # type: ignore[call-arg]
        return self._networks[key]

    def _proved(self, given: Mapping[str, int]) -> list[Any]:
        from phage.identities.boolean.instances import instance_of
        from phage.identities.boolean.judging import judge_at
        from phage.views.xag import cone

        _require(self.judgement)
        program, sizes = self.entry.program, self.completed(given)
        if not self._verdict[1]:
            _require(judge_at(program, sizes))
        try:
            instance = instance_of(program, sizes)
        except OutOfReach as obstacle:
            message = f"'{self.name}' is too large at {assignments(sizes)}: {obstacle}"
            raise UnprovedError(message, exit_status=3) from None
        sides = [[x for bits in s.values() for x in bits] for s in (instance.left, instance.right)]
        networks = [cone(instance.network, outputs) for outputs in (*sides, [instance.given])]
        rows: list[Any] = [[n.inputs, n.gates.tolist(), n.outputs.tolist()] for n in networks]
        outputs = [(name, len(bits)) for name, bits in instance.left.items()]
        rows[2] = rows[2] if instance.given != 1 else None
        return [[[*instance.inputs.items()], outputs], rows, instance.has_arithmetic]

    def completed(self, given: Mapping[str, int]) -> dict[str, int]:
        """These sizes, and for any other a small one that shows what the identity does."""
        for name in given.keys() - set(self.sizes):
            raise InputError(f"'{self.name}' has no size '{name}'{suggest(name, self.sizes)}")
        sizes = dict(given)
        if len(given) < len(self.sizes):
            small = list(self.small_sizes(_SHOWN_WIRES))
            sizes = max(small, key=lambda each: min(each.values())) | sizes
        if min(sizes.values(), default=0) < 0 or not self.claims(**sizes):
            raise InputError(f"'{self.name}' is not claimed for {assignments(sizes)}")
        return {name: sizes[name] for name in self.sizes}

    def _judge(self) -> Verdict:
        from phage.identities.boolean.judging import judge

        return judge(self.entry.program)

    def reach(self) -> str:
        from phage.views.xag import MOST_TABULATED

        _, cheaper = self.at().dearer_first
        at = f" at {assignments(self.completed({}))}" if self.sizes else ""
        shape = counted(cheaper.inputs, "input"), counted(len(cheaper.outputs), "output")
        is_idle = not self.sizes and cheaper.inputs > MOST_TABULATED
        limit = f", but cannot act: at most {MOST_TABULATED} inputs are matched" * is_idle
        return f"takes {counted(cheaper.ands, 'AND')} for {' and '.join(shape)}{at}{limit}"


class NumberIdentity(ProgramIdentity):
    """Each side is a list of lines (name, tree). A tree is an int, a name or (sign, tree, tree)."""

    @property
    def numbers(self) -> tuple[str, ...]:
        return tuple(self.entry.outline.values)

    @property
    def outputs(self) -> tuple[str, ...]:
        return self._sides[0]  # type: ignore[no-any-return]

    @property
    def left(self) -> tuple[tuple[str, Any], ...]:
        return self._sides[1]  # type: ignore[no-any-return]

    @property
    def right(self) -> tuple[tuple[str, Any], ...]:
        return self._sides[2]  # type: ignore[no-any-return]

    @cached_property
    def _sides(self) -> Any:
        def make() -> object:
            from phage.identities.boolean.numeric import lines_of

            _require(self.judgement)
            program = self.entry.program
            return program.outputs, lines_of(program.left), lines_of(program.right)

        return tuples(self.entry.cached("sides", {}, make))

    def _judge(self) -> Verdict:
        from phage.identities.boolean.numeric import judge_numbers

        return judge_numbers(self.entry.program)

    def reach(self) -> str:
        return "acts on the sums and products of whole numbers in a circuit"
