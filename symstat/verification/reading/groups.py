"""The arguments of a LaTeX command, found in its text."""

from __future__ import annotations

import re

from symstat.core.errors import InputError

_NEXT = re.compile(r"\s*(\\[A-Za-z]+|\\.|[^\s}])", re.DOTALL)
_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)
_OPTION = re.compile(r"\s*\[([^\[\]]*)\]")


def argument(text: str, start: int) -> tuple[str, int]:
    """What the group at `start` holds, or else the one command or character there, and where it ends."""
    match = _NEXT.match(text, start)
    if not match:
        raise InputError("an argument is missing at the end")
    if match[1] != "{":
        return match[1], match.end()
    depth = 0
    for brace in _BRACE.finditer(text, match.start(1)):
        depth += {"{": 1, "}": -1}.get(brace[0], 0)
        if not depth:
            return text[match.end() : brace.start()], brace.end()
    raise InputError("a '}' is missing at the end")


def option(text: str, start: int) -> tuple[str, int]:
    """The same for an argument in square brackets, which may be absent."""
    match = _OPTION.match(text, start)
    return (match[1], match.end()) if match else ("", start)
