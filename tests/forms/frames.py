"""Frames as users bring them: leaning members, springs, mixed EA, and measured decimals beside symbols."""

import math
import random


def mixed_frame(seed):
    chance = random.Random(seed)
    bays, values = chance.choice([1, 1, 2]), {"L": 6.2, "h": 3.7, "EI": 9000, "P": 11, "q": 4.5}

    def decimal(low, high):
        return round(chance.uniform(low, high), 2)

    def either(symbol, low, high):
        """A measured number, or a symbol with that value."""
        if chance.random() < 0.5:
            return decimal(low, high)
        return symbol if values.setdefault(symbol, decimal(low, high)) else None

    nodes = {f"F{b}": [f"{b}*L", 0] for b in range(bays + 1)}
    nodes |= {f"H{b}": [f"{b}*L", "h"] for b in range(bays + 1)}
    nodes["H0"][0] = either("a", 0.3, 1.1)
    if chance.random() < 0.5:
        nodes[f"F{bays}"] = [f"{bays}*L + {decimal(0.2, 0.9)}", decimal(0.1, 0.6)]
    ends = [[f"F{b}", f"H{b}"] for b in range(bays + 1)] + [[f"H{b}", f"H{b + 1}"] for b in range(bays)]
    if chance.random() < 0.4:
        nodes["R"] = [f"{bays - 0.5}*L", f"h + {either('f', 0.8, 2)}"]
        ends[-1:] = [[ends[-1][0], "R"], ["R", ends[-1][1]]]
    members = [
        {"nodes": pair[:: chance.choice([1, -1])], "EI": f"{chance.randint(1, 4)}*EI"} for pair in ends
    ]
    for member in members:
        if chance.random() < 0.3:
            member["EA"] = either("EA", 2e5, 9e5)
    joint = chance.choice([{}, {"hinges": [ends[-1][1]]}, {"springs": {ends[-1][1]: either("C", 500, 3000)}}])
    members[-1] |= joint
    sprung = {"ux": "fixed", "uy": either("c", 4000, 9000), "rot": decimal(800, 2000)}
    supports = {f"F{b}": chance.choice(["fixed", "pinned", sprung]) for b in range(bays + 1)} | {
        "F0": "fixed"
    }
    kinds = [
        {"qy": "-q", "projected": True},
        {"qn": "q"},
        {"qy": [-2, "-q"], "from": 0.5, "to": 2},
        {"at": 1.25, "Fy": "-P"},
    ]
    loads = [{"node": "H0", "Fx": "P"}, {"member": ends[-1], "qy": "-q"}]
    loads.append({"member": chance.choice(members)["nodes"], **chance.choice(kinds)})
    if chance.random() < 0.3:
        loads.append({"node": "F0", "uy": -0.01})
    tables = {"nodes": nodes, "members": members, "supports": supports, "loads": loads}
    used = {"L", "h", "EI", "P", "q"} | {
        name for name in values if f"'{name}'" in str(tables) or f"+ {name}'" in str(tables)
    }
    return tables | {"values": {name: values[name] for name in sorted(used)}}


def storeys(count, bays=3):
    """A regular frame with a symbol for each member."""
    floors, lines = range(1, count + 1), range(bays + 1)
    ends = [[f"{s - 1}_{b}", f"{s}_{b}"] for s in floors for b in lines]
    ends += [[f"{s}_{b}", f"{s}_{b + 1}"] for s in floors for b in range(bays)]
    return {
        "nodes": {f"{s}_{b}": [f"{b}*L", f"{s}*h"] for s in range(count + 1) for b in lines},
        "members": [{"nodes": pair, "EI": f"EI_{number}"} for number, pair in enumerate(ends)],
        "supports": {f"0_{b}": "fixed" for b in lines},
        "loads": [{"node": f"{s}_0", "Fx": "H"} for s in floors],
        "values": {"L": 6, "h": 3, "H": 10} | {f"EI_{n}": 20000 + 97 * n for n in range(len(ends))},
    }


def polygon(count, closed):
    """A surveyed ring or arch whose members keep their length, with a hinge and a rigid member."""
    turn = (2 if closed else 0.9) * math.pi / count
    places = range(count + (not closed))
    nodes = {
        f"n{i}": [
            round(5 * math.cos(i * turn + 0.03 * (i % 3)), 3),
            round(4 * math.sin(i * turn) + i / 99, 3),
        ]
        for i in places
    }
    members = [{"nodes": [f"n{i}", f"n{(i + 1) % len(places)}"], "EI": "EI"} for i in range(count)]
    members[5]["hinges"], members[8]["EI"] = ["n5"], "rigid"
    return {
        "nodes": nodes,
        "members": members,
        "supports": {"n0": "fixed", f"n{count - 3 if closed else count}": "pinned"},
        "loads": [{"node": "n3", "Fx": "P"}, {"member": ["n6", "n7"], "qy": -2}, {"node": "n0", "uy": -0.01}],
        "values": {"EI": 20000, "P": 10},
    }
