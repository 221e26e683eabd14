"""Seeded random frames, as the tables of a model file."""

import random


def random_frame(seed, *, axial=True, extras=True):
    """A stable frame of one or two storeys and bays, some with a pitched roof and a leaning leg.

    `axial` gives every member an EA. `extras` adds hinges, springs, a brace and a settlement.
    """
    chance = random.Random(seed)
    storeys, bays = chance.randint(1, 2), chance.randint(1, 2)
    nodes = {f"N{s}{b}": [8 * b, 4 * s] for s in range(storeys + 1) for b in range(bays + 1)}
    nodes["N00"] = [chance.choice([0, -3, -2]), 0]
    columns = [[f"N{s}{b}", f"N{s + 1}{b}"] for s in range(storeys) for b in range(bays + 1)]
    beams = [[f"N{s}{b}", f"N{s}{b + 1}"] for s in range(1, storeys + 1) for b in range(bays)]
    if chance.random() < 0.5:
        left, right = beams.pop()
        nodes["R"] = [nodes[left][0] + 4, nodes[left][1] + chance.choice([3, 1.5])]
        beams += [[left, "R"], ["R", right]]
    members = [
        {"nodes": ends[:: chance.choice([1, -1])], "EI": chance.randint(1, 9) * 1000}
        for ends in columns + beams
    ]
    supports = {f"N0{b}": chance.choice(["fixed", "pinned"]) for b in range(bays + 1)} | {"N00": "fixed"}

    def size():
        return chance.choice([-1, 1]) * chance.randint(5, 90) / 10

    loads = [{"node": f"N{storeys}0", "Fx": size(), "Fy": size(), "M": size()}]
    for member in chance.sample(members, 3):
        ends = member["nodes"][:: chance.choice([1, -1])]
        loads.append(
            {"member": ends, "at": chance.randint(1, 35) / 10, "Fx": size(), "Fy": size(), "M": size()}
        )
    for member in chance.sample(members, 3):
        stretch = chance.choice([{}, {"from": 0.5, "to": 3.2}])
        loads.append(
            {"member": member["nodes"], chance.choice(["qx", "qy", "qn"]): [size(), size()], **stretch}
        )
    if extras:
        hinged = members[len(columns)]
        hinged["hinges"] = [chance.choice(hinged["nodes"])]
        supports["N01"] = {
            "ux": "fixed",
            "uy": chance.choice(["fixed", 5000]),
            "rot": chance.choice(["free", 800]),
        }
        if axial:
            loads.append({"node": "N00", "uy": size() / 1000})
            members.append({"nodes": ["N01", "N10"], "type": "bar", "EI": 10})
    for member in members if axial else ():
        member["EA"] = chance.randint(1, 9) * 10**5
    return {"nodes": nodes, "members": members, "supports": supports, "loads": loads}
