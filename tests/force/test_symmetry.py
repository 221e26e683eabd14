"""Solving by halves against solving the whole."""

import pytest
import sympy

import symstat
from symstat.analysis.linear import displacement
from symstat.core.errors import MechanismError, MethodError, OrderError, SymstatError
from symstat.methods.force import solver as force
from symstat.methods.symmetry import solver as symmetry
from symstat.model.frame import FIXED, FREE
from tests.force.frames import PUBLISHED, TURNS, beam, differences, portal, symmetric_frame

VALUES = {"L": 6, "h": 4, "EI": 2, "q": 3, "H": 5}


def meets_the_whole(model):
    """Solve by halves, and compare at numbers that the halves were not given."""
    halved, whole = model.solve(symmetry=True), model.solve()
    numbers = {name: 7 if name == "L" else 1 + n / 8 for n, name in enumerate(model.symbols)}
    for name in whole:
        assert halved.value(name, **numbers) == pytest.approx(whole.value(name, **numbers), abs=1e-12), name
    return halved._results


@pytest.mark.parametrize("seed", range(28))
def test_random_frames_meet_the_exact_solution(seed):
    axis = [*TURNS, "vertical"][seed % 5]
    frame, solver = symmetric_frame(seed, axis), (force.solve, displacement.solve)[seed % 2]
    try:
        exact = displacement.solve(frame)
    except SymstatError as error:
        with pytest.raises(type(error)):
            symmetry.solve(frame, solver)
        return
    state = symmetry.solve(frame, solver)
    assert state.details()["symmetry"]["axis"] == axis
    assert differences(state, exact) == []
    assert state.notes == exact.notes


def test_halves_of_a_portal():
    L, h, H = sympy.symbols("L h H")
    halves = symmetry.split(portal()._frame)
    symmetric, antisymmetric = halves.half(1), halves.half(-1)
    assert symmetric.nodes == antisymmetric.nodes == {"A": (0, 0), "B": (0, h), "s1": (L / 2, h)}
    assert symmetric.supports["s1"].stiffness == (FIXED, FREE, FIXED)
    assert antisymmetric.supports["s1"].stiffness == (FREE, FIXED, FREE)
    assert [(load.node, load.force) for load in antisymmetric.loads] == [("B", (H / 2, 0, 0))]


def test_member_on_the_axis_has_half_its_stiffness():
    model = symstat.load(PUBLISHED / "two-bays.toml")
    half = meets_the_whole(model).frames[-1]
    column = half.members[half.find_member("2", "5")[0]]
    assert str(column.EI) == "EI/2"


def test_symmetric_load_needs_one_half(cases):
    results = meets_the_whole(symstat.load(cases / "heated-legs.toml"))
    assert list(results.parts) == [1] and results.halves.mirror.evened == (("3", "4"),)


HEAT = {"alpha_t": "alpha", "depth": "d"}
COUPLES = [{"node": "C", "M": "M"}, {"node": "B", "Fx": "H"}]
MODELS = {
    "leaning legs": lambda: portal(
        nodes={"A": [0, 0], "B": ["a", "h"], "C": ["L - a", "h"], "D": ["L", 0]}, assume=["2*a < L"]
    ),
    "legs on an unknown side": lambda: portal(
        nodes={"A": ["b - a", 0], "B": ["-L", "h"], "C": ["L", "h"], "D": ["a - b", 0]}
    ),
    "load at a symbolic place": lambda: portal(
        loads=[
            {"member": ["C", "B"], "at": "a", "Fy": "-P"},
            {"member": ["B", "C"], "qy": [0, "q"], "from": "a"},
        ],
        assume=["a < L/2"],
    ),
    "haunched beam": lambda: portal(beam={"EI": "EI*(1 + (2*x/L - 1)^2)"}),
    "haunched columns written both ways": lambda: portal(
        column={"EI": "EI*(1 + x/h)"}, right={"nodes": ["C", "D"], "EI": "EI*(2 - x/h)"}
    ),
    "one column heated": lambda: portal(
        column=HEAT, right={"EI": "EI"}, loads=[{"member": ["A", "B"], "T": "T", "dT": "t"}]
    ),
    "unlike materials": lambda: portal(
        column=HEAT,
        right={"alpha_t": "beta", "depth": "2*d"},
        loads=[{"member": ["D", "C"], "T": "T", "dT": "t"}],
    ),
    "expansion that varies": lambda: portal(
        beam={"nodes": ["C", "B"], "alpha_t": "1 + x", "depth": 1},
        loads=[{"member": ["B", "C"], "T": 1, "dT": 2}],
    ),
    "hinges written on unlike members": lambda: portal(
        beam={"hinges": ["B"]}, right={"hinges": ["C"]}, loads=COUPLES
    ),
    "spring beside a hinge": lambda: portal(
        beam={"hinges": ["B"], "springs": {"C": "k"}}, right={"hinges": ["C"]}, loads=COUPLES
    ),
    "pin and roller": lambda: portal(supports={"A": "roller", "D": "pinned"}),
    "loaded tie": lambda: portal(beam={"type": "bar", "EA": "EA"}),
    "one beam": lambda: beam("fixed", "fixed", [{"at": "L/2", "Fx": "H", "Fy": "P", "M": "M"}], EA="EA"),
}


