"""Estimate how wide LaTeX mathematics and text will be set, in ems."""

from __future__ import annotations

import re
from collections.abc import Iterator

_TOKEN = re.compile(r"\\\\(?:\[[^\]]*\])?|\\(?:begin|end)\{\w+\}|\\[A-Za-z]+|\\.|\S")
_SILENT = {r"\left", r"\right", r"\displaystyle", r"\text", r"\mathrm", r"\operatorname", r"\bar", r"\hat",
           r"\tilde", r"\ensuremath", r"\limits"}  # fmt: skip
_WIDTHS = {"+": 1.25, "-": 1.2, "=": 1.35, r"\,": 0.17, ",": 0.4, ".": 0.28, "(": 0.55, ")": 0.55,
           r"\cdot": 0.75, r"\sqrt": 1.0, r"\approx": 1.35,
           r"\le": 1.35, r"\ge": 1.35, r"\prime": 0.3}  # fmt: skip
_FUNCTION = re.compile(r"\\(arc)?(sin|cos|tan|cot|ln|log|exp)h?")


def math_width(source: str) -> float:
    return _group(iter(_TOKEN.findall(source)))


def text_width(text: str) -> float:
    return sum(
        0.76 if letter.isupper() or letter in "mw" else 0.33 if letter in " .,:;ijlt()" else 0.52
        for letter in text
    )


def _group(tokens: Iterator[str]) -> float:
    """Up to the closing brace, or the end of a matrix, where each column's widest entry counts."""
    rows = [[0.0]]
    for token in tokens:
        if token == "}" or token.startswith(r"\end"):
            break
        if token == "&":
            rows[-1].append(1.0)
        elif token.startswith("\\\\"):
            rows.append([0.0])
        else:
            rows[-1][-1] += _item(token, tokens)
    return sum(max(row[column] for row in rows if column < len(row)) for column in range(max(map(len, rows))))


def _item(token: str, tokens: Iterator[str]) -> float:
    if token == "{":
        return _group(tokens)
    if token.startswith(r"\begin"):
        return _group(tokens) + 1.4
    if token in (r"\frac", r"\dfrac"):
        return max(_item(next(tokens, ""), tokens), _item(next(tokens, ""), tokens)) + 0.3
    if token in ("^", "_"):
        return 0.78 * _item(next(tokens, ""), tokens) + 0.05
    if token in _SILENT:
        return 0.0
    if _FUNCTION.fullmatch(token):
        return 0.48 * len(token)
    return _WIDTHS.get(token, 0.8 if token.isupper() or token == "m" else 0.52)
