"""From a subject and its axes to the drawing of a design chart."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from sympy import Symbol

from symstat.core import limits
from symstat.core.errors import InputError, SingularError
from symstat.core.numerics.arrays import Array
from symstat.core.text.digits import number
from symstat.kernels.kernel import Kernel
from symstat.kernels.subject import Subject
from symstat.studies.axes import SweptAxis, along
from symstat.studies.charts import captions, sampling
from symstat.working.figures import Caption, ChartCurve, ChartDrawing, Scale, Surface
from symstat.working.steps import Step

MOST_CURVES = 40
MOST_SAMPLES = 2001
_CURVES = 6  # in a range that does not say how many


@dataclass(frozen=True)
class ChartLayout:
    x: SweptAxis
    curves: SweptAxis | None = None
    y: SweptAxis | None = None  # with it the chart shows contours
    levels: Sequence[float] = ()
    log: bool = False  # of the result
    limits: tuple[float, float] | None = None  # of the result
    labels: Sequence[str] = ()
    title: str | None = None

    @property
    def axes(self) -> list[SweptAxis]:
        family = self.curves and replace(self.curves, count=self.curves.count or _CURVES)
        return [axis for axis in (self.x, family, self.y) if axis]


def draw(general: Subject, layout: ChartLayout) -> tuple[ChartDrawing, Callable[[], list[Step]]]:
    """The drawing, and what builds its section of a report."""
    _check(general, layout)
    subject = along(general, layout.axes)
    shown = subject if all(axis.name or axis.expr.is_Symbol for axis in layout.axes) else general
    drawing = (_contours if layout.y else _family)(subject, layout)
    if drawing is None:
        first = {axis.variable: axis.at(np.array([axis.size // 2])) for axis in layout.axes}
        Kernel(subject)(first)  # says why, if the cause is a gap
        raise SingularError(
            "There is nothing to draw: the result is constant, or not positive on a log scale."
        )
    held = captions.fixed(subject, layout.axes)
    title = subject.title if layout.title is None else layout.title
    heading: Caption = title
    if layout.y:
        heading = (f"{title}\n" if title else "", "Contours of ", *captions.result(subject, layout.labels))
    titled = replace(drawing, title=heading, notes=held)
    notes = [*captions.formulas(shown, layout.labels, layout.axes), *held]
    return replace(titled, notes=notes), partial(captions.section, titled, shown)


def _check(subject: Subject, layout: ChartLayout) -> None:
    count = len(subject.formulas) * (layout.axes[1].size if layout.curves else 1)
    problems = {
        "A chart has curves or contours, not both: leave out curves or y.": layout.y and layout.curves,
        "Contours show one quantity.": layout.y and len(subject.formulas) > 1,
        "Levels belong to contours, which need a y axis.": len(layout.levels) and not layout.y,
        "Limits belong to curves. For contours, give levels.": layout.limits and layout.y,
        f"A chart holds at most {MOST_CURVES} curves, not {count}.": count > MOST_CURVES,
        "Give one label for each quantity.": len(layout.labels) not in (0, len(subject.formulas)),
        "The limits must ascend, and be positive on a log scale.": layout.limits
        and not (0 if layout.log else -np.inf) < layout.limits[0] < layout.limits[1] < np.inf,
        f"The x and y axes need from 2 to {MOST_SAMPLES} different values.": any(
            axis and (axis.size > MOST_SAMPLES or len(set(axis.values)) < 2) for axis in (layout.x, layout.y)
        ),
    }
    for message, found in problems.items():
        if found:
            raise InputError(message)


def _samples(axis: SweptAxis, least: int) -> Array:
    """A range is sampled finely, whatever its count says; a list is taken as it is."""
    return np.unique(replace(axis, count=max(axis.count or 0, least)).values)


def _scale(axis: SweptAxis) -> Scale:
    ends = (axis.listed.min(), axis.listed.max()) if axis.listed is not None else axis.ends
    return Scale(captions.axis(axis), (float(ends[0]), float(ends[1])), axis.log)


def _family(subject: Subject, layout: ChartLayout) -> ChartDrawing | None:
    x, listed = _samples(layout.x, sampling.SAMPLES), layout.x.listed is not None
    family = layout.axes[1] if layout.curves else None
    drawn, extents = [], []
    for index, formula in enumerate(subject.formulas):
        used = {s: implicit for s, implicit in subject.implicit.items() if formula.expr.has(s)}
        kernel = Kernel(replace(subject, formulas=(formula,), implicit=used), single=True, gaps=True)
        name = captions.name(subject, layout.labels, index) if len(subject.formulas) > 1 else ()
        for value in family.values if family else [0.0]:
            limits.checkpoint("sampling the curves")
            held = {family.variable: value} if family else {}
            function = partial(_along, kernel, layout.x.variable, held)
            if listed:
                y = function(x)
                points = sampling.Sampled(x, y, y[np.isfinite(y)])
            else:
                points = sampling.sample(function, x, layout.x.log)
            member = (", " if name else "", family.name or family.expr, " = ", float(value)) if family else ()
            drawn.append(ChartCurve(points.x, points.y, (*name, *member), index, listed))
            extents.append(points.extent)
    found = sampling.limits_of(extents, layout.log)
    if found is None:
        return None
    result = Scale(captions.result(subject, layout.labels), layout.limits or found, layout.log)
    return ChartDrawing(_scale(layout.x), result, drawn)


def _along(kernel: Kernel, variable: Symbol, held: dict[Symbol, float], at: Array) -> Array:
    return np.asarray(kernel({variable: at, **held}))


def _contours(subject: Subject, layout: ChartLayout) -> ChartDrawing | None:
    across, up = layout.axes
    x, y = (_samples(axis, sampling.GRID_SAMPLES) for axis in (across, up))
    z = Kernel(subject, single=True, gaps=True)({across.variable: x, up.variable: y[:, None]})
    if np.isnan(z).all():
        return None
    z = sampling.without_poles(z)
    levels = sorted(set(layout.levels)) or sampling.levels_of(z, layout.log)
    low, high = np.nanmin(z), np.nanmax(z)
    if len(layout.levels) and not any(low < level < high for level in levels):
        reach = f"from {number(low, 4)} to {number(high, 4)}"
        raise InputError(f"No level lies within the results, which run {reach}.")
    return ChartDrawing(_scale(across), _scale(up), surface=Surface(x, y, z, levels)) if levels else None
