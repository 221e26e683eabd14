"""Frames and readers that the tests of both methods share."""

import random

import symstat
from symstat.model.quantity import ALONG, read_quantity, standard_quantities
from symstat.model.reader import build_frame
from tests.random_frames import random_frame


def get(results, name):
    return results.formula(read_quantity(name, results.frame)).value({})


def beam(loads, supports=None, length=4, **member):
    """One member from A to B along x, simply supported unless told otherwise."""
    return build_frame(
        nodes={"A": [0, 0], "B": [length, 0]},
        members=[{"nodes": ["A", "B"], "EI": 100, **member}],
        supports=supports or {"A": "pinned", "B": "roller"},
        loads=list(map(_placed, loads)),
    )


def varied_frame(seed, axial=True):
    """A random frame with the rarer features too: every kind of load, support, joint and section."""
    tables, chance = random_frame(seed, axial=axial), random.Random(seed)
    first, second, *_, last = members = [m for m in tables["members"] if "type" not in m]
    for brace in (m for m in tables["members"] if "type" in m):
        brace["EI"] = 500
    first["springs"] = {first["nodes"][0]: 3000}
    second["GAs"] = 20000
    last["EI"] = chance.choice(["rigid", "2000*(1 + x/8)^2"])
    tables["supports"]["N00"] = {"ux": "fixed", "uy": 40000, "rot": "fixed", "angle": 30}
    heated = chance.choice(members[:-1])
    heated |= {"alpha_t": 1e-5, "depth": 0.4}
    tables["loads"] += [
        {"member": heated["nodes"], "T": 10, "dT": -25},
        {"member": first["nodes"], "at": 0, "M": 2, "Fx": 1},
        {"member": last["nodes"][::-1], "qy": "-2 - x^2/10", "from": 1, "projected": True},
    ]
    return build_frame(**tables)


def quantities(frame):
    """The usual ones, and some inside the first prismatic members."""
    names = [str(quantity) for quantity in standard_quantities(frame)]
    for member in (member for member in frame.members[:4] if member.EI.is_number):
        names += [f"{kind}({member.j},{member.i},1.75)" for kind in ALONG] + [f"rot({member.i},{member.j})"]
    return names


def difference(ours, theirs, scale=1.0):
    """The greatest difference, as a share of the largest force or displacement."""
    worst, names = 0.0, quantities(theirs.frame)
    for moves in (True, False):
        chosen = [name for name in names if name.startswith(("u", "rot", "deflection")) == moves]
        pairs = [(get(ours, name) / scale, get(theirs, name)) for name in chosen]
        worst = max(worst, max(abs(a - b) for a, b in pairs) / max(abs(b) for _, b in pairs))
    return worst


THRUST = {"node": "B", "Fx": "-P"}
PINNED, CLAMPED = {"A": "pinned", "B": "roller"}, {"A": "fixed", "B": {"uy": "fixed", "rot": "fixed"}}


def strut(supports, loads, values=None, **member):
    """A model in symbols: one member from A to B along x, under the compression P."""
    return symstat.Model(
        nodes={"A": [0, 0], "B": ["L", 0]},
        members=[{"nodes": ["A", "B"], "EI": "EI", **member}],
        supports=supports,
        loads=[THRUST, *map(_placed, loads)],
        values=values or {},
    )


def portal(*loads, values=None):
    return symstat.Model(
        nodes={"A": [0, 0], "B": [0, "h"], "C": ["L", "h"], "D": ["L", 0]},
        members=[{"nodes": list(ends), "EI": "EI"} for ends in ("AB", "BC", "DC")],
        supports={"A": "fixed", "D": "fixed"},
        loads=[{"node": "B", "Fx": "H", "Fy": "-P"}, {"node": "C", "Fy": "-P"}, *loads],
        values=values or {},
    )


def _placed(load):
    return load if load.keys() & {"node", "sway", "mode"} else {"member": ["A", "B"], **load}
