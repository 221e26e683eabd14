"""What goes wrong in other solvers."""

import pytest
import sympy

import symstat
from symstat import InputError, MechanismError, SingularError
from symstat.core.text.expression import parse
from symstat.core.text.plain import plain
from tests.core.beams import beam, chain, same

LINE = {"A": [0, 0], "B": ["a", 0], "C": ["a + b", 0]}
PINS = {"A": "pinned", "C": "pinned"}
HINGE = {0: {"hinges": ["B"]}}
METHODS = pytest.mark.parametrize("method", ["displacement", "stiffness"])


@pytest.mark.parametrize(
    "load", [{"node": "B"}, {"member": ["A", "B"], "at": "a"}, {"member": ["B", "C"], "at": 0}]
)
def test_a_load_on_a_hinge(load):
    solution = chain(LINE, {"A": "fixed", "C": "roller"}, [{**load, "Fy": "-P"}], HINGE).solve()
    assert same(solution["Rm(A)"], "P*a") and solution["Ry(C)"] == 0
    assert same(solution["shear(A,B,a)"], "P") and solution["V(B,C)"] == 0


def test_a_couple_beside_a_hinge_stays_on_its_member():
    on_left = [{"member": ["A", "B"], "at": "a", "M": "K"}]
    solution = chain(LINE, {"A": "fixed", "C": "roller"}, on_left, HINGE).solve()
    assert solution["Ry(C)"] == 0 and same(solution["moment(A,B,a)"], "K")
    on_node = chain(LINE, {"A": "fixed", "C": "roller"}, [{"node": "B", "M": "K"}], HINGE).solve()
    assert same(on_node["Ry(C)"], "-K/b")


def test_a_load_on_a_support_goes_straight_into_it():
    solution = beam({"at": "L", "Fy": "-P"}, {"node": "A", "Fx": "F", "M": "K"}, right="roller").solve()
    assert [str(solution[name]) for name in ("Ry(B)", "Rx(A)", "Rm(A)", "moment(A,B,x)")] == [
        "P",
        "-F",
        "-K",
        "0",
    ]


@METHODS
def test_a_node_where_all_members_are_hinged(method):
    roof = {"A": [0, 0], "B": ["a", "h"], "C": ["2*a", 0]}
    bars = {k: {"type": "bar", "EA": "EA"} for k in (0, 1)}
    solution = chain(roof, PINS, [{"node": "B", "Fy": "-P"}], bars).solve(method)
    assert same(solution["uy(B)"], "-P*sqrt(a^2 + h^2)^3/(2*EA*h^2)")
    assert same(solution["rot(A,B)"], "-P*a*sqrt(a^2 + h^2)/(2*EA*h^2)")
    assert "rot(B)" not in list(solution)
    with pytest.raises(InputError, match="no rotation of its own"):
        solution["rot(B)"]
    with pytest.raises(MechanismError, match="node B turns"):
        chain(roof, PINS, [{"node": "B", "M": 1}], bars).solve(method)


TWO = ({"at": "a", "Fy": "-P"}, {"at": "b", "Fy": "-F"})


def test_order_is_asked_for_only_where_it_matters():
    solution = beam(*TWO, left="pinned", right="roller").solve()
    assert same(solution["Ry(B)"], "(P*a + F*b)/L") and solution["moment(A,B,L)"] == 0
    for quantity in ("moment(A,B,a)", "shear(A,B,x)"):
        with pytest.raises(InputError, match=r'assume = \["a < b"\]'):
            solution[quantity]


@pytest.mark.parametrize(
    ("assume", "expected"),
    [
        (["a < b"], "a*(P*(L - a) + F*(L - b))/L"),
        (["a < L/3", "2*b > L"], "a*(P*(L - a) + F*(L - b))/L"),
        (["b < a < L"], "(L - a)*(P*a + F*b)/L"),
    ],
)
def test_an_assumed_order_is_used(assume, expected):
    solution = beam(*TWO, left="pinned", right="roller", top={"assume": assume}).solve()
    assert same(solution["moment(A,B,a)"], expected)


def test_values_must_keep_the_assumptions():
    solution = beam(*TWO, top={"assume": ["a < b"], "values": {"L": 5, "P": 1, "F": 1}}).solve()
    with pytest.raises(SingularError, match="a < b does not hold"):
        solution.value("M(A,B)", a=3, b=2)
    with pytest.raises(SingularError, match="off member A-B"):
        solution.value("M(A,B)", a=3, b=6)
    with pytest.raises(SingularError, match="section is off member"):
        beam({"qy": 1}).solve().value("moment(A,B,s)", s=3, L=2)
    with pytest.raises(InputError, match="does not hold"):
        beam(*TWO, top={"assume": ["a < b", "b < a"]}).solve()


