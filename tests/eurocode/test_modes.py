"""Members that buckle together: against closed forms, and against an independent nonlinear model."""

import random
from math import pi, sqrt
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

import symstat
from symstat.eurocode import spectrum
from symstat.eurocode.check import verify
from symstat.model.reader import build_frame
from tests.eurocode import frames
from tests.eurocode.frames import (
    EI,
    FY,
    HEB240,
    M_RK,
    N_RK,
    UNITS,
    E,
    beside,
    braced,
    column,
    found,
    lattice,
    tube,
)
from tests.eurocode.peer import Peer, chi, column_check

FORMS = ["loads", "geometry", "mode"]
CHORD, LACING = tube(15e-4, 0.014), tube(3e-4, 0.012)


def strut(N, section, length=6):
    return braced(0, N, spans=(length,), section=section)


@pytest.mark.parametrize(("form", "plastic"), [("loads", False), ("geometry", True), ("mode", False)])
def test_a_column_on_a_soft_brace_fails(cli, form, plastic):
    model = Path(__file__).with_name("soft-brace.toml")
    run = cli("check", model, "--imperfections", form, *["--plastic"] * plastic, "--json")
    u = brentq(lambda u: 250 * 12**3 / (16 * EI) * (u - np.tan(u)) - u**3, 1.6, 3.1)
    check = run.json["combinations"]["all loads"]["members"]["A,M"]
    assert run.status == 1
    assert (check["N_cr"], check["utilisation"]) == pytest.approx((EI * (u / 6) ** 2, 1.121), 5e-4)


@pytest.mark.parametrize(("stiffness", "passes"), [(250, False), (1500, True), (1e5, True)])
def test_a_brace_and_its_spring_agree(stiffness, passes):
    link, spring = (braced(stiffness, spring=spring) for spring in (False, True))
    for tables in (link, spring):
        tables["loads"].append({"node": "2", "M": 20})
    link, spring = found(link), found(spring)
    assert link["passed"] == spring["passed"] == passes
    for name, check in link["members"].items():
        for key in ("N_cr", "C_my", "utilisation"):
            assert check[key] == pytest.approx(spring["members"][name][key], 2e-3)


def test_a_higher_mode_counts_and_a_member_outside_it_does_not():
    """The slender strut buckles first, the braced column second, and the stocky one takes part in neither."""
    slender = tube(1e-3, 0.015)
    tables = beside(braced(250), strut(0.9 * pi**2 * slender["EI"] / 36, slender), "s")
    members = found(beside(tables, strut(3400, HEB240, 2), "t", 30))["members"]
    assert (members["0,1"]["mode"], members["0,1"]["utilisation"]) == (2, pytest.approx(1.121, abs=1e-3))
    assert members["t0,t1"]["N_cr"] == pytest.approx(pi**2 * EI / 4)


def test_a_mode_is_found_behind_many_equal_ones(monkeypatch):
    monkeypatch.setattr(spectrum, "_DENSE", 0)
    monkeypatch.setattr(spectrum, "_BATCH", 3)
    tables, slender = braced(250), tube(1e-3, 0.015)
    for k in range(4):
        tables = beside(tables, strut(0.9 * pi**2 * slender["EI"] / 36, slender), f"s{k}", 10 + k)
    check = found(tables)["members"]["0,1"]
    assert (check["mode"], check["N_cr"]) == (5, pytest.approx(2225, abs=1))
    monkeypatch.setattr(spectrum, "MOST", 3)
    cut = symstat.Model(**tables).check()
    assert cut.combinations["all loads"]["members"]["0,1"]["N_cr"] == pytest.approx(1800 / 0.9, 1e-3)
    assert any("search for modes ends at the factor 1.111" in note for note in cut.notes)


def test_the_modes_are_those_of_buckle():
    """With a haunch, shear strain, a spring joint and weight along the members."""
    tables = frames.storeys([[300, 100]])
    tables["members"][0] |= {"EI": f"{EI}*(1 + x/4)"}
    tables["members"][1] |= {"GAs": 2e4, "springs": {"11": 9000}}
    tables["loads"].append({"member": ["01", "11"], "qy": -40})
    (case,) = verify(build_frame(**tables), None, "loads", False).combinations
    exact = symstat.Model(**tables).buckle(numeric=True).factors
    assert [mode.factor for mode in case.modes.found[:3]] == pytest.approx(exact, 3e-3)


