"""One member from i to j, and the working that leads from its flexibility to its end moments."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import sympy
from sympy import Expr, S, Symbol

from symstat.assembly.structure import Structure
from symstat.catalogue.entry import BENDING, LENGTH, Variable
from symstat.catalogue.symbolic import collected
from symstat.core.algebra.tidy import factored
from symstat.core.calculus.brackets import Brackets
from symstat.core.text.expression import X
from symstat.elements.beam import END, START, MemberLaw
from symstat.model.frame import Frame
from symstat.model.reader import build_frame
from symstat.working.figures import FrameDrawing
from symstat.working.layout import drawing_values
from symstat.working.steps import Heading, Step, equation, in_order, label, text

l, EI = sympy.symbols("l EI")
SPAN = Variable(l, "length of the member", LENGTH)
SECTION = Variable(EI, "bending stiffness", BENDING)

ENDS = {START: "i", END: "j"}
M_I, M_J = label("M", "i"), label("M", "j")
PHI_I, PHI_J, PSI = label("varphi", "i"), label("varphi", "j"), label("psi")

FAR_ENDS: dict[str, Any] = {"fixed": "fixed", "pinned": "roller", "guided": {"ux": "fixed", "rot": "fixed"}}
"""The support at j, by its name in the catalogue."""

SIGNS = (
    "The member runs from i to j, and y points up. End moments act on the member and, like rotations, "
    "are positive counter-clockwise."
)
THEORY = "Linear elastic material, small displacements, equilibrium on the undeformed member."
BOOK = "P. Gidak and E. Šamec, Statički neodređeni sistemi"


def beam(far: str | None = "fixed", loads: Sequence[Mapping[str, Any]] = (), **section: Any) -> Frame:
    """The member, fixed at i. With `far` None it has no supports."""
    return build_frame(
        nodes={"i": [0, 0], "j": [l, 0]},
        members=[{"nodes": ["i", "j"], "EI": EI, **section}],
        supports={"i": "fixed", "j": FAR_ENDS[far]} if far else {},
        loads=list(loads),
    )


def drawing(frame: Frame, values: Mapping[Symbol, Any] | None = None, **options: Any) -> FrameDrawing:
    """The frame with its loads and dimensions, at `values` or at numbers that suit it."""
    numbers = {symbol: sympy.Rational(value) for symbol, value in (values or {}).items()}
    known = drawing_values(frame) | {symbol: numbers[symbol] for symbol in numbers.keys() & frame.symbols}
    return FrameDrawing(frame, known, **{"loads": True, "dimensions": True, **options})


@cache
def prismatic(hinged: bool = False) -> MemberLaw:
    return Structure(beam(hinges=["j"] if hinged else [])).laws[0]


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
    M_i, M_j = end_moments(prismatic(hinged), near, far, chord)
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
