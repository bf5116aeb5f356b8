"""The built-in identity files, which join the library as any plugin's folder would."""

from importlib.resources import files
from pathlib import Path

from phage.plugin import hookimpl


@hookimpl
def phage_identity_folders() -> list[Path]:
    return [Path(str(files("phage_identities")))]