def test_a_lattice_column_near_its_critical_load_fails():
    slender = lattice(1, tube(15e-4, 0.03), LACING, 6, 0.06)
    factor = Peer(slender).modes(1)[1][0][0]
    result = found(frames.times(slender, factor / 1.05))
    assert result["alpha_cr"] == pytest.approx(1.05, 2e-3) and not result["passed"]


def test_the_chords_of_a_lattice_bear_what_6_4_gives_them():
    """Neither the whole column nor a chord alone fails 6.3.1 here."""
    N, result = 500, found(lattice(500, CHORD, LACING, 8, 0.2))
    chord = N / 2 + N * (8 / 500) / (1 - 1 / result["alpha_cr"]) / 0.2
    euler, check = pi**2 * CHORD["EI"], result["members"]["L3,L4"]
    assert max(column_check(CHORD, N / 2, factor) for factor in (result["alpha_cr"], 2 * euler / N)) < 1
    assert chord < check["N_Ed"] < 1.06 * chord and check["N_cr"] == pytest.approx(euler)
    assert not result["passed"]


def test_a_brace_must_bear_the_kink_of_a_spliced_column():
    def spliced(brace):
        tables = braced(0, 1000, brace=brace)
        tables["members"][0]["hinges"] = ["1"]
        return symstat.Model(**tables).check()

    assert spliced(tube(4e-4, 0.03)).combinations["all loads"]["members"]["1,S1"]["N_Ed"] > 1000 / 100
    assert not spliced(tube(4e-4, 0.01))
    rod, bar = (spliced({"type": "bar", "A": A, "fy": FY}) for A in (4e-4, 30e-4))
    assert bar and not rod and any("compress 1-S1. A bar without EI" in note for note in rod.notes)
    inertia = pi * (4 * 4e-4 / pi) ** 2 / 64
    assert rod.combinations["all loads"]["members"]["1,S1"]["N_cr"] == pytest.approx(pi**2 * E * inertia / 36)


@pytest.mark.parametrize("form", FORMS[1:])
def test_every_splice_of_a_leaning_column_pushes_its_strut(form):
    """With a hundredth of the column's force, 5.3.3(4), although the low modes only sway."""
    tables = frames.storeys([[10]] * 5)
    tables["members"] = [member | tube(0.1, 0.5) for member in tables["members"]]
    tables["nodes"] |= {f"{s}1": [6, 4 * s] for s in range(6)}
    for s in range(1, 6):
        pairs = ([f"{s}1", f"{s - 1}1"][:: (-1) ** s], [f"{s}0", f"{s}1"])
        tables["members"] += [{"nodes": ends, "type": "bar", **HEB240} for ends in pairs]
    tables["supports"]["01"] = "pinned"
    tables["loads"].append({"node": "51", "Fy": -1000})
    members = found(tables, imperfections=form)["members"]
    assert all(10 <= members[f"{s}0,{s}1"]["N_Ed"] < 13 for s in range(1, 5))


@pytest.mark.parametrize("form", FORMS)
def test_a_stiff_brace_bears_the_bows_that_push_it_most(form):
    """No low mode moves it. A beam of three spans, loaded + + -, has the reaction 1.3 q L in first order."""
    N = 100
    members = found(braced(0, N, spans=(6, 6, 6), brace=tube(2e-3, 0.05)), imperfections=form)["members"]
    for brace in ("1,S1", "2,S2"):
        assert members[brace]["N_Ed"] == pytest.approx(0.3 * 8 * N / 250, 0.05)


def test_a_kink_may_undo_a_slight_crank():
    """The crank pulls the strut with N/200, and the kink pushes it with N/100."""
    tables = braced(0, 1000, brace=tube(4e-4, 0.03))
    tables["members"][0]["hinges"], tables["nodes"]["1"] = ["1"], [-0.015, 6]
    assert sorted(verify(build_frame(**tables), None, "loads", False).combinations[0].kinks.values()) == [
        -1 / 200,
        1 / 200,
    ]
    assert found(tables)["members"]["1,S1"]["N_Ed"] > 1000 / 200


