"""Python gets what the commands print, a string stands for a list, and `in` agrees with indexing."""

import io
from pathlib import Path

import pytest

import symstat

ROOT = Path(__file__).parents[2]
PORTAL, COLUMNS = "tests/cases/portal.toml", "tests/cases/portal-buckling.toml"
STEEL, NET = "derivations/markic/steel-portal.toml", "derivations/gidak-samec/nets/one-node.toml"
CLAIMS = """
[[claims]]
name = "Right"
formula = "strut.alpha"
latex = '2l/(2l + a)'

[[claims]]
name = "Wrong"
formula = "strut.alpha"
latex = '2l/(2l - a)'
"""


@pytest.fixture(autouse=True)
def at_the_root(monkeypatch):
    monkeypatch.chdir(ROOT)


@pytest.fixture
def claims(tmp_path):
    (tmp_path / "claims.toml").write_text(CLAIMS)
    return tmp_path / "claims.toml"


@pytest.fixture(scope="module")
def portal():
    return symstat.load(ROOT / PORTAL)


# Each command, the same result in Python, and what both of its outputs are asked for.
RUNS = {
    f"solve {PORTAL}": (lambda: symstat.load(PORTAL).solve(), {}),
    f"solve {PORTAL} --method cross --order C,B --set H=0 --get M(B,A) --extremes": (
        lambda: symstat.load(PORTAL).set(H=0).solve("cross", order=["C", "B"]),
        {"quantities": "M(B,A)", "extremes": True},
    ),
    f"buckle {COLUMNS} --modes 2": (lambda: symstat.load(COLUMNS).buckle(modes=2), {}),
    f"check {STEEL} --numeric": (lambda: symstat.load(STEEL).check(numeric=True), {}),
    f"influence {PORTAL} moment(B,C,a) --path B,C --set a=L/3 --at a --axles 10,20 --spacing a": (
        lambda: symstat.load(PORTAL).influence(
            "moment(B,C,a)", "B,C", set={"a": "L/3"}, axles=[10, 20], spacing="a"
        ),
        {"at": "a"},
    ),
    f"formfind {NET} --get z(5)": (lambda: symstat.load_net(NET).solve(), {"quantities": "z(5)"}),
    "formula strut.alpha --set a=2": (lambda: symstat.formula("strut.alpha", a=2), {}),
    "verify --against strut.alpha l/a": (lambda: symstat.verify_formula("l/a", against="strut.alpha"), {}),
}


@pytest.mark.parametrize("command", RUNS)
def test_python_gets_what_a_command_prints(cli, command):
    make, asked = RUNS[command]
    result = make()
    assert result.to_dict(**asked) == cli(*command.split(), "--json").json
    assert result.to_text(**asked) + "\n" == cli(*command.split()).out


def test_python_gets_what_the_other_commands_print(cli, claims):
    verification = symstat.verify(claims)
    assert verification.to_dict() == cli("verify", claims, "--json").json
    assert verification.to_text() + "\n" == cli("verify", claims).out
    entries = cli("formula", "haunch", "--json").json["formulas"]
    assert symstat.formulas("haunch") == {entry["name"]: entry["title"] for entry in entries}
    symstat.sweep("strut.alpha", over="a/l=0,1").write(table := io.StringIO(), digits=3)
    assert table.getvalue() == cli("sweep", "strut.alpha", "--over", "a/l=0,1", "--digits", 3).out
    assert symstat.export("strut.alpha") == cli("export", "strut.alpha").out


def test_a_setting_is_named_as_its_user_wrote_it(cli, portal):
    assert cli("solve", PORTAL, "--set", "z=1").err.startswith("symstat: --set, z: ")
    with pytest.raises(symstat.InputError, match="^set, z: "):
        portal.set(z=1)


def test_one_string_stands_for_a_list(portal, tmp_path):
    def report(solution, quantities):
        solution.report(tmp_path / "report.tex", quantities)
        return (tmp_path / "report.tex").read_text(encoding="utf-8")

    solution, net = portal.solve(), symstat.load_net(NET).solve()
    for result, name in ((solution, "moment(B,C,L/2)"), (net, "Rz(1)")):
        assert report(result, name) == report(result, [name]) != report(result, ())
        assert result.kernel(name)() == result.kernel([name])()[0] == pytest.approx(result.value(name))
        assert symstat.export(result, name) == symstat.export(result, [name])
        assert list(result.to_dict(name)["results"]) == [name]
    assert solution.short("ux(B)") == solution.short(["ux(B)"])
    assert symstat.sweep(solution, "ux(B)", over="h=3,4").columns == ("h", "ux(B)")
    assert portal.solve("force", redundants="Rm(D)").to_dict("Rm(A)")["redundants"][0] == "Rm(D)"
    orders = [portal.solve("cross", order=order).to_text(working=True) for order in ("C, B", ["C", "B"], "B")]
    assert orders[0] == orders[1] != orders[2]


def indexes(result, key):
    try:
        result[key]
    except (symstat.SymstatError, IndexError, TypeError):
        return False
    return True


def test_in_agrees_with_indexing(portal, claims):
    truss = symstat.Model(
        nodes={1: [0, 0], 2: [4, 3], 3: [8, 0]},
        members=[{"nodes": ends, "type": "bar", "EA": "EA"} for ends in ([1, 2], [2, 3])],
        supports={1: "pinned", 3: "pinned"},
        loads=[{"node": 2, "Fy": "P"}],
    )
    cases = [
        (portal.solve(), ["M(B, A)", " moment(B,C,x)", "rot(B,C)"], ["M(A,C)", "Ry(B)", "moment(B,C,2*L)"]),
        (portal.solve(numeric=True), ["shear(C,B,1)"], ["shear(C,B,100)", "2*M(A,B)"]),
        (truss.solve(), ["N(2,1)", "uy( 2 )"], ["rot(2)", "M(1,3)"]),
        (symstat.load_net(NET).solve(), ["z( 5)", "force(5,1)", "Rz(1)"], ["Rz(5)", "force(1,2)"]),
        (symstat.verify(claims), ["Right", "Wrong", 1, -2], ["right", 2]),
    ]
    for result, present, absent in cases:
        for key in [*present, *absent, "", "M(", 7, None, 1.5, ("A", "B")]:
            assert (key in result) is indexes(result, key) is (key in present), (result, key)
