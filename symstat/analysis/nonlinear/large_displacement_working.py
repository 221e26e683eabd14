"""The working of large-displacement analysis."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from sympy import Matrix, factor, tan

from symstat.analysis.nonlinear import corotational as element
from symstat.analysis.nonlinear.large_displacement import LargeDisplacement
from symstat.analysis.nonlinear.second_order_working import MOST_ROWS, against_first_order, margin, titled
from symstat.core.numerics.chebyshev import ENDS
from symstat.core.text.digits import ROUGH, number
from symstat.model.quantity import read_quantity, unit
from symstat.working.figures import DisplacedShape, FrameDrawing, Plot, Series
from symstat.working.steps import Heading, Step, Words, equation, figure, in_order, label, sentence, table


def summary(results: LargeDisplacement) -> list[Step]:
    return [_effort(results), margin(results), _steps(results), *against_first_order(results)]


def working(results: LargeDisplacement) -> list[Step]:
    caption = "The load-displacement curve, and the deformed frame"
    return [
        *_element(),
        Heading("Load steps"),
        margin(results),
        sentence(
            "In each step Newton and Raphson's method solves the equations, with a new tangent matrix at "
            "every iteration. A step is halved unless it ends in a stable state on the branch where it "
            "began. Where the load can rise no further, steps of arc length pass through the unstable states."
        ),
        _effort(results),
        _steps(results),
        figure(_plot(results), _true_shape(results), caption=caption),
        sentence(f"The deformed frame balances to {number(results.unbalance, ROUGH)} of the largest force."),
        *against_first_order(results),
    ]


def _element() -> Iterator[Step]:
    theta, N, L, e = Matrix(element.THETA), element.N, element.L, element.ELONGATION
    shortening, C, W = map(label, ("delta", "C", "W"))
    yield Heading("The corotational element")
    said = "End j of an element of length {} moves by {} and {} against end i, in the element's initial axes."
    yield sentence(f"{said} Its chord then stretches and turns by", L, element.DU, element.DV)
    yield equation(e, in_order([element.CHORD, -L]))
    yield equation(tan(element.TURN), element.DV / (L + element.DU))
    yield sentence(
        "The end rotations from the chord, {} and {}, are small. The element bends as its differential "
        "equation says, which without shear strain draws its ends together by",
        *theta,
    )
    yield equation(shortening, factor(theta.dot(element.bowing().subs(element.SHEARING, 0) * theta) / 2))
    yield sentence("With the complementary energy {} and the work {} of the loads,", C, W)
    work = [N * (e + shortening), element.M_I * theta[0], element.M_J * theta[1]]
    yield equation(label("Pi"), in_order([*work, -C, -element.FACTOR * W]))
    yield sentence(
        "is stationary in the displacements and the forces. Its first derivatives are the equations and "
        "its second the tangent matrix; both are derived symbolically and compiled."
    )


def _effort(results: LargeDisplacement) -> Step:
    return sentence(
        f"Large displacements: {len(results.path.points) - 1} load steps, with {results.divisions} elements "
        "in each member that bends. Half as many changed the results "
        f"by {number(results.change, ROUGH)} of the largest."
    )


def _steps(results: LargeDisplacement) -> Step:
    name, curve = results.load_curve()
    rows = [[at, value, str(results.path.points[k].iterations)] for k, (value, at) in enumerate(curve) if k]
    header = ["Load factor", titled(Words(name), "ux", results), "Iterations"]
    if results.path.limits:
        header.append("State")
        for row, point in zip(rows, results.path.points[1:], strict=True):
            row.append("stable" if point.stable else "unstable")
    return table(header, rows[:: -(1 + len(rows) // MOST_ROWS)][::-1], "Load and displacement")


def _plot(results: LargeDisplacement) -> Plot:
    name, curve = results.load_curve()
    first = results.start.first_order(read_quantity(name, results.frame))
    linear = Series([(0, 0), (first, 1)], "first order")
    series = [Series(curve, "large displacements", markers=True), linear]
    if unstable := [at for at, point in zip(curve, results.path.points, strict=True) if not point.stable]:
        series.append(Series(unstable, "unstable"))
    length = unit("ux", results.frame)
    return Plot(series, f"{name} [{length}]" if length else name, "load factor")


def _true_shape(results: LargeDisplacement) -> FrameDrawing:
    ends = np.stack([results.mesh.extents, *(moved @ ENDS for moved in results.movement)], axis=2)
    curves = {k: ends[results.mesh.of(k)].reshape(-1, 3).tolist() for k in range(len(results.frame.members))}
    return FrameDrawing(results.frame, {}, "To scale", names=False, shape=DisplacedShape(curves, scale=1.0))
