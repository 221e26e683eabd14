"""The characteristic equation as a determinant in stages."""

import mpmath
import numpy as np
import pytest
import sympy

import symstat
from symstat import Model
from symstat.analysis.buckling.designs.lowest import LowestFactor
from symstat.analysis.buckling.numeric.critical import critical
from symstat.analysis.buckling.staged.equation import Determinant
from symstat.analysis.buckling.staged.layout import in_numbers, in_symbols
from symstat.analysis.buckling.symbolic.setting import Setting
from symstat.core.text.expression import parse
from symstat.report.mathematics import latex
from tests.buckling.frames import column, meshed_factors, random_portal, random_storeys, unit

FACTOR = sympy.Symbol("factor")


def left_side(short, where, values):
    """A function of the factor that works through the definitions as a reader would, with 40 digits."""
    steps = [(name, expr.xreplace(values)) for name, expr in where.items()]
    function = sympy.lambdify(FACTOR, short.xreplace(values), "mpmath", cse=lambda expr: (steps, expr))
    return mpmath.workdps(40)(lambda factor: function(mpmath.mpf(factor)))


def assert_roots(function, factors, tolerance=1e-10):
    """It changes sign at each factor and nowhere else below them, and at a root, not at a pole."""
    beside = np.outer(factors, [1 - tolerance, 1 + tolerance])
    grid = sorted([*np.linspace(0, factors[-1], 25)[1:-1] * 1.0001234, *beside.flat])
    changes = np.flatnonzero(np.diff([bool(function(factor) > 0) for factor in grid]))
    assert [grid[k] for k in changes] == pytest.approx(factors, rel=2 * tolerance)
    assert all(abs(function(above)) < abs(function(above * (1 + 30 * tolerance))) for _, above in beside)


def assert_determinant(layout, factors, tolerance=1e-10):
    found = Determinant(layout)
    assert_roots(left_side(found.short, found.where, layout.frame.values), factors, tolerance)


def read(output):
    where = {sympy.Symbol(entry["name"]): parse(entry["expr"]) for entry in output["where"]}
    return parse(output["equation"]["short"]), where


@pytest.mark.parametrize("seed", range(6))
def test_roots_are_the_counted_factors(seed):
    frame = Model(**random_storeys(seed, [(), ("P",), ("EI", "P", "C"), ("h", "EI", "P")][seed % 4]))._frame
    counted = critical(frame, 4)
    assert_determinant(in_symbols(Setting(frame)), counted.factors)
    assert_determinant(in_numbers(frame, counted), counted.factors)


@pytest.mark.parametrize("seed", range(3))
def test_roots_are_those_of_finite_elements(seed):
    tables = random_portal(seed)
    assert_determinant(in_symbols(Setting(Model(**tables)._frame)), meshed_factors(tables, 2), 1e-4)


@pytest.mark.parametrize(
    ("model", "roots"),
    [
        (column("clamped"), [2 * np.pi, 2 * 4.493409457909064, 4 * np.pi]),
        (column("propped", hinges=["B"]), [4.493409457909064, 7.725251836937707]),
        (column("pinned", type="bar"), [np.pi, 2 * np.pi, 3 * np.pi]),
    ],
)
def test_modes_in_which_no_joint_moves(model, roots):
    assert_determinant(in_symbols(Setting(unit(model)._frame)), np.square(roots))


def test_two_storeys(cli, cases):
    output = cli("buckle", cases / "two-storey-sway.toml", "--json").json
    short, where = read(output)
    assert_roots(left_side(short, where, {}), output["factors"])
    assert output["equation"]["expr"] is output["equation"]["latex"] is None and output["notes"] == []
    lines = cli("buckle", cases / "two-storey-sway.toml").out.splitlines()
    assert f"{output['equation']['short']} = 0" in lines and max(map(len, lines)) <= 100
    assert {name.name for name in where} <= {line.split(" = ")[0] for line in lines}


def test_python_takes_it_as_any_expression(cases):
    result = symstat.load(cases / "two-storey-sway.toml").buckle(modes=2)
    assert result.equation.free_symbols == {result.unknown} and result.branches == []
    assert_roots(lambda factor: result.equation.subs(result.unknown, factor), result.factors)
    by_steps = left_side(result.short, result.where, {})(100)
    assert sympy.lambdify(result.unknown, result.equation)(100.0) == pytest.approx(float(by_steps), rel=1e-6)


def test_a_long_equation_stands_alone_and_keeps_its_branches(cli, cases):
    output, values = cli("buckle", cases / "portal.toml", "--json").json, values_in(cases / "portal.toml")
    whole = left_side(parse(output["equation"]["expr"]), {}, values)
    assert float(whole(100) / left_side(*read(output), values)(100)) == pytest.approx(1, rel=1e-14)
    assert len(output["equation"]["branches"]) == 1 and len(output["equation"]["arguments"]) == 3


