"""Frames for the buckling tests, and a mesh of cubic elements to judge them by."""

import random
from itertools import product

import numpy as np
import scipy.linalg

from symstat import Model

HELD = {"ux": "fixed"}
ENDS = {
    "pinned": {"A": "pinned", "B": HELD},
    "cantilever": {"A": "fixed"},
    "propped": {"A": "fixed", "B": HELD},
    "clamped": {"A": "fixed", "B": {"ux": "fixed", "rot": "fixed"}},
    "guided": {"A": "fixed", "B": {"rot": "fixed"}},
}


def foot(spring):
    return {"ux": "fixed", "uy": "fixed", "rot": spring}


def column(supports, loads=({"node": "B", "Fy": "-P"},), **member):
    return Model(
        nodes={"A": [0, 0], "B": [0, "L"]},
        members=[{"nodes": ["A", "B"], "EI": "EI", **member}],
        supports=ENDS[supports] if isinstance(supports, str) else supports,
        loads=list(loads),
    )


def unit(model):
    """The model with 1 for every symbol."""
    return model.set(dict.fromkeys(model.symbols, 1))


def random_portal(seed, axial=True):
    """The tables of a portal with a leaning leg, springs, hinges and perhaps a brace. Loads are on nodes."""
    chance = random.Random(seed)
    nodes = {
        "A": [chance.choice([0, -3, 1]), 0],
        "B": [0, 4],
        "C": [5, chance.choice([4, 4, 6])],
        "D": [5, 0],
    }
    members = [{"nodes": list(ends), "EI": chance.randint(1, 9) * 100} for ends in ("AB", "BC", "DC")]
    members[1] |= chance.choice([{}, {"hinges": ["C"]}, {"springs": {"B": 150, "C": 40}}])
    if chance.random() < 0.4:
        members.append({"nodes": ["A", "C"], "type": "bar", "EI": 30})
    for member in members if axial else ():
        member["EA"] = chance.randint(1, 9) * 10**4
    supports = {
        "A": chance.choice(["fixed", foot(200)]),
        "D": chance.choice(["fixed", "pinned", {"ux": 90, "uy": "fixed", "angle": 30}]),
    }
    loads = [
        {"node": "B", "Fx": chance.randint(-3, 3), "Fy": -chance.randint(4, 9)},
        {"node": "C", "Fy": chance.randint(-9, 5), "M": chance.randint(-5, 5)},
    ]
    return {"nodes": nodes, "members": members, "supports": supports, "loads": loads}


def meshed_factors(tables, count):
    """The lowest factors of 8 and of 16 cubic elements to a member, extrapolated in the fourth power."""
    coarse, fine = (_meshed(tables, elements)[:count] for elements in (8, 16))
    return fine + (fine - coarse) / 15


def _meshed(tables, n):
    """Every member must have EA."""
    numbers, elements, springs = {}, [], []

    def dof(*key):
        return numbers.setdefault(key, len(numbers))

    for m, member in enumerate(tables["members"]):
        i, j = member["nodes"]
        stations = [[dof(name, k) for k in range(3)] for name in (i, *((m, s) for s in range(1, n)), j)]
        hinges = member["nodes"] if member.get("type") == "bar" else member.get("hinges", [])
        for node, k in (dict.fromkeys(hinges, 0) | member.get("springs", {})).items():
            stations[0 if node == i else n][2] = dof(m, node, "own")
            springs.append((k, {dof(m, node, "own"): 1, dof(node, 2): -1}))
        span = np.subtract(tables["nodes"][j], tables["nodes"][i]) / n
        elements += [(stations[s] + stations[s + 1], member, span) for s in range(n)]
    held = []
    for node, support in tables["supports"].items():
        words = (
            {"fixed": foot("fixed"), "pinned": foot("free")}[support] if isinstance(support, str) else support
        )
        c, s = (f(np.radians(words.get("angle", 0))) for f in (np.cos, np.sin))
        for key, shares in (("ux", (c, s, 0)), ("uy", (-s, c, 0)), ("rot", (0, 0, 1))):
            form, k = {dof(node, axis): share for axis, share in enumerate(shares)}, words.get(key, "free")
            held += [form] if k == "fixed" else []
            springs += [] if isinstance(k, str) else [(k, form)]

    def vector(form):
        return np.bincount(list(form), list(form.values()), len(numbers))

    K = sum((k * np.outer(vector(form), vector(form)) for k, form in springs), np.zeros((len(numbers),) * 2))
    local = [_element(member, span) for _, member, span in elements]
    for (dofs, _, _), (k, _, _) in zip(elements, local, strict=True):
        K[np.ix_(dofs, dofs)] += k
    F = sum(
        vector({dof(load["node"], axis): load.get(key, 0) for axis, key in enumerate(("Fx", "Fy", "M"))})
        for load in tables["loads"]
    )
    Z = scipy.linalg.null_space([vector(form) for form in held])
    u, G = Z @ np.linalg.solve(Z.T @ K @ Z, Z.T @ F), np.zeros_like(K)
    for (dofs, _, _), (_, g, axial) in zip(elements, local, strict=True):
        G[np.ix_(dofs, dofs)] -= (axial @ u[dofs]) * g
    inverse = scipy.linalg.eigvalsh(Z.T @ G @ Z, Z.T @ K @ Z)[::-1]
    return 1 / inverse[inverse > 0]


