"""Cables with an EA: their unstressed lengths, found or given."""

import csv

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import symstat
from symstat.model.values import read_settings
from symstat.nets.quantity import read_quantity
from tests.nets.test_iteration import star
from tests.nets.test_solving import random_tables


def string(load, **given):
    return symstat.Net(
        nodes={"A": [0, 0, 0], "B": [8, 0, 0], "C": []},
        anchors=["A", "B"],
        cables=[{"nodes": [end, "C"], **given} for end in "AB"],
        loads=[{"node": "C", "Fz": -load}],
    )


@pytest.mark.parametrize("EA", [20, 1e4, 1e8])
@pytest.mark.parametrize("cut", [3.99, 4, 5])
def test_a_weight_on_an_elastic_string(cut, EA):
    def force(sag):
        return EA * (np.hypot(4, sag) / cut - 1)

    sag = brentq(lambda sag: 2 * force(sag) * sag / np.hypot(4, sag) - 10, 1e-9, 50, xtol=1e-15)
    solution = string(10, unstressed=cut, EA=EA).solve()
    assert solution.nodes["C"] == approx([4, 0, -sag], rel=1e-6)
    assert solution.forces == approx(force(sag), rel=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_the_unstressed_lengths_of_a_shape_lead_back_to_it(seed):
    """With every second cable by its force, this is the combined rule of Gidak and Šamec, 6.1."""
    tables = random_tables(seed)
    tables["cables"] = [cable | {"EA": 10.0 ** (2 + seed % 4)} for cable in tables["cables"]]
    tables["loads"] = tables["loads"][: 10 * (seed % 3)]
    known = symstat.Net(**tables).solve(numeric=True)
    for index, cable in enumerate(tables["cables"]):
        key = "force" if seed % 2 and index % 2 else "unstressed"
        del cable["q"]
        cable[key] = known.value("{}({},{})".format(key, *cable["nodes"]))
    found = symstat.Net(**tables).solve()
    assert found.forces == approx(known.forces, rel=1e-5) and not found.notes


def test_in_closed_form_in_stages_and_in_a_kernel():
    solution = string(12, q="q", EA="EA").solve()
    values = read_settings({"q": 2, "EA": 40}, solution._net.symbols)  # a length of 5 and a force of 10
    staged = solution._form.staged.formula(read_quantity("unstressed(A,C)", solution._net))
    assert solution.value("unstressed(A,C)", q=2, EA=40) == approx(4) == staged.value(values)
    assert solution.kernel("unstressed(A,C)")(q=2, EA=40) == approx(4)


def test_a_strut_cannot_carry_its_EA():
    with pytest.raises(symstat.MethodError, match="compression in cables A-C, B-C is not less than the EA"):
        string(12, q=-2, EA=9).solve()
    with pytest.raises(symstat.SingularError, match="less than EA"):
        string(12, q="-q", EA="EA").solve().value("unstressed(A,C)", q=2, EA=9)


def test_a_slack_cable_is_named():
    with pytest.raises(symstat.MethodError, match="length of cable 1-5 is too long"):
        star({"unstressed": 9, "EA": 100}, *[{"q": 1}] * 3).solve()


def test_the_files(cli, tmp_path):
    net = star({"unstressed": 2.5, "EA": 100}, {"q": 1, "EA": 50}, {"q": 1}, {"force": 4})
    net.save(tmp_path / "net.toml")
    output = cli("formfind", tmp_path / "net.toml", "--json", "--output", tmp_path / "net.csv").json
    second = output["lengths"][1] / (1 + output["forces"][1] / 50)
    assert output["unstressed"] == [approx(2.5), approx(second), None, None]
    rows = list(csv.DictReader((tmp_path / "net.csv").read_text().splitlines()))
    assert (float(rows[1]["unstressed"]), rows[2]["unstressed"]) == (approx(second), "")
    assert "the target length follows the force" in net.solve().to_text(working=True)


def test_a_saved_strut_stays_in_compression(tmp_path):
    string(12, length=5, compression=True).save(tmp_path / "net.toml")
    assert symstat.load_net(tmp_path / "net.toml").solve().nodes["C"] == approx([4, 0, 3])
