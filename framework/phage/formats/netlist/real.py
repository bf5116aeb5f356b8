"""Reading RevLib's .real."""

from __future__ import annotations

import re
from typing import ClassVar

from lark import Token

from phage.circuit import CODE, GATES, Angle, Layout
from phage.errors import counted, suggest
from phage.formats.netlist.reader import NetlistReader, Operand, Spelling
from phage.formats.reading.angles import decimal, settled
from phage.formats.reading.reader import Mistake, Node, integer
from phage.formats.reading.routine import Modifiers

_MARKS = {".constants": "-01", ".garbage": "-1"}
"""The lines that have one character for each wire, and the characters allowed."""
_ONLY_LABELS = (".version", ".inputs", ".inputbus", ".outputbus", ".state", ".initial_layout")
_DIRECTIVES = (".numvars", ".variables", ".outputs", ".begin", ".end", *_MARKS, *_ONLY_LABELS)


class RealReader(NetlistReader):
    grammar = "real"
    comment = re.compile(
        r"#.*|(?im:^[ \t]*\.define\b(?:.*\n(?![ \t]*\.(?:end)?define))*+.*\n[ \t]*\.enddefine)"
    )
    """A `.define` only describes a standard gate."""
    word = re.compile(r"([^\s\-]\S*)")
    spellings: ClassVar = {
        **dict.fromkeys(("t", "n", "x"), Spelling("x")),
        "f": Spelling("swap"),
        "p": Spelling("peres"),
        **dict.fromkeys(("pi", "p+"), Spelling("peres", inverse=True)),
        "v": Spelling("sx"),
        **dict.fromkeys(("v+", "vi", "vp"), Spelling("sxdg")),
        **{name: Spelling(name) for name in ("h", "y", "z", "s", "id", "rx", "ry", "rz")},
        **dict.fromkeys(("s+", "si", "sp"), Spelling("sdg")),
        "0": Spelling("id"),
        "c": Spelling("x", 2),
        "q": Spelling("p"),
    }
    """RevLib's own gates, and the quantum ones that MQT adds."""
    numbered = spellings

    def __init__(self, text: str, name: str) -> None:
        super().__init__(text, name)
        self._lines: dict[str, tuple[Token, ...]] = {}

    def finish(self) -> Layout:
        if ".end" not in self._lines:
            raise Mistake("the file ends before '.end'; is it cut short?")
        names = list(self.main.wires)
        constants, garbage = ("".join(self._lines.get(key, ["-" * len(names)])) for key in _MARKS)
        kept = [place for place, mark in enumerate(garbage) if mark == "-"]
        self.header[".i"] = tuple(names[k] for k, mark in enumerate(constants) if mark == "-")
        self.header[".o"] = tuple(names[place] for place in kept)
        if len(labels := self._lines.get(".outputs", ())) == len(names):
            self.header[".ol"] = tuple(labels[place].strip('"') for place in kept)
        if values := tuple(constants.replace("-", "")):
            self.header[".c"] = values
        return super().finish()

    def on_directive(self, directive: Token, *words: Token) -> None:
        key = directive.lower()
        if key == ".module":
            self.stop("phage does not read RevLib modules; flatten the circuit first")
        if key not in _DIRECTIVES:
            raise Mistake(f"unknown line '{directive}'{suggest(key, _DIRECTIVES)}", directive)
        if key in self._lines and key not in _ONLY_LABELS:
            raise Mistake(f"'{directive}' occurs twice", directive)
        if (key == ".end") != (".begin" in self._lines):
            side = "after" if key == ".end" else "before"
            raise Mistake(f"'{directive}' must come {side} '.begin'", directive)
        self._lines[key] = words
        if key == ".variables":
            self.declare(words)
        elif key == ".initial_layout" and list(words) != list(self.main.wires):
            self.notice("'.initial_layout' is not applied: the wires are those of '.variables'")
        elif key == ".begin":
            self._check_header()
        elif key == ".end":
            self.scope.forget()
        elif key == ".numvars" and not re.fullmatch("[0-9]+", " ".join(words)):
            self.stop("'.numvars' takes one whole number")
        elif key in _MARKS and set("".join(words)) - set(_MARKS[key]):
            raise Mistake(f"'{directive}' takes only the characters {_MARKS[key]}", words[0])

    def on_gate(self, name: Token, divisor: Token | None, listed: Node) -> None:
        if ".begin" not in self._lines or ".end" in self._lines:
            raise Mistake(f"'{name}' is outside '.begin' and '.end'", name)
        operands = [Operand(o.children[1], bool(o.children[0])) for o in listed.children]
        if divisor is not None and not decimal(divisor):
            raise Mistake("division by zero", divisor)
        if divisor is None and GATES[CODE[self.spelling(name).gate]].angles:
            raise Mistake(f"'{name}' needs a divisor: '{name}:4' turns by pi/4", name)
        angles = () if divisor is None else (settled(Angle(1 / decimal(divisor))),)
        self.place(name, operands, Modifiers(), angles)

    def _check_header(self) -> None:
        if ".variables" not in self._lines:
            self.stop("a '.variables' line must list the wires before '.begin'")
        wires = len(self.main.wires)
        for key, words in self._lines.items():
            if key == ".numvars" or key in _MARKS:
                stated = integer(words[0]) if key == ".numvars" else len("".join(words))
                if stated != wires:
                    have = counted(wires, "wire")
                    raise Mistake(f"'.variables' lists {have}, but '{key}' is for {stated}")
