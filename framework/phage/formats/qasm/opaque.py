"""Opaque gates whose names strict OpenQASM 2 forbids.

Its name is all that is known of such a gate. So the writer says in a comment what it has renamed,
and the reader takes the name back from there.
"""

from __future__ import annotations

import json
import re

_COMMENT = re.compile(
    r'// opaque (\w+) stands for ("(?:[^"\\\x00-\x1f]|\\["\\bfnrt]|\\u[0-9a-f]{4})*")'
)


def renaming_comment(name: str, label: str) -> str:
    return f"// opaque {name} stands for {json.dumps(label)}\n" if name != label else ""


def original_labels(text: str) -> dict[str, str]:
    return {name: json.loads(label) for name, label in _COMMENT.findall(text)}
