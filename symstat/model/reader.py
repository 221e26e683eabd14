"""Check a model document into a `Frame`. What needs algebra (lengths, positions) is checked in `assembly`."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace

from sympy import Expr, S

from symstat.core.errors import suggestion
from symstat.core.text.document import Item, check_format, check_top_level, read_document
from symstat.core.text.expression import parse_ordering
from symstat.model.frame import FIXED, FREE, Frame, Member, Ordering, Support
from symstat.model.load_reader import read_loads
from symstat.model.loads import OUT_OF_PLANE
from symstat.model.member_reader import SPACE_KEYS, read_member, read_restraint
from symstat.model.members import copied
from symstat.model.names import read_names
from symstat.model.parts import (
    Points,
    constant,
    in_space,
    known_ends,
    likeness,
    node_name,
    read_node_name,
    read_point,
)
from symstat.model.quantity import turning_nodes
from symstat.model.spaces import PLANE, SPACE, Space
from symstat.model.values import read_values

MODEL_KEYS = (
    "format", "title", "assume", "units", "nodes", "members", "supports", "loads", "values", "combinations",
    "partial_factors", "names",
)  # fmt: skip
PARTIAL_FACTORS = ("gamma_M0", "gamma_M1")
SUPPORTS = {"fixed": (FIXED, FIXED, FIXED), "pinned": (FIXED, FIXED, FREE), "roller": (FREE, FIXED, FREE)}
SPACE_SUPPORTS = {
    "fixed": (FIXED,) * 6,
    "pinned": (FIXED,) * 3 + (FREE,) * 3,
    "roller": (FREE, FIXED) + (FREE,) * 4,
}
_OUT_OF_PLANE = {*SPACE_KEYS, *SPACE.movements, *SPACE.forces, *OUT_OF_PLANE} - {
    *PLANE.movements,
    *PLANE.forces,
}


def load_frame(path: str | os.PathLike[str]) -> Frame:
    return read_frame(read_document(path))


def build_frame(**tables: object) -> Frame:
    """A frame from Python data in the file's own words."""
    return read_frame(Item(tables))


def read_frame(document: Item) -> Frame:
    check_format(document)
    check_top_level(document, ("members", "loads", "assume", "title"))
    top = document.table(MODEL_KEYS, required=("nodes", "members"))
    empty_table, empty_list = Item({}), Item([])
    written = top["nodes"].entries()
    triples = sum(item.is_list and len(item.value) == 3 for item in written.values())
    given = SPACE if 2 * triples > len(written) else PLANE  # the few that differ are the mistakes
    nodes = {node_name(name, item): read_point(item, given) for name, item in written.items()}
    flat = given is SPACE and not any(z != 0 for *_, z in nodes.values()) and not _leaves_plane(top)
    space = PLANE if flat else given
    nodes = {name: point[:2] for name, point in nodes.items()} if flat else nodes
    members, unlike_members = _members(top["members"], written, nodes, space)
    frame = Frame(
        nodes=nodes,
        members=members,
        supports={
            read_node_name(Item(name, item.place), nodes): _support(item, space)
            for name, item in top.get("supports", empty_table).entries().items()
        },
        units={
            key: item.text() for key, item in top.get("units", empty_table).table(("force", "length")).items()
        },
        title=top.get("title", Item("")).text(),
        place=document.place,
        space=space,
        flat=flat,
        partial_factors={
            key: constant(item)
            for key, item in top.get("partial_factors", empty_table).table(PARTIAL_FACTORS).items()
        },
    )
    frame = _with_ball_joints(frame) if space is SPACE else frame
    loads, unlike_loads = read_loads(top.get("loads", empty_list), frame)
    frame = replace(frame, loads=unlike_loads)
    frame = replace(frame, combinations=_combinations(top.get("combinations", empty_table), frame.cases))
    symbols = replace(frame, members=unlike_members).symbols  # the copies have no others
    frame = replace(
        frame,
        loads=loads,
        assume=_orderings(top.get("assume", empty_list)),
        values=read_values(top["values"], symbols) if "values" in top else {},
        names=read_names(top["names"], symbols) if "names" in top else {},
    )
    vars(frame)["symbols"] = symbols
    return frame


