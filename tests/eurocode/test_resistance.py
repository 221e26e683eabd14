"""The member check against tabulated values and the standard's formulas."""

from math import pi, sqrt

import pytest

from symstat.eurocode.resistance import reduction, uniform_moment_factor
from tests.eurocode.frames import EI, FY, HEB240, M_RK, N_RK, UNITS, E, column, found, storeys
from tests.eurocode.peer import chi


def test_the_buckling_curves():
    curves = ("a0", "a", "b", "c", "d")
    assert [round(reduction(1.0, c), 4) for c in curves] == [0.7253, 0.6656, 0.5970, 0.5399, 0.4671]
    assert [round(reduction(2.0, c), 4) for c in curves] == [0.2323, 0.2229, 0.2095, 0.1962, 0.1766]
    assert reduction(0.1, "d") == 1


@pytest.mark.parametrize(
    ("moments", "factor"),
    [
        ((10, 10, 10), 1.0),
        ((0, 5, 10), 0.6),
        ((10, 0, -10), 0.4),
        ((0, 10, 0), 0.95),
        ((-10, 5, -10), 0.5),
        ((-10, 6, 5), 0.63),
        ((-5, 10, 5), 0.975),
        ((-5, 10, -5), 0.925),
    ],
)
def test_table_b3(moments, factor):
    assert uniform_moment_factor(*moments) == pytest.approx(factor)


def test_a_published_column():
    """Steel Buildings in Europe, MSB04, example A.5: an HE 300 B of 8 m in S235."""
    section = {"EI": E * 25170e-8, "A": 149e-4, "W_pl": 1869e-6, "fy": 235e3, "curve": "b"}
    check = found(column([{"node": "B", "Fy": -2000}], height=8, section=section))["members"]["A,B"]
    assert [round(check["N_cr"], 1), round(check["slenderness"], 3), round(check["chi"], 3)] == [
        8151.2,
        0.655,
        0.808,
    ]


@pytest.mark.parametrize(
    ("load", "M", "C_my"),
    [
        ({"node": "B", "M": 80}, 80, 0.6),
        ({"member": ["A", "B"], "qx": 10}, 45, 0.95),
        ({"member": ["A", "B"], "at": 2, "Fx": 30}, 40, 1.0),
    ],
)
def test_a_braced_beam_column(load, M, C_my):
    model = column([{"node": "B", "Fy": -1500}, load], partial_factors={"gamma_M1": 1.1})
    slenderness = sqrt(N_RK / (pi**2 * EI / 36))
    n = 1.1 * 1500 / (chi(slenderness) * N_RK)
    expected = n + C_my * (1 + (slenderness - 0.2) * n) * 1.1 * M / M_RK
    check = found(model)["members"]["A,B"]
    assert (check["L_cr"], check["C_my"], check["utilisation"]) == pytest.approx((6, C_my, expected), 1e-8)


def test_a_cantilever_of_class_3():
    section = {key: value for key, value in HEB240.items() if key != "W_pl"} | {"W_el": 938e-6}
    model = column([{"node": "B", "Fy": -400, "Fx": 8}], top={}, foot="fixed", section=section)
    n = 400 / (chi(sqrt(N_RK / (pi**2 * EI / 144))) * N_RK)
    M = (8 + 400 * 2 / sqrt(6) / 200) * 6
    check = found(model)["members"]["A,B"]
    assert (check["L_cr"], check["utilisation"]) == pytest.approx(
        (12, n + 0.9 * (1 + 0.6 * n) * M / (938e-6 * FY))
    )


def test_a_beam_is_checked_at_its_greatest_moment():
    result = found(
        {
            "nodes": {"A": [0, 0], "B": [6, 0]},
            "members": [{"nodes": ["A", "B"], **HEB240}],
            "supports": {"A": "pinned", "B": "roller"},
            "loads": [{"member": ["A", "B"], "qy": [0, -30]}],
            "units": UNITS,
            "partial_factors": {"gamma_M0": 1.05},
        }
    )
    check = result["analyses"]["second-order"]["sections"]["A,B"]
    assert (check["at"], check["utilisation"]) == pytest.approx(
        (6 / sqrt(3), 1.05 * 30 * 36 / sqrt(243) / M_RK)
    )
    assert (result["alpha_cr"], result["sway"], result["members"]) == (None, None, {})


def test_a_brace_that_only_the_sway_compresses_buckles_by_itself():
    tables = storeys([[500, 500]], feet="pinned")
    tables["members"] = [{**member, "EA": "rigid", "type": "bar"} for member in tables["members"]]
    rod = {"type": "bar", "EI": 8.35, "EA": 148000, "A": 7.07e-4, "W_pl": 4.5e-6, "fy": FY, "curve": "c"}
    tables["members"].append({"nodes": ["00", "11"], **rod})
    result = found(tables)
    assert "no stable equilibrium" in result["failure"] and not result["passed"]
    tables["members"][-1] |= {"EI": 83.5, "W_pl": 1.4e-5}
    assert found(tables)["members"]["00,11"]["N_cr"] == pytest.approx(pi**2 * 83.5 / 52)
