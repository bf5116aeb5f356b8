"""Writing files atomically, and the folder that holds caches."""

from __future__ import annotations

import os
import secrets
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path

from phage.errors import InputError, Problem


def write_text(path: str | os.PathLike[str], chunks: Iterable[str]) -> None:
    """To a file, or to standard output for `-`."""
    if os.fspath(path) == "-":
        sys.stdout.writelines(chunks)
        sys.stdout.flush()
    else:
        write_atomically(path, chunks)


def write_atomically(path: str | os.PathLike[str], chunks: Iterable[str]) -> None:
    """Write UTF-8 text so that a failure or an interrupt leaves an existing file as it was."""
    given = Path(path)
    try:
        if given.exists() and not given.is_file():  # a pipe or a device cannot be replaced
            with given.open("w", encoding="utf-8", newline="") as stream:
                stream.writelines(chunks)
        else:
            _replace(given.resolve(), chunks)
    except OSError as error:
        raise InputError(Problem(f"cannot write: {error.strerror}", str(path))) from error


def _replace(target: Path, chunks: Iterable[str]) -> None:
    draft = target.with_name(f".phage-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("x", encoding="utf-8", newline="") as stream:
            stream.writelines(chunks)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def cache_folder() -> Path:
    """Where proofs and parser tables are kept. It may be absent or unwritable."""
    if chosen := os.environ.get("PHAGE_CACHE"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "phage"
