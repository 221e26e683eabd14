"""Walk through LaTeX as TeX would, but doing no more than expand macros and follow files and switches."""

from __future__ import annotations

import os
import warnings
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from symstat.core.errors import SymstatWarning
from symstat.core.limits import checkpoint
from symstat.core.text.files import read_text
from symstat.verification.manuscript.macros import DEFINERS, TexMacro, read_definition
from symstat.verification.manuscript.printed_text import FileLine, PrintedText
from symstat.verification.manuscript.stream import TexStream, TexToken, as_written, lex
from symstat.verification.reading import commands
from symstat.verification.reading.names import LETTERS

MOST_DEPTH = 60
MOST_TOKENS = 100_000  # that one call may expand to
MOST_IN_ALL = 5_000_000
_INPUTS = (r"\input", r"\include", r"\subfile", r"\import", r"\subimport")
_SWITCHES = {r"\iftrue": True, r"\iffalse": False, r"\ifmmode": True}
_ARGUMENTS = {rf"\{name}": 2 for name, sign in commands.OPERATORS.items() if sign == "frac"} | {
    rf"\{name}": 1 for name in ("sqrt", "boxed", *commands.ACCENTS, *commands.FONTS)
}
_BUILT_IN = {rf"\{name}" for name in (*LETTERS, *commands.OPERATORS, *commands.ACCENTS, *commands.FONTS)}


def read_tex(path: Path) -> PrintedText:
    walker = TexWalker(path)
    walker.open(path)
    walker.run()
    return walker.finished()


