"""Extremes and strain energy: against the handbook, dense sampling and Clapeyron's theorem."""

import math
import random

import numpy as np
import pytest
import sympy

import symstat
from symstat.core.errors import InputError, MethodError, OrderError, SymstatError
from symstat.core.text.expression import X, parse
from tests.random_frames import random_frame
from tests.structures.models import space_frame

SIMPLE, PROPPED, PINNED = ("pinned", "roller"), ("fixed", "roller"), ("pinned", "pinned")
UNIFORM, POINT = {"qy": "-q"}, {"at": "a", "Fy": "-P"}


def span(ends, *loads, member=None, length="L", **tables):
    return symstat.Model(
        nodes={"A": [0, 0], "B": [length, 0]},
        members=[{"nodes": ["A", "B"], "EI": "EI", **(member or {})}],
        supports=dict(zip("AB", ends, strict=False)),
        loads=[{"member": ["A", "B"], **load} for load in loads],
        **tables,
    )


def gable(**tables):
    ends = {"AB": "EI_c", "BC": "EI_b", "CD": "EI_b", "DE": "EI_c"}
    return symstat.Model(
        nodes={"A": [0, 0], "B": [0, "h"], "C": ["L/2", "h + f"], "D": ["L", "h"], "E": ["L", 0]},
        members=[{"nodes": list(nodes), "EI": EI} for nodes, EI in ends.items()],
        supports={"A": "fixed", "E": "fixed"},
        loads=[{"member": list(nodes), "qy": "-q"} for nodes in ("BC", "CD")],
        **tables,
    )


@pytest.mark.parametrize(
    ("ends", "loads", "quantity", "expected"),
    [
        (PROPPED, [UNIFORM], "max_moment(A,B)", "9*q*L^2/128"),
        (PROPPED, [UNIFORM], "at_max_moment(A,B)", "5*L/8"),
        (PROPPED, [UNIFORM], "at_max_moment(B,A)", "3*L/8"),
        (PROPPED, [UNIFORM], "min_moment(A,B)", "-q*L^2/8"),
        (PROPPED, [UNIFORM], "min_deflection(A,B)", "-(39 + 55*sqrt(33))*q*L^4/(65536*EI)"),
        (PROPPED, [UNIFORM], "energy()", "q^2*L^5/(640*EI)"),
        (SIMPLE, [{"qy": [0, "-q"]}], "max_moment(A,B)", "q*L^2/(9*sqrt(3))"),
        (SIMPLE, [{"qy": [0, "-q"]}], "at_min_deflection(A,B)", "L*sqrt(1 - sqrt(8/15))"),
        (SIMPLE, [POINT], "max_moment(A,B)", "P*a*(L - a)/L"),
        (SIMPLE, [POINT], "energy(B,A)", "P^2*a^2*(L - a)^2/(6*EI*L)"),
        (SIMPLE, [{"qy": "-q*sin(pi*x/L)"}], "max_moment(A,B)", "q*L^2/pi^2"),
        (["fixed"], [UNIFORM, {"at": "L", "Fy": "-P"}], "min_moment(A,B)", "-q*L^2/2 - P*L"),
    ],
)
def test_the_handbook(ends, loads, quantity, expected):
    found = span(ends, *loads).solve()[quantity]
    point = {symbol: sympy.Rational(len(symbol.name), ord(symbol.name[0])) for symbol in found.free_symbols}
    assert abs((found / parse(expected)).xreplace(point).evalf(40) - 1) < 1e-30


def test_an_order_is_asked_for_and_then_carried():
    with pytest.raises(OrderError, match="a < L/2"):
        span(SIMPLE, POINT).solve()["min_deflection(A,B)"]
    solution = span(SIMPLE, POINT, values={"L": 4, "a": 3, "P": 1, "EI": 1}).solve()
    kernel = solution.kernel("at_min_deflection(A,B)", gaps=True)
    assert kernel(a=[3, 1]) == pytest.approx([math.sqrt(5), math.nan], nan_ok=True)
    assert math.isnan(kernel(P=-1))
    assert "L/2 <= a" in solution.notes[-1]
    assert solution.value("at_min_deflection(A,B)", a=1) == pytest.approx(4 - math.sqrt(5))


def test_a_stretch_that_vanishes_takes_its_extreme_with_it():
    kernel = span(SIMPLE, POINT).solve().kernel("max_shear(A,B)", gaps=True)
    assert kernel(L=4, P=1, a=[1, 0]) == pytest.approx([0.75, math.nan], nan_ok=True)


