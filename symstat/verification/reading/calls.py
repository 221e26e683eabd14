"""A name before a bracket: a product, a function or a label."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from symstat.core.errors import InputError
from symstat.verification.reading.layout import CLOSERS, Token
from symstat.verification.reading.names import Spelling

ALONG = frozenset("wvyuMVQTNδθϑφϕσ")
"""The letters that books give to functions along a member."""
_FUNCTIONS = frozenset("fgφϕψΦΨΓ")


class Use(NamedTuple):
    """One use of a letter that nothing declares."""

    letter: Spelling
    word: str = ""  # the name that it is part of, if that stands before a bracket
    doubt: int = 0  # 1: a product only if the letter is a factor elsewhere; 2: never


def is_place(inside: Sequence[Token]) -> bool:
    """Whether a bracket holds one term, such as the L/2 of w(L/2), and so reads as an argument."""
    depth = 0
    for token in inside[1:] if inside and inside[0].text == "-" else inside:
        depth += (token.text in CLOSERS) - (token.text in CLOSERS.values())
        if not depth and token.text in ("+", "-"):
            return False
    return True


def is_argument(inside: Sequence[Token]) -> bool:
    """Whether it could name a place along a member: L/2 or x = L - a, but not L^2/8."""
    texts = {token.text for token in inside}
    return "=" in texts or (is_place(inside) and "^" not in texts)


def is_lone(inside: Sequence[Token]) -> bool:
    """Whether a bracket holds one letter or 0, which no factor needs a bracket for."""
    return len(inside) == 1 and (inside[0].kind == "letter" or inside[0].text == "0")


def uses(word: Sequence[Spelling], inside: Sequence[Token], set_apart: bool, upright: bool) -> list[Use]:
    """The uses of undeclared letters before a bracket. It is `set_apart` by a space or a power."""
    last, text = word[-1], "".join(map(str, word))
    named = last.letters in _FUNCTIONS or last.primes > 0
    spelled = not last.index and bool(re.search("[A-Za-z][a-z]" + "[a-z]" * (not upright), text))
    if is_lone(inside) or (named and is_place(inside)):
        doubt = 2
    else:
        doubt = int(named or spelled or (is_place(inside) and not set_apart))
    own = word if spelled else [last]
    return [
        Use(letter, text if spelled else str(last), doubt) if letter in own else Use(letter)
        for letter in word
    ]


def check(all_uses: Iterable[Use]) -> None:
    """Refuse a name that could be a function."""
    every = list(all_uses)
    factors = {use.letter for use in every if not use.word}
    for use in every:
        if use.doubt > (use.letter in factors):
            raise InputError(
                f"{use.word}(...) is ambiguous: a function that is not known, or a product. "
                r"Write \cdot in a product, or declare the name in symbols"
            )