class TexWalker(TexStream):
    """In Markdown, where it `is_global`, a definition outlasts its group."""

    def __init__(self, path: Path, is_global: bool = False) -> None:
        super().__init__()
        self.folder, self.is_global = path.parent, is_global
        self.printed = PrintedText()
        self.macros: dict[str, TexMacro | None] = {}
        self.groups: list[dict[str, TexMacro | None]] = []  # what to restore at the end of each
        self.switches = dict(_SWITCHES)
        self.branches: list[bool] = []  # for each open \if, whether it is known to be the one taken
        self.files: list[str] = []
        self.marks: Counter[FileLine] = Counter()
        self.in_preamble = False
        self.total = self.grown = 0

    def open(self, path: Path) -> None:
        start = FileLine(str(path), 1)
        self.files.append(os.path.realpath(path))
        self.feed([*lex(read_text(path) + "\n", start), TexToken("end", "", start)])

    def feed(self, tokens: Iterable[TexToken]) -> None:
        self.push(tokens := list(tokens))
        self.marks.update(token.origin for token in tokens if token.kind == "mark")
        self.count(tokens)

    def count(self, tokens: list[TexToken]) -> None:
        checkpoint("reading the manuscript")
        self.total += len(tokens)
        if tokens and self.total > MOST_IN_ALL:
            raise tokens[0].origin.place.error(f"the manuscript passes the limit of {MOST_IN_ALL:,} tokens")

    def finished(self) -> PrintedText:
        for origin in self.marks - Counter(mark.origin for mark in self.printed.marks):
            _warn(f"{origin.place}: this mark is passed over, since its text is not printed.")
        return self.printed

    def run(self) -> None:
        outermost = None
        while self.waiting:
            token = self.waiting.pop()
            if not token.depth:
                self.grown = 0
                outermost = token, len(self.printed.parts), len(self.groups), len(self.branches)
            if outermost and (token.depth > MOST_DEPTH or self.grown > MOST_TOKENS):
                self.waiting.append(token)
                self.abandon(*outermost)
            elif token.kind == "mark":
                self.printed.add_mark(token.text, token.origin)
            elif token.kind == "end":
                self.files.pop()
            elif token.kind not in ("command", "builtin") or not self.command(token):
                self.group(token.text)
                is_word = token.kind in ("command", "builtin") and token.text[-1].isalpha()
                self.printed.add(token.text + " " * is_word, token.origin)

    def abandon(self, call: TexToken, parts: int, groups: int, branches: int) -> None:
        """Leave out a macro that grows without end. Only a formula that holds it suffers."""
        cause = f"it expands past the limit of {MOST_DEPTH} levels or {MOST_TOKENS:,} tokens"
        self.printed.cut(parts)
        has_marks = any(mark.offset > self.printed.length for mark in self.printed.marks[-1:])
        while self.waiting and self.waiting[-1].depth:
            has_marks |= self.waiting.pop().kind == "mark"
        if has_marks:
            raise call.origin.place.error(f"{call.text} holds a mark, and {cause}")
        del self.groups[groups:], self.branches[branches:]
        self.macros[call.text], self.grown = TexMacro(fault=cause), 0
        self.printed.add_fault(f"{call.text} is not expanded: {cause}", call.origin)

    def group(self, text: str) -> None:
        if text in ("{", r"\begingroup", r"\begin"):
            self.groups.append({})
        elif text in ("}", r"\endgroup", r"\end") and self.groups:
            self.macros |= self.groups.pop()

    def command(self, token: TexToken) -> bool:
        """Carry out a command. False for one that is just printed."""
        name = token.text
        if token.kind == "command" and (macro := self.macros.get(name)):
            self.expand(token, macro)
        elif name in (r"\begin", r"\end"):
            self.environment(token)
        elif name in DEFINERS or name in (r"\let", r"\global"):
            self.define(token)
        elif name == r"\AtBeginDocument":
            self.push(self.argument() or ())
        elif name in _INPUTS or name in (r"\usepackage", r"\RequirePackage"):
            self.follow(token)
        elif name == r"\endinput":
            self.leave_file()
        else:
            self.in_preamble |= name == r"\documentclass"
            self.brace_arguments(_ARGUMENTS.get(name, 0))
            return self.conditional(token)
        return True

    def expand(self, call: TexToken, macro: TexMacro) -> None:
        tokens = None if macro.fault else macro.expansion(call, self)
        if tokens is None:
            cause = macro.fault or "an argument is missing"
            self.printed.add_fault(f"{call.text} is not expanded: {cause}", call.origin)
            return
        self.grown += len(tokens)
        self.count(tokens)
        self.push(tokens)

    def brace_arguments(self, count: int) -> None:
        r"""The whole of a macro is one argument, as in \frac1\EI."""
        place = len(self.waiting) - 1
        while count > 0 and place >= 0 and self.macros:
            token = self.waiting[place]
            if token.kind == "command" and self.macros.get(token.text):
                braces = (token._replace(kind="text", text=brace) for brace in "}{")
                self.waiting[place : place + 1] = [next(braces), token, next(braces)]
            depth = int(token.text == "{")
            while depth and place:
                place -= 1
                depth += (self.waiting[place].text == "{") - (self.waiting[place].text == "}")
            count -= len(token.text) if token.kind == "text" else token.kind not in ("space", "mark")
            place -= 1

    def environment(self, token: TexToken) -> None:
        name = as_written(self.argument() or ())
        written = f"{token.text}{{{name}}}"
        if macro := self.macros.get(written):
            self.expand(token._replace(text=written), macro)
        elif written == r"\end{document}":
            self.leave_file()
        else:
            self.in_preamble &= name != "document"
            self.group(token.text)
            self.printed.add(written, token.origin)

    def leave_file(self) -> None:
        while self.waiting and self.waiting[-1].kind != "end":
            self.waiting.pop()

    def define(self, token: TexToken) -> None:
        is_global = self.is_global or token.text in (r"\global", r"\gdef", r"\xdef")
        if token.text == r"\global":
            following = self.peek()
            if not following or following.text not in (*DEFINERS, r"\let"):
                return
            token = self.single() or token
        found = self.alias() if token.text == r"\let" else read_definition(token, self)
        for name, macro in found.items():
            old = self.macros.get(name)
            if token.text.lower().startswith(r"\provide") and (old or name in _BUILT_IN):
                continue
            if token.text in (r"\edef", r"\xdef"):
                macro = self.frozen(macro)
            if not all(self.branches) and old and old.written != macro.written:
                macro = TexMacro(fault=r"its definition depends on an \if that is not followed")
            if self.groups and not is_global:
                self.groups[-1].setdefault(name, old)
            self.macros[name] = macro

    def alias(self) -> dict[str, TexMacro]:
        name = self.single()
        self.take("=")
        meaning = self.single()
        if not (name and meaning):
            return {}
        if meaning.text in self.switches:
            self.switches[name.text] = self.switches[meaning.text]
            return {}
        fixed = meaning._replace(kind="builtin") if meaning.kind == "command" else meaning
        return {name.text: self.macros.get(meaning.text) or TexMacro([fixed])}

    def frozen(self, macro: TexMacro) -> TexMacro:
        r"""What \edef makes: the macros in its body have the meaning that they have now."""
        body: list[TexToken] = []
        for token in macro.body:
            inner = self.macros.get(token.text)
            if inner and (inner.fault or inner.defaults or any(self.macros.get(t.text) for t in inner.body)):
                return TexMacro(fault=r"its \edef holds macros within macros")
            body += inner.body if inner else [token]
        self.count(body)
        return macro._replace(body=body)

    def conditional(self, token: TexToken) -> bool:
        r"""An \if that cannot be decided is printed with both its branches."""
        name = token.text
        switch = next((rf"\if{name[1 : -len(end)]}" for end in ("true", "false") if name.endswith(end)), "")
        if name == r"\newif":
            self.switches[as_written(self.argument() or ())] = False
        elif name in self.switches:
            if self.switches[name] or self.skip(token) == r"\else":
                self.branches.append(True)
        elif switch in self.switches:
            self.switches[switch] = name.endswith("true")
        elif self.is_if(token):
            self.branches.append(False)
            for _ in range({r"\ifx": 2, r"\ifdefined": 1}.get(name, 0)):
                self.single()
            return False
        elif name == r"\else" and self.branches and self.branches[-1]:
            self.skip(token)
            self.branches.pop()
        else:
            return name == r"\fi" and bool(self.branches) and self.branches.pop()
        return True

    def is_if(self, token: TexToken) -> bool:
        if not token.text.startswith(r"\if") or token.text == r"\iff" or self.macros.get(token.text):
            return False
        return token.text in self.switches or (following := self.peek()) is None or following.text != "{"

    def skip(self, start: TexToken) -> str:
        r"""Pass a branch that is not taken, and return the \else or \fi that ends it."""
        depth = 0
        while self.waiting and self.waiting[-1].kind != "end":
            token = self.waiting.pop()
            if not depth and token.text in (r"\else", r"\fi"):
                return token.text
            depth += self.is_if(token) - (token.text == r"\fi")
        raise start.origin.place.error(rf"this {start.text} has no \fi")

    def follow(self, token: TexToken) -> None:
        """Only a file within the manuscript's folder is read. A package is looked for there, too."""
        self.option()
        is_bare = (first := self.peek()) is not None and first.text != "{"
        parts = [self.word() if is_bare else self.argument() for _ in range(1 + ("import" in token.text))]
        name = "/".join(as_written(self.frozen(TexMacro(part or ())).body).strip('"') for part in parts)
        if token.text not in _INPUTS:
            packages = (self.find(f"{package.strip()}.sty", token) for package in reversed(name.split(",")))
            for path in packages:
                if path and self.is_inside(path) and os.path.realpath(path) not in self.files:
                    self.open(path)
            return
        path = self.find(f"{name}.tex", token) or self.find(name, token)
        if path is None or not self.is_inside(path):
            cause = f"'{name}' " + ("lies outside the manuscript's folder" if path else "is not found")
            if not self.in_preamble:
                raise token.origin.place.error(f"the file {cause}")
            _warn(f"{token.origin.place}: the file {cause}, so its macros are not known.")
        elif os.path.realpath(path) in self.files:
            raise token.origin.place.error(f"'{name}' is included within itself")
        else:
            self.open(path)

    def word(self) -> list[TexToken]:
        first = self.single()
        return (
            [first, self.waiting.pop()]
            if first and self.waiting[-1].kind == "text"
            else [first]
            if first
            else []
        )

    def find(self, name: str, token: TexToken) -> Path | None:
        paths = (folder / name for folder in (self.folder, Path(token.origin.file).parent))
        return next((path for path in paths if os.path.isfile(path)), None)

    def is_inside(self, path: Path) -> bool:
        return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(self.folder))


def _warn(message: str) -> None:
    warnings.warn(message, SymstatWarning, stacklevel=3)
