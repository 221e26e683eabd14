"""Second-order analysis against textbook formulas, a boundary-value solver and the linear solvers."""

from dataclasses import replace
from math import cos, cosh, pi, sin, sqrt, tan, tanh

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_bvp

import symstat
from symstat.analysis.linear import displacement
from symstat.analysis.linear.sparse import solver as sparse
from symstat.analysis.nonlinear.beams import read_beams
from symstat.analysis.nonlinear.second_order import analyse, solve
from symstat.analysis.nonlinear.start import start
from symstat.core.errors import InputError, LimitError, MechanismError, MethodError
from symstat.model.frame import FIXED
from symstat.model.reader import build_frame, load_frame
from symstat.results.extremes import evaluator, extremes
from tests.nonlinear.models import beam, difference, get, varied_frame

L, EI = 4, 100
CLAMPED = {"A": "fixed", "B": {"uy": "fixed", "rot": "fixed"}}


def thrust(u):
    """The load on B that gives this u; a negative u pulls."""
    return {"node": "B", "Fx": -u * abs(u) * EI / L**2}


@pytest.mark.parametrize("u", [0.1, 1, 3, pi * 0.999])
def test_pinned_beam_column_under_uniform_load(u):
    results, h = solve(beam([{"qy": -3}, thrust(u)])), u / 2
    assert get(results, "moment(A,B,2)") == pytest.approx(3 * L**2 / u**2 * (1 / cos(h) - 1), 1e-10)
    sag = 5 * 3 * L**4 / (384 * EI) * 12 * (2 / cos(h) - 2 - h**2) / (5 * h**4)
    assert get(results, "deflection(A,B,2)") == pytest.approx(-sag, 1e-8)
    assert extremes(results.pieces("deflection", 0, {}))[0].value == pytest.approx(-sag, 1e-8)


@pytest.mark.parametrize("u", [0.5, 2.4, pi, 6.2, -1, -30, -900])
def test_fixed_end_moments(u):
    h = abs(u) / 2
    factor = 3 * (tan(h) - h) / (h**2 * tan(h)) if u > 0 else 3 * (h - tanh(h)) / (h**2 * tanh(h))
    results = solve(beam([{"qy": -3}, thrust(u)], CLAMPED))
    assert get(results, "M(A,B)") == pytest.approx(3 * L**2 / 12 * factor, 1e-9)
    least, greatest = extremes(results.pieces("moment", 0, {}))
    assert least.value == pytest.approx(-3 * L**2 / 12 * factor, 1e-9)
    assert greatest.value == pytest.approx(get(results, "moment(A,B,2)"), 1e-7)


def test_point_load_in_compression_and_tension():
    load = {"at": 2, "Fy": -5}
    assert get(solve(beam([load, thrust(2)])), "moment(A,B,2)") == pytest.approx(5 * tan(1))
    assert get(solve(beam([load, thrust(-2)])), "moment(A,B,2)") == pytest.approx(5 * tanh(1))


def test_the_maximum_between_unequal_end_moments_is_found():
    u, ratio = 2.2, 0.4
    results = solve(beam([{"node": "A", "M": -ratio}, {"node": "B", "M": 1}, thrust(u)]))
    _, peak = extremes(results.pieces("moment", 0, {}))
    assert peak.value == pytest.approx(sqrt(1 - 2 * ratio * cos(u) + ratio**2) / sin(u), 1e-12)
    assert tan(u * peak.at / L) == pytest.approx((1 - ratio * cos(u)) / (ratio * sin(u)), 1e-9)


def test_the_moment_is_written_in_sines():
    solution = symstat.Model._of(beam([{"qy": [-1, -4]}, thrust(2)])).solve("second-order")
    for name in ("moment(A,B,x)", "moment(B,A,x)", "deflection(B,A,x)"):
        assert solution[name].has(sympy.sin)
        assert evaluator(solution[name])(1.25) == pytest.approx(
            solution.value(name.replace("x", "1.25")), 1e-11
        )


