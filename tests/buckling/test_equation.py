"""The characteristic equation and the closed forms."""

from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Eq, cos, pi, sin, sqrt, tan

import symstat
from symstat import Model
from symstat.analysis.buckling.factor import lowest_factor
from symstat.analysis.buckling.symbolic.characteristic import characteristic
from tests.buckling.frames import HELD, column, foot, random_portal, unit

ENCYCLOPEDIA = Path(__file__).parents[2] / "derivations" / "encyclopedia"
u, C, D, EI, EI_b, EI_c, L, P, S, h, l = sympy.symbols("u C D EI EI_b EI_c L P S h l")
EULER = pi**2 * EI / (P * L**2)


@pytest.mark.parametrize(
    ("ends", "branches", "lowest"),
    [
        ("pinned", [Eq(sin(u), 0)], EULER),
        ("cantilever", [Eq(cos(u), 0)], EULER / 4),
        ("guided", [Eq(sin(u), 0)], EULER),
        ("clamped", [Eq(sin(u / 2), 0), Eq(tan(u / 2), u / 2)], 4 * EULER),
        ({"A": foot("C")}, [Eq(u * tan(u), C * L / EI)], None),
    ],
)
def test_columns(ends, branches, lowest):
    result = column(ends).buckle()
    assert (result.branches, result.lowest, result.factors) == (branches, lowest, None)
    assert result.arguments == {u: L * sqrt(result.unknown * P / EI)}


def test_propped_column_has_a_number_for_a_coefficient():
    result = column("propped").buckle()
    assert result.branches == [Eq(tan(u), u)] and result.roots == []
    assert float(result.lowest * P * L**2 / EI) == pytest.approx(20.190729, abs=5e-7)
    assert not lowest_factor(column("propped")._frame).closed


def test_portal_modes_stand_apart(cases):
    sway, symmetric = symstat.load(cases / "portal-buckling.toml").buckle().branches
    assert sway == Eq(u / tan(u), -6 * EI_b * h / (EI_c * L))
    s = u * (sin(u) - u * cos(u)) / (2 - 2 * cos(u) - u * sin(u))
    assert symmetric == Eq(s, -2 * EI_b * h / (EI_c * L))


def test_swaying_column_between_springs_gives_the_alignment_chart():
    (branch,) = column({"A": foot("C"), "B": {"rot": "D"}}).buckle().branches
    G_A, G_B = 6 * EI / (L * C), 6 * EI / (L * D)
    assert branch.lhs == tan(u)
    assert sympy.cancel(u / branch.rhs - (G_A * G_B * u**2 - 36) / (6 * (G_A + G_B))) == 0


def test_closed_forms_of_links():
    lowest = {
        "links-two": C * l / (2 * P),
        "links-three": C * l / (3 * P),
        "links-pinned-column": C / (h * P),
        "links-cantilever": (3 - sqrt(5)) * C / (2 * h * P),
    }
    for name, expected in lowest.items():
        assert sympy.expand(symstat.load(ENCYCLOPEDIA / f"{name}.toml").solve()["factor"] - expected) == 0


def test_no_closed_form_is_claimed_where_the_lowest_branch_changes():
    model = column({"A": "pinned", "B": {"ux": "C"}})
    result = model.buckle()
    assert result.roots == [EULER, C * L / P] and result.lowest is None
    for stiffness, expected in ((1, 1), (100, np.pi**2)):
        assert model.solve().value("factor", C=stiffness, EI=1, L=1, P=1) == pytest.approx(
            expected, rel=1e-12
        )


def test_closed_form_is_not_used_for_a_reversed_load():
    solution = column("pinned").solve()
    assert solution.value("factor") is None
    with pytest.raises(symstat.MethodError, match="No member is in compression"):
        solution.value("factor", EI=1, L=1, P=-1)


def test_a_node_on_the_way_does_not_hide_eulers_load():
    model = Model(
        nodes={"A": [0, 0], "M": [0, "a"], "B": [0, "L"]},
        assume=["a < L"],
        members=[{"nodes": list(ends), "EI": "EI"} for ends in ("AM", "MB")],
        supports={"A": "pinned", "B": HELD},
        loads=[{"node": "B", "Fy": "-P"}],
    )
    assert model.buckle().lowest == EULER


