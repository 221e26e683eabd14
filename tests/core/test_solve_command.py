"""`symstat solve` and the Python classes, as interface to the mechanics."""

import doctest
from importlib import import_module

import pytest

import symstat
from symstat.core.text.expression import parse
from tests.core.beams import same


def test_json_of_every_case_stands_alone(cli, cases):
    for path in sorted(cases.glob("*.toml")):
        output = cli("solve", path, "--json").json
        values = symstat.load(path)._frame.values
        assert output["format"] == 1 and len(output["results"]) > 20
        for name, result in output["results"].items():
            assert float(parse(result["expr"]).subs(values)) == pytest.approx(result["value"], rel=1e-9), name


def test_set_get_and_numeric(cli, cases):
    portal = cases / "portal.toml"
    result = cli(
        "solve", portal, "--json", "--get", "M(B,A)", "--set", "H=0", "--set", "EI_b=k*EI_c*L/h"
    ).json
    (moment,) = result["results"].values()
    assert same(parse(moment["expr"]), "-q*L^2/(6*(k + 2))") and moment["value"] is None
    assert cli("solve", portal, "--json", "--numeric").json["results"]["M(B,A)"]["expr"] == "-81/7"


def test_a_whole_function_comes_with_its_extremes(cli, cases):
    output = cli("solve", cases / "portal.toml", "--json", "--get", "moment(B,C,x)").json
    assert output["results"]["moment(B,C,x)"]["value"] is None
    assert output["extremes"]["moment(B,C,x)"]["max"] == pytest.approx(
        {"at": 33 / 12, "value": 33**2 / 24 - 81 / 7}
    )


def test_a_factor_without_closed_form_is_a_number(cli, cases):
    result = cli("solve", cases / "portal-buckling.toml", "--json", "--get", "factor").json["results"][
        "factor"
    ]
    assert float(result["expr"]) == pytest.approx(7.379154) == result["value"]
    run = cli("solve", cases / "portal-buckling.toml", "--get", "factor", "--set", "L=b")
    assert run.status == 2 and "no closed form" in run.err


def test_roots_are_named_in_the_printed_output(cli, tmp_path):
    cli("new", "truss", tmp_path / "t.toml")
    lines = cli("solve", tmp_path / "t.toml", "--get", "N(A,D)").out.splitlines()
    assert [line for line in lines if line] == ["N(A,D) = -P*s/(2*h) = -50", "where", "s = sqrt(a^2 + h^2)"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--set", "EI=1"], "there is no symbol 'EI'. Did you mean"),
        (["--set", "h"], "expected NAME=VALUE"),
        (["--set", "h=-1"], "negative"),
        (["--set", "L=0"], "zero length"),
        (["--get", "Mx(A,B)"], "Did you mean"),
        (["--get", "M(A,C)"], "no member between A and C"),
        (["--get", "Rx(B)"], "has no support"),
        (["--get", "moment(A,B,2*h)"], "off member"),
        (["--method", "cros"], "Did you mean 'cross'"),
        (["--tolerance", "0.1"], "has no option 'tolerance'"),
        (["--case", "snow"], "no case or combination 'snow'"),
        (["--report", "out.doc"], "must end in"),
        (["--method", "second-order", "--symmetry"], "cannot use symmetry"),
        (["--frobnicate"], "unrecognized"),
    ],
)
def test_bad_options(cli, cases, arguments, message):
    run = cli("solve", cases / "portal.toml", *arguments)
    assert (run.status, run.out) == (2, "") and message in run.err


def test_results_take_plain_symbols_and_names(cases):
    model = symstat.load(cases / "portal.toml")
    moment = model.set(H=0).solve()["M(B,A)"]
    assert moment.subs({"h": 1, "L": 1, "EI_c": 1, "EI_b": 1, model.symbols["q"]: 18}) == -1


@pytest.mark.parametrize("module", ["api.model", "core.algebra.field", "core.text.expression"])
def test_docstring_examples(module):
    outcome = doctest.testmod(import_module(f"symstat.{module}"))
    assert outcome.attempted and not outcome.failed
