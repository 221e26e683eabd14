"""Find the mathematics in a printed text, and the results in it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from symstat.core.errors import InputError
from symstat.core.limits import checkpoint
from symstat.verification.manuscript import results
from symstat.verification.reading import commands, unit_text
from symstat.verification.reading.groups import argument, option

_IN_ROWS = ("align", "gather", "eqnarray", "flalign", "alignat")  # each row has a number of its own
ENVIRONMENTS = "|".join((*commands.DISPLAYS, "alignat"))
_LONGEST = 200_000
_OPENING = re.compile(
    rf"\\begin\{{(?P<name>(?:{ENVIRONMENTS}|subequations|tabular[xy]?|longtable)\*?)\}}|\\end\{{subequations\}}"
    r"|\\(?P<command>ensuremath|SI|qty|newcolumntype)(?![A-Za-z])|(?P<sign>\\[\[(]|\$\$?)|\\.",
    re.DOTALL,
)
_CLOSING = re.compile(r"\\end\{[^{}]*\}|\\.|[{}$]|\n[ \t]*\n", re.DOTALL)
_LABEL = re.compile(r"\\(label|tag)\s*\*?\s*\{([^{}]*)\}")
_NAME = re.compile(
    r"(?:\\(?![dt]?frac)[A-Za-z]+\s*)?(?:[A-Za-z]{0,2}|\{\w+\})(?:_(?:\w|\{[^=]*\}))?'*(?:\(\w\))?|x\s*=.*"
)
_GAP = r"(?:[ \t~]|\\[,; ])*"
_UNIT = re.compile(rf"{_GAP}(?:\\(?:si|unit)\s*\{{[^{{}}]*\}}|(?P<word>[A-Za-z][A-Za-z·/²³⁴]*)(?!\w))")
_ATTACHED = re.compile(r"/\w+|\s?[+=×](?=[\s\w])")
_TO_RANGE = re.compile(r"[\s,~(]*(?:(?:for|if|when|where)[\s~]+)?")
_AFTER_RANGE = re.compile(r"[ \t\f]*(?:[.,;)&|\n]|\\\\|and\b|$)")


@dataclass(frozen=True)
class PrintedResult:
    start: int
    end: int
    latex: str
    formula: tuple[int, int]  # the extent of all its mathematics, with the delimiters
    row: int  # where its row starts
    is_display: bool
    label: str = ""
    is_premise: bool = False  # whether an arrow leads from it to the next

    @property
    def is_equation(self) -> bool:
        return "equals" in results.signs(self.latex)

    @property
    def is_mention(self) -> bool:
        """Whether it is a mere name, a place or a range, as prose has them."""
        is_measure = self.latex.startswith((r"\SI", r"\qty"))
        return is_measure or bool(_NAME.fullmatch(self.latex)) or results.signs(self.latex) == {"order"}


class _Mathematics(NamedTuple):
    extent: tuple[int, int]
    inside: tuple[int, int]
    name: str  # of its environment, or its opening sign
    label: str = ""


def find_results(text: str) -> list[PrintedResult]:
    found: list[PrintedResult] = []
    for mathematics in _mathematics(text):
        checkpoint("finding the formulas")
        new = _results(text, mathematics)
        if found and new and (whole := _joined(text, found[-1], new[0])):
            found[-1], new = whole, new[1:]
        found += new
    return found


def _mathematics(text: str) -> Iterator[_Mathematics]:
    position, label, columns = 0, "", "$"
    while match := _OPENING.search(text, position):
        position, name = match.end(), match["name"] or match["command"] or match["sign"]
        start = position
        if "subequations" in match[0]:
            own = _LABEL.match(text[position : position + 200].lstrip()) if name else None
            label, name = own[2] if own else "", ""
        with suppress(InputError):
            if name == "newcolumntype":
                letter, position = argument(text, position)
                body, position = argument(text, option(text, position)[1])
                columns += letter * ("$" in body)
            elif match["command"]:
                content, position = argument(text, option(text, position)[1])
                position = position if name == "ensuremath" else argument(text, position)[1]
                inside = (position - len(content) - 1, position - 1)
                extent = (match.start(), position)
                yield _Mathematics(extent, inside if name == "ensuremath" else extent, "$")
            elif name and name.startswith(("tabular", "longtable")):
                start = argument(text, start)[1] if name[-1] in "xy*" else start
                layout, position = argument(text, option(text, start)[1])
                start, name = position, name * any(sign in layout for sign in columns)
        if name and not match["command"] and (closer := _closer(text, start, name)):
            position = closer[1]
            yield _Mathematics((match.start(), position), (start, closer[0]), name, label)


def _closer(text: str, start: int, name: str) -> tuple[int, int] | None:
    closer = {r"\[": r"\]", r"\(": r"\)", "$": "$", "$$": "$$"}.get(name, rf"\end{{{name}}}")
    depth = 0
    for match in _CLOSING.finditer(text, start, start + _LONGEST):
        depth += (match[0] == "{") - (match[0] == "}")
        if text.startswith(closer, match.start()) and (depth <= 0 or closer[0] != "$"):
            return match.start(), match.start() + len(closer)
        if name == "$" and match[0][0] == "\n":
            break
    return None


def _results(text: str, mathematics: _Mathematics) -> list[PrintedResult]:
    (start, end), name = mathematics.inside, mathematics.name.rstrip("*")
    if name == "alignat" and (columns := re.compile(r"\s*\{[0-9]\}").match(text, start)):
        start = columns.end()
    latex, is_array = results.without_layout(text[start:end])
    stretches = results.split(latex, is_array or name.startswith(("tabular", "longtable")))
    if name == "multline" and stretches:
        stretches = [stretches[0]._replace(end=stretches[-1].end)]
    labels = sorted(_LABEL.finditer(text[start:end]), key=lambda label: label[1])
    found = []
    for stretch in stretches:
        own = (label[2] for label in labels if name not in _IN_ROWS or label.start() in range(*stretch.row))
        found.append(
            PrintedResult(
                start + stretch.start,
                start + stretch.end,
                latex[stretch.start : stretch.end],
                mathematics.extent,
                start + stretch.row[0],
                name not in ("$", r"\(", "math"),
                next(own, mathematics.label),
                results.is_premise(_after(latex, stretch.end)),
            )
        )
    if found and not found[0].is_display:
        first = mathematics.extent[0]
        is_negative = bool(re.search(r"(?<![\w-])[-−]\Z", text[max(first - 2, 0) : first]))
        found[0] = replace(found[0], latex="-" * is_negative + found[0].latex)
        found[-1] = _with_prose(text, found[-1])
    return found


def _after(latex: str, end: int) -> str:
    return re.sub(r"^(?:[\s,]|\\\\)*", "", latex[end : end + 200])


def _with_prose(text: str, result: PrintedResult) -> PrintedResult:
    """An inline formula with the unit or the operator that the prose sets directly after it."""
    start, end = result.formula
    if (match := _ATTACHED.match(text, end)) or (match := _UNIT.match(text, end)) and not match["word"]:
        more = match[0]
    elif match and unit_text.find(match["word"].translate(str.maketrans("·²³⁴", "    ")), 0):
        is_word = match["word"] in ("in", "bar", "t") and re.match(
            r"\s+\S", text[match.end() : match.end() + 9]
        )
        if is_word or not re.search(r"[0-9}]$", result.latex):
            return result
        more = rf"\text{{ {match['word']}}}"
    else:
        return result
    return _with_prose(text, replace(result, latex=result.latex + more, formula=(start, match.end())))


def _joined(text: str, first: PrintedResult, second: PrintedResult) -> PrintedResult | None:
    """One result that runs over two formulas, as in "$M$ & $= qL^2/8$" or "$M = Px$ for $x < a$"."""
    if second.formula[0] - first.formula[1] > 200:
        return None
    between = text[first.formula[1] : second.formula[0]]
    is_range = results.signs(second.latex) == {"order"} and _AFTER_RANGE.match(text, second.formula[1])
    if is_range and not first.is_mention and _TO_RANGE.fullmatch(between) and "\n\n" not in between:
        link = r" \quad "
    elif re.fullmatch(r"(?:[\s~&|]|\\[,; ])*", between):
        in_cells, link = bool(set(between) & set("&|")), " "
        is_term = second.latex.startswith("-") and first.is_equation and not second.is_equation
        is_arrow = second.latex.strip("()\\ ") in commands.ARROWS
        goes_on = (is_term and not in_cells) or is_arrow or second.latex.startswith("^")
        if not (goes_on or results.is_unfinished(first.latex, second.latex, in_cells)):
            return None
    else:
        return None
    whole = replace(first, end=second.end, latex=first.latex + link + second.latex)
    return replace(whole, formula=(first.formula[0], second.formula[1]), label=first.label or second.label)
