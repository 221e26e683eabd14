"""Large displacements against the elastica, OpenSeesPy, closed forms and second-order theory."""

import importlib.util
import json
import subprocess
import sys
from dataclasses import replace
from math import cos, hypot, pi, sin, sqrt
from pathlib import Path

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_bvp
from scipy.optimize import brentq, minimize_scalar
from scipy.special import ellipe, ellipeinc, ellipk, ellipkinc

from benchmarks.harness import peer_environment
from symstat.analysis.linear.sparse import solver as sparse
from symstat.analysis.nonlinear import second_order
from symstat.analysis.nonlinear.corotational import Corotational
from symstat.analysis.nonlinear.large_displacement import analyse, solve
from symstat.analysis.nonlinear.mesh import Mesh, even_counts
from symstat.analysis.nonlinear.start import start
from symstat.core.errors import InputError, MethodError
from symstat.model.reader import build_frame
from symstat.results.base import Options
from symstat.results.extremes import extremes
from tests.nonlinear.models import beam, difference, get, varied_frame

L, EI, CANTILEVER = 4, 100, {"A": "fixed"}


@pytest.mark.parametrize("load", [1, 10])
def test_the_elastica_of_a_cantilever(load):
    """Bisshopp and Drucker's solution for P L²/EI = load, in elliptic integrals."""

    def integrals(angle, complete, incomplete):
        m = (1 + sin(angle)) / 2
        return complete(m) - incomplete(np.arcsin(1 / sqrt(2 * m)), m)

    angle = brentq(lambda a: integrals(a, ellipk, ellipkinc) - sqrt(load), 0.01, 1.57)
    reach, rise = sqrt(2 * sin(angle) / load), 1 - 2 * integrals(angle, ellipe, ellipeinc) / sqrt(load)
    P = load * EI / L**2
    results = solve(beam([{"node": "B", "Fy": P}], CANTILEVER))
    found = [get(results, name) for name in ("rot(B)", "ux(B)", "uy(B)", "Rm(A)", "N(B,A)", "V(B,A)")]
    exact = [angle, L * (reach - 1), L * rise, -P * L * reach, P * sin(angle), -P * cos(angle)]
    assert found == pytest.approx(exact, 1e-5)


def test_the_elastica_of_a_buckled_column():
    """A small side load leads onto Euler's branch, to a tip rotation of 120 degrees."""
    m = sin(pi / 3) ** 2
    P = ellipk(m) ** 2 * EI / L**2
    results = solve(beam([{"node": "B", "Fx": -P, "Fy": P * 1e-4}], CANTILEVER))
    assert "above the linear critical" in results.notes[-1]
    assert get(results, "rot(B)") == pytest.approx(2 * pi / 3, 2e-4)
    assert get(results, "uy(B)") == pytest.approx(2 * sqrt(m) * L / ellipk(m), 2e-4)


def test_a_moment_rolls_a_cantilever_past_a_full_circle():
    angle = 2.5 * pi
    results = solve(beam([{"node": "B", "M": angle * EI / L}], CANTILEVER), Options(steps=1))
    assert [get(results, name) for name in ("ux(B)", "uy(B)", "rot(B)")] == pytest.approx(
        [L / angle - L, L / angle, angle], abs=1e-5 * L
    )


def test_a_haunched_cantilever_under_its_weight_against_a_boundary_value_solver():
    results = solve(beam([{"qy": [-20, -4]}], CANTILEVER, EI="200*(1 - x/8)^2"))

    def rates(s, state):
        _, _, angle, M, weight = state
        return [
            np.cos(angle),
            np.sin(angle),
            M / (200 * (1 - s / 8) ** 2),
            weight * np.cos(angle),
            4 * s - 20,
        ]

    grid = np.linspace(0, L, 100)
    exact = solve_bvp(
        rates, lambda a, b: [*a[:3], *b[3:]], grid, np.zeros((5, 100)), tol=1e-8, max_nodes=9999
    ).sol
    assert [get(results, "ux(B)") + L, get(results, "uy(B)"), get(results, "rot(B)")] == pytest.approx(
        exact(L)[:3], 1e-5
    )
    assert get(results, "moment(A,B,1.3)") == pytest.approx(exact(1.3)[3], 1e-5)
    assert get(results, "deflection(A,B,1.3)") == pytest.approx(exact(1.3)[1], 1e-5)
    assert extremes(results.pieces("moment", 0, {}))[0].value == pytest.approx(exact(0)[3], 1e-5)


