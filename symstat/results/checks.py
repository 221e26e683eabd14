"""What a solution must pass before it is returned, and where its formulas cease to hold."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from sympy import Expr

from symstat.assembly import messages
from symstat.assembly.structure import ROT, UX, UY
from symstat.core.algebra import signs
from symstat.core.algebra.formula import Condition
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Poly
from symstat.core.algebra.tidy import FACTORED_TERMS
from symstat.core.errors import unless_given
from symstat.core.limits import checkpoint

if TYPE_CHECKING:
    from symstat.results.state import State


def regular(divisor: Expr) -> Condition:
    """The condition that something by which a solution divides does not vanish."""
    cause = "the general solution is singular there (a mechanism, or a special geometry)"
    return Condition(divisor, "!=", cause + unless_given("numeric", ". Solve with --numeric"))


def equilibrium(state: State, tolerance: float | None) -> None:
    """Refuse a state in which a node, or the structure as a whole, is out of balance.

    The forces are summed from the members' end forces, not by the virtual work that found them.
    """
    allowed = 0.0 if tolerance is None else tolerance * _largest_force(state)
    for place, form in _balances(state):
        checkpoint("checking equilibrium")
        residual = state.solved.scaled(form)
        if residual and (tolerance is None or not _size(state, form) <= allowed):
            raise messages.out_of_balance(place)


def _size(state: State, form: Linear) -> float:
    return abs(float(state.field.evaluate(state.solved.value(form), state.frame.values)))


def _largest_force(state: State) -> float:
    forms = [form for member in state.forces for form in member.values()]
    forms += [Linear.of(load) for load in state.structure.equivalent_loads().values()]
    return max(_size(state, form) for form in forms)


def node_balances(state: State) -> Iterator[tuple[str, Linear]]:
    structure, reactions = state.structure, state.reactions
    for (node, _), form in reactions.items():
        if node not in state.frame.supports:
            yield f"at node {node}", form
    for restraint in structure.restraints:
        if restraint.stiffness is not None:
            spring = restraint.stretch.substitute(state.motion) * restraint.stiffness
            yield f"at support {restraint.node}", restraint.direction.substitute(reactions) + spring


def _balances(state: State) -> Iterator[tuple[str, Linear]]:
    yield from node_balances(state)
    structure, reactions = state.structure, state.reactions
    points, zero = structure.geometry.points, structure.field.zero
    outer = [(node, [reactions[node, axis] for axis in (UX, UY, ROT)]) for node in state.frame.supports]
    for node in state.frame.nodes:
        outer.append((node, [Linear.of(structure.node_loads.get((node, k), zero)) for k in (UX, UY, ROT)]))
    for member, axis, law in zip(state.frame.members, structure.axes, structure.laws, strict=True):
        loading, L = law.loading, axis.length
        p, q = loading.along.end(L), loading.across.end(L)
        about_j = loading.couples.end(L) - loading.across.integral(law.quadrature).end(L)
        resultant = (p * axis.cos - q * axis.sin, p * axis.sin + q * axis.cos, about_j)
        outer.append((member.j, [Linear.of(part) for part in resultant]))
    yield "of all forces along x", Linear.combine((1, Fx) for _, (Fx, _, _) in outer)
    yield "of all forces along y", Linear.combine((1, Fy) for _, (_, Fy, _) in outer)
    x0, y0 = points[next(iter(state.frame.supports))]
    arms = ((y0 - points[node][1], points[node][0] - x0, structure.field.one) for node, _ in outer)
    levers = zip(arms, (forces for _, forces in outer), strict=True)
    yield (
        "of all moments",
        Linear.combine(pair for arm, forces in levers for pair in zip(arm, forces, strict=True)),
    )


def regularity(state: State) -> list[Condition]:
    """The factors that must not vanish for the solution to hold.

    Where one displacement or force has a pole, the frame is a mechanism or changes its nature, as when
    two rigid bars come into line. The other formulas may stay finite there, and would be wrong.
    """
    field, solved = state.field, state.solved
    forms = [*state.motion.values(), *(form for member in state.forces for form in member.values())]
    small = [c.parts[1] for form in (*forms, *solved.numerators.values()) for c in form.values()]
    candidates: list[Poly] = []
    for poly in (solved.denominator.parts[0], field.lcm(small)):
        poly = field.lift(poly)
        if len(poly) > FACTORED_TERMS and signs.sign(field, poly / poly.term_content()):
            poly = poly.term_content()
        candidates += [factor for factor, _ in poly.factor()[1] if factor not in candidates]
    candidates = [c for c in candidates if not all(g.atom.is_number for g in field.used(c))]
    poles = []
    for form in forms:
        if candidates and form:
            checkpoint("finding where the formulas are singular")
            denominator = solved.value(form).parts[1]
            found = [factor for factor in candidates if not denominator % field.lift(factor)]
            poles += found
            candidates = [factor for factor in candidates if factor not in found]
    return [regular(field.expr(pole)) for pole in poles]
