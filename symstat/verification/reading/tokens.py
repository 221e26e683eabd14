"""Cut LaTeX, pasted Unicode or plain text into tokens. Whatever is not listed here is refused."""

from __future__ import annotations

import re
from dataclasses import astuple
from difflib import get_close_matches

from symstat.core.errors import InputError, suggestion
from symstat.verification.reading import commands, prose, words
from symstat.verification.reading.layout import BREAK, QQUAD, QUAD, SPACE, WIDE, Token
from symstat.verification.reading.names import LETTERS, Vocabulary, spell

_NUMBER = re.compile(r"(?:[0-9]+(?:\\,[0-9]{3}(?![0-9]))*(?:(?:\.|,|\{,\})[0-9]+)?|\.[0-9]+)")
_SCIENTIFIC = re.compile(r"[eE][-+]?[0-9]+")
_COMMAND = re.compile(r"\\([A-Za-z]+|.)", re.DOTALL)
_WORD = re.compile(r"[^\W\d_]+")
_SUFFIX = re.compile(r"(?:_?[0-9A-Za-zÀ-ÖØ-öø-žΑ-Ρα-ω])+")
_GROUP = re.compile(r"\s*\{([^{}]*)\}")
_DROPPED = re.compile(r"\\(?:tag\*?|label)\s*\{[^{}]*\}|\\(?:left|right)\s*\.|(?<=\\\\)\[[-0-9.]+[a-z]{2}\]")


def is_plain(text: str) -> bool:
    """Whether the text is typed without LaTeX, so that L^10 and k_ip need no braces."""
    return not any(mark in text for mark in "\\{$")


def scan(text: str, vocabulary: Vocabulary, plain: bool, bare_value: bool = False) -> list[Token]:
    """The tokens of a formula. The vocabulary settles where an unbraced name such as k_ip ends."""
    return _Scanner(_DROPPED.sub(" ", text), vocabulary, plain, bare_value).scan()


class _Scanner:
    def __init__(self, text: str, vocabulary: Vocabulary, plain: bool, bare_value: bool) -> None:
        self.text, self.vocabulary, self.plain = text, vocabulary, plain
        self.units = words.UnitFinder(text, vocabulary, bare_value)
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
        """Take a unit if one starts here."""
        found = None if self.script else self.units.at(self.position, self.tokens, self.gap)
        if found:
            self.tokens.append(Token("unit", found.text, min(self.gap, SPACE), found.upright))
            self.position, self.gap = found.end, 0
        return bool(found)

    def sign(self, sign: str) -> None:
        if sign.isspace() or sign in "~$":
            parts = sign == "$" or (self.plain and (sign == "\n" or self.gap == SPACE))
            self.widen(BREAK if parts else WIDE if sign == "~" else SPACE)
        elif sign == "*" and self.text.startswith("*", self.position):
            self.position += 1
            self.add("operator", "^")
        elif sign == "_" and self.tokens and self.tokens[-1].kind == "function":
            self.add("operator", sign)  # the base of a logarithm is a number, not an index
        elif sign == "_" and (run := self.take(_SUFFIX)):
            self.position = run.start()
            self.index(run[0])
        elif sign in "<>" and self.text.startswith("=", self.position):
            self.position += 1
            self.add("operator", "≤" if sign == "<" else "≥")
        elif sign in "+-*/^_(){}[]|=≈'°&,.;√⟨⟩<>∫∑⇒":
            self.add("operator", sign)
        elif sign in commands.ARROWS:
            self.add("direction", commands.ARROWS[sign])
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
        vocabulary, suffix = self.vocabulary, _SUFFIX.match(self.text, self.position)
        whole = word + (suffix[0] if suffix else "")
        free = self.script != "_" and word not in vocabulary.words
        if whole in vocabulary.words and (self.plain or whole != word):
            self.position += len(whole) - len(word)
            self.name(whole)
        elif free and words.is_function(word, self.text, self.position, vocabulary):
            self.add("function", commands.FUNCTIONS[word])
        elif (
            free and word in prose.KEYWORDS and len(word) > 2 and not (self.script or vocabulary.spells(word))
        ):
            self.add("words", word)
        elif free and word in commands.NO_PRODUCTS and not self.script and not vocabulary.spells(word):
            raise InputError(f"the word '{word}' is not read")
        elif word == "pi" or (len(word) > 1 and self.is_name(word)):
            self.name(word)
        elif free and len(word) > 2 and (inner := words.WITHIN.search(word)) and not vocabulary.spells(word):
            self.position -= len(word) - (inner.start() or inner.end())  # Psin, sinkL
            self.word(word[: inner.start() or inner.end()])
        else:
            self.add("letter", *word)

    def is_name(self, word: str) -> bool:
        """Whether several letters spell a Greek one, or in plain text a declared name."""
        if self.plain:
            return word in LETTERS or spell(word) in self.vocabulary
        return word in LETTERS and word in self.vocabulary.words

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
        elif name in commands.INDEX_WORDS and (
            self.script == "_" or (self.script and name in ("max", "min"))
        ):
            self.upright_until = self.position
            self.add("letter", "to" if name == "rightarrow" else name)
        elif name in commands.ARROWS:
            self.add("direction", commands.ARROWS[name])
        elif name == "forall":
            self.add("words", "for")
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
            known = (*LETTERS, *commands.OPERATORS, *commands.ACCENTS, *commands.FUNCTIONS, *commands.FONTS)
            alike = [f"\\{word}" for word in known if word[0].isupper() == name[0].isupper()]
            near = get_close_matches(f"\\{name}", alike, cutoff=0.8)
            hint = f" Did you mean '{near[0]}'?" if near else ""
            raise InputError(f"the command \\{name} is not known.{hint}")

    def font(self, command: str) -> None:
        group = _GROUP.match(self.text, self.position)
        content = group[1].strip() if group else ""
        declared = content.isalpha() and spell(content) in self.vocabulary
        upright = command in commands.UPRIGHT
        if group and upright:
            self.upright_until = group.end()
        is_spoken = group and not self.script and not declared and (upright or command == "textbf")
        if group and is_spoken and (sense := prose.direction(content)):
            self.position = group.end()
            self.add("direction", sense)
        elif group and is_spoken and prose.bare(content) in prose.KEYWORDS and command != "mathrm":
            self.position = group.end()
            self.add("words", prose.bare(content))
        elif group and content in ("max", "min") and not self.script:
            self.position = group.end()
            self.add("operator", content)
        elif group and content in commands.FUNCTIONS and not declared and self.script != "_":
            self.position = group.end()
            self.add("function", commands.FUNCTIONS[content])
        elif group and (declared or content == "d" or (content == "e" and self.script != "_")):
            self.position = group.end()
            self.add("letter", "ℯ" if content == "e" and not declared else spell(content).letters)
        elif group and is_spoken and words.is_prose(content, command, self.vocabulary):
            self.position = group.end()
            self.add("words", content)
        elif command == "operatorname" and not self.script:
            raise InputError(
                f"the function '{content}' is not known. {suggestion(content, commands.FUNCTIONS)}"
            )

    def environment(self, side: str) -> None:
        group = self.take(_GROUP)
        name = group[1].strip().rstrip("*") if group else ""
        if name in commands.MATRICES:
            if (side, name) == ("begin", "array"):
                self.take(_GROUP)
            self.add("operator", f"\\{side}")
        elif name in ("cases", "dcases"):
            self.add("operator", f"\\{side}", *["cases"] * (side == "begin"))
        elif name not in commands.DISPLAYS:
            raise InputError(
                f"the environment '{name}' is not read. Use bmatrix for a matrix, aligned for a chain"
            )
