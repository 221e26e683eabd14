"""What the terminal, the JSON and the reports show."""

import pytest
from pytest import approx

import symstat
from symstat.report.terminal import render
from symstat.working.figures import Plot
from symstat.working.steps import Figure, Table
from tests.relaxation.frames import storey_frame


def tables(solution):
    return [step for step in solution._steps("summary") if isinstance(step, Table)]


def entries(table, column):
    return [float(row[column] or 0) for row in table.rows]


@pytest.mark.parametrize("size", [(1, 2), (3, 2)])
@pytest.mark.parametrize("options", [{}, {"simultaneous": True}, {"method": "mcp"}, {"tolerance": 0.05}])
def test_each_column_of_a_distribution_table_adds_up(size, options):
    solution = symstat.Model(**storey_frame(4, *size)).solve(**{"method": "cross", **options})
    table = tables(solution)[0]
    for column, title in enumerate(table.header):
        if "," in title:
            _, *terms, total = entries(table, column)
            assert sum(terms) == approx(total, abs=2e-3)


@pytest.mark.parametrize("options", [{}, {"simultaneous": True}, {"method": "mcp"}])
def test_in_the_compact_table_a_marked_row_balances_what_stands_above_it(options):
    frame = storey_frame(4, 3, 2)
    frame["loads"] = [load for load in frame["loads"] if "node" not in load or "M" not in load]
    table = tables(symstat.Model(**frame).solve(**{"method": "cross", **options}))[0]
    assert len(table.underlined) > 50
    for row, column in table.underlined:
        joint = table.header[column].partition(",")[0]
        columns = [c for c, title in enumerate(table.header) if title.startswith(f"{joint},")]
        assert sum(sum(entries(table, c)[1 : row + 1]) for c in columns) == approx(0, abs=5e-3)


@pytest.mark.parametrize("method", ["cross", "kani", "mcp", "csonka-werner"])
def test_thirty_member_ends_fit_a_terminal(method):
    solution = symstat.Model(**storey_frame(2, storeys=3, bays=2)).solve(method)
    shown = render(solution._steps("summary"), width=80)
    assert max(map(len, shown.splitlines())) <= 80
    assert max(len(table.rows) for table in tables(solution) if len(table.header) > 20) <= 20
    assert all(f"{i},{j}" in shown for i, j in (("0a", "1a"), ("2b", "3b"), ("3c", "3b")))


@pytest.mark.parametrize(
    ("model", "method", "words"),
    [
        ("portal", "cross", ["4*EI_c/h", "L^2*q/12", "R_1 = 5769.23*u_B - 10 = 0", "[-14.4000]"]),
        ("portal", "cross --rotations", ["increments of rotation", "50000*φ_B + 15000*φ_C + 36 = 0"]),
        ("portal", "kani", ["-H*h/3", "-0.75", "Rotation contributions", "Sway contributions"]),
        ("portal", "csonka-werner", ["12*EI_b/L", "α = 1"]),
        ("portal", "simovic", ["Cross's method solves it", "χ = -1"]),
        ("two-storey-sway", "mcp", ["-0.537439", "61.244"]),
        ("inclined-strut", "simovic", ["β = 2*(a^2 + 3*a*l + 3*l^2)/(l*(a + 2*l)) = 3.8", "not symmetric"]),
        ("inclined-strut", "simovic-combined", ["-l/(a + l)*X", "X = -δ_xv/δ_xx = 9.88507"]),
    ],
)
def test_the_working_in_the_terminal(cli, cases, model, method, words):
    run = cli("solve", cases / f"{model}.toml", "--method", *method.split(), "--working")
    assert [word for word in [*words, "Difference from the exact"] if word not in run.out] == []


def test_json_has_the_rounds(cli, cases):
    options = ("--method", "mcp", "--order", "5,8,7,4,6,3", "--tolerance", "0.1", "--json")
    found = cli("solve", cases / "two-storey-sway.toml", *options).json
    assert (found["rounds"], found["tolerance"], found["exact"]) == (5, 0.1, False)
    assert found["results"]["M(1,4)"]["value"] == approx(22.499, abs=0.01)


def test_all_compares_the_methods_that_apply(cli, cases):
    found = cli("solve", cases / "inclined-strut.toml", "--method", "all", "--json").json
    assert list(found["methods"])[:4] == ["force", "cross", "simultaneous", "simovic"]
    assert list(found["methods"])[4:] == ["simovic-combined", "simovic-restrained"]
    assert list(found["not_applicable"]) == ["csonka-werner", "kani", "mcp", "simovic-mixed"]
    assert all(method["difference"] < 1e-6 for method in found["methods"].values())
    assert found["methods"]["simovic"]["releases"] < found["methods"]["cross"]["releases"]
    assert "a" in found["results"]["M(0,1)"]["expr"]


def test_all_plots_each_iteration_down_to_its_tolerance(cases):
    steps = symstat.load(cases / "two-storey-sway.toml").solve("all")._steps("working")
    ((plot,),) = [step.drawings for step in steps if isinstance(step, Figure)]
    assert isinstance(plot, Plot)
    assert [line.label for line in plot.series] == ["cross", "simultaneous", "csonka-werner", "kani", "mcp"]
    assert all(line.points[0][1] > 0.1 and line.points[-1][1] < 1e-6 for line in plot.series)


@pytest.mark.parametrize("method", ["csonka-werner", "all"])
def test_a_report_with_its_figures(cases, tmp_path, method):
    symstat.load(cases / "portal.toml").solve(method).report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert ("substitute half-frame" if method != "all" else "Convergence") in page