def values_in(path):
    return symstat.load(path)._frame.values


def test_a_short_equation_has_its_arguments_for_names(cli, cases):
    output = cli("buckle", cases / "portal-buckling.toml", "--json").json
    short, where = read(output)
    assert [name.name for name in where] == ["u"]
    assert_roots(left_side(short, where, values_in(cases / "portal-buckling.toml")), output["factors"])


@pytest.mark.parametrize("name", ["arch-polygon", "storeys-each", "truss-crossed"])
def test_definitions_are_short_and_in_order(cli, cases, name):
    path = cases / "inclined" / f"{name}.toml"
    output, values = cli("buckle", path, "--json", "--modes", 2).json, values_in(path)
    short, where = read(output)
    known = {FACTOR, *values}
    for defined, expr in where.items():
        assert defined not in known and expr.free_symbols <= known
        known.add(defined)
    assert max(len(entry["expr"]) for entry in output["where"]) < 400
    assert_roots(left_side(short, where, values), output["factors"])


def test_without_values_it_holds_for_either_sign_of_a_force():
    tables = random_storeys(2, ("EI", "P"))
    result = Model(**tables | {"values": {}}).buckle()
    assert result.factors is None and any(expr.has(sympy.Piecewise) for expr in result.where.values())
    for P in (7, 0.25):
        model = Model(**tables | {"values": {"EI": 900, "P": P}})
        assert_roots(left_side(result.short, result.where, model._frame.values), model.buckle().factors)


def test_its_letters_give_way_to_the_models_own():
    tables = random_portal(3)
    values = {"k_1": 300, "s_2": 200, "K_11": 500, "P_1": 6, "D": 90}
    for member, EI in zip(tables["members"], values, strict=False):
        member["EI"] = EI
    tables["loads"][0]["Fy"], tables["supports"]["D"] = "-P_1", {"ux": "D", "uy": "fixed"}
    model = Model(**tables, values=values)
    result = model.buckle()
    assert not {name.name for name in result.where} & values.keys()
    assert_roots(left_side(result.short, result.where, model._frame.values), result.factors)


def test_a_force_that_vanishes_at_the_values():
    model = Model(
        nodes={"A": [0, 0], "B": [0, 3], "C": [5, 3], "D": [5, 0]},
        members=[{"nodes": list(ends), "EI": EI} for ends, EI in (("AB", "EI"), ("BC", 7), ("DC", 8))],
        supports={"A": "fixed", "D": "fixed"},
        loads=[{"node": "B", "Fx": "H", "Fy": -1}, {"node": "C", "Fy": -2}],
        values={"EI": 9, "H": 0},
    )
    result = model.buckle()
    equation = result.equation.subs(model._frame.values)
    assert_roots(left_side(result.short, result.where, model._frame.values), result.factors)
    assert_roots(left_side(equation, {}, {}), result.factors)


def roof(rise):
    return Model(
        nodes={"A": [0, 0], "B": [0, 4], "C": ["L", "4 + f"], "D": ["L + 1", 0]},
        members=[{"nodes": list(ends), "EI": 900} for ends in ("AB", "BC", "DC")],
        supports={"A": "fixed", "D": "fixed"},
        loads=[{"node": "B", "Fx": 2, "Fy": -9}, {"node": "C", "Fy": -5}],
        values={"L": 6, "f": rise},
    )


def test_a_rise_of_zero_is_not_divided_by():
    result = roof(0).buckle()
    assert result.equation.has(sympy.Symbol("f"))
    assert_roots(left_side(result.short, result.where, roof(0)._frame.values), result.factors)


def test_large_frame_of_measured_coordinates():
    result = Model(**random_storeys(1, shape=(4, 3))).buckle(modes=1)
    assert "The equation's numbers are in floating point." in result.notes
    assert_roots(left_side(result.short, result.where, {}), result.factors)


def test_past_its_limit_of_size_the_numbers_come_alone(cases, monkeypatch):
    monkeypatch.setattr("symstat.analysis.buckling.staged.equation.MOST_OPERATIONS", 20)
    result = symstat.load(cases / "two-storey-sway.toml").buckle()
    assert result.equation is None and "of order 8" in result.notes[0] and len(result.factors) == 3


def test_lowest_factor_for_arrays_works_from_stages(cases):
    model = symstat.load(cases / "inclined" / "storeys-each.toml")
    found = LowestFactor(model._frame)({sympy.Symbol("H"): [10.0, 20.0]})
    assert found == pytest.approx(model.buckle().factors[0] / np.array([1, 2]), rel=1e-10)


def test_report_leaves_no_definition_out(cases, tmp_path):
    result = symstat.load(cases / "inclined" / "storeys-each.toml").buckle(modes=1)
    result.report(tmp_path / "frame.tex")
    page = (tmp_path / "frame.tex").read_text()
    assert all(f"{latex(name)} =" in page for name in result.where)
