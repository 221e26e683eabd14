"""Find the axis about which a frame is its own mirror image. The loads play no part in it."""

from __future__ import annotations

from dataclasses import dataclass, replace

from sympy import Expr

from symstat.analysis.linear.reduction import hinge, pinned_ends
from symstat.assembly.freedoms import Restraint
from symstat.assembly.structure import Structure
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.evaluation import at
from symstat.core.errors import MethodError, unless_given
from symstat.core.limits import checkpoint
from symstat.core.text.expression import X
from symstat.model.frame import FIXED, FREE, Frame
from symstat.model.spaces import ROT, UX, UY, Number

Direction = tuple[int, int]


@dataclass(frozen=True)
class MirrorLine:
    """The direction of an axis of symmetry."""

    name: str
    normal: Direction
    angle: int  # degrees, of support axes that lie along and across it
    across: int  # which of those two axes is the normal

    @property
    def tangent(self) -> Direction:
        return -self.normal[1], self.normal[0]

    def reflect(self, x: Number, y: Number) -> tuple[Number, Number]:
        """The mirror image of a vector."""
        a, b = self.normal
        twice = (a * x + b * y) * (1 if a and b else 2)
        return x - a * twice, y - b * twice


LINES = (
    MirrorLine("vertical", (1, 0), 0, UX),
    MirrorLine("horizontal", (0, 1), 0, UY),
    MirrorLine("falling diagonal", (1, 1), 45, UX),
    MirrorLine("rising diagonal", (-1, 1), 45, UY),
)


@dataclass(frozen=True)
class Mirror:
    structure: Structure
    line: MirrorLine
    centre: tuple[Rat, Rat]  # a point of the axis
    images: dict[str, str]  # of the nodes
    frame: Frame  # the same structure with the `evened` ends hinged
    evened: tuple[tuple[str, str], ...]
    """Ends (i, j) that act as hinges, since no other member at i carries a moment, as their images are."""
    anchor: Restraint[Rat] | None
    """The only restraint across the axis, as the pin of a simple beam is. Statics gives its force."""

    def image(self, index: int) -> tuple[int, bool]:
        """The image of a member, and whether it runs the other way."""
        return self.frame.find_member(*(self.images[node] for node in self.frame.members[index].nodes))

    def distance(self, node: str) -> Rat:
        """A multiple of the node's distance from the axis, negative on the left or below."""
        (x, y), (a, b) = self.structure.geometry.points[node], self.line.normal
        return (x - self.centre[0]) * a + (y - self.centre[1]) * b

    def resistance(self, node: str, direction: Direction | None) -> tuple[Rat, Rat]:
        """The fixed share and the spring stiffness of a support in a direction, or against turning."""
        field = self.structure.field
        fixed = spring = field.zero
        for restraint in self.structure.restraints:
            if restraint.node == node and restraint is not self.anchor:
                share = component(restraint, direction) ** 2
                share /= sum(part * part for part in direction or (1,))
                fixed += share if restraint.stiffness is None else 0
                spring += share * (restraint.stiffness or 0)
        return fixed, spring


def component(restraint: Restraint[Rat], direction: Direction | None) -> Rat:
    """How far a restraint gives when its node moves by `direction`, or turns by 1 for None."""
    moved = {ROT: 1} if direction is None else dict(zip((UX, UY), direction, strict=True))
    parts = (size * moved.get(axis, 0) for (_, axis), size in restraint.direction.items())
    return restraint.imposed.field.sum(parts)


class NotSymmetric(MethodError):
    """The frame has no axis of symmetry, or cannot be cut along it."""


def find_mirror(structure: Structure) -> Mirror:
    """The first axis of symmetry of a supported frame: vertical, horizontal or at 45°."""
    frame, points = structure.frame, structure.geometry.points
    x, y = (structure.field.sum(points[node][k] for node in frame.supports) for k in (UX, UY))
    centre = x / len(frame.supports), y / len(frame.supports)
    faults = []
    for line in LINES:
        images = _images(structure, line, centre)
        if lone := [node for node in frame.nodes if images.get(images.get(node, ""), "") != node]:
            faults.append((1, f"about a {line.name} axis, node {lone[0]} has no mirror image"))
        elif any(node != image for node, image in images.items()):
            even, evened = _even_hinges(frame, images)
            mirror = Mirror(structure, line, centre, images, even, evened, _anchor(structure, line, images))
            fault = _member_fault(mirror) or _support_fault(mirror)
            if not fault:
                return _share_materials(mirror)
            faults.append((0, f"about a {line.name} axis, {fault}"))
    advice = "The displacement method without --symmetry solves any frame"
    if frame.values:
        advice = unless_given("numeric", "If only its [values] make it symmetric, add --numeric. ") + advice
    fault = min(faults, key=lambda fault: fault[0])[1]
    raise frame.place.error(f"the frame is not symmetric: {fault}", NotSymmetric, advice)


