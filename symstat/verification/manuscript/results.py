"""Cut a display into its results: rows, equations side by side, or the cells of an array.

A cut is made only where what follows stands by itself. Whatever else follows a result stays with it, so that
the reader takes it in or refuses it.
"""

from __future__ import annotations

import re
from contextlib import suppress
from typing import NamedTuple

from symstat.core.errors import InputError
from symstat.verification.reading import commands, prose
from symstat.verification.reading.groups import argument

_GROUP = r"\s*\{(?:[^{}]|\{[^{}]*\})*\}"
_LAYOUT = re.compile(
    rf"\\(?:begin|end)\{{(?:{'|'.join(commands.DISPLAYS)})\*?\}}(?:\[[tbc]\])?"
    rf"|\\begin\{{align(?:ed)?at\*?\}}{_GROUP}|\\end\{{align(?:ed)?at\*?\}}|\\(?:label|tag\s*\*?|cline){_GROUP}"
    r"|\\(?:nonumber|notag|hline|(?:top|mid|bottom)rule|displaybreak|displaystyle)(?![A-Za-z])"
)
_SPANNING = re.compile(rf"\\(?:(?:short)?intertext|multicolumn{_GROUP}{_GROUP})")
_ARRAY = re.compile(
    rf"(\s*\\begin\{{array\}}{_GROUP})((?:(?!\\begin\{{array).)*)(\\end\{{array\}}[\s.,]*)", re.DOTALL
)
_SYSTEM = re.compile(
    rf"(\s*(?:\\left\s*(?:\\\{{|\.)\s*(?:\\begin\{{array\}}{_GROUP})?|\\begin\{{d?cases\}}))(.*=.*?)"
    r"((?:(?:\\end\{array\})?\s*\\right\s*(?:\.|\\\})|\\end\{d?cases\})[\s.,]*)",
    re.DOTALL,
)
_FOLLOWS = r"\\(?:(?:Right|Longright|Leftright|Longleftright)arrow|implies|iff|therefore|leadsto)(?![A-Za-z])"
_ARROW = r"\\(?:to|(?:long)?rightarrow)(?![A-Za-z])"
_SIGNS = re.compile(
    r"(?P<row>\\\\\*?(?:\[[^\]]*\])?)|(?P<open>\\begin\{[^}]*\}|\\left(?![a-z])\s*(?:\\[A-Za-z]+|\\?.)|\{)"
    r"|(?P<close>\\end\{[^}]*\}|\\right(?![a-z])\s*(?:\\[A-Za-z]+|\\?.)|\})"
    rf"|(?P<arrow>{_FOLLOWS}|{_ARROW})|(?P<cell>&)|(?P<gap>\\q?quad|\\hspace{_GROUP}|(?:\\[; ]\s*|~){{2,}}|;"
    r"|,(?![0-9])|\\(?:text|mbox)\s*\{[\s,]*and\s*\})"
    r"|(?P<equals>(?<![<>])=|≈|\\(?:approx|simeq|equiv|coloneqq|doteq|cong)(?![A-Za-z]))"
    r"|(?P<order>[<>≤≥]|\\(?:[lg]eq?(?:slant)?|[lg]t|in)(?![A-Za-z]))|(?P<round>[(\[])|(?P<shut>[)\]])|\\.",
    re.DOTALL,
)
_SPACE = r"(?:\s|&|~|\{\}|\\[,;:! ]|\\q?quad)*"
_RELATION = r":?=|≈|[<>]|\\(?:approx|simeq|equiv|coloneqq|doteq|cong|[lg]eq?|stackrel|overset)(?![A-Za-z])"
_OPERATOR = r"[+*/]|\\(?:cdot|times|pm|mp)(?![A-Za-z])"
_KEYWORD = rf"\\(?:text|mbox|textrm)\s*\{{[\s(,]*(?:{'|'.join(set(prose.KEYWORDS) - {'and'})})\b"
_STARTS_RELATED = re.compile(rf"{_SPACE}(?:{_RELATION})")
_STARTS_ON = re.compile(rf"{_SPACE}(?:{_RELATION}|{_OPERATOR}|{_KEYWORD}\s*(?:\}}|\$|[^{{}}]*[<>=]))")
_ENDS_OPEN = re.compile(rf"(?:{_RELATION}|{_OPERATOR}|-|{_KEYWORD}\s*\}}|{_FOLLOWS})(?<!\^\*){_SPACE}$")
_WORDS = re.compile(rf"\s*(?:\\text\w*{_GROUP}|[A-Za-z]{{4,}}[^\\]*)\s*")


class Stretch(NamedTuple):
    start: int
    end: int
    row: tuple[int, int]  # where its first row starts, and its last one ends


