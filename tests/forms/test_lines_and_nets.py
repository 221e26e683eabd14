"""Influence lines and nets come in the same short forms as the results of a frame."""

import random

import pytest
import sympy

import symstat
from symstat.core.text.expression import parse
from tests.forms.test_forms import numbers, tables


def at(data, entries, values):
    """The short forms of a command's JSON at the values."""
    where = {sympy.Symbol(entry["name"]): parse(entry["expr"]) for entry in data["where"]}
    return numbers({name: parse(entry["short"]) for name, entry in entries.items()}, where, values)


@pytest.mark.parametrize(
    ("name", "quantity", "path"),
    [
        ("gable-fixed", "M(A,B)", "B,C"),
        ("mansard", "Rx(A)", "C,D"),
        ("leaning", "V(B,A)", "D,C"),
        ("arch-polygon", "M(n2,n3)", "n3,n4"),
    ],
)
def test_a_line_is_short_and_is_what_a_unit_force_gives(cli, cases, name, quantity, path):
    file = cases / "inclined" / f"{name}.toml"
    data, model = (
        cli("influence", file, quantity, "--path", path, "--at", "1.5", "--json").json,
        symstat.load(file),
    )
    (piece,) = data["pieces"]
    assert len(piece["short"]) < 600 and all(len(entry["expr"]) < 400 for entry in data["where"])
    moved = tables(file, loads=[{"member": path.split(","), "at": 1.5, "Fy": -1}])
    moved["values"] = {key: value for key, value in moved.get("values", {}).items() if key not in ("q", "H")}
    expected = symstat.Model(**moved).solve(numeric=True).value(quantity)
    values = {**model._frame.values, sympy.Symbol("x"): sympy.Rational(3, 2)}
    found = at(data, {"eta": piece, "effect": data["effect"]}, values)
    assert found["eta"] == pytest.approx(expected) == pytest.approx(data["ordinates"]["1.5"])
    assert found["effect"] == pytest.approx(model.solve(numeric=True).value(quantity))


def test_a_staged_line_jumps_only_at_its_section(cases):
    model = symstat.load(cases / "inclined" / "storeys-each.toml")
    line = model.influence("shear(n10,n11,2)", "n10,n11,n12", axles=[10])
    assert len(line._study.line.jumps) == 1
    floats = model.influence("shear(n10,n11,2)", "n10,n11,n12", axles=[10], numeric=True)
    assert [found.value for found in line.worst()] == pytest.approx([found.value for found in floats.worst()])


def test_a_net_with_a_density_for_each_cable_is_staged(cli, tmp_path):
    chance, side = random.Random(1), range(5)
    edge = {(i, j) for i in side for j in side if {i, j} & {0, 4}}
    pairs = [
        ((i, j), other) for i in side for j in side for other in ((i + 1, j), (i, j + 1)) if max(other) < 5
    ]
    pairs = [pair for pair in pairs if not edge.issuperset(pair)]
    used = sorted({node for pair in pairs for node in pair})
    symstat.Net(
        nodes={
            f"n{i}{j}": [f"{i}*a", f"{j}*a", f"{(i - 2) ** 2}*f"] if (i, j) in edge else [] for i, j in used
        },
        anchors=[f"n{i}{j}" for i, j in used if (i, j) in edge],
        cables=[{"nodes": [f"n{i}{j}" for i, j in pair], "q": f"q_{n}"} for n, pair in enumerate(pairs)],
        loads=[{"node": "n22", "Fz": "-P"}],
        values={"a": 2, "f": 0.5, "P": 3} | {f"q_{n}": chance.randint(2, 9) for n in range(len(pairs))},
    ).save(tmp_path / "net.toml")
    data, net = cli("formfind", tmp_path / "net.toml", "--json").json, symstat.load_net(tmp_path / "net.toml")
    printed = [entry["short"] for entry in data["results"].values()] + [
        entry["expr"] for entry in data["where"]
    ]
    assert data["exact"] and sum(map(len, printed)) < 300 * len(data["results"])
    floats = net.solve(numeric=True)
    expected = {name: floats.value(name) for name in data["results"]}
    assert at(data, data["results"], net._net.values) == pytest.approx(expected)
    assert net.solve().value("z(n22)", P=0) == pytest.approx(net.set(P=0).solve(numeric=True).value("z(n22)"))


@pytest.mark.parametrize(("ridge", "most"), [("f", 700), ("L*tan(f/8)/2", 1500)])
def test_a_line_for_a_cut_in_a_rafter_is_short(cli, cases, tmp_path, ridge, most):
    roof = (cases / "inclined" / "gable-fixed.toml").read_text(encoding="utf-8")
    path = tmp_path / "roof.toml"
    path.write_text(roof.replace("h + f", f"h + {ridge}"), encoding="utf-8")
    assert len(cli("influence", path, "M(C,B)", "--path", "B,C").out) < most
    model = symstat.load(path)
    effect = model.influence("M(C,B)", "B,C").effect.xreplace(model._frame.values)
    assert float(effect) == pytest.approx(model.solve(numeric=True).value("M(C,B)"))