def _element(member, span):
    """The elastic matrix, the geometric one for a unit tension, and the axial force's row."""
    l = np.hypot(*span)
    c, s = span / l
    stretch = np.array([-c, -s, 0, c, s, 0])
    T = np.kron(np.eye(2), [[-s, c, 0], [0, 0, l]])
    k = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) * member["EI"] / l**3
    g = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]) / (30 * l)
    return (
        T.T @ k @ T + np.outer(stretch, stretch) * member["EA"] / l,
        T.T @ g @ T,
        stretch * member["EA"] / l,
    )


def random_storeys(seed, symbols=(), shape=None):
    """The tables of a frame with measured coordinates and every kind of member, partly in `symbols`."""
    chance = random.Random(seed)
    storeys, bays = shape or chance.choice([(1, 1), (1, 2), (2, 1)])
    values = {"EI": 900, "P": 7, "h": 3.5, "C": 400}

    def number(name, times=1):
        return f"{times}*{name}" if name in symbols else times * values[name]

    def name(level, line):
        return f"n{level}_{line}"

    nodes = {
        name(level, line): [5 * line + chance.choice([0, 0, 0.35, -0.72]), number("h", level)]
        for level in range(storeys + 1)
        for line in range(bays + 1)
    }
    members, loads = [], []
    for level, line in product(range(1, storeys + 1), range(bays + 1)):
        top = name(level, line)
        members.append({"nodes": [name(level - 1, line), top][:: chance.choice([1, -1])]})
        loads.append(
            {"node": top, "Fx": chance.randint(-2, 2), "Fy": number("P", chance.choice([-3, -2, -1, 1]))}
        )
        if line:
            members[-1] |= chance.choice([{}, {}, {"EI": "rigid", "hinges": members[-1]["nodes"]}])
            beam = [name(level, line - 1), top]
            ends = [{}, {"hinges": beam[1:]}, {"hinges": beam[:1]}, {"springs": {top: number("C")}}]
            members.append({"nodes": beam, **chance.choice(ends)})
            loads += [{"member": beam, "at": 1.5, "Fx": 4, "Fy": -2}] * (chance.random() < 0.3)
            members += [{"nodes": [name(level - 1, line - 1), top], "type": "bar"}] * (chance.random() < 0.3)
    members = [
        {"EI": number("EI", chance.randint(1, 4))}
        | chance.choice([{}, {"EA": 2.1e5}, {} if "EI" in member else {"GAs": 3e4}])
        | member
        for member in members
    ]
    feet = ["pinned", "fixed", foot(number("C", 2)), {"ux": 900, "uy": "fixed", "angle": 30}]
    supports = {name(0, line): chance.choice(feet) if line else "fixed" for line in range(bays + 1)}
    loads[0]["Fy"] = number("P", -4)
    given = {symbol: values[symbol] for symbol in symbols if symbol in str([nodes, members, supports, loads])}
    return {"nodes": nodes, "members": members, "supports": supports, "loads": loads, "values": given}
