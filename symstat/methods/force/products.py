"""Vereshchagin's rule: the integral of a diagram times a straight one is the area of the first times the
ordinate of the second under its centroid (Gidak and Šamec, Statički neodređeni sistemi, 1.10).

A moment diagram is taken apart into a triangle for each end moment and the simple beam's diagram for each
load. Areas are those of the strain (M/EI, N/EA, V/GAs), so the rule holds on a haunch too. A spring and
a moving support are areas that lie at one point. No diagram of a curved member is straight, so its products
are the integrals of its law.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from sympy import Add, Expr

from symstat.analysis.influence.cause import CutStrain
from symstat.assembly.loading import lowered
from symstat.assembly.structure import Structure
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.brackets import Brackets
from symstat.core.calculus.evaluation import at, varying
from symstat.core.limits import checkpoint
from symstat.core.text.expression import X
from symstat.elements.arch import ArchLaw
from symstat.elements.beam import AXIAL, END, START, MemberLaw, Response
from symstat.elements.tip import TipLaw
from symstat.methods.force.primary import MEMBER, SUPPORT, Force, Forces
from symstat.model.loads import SpreadLoad
from symstat.working import forms
from symstat.working.steps import Cell, in_order, label

FLEXIBILITIES = {"moment": "bending", "axial": "stretching", "shear": "shearing"}
"""For each diagram, the member law's name for 1/EI, 1/EA or 1/GAs."""
LETTERS = {"moment": "M", "axial": "N", "shear": "V"}
IMPOSED = {"temperature": "t", "misfit": "0", "cut": "c"}
"""The strains that no force causes, with their indices. A misfit takes its member's temperature with it."""
_MOST_TERMS = 6
Part = tuple[int, int]
"""A member, and one of its planes."""


@dataclass(frozen=True)
class Area:
    place: tuple[str, int]  # (MEMBER or SUPPORT, its index)
    diagram: str  # "moment", "axial" or "shear"; or "spring" or "movement" for one that lies at a point
    shape: str  # "triangle", "rectangle", "load", "curved", one of IMPOSED, or the node of a point
    size: Rat
    products: Linear  # with the diagram of each unit force of the frame
    plane: int = 0  # 1 for a member's second plane in space, whose "axial" is its torque

    def times(self, unit: Forces) -> Rat:
        """The product with the straight diagrams of a unit state."""
        return self.size.field.dot((share, unit[f]) for f, share in self.products.items() if f in unit)

    def scaled(self, factor: Rat) -> Area:
        return replace(self, size=self.size * factor, products=self.products * factor)


