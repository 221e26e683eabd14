"""Every kind of load and release, through every method: the same answer, or a refusal that names it."""

import pytest

import symstat
from symstat.api.methods import METHODS
from symstat.model.loads import SPREADS

SMALL = 1e-7  # so that the nonlinear analyses give the linear answer
SECTION = {"alpha_t": 1.2e-5, "depth": 0.4}
BEAM, LEG = ["B", "C"], ["A", "B"]

LOADS = {
    "node": {"node": "B", "Fx": 3, "Fy": -2, "M": 5},
    "settlement": {"node": "A", "ux": 0.002, "uy": -0.001, "rot": 0.003},
    "point": {"member": LEG, "at": 1.5, "Fx": 3, "Fy": -10, "M": 4},
    "point at an end": {"member": BEAM[::-1], "at": 0, "Fx": 3, "Fy": -10, "M": 4},
    "qx": {"member": LEG, "qx": [2, 5], "projected": True},
    "qy": {"member": BEAM[::-1], "qy": "-x^2/4", "from": 1, "to": 4},
    "qn": {"member": LEG, "qn": -3},
    "qt": {"member": BEAM[::-1], "qt": [1, -2]},
    "m": {"member": BEAM, "m": [3, -1], "from": 0.5},
    "m in x": {"member": LEG[::-1], "m": "x^2 - 1"},
    "T": {"member": BEAM[::-1], "T": [10, 40], "to": 5},
    "dT": {"member": LEG, "dT": "20 - x^2", "from": 1},
    "dT linear": {"member": BEAM, "dT": [0, -20]},
    "misfit": {"member": BEAM, "misfit": 0.004},
}
RELEASES = {
    "shear": {1: {"C": "shear"}},
    "axial": {1: {"C": "axial"}},
    "moment": {1: {"C": "moment"}},
    "shear and moment": {1: {"C": ["shear", "moment"]}},
    "shear at a clamp": {0: {"A": "shear"}},
    "axial at a clamp": {0: {"A": "axial"}},
    "shear on both sides": {0: {"B": "shear"}, 2: {"C": "shear"}},
}
WAYS = {name: {"method": name} for name in METHODS} | {
    "staged": {"form": "staged"},
    "staged forces": {"method": "force", "form": "staged"},
    "symmetry": {"symmetry": True},
    "floats": {},
    "influence": {},
}
ASKED = [
    *("M(A,B)", "M(C,B)", "N(B,C)", "V(C,B)", "N(C,B)", "Rx(D)", "Rm(A)", "ux(B)", "uy(C)", "rot(C)"),
    *("moment(B,C,2)", "shear(A,B,2)", "deflection(B,C,5)", "deflection(A,B,1)"),
]


def scaled(load):
    def size(value):
        return [size(part) for part in value] if isinstance(value, list) else f"{SMALL}*({value})"

    fixed = ("node", "member", "at", "from", "to", "projected")
    return {key: value if key in fixed else size(value) for key, value in load.items()}


def portal(loads, releases, lean):
    ends = [LEG, BEAM, ["D", "C"]]
    return symstat.Model(
        nodes={"A": [-lean, 0], "B": [0, 4], "C": [6, 4], "D": [6 + lean, 0]},
        members=[
            {
                "nodes": nodes,
                "EI": 9000 if nodes == BEAM else 5000,
                "releases": releases.get(k, {}),
                **SECTION,
            }
            for k, nodes in enumerate(ends)
        ],
        supports={"A": "fixed", "D": "fixed"},
        loads=[scaled(load) for load in loads],
    )


def answers(model, way):
    if way == "influence":
        return [float(model.influence(name, "B,C").effect) for name in ASKED]
    if way == "floats":
        from symstat.analysis.linear.sparse import solver
        from symstat.model.quantity import read_quantity

        results = solver.solve(model._frame)
        return [float(results.formula(read_quantity(name, model._frame)).expr) for name in ASKED]
    options = WAYS[way] | (
        {"tolerance": 1e-16} if "order" in METHODS.get(way, METHODS["force"]).options else {}
    )
    solution = model.solve(**options)
    return [solution.value(name) for name in ASKED]


def agree(loads, releases, way):
    """The hand methods each want their own frame: upright, or on struts."""
    upright = (
        way in ("kani", "csonka-werner", "mcp") and len(releases) < 2
    )  # with two it would be a mechanism
    model = portal(loads, releases, lean=0 if upright else 3)
    expected = answers(model, "displacement")
    assert any(expected)
    try:
        found = answers(model, way)
    except symstat.MethodError as refusal:
        assert releases and way not in ("stiffness", "force", "floats", "staged", "influence"), refusal
        assert "release" in refusal.cause or "hinge" in refusal.cause
        return
    for name, a, b in zip(ASKED, found, expected, strict=True):
        scale = SMALL * (1e-3 if name.startswith(("u", "rot", "def")) else 10)
        assert a == pytest.approx(b, abs=2e-5 * scale), name


def test_no_kind_is_left_out():
    in_space = {"qz", "mt"}  # see tests/structures/test_space.py
    assert SPREADS.keys() <= {key for load in LOADS.values() for key in load} | in_space


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("load", LOADS)
def test_each_load(load, way):
    agree([LOADS[load]], {}, way)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("release", RELEASES)
def test_each_release_under_all_loads(release, way):
    agree(LOADS.values(), RELEASES[release], way)
