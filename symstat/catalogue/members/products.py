"""The table of the integrals of M m along a member, checked by Vereshchagin's rule."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import sympy
from sympy import Expr, ImmutableMatrix, Rational, S

from symstat.catalogue.entry import LENGTH, MOMENT, Derived, Dimension, Entry, Shaped, Tabular, Variable
from symstat.catalogue.members.beam import BOOK, SPAN, l, span
from symstat.catalogue.members.own import own_limits, own_variables
from symstat.catalogue.setting import drawing
from symstat.catalogue.symbolic import agreed, integrated, neat
from symstat.core.algebra.formula import Condition
from symstat.core.text.expression import X
from symstat.core.text.plain import plain
from symstat.working.figures import Caption, Diagram, FrameDrawing
from symstat.working.steps import (
    Figure,
    Heading,
    Step,
    equation,
    figure,
    in_order,
    label,
    sentence,
    table,
    text,
)

M, M_i, M_j, m, m_i, m_j, a = sympy.symbols("M M_i M_j m m_i m_j a")

VARIABLES = (
    *(
        Variable(symbol, f"{where} of the diagram {letter}", MOMENT, signed=True)
        for letter, symbols in (("M", (M, M_i, M_j)), ("m", (m, m_i, m_j)))
        for symbol, where in zip(symbols, ("peak", "ordinate at i", "ordinate at j"), strict=True)
    ),
    Variable(a, "distance of a triangle's apex from i", LENGTH, may_vanish=True),
)
_DRAWN = {l: 6, a: 2, M_i: Rational(1, 2), m_i: Rational(1, 2)}
_SAMPLES = 24


@dataclass(frozen=True)
class Outline:
    name: str
    title: str
    pieces: tuple[Expr, ...]  # one, or one on each side of x = a
    own: bool = False  # a user's function

    @property
    def cuts(self) -> tuple[Expr, ...]:
        return (S.Zero, a, l) if len(self.pieces) > 1 else (S.Zero, l)

    def piece(self, index: int) -> Expr:
        return self.pieces[index % len(self.pieces)]

    @property
    def function(self) -> Expr:
        first, *second = self.pieces
        return sympy.Piecewise((first, sympy.Le(X, a)), (*second, True)) if second else first

    @property
    def straight(self) -> bool:
        return len(self.pieces) == 1 and self.pieces[0].diff(X, 2) == 0

    def drawing(self) -> FrameDrawing:
        numbers = {symbol: Rational(_DRAWN.get(symbol, 1)) for symbol in self.function.free_symbols - {X}}
        places = [Rational(_DRAWN[l] * step, _SAMPLES) for step in range(_SAMPLES + 1)]
        values = [self.function.xreplace(numbers | {X: place}).evalf() for place in places]
        curve = [(float(x), float(y)) for x, y in zip(places, values, strict=True) if y.is_real]
        labels: list[tuple[int, float, Caption]] = []
        if not self.own:
            for symbol in sorted(numbers.keys() - {a, l}, key=str):
                peak = [x for x, y in curve if y == float(numbers[symbol])]
                labels.append((0, peak[len(peak) // 2], symbol))
        diagram = Diagram({0: curve}, labels=labels)
        return drawing(span({}), _DRAWN, title=self.title, diagram=diagram, dimensions=False)


def _shapes(peak: Expr, first: Expr, last: Expr) -> tuple[Outline, ...]:
    rising, falling = X / l, (l - X) / l
    return (
        Outline("rectangle", "rectangle", (peak,)),
        Outline("rising", "rising triangle", (peak * rising,)),
        Outline("falling", "falling triangle", (peak * falling,)),
        Outline("trapezoid", "trapezoid", (first * falling + last * rising,)),
        Outline("apex", "apex at a", (peak * X / a, peak * (l - X) / (l - a))),
        Outline("parabola", "parabola", (4 * peak * rising * falling,)),
        Outline("convex_rising", "convex, rising", (peak * (1 - falling**2),)),
        Outline("convex_falling", "convex, falling", (peak * (1 - rising**2),)),
        Outline("concave_rising", "concave, rising", (peak * rising**2,)),
        Outline("concave_falling", "concave, falling", (peak * falling**2,)),
        Outline("cubic_rising", "cubic, rising", (peak * rising**3,)),
        Outline("cubic_falling", "cubic, falling", (peak * falling**3,)),
    )


M_SHAPES = _shapes(M, M_i, M_j)
UNIT_SHAPES = _shapes(m, m_i, m_j)[:6]


PRODUCT, AREA, CENTROID = label("I"), label("A"), label("x", "c")
_M, _m = (sympy.Function(letter)(X) for letter in "Mm")


def _stretches(first: Outline, second: Outline) -> list[tuple[Expr, Expr, Expr, Expr]]:
    """Both functions, with the start and the end of each stretch on which both are smooth."""
    cuts = max(first.cuts, second.cuts, key=len)
    return [(first.piece(n), second.piece(n), *cuts[n : n + 2]) for n in range(len(cuts) - 1)]


def _integral(first: Outline, second: Outline) -> Expr:
    return neat(sympy.Add(*(integrated(f * g, *ends) for f, g, *ends in _stretches(first, second))), l - a)


@cache
def _area_and_moment(shape: Outline) -> tuple[Expr, Expr]:
    return _integral(shape, Outline("", "", (S.One,))), _integral(shape, Outline("", "", (X,)))


@cache
def _product(first: Outline, second: Outline) -> Expr:
    """Where the second diagram is straight, the rule must give the same: area times ordinate."""
    result = _integral(first, second)
    if not second.straight:
        return result
    area, moment = _area_and_moment(first)
    (line,) = second.pieces
    return agreed(result, area * line.xreplace({X: S.Zero}) + moment * line.diff(X))


def _cell_working(first: Outline, second: Outline) -> Iterator[Step]:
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


def _table_working(shapes: Sequence[Outline]) -> Iterator[Step]:
    yield text("With ", X, " measured from the end i, each cell is")
    yield equation(PRODUCT, sympy.Integral(_M * _m, (X, 0, l)))
    rows = []
    for shape in shapes:
        area, moment = _area_and_moment(shape)
        rows.append((shape.title, shape.function, area, neat(moment / area, l - a) if area != 0 else "none"))
    yield table(("Diagram", _M, AREA, CENTROID), rows, "The diagrams, with their areas and centroids.")
    yield sentence(
        "Where {} is straight, Vereshchagin's rule gives the same: the area {} times the ordinate of {} at "
        "{}. Every such cell was found both ways.",
        _m,
        AREA,
        _m,
        CENTROID,
    )


def _set_table(shapes: Sequence[Outline], matrix: ImmutableMatrix) -> Iterator[Step]:
    yield figure(*map(Outline.drawing, shapes), caption="The rows: the diagram M.", columns=4)
    yield figure(*map(Outline.drawing, UNIT_SHAPES), caption="The columns: the diagram m.", columns=3)
    rows = [(shape.title, *matrix[row, :]) for row, shape in enumerate(shapes)]
    yield table(("M \\ m", *(shape.title for shape in UNIT_SHAPES)), rows)


def _pair(first: Outline, second: Outline, caption: str) -> Figure:
    return figure(first.drawing(), second.drawing(), caption=caption)


def _own(function: Expr) -> Outline:
    return Outline("own", f"M(x) = {plain(function)}", (function,), own=True)


def _entry(name: str, title: str, shapes: Sequence[Outline], others: Sequence[Outline]) -> Entry:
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
        partial(_pair, first, second, "The diagrams M and m."),
        "Ordinates on the same side of the axis have the same sign.",
        ("EI is constant along the member: divide the integral by it.",),
        f"{BOOK}, 1.10 and 1.12",
        (*limits, Condition(l - a, ">=", "a must not be more than l")) if a in used else limits,
    )


def _cell_entry(name: str, first: Outline, second: Outline) -> Entry:
    title = f"Integral of M m (Vereshchagin): {first.title} by {second.title}"
    entry = _entry(name, title, [first], [second])
    if first.pieces != (M,) or first.own:
        return entry
    return replace(entry, shaped=Shaped(M, lambda function: _cell_entry(name, _own(function), second)))


def _table_entry(shapes: Sequence[Outline]) -> Entry:
    def derive() -> Derived:
        rows = [[_product(first, second) for second in UNIT_SHAPES] for first in shapes]
        return Derived(ImmutableMatrix(rows), partial(_table_working, shapes))

    rows, columns = (tuple(shape.name for shape in group) for group in (shapes, UNIT_SHAPES))
    return replace(
        _entry("product.table", "The table of the integrals of M m (Vereshchagin)", shapes, UNIT_SHAPES),
        derive=derive,
        sketch=partial(_pair, shapes[-1], UNIT_SHAPES[3], "Two diagrams, M and m."),
        shaped=Shaped(M, lambda function: _table_entry([_own(function)])) if shapes is M_SHAPES else None,
        tabular=Tabular(rows, columns, partial(_set_table, shapes)),
    )


def entries() -> Iterator[Entry]:
    yield _table_entry(M_SHAPES)
    for first in M_SHAPES:
        yield from (_cell_entry(f"product.{first.name}.{m.name}", first, m) for m in UNIT_SHAPES)
