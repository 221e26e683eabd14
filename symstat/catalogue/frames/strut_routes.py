"""How far the joints of the half-frame sink, by the unit-load method and again by virtual work."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import sympy
from sympy import Expr, S, Symbol

from symstat.catalogue.members.beam import moments_by_k
from symstat.catalogue.symbolic import agreed, collected, integrated, neat, solved, solved_for
from symstat.core.text.expression import X
from symstat.working.steps import Heading, Step, equation, in_order, label, text

a, l, k_10, phi_1 = sympy.symbols("a l k_10 phi_1")
M_10, M_01, DELTA = label("M", "10"), label("M", "01"), label("delta", 1)
s, V, M, m = label("s"), label("V"), label("M", "x"), label("m", "x")

_LEVER = a * (1 - X / s)  # of a vertical force at the head, about the section x from the foot
_UNIT = -_LEVER  # the moment of a unit force downwards


class State(NamedTuple):
    values: dict[Symbol, Expr]
    working: Callable[[], Iterator[Step]]


def _displacement(moment: Expr, unit: Expr) -> Expr:
    """The unit-load integral along the strut, whose EI is k_10 s."""
    return integrated(moment * unit / (k_10 * s), S.Zero, s)


def _integral(integrand: Expr) -> Expr:
    return sympy.Integral(integrand / (k_10 * s), (X, 0, s))


def _unit_force_working() -> Iterator[Step]:
    yield text(
        "By the reduction theorem the unit loads may act on any statically determinate part, so take the "
        "strut alone, as a cantilever. A unit force downwards on its head gives"
    )
    yield equation(m, _UNIT)


def _strut_moments(rotation: Expr) -> dict[Symbol, Expr]:
    """The slope-deflection equations of the strut. When its head sinks, its chord turns clockwise."""
    return dict(zip((M_10, M_01), moments_by_k(k_10, rotation, S.Zero, -DELTA / a), strict=True))


@cache
def turned() -> State:
    """The joint 1 turned by phi_1, with no horizontal load."""
    force = solved_for(V * l - M_10, V)
    moment = M_10 + force * _LEVER
    rotation, sinking = _displacement(moment, S.One), _displacement(moment, _UNIT)
    foot = neat(-moment.xreplace({X: S.Zero}))
    first = solved([rotation - phi_1, sinking - DELTA, foot - M_01], (DELTA, M_10, M_01))

    beams, strut = label("M", "p"), _strut_moments(phi_1)
    work = in_order([-(M_01 + M_10) / a, beams / l])
    reduced = work.xreplace({beams: -M_10})
    second = solved([reduced, *(value - name for name, value in strut.items())], (DELTA, M_10, M_01))

    def working() -> Iterator[Step]:
        yield Heading("First route: the unit-load method", 2)
        yield text(
            *(
                "Turn the joint 1 by ",
                phi_1,
                ". With no horizontal load, the strut's head carries the moment ",
            ),
            *(M_10, " and an upward force ", V, ". Once the joints are released, the rollers alone balance "),
            "the part above the strut, and moments about the joint 1 give",
        )
        yield equation(V, force)
        yield text(
            "The strut has the length ", s, " and the stiffness ", k_10 * s, ". At ", X, " from its foot,"
        )
        yield equation(M, in_order([M_10, V * _LEVER]), neat(moment))
        yield from _unit_force_working()
        yield text("A unit moment there gives 1 throughout. So the head turns and sinks by")
        yield equation(phi_1, _integral(M), rotation)
        yield equation(DELTA, _integral(M * m), sinking)
        yield text("The foot takes the moment at ", X, " = 0, reversed. In terms of the rotation:")
        yield from (equation(name, value) for name, value in first.items())

        yield Heading("Second route: virtual work", 2)
        yield text(
            *("Put a hinge at every member end and let the joints sink by 1. The strut turns by ", -1 / a),
            *(", each half-beam by ", 1 / l, ", and the columns not at all. With ", beams),
            " for the sum of the half-beams' moments, the work of the end moments is",
        )
        yield equation(work, 0)
        yield text("The columns carry no shear, so the sum of the joint equations is")
        yield equation(in_order([M_10, beams]), 0)
        yield text("Eliminate ", beams, ":")
        yield equation(collected(-a * l * reduced, (M_10, M_01)), 0)
        yield text("The strut's chord turns by ", -DELTA / a, ", so its slope-deflection equations are")
        yield from (equation(name, collected(value, (phi_1, DELTA))) for name, value in strut.items())
        yield text("These three equations give the same as the first route:")
        yield from (equation(name, value) for name, value in second.items())

    return State({name: agreed(first[name], second[name]) for name in first}, working)


@cache
def locked() -> State:
    """Every joint held against turning, while the load sways the frame."""
    moment = -M_01 * (1 - X / s) + M_10 * X / s
    rotation = _displacement(moment, S.One)
    foot = solved_for(rotation, M_01)
    first = _displacement(moment.xreplace({M_01: foot}), _UNIT)
    head = _strut_moments(S.Zero)[M_10]
    second = solved_for(head - M_10, DELTA)

    def working() -> Iterator[Step]:
        yield Heading("First route: the unit-load method", 2)
        yield text(
            *(
                "Lock the joints against turning and let the load sway the frame. The strut has the length ",
                s,
            ),
            *(" and the stiffness ", k_10 * s, ". At ", X, " from its foot,"),
        )
        yield equation(M, collected(moment, (M_10, M_01), s - X))
        yield text("Its head does not turn, which puts the point of inflection at its middle:")
        yield equation(_integral(M), rotation, 0)
        yield equation(M_01, foot)
        yield from _unit_force_working()
        yield equation(DELTA, _integral(M * m), first)
        yield Heading("Second route: the slope-deflection equation", 2)
        yield text("The strut's chord turns by ", -DELTA / a, " and its ends do not turn:")
        yield equation(M_10, neat(head))
        yield equation(DELTA, second, note="(as by the first route)")

    return State({DELTA: agreed(first, second)}, working)
