"""A staged expression as text that stands alone, put together from the text of its definitions."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from sympy import Expr

from symstat.core.staging.notation import Notation
from symstat.core.text.expression import MAX_LENGTH
from symstat.core.text.plain import plain
from symstat.report.mathematics import latex, upright
from symstat.working.steps import Words

_MARK = re.compile("\0([0-9]+)\0")


def standalone(exprs: Sequence[Expr], notation: Notation) -> list[tuple[str | None, str | None]]:
    """Each expression in plain text and in LaTeX; None where the plain text would pass `MAX_LENGTH`."""
    opened = [notation.opened(expr) for expr in exprs]
    sizes = notation.stages.sizes(opened)
    definitions = {
        name: notation.stages.definitions[name] for name, size in sizes.items() if size <= MAX_LENGTH
    }
    vast = sizes.keys() - definitions.keys()
    marks = {name: Words(f"\0{number}\0") for number, name in enumerate(definitions)}
    parts = [expr.xreplace(marks) for expr in (*definitions.values(), *opened)]
    hopeful = [number for number, part in enumerate(parts) if vast.isdisjoint(part.free_symbols)]
    texts = _joined(parts, plain, "({})", MAX_LENGTH, hopeful)
    fitting = [number for number, text in enumerate(texts) if text is not None]
    sources = _joined(parts, _latex, r"\left({}\right)", None, fitting)
    return list(zip(texts, sources, strict=True))[len(definitions) :]


def _latex(expr: Expr) -> str:
    return latex(expr, lambda words: words if _MARK.fullmatch(words) else upright(words))


def _joined(
    parts: Sequence[Expr],
    write: Callable[[Expr], str],
    brackets: str,
    most: int | None,
    wanted: Sequence[int],
) -> list[str | None]:
    """The text of each wanted part, with that of an earlier part in place of its mark."""
    texts: list[str | None] = [None] * len(parts)
    for number in wanted:
        part = parts[number]
        if any(texts[int(mark.name[1:-1])] is None for mark in part.atoms(Words)):
            continue
        pieces = _MARK.split(write(part))
        inner = (str(texts[int(index)]) for index in pieces[1::2])
        pieces[1::2] = inner if part.is_Symbol else map(brackets.format, inner)
        if most is None or sum(map(len, pieces)) <= most:
            texts[number] = "".join(pieces)
    return texts
