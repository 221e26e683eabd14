"""`symstat check` as it is used, and the published portal."""

import tomllib
from pathlib import Path

import pytest

import symstat
from symstat.core.errors import InputError
from symstat.eurocode import rules
from symstat.eurocode import rules_working as eurocode_rules
from symstat.eurocode.working import document
from symstat.working.steps import Equation, Figure
from tests.eurocode.frames import EI, FY, HEB240, braced, column, found, storeys

PORTAL = Path(__file__).parents[2] / "derivations" / "markic" / "steel-portal.toml"
DOWN = [{"node": "B", "Fy": -100}]


def test_the_published_portal(cli):
    run = cli("check", PORTAL, "--json")
    result = run.json["combinations"]["all loads"]
    sway, members = result["sway"], result["members"]
    assert run.status == 0 and result["permitted"] == "amplified-sway"
    assert result["alpha_cr"] == pytest.approx(4.8011, abs=5e-5)
    assert [sway["alpha_h"], sway["alpha_m"], sway["phi"] * sway["V"]] == pytest.approx(
        [0.816, 0.866, 0.961], abs=1e-3
    )
    assert result["bows"]["A,B"]["e0"] == pytest.approx(0.02)
    assert [members[name]["L_cr"] for name in ("A,B", "D,C")] == pytest.approx([19.38, 18.42], 2e-3)
    nonlinear = result["analyses"]["large-displacement"]["sections"]
    assert [nonlinear[name]["utilisation"] for name in ("A,B", "D,C")] == pytest.approx(
        [0.046, 0.253], abs=0.004
    )
    assert members["A,B"]["utilisation"] > 0.271 and members["D,C"]["utilisation"] > 0.404
    assert all(
        words in " ".join(run.json["not_checked"]) for words in ("lateral-torsional", "plane", "class")
    )


def test_self_weight_explains_the_rest():
    result = found(symstat.load(PORTAL.with_name("steel-portal-self-weight.toml")))
    nonlinear = result["analyses"]["large-displacement"]["sections"]
    assert result["alpha_cr"] == pytest.approx(4.658, abs=2e-3)
    assert [nonlinear[name]["utilisation"] for name in ("A,B", "D,C")] == pytest.approx(
        [0.046, 0.253], abs=0.003
    )


def test_both_forms_of_imperfection_agree():
    loads, geometry = (found(symstat.load(PORTAL), imperfections=form) for form in ("loads", "geometry"))
    for kind in ("sections", "members"):
        for name, check in loads[kind].items():
            assert geometry[kind][name]["utilisation"] == pytest.approx(check["utilisation"], abs=2e-3)


def test_other_units_give_the_same_check():
    section = HEB240 | {"EI": EI * 1e9, "EA": HEB240["EA"] * 1e3, "A": 10600, "W_pl": 1053e3, "fy": 355}
    loads = [{"node": "B", "Fy": -4e5, "Fx": 8e3}]
    small = column(loads, {}, "fixed", 6000, section, units={"force": "N", "length": "mm"})
    usual = column([{"node": "B", "Fy": -400, "Fx": 8}], {}, "fixed")
    assert small.check().utilisation == pytest.approx(usual.check().utilisation, 1e-8)


def test_each_combination_is_checked_and_classified():
    loads = [{"node": "B", "Fy": "-G", "case": "dead"}, {"node": "B", "Fx": 1, "case": "wind"}]
    factors = {"light": 1, "heavy": 3, "severe": 7, "absurd": 20}
    combinations = {name: {"dead": factor} for name, factor in factors.items()}
    model = column(loads, {}, "fixed", combinations=combinations, values={"G": 130})
    check = model.check()
    results = check.combinations
    assert [r["permitted"] for r in results.values()] == [
        "first-order",
        "amplified-sway",
        *["second-order"] * 2,
    ]
    assert [r["passed"] for r in results.values()] == [True, True, True, False]
    assert "critical load factor is 0.623" in results["absurd"]["failure"]
    assert (check.passed, check.utilisation) == (False, None)
    assert "No combination holds these load cases: wind." in check.notes
    assert found(model, case="light", plastic=True)["permitted"] == "second-order"


def test_a_failure_sets_the_exit_status(cli, tmp_path):
    run = cli("check", PORTAL, "--set", "f_y=200e3", "--report", tmp_path / "check.html")
    assert run.status == 1 and "FAILS under all loads" in run.out and "Not checked" in run.out
    page = (tmp_path / "check.html").read_text()
    assert "5.3.2" in page and "lateral-torsional" in page and "<svg" in page


