"""Net files, their refusals, and what the command writes."""

import csv
import doctest

import pytest

import symstat
from symstat.api import net as api
from tests.nets.test_solving import NETS, SADDLE

BOOK = (NETS / "one-node.toml").read_text(encoding="utf-8")
MORE = "cables = [\n  { nodes = [%s], q = 1 },"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"5 = []": "5 = []\n6 = []\n7 = []", "cables = [": MORE % "6, 7"}, "ties nodes 6, 7 to an anchor"),
        ({"5 = []": "5 = []\n6 = []"}, "ties node 6 to an anchor"),
        ({"[1, 2, 3, 4]": "[]"}, "ties nodes 1, 2, 3, 4, 5 to an anchor"),
        ({"5 = []": "5 = []\n6 = []", "cables = [": MORE % "5, 6"}, "ends of cable 5-6 apart"),
        ({"5 = []": "5 = []\n6 = []", "cables = [": MORE % "5, 6", "q = 1": 'q = "q"'}, "cable 5-6 apart"),
        ({"5 = []": "5 = []\n6 = []", "cables = [": MORE % "5, 6", "q = 1": "force = 1"}, "cable 5-6 apart"),
        ({"cables = [": MORE % "5, 1"}, "a cable already joins 1 and 5"),
        ({"cables = [": MORE % "5, 5"}, "joins a node to itself"),
        ({"cables = [": MORE % "5, 9"}, "no node '9'"),
        (
            {"[2, 5], q = 1": "[2, 5], q = 0"},
            "line 7, cables #2: cable 2-5 has q = 0, which must be positive, or negative for compression",
        ),
        ({"[2, 5], q = 1": '[2, 5], length = "-l"'}, "length = -l, which must be positive"),
        ({"[2, 5], q = 1": "[2, 5], unstressed = 3"}, "needs EA beside its unstressed length"),
        ({"[2, 5], q = 1": "[2, 5], unstressed = -3, EA = 9"}, "unstressed = -3, which must be positive"),
        ({"[2, 5], q = 1": "[2, 5], q = 1, EA = 0"}, "EA = 0, which must be positive"),
        ({"[2, 5], q = 1": "[2, 5], q = 1, EA = -2"}, "EA = -2, which must be positive"),
        ({"[2, 5], q = 1": "[2, 5], q = 1, compression = true"}, "give a negative q"),
        ({"[2, 5], q = 1": "[2, 5], length = 0"}, "length = 0, which must be positive"),
        ({"[2, 5], q = 1": "[2, 5], q = 1, force = 2"}, "exactly one of"),
        ({"[2, 5], q = 1": '[2, 5], force = "S"'}, "needs a number for S"),
        ({"[2, 5], q = 1": "[2, 5], forse = 1"}, "Did you mean 'force'"),
        ({"[1, 2, 3, 4]": "[1, 2, 3, 4, 5]"}, "[x, y, z] for an anchor"),
        ({"[1, 3.9, 0]": "[1, 3.9]"}, "found 2 items"),
        (
            {"anchors = [1, 2, 3, 4]": "", "5 = []": "5 = []\nanchors = [1]"},
            "'anchors' has fallen into [nodes]",
        ),
        ({"cables =": "members ="}, "model of a frame"),
        ({"[1, 3.9, 0]": "[1e400, 3.9, 0]"}, "range of floating point"),
    ],
)
def test_refusals(cli, tmp_path, changes, message):
    text = BOOK
    for old, new in changes.items():
        text = text.replace(old, new)
    (tmp_path / "net.toml").write_text(text, encoding="utf-8")
    run = cli("formfind", tmp_path / "net.toml")
    assert (run.status, run.out) == (2, "")
    assert message in run.err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--get", "force(1,2)"], "no cable between 1 and 2"),
        (["--get", "unstressed(1,5)"], "cable 1-5 needs its EA"),
        (["--get", "Rx(5)"], "node 5 is no anchor"),
        (["--get", "M(1,5)"], "no quantity 'M'"),
        (["--output", "net.stl"], "must end in .obj"),
        (["--tolerance", "0"], "must be a positive number"),
    ],
)
def test_wrong_options(cli, options, message):
    assert message in cli("formfind", NETS / "one-node.toml", *options).err


def test_a_forgotten_anchor_is_pointed_out(cli, tmp_path):
    path = tmp_path / "net.toml"
    text = BOOK.replace("[1, 2, 3, 4]", "[1, 2, 3]").replace("cables = [", MORE % "1, 4")
    path.write_text(text, encoding="utf-8")
    assert "coordinates given for 4 are not used" in cli("formfind", path).out


def test_obj_csv_and_picture(cli, tmp_path):
    outputs = [part for kind in ("obj", "csv", "svg") for part in ("--output", tmp_path / f"net.{kind}")]
    assert cli("formfind", NETS / "one-node.toml", *outputs).status == 0
    lines = [line.split() for line in (tmp_path / "net.obj").read_text().splitlines()]
    assert [float(part) for part in lines[4][1:]] == pytest.approx([4.2, 5.2, 0.75])
    assert lines[5:] == [["l", str(k), "5"] for k in range(1, 5)]
    rows = list(csv.DictReader((tmp_path / "net.csv").read_text().splitlines()))
    assert [float(row["force"]) for row in rows] == pytest.approx([2.809, 3.384, 3.534, 3.815], abs=5e-4)
    assert "<svg" in (tmp_path / "net.svg").read_text(encoding="utf-8")


def test_names_stay_text(tmp_path):
    names = ["=1+1", '$\\x{"', "<b>"]
    net = symstat.Net(
        nodes=dict(zip(names, ([0, 0, 0], [], [1, 0, "h"]), strict=True)),
        anchors=names[::2],
        cables=[{"nodes": names[:2], "q": 1}, {"nodes": names[1:], "q": 2}],
        values={"h": 1},
    )
    net.save(tmp_path / "net.toml")
    solution = symstat.load_net(tmp_path / "net.toml").solve()
    solution.save(tmp_path / "net.csv")
    solution.report(tmp_path / "net.html")
    assert list(solution.nodes) == names
    assert "\n'=1+1," in (tmp_path / "net.csv").read_text()
    assert "&lt;b&gt;" in (tmp_path / "net.html").read_text(encoding="utf-8")


def test_a_saved_grid_reads_back(tmp_path):
    net = symstat.grid_net(3, 4, SADDLE, force="S", edge_q=9, Fz=-0.1, values={"S": 2})
    net.save(tmp_path / "grid.toml")
    assert symstat.load_net(tmp_path / "grid.toml").solve().nodes == net.solve().nodes


def test_json_without_numbers(cli):
    output = cli("formfind", NETS / "one-node-general.toml", "--set", "h=2*a", "--json").json
    assert (output["nodes"]["5"], output["forces"]) == ([None] * 3, [None] * 4)
    assert "a*q_4" in output["results"]["z(5)"]["expr"]


@pytest.mark.parametrize(
    ("name", "words"), [("one-node-forces", "force error"), ("one-node-general", "Collected")]
)
def test_reports(cli, tmp_path, name, words):
    assert cli("formfind", NETS / f"{name}.toml", "--report", tmp_path / "net.html").status == 0
    page = (tmp_path / "net.html").read_text(encoding="utf-8")
    assert words in page
    assert page.count("<svg") == 1 + ("forces" in name)


def test_docstrings():
    failed, tried = doctest.testmod(api)
    assert tried and not failed
