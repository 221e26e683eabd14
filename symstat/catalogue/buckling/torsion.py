"""Flexural-torsional buckling, seen as pure torsion about an axis of rotation (R. Rosman)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

import sympy
from sympy import Expr, S, Symbol

from symstat.catalogue.buckling.linkage import SOURCE
from symstat.catalogue.entry import LENGTH, NUMBER, Derived, Entry, Group, RootRange, Variable
from symstat.catalogue.symbolic import collected, neat, solved
from symstat.core.algebra.formula import Condition
from symstat.working.figures import Plot, Series
from symstat.working.steps import Figure, Heading, Step, equation, figure, in_order, label, sentence, text

c, t_y, t_z, x_G, y_G, r = sympy.symbols("c t_y t_z x_G y_G r")
x_D, y_D, r_D, I_D = (label(letter, "D") for letter in "xyrI")
I_x, I_y, I_z = (label("I", axis) for axis in "xyz")

# A unit twist about D moves the stiffness axis by y_D along x and by -x_D along y.
_WARPING = (I_z, I_x * y_D**2, I_y * x_D**2)
_GYRATION = (r**2, -(x_G**2), -(y_G**2), (x_D - x_G) ** 2, (y_D - y_G) ** 2)
_RATIOS = {I_y: t_y * I_x, I_z: t_z * r**2 * I_x}


@cache
def _balance() -> Expr:
    """Strain energy less the work of the load, over their common factor."""
    return sympy.expand(sympy.Add(*_WARPING).xreplace(_RATIOS) / I_x) - c * sympy.Add(*_GYRATION)


@cache
def _axis() -> dict[Symbol, Expr]:
    return solved([_balance().diff(x_D), _balance().diff(y_D)], (x_D, y_D))


def _axis_working() -> Iterator[Step]:
    yield Heading("Torsion about an axis D", 2)
    yield sentence(
        "Let {} resist a deflection along x, {} one along y, and the warping constant {} a twist about the "
        "stiffness axis. Uncoupled, the last two buckle at these multiples of the first:",
        I_x,
        I_y,
        I_z,
    )
    yield equation(t_y, I_y / I_x)
    yield equation(t_z, I_z / (I_x * r**2))
    yield sentence(
        "All three have the same shape along the height, so a coupled mode turns every section about one "
        "axis D. A unit twist about it moves the stiffness axis by {} and {}, so the strain energy is "
        "proportional to",
        y_D,
        -x_D,
    )
    yield equation(I_D, in_order(_WARPING))
    yield text("The work of the load is proportional to the squared radius of gyration about D:")
    yield equation(r_D**2, in_order(_GYRATION))
    yield text("Equate the two. The critical load is ", c, " times that for bending along x, where")
    yield equation(c, I_D / (I_x * r_D**2))
    yield equation(_balance(), 0)
    yield Heading("The axis of rotation", 2)
    yield sentence(
        "The column takes the axis that makes {} least, so the derivatives by its coordinates vanish:", c
    )
    yield from (equation(collected(_balance().diff(name) / 2, [name]), 0) for name in _axis())
    yield from (equation(name, value) for name, value in _axis().items())


def cubic() -> Derived:
    numerator = sympy.Poly(sympy.fraction(neat(_balance().xreplace(_axis())))[0], c)
    scale = -numerator.coeff_monomial(1) / (t_y * t_z)
    terms = [sympy.collect(sympy.expand(a / scale), 1 / r**2) * c**power for (power,), a in numerator.terms()]

    def working() -> Iterator[Step]:
        yield from _axis_working()
        yield Heading("The cubic", 2)
        yield text("Put the axis back into the balance of energy and clear the denominators:")
        yield equation(in_order(terms), 0)
        said = "Each uncoupled mode is a possible shape, so the least root exceeds none of 1, {}, {}."
        yield sentence(said, t_y, t_z)

    root = RootRange(c, S.Zero, sympy.Min(1, t_y, t_z), tuple(_axis().items()))
    return Derived(sympy.Add(*terms), working, root)


def _coordinate(name: Symbol) -> Derived:
    return Derived(_axis()[name], _axis_working)


def _sketch() -> Figure:
    """An unequal channel, with the three axes where they would roughly lie."""
    walls = Series([(1.6, 0.9), (0.3, 0.9), (0.3, -0.5), (1.0, -0.5)], "walls")
    points = {"stiffness axis": (0.0, 0.0), "centroid G": (0.6, 0.3), "axis of rotation D": (-0.7, -0.6)}
    marked = [Series([point], name, markers=True) for name, point in points.items()]
    return figure(Plot([walls, *marked], Symbol("x"), Symbol("y")), caption="A cross-section, schematically.")


def entries() -> Iterator[Entry]:
    coupling = Variable(c, "critical load over that for bending along x alone")
    bending = Variable(t_y, "critical load for bending along y alone, over that along x")
    torsion = Variable(t_z, "critical load for torsion alone, over that for bending along x")
    along_x, along_y = (Variable(s, f"{s.name[0]} of the centroid", LENGTH, signed=True) for s in (x_G, y_G))
    radius = Variable(r, "polar radius of gyration about the stiffness axis", LENGTH)
    signs = "x and y are principal axes, with their origin on the stiffness axis (the shear centre)."
    assumptions = (
        "The column is linear elastic and prismatic, its section keeps its shape, and the load acts "
        "through the centroid.",
        "Bending and twist have the same end conditions. Torsion is resisted by warping; under a "
        "constant axial force the torsional load may include Saint-Venant torsion too.",
    )
    source = f"{SOURCE}, equations 149 to 154"
    group = Group("flexural_torsional", "Flexural-torsional buckling", _sketch, signs, assumptions, source)
    inside = Condition(r**2 - x_G**2 - y_G**2, ">=", "r cannot be less than the centroid's distance")
    variables = (coupling, bending, torsion, along_x, along_y, radius)
    yield replace(group, limits=(inside,)).entry("cubic", "the cubic", (c, NUMBER), variables, cubic)
    for letter, name, others in (("x", x_D, (bending, along_x)), ("y", y_D, (along_y,))):
        title, derive = f"{letter} of the axis of rotation", partial(_coordinate, name)
        yield group.entry(f"axis_{letter}", title, (name, LENGTH), (coupling, *others), derive)
