"""Write a `Frame` as a model file that reads back as the same frame."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from itertools import groupby, pairwise, permutations

import sympy
from sympy import Basic, Expr, S

from symstat.core.errors import InputError
from symstat.core.text.document import FORMAT, parse_document
from symstat.core.text.expression import parse, parse_ordering
from symstat.core.text.plain import plain, readable
from symstat.model.frame import Frame
from symstat.model.loads import Load, Settlement
from symstat.model.members import FREE, Entry, Support
from symstat.model.reader import SPACE_SUPPORTS, SUPPORTS, read_frame

_KEYWORDS = ("rigid", "fixed", "free")  # a symbol of such a name is told from the word by parentheses
_SIGNS = {sympy.Lt: "<", sympy.Gt: "<", sympy.Le: "<=", sympy.Ge: "<="}  # with the lesser side first
_LONGEST_CHAIN = 5  # comparisons in one condition of a Piecewise


def model_text(frame: Frame) -> str:
    """The file's text. It is read back once, so that no file is written that does not open."""
    try:
        text = _document(_tables(frame))
        read_frame(parse_document(text.encode().decode()))
    except InputError as error:
        raise InputError(f"The model cannot be written as a file: {error.cause}") from None
    except UnicodeError:
        raise InputError("The model cannot be written as a file: its title is not valid Unicode.") from None
    return text


def same_model(first: Frame, second: Frame) -> bool:
    """Whether two frames are equal, but for the wording of assumptions and what rigid members once were."""

    def bare(frame: Frame) -> Frame:
        members = tuple(replace(member, grown=("", "")) for member in frame.members)
        return replace(frame, members=members, assume=tuple(replace(o, text="") for o in frame.assume))

    return bare(first) == bare(second)


def _tables(frame: Frame) -> Entry:
    tables: Entry = {
        "format": S(FORMAT),
        "title": frame.title,
        "assume": list(_assumptions(frame)),
        "members": [member.keys(frame.nodes[member.i]) for member in frame.members],
        "loads": [_load(load, frame) for load in frame.loads],
        "units": frame.units,
        "nodes": {name: (*point, S.Zero) for name, point in frame.nodes.items()}
        if frame.flat
        else frame.nodes,
        "supports": {node: _support(support) for node, support in frame.supports.items()},
        "combinations": frame.combinations,
        "partial_factors": frame.partial_factors,
        "names": frame.names,
        "values": frame.values,
    }
    # A node named "loads" would pass for a key that has fallen into [nodes], were the key itself left out.
    return {key: value for key, value in tables.items() if value or key in frame.nodes}


def _assumptions(frame: Frame) -> Iterator[str]:
    """Each as it was typed, unless a substitution has changed it since."""
    for (text, _), group in groupby(frame.assume, lambda ordering: (ordering.text, ordering.place)):
        links = [(ordering.excess, ordering.strict) for ordering in group]
        if parse_ordering(text) == links:
            yield text
            continue
        for excess, strict in links:
            terms = sympy.Add.make_args(excess)
            less = sympy.Add(*(-term for term in terms if term.could_extract_minus_sign()))
            yield f"{_expression(less)} {'<' if strict else '<='} {_expression(excess + less)}"


def _support(support: Support) -> str | Entry:
    words = (
        word
        for word, held in (*SUPPORTS.items(), *SPACE_SUPPORTS.items())
        if held == support.stiffness and support.angle == 0
    )
    return next(words, "") or support.keys()


def _load(load: Load, frame: Frame) -> Entry:
    """A settlement of zero must name a direction that its support holds."""
    entry, movements = load.keys(frame.members), frame.space.movements
    if isinstance(load, Settlement) and not any(load.vector):
        held = zip(movements, frame.supports[load.node].stiffness, strict=True)
        direction = next((key for key, stiffness in held if stiffness is not FREE), movements[0])
        return {direction if key in movements else key: value for key, value in entry.items()}
    return entry


def _document(tables: Entry) -> str:
    """TOML with a line for each member, load and node. The tables must come last."""
    lines = []
    for key, value in tables.items():
        if isinstance(value, Mapping):
            lines += ["", f"[{key}]", *_pairs(value)]
        elif isinstance(value, list) and value and isinstance(value[0], Mapping):
            lines += ["", f"{key} = [", *(f"  {_toml(entry)}," for entry in value), "]"]
        else:
            lines += _pairs({key: value})
    return "\n".join(lines) + "\n"


def _pairs(table: Mapping[str, object]) -> Iterator[str]:
    for key, value in table.items():
        name = str(key)
        yield f"{name if re.fullmatch('[-A-Za-z0-9_]+', name) else _toml(name)} = {_toml(value)}"


def _toml(value: object) -> str:
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_pairs(value))} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    text = _expression(value)
    return text if re.fullmatch(r"-?[0-9]{1,18}(\.[0-9]+)?(e[-+]?[0-9]+)?", text) else _toml(text)


@lru_cache(maxsize=4096)
def _expression(expr: Expr) -> str:
    """With decimals as they were typed, or failing that in a form that reads back unchanged."""
    if expr.is_Symbol and expr.name.casefold() in _KEYWORDS:
        return f"({expr.name})"
    for write in (lambda expr: readable(expr, exact=True), plain, _literal):
        if (found := _read(text := write(expr))) == expr:
            return text
    if found is None or found.free_symbols != expr.free_symbols:
        raise InputError(f"its expressions have no spelling for {plain(expr)[:80]!r}.")
    return text  # SymPy was told not to evaluate it


def _read(text: str) -> Expr | None:
    try:
        return parse(text)
    except InputError:
        return None


def _literal(expr: Basic) -> str:
    """Part by part, with a coefficient last: read from the left, 2*(a + b)/c would be multiplied out."""
    if expr.is_Atom:
        return plain(expr)
    if isinstance(expr, sympy.Piecewise):
        pieces = (f"({_expression(value)}, {_chain(where)})" for value, where in expr.args)
        return f"Piecewise({', '.join(pieces)})"
    if expr.is_Function:
        return f"{expr.func}({', '.join(map(_expression, expr.args))})"
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow):
        return plain(expr)
    parts = expr.args if expr.is_Pow else expr.args[::-1]
    return (" + " if expr.is_Add else "*" if expr.is_Mul else "^").join(f"({_expression(p)})" for p in parts)


def _chain(condition: Basic) -> str:
    """Comparisons that all hold, as a < x <= b."""
    parts = condition.args if isinstance(condition, sympy.And) else ()
    if 1 < len(parts) <= _LONGEST_CHAIN and all(type(part) in _SIGNS for part in parts):
        for links in permutations(parts):
            if all(left.gts == right.lts for left, right in pairwise(links)):
                rest = (f" {_SIGNS[type(link)]} {_expression(link.gts)}" for link in links)
                return _expression(links[0].lts) + "".join(rest)
    return plain(condition)
