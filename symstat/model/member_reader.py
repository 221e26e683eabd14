"""Read one entry of the `members` list."""

from __future__ import annotations

import difflib
from collections.abc import Mapping

from sympy import Expr, S

from symstat.core.text.document import Item
from symstat.model.members import FIXED, FREE, RELEASES, Bend, Lateral, Member, Section
from symstat.model.parts import Points, constant, read_node_name, read_point
from symstat.model.spaces import SPACE, Space

SECTION_KEYS = ("A", "W_el", "W_pl", "fy", "curve")
MEMBER_KEYS = (
    "nodes", "EI", "EA", "GAs", "hinges", "springs", "releases", "type", "alpha_t", "depth", *SECTION_KEYS,
    "arc", "parabola", "secant", "foundation", "only",
)  # fmt: skip
SPACE_KEYS = ("EI_y", "EI_z", "GJ", "up")
CURVES = ("a0", "a", "b", "c", "d")

Keys = Mapping[str, Item]


def read_member(item: Item, nodes: Points, space: Space) -> Member:
    keys = item.table((*MEMBER_KEYS, *SPACE_KEYS), required=("nodes",))
    i, j = ends = [read_node_name(end, nodes) for end in keys["nodes"].items(2, "two nodes, [i, j]")]
    if i == j:
        raise item.error(f"member {i}-{j} has zero length: it joins a node to itself")
    for key in keys.keys() & SPACE_KEYS if space is not SPACE else ():
        raise keys[key].error(f"{key} belongs to a space frame, whose nodes have three coordinates")
    bar = "type" in keys and keys["type"].choice(("bar", "beam")) == "bar"
    if not keys.keys() & {"EI", "EI_y", "EI_z"} and not bar:
        raise item.error(f'member {i}-{j} needs EI (an expression, or "rigid"), or type = "bar"')
    joints, slides = _connections(keys, ends, bar, space)
    EI, EA, GAs = (_stiffness(keys.get(key)) for key in ("EI_z" if "EI_z" in keys else "EI", "EA", "GAs"))
    alpha_t, depth = (keys[key].expr() if key in keys else None for key in ("alpha_t", "depth"))
    member = Member(
        i, j, EI, EA, GAs, (joints[i], joints[j]), bar, alpha_t, depth, item.place, _section(keys),
        slides=(slides[i], slides[j]),
        lateral=_lateral(item, keys) if space is SPACE else None,
        bend=_bend(item, keys, nodes[i], space),
        foundation=constant(keys["foundation"]) if "foundation" in keys else None,
        only=keys["only"].choice(("tension", "compression")) if "only" in keys else "",
    )  # fmt: skip
    if clash := _clash(member):
        raise item.error(f"member {member.name} {clash}")
    return member


def _connections(
    keys: Keys, ends: list[str], bar: bool, space: Space
) -> tuple[dict[str, Expr], dict[str, tuple[str, ...]]]:
    """By node: the stiffness against turning, and the other releases."""
    known = RELEASES if space is SPACE else RELEASES[:2]
    joints = dict.fromkeys(ends, FREE if bar else FIXED)
    slides: dict[str, tuple[str, ...]] = dict.fromkeys(ends, ())
    for hinge in keys["hinges"].items(shape="a list of nodes") if "hinges" in keys else ():
        joints[_own_end(hinge, ends)] = FREE
    for name, given in keys["releases"].entries().items() if "releases" in keys else ():
        node = _own_end(Item(name, given.place), ends)
        released = [word.choice((*known, "moment")) for word in (given.items() if given.is_list else [given])]
        slides[node] = tuple(slide for slide in known if slide in released)
        joints[node] = FREE if "moment" in released else joints[node]
    for name, spring in keys["springs"].entries().items() if "springs" in keys else ():
        if joints[_own_end(Item(name, spring.place), ends)] is FREE:
            raise spring.error(f"the end at {name} is hinged, so it cannot have a spring as well")
        joints[name] = read_restraint(spring)
    return joints, slides


