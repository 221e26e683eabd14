"""Simović's checks and further routes, Kani's factors, and an order with repeats."""

from dataclasses import replace

import pytest
import sympy
from pytest import approx

import symstat
from symstat.methods.relaxation import contributions
from symstat.methods.relaxation.simovic.checks import gaps, unit_states
from symstat.methods.relaxation.system import End
from tests.relaxation.frames import assert_exact, storey_frame, strut_frame
from tests.relaxation.test_options import half_frame
from tests.relaxation.test_plans import BOOK
from tests.relaxation.test_published import DERIVATIONS, SIMOVIC

WHOLE = DERIVATIONS / "simovic" / "whole-frame.toml"


def checks(model, spoilt=()):
    procedure = model.solve("simovic")._results.procedure
    final = procedure.final | {end: 1.01 * procedure.final[end] for end in spoilt}
    units = unit_states(procedure.locked, procedure.half)
    return {unit.name.name: gaps(procedure.locked, unit, final).values() for unit in units}


def failing(found):
    return [name for name, parts in found.items() if abs(sum(parts)) > 1e-6 * max(map(abs, parts))]


def test_the_papers_three_checks_hold_and_can_fail(cases):
    model = symstat.load(cases / "inclined-strut.toml")
    assert list(checks(model)) == ["delta_p1,p2", "delta_p2,p3", "varphi_0"] and not failing(checks(model))
    assert failing(checks(model, [End("3", "p3")])) == ["delta_p2,p3"]
    assert failing(checks(model, [End("0", "1")])) == ["varphi_0"]


@pytest.mark.parametrize("seed", range(5))
def test_the_checks_hold_under_every_load(seed):
    found = checks(symstat.Model(**strut_frame(seed, whole=False)))
    assert found and not failing(found)


@pytest.mark.parametrize(("model", "count"), [(half_frame(foot="pinned"), 1), (half_frame(a=-1), 2)])
def test_the_checks_of_special_feet(model, count):
    assert len(checks(model)) == count and not failing(checks(model))


def test_the_restraints_take_the_wind_and_the_half_frame_half_of_it():
    solution = symstat.load(WHOLE).solve("simovic-restrained", case="wind")
    assert solution.to_dict()["restraints"] == approx({"1": -6, "2": -4, "3": -2})
    assert {name: solution.value(f"M({name})") for name in SIMOVIC} == approx(SIMOVIC, rel=2e-6)
    assert "Deformation checks" in solution.to_text(working=True)


def test_the_restrained_route_with_a_node_on_the_axis():
    tables = {
        "nodes": {"A": [0, 0], "B": [1.3, 4.1], "M": [4, 4.1], "C": [6.7, 4.1], "D": [8, 0]},
        "members": [{"nodes": list(ends), "EI": 700} for ends in ("AB", "BM", "MC", "CD")],
        "supports": {"A": "pinned", "D": "pinned"},
        "loads": [{"node": "M", "Fy": -9, "M": 2}, {"node": "C", "Fx": 3, "Fy": -5}],
    }
    assert_exact(tables, [("simovic-restrained", {}), ("simovic-mixed", {})])


@pytest.mark.parametrize("symmetry", [False, True])
def test_the_mixed_method_has_n_unknowns_in_each_half(symmetry):
    model = symstat.load(WHOLE).set(a=2, l=4)
    solution = model.solve("simovic-mixed", symmetry=symmetry)
    symmetric, antisymmetric = solution._results.parts.values()
    assert [dof[0] for dof in symmetric.equations.kinematics.unknowns if dof[1] == 2] == ["1", "2", "3"]
    assert antisymmetric.primary.degree == 3 and model.solve("force").to_dict("M(0,1)")["degree"] == 9
    assert sympy.cancel(solution["M(0,1)"] - model.solve()["M(0,1)"]) == 0
    assert "Every end moment is identical" in solution.to_text("M(0,1)", working=True)


def test_kani_runs_on_the_factors_that_he_prints(cases, monkeypatch):
    """A factor that is spoilt shows in the working, and in the first round."""
    derived = contributions.kani_rules

    def spoilt(system):
        rules = derived(system)
        for storey in system.sways:
            rules[storey] = replace(
                rules[storey], factors={e: f / 2 for e, f in rules[storey].factors.items()}
            )
        return rules

    model = symstat.load(cases / "portal.toml")
    right = model.solve("kani", tolerance=100)
    monkeypatch.setattr(contributions, "kani_rules", spoilt)
    wrong = model.solve("kani", tolerance=100)
    assert "-0.375" in wrong.to_text(working=True) and "-0.375" not in right.to_text(working=True)
    assert wrong.value("ux(B)") == approx(right.value("ux(B)") / 2)


@pytest.mark.parametrize("seed", range(6))
def test_kanis_usual_terms_suffice_for_storeys(seed):
    rules = symstat.Model(**storey_frame(seed)).solve("kani", tolerance=1e-12)._results.procedure.rules
    assert rules and not any(rule.further for rule in rules.values())


def test_kani_with_a_column_through_two_storeys():
    tables = {
        "nodes": {
            "A": [0, 0],
            "B": [0, 3],
            "C": [0, 7],
            "D": [5, 7],
            "E": [5, 0],
            "F": [-4, 3],
            "G": [-4, 0],
        },
        "members": [{"nodes": list(ends), "EI": 900} for ends in ("AB", "BC", "CD", "DE", "BF", "FG")],
        "supports": dict.fromkeys("AEG", "fixed"),
        "loads": [{"node": "C", "Fx": 5}, {"member": ["C", "D"], "qy": -3}],
    }
    assert_exact(tables, [("kani", {})])
    assert "The sum of storey 1 also takes" in symstat.Model(**tables).solve("kani").to_text(working=True)


def test_the_order_of_gidak_and_samec():
    order = "9,8,4,5,9,5,4,8,5,9,4,8,5,4,9,8"
    run = symstat.load(BOOK).solve("cross", order=order)._results.procedure.runs[0]
    releases = [release for releases in run.rounds for release in releases]
    assert ",".join(release.movement[0] for release in releases[:16]) == order
    assert [release.unbalance for release in releases[:3]] == approx([-722.26, -577.0, -186.18], abs=0.01)
    assert abs(releases[3].unbalance) == approx(172.85, abs=0.01)


@pytest.mark.parametrize(
    ("method", "options"),
    [("cross", {}), ("cross", {"rotations": True}), ("kani", {}), ("mcp", {}), ("all", {})],
)
def test_rounds_that_leave_joints_out(cases, method, options):
    model = symstat.load(cases / "two-storey-sway.toml")
    solution = model.solve(method, order="4,4,5,4,7", **options)
    assert solution.value("M(1,4)") == approx(model.solve().value("M(1,4)"))
    assert "M(1,4) = " in solution.to_text(working=True)
    if method != "all":
        rounds = solution._results.procedure.runs[0].rounds
        joints = [r.movement[0] for releases in rounds for r in releases if r.movement[1] == 2]
        assert joints[:5] == list("44547")
