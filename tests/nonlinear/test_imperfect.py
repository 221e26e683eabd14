"""A model's own imperfections in numbers, and the models of Markić, Ćubela and Mikulić."""

import math
from pathlib import Path

import pytest

import symstat
from tests.nonlinear.models import PINNED, portal, strut

MARKIC = Path(__file__).parents[2] / "derivations" / "markic"
VALUES = {"h": 4, "L": 6, "EI": 1000, "P": 200, "H": 0}
METHODS = ["second-order", "large-displacement"]


@pytest.mark.parametrize("method", METHODS)
def test_a_sway_is_the_frame_drawn_leaning(method):
    leaning = symstat.Model(
        nodes={"A": [0, 0], "B": [4e-5, 4], "C": [6.00004, 4], "D": [6, 0]},
        members=[{"nodes": list(ends), "EI": 1000} for ends in ("AB", "BC", "DC")],
        supports={"A": "fixed", "D": "fixed"},
        loads=[{"node": node, "Fy": -200} for node in "BC"],
    ).solve(method)
    solution = portal({"sway": 1e-5}, values=VALUES).solve(method)
    for name in ("ux(B)", "M(A,B)", "M(C,B)", "moment(D,C,1)"):
        assert solution.value(name) == pytest.approx(leaning.value(name), 1e-6)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("mode", [1, 3])
def test_a_mode_grows_by_its_own_factor(method, mode):
    buckling = portal(values=VALUES).buckle()
    solution = portal({"mode": mode, "amplitude": 1e-3}, values=VALUES).solve(method)
    places = [f"deflection({ends},{step / 25})" for ends in ("A,B", "D,C") for step in range(101)]
    largest = max(abs(solution.value(place)) for place in places)
    assert largest == pytest.approx(1e-3 / (buckling.factors[mode - 1] - 1), 3e-4)


@pytest.mark.parametrize("method", METHODS)
def test_bows_add_up(method):
    loads = [{"bow": 2e-4, "shape": "sine"}, {"bow": -1e-4}]
    solution = strut(PINNED, loads, {"L": 4, "EI": 100, "P": 25}).solve(method)
    moment = -25 * 2e-4 / (1 - 4 / math.pi**2) + 50e-4 * (1 / math.cos(1) - 1)
    assert solution.value("moment(A,B,2)") == pytest.approx(moment, 2e-5)


def test_a_mode_that_the_frame_lacks_is_refused():
    with pytest.raises(symstat.MethodError, match="the frame has no mode 1"):
        strut(PINNED, [{"mode": 1, "amplitude": 1}], {"L": 4, "EI": 100, "P": -25}).solve("second-order")


def test_the_check_refuses_them(tmp_path):
    text = (MARKIC / "steel-portal.toml").read_text(encoding="utf-8")
    (tmp_path / "m.toml").write_text(
        text.replace("loads = [", "loads = [{ sway = 0.005 },"), encoding="utf-8"
    )
    with pytest.raises(symstat.MethodError, match="cannot take the sway imperfection"):
        symstat.load(tmp_path / "m.toml").check()


def utilisation(solution, foot, head):
    """The paper's equation 8, for an HEB 240 of S355."""
    moment = max(abs(extreme.value) for extreme in solution.extremes("moment", foot, head))
    return (-solution.value(f"N({foot},{head})") / 106e-4 + moment / 1053e-6) / 355e3


def test_markics_first_model():
    linear = symstat.load(MARKIC / "model-1.toml").solve()
    assert linear.value("M(C,D)") + linear.value("M(B,A)") == pytest.approx(9.961 * 6)


def test_markics_second_model(tmp_path):
    """His 0.046 and 0.253 need most of the self-weight, which his critical forces imply as well."""
    areas = (("A", "B", "A_c"), ("B", "C", "A_b"), ("D", "C", "A_c"))
    weight = "".join(f'{{ member = ["{i}", "{j}"], qy = "-78.5*{area}" }},' for i, j, area in areas)
    text = (MARKIC / "model-2.toml").read_text(encoding="utf-8")
    (tmp_path / "heavy.toml").write_text(text.replace("loads = [", "loads = [" + weight), encoding="utf-8")
    light, heavy = (
        symstat.load(path).solve("large-displacement")
        for path in (MARKIC / "model-2.toml", tmp_path / "heavy.toml")
    )
    for ends, printed, ours in (("AB", 0.046, [0.042, 0.046]), ("DC", 0.253, [0.249, 0.255])):
        found = [utilisation(solution, *ends) for solution in (light, heavy)]
        assert found[0] < printed < found[1] and found == pytest.approx(ours, abs=5e-4)
