"""The imperfections against closed forms, and their directions against trying every one."""

from itertools import product
from math import cos, pi, sqrt, tan

import pytest

from symstat.analysis.nonlinear.second_order import analyse
from symstat.eurocode.check import verify
from symstat.eurocode.imperfections import as_loads, imperfection
from symstat.eurocode.resistance import section_check
from symstat.model.reader import build_frame
from tests.eurocode.frames import EI, HEB240, IPE240, M_RK, N_RK, UNITS, column, found, storeys


@pytest.mark.parametrize("form", ["loads", "geometry"])
@pytest.mark.parametrize(("plastic", "ratio"), [(False, 250), (True, 200)])
def test_a_pinned_column_is_bent_by_its_bow(form, plastic, ratio):
    N, e0 = 2000, 6 / ratio
    u = 6 * sqrt(N / EI)
    result = found(column([{"node": "B", "Fy": -N}]), imperfections=form, plastic=plastic)
    moment = 8 * N * e0 / u**2 * (1 / cos(u / 2) - 1)
    assert result["bows"]["A,B"]["e0"] == pytest.approx(e0)
    assert result["sections"]["A,B"]["utilisation"] == pytest.approx(N / N_RK + moment / M_RK, 1e-3)
    second, first = (result["analyses"][name]["sections"]["A,B"] for name in ("second-order", "first-order"))
    assert (abs(second["M_Ed"]), abs(first["M_Ed"]), second["at"]) == pytest.approx((moment, N * e0, 3), 1e-4)


@pytest.mark.parametrize("form", ["loads", "geometry"])
def test_a_cantilever_leans_and_bows_against_its_foot(form):
    N, H, u = 600, -5, 6 * sqrt(600 / EI)
    result = found(column([{"node": "B", "Fy": -N, "Fx": H}], top={}, foot="fixed"), imperfections=form)
    phi, q = 2 / sqrt(6) / 200, 8 * N * (6 / 250) / 36
    uniform = q * 36 * (tan(u) / u + (1 - 1 / cos(u)) / u**2)
    bow = abs(uniform - q * 3 * 6 * tan(u) / u)
    assert (result["sway"]["phi"], result["sway"]["direction"]) == pytest.approx((phi, -1))
    foot = result["analyses"]["second-order"]["results"]["Rm(A)"]
    assert abs(foot) == pytest.approx((abs(H) + phi * N) * 6 * tan(u) / u + bow, 1e-3)


@pytest.mark.parametrize(
    ("weights", "height", "alpha_h", "m"),
    [
        ([[100, 100, 100]], 3, 1, 3),
        ([[100, 20, 100]], 6, 2 / sqrt(6), 2),
        ([[100, 100, 100], [90, 10, 10]], 5, 2 / 3, 1),
    ],
)
def test_the_sway_follows_height_and_loaded_columns(weights, height, alpha_h, m):
    result = found(storeys(weights, height))
    phi = alpha_h * sqrt(0.5 * (1 + 1 / m)) / 200
    assert (result["sway"]["m"], result["sway"]["phi"]) == pytest.approx((m, phi))
    assert not result["sway"]["negligible"]


def test_each_floor_gets_phi_times_its_load():
    frame = build_frame(**storeys([[100, 100], [50, 30]]))
    (case,) = verify(frame, None, "loads", False).combinations
    perfect = analyse(case.start, case.start.model, amplified=False)
    loads = as_loads(perfect, imperfection(perfect.model, 0.004)).node_loads
    assert [loads[f"{s}0"][0] + loads[f"{s}1"][0] for s in range(3)] == pytest.approx([-1.12, 0.8, 0.32])


def test_a_sway_that_may_be_left_out_is_kept():
    result = found(storeys([[100, 100]], H=20))
    assert result["sway"]["negligible"] and result["sway"]["direction"] == 1


def test_nodes_along_a_column_do_not_shorten_its_bow():
    whole = found(column([{"node": "B", "Fy": -2000}]))
    tables = {
        "nodes": {"A": [0, 0], "M": [0, 2], "N": [0, 4.5], "B": [0, 6], "T": [0.3, 2]},
        "members": [{"nodes": list(ends), **HEB240} for ends in ("NM", "AM", "NB", "MT")],
        "supports": {"A": "pinned", "B": {"ux": "fixed"}},
        "loads": [{"node": "B", "Fy": -2000}],
        "units": UNITS,
    }
    for form in ("loads", "geometry"):
        cut = found(tables, imperfections=form)
        assert cut["bows"]["B,N,M,A"]["e0"] == pytest.approx(6 / 250)
        assert cut["sections"]["N,M"]["utilisation"] == pytest.approx(
            whole["sections"]["A,B"]["utilisation"], 1e-3
        )
        assert cut["members"]["A,M"]["utilisation"] == pytest.approx(
            whole["members"]["A,B"]["utilisation"], 1e-3
        )


def test_the_spans_of_a_continuous_column_bow_to_opposite_sides():
    result = found(
        {
            "nodes": {"A": [0, 0], "B": [0, 6], "C": [0, 12]},
            "members": [{"nodes": list(ends), **HEB240} for ends in ("AB", "BC")],
            "supports": {"A": "pinned", "B": {"ux": "fixed"}, "C": {"ux": "fixed"}},
            "loads": [{"node": "C", "Fy": -2000}],
            "units": UNITS,
        }
    )
    assert result["bows"]["A,B"]["direction"] == -result["bows"]["B,C"]["direction"]
    assert result["alpha_cr"] == pytest.approx(pi**2 * EI / 36 / 2000)


@pytest.mark.parametrize(("feet", "most"), [("fixed", 5), ("pinned", 1)])
def test_no_set_of_directions_is_worse_than_those_chosen(feet, most, monkeypatch):
    """With room for one arrangement only, the moments that are added must make up for the others."""
    monkeypatch.setattr("symstat.eurocode.directions._MOST", most)
    tables = storeys([[700, 500, 300]], feet=feet, H=0.5)
    tables["members"][3] = {"nodes": ["11", "10"], **IPE240, "hinges": ["10"]}
    tables["loads"].append({"member": ["11", "12"], "qy": -2})
    (case,) = verify(build_frame(**tables), None, "loads", False).combinations
    perfect = analyse(case.start, case.start.model, amplified=False)
    leaning = {s: as_loads(perfect, imperfection(perfect.model, s * case.sway.phi)) for s in (1, -1)}
    linear = {sway: analyse(case.start, model, amplified=False) for sway, model in leaning.items()}
    for sway, *signs in product((1, -1), repeat=1 + len(case.bows)):
        flaw = imperfection(perfect.model, sway * case.sway.phi, list(zip(case.bows, signs, strict=True)))
        results = analyse(case.start, as_loads(linear[sway], flaw), tolerance=1e-6)
        for index, chosen in case.sections.items():
            assert section_check(results, index, case.steel).utilisation <= chosen.utilisation + 2e-4
