"""From the text of a file to its identities, each read as the kind that its lines show it to be."""

from __future__ import annotations

import re
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from phage.errors import InputError, Problem
from phage.identities.language.programs import Program, ProgramDocument
from phage.support.located_yaml import Node, load_documents

if TYPE_CHECKING:
    from phage.identities.language.syntax import Definition

_DEFINES = re.compile(r"(^|:)[ \t]*\w+(\[.*\]|( *, *\w+)*)[ \t]*[-+*^]?=", re.MULTILINE)
_GATE = re.compile(r"\b(gadget|cphase|cz|cs|ccz)\s*\(|(^|:)[ \t]*use\s+[\w.-]", re.MULTILINE)


@lru_cache(maxsize=256)
def read_definitions(
    text: str, path: str
) -> tuple[tuple[Definition | Program, ...], tuple[Problem, ...]]:
    """One definition for each YAML document, and the mistakes. With any, they are incomplete."""
    problems: list[Problem] = []
    definitions = []
    try:
        for node in load_documents(text, path, problems):
            if not isinstance(node.value, dict):
                problems.append(node.problem("expected a mapping with 'wires' and 'identity'"))
            else:
                definitions.append(_read(node, node.value, problems, Path(path).stem))
    except InputError as error:
        problems.extend(error.problems)
    if not definitions and not problems:
        problems.append(Problem("no identity here; `phage identities new` writes a starter", path))
    return tuple(definitions), tuple(problems)


def _read(
    node: Node, entries: dict[str, Node], problems: list[Problem], name: str
) -> Definition | Program:
    """Lines of the form `name = ...`, and no gate, make a program."""
    sides = [entries[key].plain() for key in ("identity", "left", "right") if key in entries]
    lines = [line for side in sides for line in (side if isinstance(side, list) else [side])]
    text = re.sub("#.*", "", "\n".join(map(str, lines)))
    if "numbers" in entries or (_DEFINES.search(text) and not _GATE.search(text)):
        return ProgramDocument(node, entries, problems).read(name)
    from phage.identities.language.reader import GadgetDocument

    return GadgetDocument(node, entries, problems).read(name)
