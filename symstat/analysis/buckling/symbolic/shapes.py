"""The modes in symbols, where no member bends under an axial force, as in a system of rigid links.

K is then linear in the factor. A mode solves K v = 0 at a root of a branch, so in the elimination every
multiple of that branch's polynomial counts as zero.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from sympy import Expr, S

from symstat.analysis.buckling.energy import Unknown, as_it_buckles
from symstat.analysis.buckling.symbolic.angles import powers
from symstat.analysis.buckling.symbolic.branches import Branch
from symstat.analysis.buckling.symbolic.characteristic import Characteristic
from symstat.core.algebra import effort
from symstat.core.algebra.linear import Linear, Reducer
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import factored
from symstat.core.text.plain import plain
from symstat.model.quantity import turning_nodes
from symstat.model.spaces import ROT, UX, UY, Dof

Nodes = dict[str, tuple[Expr, Expr, Expr | None]]
"""ux, uy, and rot where the node has one."""

_MOST_WORK = 200_000  # products of two terms
_SHORT = 50  # characters in a movement, up to which a root with a radical is put into it


class ModeShape(NamedTuple):
    """The first translation that is not zero is 1."""

    sides: tuple[Expr, Expr]  # the factor and its root, or a branch and 0: `nodes` may then hold the factor
    nodes: Nodes


def mode_shapes(found: Characteristic) -> list[ModeShape]:
    """One for each mode of each root. None if a member bends under a force, or if they are too long."""
    if found.angles:
        return []
    shapes = effort.within(_MOST_WORK, lambda: [s for b in found.branches for s in _of_branch(found, b)])
    return shapes or []


def _of_branch(found: Characteristic, branch: Branch) -> Iterator[ModeShape]:
    field, unknown = found.reduced.field, found.unknown
    modes = list(_modes(found, field(branch.in_u)))
    for root in branch.roots:
        for mode in modes:
            at_root = {dof: factored(field(size.xreplace({unknown: root}))) for dof, size in mode.items()}
            short = branch.roots == (root,) or all(len(plain(size)) <= _SHORT for size in at_root.values())
            yield ModeShape((unknown, root), _by_node(found, at_root if short else mode))
    if not branch.roots:
        yield from (ModeShape(branch.sides, _by_node(found, mode)) for mode in modes)


def _modes(found: Characteristic, polynomial: Rat) -> Iterator[dict[Dof, Expr]]:
    """The movements that are not zero, in the factor."""
    reduced, factor = found.reduced, found.reduced.field(found.unknown)

    def significant(form: Linear) -> Linear:
        return Linear({key: c for key, c in form.items() if not _is_multiple(c, polynomial, factor)})

    rows = reduced.matrix({}, [factor * part.segment.compression for part in reduced.parts])
    reducer = Reducer(reduced.unknowns.index)
    for row in rows.values():
        reducer.add(significant(row.substitute(reducer.solved)))
    translations = [(node, axis) for node in reduced.frame.nodes for axis in (UX, UY)]
    dofs = [*translations, *((node, ROT) for node in reduced.frame.nodes)]
    forms = {dof: reduced.movement(dof).substitute(reducer.solved) for dof in dofs}
    free: list[Unknown] = [unknown for unknown in reduced.unknowns if unknown not in reducer.solved]
    for unknown in free:
        mode = significant(Linear({dof: form[unknown] for dof, form in forms.items() if unknown in form}))
        first = next(iter(mode.values()), 1)
        yield {dof: factored(size / first) for dof, size in mode.items()}


def _is_multiple(value: Rat, polynomial: Rat, factor: Rat) -> bool:
    """Whether the numerator leaves no remainder, as polynomials in the factor."""
    rest, divisor = (Linear(powers(part.parts[0], factor)) for part in (value, polynomial))
    top = max(divisor)
    while rest and (power := max(rest)) >= top:
        rest -= Linear({n + power - top: c for n, c in divisor.items()}) * (rest[power] / divisor[top])
    return not rest


def _by_node(found: Characteristic, mode: dict[Dof, Expr]) -> Nodes:
    frame = as_it_buckles(found.reduced.frame)
    turning, nodes = turning_nodes(frame), Nodes()
    for node in frame.nodes:
        ux, uy, rot = (mode.get((node, axis), S.Zero) for axis in (UX, UY, ROT))
        nodes[node] = ux, uy, rot if node in turning else None
    return nodes
