"""One member from i to j, its kinds of section, and the working from its flexibility to its end moments."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy
from sympy import Expr, S

from symstat.assembly.structure import Structure
from symstat.catalogue.entry import BENDING, FORCE, LENGTH, MOMENT, Variable
from symstat.catalogue.symbolic import collected
from symstat.core.algebra.tidy import factored
from symstat.core.calculus.brackets import Brackets
from symstat.core.text.expression import X
from symstat.elements.beam import END, START, MemberLaw
from symstat.model.frame import Frame
from symstat.model.reader import build_frame
from symstat.working.steps import Heading, Step, equation, in_order, label, text

l, EI, EA, GA, k, C_i, C_j, r = sympy.symbols("l EI EA GA k C_i C_j r")
SPAN = Variable(l, "length of the member", LENGTH)
SECTION = Variable(EI, "bending stiffness", BENDING)
AXIAL_STIFFNESS = Variable(EA, "axial stiffness", FORCE)
SHAPE_FACTOR = Variable(k, "shape factor for shear, 6/5 for a rectangle")

ENDS = {START: "i", END: "j"}
M_I, M_J = label("M", "i"), label("M", "j")
PHI_I, PHI_J, PSI = label("varphi", "i"), label("varphi", "j"), label("psi")

Keys = Mapping[str, object]
"""A table in the words of a model file."""

FAR_ENDS = {"fixed": "fixed", "pinned": "roller", "guided": {"ux": "fixed", "rot": "fixed"}}
"""The support at j, by its name in the catalogue."""

SIGNS = (
    "The member runs from i to j, and y points up. End moments act on the member and, like rotations, "
    "are positive counter-clockwise."
)
THEORY = "Linear elastic material, small displacements, equilibrium on the undeformed member."
EQUATIONS = "The member's differential equations"
BOOK = "P. Gidak and E. Šamec, Statički neodređeni sistemi"


def span(supports: Keys, loads: Sequence[Keys] = (), section: Keys | None = None, length: Expr = l) -> Frame:
    """The member, on these supports."""
    members = [{"nodes": ["i", "j"], "EI": EI, **(section or {})}]
    return build_frame(nodes={"i": [0, 0], "j": [length, 0]}, members=members, supports=supports, loads=loads)


def beam(far: str = "fixed", loads: Sequence[Keys] = (), section: Keys | None = None) -> Frame:
    """The member, fixed at i."""
    return span({"i": "fixed", "j": FAR_ENDS[far]}, loads, section)


@dataclass(frozen=True, eq=False)
class MemberKind:
    keys: Keys
    variables: tuple[Variable, ...]
    assumption: str

    @cached_property
    def structure(self) -> Structure:
        return Structure(beam(section={"EA": EA, **self.keys}))

    @property
    def law(self) -> MemberLaw:
        return self.structure.laws[0]


PRISMATIC = MemberKind({}, (SECTION, SPAN), "The member is prismatic and has no shear strain.")
PROPPED = MemberKind(
    {"hinges": ["j"]}, (SECTION, SPAN), "The member is prismatic, has no shear strain and is hinged at j."
)
SHEAR = MemberKind(
    {"GAs": GA / k},
    (SECTION, Variable(GA, "shear modulus times area", FORCE), SHAPE_FACTOR, SPAN),
    "The member is prismatic. Its shear stiffness is GA/k, and a rotation is that of the cross-section.",
)
_SPRING = "rotational stiffness of the connection at"
SEMI_RIGID = MemberKind(
    {"springs": {"i": C_i, "j": C_j}},
    (SECTION, SPAN, *(Variable(C, f"{_SPRING} {C.name[-1]}", MOMENT, may_vanish=True) for C in (C_i, C_j))),
    "The member is prismatic and has no shear strain. A linear spring joins each end to its node.",
)
_DEPTHS = Variable(r, "depth at j over depth at i", removable=1)
HAUNCH = MemberKind(
    {"EI": EI * (1 + (r - 1) * X / l) ** 3},
    (Variable(EI, "bending stiffness at i", BENDING), SPAN, _DEPTHS),
    "The section is a rectangle of constant width, whose depth varies linearly from i to j. No shear strain.",
)


def end_moments(law: MemberLaw, phi_i: Expr, phi_j: Expr, psi: Expr) -> tuple[Expr, Expr]:
    """The slope-deflection equations of an unloaded member."""
    turns = {START: phi_i - psi, END: phi_j - psi}
    M_i, M_j = (
        sympy.Add(*(factored(stiffness) * turns[b] for b, stiffness in law.stiffness[end].items()))
        for end in ENDS
    )
    return M_i, M_j


def moments_by_k(k: Expr, phi_i: Expr, phi_j: Expr, psi: Expr, hinged: bool = False) -> tuple[Expr, Expr]:
    """The same for a prismatic member of stiffness k = EI/length, which may be hinged at j."""
    near, far, chord = sympy.symbols("near far chord", cls=sympy.Dummy)
    given = {EI: k, l: S.One, near: phi_i, far: phi_j, chord: psi}
    M_i, M_j = end_moments((PROPPED if hinged else PRISMATIC).law, near, far, chord)
    return M_i.xreplace(given), M_j.xreplace(given)


def smooth(function: Brackets) -> Expr:
    """A function along the member that has one piece."""
    ((_, value),) = function.terms
    return factored(value)


def flexibility(law: MemberLaw, at: int, by: int) -> Expr:
    """The rotation of one end of the member itself under a unit moment at one end."""
    return factored(law.units[by].deformation[at])


def flexibility_working(law: MemberLaw) -> Iterator[Step]:
    yield Heading("Flexibility of the simply supported member", 2)
    yield text(
        "Rest the member on its chord and put a unit moment on one end, then on the other. "
        "With tension at the bottom positive, the bending moments are"
    )
    for b, end in ENDS.items():
        yield equation(label("m", end), smooth(law.units[b].moment))
    if law.shearing:
        yield text("Both states have the same shear force:")
        yield equation(label("t"), smooth(law.units[START].shear))
    yield text("By the unit-load method they turn the ends, measured from the chord, by")
    for at, by in ((START, START), (START, END), (END, END)):
        integrands = [label("m", ENDS[at]) * label("m", ENDS[by]) * factored(law.bending)]
        integrands += [label("t") ** 2 * factored(law.shearing)] if law.shearing else []
        integrals = in_order(sympy.Integral(integrand, (X, 0, l)) for integrand in integrands)
        yield equation(label("f", ENDS[at] + ENDS[by]), integrals, flexibility(law, at, by))


def slope_deflection_working(law: MemberLaw) -> Iterator[Step]:
    yield from flexibility_working(law)
    yield Heading("End moments", 2)
    springs = " A spring at an end adds its own flexibility." if any(law.joints) else ""
    yield text("Let the nodes turn by ", PHI_I, " and ", PHI_J, " and the chord by ", PSI, f".{springs}")
    f_ii, f_ij, f_jj = (label("f", ends) for ends in ("ii", "ij", "jj"))
    c_i, c_j = (factored(joint) if joint else S.Zero for joint in law.joints)
    yield equation(PHI_I - PSI, in_order([(f_ii + c_i) * M_I, f_ij * M_J]))
    if law.joints[1] is None:
        yield text("The hinge at j carries no moment and turns as it must, so ", M_J, " = 0 and")
    else:
        yield equation(PHI_J - PSI, in_order([f_ij * M_I, (f_jj + c_j) * M_J]))
        yield text("Solved for the moments, these are the slope-deflection equations:")
    for name, moment in zip((M_I, M_J), end_moments(law, PHI_I, PHI_J, PSI), strict=True):
        if moment != 0:
            yield equation(name, collected(moment, (PHI_I, PHI_J, PSI)))
