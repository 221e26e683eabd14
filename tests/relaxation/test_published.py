"""The published examples: Stupar's section 4, Simović's example, and Gidak and Šamec's chapter 4."""

from pathlib import Path

import pytest
import sympy
from pytest import approx

import symstat
from symstat.core.algebra.linear import ONE
from symstat.methods.relaxation.system import End
from symstat.model.spaces import ROT
from symstat.working.steps import Equation

DERIVATIONS = Path(__file__).parents[2] / "derivations"


def end(name):
    return End(*name.split(","))


def shares(run):
    relaxation = run.relaxation
    return {
        ",".join(key): size / relaxation.stiffness[joint]
        for joint, effect in relaxation.effects.items()
        for key, size in effect.items()
        if isinstance(key, End) and key.joint == joint[0]
    }


def moments(state, names):
    return {name: state[end(name)] for name in names}


def part(whole, names):
    return {name: whole[name] for name in names}


@pytest.fixture(scope="module")
def stupar(cases):
    model = symstat.load(cases / "two-storey-sway.toml")
    return model.solve("mcp", order=[5, 8, 7, 4, 6, 3], tolerance=0.1)


def test_stupar_fixed_end_moments_and_distribution_factors(stupar):
    run = stupar._results.procedure.runs[0]
    fixed = {"1,4": 19.378, "6,3": 19.378, "2,5": 61.244, "7,4": 26.25, "8,5": 45, "5,8": 7.5, "4,5": 18}
    assert moments(run.start, fixed) == approx(fixed, abs=5e-4)
    mu = {"4,7": 0.1745, "4,1": 0.1790, "4,5": 0.6465, "5,2": 0.1831, "5,8": 0.0893, "5,4": 0.3307}
    mu |= {"5,6": 0.3969, "6,3": 0.1875, "6,5": 0.8125, "7,8": 0.7874, "7,4": 0.2126, "3,6": 1}
    assert part(shares(run), mu) == approx(mu, abs=1e-4)


@pytest.mark.parametrize(
    ("source", "target", "printed"),
    [
        ("4,1", "1,4", 0.4150),
        ("4,1", "5,2", -0.5374),
        ("6,3", "4,1", -0.1700),
        ("5,2", "2,5", 0.0752),
        ("5,2", "1,4", -0.2688),
        ("4,7", "7,4", 0.2),
        ("8,5", "7,4", -0.6),
        ("7,8", "8,7", 0.5),
    ],
)
def test_stupar_carry_over_factors(stupar, source, target, printed):
    effect = stupar._results.procedure.runs[0].relaxation.effects[end(source).joint, ROT]
    assert effect[end(target)] / effect[end(source)] == approx(printed, abs=5e-5)


def test_stupar_first_round(stupar):
    """He multiplies by factors of four decimals, which moves a moment of 60 by up to 0.003."""
    run = stupar._results.procedure.runs[0]
    printed = [63.2441, 25.8704, 40.7534, 61.2376, -0.6969, 24.4084]
    assert [release.unbalance for release in run.rounds[0]] == approx(printed, abs=3e-3)
    first = {"5,2": -11.58, "5,4": -20.9148, "5,8": -5.6477, "5,6": -25.1015, "2,5": -0.8708, "4,1": 3.1127}
    first |= {"4,5": -10.4574, "6,5": -12.5508, "8,5": -1.1294, "4,7": 3.3866}
    assert moments(next(run.changes())[2], first) == approx(first, abs=3e-3)


def test_stupar_stops_after_five_rounds(stupar):
    """His own results lie up to 0.07 from the exact ones, so the two agree to the tolerance and no closer."""
    assert stupar._results.details()["rounds"] == 5
    printed = {"1,4": 22.5018, "2,5": 79.0244, "4,5": -36.1449, "5,4": -64.3353, "6,3": 16.8529}
    assert {name: stupar.value(f"M({name})") for name in printed} == approx(printed, abs=0.1)
    assert sum(stupar.value(f"M(5,{far})") for far in (2, 4, 6, 8)) == approx(0, abs=1e-12)


def test_stupar_by_the_extended_cross_procedure(cases):
    solution = symstat.load(cases / "two-storey-sway.toml").solve("cross")
    procedure = solution._results.procedure
    assert len(procedure.runs) == 3
    mu = {"4,7": 0.2460, "4,1": 0.1845, "4,5": 0.5695, "5,2": 0.2801, "6,3": 0.1684, "7,8": 0.6983}
    assert part(shares(procedure.runs[0]), mu) == approx(mu, abs=1e-4)
    sizes = [
        1,
        *(run.start[sway] for run, sway in zip(procedure.runs[1:], procedure.system.sways, strict=True)),
    ]
    forces = procedure.forces([run.final for run in procedure.runs])
    found = [-force / size for row in forces for force, size in zip(row, sizes, strict=True)]
    assert found == approx([10.4488, -30701.4866, 14982.0119, 37.8196, 14981.8293, -13290.9937], rel=2e-4)
    assert [solution.value(f"ux({node})") for node in (4, 7)] == approx([3.84264e-3, 7.17714e-3], rel=2e-6)


