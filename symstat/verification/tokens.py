"""Cut LaTeX, pasted Unicode or plain text into tokens. Whatever is not listed here is refused."""

from __future__ import annotations

import re
from dataclasses import astuple
from itertools import pairwise, takewhile
from typing import NamedTuple

from symstat.errors import InputError, suggestion
from symstat.verification import commands, unit_text
from symstat.verification.names import LETTERS, Vocabulary, spell

SPACE, WIDE, BREAK, QUAD, QQUAD = range(1, 6)
RELATIONS = ("=", "≈")


class Token(NamedTuple):
    kind: str  # "number", "letter", "function", "accent", "unit", "operator" or "end"
    text: str
    gap: int = 0  # what stands before it: nothing, a SPACE, a WIDE one made by a command, or more
    upright: bool = False  # set as text


_NUMBER = re.compile(r"(?:[0-9]+(?:\\,[0-9]{3}(?![0-9]))*(?:(?:\.|,|\{,\})[0-9]+)?|\.[0-9]+)")
_SCIENTIFIC = re.compile(r"[eE][-+]?[0-9]+")
_COMMAND = re.compile(r"\\([A-Za-z]+|.)", re.DOTALL)
_WORD = re.compile(r"[^\W\d_]+")
_SUFFIX = re.compile(r"(?:_?[0-9A-Za-zÀ-ÖØ-öø-žΑ-Ρα-ω])+")
_GROUP = re.compile(r"\s*\{([^{}]*)\}")
_WITHIN = re.compile("sqrt|(?:arc)?(?:sin|cos|tan)h?|sen|cot|ctg|exp|log|(?:tg|ln)$")
_OPERAND = re.compile(r"\s*(?:[(^0-9]|\\(?!cdot|times|right|approx|[^A-Za-z]))|(?:\s|\\,)+[^\W\d_]")
_RAISED = r"\^\{?[0-9]\}?(?:\s+[^\W\d_]|\s*\(|\s*\\(?!cdot|times|right|approx|[^A-Za-z]))"
_END_OF_SIDE = re.compile(r"[\s$.,;]*(?:$|=|≈|\\approx|\\end|&|\\\\)")
_DROPPED = re.compile(r"\\(?:tag\*?|label)\s*\{[^{}]*\}|\\(?:left|right)\s*\.|(?<=\\\\)\[[-0-9.]+[a-z]{2}\]")


def is_plain(text: str) -> bool:
    """Whether the text is typed without LaTeX, so that L^10 and k_ip need no braces."""
    return not any(mark in text for mark in "\\{$")


def tokenize(text: str, vocabulary: Vocabulary, plain: bool, bare_value: bool = False) -> list[Token]:
    """The tokens of a formula. The vocabulary settles where an unbraced name such as k_ip ends."""
    return join_lines(_Scanner(_DROPPED.sub(" ", text), vocabulary, plain, bare_value).scan())


