"""Solve a symmetric frame by halves, with any linear method, and superpose the two results.

The whole is rebuilt from the node displacements and the end forces of the halves. Its equilibrium is then
checked against the loads as they were written. The working stands around that of the halves' method.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property

from sympy import Expr, Float, Rational

from symstat.assembly import statics
from symstat.assembly.freedoms import is_own
from symstat.assembly.kinematics import Kinematics
from symstat.assembly.messages import OfLowering
from symstat.assembly.structure import Structure
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.algebra.linear import ONE, Linear
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import tidy
from symstat.core.errors import LimitError, SymstatError, listing
from symstat.core.limits import checkpoint
from symstat.elements.beam import AXIAL, END, START
from symstat.methods.force.primary import require_stable
from symstat.methods.relaxation.locked import structure_of, trial_values
from symstat.methods.symmetry.axis import find_mirror
from symstat.methods.symmetry.halves import ANTISYMMETRIC, DROPPED, NAMES, SYMMETRIC, Halves
from symstat.methods.symmetry.loads import anchor_force, load_part
from symstat.model.frame import Frame
from symstat.model.quantity import DISPLACEMENTS, Quantity
from symstat.model.spaces import ROT, UX, UY, Dof
from symstat.results.base import Results
from symstat.results.state import State
from symstat.working import layout
from symstat.working.figures import FrameDrawing
from symstat.working.forms import cells
from symstat.working.steps import Heading, Step, figure, label, sentence, table, text

_ITERATED = 1.0  # each half has passed the equilibrium check at its own method's tolerance

_MOST_MEMBERS = 60

HalfSolver = Callable[[Frame], Results]


def split(frame: Frame) -> Halves:
    """Find the axis of a frame and cut it there. Raises `NotSymmetric` with the reason."""
    frame.require_plain("Halving by symmetry", "Use --method displacement, without --symmetry")
    structure = structure_of(frame)  # a half refuses quadrature itself, unless its method may use it
    require_stable(structure)
    return Halves(find_mirror(structure))


def solve(frame: Frame, solver: HalfSolver, antisymmetric: HalfSolver | None = None) -> ByHalves:
    """Solve each half that carries a load by `solver`, unless the `antisymmetric` one has its own."""
    solvers = {SYMMETRIC: solver, ANTISYMMETRIC: antisymmetric or solver}
    halves = split(frame)
    frames = {sign: halves.half(sign) for sign in NAMES}
    parts = {}
    for sign, half in frames.items():
        try:
            if half.loads:
                parts[sign] = solvers[sign](half)
        except LimitError:
            raise
        except SymstatError as error:
            raise error.at(f"In the {NAMES[sign]} half") from None
    asked = (isinstance(part, State) and part.structure.quadrature for part in parts.values())
    if halves.mirror.structure.quadrature and not any(asked):
        Structure(frame)  # the halves had closed forms only because `split` put in the values
    return ByHalves(halves, frames, parts)


class Share:
    """What the results of one half mean for the whole frame, in the field of `structure`."""

    def __init__(self, halves: Halves, sign: int, results: Results, convert: Callable[[Expr], Rat]) -> None:
        self.halves, self.sign, self.results, self.convert = halves, sign, results, convert
        self._known: dict[Quantity, Rat] = {}

    def _read(self, kind: str, *nodes: str) -> Rat:
        quantity, part = Quantity(kind, nodes), self.results
        if quantity not in self._known:
            checkpoint("superposing the halves")
            expr = part.value(quantity).expr() if isinstance(part, State) else part.formula(quantity).expr
            self._known[quantity] = self.convert(expr)
        return self._known[quantity]

    def end_force(self, kind: str, i: str, j: str) -> Rat:
        """M or N at the end i of a member."""
        halves, images = self.halves, self.halves.mirror.images
        across = -self.sign if kind == "M" else self.sign  # a mirror reverses the sense of a moment
        mirrored = (halves.sides[i] or halves.sides[j]) == DROPPED
        i, j = (images[i], images[j]) if mirrored else (i, j)
        index, _ = halves.frame.find_member(i, j)
        force = self._read(kind, i, halves.cuts[index].node if index in halves.cuts else j)
        return force * (1 + across if halves.on_axis(index) else across if mirrored else 1)

    def movement(self, node: str, axis: int) -> Rat:
        mirror = self.halves.mirror
        if self.halves.sides[node] != DROPPED:
            return self._read(DISPLACEMENTS[axis], node)
        if axis == ROT:
            return self._read("rot", mirror.images[node]) * -self.sign
        image = mirror.line.reflect(*(self._read(kind, mirror.images[node]) for kind in ("ux", "uy")))
        return image[axis] * self.sign


class ByHalves(State):
    """`frames` holds both halves by their sign, and `parts` the results of those that are loaded."""

    def __init__(self, halves: Halves, frames: Mapping[int, Frame], parts: Mapping[int, Results]) -> None:
        self.halves, self.frames, self.parts = halves, frames, parts
        structure = halves.mirror.structure
        exact = all(part.exact for part in parts.values())
        substituted = any(part.frame.symbols != frames[sign].symbols for sign, part in parts.items())
        self._values = structure.frame.values if substituted or not exact else {}
        frame = structure.frame.numeric() if substituted else structure.frame
        if self._values or not exact:
            numeric = frame.numeric()  # the check of equilibrium needs numbers for common factors too
            structure = Structure(numeric, structure.quadrature)
            structure.frame = numeric if exact else replace(numeric, values=trial_values(numeric))
        self.structure, self.field = structure, structure.field
        self.shares = {sign: Share(halves, sign, part, self._converted) for sign, part in parts.items()}
        forces = [self._basic_forces(*member.nodes) for member in structure.frame.members]
        hinges = {(i, ROT) for i, _ in halves.mirror.evened}
        known = (dof for dof in structure.dofs if dof not in hinges and not is_own(dof))
        motion = {dof: self._sum(Share.movement, *dof) for dof in known}
        self._restore_anchor(motion)
        for i, j in halves.mirror.evened:  # the halves took this end as hinged; it carries its node's moment
            index, end = structure.frame.find_member(i, j)
            forces[index][START + end] = Linear.of(structure.node_loads.get((i, ROT), self.field.zero))
        motion = statics.fitted(structure, motion, forces)
        notes = [(sign, note) for sign, part in parts.items() for note in part.notes]
        told = [f"In the {NAMES[sign]} half: {n}" for sign, n in notes if not isinstance(n, OfLowering)]
        if any(law.constraints for law in structure.laws):
            # What statics leaves open is settled anew: a half counts a rigid member on the axis in full.
            forces, limits = statics.with_constraints(Kinematics(structure), forces, {})
            told += limits
        super().__init__(structure, motion, forces, notes=told, tolerance=None if exact else _ITERATED)
        self.frame = frame

    def formula(self, quantity: Quantity) -> Formula:
        found = super().formula(replace(quantity, at=quantity.at and quantity.at.xreplace(self._values)))
        return replace(found, name=str(quantity))

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        """Those of the whole, and those of an iteration, whose numbers hold for one set of values."""
        iterated = (part for part in self.parts.values() if isinstance(part, State) and not part.exact)
        return (*super().conditions, *(condition for part in iterated for condition in part.conditions))

    def details(self) -> dict[str, object]:
        halves = {NAMES[sign]: part.details() for sign, part in self.parts.items()}
        return {"symmetry": {"axis": self.halves.mirror.line.name, "halves": halves}}

    def _converted(self, expr: Expr) -> Rat:
        exact = {number: Rational(number) for number in expr.atoms(Float)}
        return self.field(expr.xreplace({**exact, **self._values}))

    def _sum(self, read: Callable[..., Rat], *place: str | int) -> Linear:
        return Linear.of(self.field.sum(read(share, *place) for share in self.shares.values()))

    def _basic_forces(self, i: str, j: str) -> dict[int, Linear]:
        ends = {AXIAL: ("N", j, i), START: ("M", i, j), END: ("M", j, i)}
        return {b: self._sum(Share.end_force, *end) for b, end in ends.items()}

    def _restore_anchor(self, motion: dict[Dof, Linear]) -> None:
        """Slide the frame as a rigid body until its one restraint across the axis is met."""
        mirror = self.halves.mirror
        if not mirror.anchor:
            return
        anchor = self.structure.restraints[mirror.structure.restraints.index(mirror.anchor)]
        slide = -anchor.stretch.substitute(motion).get(ONE, self.structure.field.zero)
        if anchor.stiffness:
            slide -= self._converted(anchor_force(mirror).expr()) / anchor.stiffness
        for node in self.structure.frame.nodes:
            for axis in (UX, UY):
                motion[node, axis] += Linear.of(slide * anchor.direction.get((anchor.node, axis), 0))


def summary(results: ByHalves, inner: Callable[[Results], Iterable[Step]]) -> list[Step]:
    """`inner` gives the steps of a half from its results."""
    steps: list[Step] = [text(_axis(results.halves), " ", _verdict(results))]
    for sign, part in results.parts.items():
        if own := list(inner(part)):
            steps += [Heading(f"The {NAMES[sign]} half", 2), *own]
    return steps


def working(results: ByHalves, inner: Callable[[Results], Iterable[Step]]) -> list[Step]:
    halves = results.halves
    values = layout.drawing_values(halves.frame)
    columns = layout.columns(halves.frame, values)
    steps: list[Step] = [Heading("Symmetry"), text(_axis(halves)), *_evening(halves)]
    mean = "Half the sum of the load and its mirror image is symmetric"
    steps.append(text(mean, ", and half their difference is antisymmetric. ", _verdict(results)))
    if len(results.parts) > 1:
        parts = {sign: replace(halves.frame, loads=load_part(halves.mirror, sign)) for sign in NAMES}
        drawings = [FrameDrawing(f, values, f"The {NAMES[s]} load", loads=True) for s, f in parts.items()]
        steps.append(figure(*drawings, columns=columns))
    steps += _cutting(halves)
    if frames := [results.frames[sign] for sign in results.parts]:
        steps.append(figure(*(FrameDrawing(f, values, f.title, loads=True, dimensions=True) for f in frames)))
    for sign, part in results.parts.items():
        steps.append(Heading(f"The {NAMES[sign]} half"))
        steps += [replace(step, level=2) if isinstance(step, Heading) else step for step in inner(part)]
    return [*steps, Heading("Superposition of the halves"), *_superposition(results)]


def _axis(halves: Halves) -> str:
    mirror = halves.mirror
    nodes = [node for node, image in mirror.images.items() if node == image]
    middles = [halves.frame.members[m].name for m in halves.cuts if mirror.image(m)[0] == m]
    through = f"{'node' if len(nodes) == 1 else 'nodes'} {listing(nodes)}" if nodes else ""
    through += " and " * bool(nodes and middles) + f"the middle of {listing(middles)}" * bool(middles)
    return f"The frame is symmetric about a {mirror.line.name} axis{' through ' * bool(through)}{through}."


def _verdict(results: ByHalves) -> str:
    if len(results.parts) == 1:
        return f"The load is {NAMES[next(iter(results.parts))]}, so one half is solved."
    return "Each part of the load is solved on a half." if results.parts else "No load is left for a half."


def _evening(halves: Halves) -> Iterator[Step]:
    """What had to be rewritten before the two sides were alike."""
    mirror = halves.mirror
    for i, j in mirror.evened:
        yield text(f"At {i} only member {i}-{j} could carry a moment, so that end counts as hinged.")
    if mirror.anchor:
        yield sentence(
            "Only the support at {} holds the frame across the axis. Equilibrium gives that reaction as {}, "
            "and it is counted among the loads. At the end the frame is slid back onto that support.",
            mirror.anchor.node,
            tidy(anchor_force(mirror)),
        )


def _cutting(halves: Halves) -> Iterator[Step]:
    members = halves.frame.members
    cuts = [f"{members[index].name} at {cut.node}" for index, cut in halves.cuts.items()]
    lying = [member.name for index, member in enumerate(members) if halves.on_axis(index)]
    yield text(
        f"The axis cuts {listing(cuts)}. " if cuts else "",
        "Under the symmetric load a point of the axis can move only along it, and does not turn. Under the "
        "antisymmetric load it can turn, and move only across the axis. A force or a spring on the axis is "
        "shared between the sides",
        f", and so is the stiffness of {listing(lying)}." if lying else ".",
    )


def _superposition(results: ByHalves) -> Iterator[Step]:
    yield text(
        "Across the axis the symmetric half gives the opposite end moments and the same axial forces; the "
        "antisymmetric half gives the same end moments and the opposite axial forces. The sum was checked to "
        "be in equilibrium with the whole load."
    )
    members = results.frame.members
    if len(results.parts) < 2 or len(members) > _MOST_MEMBERS:
        return
    ends = [nodes for member in members for nodes in (member.nodes, member.nodes[::-1])]
    moments = {end: [share.end_force("M", *end) for share in results.shares.values()] for end in ends}
    rows = [
        [label("M", *end), *parts, results.value(Quantity("M", end))]
        for end, parts in moments.items()
        if any(parts)
    ]
    if written := cells(rows, results):
        yield table(["End moment", "Symmetric", "Antisymmetric", "Sum"], written)