def test_stupar_formulas_hold_in_symbols():
    k1, k2, k3, h = sympy.symbols("k1 k2 k3 h")
    model = symstat.Model(
        nodes={f"{name}{n}": [5 * n, y] for n in (1, 2, 3) for name, y in (("A", 0), ("B", "h"))},
        members=[{"nodes": [f"A{n}", f"B{n}"], "EI": f"k{n}*h"} for n in (1, 2, 3)]
        + [{"nodes": [f"B{n}", f"B{n + 1}"], "EI": 7} for n in (1, 2)],
        supports={f"A{n}": "fixed" for n in (1, 2, 3)},
        loads=[{"node": "B1", "Fx": 10}],
        values={"k1": 1, "k2": 2, "k3": 4, "h": 3},
    )
    system = model.solve("mcp")._results.procedure.runs[0].relaxation.system
    effect, K = system.effect(("B1", ROT)), k1 + k2 + k3
    own = effect[end("B1,A1")]
    for found, printed in [
        (own, k1 * (4 - 3 * k1 / K)),
        (effect[end("A1,B1")] / own, (2 * K - 3 * k1) / (4 * K - 3 * k1)),
        (effect[end("B2,A2")] / own, -3 * k2 / (4 * K - 3 * k1)),
        (system.effect(ONE)[end("A3,B3")], k3 / K * 10 * h / 2),
    ]:
        assert sympy.cancel(found.expr() - printed) == 0


SIMOVIC = {"0,1": 9.88507, "1,0": 8.60995, "1,2": 3.61713, "2,1": 5.38287}


def test_simovic_direct(cases):
    solution = symstat.load(cases / "inclined-strut.toml").solve("simovic")
    run = solution._results.procedure.runs[0]
    mu = {"1,0": 0.068, "1,2": 0.098, "1,p1": 0.834, "2,1": 0.114, "2,p2": 0.772, "3,2": 0.129, "3,p3": 0.871}
    assert part(shares(run), mu) == approx(mu, abs=1e-3)
    expected = SIMOVIC | {"1,p1": -12.2271, "2,p2": -6.26769, "3,p3": -2.11519}
    assert moments(run.final, expected) == approx(expected, rel=5e-6)
    coupling = run.relaxation.coupling
    assert coupling["1", ROT]["3", ROT] == approx(0.8 * 0.75)  # gamma k_3p
    assert ("1", ROT) not in coupling["3", ROT]


def test_simovic_working_has_his_closed_forms(cases):
    steps = symstat.load(cases / "inclined-strut.toml").solve("simovic")._steps("working")
    found = {str(step.sides[0]): step.sides[1] for step in steps if isinstance(step, Equation)}
    a, l = sympy.symbols("a l")
    for letter, printed in {
        "alpha": 2 * l / (2 * l + a),
        "beta": 2 * (3 * l**2 + 3 * a * l + a**2) / (2 * l**2 + a * l),
        "gamma": a / l * (3 * l + 2 * a) / (2 * l + a),
        "chi": -(l + a) / l,
        "delta": a / 3 * (3 * l + 2 * a) / (2 * l + a),  # upwards, for a counter-clockwise rotation
    }.items():
        assert sympy.cancel(found[letter] - printed) == 0


def test_simovic_combined(cases):
    solution = symstat.load(cases / "inclined-strut.toml").solve("simovic-combined")
    loads, unit = solution._results.procedure.runs
    assert loads.final[end("1,0")] == approx(15.2)
    assert -sum(loads.final[end(f"{n},p{n}")] for n in (1, 2, 3)) / 4 == approx(6.8)  # V
    assert unit.final[end("1,0")] == approx(-2 / 3)
    assert shares(loads)["1,2"] == approx(shares(loads)["3,2"])
    assert solution._results.details()["redundant"] == approx(9.88507, rel=1e-6)


@pytest.mark.parametrize("method", ["simovic", "simovic-combined"])
def test_the_whole_frame_under_wind_has_the_moments_of_the_half(method):
    solution = symstat.load(DERIVATIONS / "simovic" / "whole-frame.toml").solve(method, case="wind")
    assert {name: solution.value(f"M({name})") for name in SIMOVIC} == approx(SIMOVIC, rel=2e-6)
    assert solution.value("M(4,5)") == approx(SIMOVIC["0,1"], rel=2e-6)


def test_werner_and_csonka_as_in_gidak_and_samec():
    """Section 4.3, from its restraint force of 15.05 on. The book rounds its factors to two decimals."""
    model = symstat.Model(
        nodes={n + 1: [6 * (n % 3), 4 * (n // 3)] for n in range(6)},
        members=[{"nodes": [n, n + 3], "EI": EI} for n, EI in ((1, "2*EI"), (2, "EI"), (3, "2*EI"))]
        + [{"nodes": [n, n + 1], "EI": "EI"} for n in (4, 5)],
        supports=dict.fromkeys("123", "fixed"),
        loads=[{"node": 4, "Fx": 15.05}],
    )
    (cycle,) = model.solve("csonka-werner")._results.procedure.cycles
    half = {"I,b": -22.93, "I,0": 22.93, "0,I": 37.18}
    assert moments(cycle.half.final, half) == approx(half, rel=3e-3)
    unfolded = {"4,5": -5.733, "5,6": -5.733, "4,1": 9.172, "5,2": 4.586, "1,4": 14.872, "2,5": 7.436}
    assert moments(cycle.cross.start, unfolded) == approx(unfolded, rel=3e-3)
    assert round(cycle.factor, 1) == 1.1


@pytest.mark.parametrize("method", ["cross", "kani", "mcp", "csonka-werner"])
def test_continuous_beams_of_gidak_and_samec(cases, method):
    settled = symstat.load(cases / "settlement.toml").solve(method)
    assert [settled.value("M(2,1)"), settled.value("M(3,2)")] == approx([-380, 545])
    spans = symstat.load(cases / "three-spans.toml").solve(method)
    assert spans.value("M(2,3)") == approx(23.9333, rel=2e-6)
    assert spans.value("rot(2)") == approx(-247 / 72 / 75000)
