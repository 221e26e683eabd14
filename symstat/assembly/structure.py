"""A frame made ready for any method: member laws, loads on nodes and restraints, all in one field."""

from __future__ import annotations

from dataclasses import dataclass

import sympy
from sympy import Expr

from symstat.assembly import messages
from symstat.assembly.geometry import Geometry
from symstat.assembly.loading import point_load, spread_load, temperature
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.evaluation import NoClosedForm, at, varying
from symstat.core.errors import InputError
from symstat.core.limits import checkpoint
from symstat.core.text.expression import X
from symstat.elements.beam import Loading, MemberLaw, Triple
from symstat.elements.tip import TipLaw, free_tips
from symstat.model.frame import FIXED, FREE, Frame, NodeLoad, PointLoad, Settlement, SpreadLoad, Support
from symstat.model.quantity import Quantity, turning_nodes

UX, UY, ROT = range(3)
Dof = tuple[str, int]  # a node, and UX, UY or ROT


@dataclass(frozen=True)
class Restraint:
    """One direction of a support."""

    node: str
    axis: int  # UX, UY or ROT in the support's own axes
    direction: Linear  # the movement in that direction, as a form in the node's dofs
    stiffness: Rat | None  # None when fixed, zero when free
    imposed: Rat  # the movement of the ground

    @property
    def stretch(self) -> Linear:
        return self.direction - Linear.of(self.imposed)


