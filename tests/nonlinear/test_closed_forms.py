"""Second order in symbols: against Timoshenko and Gere's formulas, and against the numeric solver."""

import math
import random

import pytest
import sympy

import symstat
from symstat.core.text.expression import parse
from tests.nonlinear.models import CLAMPED, PINNED, THRUST, portal, strut

NUMBERS = {"L": 4, "EI": 100, "P": 7, "H": 2, "q": 3, "Q": 5, "e": 0.02, "a": 1.5, "C": 90, "phi": 0.005}
TIP, ENDS = {"node": "B", "Fy": "H"}, [{"node": "A", "M": "-P*e"}, {"node": "B", "M": "P*e"}]
SPRUNG = {"A": {"ux": "fixed", "uy": "fixed", "rot": "C"}}


def numbers(model, **changed):
    return {name: value for name, value in (NUMBERS | changed).items() if name in model.symbols}


@pytest.mark.parametrize(
    ("model", "quantity", "printed"),
    [
        (strut(PINNED, ENDS), "moment(A,B,L/2)", "P*e/cos(u/2)"),
        (strut(PINNED, ENDS), "deflection(A,B,L/2)", "e*(1 - 1/cos(u/2))"),
        (strut({"A": "fixed"}, [TIP]), "M(A,B)", "-H*L*tan(u)/u"),
        (strut({"A": "fixed"}, [TIP]), "uy(B)", "H*L*(tan(u) - u)/(P*u)"),
        (strut({"A": "fixed"}, [TIP, {"node": "B", "Fx": "2*P"}]), "M(A,B)", "-H*L*tanh(u)/u"),
        (strut(CLAMPED, [{"qy": "-q"}]), "M(A,B)", "q*L^2/12*3*(tan(u/2) - u/2)/((u/2)^2*tan(u/2))"),
        (strut(CLAMPED, [{"at": "L/2", "Fy": "-Q"}]), "M(A,B)", "Q*L*(1 - cos(u/2))/(2*u*sin(u/2))"),
        (
            strut(PINNED, [{"at": "a", "Fy": "-Q"}]),
            "moment(A,B,a)",
            "Q*L*sin(u*a/L)*sin(u - u*a/L)/(u*sin(u))",
        ),
        (strut(PINNED, [{"qy": "-q*sin(pi*x/L)"}]), "moment(A,B,L/2)", "q*L^2/(pi^2 - u^2)"),
        (strut(PINNED, [{"bow": "e"}]), "moment(A,B,L/2)", "-8*P*e*(1/cos(u/2) - 1)/u^2"),
        (strut(PINNED, [{"bow": "e", "shape": "sine"}]), "moment(A,B,L/2)", "-P*e/(1 - u^2/pi^2)"),
        (strut(CLAMPED, [{"mode": 1, "amplitude": "e"}]), "deflection(A,B,L/2)", "e/(4*pi^2/u^2 - 1)"),
        (strut({"A": "fixed"}, [{"mode": 1, "amplitude": "e"}]), "uy(B)", "e/(pi^2/(4*u^2) - 1)"),
        (strut(SPRUNG, [TIP], EI="rigid"), "uy(B)", "H*L^2/C/(1 - P*L/C)"),
    ],
)
def test_the_classical_formulas_are_found_and_are_short(model, quantity, printed):
    solution = model.solve("second-order")
    right = parse(printed).subs("u", parse("L*sqrt(P/EI)"))
    for P in (0.3, 7, 15):
        values = numbers(model, P=P)
        assert solution.value(quantity, **values) == pytest.approx(float(right.subs(values)), 1e-12)
        assert float(solution[quantity].subs(values)) == pytest.approx(float(right.subs(values)), 1e-10)
    short = solution.short(quantity)
    assert len(str(short.results[quantity])) <= len(printed) + 22
    assert short.where in ({}, {sympy.Symbol("u"): parse("L*sqrt(P/EI)")})


