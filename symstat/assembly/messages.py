"""What the exact and the floating-point solvers both have to say."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from symstat.core.errors import InputError, MechanismError, MethodError, SymstatError, listing
from symstat.model.frame import Frame, Member
from symstat.model.loads import SpreadLoad
from symstat.model.quantity import Quantity

Size = TypeVar("Size")


class OfLowering(str):
    """A note that follows from a frame's members and loads. A whole frame gives it anew for its parts."""


QUADRATURE = OfLowering("Integrals without a closed form were taken numerically, to 1e-10.")
FLAT = (
    "Every z is 0 and nothing leaves that plane, so this is taken as a plane frame: it is not examined for "
    "moving or buckling out of its plane. Give a member its GJ to make it a space frame."
)
RIGIDITIES = {
    "EI": ("bend", "moments", "rigid"),
    "GJ": ("twist", "torques", "torsionally rigid"),
    "EA": ("stretch", "axial forces", "axially rigid"),
}
"""For each stiffness: what it resists, the forces that do that, and what a member without it is."""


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


def direction(movement: Sequence[Size], ratio: Callable[[Size, Size], str | None]) -> str:
    """The words for a translation. `ratio` writes a quotient of two of its parts, if it can."""
    moving = [axis for axis, size in enumerate(movement) if size]
    if len(moving) == 1:
        return ("along x (horizontally)", "along y (vertically)", "along z")[moving[0]]
    shares = [ratio(size, movement[moving[0]]) for size in movement]
    return "obliquely" if None in shares else f"along ({', '.join(map(str, shares))})"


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


def misfit(members: Sequence[Member], key: str) -> SymstatError:
    """Members without the stiffness `key` that an imposed movement would strain."""
    verb, _, kind = RIGIDITIES[key]
    return members[0].place.error(
        f"temperature, misfit or settlement would {verb} the {kind} member{'s' * (len(members) > 1)} "
        f"{listing(member.name for member in members)}, which takes an infinite force. Give {key}"
    )


def undetermined(members: Sequence[Member], key: str) -> str:
    """The note on self-stresses in members without the stiffness `key`. It is refused where it is false."""
    (_, forces, kind), bent = RIGIDITIES[key], key == "EI"
    grown = {member.grown[key == "EA"] if key != "GJ" else "" for member in members}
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


def on_model(frame: Frame) -> list[str]:
    """The notes on how a model was read: as a plane one, or with a load that names its member in reverse."""
    notes = [FLAT] if frame.flat else []
    for load in frame.loads:
        if isinstance(load, SpreadLoad) and load.reverse and load.kind.is_sided and any(load.q):
            member, axes = frame.members[load.member], "y" if load.key in ("qn", "dT") else "axes"
            notes.append(
                f"A load names member {member.name} from {member.j}, but its {load.key} "
                f"follows the local {axes} of the member, which runs from {member.i}."
            )
    return [OfLowering(note) for note in dict.fromkeys(notes)]
