"""Tokens with the gaps between them, and what line breaks and wide spaces mean."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from symstat.core.errors import InputError

SPACE, WIDE, BREAK, QUAD, QQUAD = range(1, 6)
RELATIONS = ("=", "≈")
ORDERS = ("<", "≤", ">", "≥", "∈")
CLOSERS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}", "⟨": "⟩"}
NESTING = dict.fromkeys((*CLOSERS, r"\begin"), 1) | dict.fromkeys((*CLOSERS.values(), r"\end"), -1)


class Token(NamedTuple):
    kind: str  # number, letter, function, accent, unit, operator, words, direction, differential or end
    text: str
    gap: int = 0  # what stands before it: nothing, a SPACE, a WIDE one made by a command, or more
    upright: bool = False  # set as text


END = Token("end", "")


def levels(tokens: Sequence[Token]) -> list[int]:
    """Within how many brackets each token stands. A bracket is not within itself."""
    found, depth = [], 0
    for token in tokens:
        step = NESTING.get(token.text, 0)
        found.append(depth + min(step, 0))
        depth += step
    return found


def in_indices(tokens: Sequence[Token]) -> list[bool]:
    """Whether each token is part of an index."""
    found, depth, before = [], 0, END
    for token in tokens:
        found.append(bool(depth) or before.text == "_")
        depth += found[-1] * ((token.text == "{") - (token.text == "}"))
        before = token
    return found


def join_lines(tokens: list[Token]) -> list[Token]:
    """Drop alignment marks and line breaks outside matrices, and the full stop after the formula."""
    joined: list[Token] = []
    depth, broken = 0, False
    for place, token in enumerate(tokens):
        depth += {r"\begin": 1, r"\end": -1}.get(token.text, 0)
        if not depth and token.text in ("&", r"\\"):
            broken = broken or token.text != "&"
            continue
        if not depth and not broken and place and tokens[place - 1].text == "&":
            token = token._replace(gap=max(token.gap, QUAD))
        if not depth and not broken and joined and token.gap >= BREAK:
            _check_parted(joined, token, tokens[place + 1 :])
        if broken and joined:
            before, after = joined[-1].text, token.text
            if before == after == "-":
                raise InputError(
                    "a minus ends one line and starts the next: it may be repeated, or be two signs"
                )
            line = [t.text for t in takewhile(lambda t: t.text != r"\\", tokens[place:])]
            aligned = after == "-" and any(pair == ("&", "=") for pair in pairwise(line))
            if aligned or not {before, after} & {"+", "-", "*", *RELATIONS}:
                raise InputError(
                    "a new line starts without an operator. Give each equation as a claim of its own"
                )
            if before == after:
                joined.pop()
        joined.append(token)
        broken = False
    while joined and joined[-1].text in (".", ",", ";"):
        joined.pop()
    return [*joined, END]


def _check_parted(before: list[Token], token: Token, after: list[Token]) -> None:
    """Refuse two formulas side by side, which would be read as a product or a difference."""
    ends = before[-1].kind in ("number", "letter", "unit") or before[-1].text in (")", "]", "}", "|", "'")
    starts = token.kind != "operator" or token.text in ("(", "[", "{", r"\{", "|", "frac", "sqrt", r"\begin")
    is_unit = next((t.kind for t in (token, *after) if t.text not in "([{"), "") == "unit"
    is_tag = token.text == "(" and [t.kind for t in after[:3]] == ["number", "operator"]
    equations = [any(t.text in RELATIONS for t in side) for side in (before, after)]
    if starts:
        parted = all(equations) or token.gap == QQUAD or (token.gap == QUAD and any(equations))
    else:
        parted = token.text in ("-", "+") and all(equations) and token.gap >= QUAD
    if ends and parted and not is_unit and not is_tag:
        raise InputError("a wide space parts two formulas. Give each equation as a claim of its own")