def test_a_thermal_gradient_is_amplified():
    for u, ratio in ((2, 1 / cos(1) - 1), (-2, 1 - 1 / cosh(1))):
        results = solve(beam([{"dT": 50}, thrust(u)], alpha_t=1e-5, depth=0.25))
        assert extremes(results.pieces("deflection", 0, {}))[0].value == pytest.approx(-0.002 * 4 * ratio)


def test_a_rigid_column_on_a_soft_spring():
    frame = beam(
        [{"node": "B", "Fx": -0.002, "Fy": 1e-3}],
        {"A": {"ux": "fixed", "uy": "fixed", "rot": 0.01}},
        EI="rigid",
    )
    for member in (frame.members[0], replace(frame.members[0], EI=sympy.Integer(10**14))):
        assert get(solve(replace(frame, members=(member,))), "rot(A)") == pytest.approx(
            0.4 / (1 - 0.8), 1e-10
        )


def test_a_bow_is_amplified_like_its_equivalent_load():
    begun = start(beam([thrust(2.8)]), "")
    model = replace(begun.model, beams=(replace(begun.model.beams[0], bow=-0.01),))
    P = 2.8**2 * EI / L**2
    expected = 8 * P * 0.01 / 2.8**2 * (1 / cos(1.4) - 1)
    assert get(analyse(begun, model), "moment(A,B,2)") == pytest.approx(expected, 1e-10)
    assert get(analyse(begun, model, amplified=False), "moment(A,B,2)") == pytest.approx(P * 0.01, 1e-10)


def test_haunch_shear_and_a_varying_force_against_a_boundary_value_solver():
    loads = [{"qx": "-3 - x", "qy": "sin(2*x) - 1"}, {"node": "B", "Fx": -20}]
    results = solve(beam(loads, {"A": "fixed", "B": "roller"}, EI="200*(1 - x/8)^3", GAs=400))

    def rates(x, state):
        _, phi, M, T = state
        N = -20 - 3 * (L - x) - (L**2 - x**2) / 2
        V = (T + N * phi) / (1 + N / 400)
        return [phi - V / 400, M / (200 * (1 - x / 8) ** 3), V, np.sin(2 * x) - 1]

    grid = np.linspace(0, L, 200)
    exact = solve_bvp(
        rates, lambda a, b: [a[0], a[1], b[0], b[2]], grid, np.zeros((4, 200)), tol=1e-9, max_nodes=9999
    )
    for kind, row in (("deflection", 0), ("moment", 2), ("shear", 3)):
        assert get(results, f"{kind}(A,B,2.7)") == pytest.approx(exact.sol(2.7)[row], 1e-7)
        pieces = results.pieces(kind, 0, {})
        (piece,) = (piece for piece in pieces if piece.start < 2.7 <= piece.end)
        assert evaluator(piece.expr)(2.7) == pytest.approx(exact.sol(2.7)[row], 1e-7)


@pytest.mark.parametrize("seed", range(4))
def test_small_loads_give_the_linear_solution(seed):
    frame = varied_frame(seed, axial=seed % 2)
    light = replace(frame, loads=tuple(load.scaled(sympy.Rational(1, 10**8)) for load in frame.loads))
    assert difference(solve(light), sparse.solve(frame), 1e-8) < 1e-7


@pytest.mark.parametrize("seed", range(4))
def test_stability_functions_agree_with_collocation(seed):
    """A shear stiffness too large to matter sends every element through the collocation."""
    frame = varied_frame(seed, axial=seed % 2)
    members = tuple(
        replace(m, GAs=sympy.Integer(10**18)) if m.EI is not FIXED and m.GAs is FIXED else m
        for m in frame.members
    )
    begun = start(frame, "")
    ours, theirs = (
        analyse(begun, begun.model),
        analyse(begun, read_beams(replace(frame, members=members)), divisions=3),
    )
    assert ours.step.elements.closed.any() and not theirs.mesh.bending[theirs.step.elements.closed].any()
    assert difference(ours, theirs) < 1e-9


