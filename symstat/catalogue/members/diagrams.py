"""The shapes of moment diagrams in the table of products."""

from __future__ import annotations

from dataclasses import dataclass

import sympy
from sympy import Expr, Rational, S

from symstat.catalogue.entry import LENGTH, MOMENT, Variable
from symstat.catalogue.members.beam import beam, drawing, l
from symstat.core.text.expression import X
from symstat.working.figures import Caption, Diagram, FrameDrawing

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
class Shape:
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
        return drawing(beam(None), _DRAWN, title=self.title, diagram=diagram, dimensions=False)


def _shapes(peak: Expr, first: Expr, last: Expr) -> tuple[Shape, ...]:
    rising, falling = X / l, (l - X) / l
    return (
        Shape("rectangle", "rectangle", (peak,)),
        Shape("rising", "rising triangle", (peak * rising,)),
        Shape("falling", "falling triangle", (peak * falling,)),
        Shape("trapezoid", "trapezoid", (first * falling + last * rising,)),
        Shape("apex", "apex at a", (peak * X / a, peak * (l - X) / (l - a))),
        Shape("parabola", "parabola", (4 * peak * rising * falling,)),
        Shape("convex_rising", "convex, rising", (peak * (1 - falling**2),)),
        Shape("convex_falling", "convex, falling", (peak * (1 - rising**2),)),
        Shape("concave_rising", "concave, rising", (peak * rising**2,)),
        Shape("concave_falling", "concave, falling", (peak * falling**2,)),
        Shape("cubic_rising", "cubic, rising", (peak * rising**3,)),
        Shape("cubic_falling", "cubic, falling", (peak * falling**3,)),
    )


M_SHAPES = _shapes(M, M_i, M_j)
UNIT_SHAPES = _shapes(m, m_i, m_j)[:6]
