"""OpenQASM text before Lark sees it: where statements end, and keywords in other letter cases."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from lark import Token

from phage.formats.reading.reader import BATCH, Batch, Node

KEYWORDS = {2: "include qreg creg gate opaque if else measure reset barrier"}
KEYWORDS[
    3
] = f"""{KEYWORDS[2]} qubit bit int uint float angle bool const let def return for in while
switch case default ctrl negctrl pow inv"""

_SIMPLE = re.compile(
    r'[^;{}"]*+(?:;|(?:(?<=\))|(?<=\) ))\{[^{}"]*+\})(?!\s*+(?:else|ELSE)\b)|[\s\S]+'
)
"""A statement that is easy to delimit, or else all the rest of the text."""
_PUNCTUATION = re.compile(r'"[^"\n]*"|(?:[\[(=]|\+\+|\b(?:in|IN))\s*+\{|[;{}]')
"""A brace that follows `[`, `(`, `=`, `++` or `in` is inside a statement, and does not end it."""
_ELSE = re.compile(r"\s*+(?:else|ELSE)\b")
_WORD = re.compile(r'"[^"]*"|\w*[A-Z]\w*')
_SMALLEST_BATCH = 256


def statements(code: str) -> Iterator[Batch]:
    start, size = 0, _SMALLEST_BATCH
    while start < len(code):
        texts = _SIMPLE.findall(code, start, start + size)[:-2]  # these two may be cut short
        texts = texts or [code[start : _statement_end(code, start)]]
        yield Batch(start, texts)
        length = sum(map(len, texts))
        start, size = start + length, min(max(2 * length, _SMALLEST_BATCH), BATCH)


def with_keywords_lowered(text: str, version: int, is_name: Callable[[str], bool]) -> str:
    """`RESET` and `Reset` are the keyword, unless the file has made them names of its own."""

    def lowered(match: re.Match[str]) -> str:
        word = match[0]
        return word.lower() if word.lower() in keywords and not is_name(word) else word

    keywords = KEYWORDS[version].split()
    return text if text.islower() else _WORD.sub(lowered, text)


def called_names(tree: Node) -> Iterator[Token]:
    return (call.children[-3] for call in tree.find_data("call"))


def _statement_end(code: str, start: int) -> int:
    """Just past the `;` or `}` that closes the statement, with any `else` that follows."""
    braces: list[str] = []
    for match in _PUNCTUATION.finditer(code, start):
        if (mark := match[0]).endswith("{"):
            braces.append(mark)
        closes = mark == ";" or (mark == "}" and (not braces or braces.pop() == "{"))
        if closes and not braces and not _ELSE.match(code, match.end()):
            return match.end()
    return len(code)
