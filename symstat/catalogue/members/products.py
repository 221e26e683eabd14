"""The table of the integrals of M m along a member, checked by Vereshchagin's rule."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

import sympy
from sympy import Expr, ImmutableMatrix, S

from symstat.catalogue.entry import Derived, Dimension, Entry, Shaped, Tabular
from symstat.catalogue.members.beam import BOOK, SPAN, l
from symstat.catalogue.members.diagrams import M_SHAPES, UNIT_SHAPES, VARIABLES, M, Shape, a
from symstat.catalogue.members.own import own_limits, own_variables
from symstat.catalogue.symbolic import agreed, integrated, neat
from symstat.core.algebra.formula import Condition
from symstat.core.text.expression import X
from symstat.core.text.plain import plain
from symstat.working.steps import Heading, Step, equation, figure, in_order, label, table, text

PRODUCT, AREA, CENTROID = label("I"), label("A"), label("x", "c")
_M, _m = (sympy.Function(letter)(X) for letter in "Mm")


def _stretches(first: Shape, second: Shape) -> list[tuple[Expr, Expr, Expr, Expr]]:
    """Both functions, with the start and the end of each stretch on which both are smooth."""
    cuts = max(first.cuts, second.cuts, key=len)
    return [(first.piece(n), second.piece(n), *cuts[n : n + 2]) for n in range(len(cuts) - 1)]


def _integral(first: Shape, second: Shape) -> Expr:
    return neat(sympy.Add(*(integrated(f * g, *ends) for f, g, *ends in _stretches(first, second))), l - a)


@cache
def _area_and_moment(shape: Shape) -> tuple[Expr, Expr]:
    return _integral(shape, Shape("", "", (S.One,))), _integral(shape, Shape("", "", (X,)))


@cache
def _product(first: Shape, second: Shape) -> Expr:
    """Where the second diagram is straight, the rule must give the same: area times ordinate."""
    result = _integral(first, second)
    if not second.straight:
        return result
    area, moment = _area_and_moment(first)
    (line,) = second.pieces
    return agreed(result, area * line.xreplace({X: S.Zero}) + moment * line.diff(X))


def _cell_working(first: Shape, second: Shape) -> Iterator[Step]:
    yield Heading("By integration", 2)
    yield text("With ", X, " measured from the end i, the diagrams are")
    yield equation(_M, first.function)
    yield equation(_m, second.function)
    parts = (sympy.Integral(f * g, (X, start, end)) for f, g, start, end in _stretches(first, second))
    yield equation(PRODUCT, in_order(parts), _product(first, second))
    area, moment = _area_and_moment(first)
    if second.straight and area != 0:
        centroid = neat(moment / area, l - a)
        ordinate = neat(second.function.xreplace({X: centroid}), l - a)
        yield Heading("By Vereshchagin's rule", 2)
        yield text("Since ", _m, " is straight, take the area of ", _M, " and the ordinate at its centroid:")
        yield equation(AREA, sympy.Integral(_M, (X, 0, l)), area)
        yield equation(CENTROID, sympy.Integral(X * _M, (X, 0, l)) / AREA, centroid)
        yield equation(_m.func(CENTROID), ordinate)
        yield equation(PRODUCT, AREA * _m.func(CENTROID), neat(area * ordinate, l - a))


def _table_working(shapes: Sequence[Shape]) -> Iterator[Step]:
    yield text("With ", X, " measured from the end i, each cell is")
    yield equation(PRODUCT, sympy.Integral(_M * _m, (X, 0, l)))
    rows = []
    for shape in shapes:
        area, moment = _area_and_moment(shape)
        rows.append((shape.title, shape.function, area, neat(moment / area, l - a) if area != 0 else "none"))
    yield table(("Diagram", _M, AREA, CENTROID), rows, "The diagrams, with their areas and centroids.")
    yield text(
        *("Where ", _m, " is straight, Vereshchagin's rule gives the same: the area ", AREA, " times the "),
        *("ordinate of ", _m, " at ", CENTROID, ". Every such cell was found both ways."),
    )


def _set_table(shapes: Sequence[Shape], matrix: ImmutableMatrix) -> Iterator[Step]:
    yield figure(*(shape.drawing() for shape in shapes), caption="The rows: the diagram M.", columns=4)
    yield figure(
        *(shape.drawing() for shape in UNIT_SHAPES), caption="The columns: the diagram m.", columns=3
    )
    yield table(
        ("M \\ m", *(shape.title for shape in UNIT_SHAPES)),
        [(shape.title, *matrix[row, :]) for row, shape in enumerate(shapes)],
    )


def _own(function: Expr) -> Shape:
    return Shape("own", f"M(x) = {plain(function)}", (function,), own=True)


def _entry(name: str, title: str, shapes: Sequence[Shape], others: Sequence[Shape]) -> Entry:
    """One cell; the table is made from it."""
    used = set().union(*(shape.function.free_symbols for shape in (*shapes, *others) if not shape.own))
    first, second = shapes[0], others[0]
    own = [v for v in own_variables(first.function) if v.symbol not in used] if first.own else []
    limits = own_limits(first.function) if first.own else ()
    return Entry(
        name,
        title,
        PRODUCT,
        Dimension(2, 3),
        (*own, *(variable for variable in VARIABLES if variable.symbol in used), SPAN),
        lambda: Derived(_product(first, second), partial(_cell_working, first, second)),
        lambda: figure(first.drawing(), second.drawing(), caption="The diagrams M and m."),
        "Ordinates on the same side of the axis have the same sign.",
        ("EI is constant along the member: divide the integral by it.",),
        f"{BOOK}, 1.10 and 1.12",
        (*limits, Condition(l - a, ">=", "a must not be more than l")) if a in used else limits,
    )


def _cell_entry(name: str, first: Shape, second: Shape) -> Entry:
    entry = _entry(
        name, f"Integral of M m (Vereshchagin): {first.title} by {second.title}", [first], [second]
    )
    if first.pieces != (M,) or first.own:
        return entry
    return replace(entry, shaped=Shaped(M, lambda function: _cell_entry(name, _own(function), second)))


def _table_entry(shapes: Sequence[Shape]) -> Entry:
    def derive() -> Derived:
        rows = [[_product(first, second) for second in UNIT_SHAPES] for first in shapes]
        return Derived(ImmutableMatrix(rows), partial(_table_working, shapes))

    rows, columns = (tuple(shape.name for shape in group) for group in (shapes, UNIT_SHAPES))
    return replace(
        _entry("product.table", "The table of the integrals of M m (Vereshchagin)", shapes, UNIT_SHAPES),
        derive=derive,
        sketch=lambda: figure(
            shapes[-1].drawing(), UNIT_SHAPES[3].drawing(), caption="Two diagrams, M and m."
        ),
        shaped=Shaped(M, lambda function: _table_entry([_own(function)])) if shapes is M_SHAPES else None,
        tabular=Tabular(rows, columns, partial(_set_table, shapes)),
    )


def entries() -> Iterator[Entry]:
    yield _table_entry(M_SHAPES)
    for first in M_SHAPES:
        yield from (_cell_entry(f"product.{first.name}.{m.name}", first, m) for m in UNIT_SHAPES)
