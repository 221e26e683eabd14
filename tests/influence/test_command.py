"""`symstat influence`."""

import pytest

from tests.influence.test_lines import BOOK

BEAM = BOOK / "support-moment.toml"
SYMBOLIC = """
members = [{ nodes = ["A", "B"], EI = "EI" }]
loads = [
  { member = ["A", "B"], at = "a", Fy = "-P", case = "crane" },
  { member = ["A", "B"], qy = -1, case = "own" },
]
[nodes]
A = [0, 0]
B = ["L", 0]
[supports]
A = "pinned"
B = "roller"
"""


@pytest.fixture
def symbolic(tmp_path):
    (tmp_path / "beam.toml").write_text(SYMBOLIC)
    return tmp_path / "beam.toml"


def test_json(cli):
    output = cli("influence", BEAM, "M(2,3)", "--path", "1,2,3,4", "--at", 8, "--uniform", 12, "--json").json
    assert output["effect"]["expr"] == "184/15"
    assert output["ordinates"] == {"8": pytest.approx(0.32)}
    assert [piece["member"] for piece in output["pieces"]] == [["1", "2"], ["2", "3"], ["3", "4"]]
    assert output["worst"]["max"]["value"] == pytest.approx(12 * 25 * 7 / 60)


def test_set_reaches_the_section_and_the_axles(cli, symbolic):
    options = ["--path", "A,B", "--set", "L=8", "--set", "s=L/4", "--set", "P=10", "--case", "own"]
    output = cli(
        "influence", symbolic, "moment(A,B,s)", *options, "--axles", "P", "--at", "L/2", "--json"
    ).json
    assert (output["effect"]["value"], output["ordinates"]["L/2"]) == (6, 1)
    assert output["worst"]["max"]["value"] == pytest.approx(15)


def test_loads_of_unknown_order_do_not_stop_the_line(cli, symbolic, tmp_path):
    run = cli("influence", symbolic, "moment(A,B,s)", "--path", "A,B", "--report", tmp_path / "line.html")
    assert run.status == 0
    assert "x*(L - s)/L" in run.out
    assert "assume" in run.out
    assert "for illustration" in (tmp_path / "line.html").read_text(encoding="utf-8")


def test_report_and_picture(cli, tmp_path):
    options = ["--path", "2,3", "--axles", "9,4", "--spacing", 1, "--uniform", 2, "--envelope", "--working"]
    files = ["--report", tmp_path / "line.html", "--output", tmp_path / "line.svg"]
    run = cli("influence", BEAM, "shear(2,3,2)", *options, *files)
    assert "given a slip of one" in " ".join(run.out.split())
    assert "Envelope of shear" in run.out
    assert (tmp_path / "line.html").read_text(encoding="utf-8").count("<svg") == 7
    assert "<svg" in (tmp_path / "line.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("M(2,3) --path 1,3", "no member between 1 and 3"),
        ("M(2,3) --path 1", "at least two nodes"),
        ("M(2,3) --path 1,2,1", "one member twice"),
        ("M(2,3) --path 1,9", "no node '9'"),
        ("M(2,3) --path 1,2 --direction dwon", "Did you mean 'down'"),
        ("factor --path 1,2", "no influence line"),
        ("moment(1,2,x) --path 1,2", "belongs to one section"),
        ("moment(1,2,6) --path 1,2", "off member 1-2"),
        ("deflection(1,2,6) --path 1,2", "off member 1-2"),
        ("M(2,3) --path 1,2 --axles 1,2", "found 0 for 2 axles"),
        ("M(2,3) --path 1,2 --axles 1,2 --spacing 0", "must be positive"),
        ("M(2,3) --path 1,2 --axles W", "W needs a number"),
        ("M(2,3) --path 1,2 --envelope", "--axles or --uniform"),
        ("M(2,3) --path 1,2 --at 6", "off the path"),
        ("Ry(2) --path 1,2 --uniform 1 --envelope", "Ry(2) is none"),
        ("moment(1,2,s) --path 1,2 --uniform 1", "needs a number for s"),
    ],
)
def test_refusals(cli, arguments, message):
    run = cli("influence", BEAM, *arguments.split())
    assert (run.status, run.out) == (2, "")
    assert message in run.err
