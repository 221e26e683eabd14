"""Sliding connections, misfit, spread couples and varying temperature, against independent answers."""

import math
import random

import pytest
from scipy.integrate import quad, solve_bvp

import symstat
from symstat.analysis.linear.sparse import solver as sparse
from symstat.model.quantity import read_quantity
from tests.core.beams import beam, chain, same
from tests.random_frames import random_frame

HEATED = {"alpha_t": "alpha", "depth": "d"}


def cantilever(*loads, **member):
    loads = [load if "node" in load else {"member": ["A", "B"], **load} for load in loads]
    return chain({"A": [0, 0], "B": [6, 0]}, {"A": "fixed"}, loads, {0: {"EI": 100, **member}})


def test_a_gradient_that_grows_along_a_cantilever():
    model = cantilever({"dT": [0, -20]}, alpha_t=1.2e-5, depth=0.4)
    assert model.solve().value("uy(B)") == pytest.approx(-0.0036)


@pytest.mark.parametrize("side", [0, 1])
@pytest.mark.parametrize("method", ["displacement", "force", "cross", "second-order"])
def test_a_beam_with_a_shear_release(side, method):
    model = chain(
        {"A": [0, 0], "B": ["10/3", 0], "C": [13, 0]},
        {"A": "fixed", "C": "pinned"},
        [{"member": ["B", "C"], "at": "5/3", "Fy": -10}],
        {k: {"EI": 1, "EA": 1, **({"releases": {"B": "shear"}} if k == side else {})} for k in (0, 1)},
    )
    solution = model.solve(method=method)
    assert [solution.value(name) for name in ("Rm(A)", "Ry(A)", "Ry(C)")] == pytest.approx(
        [-80, 0, 10], abs=1e-7
    )


@pytest.mark.parametrize(
    ("model", "name", "expected"),
    [
        (beam({"qy": "-q"}, releases={"B": "shear"}), "M(A,B)", "q*L^2/3"),
        (beam({"qy": "-q"}, releases={"B": "shear"}), "deflection(A,B,L)", "-q*L^4/(24*EI)"),
        (beam({"at": "L", "Fy": "-P"}, releases={"B": "shear"}), "M(A,B)", "P*L/2"),
        (beam({"qx": "p"}, EA="EA", releases={"A": "axial"}), "Rx(B)", "-p*L"),
        (beam({"misfit": "e"}, EA="EA"), "N(A,B)", "-EA*e/L"),
        (beam({"m": "m"}, right=None), "uy(B)", "m*L^3/(3*EI)"),
        (beam({"m": "m"}, left="pinned", right="roller"), "Ry(A)", "m"),
        (beam({"m": [0, "m"]}), "M(A,B)", "m*L/12"),
        (beam({"T": "t*x/L"}, EA="EA", **HEATED), "N(A,B)", "-EA*alpha*t/2"),
        (beam({"dT": "t", "to": "a"}, right=None, **HEATED), "uy(B)", "alpha*t*a*(L - a/2)/d"),
    ],
)
def test_closed_forms(model, name, expected):
    assert same(model.solve()[name], expected)


@pytest.mark.parametrize("seed", range(8))
def test_a_release_is_the_limit_of_a_soft_piece(seed):
    """A short member without shear or axial stiffness stands for it, and equilibrium and floats agree."""
    tables, chance = random_frame(seed, extras=False), random.Random(seed)
    member = chance.choice([m for m in tables["members"] if "N00" not in m["nodes"]])
    kind, end = chance.choice(["shear", "axial"]), chance.randrange(2)
    node, far = member["nodes"][end], member["nodes"][1 - end]
    tables["loads"] = [load for load in tables["loads"] if {*load.get("member", ())} != {node, far}]
    others = [m for m in tables["members"] if m is not member]
    released = symstat.Model(**tables | {"members": [*others, member | {"releases": {node: kind}}]})
    point = [
        f"{a} + ({b} - ({a}))/10^9" for a, b in zip(tables["nodes"][node], tables["nodes"][far], strict=True)
    ]
    piece = {"nodes": [node, "S"], "EI": 10**6, "GAs" if kind == "shear" else "EA": "1e-18"}
    soft = tables | {
        "nodes": tables["nodes"] | {"S": point},
        "members": [*others, piece, member | {"nodes": ["S", far]}],
    }
    expected, found = symstat.Model(**soft).solve(exact=True), released.solve()
    floats = sparse.solve(released._frame)
    for name in ("Rm(N00)", "Rx(N00)", "ux(N10)", "rot(N11)"):
        assert found.value(name) == pytest.approx(expected.value(name), rel=1e-5)
        assert float(floats.formula(read_quantity(name, released._frame)).expr) == pytest.approx(
            found.value(name)
        )


