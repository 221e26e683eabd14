"""Random frames of numbers that use the whole model format."""

import random


def random_tables(seed, storeys=2, bays=2, haunches=True):
    chance = random.Random(seed)
    rigid = chance.choice([0, 0.3, 0.7, 1])
    hinged = chance.choice([0, 0.15, 0.5])
    nodes = {f"{s}_{b}": [4 * b, 3 * s] for s in range(storeys + 1) for b in range(bays + 1)}
    pairs = [((s - 1, b), (s, b), 3) for s in range(1, storeys + 1) for b in range(bays + 1)]
    pairs += [((s, b), (s, b + 1), 4) for s in range(1, storeys + 1) for b in range(bays)]
    for s in range(storeys):
        for b in range(bays):
            pairs += [((s, b + k), (s + 1, b + 1 - k), 5) for k in (0, 1) if chance.random() < 0.25]
    members, loads = [], []
    imposed = chance.random() < 0.5
    for first, second, length in pairs:
        ends = chance.sample(["{}_{}".format(*first), "{}_{}".format(*second)], 2)
        members.append(_member(chance, ends, rigid, hinged, haunches))
        for _ in range(chance.choice([0, 0, 1, 2])):
            loads.append({"member": chance.sample(ends, 2), **_member_load(chance, length, imposed)})
    supports = {f"0_{b}": _support(chance) for b in range(bays + 1)}
    loads += [{"node": chance.choice(list(nodes)), "Fx": chance.randint(1, 9), "Fy": -4} for _ in range(2)]
    if imposed:
        loads.append({"node": "0_0", "uy": "1/10"})
    return {"nodes": nodes, "members": members, "supports": supports, "loads": loads}


def _member(chance, ends, rigid, hinged, haunches):
    member = {"nodes": ends, "EI": chance.randint(50, 400), "alpha_t": "1/1000", "depth": "1/2"}
    if chance.random() < rigid / 2:
        member["EI"] = "rigid"
    elif haunches and chance.random() < 0.04:
        member["EI"] = f"{member['EI']}*(1 + x/4)^-1"
    if chance.random() > rigid:
        member["EA"] = chance.randint(1000, 9000)
    if chance.random() < 0.2:
        member["GAs"] = chance.randint(500, 3000)
    member["hinges"] = [end for end in ends if chance.random() < hinged]
    free = [end for end in ends if end not in member["hinges"]]
    member["springs"] = {end: chance.randint(50, 900) for end in free if chance.random() < 0.15}
    return member


def _member_load(chance, length, imposed):
    size, other = chance.randint(-9, 9), chance.randint(1, 9)
    choices = [
        {"at": chance.choice([0, 1, 1.5, 2, length]), "Fx": size, "Fy": other, "M": chance.randint(-3, 3)},
        {chance.choice(["qx", "qy", "qn"]): other},
        {chance.choice(["qx", "qy", "qn"]): [size, other], "from": 0.5, "to": chance.choice([2, length])},
        {chance.choice(["qx", "qy"]): [size, other], "projected": True},
        {"qy": f"{other}*x^2/9", "from": 1},
    ]
    return chance.choice(choices + [{"T": size, "dT": other}] * imposed)


def _support(chance):
    spring = {"ux": chance.choice(["free", 300]), "uy": chance.choice(["fixed", 2000]), "rot": 500}
    turned = {"uy": "fixed", "ux": chance.choice(["free", 100]), "angle": "180*atan(3/4)/pi"}
    return chance.choice(["fixed", "fixed", "pinned", "roller", spring, turned])
