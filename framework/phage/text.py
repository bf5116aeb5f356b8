"""The one place where a user's file becomes text."""

from __future__ import annotations

import os
from pathlib import Path

from phage.errors import InputError, Problem


def read_text(path: str | os.PathLike[str]) -> str:
    """The file's text, with every line ended by a newline."""
    try:
        return Path(path).read_text(encoding="utf-8-sig")
    except OSError as error:
        raise InputError(Problem(f"cannot read: {error.strerror}", str(path))) from error
