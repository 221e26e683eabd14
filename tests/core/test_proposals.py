"""A message never proposes an option that is already given."""

import pickle

import pytest

import symstat
from symstat.core.errors import LimitError, SingularError, given, unless_given
from tests.core.beams import chain


def test_a_proposal_is_dropped():
    assert unless_given("numeric", "Use --numeric.") == "Use --numeric."
    with given(numeric=True, exact=False):
        assert (unless_given("numeric", "Use --numeric."), unless_given("exact", "Or not.")) == (
            "",
            "Or not.",
        )


def test_an_error_has_fields(tmp_path):
    path = tmp_path / "beam.toml"
    path.write_text(
        'members = [{ nodes = ["A", "B"], EI = "2 + sin(x^2)" }]\n[nodes]\nA = [0, 0]\nB = [1, 0]\n'
    )
    with pytest.raises(symstat.MethodError) as caught:
        symstat.load(path).solve()
    error = caught.value
    assert error.place == f"{path}, line 1, members #1"
    assert error.cause.startswith("no closed form") and "--quadrature" in error.advice
    assert str(error) == f"{error.place}: {error.cause} {error.advice}."
    assert vars(pickle.loads(pickle.dumps(error))) == vars(error)


@pytest.mark.parametrize("command", [["solve"], ["influence", "M(B,A)", "--path", "B,C"]])
def test_in_commands(cli, cases, command):
    arguments = [command[0], cases / "portal.toml", *command[1:], "--time-limit", "1e-9"]
    assert "--numeric" in cli(*arguments).err
    for switch in ("--numeric", "--quadrature"):
        run = cli(*arguments, switch)
        assert "--time-limit" in run.err
        assert "--numeric" not in run.err


@pytest.mark.parametrize("numeric", [False, True])
def test_in_python(numeric):
    bars = {index: {"type": "bar", "EA": 1} for index in (0, 1)}
    points = {"A": [0, 0], "B": [1, "f"], "C": [2, 0]}
    model = chain(points, {"A": "pinned", "C": "pinned"}, [{"node": "B", "Fy": -1}], bars)
    with pytest.raises(SingularError) as late:
        model.solve(numeric=numeric).value("Ry(A)", f=0)
    with pytest.raises(LimitError) as early:
        model.solve(numeric=numeric, time_limit=1e-9)
    assert ["--numeric" in str(caught.value) for caught in (late, early)] == [not numeric] * 2
