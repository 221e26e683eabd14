"""Negative densities: vaults, nets with both signs, and those that are singular."""

import runpy

import numpy as np
import pytest
import sympy
from pytest import approx

import symstat
from symstat.nets.quantity import read_quantity
from tests.nets.test_solving import NETS, SADDLE, random_tables

VAULTS = NETS.parents[1] / "vaults"


def points(solution):
    return np.array([*solution.nodes.values()])


def line(*densities, **more):
    """A chain between two anchors, with a weight on its first free node."""
    last = len(densities)
    return symstat.Net(
        nodes={k: [] for k in range(last + 1)} | {0: [0, 0, 0], last: [6, 0, 0]},
        anchors=[0, last],
        cables=[{"nodes": [k, k + 1], "q": q} for k, q in enumerate(densities)],
        loads=[{"node": 1, "Fz": -1}],
        **more,
    )


def mast(**given):
    """A strut from the ground to a head that four stays hold."""
    feet = {"A": [4, 0, 0], "B": [0, 3, 0], "C": [-4, 0, 0], "D": [0, -5, 0], "O": [0, 0, -1]}
    cables = [{"nodes": [foot, "T"], "q": 2} for foot in "ABCD"] + [{"nodes": ["O", "T"], **given}]
    return symstat.Net(nodes=feet | {"T": []}, anchors=list(feet), cables=cables)


@pytest.mark.parametrize("given", [{"q": 2}, {"force": 3}, {"force": 3, "edge_q": 9}])
def test_a_vault_is_the_mirror_image_of_the_hanging_net(given):
    level = [[x, y, 0] for x, y, _ in SADDLE]
    hanging = symstat.grid_net(6, 5, level, Fz=-0.2, **given).solve()
    vault = symstat.grid_net(6, 5, level, Fz=-0.2, **{key: -size for key, size in given.items()}).solve()
    assert points(vault) == approx(points(hanging) * [1, 1, -1]) and points(vault)[:, 2].max() > 0
    assert vault.forces == approx(-hanging.forces) and not vault.notes


@pytest.mark.parametrize("seed", range(8))
def test_every_route_agrees_with_a_dense_solution(seed):
    tables = random_tables(seed, 3)
    for cable in tables["cables"][:: 1 + seed % 3]:
        cable["q"] *= -1.01
    values = {"q": abs(tables["cables"][0]["q"]), "r": tables["cables"][4]["q"], "s": 1}
    D = np.zeros((7, 7))
    for cable in tables["cables"]:
        D[np.ix_(cable["nodes"], cable["nodes"])] += cable["q"] * np.array([[1, -1], [-1, 1]])
    held = np.array([tables["nodes"][k] for k in range(4)])
    loads = np.array([[load["Fx"], 0, load["Fz"]] for load in tables["loads"][4:]])
    expected = np.vstack([held, np.linalg.solve(D[4:, 4:], loads - D[4:, :4] @ held)])
    forces = [c["q"] * np.linalg.norm(np.subtract(*expected[c["nodes"]])) for c in tables["cables"]]
    tables["cables"][0]["q"], tables["cables"][4]["q"] = "-q", "r - s + 1"
    solution = symstat.Net(**tables, values=values).solve()
    assert points(solution) == approx(expected) and solution.forces == approx(forces)
    names = [name for name in solution if name.startswith("force")]
    form = solution._form
    staged = [form.staged.formula(read_quantity(name, form.net)).value(form.net.values) for name in names]
    assert [solution.value(name) for name in names] == approx(forces) and staged == approx(forces)
    assert solution.kernel(names[4])() == approx(forces[4])


def test_a_symbol_with_a_negative_value_takes_either_sign():
    solution = line("q", "q", values={"q": -2}).solve()
    assert [solution.value("force(0,1)", q=q) for q in (-0.125, 0.125)] == approx([-0.625, 0.625])
    assert solution.kernel("length(0,1)")(q=np.array([-0.125, 0.125])) == approx([5, 5])


def test_a_node_whose_own_densities_cancel_is_no_singular_system():
    for numeric in (False, True):
        solution = line(1, -1, 3).solve(numeric=numeric)
        assert [solution.value(name) for name in ("x(1)", "z(1)", "z(2)")] == approx([18, 2, -1])


