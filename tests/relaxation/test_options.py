"""Order, tolerance, symbols without values, and what the methods refuse."""

import pytest
import sympy
from pytest import approx

import symstat
from symstat.core.errors import InputError, MechanismError, MethodError, SingularError
from tests.relaxation.frames import storey_frame

METHODS = ["cross", "kani", "mcp", "csonka-werner", "simovic", "simovic-combined", "simovic-restrained"]


def first_round(solution):
    return solution._results.procedure.runs[0].rounds[0]


def test_the_largest_unbalance_goes_first(cases):
    model = symstat.load(cases / "two-storey-sway.toml")
    first, *_ = first_round(model.solve("cross"))
    at_once = first_round(model.solve("cross", simultaneous=True))
    assert abs(first.unbalance) == max(abs(release.unbalance) for release in at_once) == approx(24.25)
    assert [release.unbalance for release in at_once] == approx([18, -24.25, -12.5, 18, 0.75])


def test_a_given_order_is_kept(cases):
    solution = symstat.load(cases / "two-storey-sway.toml").solve("kani", order=[8, 1, 4])
    assert [release.movement[0] for release in first_round(solution)[:2]] == ["8", "4"]
    assert "The order names 1" in solution.notes[0]


@pytest.mark.parametrize(("order", "words"), [("B,Q", "'Q', which is no node"), ("B,B", "joint B twice")])
def test_a_bad_order(cli, cases, order, words):
    run = cli("solve", cases / "portal.toml", "--method", "cross", "--simultaneous", "--order", order)
    assert run.status == 2 and words in run.err


@pytest.mark.parametrize("method", METHODS[:4])
def test_the_tolerance_is_a_moment(method):
    model = symstat.Model(**storey_frame(3, storeys=3, bays=2))
    exact = model.solve()
    coarse, fine = (model.solve(method, tolerance=tolerance) for tolerance in (0.01, 1e-5))
    for solution, tolerance in ((coarse, 0.01), (fine, 1e-5)):
        error = max(abs(solution.value(name) - exact.value(name)) for name in exact if name[0] == "M")
        assert tolerance / 1000 < error < 10 * tolerance
    assert coarse._results.work["rounds"] < fine._results.work["rounds"]


@pytest.mark.parametrize("method", METHODS)
def test_common_factors_stay_symbols(method):
    model = symstat.Model(
        nodes={"A": [0, 0], "B": [0, "L"], "C": ["2*L", "L"], "D": ["2*L", 0]},
        members=[
            {"nodes": list(ends), "EI": EI} for ends, EI in (("AB", "EI"), ("BC", "3*EI"), ("DC", "EI"))
        ],
        supports={"A": "fixed", "D": "fixed"},
        loads=[{"node": "B", "Fx": "q*L", "Fy": "-P"}, {"member": ["B", "C"], "qy": "-q"}],
    )
    exact, relaxed = model.solve(), model.solve(method)
    values = {"L": 3, "EI": 70, "q": -5, "P": 11}
    for name in ("M(A,B)", "N(A,B)", "ux(B)", "rot(C)", "deflection(B,C,L/2)"):
        assert relaxed.value(name) is None
        assert relaxed.value(name, **values) == approx(exact.value(name, **values))


def test_other_symbols_need_values(cases):
    model = symstat.load(cases / "portal.toml")
    with pytest.raises(InputError, match="there is none for H_2"):
        model.set(H="H_2").solve("cross")
    with pytest.raises(InputError, match="there is none for J"):
        model.set(EI_b="J").solve("kani")


def test_results_hold_only_for_the_values_that_were_run(cases):
    model = symstat.load(cases / "portal.toml")
    solution = model.solve("cross")
    assert solution.value("moment(B,C,L/2)", L=6) == approx(model.solve().value("moment(B,C,L/2)"))
    assert solution["moment(B,C,x)"].free_symbols == {sympy.Symbol("x")}
    with pytest.raises(SingularError, match="the iteration ran with L = 6"):
        solution.value("M(A,B)", L=5)


