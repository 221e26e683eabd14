"""Circular and parabolic members, against handbook formulas and against polygons of straight members."""

import math

import pytest

import symstat
from tests.structures.models import extrapolated, in_floats, on_circle, polygon, same

PINS, CLAMPS = dict.fromkeys("AB", "pinned"), dict.fromkeys("AB", "fixed")


def arch(member, supports, *loads, nodes=None, **top):
    return symstat.Model(
        nodes=nodes or {"A": [0, 0], "B": ["L", 0]},
        members=[{"nodes": ["A", "B"], "EI": "EI", **member}],
        supports=supports,
        loads=[load if "node" in load else {"member": ["A", "B"], **load} for load in loads],
        **top,
    )


@pytest.mark.parametrize("options", [{}, {"method": "force"}, {"method": "stiffness"}, {"form": "staged"}])
def test_two_hinged_arches(options):
    half = arch({"arc": {"rise": "R"}}, PINS, {"at": "R", "Fy": "-P"}, nodes={"A": [0, 0], "B": ["2R", 0]})
    assert same(half.solve(**options)["Rx(A)"], "P/pi")
    parabola = arch({"parabola": {"rise": "f"}, "secant": True}, PINS, {"at": "L/2", "Fy": "-P"})
    assert same(parabola.solve(**options)["Rx(A)"], "25*P*L/(128*f)")


@pytest.mark.parametrize("secant", [True, False])
def test_a_parabola_carries_an_even_load_without_bending(secant):
    solution = arch(
        {"parabola": {"rise": "f", "secant": secant}}, CLAMPS, {"qy": "-q", "projected": True}
    ).solve()
    assert solution["moment(A,B,x)"] == 0 == solution["V(A,B)"]
    assert same(solution["axial(A,B,L/2)"], "-q*L^2/(8*f)")


@pytest.mark.parametrize("method", ["displacement", "force"])
def test_a_pinched_ring(method):
    nodes = {"A": [0, "-R"], "B": ["R", 0], "C": [0, "R"], "D": ["-R", 0]}
    ring = symstat.Model(
        nodes=nodes,
        members=[
            {"nodes": list(pair), "EI": "EI", "arc": {"centre": [0, 0]}} for pair in ("AB", "BC", "DC", "DA")
        ],
        supports={"A": "fixed"},
        loads=[{"node": "C", "Fy": "-P"}],
    )
    solution = ring.solve(method)
    assert same(solution["uy(C)"], "-(pi/4 - 2/pi)*P*R^3/EI")
    assert same(solution["M(C,B)"] ** 2, "(P*R/pi)^2")


def test_the_angle_of_an_arc_stands_in_its_results():
    nodes = {"A": ["R", 0], "B": ["R*cos(alpha)", "R*sin(alpha)"]}
    hook = arch(
        {"arc": {"centre": [0, 0]}},
        {"A": "fixed"},
        {"node": "B", "M": "M_0"},
        nodes=nodes,
        values={"alpha": 1},
    )
    assert same(hook.solve()["rot(B)"], "M_0*R*alpha/EI")
    nodes = {"A": ["-R*sin(alpha)", "R*cos(alpha)"], "B": ["R*sin(alpha)", "R*cos(alpha)"]}
    crown = {"at": "R*sin(alpha)", "Fy": "-P"}
    thrust = arch({"arc": {"centre": [0, 0]}}, PINS, crown, nodes=nodes, assume=["alpha < pi/2"]).solve()[
        "Rx(A)"
    ]
    above = "sin(alpha)^2/2 + cos(alpha) - cos(alpha)^2 - alpha*sin(alpha)*cos(alpha)"
    assert same(thrust, f"P*({above})/(alpha + 2*alpha*cos(alpha)^2 - 3*sin(alpha)*cos(alpha))")


SECTION = {"EI": 900, "EA": 5000, "GAs": 3000, "alpha_t": 1e-3, "depth": 0.5}
SHAPES = {
    "arc": ({"arc": {"rise": 2}}, [8, 6], on_circle((0, 0), (8, 6), 2)),
    "hanging arc": ({"arc": {"rise": -4}}, [8, 6], on_circle((0, 0), (8, 6), -4)),
    "parabola": ({"parabola": {"rise": 3}}, [8, 6], lambda t: (8 * t, 6 * t + 12 * t * (1 - t))),
}
SPREAD = [
    {"qy": -2},
    {"qx": 1},
    {"qn": 3},
    {"qt": 2},
    {"m": 4},
    {"T": 5, "dT": 3},
    {"qx": 2, "projected": True},
    {"qy": -3, "projected": True},
]
AT_ENDS = ["Rx(A)", "Ry(A)", "Rm(A)", "rot(B)"]


