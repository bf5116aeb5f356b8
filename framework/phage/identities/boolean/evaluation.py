"""Running one side of a Boolean identity, which builds its gates."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import combinations
from typing import Any

from phage.errors import InputError, counted
from phage.identities import limits
from phage.identities.boolean.arithmetic import Gates
from phage.identities.boolean.expressions import Bit, Expressions, Mistake, Value
from phage.identities.language.fragment import Fragment
from phage.identities.language.programs import Clause, Program, Statement, defined

Round = dict[str, Value]
"""What a loop's own names are bound to."""
ASSIGNING = ("define", "reuse", "let")
_STATEMENT = 8
"""A statement takes about as long as so many gates."""


@contextmanager
def located(line: Fragment) -> Iterator[None]:
    try:
        yield
    except Mistake as mistake:
        raise line.error(*mistake.args) from None
    except RecursionError:
        raise line.error(None, "this line is nested too deeply") from None


def allows(program: Program, sizes: Mapping[str, int]) -> bool:
    """Whether `where` holds."""
    expressions = Expressions(Gates(0), dict(sizes), False)
    for line, tree in program.where:
        with located(line):
            if not expressions.condition(tree):
                return False
    return True


class Side(Expressions):
    def __init__(
        self, program: Program, side: str, gates: Gates, names: Mapping[str, Value], depth: int = 0
    ) -> None:
        super().__init__(gates, dict(names), side == "left")
        self._program, self._side, self._depth = program, side, depth

    def outputs(self) -> list[Value]:
        self.run(getattr(self._program, self._side))
        if missing := [name for name in self._program.outputs if name not in self.names]:
            place = self._program.places[self._side]
            message = f"the output '{missing[0]}' gets no value in '{self._side}'"
            raise InputError(replace(place, message=message))
        return [self.names[name] for name in self._program.outputs]

    def given(self) -> int:
        holds = 1
        for clause in self._program.given:
            with located(clause.line):
                holds = self.gates.and_(holds, self._assumed(clause))
        return holds

    def _assumed(self, clause: Clause) -> int:
        tree = clause.tree
        if tree.data == "call" and tree.children[0] == "holds":
            return self.bit(tree)
        if tree.data != "comparison" or tree.children[1::2] not in (["="], ["=="]):
            raise Mistake(tree, "'given' takes equations of bits, as in t = a*b, and holds(A < B)")
        return self.gates.sum(map(self.bit, tree.children[::2])) ^ 1

    def run(self, statements: Iterable[Statement]) -> None:
        for statement in statements:
            self.gates.spend(_STATEMENT)
            with located(statement.line):
                self._execute(statement, *statement.tree.children)

    def _execute(self, statement: Statement, first: Any, *rest: Any) -> None:
        rule = statement.tree.data
        if rule in ("pick", "subset"):
            self.loop(statement)
        elif rule == "branch":
            if (holds := self.condition(first)) > 1:
                raise Mistake(first, "'if' asks about sizes, and not about wires")
            self.run(statement.body if holds else statement.otherwise)
        elif rule == "reuse":
            self.names.update(zip(first.children, self._reuse(first, *rest), strict=True))
        elif rule == "let" and self._is_number(rest[0]):
            self.names[first.children[0]] = self.known(rest[0])
        else:
            value = self.value(rest[0])
            is_number = isinstance(value, int)
            self.names[first.children[0]] = self.wires(rest[0], value)[0] if is_number else value

    def _is_number(self, tree: Any) -> bool:
        if tree.data == "name":
            return isinstance(self.names.get(tree.children[0]), int)
        if tree.data == "call":
            return tree.children[0] in ("len", "width", "min", "max")
        parts = (part for part in tree.children if hasattr(part, "data"))
        return tree.data != "joined" and all(map(self._is_number, parts))

    def _reuse(self, targets: Any, name: Any, operands: Any, numbers: Any) -> list[Value]:
        """It is run again here, so its `where` and its `given` do not bind the claim."""
        other = self._program.reused.get(name, self._program)
        values = [self.known(tree) for tree in (numbers.children if numbers else ())]
        if (len(operands.children), len(values)) != (len(other.wires), len(other.numbers)):
            groups = filter(None, (", ".join(other.wires), ", ".join(other.numbers)))
            raise Mistake(name, f"'{name}' is used as {name}({'; '.join(groups)})")
        if len(targets.children) != len(other.outputs):
            raise Mistake(name, f"'{name}' has the outputs {', '.join(other.outputs)}")
        if self._depth >= limits.RECURSION:
            raise Mistake(name, f"'use' is nested more than {limits.RECURSION} deep")
        names: dict[str, Value] = dict(zip(other.numbers, values, strict=True))
        for (wire, size), tree in zip(other.wires.items(), operands.children, strict=True):
            names[wire] = Bit(self.bit(tree)) if size is None else self._operand(tree, size, names)
        return type(self)(other, self._side, self.gates, names, self._depth + 1).outputs()

    def _operand(self, tree: Any, size: str | int, names: dict[str, Value]) -> list[Bit]:
        wires = self.wires(tree, self.members(tree))
        wanted = names.setdefault(size, len(wires)) if isinstance(size, str) else size
        if len(wires) != wanted:
            raise Mistake(
                tree, f"this set has {counted(len(wires), 'wire')}, and must have {wanted}"
            )
        return [Bit(wire.literal) for wire in wires]

    def loop(self, statement: Statement) -> None:
        """A name that is new in the loop becomes the set of its values in all the rounds."""
        new = [name for name in defined(statement.body, *ASSIGNING) if name not in self.names]
        collected: dict[str, list[Bit]] = {name: [] for name in new}
        for bound in self._rounds(*statement.tree.children):
            for name, value in self.round(statement, bound, new).items():
                if not isinstance(value, int):
                    collected[name] += self.wires(statement.tree, value)
        self.names.update(collected)

    def round(self, statement: Statement, bound: Round, new: list[str]) -> dict[str, Value]:
        """Run the body once, and give the values of the names that are new in it."""
        self.names.update(bound)
        self.run(statement.body)
        for name in bound:
            del self.names[name]
        return {name: self.names.pop(name) for name in new if name in self.names}

    def _rounds(self, first: Any, *rest: Any) -> Iterator[Round]:
        over = rest[-1]
        if len(rest) == 2:
            return self._subsets(str(first), rest[0], self._set(over))
        names = [str(name) for name in first.children]
        if over.data == "call" and over.children[0] == "zip":
            return self._zipped(over, names, [self._set(t) for t in over.children[1].children])
        if over.data == "call" and over.children[0] == "range":
            ends = [self.known(tree) for tree in over.children[1].children]
            if names[1:] or ends[3:] or ends[2:] == [0]:
                raise Mistake(over, "write 'each i in range(stop)' or 'range(start, stop, step)'")
            return ({names[0]: number} for number in range(*ends))
        picks = combinations(self._set(over), len(names))
        return (dict(zip(names, picked, strict=True)) for picked in picks)

    def _set(self, tree: Any) -> list[Bit]:
        if isinstance(value := self.members(tree), Bit | int):
            raise Mistake(tree, "this is not a set; a set of bits is written [a, b]")
        return self.wires(tree, value)

    def _zipped(self, tree: Any, names: list[str], sets: list[list[Bit]]) -> Iterator[Round]:
        if len(names) != len(sets):
            raise Mistake(tree, "'zip' needs one name for each set, as in 'each a, b in zip(A, B)'")
        if len(sizes := sorted({len(wires) for wires in sets})) > 1:
            raise Mistake(tree, f"'zip' needs sets of one size, and not {sizes[0]} and {sizes[1]}")
        pairs = list(zip(names, sets, strict=True))
        for place in range(sizes[0]):
            earlier: Round = {f"before({name})": (wires, place) for name, wires in pairs}
            yield earlier | {name: wires[place] for name, wires in pairs}

    def _subsets(self, name: str, size: Any, wires: list[Bit]) -> Iterator[Round]:
        if size.data == "name" and (count := str(size.children[0])) not in self.names:
            every = (U for k in range(len(wires) + 1) for U in combinations(wires, k))
            return ({name: list(subset), count: len(subset)} for subset in every)
        taken = min(self.known(size), len(wires) + 1)
        return (
            {name: list(subset)} for subset in (combinations(wires, taken) if taken >= 0 else ())
        )
