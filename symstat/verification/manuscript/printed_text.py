"""A manuscript as one run of LaTeX without comments or macros, in which every place knows its line."""

from __future__ import annotations

import re
from bisect import bisect_right
from dataclasses import dataclass, field
from typing import NamedTuple

from symstat.core.text.document import Place

UNPRINTED = "\ufffc"
"""Stands for a block of code, or for a macro that could not be expanded."""
_MARK = re.compile(r"[\s%]*symstat(?P<kind>[-_ ]?[a-z]*)\s*:(?P<text>.*)", re.IGNORECASE | re.DOTALL)
_SLIP = re.compile(r"[\s%]*symstat(?:-set)?(?:\s*$|\s*=|\s+-?\w+\s*[(=])", re.IGNORECASE)


class FileLine(NamedTuple):
    file: str
    line: int
    cell: int = 0  # of a notebook

    @property
    def place(self) -> Place:
        return Place(f"{self.file}, line {self.line}")


class CommentMark(NamedTuple):
    offset: int
    origin: FileLine
    is_default: bool
    text: str


def is_mark(comment: str) -> bool:
    """Whether a comment is one for us, or is meant to be."""
    match = _MARK.match(comment)
    is_prose = match and match["kind"].startswith(" ") and match["kind"].strip() not in ("", "set")
    return bool((match and not is_prose) or _SLIP.match(comment))


@dataclass
class PrintedText:
    parts: list[str] = field(default_factory=list)
    starts: list[int] = field(default_factory=list)
    origins: list[FileLine] = field(default_factory=list)
    marks: list[CommentMark] = field(default_factory=list)
    faults: dict[int, str] = field(default_factory=dict)  # why a macro is not expanded, by its offset
    length: int = 0

    def add(self, text: str, origin: FileLine) -> None:
        self.parts.append(text)
        self.starts.append(self.length)
        self.origins.append(origin)
        self.length += len(text)

    def add_fault(self, cause: str, origin: FileLine) -> None:
        self.faults[self.length] = cause
        self.add(UNPRINTED, origin)

    def add_mark(self, comment: str, origin: FileLine) -> None:
        match = _MARK.match(comment)
        kind = match["kind"].strip("-_ ").casefold() if match else None
        if not match or kind not in ("", "set"):
            raise origin.place.error("a mark starts with 'symstat:' or 'symstat-set:'")
        self.marks.append(CommentMark(self.length, origin, kind == "set", match["text"]))

    def cut(self, count: int) -> None:
        """Keep only so many parts."""
        self.length = self.starts[count] if count < len(self.starts) else self.length
        del self.parts[count:], self.starts[count:], self.origins[count:]

    def origin(self, offset: int) -> FileLine:
        return self.origins[bisect_right(self.starts, offset) - 1]
