"""Check a model document into a `Frame`. What needs algebra (lengths, positions) is checked in `assembly`."""

from __future__ import annotations

import difflib
import os
from collections.abc import Collection
from dataclasses import replace

from sympy import Expr, S

from symstat.core.errors import suggestion
from symstat.core.text.document import Item, check_format, check_top_level, read_document
from symstat.core.text.expression import parse_ordering
from symstat.model.frame import FIXED, FREE, Frame, Member, Ordering, Support
from symstat.model.load_reader import read_loads
from symstat.model.members import SLIDES, Section, copied
from symstat.model.names import read_names
from symstat.model.parts import constant, known_ends, likeness, node_name, read_node_name
from symstat.model.spaces import PLANE
from symstat.model.values import read_values

MODEL_KEYS = (
    "format", "title", "assume", "units", "nodes", "members", "supports", "loads", "values", "combinations",
    "partial_factors", "names",
)  # fmt: skip
SECTION_KEYS = ("A", "W_el", "W_pl", "fy", "curve")
MEMBER_KEYS = (
    "nodes", "EI", "EA", "GAs", "hinges", "springs", "releases", "type", "alpha_t", "depth", *SECTION_KEYS,
)  # fmt: skip
CURVES = ("a0", "a", "b", "c", "d")
PARTIAL_FACTORS = ("gamma_M0", "gamma_M1")
SUPPORTS = {"fixed": (FIXED, FIXED, FIXED), "pinned": (FIXED, FIXED, FREE), "roller": (FREE, FIXED, FREE)}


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
    nodes = {node_name(name, item): _point(item) for name, item in written.items()}
    members, unlike_members = _members(top["members"], written)
    frame = Frame(
        nodes=nodes,
        members=members,
        supports={
            read_node_name(Item(name, item.place), nodes): _support(item)
            for name, item in top.get("supports", empty_table).entries().items()
        },
        units={
            key: item.text() for key, item in top.get("units", empty_table).table(("force", "length")).items()
        },
        title=top.get("title", Item("")).text(),
        place=document.place,
        partial_factors={
            key: constant(item)
            for key, item in top.get("partial_factors", empty_table).table(PARTIAL_FACTORS).items()
        },
    )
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


def _point(item: Item) -> tuple[Expr, Expr]:
    x, y = item.items(2, "[x, y]")
    return constant(x), constant(y)


def _members(item: Item, nodes: dict[str, Item]) -> tuple[tuple[Member, ...], tuple[Member, ...]]:
    """All members, and those among them that are no copies of earlier ones."""
    members: dict[frozenset[str], Member] = {}
    unlike: list[Member] = []
    checked: dict[object, Member] = {}
    for entry in item.items(shape="a list of members"):
        like = likeness(entry, "nodes")
        if like and like in checked and (ends := known_ends(entry, "nodes", nodes)):
            member = copied(checked[like], {"i": ends[0], "j": ends[1], "place": entry.place})
        else:
            member = checked[like] = _member(entry, nodes)
            unlike.append(member)
        if members.setdefault(frozenset(member.nodes), member) is not member:
            raise entry.error(
                f"a member already joins {member.i} and {member.j}. Put a node on one of the two"
            )
    if not members:
        raise item.error("a model needs at least one member")
    used = frozenset().union(*members)
    for name, node in nodes.items():
        if name not in used:
            raise node.error(f"no member reaches node {name}")
    return tuple(members.values()), tuple(unlike)


def _member(item: Item, nodes: Collection[str]) -> Member:
    keys = item.table(MEMBER_KEYS, required=("nodes",))
    i, j = ends = [read_node_name(end, nodes) for end in keys["nodes"].items(2, "two nodes, [i, j]")]
    if i == j:
        raise item.error(f"member {i}-{j} has zero length: it joins a node to itself")
    bar = "type" in keys and keys["type"].choice(("bar", "beam")) == "bar"
    if "EI" not in keys and not bar:
        raise item.error(f'member {i}-{j} needs EI (an expression, or "rigid"), or type = "bar"')
    joints = dict.fromkeys(ends, FREE if bar else FIXED)
    for hinge in keys["hinges"].items(shape="a list of nodes") if "hinges" in keys else ():
        joints[_own_end(hinge, ends)] = FREE
    slides: dict[str, tuple[str, ...]] = dict.fromkeys(ends, ())
    for name, given in keys["releases"].entries().items() if "releases" in keys else ():
        node = _own_end(Item(name, given.place), ends)
        released = [
            word.choice((*SLIDES, "moment")) for word in (given.items() if given.is_list else [given])
        ]
        slides[node] = tuple(slide for slide in SLIDES if slide in released)
        joints[node] = FREE if "moment" in released else joints[node]
    for name, spring in keys["springs"].entries().items() if "springs" in keys else ():
        if joints[_own_end(Item(name, spring.place), ends)] is FREE:
            raise spring.error(f"the end at {name} is hinged, so it cannot have a spring as well")
        joints[name] = _restraint(spring)
    EI, EA, GAs = (_stiffness(keys.get(key)) for key in ("EI", "EA", "GAs"))
    alpha_t, depth = (keys[key].expr() if key in keys else None for key in ("alpha_t", "depth"))
    return Member(
        i, j, EI, EA, GAs, (joints[i], joints[j]), bar, alpha_t, depth, item.place, _section(keys),
        slides=(slides[i], slides[j]),
    )  # fmt: skip


def _section(keys: dict[str, Item]) -> Section:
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


def _stiffness(item: Item | None) -> Expr:
    return FIXED if item is None or item.word() == "rigid" else item.expr()


def _restraint(item: Item) -> Expr:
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


def _support(item: Item) -> Support:
    if not item.is_table:
        return Support(SUPPORTS[item.choice(SUPPORTS)], place=item.place)
    keys = item.table((*PLANE.movements, "angle"))
    ux, uy, rot = (_restraint(keys[key]) if key in keys else FREE for key in PLANE.movements)
    return Support((ux, uy, rot), constant(keys["angle"]) if "angle" in keys else S.Zero, item.place)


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
