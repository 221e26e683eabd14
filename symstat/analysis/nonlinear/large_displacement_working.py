"""The working of large-displacement analysis."""

from __future__ import annotations

import numpy as np
from sympy import Matrix, factor, tan

from symstat.analysis.nonlinear import corotational as element
from symstat.analysis.nonlinear.large_displacement import LargeDisplacement
from symstat.analysis.nonlinear.second_order_working import MOST_ROWS, against_first_order, margin, titled
from symstat.core.numerics.chebyshev import ENDS, POINTS
from symstat.core.text.digits import number
from symstat.model.quantity import read_quantity, unit
from symstat.working.figures import DisplacedShape, FrameDrawing, Plot, Series
from symstat.working.steps import Heading, Step, Words, equation, figure, in_order, label, table, text


def summary(results: LargeDisplacement) -> list[Step]:
    return [_effort(results), margin(results), _steps(results), *against_first_order(results)]


def working(results: LargeDisplacement) -> list[Step]:
    return [
        *_element(),
        Heading("Load steps"),
        margin(results),
        text(
            "In each step Newton and Raphson's method solves the equations, with a new tangent matrix at "
            "every iteration. A step is halved unless it ends in a stable state on the branch where it began."
        ),
        _effort(results),
        _steps(results),
        figure(
            _plot(results),
            _true_shape(results),
            caption="The load-displacement curve, and the deformed frame",
        ),
        text(f"The deformed frame balances to {number(results.unbalance, 1)} of the largest force."),
        *against_first_order(results),
    ]


def _element() -> list[Step]:
    theta, N, L = Matrix(element.THETA), element.N, element.L
    (shortening, C, W), e = map(label, ("delta", "C", "W")), element.ELONGATION
    work = [M * turn for M, turn in zip((element.M_I, element.M_J), theta, strict=True)]
    bowing = factor(theta.dot(element.bowing().subs(element.SHEARING, 0) * theta) / 2)
    return [
        Heading("The corotational element"),
        text(
            "End j of an element of length ", L, " moves by ", element.DU, " and ", element.DV,
            " against end i, in the element's initial axes. Its chord then stretches and turns by",
        ),
        equation(e, in_order([element.CHORD, -L])),
        equation(tan(element.TURN), element.DV / (L + element.DU)),
        text(
            "The end rotations from the chord, ", theta[0], " and ", theta[1], ", are small. The element "
            "bends as its differential equation says, which without shear strain draws its ends together by",
        ),
        equation(shortening, bowing),
        text("With the complementary energy ", C, " and the work ", W, " of the loads,"),
        equation(label("Pi"), in_order([N * (e + shortening), *work, -C, -element.FACTOR * W])),
        text(
            "is stationary in the displacements and the forces. Its first derivatives are the equations and "
            "its second the tangent matrix; both are derived symbolically and compiled."
        ),
    ]  # fmt: skip


def _effort(results: LargeDisplacement) -> Step:
    return text(
        f"Large displacements: {len(results.path.points) - 1} load steps, with {results.divisions} elements "
        "in each member that bends. Half as many changed the results "
        f"by {number(results.change, 1)} of the largest."
    )


def _steps(results: LargeDisplacement) -> Step:
    name, curve = results.load_curve()
    rows = [
        [at, value, str(p.iterations)] for (value, at), p in zip(curve, results.path.points, strict=True)
    ][1:]
    shown = rows[:: -(1 + len(rows) // MOST_ROWS)][::-1]
    return table(
        ["Load factor", titled(Words(name), "ux", results), "Iterations"], shown, "Load and displacement"
    )


def _plot(results: LargeDisplacement) -> Plot:
    name, curve = results.load_curve()
    linear = results.start.first_order(read_quantity(name, results.frame))
    series = [
        Series(curve, "large displacements", markers=True),
        Series([(0, 0), (linear, 1)], "first order"),
    ]
    length = unit("ux", results.frame)
    return Plot(series, f"{name} [{length}]" if length else name, "load factor")


def _true_shape(results: LargeDisplacement) -> FrameDrawing:
    mesh, curves = results.mesh, {}
    for index in range(len(results.frame.members)):
        elements = mesh.of(index)
        xi = mesh.xi[elements, :1] + np.diff(mesh.xi[elements]) * POINTS
        parts = (xi * results.model.length(index), *(moved[elements] for moved in results.movement))
        curves[index] = list(zip(*((part @ ENDS).ravel().tolist() for part in parts), strict=True))
    return FrameDrawing(results.frame, {}, "To scale", names=False, shape=DisplacedShape(curves, scale=1.0))
