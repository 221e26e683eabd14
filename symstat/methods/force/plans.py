"""The load terms of moving supports and of changes of length, from displacement plans (Gidak and Šamec, 1.6).

The primary system follows such a movement without any force, as a mechanism of rigid discs. Geometry alone
then gives the gap at each redundant.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from symstat.assembly.structure import Structure
from symstat.core.algebra.linear import ONE, Linear, Reducer
from symstat.core.algebra.rational import Rat
from symstat.elements.beam import AXIAL
from symstat.methods.force.figures import Drawings
from symstat.methods.force.primary import MEMBER, SUPPORT, Forces, Primary, deformations
from symstat.model.frame import FIXED, FREE, Frame
from symstat.model.spaces import UX, UY, Dof
from symstat.results import along
from symstat.results.base import Results
from symstat.working import forms
from symstat.working.cells import equations
from symstat.working.plans import plan_drawing, plan_tables
from symstat.working.poles import DisplacementPlan
from symstat.working.steps import Heading, Inline, Step, figure, label, sentence, text

_MOST_PLANS = 6


class Followed(NamedTuple):
    """How the primary system follows one imposed movement."""

    movement: dict[Dof, Rat]
    gaps: list[Rat]  # at the redundants


class Scheme(NamedTuple):
    """The primary system with members that all stay straight, and the movement of its nodes."""

    frame: Frame
    movement: dict[Dof, Rat]


def imposed(structure: Structure) -> Iterator[tuple[tuple[Inline, ...], Forces]]:
    """Each movement of a support, then all changes of length: its name, and what it deforms."""
    for index, restraint in enumerate(structure.restraints):
        if restraint.imposed and restraint.stiffness != 0:
            name = forms.dof_label((restraint.node, restraint.axis)), " = ", forms.written(restraint.imposed)
            yield name, {(SUPPORT, index, restraint.axis): -restraint.imposed}
    stretches = {
        (MEMBER, index, AXIAL): stretch
        for index, law in enumerate(structure.laws)
        if (stretch := law.loading.strain.integral(law.quadrature).end(law.length))
    }
    if stretches:
        yield ("the changes of length",), stretches


def followed(primary: Primary, imposed: Forces) -> Followed:
    """Every connection deforms as is imposed and no more, except those that the redundants have opened."""
    structure, zero = primary.structure, primary.structure.field.zero
    unknowns = [*range(primary.degree), *structure.dofs]
    reducer = Reducer({key: rank for rank, key in enumerate(unknowns)}.get)
    releases = [primary.form(quantity) for quantity in primary.redundants]
    for force, deformation in reversed(deformations(structure).items()):
        opened = Linear({number: form[force] for number, form in enumerate(releases) if force in form})
        reducer.add(deformation + opened - Linear.of(imposed.get(force, zero)))
    sizes = {key: reducer.solved[key].get(ONE, zero) for key in unknowns}
    return Followed({dof: sizes[dof] for dof in structure.dofs}, [sizes[n] for n in range(primary.degree)])


def plan_steps(primary: Primary, results: Results) -> Iterator[Step]:
    causes = list(imposed(primary.structure)) if primary.degree and results.frame.is_plain else []
    if not causes:
        return
    drawings = Drawings(primary)
    yield Heading("Load terms from displacement plans", 2)
    yield sentence(
        "The primary system follows a moving support or a change of length without any force, as a mechanism "
        "of rigid discs. The gap that this opens at redundant i is that movement's part {} of {}, which "
        "the work of unit state i gives too.{}",
        label("delta'", "i", 0),
        label("delta", "i", 0),
        f" The first {_MOST_PLANS} movements are shown." if len(causes) > _MOST_PLANS else "",
    )
    for name, deformed in causes[:_MOST_PLANS]:
        moved = followed(primary, deformed)
        scheme = straightened(drawings, moved)
        if scheme is None:
            yield sentence("For {}, a member is cut and slips, so no plan is drawn.", name)
        elif (plan := plan_of(scheme, primary.structure.frame)).discs:
            yield sentence("The plan for {}:", name)
            mechanism = _loosened(scheme.frame, primary.structure, deformed)
            if drawings.regular(drawings.values):
                yield figure(plan_drawing(plan, mechanism, drawings.values, ("Plan for ", *name)))
            yield from plan_tables(plan, results)
        else:
            yield sentence("For {}, no member moves.", name)
        yield text("Its part of each load term is")
        yield from equations({label("delta'", n, 0): gap for n, gap in enumerate(moved.gaps, 1)}, results)


def straightened(drawings: Drawings, moved: Followed) -> Scheme | None:
    """A hinge inside a member becomes a node. None where a member slips, or slides and kinks."""
    structure, kinks = drawings.structure, _kinks(drawings, moved)
    slips = (
        q.kind in ("V", "shear") and gap
        for q, gap in zip(drawings.primary.redundants, moved.gaps, strict=True)
    )
    if any(slips) or any(any(structure.frame.members[index].slides) for index in kinks):
        return None
    released, movement = drawings.frame, dict(moved.movement)
    nodes, members = dict(structure.frame.nodes), []
    for index, member in enumerate(released.members[: len(structure.axes)]):
        axis, names = structure.axes[index], [member.i]
        for place, _ in kinks.get(index, ()):
            name = next(n for k in range(1, len(nodes) + 2) if (n := f"h{k}") not in nodes)
            (x, y), share, L = structure.geometry.points[member.i], place / axis.length, axis.length
            nodes[name] = (x + place * axis.cos).expr(), (y + place * axis.sin).expr()
            order = [other for other, _ in kinks[index]]
            sides = (sorted((place, other), key=order.index) for other in order)
            sag = L.field.sum(
                gap * a * (L - b) / L for (a, b), (_, gap) in zip(sides, kinks[index], strict=True)
            )
            for k, across in zip((UX, UY), (-axis.sin, axis.cos), strict=True):
                first, last = (moved.movement[node, k] for node in member.nodes)
                movement[name, k] = first + (last - first) * share + sag * across
            names.append(name)
        for i, j in pairwise([*names, member.j]):
            joints = (
                member.joints[0] if i == member.i else FIXED,
                member.joints[1] if j == member.j else FREE,
            )
            members.append(replace(member, i=i, j=j, joints=joints))
    return Scheme(replace(released, nodes=nodes, members=tuple(members)), movement)


def _kinks(drawings: Drawings, moved: Followed) -> dict[int, list[tuple[Rat, Rat]]]:
    """The places and gaps of the hinges inside each member, in their order along it."""
    structure = drawings.structure
    kinks: dict[int, list[tuple[Rat, Rat]]] = {}
    for quantity, gap in zip(drawings.primary.redundants, moved.gaps, strict=True):
        if quantity.kind == "moment":
            index, reverse = structure.frame.find_member(*quantity.nodes)
            length = structure.axes[index].length
            if (place := along.section(quantity, length)) and place != length:
                kinks.setdefault(index, []).append((length - place if reverse else place, gap))
    for own in kinks.values():
        own.sort(key=lambda kink: structure.field.evaluate(kink[0], drawings.values))
    return kinks


def plan_of(scheme: Scheme, frame: Frame) -> DisplacementPlan:
    """On the scheme's bare geometry, in which the symbols of the `frame` keep their signs."""
    signed = {"": {symbol.name: symbol for symbol in frame.signed}}
    members = tuple(replace(member, EI=FIXED, EA=FIXED, GAs=FIXED) for member in scheme.frame.members)
    unloaded = replace(scheme.frame, members=members, loads=(), combinations=signed, inherited=frame.positive)
    bare = Structure(unloaded)
    return DisplacementPlan(bare, {dof: bare.field(size.expr()) for dof, size in scheme.movement.items()})


def _loosened(scheme: Frame, structure: Structure, deformed: Forces) -> Frame:
    """The mechanism: the scheme without the restraint that moves."""
    supports = dict(scheme.supports)
    for _, index, axis in (force for force in deformed if force[0] == SUPPORT):
        node = structure.restraints[index].node
        stiffness = (FREE if k == axis else old for k, old in enumerate(supports[node].stiffness))
        supports[node] = replace(supports[node], stiffness=tuple(stiffness))
    return replace(scheme, supports=supports)
