"""`symstat formula`, and the same from Python."""

import shutil

import pytest

import symstat


def test_the_list_names_every_family_and_folds_the_tables(cli):
    out = cli("formula").out
    assert all(name in out for name in ("strut.alpha", "mcp.stiffness", "fixed_end.table", "heavy.critical"))
    assert "fixed_end.END.LOAD.FORCE" in out
    assert "fixed_end.fixed.uniform.M_i" not in out
    assert [row["name"] for row in cli("formula", "--json").json["formulas"]] == list(symstat.formulas())


def test_search_ignores_case_and_accents(cli):
    assert "strut.chi" in cli("formula", "SIMOVIC", "carry-over").out
    assert list(symstat.formulas("guided couple moment at j M_j")) == ["fixed_end.guided.couple.M_j"]
    assert symstat.formulas("no such thing") == {}


def test_json_of_a_scalar(cli):
    found = cli("formula", "strut.alpha", "--json").json
    assert (found["format"], found["name"], found["expr"]) == (1, "strut.alpha", "2*l/(a + 2*l)")
    assert found["latex"].startswith(r"\frac")
    assert found["value"] is None
    assert found["symbols"]["a"]["dimension"] == "length"
    assert cli("formula", "strut.alpha", "--set", "a=0", "--json").json["value"] == 1
    assert cli("formula", "strut.alpha", "--set", "a=l/2", "--json").json["expr"] == "4/5"


def test_json_of_an_equation_a_matrix_and_a_table(cli):
    sway = cli("formula", "alignment.sway", "--set", "G_A=1", "--set", "G_B=1", "--json").json
    assert (sway["kind"], sway["unknown"]) == ("equation", "u")
    assert float(sway["outcomes"]["beta"]) == pytest.approx(1.3173, abs=1e-4)
    assert cli("formula", "alignment.sway", "--set", "G_A=1", "--json").json["value"] is None
    matrix = cli("formula", "member.stiffness_matrix", "--set", "EI=1", "--set", "l=2", "--json").json
    assert (matrix["expr"][0][0], matrix["value"][0][0], matrix["value"][2][2]) == ("EA/2", None, 2)
    table = cli("formula", "fixed_end.table", "--json").json
    assert table["expr"][table["rows"].index("uniform")][table["columns"].index("pinned.M_i")] == "l**2*q/8"


def test_an_axis_of_rotation_at_infinity_is_left_out(cli):
    settings = [part for pair in ("t_y=1/2", "t_z=3", "x_G=0", "y_G=0.1", "r=1") for part in ("--set", pair)]
    found = cli("formula", "flexural_torsional.cubic", *settings, "--json").json
    assert found["value"] == 0.5
    assert "x_D" not in found["outcomes"]


def test_an_approximation_says_so(cli):
    assert "≈" in cli("formula", "mid_spring.linear").out
    assert cli("formula", "mid_spring.linear", "--json").json["exact"] is False


def test_the_working_shows_both_routes(cli):
    out = cli("formula", "strut.delta", "--working").out
    assert out.index("unit-load method") < out.index("virtual work") < out.index("A vertical column")
    out = cli("formula", "links.cantilever.critical", "--working").out
    assert out.index("By equilibrium") < out.index("By energy")


@pytest.mark.parametrize(("name", "value"), [("s", 4), ("c", 0.5), ("s_hinged", 3), ("s_tension", 4)])
def test_stability_functions_without_a_force(name, value):
    assert symstat.formula(f"stability.{name}", u=0).value == value
    assert symstat.formula(f"stability.{name}", u=1e-9).value == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("strut.alfa", "Did you mean 'strut.alpha'"),
        ("nonsense", "no formula 'nonsense'"),
        ("strut --set a=1", "need one entry's full name"),
        ("strut.alpha --set b=1", "no symbol 'b'"),
        ("strut.alpha --set a", "NAME=VALUE"),
        ("strut.alpha --set a=-1", "a must not be negative"),
        ("strut.alpha --set l=0", "l must be positive"),
        ("strut.alpha --set a=x", "distance along a member"),
        ("strut.alpha --report alpha.doc", "alpha.doc"),
        ("fixed_end.fixed.force.M_i --set a=2*l", "a must not be more than l"),
        ("fixed_end.fixed.uniform.M_i --set q=1/(x-l/3)^2", "must be finite"),
        ("fixed_end.fixed.uniform.M_i --set q=tan(2*x/l)", "must be finite"),
        ("fixed_end.fixed.uniform.M_i --set q=EI*x", "cannot use the name EI"),
        ("product.rectangle.rectangle --set M=1/(x-b)^2 --set b=l/3", "must be finite"),
        ("product.rectangle.rising --set M=exp(-x^2)", "No closed form"),
        ("mcp.carry_over_storey --set k=2 --set k_m=2 --set K=3", "K includes"),
        ("chain.rigid_ends.critical --set m=1", "at least two links"),
        ("chain.one_elastic.critical --set m=2.5", "whole number"),
        ("links.two_span.amplification --set P=C*l/2", "below the critical load"),
        ("mid_spring.coefficient_linear --set r=2", "above the threshold"),
        ("column.sway --set C_A=0 --set C_B=0", "mechanism"),
        ("column.sway --set C_A=u", "in terms of the unknown"),
        ("alignment.sway --set G_A=1e900 --set G_B=1", "limit"),
        ("stability.s --set u=2*pi", "no value"),
        ("stayed.stiffness --set alpha=30", "radians"),
    ],
)
def test_bad_input_gets_one_message(cli, arguments, message):
    run = cli("formula", *arguments.split())
    assert (run.status, run.out) == (2, "")
    assert message in run.err


def test_python_errors_are_symstats_own():
    with pytest.raises(symstat.InputError, match="name"):
        symstat.formula(3)
    with pytest.raises(symstat.SingularError, match="negative"):
        symstat.formula("strut.alpha", a=-1)


def test_html_report_and_notebook(cli, tmp_path):
    assert cli("formula", "strut.nu", "--set", "a=2", "--report", tmp_path / "nu.html").status == 0
    page = (tmp_path / "nu.html").read_text(encoding="utf-8")
    assert all(part in page for part in ("<svg", "<math", "unit-load method", "Simović"))
    assert "<math" in symstat.formula("member.stiffness_matrix")._repr_html_()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
def test_a_table_for_an_own_load_is_typeset(tmp_path):
    symstat.formula("fixed_end.table", q="q_0*(x/l)^2").report(tmp_path / "table.pdf")
    assert (tmp_path / "table.pdf").read_bytes().startswith(b"%PDF")
