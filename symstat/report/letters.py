"""Letters beyond ASCII: their TeX commands, and text made safe for pdfLaTeX."""

from __future__ import annotations

import unicodedata
import warnings

from symstat.core.errors import SymstatWarning
from symstat.core.text import tokens

GREEK = tokens.GREEK | {"varsigma": "ς"}
COMMANDS = {letter: "\\" + name for name, letter in GREEK.items()} | dict(
    zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)
)

_SIGNS = {
    "−": "-", "≈": r"\approx", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "∞": r"\infty", "√": r"\surd",
    "∑": r"\sum", "∫": r"\int", "∂": r"\partial", "→": r"\to", "←": r"\leftarrow", "↔": r"\leftrightarrow",
    "′": "{}'", "″": "{}''", "∓": r"\mp", "⋅": r"\cdot", "∆": r"\Delta", "∈": r"\in", "≡": r"\equiv",
    "✓": r"\checkmark", "⇒": r"\Rightarrow", "∝": r"\propto", "≪": r"\ll", "≫": r"\gg", "∗": "*",
}  # fmt: skip
_RAISED = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁿᵀ", "0123456789-+nT", strict=True))
_LOWERED = dict(zip("₀₁₂₃₄₅₆₇₈₉₋₊ᵢⱼₖ", "0123456789-+ijk", strict=True))
_ESCAPED = (
    {mark: "\\" + mark for mark in "&%$#_{}"}
    | {mark: f"{{{mark}}}" for mark in "[]*"}  # harmless after a line break or a rule
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\textquotedbl{}"}
    | {"`": r"\textasciigrave{}", "-": "-{}", "\u0304": "", "\u00a0": "~", "\u2009": r"\,", "\u202f": r"\,"}
    | {mark: rf"\ensuremath{{{command}}}" for mark, command in (COMMANDS | _SIGNS).items()}
    | {mark: rf"\ensuremath{{{{}}^{{{plain}}}}}" for mark, plain in _RAISED.items()}
    | {mark: rf"\ensuremath{{{{}}_{{{plain}}}}}" for mark, plain in _LOWERED.items()}
)
_KNOWN_TO_TEX = "–—‘’‚“”„…•€‰†"
_LATIN_WITHOUT_GLYPH = "ĦħĸĿŀŉŦŧſ"
_CODE_POINT = "{[}U+"
_BREAK_EVERY = 24  # letters of one word, so that a long name can leave the line


def escape(text: str) -> str:
    """Text that pdfLaTeX sets as it stands. A letter that its fonts lack is shown by its code point."""
    pieces, run = [], 0
    for letter in unicodedata.normalize("NFC", text):
        run = 0 if letter.isspace() else run + 1
        pieces.append(_letter(letter))
        if run and run % _BREAK_EVERY == 0:
            pieces.append(r"\hfil\penalty200\hfilneg{}")
    return "".join(pieces)


def _letter(letter: str) -> str:
    if letter in _ESCAPED:
        return _ESCAPED[letter]
    if not letter.isprintable():
        return " "
    if (letter < "ƀ" and letter not in _LATIN_WITHOUT_GLYPH) or letter in _KNOWN_TO_TEX:
        return letter
    base = unicodedata.normalize("NFKD", letter)[0]
    if base != letter and (base.isascii() or base in COMMANDS):
        return _letter(base)
    return f"{_CODE_POINT}{ord(letter):04X}{{]}}"


def note_missing(source: str) -> None:
    """Tell the user once if finished LaTeX shows letters by their code points."""
    if _CODE_POINT in source:
        warnings.warn(
            "pdfLaTeX's fonts lack some letters of the text, which are set as [U+...]. "
            "An .html report shows them.",
            SymstatWarning,
            stacklevel=2,
        )
