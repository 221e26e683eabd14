"""TOML documents whose every value knows its place. Model, claims and net readers are built on `Item`."""

from __future__ import annotations

import numbers
import os
import re
import tomllib
import unicodedata
from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from sympy import Expr

from symstat.core.errors import InputError, SymstatError, suggestion
from symstat.core.text.expression import to_expr
from symstat.core.text.files import read_text

FORMAT = 1

_ESCAPES = {"\f": "f", "\b": "b", "\t": "t", "\r": "r", "\n": "n"}
_SINGLE_QUOTES = "In double quotes a backslash starts an escape; put LaTeX in single quotes: '\\frac{a}{b}'."


@dataclass(slots=True, unsafe_hash=True)  # not frozen: that would double the time to read a large model
class Place:
    """Where a value stands: a file (or none, for a model built in code) and the keys that lead to it."""

    file: str = ""
    text: str = ""
    path: tuple[str | int, ...] = ()

    def __truediv__(self, key: str | int) -> Place:
        return Place(self.file, self.text, (*self.path, key))

    def __repr__(self) -> str:
        return f"Place({self.file!r}, {self.path})"

    def __str__(self) -> str:
        keys = "".join(f" #{key + 1}" if isinstance(key, int) else f", {key}" for key in self.path)
        line = f", line {self.line()}" if self.text and self.path else ""
        return f"{self.file}{line}{keys}".removeprefix(", ")

    def error(self, cause: str, kind: type[SymstatError] = InputError, advice: str = "") -> SymstatError:
        return kind(cause, advice=advice).at(self)

    @contextmanager
    def blame(self, *kinds: type[SymstatError]) -> Iterator[None]:
        """Give this place to any input error raised in the block, and to errors of these `kinds`."""
        blamed: tuple[type[SymstatError], ...] = (InputError, *kinds)
        try:
            yield
        except blamed as error:
            raise error.at(self) from None

    def line(self) -> int:
        """The first line by which the value exists. tomllib keeps no positions, so bisect on prefixes."""
        lines = self.text.split("\n")

        def reached(count: int) -> bool:
            for end in range(count, min(count + 30, len(lines)) + 1):
                for closers in ("", "\n]", "\n]}]", "\n]]"):
                    try:
                        value: Any = tomllib.loads("\n".join(lines[:end]) + closers)
                        for key in self.path:
                            value = value[key]
                    except tomllib.TOMLDecodeError:
                        continue
                    except (LookupError, TypeError):
                        return False
                    return True
            return False

        return bisect_left(range(len(lines)), True, key=reached)


@dataclass(slots=True)
class Item:
    """A value from a document, with checked conversions whose errors name its place."""

    value: Any
    place: Place = Place()

    def error(self, message: str) -> SymstatError:
        return self.place.error(message)

    @property
    def is_table(self) -> bool:
        return isinstance(self.value, Mapping)

    @property
    def is_list(self) -> bool:
        return isinstance(self.value, list | tuple)

    def entries(self) -> dict[str, Item]:
        """A table whose keys are the user's own names."""
        if not self.is_table:
            raise self.error("expected a table of key = value")
        entries = {}
        for key, value in self.value.items():
            name = _clean(str(key))
            if name in entries:
                raise self.error(f"'{name}' is given twice")
            entries[name] = Item(value, self.place / str(key))
        return entries

    def table(self, known: Collection[str], required: Collection[str] = ()) -> dict[str, Item]:
        """A table whose keys are among `known`."""
        entries = self.entries()
        for key, item in entries.items():
            if key not in known:
                raise item.error(f"unknown key '{key}'. {suggestion(key, known)}")
        for key in required:
            if key not in entries:
                raise self.error(f"the key '{key}' is missing")
        return entries

    def items(self, count: int | None = None, shape: str = "a list") -> list[Item]:
        """A list, of exactly `count` items if that is given; `shape` describes it, as "[x, y]"."""
        if not self.is_list:
            raise self.error(f"expected {shape}")
        if count is not None and len(self.value) != count:
            comma = len(self.value) > count and any(isinstance(value, int) for value in self.value)
            hint = ". If a comma is meant as a decimal mark, write a point: 1.5" if comma else ""
            raise self.error(f"expected {shape}, found {len(self.value)} items{hint}")
        return [Item(value, self.place / index) for index, value in enumerate(self.value)]

    def text(self) -> str:
        """A string. One in which TOML has turned LaTeX commands into control characters is refused."""
        if not isinstance(self.value, str):
            raise self.error("expected text in quotes")
        for found in re.finditer(r"[\f\b][a-z]*|[\t\r\n][a-z]+", self.value):
            command = f"\\{_ESCAPES[found[0][0]]}{found[0][1:]}"
            if found[0][0] in "\f\b" or re.match(
                r"\\(t(an|au|heta|imes|frac|ext|g)|nu$|r(ho|ight))", command
            ):
                raise self.error(f"{command} has turned into a control character. {_SINGLE_QUOTES}")
        return unicodedata.normalize("NFC", self.value)

    def name(self) -> str:
        """A name: a word or an integer."""
        if isinstance(self.value, bool) or not isinstance(self.value, str | numbers.Integral):
            raise self.error("expected a name: a word in quotes or an integer")
        return _clean(str(self.value))

    def word(self) -> str:
        """The value as a keyword, without regard to case; empty if it is no string."""
        return self.value.strip().casefold() if isinstance(self.value, str) else ""

    def choice(self, known: Collection[str]) -> str:
        """One of the lower-case keywords in `known`."""
        if self.word() not in known:
            raise self.error(f"unknown choice '{self.value}'. {suggestion(str(self.value), known)}")
        return self.word()

    def flag(self) -> bool:
        if not isinstance(self.value, bool):
            raise self.error("expected true or false")
        return self.value

    def expr(self) -> Expr:
        """A number or an expression, exact."""
        value = self.text() if isinstance(self.value, str) else self.value
        try:
            return to_expr(value)
        except InputError as error:
            raise error.at(self.place) from None


