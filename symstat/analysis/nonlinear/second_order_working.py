"""The working of second-order analysis."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Function

from symstat.analysis.amplified import working as in_closed_form
from symstat.analysis.amplified.solver import Amplified
from symstat.analysis.nonlinear.results import MeshResults
from symstat.analysis.nonlinear.second_order import SecondOrder
from symstat.core.text.digits import ROUGH, number
from symstat.core.text.expression import X
from symstat.elements.beam_column.closed_forms import U, s_and_c
from symstat.elements.beam_column.functions import stiffness
from symstat.elements.beam_column.prismatic import MODAL, RHO, fixed_end_forms
from symstat.model.quantity import Quantity, unit
from symstat.working.steps import Cell, Heading, Step, equation, label, sentence, table, text

MOST_ROWS = 80


def titled(name: Cell, kind: str, results: MeshResults) -> Cell:
    """A column's heading, with the unit of a kind of quantity."""
    parts = name if isinstance(name, tuple) else (name,)
    return (*parts, f" [{unit(kind, results.frame)}]") if unit(kind, results.frame) else name


def margin(results: MeshResults) -> Step:
    if results.start.factor is None:
        return text("These loads cannot buckle the undeformed frame.")
    return sentence("The critical load factor is {} = {}.", label("alpha", "cr"), results.start.factor)


def against_first_order(results: MeshResults) -> Iterator[Step]:
    """Each member's end moments beside those of the linear solution, and its greatest moment."""
    if len(results.frame.members) > MOST_ROWS or results.whole is not results:  # a polygon's pieces
        return
    rows = []
    for index, member in enumerate(results.frame.members):
        ends = [Quantity("M", nodes) for nodes in (member.nodes, member.nodes[::-1])]
        at, _, greatest = results.greatest(index, 0, 1)
        linear = [results.start.first_order(end) for end in ends]
        rows.append([member.name, *linear, *map(results.value, ends), greatest, at if greatest else ""])
    moments = [label("M", "i", "j"), label("M", "j", "i")]
    header = ["Member", *((M, ", first order") for M in moments), *moments, "Greatest moment", "at x"]
    in_units = unit("M", results.frame)
    yield table(header, rows, f"Moments in {in_units}" if in_units else "Moments")


def summary(results: SecondOrder | Amplified) -> list[Step]:
    if isinstance(results, Amplified):
        return []
    count = len(results.changes)
    settled = f"Second-order theory: the axial forces settled in {count} iteration{'s' * (count > 1)}."
    said = settled if count else "Second-order theory, under the axial forces of first order."
    return [text(said), margin(results), *against_first_order(results)]


def working(results: SecondOrder | Amplified) -> list[Step]:
    if isinstance(results, Amplified):
        return in_closed_form.steps(results)
    return [
        *theory(),
        *iteration(results),
        *_elements(results),
        text(f"The deflected frame balances to {number(results.unbalance, ROUGH)} of the largest force."),
        *against_first_order(results),
    ]


def iteration(results: SecondOrder) -> Iterator[Step]:
    yield Heading("Iteration of the axial forces" if results.changes else "Axial forces")
    yield margin(results)
    if not results.changes:
        yield text("The axial forces of first order are kept, and with them the equations are linear.")
        return
    yield text(
        "The first axial forces are those of first order. With them the equations are linear, and their "
        "solution gives new axial forces. The stiffness matrix must stay positive definite."
    )
    changes = [[str(k), number(change, ROUGH)] for k, change in enumerate(results.changes, 1)]
    yield table(["Iteration", "Greatest change of N, over the largest force"], changes)


def theory() -> Iterator[Step]:
    EI, N, q, L, s, c = map(label, ("EI", "N", "q", "L", "s", "c"))
    v, (theta_i, theta_j) = Function("v")(X), (label("theta", end) for end in "ij")
    yield Heading("Stability functions")
    yield text("Equilibrium is taken on the deflected member, with small rotations:")
    yield equation(EI * v.diff(X, 4) - N * v.diff(X, 2), q)
    yield sentence("With the end rotations {} measured from the chord, its solution gives", label("theta"))
    yield equation(label("M", "i", "j"), EI / L * s * (theta_i + c * theta_j) + label("Mbar", "i", "j"))
    yield sentence("In compression, with {} = {} = {},", RHO, U**2, -N * L**2 / EI)
    yield from map(equation, (s, c), s_and_c())
    yield text(
        "In tension the functions are hyperbolic. A particular solution, with its ends turned back by these "
        "stiffnesses, gives the fixed-end moments of a load along local y:"
    )
    loads = ("uniform load q", "load from q to -q")
    for form, note in zip(fixed_end_forms(), loads, strict=True):
        named = form.xreplace(dict(zip(MODAL, (s * (1 - c), s * (1 + c)), strict=True)))
        yield equation(label("Mbar", "i", "j"), q * L**2 * named, note=note)


def _elements(results: SecondOrder) -> Iterator[Step]:
    mesh, elements = results.mesh, results.step.elements
    yield text(
        "A member is cut where its load changes, and where u would be large. Each stretch is exact. One that "
        "has no s and c below (a haunch, shear strain, a varying axial force, couples or a curved load) is "
        "solved by Chebyshev collocation, to rounding."
    )
    if len(mesh.length) > MOST_ROWS:
        return
    rows = []
    for k, index in enumerate(mesh.member.tolist()):
        axial = float(results.field.axial[k].mean()) if any(results.bounds("axial", index)) else 0.0
        row: list[Cell] = [results.frame.members[index].name, *mesh.extents[k].tolist(), axial]
        if elements.closed[k] and mesh.bending[k, 0]:
            rho = elements.rho[k] if abs(elements.rho[k]) > 1e-12 else 0.0
            (s, sc), (symmetric, antisymmetric) = map(float, stiffness(rho)), elements.fixed_end[k].tolist()
            symmetric += float(mesh.curvature[k, 0] / mesh.bending[k, 0])
            row += [abs(rho) ** 0.5, s, sc / s, antisymmetric + symmetric, antisymmetric - symmetric]
        rows.append(row + [""] * (9 - len(row)))
    fixed = [label("Mbar", "i", "j"), label("Mbar", "j", "i")]
    header = ["Member", "From", "To", titled(label("N"), "N", results), U, label("s"), label("c"), *fixed]
    yield table(header, rows, "The stretches at the last iteration")