@pytest.mark.parametrize(
    ("model", "method", "words"),
    [
        ("inclined-strut", "mcp", "member 0-1 is inclined"),
        ("inclined-strut", "kani", "member 0-1 is inclined"),
        ("heated-legs", "csonka-werner", "is inclined"),
        ("portal-axial", "kani", "1-3 has EA"),
        ("two-storey-sway", "simovic", "no half-frame, and the frame is not symmetric"),
        ("two-storey-sway", "simovic-restrained", "no half-frame, and the frame is not symmetric"),
        ("inclined-strut", "simovic-mixed", "not symmetric"),
        ("three-spans", "simovic-combined", "simovic-combined method does not suit"),
    ],
)
def test_a_refusal_says_why_and_names_a_method_that_works(cli, cases, model, method, words):
    run = cli("solve", cases / f"{model}.toml", "--method", method)
    assert run.status == 2 and words in run.err and not run.out
    instead = run.err.rpartition("--method ")[2].strip(".\n")
    assert cli("solve", cases / f"{model}.toml", "--method", instead, "--json").status == 0


def half_frame(a=3, lowest=3, foot="fixed"):
    return symstat.Model(
        nodes={0: [0, 0], 1: [a, 4], 2: [a, 7], "p1": [a + 1, 4], "p2": [a + 1, 7]},
        members=[
            {"nodes": nodes, "EI": EI}
            for nodes, EI in (([0, 1], 1), ([1, 2], 9), ([1, "p1"], lowest), ([2, "p2"], 9))
        ],
        supports={0: foot, "p1": "roller", "p2": "roller"},
        loads=[{"node": 2, "Fx": 1}],
    )


def test_divergence_is_reported():
    """The unsymmetric equations carry no promise of convergence: here the lowest beam is very weak."""
    model = half_frame(lowest=0.01)
    with pytest.raises(MethodError, match=r"simovic method does not converge: .* grow .* --method cross"):
        model.solve("simovic")
    assert model.solve("simovic-combined").value("M(0,1)") == approx(model.solve().value("M(0,1)"))


def test_an_iteration_that_is_too_slow_is_reported():
    tables = storey_frame(1, storeys=1, bays=1)
    tables["members"] = [{"nodes": ["0a", "1a"], "EI": 1e6}, {"nodes": ["0b", "1b"], "EI": 1e6}]
    tables["members"].append({"nodes": ["1a", "1b"], "EI": 1})
    tables["nodes"] = {node: point for node, point in tables["nodes"].items() if node != "tip"}
    tables |= {"supports": {"0a": "pinned", "0b": "pinned"}, "loads": [{"node": "1a", "Fx": 1}]}
    with pytest.raises(MethodError, match="kani method does not converge: after 5000 rounds"):
        symstat.Model(**tables).solve("kani")


@pytest.mark.parametrize(
    ("model", "method", "words"),
    [
        (half_frame(foot="pinned"), "simovic-combined", "is pinned.* --method simovic"),
        (half_frame(a=-1), "simovic-combined", "foot lies on the axis"),
        (half_frame(a=-2), "simovic", "does not fix the sway"),
        (half_frame(lowest="rigid"), "cross", "1-p1 is rigid. Use --method displacement"),
    ],
)
def test_special_half_frames_are_refused(model, method, words):
    with pytest.raises(MethodError, match=words):
        model.solve(method)


@pytest.mark.parametrize("method", [*METHODS, "all"])
def test_a_mechanism_is_refused_as_by_the_general_solver(method):
    model = symstat.Model(
        nodes={"A": [0, 0], "B": [0, 4], "C": [6, 4], "D": [6, 0]},
        members=[
            {"nodes": list(ends), "EI": 1, "hinges": ["B", "C"] * (ends == "BC")}
            for ends in ("AB", "BC", "DC")
        ],
        supports={"A": "pinned", "D": "pinned"},
    )
    with pytest.raises(MechanismError) as general:
        model.solve()
    with pytest.raises(MechanismError) as relaxed:
        model.solve(method)
    assert str(relaxed.value) == str(general.value)


@pytest.mark.parametrize("order", ["CB", "C, B"])
def test_the_order_as_one_string(cases, order):
    model = symstat.load(cases / "portal.toml")
    assert model.solve("cross", order=order).to_text(working=True) == model.solve(
        "cross", order=["C", "B"]
    ).to_text(working=True)
