"""Keep output readable on a console that cannot show every letter."""

from __future__ import annotations

import codecs
import io
import sys
import unicodedata

_SIGNS = {
    "−": "-", "–": "-", "—": "-", "·": "*", "×": "x", "≈": "~", "≤": "<=", "≥": ">=", "≠": "!=", "√": "sqrt",
    "²": "^2", "³": "^3", "°": " deg", "∞": "inf", "∫": "integral ", "∑": "sum ", "→": "->", "±": "+-",
    "∓": "-+", "‘": "'", "’": "'", "“": '"', "”": '"', "đ": "d", "Đ": "D", "ł": "l", "Ł": "L", "λ": "lambda",
}  # fmt: skip


def prepare_streams() -> None:
    codecs.register_error("symstat", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="symstat")


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_ascii, error.object[error.start : error.end])), error.end


def _ascii(letter: str) -> str:
    """Č as C, φ as phi, and anything else by its code point."""
    if letter in _SIGNS:
        return _SIGNS[letter]
    bare = "".join(c for c in unicodedata.normalize("NFKD", letter) if not unicodedata.combining(c))
    if bare.isascii():
        return bare
    words = unicodedata.name(bare[0], "").split()
    if words[:1] == ["GREEK"]:
        return words[-1].capitalize() if "CAPITAL" in words else words[-1].lower()
    return letter.encode("ascii", "backslashreplace").decode()