def test_a_mode_does_not_pass_braces_that_buckle_under_the_bows():
    tables = braced(0, 1000, spans=(4, 4, 4), section=tube(7e-3, 0.06, "c"), brace=tube(2e-3, 0.008))
    peer = Peer(tables)
    assert peer.utilisation(peer.bows([-1, -1, 1, 0, 0])) == np.inf
    assert not found(tables, imperfections="mode")["passed"]


def test_a_node_along_a_member_does_not_change_its_moment_factor():
    def check(spans):
        tables = braced(0, 1500, True, spans)
        tables["members"][0]["nodes"].reverse()
        tables["loads"] += [{"node": "0", "M": 100}, {"node": str(len(spans)), "M": 30}]
        return found(tables)["members"]["1,0"]

    whole, split = check((6,)), check((2, 4))
    assert split["C_my"] == pytest.approx(0.6 - 0.4 * 0.3) and split == pytest.approx(whole)


def test_a_shallow_frame_must_not_snap_through_when_it_is_a_little_lower():
    tables = {
        "nodes": {"A": [0, 0], "B": [4, 0.25], "C": [8, 0]},
        "members": [{"nodes": list(ends), "type": "bar", **tube(3e-3, 0.05)} for ends in ("AB", "BC")],
        "supports": {"A": "pinned", "C": "pinned"},
        "loads": [{"node": "B", "Fy": -0.85 * 2 * 630000 * (0.25 / 4) ** 3 / sqrt(27)}],
        "units": UNITS,
    }
    assert "snaps through" in found(tables)["failure"]


@pytest.mark.parametrize(
    ("top", "foot", "beta"),
    [
        (None, "pinned", 1),
        ({}, "fixed", 2),
        (None, "fixed", 0.699156),
        ({"ux": "fixed", "rot": "fixed"}, "fixed", 0.5),
    ],
)
def test_the_mode_as_imperfection_gives_the_buckling_curve(top, foot, beta):
    """5.3.2(11) is so scaled that the cross-section is used up at the resistance of 6.3.1."""
    slenderness = sqrt(N_RK / (pi**2 * EI)) * beta * 8
    model = column([{"node": "B", "Fy": -chi(slenderness) * N_RK}], top, foot, 8)
    result = found(model, imperfections="mode")
    assert result["modes"][0]["e0"] == pytest.approx(0.34 * (slenderness - 0.2) * M_RK / N_RK, 1e-4)
    assert result["analyses"]["second-order"]["sections"]["A,B"]["utilisation"] == pytest.approx(1, abs=3e-3)
    assert not result["bows"]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", [frames.random_braced, frames.random_laced, frames.random_sway])
def test_seeded_frames_are_no_stronger_than_an_independent_model_finds(kind, seed):
    """It must fail where the peer first exceeds 6.3.1, or yields with its mode as the imperfection."""
    tables = kind(random.Random(seed))
    peer = Peer(tables)
    forces, modes = peer.modes(3)
    loads, flaws, resisted = peer.loads.copy(), [], []
    for factor, shape in modes:
        slopes = peer.slopes(shape)
        work = forces.clip(0) * peer.lengths() * (slopes**2).mean(axis=1)
        working = work >= work.max() / 4
        flaws += [sign * shape / abs(slopes[working]).max() / 400 for sign in (1, -1)]
        members = zip(tables["members"], forces, working, strict=True)
        resisted += [1 / column_check(member, N, factor) for member, N, works in members if works]
    low, high = min(resisted) / 2, min(resisted)
    for _ in range(4):
        peer.loads = loads * (middle := (low + high) / 2)
        low, high = (
            (low, middle) if any(peer.utilisation(flaw, 1) > 1 for flaw in flaws[:2]) else (middle, high)
        )
    result = found(frames.times(tables, 1.002 * high), imperfections=FORMS[seed])
    assert result["alpha_cr"] == pytest.approx(modes[0][0] / (1.002 * high), 0.01) and not result["passed"]
    assert seed or found(frames.times(tables, 0.4 * high))["passed"]
