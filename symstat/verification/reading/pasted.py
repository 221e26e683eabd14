"""Formulas and numbers as they come off a page: pasted Unicode, and decimal commas."""

from __future__ import annotations

import re
import unicodedata

from symstat.core.errors import InputError
from symstat.core.text.tokens import normalize

_SIGNS = str.maketrans({"′": "'", "’": "'", "″": "''", "∆": "Δ", "µ": "μ", "≃": "≈", "≅": "≈", "≐": "≈"})
_ACCENTS = {"\u0304": "bar", "\u0305": "bar", "\u0302": "hat", "\u0303": "tilde"}
_LOWERED = "ᵢⱼₖₐₑₕₗₘₙₒₚᵣₛₜᵤᵥₓ"


def clean(text: str) -> str:
    """The text with pasted signs, scripts, accents and italic letters spelled as LaTeX or plain text."""
    if text.isascii():
        return text
    text = "".join(map(_plain_letter, text)).translate(_SIGNS)
    text = re.sub(f"(\\w)([{''.join(_ACCENTS)}])", lambda m: f"\\{_ACCENTS[m[2]]}{{{m[1]}}}", text)
    lowered = f"[₀-₉{_LOWERED}]"
    text = re.sub(
        f"{lowered}+(?:,{lowered}+)*", lambda m: f"_{{{unicodedata.normalize('NFKC', m[0])}}}", text
    )
    return normalize(re.sub(r"(?<=[^\W\d_])°", "^°", text.replace("π", r"\pi ")))


def _plain_letter(letter: str) -> str:
    if "\U0001d400" <= letter <= "\U0001d7ff" or letter == "ℎ":
        return unicodedata.normalize("NFKC", letter)
    return unicodedata.normalize("NFD", letter) if letter in "āēīōūȳĀĒĪŌŪ" else letter


def decimal_points(numbers: list[str]) -> tuple[dict[str, str], list[str]]:
    """Each printed number with a decimal point and no grouping, and a note for each that was in doubt.

    A comma is a decimal mark. Before three digits it could mark thousands instead, unless another
    number of the formula shows a decimal comma. Then a round number such as 1,500 is refused.
    """
    commas = {number: number.replace("{,}", ",") for number in numbers}
    doubtful = {n for n, text in commas.items() if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", text)}
    settled = any(re.search("[0-9],", text) for number, text in commas.items() if number not in doubtful)
    points = {number: text.replace(",", ".").replace("\\.", "") for number, text in commas.items()}
    notes = [
        f"The thin space in {points[number]} is read as grouping digits."
        for number in commas
        if "\\" in number
    ]
    for number in sorted(doubtful) if not settled else ():
        text = commas[number]
        if text.endswith("00") or any("." in other for other in commas.values()):
            raise InputError(f"{text} is ambiguous: it may be {points[number]} or {text.replace(',', '')}")
        notes.append(f"The comma in {text} is read as a decimal mark.")
    return points, notes