def signs(latex: str) -> set[str]:
    """Which of "equals" and "order" stand outside all brackets."""
    found: set[str] = set()
    depth = 0
    for match in _SIGNS.finditer(latex):
        depth += (match.lastgroup in ("open", "round")) - (match.lastgroup in ("close", "shut"))
        found |= {str(match.lastgroup)} if depth <= 0 else set()
    return {"equals", "order"} & found


def is_unfinished(before: str, after: str, in_cells: bool = False) -> bool:
    """Whether an operator joins the two. Between the cells of a table only a relation does."""
    if in_cells:
        return bool(_STARTS_RELATED.match(after) or before.rstrip().endswith("="))
    return bool(_STARTS_ON.match(after) or _ENDS_OPEN.search(before[-80:]))


def is_premise(following: str) -> bool:
    """Whether what follows a result is drawn from it."""
    return bool(re.match(rf"{_SPACE}(?:{_FOLLOWS}|{_ARROW})", following))


def _blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def without_layout(latex: str) -> tuple[str, bool]:
    """The display with spaces for what only lays it out, and whether it is an array."""
    latex = _LAYOUT.sub(lambda match: _blank(match[0]), latex)
    for match in list(_SPANNING.finditer(latex)):
        with suppress(InputError):
            content, end = argument(latex, match.end())
            head = _blank(latex[match.start() : end - len(content) - 1])
            kept = (
                r"\\" + _blank(latex[match.start() + 2 : end])
                if "intertext" in match[0]
                else f"{head}{content} "
            )
            latex = latex[: match.start()] + kept + latex[end:]
    array = _ARRAY.fullmatch(latex)
    whole = array or (_SYSTEM.fullmatch(latex) if len(latex) < 20_000 else None)
    if whole and (array or "equals" in signs(whole[2])):
        latex = _blank(whole[1]) + whole[2] + _blank(whole[3])
    return latex, bool(array)


def _rows(latex: str) -> list[list[Stretch]]:
    """The pieces of each row between its cuts. An arrow stays with the piece after it."""
    rows: list[list[Stretch]] = []
    spans: list[tuple[int, int]] = []
    start = row_start = depth = brackets = 0
    for match in _SIGNS.finditer(latex + " \\\\"):
        kind, is_last = match.lastgroup, match.start() > len(latex)
        depth = max(depth + (kind == "open") - (kind == "close"), 0)
        brackets = max(brackets + (kind == "round") - (kind == "shut"), 0)
        if not is_last and (
            depth or not (kind in ("row", "cell") or (kind in ("gap", "arrow") and not brackets))
        ):
            continue
        text = latex[start : match.start()]
        if text.strip(" \n\t\f."):
            spans.append((start + len(text) - len(text.lstrip()), start + len(text.rstrip())))
        start = match.start() if kind == "arrow" else match.end()
        if kind == "row":
            rows.append([Stretch(*span, (row_start, match.end())) for span in spans])
            spans, row_start, brackets = [], match.end(), 0
    return [row for row in rows if row]


def split(latex: str, is_table: bool) -> list[Stretch]:
    """The results of a display that is `without_layout`."""

    def text(stretch: Stretch) -> str:
        return latex[stretch.start : stretch.end]

    def is_equation(stretch: Stretch) -> bool:
        return "equals" in signs(text(stretch))

    def joined(first: Stretch, last: Stretch) -> Stretch:
        return Stretch(first.start, last.end, (first.row[0], last.row[1]))

    results: list[Stretch] = []
    for row in _rows(latex):
        if is_table and not any(map(is_equation, row)) and not (results and is_equation(results[-1])):
            results += [cell for cell in row if not _WORDS.fullmatch(text(cell))]
            continue
        glued = row[:1]
        for piece in row[1:]:
            if is_unfinished(text(glued[-1]), text(piece)):
                glued[-1] = joined(glued[-1], piece)
            else:
                glued.append(piece)
        found = glued[:1]
        for piece in glued[1:]:
            if is_equation(found[-1]) and is_equation(piece):
                found.append(piece)
            elif is_table and is_equation(piece) and _WORDS.fullmatch(text(found[-1])):
                found[-1] = piece
            else:
                found[-1] = joined(found[-1], piece)
        if results and _continues(latex, results[-1], found[0], is_equation(found[0])):
            above = [result for result in results[-9:] if result.row[1] == results[-1].row[1]]
            count = (
                len(above) if "&" in latex[above[0].end : above[-1].start] else 1
            )  # columns cannot be told apart
            results[-count:] = [joined(results[-count], found.pop(0))]
        results += found
    return results


def _continues(latex: str, above: Stretch, below: Stretch, is_equation: bool) -> bool:
    before, after = latex[above.start : above.end], latex[below.start : below.end]
    is_indented = "&" in latex[below.row[0] : below.start] and "&" not in latex[above.row[0] : above.start]
    is_term = after.startswith("-") and is_indented
    return not is_equation or is_term or is_unfinished(before, after) or "equals" not in signs(before)