def test_a_length_of_unknown_sign_asks_for_an_order():
    points = {"A": [0, 0], "B": ["a", 0], "C": ["L", 0]}
    load = [{"node": "B", "Fy": "-P"}]
    with pytest.raises(InputError, match="length of member B-C.*assume"):
        chain(points, {"A": "pinned", "C": "roller"}, load).solve()
    solution = chain(points, {"A": "pinned", "C": "roller"}, load, assume=["a < L"]).solve()
    assert same(solution["M(B,A)"], "P*a*(L - a)/L")


def test_decimal_positions_are_exact():
    points = {"A": [0.1, 0], "B": [0.4, 0]}
    loads = [{"member": ["A", "B"], "at": 0.1, "Fy": -3}, {"member": ["A", "B"], "at": "0.1 + 0.2", "Fy": -1}]
    assert chain(points, {"A": "pinned", "B": "roller"}, loads).solve()["Ry(B)"] == 2


@pytest.mark.parametrize(
    ("load", "moment"),
    [
        ({"qy": "-q"}, "q*a*sqrt(a^2 + h^2)/8"),
        ({"qy": "-q", "projected": True}, "q*a^2/8"),
        ({"qx": "q", "projected": True}, "q*h^2/8"),
        ({"qn": "-q"}, "q*(a^2 + h^2)/8"),
        ({"at": "sqrt(a^2 + h^2)/2", "Fy": "-q"}, "q*a/4"),
    ],
)
def test_loads_on_an_inclined_member(load, moment):
    model = chain(
        {"A": [0, 0], "B": ["a", "h"]}, {"A": "pinned", "B": "roller"}, [{"member": ["A", "B"], **load}]
    )
    assert same(model.solve()["moment(A,B,sqrt(a^2+h^2)/2)"], moment)


def test_a_member_at_a_symbolic_angle():
    points = {"A": [0, 0], "B": ["L*cos(theta)", "L*sin(theta)"]}
    load = {"member": ["A", "B"], "qy": "-q", "projected": True}
    solution = chain(points, {"A": "fixed"}, [load], assume=["theta < pi/2"]).solve()
    assert same(solution["Rm(A)"], "q*L^2*cos(theta)^2/2")


@pytest.mark.parametrize(
    ("reverse", "forward"),
    [
        ({"at": "a", "Fy": "P", "M": "K"}, {"at": "L - a", "Fy": "P", "M": "K"}),
        ({"qy": ["q", 0], "to": "a"}, {"qy": [0, "q"], "from": "L - a"}),
        ({"qy": "q*x^2"}, {"qy": "q*(L - x)^2"}),
        ({"qn": "q"}, {"qn": "q"}),
    ],
)
def test_a_load_that_names_its_member_in_reverse(reverse, forward):
    ours, theirs = beam({"member": ["B", "A"], **reverse}).solve(), beam(forward).solve()
    assert all(same(ours[name], theirs[name]) for name in ours)


@pytest.mark.parametrize("key", ["qn", "dT"])
def test_a_reversed_load_that_depends_on_local_y_gets_a_note(key):
    solution = beam({"member": ["B", "A"], key: 1}, alpha_t=1, depth=1).solve()
    assert any(f"its {key} follows the local y" in note for note in solution.notes)


def test_a_jump_is_read_on_the_side_of_the_node_named_first():
    solution = beam({"at": "a", "Fy": "-P"}, left="pinned", right="roller").solve()
    assert same(solution["shear(A,B,a)"], "P*(L - a)/L")
    assert same(solution["shear(B,A,L-a)"], "-P*a/L")
    whole = solution["moment(B,A,x)"]
    assert parse(plain(whole)) == whole
    assert whole.subs({"L": 5, "a": 1, "P": 10, "x": 3}) == 6


def test_names_that_sympy_reserves_are_plain_symbols():
    model = beam({"qy": "-gamma*N"}, {"node": "B", "Fy": "-lambda*Q"}, right=None, EI="E*I", GAs="S*beta")
    tip = model.solve()["uy(B)"]
    assert same(tip, "-gamma*N*(L^4/(8*E*I) + L^2/(2*S*beta)) - lambda*Q*(L^3/(3*E*I) + L/(S*beta))")
    assert not tip.has(sympy.I, sympy.E)


@METHODS
def test_undetermined_axial_force_is_the_limit_of_equal_stiffness(method):
    loads = [{"node": "B", "Fx": "F"}, {"member": ["A", "B"], "qx": ["p", 0]}]
    rigid = chain(LINE, PINS, loads).solve(method)
    elastic = chain(LINE, PINS, loads, {0: {"EA": "EA"}, 1: {"EA": "EA"}}).solve(method)
    assert all(same(rigid[name], elastic[name]) for name in ("N(A,B)", "N(B,A)", "N(C,B)"))
    assert "limit of equal EA" in rigid.notes[0] and not elastic.notes


