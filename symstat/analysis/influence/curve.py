"""An influence line in numbers: a Chebyshev series on each stretch, so that peaks and zeros are roots."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from sympy import Expr, S, Symbol, expand_mul

from symstat.analysis.influence.line import ExactLine
from symstat.core.algebra.formula import Formula
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.evaluation import varying
from symstat.core.calculus.quadrature import integrated
from symstat.core.errors import MethodError
from symstat.core.limits import checkpoint
from symstat.core.text.expression import X
from symstat.results.extremes import evaluator

NEAR = 1e-10  # of the path's length: positions nearer than this are one
NOISE = 1e-12  # of the largest ordinate
_DEGREES = (16, 48, 144)  # tried in turn on a stretch that is no polynomial, as under a haunch
_SHORTEST, _ROUGH = 1e-7, 1e-5  # of a stretch: a part so short is fitted only so well
_TOO_SHARP = "The influence line varies too sharply to be searched. Divide the haunched member."


@dataclass(frozen=True)
class NumericLine:
    """Series k holds from border k to border k + 1. An ordinate is for a force on the very border."""

    borders: list[float]
    ordinates: list[float]
    series: list[Chebyshev]

    @property
    def length(self) -> float:
        return self.borders[-1]

    def series_at(self, x: float) -> Chebyshev | None:
        """The series around a position that is no border; None off the path."""
        return self.series[bisect_left(self.borders, x) - 1] if 0 < x < self.length else None

    def __call__(self, x: float) -> float:
        nearest = bisect_left(self.borders, x - NEAR * self.length)
        if nearest < len(self.borders) and abs(self.borders[nearest] - x) <= NEAR * self.length:
            return self.ordinates[nearest]
        series = self.series_at(x)
        return 0.0 if series is None else float(series(x))


def curve(line: ExactLine, values: Mapping[Symbol, Expr]) -> NumericLine:
    """The line for numbers that cover all its symbols."""
    Formula(str(line.release.quantity), S.Zero, line.release.state.conditions).value(values)  # or it refuses

    def number(value: Rat) -> float:
        exact = integrated(line.field.evaluate(value, values))
        return float(exact.p / exact.q if exact.is_Rational else exact.evalf(20))

    borders, ordinates, series = [0.0], [number(line.ordinates[0])], []
    length = number(line.borders[-1])
    for stretch, border, ordinate in zip(line.stretches, line.borders[1:], line.ordinates[1:], strict=True):
        start, end, on_node = borders[-1], number(border), any(border == at for at in line.stations)
        if end - start > NEAR * length:
            local = _polynomial(stretch.function, number)
            local = integrated(line.field.evaluate(stretch.function, values)) if local is None else local
            if isinstance(local, Expr) and not line.release.state.exact:
                local = expand_mul(local).evalf(30)  # far fewer terms to evaluate
            for part in _in_parts(local, number(stretch.offset), start, end):
                series.append(part)
                borders.append(float(part.domain[1]))
                ordinates.append(float(part(borders[-1])))
            ordinates[-1] = number(ordinate)
        elif on_node:  # a section in symbols has come to lie on a node, whose own ordinate holds
            ordinates[-1] = number(ordinate)
    return NumericLine(borders, ordinates, series)


def _polynomial(function: Rat, number: Callable[[Rat], float]) -> Polynomial | None:
    field, (numerator, denominator) = function.field, function.parts
    moving = varying(field, numerator)
    if varying(field, denominator) or any(generator.atom != X for generator in moving):
        return None
    terms = {
        int(m.total_degree()): number(field.ratio(c, denominator))
        for m, c in field.collect(numerator, moving)
    }
    return Polynomial([terms.get(power, 0.0) for power in range(max([1, *terms]) + 1)])


def _in_parts(local: Expr | Polynomial, offset: float, start: float, end: float) -> Iterator[Chebyshev]:
    """The series along the path of a function whose own x begins at `offset`.

    A stretch that one series does not fit is halved, as towards the upright ends of a half circle.
    """
    if isinstance(local, Polynomial):
        yield Chebyshev.interpolate(lambda x: local(x - offset), local.degree(), [start, end])
        return
    function = np.vectorize(evaluator(local, start - offset), otypes=[float])
    waiting, size = [(start, end)], 0.0
    while waiting:
        checkpoint("fitting the influence line")
        first, last = waiting.pop()
        is_short = last - first < _SHORTEST * (end - start)
        for degree in _DEGREES if (first, last) == (start, end) else _DEGREES[:1]:
            series = Chebyshev.interpolate(lambda x: function(x - offset), degree, [first, last])
            size = max(size, np.abs(series.coef).max())
            if np.abs(series.coef[-4:]).max() <= (_ROUGH if is_short else NOISE) * size:
                yield series
                break
        else:
            if is_short:
                raise MethodError(_TOO_SHARP)
            waiting += [((first + last) / 2, last), (first, (first + last) / 2)]


def series_of(local: Expr, offset: float, start: float, end: float) -> Chebyshev:
    """One series for the whole stretch."""
    series, *others = _in_parts(local, offset, start, end)
    if others:
        raise MethodError(_TOO_SHARP)
    return series


def inner_roots(series: Chebyshev) -> list[float]:
    """The real roots inside the series' domain, ascending."""
    start, end = series.domain
    margin = 1e-7 * (end - start)  # a double root at an end is found only this well
    roots = series.trim(NOISE * np.abs(series.coef).max()).roots()
    real = (float(root.real) for root in roots if abs(root.imag) < margin)
    return sorted(x for x in real if start + margin < x < end - margin)
