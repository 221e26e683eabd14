"""LaTeX as a stream of tokens, from which a macro takes its arguments."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from symstat.verification.manuscript.printed_text import UNPRINTED, FileLine, is_mark

_VERBATIM = "verbatim|Verbatim|lstlisting|minted|comment|alltt|filecontents"
_TOKEN = re.compile(
    rf"(?P<block>\\begin\s*\{{(?P<name>(?:{_VERBATIM})\*?)\}}(?s:.*?)(?:\\end\s*\{{(?P=name)\}}|(?P<open>\Z)))"
    r"|(?P<code>\\(?:verb\*?|lstinline(?:\[[^\]\n]*\])?)(?:\{[^}\n]*\}|(?P<bar>[^\sA-Za-z]).*?(?P=bar))"
    r"|\\(?:url|href)\{[^{}\n]*\})"
    r"|(?P<comment>%.*)|(?P<command>\\[A-Za-z@]+|\\.)|(?P<space>\n|[^\S\n]+)"
    r"|(?P<text>\#+[1-9]?|[^\\%{}\[\]\#*=\s]+|.)"
)
_SUBCOMMENT = re.compile(r"(?=%\s*symstat)", re.IGNORECASE)


class TexToken(NamedTuple):
    kind: str  # command, builtin (a command that no macro can change), text, space, mark, or end (of a file)
    text: str
    origin: FileLine
    depth: int = 0  # of the macros that it came out of


def lex(text: str, start: FileLine) -> Iterator[TexToken]:
    """A comment leaves a form feed, so that its line is not taken for a blank one."""
    origin = start
    for match in _TOKEN.finditer(text):
        kind = str(match.lastgroup)
        if match["open"] is not None:
            raise origin.place.error(f"this {match['name']} never ends")
        if kind == "comment":
            first, *later = filter(None, _SUBCOMMENT.split(match[0]))
            is_live = is_mark(first) or text[text.rfind("\n", 0, match.start()) + 1 : match.start()].strip()
            yield from (
                TexToken("mark", part, origin) for part in (first, *later) if is_live and is_mark(part)
            )
            yield TexToken("space", "\f", origin)
        elif kind in ("block", "code"):
            yield TexToken("text", f"\n{UNPRINTED}\n" if kind == "block" else " code ", origin)
        else:
            yield TexToken(kind, match[0], origin)
        if "\n" in match[0]:
            origin = origin._replace(line=origin.line + match[0].count("\n"))


def as_written(tokens: Iterable[TexToken]) -> str:
    return "".join(token.text for token in tokens if token.kind != "mark").strip()


class TexStream:
    def __init__(self) -> None:
        self.waiting: list[TexToken] = []  # the next one is the last

    def push(self, tokens: Iterable[TexToken]) -> None:
        self.waiting += reversed(list(tokens))

    def peek(self) -> TexToken | None:
        """The next token that is no space."""
        return next((token for token in reversed(self.waiting) if token.kind != "space"), None)

    def take(self, text: str) -> bool:
        found = (token := self.peek()) is not None and token.text == text
        if found:
            self.single()
        return found

    def single(self) -> TexToken | None:
        """The next command or character, unless a group or the file ends here."""
        token = self.peek()
        if token is None or token.kind in ("end", "mark") or token.text == "}":
            return None
        while self.waiting.pop().kind == "space":
            pass
        if token.kind == "text" and token.text[1:] and token.text[0] != "#":
            self.waiting.append(token._replace(text=token.text[1:]))
            return token._replace(text=token.text[0])
        return token

    def until(self, closer: str, opened: TexToken) -> list[TexToken]:
        tokens: list[TexToken] = []
        depth = 0
        while self.waiting and self.waiting[-1].kind != "end":
            token = self.waiting.pop()
            if not depth and token.text == closer:
                return tokens
            depth += (token.text == "{") - (token.text == "}")
            tokens.append(token)
        raise opened.origin.place.error(f"a '{closer}' is missing after this '{opened.text}'")

    def argument(self) -> list[TexToken] | None:
        """What a group holds, or one token. The marks before it stay in the stream."""
        marks = []
        while (token := self.peek()) and token.kind == "mark":
            marks.append(token)
            while self.waiting.pop().kind == "space":
                pass
        first = self.single()
        found = None if first is None else self.until("}", first) if first.text == "{" else [first]
        self.push(marks)
        return found

    def option(self) -> list[TexToken] | None:
        opener = self.peek()
        return self.until("]", opener) if opener and self.take("[") else None
