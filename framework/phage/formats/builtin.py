"""The table of built-in formats."""

from __future__ import annotations

import re
from collections.abc import Callable

from phage.formats.format import Format
from phage.formats.qasm import QasmReader
from phage.formats.qasm_writer import Qasm2Writer, Qasm3Writer
from phage.formats.qc import QcReader
from phage.formats.qc_writer import write_qc

_COMMENTS = r"(?:\s++|#.*+|//.*+|/\*(?>[\s\S]*?\*/))*+"


def _opens_with(pattern: str) -> Callable[[str], bool]:
    return lambda text: re.match(f"{_COMMENTS}(?:{pattern})", text, re.IGNORECASE) is not None


_QC = _opens_with(r"\.(?:v|i|o|c|ol|ov)\b")
_QASM3 = r'OPENQASM\s+3|include\s*"stdgates|(?:qu)?bit\b'
_QASM2 = r'OPENQASM\b|include\s*"|[qc]reg\s|gate\s|opaque\s'

BUILT_IN = (
    Format(
        "qasm",
        (".qasm", ".qasm2"),
        QasmReader.read,
        Qasm2Writer.write,
        _opens_with(f"(?!{_QASM3})(?:{_QASM2})"),
        measurements=True,
    ),
    Format("qasm3", (".qasm3",), None, Qasm3Writer.write, _opens_with(_QASM3), measurements=True),
    Format("qc", (".qc",), QcReader.read, write_qc, _QC),
    Format("tfc", (".tfc",), QcReader.read, None, _QC),
)
