"""A symbol that is set to infinity."""

import math

import pytest

import symstat
from symstat.core.errors import SymstatError
from tests.core.beams import beam, same

UNIFORM = {"qy": "-q"}


@pytest.mark.parametrize("infinity", ["oo", " Inf", "∞", math.inf])
def test_springs_become_fixed(infinity):
    model = beam(UNIFORM, right={"uy": "3*k/L"}, springs={"A": "k*L"})
    assert same(model.set(k=infinity).solve()["M(A,B)"], "q*L^2/8")


def test_rigid_members_are_the_limit_of_the_general_formula(cases):
    model = symstat.load(cases / "portal.toml")
    general, rigid = model.solve(), model.set(EI_b="oo").solve()
    for name in ("M(A,B)", "M(B,C)", "ux(B)", "Ry(D)"):
        assert rigid.value(name) == pytest.approx(general.value(name, EI_b=10**20))
    assert same(beam({"node": "B", "Fx": 1}, right=None, EA="E*A").set(A="oo").solve()["ux(B)"], "0")


def test_what_stays_finite_takes_its_limit():
    model = beam(UNIFORM, right=None, EI="EI*(1 + x/(n*L))", top={"assume": ["1 < n"], "names": {"r": "2*n"}})
    assert same(model.set(n="oo").solve()["uy(B)"], "-q*L^4/(8*EI)")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"L": "oo"}, "L has no finite limit at L = oo"),
        ({"q": "oo"}, "loads #1: -q has no finite limit"),
        ({"EI_b": "2*oo"}, "must stand alone"),
        ({"EI_b": "-oo"}, "must stand alone"),
        ({"EI_b": "2*EI_c", "EI_c": "oo"}, "depend on the ratios"),
        ({"EI_b": "oo", "EI_c": "oo"}, "depend on the ratios"),
    ],
)
def test_where_a_model_has_no_limit(cases, settings, message):
    model = beam(UNIFORM) if "q" in settings else symstat.load(cases / "portal.toml")
    with pytest.raises(SymstatError, match=message):
        model.set(settings).solve()


def test_a_value_or_an_assumption_cannot_be_infinite():
    with pytest.raises(SymstatError, match="must be finite"):
        beam(UNIFORM).solve().value("M(A,B)", EI="oo")
    with pytest.raises(SymstatError, match="does not hold at EI = oo"):
        beam(UNIFORM, top={"assume": ["EI < L"]}).set(EI="oo")


def test_a_chain_of_ever_more_links(cli):
    assert same(symstat.formula("chain.rigid_ends.critical", m=math.inf).expr, "C*l/4")
    output = cli(
        "formula", "chain.one_elastic.critical", "--set", "m=oo", "--set", "C=3", "--set", "l=2", "--json"
    )
    assert output.json["value"] == 1.5
    assert output.json["notes"] == ["This is the limit at m = oo."]


@pytest.mark.parametrize(
    ("name", "settings", "root"),
    [
        ("alignment.sway", {"G_A": "oo", "G_B": 0}, math.pi / 2),
        ("alignment.braced", {"G_A": "oo", "G_B": "oo"}, math.pi),
        ("column.braced", {"C_A": "oo", "C_B": "oo"}, 2 * math.pi),
    ],
)
def test_equations_become_those_of_euler(name, settings, root):
    assert symstat.formula(name, settings).value == pytest.approx(root)


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("alignment.sway", {"G_A": "oo", "G_B": "oo"}, "mechanism"),
        ("euler.pinned.critical", {"EI": "oo"}, "grows without bound"),
        ("stayed.linear", {"H": "oo"}, "above the threshold"),
        ("stayed.linear", {"H": "oo", "K": 1, "EA": 1, "alpha": 1}, "above the threshold"),
        ("strut.alpha", {"a": "oo", "l": "oo"}, "grows faster"),
    ],
)
def test_where_a_formula_has_no_limit(name, settings, message):
    with pytest.raises(SymstatError, match=message):
        symstat.formula(name, settings)


def test_the_other_settings_go_in_first():
    assert symstat.formula("strut.alpha", a="2*l", l="oo").value == 0.5


def test_sweeps_and_claims(cli, cases):
    rigid = [cases / "portal.toml", "--set", "EI_b=oo"]
    assert cli("sweep", *rigid, "--get", "M(A,B)", "--over", "h=2,4").out.split()[1:] == ["2,5", "4,10"]
    claim = ["verify", "--model", *rigid, "--quantity", "ux(B)"]
    assert cli(*claim, r"\frac{H h^3}{24 EI_c}").status == 0
    assert "is set to oo" in cli(*claim, r"\frac{H h^3}{24 EI_b}").out
