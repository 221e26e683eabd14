"""Take off what only dresses a formula, and spell one way what LaTeX can spell in several.

What is left prints the same mathematics. A box or a brace that groups to the eye stays a group, and a remark
that says more than words is refused or handed back.
"""

from __future__ import annotations

import re

from symstat.core.errors import InputError
from symstat.core.text.expression import MAX_NESTING
from symstat.verification.reading import prose, siunitx, unit_text
from symstat.verification.reading.groups import argument, option
from symstat.verification.reading.names import LETTERS

_COLOURS = {"textcolor": 1, "mathcolor": 1, "colorbox": 1, "fcolorbox": 2}  # how many come before the content
_WRAPPERS = (
    "ensuremath",
    "smash",
    "mathclap",
    "mathrlap",
    "mathllap",
    "lefteqn",
    "mathop",
    "mathrel",
    "mathbin",
)
_BOXES = ("boxed", "Aboxed", "fbox", "framebox", "underline", "uline", "uuline")
_BRACES = ("underbrace", "overbrace", "underbracket", "overbracket")
_STACKS = ("overset", "underset", "stackrel")
_UNSEEN = ("phantom", "hphantom", "vphantom", "vspace")
_TEXTS = ("text", "textrm", "textnormal", "textup", "textit", "mbox", "hbox")

_COMMAND = re.compile(r"\\([A-Za-z]+)\*?|\\.", re.DOTALL)
_COMMENT = re.compile(r"\\.|(?P<digit>[0-9][ \t]*)?%(?P<words>.*)")
_EQUALS = r"=|\\approx|\\simeq|\\equiv"
_LETTER = rf"[A-Za-z]|\\(?:{'|'.join(LETTERS)})"
_FONT = r"\\(?:math(?:rm|bf|it|sf)|text(?:rm|bf|it|normal)?|mbox|boldsymbol|bm)\s*\{"
_DIGITS = re.compile(
    rf"(?<![\w^.,])(?:{_FONT}[0-9.,]+\}}|\{{\\(?:rm|bf)\s*(?:\{{[0-9.,]+\}}|[0-9.,]+)\}}|\{{[.,]\}}|[0-9.,])++"
)
_REFERENCE = re.compile(r"\\(?:eq|c|C|auto)?ref\s*\{[^{}]*\}")
_LEADS_ON = re.compile(rf"(\s*[(,]?)\s*({'|'.join(prose.KEYWORDS)})\b(\s*|.*[<>=].*)", re.DOTALL)
_AFTER_UNIT = re.compile(rf"(\s*\S+?)[\s,]+(\(.*|at\b.*|(?:{prose.DIRECTION})\b.*)", re.DOTALL)
_SIDE_ENDS = re.compile(rf"\s*(?:$|[.,$&]|{_EQUALS}|\\(?:q?quad|end|tag|label|[\\\])]))")
_SIZED = re.compile(r"\\(left|right)(?![A-Za-z])\s*(\\[A-Za-z]+|\\.|.)|\\.", re.DOTALL)
_LAYOUT = re.compile(r"\\begin\{array\}\s*\{[^{}]*\}|\\(?:begin|end)\{(?:array|aligned|matrix)\}")

_SPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r":=|=:|\\(?:coloneqq|coloneq|eqqcolon|triangleq)(?![A-Za-z])", "="),
        (r"(?<=[=+&-])\s*\{\}(?!\s*[_^])|(?<![\w}^])\{\}(?=\s*[=+-])", " "),
        (r"\\left\s*<|(?<!\\)<(?=\s*[xz]\s*-[^<>=,&]*>(?!=))", r"\\langle "),
        (r"\\right\s*>", r"\\rangle "),
        (r"(\\langle\s*[xz]\s*-(?:(?!\\rangle)[^<>=,&])*)>", r"\1\\rangle "),
        (r"(?:\\in|∈)\s*(?:\\left)?[\[(]([^,;\[\]]+)[,;]([^,;\[\]]+?)(?:\\right)?[\])]", r"\\in{\1}{\2}"),
        (r"\{\\(?:rm\s*d|mathrm\{d\}|rm\{d\})\}(?!\s*\{)|\\(?:dd|dif|diff)(?![A-Za-z{])", r"\\mathrm{d}"),
        (r"(?<![_^{])\\(?:mathrm|text)\{d([a-z])\}(?<!dm\})", r"\\mathrm{d}\1"),
        (rf"\\(?:mathbf|boldsymbol|bm|pmb)\s*\{{\s*({_LETTER})\s*\}}", r" \1 "),
        (rf"({_FONT})([.,][0-9]+)([^{{}}0-9][^{{}}]*)\}}", r"\1\2}\1\3}"),
        (r"\(\s*\\(?:text|mathrm)\s*\{\s*([TC])\s*\}\s*\)", r"\\text{(\1)}"),
        (r"(\\(?:text|mathrm)\{[^{}]*\}|\\q?quad)(?:\s|~|\\[,;: ])*\(([TC])\)", r"\1\\text{(\2)}"),
        (rf"(?<=\s)\(({prose.DIRECTION})\)(?<!\(cw\))(?=[\s$.]*$)", r"\\text{(\1)}"),
    )
]


