"""Markdown and notebooks, whose mathematics is handed on as LaTeX and whose prose as mere words."""

from __future__ import annotations

import json
import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from pathlib import Path

from symstat.core.errors import InputError
from symstat.core.text.files import read_text
from symstat.verification.manuscript.formulas import ENVIRONMENTS
from symstat.verification.manuscript.printed_text import UNPRINTED, FileLine, PrintedText, is_mark
from symstat.verification.manuscript.stream import TexToken, lex
from symstat.verification.manuscript.tex import TexWalker

_WITHIN = r"(?:(?!\n[ \t]*\n)(?:\\.|[^\\$]))"
_PART = re.compile(
    r"^[ \t>]*(?P<fence>`{3,}+|~{3,}+)(?!\{(?!math|code|raw|eval))(?P<info>[^\n`]*)\n(?P<fenced>.*?)"
    r"(?:^[ \t>]*(?P=fence)[`~]*[ \t]*$|\Z)"
    r"|^[ \t]*(?P<directive>`{3,}\{[\w:-]+\})"
    r"|<!--(?P<comment>.*?)(?:-->|(?P<open>\Z))|^[ \t]*(?P<percent>%[ \t]*symstat[^\n]*)"
    r"|(?:\$|\{math\})`(?P<ticked>[^`]*)`\$?"
    r"|(?P<code>(?P<ticks>`++)(?:(?!\n[ \t]*\n).)*?(?<!`)(?P=ticks)(?!`)|<(?P<tag>pre|code)\b.*?</(?P=tag)>)"
    r"|\$\$(?P<display>(?:\\.|[^\\`])*?)\$\$(?:[ \t]*(?:\(|\{\#)(?P<label>[A-Za-z][\w:.-]*)[)}][ \t]*$)?"
    rf"|(?P<latex>\\begin\{{(?P<name>(?:{ENVIRONMENTS})\*?)\}}.*?\\end\{{(?P=name)\}}"
    r"|^[ \t]*\\(?:(?:re)?newcommand|def|DeclareMathOperator)\b[^\n]*)"
    rf"|\\\\?\[(?P<square>{_WITHIN}*?)\\\\?\]|\\\\?\((?P<round>{_WITHIN}*?)\\\\?\)"
    rf"|\$(?![0-9][^$]*\s\$)(?P<inline>{_WITHIN}++)\$(?![0-9])|\\.",
    re.DOTALL | re.MULTILINE,
)
_COMMENT = re.compile(r"<!--(.*?)-->", re.DOTALL)
_STRING = re.compile(r'"(?:[^"\\\n]|\\.)*+"(\s*:)?|\n')
_NOT_WORDS = str.maketrans("$\\{}", "    ")


def read_markdown(path: Path) -> PrintedText:
    text, walker = read_text(path), TexWalker(path, is_global=True)
    _walk(text, [FileLine(str(path), line + 1) for line in range(text.count("\n") + 1)], walker)
    return walker.finished()


def read_notebook(path: Path) -> PrintedText:
    """The Markdown cells. A formula's line is that of the file, where an editor shows its text."""
    walker = TexWalker(path, is_global=True)
    for cell, (kind, pieces) in enumerate(_cells(path), 1):
        origins: list[FileLine] = []
        for line, piece in pieces:  # a line of text is where it ends
            origins += [FileLine(str(path), line, cell)] * piece.count("\n")
        last = FileLine(str(path), pieces[-1][0] if pieces else 1, cell)
        text = "".join(piece for _, piece in pieces).replace("\r", " ")
        if kind == "markdown":
            _walk(text, [*origins, last], walker)
        walker.printed.add("\n\n" + f"{UNPRINTED}\n" * (kind != "markdown" and bool(text)), last)
    return walker.finished()


