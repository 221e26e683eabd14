"""The rotational stiffness and the carry-over factor of a member, by what holds its far end."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from sympy import Expr, S, Symbol

from symstat.catalogue.entry import MOMENT, NUMBER, Derived, Entry
from symstat.catalogue.members import beam as one
from symstat.catalogue.members.beam import M_I, M_J, PHI_I, PHI_J, PSI
from symstat.catalogue.members.sections import HAUNCH, PRISMATIC, SEMI_RIGID, SHEAR, C_i, Section, r
from symstat.catalogue.symbolic import neat, solved
from symstat.core.algebra.formula import Condition
from symstat.model.reader import build_frame
from symstat.working.figures import Diagram, Mark
from symstat.working.steps import Figure, Heading, Step, equation, figure, label, text

STIFFNESS, CARRY_OVER = label("S", "i"), label("c", "ij")


@dataclass(frozen=True)
class Span:
    name: str
    title: str
    story: str
    conditions: tuple[tuple[Expr, Expr], ...]  # two equations, each as its sides
    support: object = "fixed"  # at j, for the sketch
    section: Section = PRISMATIC

    @cached_property
    def state(self) -> dict[Symbol, Expr]:
        """The far end's rotation, the chord's rotation and both moments, in the rotation of the near end."""
        M_i, M_j = one.end_moments(self.section.law, PHI_I, PHI_J, PSI)
        equations = [M_i - M_I, M_j - M_J, *(left - right for left, right in self.conditions)]
        return solved(equations, (PHI_J, PSI, M_I, M_J))

    def working(self) -> Iterator[Step]:
        yield from one.slope_deflection_working(self.section.law)
        yield Heading("The far end", 2)
        yield text(self.story)
        yield from (equation(*sides) for sides in self.conditions)
        yield text("Turn the node i by ", PHI_I, ". The slope-deflection equations then give")
        given = [left for left, _ in self.conditions]
        yield from (equation(name, value) for name, value in self.state.items() if name not in given)

    def ratio(self, name: Symbol, above: Symbol, below: Symbol, meaning: str) -> Derived:
        result = neat((above / below).xreplace(self.state))

        def working() -> Iterator[Step]:
            yield from self.working()
            yield text(meaning)
            yield equation(name, above / below, result)

        return Derived(result, working)

    def stiffness(self) -> Derived:
        return self.ratio(STIFFNESS, M_I, PHI_I, "The stiffness is the moment for a unit rotation:")

    def carry_over(self) -> Derived:
        return self.ratio(CARRY_OVER, M_J, M_I, "The carry-over factor is the far moment over the near one:")

    def sketch(self) -> Figure:
        frame = build_frame(
            nodes={"i": [0, 0], "j": [one.l, 0]},
            members=[{"nodes": ["i", "j"], "EI": one.EI, **self.section.keys}],
            supports={"i": "pinned", "j": self.support},
        )
        far = [Mark("j", 2, right) for left, right in self.conditions if left == PHI_J and right != 0]
        h, depth = label("h"), None
        if self.section is HAUNCH:
            depth = Diagram({0: [(0.0, 0.5), (6.0, 1.0)]}, -1, [(0, 0.0, h), (0, 6.0, r * h)])
        picture = one.drawing(frame, {one.l: 6}, marks=[Mark("i", 2, PHI_I), *far], diagram=depth)
        return figure(picture, caption=self.story + (" The shading shows the depth." if depth else ""))


_LEVEL = (PSI, S.Zero)
_FIXED = ("The far end neither turns nor moves.", ((PHI_J, S.Zero), _LEVEL))
SPANS = {
    span.name: span
    for span in (
        Span("fixed", "far end fixed", *_FIXED),
        Span(
            "pinned",
            "far end pinned",
            "The far end stays in place and carries no moment.",
            ((M_J, S.Zero), _LEVEL),
            one.FAR_ENDS["pinned"],
        ),
        Span(
            "guided",
            "far end guided",
            "The far end slides across the axis without turning, so the member carries no shear.",
            ((PHI_J, S.Zero), (M_I + M_J, S.Zero)),
            one.FAR_ENDS["guided"],
        ),
        Span(
            "symmetric",
            "symmetric span",
            "The span crosses an axis of symmetry, and its ends turn in opposite senses.",
            ((PHI_J, -PHI_I), _LEVEL),
            "roller",
        ),
        Span(
            "antisymmetric",
            "antisymmetric span",
            "The span crosses an axis of symmetry, and its ends turn alike.",
            ((PHI_J, PHI_I), _LEVEL),
            "roller",
        ),
        Span("shear", "far end fixed, with shear strain", *_FIXED, section=SHEAR),
        Span("semi_rigid", "far node fixed, semi-rigid ends", *_FIXED, section=SEMI_RIGID),
        Span("haunch", "far end fixed, straight haunch", *_FIXED, section=HAUNCH),
    )
}


def entries() -> Iterator[Entry]:
    for name, span in SPANS.items():
        common = (span.sketch, one.SIGNS, (one.THEORY, span.section.assumption, span.story))
        source = "The member's differential equations"
        yield Entry(
            f"member.stiffness_{name}",
            f"Rotational stiffness, {span.title}",
            STIFFNESS,
            MOMENT,
            span.section.variables,
            span.stiffness,
            *common,
            source,
        )
        hinged = Condition(C_i, "!=", "a hinge at i takes no moment, so there is none to carry over")
        yield Entry(
            f"member.carry_over_{name}",
            f"Carry-over factor, {span.title}",
            CARRY_OVER,
            NUMBER,
            span.section.variables,
            span.carry_over,
            *common,
            source,
            (hinged,) if span.section is SEMI_RIGID else (),
        )
