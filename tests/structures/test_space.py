"""Space frames, against a handbook, PyNite, their own plane model, and themselves turned."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import symstat
from tests.random_frames import random_frame
from tests.structures.models import in_floats, same, space_frame

MOVEMENTS, REACTIONS = ("ux", "uy", "uz", "rotx", "roty", "rotz"), ("Rx", "Ry", "Rz", "Rmx", "Rmy", "Rmz")


def bent_cantilever(*loads, **member):
    return symstat.Model(
        nodes={"A": [0, 0, 0], "B": ["a", 0, 0], "C": ["a", 0, "b"]},
        members=[{"nodes": list(pair), "EI": "EI", "GJ": "GJ", **member} for pair in ("AB", "BC")],
        supports={"A": "fixed"},
        loads=list(loads),
    )


@pytest.mark.parametrize("method", ["displacement", "stiffness", "force"])
@pytest.mark.parametrize("form", [None, "staged"])
def test_a_level_cantilever_with_a_corner(method, form):
    solution = bent_cantilever({"node": "C", "Fy": "-P"}).solve(method, form=form)
    assert same(solution["uy(C)"], "-P*(a^3 + b^3)/(3*EI) - P*a*b^2/GJ")
    for name, expected in {
        "T(A,B)": "P*b",
        "Mz(A,B)": "P*a",
        "M(A,B)": "P*a",
        "Rm(A)": "P*a",
        "Vy(B,C)": "P",
    }.items():
        assert same(solution[name], expected), name
    assert same(solution["Mz(B,C,x)"], "-P*(b - x)") and same(solution["torsion(A,B,a/2)"], "P*b")


def test_the_second_plane_has_the_signs_of_its_axes():
    solution = bent_cantilever({"node": "B", "Fz": "P"}, {"member": ["A", "B"], "mt": "t"}).solve()
    expected = {
        "Vz(A,B)": "-P",
        "My(A,B)": "P*a",
        "My(A,B,x)": "-P*(a - x)",
        "deflection_z(A,B,a)": "P*a^3/(3*EI)",
    }
    for name, formula in (expected | {"T(A,B,x)": "t*(a - x)", "rotx(B)": "t*a^2/(2*GJ)"}).items():
        assert same(solution[name], formula), name


def test_a_tripod_and_a_grillage():
    feet = {"A": ["a", 0, 0], "B": ["-a/2", 0, "sqrt(3)*a/2"], "C": ["-a/2", 0, "-sqrt(3)*a/2"]}
    tripod = symstat.Model(
        nodes={**feet, "D": [0, "h", 0]},
        members=[{"nodes": [foot, "D"], "type": "bar", "EA": "EA"} for foot in feet],
        supports=dict.fromkeys(feet, "pinned"),
        loads=[{"node": "D", "Fy": "-P"}],
    )
    assert same(tripod.solve()["uy(D)"], "-P*(a^2 + h^2)^(3/2)/(3*EA*h^2)")
    ends = {"A": ["-a", 0, 0], "B": ["a", 0, 0], "C": [0, 0, "-b"], "D": [0, 0, "b"]}
    crossing = symstat.Model(
        nodes={**ends, "O": [0, 0, 0]},
        members=[{"nodes": [end, "O"], "EI": "EI", "GJ": "GJ"} for end in ends],
        supports=dict.fromkeys(ends, "pinned"),
        loads=[{"node": "O", "Fy": "-P"}],
    )
    assert same(crossing.solve()["Ry(A)"], "P*b^3/(2*(a^3 + b^3))")


def by_pynite(tables):
    pynite = pytest.importorskip("Pynite")
    model = pynite.FEModel3D()
    model.add_material("unit", 1, 1, 0.3, 0)
    for name, point in tables["nodes"].items():
        model.add_node(name, *point)
    for member in tables["members"]:
        name, (i, j) = "-".join(member["nodes"]), member["nodes"]
        model.add_section(name, member["EA"], *(member.get(key, 1) for key in ("EI_y", "EI_z", "GJ")))
        model.add_member(name, i, j, "unit", name)
        hinged = member["nodes"] if "type" in member else member.get("hinges", [])
        free = {
            f"R{axis}{end}": node in hinged for end, node in zip("ij", (i, j), strict=True) for axis in "yz"
        }
        model.def_releases(name, Rxi="type" in member or "releases" in member, **free)
        member["up"] = np.round(model.members[name].T()[1, :3], 12).tolist()
    for node, held in tables["supports"].items():
        held = (
            held
            if isinstance(held, dict)
            else dict.fromkeys(MOVEMENTS[: 6 if held == "fixed" else 3], "fixed")
        )
        model.def_support(node, *(held.get(key) == "fixed" for key in MOVEMENTS))
        for key, direction in (("uy", "DY"), ("roty", "RY")):
            if isinstance(held.get(key), int):
                model.def_support_spring(node, direction, held[key])
    for load in tables["loads"]:
        for key, size in load.items():
            if key == "uz":
                model.def_node_disp(load["node"], "DZ", size)
            elif key[0] in "FM" and "node" in load:
                model.add_node_load(load["node"], key.upper(), size)
            elif key[0] in "FM":
                model.add_member_pt_load("-".join(load["member"]), key.upper(), size, load["at"])
            elif key[0] == "q":
                model.add_member_dist_load("-".join(load["member"]), f"F{key[1].upper()}", *size, 0.5, 2.5)
    model.analyze_linear()
    return model


@pytest.mark.parametrize("seed", range(6))
def test_against_pynite(seed):
    tables = space_frame(seed)
    peer = by_pynite(tables)
    ours = in_floats(symstat.Model(**tables))
    for name, node in peer.nodes.items():
        expected = [getattr(node, key)["Combo 1"] for key in ("DX", "DY", "DZ", "RX", "RY", "RZ")]
        assert [ours(f"{kind}({name})") for kind in MOVEMENTS] == pytest.approx(expected, abs=1e-9)
    for name, member in peer.members.items():
        N, Vy, Vz, T, My, Mz = member.f()[:6, 0]
        found = [ours(f"{kind}({name.replace('-', ',')})") for kind in ("N", "Vy", "Vz", "T", "My", "Mz")]
        assert found == pytest.approx([-N, Vy, Vz, -T, My, Mz], abs=1e-6)


@pytest.mark.parametrize(
    ("seed", "options"),
    [
        (0, {}),
        (1, {"method": "stiffness"}),
        (2, {"method": "force"}),
        (3, {"form": "staged"}),
        (4, {"method": "force", "form": "staged"}),
    ],
)
def test_the_exact_methods_agree_with_floating_point(seed, options):
    tables = space_frame(seed)
    tables["members"][4] |= {"releases": {"T2": "shear"}, "alpha_t": 1e-5, "depth": 0.3, "GAs": 10**5}
    tables["members"][7].pop("EA")
    tables["members"][1].pop("GJ")
    tables["supports"]["F4"] = tables["supports"]["F4"] | {"angle": 90}
    tables["loads"] += [{"member": ["T2", "T1"], "dT": [5, 20], "mt": 2, "qn": "x", "misfit": 0.001}]
    tables["loads"] += [
        {"member": ["F1", "T1"], "qy": -2, "projected": True},
        {"member": ["T2", "T1"], "at": 0, "Fz": 3},
    ]
    model = symstat.Model(**tables)
    solution, floats = model.solve(exact=True, **options), in_floats(model)
    for name in [*solution, "My(T1,T2,1)", "Vz(T2,T1,1)", "deflection_z(T1,T2,3)", "T(F1,T1,2)"]:
        assert solution.value(name) == pytest.approx(floats(name), abs=1e-8), name


@pytest.mark.parametrize("seed", range(4))
def test_any_rotation_of_the_model_turns_its_results(seed):
    tables = space_frame(seed) | {"supports": {"F1": "fixed", "F2": "fixed", "F3": "pinned", "F4": "pinned"}}
    tables["loads"] = [load for load in tables["loads"] if "Fx" in load]
    for member in tables["members"]:
        member["up"] = [1, 2, 5]
    turn = Rotation.random(random_state=seed)

    def turned(vector):
        return turn.apply(vector).tolist()

    other = tables | {
        "nodes": {name: turned(point) for name, point in tables["nodes"].items()},
        "members": [member | {"up": turned(member["up"])} for member in tables["members"]],
        "loads": [
            load
            | {
                k + a: v
                for k in "FM"
                for a, v in zip("xyz", turned([load[k + a] for a in "xyz"]), strict=True)
            }
            for load in tables["loads"]
        ],
    }
    before, after = (in_floats(symstat.Model(**each)) for each in (tables, other))
    for kinds, node in (
        (MOVEMENTS[:3], "T3"),
        (MOVEMENTS[3:], "T3"),
        (REACTIONS[:3], "F1"),
        (REACTIONS[3:], "F1"),
    ):
        expected = turned([before(f"{kind}({node})") for kind in kinds])
        assert [after(f"{kind}({node})") for kind in kinds] == pytest.approx(expected, abs=1e-8)
    for name in ("My(T1,F1)", "T(T1,T2)", "Vz(T3,T4)"):
        assert after(name) == pytest.approx(before(name), abs=1e-8)


@pytest.mark.parametrize("seed", range(4))
def test_a_plane_model_keeps_its_results(seed, tmp_path):
    tables = random_frame(seed)
    raised = tables | {"nodes": {name: [*point, 0] for name, point in tables["nodes"].items()}}
    plane, flat = symstat.Model(**tables).solve(), symstat.Model(**raised)
    assert {name: flat.solve()[name] for name in ("M(N00,N10)", "ux(N11)")}.items() <= {
        n: plane[n] for n in plane
    }.items()
    solution = flat.solve()
    assert (solution["Mz(N00,N10)"], solution["uz(N11)"]) == (plane["M(N00,N10)"], 0)
    assert "plane frame" in solution.notes[0]
    flat.save(tmp_path / "flat.toml")
    assert symstat.load(tmp_path / "flat.toml") == flat
    lateral = dict.fromkeys(("uz", "rotx", "roty"), "fixed")
    raised["supports"] = tables["supports"] | {"N01": tables["supports"]["N01"] | lateral}
    spatial = in_floats(symstat.Model(**raised | {"members": [m | {"GJ": 700} for m in raised["members"]]}))
    for name in plane:
        assert spatial(name) == pytest.approx(plane.value(name), abs=1e-8), name


def test_a_space_frame_is_saved(tmp_path):
    model = symstat.Model(**space_frame(0))
    model.save(tmp_path / "table.toml")
    assert symstat.load(tmp_path / "table.toml") == model


@pytest.mark.parametrize("solve", [lambda model: model.solve(), in_floats])
@pytest.mark.parametrize(
    ("far", "member", "load", "words"),
    [
        ("pinned", {}, {}, "nodes A, B by turning"),
        ({"ux": "fixed", "uy": "fixed", "rotx": "fixed"}, {}, {}, "node B along z"),
        ("pinned", {"type": "bar"}, {"mt": 1}, "A-B spins under its torque"),
    ],
)
def test_a_mechanism_is_named(solve, far, member, load, words):
    model = symstat.Model(
        nodes={"A": [0, 0, 0], "B": [3, 0, 0]},
        members=[{"nodes": ["A", "B"], "EI": 1, "GJ": 1, **member}],
        supports={"A": "pinned", "B": far},
        loads=[{"member": ["A", "B"], "qy": -1, **load}],
    )
    with pytest.raises(symstat.MechanismError, match=words):
        solve(model)


def test_members_without_gj_share_a_torque_as_equal_ones():
    nodes = {"A": [0, 0, 0], "B": [0, 0, 1], "C": [0, 0, 4]}
    members = [{"nodes": list(pair), "EI": 1, "EA": 1} for pair in ("AB", "BC")]
    model = symstat.Model(
        nodes=nodes, members=members, supports=dict.fromkeys("AC", "fixed"), loads=[{"node": "B", "Mz": 8}]
    )
    assert model.solve().value("T(A,B)") == 6 == pytest.approx(in_floats(model)("T(A,B)"))
    assert "limit of equal GJ" in model.solve().notes[0]


@pytest.mark.parametrize(
    ("member", "words"),
    [
        ({"EI_y": 1}, "EI for both axes"),
        ({"up": [1, 0, 0]}, "lies along it"),
        ({"up": [0, 1]}, r"expected \[x, y, z\]"),
        ({"foundation": 1}, "for plane frames"),
    ],
)
def test_bad_input(member, words):
    with pytest.raises(symstat.InputError, match=words):
        bent_cantilever(**member).solve()