class _Scanner:
    def __init__(self, text: str, vocabulary: Vocabulary, plain: bool, bare_value: bool) -> None:
        self.text, self.vocabulary, self.plain, self.bare_value = text, vocabulary, plain, bare_value
        self.has_units = bool(unit_text.UNMISTAKABLE.search(text))
        self.scripts = [""]  # for each open brace: the _ or ^ that it stands under
        self.upright_until = 0
        self.tokens: list[Token] = []
        self.position = self.gap = 0

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self.text, self.position)
        self.position = match.end() if match else self.position
        return match

    def add(self, kind: str, *texts: str) -> None:
        for text in texts:
            if text == "{":
                self.scripts.append(self.script)
            elif text == "}" and self.scripts[1:]:
                self.scripts.pop()
            self.tokens.append(Token(kind, text, self.gap, self.position <= self.upright_until))
            self.gap = 0

    @property
    def script(self) -> str:
        """_ within an index, ^ within a superscript, else nothing."""
        last = self.tokens[-1].text if self.tokens else ""
        return last if last in ("_", "^") and self.scripts[-1] != "_" else self.scripts[-1]

    @property
    def is_arithmetic(self) -> bool:
        """Whether the side so far ends in a number, or has no letter at all."""
        side = list(takewhile(lambda token: token.text not in RELATIONS, reversed(self.tokens)))
        return bool(side) and (side[0].kind == "number" or all(token.kind != "letter" for token in side))

    def widen(self, gap: int) -> None:
        """Two wide spaces in a row part things as a new line does."""
        self.gap = max(self.gap, BREAK if gap == self.gap == WIDE else gap)

    def scan(self) -> list[Token]:
        while self.position < len(self.text):
            if self.unit():
                continue
            if match := self.take(_COMMAND):
                self.command(match[1])
            elif match := self.take(_NUMBER):
                self.number(match[0])
            elif match := self.take(_WORD):
                self.word(match[0])
            else:
                self.position += 1
                self.sign(self.text[self.position - 1])
        return self.tokens

    def unit(self) -> bool:
        """Take a unit if one starts here, after a number or a formula, and cannot be a product of symbols."""
        last = self.tokens[-1:] and next((t for t in reversed(self.tokens) if t.text not in "{[(*"), None)
        if not last or self.script or self.text[self.position].isspace():
            return False
        if not (last.kind in ("number", "letter", "unit") or last.text in (")", "]", "}", "|")):
            return False
        found = unit_text.find(self.text, self.position)
        if not found or self.text.startswith(("_", "'"), found.end):
            return False
        printed = self.text[self.position : found.end]
        spaced = bool(self.gap or re.search(r"\{(?:\s|~|\\[,; ])", printed))
        spaced |= self.tokens[-1].text in "{[(" and bool(self.tokens[-1].gap)
        declared = all(self.vocabulary.spells(word) for word, _ in found.powers)
        single = len(found.powers) == len(found.powers[0][0]) == 1
        if found.upright and not single:
            is_unit = spaced or not declared
        elif found.upright and last.kind != "letter":
            is_unit = (
                spaced or not declared and (self.is_arithmetic or not self.vocabulary.open or self.has_units)
            )
        elif found.upright:
            is_unit = not declared and spaced and (not self.vocabulary.open or "text" in printed)
        elif declared or last.kind == "letter" or printed in self.vocabulary.words:
            is_unit = self.bare_value and last.kind == "number" and spaced
        else:
            closing = bool(_END_OF_SIDE.match(self.text, found.end))
            likely = self.bare_value or (spaced and (self.has_units or closing and not self.vocabulary.open))
            clear = bool(unit_text.UNMISTAKABLE.match(printed)) and (
                spaced or closing or not self.vocabulary.open
            )
            is_unit = (clear and (last.kind == "number" or closing)) or (likely and last.kind == "number")
        if is_unit:
            self.position = found.end
            self.tokens.append(Token("unit", found.text, min(self.gap, SPACE), found.upright))
            self.gap = 0
        return is_unit

    def sign(self, sign: str) -> None:
        if sign.isspace() or sign in "~$":
            parts = sign == "$" or (self.plain and (sign == "\n" or self.gap == SPACE))
            self.widen(BREAK if parts else WIDE if sign == "~" else SPACE)
        elif sign == "*" and self.text.startswith("*", self.position):
            self.position += 1
            self.add("operator", "^")
        elif sign == "_" and (run := self.take(_SUFFIX)):
            self.position = run.start()
            self.index(run[0])
        elif sign in "+-*/^_(){}[]|=≈'°&,.;√⟨⟩":
            self.add("operator", sign)
        elif sign == "∂":
            self.add("letter", sign)
        elif sign in commands.REFUSED:
            raise InputError(f"{sign} {commands.REFUSED[sign]}")
        else:
            raise InputError(f"{sign!r} has no meaning in a formula")

    def number(self, digits: str) -> None:
        exponent = _SCIENTIFIC.match(self.text, self.position)
        declared = exponent is not None and spell(exponent[0][0]) in self.vocabulary
        signed = exponent is not None and not exponent[0][1].isdigit()
        if exponent and signed and (declared if self.plain else self.vocabulary.open):
            letter = exponent[0][0]
            raise InputError(
                f"{digits}{exponent[0]} is ambiguous: a power of ten, or {digits}*{letter} {exponent[0][1:]}"
            )
        if exponent and not (declared and signed):
            self.position, digits = exponent.end(), digits + exponent[0]
        self.add("number", digits)

    def word(self, word: str) -> None:
        if stray := [letter for letter in word if not (letter.isalpha() and letter.isidentifier())]:
            raise InputError(f"{stray[0]!r} has no meaning in a formula")
        suffix = _SUFFIX.match(self.text, self.position)
        whole = word + (suffix[0] if suffix else "")
        free = self.script != "_" and word not in self.vocabulary.words
        if whole in self.vocabulary.words and (self.plain or whole != word):
            self.position += len(whole) - len(word)
            self.name(whole)
        elif free and word in commands.FUNCTIONS and (len(word) > 2 or self.is_function(word)):
            self.add("function", commands.FUNCTIONS[word])
        elif free and word in commands.NO_PRODUCTS and not self.script and not self.vocabulary.spells(word):
            raise InputError(f"the word '{word}' is not read")
        elif (
            word == "pi"
            or (len(word) > 1 and (self.plain or word in self.vocabulary.words) and word in LETTERS)
            or self.plain
            and len(word) > 1
            and spell(word) in self.vocabulary
        ):
            self.name(word)
        elif free and (inner := _WITHIN.search(word)) and len(word) > 2 and not self.vocabulary.spells(word):
            self.position -= len(word) - (inner.start() or inner.end())  # Psin, sinkL
            self.word(word[: inner.start() or inner.end()])
        else:
            self.add("letter", *word)

    def is_function(self, word: str) -> bool:
        """Whether two letters such as tg or ch are a function. They may be a product just as well."""
        rest = self.text[self.position :]
        called, declared = rest.lstrip().startswith("("), self.vocabulary.spells(word)
        applied = bool(_OPERAND.match(rest)) and (not rest.startswith("^") or bool(re.match(_RAISED, rest)))
        if (declared and called) or (self.vocabulary.open and applied and not called and word[1] == "h"):
            raise InputError(rf"{word} is ambiguous: the function \{word}, or {word[0]} \cdot {word[1]}")
        return applied and not declared

    def name(self, name: str) -> None:
        """A name in the model file's spelling, as the tokens of its LaTeX."""
        letters, accent, primes, index, _ = astuple(spell(name))
        self.add("accent", *filter(None, [accent]))
        self.add("letter", letters)
        self.add("operator", *"'" * primes)
        self.braced(index)

    def index(self, run: str) -> None:
        """An index without braces: a declared one whole, else all its digits, else one letter as in TeX."""
        spelled = spell(f"x_{run}")
        if spelled.loose.index in self.vocabulary.indices or (self.plain and self.vocabulary.open):
            self.position += len(run)
            self.braced(spelled.index)
        else:
            first = re.split("(?<=[0-9])(?![0-9])", run)[0] if run[0].isdigit() else run[0]
            self.position += len(first)
            self.braced(first)

    def braced(self, index: str) -> None:
        if index:
            self.add("operator", "_", "{")
            self.add("letter", index)
            self.add("operator", "}")

    def command(self, name: str) -> None:
        if name in LETTERS or name == "partial":
            self.add("letter", LETTERS.get(name, "∂"))
        elif name in commands.OPERATORS:
            self.add("operator", commands.OPERATORS[name])
        elif name in commands.ACCENTS:
            self.add("accent", commands.ACCENTS[name])
        elif name in commands.FUNCTIONS:
            self.add("function", commands.FUNCTIONS[name])
        elif name in commands.SPACING:
            self.widen({"quad": QUAD, "qquad": QQUAD}.get(name, WIDE))
        elif name in ("[", "]", "(", ")"):
            self.widen(BREAK)
        elif name in commands.FONTS:
            self.font(name)
        elif name in ("begin", "end"):
            self.environment(name)
        elif name in commands.REFUSED and name not in commands.SILENT:
            raise InputError(f"\\{name} {commands.REFUSED[name]}")
        elif name not in commands.SILENT:
            known = [
                f"\\{word}"
                for word in (
                    *LETTERS,
                    *commands.OPERATORS,
                    *commands.ACCENTS,
                    *commands.FUNCTIONS,
                    *commands.FONTS,
                )
            ]
            hint = suggestion(f"\\{name}", (word for word in known if word[1].isupper() == name[0].isupper()))
            raise InputError(
                f"the command \\{name} is not known. {hint if hint.endswith('?') else ''}".strip()
            )

    def font(self, command: str) -> None:
        group = _GROUP.match(self.text, self.position)
        content = group[1].strip() if group else ""
        declared = content.isalpha() and spell(content) in self.vocabulary
        if group and command in commands.UPRIGHT:
            self.upright_until = group.end()
        if group and content in commands.FUNCTIONS and not declared and self.script != "_":
            self.position = group.end()
            self.add("function", commands.FUNCTIONS[content])
        elif group and (declared or content == "d" or (content == "e" and self.script != "_")):
            self.position = group.end()
            self.add("letter", "ℯ" if content == "e" and not declared else spell(content).letters)
        elif command in commands.UPRIGHT and not self.script and self.is_prose(content, command):
            raise InputError(f"'{content}' is neither a declared symbol nor a unit that is known")
        elif command == "operatorname":
            raise InputError(
                f"the function '{content}' is not known. {suggestion(content, commands.FUNCTIONS)}"
            )

    def is_prose(self, content: str, command: str) -> bool:
        """Whether upright letters are a word, which would otherwise be read as a product."""
        words = re.findall(r"(?<![\\\w])[^\W\d_]+", content)
        least = 3 if command == "mathrm" else 2
        known = (*commands.FUNCTIONS, *self.vocabulary.words)
        words = [word for word in words if not (content[:1].isdigit() and unit_text.find(word, 0))]
        return any(
            sum(map(str.islower, word)) >= least and word not in known and not self.vocabulary.spells(word)
            for word in words
        )

    def environment(self, side: str) -> None:
        group = self.take(_GROUP)
        name = group[1].strip().rstrip("*") if group else ""
        if name in commands.MATRICES:
            if (side, name) == ("begin", "array"):
                self.take(_GROUP)
            self.add("operator", f"\\{side}")
        elif name not in commands.DISPLAYS:
            raise InputError(
                f"the environment '{name}' is not read. Use bmatrix for a matrix, aligned for a chain"
            )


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
    return [*joined, Token("end", "")]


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
