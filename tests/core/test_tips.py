"""A stiffness that vanishes at a free tip."""

import math

import pytest
from scipy.integrate import quad

import symstat
from symstat.analysis.linear.sparse import solver as sparse
from symstat.core.errors import InputError
from symstat.model.quantity import read_quantity
from tests.core.beams import beam, chain, same

TIP = {"node": "B", "Fy": "-P"}


def cantilever(*loads, **member):
    return beam(*loads, right=None, **member)


def test_the_beam_of_uniform_strength():
    solution = cantilever(TIP, EI="E*b*(1 - x/L)*d^3/12").solve()
    assert same(solution["uy(B)"], "-6*P*L^3/(E*b*d^3)")
    assert same(solution["rot(B)"], "-12*P*L^2/(E*b*d^3)")
    assert same(solution["deflection(A,B,x)"], "-6*P*L*x^2/(E*b*d^3)")
    assert not solution.notes


def test_an_infinite_rotation_is_refused_by_name_and_spoils_nothing():
    solution = cantilever(TIP, EI="EI*(1 - x/L)^2").solve()
    for name in ("uy(B)", "deflection(A,B,L)", "deflection(B,A,0)"):
        assert same(solution[name], "-P*L^3/EI")
    for name in ("rot(B)", "rot(B,A)"):
        with pytest.raises(InputError, match=r"rot\(B.*\) is infinite"):
            solution[name]
    assert solution["rot(A,B)"] == 0
    assert "rot(B)" not in list(solution)
    assert solution.notes == ["rot(B) is infinite, since the stiffness vanishes at the tip B."]
    assert solution.extremes("deflection", "A", "B", P=1, L=2, EI=1)[0] == pytest.approx((-8, 2))


def test_a_wedge_has_a_finite_shape_short_of_its_tip():
    solution = cantilever(TIP, EI="EI*(1 - x/L)^3").solve()
    assert same(solution["deflection(A,B,L/2)"], "-P*L^3/EI*(log(2) - 1/2)")
    assert solution["ux(B)"] == 0
    for name in ("uy(B)", "deflection(A,B,L)"):
        with pytest.raises(InputError, match="is infinite"):
            solution[name]
    with pytest.raises(InputError, match="no extremes"):
        solution.extremes("deflection", "A", "B", P=1, L=2, EI=1)


@pytest.mark.parametrize("end", [{"right": "roller"}, {"right": {"uy": "k"}}])
def test_a_stiffness_may_not_vanish_elsewhere(end):
    with pytest.raises(InputError, match="except at a free tip"):
        beam(TIP, EI="EI*(1 - x/L)", **end).solve()
    for EI in ("EI*x/L", "EI*(1 - 2*x/L)^2*(1 - x/L)", "EI*(x/L - 1)"):
        with pytest.raises(InputError, match="must be positive"):
            cantilever(TIP, EI=EI).solve()


@pytest.mark.parametrize(
    ("power", "force", "tip_first"), [(1.5, 2, False), (0.5, 2, True), (2, 0, False), (2, 0, True)]
)
def test_an_inclined_arm_against_the_unit_load_method(power, force, tip_first):
    """A column of height 2 carries an arm of length 5 at 3 : 4. s runs from the arm's tip."""
    s = "(x/5)" if tip_first else "(1 - x/5)"
    arm = {"nodes": ["C", "B"] if tip_first else ["B", "C"], "EI": f"40*{s}^{power}"}
    axial = 0.5 if force else 1
    model = symstat.Model(
        nodes={"A": [0, 0], "B": [0, 2], "C": [4, 5]},
        members=[
            {"nodes": ["A", "B"], "EI": 90},
            arm | {"EA": f"300*{s}^{axial}", "GAs": f"200*{s}^{axial}"},
        ],
        supports={"A": "fixed"},
        loads=[
            {"node": "C", "Fy": -force},
            {"member": ["B", "C"], "qy": -3},
            {"member": ["C", "B"], "at": 2, "Fy": -1},
        ],
    )

    def weight(s):
        return force + 3 * s + (s > 2)

    def moment(s):
        return 0.8 * (force * s + 1.5 * s**2 + max(s - 2, 0))

    def integral(f):
        return quad(f, 0, 2)[0] + quad(f, 2, 5)[0]

    column = moment(5) * 2 / 90
    turn = column + integral(lambda s: moment(s) / (40 * (s / 5) ** power))
    drop = 4 * column + integral(lambda s: moment(s) * 0.8 * s / (40 * (s / 5) ** power))
    drop += integral(lambda s: weight(s) * (0.36 / 300 + 0.64 / 200) / (s / 5) ** axial)
    floats = sparse.solve(model._frame)
    for name, expected in {"uy(C)": -drop, "rot(C)": -turn, "rot(C,B)": -turn, "Rm(A)": moment(5)}.items():
        assert floats.formula(read_quantity(name, model._frame)).value({}) == pytest.approx(expected)
        for method in ("displacement", "stiffness", "force"):
            assert model.solve(method).value(name) == pytest.approx(expected)


@pytest.mark.parametrize("tip", [("a", "h"), (3, 3), (1, 3)])
def test_a_member_of_irrational_length(tip):
    length = "sqrt({}^2 + {}^2)".format(*tip)
    tapered = {0: {"EI": f"EI*(1 - x/{length})^2"}}
    solution = chain({"A": [0, 0], "B": list(tip)}, {"A": "fixed"}, [TIP], tapered).solve()
    assert same(solution["uy(B)"], f"-P*{tip[0]}^2*{length}/EI")


def test_a_tip_by_quadrature():
    model = cantilever(TIP, EI="cos(pi*x/2)").set(L=1, P=1)
    expected = quad(lambda x: (1 - x) ** 2 / math.cos(math.pi * x / 2), 0, 1)[0]
    assert model.solve(quadrature=True).value("uy(B)") == pytest.approx(-expected)


def test_the_sparse_solver_refuses_what_is_infinite():
    frame = cantilever({"node": "B", "Fx": 1, "Fy": -1}, EA="1 - x/L").set(L=2, EI=1)._frame
    floats = sparse.solve(frame)
    assert floats.formula(read_quantity("uy(B)", frame)).value({}) == pytest.approx(-8 / 3)
    with pytest.raises(InputError, match=r"ux\(B\) is infinite"):
        floats.formula(read_quantity("ux(B)", frame))


def test_influence_lines_on_a_pointed_cantilever():
    model = cantilever({"qy": "-q"}, EI="EI*(1 - x/L)^2")
    assert same(model.influence("Rm(A)", "A,B").expr, "x")
    assert same(model.influence("moment(A,B,L/2)", "A,B").effect, "-q*L^2/8")
    assert model.influence("uy(B)", "A,B").value(2, L=2, EI=1) == pytest.approx(-8)


def test_the_command_lists_and_reports_the_rest(cli, tmp_path):
    path = tmp_path / "wedge.toml"
    path.write_text(
        'members = [{ nodes = ["A", "B"], EI = "(1 - x/2)^3" }]\nloads = [{ node = "B", Fy = -1 }]\n'
        'nodes = { A = [0, 0], B = [2, 0] }\nsupports = { A = "fixed" }\n'
    )
    output = cli("solve", path, "--json", "--extremes", "--report", tmp_path / "wedge.html").json
    assert output["results"]["Rm(A)"]["value"] == 2
    assert not {"uy(B)", "rot(B)"} & output["results"].keys()
    assert len(output["notes"]) == 2
