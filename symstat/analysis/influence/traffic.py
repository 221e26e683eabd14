"""The worst position of a train of axles, and the worst pattern of a uniform load.

Between two positions at which some axle meets a border of the line, the train's effect is smooth. So its
extremes are at those positions, just beside them, or at a root of its slope. A uniform load is worst where
it covers all ordinates of one sign.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev
from sympy import Expr, Symbol

from symstat.analysis.influence.curve import NEAR, NOISE, NumericLine, inner_roots
from symstat.core.algebra.formula import Formula
from symstat.core.errors import InputError, LimitError, listing
from symstat.core.limits import checkpoint
from symstat.core.text.document import Item, Place

MOST_AXLES = 200


@dataclass(frozen=True)
class Traffic:
    """Loads in the unit force's direction. The first axle leads; `offsets` are the distances behind it."""

    axles: tuple[float, ...] = ()
    offsets: tuple[float, ...] = ()
    uniform: float = 0.0
    one_way: bool = False
    permanent: bool = False  # the model's own loads act too

    @property
    def moves(self) -> bool:
        return bool(self.axles or self.uniform)


class Worst(NamedTuple):
    """`value` is the sum of the three parts. Positions are distances along the path."""

    value: float
    of_axles: float
    of_uniform: float
    of_permanent: float
    axles: tuple[float, ...]  # where each axle stands, on the path or off it; empty if none does harm
    side: int  # -1 or 1: at a jump, the axles stand just before or just past these positions
    loaded: tuple[tuple[float, float], ...]  # the stretches under the uniform load


def read_traffic(
    axles: object,
    spacing: object,
    uniform: object,
    one_way: bool,
    permanent: bool,
    values: Mapping[Symbol, Expr],
) -> Traffic:
    forces, gaps = _numbers(axles, "axles", values), _numbers(spacing, "spacing", values)
    if len(forces) > MOST_AXLES:
        raise LimitError(f"A train is limited to {MOST_AXLES} axles.")
    if len(gaps) == 1 and len(forces) > 1:
        gaps *= len(forces) - 1
    if len(gaps) != max(len(forces) - 1, 0):
        raise InputError(
            f"spacing: expected one distance between each axle and the next, or one for all; "
            f"found {len(gaps)} for {len(forces)} axle{'' if len(forces) == 1 else 's'}."
        )
    if any(gap <= 0 for gap in gaps):
        raise InputError("spacing: a distance between axles must be positive.")
    intensity = _numbers(() if uniform is None else [uniform], "uniform", values)
    offsets = tuple(accumulate(gaps, initial=0.0)) if forces else ()
    return Traffic(tuple(forces), offsets, sum(intensity), one_way, permanent)


def _numbers(given: object, name: str, values: Mapping[Symbol, Expr]) -> list[float]:
    if isinstance(given, str):
        given = given.split(",") if given.strip() else []
    numbers = []
    for item in Item(np.atleast_1d(np.array(given, object)).tolist(), Place(name)).items():
        number = Formula(name, expr := item.expr()).value(values)
        if number is None:
            raise item.error(f"{listing(sorted(expr.free_symbols - values.keys(), key=str))} needs a number")
        numbers.append(number)
    return numbers


def worst(curve: NumericLine, traffic: Traffic, permanent: float = 0.0) -> tuple[Worst, Worst]:
    """The least and the greatest value. Leaving a load off the path is one of its positions."""
    peak = max(*map(abs, curve.ordinates), *(np.abs(series.coef).sum() for series in curve.series))
    placings = [(0.0, (), 0), *_placings(curve, traffic)]
    patches = list(_patches(curve)) if traffic.uniform else []
    found = []
    for sense in (-1, 1):
        best = max(sense * value for value, _, _ in placings) - NOISE * peak * sum(map(abs, traffic.axles))
        train, axles, side = min((p for p in placings if sense * p[0] >= best), key=lambda p: abs(p[2]))
        least = NOISE * peak * curve.length
        harmful = [patch for patch in patches if sense * patch[0] * np.sign(traffic.uniform) > least]
        spread = traffic.uniform * sum(area for area, _, _ in harmful) + 0.0
        total = train + spread + permanent
        found.append(Worst(total, train, spread, permanent, axles, side, _joined(harmful)))
    return found[0], found[1]


def coincident(curve: NumericLine, traffic: Traffic, loading: Worst) -> float:
    """Another line's value under the moving loads as they stand in `loading`."""
    total = 0.0
    for force, x in zip(traffic.axles, loading.axles, strict=False):
        if not loading.side:
            total += force * curve(x)
        elif (series := curve.series_at(x + loading.side * NEAR * curve.length)) is not None:
            total += force * float(series(x))
    for series, (left, right) in zip(curve.series, pairwise(curve.borders), strict=True):
        area = series.integ()
        for start, end in loading.loaded:
            if start < right and left < end:
                total += traffic.uniform * float(area(min(end, right)) - area(max(start, left)))
    return total


def _placings(curve: NumericLine, traffic: Traffic) -> Iterator[tuple[float, tuple[float, ...], int]]:
    """The effect, the axles' positions and the side, wherever the effect may be extreme."""
    gaps = np.diff(traffic.offsets)
    symmetric = traffic.axles == traffic.axles[::-1] and np.allclose(gaps, gaps[::-1], rtol=NEAR, atol=0)
    for heading in (1,) if traffic.one_way or symmetric else (1, -1):
        behind = [heading * offset for offset in traffic.offsets]
        train = list(zip(traffic.axles, behind, strict=True))
        stops = sorted(border + offset for border in curve.borders for offset in behind)
        for stop in stops:
            yield sum(P * curve(stop - d) for P, d in train), tuple(stop - d for d in behind), 0
        for start, end in pairwise(stops):
            checkpoint("moving the axles")
            if end - start > 2 * NEAR * curve.length:
                for value, lead, side in _between(curve, train, start, end):
                    yield value, tuple(lead - d for d in behind), side


def _between(
    curve: NumericLine, train: Sequence[tuple[float, float]], start: float, end: float
) -> list[tuple[float, float, int]]:
    on = [(P, d, series) for P, d in train if (series := curve.series_at((start + end) / 2 - d)) is not None]
    if not on:
        return []
    degree = max(series.degree() for _, _, series in on)
    total = Chebyshev.interpolate(lambda x: np.sum([P * f(x - d) for P, d, f in on], 0), degree, [start, end])
    leads = [(start, 1), *((root, 0) for root in inner_roots(total.deriv())), (end, -1)]
    return [(float(total(lead)), lead, side) for lead, side in leads]


def _patches(curve: NumericLine) -> Iterator[tuple[float, float, float]]:
    """The area, start and end of each part of the line that has one sign."""
    for series, (start, end) in zip(curve.series, pairwise(curve.borders), strict=True):
        area = series.integ()
        for left, right in pairwise([start, *inner_roots(series), end]):
            yield float(area(right) - area(left)), left, right


def _joined(patches: Sequence[tuple[float, float, float]]) -> tuple[tuple[float, float], ...]:
    stretches: list[tuple[float, float]] = []
    for _, start, end in patches:
        stretches.append((stretches.pop()[0] if stretches and stretches[-1][1] == start else start, end))
    return tuple(stretches)
