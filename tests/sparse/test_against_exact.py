"""The floating-point solver must give what the exact one gives, refusals included."""

import re

import pytest

from symstat.analysis.linear import displacement
from symstat.analysis.linear.sparse import solver as sparse
from symstat.core.errors import InputError, MechanismError, SymstatError
from symstat.core.text.expression import X
from symstat.model.quantity import ALONG, DISPLACEMENTS, read_quantity, standard_quantities
from symstat.model.reader import build_frame, load_frame
from symstat.results.extremes import extremes
from tests.sparse.frames import random_tables


def outcome(solver, frame):
    try:
        return solver.solve(frame)
    except SymstatError as error:
        return error


def assert_same(frame, exact, floats):
    quantities = standard_quantities(frame)
    for member in frame.members[::5]:
        names = [f"{kind}({member.j},{member.i},1)" for kind in ALONG] + [f"rot({member.i},{member.j})"]
        quantities += [read_quantity(name, frame) for name in names]
    for moves in (True, False):
        chosen = [q for q in quantities if (q.kind in (*DISPLACEMENTS, "deflection")) == moves]
        expected = [float(exact.value(q).expr()) for q in chosen]
        found = [floats.formula(q).value({}) for q in chosen]
        assert found == pytest.approx(expected, abs=1e-10 * max(map(abs, expected)) + 1e-15)


def compare(frame):
    exact, floats = outcome(displacement, frame), outcome(sparse, frame)
    if isinstance(exact, SymstatError):
        assert type(floats) is type(exact), (exact, floats)
        if isinstance(exact, MechanismError):
            ways = [re.findall(r"in \d+ independent", str(error)) for error in (exact, floats)]
            assert ways[0] == ways[1]
        else:
            assert "infinite force" in str(floats)
    else:
        assert not isinstance(floats, SymstatError), floats
        assert_same(frame, exact, floats)
        assert sorted(floats.notes) == sorted(exact.notes)


@pytest.mark.parametrize("seed", range(40))
def test_random_frames(seed):
    compare(build_frame(**random_tables(seed)))


@pytest.mark.parametrize(
    "name", ["portal", "portal-axial", "heated-legs", "settlement", "inclined-strut", "two-storey-sway"]
)
def test_published_frames(cases, name):
    compare(load_frame(cases / f"{name}.toml").numeric())


def beam(member, loads, **more):
    return build_frame(
        nodes={"A": [0, 0], "B": [4, 0], "C": [7, 1]},
        members=[{"nodes": ["A", "B"], **member}, {"nodes": ["B", "C"], "EI": 70, "EA": 900}],
        **{"supports": {"A": "fixed", "C": "pinned"}, "loads": loads, **more},
    )


def test_a_haunch_with_logarithms():
    compare(beam({"EI": "50*(1 + x/4)^3", "EA": "800*(1 + x/4)"}, [{"member": ["A", "B"], "qy": -3}]))


def test_a_haunch_without_closed_form_is_integrated_numerically():
    frame = beam({"EI": "50*(2 + x + sin(x))"}, [{"member": ["A", "B"], "qy": -3}])
    floats, exact = sparse.solve(frame), displacement.solve(frame, sparse.Options(quadrature=True))
    assert_same(frame, exact, floats)
    assert "numerically" in floats.notes[0]


def test_whole_functions_and_extremes():
    frame = beam(
        {"EI": 50}, [{"member": ["A", "B"], "at": 1, "Fy": -3, "M": 2}, {"member": ["A", "B"], "qy": -1}]
    )
    floats, exact = sparse.solve(frame), displacement.solve(frame)
    for kind in ALONG:
        quantity = read_quantity(f"{kind}(B,A,x)", frame)
        ours, theirs = (results.formula(quantity).expr for results in (floats, exact))
        for x in (0.5, 3.5):
            assert float(ours.subs(X, x)) == pytest.approx(float(theirs.subs(X, x)), rel=1e-10)
        ours, theirs = (extremes(results.pieces(kind, 0, {})) for results in (floats, exact))
        assert [*ours[0], *ours[1]] == pytest.approx([*theirs[0], *theirs[1]], abs=1e-9)


@pytest.mark.parametrize(
    ("member", "loads", "more"),
    [
        ({"EI": -5}, [], {}),
        ({"EI": 0}, [], {}),
        ({"EI": "5 - 2*x"}, [], {}),
        ({"EI": 5, "springs": {"A": -2}}, [], {}),
        ({"EI": 5}, [{"member": ["A", "B"], "at": 4.5, "Fy": 1}], {}),
        ({"EI": 5}, [{"member": ["A", "B"], "from": 3, "to": 2, "qy": 1}], {}),
        ({"EI": 5}, [{"member": ["B", "A"], "to": 5, "qy": 1}], {}),
        ({"EI": 5, "alpha_t": 1, "depth": -1}, [{"member": ["A", "B"], "dT": 1}], {}),
        ({"EI": 5}, [{"node": "C", "Fx": 1}], {"supports": {"A": {"ux": -3, "uy": "fixed"}}}),
        ({"EI": 5}, [], {"assume": ["3 < 2"]}),
        ({"EI": 5, "hinges": ["A"]}, [{"node": "A", "M": 1}], {"supports": {"A": "pinned", "C": "fixed"}}),
    ],
)
def test_bad_input_is_refused_in_the_same_words(member, loads, more):
    frame = beam(member, loads, **more)
    exact, floats = outcome(displacement, frame), outcome(sparse, frame)
    assert isinstance(exact, InputError | MechanismError)
    assert str(floats) == str(exact)
