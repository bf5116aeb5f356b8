"""Writing files atomically, and the folder that holds caches."""

from __future__ import annotations

import os
import secrets
import shutil
import sys
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

from phage.errors import InputError, Problem
from phage.support.text import BITCODE


def write_text(path: str | os.PathLike[str], chunks: Iterable[str]) -> None:
    """To a file, or to standard output for `-`."""
    first = next(chunks := iter(chunks), "")
    chunks, is_binary = chain([first], chunks), first.startswith(BITCODE)
    if os.fspath(path) != "-":
        write_atomically(path, chunks, "latin-1" if is_binary else "utf-8")
    elif is_binary:
        sys.stdout.buffer.write("".join(chunks).encode("latin-1"))
    else:
        sys.stdout.writelines(chunks)
        sys.stdout.flush()


def write_atomically(
    path: str | os.PathLike[str], chunks: Iterable[str], encoding: str = "utf-8"
) -> None:
    """Write text so that a failure or an interrupt leaves an existing file as it was."""
    given = Path(path)
    try:
        if given.exists() and not given.is_file():  # a pipe or a device cannot be replaced
            with given.open("w", encoding=encoding, newline="") as stream:
                stream.writelines(chunks)
        else:
            _replace(given.resolve(), chunks, encoding)
    except OSError as error:
        raise InputError(Problem(f"cannot write: {error.strerror}", str(path))) from error


def _replace(target: Path, chunks: Iterable[str], encoding: str) -> None:
    draft = target.with_name(f".phage-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("x", encoding=encoding, newline="") as stream:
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
