"""Cut an expression into numbers, names and operators, as typed or as pasted from a PDF."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection
from typing import NamedTuple

from symstat.core.errors import InputError

_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "
    "phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega "
    "varphi varepsilon vartheta ell"
)
GREEK = dict(zip(_NAMES.split(), "αβγδϵζηθικλμνξπρστυϕχψωΓΔΘΛΞΠΣΥΦΨΩφεϑℓ", strict=True))
"""The letter for each TeX name."""

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_PASTED = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("·⋅×∙•∗", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("\u200b\u200c\u200d\u2060\ufeff\u00ad", "")
    | {"≤": "<=", "≥": ">=", "½": " (1/2)", "¼": " (1/4)", "¾": " (3/4)", "⅓": " (1/3)", "⅔": " (2/3)"}
)
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<name>[^\W\d_]\w*)"
    r"|(?P<operator>\*\*|<=|>=|[-+*/^(),<>√])"
)


class Lexeme(NamedTuple):
    kind: str  # "number", "name", "operator", "call" or "end"
    text: str
    spaced: bool = False  # white space stands before it


def normalize(text: str) -> str:
    """Plain ASCII operators for pasted ones: `L²·q` becomes `L^(2)*q` and `EI₁` becomes `EI_1`."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFC", text)
    if re.search(r"[0-9]\s*[½¼¾⅓⅔]", text):
        raise InputError("a whole number before a fraction may be a sum or a product; write + or *")
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda run: f"^({run[0].translate(_SUPERSCRIPTS)}) ", text)
    text = re.sub("_?([₀-₉]+)", lambda run: "_" + run[1].translate(_SUBSCRIPTS), text)
    return re.sub(r"(?<!_)π(?![_0-9])", " pi ", text.translate(_PASTED))


def closing(text: str, start: int) -> int:
    """The index of the parenthesis that closes the one at `start`."""
    depth = 0
    for index in range(start, len(text)):
        depth += {"(": 1, ")": -1}.get(text[index], 0)
        if depth == 0:
            return index
    raise InputError("a '(' is never closed")


def tokenize(text: str, calls: Collection[str] = ()) -> list[Lexeme]:
    """The tokens of `text`. A name in `calls` with its parenthesis is one token, kept as written."""
    text = normalize(text)
    tokens: list[Lexeme] = []
    position, spaced = 0, False
    while position < len(text):
        if text[position].isspace():
            position, spaced = position + 1, True
            continue
        match = _TOKEN.match(text, position)
        if match is None or (match.lastgroup == "name" and not match[0].isidentifier()):
            raise InputError(_stray(text[position] if match is None else match[0]))
        kind, end = str(match.lastgroup), match.end()
        if match[0] in calls and text[end:].lstrip().startswith("("):
            kind, end = "call", closing(text, text.index("(", end)) + 1
        tokens.append(Lexeme(kind, text[position:end], spaced))
        position, spaced = end, False
    return [*tokens, Lexeme("end", "")]


def _stray(text: str) -> str:
    if text in ("\\", "{", "}", "$"):
        return "this is not LaTeX; write it like 3*EI/(2*L^2)"
    if text in ("[", "]"):
        return "use round parentheses"
    if text == "°":
        return "functions take radians; write 30° as 30*pi/180"
    return f"{text!r} has no meaning in an expression"
