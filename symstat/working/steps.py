"""A derivation is an immutable sequence of steps that hold the very expressions that were computed.

A `str` is always text: no renderer reads markup in it. Mathematics is SymPy, and is never simplified
on its way to the page, so build with `evaluate=False` what must stand as written.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TypeAlias

import sympy
from sympy import Basic, Expr

from symstat.core.staging.stages import Name
from symstat.working.figures import Drawing

Inline: TypeAlias = str | float | Basic
"""Text, a number (set to six significant digits), or mathematics."""
Cell: TypeAlias = Inline | tuple[Inline, ...]


class Label(sympy.Symbol):
    """A name in the working. It never equals a user's symbol of the same spelling."""


def label(base: str, *indices: object) -> Label:
    """A letter with indices: label("M", "A", "B"), label("varphi", 2), label("Mbar", i, j), label("M'", 1).

    The base is typeset as any symbol is: Greek by name, "bar" or "hat" at the end as an accent, primes kept.
    The indices may be any text.
    """
    return Label(f"{base}_{','.join(map(str, indices))}" if indices else base)


class Words(sympy.Symbol):
    """Upright text inside mathematics, such as the name of a quantity: Words("moment(A,B,x)")."""


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1  # 1 or 2


@dataclass(frozen=True)
class Text:
    parts: tuple[Inline, ...]


@dataclass(frozen=True)
class Equation:
    """sides[0] = sides[1] = ... A side may be a matrix. The renderer breaks what is too long for the page."""

    sides: tuple[Basic | float, ...]
    relation: str = "="  # "=", "≈", "<", "≤", ">" or "≥"
    note: str = ""  # a few words or a unit, set after it


@dataclass(frozen=True)
class Table:
    """One that is too wide is split into blocks of columns, each repeating the first `keys` columns."""

    header: tuple[Cell, ...]
    rows: tuple[tuple[Cell, ...], ...]
    caption: str = ""
    groups: tuple[tuple[Cell, int], ...] = ()  # a row above the header: titles, and the columns each spans
    rules: tuple[int, ...] = ()  # the rows that have a line above them
    underlined: frozenset[tuple[int, int]] = frozenset()  # (row, column), as a balanced moment is marked
    keys: int = 1


@dataclass(frozen=True)
class Figure:
    drawings: tuple[Drawing, ...]  # side by side, in rows of `columns`
    caption: str = ""
    columns: int = 1


Step = Heading | Text | Equation | Table | Figure


@dataclass(frozen=True)
class Derivation:
    title: str
    steps: tuple[Step, ...]
    subtitle: str = ""


def text(*parts: Inline) -> Text:
    return Text(parts)


def sentence(template: str, *places: Cell | list[Inline]) -> Text:
    """Text with something in each `{}`: sentence("With {} for the sway, {}.", psi, assigned(values)).

    A list or a tuple fills one place. Users' text belongs in a place, never in the template.
    """
    first, *others = template.split("{}")
    parts: list[Inline] = [first]
    for place, following in zip(places, others, strict=True):
        parts += [*place, following] if isinstance(place, list | tuple) else [place, following]
    return Text(tuple(part for part in parts if not isinstance(part, str) or part))


def equation(*sides: Basic | float, relation: str = "=", note: str = "") -> Equation:
    written = tuple(sympy.Integer(side) if isinstance(side, int) else side for side in sides)
    return Equation(written, relation, note)


def table(header: Iterable[Cell], rows: Iterable[Iterable[Cell]], caption: str = "") -> Table:
    return Table(tuple(header), tuple(map(tuple, rows)), caption)


def figure(*drawings: Drawing, caption: str = "", columns: int = 0) -> Figure:
    return Figure(drawings, caption, columns or min(len(drawings), 2))


def in_order(terms: Iterable[Expr]) -> Expr:
    """A sum that is set in this order, with nothing merged. Zeros are left out."""
    kept = [term for term in terms if term != 0]
    return Ordered(*kept, evaluate=False) if len(kept) > 1 else sympy.Add(*kept)


class Ordered(sympy.Add):
    """See `in_order`."""


def joined(parts: Iterable[Inline], separator: str = ", ") -> list[Inline]:
    """The parts with a separator between them, for `text`."""
    return [piece for part in parts for piece in (separator, part)][1:]


def times(coefficient: Expr, name: Expr) -> Expr:
    """A coefficient with an unknown set after it, outside its fraction bar."""
    if coefficient in (0, 1, -1):
        return coefficient * name
    return -Times(-coefficient, name) if coefficient.could_extract_minus_sign() else Times(coefficient, name)


class Times(sympy.Expr):
    """See `times`."""

    is_commutative = True
    precedence = 51  # just above a product's, so that a minus sign before it needs no parentheses


def mapped(step: Step, change: Callable[[Expr], Expr]) -> Step:
    """A table, or an equation that defines no name, with its mathematics changed and its order kept."""

    def part(cell: Basic) -> Basic:
        if isinstance(cell, tuple):
            return tuple(map(part, cell))
        if isinstance(cell, sympy.MatrixBase):
            return cell.applyfunc(change)
        if not isinstance(cell, Expr) or cell.is_Atom:
            return cell
        if cell.has(Ordered, Times):
            options = {} if isinstance(cell, Times) else {"evaluate": False}
            return cell.func(*map(part, cell.args), **options)
        return change(cell)

    if isinstance(step, Equation) and not isinstance(step.sides[0], Name):
        return replace(step, sides=part(step.sides))
    return replace(step, rows=part(step.rows)) if isinstance(step, Table) else step


def assigned(pairs: Iterable[tuple[Inline, Inline]]) -> list[Inline]:
    """The parts of "a = 1, b = 2", for `text`."""
    return [part for name, value in pairs for part in (", ", name, " = ", value)][1:]
