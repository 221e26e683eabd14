"""Seeded space frames, and the polygon that stands for a curved member."""

import math
import random

import numpy as np
import sympy

import symstat
from symstat.analysis.linear.sparse import solver as sparse
from symstat.core.text.expression import parse
from symstat.model.quantity import read_quantity


def in_floats(model):
    """A function from a quantity's name to its value by the sparse solver."""
    results = sparse.solve(model._frame)
    return lambda name: float(results.formula(read_quantity(name, results.frame)).expr)


def space_frame(seed):
    """A table on four legs, one of them leaning, with a brace, hinges, a spring and most kinds of load."""
    chance = random.Random(seed)

    def size():
        return chance.choice([-1, 1]) * chance.randint(5, 90) / 10

    corners = {"1": (0, 0), "2": (4, 0), "3": (4, 3), "4": (0, 3)}
    nodes = {f"{level}{n}": [x, 4 * (level == "T"), z] for level in "FT" for n, (x, z) in corners.items()}
    nodes["F1"] = chance.choice([[-3, 0, 0], [0, 0, -3], [-2, 0, -4]])
    ends = [[f"F{n}", f"T{n}"] for n in corners] + [[f"T{a}", f"T{b}"] for a, b in ("12", "23", "34", "41")]
    members = [
        {
            "nodes": pair[:: chance.choice([1, -1])],
            **{key: chance.randint(1, 9) * 1000 for key in ("EI_y", "EI_z", "GJ")},
            "EA": chance.randint(1, 9) * 10**5,
        }
        for pair in ends
    ]
    members[5]["hinges"] = [chance.choice(members[5]["nodes"])]
    members[6]["releases"] = {members[6]["nodes"][0]: "torsion"}
    loads = [{"node": "T3", **{key: size() for key in ("Fx", "Fy", "Fz", "Mx", "My", "Mz")}}]
    for member in chance.sample(members, 2):
        point = {key: size() for key in ("Fx", "Fy", "Fz", "Mx", "My", "Mz")}
        loads.append({"member": member["nodes"], "at": chance.randint(1, 28) / 10, **point})
    for member, key in zip(chance.sample(members, 3), ("qx", "qy", "qz"), strict=True):
        loads.append({"member": member["nodes"], key: [size(), size()], "from": 0.5, "to": 2.5})
    loads.append({"node": "F2", "uz": size() / 1000})
    members.append({"nodes": ["T1", "T3"], "type": "bar", "EA": 10**5})
    spring = {"ux": "fixed", "uy": 5000, "uz": "fixed", "roty": 800}
    supports = {"F1": "fixed", "F2": "fixed", "F3": "pinned", "F4": spring}
    return {"nodes": nodes, "members": members, "supports": supports, "loads": loads}


def polygon(point, count, member, supports, loads, spread=()):
    """Straight members through point(0) .. point(1), from A to B. `loads` are at shares of the way."""
    names = ["A", *(f"P{k}" for k in range(1, count)), "B"]
    ends = [names[k : k + 2] for k in range(count)]
    return symstat.Model(
        nodes={name: [round(float(c), 13) for c in point(k / count)] for k, name in enumerate(names)},
        members=[
            {"nodes": pair, **(member(k / count + 0.5 / count) if callable(member) else member)}
            for k, pair in enumerate(ends)
        ],
        supports=supports,
        loads=[{"node": names[round(share * count)], **load} for share, load in loads]
        + [{"member": pair, **load} for pair in ends for load in spread],
    )


def extrapolated(value):
    """The limit of value(count), whose error falls as 1/count²."""
    return (4 * np.array(value(160)) - np.array(value(80))) / 3


def on_circle(start, end, rise):
    """The point of an arc above the share t of its chord."""
    (x, y), (dx, dy) = start, (end[0] - start[0], end[1] - start[1])
    L = math.hypot(dx, dy)
    radius = (L * L / 4 + rise * rise) / (2 * abs(rise))

    def point(t):
        h = math.copysign(1, rise) * (math.sqrt(radius**2 - (t - 0.5) ** 2 * L * L) - radius + abs(rise))
        return x + t * dx - h * dy / L, y + t * dy + h * dx / L

    return point


def same(found, expected):
    """Whether two expressions agree to 25 digits, at a seeded point with every symbol between 0.5 and 1.2."""
    expected = parse(expected)
    symbols = (found - expected).free_symbols
    point = {s: sympy.Rational(random.Random(s.name).randint(500, 1200), 1000) for s in symbols}
    return abs((found - expected).xreplace(point).evalf(40)) < 1e-25
