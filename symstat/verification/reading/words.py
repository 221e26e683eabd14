"""Letters in a row that are no product: a function, a unit or prose."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import takewhile

from symstat.core.errors import InputError
from symstat.verification.reading import commands, unit_text
from symstat.verification.reading.layout import RELATIONS, WIDE, Token
from symstat.verification.reading.names import Vocabulary
from symstat.verification.reading.unit_text import UNMISTAKABLE, Found

WITHIN = re.compile("sqrt|(?:arc)?(?:sin|cos|tan)h?|sen|cot|ctg|exp|log|(?:tg|ln)$")
"""A function typed against other letters, as in Psin(a)."""
_OPERAND = re.compile(r"\s*(?:[(^0-9]|\\(?!cdot|times|right|approx|[^A-Za-z]))|(?:\s|\\,)+[^\W\d_]")
_RAISED = r"\^\{?[0-9]\}?(?:\s+[^\W\d_]|\s*\(|\s*\\(?!cdot|times|right|approx|[^A-Za-z]))"
_END_OF_SIDE = re.compile(r"[\s$.,;]*(?:$|=|≈|\\approx|\\end|&|\\\\)")


def is_function(word: str, text: str, end: int, vocabulary: Vocabulary) -> bool:
    """Whether a word is meant as a function. Two letters such as tg or ch may be a product instead."""
    if word not in commands.FUNCTIONS or len(word) > 2:
        return word in commands.FUNCTIONS
    rest = text[end:]
    called, declared = rest.lstrip().startswith("("), vocabulary.spells(word)
    applied = bool(re.match(_RAISED, rest) if rest.startswith("^") else _OPERAND.match(rest))
    if (declared and called) or (vocabulary.open and applied and not called and word[1] == "h"):
        raise InputError(rf"{word} is ambiguous: the function \{word}, or {word[0]} \cdot {word[1]}")
    return applied and not declared


def is_prose(content: str, command: str, vocabulary: Vocabulary) -> bool:
    """Whether upright letters hold a word, which would otherwise be read as a product."""
    least, known = 3 if command == "mathrm" else 2, (*commands.FUNCTIONS, *vocabulary.words)
    return any(
        sum(map(str.islower, word)) >= least
        and word not in known
        and not vocabulary.spells(word)
        and not (content[0].isdigit() and unit_text.find(word, 0))
        for word in re.findall(r"(?<![\\\w])[^\W\d_]+", content)
    )


class UnitFinder:
    """Tells the units of a text from its symbols. In a `bare_value`, all letters after the number are one."""

    def __init__(self, text: str, vocabulary: Vocabulary, bare_value: bool) -> None:
        self.text, self.vocabulary, self.bare_value = text, vocabulary, bare_value
        self.has_some = bool(UNMISTAKABLE.search(text))

    def at(self, start: int, before: Sequence[Token], gap: int) -> Found | None:
        """The unit that starts here, after a number or a formula."""
        last = next((token for token in reversed(before) if token.text not in ("{", "[", "(", "*")), None)
        if not last or self.text[start].isspace():
            return None
        if last.kind not in ("number", "letter", "unit") and last.text not in (")", "]", "}", "|"):
            return None
        found = unit_text.find(self.text, start)
        if not found or self.text.startswith(("_", "'"), found.end):
            return None
        printed = self.text[start : found.end]
        gap = max(gap, before[-1].gap * (before[-1].text in ("{", "[", "(")))
        gap = WIDE if re.search(r"\{(?:\s|~|\\[,; ])", printed) else gap
        if found.upright:
            return found if self._if_upright(found, printed, before, last, gap) else None
        return found if self._if_italic(found, printed, last, gap) else None

    def _is_declared(self, found: Found) -> bool:
        return all(self.vocabulary.spells(word) for word, _ in found.powers)

    def _if_upright(self, found: Found, printed: str, before: Sequence[Token], last: Token, gap: int) -> bool:
        r"""One letter needs more to be a unit than a word does, since 2\mathrm{m} may be twice m."""
        declared, is_closed = self._is_declared(found), not self.vocabulary.open
        if found.powers[1:] or found.powers[0][0][1:]:
            return gap >= WIDE or not declared
        if last.kind == "letter":
            return bool(gap) and not declared and (is_closed or "text" in printed)
        side = takewhile(lambda token: token.text not in RELATIONS, reversed(before))
        is_arithmetic = last.kind == "number" or all(token.kind != "letter" for token in side)
        return bool(gap) or (not declared and (is_arithmetic or is_closed or self.has_some))

    def _if_italic(self, found: Found, printed: str, last: Token, gap: int) -> bool:
        """kN, mm and the like are units by themselves; m or Pa only beside those, or as a last word."""
        after_number, is_closed = last.kind == "number", not self.vocabulary.open
        if self.bare_value and after_number:
            return bool(gap) or not self._is_declared(found)
        if self._is_declared(found) or last.kind == "letter" or printed in self.vocabulary.words:
            return False
        is_last = bool(_END_OF_SIDE.match(self.text, found.end))
        if UNMISTAKABLE.match(printed):
            return is_last or (after_number and (bool(gap) or is_closed))
        return after_number and bool(gap) and (self.has_some or (is_last and is_closed))