def _leaves_plane(top: Mapping[str, Item]) -> bool:
    """Whether a model at z = 0 uses a word that only a space frame has, or a centre off that plane."""
    waiting = [top[key].value for key in ("members", "loads") if key in top]
    waiting += [item.value for item in top["supports"].entries().values()] if "supports" in top else []
    while waiting:
        value = waiting.pop()
        if isinstance(value, Mapping):
            centre = value.get("centre")
            if value.keys() & _OUT_OF_PLANE or isinstance(centre, list | tuple) and any(centre[2:]):
                return True
            waiting += value.values()
        elif isinstance(value, list | tuple):
            waiting += value
        elif isinstance(value, str) and value.strip().casefold() == "torsion":
            return True
    return False


def _with_ball_joints(frame: Frame) -> Frame:
    """A bar passes no torsion, nor does a node at which every member is hinged."""
    turning = turning_nodes(frame)

    def loosened(member: Member) -> Member:
        if member.joints == (FIXED, FIXED):
            return member
        first, second = (
            (*slides, "torsion")
            if (member.bar or node not in turning) and "torsion" not in slides
            else slides
            for node, slides in zip(member.nodes, member.slides, strict=True)
        )
        return replace(member, slides=(first, second))

    return replace(frame, members=tuple(map(loosened, frame.members)))


def _members(
    item: Item, written: Mapping[str, Item], nodes: Points, space: Space
) -> tuple[tuple[Member, ...], tuple[Member, ...]]:
    """All members, and those among them that are no copies of earlier ones."""
    members: dict[frozenset[str], Member] = {}
    unlike: list[Member] = []
    checked: dict[object, Member] = {}
    for entry in item.items(shape="a list of members"):
        like = likeness(entry, "nodes")
        if like and like in checked and (ends := known_ends(entry, "nodes", nodes)):
            member = copied(checked[like], {"i": ends[0], "j": ends[1], "place": entry.place})
        else:
            member = checked[like] = read_member(entry, nodes, space)
            unlike.append(member)
        if members.setdefault(frozenset(member.nodes), member) is not member:
            raise entry.error(
                f"a member already joins {member.i} and {member.j}. Put a node on one of the two"
            )
    if not members:
        raise item.error("a model needs at least one member")
    used = frozenset().union(*members)
    for name, node in written.items():
        if name not in used:
            raise node.error(f"no member reaches node {name}")
    return tuple(members.values()), tuple(unlike)


def _support(item: Item, space: Space) -> Support:
    if not item.is_table:
        return Support(
            (SPACE_SUPPORTS if space is SPACE else SUPPORTS)[item.choice(SUPPORTS)], place=item.place
        )
    keys = in_space(item.table(dict.fromkeys((*space.movements, "rot", "angle"))), space)
    held = tuple(read_restraint(keys[key]) if key in keys else FREE for key in space.movements)
    return Support(held, constant(keys["angle"]) if "angle" in keys else S.Zero, item.place)


def _combinations(table: Item, cases: list[str]) -> dict[str, dict[str, Expr]]:
    combinations = {}
    for name, item in table.entries().items():
        if name in cases:
            raise item.error(f"'{name}' is already the name of a load case")
        for case, factor in item.entries().items():
            if case not in cases:
                raise factor.error(f"no load has the case '{case}'. {suggestion(case, cases)}")
        combinations[name] = {case: constant(factor) for case, factor in item.entries().items()}
    return combinations


def _orderings(item: Item) -> tuple[Ordering, ...]:
    orderings = []
    for entry in item.items(shape='a list such as ["a < L"]'):
        text = entry.text()
        with entry.place.blame():
            orderings += [
                Ordering(excess, strict, text, entry.place) for excess, strict in parse_ordering(text)
            ]
    return tuple(orderings)
