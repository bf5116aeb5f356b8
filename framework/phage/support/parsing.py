"""Loading the Lark grammars, and turning Lark's exceptions into located problems."""

from __future__ import annotations

import os
from functools import cache
from importlib.resources import files

from lark import Lark, UnexpectedCharacters, UnexpectedInput, UnexpectedToken
from lark.load_grammar import FromPackageLoader

from phage.errors import Problem
from phage.support.files import cache_folder

_PACKAGE = "phage_grammars"


@cache
def parser(grammar: str, *starts: str, positions: bool = True) -> Lark:
    """The LALR parser for `<grammar>.lark`. Its tokens have positions, and by default its trees."""
    return Lark(
        files(_PACKAGE).joinpath(f"{grammar}.lark").read_text(encoding="utf-8"),
        parser="lalr",
        start=list(starts or ["start"]),
        propagate_positions=positions,
        import_paths=[FromPackageLoader(_PACKAGE)],
        cache=_table_file("-".join((grammar, *starts))),
    )


def _table_file(name: str) -> str | bool:
    """Where Lark keeps a parser's tables, if anywhere. It rebuilds stale or broken ones."""
    try:
        folder = cache_folder() / "parsers"
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return False
    return str(folder / name) if os.access(folder, os.W_OK) else False


def syntax_problem(error: UnexpectedInput, lark: Lark, text: str, source: str) -> Problem:
    """What was found where, and what was expected."""
    lines = text.split("\n")
    line, column = max(error.line or 1, 1), max(error.column or 1, 1)
    found, expected = "end of input", set[str]()
    if isinstance(error, UnexpectedCharacters):
        found, expected = repr(error.char), error.allowed or set()
    elif isinstance(error, UnexpectedToken):
        expected = error.accepts or error.expected
        if error.token.type == "$END":
            line, column = error.token.end_line or line, error.token.end_column or column
        else:
            found = "end of line" if error.token.isspace() else repr(error.token[:40])
    wanted = sorted({_describe(lark, name) for name in expected})
    hint = f"; expected {' or '.join(wanted)}" if 0 < len(wanted) <= 8 else ""
    return Problem(f"unexpected {found}{hint}", source, line, column, lines[line - 1])


def _describe(lark: Lark, terminal: str) -> str:
    if terminal in ("$END", "<END-OF-FILE>"):
        return "end of input"
    pattern = lark.get_terminal(terminal).pattern
    if pattern.type == "str":
        return repr(pattern.value)
    return terminal.rpartition("__")[2].strip("_").lower().replace("_", " ")
