"""What shear strain adds to a member's flexibility (Gidak and Šamec, 1.2 and 1.11)."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy
from sympy import S

from symstat.catalogue.entry import LENGTH, MOMENT, NUMBER, Derived, Dimension, Entry, Variable
from symstat.catalogue.members import beam as one
from symstat.catalogue.members.beam import EI, M_I, PHI_I, PHI_J, PSI, l
from symstat.catalogue.members.sections import GA, PRISMATIC, SHAPE_FACTOR, SHEAR
from symstat.catalogue.symbolic import integrated, neat
from symstat.core.text.expression import X
from symstat.elements.beam import START
from symstat.model.reader import build_frame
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
    return Derived(result, lambda: [*_parts_working(), equation(SHARE, F_V / in_order([F_M, F_V]), result)])


def _share_of_rectangle() -> Derived:
    share, b = _share(), label("b")
    area, inertia = (integrated(b * X**power, -h / 2, h / 2) for power in (0, 2))
    result = neat(share.expr.xreplace({EI: E * inertia, GA: G * area}))

    def working() -> Iterator[Step]:
        yield from share.working()
        yield Heading("A rectangle", 2)
        yield text("For the width ", b, " and the depth ", h, ":")
        for name, power, value in (("A", 0, area), ("I", 2, inertia)):
            y = label("y")
            yield equation(label(name), sympy.Integral(b * y**power, (y, -h / 2, h / 2)), value)
        yield text("The width cancels, and the share depends on the slenderness and the material alone:")
        yield equation(SHARE, result)

    return Derived(result, working)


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
    frame = build_frame(
        nodes={"i": [0, 0], "j": [l, 0]},
        members=[{"nodes": ["i", "j"], "EI": EI}],
        supports={"i": "pinned", "j": "roller"},
        loads=[{"node": "i", "M": 1}],
    )
    return figure(one.drawing(frame), caption="A unit moment on the end of a simple span.")


def _settled() -> Figure:
    return figure(one.drawing(one.beam(loads=[{"node": "j", "uy": -w}])), caption="The end j sinks.")


def entries() -> list[Entry]:
    entry = partial(
        Entry,
        dimension=NUMBER,
        variables=SHEAR.variables,
        sketch=_simple_span,
        signs=one.SIGNS,
        assumptions=(one.THEORY, SHEAR.assumption),
        source=f"{one.BOOK}, 1.2 and 1.11",
    )
    modulus = Dimension(1, -2)
    rectangle = (
        Variable(E, "Young's modulus", modulus),
        Variable(G, "shear modulus", modulus),
        SHAPE_FACTOR,
        Variable(h, "depth of the section", LENGTH),
        one.SPAN,
    )
    return [
        entry(
            "member.flexibility",
            "End rotation under a unit end moment, with shear strain",
            F_II,
            dimension=Dimension(-1, -1),
            derive=_flexibility,
        ),
        entry("member.shear_share", "Share of shear in an end's flexibility", SHARE, derive=_share),
        entry(
            "member.shear_share_rectangle",
            "Share of shear in an end's flexibility, rectangular section",
            SHARE,
            variables=rectangle,
            derive=_share_of_rectangle,
        ),
        entry(
            "member.sway_moment_shear",
            "End moments when one fixed end settles, with shear strain",
            M_I,
            dimension=MOMENT,
            variables=(*SHEAR.variables, Variable(w, "settlement of j, downwards", LENGTH, signed=True)),
            derive=_sway_moment,
            sketch=_settled,
        ),
    ]