class Structure:
    def __init__(self, frame: Frame, quadrature: bool = False) -> None:
        frame = frame.numeric() if quadrature else frame
        self.frame, self.quadrature = frame, quadrature
        self.geometry = Geometry(frame)
        self.field, self.axes = self.geometry.field, self.geometry.axes
        turning = turning_nodes(frame)
        self.dofs: list[Dof] = [
            (node, axis) for node in frame.nodes for axis in (UX, UY, ROT) if axis != ROT or node in turning
        ]
        self.node_loads: dict[Dof, Rat] = {}
        self._settlements: dict[Dof, Rat] = {}
        self._laws: dict[object, MemberLaw] = {}
        self._tips = free_tips(frame)
        self.infinite: list[Quantity] = []
        """The movements of pointed tips that have no finite value. What a solver finds for them is void."""
        loadings = self._loadings()
        self.laws = [self._law(index, loading) for index, loading in enumerate(loadings)]
        self.restraints = [
            r for node, support in frame.supports.items() for r in self._restraints(node, support)
        ]
        for (node, axis), load in self.node_loads.items():
            if axis == ROT and load and node not in turning:
                raise messages.moment_on_hinge(frame, node)

    @property
    def approximate(self) -> bool:
        """Whether an integral was taken numerically."""
        return any(generator.atom.has(sympy.Integral) for generator in self.field.generators)

    @property
    def notes(self) -> list[str]:
        """They may grow when a quantity is asked for, if it depends on an order."""
        notes = [messages.QUADRATURE] if self.approximate else []
        notes += [messages.infinite(quantity) for quantity in self.infinite if len(quantity.nodes) == 1]
        return self.field.orders.notes + notes + messages.reversed_loads(self.frame)

    def _add(self, totals: dict[Dof, Rat], node: str, vector: Triple) -> None:
        for axis, size in enumerate(vector):
            totals[node, axis] = totals.get((node, axis), 0) + size

    def _loadings(self) -> list[Loading]:
        loadings = [Loading()] * len(self.frame.members)
        for load in self.frame.loads:
            with load.place.blame(NoClosedForm):
                if isinstance(load, NodeLoad):
                    self._add(self.node_loads, load.node, self._triple(load.force))
                elif isinstance(load, Settlement):
                    self._add(self._settlements, load.node, self._triple(load.movement))
                elif isinstance(load, PointLoad):
                    inside, on_nodes = point_load(self.geometry, load)
                    loadings[load.member] += inside
                    for node, force in on_nodes.items():
                        self._add(self.node_loads, node, force)
                elif isinstance(load, SpreadLoad):
                    loadings[load.member] += spread_load(self.geometry, load, self.quadrature)
                else:
                    loadings[load.member] += temperature(self.geometry, load)
        return loadings

    def _triple(self, exprs: tuple[Expr, Expr, Expr]) -> Triple:
        return self.field(exprs[0]), self.field(exprs[1]), self.field(exprs[2])

    def _law(self, index: int, loading: Loading) -> MemberLaw:
        """Members that are alike share one law, so that it is derived once."""
        checkpoint(f"deriving member {index + 1} of {len(self.axes)}")
        member, length = self.frame.members[index], self.axes[index].length
        rats = [length, *(r for brackets in vars(loading).values() for term in brackets.terms for r in term)]
        shape = tuple(len(brackets.terms) for brackets in vars(loading).values())
        key = (member.EI, member.EA, member.GAs, member.joints, shape, str([rat.parts for rat in rats]))
        with member.place.blame(NoClosedForm):
            if self._is_pointed(index):
                return self._pointed(index, loading)
            if key not in self._laws:
                self._laws[key] = MemberLaw(length, *self._flexibilities(index), loading, self.quadrature)
                _ = self._laws[key].stiffness  # derive it here, where a failure can name the member
        return self._laws[key]

    def _is_pointed(self, index: int) -> bool:
        """Whether a stiffness of the member vanishes at a free tip."""
        member, length = self.frame.members[index], self.axes[index].length
        sections = [k for k in (member.EI, member.EA, member.GAs) if index in self._tips and k.has(X)]
        return not all(at(self.field(k), length * self._tips[index]) for k in sections)

    def _pointed(self, index: int, loading: Loading) -> TipLaw:
        member, axis, tip = self.frame.members[index], self.axes[index], self._tips[index]
        Fx, Fy, M = (self.node_loads.get((member.nodes[tip], k), self.field.zero) for k in (UX, UY, ROT))
        force = (*axis.to_local(Fx, Fy), M)
        law = TipLaw(
            axis.length, *self._flexibilities(index, tip), loading, self.quadrature, tip=tip, force=force
        )
        self.infinite += law.infinite(member, axis)
        return law

    def _flexibilities(
        self, index: int, tip: int | None = None
    ) -> tuple[Rat, Rat, Rat, tuple[Rat | None, Rat | None]]:
        member, length = self.frame.members[index], self.axes[index].length
        sections = {"EI": member.EI, "EA": member.EA, "GAs": member.GAs}
        EI, EA, GAs = (self._flexibility(name, k, length, tip) for name, k in sections.items())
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

    def _restraints(self, node: str, support: Support) -> list[Restraint]:
        field = self.field
        with support.place.blame():
            cos, sin = (field(f(support.angle * sympy.pi / 180)) for f in (sympy.cos, sympy.sin))
            springs = [None if k is FIXED else field(k) for k in support.stiffness]
            for spring in filter(None, springs):
                self.geometry.require(spring, "a spring must not be negative")
        ux, uy, rot = (Linear.of(field.one, (node, axis)) for axis in (UX, UY, ROT))
        directions = (ux * cos + uy * sin, uy * cos - ux * sin, rot)
        return [
            Restraint(
                node, axis, directions[axis], springs[axis], self._settlements.get((node, axis), field.zero)
            )
            for axis in (UX, UY, ROT)
        ]

    def chord(self, index: int) -> tuple[Linear, Linear]:
        """A member's elongation and the counter-clockwise rotation of its chord, as forms in the dofs."""
        (i, j), axis, one = self.frame.members[index].nodes, self.axes[index], self.field.one
        dx, dy = (Linear({(j, k): one, (i, k): -one}) for k in (UX, UY))
        return dx * axis.cos + dy * axis.sin, (dy * axis.cos - dx * axis.sin) * (1 / axis.length)

    def deformations(self, index: int) -> dict[int, Linear]:
        """The basic deformations that a member's carried forces work on, as forms in the dofs."""
        elongation, psi = self.chord(index)
        turns = (Linear.of(self.field.one, (node, ROT)) - psi for node in self.frame.members[index].nodes)
        return {b: form for b, form in enumerate((elongation, *turns)) if b in self.laws[index].carried}

    def handed_on(self, index: int) -> Linear:
        """The forces that a member's loads put on its nodes through the basic member, by dof."""
        axis, law = self.axes[index], self.laws[index]
        along, across = (total.end(axis.length) for total in (law.loading.along, law.loading.across))
        V_j = law.loaded.shear.end(axis.length)
        forces = {}
        shares = ((along, across - V_j), (self.field.zero, V_j))
        for node, (p, q) in zip(self.frame.members[index].nodes, shares, strict=True):
            forces[node, UX], forces[node, UY] = axis.cos * p - axis.sin * q, axis.sin * p + axis.cos * q
        return Linear({dof: force for dof, force in forces.items() if force})

    def equivalent_loads(self) -> Linear:
        """The loads on the nodes plus what the members hand on to them, by dof."""
        parts = [Linear.of(load, dof) for dof, load in self.node_loads.items()]
        return Linear.combine((1, part) for part in (*parts, *map(self.handed_on, range(len(self.laws)))))
