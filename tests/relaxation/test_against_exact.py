"""Every method meets the exact solution, on seeded frames and on frames with one awkward feature."""

import pytest

import symstat
from symstat.analysis.linear import displacement
from tests.random_frames import random_frame
from tests.relaxation.frames import CROSS, SIMOVIC, STOREY_METHODS, assert_exact, storey_frame, strut_frame


@pytest.mark.parametrize("seed", range(6))
def test_storey_frames(seed):
    assert_exact(storey_frame(seed), [CROSS[seed % 3], *STOREY_METHODS])


@pytest.mark.parametrize("seed", range(6))
def test_frames_with_inclined_members_springs_and_ties(seed):
    assert_exact(random_frame(seed, axial=seed % 2), [CROSS[seed % 3]])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("whole", [False, True])
def test_frames_on_struts(seed, whole):
    assert_exact(strut_frame(seed, whole), [*SIMOVIC, CROSS[0]])


def portal(beam=None, column=None, **changes):
    tables = {
        "nodes": {"A": [0, 0], "B": [0, 4], "C": [6, 4], "D": [6, 0]},
        "members": [
            {"nodes": ["A", "B"], "EI": 2000, **(column or {})},
            {"nodes": ["B", "C"], "EI": 5000, **(beam or {})},
            {"nodes": ["D", "C"], "EI": 2000},
        ],
        "supports": {"A": "fixed", "D": "fixed"},
        "loads": [{"node": "B", "Fx": 10}, {"member": ["B", "C"], "qy": -5, "to": 4}],
    }
    for key, change in changes.items():
        tables[key] = tables[key] + change if isinstance(change, list) else tables.get(key, {}) | change
    return tables


def beam(i, j, **more):
    return {"nodes": [i, j], "EI": 3000, **more}


AWKWARD = {
    "haunch": portal(beam={"EI": "5000*(1 + x/6)^3"}),
    "rigid beam": portal(beam={"EI": "rigid"}),
    "weak beam on pins": portal(beam={"EI": 100}, supports={"A": "pinned", "D": "pinned"}),
    "hinged beam": portal(beam={"hinges": ["B", "C"]}),
    "roller foot": portal(supports={"D": "roller"}),
    "side spring": portal(supports={"C": {"ux": 300}}),
    "soft foot": portal(supports={"D": {"ux": "fixed", "uy": 900, "rot": 400}}),
    "sloping beam": portal(nodes={"C": [6, 6.5]}),
    "moment on a pin": portal(supports={"D": "pinned"}, loads=[{"node": "D", "M": 7}]),
    "leaning column": portal(
        nodes={"E": [9, 0], "F": [9, 4]},
        members=[{"nodes": ends, "type": "bar"} for ends in (["E", "F"], ["C", "F"])],
        supports={"E": "pinned"},
    ),
    "bent and rigid overhang": portal(
        nodes={"E": [8, 4], "F": [8, 6]},
        members=[beam("E", "C", EA=900), beam("E", "F", EI="rigid")],
        loads=[{"node": "F", "Fx": 2, "Fy": -3}],
    ),
    "sliding clamp": portal(
        nodes={"E": [9, 4]},
        members=[beam("C", "E")],
        supports={"E": {"ux": "fixed", "rot": "fixed"}},
        loads=[{"node": "E", "Fy": -4}],
    ),
    "numbers that make a special case": portal(nodes={"A": ["-a", 0]}, values={"a": 0}),
    "cantilever": {
        "nodes": {"A": [0, 0], "B": [3, 0]},
        "members": [beam("A", "B")],
        "supports": {"A": "fixed"},
        "loads": [{"node": "B", "Fy": -2, "M": 1}],
    },
}
THROUGH = portal(
    nodes={"E": [0, 7], "F": [10, 7], "G": [10, 0]},
    members=[beam("B", "E"), beam("E", "F"), beam("G", "F")],
    supports={"G": "fixed"},
)
VERTICAL = {"soft foot", "cantilever"}  # their beams turn, so there is no half-frame


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_frames(name):
    methods = [CROSS[0], *STOREY_METHODS[: 2 if name in VERTICAL else 3]]
    assert_exact(AWKWARD[name], methods)
    for method, _ in methods:
        assert symstat.Model(**AWKWARD[name]).solve(method)._steps("working")


def test_a_column_through_two_storeys():
    assert_exact(THROUGH, STOREY_METHODS[:2])
    with pytest.raises(symstat.SymstatError, match="G-F passes through more than one storey"):
        symstat.Model(**THROUGH).solve("csonka-werner")


def test_halves_by_every_method():
    assert_exact(portal(), [CROSS[0], *STOREY_METHODS, *SIMOVIC], symmetry=True)


def test_simovic_with_pinned_feet_shear_strain_and_overhangs():
    tables = portal(
        beam={"GAs": 4000},
        nodes={"A": [-3, 0], "D": [9, 0], "E": [-1, 4], "F": [7, 4]},
        members=[beam("E", "B"), beam("C", "F")],
        loads=[{"node": "F", "Fy": -3}],
    )
    assert_exact(tables, SIMOVIC)
    assert_exact(tables | {"supports": {"A": "pinned", "D": "pinned"}}, SIMOVIC[:1])


@pytest.mark.parametrize("method", ["cross", "kani", "mcp", "csonka-werner", "simovic", "simovic-combined"])
def test_no_method_calls_the_general_solver(monkeypatch, method):
    expected = symstat.Model(**portal()).solve().value("M(A,B)")
    monkeypatch.setattr(displacement, "solve_stable", None)
    assert symstat.Model(**portal()).solve(method).value("M(A,B)") == pytest.approx(expected)


def test_simovic_on_a_frame_that_only_its_values_make_symmetric():
    assert_exact(portal(nodes={"A": ["-a", 0], "D": ["6 + b", 0]}, values={"a": 3, "b": 3}), SIMOVIC)