@pytest.mark.parametrize("load", SPREAD, ids=str)
@pytest.mark.parametrize("shape", SHAPES)
def test_against_a_polygon(shape, load):
    keys, end, point = SHAPES[shape]
    supports, force = {"A": "fixed", "B": "pinned"}, {"Fx": 3, "Fy": -5, "M": 2}
    model = arch(SECTION | keys, supports, load, {"at": 2.5, **force}, nodes={"A": [0, 0], "B": end})
    solution = model.solve(exact=True)

    def of_polygon(count):
        value = in_floats(polygon(point, count, SECTION, supports, [(0.25, force)], [load]))
        node, before, after = (f"P{3 * count // 4 + k}" for k in (0, -1, 1))
        inside = [(value(f"{kind}({node},{before})") + value(f"{kind}({node},{after})")) / 2 for kind in "NV"]
        across = 0.8 * value(f"uy({node})") - 0.6 * value(f"ux({node})")
        return [*map(value, AT_ENDS), *inside, value(f"M({node},{before})"), across]

    names = AT_ENDS + [f"{kind}(A,B,7.5)" for kind in ("axial", "shear", "moment", "deflection")]
    assert [solution.value(name) for name in names] == pytest.approx(
        extrapolated(of_polygon), rel=2e-3, abs=2e-4
    )
    assert [solution.value(f"{kind}(B,A)") for kind in "NV"] == pytest.approx(
        [solution.value(f"{kind}(A,B,10)") for kind in ("axial", "shear")]
    )


def test_floating_point_takes_an_arch_and_a_misfit_is_that_of_the_curve():
    nodes = {"A": [0, 0], "B": [4, 0]}
    model = arch(SECTION | {"arc": {"rise": 2}}, PINS, {"misfit": "pi/100"}, {"qn": "x"}, nodes=nodes)
    heated = arch(SECTION | {"arc": {"rise": 2}}, PINS, {"T": 5}, {"qn": "x"}, nodes=nodes).solve()
    for name in ("Rx(A)", "N(A,B)", "V(B,A)", "moment(A,B,1)"):
        assert in_floats(model)(name) == pytest.approx(heated.value(name))


@pytest.mark.parametrize(
    "quantity",
    ["Rx(A)", "M(A,B)", "moment(A,B,2.5)", "axial(A,B,2.5)", "shear(B,A,2.5)", "N(A,B)", "deflection(A,B,5)"],
)
@pytest.mark.parametrize("shape", ["arc", "parabola"])
def test_an_influence_line_is_the_result_of_a_moving_force(shape, quantity):
    keys, end, _ = SHAPES[shape]
    loads = {"at": 6, "Fy": -1}, {"qn": 2, "from": 1, "to": 9}, {"T": 5}
    model, moved = (
        arch(SECTION | keys, CLAMPS, *some, nodes={"A": [0, 0], "B": end}) for some in (loads, loads[:1])
    )
    line = model.influence(quantity, "A,B")
    assert line.value(6) == pytest.approx(moved.solve().value(quantity))
    assert float(line.effect) == pytest.approx(model.solve().value(quantity))


def test_a_balcony_girder():
    nodes = {"A": ["R", 0, 0], "B": [0, 0, "R"]}
    member = {"GJ": "GJ", "arc": {"centre": [0, 0, 0]}}
    solution = arch(member, {"A": "fixed"}, {"node": "B", "Fy": "-P"}, nodes=nodes).solve()
    assert same(solution["uy(B)"], "-P*R^3*(pi/(4*EI) + (3*pi/4 - 2)/GJ)")
    assert same(solution["T(A,B)"] ** 2, "(P*R)^2") and same(solution["My(A,B)"] ** 2, "(P*R)^2")
    nodes = {"A": ["-R", 0, 0], "B": ["R", 0, 0]}
    half = arch({"GJ": "GJ", "arc": {"rise": "R"}, "up": [0, 0, 1]}, CLAMPS, {"qy": "-q"}, nodes=nodes)
    for method in ("displacement", "force"):
        solution = half.solve(method)
        assert same(solution["My(A,B)"] ** 2, "(q*R^2)^2")
        assert same(solution["T(A,B)"] ** 2, "(q*R^2*(pi/2 - 4/pi))^2")


