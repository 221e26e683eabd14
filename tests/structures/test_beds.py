"""Members on a Winkler bed, against Hetényi's formulas and against the differential equation solved anew."""

import mpmath
import numpy as np
import pytest
from scipy.integrate import solve_bvp

import symstat
from tests.core.beams import beam, chain

BED = {"foundation": "k"}
HELD = {"ux": "fixed"}


def at_middle(k, EI, L):
    """The deflection and the moment of a free beam under a unit force there."""
    with mpmath.workdps(60):
        beta = mpmath.root(mpmath.mpf(k) / (4 * EI), 4)
        cosh, sinh, cos, sin = (f(beta * L) for f in (mpmath.cosh, mpmath.sinh, mpmath.cos, mpmath.sin))
        return [
            float(-beta * (cosh + cos + 2) / (2 * k * (sinh + sin))),
            float((cosh - cos) / (4 * beta * (sinh + sin))),
        ]


def free_beam(split):
    if not split:
        return beam({"at": "L/2", "Fy": "-P"}, left=HELD, right=None, **BED), [
            "deflection(A,B,L/2)",
            "moment(A,B,L/2)",
        ]
    points = {"A": [0, 0], "B": ["L/2", 0], "C": ["L", 0]}
    return chain(points, {"A": HELD}, [{"node": "B", "Fy": "-P"}], {0: BED, 1: BED}), ["uy(B)", "M(B,A)"]


@pytest.mark.parametrize("options", [{}, {"method": "stiffness"}, {"form": "staged"}])
@pytest.mark.parametrize("split", [False, True])
def test_a_free_beam_under_a_force_at_its_middle(split, options):
    model, names = free_beam(split)
    solution = model.solve(**options)
    assert [solution.value(name, P=1, k=300, EI=70, L=5) for name in names] == pytest.approx(
        at_middle(300, 70, 5)
    )


@pytest.mark.parametrize("split", [False, True])
def test_its_formulas_are_short_and_in_beta(split):
    model, names = free_beam(split)
    short = model.solve().short(names)
    assert "beta" in map(str, short.where) and all(len(str(expr)) < 170 for expr in short.results.values()), (
        short
    )


@pytest.mark.parametrize("split", [False, True])
def test_kernels_from_a_stiff_footing_to_a_long_rail(split):
    model, names = free_beam(split)
    lengths = np.geomspace(1e-4, 1e3, 36)
    found = symstat.kernel(model, names)(P=1, k=4, EI=1, L=lengths)
    assert np.transpose(found) == pytest.approx(
        np.array([at_middle(4, 1, L) for L in lengths]), rel=1e-9, abs=0
    )


def test_an_even_load_does_not_bend_a_free_beam():
    solution = beam({"qy": "-q"}, left=HELD, right=None, **BED).solve()
    assert (solution["moment(A,B,x)"], solution.value("uy(B)", q=6, k=3, EI=1, L=1)) == (0, -2)


@pytest.mark.parametrize(("left", "conditions"), [("fixed", (0, 1)), ("pinned", (0, 2)), (HELD, (2, 3))])
def test_against_the_differential_equation(left, conditions):
    loads = {"qy": "sin(x) - x^5/100"}, {"m": [3, 1]}, {"dT": "x^2"}
    solution = (
        beam(*loads, left=left, right="pinned", alpha_t=0.01, depth=0.5, **BED).set(L=4, EI=20, k=50).solve()
    )

    def rates(x, state):
        v, phi, M, V = state
        return [phi, M / 20 + 0.02 * x**2, V - (3 - x / 2), np.sin(x) - x**5 / 100 - 50 * v]

    grid = np.linspace(0, 4, 41)
    exact = solve_bvp(
        rates,
        lambda a, b: [*a[list(conditions)], b[0], b[2]],
        grid,
        np.zeros((4, 41)),
        tol=1e-9,
        max_nodes=10**5,
    ).sol
    found = [
        solution.value(name)
        for name in ("deflection(A,B,1.3)", "moment(A,B,1.3)", "shear(A,B,1.3)", "rot(B)", "Ry(B)")
    ]
    assert found == pytest.approx([*exact(1.3)[[0, 2, 3]], exact(4)[1], -exact(4)[3]], rel=1e-6)


