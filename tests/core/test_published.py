"""The published examples, against an independent high-precision solver's figures."""

from decimal import Decimal

import pytest

import symstat
from tests.core.beams import same

FIGURES = {
    "inclined-strut": {
        "M(0,1)": "9.88507", "M(1,0)": "8.60995", "M(1,2)": "3.61713", "M(2,1)": "5.38287",
        "M(1,p1)": "-12.2271", "M(2,p2)": "-6.26769", "M(3,p3)": "-2.11519",
    },
    "two-storey-sway": {
        "M(1,4)": "22.4990", "M(2,5)": "79.0210", "M(4,5)": "-36.1339", "M(5,4)": "-64.4064",
        "M(6,3)": "16.8435", "M(8,5)": "50.8770", "ux(4)": "3.84264e-3", "ux(7)": "7.17714e-3",
    },
    "portal-axial": {"ux(3)": "8.50238e-4", "rot(4)": "-1.64274e-4", "M(1,3)": "30.4974",
                     "M(2,4)": "15.8871"},
    "three-spans": {"M(2,3)": "23.9333", "M(3,2)": "1.58333"},
    "settlement": {"M(2,1)": "-380.000", "M(3,2)": "545.000"},
    "heated-legs": {"M(1,2)": "-5.58000", "uy(3)": "2.15000e-3"},
    "steel-portal": {"M(C,D)": "67.911"},
}  # fmt: skip


@pytest.mark.parametrize("method", ["displacement", "stiffness"])
@pytest.mark.parametrize("name", FIGURES)
def test_figures_to_their_last_digit(cases, name, method):
    solution = symstat.load(cases / f"{name}.toml").solve(method)
    for quantity, figure in FIGURES[name].items():
        half = 0.5 * 10.0 ** Decimal(figure).as_tuple().exponent
        assert solution.value(quantity) == pytest.approx(float(figure), abs=half), quantity


def test_rotations_of_three_spans_are_exact(cases):
    solution = symstat.load(cases / "three-spans.toml").solve()
    assert same(solution["rot(2)"], "-247/(72*EI)")
    assert same(solution["rot(3)"], "1105/(36*EI)")


def test_portal_is_the_handbook_formula_grouped_by_load(cases):
    moment = symstat.load(cases / "portal.toml").solve()["M(B,A)"]
    k = "(EI_b*h/(EI_c*L))"
    assert same(moment, f"H*h/2*3*{k}/(6*{k} + 1) - q*L^2/(6*({k} + 2))")
    assert [sorted({"H", "q"} & set(map(str, term.free_symbols))) for term in moment.as_ordered_terms()] in (
        [["H"], ["q"]],
        [["q"], ["H"]],
    )


def test_a_model_of_numbers_gives_fractions(cases):
    solution = symstat.load(cases / "two-storey-sway.toml").solve()
    assert all(solution[name].is_Rational for name in solution)