class Areas:
    """The areas into which the states of one structure fall."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        planes = enumerate((structure.laws, structure.lateral))
        self._laws = {(index, plane): law for plane, laws in planes for index, law in enumerate(laws)}
        self._units = {place: _of_unit_forces(place, law) for place, law in self._laws.items()}
        self.of_loads = [area for area in self._of_loads() if area.products]
        """What strains a basic member or moves a support without any end force."""

    def of_forces(self, state: Forces) -> list[Area]:
        """The areas of the straight diagrams of a state, and the strains of its springs."""
        checkpoint("multiplying the diagrams")
        areas = [area for place in sorted(self._laws) for area in self._of_member(place, state)]
        for index, restraint in enumerate(self.structure.restraints):
            if restraint.stiffness and (force := (SUPPORT, index, restraint.axis)) in state:
                areas.append(_point(force, "spring", restraint.node, state[force] / restraint.stiffness))
        return [area for area in areas if area.products]

    def _of_member(self, place: Part, state: Forces) -> Iterator[Area]:
        law, units = self._laws[place], self._units[place]
        basics = {b: state[force] for b in law.carried if (force := _force(place, b)) in state}
        if isinstance(law, ArchLaw):
            yield from (
                _integrated(place, law, law.units[b], "curved").scaled(size) for b, size in basics.items()
            )
        else:
            yield from self._straight(law, units, basics)
        for b, node, spring in zip(
            (START, END), self.structure.frame.members[place[0]].nodes, law.joints, strict=True
        ):
            if spring and b in basics:
                yield _point(_force(place, b), "spring", node, basics[b] * spring)

    @staticmethod
    def _straight(
        law: MemberLaw, units: Mapping[tuple[str, int], Area], basics: Mapping[int, Rat]
    ) -> Iterator[Area]:
        ends = [b for b in basics if b != AXIAL]
        triangles = [units["moment", b].scaled(basics[b]) for b in ends]
        if len(ends) == 2 and not basics[START] + basics[END]:
            first, second = triangles
            size, products = first.size + second.size, first.products + second.products
            triangles = [replace(first, shape="rectangle", size=size, products=products)]
        yield from triangles
        if AXIAL in basics:
            yield units["axial", AXIAL].scaled(basics[AXIAL])
        if ends:  # either end moment gives the same shear
            yield units["shear", ends[0]].scaled(law.length.field.sum(basics[b] for b in ends))

    def _of_loads(self) -> Iterator[Area]:
        structure, zero = self.structure, self.structure.field.zero
        whole = {place: law for place, law in self._laws.items() if isinstance(law, TipLaw | ArchLaw)}
        for load in structure.loads.on_members:
            checkpoint("measuring the diagrams")
            for plane, loading in enumerate(lowered(structure.geometry, load, structure.quadrature)[0]):
                if (place := (load.member, plane)) not in whole:
                    law = self._laws[place]
                    response = law.respond((zero, zero, zero), loading)
                    yield from (
                        _area(place, law, d, "load", _strain(law, response, d)) for d in FLEXIBILITIES
                    )
        spread = (load for load in structure.loads.on_members if isinstance(load, SpreadLoad))
        misfits = {load.member for load in spread if load.key == "misfit"}
        heat = (
            "cut"
            if any(isinstance(load, CutStrain) for load in structure.loads.on_members)
            else "temperature"
        )
        for place, law in self._laws.items():
            if place in whole:
                yield _integrated(place, law, law.loaded, "load")
                continue
            yield _area(place, law, "moment", heat, law.loading.curvature)
            yield _area(place, law, "axial", "misfit" if place[0] in misfits else heat, law.loading.strain)
        for index, restraint in enumerate(structure.restraints):
            if restraint.stiffness != 0:
                yield _point((SUPPORT, index, restraint.axis), "movement", restraint.node, -restraint.imposed)


def _force(place: Part, basic: int) -> Force:
    return MEMBER, place[0], basic + 3 * place[1]


def _of_unit_forces(place: Part, law: MemberLaw) -> dict[tuple[str, int], Area]:
    checkpoint("measuring the diagrams")
    stretched, bent = {"axial": "rectangle"}, {"moment": "triangle", "shear": "rectangle"}
    return {
        (diagram, b): _area(place, law, diagram, shape, _strain(law, law.units[b], diagram))
        for b in ([] if isinstance(law, ArchLaw) else law.carried)
        for diagram, shape in (stretched if b == AXIAL else bent).items()
    }


def _integrated(place: Part, law: MemberLaw, response: Response, shape: str) -> Area:
    """A whole state of a member at once, as its law has it."""
    products = Linear({_force(place, b): size for b in law.carried if (size := response.deformation[b])})
    return Area((MEMBER, place[0]), "moment", shape, law.length.field.zero, products, place[1])


def _strain(law: MemberLaw, response: Response, diagram: str) -> Brackets:
    strain: Brackets = getattr(response, diagram) * getattr(law, FLEXIBILITIES[diagram])
    return Brackets() if isinstance(law, TipLaw) else strain


def _area(place: Part, law: MemberLaw, diagram: str, shape: str, strain: Brackets) -> Area:
    """Area times the ordinate under the centroid, multiplied out so that the area may be zero."""
    L, field = law.length, law.length.field
    size = strain.integral(law.quadrature).end(L)
    static_moment = (strain * field(X)).integral(law.quadrature).end(L) if diagram == "moment" else field.zero
    products = Linear()
    for b in law.carried if strain else ():
        line = field.sum(function for _, function in getattr(law.units[b], diagram).terms)
        first, last = at(line, field.zero), at(line, L)
        products += Linear.of(size * first + static_moment * (last - first) / L, _force(place, b))
    return Area((MEMBER, place[0]), diagram, shape, size, products, place[1])


def _point(force: tuple[str, int, int], diagram: str, node: str, size: Rat) -> Area:
    return Area(force[:2], diagram, node, size, Linear.of(size, force))


def listed(structure: Structure, areas: Iterable[Area], unit: Forces) -> Iterator[list[Cell | Rat]]:
    """Rows of the place, the diagram, its area, the ordinate, the stiffness and the product."""
    for area in areas:
        if product := area.times(unit):
            (kind, index), stiffness = area.place, _stiffness(structure, area)
            place = structure.frame.members[index].name if kind == MEMBER else f"support {area.shape}"
            size, ordinate = area.size * (stiffness or 1), product / area.size if area.size else "none"
            yield [place, _described(area, stiffness), size, ordinate, stiffness or "", product]


def total(structure: Structure, areas: Iterable[Area], unit: Forces) -> Expr:
    """The sum of the products, with a term for each stiffness and for each other kind of strain."""
    groups: dict[tuple[str, Expr], list[Rat]] = {}
    for area in areas:
        stiffness = _stiffness(structure, area) or structure.field.one
        kind = area.shape if area.shape in IMPOSED else area.diagram
        groups.setdefault((kind, stiffness.expr().as_coeff_Mul()[1]), []).append(area.times(unit))
    sums = [forms.written(structure.field.sum(group)) for group in groups.values()]
    if len(groups) > _MOST_TERMS or all(part.is_number for part in sums):
        return forms.written(structure.field.sum(part for group in groups.values() for part in group))
    return in_order(term for part in sums for term in Add.make_args(part))


def _stiffness(structure: Structure, area: Area) -> Rat | None:
    """The constant EI, EA or GAs that a person takes out of the area."""
    if area.diagram not in FLEXIBILITIES or area.shape in IMPOSED:
        return None
    flexibility: Rat = getattr(
        (structure.lateral if area.plane else structure.laws)[area.place[1]], FLEXIBILITIES[area.diagram]
    )
    return None if varying(structure.field, *flexibility.parts) else 1 / flexibility


def _described(area: Area, stiffness: Rat | None) -> Cell:
    if area.diagram == "spring":
        return f"spring at {area.shape}"
    if area.diagram == "movement":
        return "movement"
    if area.shape in IMPOSED:
        return label("kappa" if area.diagram == "moment" else "varepsilon", IMPOSED[area.shape])
    shape = "of the load" if area.shape == "load" else area.shape
    return (label(LETTERS[area.diagram]), f" {shape}", "" if stiffness else ", over the stiffness")