def _clean(name: str) -> str:
    return unicodedata.normalize("NFC", name).strip()


def read_document(path: str | os.PathLike[str]) -> Item:
    """A TOML file, with decimals exact and its `format` checked."""
    return parse_document(read_text(path), str(path))


def parse_document(text: str, file: str = "") -> Item:
    try:
        data = tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError:
        text = _mend(text)
        try:
            data = tomllib.loads(text, parse_float=Decimal)
        except tomllib.TOMLDecodeError as error:
            raise _syntax_error(file, text, str(error)) from None
    except (RecursionError, ValueError, ArithmeticError):
        raise Place(file).error("it is nested too deeply, or holds a number with too many digits") from None
    document = Item(data, Place(file, text))
    check_format(document)
    return document


def check_top_level(document: Item, keys: Collection[str]) -> None:
    """Catch the commonest slip in TOML: a top-level key written below a [table] falls into that table."""
    for name, table in document.entries().items():
        for key in keys:
            if table.is_table and key in table.value and key not in document.value:
                raise table.entries()[key].error(
                    f"'{key}' has fallen into [{name}]. Move it above the first [table]"
                )


def check_format(document: Item) -> None:
    version = document.entries().get("format")
    if version and str(version.value).strip() not in (f"{FORMAT}", f"{FORMAT}.0"):
        raise version.error(f"this release reads format {FORMAT}, not {version.value!r}")


_STRING_OR_COMMENT = r"""(?s:\"\"\".*?\"\"\"|'''.*?''')|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|\#.*"""
_MENDABLE = re.compile(
    rf"{_STRING_OR_COMMENT}|[“„](?P<curly>[^“”\"\n]*)[”“]|‘(?P<single>[^’'\n]*)’"
    r"|(?<!\w)(?P<key>\w+)(?=[ \t]*=)|(?P<minus>[−–])|(?P<space>[\u00a0\u2009\u202f])"
)


def _mend(text: str) -> str:
    """Mend what has one reading only: accented bare keys, and pasted quotes, minus signs and spaces."""

    def mended(match: re.Match[str]) -> str:
        kind = match.lastgroup
        if kind == "curly" or (kind == "key" and not match[0].isascii()):
            return f'"{match[kind]}"'
        return {"single": f"'{match['single']}'", "minus": "-", "space": " "}.get(str(kind), match[0])

    return _MENDABLE.sub(mended, unicodedata.normalize("NFC", text))


def _syntax_error(file: str, text: str, message: str) -> SymstatError:
    where = re.search(r" \(at line (\d+), column \d+\)", message)
    if not where:
        return Place(file).error(f"not valid TOML: {message}")
    line = text.split("\n")[int(where[1]) - 1].strip()
    bare = re.sub(_STRING_OR_COMMENT, '""', line)
    hint = ""
    if re.search(r'"[^"]*\\', line):
        hint = _SINGLE_QUOTES
    elif re.search(r"=\s*[-+]?\d+,\d", bare):
        hint = "Write decimals with a point: 1.5."
    elif re.search(r"[=\[,]\s*-?(\.\d|\d+\.(?!\d))", bare):
        hint = "A decimal point needs a digit on each side: 0.5, 2.0."
    elif re.search(
        r"[=\[,]\s*-?(?!true|false)[\d.]*(?![eE][-+]?\d)[^\W\d_]\w*\s*([-+*/^,\]}]|$)|\d\s*[*/^]", bare
    ):
        hint = 'A name or an expression needs quotes: "3*EI/2".'
    cause = message.replace(where[0], "")
    return Place(f"{file}, line {where[1]}".removeprefix(", ")).error(
        f"not valid TOML ({cause}) in {line[:70]!r}. {hint}".strip()
    )
