"""An elastic column as a model, whose equation `characteristic` finds.

The working reaches each equation the way a textbook does, and checks that it is the same one.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy
from sympy import Expr, ImmutableMatrix, Symbol

from symstat.analysis.buckling.symbolic.branches import Branch
from symstat.analysis.buckling.symbolic.characteristic import characteristic
from symstat.catalogue.buckling.functions import L, P, c, plainly, s, u
from symstat.catalogue.entry import BENDING, LENGTH, NUMBER, Variable
from symstat.catalogue.members.beam import EI, Keys
from symstat.catalogue.symbolic import coefficients, collected, field_of, neat, zero_factors
from symstat.elements.beam_column.closed_forms import s_and_c
from symstat.model.frame import Frame
from symstat.model.reader import build_frame
from symstat.working.steps import Heading, Step, equation, in_order, label, text

CRITICAL, LENGTH_FACTOR = label("P", "cr"), label("beta")
UNKNOWN = u, NUMBER
"""The result of a characteristic equation."""
SIGNS = "P is positive in compression. End moments and rotations are positive counter-clockwise."
_ON_TOP = {"node": "B", "Fy": -P}

ARGUMENT = Variable(u, "L sqrt(P/EI), with P the axial force")
SECTION = Variable(EI, "bending stiffness of the column", BENDING)
HEIGHT = Variable(L, "length of the column", LENGTH)


def column(foot: str | Keys, head: Keys, section: Expr = EI, length: Expr = L, load: Keys = _ON_TOP) -> Frame:
    """The column from A up to B, between two supports as a model file gives them."""
    return build_frame(
        nodes={"A": [0, 0], "B": [0, length]},
        members=[{"nodes": ["A", "B"], "EI": section}],
        supports={"A": foot, "B": dict(head)} if head else {"A": foot},
        loads=[load],
    )


def branches(frame: Frame) -> tuple[Branch, ...]:
    """The factors of the equation. The load is 1, so their closed-form roots are critical loads."""
    return characteristic(frame.substitute({P: sympy.S.One})).branches


def outcomes(section: Expr = EI, length: Expr = L) -> tuple[tuple[Symbol, Expr], ...]:
    """The critical load, and the effective length over the real one."""
    return (CRITICAL, u**2 * section / length**2), (LENGTH_FACTOR, sympy.pi / u)


def end_moments(k: Expr, first: Expr, second: Expr, psi: Expr) -> tuple[Expr, Expr]:
    """The slope-deflection equations in the stability functions, which is how s and c are defined."""
    return k * s * (first - psi + c * (second - psi)), k * s * (second - psi + c * (first - psi))


def check_factor(branch: Branch, determinant: Expr) -> None:
    """Make sure that a determinant vanishes with the branch. In tan(u/4) both are rational functions."""
    t = sympy.Dummy()
    sine, cosine = 2 * t / (1 + t**2), (1 - t**2) / (1 + t**2)
    waves = {sympy.sin(u / 2): sine, sympy.cos(u / 2): cosine}
    waves |= {sympy.sin(u): 2 * sine * cosine, sympy.cos(u): cosine**2 - sine**2}
    functions = dict(zip((s, c), map(plainly, s_and_c()), strict=True))
    whole, part = (expr.xreplace(functions).xreplace(waves) for expr in (determinant, branch.in_u))
    field = field_of([whole, part])
    if field(whole).parts[0] % field(part).parts[0]:
        raise ArithmeticError(f"{branch.in_u} is not a factor of {determinant}")


def determinant_working(
    equations: Sequence[Expr], unknowns: Sequence[Symbol], branch: Branch
) -> Iterator[Step]:
    """From homogeneous equations in s and c to the characteristic equation."""
    matrix = ImmutableMatrix([coefficients(left, unknowns)[:-1] for left in equations])
    determinant = matrix.det(method="berkowitz")
    check_factor(branch, determinant)
    yield text("In the unknown rotations:")
    yield from (equation(collected(left, unknowns), 0) for left in equations)
    yield Heading("The characteristic equation", 2)
    yield text("These have a solution other than zero only if their determinant vanishes, which leaves")
    factors = zero_factors(neat(determinant), c)
    yield equation(sympy.Mul(*(sympy.collect(factor, s, sympy.factor) for factor in factors)), 0)
    yield text("Insert ", s, " and ", c, ", and clear the poles:")
    yield from branch_working(branch)


def branch_working(branch: Branch) -> Iterator[Step]:
    yield equation(branch.in_u, 0)
    if branch.sides[1] != 0:
        yield text("As books write it:")
        yield equation(*branch.sides)
    elif branch.in_u.is_Add:
        sine, cosine = sympy.Dummy(), sympy.Dummy()
        parts = branch.in_u.xreplace({sympy.sin(u): sine, sympy.cos(u): cosine})
        of_sine, of_cosine, alone = coefficients(parts, (sine, cosine))
        terms = ((of_sine, 1), (of_cosine + alone, 1 / sympy.tan(u)), (alone, sympy.tan(u / 2)))
        yield text("Divided by ", u * sympy.sin(u), ", as books write it:")
        yield equation(in_order(neat(factor / u) * wave for factor, wave in terms), 0)
