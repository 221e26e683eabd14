"""Both methods through `symstat solve`."""

import pytest

METHODS = ["second-order", "large-displacement"]


@pytest.mark.parametrize("method", METHODS)
def test_every_quantity_in_json(cli, cases, method):
    output = cli("solve", cases / "steel-portal.toml", "--method", method, "--extremes", "--json").json
    assert output["results"]["M(C,D)"]["value"] == pytest.approx(74.81, abs=0.02)
    assert output["extremes"]["moment(B,C,x)"]["max"]["value"] == pytest.approx(35.29, abs=0.02)
    assert output["critical_factor"] == pytest.approx(4.8011, abs=1e-4) and not output["exact"]


@pytest.mark.parametrize(
    ("method", "words"), [(METHODS[0], "Stability functions"), (METHODS[1], "corotational")]
)
def test_the_working(cli, cases, method, words):
    run = cli("solve", cases / "steel-portal.toml", "--method", method, "--working", "--get", "ux(B)")
    assert run.status == 0 and words in run.out and "ux(B) = 0.050" in run.out


def test_a_position_may_use_the_model_values(cli, cases):
    names = ["moment(B,C,L/2)", "moment(C,B,x)", "moment(B,C,7*L)"]
    command = ["solve", cases / "portal-buckling.toml", "--method", "second-order", "--json"]
    assert cli(*command, "--get", names[0], "--get", names[1]).json["results"][names[0]]["value"] == 0
    assert "off member B-C" in cli(*command, "--get", names[2]).err


@pytest.mark.parametrize("method", METHODS)
def test_halves_cannot_be_added(cli, cases, method):
    run = cli("solve", cases / "steel-portal.toml", "--method", method, "--symmetry")
    assert run.status == 2 and "symmetr" in run.err
