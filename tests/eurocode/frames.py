"""Steel frames in kN and m."""

from itertools import accumulate

import symstat

E, FY = 210e6, 355e3
HEB240 = {"EI": E * 11260e-8, "EA": E * 106e-4, "A": 106e-4, "W_pl": 1053e-6, "fy": FY, "curve": "b"}
IPE240 = {"EI": E * 3892e-8, "EA": E * 39.1e-4, "A": 39.1e-4, "W_pl": 366.6e-6, "fy": FY, "curve": "a"}
N_RK, M_RK, EI = 106e-4 * FY, 1053e-6 * FY, HEB240["EI"]
UNITS = {"force": "kN", "length": "m"}


def column(loads, top=None, foot="pinned", height=6, section=HEB240, **tables):
    """From A up to B, where it is held sideways unless `top` is given."""
    return symstat.Model(
        nodes={"A": [0, 0], "B": [0, height]},
        members=[{"nodes": ["A", "B"], **section}],
        supports={"A": foot, "B": {"ux": "fixed"} if top is None else top},
        loads=loads,
        **{"units": UNITS} | tables,
    )


def storeys(weights, height=4, feet="fixed", H=0):
    """A regular frame: `weights[s][b]` acts down on line b at floor s + 1."""
    lines, floors = range(len(weights[0])), range(1, len(weights) + 1)
    return {
        "nodes": {f"{s}{b}": [6 * b, height * s] for s in (0, *floors) for b in lines},
        "members": [{"nodes": [f"{s - 1}{b}", f"{s}{b}"], **HEB240} for s in floors for b in lines]
        + [{"nodes": [f"{s}{b - 1}", f"{s}{b}"], **IPE240} for s in floors for b in lines[1:]],
        "supports": {f"0{b}": feet for b in lines},
        "loads": [{"node": f"{s}{b}", "Fy": -weights[s - 1][b], "Fx": H} for s in floors for b in lines],
        "units": UNITS,
    }


def found(model, **options):
    """What the check finds for the only combination."""
    (only,) = (
        (symstat.Model(**model) if isinstance(model, dict) else model).check(**options).combinations.values()
    )
    return only


def tube(A, radius, curve="a"):
    """A thin round tube of that area and radius of gyration."""
    return {"EI": E * A * radius**2, "EA": E * A, "A": A, "W_pl": 0.9 * A * radius, "fy": FY, "curve": curve}


def braced(stiffness, N=1800, spring=False, spans=(6, 6), section=HEB240, brace=None):
    """A pinned column from 0 upwards. Each inner node is held by a link 6 long, or by a spring."""
    heights, top = list(accumulate(spans, initial=0)), len(spans)
    tables = {
        "nodes": {str(k): [0, y] for k, y in enumerate(heights)},
        "members": [{"nodes": [str(k), str(k + 1)], **section} for k in range(top)],
        "supports": {"0": "pinned", str(top): {"ux": "fixed"}},
        "loads": [{"node": str(top), "Fy": -N}],
        "units": UNITS,
    }
    for k in range(1, top):
        if spring:
            tables["supports"][str(k)] = {"ux": stiffness}
        else:
            ends = [str(k), f"S{k}"]
            tables["nodes"][f"S{k}"], tables["supports"][f"S{k}"] = [6, heights[k]], "pinned"
            link = brace or {"EI": "rigid", "EA": 6 * stiffness}
            tables["members"].append({"nodes": ends, "hinges": ends, **link})
    return tables


