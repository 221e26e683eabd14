"""A position in the tokens, and the reading of names with their accents, primes and indices."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from sympy import Expr

from symstat.core.errors import InputError
from symstat.core.text.expression import MAX_NESTING
from symstat.verification.reading.layout import CLOSERS, NESTING, ORDERS, Token
from symstat.verification.reading.names import Spelling, Vocabulary, join

_IN_NAMES = ("letter", "number", "function", "accent")
_IN_INDEX = (",", "+", "-", "/", ".", "=", "'")


class Cursor:
    def __init__(self, tokens: list[Token], vocabulary: Vocabulary) -> None:
        self.tokens, self.vocabulary = tokens, vocabulary
        self.index = self.depth = 0
        self.is_upper_index = False  # whether the last superscript was plainly no power
        self.counters: Mapping[str, Expr] = {}  # what the letter of each open sum stands for

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    def advance(self) -> Token:
        token = self.next
        if token.kind == "end":
            raise InputError("it ends where a number or a name should follow")
        self.index += 1
        return token

    def at(self, *operators: str) -> bool:
        return self.next.kind == "operator" and self.next.text in operators

    def take(self, *operators: str) -> str:
        """Pass the next token and return its text if it is one of the operators."""
        return self.advance().text if self.at(*operators) else ""

    def expect(self, operator: str) -> None:
        if not self.take(operator):
            raise self.stray(f"a '{operator}' is missing at the end")

    def stray(self, at_the_end: str = "it ends too early") -> InputError:
        if self.at(","):
            return InputError("a comma is out of place. A decimal comma has no space beside it: 1,5")
        if self.at(*ORDERS):
            return InputError(f"{self.next.text} makes it no equation")
        if self.at("⇒"):
            return InputError("an arrow parts two formulas. Give each equation as a claim of its own")
        if self.at("max", "min"):
            return InputError(f"\\{self.next.text} is read only in an index, or before the first =")
        return InputError(at_the_end if self.next.kind == "end" else f"'{self.next.text}' is out of place")

    def deeper(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise InputError(f"it is nested deeper than the limit of {MAX_NESTING}")

    def closing(self) -> int:
        """The position of the bracket that closes the next one, or that of the end."""
        depth = 0
        for position in range(self.index, len(self.tokens)):
            depth += NESTING.get(self.tokens[position].text, 0)
            if not depth:
                return position
        return len(self.tokens) - 1

    def at_name(self) -> bool:
        """Whether a name starts here. One in brackets is known by the index after it, as in (EI)_c."""
        if self.at("(", "{"):
            return [token.text for token in self.tokens[self.closing() + 1 :][:1]] == ["_"]
        return self.next.kind in ("letter", "accent")

    def letters(self) -> tuple[list[Spelling], list[bool]]:
        """Adjacent letters, up to the first that carries a script, and whether a space is before each."""
        run: list[Spelling] = []
        spaced = []
        while not run or (self.at_name() and run[-1] == Spelling(run[-1].letters)):
            spaced.append(bool(self.next.gap))
            run.append(self._letter())
        return run, spaced

    def name(self) -> Spelling:
        """Adjacent letters as one name."""
        return join(self.letters()[0])

    def _letter(self) -> Spelling:
        spelling = self.bare_letter()
        while self.at("'", "_", "^"):
            if self.take("'"):
                spelling = replace(spelling, primes=spelling.primes + 1)
            elif self.take("_"):
                if spelling.index:
                    raise InputError(f"{spelling} has a second index")
                spelling = replace(spelling, index=self._index())
            elif (marked := self._superscript(spelling)) is None:
                break
            else:
                spelling = marked
        return spelling

    def bare_letter(self) -> Spelling:
        """A letter with its accent, or a name in brackets, without the scripts that follow."""
        if self.next.kind == "letter":
            return Spelling(self.advance().text)
        self.deeper()
        if self.next.kind == "accent":
            accent = self.advance().text
            spelling = self.bare_letter()
            if spelling.accent:
                raise InputError(f"{spelling} has a second accent")
            spelling = replace(spelling, accent=accent)
        elif opener := self.take("(", "{"):
            spelling = self.name()
            if not self.take(CLOSERS[opener]):
                raise InputError("an index or an accent belongs to one name, not to an expression")
        else:
            raise self.stray()
        self.depth -= 1
        return spelling

    def _script(self) -> list[Token]:
        """The tokens of an index or a superscript, without braces."""
        end = self.closing() if self.at("{", "(") else self.index
        tokens = [self.advance() for _ in range(end + 1 - self.index)]
        return [token for token in tokens if token.text not in ("{", "}")]

    def _index(self) -> str:
        tokens = [token for token in self._script() if token.text not in ("_", "(", ")")]
        signs = (token.text for token in tokens if token.kind not in _IN_NAMES or token.text == "∂")
        if not tokens or any(sign not in _IN_INDEX for sign in signs):
            raise InputError("an index may hold letters, digits and the signs , . + - / = only")
        index = "".join(token.text for token in tokens).replace("{,}", ",")
        return ",".join(map(self._counted, index.split(","))) if self.counters else index

    def _counted(self, index: str) -> str:
        """An index such as i, i+1 or ij with the count of a sum put in. A word stays as it is."""
        if not self.counters.keys() & set(index) or (index.isalpha() and len(index) > 2):
            return index
        match = re.fullmatch(r"(\w)([-+][0-9]{1,3})|\w+", index)
        if not match or not all(self.counters[sign].is_Integer for sign in index if sign in self.counters):
            raise InputError(f"the index {index} cannot be counted through")
        if match[2]:
            return str(self.counters[match[1]] + int(match[2]))
        return "".join(str(self.counters.get(sign, sign)) for sign in index)

    def _superscript(self, spelling: Spelling) -> Spelling | None:
        """The name with a superscript that is part of it. A power is left, and moved behind any index."""
        start = self.index
        self.advance()
        braced, script = self.at("{"), self._script()
        mark = "".join(token.text for token in script).replace("ℯ", "e")
        enclosed = braced and len(script) == 3 and mark[0] + mark[-1] == "()"
        set_apart = enclosed or all(token.upright and token.kind == "letter" for token in script)
        is_word = all(token.kind in ("letter", "number") or token.text == "*" for token in script)
        mark = mark.strip("()") if enclosed else mark
        after = self.index
        index = self._index() if self.take("_") else ""
        if mark and not mark.strip("'"):
            self.index = after
            return replace(spelling, primes=spelling.primes + len(mark))
        if index and spelling.index:
            raise InputError(f"{spelling} has a second index")
        indexed = replace(spelling, index=spelling.index or index)
        marked = replace(indexed, mark=mark)
        self.is_upper_index = indexed != Spelling("e") and (
            set_apart or (is_word and self._reads_as_index(marked))
        )
        if mark and not spelling.mark and (self.is_upper_index or self.is_mark(marked)):
            return marked
        self.tokens[start : self.index] = self.tokens[after : self.index] + self.tokens[start:after]
        self.index = start
        return spelling if index else None

    def _reads_as_index(self, name: Spelling) -> bool:
        """Whether an engineer takes the superscript for no power: M_D^{AD}, M^F, M_1^0, M_{ij}^g, k^*."""
        mark, capital = name.mark, name.letters.isupper()
        if mark.isascii() and mark.isalpha() and mark.isupper():
            return len(mark) > 1 or capital or bool(name.index)
        if mark.isascii() and mark.isalpha() and len(mark) > (1 if name.index else 2):
            return not self.vocabulary.spells(mark)
        if mark.isalpha() and capital and name.index:
            return mark not in ("n", "m", "k", "p") and not self.vocabulary.spells(mark)
        return mark == "*" or (mark == "0" and (name.letters in "MNVQTRS" or bool(name.index)))

    def is_mark(self, spelling: Spelling) -> bool:
        return spelling in self.vocabulary


class NameCursor(Cursor):
    """Reads a name that nothing declares, so that a superscript other than a power belongs to it."""

    def is_mark(self, spelling: Spelling) -> bool:
        return spelling.mark in ("0", "°", "*") or spelling.mark.isalpha()
