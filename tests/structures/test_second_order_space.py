"""Second order in space, against the plane solver, the amplified cantilever, first order and PyNite."""

import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import symstat
from tests.structures.models import in_floats, space_frame
from tests.structures.test_space import MOVEMENTS, REACTIONS, by_pynite

SECTION = {"EI_z": 2000, "EI_y": 900, "GJ": 700}


def cantilever(P, *loads, **member):
    return symstat.Model(
        nodes={"A": [0, 0, 0], "B": [3, 0, 0]},
        members=[{"nodes": ["A", "B"], **SECTION, **member}],
        supports={"A": "fixed"},
        loads=[{"node": "B", "Fx": -P, "Fy": 2, "Fz": 5, "Mx": 7}, *loads],
    )


@pytest.mark.parametrize("axial", [None, "first-order"])
@pytest.mark.parametrize("P", [50, 240, -4000])
def test_a_cantilever_is_amplified_about_both_axes(P, axial):
    solution = cantilever(P).solve("second-order", axial=axial)
    for H, EI, u, end, along, sense in ((2, 2000, "uy", "Mz", "", 1), (5, 900, "uz", "My", "_z", -1)):
        k = np.sqrt(complex(P / EI))
        assert solution.value(f"{u}(B)") == pytest.approx((H * (np.tan(3 * k) / k - 3) / P).real, 1e-9)
        assert solution.value(f"{end}(A,B)") == pytest.approx(-sense * (H * np.tan(3 * k) / k).real, 1e-9)
        inside = sense * (H * np.sin(2 * k) / (k * np.cos(3 * k))).real
        assert solution.value(f"{end}(A,B,1)") == pytest.approx(inside, 1e-8)
        assert solution.value(f"{end}(B,A,2)") == pytest.approx(inside, 1e-8)
        assert solution.value(f"max_deflection{along}(A,B)") == pytest.approx(solution.value(f"{u}(B)"))
    assert solution.value("rotx(B)") == pytest.approx(7 * 3 / 700)
    assert any("lateral-torsional" in note for note in solution.notes)


def portal(place, vector, couple, fixed, EA, **lateral):
    """With a haunch, a hinge, a spring, shear strain, heat, and loads along its members."""
    points = {"A": (0, 0), "B": (0, 4), "C": (6, 5), "D": (7, 0)}
    EI = "EI_z" if lateral.pop("in_first_plane", False) else "EI_y" if lateral else "EI"
    other = {{"EI_z": "EI_y", "EI_y": "EI_z"}[EI]: 10**5, "GJ": 10**5} if lateral else {}
    members = [
        {"nodes": ["A", "B"], EI: "3000 + 200*x", "alpha_t": 1e-5},
        {"nodes": ["B", "C"], EI: 5000, "springs": {"B": 9000}, "GAs": 10**5},
        {"nodes": ["D", "C"], EI: 4000, "hinges": ["C"]},
    ]
    for member in members:
        i, j = (np.array(points[node]) for node in member["nodes"])
        member |= other | EA | ({"up": lateral["up"](*(j - i))} if lateral else {})
    return symstat.Model(
        nodes={name: place(*point) for name, point in points.items()},
        members=members,
        supports={"A": fixed, "D": fixed},
        loads=[
            {"node": "B", **vector("F", 20, -300), **couple(11)},
            {"member": ["D", "C"], "at": 2, **vector("F", 9, -350), **couple(-8)},
            {"member": ["B", "C"], **vector("q", 3, -25), "from": 1},
            {"member": ["A", "B"], "qt": "-10*x"},
            {"member": ["A", "B"], "T": 30},
        ],
    )


@pytest.mark.parametrize("EA", [{}, {"EA": 10**5}])
@pytest.mark.parametrize("first", [True, False])
def test_a_plane_frame_keeps_its_results_in_any_plane(first, EA):
    turn = Rotation.random(random_state=first + 2 * len(EA))

    def place(x, y, z=0):
        return turn.apply([x, y, z]).round(13).tolist()

    def vector(key, *parts):
        return {key + axis: size for axis, size in zip("xyz", place(*parts), strict=True)}

    plane = portal(
        lambda *p: list(p), lambda k, x, y: {k + "x": x, k + "y": y}, lambda M: {"M": M}, "fixed", EA
    ).solve("second-order")
    up = (lambda x, y: place(-y, x)) if first else (lambda x, y: place(0, 0, 1))
    space = portal(
        place, vector, lambda M: vector("M", 0, 0, M), "fixed", EA, up=up, in_first_plane=first
    ).solve("second-order")
    for kinds, x, y, node in ((MOVEMENTS, "ux", "uy", "C"), (REACTIONS, "Rx", "Ry", "A")):
        expected = place(plane.value(f"{x}({node})"), plane.value(f"{y}({node})"))
        assert [space.value(f"{kind}({node})") for kind in kinds[:3]] == pytest.approx(expected, 1e-7)
    M, moment = ("M", "moment") if first else ("My", "moment_y")
    for ends in ("A,B", "B,C", "C,B", "D,C"):
        for ours, theirs in (
            (f"{M}({ends})", f"M({ends})"),
            (f"max_{moment}({ends})", f"max_moment({ends})"),
        ):
            assert space.value(ours) == pytest.approx(plane.value(theirs), 1e-7, 1e-7), ours
        assert space.value(f"axial({ends},1)") == pytest.approx(plane.value(f"axial({ends},1)"), 1e-7)


