"""A frame lowered for every exact method: elements, loads on nodes and restraints, all in one field."""

from __future__ import annotations

from dataclasses import replace

import sympy
from sympy import Expr

from symstat.assembly import freedoms, messages
from symstat.assembly.geometry import Geometry
from symstat.assembly.loading import lowered
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.evaluation import NoClosedForm, at, varying
from symstat.core.errors import InputError, MechanismError, MethodError
from symstat.core.limits import checkpoint
from symstat.core.text.expression import X
from symstat.elements.arch import ArchLaw, GirderLaw
from symstat.elements.beam import AXIAL, Loading, MemberLaw
from symstat.elements.bed import BedLaw, decay
from symstat.elements.element import Law
from symstat.elements.spatial import Spatial
from symstat.elements.straight import Bedded, Straight
from symstat.elements.tip import TipLaw, free_tips
from symstat.model.frame import FIXED, FREE, Frame
from symstat.model.quantity import Quantity
from symstat.model.spaces import PLANE, Dof


class Structure:
    def __init__(self, frame: Frame, quadrature: bool = False) -> None:
        frame = frame.numeric() if quadrature else frame
        self.frame, self.quadrature = frame, quadrature
        for member in frame.members:
            if member.only:
                raise member.place.error(f"this analysis cannot let bar {member.name} go slack", MethodError)
        self.geometry = Geometry(frame)
        self.field, self.axes, self.chords = self.geometry.field, self.geometry.axes, self.geometry.chords
        self.dofs, self.loads = freedoms.dofs_of(frame), freedoms.loads_of(frame)
        self.node_loads: dict[Dof, Rat] = freedoms.summed(self.loads.forces, self.field)
        self._laws: dict[object, MemberLaw] = {}
        self._tips = free_tips(frame)
        self.infinite: list[Quantity] = []
        """The movements of pointed tips that have no finite value. What a solver finds for them is void."""
        loadings = self._loadings()
        self.laws = [self._law(index, 0, own[0]) for index, own in enumerate(loadings)]
        self.lateral = [self._law(index, 1, own[1]) for index, own in enumerate(loadings) if own[1:]]
        """In space, `laws` are those of the members' first planes, and these those of their second."""
        self.restraints = freedoms.restraints_of(frame, self.field)
        for restraint in self.restraints:
            with frame.supports[restraint.node].place.blame():
                self.geometry.require(restraint.stiffness or self.field.zero, "a spring must not be negative")
        freedoms.require_held(frame, self.dofs, self.node_loads)

    @property
    def approximate(self) -> bool:
        """Whether an integral was taken numerically."""
        return any(generator.atom.has(sympy.Integral) for generator in self.field.generators)

    @property
    def notes(self) -> list[str]:
        """They may grow when a quantity is asked for, if it depends on an order."""
        notes: list[str] = [messages.QUADRATURE] if self.approximate else []
        notes += [messages.infinite(quantity) for quantity in self.infinite if len(quantity.nodes) == 1]
        return self.field.orders.notes + notes + messages.on_model(self.frame)

    def _loadings(self) -> list[list[Loading]]:
        """For each member and each of its planes."""
        loadings = [[Loading() for _ in member.planes] for member in self.frame.members]
        for load in self.loads.on_members:
            with load.place.blame(NoClosedForm, MechanismError):
                parts, on_nodes = lowered(self.geometry, load, self.quadrature)
            loadings[load.member] = [old + new for old, new in zip(loadings[load.member], parts, strict=True)]
            for dof, size in on_nodes.items():
                self.node_loads[dof] = self.node_loads.get(dof, 0) + size
        return loadings

    def _law(self, index: int, plane: int, loading: Loading) -> MemberLaw:
        """Members that are alike share one law, so that it is derived once."""
        checkpoint(f"deriving member {index + 1} of {len(self.axes)}")
        member, course = self.frame.members[index], self.geometry.courses[index]
        rats = [self.axes[index].length, *(course.offset if course else ())]
        rats += [r for brackets in vars(loading).values() for term in brackets.terms for r in term]
        shape = tuple(len(brackets.terms) for brackets in vars(loading).values())
        kind = (*member.sections(plane).values(), member.joints, member.foundation)
        kind += (plane, member.bend.secant) if member.bend else ()
        key = (kind, shape, str([rat.parts for rat in rats]))
        with member.place.blame(NoClosedForm):
            if self._is_pointed(index):
                return self._pointed(index, loading)
            if key not in self._laws:
                self._laws[key] = self._derived(index, plane, loading)
                law = self._laws[key]  # it is derived here, where a failure can name the member
                _ = law.deformation(AXIAL) if course else law.stiffness
        return self._laws[key]

    def _derived(self, index: int, plane: int, loading: Loading) -> MemberLaw:
        member, axis, course = self.frame.members[index], self.axes[index], self.geometry.courses[index]
        bending, stretching, shearing, joints = self._flexibilities(index, plane=plane)
        if course and member.bend and member.bend.secant:
            bending *= self.geometry.magnitude(axis.cos, f"the span of member {member.name}") / course.rate
        parts = (axis.length, bending, stretching, shearing, joints, loading, self.quadrature)
        if course:
            return (GirderLaw if plane else ArchLaw)(*parts, course=course)
        if member.foundation is None:
            return MemberLaw(*parts)
        if member.EI.has(X) or member.GAs is not FIXED:
            raise NoClosedForm("on a bed, a member must have a constant EI and no GAs")
        self._flexibility("the foundation", member.foundation, axis.length)
        return BedLaw(*parts, beta=self.field(decay(member.foundation, member.EI)))

    def _is_pointed(self, index: int) -> bool:
        """Whether a stiffness of the member vanishes at a free tip."""
        member, length = self.frame.members[index], self.axes[index].length
        sections = [k for k in (member.EI, member.EA, member.GAs) if index in self._tips and k.has(X)]
        return not all(at(self.field(k), length * self._tips[index]) for k in sections)

    def _pointed(self, index: int, loading: Loading) -> TipLaw:
        member, axis, tip = self.frame.members[index], self.axes[index], self._tips[index]
        Fx, Fy, M = (self.node_loads.get((member.nodes[tip], k), self.field.zero) for k in PLANE.freedoms)
        force = (*axis.to_local(Fx, Fy), M)
        law = TipLaw(
            axis.length, *self._flexibilities(index, tip), loading, self.quadrature, tip=tip, force=force
        )
        self.infinite += law.infinite(member, axis)
        return law

    def _flexibilities(
        self, index: int, tip: int | None = None, plane: int = 0
    ) -> tuple[Rat, Rat, Rat, tuple[Rat | None, Rat | None]]:
        member, length = self.frame.members[index], self.axes[index].length
        EI, EA, GAs = (self._flexibility(name, k, length, tip) for name, k in member.sections(plane).items())
        i, j = (None if k is FREE else self._flexibility("a spring", k, length) for k in member.joints)
        return EI, EA, GAs, (i, j)

    def _flexibility(self, name: str, stiffness: Expr, length: Rat, tip: int | None = None) -> Rat:
        """The reciprocal of a stiffness that is positive, except perhaps at the end `tip`."""
        if stiffness is FIXED:
            return self.field.zero
        value, field = self.field(stiffness), self.field
        otherwise = f"{name} must be positive" + (
            " all along the member, except at a free tip" if varying(field, *value.parts) else ""
        )
        root, span = (length, -length) if tip == 0 else (field.zero, length)
        samples = [at(value, root)]
        for factor, _ in (
            pair for part in value.parts for pair in part.factor()[1] if varying(field, pair[0])
        ):
            steps = 16 if field.expr(factor).diff(X).has(X) else 1  # a straight line is judged by its ends
            first, *others = (at(field.ratio(factor), root + span * k / steps) for k in range(steps + 1))
            samples += [first * v for v in (others if tip is None or others[-1] else others[:-1])]
        for sample in samples:
            if not sample:
                raise InputError(otherwise)
            self.geometry.require(sample, otherwise)
        return 1 / value

    def element(self, index: int) -> Straight | Spatial:
        """A member in its place."""
        first = self.in_plane(index)
        return Spatial(first, replace(first, law=self.lateral[index], plane=1)) if self.lateral else first

    def in_plane(self, index: int) -> Straight:
        """The same in a plane frame; in space, its first plane."""
        member = self.frame.members[index]
        kind = Straight if member.foundation is None else Bedded
        return kind(member, self.chords[index], self.field.one, self.laws[index])

    def law(self, index: int) -> Law:
        """That of a whole member."""
        return self.element(index).law if self.lateral else self.laws[index]

    def chord(self, index: int) -> tuple[Linear, Linear]:
        """A member's elongation and the counter-clockwise rotation of its chord, as forms in the dofs."""
        return self.in_plane(index).movement()

    def deformations(self, index: int) -> dict[int, Linear]:
        return self.element(index).deformations()

    def handed_on(self, index: int) -> Linear:
        return self.element(index).handed_on()

    def equivalent_loads(self) -> Linear:
        """The loads on the nodes plus what the members hand on to them, by dof."""
        parts = [Linear.of(load, dof) for dof, load in self.node_loads.items()]
        return Linear.combine((1, part) for part in (*parts, *map(self.handed_on, range(len(self.laws)))))
