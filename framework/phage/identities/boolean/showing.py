"""A Boolean identity or one between numbers, for people to read."""

from __future__ import annotations

import re
from collections.abc import Iterator
from textwrap import fill, indent

from phage.identities.language.programs import Program
from phage.support.latex import ESCAPES

_HEAD = ("wires", "numbers", "where", "given")
_WORD = re.compile(r"[^\W\d][\w]*|<<|>>|<=|>=|\S")
_SYMBOLS = {"*": r"\cdot ", "<<": r"\ll ", ">>": r"\gg ", "<=": r"\le ", ">=": r"\ge "}
_SYMBOLS |= {"%": r"\bmod ", "^": r"\uparrow ", "⊕": r"\oplus "}


def as_text(program: Program, proof: str, reach: str) -> str:
    return "\n".join([*_lines(program), "", f"It is proved {proof}.", f"It {reach}."])


def _lines(program: Program) -> Iterator[str]:
    written = program.written
    yield f"{program.name}  ({program.places['left'].source})"
    yield from (indent(fill(text, 98), "  ") for text in (program.doc, program.source) if text)
    yield ""
    yield from (f"{key:8} {written[key]}" for key in _HEAD if key in written)
    for side in ("left", "right"):
        yield f"{side}\n{indent(written[side], '    ')}"


def as_latex(program: Program, proof: str) -> str:
    """Both sides as they were written, each line a row."""
    written, rows = program.written, []
    for key in filter(written.get, (*_HEAD, "left", "right")):
        for number, line in enumerate(written[key].split("\n")):
            label = rf"\text{{{key}}}\quad " * (number == 0)
            depth = r"\enspace " * (len(line) - len(line.lstrip()))
            rows.append(f"{label}&{depth}{_WORD.sub(_in_latex, line.partition('#')[0].strip())}")
    body = " \\\\\n".join(rows)
    head = rf"\paragraph{{{_escaped(program.name)}}} {_escaped(program.doc)}"
    return f"{head}\n\\begin{{align*}}\n{body}\n\\end{{align*}}\nIt is proved {_escaped(proof)}."


def _in_latex(match: re.Match[str]) -> str:
    word = match[0]
    if word in ("each", "in", "if", "else", "let", "use", "and", "or", "not"):
        return rf"\ \textbf{{{word}}}\ "
    if found := re.fullmatch(r"([a-zA-Z])([0-9]*)", word):
        return f"{found[1]}_{{{found[2]}}}" if found[2] else word
    return rf"\textit{{{_escaped(word)}}}" if word.isidentifier() else _SYMBOLS.get(word, word)


def _escaped(text: str) -> str:
    return " ".join(text.split()).translate(str.maketrans(ESCAPES))