def test_claims():
    def verdict(formula, quantity, model, **keys):
        return symstat.verify_formula(formula, model=model, quantity=quantity, **keys)

    propped, point = span(PROPPED, UNIFORM), span(SIMPLE, POINT)
    assert verdict("9 q L^2/128", "max_moment(A,B)", propped).verdict == "proved"
    assert verdict("q L^2/14", "max_moment(A,B)", propped).verdict == "refuted"
    assert verdict("9 q L^2/128", "max_moment(A,B)", propped, assume=["q < 0"]).verdict == "refuted"
    assert verdict("q^2 L^5/(640 EI)", "energy()", propped).verdict == "proved"
    place = (r"\sqrt{a (2L - a)/3}", "at_min_deflection(A,B)", point)
    assert verdict(*place, assume=["L/2 < a"]).passed
    assert not verdict(*place, assume=["a < L/2"]).passed
    assert not verdict(*place).passed


def designs(chance):
    L = chance.randint(40, 90) / 10
    a, b = sorted(round(L * k / 101, 4) for k in chance.sample(range(1, 101), 2))
    sizes = {name: chance.choice([1, 1, 1, -1]) * chance.randint(1, 99) / 10 for name in ("P", "q", "w", "C")}
    return {"L": L, "a": a, "b": b, "EI": 3, **sizes}


@pytest.mark.parametrize("seed", range(6))
def test_a_closed_form_is_right_wherever_it_gives_a_number(seed):
    chance = random.Random(seed)
    kinds = [UNIFORM, POINT, {"qy": [0, "-w"]}, {"at": "b", "M": "C"}, {"qy": "-q", "from": "a", "to": "b"}]
    ends = chance.choice([SIMPLE, PROPPED, ("fixed", "fixed"), ["fixed"]])
    loads = chance.sample(kinds, chance.randint(1, 2))
    used = {symbol.name for symbol in span(ends, *loads)._frame.symbols}
    points = [{k: v for k, v in designs(chance).items() if k in used} for _ in range(40)]
    solution = span(ends, *loads, values=points[0]).solve()
    for kind in ("moment", "shear", "deflection"):
        along = solution.kernel(f"{kind}(A,B,x)", gaps=True)
        for word, pick in (("max", np.max), ("min", np.min)):
            try:
                kernel = solution.kernel([f"{word}_{kind}(A,B)", f"at_{word}_{kind}(A,B)"], gaps=True)
            except MethodError:
                assert kind == "deflection"
                continue
            for point in points:
                value, place = kernel(**point)
                if point is points[0] or not math.isnan(value):
                    dense = along(x=np.linspace(0, point["L"], 20001), **point)
                    beside = along(x=np.clip(place + np.array([-1e-9, 1e-9]), 0, point["L"]), **point)
                    size = abs(dense).max()
                    assert value == pytest.approx(pick(dense), abs=2e-3 * size)
                    assert value == pytest.approx(pick(beside), abs=1e-6 * size)


def test_a_tie_in_the_values_gives_one_side():
    solution = span(SIMPLE, POINT, values={"L": 4, "a": 2, "P": 3, "EI": 1}).solve()
    assert solution.to_dict("min_deflection(A,B)")["results"]["min_deflection(A,B)"]["value"] == -4


def test_without_a_closed_form_there_is_a_number_and_no_kernel():
    solution = span(SIMPLE, POINT, UNIFORM, values={"L": 4, "a": 1, "P": 1, "q": 2, "EI": 3}).solve()
    dense = solution.kernel("deflection(A,B,x)")(x=np.linspace(0, 4, 4001))
    assert float(solution["min_deflection(A,B)"]) == pytest.approx(dense.min(), rel=1e-6)
    assert "no closed form" in solution.notes[-1]
    with pytest.raises(MethodError, match="No closed form"):
        solution.kernel("min_deflection(A,B)")


def test_a_long_extreme_is_shown_in_stages():
    solution, values = gable().solve(), {"h": 4, "L": 12, "f": 1, "EI_c": 2, "EI_b": 3, "q": 5}
    short = solution.short("max_moment(B,C)")
    expr = short.results["max_moment(B,C)"]
    assert len(str(expr)) < 200
    numbers = {sympy.Symbol(name): sympy.Float(value) for name, value in values.items()}
    for name, definition in short.where.items():
        numbers[name] = definition.xreplace(numbers)
    assert float(expr.xreplace(numbers)) == pytest.approx(solution.value("max_moment(B,C)", **values))


@pytest.mark.parametrize("form", [None, "staged"])
def test_extremes_ask_only_for_the_numbers_that_they_need(form):
    solution = span(PROPPED, UNIFORM, values={"L": 8, "q": 2}).solve(form=form)
    data = solution.to_dict(extremes=True)
    assert data["extremes"]["moment(A,B,x)"]["max"] == pytest.approx({"value": 9, "at": 5})
    assert "deflection(A,B,x)" not in data["extremes"] and data["notes"][-1].endswith("a number for EI.")
    with pytest.raises(InputError, match=r"a number for q\."):
        span(PROPPED, UNIFORM, values={"L": 8}).solve(form=form).to_text(extremes=True)
    with pytest.raises(InputError, match="EI_b"):
        gable(values={"h": 4, "L": 12, "f": 1, "q": 5}).solve(form=form).extremes("moment", "B", "C")


