"""What a solution must pass before it is returned, and where its formulas cease to hold."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Protocol

from sympy import Expr

from symstat.assembly import messages
from symstat.assembly.statics import Forces
from symstat.assembly.structure import Structure
from symstat.core.algebra import signs
from symstat.core.algebra.elimination import Solved
from symstat.core.algebra.formula import Condition
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Poly
from symstat.core.algebra.tidy import FACTORED_TERMS
from symstat.core.errors import unless_given
from symstat.core.limits import checkpoint
from symstat.model.spaces import Dof


class Checked(Protocol):
    """The parts of a `State` that are checked."""

    motion: Mapping[Dof, Linear]
    forces: Forces
    solved: Solved

    @property
    def structure(self) -> Structure: ...

    @property
    def reactions(self) -> dict[Dof, Linear]: ...


def regular(divisor: Expr) -> Condition:
    """The condition that something by which a solution divides does not vanish."""
    cause = "the general solution is singular there (a mechanism, or a special geometry)"
    return Condition(divisor, "!=", cause + unless_given("numeric", ". Solve with --numeric"))


def equilibrium(state: Checked, tolerance: float | None) -> None:
    """Refuse a state in which a node, or the structure as a whole, is out of balance.

    The forces are summed from the members' end forces, not by the virtual work that found them.
    """
    allowed = 0.0 if tolerance is None else tolerance * _largest_force(state)
    for place, form in chain(node_balances(state), _whole_balances(state)):
        checkpoint("checking equilibrium")
        residual = state.solved.scaled(form)
        if residual and (tolerance is None or not _size(state, form) <= allowed):
            raise messages.out_of_balance(place)


def _size(state: Checked, form: Linear) -> float:
    return abs(float(state.structure.field.evaluate(state.solved.value(form), state.structure.frame.values)))


def _largest_force(state: Checked) -> float:
    forms = [form for member in state.forces for form in member.values()]
    forms += [Linear.of(load) for load in state.structure.equivalent_loads().values()]
    return max(_size(state, form) for form in forms)


def node_balances(state: Checked) -> Iterator[tuple[str, Linear]]:
    structure, reactions = state.structure, state.reactions
    for (node, _), form in reactions.items():
        if node not in structure.frame.supports:
            yield f"at node {node}", form
    for restraint in structure.restraints:
        if restraint.stiffness is not None:
            spring = restraint.stretch.substitute(state.motion) * restraint.stiffness
            yield f"at support {restraint.node}", restraint.direction.substitute(reactions) + spring
    for index, member in enumerate(structure.frame.members):
        for form in structure.element(index).released(state.forces[index]):
            yield f"at the {member.releases}", form


def _whole_balances(state: Checked) -> Iterator[tuple[str, Linear]]:
    """The reactions and all loads, as forces and couples at one support."""
    structure, frame, zero = state.structure, state.structure.frame, state.structure.field.zero
    space, points = frame.space, structure.geometry.points
    outer = [(node, [state.reactions[node, k] for k in space.freedoms]) for node in frame.supports]
    for node in frame.nodes:
        outer.append((node, [Linear.of(structure.node_loads.get((node, k), zero)) for k in space.freedoms]))
    for index, member in enumerate(frame.members):
        outer.append((member.j, structure.element(index).resultant(state.forces[index])))
    origin = points[next(iter(frame.supports))]
    moved = [
        space.moved(force, [a - b for a, b in zip(points[n], origin, strict=True)]) for n, force in outer
    ]
    for k in space.freedoms:
        what = "moments" if space.turns(k) else f"forces along {space.coordinates[k]}"
        yield f"of all {what}", Linear.combine((1, force[k]) for force in moved)


def regularity(state: Checked) -> list[Condition]:
    """The factors that must not vanish for the solution to hold.

    Where one displacement or force has a pole, the frame is a mechanism or changes its nature, as when
    two rigid bars come into line. The other formulas may stay finite there, and would be wrong.
    """
    field, solved = state.structure.field, state.solved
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
