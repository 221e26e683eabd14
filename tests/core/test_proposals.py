"""A message never proposes an option that is already given."""

import pytest

from symstat.errors import LimitError, SingularError, given, without_given
from tests.core.beams import chain


@pytest.mark.parametrize(
    ("message", "rest"),
    [
        ("It is out of reach: use --numeric. Or wait.", "It is out of reach. Or wait."),
        ("Fix L = 1.5, or give [values] and use --numeric.", "Fix L = 1.5, or give [values]."),
        ("It is skew. If only its [values] make it symmetric, add --numeric.", "It is skew."),
        ("It is a limit. Use --numeric for that case", "It is a limit"),
        ("No kernel. Solve for the numbers themselves, with --numeric.", "No kernel."),
        ("It overflows. Solve without --numeric.", "It overflows. Solve without --numeric."),
        ("It is slow. Use --numerics, or use --set.", "It is slow. Use --numerics, or use --set."),
    ],
)
def test_a_proposal_is_dropped(message, rest):
    assert without_given(message) == message
    with given(numeric=True):
        assert without_given(message) == rest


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
