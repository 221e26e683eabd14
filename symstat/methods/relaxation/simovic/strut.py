"""Simović's half-frame: a strut, upright columns above it, and at each joint a beam to a roller on the axis.

The strut's sway moves all joints up or down, and so turns every beam. Simović takes as its equation the
work on a virtual displacement in which everything above the strut turns as one body with the beams.
Only the strut's two moments then do work, and that is why his joint equations are not symmetric.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from symstat.core.algebra.linear import Linear
from symstat.methods.relaxation.coefficients import written
from symstat.methods.relaxation.locked import Locked, Unsuitable
from symstat.methods.relaxation.storeys import by_chords
from symstat.methods.relaxation.system import End, MomentForms
from symstat.model.frame import FIXED, FREE
from symstat.model.spaces import ROT, UX, UY, Dof
from symstat.working.steps import Step, equation, text

ROLLER = {UY}
"""What the axis holds under antisymmetric load."""
SLIDING_CLAMP = {UX, ROT}
"""What it holds under symmetric load."""


@dataclass(frozen=True)
class HalfFrame:
    system: MomentForms  # its sways are the strut's chord rotation, then those of the columns
    nodes: list[str]  # the foot, then the joints from the lowest
    beams: list[End]  # at each joint
    turn: Linear  # the virtual displacement: the movements for a unit chord rotation of the strut

    @property
    def foot(self) -> End:
        return End(*self.nodes[:2])

    @property
    def head(self) -> End:
        return End(*self.nodes[1::-1])

    @property
    def strut(self) -> Dof:
        return self.system.sways[0]

    def steps(self) -> Iterator[Step]:
        """The equations that stand in for the sways."""
        system = self.system
        yield text(
            "Let the strut turn about its foot, and all that stands on it turn as one body with the beams. "
            "Of the end moments only the strut's do work:"
        )
        yield equation(written(-system.balances[self.strut], system), 0)
        if system.sways[1:]:
            yield text("The shear of each upright column is known:")
            yield from (equation(written(-system.balances[s], system), 0) for s in system.sways[1:])


def half_frame(locked: Locked) -> HalfFrame:
    nodes, beams = outline(locked, ROLLER)
    columns = [locked.frame.find_member(*pair)[0] for pair in pairwise(nodes)]
    storeys = by_chords(locked, [m for m in columns if m in locked.chords])
    system = storeys.system
    if list(storeys.reference.values()) != columns or len(locked.system.sways) != len(columns):
        raise Unsuitable("each storey must sway, with the joints rising one above the other from the foot")
    strut, *upper = system.sways
    psi = -system.balances[strut].get(beams[0], locked.field.zero)
    above = Linear(dict.fromkeys([*system.joints, *upper], psi) if psi else {})
    turn = Linear.of(locked.field.one, strut) + above
    work = Linear.combine((size, system.balances[movement]) for movement, size in turn.items())
    return HalfFrame(MomentForms(system.forms, {**system.balances, strut: work}), nodes, beams, turn)


def outline(locked: Locked, on_axis: set[int]) -> tuple[list[str], list[End]]:
    """Follow the column from the foot, with the beam at each joint. `on_axis` holds the beams' ends."""
    locked.refuse_stretching()
    frame, points = locked.frame, locked.structure.geometry.points
    members = [frame.members[m] for m in locked.members]
    neighbours: dict[str, list[str]] = {node: [] for member in members for node in member.nodes}
    for member in members:
        if FREE in member.joints or member.EI is FIXED:
            raise Unsuitable(f"member {member.name} is hinged or rigid")
        neighbours[member.i].append(member.j)
        neighbours[member.j].append(member.i)
    rollers = [n for n in frame.supports if _held(locked, n) == on_axis and len(neighbours[n]) == 1]
    nodes = [node for node in frame.supports if node not in rollers]
    if len(nodes) != 1 or len(neighbours[nodes[0]]) != 1:
        raise Unsuitable("it needs one foot, and beams that end on rollers")
    ux, uy, rot = frame.supports[nodes[0]].stiffness
    if ux is not FIXED or uy is not FIXED or rot not in (FIXED, FREE):
        raise Unsuitable(f"the foot {nodes[0]} must be fixed or pinned")
    beams: list[End] = []
    while above := [node for node in neighbours[nodes[-1]] if node not in nodes and node not in rollers]:
        joint = above[0]
        tips = [node for node in neighbours[joint] if node in rollers]
        if len(above) > 1 or len(tips) != 1 or points[tips[0]][UY] != points[joint][UY]:
            raise Unsuitable(
                f"joint {joint} must have one level beam, to a roller, and one column above at most"
            )
        if beams and (points[joint][UX], points[tips[0]][UX]) != tuple(points[n][UX] for n in beams[0]):
            raise Unsuitable(
                f"only the lowest column may lean, and the beams must be equally long (at {joint})"
            )
        nodes.append(joint)
        beams.append(End(joint, tips[0]))
    if not beams or len(members) != 2 * len(beams):
        raise Unsuitable("it needs one column with a beam at each joint")
    return nodes, beams


def _held(locked: Locked, node: str) -> set[int]:
    """The directions that a support fixes; none if it has a spring or is turned."""
    restraints = [r for r in locked.structure.restraints if r.node == node and r.stiffness != 0]
    if any(r.stiffness is not None or len(r.direction) > 1 for r in restraints):
        return set()
    return {axis for r in restraints for _, axis in r.direction}