def undress(text: str, plain: bool) -> tuple[str, list[str]]:
    """The text without its decoration, and the remarks at its braces that are not plain words."""
    stripper = _Stripper()
    text = _paired(stripper.strip(text if plain else _COMMENT.sub(_uncommented, text)))
    for pattern, replacement in _SPELLINGS:
        text = pattern.sub(replacement, text)
    return _DIGITS.sub(_joined, text), stripper.remarks


def _uncommented(match: re.Match[str]) -> str:
    if match["words"] is None:
        return match[0]
    if match["digit"] and match["words"] and not re.match(r"\s*[^\W\d_]{3}", match["words"]):
        raise InputError("% after a number is ambiguous: a comment, or a percentage. Write a fraction")
    is_last = match["digit"] and not match["words"] and match.end() == len(match.string)
    return match[0] if is_last else match["digit"] or ""


def _joined(match: re.Match[str]) -> str:
    r"""The 3.75 of \mathbf{3}.\mathbf{75}."""
    digits = re.sub(r"\\[a-z]+|[{}\s]", "", match[0])
    return digits if "\\" in match[0] and re.fullmatch("[0-9]+[.,][0-9]+[.,]?", digits) else match[0]


def _paired(text: str) -> str:
    r"""\left. f \right|_0^L as [f]_0^L, and rows behind a lone \left\{ as cases."""
    opened, changes = [], []
    for right in _SIZED.finditer(text):
        if right[1] == "left":
            opened.append(right)
        elif right[1] and opened:
            left = opened.pop()
            if left[2] == "." and right[2] in ("|", r"\vert", r"\rvert"):
                is_taken = text[right.end() :].lstrip().startswith(("_", "^"))
                changes += [(*left.span(), "["), (*right.span(), "]")] * is_taken
            elif (left[2], right[2]) == (r"\{", ".") and r"\\" in text[left.end() : right.start()]:
                changes += [(*left.span(), r"\begin{cases}"), (*right.span(), r"\end{cases}")]
                changes += [(*m.span(), " ") for m in _LAYOUT.finditer(text, left.end(), right.start())]
    for start, end, replacement in sorted(set(changes), reverse=True):
        text = text[:start] + replacement + text[end:]
    return text


