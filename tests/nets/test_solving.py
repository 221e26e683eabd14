"""Closed forms and numbers: against the book, against compas_fd and against each other."""

import random
from pathlib import Path

import numpy as np
import pytest
import sympy

import symstat

NETS = Path(__file__).parents[2] / "derivations" / "gidak-samec" / "nets"
SADDLE = [[0, 0, 0], [10, 0, 4], [10, 8, 0], [0, 8, 4]]


def random_tables(seed, free=6):
    chance = random.Random(seed)
    nodes = {k: [chance.randint(-9, 9) for _ in range(3)] if k < 4 else [] for k in range(4 + free)}
    pairs = [[other, k] for k in range(4, 4 + free) for other in chance.sample(range(k), 3)]
    return {
        "nodes": nodes,
        "anchors": [0, 1, 2, 3],
        "cables": [{"nodes": chance.sample(pair, 2), "q": chance.randint(1, 40) / 8} for pair in pairs],
        "loads": [{"node": k, "Fx": chance.randint(-3, 3), "Fz": -chance.randint(1, 5)} for k in nodes],
    }


def test_the_books_net(cli):
    output = cli("formfind", NETS / "one-node.toml", "--json").json
    assert output["nodes"]["5"] == pytest.approx([4.2, 5.2, 0.75])
    assert output["forces"] == pytest.approx([2.809, 3.384, 3.534, 3.815], abs=5e-4)
    assert output["results"]["x(5)"]["expr"] == "21/5"


def test_one_node_is_the_weighted_mean_of_its_anchors():
    q, z, P = sympy.symbols("q_1:4"), sympy.symbols("z_1:4"), sympy.Symbol("P")
    solution = symstat.Net(
        nodes={0: [0, 0, z[0]], 1: [4, 0, z[1]], 2: [0, 3, z[2]], "C": []},
        anchors=[0, 1, 2],
        cables=[{"nodes": [k, "C"], "q": q[k]} for k in range(3)],
        loads=[{"node": "C", "Fz": P}],
    ).solve()
    assert sympy.cancel(solution["z(C)"] - (np.dot(q, z) + P) / sum(q)) == 0
    assert sympy.cancel(sum(solution[f"Rz({k})"] for k in range(3)) + P) == 0
    assert solution.value("z(C)") is None
    assert solution.value("z(C)", q_1=1, q_2=1, q_3=2, z_1=-4, z_2=0, z_3=0, P=-4) == -2
    with pytest.raises(symstat.SingularError, match="must be positive"):
        solution.value("z(C)", q_1=0, q_2=1, q_3=2, z_1=1, z_2=0, z_3=0, P=0)


@pytest.mark.parametrize("seed", range(8))
def test_closed_forms_agree_with_floating_point(seed):
    tables = random_tables(seed, 3)
    tables["cables"][0]["q"], tables["cables"][4]["q"], tables["loads"][5]["Fz"] = "q", "2*r + q", "-P"
    tables["nodes"][1] = ["a*cos(pi/6)", "a/2", "h"]
    net = symstat.Net(**tables, values={"q": 1.5, "r": 0.25, "P": -2, "a": 3, "h": (-1) ** seed})
    closed, floats = net.solve(), net.solve(numeric=True)
    for name in [*closed, "Rx(1)", "Rz(0)"]:
        assert closed.value(name) == pytest.approx(floats.value(name), abs=1e-11)


def test_a_length_is_never_negative():
    def line(end, **more):
        cables = [{"nodes": [0, 1], "q": 1}, {"nodes": [1, 2], "q": 1}]
        return symstat.Net(nodes={0: [0, 0, 0], 1: [], 2: [end, 0, 0]}, anchors=[0, 2], cables=cables, **more)

    assert line("a - b").solve().value("length(0,1)", a=1, b=5) == 2
    assert line("a", values={"a": -6}).solve().value("force(0,1)") == 3
    assert line("a").solve()["length(0,1)"] == sympy.Symbol("a") / 2
    with pytest.raises(symstat.SingularError, match="a must not be negative"):
        line("a").solve().value("length(0,1)", a=-6)


@pytest.mark.parametrize("seed", range(4))
def test_against_compas_fd(seed):
    solvers = pytest.importorskip("compas_fd.solvers")
    tables = random_tables(seed, 40)
    peer = solvers.fd_numpy(
        vertices=[point or [0, 0, 0] for point in tables["nodes"].values()],
        fixed=tables["anchors"],
        edges=[cable["nodes"] for cable in tables["cables"]],
        forcedensities=[cable["q"] for cable in tables["cables"]],
        loads=[[load["Fx"], 0, load["Fz"]] for load in tables["loads"]],
    )
    solution = symstat.Net(**tables).solve()
    assert np.array(list(solution.nodes.values())) == pytest.approx(np.array(peer.vertices), abs=1e-10)
    assert solution.forces == pytest.approx(np.ravel(peer.forces))
    assert solution.value("Rz(2)") == pytest.approx(-peer.residuals[2][2])


def test_a_grid_with_straight_edges_is_a_hyperbolic_paraboloid():
    solution = symstat.grid_net(20, 16, SADDLE).solve()
    x, y, z = np.array(list(solution.nodes.values())).T
    assert z == pytest.approx(4 * (x / 10 + y / 8 - x * y / 40))
    assert solution.nodes["3_2"][:2] == pytest.approx([1.5, 1])


def test_a_grid_with_edge_cables_hangs_on_its_corners():
    solution = symstat.grid_net(4, 3, SADDLE, edge_q=10, Fz=-1).solve()
    assert sum(solution.value(f"Rz({node})") for node in ("0_0", "4_0", "4_3", "0_3")) == pytest.approx(16)
    assert (solution.value("density(0_0,1_0)"), solution.value("density(1_1,1_0)")) == (10, 1)


def test_map_coordinates_lose_no_digits():
    far = [[x + 5_000_000, y + 400_000, z] for x, y, z in SADDLE]
    near, moved = (symstat.grid_net(8, 8, corners, Fz=-1).solve() for corners in (SADDLE, far))
    assert moved.forces == pytest.approx(near.forces, rel=1e-12)


def test_a_large_net_in_symbols():
    with pytest.raises(symstat.LimitError, match="limited to 100 free nodes"):
        symstat.grid_net(20, 20, SADDLE, q="q").solve()
    assert "[values]" in symstat.grid_net(20, 20, SADDLE, q="q", values={"q": 2}).solve().notes[0]


def test_an_expression_of_quantities():
    solution = symstat.load_net(NETS / "one-node-general.toml").solve()
    expr, formulas = solution._combination("x(5)*force(1,5)/h")
    assert sorted(formula.name for formula in formulas.values()) == ["force(1,5)", "x(5)"]
    assert expr.free_symbols == {*formulas, sympy.Symbol("h")}
