"""Seeded frames that suit the relaxation methods, and the comparison with the exact solution."""

import random
from itertools import pairwise

import symstat

CROSS = [("cross", {}), ("cross", {"simultaneous": True}), ("cross", {"rotations": True})]
STOREY_METHODS = [("kani", {}), ("mcp", {}), ("csonka-werner", {})]
SIMOVIC = [("simovic", {}), ("simovic-combined", {}), ("simovic-restrained", {})]


def numbers(solution, names):
    return {name: solution.value(name) for name in names}


def assert_exact(tables, methods, **common):
    """Each kind of quantity agrees to 1e-6 of its largest, at the ends and inside a member."""
    model = symstat.Model(**tables)
    exact = model.solve(numeric=True)
    i, j = tables["members"][0]["nodes"]
    names = [*exact, f"moment({i},{j},1)", f"deflection({i},{j},1)", f"rot({j},{i})"]
    expected = numbers(exact, names)
    kinds = [("M(", "Rm", "mo"), ("N(", "V(", "Rx", "Ry"), ("ux", "uy", "de", "ro")]
    for method, options in methods:
        found = numbers(model.solve(method, **options, **common), names)
        for kind in kinds:
            alike = [name for name in names if name[:2] in kind]
            largest = max(abs(expected[name]) for name in alike)
            for name in alike:
                assert abs(found[name] - expected[name]) <= 1e-6 * largest, (method, options, name)


def _member(chance, i, j):
    return {"nodes": [i, j][:: chance.choice([1, -1])], "EI": chance.randint(1, 12) * 1000}


def _size(chance):
    return chance.choice([-1, 1]) * chance.randint(5, 90) / 10


def _loads(chance, members, joints):
    """Loads of every kind. One member is heated."""
    loads = [
        {"node": node, key: _size(chance)} for key in ("Fx", "Fy", "M") for node in [chance.choice(joints)]
    ]
    for key in ("qx", "qy"):
        loads.append({"member": chance.choice(members)["nodes"], key: [_size(chance), _size(chance)]})
    loads.append(
        {"member": chance.choice(members)["nodes"], "at": 1.25, "Fx": _size(chance), "Fy": -3, "M": 2}
    )
    heated = chance.choice(members)
    loads.append({"member": heated["nodes"], "T": _size(chance), "dT": _size(chance)})
    for member in members:
        member |= {"alpha_t": 1e-4, "depth": 0.5}
    return loads


def storey_frame(seed, storeys=None, bays=None):
    """Upright columns of unequal height, with pinned feet, a hinge, springs, an overhang and a settlement."""
    chance = random.Random(seed)
    storeys, bays = storeys or chance.randint(1, 3), bays or chance.randint(1, 3)
    nodes = {f"{s}{'abcdefg'[b]}": [6 * b, 4 * s] for s in range(storeys + 1) for b in range(bays + 1)}
    floors = [[name for name in nodes if name[:-1] == str(s)] for s in range(storeys + 1)]
    for foot in floors[0]:
        nodes[foot][1] = chance.choice([0, 0, -1, 1.5])
    columns = [
        _member(chance, *pair) for below, above in pairwise(floors) for pair in zip(below, above, strict=True)
    ]
    beams = [_member(chance, *pair) for floor in floors[1:] for pair in pairwise(floor)]
    kinds = ["fixed", "fixed", "pinned", {"ux": "fixed", "uy": "fixed", "rot": 3000}]
    supports = {foot: chance.choice(kinds) for foot in floors[0]} | {"0a": "fixed"}
    members = columns + beams
    for key, values in (("hinges", None), ("springs", 4000)):
        if chance.random() < 0.5:
            member = members.pop(chance.randrange(1, len(members)))
            end = chance.choice(member["nodes"])
            members.append(member | ({} if "hinges" in member else {key: {end: values} if values else [end]}))
    if chance.random() < 0.3:
        chance.choice(members)["GAs"] = 5000
    joints = [name for floor in floors[1:] for name in floor]
    if chance.random() < 0.5:
        nodes = {"tip": [-2, 4 * storeys + chance.choice([0, 1.5])], **nodes}
        members.append(_member(chance, "tip", floors[-1][0]))
        joints.append("tip")
    loads = [*_loads(chance, members, joints), {"node": "0a", "ux": 0.001, "uy": -0.002, "rot": 0.0005}]
    return {"nodes": nodes, "members": members, "supports": supports, "loads": loads}


def strut_frame(seed, whole):
    """Simović's half-frame, or the whole symmetric frame, under loads of every kind."""
    chance = random.Random(seed)
    storeys, a, l = chance.randint(1, 5), chance.choice([0, 1, 2, 3, -1]), chance.choice([3, 4, 5])
    nodes = {"L0": [-a - l, 0]} | {f"L{s}": [-l, 1 + 3 * s] for s in range(1, storeys + 1)}
    columns = [_member(chance, *pair) for pair in pairwise(nodes)]
    joints, supports = list(nodes)[1:], {"L0": "fixed"}
    beams = [_member(chance, joint, joint.replace("L", "R")) for joint in joints]
    if whole:
        nodes |= {name.replace("L", "R"): [-x, y] for name, (x, y) in nodes.items()}
        columns += [column | {"nodes": [n.replace("L", "R") for n in column["nodes"]]} for column in columns]
        supports["R0"] = "fixed"
    else:
        nodes |= {joint.replace("L", "R"): [0, nodes[joint][1]] for joint in joints}
        supports |= {joint.replace("L", "R"): "roller" for joint in joints}
    members = columns + beams
    loads = [*_loads(chance, members, joints), {"node": "L0", "ux": 0.001, "uy": -0.002, "rot": 0.0005}]
    return {"nodes": nodes, "members": members, "supports": supports, "loads": loads}