def test_snap_through_fails_although_the_critical_factor_is_above_one():
    tables = {
        "nodes": {"A": [0, 0], "B": [4, 0.1], "C": [8, 0]},
        "members": [{"nodes": list(ends), **HEB240, "type": "bar"} for ends in ("AB", "BC")],
        "supports": {"A": "pinned", "C": "pinned"},
        "loads": [{"node": "B", "Fy": -15}],
        "units": {"force": "kN", "length": "m"},
    }
    result = found(tables)
    assert result["alpha_cr"] > 4 and "snaps through" in result["failure"]


def test_what_is_left_out_is_said():
    tables = storeys([[100, 100, 100]])
    tables["members"] = [{**m, "EA": "rigid"} for m in tables["members"][:3]]
    tables["members"] += [{"nodes": ends, "EI": "rigid"} for ends in (["10", "11"], ["11", "12"])]
    notes = " ".join(symstat.Model(**tables).check().notes)
    assert "not checked: 10-11, 11-12" in notes and "no large-displacement analysis" in notes


def test_a_check_is_true_only_if_it_passes():
    assert [bool(column([{"node": "B", "Fy": -N}]).check()) for N in (100, 3000, 9000)] == [
        True,
        False,
        False,
    ]


def test_a_missing_EA_is_taken_from_the_area():
    tables = tomllib.loads(Path(__file__).with_name("rod-without-ea.toml").read_text())

    def checked(**rod):
        return symstat.Model(
            **tables | {"members": [*tables["members"][:3], tables["members"][3] | rod]}
        ).check()

    taken, given, rigid = checked(), checked(EA=23730), checked(EA="rigid")
    assert taken.utilisation == pytest.approx(given.utilisation) == pytest.approx(1.328, abs=1e-3)
    assert "EA is taken as E·A, with E = 210 GPa, where it is not given: A-C." in taken.notes
    assert not any("EA" in note for note in given.notes)
    assert (
        rigid.utilisation == taken.utilisation and "only so would the frame pass, at 0.944" in rigid.notes[-1]
    )
    stout = checked(EA="rigid", A=1e-3)
    assert stout and "passes too" in stout.notes[-1]
    with pytest.raises(InputError, match="more than 1 m²"):
        checked(A=1.13)


@pytest.mark.parametrize(
    ("weights", "plastic", "words"),
    [
        ([[400, 400]], False, "5.2.2(5)B"),
        ([[200, 200]] * 2, False, "5.2.2(6)B"),
        ([[400, 400]], True, "plastic design"),
    ],
)
def test_amplification_is_offered_by_its_own_clause(weights, plastic, words):
    check = symstat.Model(**storeys(weights, feet="pinned")).check(plastic=plastic)
    (result,) = check.combinations.values()
    page = check._repr_html_()
    assert 3 < result["alpha_cr"] < 10 and words in page
    assert (result["amplification"] is None) == plastic == ("amplify" not in page)


def test_the_report_states_every_rule_that_is_computed():
    stated = set()
    for form in ("loads", "mode"):
        steps = eurocode_rules.stated(symstat.load(PORTAL).check(imperfections=form)._verification)
        stated |= {step.sides[1] for step in steps if isinstance(step, Equation)}
    assert stated == {rule.expr for rule in vars(rules).values() if isinstance(rule, rules.Rule)}


def test_the_drawings_of_a_mast_stand_side_by_side():
    check = symstat.Model(**braced(5000, 100, True, (3,) * 8)).check()
    figures = [step for step in document(check._verification).steps if isinstance(step, Figure)]
    assert (len(figures[-1].drawings), figures[-1].columns) == (4, 2)


def without(*keys):
    return {key: value for key, value in HEB240.items() if key not in keys}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"units": {}}, "needs declared units"),
        ({"units": {"force": "kg", "length": "m"}}, "unknown unit 'kg'"),
        ({"section": without("A", "W_pl")}, "needs A, W_el or W_pl on member A-B"),
        ({"section": without("curve")}, "needs a buckling curve"),
        ({"section": without("EI") | {"type": "bar"}}, "needs EI"),
        ({"section": HEB240 | {"fy": FY * 1000}}, "355000 MPa"),
        ({"section": HEB240 | {"fy": "f"}}, "f has none"),
        ({"section": HEB240 | {"A": 106}}, "too large for EA"),
        ({"section": HEB240 | {"W_pl": 1053}}, "no steel section"),
        ({"section": HEB240 | {"W_pl": -1}}, "must be positive"),
        ({"section": HEB240 | {"W_el": 1e-3}}, "not both"),
        ({"section": HEB240 | {"curve": "e"}}, "unknown choice 'e'"),
        ({"partial_factors": {"gamma_M0": 0.9}}, "at least 1"),
        ({"loads": []}, "no loads"),
        ({"loads": [*DOWN, {**DOWN[0], "case": "g"}], "combinations": {"ULS": {"g": 1.35}}}, "has no case"),
    ],
)
def test_refusals(tables, words):
    with pytest.raises(InputError, match=words):
        column(**{"loads": DOWN} | tables).check()