def test_an_arc_in_space_against_a_polygon():
    section, force = (
        {"EI": 900, "GJ": 400, "EA": 5000, "GAs": 3000},
        {"Fx": 1, "Fy": -4, "Fz": 2, "Mx": 3, "My": 1, "Mz": -2},
    )
    supports, spread = {"A": "fixed", "B": "pinned"}, {"qy": -2, "qz": 1, "mt": 3}
    plan = on_circle((0, 0), (8, 6), 2)
    keys = section | {"arc": {"rise": 2}, "up": [-3, 0, 4]}
    solution = arch(
        keys, supports, spread, {"at": 2.5, **force}, nodes={"A": [0, 0, 0], "B": [8, 0, 6]}
    ).solve()
    names = ["Rx(A)", "Ry(A)", "Rz(A)", "Rmx(A)", "Rmy(A)", "Rmz(A)", "rotx(B)", "rotz(B)"]

    def of_polygon(count):
        value = in_floats(
            polygon(
                lambda t: (plan(t)[0], 0, plan(t)[1]), count, section, supports, [(0.25, force)], [spread]
            )
        )
        return [*map(value, names), -value(f"uy(P{count // 2})")]

    found = [solution.value(name) for name in (*names, "deflection_z(A,B,5)")]
    assert found == pytest.approx(extrapolated(of_polygon), rel=1e-4)


def test_a_typed_centre_may_be_rounded_and_is_saved(tmp_path):
    nodes = {"A": [11, 1], "B": [8.071, 8.071]}
    model = arch({"EI": 1, "arc": {"centre": [1, 1]}}, {"A": "fixed"}, {"node": "B", "M": 1}, nodes=nodes)
    assert model.solve().value("rot(B)") == pytest.approx(10 * math.pi / 4, rel=1e-4)
    model.save(tmp_path / "hook.toml")
    assert symstat.load(tmp_path / "hook.toml") == model


@pytest.mark.parametrize(
    ("member", "words"),
    [
        ({"arc": {"rise": "L"}}, "more than half its chord"),
        ({"arc": {"centre": ["L/2", 0]}}, "Give its rise"),
        ({"arc": {"centre": ["L/3", "-L"]}}, "not equally far"),
        ({"arc": {"rise": 0}}, "has no rise"),
        ({"arc": {}}, "either the centre"),
        ({"arc": {"rise": "L/9"}, "EI": "rigid"}, "needs a finite EI"),
        ({"arc": {"rise": "L/9"}, "secant": True}, "belongs to a parabola"),
        ({"arc": {"rise": "L/9"}, "releases": {"A": "shear"}}, "cannot slide"),
    ],
)
def test_bad_input(member, words):
    with pytest.raises(symstat.InputError, match=words):
        arch(member, PINS).solve()


def test_the_worst_loading_of_a_half_circle_whose_ends_are_upright():
    load = {"member": ["A", "B"], "qy": -1, "projected": True}
    members = [{"nodes": ["A", "B"], "EI": 1000, "arc": {"rise": 5}}]
    model = symstat.Model(nodes={"A": [0, 0], "B": [10, 0]}, members=members, supports=CLAMPS, loads=[load])
    _, greatest = model.influence("Rx(A)", "A,B", uniform=1).worst()
    assert greatest.value == pytest.approx(5 * math.pi / (3 * (math.pi**2 - 8)), rel=1e-8)


def test_the_thrust_of_a_parabola_with_axial_strain_is_one_short_fraction():
    member = {"nodes": ["A", "B"], "EI": "EI", "EA": "EA", "parabola": {"rise": "f"}, "secant": True}
    load = {"member": ["A", "B"], "qy": "-q", "projected": True}
    model = symstat.Model(nodes={"A": [0, 0], "B": ["L", 0]}, members=[member], supports=PINS, loads=[load])
    solution, numbers = model.solve(), {"L": 20, "f": 4, "EI": 9000, "EA": 10**5, "q": 3}
    assert len(solution.to_text("Rx(A)")) < 200 and len(str(solution["Rx(A)"])) < 250
    expected = in_floats(model.set(numbers))("Rx(A)")
    assert float(solution["Rx(A)"].subs(numbers)) == pytest.approx(expected, rel=1e-9)