def assert_agree(closed, numeric, extra=(), tolerance=1e-9, **values):
    for moves in (True, False):
        names = [n for n in (*numeric, *extra) if n.startswith(("u", "rot", "deflection")) == moves]
        theirs = [numeric.value(name) for name in names]
        ours = [closed.value(name, **values) for name in names]
        assert ours == pytest.approx(theirs, abs=tolerance * max(map(abs, theirs))), names


HEATED = {"alpha_t": 1e-3, "depth": 0.5}
INSIDE = ["moment(A,B,1.1)", "shear(B,A,1.1)", "axial(A,B,1.1)", "deflection(B,A,1.1)"]


@pytest.mark.parametrize(
    ("loads", "member"),
    [
        ([{"qy": ["q", 1], "from": "L/4", "to": "2*L/3"}, {"at": 2.7, "M": "Q"}], {}),
        ([{"qy": "q*x^2"}, {"qn": "q*exp(-x/L)"}], {"EA": 500}),
        ([{"m": ["q", 0]}, {"dT": "H*x"}, {"T": 5}, {"misfit": "e"}, {"node": "A", "rot": "phi"}], HEATED),
        ([{"qy": "q"}, {"at": "a", "Fy": "Q", "M": 2}, {"bow": "e"}], {"GAs": 60, "springs": {"A": "C"}}),
        ([{"qy": "q"}, {"at": "a", "Fx": "-Q", "Fy": 1}, {"bow": "e", "shape": "sine"}], {"hinges": ["B"]}),
        ([{"qy": "q"}, {"at": "L/2", "Fx": "3*P"}, {"node": "B", "uy": "e"}], {}),
        (
            [{"qy": "q"}, {"qx": "-H"}, {"bow": "e"}, {"dT": 3}],
            {"EI": "rigid", "springs": {"A": "C"}, **HEATED},
        ),
    ],
)
def test_every_load_that_has_a_closed_form(loads, member):
    model = strut({"A": "fixed", "B": {"uy": 20}}, loads, **member)
    values = numbers(model)
    valued = strut({"A": "fixed", "B": {"uy": 20}}, loads, values, **member)
    closed, numeric = valued.solve("second-order", exact=True), valued.solve("second-order")
    assert closed.to_dict("M(A,B)")["exact"] and not numeric.to_dict("M(A,B)")["exact"]
    assert_agree(closed, numeric, [*INSIDE, "rot(B,A)"])
    assert closed.value("moment(B,A,x)", x=3.3) == pytest.approx(numeric.value("moment(B,A,3.3)"))


def seeded(seed):
    """A gable in decimals, with members of every kind, both signs of force and imperfections."""
    chance = random.Random(seed)
    kinds = [{}, {}, {}, {"EA": 4000}, {"GAs": 900}, {"EI": "rigid"}]
    members = [
        {"nodes": list(ends), "EI": "EI", **chance.choice(kinds[:5])} for ends in ("AB", "BC", "CD", "ED")
    ]
    members[chance.randrange(4)] |= chance.choice(kinds[5:] + kinds[:1]) | {"GAs": "rigid"}
    members[1] |= chance.choice([{"hinges": ["C"]}, {"springs": {"B": 150}}])
    return symstat.Model(
        nodes={"A": [0, 0], "B": [chance.choice([0, 0.9]), 4], "C": [3, 5.2], "D": [7, 4], "E": [7, 0]},
        members=members,
        supports={"A": "fixed", "E": chance.choice(["pinned", {"ux": 300, "uy": "fixed", "rot": 80}])},
        loads=[
            {"node": "B", "Fx": "H", "Fy": "-P"},
            {"node": "D", "Fy": chance.choice([-6, 9]), "M": 1},
            {"member": ["C", "B"], "qn": chance.choice([-1, [0, 2]])},
            {"member": ["E", "D"], "at": 1.3, "Fx": -1, "Fy": chance.choice([0, -2])},
            {"member": ["A", "B"], "bow": 0.02, "shape": chance.choice(["sine", "parabola"])},
            {"sway": "phi"},
        ],
        values={"EI": 200, "H": 1.5, "P": 8, "phi": 0.01},
    )