def test_shear():
    assert sympy.cancel(1 / column("pinned", GAs="S").buckle().lowest - 1 / EULER - P / S) == 0


def test_names_give_way_to_the_models_own():
    result = column("pinned", [{"node": "B", "Fy": "-factor"}], EI="u").buckle()
    assert result.unknown.name == "factor_1" and [name.name for name in result.arguments] == ["v"]


def test_symbols_without_an_equation_ask_for_numbers():
    with pytest.raises(symstat.MethodError, match="varies along it. .* give numbers for EI, L, q"):
        column("cantilever", [{"member": ["A", "B"], "qy": "-q"}]).buckle()


def test_load_written_as_a_pull():
    result = column("pinned", [{"node": "B", "Fy": "P"}]).buckle()
    assert result.factors == [] and result.equation is None
    assert result.notes == [
        "No member is in compression, so these loads cannot buckle the structure.",
        "P is taken to be positive.",
    ]


def same_roots(model, count=4):
    """The equation has no pole, and changes sign at the counted factors and nowhere else below them."""
    result = model.buckle(modes=count)
    factors, values, expanded = result.factors, model._frame.values, characteristic(model._frame).expr
    parts = [part.as_base_exp() for part in sympy.Mul.make_args(expanded) if part.has(result.unknown)]
    grid = sorted(
        [*np.linspace(0, factors[-1], 25)[1:-1] * 1.0001234, *np.outer(factors, [1 - 1e-11, 1 + 1e-11]).flat]
    )
    found = []
    with mpmath.workdps(60):
        for part, times in parts:
            function = sympy.lambdify(result.unknown, part.xreplace(values), "mpmath", cse=True)
            signs = [function(mpmath.mpf(factor)) > 0 for factor in grid]
            found += (
                [grid[k] for k in np.flatnonzero(np.diff(signs))] * int(times) if times.is_Integer else []
            )
    assert sorted(found)[:count] == pytest.approx(factors, rel=2e-11)
    assert all(times > 0 for _, times in parts)


@pytest.mark.parametrize("seed", range(10))
def test_equation_has_the_counted_roots(seed):
    same_roots(Model(**random_portal(seed, axial=seed % 5 == 0)))


@pytest.mark.parametrize(
    "model",
    [
        column("clamped", GAs=30),
        column({"A": foot(2), "B": {"ux": 40, "rot": 1}}, springs={"B": 3}, GAs=50),
        column({"A": "fixed", "B": "pinned"}, [{"member": ["A", "B"], "at": "L/3", "Fy": "-P"}]),
        column({"A": "pinned", "B": "pinned"}, [{"member": ["A", "B"], "at": "L/2", "Fy": "-P"}]),
    ],
)
def test_equation_with_shear_springs_and_tension(model):
    same_roots(unit(model))


@pytest.mark.parametrize("name", ["portal", "steel-portal", "heated-legs", "portal-axial"])
def test_equations_of_the_reference_models(cases, name):
    same_roots(symstat.load(cases / f"{name}.toml"), 3)


def test_a_beam_that_slides_leaves_two_cantilevers(tmp_path):
    """No force passes through the beam's connection. Without shear it cannot resist the sway."""
    model = Model(
        nodes={"A": [0, 0], "B": [0, 4], "C": [5, 4], "D": [5, 0]},
        members=[{"nodes": list(ends), "EI": 100} for ends in ("AB", "DC")]
        + [{"nodes": ["B", "C"], "EI": 100, "releases": {"C": "shear"}}],
        supports={"A": "fixed", "D": "fixed"},
        loads=[{"node": node, "Fy": -1} for node in "BC"],
    )
    result = model.buckle(modes=1)
    assert result.factors[0] == pytest.approx(float(sympy.pi) ** 2 * 100 / 8**2)
    result.report(tmp_path / "slide.tex")
    assert "end that slides" in (tmp_path / "slide.tex").read_text(encoding="utf-8")