@pytest.mark.parametrize("how", [lambda model: model.solve(), lambda model: sparse.solve(model._frame)])
@pytest.mark.parametrize(
    ("member", "far", "words"),
    [
        ({"releases": {"A": "axial", "B": "axial"}}, "fixed", "A-B can move by itself"),
        ({"releases": {"A": "shear"}, "type": "bar"}, "fixed", "shear release at A and its hinges"),
        ({"releases": {"A": "shear"}}, {"ux": "fixed"}, "node B along y"),
        ({"releases": {"B": "axial"}}, "roller", "node B along x"),
    ],
)
def test_a_mechanism_is_named(how, member, far, words):
    model = chain({"A": [0, 0], "B": [6, 0]}, {"A": "fixed", "B": far}, members={0: {"EI": 1, **member}})
    with pytest.raises(symstat.MechanismError, match=words):
        how(model)


def guided_column(P, H=0):
    """Its foot slides on a clamp, and its head is pinned: a cantilever upside down."""
    loads = [{"node": "B", "Fy": f"-{P}"}, {"member": ["A", "B"], "at": 0, "Fx": H}]
    column = {"EI": 100, "releases": {"A": "shear"}}
    return chain({"A": [0, 0], "B": [0, 5]}, {"A": "fixed", "B": {"ux": "fixed"}}, loads, {0: column})


def test_a_column_that_slides_on_a_clamp():
    assert guided_column(1).buckle().factors[0] == pytest.approx(math.pi**2)
    assert same(guided_column("P").solve()["factor"], "pi^2/P")
    for method in ("second-order", "large-displacement"):
        solution, u = guided_column(4, 1e-4).solve(method=method), 5 * math.sqrt(4 / 100)
        assert solution.value("M(A,B)") == pytest.approx(-5e-4 * math.tan(u) / u, rel=1e-5)
        assert solution.value("Rm(A)") == pytest.approx(-5e-4, rel=1e-5)  # the rest is P times the slip


def test_a_slide_that_turns_under_force_is_refused_in_stability():
    members = {0: {"EI": 9}, 1: {"EI": 9, "releases": {"B": "shear"}}}
    loads = [{"node": "C", "Fx": -1}]
    model = chain({"A": [0, 0], "B": [3, 0], "C": [7, 0]}, {"A": "fixed", "C": "roller"}, loads, members)
    for analyse in (lambda: model.buckle().factors, lambda: model.solve(method="second-order")):
        with pytest.raises(symstat.MethodError, match="shear release of member B-C at B"):
            analyse()


def test_second_order_against_the_differential_equations():
    loads = [{"node": "B", "Fx": -3}, {"m": [2, -1]}, {"dT": "x^2"}]
    solution = cantilever(*loads, GAs=40, alpha_t=1e-3, depth=0.5).solve(method="second-order")

    def rates(x, state):
        _, phi, M = state
        slope = phi / (1 - 3 / 40)
        return [slope, M / 100 + 2e-3 * x**2, -3 * slope - (2 - x / 2)]

    grid = [k / 2 for k in range(13)]
    exact = solve_bvp(
        rates, lambda a, b: [a[0], a[1], b[2]], grid, [[0] * 13] * 3, tol=1e-9, max_nodes=10**4
    ).sol
    assert [solution.value("uy(B)"), solution.value("rot(B)")] == pytest.approx(exact(6)[:2], rel=1e-7)
    assert solution.value("moment(A,B,2)") == pytest.approx(exact(2)[2], rel=1e-7)


def test_couples_and_heat_roll_a_cantilever_up():
    """Neither depends on the deflection, so the angle is known all along."""
    model = cantilever({"m": 5}, {"dT": [0, 60]}, {"misfit": 0}, alpha_t=1e-3, depth=0.5)
    solution = model.solve(method="large-displacement")

    def angle(s):
        return 5 * (6 * s - s**2 / 2) / 100 + 0.01 * s**2

    expected = [quad(lambda s: math.cos(angle(s)) - 1, 0, 6)[0], quad(lambda s: math.sin(angle(s)), 0, 6)[0]]
    assert [solution.value("ux(B)"), solution.value("uy(B)")] == pytest.approx(expected, rel=1e-5)
    assert solution.value("rot(B)") == pytest.approx(angle(6), rel=1e-6)


@pytest.mark.parametrize(
    ("load", "member", "words"),
    [
        ({"misfit": 1, "to": 2}, {}, "misfit is that of the whole member"),
        ({"misfit": "x"}, {}, "x is reserved"),
        ({"m": 1, "projected": True}, {}, "m has no projection"),
        ({"dT": [1, 2]}, {"alpha_t": 1}, "dT needs alpha_t and depth on member A-B"),
        ({"m": 1}, {"releases": {"B": "sheer"}}, "Did you mean 'shear'"),
        ({"m": 1}, {"releases": {"C": "shear"}}, "node C is not an end"),
        ({"m": 1}, {"releases": ["B"]}, "expected a table"),
    ],
)
def test_bad_input(load, member, words):
    with pytest.raises(symstat.InputError, match=words):
        cantilever(load, **member)
