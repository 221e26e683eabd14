"""Read the definition of a macro, in any of the usual ways to give one."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from symstat.verification.manuscript.stream import TexStream, TexToken, as_written, lex

_COMMANDS = (r"\newcommand", r"\renewcommand", r"\providecommand", r"\DeclareRobustCommand")
_DOCUMENT_COMMANDS = tuple(rf"\{verb}DocumentCommand" for verb in ("New", "Renew", "Provide", "Declare"))
_DEFS = (r"\def", r"\gdef", r"\edef", r"\xdef")
_ENVIRONMENTS = (r"\newenvironment", r"\renewenvironment")
_OTHERS = (r"\DeclareMathOperator", r"\DeclarePairedDelimiter", r"\DeclareSIUnit")
DEFINERS = frozenset((*_COMMANDS, *_DOCUMENT_COMMANDS, *_DEFS, *_ENVIRONMENTS, *_OTHERS))


class TexMacro(NamedTuple):
    body: Sequence[TexToken] = ()
    defaults: Sequence[Sequence[TexToken] | None] = ()  # for each argument; None where it must be given
    fault: str = ""  # why it cannot be expanded
    is_starred: bool = False  # whether it may take a star, which changes nothing that is read

    @property
    def written(self) -> tuple[str, int, str]:
        return as_written(self.body), len(self.defaults), self.fault

    def expansion(self, call: TexToken, stream: TexStream) -> list[TexToken] | None:
        """Its body with the arguments that follow in the stream; None if one is missing."""
        if self.is_starred:
            stream.take("*")
        arguments = {}
        for count, default in enumerate(self.defaults, 1):
            given = stream.argument() if default is None else stream.option()
            if given is None and default is None:
                return None
            arguments[f"#{count}"] = _moved(default or (), call) if given is None else given
        tokens = []
        for token in _moved(self.body, call):
            own = token._replace(text=token.text.replace("##", "#"))
            tokens += arguments.get(token.text, [own])
        return [token._replace(depth=max(token.depth, call.depth + 1)) for token in tokens]


def _moved(tokens: Sequence[TexToken], call: TexToken) -> list[TexToken]:
    """Tokens of a definition, as if they stood on the line of the call."""
    printed = (token for token in tokens if token.kind != "mark")
    return [TexToken(t.kind, " " if t.kind == "space" else t.text, call.origin) for t in printed]


def read_definition(definer: TexToken, stream: TexStream) -> dict[str, TexMacro]:
    """The macros that one of the `DEFINERS` makes. An environment is two."""
    kind = definer.text
    stream.take("*")
    if kind == r"\DeclareSIUnit":
        stream.option()
    name = as_written(stream.argument() or ())
    if kind in _DEFS:
        parameters = as_written(stream.until("{", definer))
        body, count = stream.until("}", definer), parameters.count("#")
        is_plain = parameters == "".join(f"#{n + 1}" for n in range(count))
        return {name: TexMacro(body, [None] * count, "" if is_plain else "its arguments are delimited")}
    if kind in _DOCUMENT_COMMANDS:
        specification = "".join(as_written(stream.argument() or ()).split())
        found = list(re.finditer(r"m|O\{([^{}]*)\}", specification))
        defaults = [None if one[0] == "m" else list(lex(one[1], definer.origin)) for one in found]
        is_plain = "".join(one[0] for one in found) == specification
        fault = "" if is_plain else "it has arguments other than m and O"
        return {name: TexMacro(stream.argument() or (), defaults, fault)}
    if kind in _OTHERS:
        first = as_written(stream.argument() or ())
        if kind == r"\DeclarePairedDelimiter":
            text = rf"\left{first} #2\right{as_written(stream.argument() or ())}"  # the first is its size
            return {name: TexMacro(list(lex(text, definer.origin)), [(), None], is_starred=True)}
        text = rf"\operatorname{{{first}}}" if kind == r"\DeclareMathOperator" else first
        return {name: TexMacro(list(lex(text, definer.origin)))}
    number = as_written(stream.option() or ())
    count = int(number) if re.fullmatch("[0-9]", number) else 0
    macro = TexMacro(defaults=[stream.option(), *[None] * (count - 1)] if count else ())
    macro = macro._replace(body=stream.argument() or ())
    if kind not in _ENVIRONMENTS:
        return {name: macro}
    return {rf"\begin{{{name}}}": macro, rf"\end{{{name}}}": TexMacro(stream.argument() or ())}
