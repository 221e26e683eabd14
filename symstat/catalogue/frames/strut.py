"""The half-frame on an inclined strut: the coefficients of Simović's moment distribution.

How far its joints sink is found by the unit-load method, and again by virtual work.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple

import sympy
from sympy import Expr, S, Symbol

from symstat.catalogue.entry import LENGTH, MOMENT, NUMBER, Derived, Dimension, Entry, Group, Variable
from symstat.catalogue.members.beam import THEORY, moments_by_k
from symstat.catalogue.members.joint import sharing
from symstat.catalogue.members.stiffness import SPANS
from symstat.catalogue.setting import drawing
from symstat.catalogue.symbolic import agreed, collected, integrated, neat, solved, solved_for
from symstat.core.text.expression import X
from symstat.model.reader import build_frame
from symstat.working.figures import Mark
from symstat.working.steps import Figure, Heading, Step, equation, figure, in_order, label, sentence, text

a, l, k_10, k_12, k_1p, k_ip, phi_1 = sympy.symbols("a l k_10 k_12 k_1p k_ip phi_1")
M_10, M_01, M_12, M_1P, M_IP = (label("M", ends) for ends in ("10", "01", "12", "1p", "ip"))
DELTA, s, V, M, m = label("delta", 1), label("s"), label("V"), label("M", "x"), label("m", "x")

GEOMETRY = (
    Variable(a, "horizontal projection of the strut", LENGTH, may_vanish=True),
    Variable(l, "length of a half-beam", LENGTH),
)
STRUT = Variable(k_10, "EI/length of the strut", MOMENT)
COLUMN = Variable(k_12, "EI/length of the column above the joint 1", MOMENT, may_vanish=True)
FIRST_BEAM = Variable(k_1p, "EI/length of the first half-beam", MOMENT)
UPPER_BEAM = Variable(k_ip, "EI/length of the half-beam at the joint i", MOMENT)

_ALONG = "The strut has the length {} and the stiffness {}. At {} from its foot,"
_LEVER = a * (1 - X / s)  # of a vertical force at the head, about the section x from the foot
_UNIT = -_LEVER  # the moment of a unit force downwards


class StrutState(NamedTuple):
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
def turned() -> StrutState:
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
        yield sentence(
            "Turn the joint 1 by {}. With no horizontal load, the strut's head carries the moment {} and an "
            "upward force {}. Once the joints are released, the rollers alone balance the part above the "
            "strut, and moments about the joint 1 give",
            phi_1,
            M_10,
            V,
        )
        yield equation(V, force)
        yield sentence(_ALONG, s, k_10 * s, X)
        yield equation(M, in_order([M_10, V * _LEVER]), neat(moment))
        yield from _unit_force_working()
        yield text("A unit moment there gives 1 throughout. So the head turns and sinks by")
        yield equation(phi_1, _integral(M), rotation)
        yield equation(DELTA, _integral(M * m), sinking)
        yield text("The foot takes the moment at ", X, " = 0, reversed. In terms of the rotation:")
        yield from (equation(name, value) for name, value in first.items())

        yield Heading("Second route: virtual work", 2)
        yield sentence(
            "Put a hinge at every member end and let the joints sink by 1. The strut turns by {}, each "
            "half-beam by {}, and the columns not at all. With {} for the sum of the half-beams' moments, "
            "the work of the end moments is",
            -1 / a,
            1 / l,
            beams,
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

    return StrutState({name: agreed(first[name], second[name]) for name in first}, working)


@cache
def locked() -> StrutState:
    """Every joint held against turning, while the load sways the frame."""
    moment = -M_01 * (1 - X / s) + M_10 * X / s
    rotation = _displacement(moment, S.One)
    foot = solved_for(rotation, M_01)
    first = _displacement(moment.xreplace({M_01: foot}), _UNIT)
    head = _strut_moments(S.Zero)[M_10]
    second = solved_for(head - M_10, DELTA)

    def working() -> Iterator[Step]:
        yield Heading("First route: the unit-load method", 2)
        said = "Lock the joints against turning and let the load sway the frame. " + _ALONG
        yield sentence(said, s, k_10 * s, X)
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

    return StrutState({DELTA: agreed(first, second)}, working)


_BEAMS = {
    M_1P: (k_1p, phi_1, "The first half-beam turns with the joint and sinks with it:"),
    M_IP: (k_ip, S.Zero, "Every joint sinks alike, which bends a half-beam at a locked joint:"),
}


def _beam_moment(name: Symbol) -> Expr:
    """The moment on a half-beam, whose joint turns and sinks while its roller stays."""
    k, rotation, _ = _BEAMS[name]
    return moments_by_k(k, rotation, S.Zero, DELTA / l, hinged=True)[0]


def _vertical(name: Symbol, result: Expr) -> Iterator[Step]:
    yield Heading("A vertical column", 2)
    yield text("With ", a, " = 0 the strut stands upright, and the joints do not sink:")
    yield equation(name, neat(result.xreplace({a: S.Zero})))


def _coefficient(name: Symbol, definition: Expr, state: Callable[[], StrutState]) -> Derived:
    """`definition` in the state that the two routes find."""
    found = state()
    beams = {moment: _beam_moment(moment) for moment in _BEAMS if definition.has(moment)}
    result = neat(definition.xreplace(beams).xreplace(found.values))

    def working() -> Iterator[Step]:
        yield from found.working()
        if definition != name:
            yield Heading("The coefficient", 2)
            for moment, value in beams.items():
                yield text(_BEAMS[moment][-1])
                yield equation(moment, neat(value), neat(value.xreplace(found.values)))
            yield text("By its definition,")
            yield equation(name, definition, result)
        yield from _vertical(name, result)

    return Derived(result, working)


def _distribution(name: Symbol, moment: Symbol) -> Derived:
    state = turned()
    moments = {
        M_10: state.values[M_10],
        M_12: SPANS["guided"].restraint(k_12) * phi_1,
        M_1P: neat(_beam_moment(M_1P).xreplace(state.values)),
    }
    shared = sharing(moments, phi_1, moment, name)

    def working() -> Iterator[Step]:
        yield from state.working()
        yield text("The column 1-2 sways freely and carries no shear, like a member with a guided end.")
        yield text(_BEAMS[M_1P][-1])
        yield equation(M_1P, neat(_beam_moment(M_1P)))
        yield from shared.working()
        yield from _vertical(name, shared.expr)

    return Derived(shared.expr, working)


def _sketch() -> Figure:
    h = Symbol("h")
    frame = build_frame(
        nodes={0: [0, 0], 1: [a, h], 2: [a, 2 * h], "p": [a + l, h], "p2": [a + l, 2 * h]},
        members=[{"nodes": ends, "EI": 1} for ends in ([0, 1], [1, 2], [1, "p"], [2, "p2"])],
        supports={0: "fixed", "p": "roller", "p2": "roller"},
    )
    labels = dict(enumerate((k_10, k_12, k_1p, k_ip)))
    picture = drawing(frame, {a: 2, l: 4, h: 3}, member_labels=labels, marks=[Mark("1", 2, phi_1)])
    return figure(picture, caption="The half-frame. Any number of storeys may stand on the joint 1.")


def entries() -> Iterator[Entry]:
    signs = "End moments act on the members and, like φ₁, are positive counter-clockwise. "
    signs += "δ₁ is positive downwards."
    assumptions = (
        THEORY,
        "The half-frame is the antisymmetric half of a symmetric frame: each half-beam ends on a roller.",
        "Members are prismatic and do not change their length. Only the lowest column leans, inwards.",
        "The strut's foot is fixed.",
    )
    source = "V. Simović, Građevinar 3/1967, reprinted in 1/2014"
    entry = Group("strut", "", _sketch, signs, assumptions, source).entry
    for name, title, definition, others in (
        ("alpha", "Stiffness factor α of the inclined strut", M_10 / (k_10 * phi_1), ()),
        ("beta", "Stiffness factor β of the first half-beam", M_1P / (k_1p * phi_1), ()),
        ("gamma", "Moment in an upper half-beam per φ₁, γ", M_IP / (k_ip * phi_1), ()),
        ("eta", "Carry-over η to an upper half-beam", M_IP / (k_ip * M_10), (STRUT,)),
        ("nu", "Fixed-end moment of a half-beam per M₁₀, ν", M_IP / M_10, (STRUT, UPPER_BEAM)),
        ("chi", "Carry-over χ from the strut's head to its foot", M_01 / M_10, ()),
    ):
        derive = partial(_coefficient, label(name), definition, locked if name == "nu" else turned)
        dimension = Dimension(-1, -1) if name == "eta" else NUMBER
        yield entry(name, title, (label(name), dimension), (*GEOMETRY, *others), derive)

    title = "Vertical movement δ₁ of the joints when the joint 1 turns"
    sizes = (*GEOMETRY, Variable(phi_1, "rotation of the joint 1", signed=True))
    yield entry("delta", title, (DELTA, LENGTH), sizes, partial(_coefficient, DELTA, DELTA, turned))
    for ends, member in (("10", "strut"), ("12", "column"), ("1p", "half-beam")):
        title, share = f"Distribution factor of the {member} at the joint 1", label("mu", ends)
        derive = partial(_distribution, share, label("M", ends))
        yield entry(f"mu_{ends}", title, (share, NUMBER), (*GEOMETRY, STRUT, COLUMN, FIRST_BEAM), derive)
