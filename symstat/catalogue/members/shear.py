"""What shear strain adds to a member's flexibility (Gidak and Šamec, 1.2 and 1.11)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy
from sympy import S

from symstat.catalogue.entry import LENGTH, MOMENT, NUMBER, Derived, Dimension, Entry, Group, Variable
from symstat.catalogue.members import beam as one
from symstat.catalogue.members.beam import EI, GA, M_I, PHI_I, PHI_J, PRISMATIC, PSI, SHAPE_FACTOR, SHEAR, l
from symstat.catalogue.setting import drawing
from symstat.catalogue.symbolic import integrated, neat
from symstat.core.text.expression import X
from symstat.elements.beam import START
from symstat.working.steps import Figure, Heading, Step, equation, figure, in_order, label, text

E, G, h, w = sympy.symbols("E G h w")
F_II, F_M, F_V, SHARE = label("f", "ii"), label("f", "M"), label("f", "V"), label("rho")


def _parts() -> tuple[sympy.Expr, sympy.Expr]:
    """The parts of an end's flexibility that come from bending and from shear."""
    whole, bending = (one.flexibility(section.law, START, START) for section in (SHEAR, PRISMATIC))
    return bending, neat(whole - bending)


def _parts_working() -> Iterator[Step]:
    yield from one.flexibility_working(SHEAR.law)
    yield Heading("Bending and shear apart", 2)
    yield text("The two integrals of ", F_II, " are the parts of bending and of shear:")
    yield from (equation(name, part) for name, part in zip((F_M, F_V), _parts(), strict=True))


def _flexibility() -> Derived:
    return Derived(sympy.Add(*_parts()), _parts_working)


def _share() -> Derived:
    bending, shear = _parts()
    result = neat(shear / (bending + shear))
    return _flexibility().then(result, equation(SHARE, F_V / in_order([F_M, F_V]), result))


def _share_of_rectangle() -> Derived:
    share, b, y = _share(), label("b"), label("y")
    area, inertia = (integrated(b * X**power, -h / 2, h / 2) for power in (0, 2))
    result = neat(share.expr.xreplace({EI: E * inertia, GA: G * area}))
    return share.then(
        result,
        Heading("A rectangle", 2),
        text("For the width ", b, " and the depth ", h, ":"),
        equation(label("A"), sympy.Integral(b, (y, -h / 2, h / 2)), area),
        equation(label("I"), sympy.Integral(b * y**2, (y, -h / 2, h / 2)), inertia),
        text("The width cancels, and the share depends on the slenderness and the material alone:"),
        equation(SHARE, result),
    )


def _sway_moment() -> Derived:
    result = neat(one.end_moments(SHEAR.law, S.Zero, S.Zero, -w / l)[0])

    def working() -> Iterator[Step]:
        yield from one.slope_deflection_working(SHEAR.law)
        yield text("Both ends are held against turning, and j sinks by ", w, ":")
        yield equation(PHI_I, PHI_J, 0)
        yield equation(PSI, -w / l)
        yield equation(M_I, one.M_J, result)

    return Derived(result, working)


def _simple_span() -> Figure:
    frame = one.span({"i": "pinned", "j": "roller"}, [{"node": "i", "M": 1}])
    return figure(drawing(frame), caption="A unit moment on the end of a simple span.")


def _settled() -> Figure:
    return figure(drawing(one.beam(loads=[{"node": "j", "uy": -w}])), caption="The end j sinks.")


def entries() -> Iterator[Entry]:
    assumptions, modulus = (one.THEORY, SHEAR.assumption), Dimension(1, -2)
    group = Group("member", "", _simple_span, one.SIGNS, assumptions, f"{one.BOOK}, 1.2 and 1.11")
    title = "End rotation under a unit end moment, with shear strain"
    yield group.entry("flexibility", title, (F_II, Dimension(-1, -1)), SHEAR.variables, _flexibility)

    title, share = "Share of shear in an end's flexibility", (SHARE, NUMBER)
    yield group.entry("shear_share", title, share, SHEAR.variables, _share)
    moduli = Variable(E, "Young's modulus", modulus), Variable(G, "shear modulus", modulus)
    rectangle = (*moduli, SHAPE_FACTOR, Variable(h, "depth of the section", LENGTH), one.SPAN)
    title += ", rectangular section"
    yield group.entry("shear_share_rectangle", title, share, rectangle, _share_of_rectangle)

    group = replace(group, sketch=_settled)
    title = "End moments when one fixed end settles, with shear strain"
    sunk = (*SHEAR.variables, Variable(w, "settlement of j, downwards", LENGTH, signed=True))
    yield group.entry("sway_moment_shear", title, (M_I, MOMENT), sunk, _sway_moment)
