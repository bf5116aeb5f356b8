"""Files that an OpenQASM file includes. Only those in its own folder are read."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from phage.errors import InputError
from phage.formats.reading.reader import Mistake, Source
from phage.support.text import read_text


def lies_beside(source: Source, name: str) -> bool:
    with suppress(OSError, ValueError):
        return Path(source.name).is_file() and Path(source.name).with_name(name).is_file()
    return False


def file_beside(source: Source, name: str) -> Source:
    given = Path(source.name)
    path = given.parent / name
    try:
        beside = given.is_file() and path.resolve().parent == given.parent.resolve()
        if not beside or Path(name).name != name:
            raise Mistake(
                f"cannot include '{name}': only the standard libraries and files beside the "
                "input file are read"
            )
        if not path.is_file():
            raise Mistake(f"cannot include '{name}': there is no such file beside the input")
        return Source(str(path), read_text(path.absolute()))
    except (OSError, ValueError, RuntimeError, InputError) as error:
        raise Mistake(f"cannot include '{name}': {error}") from error
