"""Results kept on disk by content. A missing, damaged or unwritable cache costs only time."""

from __future__ import annotations

import hashlib
import json
from contextlib import suppress
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from phage.errors import InputError
from phage.support.files import cache_folder, write_atomically

_VERSION = 1


def digest_of(*parts: str) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def recall(key: str) -> Any:
    """What was remembered under the key, or None."""
    with suppress(OSError, ValueError, RuntimeError):
        path = _path(key)
        checksum, _, payload = path.read_text(encoding="utf-8").partition("\n")
        if checksum == digest_of(path.name, payload):
            return json.loads(payload)
    return None


def remember(key: str, value: object) -> None:
    with suppress(OSError, InputError, RuntimeError):
        path, payload = _path(key), json.dumps(value)
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, [digest_of(path.name, payload), "\n", payload])


def _path(key: str) -> Path:
    return cache_folder() / f"proofs-{_VERSION}" / digest_of(_prover(), key)[:40]


@cache
def _prover() -> str:
    """The code behind a proof, so that no proof outlives a change to it."""
    here = Path(__file__).parents[1]
    helpers = [here.parent / "support" / name for name in ("gf2.py", "located_yaml.py")]
    sources = [
        *sorted(here.rglob("*.py")),
        *helpers,
        *(here.parent / "views" / "xag" / name for name in ("network.py", "plain.py")),
    ]
    grammars = [files("phage_grammars") / name for name in ("identity.lark", "boolean.lark")]
    return hashlib.sha256(b"".join(path.read_bytes() for path in (*sources, *grammars))).hexdigest()
