"""The table of built-in formats."""

from __future__ import annotations

import re
from collections.abc import Callable
from pkgutil import resolve_name
from typing import Any

from phage.formats.format import Format
from phage.support.text import BITCODE

_COMMENTS = r"(?:\s++|#.*+|//.*+|/\*(?>[\s\S]*?\*/))*+"


def _opens_with(pattern: str) -> Callable[[str], bool]:
    return lambda text: re.match(f"{_COMMENTS}(?:{pattern})", text, re.IGNORECASE) is not None


_QC = _opens_with(r"\.(?:v|i|o|c|ol|ov)\b")
_REAL = _opens_with(r"\.(?:version|numvars|variables)\b")
_KICKMIX = _opens_with(
    r"(?:C{0,2}[XZ]|C?SWAP|R|HMR|Z_POW)[ \t]+q[0-9]+\b(?![ \t]*[\[,;])|REGISTER[ \t]+r[0-9]"
    r"|(?:APPEND_TO_REGISTER|BIT_(?:INVERT|STORE[01])|PUSH_CONDITION|INFO_TAG|DEBUG_PRINT|NEG)\b"
)
_PBC = _opens_with(r"(?:pbc|qubits)[ \t]+[0-9]")
_AIGER = _opens_with(r"a[ai]g[ \t]+[0-9]")
is_bristol = _opens_with(r"[0-9]+[ \t]+[0-9]")
_QUIPPER = _opens_with("Inputs:")
_QASM = _opens_with(
    r"OPENQASM\b|include\s*[\"']|(?:[qc]reg|gate|opaque|(?:qu)?bit|const|def|let|input|output)\b"
)
_LLVM = r"(?:\s++|;.*+)*+(?:(?:define|declare|source_filename|target)\s|[%@][\w.$-]+ *=)"
_VERSION_2, _VERSION_3 = _opens_with(r"OPENQASM\s+2"), _opens_with(r"OPENQASM\s+3")
_ONLY_IN_3 = r"(?m)(?:^|;)[ \t]*+(?:include\s*.stdgates|(?:qu)?bit[ \[])"


def _is_qasm3(text: str) -> bool:
    """By the version line or, since that is optional, by the declarations."""
    if _VERSION_2(text) or not _QASM(text):
        return False
    return _VERSION_3(text) or re.search(_ONLY_IN_3, text) is not None


def _is_qasm2(text: str) -> bool:
    return _QASM(text) and not _is_qasm3(text)


def _is_qir(text: str) -> bool:
    return text.startswith(BITCODE) or re.match(_LLVM, text) is not None


def _lazy(name: str) -> Callable[..., Any]:
    """A reader or writer that is imported on first use, since a run needs one or two."""
    return lambda *arguments: resolve_name(f"phage.formats.{name}")(*arguments)


BUILT_IN = (
    Format(
        "qasm",
        (".qasm", ".qasm2"),
        _lazy("qasm.version2:QasmReader.read"),
        _lazy("qasm.writer:Qasm2Writer.write"),
        _is_qasm2,
        measurements=True,
        as_written=_lazy("qasm.writer:Qasm2Writer.as_written"),
    ),
    Format(
        "qasm3",
        (".qasm3",),
        _lazy("qasm.version3:Qasm3Reader.read"),
        _lazy("qasm.writer:Qasm3Writer.write"),
        _is_qasm3,
        measurements=True,
        as_written=_lazy("qasm.writer:Qasm3Writer.as_written"),
        global_phase=True,
        classical_inputs=True,
    ),
    Format(
        "qc",
        (".qc",),
        _lazy("netlist.qc:QcReader.read"),
        _lazy("netlist.qc_writer:write_qc"),
        _QC,
        as_written=_lazy("netlist.qc_writer:as_written"),
    ),
    Format("tfc", (".tfc",), _lazy("netlist.qc:QcReader.read"), recognises=_QC),
    Format("real", (".real",), _lazy("netlist.real:RealReader.read"), recognises=_REAL),
    Format(
        "quipper", (".quipper",), _lazy("quipper.reader:QuipperReader.read"), recognises=_QUIPPER
    ),
    Format("aiger", (".aig", ".aag"), _lazy("netlists.aiger:read"), recognises=_AIGER),
    Format("bristol", (), _lazy("netlists.bristol:read"), recognises=is_bristol),
    *(
        Format(
            name,
            suffixes,
            _lazy("kickmix.reader:KickmixReader.read"),
            _lazy(f"kickmix.writer:write{version}"),
            _KICKMIX,
            measurements=True,
            as_written=_lazy(f"kickmix.writer:as_written{version}"),
            with_phase_of=_lazy("kickmix.writer:with_phase_of"),
            toffolis_only=True,
            classical_inputs=True,
        )
        for name, suffixes, version in (("kmx", (".kmx",), ""), ("kmx2", (), "_2"))
    ),
    *(
        Format(
            name,
            suffixes,
            _lazy("pbc.reader:PbcReader.read"),
            _lazy(f"pbc.writer:write{extension}"),
            _PBC,
            measurements=bool(extension),
            as_written=_lazy(f"pbc.writer:as_written{extension}"),
        )
        for name, suffixes, extension in (
            ("pbc", (".pbc",), ""),
            ("pbc-if", (), "_with_conditions"),
        )
    ),
    *(
        Format(
            name,
            suffixes,
            _lazy("qir.reader:read"),
            _lazy(f"qir.writer:write{base}{bitcode}"),
            _is_qir,
            measurements=not base,
            as_written=_lazy(f"qir.writer:as_written{base}"),
        )
        for name, suffixes, base, bitcode in (
            ("qir", (".ll",), "", ""),
            ("qir-bc", (".bc",), "", "_bitcode"),
            ("qir-base", (), "_base", ""),
            ("qir-base-bc", (), "_base", "_bitcode"),
        )
    ),
)