@pytest.mark.parametrize("numeric", [False, True])
@pytest.mark.parametrize(
    ("densities", "nodes"),
    [((2, -2), "node 1"), ((1, -0.5, 1), "nodes 1, 2"), ((0.3, 0.6, -0.2), "nodes 1, 2")],
)
def test_a_singular_system_is_refused_with_its_nodes(densities, nodes, numeric):
    with pytest.raises(symstat.MethodError, match=f"singular: .* cancel at {nodes},"):
        line(*densities).solve(numeric=numeric)


def test_symbols_that_always_cancel():
    with pytest.raises(symstat.MethodError, match="singular: .* cancel at node 1,"):
        line("q", "-q").solve()


def test_a_closed_form_knows_where_it_is_singular():
    solution = line("q", "-r").solve()
    assert solution["y(1)"] == 0 and solution.value("z(1)", q=3, r=1) == -0.5
    with pytest.raises(symstat.SingularError, match="densities cancel"):
        solution.value("y(1)", q=2, r=2)
    assert np.isnan(solution.kernel("y(1)", gaps=True)(q=2, r=np.array([1, 2]))).tolist() == [False, True]


def test_a_nearly_singular_system_says_how_nearly():
    (note,) = line(1.001, -0.999).solve().notes
    assert "nearly singular: a change of 0.1%" in note and "node 1 " in note
    assert not line(1.1, -0.9).solve().notes


@pytest.mark.parametrize("key", ["force", "length", "unstressed"])
@pytest.mark.parametrize("q", [-3, -7, -7.8])
def test_a_mast_among_cables_reaches_its_target(key, q):
    known = mast(q=q, EA=4000).solve()
    given = {key: known.value(f"{key}(O,T)"), "EA": 4000} | ({} if key == "force" else {"compression": True})
    assert points(mast(**given).solve()) == approx(points(known), rel=1e-6)


def test_a_mast_that_cannot_be_so_short():
    with pytest.raises(symstat.MethodError, match="targets of cable O-T"):
        mast(length=0.5, compression=True).solve()


@pytest.mark.parametrize("key", ["length", "unstressed"])
@pytest.mark.parametrize("seed", range(5))
def test_the_lengths_of_a_vault_lead_back_to_it(seed, key):
    tables = random_tables(seed, 4)
    tables["cables"] = [cable | {"q": -cable["q"], "EA": 1e5} for cable in tables["cables"]]
    known = symstat.Net(**tables).solve(numeric=True)
    for cable in tables["cables"][::3]:
        del cable["q"]
        cable |= {key: known.value("{}({},{})".format(key, *cable["nodes"])), "compression": True}
    assert symstat.Net(**tables).solve().forces == approx(known.forces, rel=1e-4)


def test_the_starter_its_files_and_its_exported_code(cli, tmp_path):
    path = tmp_path / "vault.toml"
    assert cli("new", "vault", path).status == 0
    output = cli(
        "formfind", path, "--json", "--output", tmp_path / "v.csv", "--output", tmp_path / "v.svg"
    ).json
    assert output["nodes"]["T"] == approx([0, 0, 3.75]) and max(output["forces"]) < 0
    assert "A,1,-4.0," in (tmp_path / "v.csv").read_text()
    assert "Compression" in (tmp_path / "v.svg").read_text(encoding="utf-8")
    symstat.export(path, "force(1,2)", path=tmp_path / "ring.py")
    ring = runpy.run_path(tmp_path / "ring.py")["evaluate"]
    assert ring(a=6, q=4, q_r=1) == approx(-2.4 * 2**0.5)


def test_the_arch_in_closed_form():
    H, P = sympy.symbols("H P")
    assert symstat.load_net(VAULTS / "arch.toml").solve()["force(1,2)"] == -sympy.sqrt(4 * H**2 + P**2) / 2


def test_the_chart_of_the_gallery():
    lower, _, ring, rise = symstat.chart(VAULTS.parent / "charts" / "vault.toml")._drawing.curves
    assert rise.y == approx(1.5 * rise.x) and ring.y == approx(2**0.5 / 4 / ring.x)
    assert lower.y == approx(np.hypot(0.75 / lower.x, 1.25))