def lattice(N, chord, lacing, panels=12, width=0.5, pitch=1.0, hinged=True, pinned=True):
    """Two chords with posts and diagonals. It is pinned at the middle of its end posts, or a cantilever."""
    bar = {"type": "bar"} if hinged else {}
    nodes = {f"{side}{k}": [x, k * pitch] for k in range(panels + 1) for side, x in (("L", 0), ("R", width))}
    members = [
        {"nodes": [f"{side}{k}", f"{side}{k + 1}"], **chord, **bar} for k in range(panels) for side in "LR"
    ]
    webs = [(f"L{k}", f"R{k}") for k in range(1, panels)]
    webs += [(f"{'LR'[k % 2]}{k}", f"{'RL'[k % 2]}{k + 1}") for k in range(panels)]
    members += [{"nodes": list(ends), **lacing, "type": "bar"} for ends in webs]
    nodes |= {"A": [width / 2, 0], "B": [width / 2, panels * pitch]}
    for middle, k in (("A", 0), ("B", panels)):
        members += [{"nodes": [middle, f"{side}{k}"], "EI": "rigid"} for side in "LR"]
    supports = {"A": "pinned", "B": {"ux": "fixed"}} if pinned else {"A": "fixed"}
    return {
        "nodes": nodes,
        "members": members,
        "supports": supports,
        "loads": [{"node": "B", "Fy": -N}],
        "units": UNITS,
    }


def random_tube(chance, length, least, most):
    """Of a slenderness between those two over that length."""
    radius = length / (76.4 * chance.uniform(least, most))
    return tube(chance.uniform(1, 3) * radius**2, radius, chance.choice(["a", "b", "c"]))


def random_braced(chance):
    """A column of unequal spans, on braces from far too soft to stiff. Some are hinged at the braces."""
    spans = [chance.uniform(3, 6) for _ in range(chance.randint(2, 3))]
    section = random_tube(chance, 4.5, 0.4, 1.5)
    stiffness = 10 ** chance.uniform(-1.3, 1) * 20 * section["EI"] / 4.5**3
    tables = braced(stiffness, 100, chance.random() < 0.3, spans, section)
    tables["members"][0] |= chance.choice([{}, {"hinges": ["1"]}, random_tube(chance, 4.5, 0.4, 1.5)])
    tables["loads"].append({"node": "1", "Fy": -chance.choice([0, 60]), "Fx": chance.choice([0, 1])})
    return tables


def random_laced(chance):
    panels, pinned = chance.randint(4, 6), chance.random() < 0.7
    width = panels * (2 - pinned) / (38.2 * chance.uniform(0.5, 1.6))
    chord = random_tube(chance, 1, 0.4, 1.3)
    lacing = tube(chord["A"] * chance.uniform(0.05, 0.5), chance.uniform(0.006, 0.015))
    return lattice(100, chord, lacing, panels, width, 1.0, chance.random() < 0.6, pinned)


def random_sway(chance):
    """Unequal sections and loads, with a leaning column or a diagonal in some."""
    floors, lines = chance.randint(1, 2), chance.randint(2, 3)
    weights = [[chance.choice([5, 50, 100]) for _ in range(lines)] for _ in range(floors)]
    tables = storeys(weights, feet=chance.choice(["fixed", "pinned"]), H=chance.choice([0, 0.5]))
    for member in tables["members"]:
        member |= random_tube(chance, 4, 0.3, 1.2)
    if lines == 3 and chance.random() < 0.5:
        tables["members"][2]["type"] = "bar"
    if chance.random() < 0.4:
        tables["members"].append({"nodes": ["00", "11"], "type": "bar", **random_tube(chance, 7, 1.5, 3)})
    return tables


def times(tables, factor):
    """The model with all its loads multiplied."""
    loads = [
        {k: round(v * factor, 6) if k in ("Fx", "Fy") else v for k, v in load.items()}
        for load in tables["loads"]
    ]
    return tables | {"loads": loads}


def beside(tables, other, prefix="o", shift=20):
    """Two frames in one model, with nothing between them."""

    def renamed(entry):
        names = {key: [prefix + name for name in entry[key]] for key in ("nodes", "hinges") if key in entry}
        return entry | names | ({"node": prefix + entry["node"]} if "node" in entry else {})

    return tables | {
        "nodes": tables["nodes"] | {prefix + name: [x + shift, y] for name, (x, y) in other["nodes"].items()},
        "supports": tables["supports"] | {prefix + name: kind for name, kind in other["supports"].items()},
        **{key: [*tables[key], *map(renamed, other[key])] for key in ("members", "loads")},
    }
