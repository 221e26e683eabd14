"""Displacement plans with their poles, and fixed-end moments by cause."""

import pytest
import sympy
from pytest import approx

import symstat
from symstat.assembly.kinematics import Kinematics
from symstat.assembly.structure import Structure
from symstat.report.terminal import inline
from symstat.working.poles import DisplacementPlan
from symstat.working.steps import Table
from tests.relaxation.frames import storey_frame, strut_frame
from tests.relaxation.test_published import DERIVATIONS

BOOK = DERIVATIONS / "gidak-samec" / "braced-storeys.toml"


def captioned(solution, words):
    return [s for s in solution._steps("working") if isinstance(s, Table) and s.caption.startswith(words)]


def columns(table):
    return {
        name: {row[0]: row[k] for row in table.rows if row[k] != ""} for k, name in enumerate(table.header)
    }


def sway_plans(**tables):
    kinematics = Kinematics(Structure(symstat.Model(**tables)._frame))
    return [DisplacementPlan(kinematics.structure, kinematics.modes[sway]) for sway in kinematics.sways]


def test_a_beam_turns_about_the_point_where_its_legs_meet():
    (plan,) = sway_plans(
        nodes={"A": [0, 0], "B": ["a", "h"], "C": ["a + l", "h"], "D": ["2*a + l", 0]},
        members=[{"nodes": list(ends), "EI": 1} for ends in ("AB", "BC", "CD")],
        supports={"A": "fixed", "D": "fixed"},
    )
    a, h, l = sympy.symbols("a h l")
    poles = {name: (pole.x.expr(), pole.y.expr()) for name, pole in plan.poles().items()}
    x, y = poles.pop("(II)")
    assert sympy.cancel(x - a - l / 2) == 0 == sympy.cancel(y - h - h * l / (2 * a))
    assert poles == {"(I)": (0, 0), "(III)": (2 * a + l, 0), "(I,II)": (a, h), "(II,III)": (a + l, h)}


@pytest.mark.parametrize("seed", range(6))
def test_the_poles_of_two_discs_lie_in_line_with_their_relative_pole(seed):
    checked = 0
    for plan in sway_plans(**strut_frame(seed, whole=True)):
        poles = {name: [p.x.expr(), p.y.expr(), int(not p.at_infinity)] for name, p in plan.poles().items()}
        for name in (name for name in poles if "," in name):
            own = [poles[f"({disc})"] for disc in name.strip("()").split(",")]
            assert sympy.Matrix([*own, poles[name]]).det().equals(0)
            checked += 1
    assert checked


@pytest.mark.parametrize("method", ["cross", "displacement"])
def test_the_fixed_end_moments_of_gidak_and_samec_by_cause(method):
    (table,) = captioned(symstat.load(BOOK).solve(method), "Fixed-end moments by cause")
    found = columns(table)
    settled = {"1,4": 412.5, "4,1": 412.5, "2,5": 733.33, "5,2": 733.33, "3,6": 366.67}
    assert found["Settlement"] == approx(
        settled | dict.fromkeys(["4,8", "8,4", "5,9", "9,5"], -733.33), abs=6e-3
    )
    cooled = dict.fromkeys(["8,9", "9,8", "4,5", "5,4"], 15.4) | {"9,10": -4.33, "5,6": -17.33}
    assert found["Temperature"] == approx(cooled, abs=6e-3)
    assert found["Loads"]["7,6"] == 12.5


def test_the_plan_for_their_cooled_column():
    cooled, settled = captioned(symstat.load(BOOK).solve("cross"), "The discs")
    rows = {row[1]: (inline(row[2]), row[3]) for row in cooled.rows}
    assert rows["2-5 at 5, 5-9"] == ("at infinity, along x", 0)
    assert rows["4-5"] == ("node 4", approx(-4.2e-4 / 3)) and rows["9-10"] == ("node 10", approx(4.2e-4 / 4))
    assert {row[1]: row[2] for row in settled.rows}["4-8"] == "node 8"


@pytest.mark.parametrize("seed", range(4))
def test_the_causes_add_up(seed):
    solution = symstat.Model(**storey_frame(seed, 2, 1)).solve("cross")
    (table,) = captioned(solution, "Fixed-end moments by cause")
    start = solution._results.procedure.runs[0].start
    totals = {end.title: start.get(end, 0) for end in solution._results.procedure.system.ends}
    found = dict.fromkeys(totals, 0) | {row[0]: sum(part or 0 for part in row[1:]) for row in table.rows}
    assert found == approx(totals)


def test_causes_that_fit_only_together_stay_together():
    model = symstat.Model(
        nodes={"A": [0, 0], "B": [5, 0]},
        members=[{"nodes": ["A", "B"], "EI": 100}],
        supports={"A": "fixed", "B": "fixed"},
        loads=[{"member": ["A", "B"], "misfit": 0.01, "qy": -12}, {"node": "B", "ux": 0.01, "uy": -1}],
    )
    (table,) = captioned(model.solve(), "Fixed-end moments by cause")
    assert (columns(table)["Loads"]["A,B"], columns(table)["Imposed movements"]["A,B"]) == (25, 24)