@pytest.mark.skipif(not importlib.util.find_spec("openseespy"), reason="OpenSeesPy is not installed")
def test_against_opensees():
    tables = {
        "nodes": {"A": [0, 0], "B": [0, 4], "C": [3, 5], "D": [7, 4], "E": [8, 0]},
        "members": [
            {"nodes": list(ends), "EI": EI, "EA": 2e4}
            for ends, EI in (("AB", 100), ("BC", 150), ("DC", 80), ("ED", 120))
        ],
        "supports": {"A": "fixed", "E": "pinned"},
        "loads": [
            {"node": "B", "Fx": 18, "Fy": -8},
            {"node": "C", "Fy": -15, "M": 10},
            {"node": "D", "Fy": -6},
        ],
    }
    script = [sys.executable, str(Path(__file__).with_name("opensees.py"))]
    done = subprocess.run(
        script, input=json.dumps(tables), env=peer_environment(), capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    coarse, fine = json.loads(done.stdout.splitlines()[0])
    results = solve(build_frame(**tables))
    assert get(results, "ux(B)") > 1
    for name, value in fine.items():  # its error falls with the square of the elements' length
        assert get(results, name) == pytest.approx((4 * value - coarse[name]) / 3, rel=1e-5, abs=1e-6), name


def two_bars(P):
    return build_frame(
        nodes={"A": [0, 0], "B": [4, 0.4], "C": [8, 0]},
        members=[{"nodes": ends, "type": "bar", "EA": 1e4} for ends in (["A", "B"], ["B", "C"])],
        supports={"A": "pinned", "C": "pinned"},
        loads=[{"node": "B", "Fy": -P}],
    )


def two_bars_carry(rise):
    return 2e4 * (1 - hypot(4, rise) / hypot(4, 0.4)) * rise / hypot(4, rise)


@pytest.mark.parametrize(("P", "steps"), [(4, 10), (12, 1), (19, 1), (300, 10)])
def test_a_von_mises_truss_snaps_through(P, steps):
    limit = -minimize_scalar(lambda rise: -two_bars_carry(rise), bounds=(0, 0.4)).fun
    results = solve(two_bars(P), Options(steps=steps))
    assert get(results, "uy(B)") == pytest.approx(brentq(lambda f: two_bars_carry(f) - P, -4, -0.4) - 0.4)
    assert results.details()["limit_factors"] == pytest.approx([limit / P], 1e-5)
    assert f"snaps through at a load factor of {limit / P:.4g}" in results.notes[-1]
    curve = results.details()["curve"]
    assert [two_bars_carry(0.4 + uy) / P for uy in curve["values"]] == pytest.approx(
        curve["factors"], abs=1e-8
    )
    for uy, stable in zip(curve["values"], curve["stable"], strict=True):
        assert stable == (two_bars_carry(0.4 + uy - 1e-7) > two_bars_carry(0.4 + uy + 1e-7))
    with pytest.raises(MethodError, match=f"snaps through or buckles at a load factor of {limit / P:.4g}"):
        analyse(results.start, results.start.model, steps=steps)  # as the check calls it


def post(supports, P, *flaws, head=0):
    return build_frame(
        nodes={"A": [0, 0], "B": [head, 10]},
        members=[{"nodes": ["A", "B"], "EI": "rigid"}],
        supports=supports,
        loads=[{"node": "B", "Fy": -P}, *flaws],
    )


ON_A_SPRING = {"A": {"ux": "fixed", "uy": "fixed", "rot": 120}}


def test_a_rigid_column_on_a_spring_past_its_critical_load():
    for frame in (
        post(ON_A_SPRING, 15, head=0.001),
        post(ON_A_SPRING, 15, {"sway": 1e-4}),
        post(ON_A_SPRING, 15, {"mode": 1, "amplitude": 0.001}),
    ):
        assert get(solve(frame), "rot(A)") == pytest.approx(-1.131216, abs=5e-7)


@pytest.mark.parametrize("sway", [1e-9, -1e-7])
def test_the_least_imperfection_chooses_the_branch(sway):
    angle = brentq(lambda a: 120 * a - 150 * sin(a), 0.5, 2)
    assert get(solve(post(ON_A_SPRING, 15, {"sway": sway})), "rot(A)") == pytest.approx(
        -np.sign(sway) * angle
    )


def test_a_perfect_frame_at_a_bifurcation_is_refused():
    with pytest.raises(MethodError, match=r"branches at a load factor of 0\.8.*Add an imperfection"):
        solve(post(ON_A_SPRING, 15))


def test_a_column_that_falls_over_says_so(monkeypatch):
    """A column held by a level spring carries k L (1 - sin(a)^(2/3))^(3/2) at most, as Koiter found."""
    limit = 10 * (1 - 0.01 ** (2 / 3)) ** 1.5
    supports, sway = {"A": "pinned", "B": {"ux": 1}}, {"sway": 0.01}
    assert not solve(post(supports, 0.999 * limit, sway)).details()["limit_factors"]
    hanging = solve(post(supports, 9.5, sway))
    assert hanging.details()["limit_factors"] == pytest.approx([limit / 9.5], 1e-4)
    assert get(hanging, "N(A,B)") > 9 and "cannot carry the load" in hanging.notes[-1]
    monkeypatch.setattr("symstat.analysis.nonlinear.path._MOST_ARCS", 45)  # it ends on the falling branch
    with pytest.raises(MethodError, match=f"snaps through at a load factor of {limit / 9.5:.3f}.*no stable"):
        solve(post(supports, 9.5, sway))


def test_a_bowed_strut_reaches_the_elastica():
    m = sin(pi / 6) ** 2
    P = 4 * ellipk(m) ** 2 * EI / L**2
    results = solve(beam([{"node": "B", "Fx": -P}, {"bow": 1e-6, "shape": "sine"}]))
    assert get(results, "rot(A)") == pytest.approx(pi / 3, 5e-5)
    assert get(results, "deflection(A,B,2)") == pytest.approx(sqrt(m) * L / ellipk(m), 5e-5)


def test_the_load_displacement_curve():
    curve = solve(two_bars(3.7), Options(steps=5)).details()["curve"]
    assert curve["quantity"] == "uy(B)" and {0.0, 0.2, 0.6, 1.0} <= set(curve["factors"])
    assert [two_bars_carry(0.4 + uy) / 3.7 for uy in curve["values"]] == pytest.approx(
        curve["factors"], abs=1e-9
    )


@pytest.mark.parametrize("seed", range(4))
def test_small_loads_give_the_linear_solution(seed):
    frame = varied_frame(seed, axial=seed % 2)
    light = replace(frame, loads=tuple(load.scaled(sympy.Rational(1, 10**7)) for load in frame.loads))
    assert difference(solve(light), sparse.solve(frame), 1e-7) < 2e-5


@pytest.mark.parametrize("member", [{}, {"GAs": 300}, {"EI": "150*(1 - x/9)"}, {"springs": {"A": 80}}])
def test_small_rotations_give_second_order_theory(member):
    loads = [{"node": "B", "Fx": -30}, {"qx": -4, "qy": [-1e-3, 2e-3]}, {"at": 1, "Fx": -9, "M": 1e-3}]
    frame = beam(loads, {"A": "fixed", "B": {"uy": 30}}, **member)
    ours, theirs = solve(frame), second_order.solve(frame)
    for name in ("uy(B)", "M(A,B)", "Ry(B)", "moment(A,B,2.5)", "deflection(A,B,2.5)"):
        assert get(ours, name) == pytest.approx(get(theirs, name), 1e-4), name


def test_a_bow_in_the_geometry():
    begun = start(beam([{"node": "B", "Fx": -40}]), "")
    model = replace(begun.model, beams=(replace(begun.model.beams[0], bow=0.001),))
    ours, theirs = analyse(begun, model), second_order.analyse(begun, model)
    for name in ("moment(A,B,2)", "deflection(A,B,1)"):
        assert get(ours, name) == pytest.approx(get(theirs, name), 2e-5)


def test_the_jacobian_is_the_derivative_of_the_equations():
    model = start(varied_frame(1), "").model
    elements = Corotational(Mesh(model, [even_counts(beam, 2) for beam in model.beams]))
    variables = np.random.default_rng(0).normal(0, 0.1, (len(elements.mesh.length), 7))
    _, _, blocks = elements.equations(variables, 0.7)
    for column, step in enumerate(1e-6 * np.eye(7)):
        ahead, behind = (elements.equations(variables + sign * step, 0.7)[0] for sign in (1, -1))
        assert (ahead - behind) / 2e-6 == pytest.approx(blocks[:, :, column], abs=1e-5, rel=1e-6)


def test_refusals():
    with pytest.raises(MethodError, match=r"critical load factor is 0\.616"):
        solve(beam([{"node": "B", "Fx": -100}]))
    with pytest.raises(MethodError, match="forces in A-B depend.*Give EA"):
        solve(beam([{"qy": -1}], {"A": "pinned", "B": "pinned"}))
    with pytest.raises(InputError, match="load steps"):
        solve(beam([{"qy": -1}]), Options(steps=0))