def _lateral(item: Item, keys: Keys) -> Lateral:
    if (given := keys.keys() & {"EI", "EI_y", "EI_z"}) not in (set(), {"EI"}, {"EI_y", "EI_z"}):
        raise item.error(f"give EI for both axes, or else EI_z and EI_y, not {' and '.join(sorted(given))}")
    up = read_point(keys["up"], SPACE) if "up" in keys else None
    return Lateral(_stiffness(keys.get("EI_y", keys.get("EI"))), _stiffness(keys.get("GJ")), up)


def _bend(item: Item, keys: Keys, origin: tuple[Expr, ...], space: Space) -> Bend | None:
    shapes = [key for key in ("arc", "parabola") if key in keys]
    if len(shapes) > 1:
        raise item.error("a member is an arc or a parabola, not both")
    if "secant" in keys and shapes != ["parabola"]:
        raise keys["secant"].error("secant belongs to a parabola")
    if not shapes:
        return None
    if shapes == ["parabola"]:
        given = {**keys, **keys["parabola"].table(("rise", "secant"), required=("rise",))}
        return Bend("parabola", constant(given["rise"]), secant="secant" in given and given["secant"].flag())
    given = keys["arc"].table(("centre", "rise"))
    if len(given) != 1:
        raise keys["arc"].error("give either the centre of the arc or its rise")
    if "rise" in given:
        return Bend("arc", constant(given["rise"]))
    centre = zip(read_point(given["centre"], space), origin, strict=True)
    return Bend("arc", S.Zero, tuple(at - start for at, start in centre))


def _clash(member: Member) -> str:
    """What is wrong with the member's keys together, if anything."""
    bend, lateral = member.bend, member.lateral
    if member.only and not (member.bar and not bend and member.foundation is None and not member.releases):
        return 'can go slack only as a plain bar: give it type = "bar", with no curve, bed or release'
    if bend and member.foundation is not None:
        return "is curved, and a bed is for straight members"
    if (bend or member.foundation is not None) and FIXED in (member.EI, *([lateral.EI] if lateral else [])):
        return f"needs a finite EI, since it {'is curved' if bend else 'lies on a bed'}"
    if bend and (member.releases or lateral and member.joints != (FIXED, FIXED)):
        return f"is curved, so its ends cannot {'be released in space' if lateral else 'slide'}"
    if lateral and member.foundation is not None:
        return "lies on a bed, which is for plane frames"
    if lateral and bend and bend.shape == "parabola":
        return "is a parabola, which is for plane frames. An arc may stand in space"
    if lateral and bend and bend.centre and lateral.up:
        return "has its local axes from its centre, so it takes no up"
    return ""


def _stiffness(item: Item | None) -> Expr:
    return FIXED if item is None or item.word() == "rigid" else item.expr()


def _section(keys: Keys) -> Section:
    if "W_el" in keys and "W_pl" in keys:
        raise keys["W_pl"].error("give W_pl for a section of class 1 or 2, or W_el for class 3, not both")
    plastic = "W_pl" in keys
    A, W, fy = (
        constant(keys[key]) if key in keys else None for key in ("A", "W_pl" if plastic else "W_el", "fy")
    )
    curve = keys["curve"].choice(CURVES) if "curve" in keys else None
    return Section(A, W, plastic, fy, curve, A is not None and "EA" in keys)


def _own_end(item: Item, ends: list[str]) -> str:
    if item.name() not in ends:
        raise item.error(f"node {item.name()} is not an end of member {ends[0]}-{ends[1]}")
    return item.name()


def read_restraint(item: Item) -> Expr:
    """A stiffness, "fixed" or "free". A misspelt keyword must not pass for a spring's symbol."""
    word = item.word()
    if word in ("fixed", "rigid", "free"):
        return FREE if word == "free" else FIXED
    misspelt = (
        len(word) > 2 and word.isalpha() and difflib.get_close_matches(word, ("fixed", "free"), cutoff=0.74)
    )
    if misspelt or word in ("pinned", "roller", "hinge", "hinged", "held", "true", "false", "yes", "no"):
        raise item.error(f'expected "fixed", "free" or a spring stiffness, found \'{item.value}\'')
    return constant(item)
