"""The rotational stiffness and the carry-over factor of a member, by what holds its far end."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from sympy import Expr, S, Symbol

from symstat.catalogue.entry import MOMENT, NUMBER, Derived, Entry, Group
from symstat.catalogue.members import beam as one
from symstat.catalogue.members.beam import M_I, M_J, PHI_I, PHI_J, PSI, MemberKind, r
from symstat.catalogue.setting import drawing
from symstat.catalogue.symbolic import neat, solved
from symstat.core.algebra.formula import Condition
from symstat.working.figures import Diagram, Mark
from symstat.working.steps import Figure, Heading, Step, equation, figure, label, text

STIFFNESS, CARRY_OVER = label("S", "i"), label("c", "ij")


@dataclass(frozen=True)
class HeldSpan:
    title: str
    story: str
    conditions: tuple[tuple[Expr, Expr], ...]  # two equations, each as its sides
    support: object = "fixed"  # at j, for the sketch
    section: MemberKind = one.PRISMATIC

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
        steps = text(meaning), equation(name, above / below, result)
        return Derived(result, lambda: (*self.working(), *steps))

    def stiffness(self) -> Derived:
        return self.ratio(STIFFNESS, M_I, PHI_I, "The stiffness is the moment for a unit rotation:")

    def restraint(self, section: Expr, length: Expr = S.One) -> Expr:
        """The stiffness at these sizes. Without a length, `section` is k = EI/length."""
        return self.stiffness().expr.xreplace({one.EI: section, one.l: length})

    def carry_over(self) -> Derived:
        return self.ratio(CARRY_OVER, M_J, M_I, "The carry-over factor is the far moment over the near one:")

    def sketch(self) -> Figure:
        frame = one.span({"i": "pinned", "j": self.support}, section=self.section.keys)
        far = [Mark("j", 2, right) for left, right in self.conditions if left == PHI_J and right != 0]
        h, depth = label("h"), None
        if self.section is one.HAUNCH:
            depth = Diagram({0: [(0.0, 0.5), (6.0, 1.0)]}, -1, [(0, 0.0, h), (0, 6.0, r * h)])
        picture = drawing(frame, {one.l: 6}, marks=[Mark("i", 2, PHI_I), *far], diagram=depth)
        return figure(picture, caption=self.story + (" The shading shows the depth." if depth else ""))


_LEVEL = (PSI, S.Zero)
_FIXED = ("The far end neither turns nor moves.", ((PHI_J, S.Zero), _LEVEL))
_PINNED = ("The far end stays in place and carries no moment.", ((M_J, S.Zero), _LEVEL))
_GUIDED = (
    "The far end slides across the axis without turning, so the member carries no shear.",
    ((PHI_J, S.Zero), (M_I + M_J, S.Zero)),
)
_CROSSES = "The span crosses an axis of symmetry, and its ends turn"
SPANS = {
    "fixed": HeldSpan("far end fixed", *_FIXED),
    "pinned": HeldSpan("far end pinned", *_PINNED, one.FAR_ENDS["pinned"]),
    "guided": HeldSpan("far end guided", *_GUIDED, one.FAR_ENDS["guided"]),
    "symmetric": HeldSpan(
        "symmetric span", f"{_CROSSES} in opposite senses.", ((PHI_J, -PHI_I), _LEVEL), "roller"
    ),
    "antisymmetric": HeldSpan("antisymmetric span", f"{_CROSSES} alike.", ((PHI_J, PHI_I), _LEVEL), "roller"),
    "shear": HeldSpan("far end fixed, with shear strain", *_FIXED, section=one.SHEAR),
    "semi_rigid": HeldSpan("far node fixed, semi-rigid ends", *_FIXED, section=one.SEMI_RIGID),
    "haunch": HeldSpan("far end fixed, straight haunch", *_FIXED, section=one.HAUNCH),
}


def entries() -> Iterator[Entry]:
    hinged = Condition(one.C_i, "!=", "a hinge at i takes no moment, so there is none to carry over")
    for name, span in SPANS.items():
        sizes, assumptions = span.section.variables, (one.THEORY, span.section.assumption, span.story)
        group = Group("member", "", span.sketch, one.SIGNS, assumptions, one.EQUATIONS)
        title = f"Rotational stiffness, {span.title}"
        yield group.entry(f"stiffness_{name}", title, (STIFFNESS, MOMENT), sizes, span.stiffness)
        group = replace(group, limits=(hinged,) if span.section is one.SEMI_RIGID else ())
        title = f"Carry-over factor, {span.title}"
        yield group.entry(f"carry_over_{name}", title, (CARRY_OVER, NUMBER), sizes, span.carry_over)
