"""How each point of a member moves under the unit cause, and so what a load there does to the quantity."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from symstat.analysis.influence.release import Release
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.brackets import Brackets
from symstat.core.calculus.evaluation import at
from symstat.core.errors import MethodError
from symstat.model.quantity import DISPLACEMENTS, Quantity
from symstat.model.spaces import Dof


class Movement(NamedTuple):
    """Functions along a member, in its own axes. With shear strain, `turn` is not the slope of `across`."""

    along: Brackets
    across: Brackets
    turn: Brackets


def node_movement(release: Release, dof: Dof) -> Rat:
    state = release.state
    if Quantity(DISPLACEMENTS[dof[1]], dof[:1]) in state.infinite:
        raise MethodError(f"{release.quantity} is infinite for a load on the pointed tip {dof[0]}.")
    return state.solved.value(state.motion[dof]) if dof in state.motion else state.field.zero


def work_on_node(release: Release, node: str, force: Sequence[Rat]) -> Rat:
    """The work of Fx, Fy and perhaps M."""
    pairs = ((size, node_movement(release, (node, axis))) for axis, size in enumerate(force) if size)
    return release.state.field.dot(pairs)


def member_movement(release: Release, index: int) -> Movement:
    return Movement(*(release.state.function(kind, index) for kind in ("stretch", "deflection", "turn")))


def dependent(release: Release) -> str:
    """What depends on the order of a load and the section."""
    return f"the effect of a load on {release.quantity}"


def value_at(release: Release, function: Brackets, position: Rat) -> Rat:
    """A function's value for a load inside the member.

    A load on the section itself lies beyond it, as seen from the node that the quantity names first.
    """
    field, nodes = position.field, release.quantity.nodes
    tie = -1 if len(nodes) == 2 and release.frame.find_member(*nodes)[1] else 1
    terms = []
    for start, term in function.terms:
        jump = field.sign(position - start) is None and bool(at(term, start))
        if not start or (field.orders.compare(position - start, dependent(release), tie, jump) or tie) > 0:
            terms.append(term)
    return at(field.sum(terms), position)


def integral(release: Release, intensity: Brackets, function: Brackets, length: Rat) -> Rat:
    """The integral of a product over the member."""

    def later(first: Rat, second: Rat) -> Rat:
        if not first or not second:
            return first or second
        return first if length.field.orders.compare(first - second, dependent(release), 1) > 0 else second

    products = ((later(first, second), f * g) for first, f in intensity.terms for second, g in function.terms)
    return Brackets.sum(products).integral(release.state.structure.quadrature).end(length)
