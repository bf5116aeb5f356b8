"""The instructions of kickmix."""

from __future__ import annotations

import re
from typing import NamedTuple

from lark import Token

from phage.formats.reading.reader import Mistake


class Instruction(NamedTuple):
    gate: str | None
    """The one gate that it is, if it is one."""
    signatures: tuple[str, ...]
    """The targets that it may have: q for a qubit, b a bit, r a register and e an exponent."""


INSTRUCTIONS = {
    "X": Instruction("x", ("q",)),
    "CX": Instruction("cx", ("qq",)),
    "CCX": Instruction("ccx", ("qqq",)),
    "Z": Instruction("z", ("q",)),
    "CZ": Instruction("cz", ("qq",)),
    "CCZ": Instruction("ccz", ("qqq",)),
    "SWAP": Instruction("swap", ("qq",)),
    "CSWAP": Instruction("cswap", ("qqq",)),
    "NEG": Instruction("gphase", ("",)),
    "R": Instruction("reset", ("q",)),
    "Z_POW": Instruction("p", ("qe",)),
    "HMR": Instruction(None, ("qb",)),
    **dict.fromkeys(("BIT_INVERT", "BIT_STORE0", "BIT_STORE1"), Instruction(None, ("b",))),
    **dict.fromkeys(("PUSH_CONDITION", "POP_CONDITION", "INFO_TAG"), Instruction(None, ("",))),
    "REGISTER": Instruction(None, ("r",)),
    "APPEND_TO_REGISTER": Instruction(None, ("qr", "br")),
    "DEBUG_PRINT": Instruction(None, ("q", "b", "r", "")),
}

VERSION_2 = ("kickmix", ("2",))
"""In a layout's header: the file used `Z_POW` or named a register, so its reader knows both."""

_ESCAPES = {"\\": "B", '"': "Q", "#": "P", "\n": "n", "\r": "r"}


def escaped(text: str) -> str:
    plain = text.encode("ascii", "replace").decode()
    return '"' + "".join(f"\\{_ESCAPES[c]}" if c in _ESCAPES else c for c in plain) + '"'


def unescaped(token: Token) -> str:
    characters = {letter: character for character, letter in _ESCAPES.items()}
    if set(re.findall(r"\\(.?)", token[1:-1])) - characters.keys():
        raise Mistake("a backslash must be followed by B, Q, P, n or r", token)
    return re.sub(r"\\(.)", lambda match: characters[match[1]], token[1:-1])
