"""`symstat buckle` and the quantity `factor`."""

import re
import time
from itertools import count

import pytest
import sympy

import symstat
from symstat.analysis.buckling.designs.lowest import LowestFactor
from symstat.analysis.buckling.factor import lowest_factor
from symstat.core.text.expression import parse
from tests.buckling.frames import column, unit


def test_json_equation_stands_alone(cli, cases):
    output = cli(
        "buckle", cases / "portal-buckling.toml", "--json", "--modes", 2, "--set", "EI_b=3*EI_c"
    ).json
    expr, unknown = parse(output["equation"]["expr"]), sympy.Symbol(output["equation"]["unknown"])
    ones = dict.fromkeys(expr.free_symbols - {unknown}, 1)
    assert output["format"] == 1 and len(output["factors"]) == 2 and unknown.name == "factor"
    for factor in output["factors"]:
        below, above = (expr.subs(ones | {unknown: factor * (1 + side)}) for side in (-1e-11, 1e-11))
        assert below * above < 0
    assert output["members"][0]["critical_force"] == output["factors"][0]


def test_terminal_shows_the_textbook_form_and_which_modes_it_gives(cli, cases):
    out = cli("buckle", cases / "portal-buckling.toml").out
    assert "u/tan(u) = -6*EI_b*h/(EI_c*L)" in out
    assert re.search(r"7\.37915356080 +joints translate +\(1\)\n.*25\.1821854929 +joints turn +\(2\)", out)


def test_without_values_the_equation_comes_alone(cli, cases, tmp_path):
    path = tmp_path / "portal.toml"
    path.write_text((cases / "portal-buckling.toml").read_text().split("[values]")[0])
    output = cli("buckle", path, "--json", "--report", tmp_path / "portal.tex").json
    assert output["factors"] is None and len(output["equation"]["branches"]) == 2
    assert "give numbers for EI_b, EI_c, L, P, h" in output["notes"][-1]


def test_no_result_depends_on_the_clock(cases, monkeypatch):
    """A stall of a minute, within the time limit of two."""
    readings, clock = count(), time.monotonic
    monkeypatch.setattr(time, "monotonic", lambda: clock() + min(60, next(readings) * 6))
    assert column("pinned").solve()["factor"] == parse("pi^2*EI/(P*L^2)")
    readings = count()
    assert len(symstat.load(cases / "portal-buckling.toml").buckle().branches) == 2


def test_a_factor_that_is_a_number_says_so(cli, cases):
    output = cli("solve", cases / "portal-buckling.toml", "--get", "factor", "--json").json
    assert output["notes"] == [
        "The factor is a number for the values given, since no closed form of it was found."
    ]
    assert "too large" in cli("solve", cases / "two-storey-sway.toml", "--get", "factor").out
    rounded, closed = column("propped").solve(), column("pinned").solve()
    assert rounded["factor"].has(sympy.Float) and "rounded number" in rounded.notes[0]
    assert closed["factor"].has(sympy.pi) and closed.notes == []


def test_nothing_in_compression(cli, cases, tmp_path):
    run = cli("buckle", cases / "three-spans.toml", "--report", tmp_path / "beam.tex")
    assert run.status == 0 and "No member is in compression" in run.out
    run = cli("solve", cases / "three-spans.toml", "--get", "factor")
    assert run.status == 2 and "No member is in compression" in run.err


def test_solve_gives_the_factor(cli, cases):
    output = cli("solve", cases / "portal-buckling.toml", "--get", "factor", "--json").json
    assert output["results"]["factor"]["value"] == pytest.approx(7.379154, abs=5e-7)


def test_cases_and_combinations():
    loads = [{"node": "B", "Fy": -1, "case": "dead"}, {"node": "B", "Fy": -3, "case": "live"}]
    model = unit(column("pinned", loads))
    assert model.buckle(case="dead").factors[0] == pytest.approx(4 * model.buckle().factors[0])


@pytest.mark.parametrize("modes", ["0", "-1", "101", "two"])
def test_bad_number_of_modes(cli, cases, modes):
    run = cli("buckle", cases / "portal-buckling.toml", "--modes", modes)
    assert run.status == 2 and "modes" in run.err


def test_mechanism_is_refused():
    with pytest.raises(symstat.MechanismError):
        unit(column({"A": "pinned"})).buckle()


def test_report_draws_the_modes(cli, cases, tmp_path):
    assert cli("buckle", cases / "portal-axial.toml", "--report", tmp_path / "portal.html").status == 0
    page = (tmp_path / "portal.html").read_text()
    assert page.count("<svg") >= 2
    assert all(
        words in page for words in ("Stability functions", "In tension", "Stiffness matrix", "Effective")
    )


@pytest.mark.parametrize(
    "flaw", [{"sway": "phi"}, {"member": ["A", "B"], "bow": "e_0"}, {"mode": 1, "amplitude": 0.1}]
)
def test_imperfections_are_left_out(flaw):
    perfect, model = column("propped"), column("propped", [{"node": "B", "Fy": "-P"}, flaw])
    found = model.set(L=1, EI=1, P=1).buckle()
    assert found.factors == unit(perfect).buckle().factors and "perfect frame" in found.notes[-1]
    assert model.buckle().equation == perfect.buckle().equation
    factor = lowest_factor(model._frame)
    assert factor.expr == perfect.solve()["factor"] and "perfect frame" in factor.note
    solver = LowestFactor(model._frame)
    assert solver(dict.fromkeys(solver.symbols, 1.0)) == pytest.approx(found.factors[0])
    claim = symstat.verify_formula("20.19 EI/L^2", model=model, quantity="factor*P")
    assert claim.verdict == "agrees"


def test_the_working_has_the_matrix(cli, cases):
    out = cli("buckle", cases / "portal-buckling.toml", "--working").out
    assert "Stability functions" in out and re.search(r"\nK =\n\s+1 +2 +3\n", out)


def test_effective_lengths_of_a_later_mode(cli, cases):
    path = cases / "portal-buckling.toml"
    output = cli("buckle", path, "--mode", 4, "--json").json
    assert output["members"][0]["critical_force"] == output["factors"][3]
    assert "in mode 2" in cli("buckle", path, "--mode", 2).out
    assert "no mode 3" in cli("buckle", path, "--modes", 2, "--mode", 3).err
