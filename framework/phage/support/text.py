"""The one place where a user's file becomes text."""

from __future__ import annotations

import codecs
import os
import sys
from pathlib import Path
from typing import BinaryIO

from phage.errors import InputError, Problem
from phage.support import limits

UNDECODABLE = "\ufffd"
"""Stands for bytes of a legacy code page. Harmless in a comment; a reader refuses it elsewhere."""

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BINARIES = {
    b"\x1f\x8b": "this is a compressed file; unpack it first",
    b"PK\x03\x04": "this is a compressed file; unpack it first",
    bytes.fromhex("d750c7d5c329d326"): (
        "this is kickmix's binary format (.kmb), and phage reads only its text; convert it in "
        "Python with kickmix.Circuit.from_file('in.kmb').to_file('out.kmx')"
    ),
}
"""By the bytes that such a file begins with."""
BITCODE = "BC\xc0\xde"
_VERBATIM = ("aig ", BITCODE)
"""A file that begins so is binary, and its text has one character for each byte."""
_CHUNK = 1 << 20


def source_name(path: str | os.PathLike[str]) -> str:
    """What messages call the file."""
    return "<stdin>" if os.fspath(path) == "-" else os.fspath(path)


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file, or of standard input for `-`, as `normalised` leaves it."""
    try:
        if os.fspath(path) == "-":
            return _decode(_read(sys.stdin.buffer))
        with Path(path).open("rb") as stream:
            limits.require(os.fstat(stream.fileno()).st_size, limits.FILE_BYTES, "bytes")
            return _decode(_read(stream))
    except OSError as error:
        raise InputError(Problem(f"cannot read: {error.strerror}", source_name(path))) from error
    except (InputError, ValueError) as error:
        raise InputError(Problem(str(error), source_name(path))) from error


def normalised(text: str) -> str:
    """Without byte-order marks or a DOS end-of-file mark, and with plain newlines."""
    if text.startswith(_VERBATIM):
        return text
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").removesuffix("\x1a")


def _read(stream: BinaryIO) -> bytearray:
    data = bytearray()
    while chunk := stream.read(_CHUNK):
        data += chunk
        limits.require(len(data), limits.FILE_BYTES, "bytes")
        for magic in filter(data.startswith, _BINARIES):
            raise InputError(_BINARIES[magic])
        if bytes(8) in chunk and not _is_verbatim(data):
            raise InputError("this is not a text file: it holds zero bytes")
    return data


def _is_verbatim(data: bytearray) -> bool:
    return data[:4].decode("latin-1") in _VERBATIM


def _decode(data: bytearray) -> str:
    if _is_verbatim(data):
        return data.decode("latin-1")
    text = data.decode(_encoding(bytes(data[:256])), errors="replace")
    if "\0" in text:
        raise InputError("this is not a text file: it holds zero bytes")
    return normalised(text)


def _encoding(start: bytes) -> str:
    """By the byte-order mark, or else by the zero bytes that UTF-16 puts beside ASCII."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    if 4 * start.count(0) < len(start):
        return "utf-8"
    return "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
