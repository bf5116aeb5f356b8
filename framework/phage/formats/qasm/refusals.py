"""Naming the constructs of OpenQASM that are valid but not read."""

from __future__ import annotations

import re

_ASSIGNMENT = r"(?<![=!<>])=(?!=)"
_UNREAD = (
    "defcalgrammar|defcal|cal|extern|stretch|duration|durationof|array|complex"
    "|break|continue|end|nop"
)
_IN_BOTH = {
    r"\binput\s+bit\b": "'input bit' needs OpenQASM 3, and stands outside braces without a value",
    r"\binput\s+\w": "the circuit has unbound parameters; give them values first",
    rf"\b({_UNREAD})\b(?=\s*[\w\[({{\"';$])": "phage does not read '{}' statements",
}
_BY_VERSION = {
    2: {
        r"^\s*(qubit|bit|const|let|def|for|while|switch|ctrl|negctrl|pow|inv)\b|(@)": (
            "'{}' belongs to OpenQASM 3, and this file is in version 2"
        ),
        r"=\s*(measure)\b": "'= {}' belongs to OpenQASM 3, and this file is in version 2",
        _ASSIGNMENT: "phage does not read classical assignments, such as pytket writes",
        r"\bif\s*\([^)]*([&|^!~])(?!=)": "'{}' in a test belongs to OpenQASM 3",
    },
    3: {
        r"\b(opaque)\s": "phage does not read '{}' statements in OpenQASM 3, which has none",
        r"\bfor\b[^;{]*\bin\s+\w": "phage does not read loops over a register or an array",
        r"\b(?:if|while)\s*\([^;{]*\sin\s*[\[{]": "phage does not read tests with 'in'",
        r"^(?![\s\S]*\blet\b)[\s\S]*\+\+": "phage reads '++' only in a 'let'",
        r"\]\s*\[|\[[^\]{(]*,": "phage does not read more than one index on a name",
        r"(?:=|->|\breturn)\s*(?!measure\b)\w+\s+[\w$]": "phage does not read calibrations",
    },
}
_ACTING_PRAGMA = re.compile(r"#?pragma\s+braket\s+(unitary|noise)\b")


def refusal(text: str, version: int) -> str | None:
    """What a statement that the grammar refuses was meant as, if that can be told."""
    for pattern, message in (_IN_BOTH | _BY_VERSION[version]).items():
        if match := re.search(pattern, text):
            return message.format(*filter(None, match.groups()))
    return None


def keyword_refusal(word: str) -> str | None:
    """For statements such as `break;` and `stretch a;`, which the grammar takes for gates."""
    unread = word in (*_UNREAD.split("|"), "opaque")
    return f"phage does not read '{word}' statements" if unread else None


def pragma_refusal(text: str) -> str | None:
    """Other pragmas do not change what the circuit does, and are passed over."""
    match = _ACTING_PRAGMA.match(text.lstrip())
    return match and f"phage does not read Braket's '{match[1]}' pragma, which acts on qubits"
