"""A method that does not suit a structure names the member, and never answers as if it were a plain one."""

import pytest

import symstat
from symstat.api.methods import METHODS

BEAMS = {
    "curved": {"arc": {"rise": 1}},
    "bed": {"foundation": 50},
    "space": {},
}
SECTION = {"EI": 5000, "EA": 10**6}


def portal(kind):
    nodes = {"A": [0, 0], "B": [0, 4], "C": [6, 4], "D": [6, 0]}
    push = {"node": "B", "Fx": 3}
    if kind == "space":
        nodes, push = {name: [*at, 0] for name, at in nodes.items()}, push | {"Fz": 1}
    members = [{"nodes": list(ends), **SECTION} for ends in ("AB", "BC", "DC")]
    members[1] |= BEAMS[kind]
    return symstat.Model(nodes=nodes, members=members, supports={"A": "fixed", "D": "fixed"}, loads=[push])


@pytest.mark.parametrize("kind", BEAMS)
@pytest.mark.parametrize("method", [name for name in METHODS if METHODS[name].linear][3:])
def test_a_hand_method_names_the_member_and_a_method_that_suits(kind, method):
    with pytest.raises(symstat.MethodError) as refusal:
        portal(kind).solve(method=method)
    assert "needs a plane frame of straight members" in refusal.value.cause
    assert "--method displacement" in refusal.value.advice


@pytest.mark.parametrize("kind", BEAMS)
def test_halving_and_the_check_refuse_too(kind):
    for attempt in (lambda: portal(kind).solve(symmetry=True), portal(kind).check):
        with pytest.raises(symstat.MethodError, match="needs a plane frame of straight members"):
            attempt()


@pytest.mark.parametrize(
    ("kind", "method", "instead"),
    [("curved", "second-order", "large-displacement"), ("space", "large-displacement", "second-order")],
)
def test_a_nonlinear_method_names_the_other_one_which_answers(kind, method, instead):
    with pytest.raises(symstat.MethodError) as refusal:
        portal(kind).solve(method=method)
    assert f"--method {instead}" in refusal.value.advice
    linear = portal(kind).solve(numeric=True).value("ux(B)")
    assert portal(kind).solve(method=instead).value("ux(B)") == pytest.approx(linear, rel=0.01)
