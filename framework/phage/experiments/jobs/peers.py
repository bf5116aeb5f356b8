"""A peer's shell command: checking its placeholders, and filling them with paths."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Callable
from pathlib import PurePath

from phage import formats
from phage.circuit import Circuit, stats
from phage.errors import InputError
from phage.experiments.jobs.job import Peer

USUAL_PATTERN = r"(?i)\bT[-_ ]?count\W{0,3}\s*([0-9][0-9,]*)"

_INPUTS = ("input", "lowered")
_PLACEHOLDER = re.compile(r"(?<!\$)\{(input|lowered|output|scratch)(\.\w+)?\}")
_EPSILON = re.compile(r"(?<!\$)\{epsilon(_each)?\}")
_POSIX_QUOTED = re.compile(r"""\\.|'[^']*'|"(?:\\.|[^"\\])*"|(?P<open>['"]).*""", re.DOTALL)


def checked_peer(command: str, pattern: str | None, epsilon: float | None = None) -> Peer:
    """Without a pattern, the T-count is that of the output file, or else the usual pattern's."""
    if not _EPSILON.search(command):
        epsilon = None
    elif epsilon is None:
        raise InputError("the command asks for an error, so give --epsilon")
    places = [match.groups() for match in _PLACEHOLDER.finditer(command)]
    if all(name not in _INPUTS for name, _ in places):
        raise InputError("the command needs {input} in the place of the circuit's file")
    if len({suffix for name, suffix in places if name == "output"}) > 1:
        raise InputError("the command names more than one {output}")
    for name, suffix in places:
        if name in _INPUTS and suffix:
            formats.output_format(f"input{suffix}")
    if pattern is None:
        return Peer(
            command, None if any(name == "output" for name, _ in places) else USUAL_PATTERN, epsilon
        )
    try:
        groups = re.compile(pattern).groups
    except re.error as error:
        raise InputError(f"the pattern is no regular expression: {error}") from None
    if groups != 1:
        raise InputError(r"the pattern needs one group, for the number, as in 'T: (\d+)'")
    return Peer(command, pattern, epsilon)


def with_errors(peer: Peer, circuit: Circuit) -> str:
    """Its command, with the whole error or with an equal share of it for each rotation."""
    if (whole := peer.epsilon) is None:
        return peer.command
    each = whole / max(1, stats(circuit).rotations)
    return _EPSILON.sub(lambda match: repr(each if match[1] else whole), peer.command)


def filled(
    command: str, path_of: Callable[[str, str | None], PurePath], windows: bool = os.name == "nt"
) -> str:
    """With each placeholder's path, quoted for the system's shell and for its place in the text."""
    quoted = _for_cmd if windows else _for_posix
    return _PLACEHOLDER.sub(
        lambda match: quoted(str(path_of(match[1], match[2])), command[: match.start()]), command
    )


def _for_posix(path: str, before: str) -> str:
    """A quotation that is open at this place is closed, and opened again after the path."""
    mark = "".join(match["open"] or "" for match in _POSIX_QUOTED.finditer(before))
    return f"{mark}{shlex.quote(path)}{mark}"


def _for_cmd(path: str, before: str) -> str:
    """cmd.exe knows only double quotes, which no path holds, and expands % even within them."""
    mark = "" if before.count('"') % 2 else '"'
    return mark + path.replace("%", '"^%"') + mark
