"""Influence lines and envelopes as drawings over the unrolled path."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from sympy import Expr, S, Symbol

from symstat.analysis.influence.curve import NumericLine, curve, inner_roots
from symstat.analysis.influence.envelope import enveloped
from symstat.analysis.influence.line import ExactLine
from symstat.analysis.influence.study import Study
from symstat.core.algebra.formula import Formula
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.quadrature import integrated
from symstat.model.loads import PointLoad
from symstat.model.quantity import unit
from symstat.results.base import Piece
from symstat.results.extremes import extremes, samples
from symstat.working import layout
from symstat.working.figures import Caption, Drawing, Points
from symstat.working.results import in_units
from symstat.working.steps import Inline, Words, label
from symstat.working.structure import numbers_for
from symstat.working.waves import condensed

_SAMPLES = 48


@dataclass(frozen=True)
class PathPlot(Drawing):
    """One curve, filled to the axis; or the two bounds of an envelope. A jump is two points with one x."""

    painter = "path"

    curves: Sequence[Points]
    stations: Sequence[tuple[float, str, bool]]  # each node's distance, its name, and whether it is supported
    x_label: Caption
    y_label: Caption
    title: Caption = ""
    axles: Sequence[tuple[float, float]] = ()  # position and force
    loaded: Sequence[tuple[float, float]] = ()


def drawing_numbers(study: Study) -> dict[Symbol, Expr]:
    """The model's values, completed by made-up ones that keep the section on its member."""
    frame, quantity = study.frame, study.quantity
    if quantity.at is not None:
        index, reverse = frame.find_member(*quantity.nodes)
        inside = quantity.at.free_symbols - frame.values.keys()
        marker = PointLoad(index, quantity.at, (S.Zero, S.Zero, S.Zero), reverse)
        frame = replace(frame, loads=(*frame.loads, marker)) if inside else frame
    return layout.drawing_values(frame)


def made_up(study: Study, values: layout.Values) -> list[Inline]:
    return numbers_for({symbol: value for symbol, value in values.items() if symbol.name in study.missing})


def line_plot(study: Study, values: layout.Values) -> PathPlot:
    numbers = made_up(study, values)
    title = ("Influence line of ", Words(str(study.quantity)), *([", with ", *numbers] if numbers else []))
    plain = study.frame.is_plain
    points = _samples(curve(study.line, values)) if plain else _traced(study.line, values)
    return _plot(study, values, [points], label("eta"), title)


def worst_plot(study: Study, side: int) -> PathPlot:
    found, suffix = study.worst[side], f" {unit(study.quantity.kind, study.frame)}".rstrip()
    title = (("Least ", "Greatest ")[side], Words(str(study.quantity)), " = ", found.value, suffix)
    plot = _plot(study, study.frame.values, [_samples(study.curve)], label("eta"), title)
    return replace(plot, axles=list(zip(found.axles, study.traffic.axles, strict=False)), loaded=found.loaded)


def envelope_plot(study: Study) -> PathPlot:
    kind = enveloped(study.quantity)
    curves = [[(b.x, b.least) for b in study.envelope], [(b.x, b.greatest) for b in study.envelope]]
    title = "Envelope, with the model's loads" if study.traffic.permanent else "Envelope of the moving loads"
    return _plot(study, study.frame.values, curves, kind + in_units(kind, study.frame), title)


def _plot(
    study: Study, values: layout.Values, curves: Sequence[Points], name: Caption, title: Caption
) -> PathPlot:
    line, frame = study.line, study.frame
    stations = [
        (float(line.field.evaluate(station, values)), node, node in frame.supports)
        for station, node in zip(line.stations, line.path, strict=True)
    ]
    along = "Along the path" + (f" [{frame.units['length']}]" if "length" in frame.units else "")
    return PathPlot(curves, stations, along, name, title)


def _samples(line: NumericLine) -> Points:
    """Even steps and the peaks of each stretch, between the ordinates at the path's two ends."""
    points = [(0.0, line.ordinates[0])]
    for series, (start, end) in zip(line.series, pairwise(line.borders), strict=True):
        xs = sorted([*np.linspace(start, end, _SAMPLES + 1).tolist(), *inner_roots(series.deriv())])
        points += zip(xs, series(np.array(xs)).tolist(), strict=True)
    return [*points, (line.length, line.ordinates[-1])]


def _traced(line: ExactLine, values: layout.Values) -> Points:
    """The same from the functions themselves: no series follows a line to an arch's upright springing."""
    Formula(str(line.release.quantity), S.Zero, line.release.state.conditions).value(values)  # or it refuses

    def number(value: Rat) -> Expr:
        return integrated(line.field.evaluate(value, values))

    points = [(0.0, float(number(line.ordinates[0])))]
    for part in line.stretches:
        offset, start, end = (float(number(place)) for place in (part.offset, part.start, part.end))
        if start < end:
            piece = condensed(Piece(start, end, number(part.function)))
            peaks = [(at, value) for value, at in extremes([piece]) if start < at < end]
            points += [(offset + x, eta) for x, eta in sorted([*samples([piece], 4 * _SAMPLES), *peaks])]
    return [*points, (float(number(line.borders[-1])), float(number(line.ordinates[-1])))]
