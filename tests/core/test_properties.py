"""Seeded random frames: against PyNite, between methods, and under changes that must not matter."""

import copy
import math

import numpy as np
import pytest
from Pynite import FEModel3D

import symstat
from symstat.core.algebra.linear import Linear
from symstat.results.state import State
from tests.random_frames import random_frame


def numbers(tables, method="displacement"):
    solution = symstat.Model(**tables).solve(method)
    return {name: solution.value(name) for name in solution}


def pynite(tables):
    """The same frame in PyNite, held in its plane. Iy = Iz, so its choice of local axes does not matter."""
    peer, nodes, directions = FEModel3D(), tables["nodes"], {"Fx": "FX", "Fy": "FY", "M": "MZ"}
    peer.add_material("unit", 1, 1, 0.3, 0)
    for name, (x, y) in nodes.items():
        peer.add_node(name, x, y, 0)
        given = tables["supports"].get(name, {})
        held = {
            "fixed": dict.fromkeys(("ux", "uy", "rot"), "fixed"),
            "pinned": dict.fromkeys(("ux", "uy"), "fixed"),
        }
        given = held[given] if isinstance(given, str) else given
        ux, uy, rot = (given.get(key) == "fixed" for key in ("ux", "uy", "rot"))
        peer.def_support(name, ux, uy, True, True, True, rot)
        for key, dof in (("uy", "DY"), ("rot", "RZ")):
            if isinstance(given.get(key), int):
                peer.def_support_spring(name, dof, given[key])
    names = {}
    for member in tables["members"]:
        i, j = member["nodes"]
        name = names[i, j] = f"{i}-{j}"
        peer.add_section(name, member["EA"], member["EI"], member["EI"], 1)
        peer.add_member(name, i, j, "unit", name)
        hinges = (i, j) if member.get("type") == "bar" else member.get("hinges", ())
        peer.def_releases(name, Rzi=i in hinges, Rzj=j in hinges)
    for load in tables["loads"]:
        if "uy" in load:
            peer.def_node_disp(load["node"], "DY", load["uy"])
        elif "node" in load:
            for key, direction in directions.items():
                peer.add_node_load(load["node"], direction, load[key])
        else:
            i, j = load["member"]
            dx, dy = (b - a for a, b in zip(nodes[i], nodes[j], strict=True))
            length = math.hypot(dx, dy)
            if "at" in load:
                name, at = (
                    (names[i, j], load["at"]) if (i, j) in names else (names[j, i], length - load["at"])
                )
                for key, direction in directions.items():
                    peer.add_member_pt_load(name, direction, load[key], at)
            for key, shares in {"qx": (1, 0), "qy": (0, 1), "qn": (-dy / length, dx / length)}.items():
                for direction, share in zip(("FX", "FY"), shares, strict=True) if key in load else ():
                    sizes = [share * q for q in load[key]]
                    peer.add_member_dist_load(
                        names[i, j], direction, *sizes, load.get("from"), load.get("to")
                    )
    peer.analyze_linear(check_stability=False)
    return peer


@pytest.mark.parametrize("seed", range(12))
def test_against_pynite(seed):
    tables = random_frame(seed)
    ours, peer = numbers(tables), pynite(tables)
    for name, node in peer.nodes.items():
        theirs = [result["Combo 1"] for result in (node.DX, node.DY, node.RZ)]
        found = [ours[f"{kind}({name})"] for kind in ("ux", "uy", "rot")]
        assert found == pytest.approx(theirs, rel=1e-7, abs=1e-11), name
    for member in peer.members.values():
        i, j = member.i_node.name, member.j_node.name
        forces = next(iter(member.sub_members.values())).F("Combo 1").ravel()
        assert [ours[f"M({i},{j})"], ours[f"M({j},{i})"]] == pytest.approx(
            forces[[5, 11]], rel=1e-7, abs=1e-8
        )


@pytest.mark.parametrize("seed", range(6))
def test_both_methods_agree_exactly(seed):
    model = symstat.Model(**random_frame(seed, axial=seed % 2 == 0))
    ours, theirs = model.solve(), model.solve("stiffness")
    assert all(ours[name] == theirs[name] for name in ours)


@pytest.mark.parametrize("seed", range(4))
def test_rigid_members_are_the_limit_of_stiff_ones(seed):
    tables = random_frame(seed, axial=False)
    stiff = {**tables, "members": [{**member, "EA": 1e18} for member in tables["members"]]}
    assert numbers(tables) == pytest.approx(numbers(stiff), abs=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_reversing_members_changes_nothing(seed):
    tables = random_frame(seed)
    turned = copy.deepcopy(tables)
    for member in turned["members"]:
        member["nodes"] = member["nodes"][::-1]
    for load in turned["loads"]:
        if "qn" in load:  # local y has turned round with the member
            load["qn"] = [-q for q in load["qn"]]
    assert numbers(turned) == pytest.approx(numbers(tables), rel=1e-13)


@pytest.mark.parametrize("seed", range(3))
def test_turning_the_model_changes_no_member_force(seed):
    tables = random_frame(seed)

    def turn(x, y):
        return f"({x})*cos(pi/6) - ({y})*sin(pi/6)", f"({x})*sin(pi/6) + ({y})*cos(pi/6)"

    turned = copy.deepcopy(tables)
    turned["nodes"] = {name: turn(*point) for name, point in tables["nodes"].items()}
    turned["supports"]["N00"] = {"ux": "fixed", "uy": "fixed", "rot": "fixed", "angle": 30}
    turned["supports"]["N01"]["angle"] = 30
    for load in turned["loads"]:
        if "Fx" in load:
            load["Fx"], load["Fy"] = turn(load["Fx"], load["Fy"])
        elif "qx" in load or "qy" in load:
            load["qx"], load["qy"] = zip(
                *map(turn, load.get("qx", (0, 0)), load.get("qy", (0, 0))), strict=True
            )
    before, after = numbers(tables), numbers(turned)
    forces = [name for name in before if name[0] in "MNV" or name.startswith("rot")]
    assert [after[name] for name in forces] == pytest.approx([before[name] for name in forces], rel=1e-13)


@pytest.mark.parametrize("seed", range(4))
def test_reciprocity(seed):
    tables = random_frame(seed, axial=seed % 2 == 0)
    tables["members"][0] |= {
        "GAs": 4000,
        "EI": "3000*(1 + x/9)",
        "springs": {tables["members"][0]["nodes"][1]: 700},
    }
    ends = tables["members"][0]["nodes"]
    first = symstat.Model(**{**tables, "loads": [{"member": ends, "qn": 1, "from": 1, "to": 2}]}).solve()
    second = symstat.Model(**{**tables, "loads": [{"node": "N11", "M": 1}]}).solve()
    gauss = [(1.5 + t / 2, w / 2) for t, w in zip(*np.polynomial.legendre.leggauss(6), strict=True)]
    deflection = second[f"deflection({ends[0]},{ends[1]},x)"]
    work = sum(w * float(deflection.evalf(30, subs={"x": s})) for s, w in gauss)
    assert first.value("rot(N11)") == pytest.approx(work, rel=1e-10)


def test_the_equilibrium_check_can_fail(cases):
    state = symstat.load(cases / "portal.toml").solve()._results
    forces = [dict(member) for member in state.forces]
    forces[1][1] += Linear.of(state.field.one / 10**9)
    with pytest.raises(symstat.MethodError, match="equilibrium"):
        State(state.structure, state.motion, forces, state.solved)