def _cells(path: Path) -> list[tuple[str, list[tuple[int, str]]]]:
    """The kind of each cell and the pieces of its source. JSON keeps no lines, so strings are numbered."""
    text, line = read_text(path), 1

    def numbered(match: re.Match[str]) -> str:
        nonlocal line
        line += match[0].count("\n")
        return match[0] if match[0] == "\n" or match[1] else f'"{line}:{match[0][1:]}'

    try:
        cells = []
        for cell in json.loads(_STRING.sub(numbered, text))["cells"]:
            source = cell["source"] if isinstance(cell["source"], list) else [cell["source"]]
            pieces = (piece.partition(":") for piece in source)
            cells.append((cell["cell_type"].partition(":")[2], [(int(n), piece) for n, _, piece in pieces]))
    except json.JSONDecodeError as error:
        raise FileLine(str(path), error.lineno).place.error(f"not valid JSON ({error.msg})") from None
    except (LookupError, TypeError, AttributeError, RecursionError, ValueError):
        raise InputError("this is not a Jupyter notebook of format 4", str(path)) from None
    return cells


def _walk(text: str, origins: Sequence[FileLine], walker: TexWalker) -> None:
    starts, position = [0, *(match.end() for match in re.finditer("\n", text))], 0

    def line(offset: int) -> int:
        return bisect_right(starts, offset) - 1

    for match in _PART.finditer(text):
        kind = next((name for name in _DELIMITERS if match[name] is not None), "")
        origin = origins[line(match.start())]
        is_code = kind == "fenced" and match["info"].strip() not in ("math", "{math}")
        walker.printed.add(text[position : match.start()].translate(_NOT_WORDS), origin)
        position, comment = match.end(), match["comment"] or match["percent"] or ""
        if match["open"] is not None:
            raise origin.place.error("this comment never ends")
        if is_mark(comment):
            walker.printed.add_mark(comment, origin)
        elif is_code or not kind:
            walker.printed.add(UNPRINTED if is_code else " code " * bool(match["code"]), origin)
        else:
            first = line(match.start(kind))
            _mathematics(match, kind, origins[first : line(match.end()) + 1], walker)
    walker.printed.add(text[position:].translate(_NOT_WORDS), origins[-1])


_DELIMITERS = dict.fromkeys(("display", "square", "fenced"), (r"\[", r"\]")) | {"latex": ("", "")}
_DELIMITERS |= dict.fromkeys(("inline", "round", "ticked"), (r"\(", r"\)"))


def _mathematics(match: re.Match[str], kind: str, origins: Sequence[FileLine], walker: TexWalker) -> None:
    """A fault in one formula is its own, since Markdown renders each by itself."""
    latex = re.sub(r"(?m)^:label:[ \t]*(\S+)", r"\\label{\1}", match[kind])
    latex = re.sub(r"(?m)(?<=\n)[ \t]*(>|$)", "\f", latex)  # a quotation's sign, or a blank line
    latex += rf"\label{{{match['label']}}}" if match["label"] else ""
    (opener, closer), parts = _DELIMITERS[kind], len(walker.printed.parts)
    walker.printed.add(opener, origins[0])
    try:
        walker.feed(token._replace(origin=origins[token.origin.line]) for token in _tokens(latex, origins[0]))
        walker.run()
    except InputError as error:
        if any(walker.marks[origin] for origin in origins):
            raise
        walker.waiting.clear()
        walker.printed.cut(parts + 1)
        walker.printed.add_fault(error.cause, origins[0])
    walker.printed.add(closer, origins[-1])


def _tokens(latex: str, origin: FileLine) -> Iterator[TexToken]:
    """With the lines counted from 0. An HTML comment may stand within the mathematics."""
    origin = origin._replace(line=0)
    for count, part in enumerate(_COMMENT.split(latex)):
        if count % 2:
            yield from [TexToken("mark", part, origin)] * is_mark(part)
        else:
            yield from lex(part, origin)
        origin = origin._replace(line=origin.line + part.count("\n"))