def test_undetermined_moments_in_rigid_members_are_the_limit_of_equal_stiffness():
    solution = beam({"qy": "-q"}, right="roller", EI="rigid").solve()
    assert same(solution["M(A,B)"], "q*L^2/8") and "limit of equal EI" in solution.notes[0]


@pytest.mark.parametrize("load", [{"T": 20}, {"node": "B", "ux": "d"}])
def test_stretching_a_rigid_member_asks_for_its_stiffness(load):
    with pytest.raises(InputError, match="stretch the axially rigid member A-B.*Give EA"):
        beam(load, alpha_t=1e-5).solve()


@METHODS
@pytest.mark.parametrize("axial", [{}, {"EA": "EA"}])
@pytest.mark.parametrize(
    ("B", "C", "direction"),
    [
        (["a", 0], ["a + b", 0], "node B along y"),
        (["a", "h"], ["3*a", "3*h"], r"node B along \(1, -a/h\)"),
        (["sqrt(2)", "sqrt(3)"], [2, "sqrt(6)"], "node B along"),
        ([1, "1 + sqrt(3)"], [2, "2*sqrt(4 + 2*sqrt(3))"], "node B along"),
        (
            ["h", "sqrt(a^2 + h^2) - a"],
            ["h + sqrt(a^2 + h^2) + a", "h + sqrt(a^2 + h^2) - a"],
            "node B along",
        ),
        (["cos(t)", "sin(t)"], ["cos(t) + 1 + cos(2*t)", "sin(t) + sin(2*t)"], "node B along"),
        ([2, 1], [4, "4*(4*cos(pi/9)^3 - 3*cos(pi/9))"], "node B along"),
    ],
)
def test_three_hinges_in_line_are_refused(B, C, direction, axial, method):
    members = {0: {"hinges": ["B"], **axial}, 1: axial}
    assume = ["cos(t) > 0"] if "t" in str(B).replace("sqrt", "") else []
    with pytest.raises(MechanismError, match=direction):
        chain({"A": [0, 0], "B": B, "C": C}, PINS, [], members, assume=assume).solve(method)


def test_three_hinges_nearly_in_line_are_solved():
    points = {"A": [0, 0], "B": [1, "sqrt(2)"], "C": [2, "2*1.41421356237309504880168872"]}
    solution = chain(points, PINS, [{"node": "B", "Fy": -1}], HINGE).solve()
    assert solution.value("Rx(A)") == pytest.approx(1 / (2 * 4.209698078569671875e-27), rel=1e-9)


def test_a_sway_mechanism_names_its_nodes():
    portal = {"A": [0, 0], "B": [0, 3], "C": [4, 3], "D": [4, 0]}
    with pytest.raises(MechanismError, match="nodes B, C along x"):
        chain(portal, {"A": "pinned", "D": "pinned"}, [], {1: {"hinges": ["B", "C"]}}).solve()
    with pytest.raises(MechanismError, match="3 independent ways"):
        chain(portal, {}).solve()


def test_singular_values_give_a_message_even_where_the_formula_stays_finite():
    roof = {"A": [0, 0], "B": ["a", "f"], "C": ["2*a", 0]}
    solution = chain(roof, PINS, [{"node": "B", "Fy": -1}], values={"a": 1, "f": 0, "EI": 1}).solve()
    assert solution["uy(B)"] == 0  # true of any roof, but the flat beam bends
    for quantity in ("Rx(A)", "uy(B)"):
        with pytest.raises(SingularError, match="f = 0"):
            solution.value(quantity)


def test_a_limit_that_is_regular_has_its_value(cases):
    model = symstat.load(cases / "inclined-strut.toml")
    assert model.solve().value("M(0,1)", a=0) == pytest.approx(
        model.set(a=0).solve().value("M(0,1)"), rel=1e-14
    )


def test_cases_and_combinations():
    loads = ({"qy": "-g", "case": "dead"}, {"node": "B", "Fy": "-W", "case": "wind"}, {"node": "B", "M": 1})
    model = beam(*loads, right=None, top={"combinations": {"ULS": {"dead": 1.35, "wind": 1.5}}})
    assert same(model.solve()["Rm(A)"], "g*L^2/2 + W*L - 1")
    assert same(model.solve(case="wind")["Rm(A)"], "W*L")
    assert same(model.solve(case="ULS")["Rm(A)"], "1.35*g*L^2/2 + 1.5*W*L")
    with pytest.raises(InputError, match="Did you mean 'ULS'"):
        model.solve(case="uls")