def frame_on_a_bed(*loads, ends="AB"):
    """An inclined bedded member, hinged to a post."""
    members = [
        {"nodes": list(ends), "EI": 20, "foundation": 50, "hinges": ["B"]},
        {"nodes": ["B", "C"], "EI": 9, "EA": 80},
    ]
    nodes = {"A": [0, 0], "B": [4, 3], "C": [4, 7]}
    return symstat.Model(
        nodes=nodes,
        members=members,
        supports={"C": "fixed"},
        loads=[{"member": ["A", "B"], **load} for load in loads],
    )


def test_reversing_the_member_changes_nothing():
    loads = {"at": 1.2, "Fx": 1, "Fy": -3, "M": 2}, {"qy": [1, 4], "from": 2, "to": 4.5}
    first, second = (frame_on_a_bed(*loads, ends=ends).solve() for ends in ("AB", "BA"))
    for name in first:
        assert first.value(name) == pytest.approx(second.value(name), abs=1e-12), name


@pytest.mark.parametrize(
    "quantity",
    ["Rm(C)", "V(B,A)", "moment(A,B,2)", "shear(A,B,2)", "axial(A,B,2)", "deflection(A,B,2)", "V(A,B)"],
)
def test_an_influence_line_is_the_result_of_a_moving_force(quantity):
    loads = {"at": 3, "Fy": -1}, {"qy": 2, "from": 1}
    line = frame_on_a_bed(*loads).influence(quantity, "A,B")
    assert line.value(3) == pytest.approx(frame_on_a_bed(loads[0]).solve().value(quantity), abs=1e-12)
    assert float(line.effect) == pytest.approx(frame_on_a_bed(*loads).solve().value(quantity), abs=1e-12)


def test_what_a_bed_cannot_have():
    with pytest.raises(symstat.MethodError, match="lies on a bed.*--method displacement"):
        beam(**BED).solve("force")
    with pytest.raises(symstat.MethodError, match="constant EI"):
        beam(EI="EI*(1 + x)", **BED).solve()
    with pytest.raises(symstat.MechanismError, match="along x"):
        beam(left=None, right=None, **BED).solve()
    with pytest.raises(symstat.InputError, match="foundation must be positive"):
        beam(foundation=0).solve()


def test_the_stages_of_a_box_on_a_bed_hold_no_root_but_beta():
    members = [{"nodes": list(ends), "EI": "EI"} for ends in ("AB", "BC", "DC", "AD")]
    members[3]["foundation"] = "k"
    box = symstat.Model(
        nodes={"A": [0, 0], "B": [0, "h"], "C": ["L", "h"], "D": ["L", 0]},
        members=members,
        supports={"A": {"ux": "fixed"}},
        loads=[{"member": ["B", "C"], "qy": "-q"}],
    )
    where = box.solve(form="staged").short(["M(A,D)"]).where
    rooted = [str(name) for name, expr in where.items() if "sqrt" in str(expr) or "/4)" in str(expr)]
    assert rooted == ["beta"]


def test_every_result_of_a_free_beam_is_one_short_fraction_and_can_be_proved():
    solution = free_beam(split=False)[0].solve()
    assert len(solution.to_text()) < 1000
    ends = r"\frac{2 P \beta}{k} \frac{\cosh(\beta L/2) \cos(\beta L/2)}{\sinh \beta L + \sin \beta L}"
    claim = {"model": free_beam(split=False)[0], "quantity": "-uy(A)", "rename": {"beta": "(k/(4*EI))^(1/4)"}}
    assert symstat.verify_formula(ends, **claim).verdict == "proved"
    assert symstat.verify_formula(ends.replace("+", "-"), **claim).verdict == "refuted"