def shear_frame(EI_beam, EA, P):
    names = ["A", "B", "C"]
    return build_frame(
        nodes={f"{n}{y}": [x, 4 * y] for n, x in zip(names, (0, 5, 12), strict=True) for y in (0, 1)},
        members=[{"nodes": [f"{n}0", f"{n}1"], "EI": 100, "EA": EA} for n in names]
        + [{"nodes": ends, "EI": EI_beam, "EA": EA} for ends in (["A1", "B1"], ["B1", "C1"])],
        supports={f"{n}0": "fixed" for n in names},
        loads=[{"node": "A1", "Fx": 2, "Fy": -P}, {"member": ["B1", "C1"], "qy": -P / 10}],
    )


def test_rigid_members_that_hold_each_other_take_the_limit():
    results = solve(shear_frame("rigid", "rigid", 40))
    assert difference(results, solve(shear_frame(1e9, 1e16, 40))) < 1e-5
    assert any("limit of equal EI" in note for note in results.notes)
    held = beam([{"at": 1, "Fx": -60, "Fy": -1}], {"A": "pinned", "B": "pinned"})
    assert get(solve(held), "N(A,B)") == pytest.approx(get(displacement.solve(held), "N(A,B)"))


def test_the_axial_forces_are_iterated(cases):
    """The steel portal's columns must balance the overturning moment on the swayed frame."""
    results = solve(load_frame(cases / "steel-portal.toml"))
    Ry_A, Ry_D, B, C = (get(results, name) for name in ("Ry(A)", "Ry(D)", "ux(B)", "ux(C)"))
    assert 8 * Ry_D == pytest.approx(9 * 6 + 100 * 8 + 72 * 4 + Ry_A * B + Ry_D * C, 1e-5)


def test_a_load_above_the_critical_one_is_refused_with_the_factor():
    with pytest.raises(MethodError, match=r"critical load factor is 0\.616"):
        solve(beam([thrust(4)]))
    with pytest.raises(MethodError, match="critical load factor is 1.$"):
        solve(beam([{"node": "B", "Fx": "-pi^2*100/16"}]))


def test_a_brace_that_buckles_only_once_the_frame_sways_is_refused():
    def braced(H):
        return build_frame(
            nodes={"A": [0, 0], "B": [0, 4], "C": [3, 4]},
            members=[
                {"nodes": ["A", "B"], "type": "bar"},
                {"nodes": ["B", "C"], "type": "bar", "EA": 150, "EI": 1},
            ],
            supports={"A": "pinned", "C": "pinned"},
            loads=[{"node": "B", "Fx": H, "Fy": -100}],
        )

    assert get(solve(braced(0.54)), "N(B,C)") == pytest.approx(-1.08, 1e-9)
    with pytest.raises(MethodError, match="no stable equilibrium.*factor is 1.99"):
        solve(braced(0.55))


@pytest.mark.parametrize(
    ("frame", "error", "words"),
    [
        (beam([{"qy": "-q"}, {"qx": -1}]), MethodError, "A-B varies along it. Give every symbol a value"),
        (beam([{"qy": -1}], {"A": "pinned"}), MechanismError, "mechanism"),
        (beam([{"at": 5, "Fy": -1}]), InputError, "off member"),
        (beam([{"qy": -1}, thrust(-1e5)]), LimitError, "acts as a string"),
    ],
)
def test_refusals(frame, error, words):
    with pytest.raises(error, match=words):
        solve(frame)


def test_a_very_stiff_frame_gives_its_first_order_results():
    portal = symstat.Model(
        nodes={"A": [0, 0], "B": [0, 4], "C": [6, 4], "D": [6, 0]},
        members=[{"nodes": list(ends), "EI": 3e11, "EA": 3e13} for ends in ("AB", "BC", "DC")],
        supports={"A": "fixed", "D": "fixed"},
        loads=[{"member": ["A", "B"], "qy": -7}, {"member": ["B", "C"], "qy": -10}, {"node": "B", "Fx": 5}],
    )
    first, second = (portal.solve(method).value("M(B,A)") for method in ("displacement", "second-order"))
    assert second == pytest.approx(first, rel=1e-6)
