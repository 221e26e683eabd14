"""Target forces and lengths."""

import numpy as np
import pytest

import symstat
from tests.nets.test_solving import NETS, SADDLE, random_tables


def star(*given, loads=()):
    """The book's net, with something else given for its four cables."""
    return symstat.Net(
        nodes={1: [4.4, 2.5, 0], 2: [4.2, 8.5, 0], 3: [1, 3.9, 0], 4: [7.2, 5.9, 3], 5: []},
        anchors=[1, 2, 3, 4],
        cables=[{"nodes": [k, 5], **size} for k, size in enumerate(given, 1)],
        loads=loads,
    )


def test_the_books_iteration(cli):
    output = cli("formfind", NETS / "one-node-forces.toml", "--tolerance", "1e-4", "--json").json
    assert output["nodes"]["5"] == pytest.approx([4.0647, 4.8351, 0.5954], abs=5e-5)
    assert output["lengths"] == pytest.approx([2.43, 3.72, 3.26, 4.09], abs=5e-3)
    assert output["steps"] == 18  # the book counts 19
    assert output["errors"][-1]["force"] <= 1e-4 < output["errors"][-2]["force"]


def test_the_books_third_step():
    third = symstat.load_net(NETS / "one-node-forces.toml").solve()._form.steps[2].shape
    assert third.points[4] == pytest.approx([4.12, 4.97, 0.63], abs=5e-3)
    assert third.forces == pytest.approx([4.84, 5.12, 4.90, 5.08], abs=5e-3)


@pytest.mark.parametrize("seed", range(36))
def test_targets_taken_from_a_known_shape_lead_back_to_it(seed):
    tables = random_tables(seed)
    known = symstat.Net(**tables).solve(numeric=True)
    kinds = np.random.default_rng(seed).choice(["length", "force", "q"][: 1 + seed % 3], len(known.forces))
    sizes = {"q": known.densities, "force": known.forces, "length": known.lengths}
    tables["cables"] = [
        {"nodes": cable["nodes"], str(kind): float(sizes[kind][index])}
        for index, (cable, kind) in enumerate(zip(tables["cables"], kinds, strict=True))
    ]
    found = symstat.Net(**tables).solve()
    assert np.array([*found.nodes.values()]) == pytest.approx(np.array([*known.nodes.values()]), abs=1e-4)


def test_a_hanging_weight_on_given_lengths():
    solution = symstat.Net(
        nodes={"A": [0, 0, 0], "B": [5, 0, 0], "C": []},
        anchors=["A", "B"],
        cables=[{"nodes": ["A", "C"], "length": 3}, {"nodes": ["B", "C"], "length": 4}],
        loads=[{"node": "C", "Fz": -10_000}],
    ).solve()
    assert solution.nodes["C"] == pytest.approx([1.8, 0, -2.4])
    assert solution.forces == pytest.approx([8000, 6000])


def test_a_geodesic_saddle():
    solution = symstat.grid_net(16, 16, SADDLE, force=3, Fz=-0.05).solve()
    assert solution.steps < 100
    assert solution.forces == pytest.approx(3, rel=1e-8)


def test_lengths_alone_leave_the_prestress_open():
    lengths = star(*[{"q": q} for q in (1, 2, 3, 4)]).solve().lengths
    solution = star(*[{"length": float(length)} for length in lengths]).solve()
    assert solution.densities / solution.densities[0] == pytest.approx([1, 2, 3, 4], rel=1e-5)
    assert "do not fix the prestress" in solution.notes[0]


@pytest.mark.parametrize(
    ("given", "loads", "message"),
    [
        ([{"force": 50}, *[{"force": 5}] * 3], [], "force in cable 1-5 outweighs.*collapses"),
        ([{"force": 5}] * 4, [{"node": 5, "Fz": -30}], "force in cables 1-5, 2-5, 3-5, 4-5 is too small"),
        ([{"length": 2}, {"length": 2}, {"q": 1}, {"q": 1}], [], "length of cables 1-5, 2-5 is too short"),
        ([{"length": 9}, *[{"q": 1}] * 3], [], "length of cable 1-5 is too long"),
        ([{"length": 9}] * 4, [], "too long"),
        ([{"length": 3}, {"length": 3}, {"q": 1}, {"q": 1}], [], "cables [12]-5, [12]-5"),
    ],
)
def test_unreachable_targets_are_named(given, loads, message):
    with pytest.raises(symstat.MethodError, match=message):
        star(*given, loads=loads).solve()


def test_the_limit_of_steps(cli):
    run = cli("formfind", NETS / "one-node-forces.toml", "--steps", 3)
    assert run.status == 2
    assert "cables 1-5, 2-5, 3-5, 4-5 are not reached in 3 steps" in run.err
