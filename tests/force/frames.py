"""Seeded frames with every feature of the model format, and the comparison with the exact solution."""

import random
from pathlib import Path

from sympy import Rational

from symstat import Model
from symstat.analysis.linear import displacement
from symstat.model.quantity import ALONG, Quantity, standard_quantities
from symstat.model.reader import build_frame

PUBLISHED = Path(__file__).parents[2] / "derivations" / "gidak-samec"
SUPPORTS = [
    "fixed",
    "fixed",
    "pinned",
    {"ux": "fixed", "uy": 7, "rot": 3},
    {"ux": 5, "uy": "fixed"},
    {"uy": "fixed", "rot": "fixed", "angle": 30},
    {"ux": 4, "uy": "fixed", "angle": -45},
]
TURNS = {  # how a frame with a vertical axis is laid down, and by how many degrees that turns it
    "vertical": (lambda x, y: [x + 1, y - 2], 0),
    "horizontal": (lambda x, y: [-y, x], 90),
    "falling diagonal": (lambda x, y: [x - y, x + y], 45),
    "rising diagonal": (lambda x, y: [x + y, y - x], -45),
}


def differences(state, exact=None, inside=True):
    """The quantities in which a state differs from the displacement method's, compared exactly."""
    frame, exact = state.frame, exact or displacement.solve(state.frame)
    quantities = standard_quantities(frame)
    for member in frame.members if inside else ():
        quantities += [Quantity(kind, member.nodes, Rational(5, 4)) for kind in ALONG if not member.bar]
    return [str(q) for q in quantities if exact.field(state.value(q).expr()) != exact.value(q)]


def section(chance):
    """A member's keys, with `ends` for the connections at its first and second node."""
    keys = {"EI": chance.choice([2, 3, 5, 8, 8, 13, "rigid"]), "alpha_t": "1/100", "depth": "1/2"}
    if chance.random() < 0.45:
        keys["EA"] = chance.randint(20, 60)
    if chance.random() < 0.2:
        keys["GAs"] = chance.randint(10, 30)
    return keys | {"ends": [chance.choice(["fixed"] * 7 + ["free", 6]) for _ in range(2)]}


def member(chance, i, j, keys):
    """The member between two nodes, written from either of them."""
    keys = dict(keys)
    if "ends" in keys:
        keys["springs"] = dict(zip((i, j), keys.pop("ends"), strict=True))
    return {"nodes": chance.choice([[i, j], [j, i]]), **keys}


def bar(chance):
    return {"type": "bar", "alpha_t": "1/100"} | ({"EA": 9} if chance.random() < 0.7 else {})


def loads(chance, nodes, members, supports, count=5):
    def size():
        return chance.choice([-7, -3, -2, 1, 4, 5])

    found = []
    for _ in range(count):
        chosen = chance.choice(members)
        on = {"member": chosen["nodes"][:: chance.choice([1, -1])]}
        direction = chance.choice(["qx", "qy", "qn"])
        kinds = [
            {"node": chance.choice(list(nodes)), "Fx": size(), "Fy": size(), "M": chance.choice([0, size()])},
            on | {"at": chance.choice([0, 1, 2, 3]), "Fx": size(), "Fy": size(), "M": size()},
            on | {direction: size()},
            on | {direction: [size(), size()], "from": 0.5, "to": chance.choice([2, 3])},
            on | {direction: "x^2 - 2"} | ({} if direction == "qn" else {"projected": True}),
            on | {"T": size(), "dT": size()},
        ]
        found.append(on | {"T": size()} if chosen.get("type") else chance.choice(kinds))
    if chance.random() < 0.4:
        node, support = chance.choice(list(supports.items()))
        held = {"fixed": ("ux", "uy", "rot"), "pinned": ("ux", "uy"), "roller": ("uy",)}.get(
            str(support), support
        )
        found.append({"node": node} | {key: f"{size()}/10" for key in held if key != "angle"})
    return found


