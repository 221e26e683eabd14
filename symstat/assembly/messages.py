"""What the exact and the floating-point solvers both have to say."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from symstat.core.errors import InputError, MechanismError, MethodError, SymstatError, listing
from symstat.model.frame import Frame, Member
from symstat.model.loads import SpreadLoad
from symstat.model.quantity import Quantity


class OfLowering(str):
    """A note that follows from a frame's members and loads. A whole frame gives it anew for its parts."""


QUADRATURE = OfLowering("Integrals without a closed form were taken numerically, to 1e-10.")


def mechanism_error(frame: Frame, directions: Mapping[str, list[str]], count: int) -> SymstatError:
    """`directions` maps a phrase such as "along x" to the nodes that move so."""
    moves = [f"node{'s' * (len(nodes) > 1)} {listing(nodes)} {how}" for how, nodes in directions.items()]
    ways = f" in {count} independent ways. In one" if count > 1 else ". In it"
    return frame.place.error(
        f"the structure is a mechanism: it can move without straining{ways}, these move: "
        f"{'; '.join(moves[:8])}{' and others' * (len(moves) > 8)}. "
        "Add a support or a member, or remove a hinge",
        MechanismError,
    )


def moment_on_hinge(frame: Frame, node: str) -> SymstatError:
    return frame.place.error(
        f"the structure is a mechanism: node {node} turns under its moment, since every member is hinged "
        "there. Put the moment on the end of a member, with member and at",
        MechanismError,
    )


def no_rotation(node: str) -> SymstatError:
    return InputError(
        f"Node {node} has no rotation of its own, since every member is hinged there. "
        f"Ask for the rotation of one member's end: rot({node},j)."
    )


def infinite(quantity: Quantity) -> str:
    return f"{quantity} is infinite, since the stiffness vanishes at the tip {quantity.nodes[0]}."


def misfit(members: Sequence[Member], bent: bool) -> SymstatError:
    """Rigid members that an imposed movement would bend, or else stretch."""
    verb, kind, key = ("bend", "rigid", "EI") if bent else ("stretch", "axially rigid", "EA")
    return members[0].place.error(
        f"temperature, misfit or settlement would {verb} the {kind} member{'s' * (len(members) > 1)} "
        f"{listing(member.name for member in members)}, which takes an infinite force. Give {key}"
    )


def undetermined(members: Sequence[Member], bent: bool) -> str:
    """The note on self-stresses of bending, or else of axial force. It is refused where it would be false."""
    forces, kind, key = ("moments", "rigid", "EI") if bent else ("axial forces", "axially rigid", "EA")
    grown = {member.grown[not bent] for member in members}
    unequal = len(grown) > 1 or any(re.search(r"\bx\b", stiffness) for stiffness in grown)
    if unequal or (bent and any(all(member.grown) for member in members)):
        raise members[0].place.error(
            f"the {forces} in the members {listing(member.name for member in members)} depend on the "
            "ratios of stiffnesses that oo makes infinite, so that limit is not taken. Leave them finite",
            MethodError,
        )
    return OfLowering(
        f"Statics leaves the {forces} in the {kind} members {listing(member.name for member in members)} "
        f"undetermined. They are given as the limit of equal {key}."
    )


def out_of_balance(place: str) -> SymstatError:
    return MethodError(f"The solution fails its equilibrium check {place}, so it is not returned.")


def reversed_loads(frame: Frame) -> list[str]:
    """A note for each load that names its member in reverse and depends on the direction of local y."""
    notes = []
    for load in frame.loads:
        if isinstance(load, SpreadLoad) and load.reverse and load.kind.is_sided and any(load.q):
            member = frame.members[load.member]
            notes.append(
                f"A load names member {member.name} from {member.j}, but its {load.key} "
                f"follows the local y of the member, which runs from {member.i}."
            )
    return [OfLowering(note) for note in dict.fromkeys(notes)]