class _Stripper:
    def __init__(self) -> None:
        self.remarks: list[str] = []
        self.depth = 0

    def strip(self, text: str) -> str:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise InputError(f"it is nested deeper than the limit of {MAX_NESTING}")
        done, position = "", 0
        while match := _COMMAND.search(text, position):
            done += text[position : match.start()]
            found = self.command(match[1] or "", text, match.end(), done[-40:].rstrip())
            printed, position = found or (match[0], match.end())
            done += " " * bool(found and done[-1:].isalpha()) + printed
            done += " " * bool(found and printed[-1:].isalpha())
        self.depth -= 1
        return done + text[position:]

    def command(self, name: str, text: str, start: int, before: str) -> tuple[str, int] | None:
        """What a command prints and where its arguments end; None for one that is no decoration."""
        if name in siunitx.COMMANDS:
            return siunitx.printed(name, text, start)
        if name == "color":
            return "", _past_colours(text, start, 1)
        if name in _COLOURS or name in _WRAPPERS:
            content, end = self.content(text, _past_colours(text, start, _COLOURS.get(name, 0)))
            is_bound = before.endswith(("^", "_")) or re.search(r"\\over(?![a-z])", content)
            is_raised = re.search("[-+]", content) and text[end:].lstrip().startswith("^")
            return f"{{{content}}}" if is_bound or is_raised else content, end
        if name in _BOXES:
            return self.box(name, text, start, before)
        if name in _BRACES or name in _STACKS:
            return self.remarked(name, text, start)
        if name in _TEXTS:
            content, end = argument(text, start)
            parts = _REFERENCE.sub("eq", content).split("$")
            printed = (self.strip(part) if n % 2 else self.words(part) for n, part in enumerate(parts))
            return " ".join(printed), end
        if name in _UNSEEN:
            return " ", argument(text, start)[1]
        if name == "hspace":
            width, end = argument(text, start)
            return r"\;" if re.match(r"\s*(-|[0-9.]+\s*(pt|mm|mu|ex)|0?\.)", width) else r"\quad ", end
        if name in ("ref", "eqref", "cref"):
            return r"\quad\text{eq}", argument(text, start)[1]
        if name == "abs":
            content, end = self.content(text, start)
            return f"|({content})|" if "|" in content else f"|{content}|", end
        return None

    def content(self, text: str, start: int) -> tuple[str, int]:
        content, end = argument(text, start)
        inner = re.fullmatch(r"\s*\$([^$]*)\$\s*", content)
        return self.strip(inner[1] if inner else content), end

    def box(self, name: str, text: str, start: int, before: str) -> tuple[str, int] | None:
        content, end = self.content(text, start)
        if name == "underline" and re.fullmatch(_LETTER, content.strip()):
            return None  # a name of its own
        is_side = re.search(rf"(?:^|[$&]|{_EQUALS})$", before) and _SIDE_ENDS.match(text, end)
        is_equation = re.search(_EQUALS, re.sub(r"_\{[^{}]*\}", "", content))
        return f" {content} " if is_side or is_equation else f"{{{content}}}", end

    def remarked(self, name: str, text: str, start: int) -> tuple[str, int]:
        remarks = []
        if name in _STACKS:
            remark, start = argument(text, start)
            remarks.append(remark)
        content, end = self.content(text, start)
        while name in _BRACES and (script := re.compile(r"\s*[_^]\s*(\\[a-z]+(?=\{))?").match(text, end)):
            remark, end = argument(text, script.end())
            remarks.append(f"{script[1]}{{{remark}}}" if script[1] else remark)
        is_relation = re.fullmatch(rf"\s*(?:{_EQUALS})\s*", content)
        for remark in (remark for remark in remarks if not _is_wordy(remark)):
            if name in _STACKS and not (is_relation and remark.strip() in ("!", "?")):
                raise InputError(f"'{remark}' in \\{name} may be mathematics, which is not read there")
            self.remarks += [remark] * (name in _BRACES)
        return content if is_relation else f"{{{content}}}", end

    def words(self, content: str) -> str:
        """Upright text, with a unit or a keyword parted from what follows it."""
        if re.fullmatch(r"[\s(),.;]*", content):
            return content if content.strip() or not content else r"\;"
        if match := _LEADS_ON.fullmatch(content):
            return rf"\;{match[1]}\text{{{match[2]}}}{self.strip(match[3])}"
        match = _AFTER_UNIT.fullmatch(content)
        if match and not prose.direction(content) and unit_text.find(match[1].strip(), 0):
            return rf"\text{{{match[1]}}}\;{self.words(match[2])}"
        return rf"\text{{{self.strip(content)}}}"


def _past_colours(text: str, start: int, count: int) -> int:
    for _ in range(count):
        colour, start = argument(text, option(text, start)[1])
        if count == 1 and colour.strip() == "white":
            raise InputError("what is set in white may or may not be meant to be seen")
    return start


def _is_wordy(remark: str) -> bool:
    """Whether a remark is upright words, a reference or a number in brackets, and so states no value."""
    texts = re.findall(rf"{_FONT}([^{{}}]*)\}}", remark := _REFERENCE.sub("", remark))
    rest = re.sub(rf"{_FONT}[^{{}}]*\}}|\\(?:substack|mathclap|[\\,;: ])|\([0-9.]*\)|[{{}}\s]", "", remark)
    stated = re.compile(r"[=<>+*/^$\\]|^\W*[0-9]|(?:is|equals?|to|times)\s+-?[0-9]")
    return not rest and not any(stated.search(re.sub(r"\([0-9.]*\)", "", text)) for text in texts)