@pytest.mark.parametrize("seed", range(3))
def test_seeded_frames_under_first_order_axial_forces(seed):
    closed, numeric = (
        seeded(seed).solve("second-order", axial="first-order", exact=e) for e in (True, False)
    )
    assert_agree(closed, numeric, [*INSIDE, "moment(E,D,2)", "deflection(C,B,1)"])
    assert all(any("approximate" in note for note in solution.notes) for solution in (closed, numeric))


def test_axial_forces_that_the_bending_changes_need_the_option():
    with pytest.raises(symstat.MethodError, match="changes the axial force in A-B.*--axial first-order"):
        portal().solve("second-order")
    with pytest.raises(symstat.InputError, match="'first-order', not at 'second'"):
        portal().solve("second-order", axial="second")


def leaning(values=None):
    """A cantilever that holds a pin-ended column. The link's force changes, but has no slope to act on."""
    return symstat.Model(
        nodes={"A": [0, 0], "B": [0, "L"], "C": ["a", "L"], "D": ["a", 0]},
        members=[
            {"nodes": ["A", "B"], "EI": "EI"},
            *({"nodes": list(n), "type": "bar"} for n in ("BC", "DC")),
        ],
        supports={"A": "fixed", "D": "pinned"},
        loads=[{"node": "B", "Fx": "H", "Fy": "-P"}, {"node": "C", "Fy": "-P/2"}, {"sway": "phi"}],
        values=values or {},
    )


def test_a_leaning_column_is_exact():
    closed, values = leaning().solve("second-order"), numbers(leaning())
    assert closed.to_dict("ux(B)")["axial_forces"] == "exact"
    assert_agree(closed, leaning(values).solve("second-order"), **values)


def test_the_mode_of_a_link_system_and_an_inclined_strut():
    for nodes, members, supports, force in (
        (
            {"A": [0, 0], "B": ["a", 0], "C": ["L", 0]},
            [
                {"nodes": ["A", "B"], "EI": "rigid", "springs": {"B": "C"}},
                {"nodes": ["B", "C"], "EI": "rigid"},
            ],
            {"A": "pinned", "C": "roller"},
            {"node": "C", "Fx": "-P"},
        ),
        ({"A": [0, 0], "B": ["3*L/5", "4*L/5"]}, [{"nodes": ["A", "B"], "EI": "EI"}], {"A": "fixed"}, None),
    ):
        loads = [force or {"node": "B", "Fx": "-3*P/5", "Fy": "-4*P/5"}, {"mode": 1, "amplitude": "e"}]
        tables = {"nodes": nodes, "members": members, "supports": supports, "loads": loads}
        model = symstat.Model(**tables, values=numbers(symstat.Model(**tables)))
        closed = model.solve("second-order", exact=True)
        assert_agree(closed, model.solve("second-order"), tolerance=1e-8)
        moved = max(abs(closed.value(name)) for name in ("ux(B)", "uy(B)"))
        assert moved == pytest.approx(0.02 / (model.buckle().factors[0] - 1))