@pytest.mark.parametrize("name", MODELS)
def test_special_frames_in_symbols(name):
    assert meets_the_whole(MODELS[name]()).exact


def test_closed_form_is_that_of_the_whole():
    assert portal().solve("force", symmetry=True)["M(C,D)"] == portal().solve()["M(C,D)"]


@pytest.mark.parametrize("method", ["stiffness", "force", "cross", "kani", "mcp", "csonka-werner"])
def test_any_method_solves_the_halves(method):
    model = portal(values=VALUES)
    halved, whole = model.solve(method, symmetry=True), model.solve()
    for name in whole:
        assert halved.value(name) == pytest.approx(whole.value(name), abs=1e-5), name


def test_iterated_halves_hold_for_their_values_alone():
    halved = portal(values={"L": 6, "h": 4, "q": 3, "H": 5}).solve("cross", symmetry=True)
    assert halved.value("moment(B,C,L/2)", EI=7) == pytest.approx(
        portal(values=VALUES).solve().value("moment(B,C,L/2)")
    )
    with pytest.raises(SymstatError, match="iteration ran with L = 6"):
        halved.value("M(B,A)", L=7)


def test_quadrature_only_when_asked():
    model = portal(beam={"EI": "EI*(2 + sin(pi*x/L))"}, values=VALUES)
    with pytest.raises(MethodError, match="no closed form"):
        model.solve(symmetry=True)
    halved, whole = (model.solve(quadrature=True, symmetry=flag) for flag in (True, False))
    assert halved.value("M(C,D)") == pytest.approx(whole.value("M(C,D)"), rel=1e-9)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"right": {"EI": "2*EI"}}, "members A-B and D-C differ in their EI"),
        ({"beam": {"EI": "EI*(1 + x/L)"}}, "two halves of member B-C differ"),
        ({"beam": {"hinges": ["B"]}}, "differ in their hinges"),
        ({"supports": {"A": "fixed", "D": "pinned"}}, "supports at A and D differ"),
        ({"nodes": {"A": [0, 0], "B": [0, 4], "C": [6, 5], "D": [6, 0]}}, "node B has no mirror image"),
        ({"right": {"EI": "K"}, "values": {"K": 1, "EI": 1}}, "add --numeric"),
    ],
)
def test_unsymmetric_frames_are_refused(changes, message):
    with pytest.raises(MethodError, match=f"not symmetric.*{message}.*displacement method"):
        portal(**changes).solve(symmetry=True)


def test_beams_that_cross_without_a_joint_are_refused():
    members = [{"nodes": list(pair), "EI": 1} for pair in ("AB", "BC", "DC", "AC", "DB")]
    with pytest.raises(MethodError, match="A-C and D-B bend and cross"):
        portal(members=members).solve(symmetry=True)


def test_load_on_an_unknown_side_asks_for_assume():
    with pytest.raises(OrderError, match="a < L/2"):
        portal(loads=[{"member": ["B", "C"], "at": "a", "Fy": "P"}]).solve(symmetry=True)


def test_mechanism_that_the_load_does_not_move_is_refused():
    loose = {"beam": {"hinges": ["B", "C"]}, "supports": {"A": "pinned", "D": "pinned"}}
    with pytest.raises(MechanismError, match="nodes B, C along x"):
        portal(**loose, loads=[{"member": ["B", "C"], "qy": -1}]).solve(symmetry=True)


def test_nonlinear_methods_are_refused():
    with pytest.raises(SymstatError, match="symmetry"):
        portal(values=VALUES).solve("second-order", symmetry=True)


def test_command(cli, cases):
    run = cli("solve", cases / "three-spans.toml", "--symmetry", "--method", "force", "--json")
    assert run.json["results"]["M(2,3)"]["value"] == pytest.approx(23.9333, abs=5e-5)
    assert run.json["symmetry"]["halves"]["antisymmetric"]["degree"] == 1