def any_frame(seed):
    """One or two bays and storeys, with a leaning column or a brace. It may be a mechanism."""
    chance = random.Random(seed)
    bays, storeys = chance.choice([(1, 1), (1, 1), (2, 1), (1, 2)])
    nodes = {f"{c}{s}": [3 * c, 4 * s] for c in range(bays + 1) for s in range(storeys + 1)}
    nodes["00"][0] -= chance.choice([0, 3, 2])
    pairs = [(f"{c}{s}", f"{c}{s + 1}") for c in range(bays + 1) for s in range(storeys)]
    pairs += [(f"{c}{s + 1}", f"{c + 1}{s + 1}") for c in range(bays) for s in range(storeys)]
    members = [member(chance, *pair, section(chance)) for pair in pairs]
    members += [member(chance, *pair, bar(chance)) for pair in [("01", "10")] if chance.random() < 0.4]
    supports = {f"{c}0": chance.choice([*SUPPORTS, "roller"]) for c in range(bays + 1)}
    acting = loads(chance, nodes, members, supports)
    return build_frame(nodes=nodes, members=members, supports=supports, loads=acting)


def symmetric_frame(seed, axis="vertical"):
    """A symmetric frame of two storeys under loads that are not. It may be a mechanism."""
    chance = random.Random(seed)
    place, degrees = TURNS[axis]
    points = {"L0": (chance.choice([-3, -6]), 0), "L1": (-3, 4), "L2": (-3, 12)}
    points |= {"R" + name[1]: (-x, y) for name, (x, y) in points.items()}
    paired, single = [("L0", "L1"), ("L1", "L2")], []
    for level, middle in (("1", (0, 4)), ("2", (0, chance.choice([12, 16])))):
        if chance.random() < 0.5:
            points["C" + level] = middle
            paired.append(("L" + level, "C" + level))
        else:
            single.append(("L" + level, "R" + level))
    supports = {"L0": chance.choice(SUPPORTS)}
    supports["R0"] = supports["L0"]
    if isinstance(supports["L0"], dict):
        supports["R0"] = supports["L0"] | {"angle": -supports["L0"].get("angle", 0)}
    if "C1" not in points and chance.random() < 0.4:
        supports = dict(
            zip(chance.sample(["L0", "R0"], 2), [{"ux": 6, "uy": "fixed"}, {"uy": "fixed"}], strict=True)
        )
    if "C1" in points and chance.random() < 0.7:
        points["C0"], supports["C0"] = (0, 0), chance.choice(SUPPORTS[:5])
        single.append(("C0", "C1"))
    single += [("C1", "C2")] * ("C1" in points and "C2" in points)
    members = []
    for i, j in single:
        keys = section(chance)
        keys["ends"][1] = keys["ends"][i[0] == "C"]
        members.append(member(chance, i, j, keys))
    for pair, keys in [(pair, section(chance)) for pair in paired] + [(("L1", "R2"), bar(chance))] * (
        seed % 3 == 0
    ):
        image = (name.translate(str.maketrans("LR", "RL")) for name in pair)
        members += [member(chance, *pair, keys), member(chance, *image, keys)]
    members += [member(chance, "L0", "R0", bar(chance))] * (seed % 4 == 0)
    if degrees:
        spelled = {
            "fixed": {"ux": "fixed", "uy": "fixed", "rot": "fixed"},
            "pinned": {"ux": "fixed", "uy": "fixed"},
        }
        supports = {node: spelled.get(str(support), support) for node, support in supports.items()}
        supports = {node: keys | {"angle": keys.get("angle", 0) + degrees} for node, keys in supports.items()}
    nodes = {name: place(*point) for name, point in points.items()}
    acting = loads(chance, nodes, members, supports, 7)
    return build_frame(nodes=nodes, members=members, supports=supports, loads=acting)


def beam(left, right, acting, **keys):
    """One span A-B of length L, with loads on it."""
    return Model(
        nodes={"A": [0, 0], "B": ["L", 0]},
        members=[{"nodes": ["A", "B"], "EI": "EI", **keys}],
        supports={node: support for node, support in zip("AB", (left, right), strict=True) if support},
        loads=[{"member": ["A", "B"], **load} for load in acting],
    )


def portal(*, column=None, beam=None, right=None, **tables):
    """A portal A-B-C-D. `right` changes the keys of the column D-C alone."""
    keys = {"AB": column, "BC": beam, "DC": right or column}
    usual = {
        "nodes": {"A": [0, 0], "B": [0, "h"], "C": ["L", "h"], "D": ["L", 0]},
        "members": [{"nodes": list(pair), "EI": "EI", **(own or {})} for pair, own in keys.items()],
        "supports": {"A": "fixed", "D": "fixed"},
        "loads": [{"member": ["B", "C"], "qy": "-q"}, {"node": "B", "Fx": "H"}],
    }
    return Model(**usual | tables)
