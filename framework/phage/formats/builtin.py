"""The table of built-in formats."""

from __future__ import annotations

import re
from collections.abc import Callable

from phage.formats.format import Format
from phage.formats.qasm import QasmReader
from phage.formats.qasm3 import Qasm3Reader
from phage.formats.qasm_writer import Qasm2Writer, Qasm3Writer
from phage.formats.qc import QcReader
from phage.formats.qc_writer import write_qc
from phage.formats.quipper import QuipperReader
from phage.formats.real import RealReader

_COMMENTS = r"(?:\s++|#.*+|//.*+|/\*(?>[\s\S]*?\*/))*+"


def _opens_with(pattern: str) -> Callable[[str], bool]:
    return lambda text: re.match(f"{_COMMENTS}(?:{pattern})", text, re.IGNORECASE) is not None


_QC = _opens_with(r"\.(?:v|i|o|c|ol|ov)\b")
_QASM = _opens_with(r"OPENQASM\b|include\s*[\"']|(?:[qc]reg|gate|opaque|(?:qu)?bit|const)\b")
_VERSION_2, _VERSION_3 = _opens_with(r"OPENQASM\s+2"), _opens_with(r"OPENQASM\s+3")
_ONLY_IN_3 = r"(?m)(?:^|;)[ \t]*+(?:include\s*.stdgates|(?:qu)?bit[ \[])"


def _is_qasm3(text: str) -> bool:
    """By the version line or, since that is optional, by the declarations."""
    if _VERSION_2(text) or not _QASM(text):
        return False
    return _VERSION_3(text) or re.search(_ONLY_IN_3, text) is not None


def _is_qasm2(text: str) -> bool:
    return _QASM(text) and not _is_qasm3(text)


BUILT_IN = (
    Format(
        "qasm",
        (".qasm", ".qasm2"),
        QasmReader.read,
        Qasm2Writer.write,
        _is_qasm2,
        measurements=True,
    ),
    Format("qasm3", (".qasm3",), Qasm3Reader.read, Qasm3Writer.write, _is_qasm3, measurements=True),
    Format("qc", (".qc",), QcReader.read, write_qc, _QC),
    Format("tfc", (".tfc",), QcReader.read, None, _QC),
    Format(
        "real", (".real",), RealReader.read, None, _opens_with(r"\.(?:version|numvars|variables)\b")
    ),
    Format("quipper", (".quipper",), QuipperReader.read, None, _opens_with("Inputs:")),
)