def _images(structure: Structure, line: MirrorLine, centre: tuple[Rat, Rat]) -> dict[str, str]:
    """The image of each node, up to the first that has none."""
    points = structure.geometry.points
    written = {str((x.parts, y.parts)): node for node, (x, y) in points.items()}
    images: dict[str, str] = {}
    for node, (x, y) in points.items():
        checkpoint("looking for an axis of symmetry")
        dx, dy = line.reflect(x - centre[0], y - centre[1])
        x, y = centre[0] + dx, centre[1] + dy
        image = written.get(str((x.parts, y.parts))) or next((n for n in points if points[n] == (x, y)), None)
        if image is None:
            return images | {image: node for node, image in images.items()}
        images[node] = image
    return images


def _even_hinges(frame: Frame, images: dict[str, str]) -> tuple[Frame, tuple[tuple[str, str], ...]]:
    """A hinge between two members may be written on either. Write it on both where the sides differ."""
    joints = {nodes: frame.members[index].joints[end] for nodes, (index, end) in frame.ends.items()}
    evened = tuple((i, j) for i, j in pinned_ends(frame) if joints.get((images[i], images[j])) is FREE)
    for i, j in evened:
        frame = hinge(frame, i, j)
    return frame, evened


def _anchor(structure: Structure, line: MirrorLine, images: dict[str, str]) -> Restraint[Rat] | None:
    holding = [r for r in structure.restraints if r.stiffness != 0 and component(r, line.normal)]
    if len(holding) != 1 or component(holding[0], line.tangent):
        return None
    return None if images[holding[0].node] == holding[0].node else holding[0]


def _member_fault(mirror: Mirror) -> str:
    frame = mirror.frame
    for index, member in enumerate(frame.members):
        if (mirror.images[member.i], mirror.images[member.j]) not in frame.ends:
            return f"member {member.name} has no mirror image"
        number, flipped = mirror.image(index)
        image = frame.members[number]
        if flipped:
            image = replace(image, joints=image.joints[::-1], slides=image.slides[::-1])
        if member.slides != image.slides:
            released = member if member.releases else frame.members[number]
            return f"the {released.releases} of member {released.name} has no mirror image"
        length = mirror.structure.axes[index].length
        for name in ("EI", "EA", "GAs", "joints"):
            if not _alike(getattr(member, name), getattr(image, name), length, flipped):
                what = "hinges or springs" if name == "joints" else name
                if number == index:
                    return f"the two halves of member {member.name} differ in their {what}"
                return f"members {member.name} and {image.name} differ in their {what}"
    return ""


def _alike(mine: Expr | tuple[Expr, ...], theirs: Expr | tuple[Expr, ...], L: Rat, flipped: bool) -> bool:
    if isinstance(mine, tuple):
        return all(_alike(first, second, L, flipped) for first, second in zip(mine, theirs, strict=True))
    if mine is FIXED or theirs is FIXED:
        return mine is theirs
    return L.field(mine) == (at(L.field(theirs), L - L.field(X)) if flipped else L.field(theirs))


def _support_fault(mirror: Mirror) -> str:
    for node in mirror.frame.supports:
        image = mirror.images[node]
        for direction in ((1, 0), (0, 1), (1, 1), None):
            mirrored = direction and mirror.line.reflect(*direction)
            if mirror.resistance(node, direction) != mirror.resistance(image, mirrored):
                if node == image:
                    return f"the support at {node} is not its own mirror image"
                return f"the supports at {node} and {image} differ"
    return ""


def _share_materials(mirror: Mirror) -> Mirror:
    """Lend `alpha_t` and `depth` to a member that was written without them, since it was not heated."""
    members = []
    for index, member in enumerate(mirror.frame.members):
        number, flipped = mirror.image(index)
        image = mirror.frame.members[number]
        along = {X: mirror.structure.axes[index].length.expr() - X} if flipped else {}
        alpha_t, depth = (
            theirs.xreplace(along) if theirs and not mine else mine
            for mine, theirs in ((member.alpha_t, image.alpha_t), (member.depth, image.depth))
        )
        members.append(replace(member, alpha_t=alpha_t, depth=depth))
    return replace(mirror, frame=replace(mirror.frame, members=tuple(members)))
