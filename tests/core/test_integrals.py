"""Haunches and curved loads in closed form, each against numerical integration; positions off by rounding."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from symstat.analysis.linear.sparse import solver as sparse
from symstat.core.errors import InputError, MethodError
from symstat.core.text.plain import plain
from symstat.model.quantity import read_quantity
from tests.core.beams import beam, chain, same

PARABOLIC = "EI*(1 + (n - 1)*(2*x/L - 1)^2)^3"


def fixed_end_moment(depth, L=10):
    """M(A,B) under a unit load per length, by the force method."""

    def product(f, g):
        return quad(lambda x: f(x) * g(x) / depth(x / L) ** 3, 0, L)[0]

    units = (lambda x: x / L - 1, lambda x: x / L)
    flexibility = [[product(f, g) for f in units] for g in units]
    return np.linalg.solve(flexibility, [-product(f, lambda x: x * (L - x) / 2) for f in units])[0]


@pytest.mark.parametrize(
    ("EI", "depth", "n"),
    [
        (PARABOLIC, lambda s: 1 + (2 * s - 1) ** 2, 2),
        (PARABOLIC, lambda s: 1 - 0.4 * (2 * s - 1) ** 2, 0.6),
        ("EI*(1 + (n - 1)*(x/L)^2)^3", lambda s: 1 + 2 * s**2, 3),
        ("EI*(1 + (n - 1)*x/L)^3", lambda s: 1 - s / 2, 0.5),
        ("(EI + (n - EI)*(1 - x/L)^2)^3", lambda s: 1 + (1 - s) ** 2, 2),
    ],
)
def test_haunches(EI, depth, n):
    solution = beam({"qy": "-q"}, EI=EI, top={"values": {"EI": 1, "n": n, "L": 10, "q": 1}}).solve()
    assert solution.value("M(A,B)") == pytest.approx(fixed_end_moment(depth))
    assert len(plain(solution["M(A,B)"])) < 700


def test_the_parabolic_haunch_is_short_and_its_line_gives_the_same():
    model = beam({"qy": "-q"}, EI=PARABOLIC, top={"values": {"EI": 1000, "n": 2, "L": 10, "q": 1}})
    assert len(plain(model.solve()["M(A,B)"])) < 200
    assert same(model.influence("M(A,B)", "A,B", numeric=True).effect, "25*(pi + 4)/(8 + 3*pi)")


@pytest.mark.parametrize("depths", [(2, 1.0001, 1.3), (0.5, 0.9999, 0.8)])
def test_the_kernel_of_a_slight_haunch(depths):
    solution = beam({"qy": -1}, EI=PARABOLIC, top={"values": {"EI": 1, "n": depths[0], "L": 10}}).solve()
    expected = [fixed_end_moment(lambda s, n=n: 1 + (n - 1) * (2 * s - 1) ** 2) for n in depths]
    assert solution.kernel("M(A,B)")(n=depths) == pytest.approx(expected)


def test_the_elliptic_load():
    solution = beam({"qy": "q*sqrt(1 - (x/L)^2)"}, right=None).solve()
    assert same(solution["Ry(A)"], "-pi*q*L/4")
    assert same(solution["uy(B)"], "(pi/32 - 1/45)*q*L^4/EI")


@pytest.mark.parametrize(
    ("load", "q", "start", "end"),
    [
        ({"qy": "sqrt(x*(L - x))"}, lambda x: math.sqrt(x * (5 - x)), 0, 5),
        ({"qy": "sqrt(1 - (x/a)^2)", "to": "a"}, lambda x: math.sqrt(1 - x**2 / 4), 0, 2),
        ({"qy": "sqrt(L^2 - x^2)", "from": "a"}, lambda x: math.sqrt(25 - x**2), 2, 5),
        ({"qy": "sqrt((x - a)*(L - x))", "from": "a"}, lambda x: math.sqrt((x - 2) * (5 - x)), 2, 5),
        ({"qy": "sqrt(a^2 + x^2)"}, lambda x: math.hypot(2, x), 0, 5),
        ({"qy": "sqrt(x^2 - a^2)", "from": "a"}, lambda x: math.sqrt(x**2 - 4), 2, 5),
        ({"qy": "a/sqrt(L^2 - x^2)"}, lambda x: 2 / math.sqrt(25 - x**2), 0, 5),
        ({"qy": "(1 - (x/L)^2)^(3/2)*a"}, lambda x: 2 * (1 - x**2 / 25) ** 1.5, 0, 5),
        (
            {"qy": "sqrt(a^2 - x^2)", "to": "a", "member": ["B", "A"]},
            lambda x: math.sqrt(4 - (5 - x) ** 2),
            3,
            5,
        ),
    ],
)
def test_roots_of_quadratics_as_loads(load, q, start, end):
    solution = beam(load, right=None).solve()
    values = {"L": 5, "EI": 1} | ({"a": 2} if "a" in str(load.values()).replace("values", "") else {})
    drop = quad(lambda x: q(x) * x**2 * (15 - x) / 6, start, end)[0]
    assert solution.value("Ry(A)", **values) == pytest.approx(-quad(q, start, end)[0])
    assert solution.value("uy(B)", **values) == pytest.approx(drop)
    assert solution.extremes("deflection", "A", "B", **values)[1].value == pytest.approx(drop)


@pytest.mark.parametrize(("n", "finite"), [(0.5, ["uy(B)", "rot(B)"]), (2.5, ["uy(B)"]), (4, [])])
def test_a_tip_of_any_power(n, finite):
    model = beam({"node": "B", "Fy": "-P"}, right=None, EI="EI*(1 - x/L)^n", top={"values": {"n": n}})
    solution = model.solve()
    expected = {"uy(B)": "-P*L^3/(EI*(3 - n))", "rot(B)": "-P*L^2/(EI*(2 - n))"}
    assert [name for name in expected if name in list(solution)] == finite
    assert all(same(solution[name], expected[name]) for name in finite)


def test_an_influence_line_by_quadrature():
    model = beam({"qy": -1}, {"at": 1, "Fy": -2}, EI="2 + sin(x)", right="roller").set(L=3)
    with pytest.raises(MethodError, match="--quadrature"):
        model.influence("M(A,B)", "B,A")
    line = model.influence("M(A,B)", "B,A", quadrature=True, uniform=1)

    def solved(load):
        return beam(load, EI="2 + sin(x)", right="roller").set(L=3).solve(quadrature=True).value("M(A,B)")

    assert line.value(2) == pytest.approx(solved({"at": 1, "Fy": -1}))
    assert line.worst()[1].value == pytest.approx(solved({"qy": -1}))
    assert float(line.effect) == pytest.approx(model.solve(quadrature=True).value("M(A,B)"))
    assert "numerically" in line.notes[0]


def diagonal(end, side=3, **top):
    loads = [{"member": ["A", "B"], "to": end, "qy": -1}, {"member": ["A", "B"], "at": end, "Fy": -1}]
    members = {0: {"EI": 1e6}}
    return chain({"A": [0, 0], "B": [side, side]}, {"A": "pinned", "B": "roller"}, loads, members, **top)


@pytest.mark.parametrize("end", [4.242640687119286, 4.242641, 4.243])
def test_an_end_that_is_passed_by_rounding(end):
    model, expected = diagonal(end), pytest.approx(1 + 1.5 * math.sqrt(2), rel=1e-5)
    floats = sparse.solve(model._frame)
    for value in (
        model.solve().value,
        model.solve("second-order").value,
        lambda name: floats.formula(read_quantity(name, model._frame)).value({}),
    ):
        assert value("Ry(B)") == expected
        assert value(f"shear(A,B,{end})") == pytest.approx(-1.5, rel=1e-4)
    assert model.influence(f"shear(A,B,{end})", "A,B").value(end) == 0
    by_values = diagonal(end, "a", values={"a": 3}).solve()
    assert by_values.value("Ry(B)") == pytest.approx(1 + 1.5 * math.sqrt(2), rel=1e-3)


@pytest.mark.parametrize("end", ["4.2427", "4.25", "-0.01"])
def test_a_load_that_is_really_off_is_refused_in_decimals(end):
    with pytest.raises(InputError, match=f"the load at {end} is off member A-B, of length 4.242640687"):
        diagonal(end).solve()