@pytest.mark.parametrize(
    "model",
    [
        strut({"A": "fixed"}, [TIP]),
        strut(CLAMPED, [{"qy": "-q"}]),
        strut(PINNED, [{"qy": ["q", "-q"]}]),  # no formula of it has a pole at the critical load
        strut(PINNED, [{"qy": "q"}, {"at": "a", "Fx": "-P"}], GAs=70),
        strut(SPRUNG, [TIP], EI="rigid"),
        leaning(),
    ],
)
def test_no_number_at_or_above_the_critical_load(model):
    solution, values = model.solve("second-order"), numbers(model)
    critical = 7 * model.set(values).buckle().factors[0]
    kernel = solution.kernel(["rot(A,B)", "N(A,B)"], gaps=True)
    shares = [0, 0.5, 0.999999, 1, 1.000001, *(1.1**n for n in range(1, 60))]
    for results in kernel(values | {"P": [critical * share for share in shares]}):
        assert [math.isfinite(result) for result in results] == [share < 1 for share in shares]
    assert solution.value("N(B,A)", **values | {"P": 0.999999 * critical}) < 0
    for share in (1, 1.5, 4.2, 9.1, 1000):
        with pytest.raises(symstat.SingularError, match="at or above the critical one"):
            solution.value("rot(A,B)", **values | {"P": share * critical})


def test_stability_is_never_left_untested():
    solution = strut(PINNED, [{"qy": "-q"}]).solve("second-order")
    assert solution.value("N(A,B)", P=1) is None
    with pytest.raises(symstat.InputError, match="needs a value for EI, L"):
        solution.kernel("N(A,B)")(P=1)
    with pytest.raises(symstat.SingularError, match="derived for member A-B in compression"):
        solution.value("moment(A,B,L/2)", P=-1, q=1, L=1, EI=1)
    with pytest.raises(symstat.MethodError, match="at or above the critical one"):
        strut(PINNED, [{"qy": -1}]).set({"P": "pi^2", "L": 1, "EI": 1}).solve("second-order", exact=True)


def test_no_axial_force_gives_the_linear_result():
    model, values = strut({"A": "fixed"}, [TIP]), {"H": 3, "L": 2, "EI": 1}
    solution = model.solve("second-order")
    assert [solution.value("uy(B)", P=P, **values) for P in (0, 1e-30)] == pytest.approx([8, 8], 1e-15)
    assert solution.value("moment(A,B,x)", P=0, x=0.5, **values) == 4.5
    assert model.set({"P": 0}).solve("second-order")["uy(B)"] == parse("H*L^3/(3*EI)")


def test_the_users_own_name_for_the_argument():
    tables = {"nodes": {"A": [0, 0], "B": ["L", 0]}, "members": [{"nodes": ["A", "B"], "EI": "EI"}]}
    model = symstat.Model(
        **tables, supports={"A": "fixed"}, loads=[THRUST, TIP], names={"mu": "L*sqrt(P/EI)"}
    )
    assert model.solve("second-order").short("M(A,B)").results["M(A,B)"] == parse("-H*L*tan(mu)/mu")


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (strut(PINNED, [{"qy": -1}], EI="EI*(1 + x/L)"), "section of member A-B varies"),
        (strut(PINNED, [{"qy": "1/(L + x)"}]), "no closed form for the load"),
        (strut(CLAMPED, [], releases={"B": "shear"}), "shear release at B"),
        (
            strut({"A": "fixed", "B": "roller"}, [{"mode": 1, "amplitude": "e"}]),
            "its critical factor has none",
        ),
        (strut(PINNED, [{"qy": -1}], foundation="k"), "needs a plane frame of straight members"),
    ],
)
def test_what_has_no_closed_form_is_refused_by_name(model, words):
    with pytest.raises(symstat.MethodError, match=words):
        model.solve("second-order")


def test_the_working_the_extremes_and_the_report(tmp_path):
    model = strut(PINNED, [{"qy": "-q"}], {"L": 4, "EI": 100, "P": 25, "q": 3})
    solution = model.solve("second-order", exact=True)
    assert solution.extremes("moment", "A", "B")[1] == pytest.approx((12 / math.cos(1) - 12, 2))
    assert "u = L*sqrt(P/EI)" in solution.to_text(working=True)
    portal().solve("second-order", axial="first-order").report(tmp_path / "portal.tex")
    assert "Member equations" in (tmp_path / "portal.tex").read_text(encoding="utf-8")