@pytest.mark.parametrize("rigid", [(), ("EA", "GJ")])
@pytest.mark.parametrize("seed", range(2))
def test_light_loads_give_every_result_of_first_order(seed, rigid):
    tables = space_frame(seed)
    for member in tables["members"][:8]:
        member |= dict.fromkeys(rigid, "rigid")
    tables["supports"]["F4"]["angle"] = 20
    tables["loads"] += [
        {"member": ["T1", "F1"], "qy": -2, "projected": True},
        {"member": ["T2", "T1"], "mt": [1, 3], "to": 2},
        {"member": ["T1", "T2"], "qz": "x^2"},
    ]
    for load in tables["loads"]:
        for key in load.keys() - {"node", "member", "at", "from", "to", "projected"}:
            load[key] = f"({load[key]})/10^7" if np.isscalar(load[key]) else [f"{q}/10^7" for q in load[key]]
    model = symstat.Model(**tables)
    linear, solution = in_floats(model), model.solve("second-order")
    inside = [f"{kind}(T2,T1,1.3)" for kind in ("Mz", "My", "T", "Vy", "Vz", "axial")]
    for name in [*solution, *inside, "deflection_z(T2,T1,1.3)"]:
        small = 1e-14 if name.startswith(("u", "rot", "deflection")) else 1e-12
        assert solution.value(name) == pytest.approx(linear(name), 1e-5, small), name


def divided(tables, count):
    """With nodal loads alone, and each beam in so many."""
    nodes, members = dict(tables["nodes"]), []
    for member in tables["members"]:
        i, j = member["nodes"]
        pieces = 1 if "type" in member else count
        names = [i, *(f"{i}{j}{k}" for k in range(1, pieces)), j]
        nodes |= dict(zip(names, np.linspace(nodes[i], nodes[j], pieces + 1).tolist(), strict=True))
        members += [{**member, "nodes": names[k : k + 2]} for k in range(pieces)]
    return tables | {"nodes": nodes, "members": members}


@pytest.mark.parametrize("seed", range(2))
def test_against_the_p_delta_analysis_of_pynite(seed):
    tables = space_frame(seed)
    del tables["members"][5]["hinges"], tables["members"][6]["releases"], tables["members"][8]
    tables["loads"] = [tables["loads"][0], *({"node": f"T{n}", "Fy": -150} for n in "234")]
    tables["supports"]["F4"] = "fixed"
    for member in tables["members"]:  # its geometric stiffness has a torsional term, N (Iy + Iz)/A
        member["EA"] *= 1000
    peer = by_pynite(fine := divided(tables, 6))
    for member, piece in zip(tables["members"], fine["members"][::6], strict=True):
        member["up"] = piece["up"]
    first = np.array([[getattr(peer.nodes[f"T{n}"], d)["Combo 1"] for d in ("DX", "DZ")] for n in "1234"])
    peer.analyze_PDelta()
    theirs = np.array([[getattr(peer.nodes[f"T{n}"], d)["Combo 1"] for d in ("DX", "DZ")] for n in "1234"])
    solution = symstat.Model(**tables).solve("second-order", axial="first-order")
    ours = np.array([[solution.value(f"{u}(T{n})") for u in ("ux", "uz")] for n in "1234"])
    assert abs(theirs - first).max() > 0.05 * abs(first).max()
    assert abs(ours - theirs).max() < 1e-4 * abs(theirs).max()


def test_the_critical_load_about_the_weak_axis_is_refused():
    with pytest.raises(symstat.MethodError, match="at or above the critical one"):
        cantilever(1.001 * math.pi**2 * 900 / 36).solve("second-order")


@pytest.mark.parametrize(
    ("member", "said"),
    [
        ({"arc": {"rise": 1}}, "A-B, which is curved"),
        ({"releases": {"B": "shear"}}, "A-B, which has an end released for shear"),
        ({"EI_y": "EI"}, "needs a number for EI"),
    ],
)
def test_what_it_does_not_take_is_named(member, said):
    with pytest.raises((symstat.MethodError, symstat.InputError), match=said):
        cantilever(10, **member).solve("second-order")


def test_the_terminal_the_report_and_json(tmp_path):
    solution = cantilever(100).solve("second-order")
    solution.report(tmp_path / "mast.tex")
    assert "torsional effects are not included" in (tmp_path / "mast.tex").read_text()
    assert "My, first order" in solution.to_text(extremes=True)
    assert "two planes" in " ".join(solution.to_text(working=True).split())
    data = solution.to_dict(["My(A,B,x)"], extremes=True)
    assert data["critical_factor"] == pytest.approx(math.pi**2 * 900 / 3600)
    assert data["extremes"]["torsion(A,B,x)"]["max"]["value"] == pytest.approx(7)
