"""Second-order theory of a space frame in numbers: that of its strips. A plane frame is handed on."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import cast

import numpy as np
from sympy import Expr, Float, S, Symbol

from symstat.analysis.buckling.numeric.critical import critical
from symstat.analysis.buckling.numeric.loaded import linear_in_floats
from symstat.analysis.buckling.numeric.tips import slender_tips
from symstat.analysis.nonlinear import second_order
from symstat.analysis.nonlinear.spatial.strips import ABOUT_Y, ABOUT_Z, STRIPS, TORSION, Strips, TiedMesh
from symstat.analysis.nonlinear.start import Start
from symstat.core.algebra.formula import Formula
from symstat.core.errors import InputError, MethodError, listing
from symstat.core.numerics.arrays import Array
from symstat.core.text.arithmetic import substitute
from symstat.core.text.expression import X
from symstat.model.frame import FIXED, Frame
from symstat.model.members import SLIDES
from symstat.model.quantity import ALONG, END_FORCES, LATERAL_ALONG, LATERAL_FORCES, Quantity
from symstat.model.spaces import SPACE, Triad
from symstat.results.base import Options, Piece, Results

FLEXURAL = (
    "The axial forces act on the deflections about both axes. Torsional and lateral-torsional effects are "
    "not included, and the frame may buckle sooner by them."
)
_ANALYSIS = "second-order analysis in space"
_IN_A_STRIP = dict(zip(LATERAL_FORCES + LATERAL_ALONG, END_FORCES + ALONG, strict=True))
_NOISE = 1e-12


@dataclass(frozen=True)
class _Start(Start):
    """The `model` is that of the strips, and all else is of the space frame."""

    @cached_property
    def axial(self) -> Array:
        forces = [self.first_order(Quantity("N", (m.j, m.i))) for m in self.given.members]
        return np.outer(forces, [strip != TORSION for strip in STRIPS]).ravel()

    @property
    def notes(self) -> list[str]:
        pairs = zip(self.given.members, self.critical.members, strict=False)  # the second planes follow
        bars = [m.name for m, loaded in pairs if m.bar and m.EI is FIXED and loaded.peak]
        straight = [f"Compressed bars without EI ({listing(bars)}) are taken to stay straight."]
        return [*self.linear.notes, *(straight if bars else []), FLEXURAL]


class SpaceSecondOrder(Results):
    """`strips` are the results of the plane members that stand for the frame."""

    exact = False

    def __init__(self, frame: Frame, strips: second_order.SecondOrder) -> None:
        self.frame, self.strips, self.notes = frame, strips, strips.notes
        self._mesh, self._linear = cast(TiedMesh, strips.mesh), strips.start.linear
        strips.whole = self

    def details(self) -> dict[str, object]:
        return self.strips.details()

    def _strip(self, kind: str, member: int) -> tuple[str, int, float]:
        """The name of a kind of quantity in the plane, the strip that has it, and the factor on it."""
        if kind in ("T", "torsion"):
            return _IN_A_STRIP[kind], 3 * member + TORSION, self._mesh.strips.arm
        if kind in _IN_A_STRIP:  # that plane runs across towards -z
            return _IN_A_STRIP[kind], 3 * member + ABOUT_Y, -1 if kind.endswith("z") else 1
        return kind, 3 * member + ABOUT_Z, 1

    def pieces(self, kind: str, member: int, values: Mapping[Symbol, Expr]) -> list[Piece]:
        kind, strip, factor = self._strip(kind, member)
        return [piece._replace(expr=factor * piece.expr) for piece in self.strips.pieces(kind, strip, {})]

    def formula(self, quantity: Quantity) -> Formula:
        at = quantity.at
        if at is not None and at != X and (at := substitute(at, self.strips.start.given.values)).free_symbols:
            missing = listing(sorted(at.free_symbols, key=str))
            raise InputError(f"Quantity {quantity} needs a number for {missing}.")
        self._linear.formula(replace(quantity, at=at))  # it refuses what the frame does not have
        if len(quantity.nodes) == 1:
            value = self._at_node(quantity.kind, *quantity.nodes)
            return Formula(str(quantity), Float(value) if value else S.Zero)
        index, reverse = self.frame.find_member(*quantity.nodes)
        kind, strip, factor = self._strip(quantity.kind, index)
        nodes = self.strips.frame.members[strip].nodes
        expr = self.strips.formula(Quantity(kind, nodes[::-1] if reverse else nodes, at)).expr
        if expr.is_Piecewise:
            return Formula(str(quantity), expr.func(*((factor * part, where) for part, where in expr.args)))
        return Formula(str(quantity), factor * expr)

    def _at_node(self, kind: str, node: str) -> float:
        """A movement or a reaction. What is only rounding noise is zero."""
        mesh, system, z = self._mesh, self.strips.system, self.strips.z
        turn, moment = system.scales(z)
        if kind in SPACE.movements:
            freedom = SPACE.movements.index(kind)
            value, size = (
                z[mesh.freedoms[node][freedom]],
                turn * (1 if SPACE.turns(freedom) else system.reach),
            )
        else:
            freedom = SPACE.reactions.index(kind)
            forces = zip(mesh.supports, z[-len(mesh.supports) :], strict=True)
            value = -sum(force * held.direction.get((node, freedom), 0.0) for held, force in forces)
            size = moment / (1 if SPACE.turns(freedom) else system.reach)
        return float(value) if abs(value) > _NOISE * size else 0.0


def solve(frame: Frame, options: Options | None = None) -> Results:
    options = options or Options()
    if frame.space is not SPACE or options.axial not in (None, "first-order"):  # that refuses the option
        return second_order.solve(frame, options)
    iterated, numeric = not options.axial, frame.numeric()
    if options.exact:
        raise MethodError(f"There are no closed forms for {_ANALYSIS}.", advice="Leave out --exact")
    if missing := listing(sorted(numeric.symbols, key=str)):
        raise InputError(
            f"Second-order analysis in space needs a number for {missing}. Use [values] or --set."
        )
    _refuse_unsuited(numeric)
    linear = linear_in_floats(numeric)
    buckling = critical(numeric, linear=linear)
    axes = [cast("Triad[float]", member.line.axis) for member in buckling.members[: len(frame.members)]]
    strips = Strips(numeric, axes)
    begun = _Start(frame, strips.model, linear, buckling)
    begun.require_stable()
    tolerance, meshed = options.tolerance or second_order.TOLERANCE, partial(TiedMesh, strips)
    found = second_order.analyse(begun, strips.model, tolerance=tolerance, iterated=iterated, meshed=meshed)
    return SpaceSecondOrder(numeric, found)


def _refuse_unsuited(frame: Frame) -> None:
    for flaw in frame.imperfections:
        cause = f"{_ANALYSIS} cannot take the {flaw.title(frame.members)}"
        raise flaw.place.error(cause, MethodError, "Put equivalent forces in its place")
    pointed = {index for index, tip in slender_tips(frame) if tip.pointed}
    for index, member in enumerate(frame.members):
        if member.bend or member.only or member.foundation is not None:
            fault = member.nature
        elif slides := [slide for slide in SLIDES if any(slide in end for end in member.slides)]:
            fault = f"has an end released for {listing(slides)} force"
        elif index in pointed:
            fault = "has no stiffness at its tip"
        else:
            continue
        cause = f"{_ANALYSIS} cannot take member {member.name}, which {fault}"
        raise member.place.error(cause, MethodError, "For first-order results, use --method displacement")