@pytest.mark.parametrize(("make", "seed"), [(random_frame, 2), (space_frame, 1)])
def test_extremes_of_frames_against_dense_sampling(make, seed):
    tables = make(seed)
    solution = symstat.Model(**tables).solve()
    peaks = solution.to_dict(extremes=True)["extremes"]
    assert len(peaks) == len(tables["members"]) * (8 if make is space_frame else 4)
    for name, found in peaks.items():
        i, j = name[name.index("(") + 1 : -3].split(",")
        places = np.linspace(0, math.dist(tables["nodes"][i], tables["nodes"][j]), 4001)
        dense = sympy.lambdify(X, solution[name].evalf())(places) + 0 * places
        for word, pick in (("min", np.min), ("max", np.max)):
            assert found[word]["value"] == pytest.approx(pick(dense), abs=2e-3 * abs(dense).max() + 1e-12)
            assert float(solution[f"{word}_{name[:-3]})"]) == pytest.approx(found[word]["value"], abs=1e-9)


def assert_clapeyron(tables, **options):
    """The energy is half the work of the loads, which stand on nodes."""
    moves = {"Fx": "ux", "Fy": "uy", "Fz": "uz", "M": "rot", "Mx": "rotx", "My": "roty", "Mz": "rotz"}
    solution = symstat.Model(**tables).solve(**options)
    forces = [(load["node"], key, load[key]) for load in tables["loads"] for key in moves.keys() & load]
    work = sum(size * solution.value(f"{moves[key]}({node})") for node, key, size in forces)
    assert solution.value("energy()") == pytest.approx(work / 2, rel=1e-8)
    assert solution.to_dict("energy()")["results"]["energy()"]["value"] == pytest.approx(work / 2, rel=1e-8)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("make", [random_frame, space_frame])
def test_clapeyron_on_frames(make, seed):
    tables = make(seed)
    tables["loads"] = tables["loads"][:1]
    tables["members"][0] |= {"GAs": 4000, "springs": {tables["members"][0]["nodes"][1]: 700}}
    assert_clapeyron(tables)


@pytest.mark.parametrize(
    "member",
    [
        {"arc": {"rise": 1}, "EA": 90, "GAs": 70},
        {"parabola": {"rise": 1, "secant": True}},
        {"foundation": 20},
        {"EI": "5*(1 + x/2)^3"},
    ],
)
@pytest.mark.parametrize("k", [7, "k"])
def test_clapeyron_on_other_members(member, k):
    tables = {
        "nodes": {"A": [0, 0], "B": [2, 0] if "foundation" in member else [4, 3]},
        "members": [{"nodes": ["A", "B"], "EI": 5, **member}],
        "supports": {"A": "fixed", "B": {"uy": k, "rot": 3, "angle": 30 if "EI" in member else 0}},
        "loads": [{"node": "B", "Fx": 2, "Fy": -3, "M": 1}],
    }
    assert_clapeyron(tables | ({"values": {"k": 7}} if k == "k" else {}))


def test_clapeyron_on_a_curved_girder():
    member = {"nodes": ["A", "B"], "EI": 5, "GJ": 3, "arc": {"rise": 1}}
    nodes, loads = {"A": [0, 0, 0], "B": [4, 0, 0]}, [{"node": "B", "Fy": 1, "Fz": 2, "Mx": 1}]
    assert_clapeyron({"nodes": nodes, "members": [member], "supports": {"A": "fixed"}, "loads": loads})


def test_a_semicircular_arch():
    solution = span(PINNED, {"at": "L/2", "Fy": "-P"}, member={"arc": {"rise": "L/2"}}).solve()
    least = (1 / 2 - math.hypot(1 / 2, 1 / math.pi)) / 2  # of M = PR((1 - cos)/2 - sin/pi)
    assert solution.kernel("min_moment(A,B)/(P*L)")(P=2, L=3) == pytest.approx(least)


def test_a_long_bed_keeps_its_digits():
    solution = span(PINNED, {"at": 50, "Fy": -1}, member={"EI": 1, "foundation": 4}, length=100).solve()
    least, greatest = solution.extremes("moment", "A", "B")
    assert (least.value, *greatest) == pytest.approx((-math.exp(-math.pi / 2) / 4, 1 / 4, 50))


def test_second_order_gives_the_secant_formula():
    loads = [{"at": 0, "M": -1}, {"at": 2, "M": 1, "Fx": -1}]
    solution = span(SIMPLE, *loads, member={"EI": 1}, length=2).solve(method="second-order")
    assert float(solution["max_moment(A,B)"]) == pytest.approx(1 / math.cos(1))


@pytest.mark.parametrize("quantity", ["energy()", "max_moment(A,B)"])
def test_they_are_no_redundants_and_have_no_influence_line(quantity):
    model = span(PROPPED, UNIFORM)
    with pytest.raises(SymstatError, match="no influence line"):
        model.influence(quantity, "A,B")
    with pytest.raises(SymstatError, match="cannot be a redundant"):
        model.solve(method="force", redundants=[quantity])
