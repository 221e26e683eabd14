"""The working of second-order theory in closed form."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Expr, Function

from symstat.analysis.amplified.solver import Amplified
from symstat.core.algebra.tidy import factored
from symstat.core.text.expression import X
from symstat.elements.beam import END, START
from symstat.elements.beam_column.law import TURN
from symstat.model.spaces import Dof
from symstat.working import forms
from symstat.working.steps import Heading, Step, equation, joined, label, sentence, text


def steps(results: Amplified) -> list[Step]:
    equations = results.staged.equations
    names: dict[Dof, Expr] = {dof: forms.dof_label(dof) for dof in equations.equilibrium}
    found = [*_axial_forces(results), *_members(results, names), Heading("Equilibrium")]
    if not names:
        return [*found, text("No joint can move or turn, so there are no unknowns.")]
    said = (
        "The unknowns are {}. Each has one equation of virtual work, in which {} works on a chord's rotation."
    )
    found.append(sentence(said, joined(names.values()), label("G")))
    found += [equation(forms.linear(row, names), 0) for row in equations.equilibrium.values()]
    return [*found, text("Their solution is"), *forms.movements(results, names)]


def _axial_forces(results: Amplified) -> Iterator[Step]:
    prestress = results.prestress
    forces = zip(results.frame.members, map(factored, prestress.forces), strict=True)
    shown = {label("N", member.j, member.i): N for member, N in forces if N != 0}
    yield Heading("Axial forces")
    yield text(
        "Those of first order are taken, although the bending changes them."
        if results.changed
        else "Those of first order hold, since the bending changes none that acts on a deflection."
    )
    yield from (equation(name, N) for name, N in shown.items())
    needed = results.stages.needed([*shown.values(), *(wave.u for wave in prestress.waves)])
    yield from (equation(name, expr) for name, expr in needed.items())


def _members(results: Amplified, names: dict[Dof, Expr]) -> Iterator[Step]:
    EI, N, q = map(label, ("EI", "N", "q"))
    v, initial = Function("v")(X), Function("v_0")(X)
    flawed = bool(results.frame.imperfections)
    yield Heading("Member equations")
    yield text("Equilibrium is taken on the deflected member, with small rotations. Without shear strain,")
    yield equation(EI * v.diff(X, 4) - N * v.diff(X, 2), q + (N * initial.diff(X, 2) if flawed else 0))
    if flawed:
        yield sentence("where {} is the imperfection, from which the deflection is counted.", initial)
    if coefficients := results.staged.coefficients:
        said = "It gives the end moments of unit rotations, {} and {} times {}, and those of the loads:"
        yield sentence(said, label("s"), label("t"), EI / label("L"))
        yield from (equation(name, expr) for expr, name in coefficients.items())
    said = "The end moments follow, and the couple {} of each axial force about its member's first end:"
    yield sentence(said, label("G"))
    for member, basic in zip(results.frame.members, results.staged.equations.members, strict=True):
        i, j = member.nodes
        for b, name in ((START, label("M", i, j)), (END, label("M", j, i)), (TURN, label("G", i, j))):
            if basic.get(b):
                yield equation(name, forms.linear(basic[b], names))
