"""Frames too large for the exact solver: against PyNite, against statics, and their refusals."""

import math

import numpy as np
import pytest
from scipy import sparse as scipy_sparse

import symstat
from benchmarks.harness import regular_frame
from symstat.analysis.linear import displacement
from symstat.analysis.linear.sparse import solver as sparse
from symstat.assembly.sizing import needs_floats
from symstat.core.numerics.rank import Rank
from symstat.model.reader import build_frame
from tests.sparse.frames import random_tables
from tests.sparse.test_against_exact import assert_same, compare

SIZES = {"h": 3, "L": 6, "EI_c": 80_000, "EI_b": 50_000, "q": 20, "H": 10}


def solve(tables):
    return symstat.Model(**tables).solve(numeric=True)


def truss(panels, missing=()):
    """A Pratt truss of unit panels on a pin and a roller, with a unit load at midspan."""
    bars = [(f"b{k}", f"t{k}") for k in range(panels + 1)]
    bars += [(f"{a}{k}", f"{b}{k + 1}") for k in range(panels) for a, b in ("bb", "tt", "bt")]
    return {
        "nodes": {f"{row}{k}": [k, y] for k in range(panels + 1) for y, row in enumerate("bt")},
        "members": [{"nodes": bar, "type": "bar", "EA": 1000} for bar in bars if bar not in missing],
        "supports": {"b0": "pinned", f"b{panels}": "roller"},
        "loads": [{"node": f"b{panels // 2}", "Fy": -1}],
    }


def test_against_pynite():
    pynite = pytest.importorskip("Pynite")
    tables = regular_frame(10, 4, EA=4_000_000, **SIZES)
    peer = pynite.FEModel3D()
    peer.add_material("unit", 1, 1, 0.3, 0)
    for name, point in tables["nodes"].items():
        peer.add_node(name, *point, 0)
        peer.def_support(name, *[name in tables["supports"] or k in (2, 3, 4) for k in range(6)])
    for member in tables["members"]:
        name = "-".join(member["nodes"])
        peer.add_section(name, member["EA"], member["EI"], member["EI"], 1)
        peer.add_member(name, *member["nodes"], "unit", name)
    for load in tables["loads"]:
        if "node" in load:
            peer.add_node_load(load["node"], "FX", load["Fx"])
        else:
            peer.add_member_dist_load("-".join(load["member"]), "FY", load["qy"], load["qy"])
    peer.analyze_linear(check_stability=False)
    solution = solve(tables)
    for name, node in peer.nodes.items():
        assert solution.value(f"ux({name})") == pytest.approx(node.DX["Combo 1"], rel=1e-8)
    for name, member in peer.members.items():
        assert solution.value(f"M({name.replace('-', ',')})") == pytest.approx(member.F()[5, 0], abs=1e-7)


def test_axially_rigid_members_are_the_limit_of_equal_EA():
    def braced(**more):
        tables = regular_frame(20, 4, **SIZES, **more)
        diagonals = [[f"{s}_{k}", f"{s + 1}_{1 - k}"] for s in range(0, 20, 2) for k in (0, 1)]
        tables["members"] += [{"nodes": ends, "type": "bar", **more} for ends in diagonals]
        return solve(tables)

    rigid = braced()
    assert "limit of equal EA" in rigid.notes[0]
    gaps = [abs(braced(EA=EA)._results.end_forces - rigid._results.end_forces).max() for EA in (1e11, 1e13)]
    assert gaps[1] == pytest.approx(gaps[0] / 100, rel=0.01)  # the difference vanishes as 1/EA


@pytest.mark.parametrize("seed", range(3))
def test_frames_of_several_blocks_against_the_exact_solver(seed):
    compare(build_frame(**random_tables(seed, 5, 4, haunches=False)))


def test_a_slender_truss_is_no_mechanism():
    solution = solve(truss(400))
    assert solution.value("N(b199,b200)") == pytest.approx(100, rel=1e-9)
    assert solution.value("N(b10,t11)") == pytest.approx(-math.sqrt(2) / 2, rel=1e-9)


def test_a_missing_diagonal_is_found():
    with pytest.raises(symstat.MechanismError, match=r"without straining\. In it.*nodes b1, b2.*along y"):
        solve(truss(400, [("b77", "t78")]))
    with pytest.raises(symstat.MechanismError, match="in 2 independent ways"):
        solve(truss(100, [("b7", "t8"), ("b60", "t61")]))


def test_only_the_nodes_that_move_are_named():
    tables = regular_frame(12, 3, EA=10**6, **SIZES)
    for member in tables["members"]:
        if member["nodes"][0].startswith("11_") and member["nodes"][1].startswith("12_"):
            member["hinges"] = member["nodes"]
    with pytest.raises(symstat.MechanismError, match="move: nodes 12_0, 12_1, 12_2, 12_3 along x"):
        solve(tables)


def test_three_hinges_in_a_slanting_line_are_a_mechanism():
    nodes = {name: [f"{k}*cos(1)", f"{k}*sin(1)"] for name, k in zip("ABC", (0, 3, 7), strict=True)}
    members = [{"nodes": list(ends), "type": "bar", "EA": 1} for ends in ("AB", "BC")]
    with pytest.raises(symstat.MechanismError, match=r"node B along \(1, -0.6421\)"):
        sparse.solve(build_frame(nodes=nodes, members=members, supports=dict.fromkeys("AC", "pinned")))


def test_a_very_soft_spring_and_very_stiff_members_are_solved():
    tables = regular_frame(2, 2, EA=1e14, **SIZES)
    for changes in ({}, dict.fromkeys(tables["supports"], {"uy": "fixed", "ux": 0.5})):
        frame = build_frame(**tables | {"supports": tables["supports"] | changes})
        exact, floats = displacement.solve(frame), sparse.solve(frame)
        assert_same(frame, exact, floats)


def test_what_floating_point_cannot_resolve_is_refused():
    with pytest.raises(symstat.MethodError, match="cannot solve this frame accurately"):
        solve(regular_frame(12, 3, EA=1e26, **SIZES))
    with pytest.raises(symstat.MethodError, match="range of floating point"):
        solve(regular_frame(12, 3, **SIZES | {"H": "1e400"}))


def test_only_a_large_frame_of_numbers_leaves_exact_arithmetic():
    assert needs_floats(build_frame(**regular_frame(12, 3, **SIZES)))
    assert needs_floats(build_frame(**regular_frame(12, 3, **SIZES | {"h": "sqrt(10)"})))
    assert not needs_floats(build_frame(**regular_frame(3, 3, **SIZES)))
    for name in SIZES:
        frame = build_frame(**regular_frame(12, 3, **SIZES | {name: name}))
        assert not needs_floats(frame)
        with pytest.raises(symstat.InputError, match=f"needs a number for {name}"):
            sparse.solve(frame)


@pytest.mark.parametrize("seed", range(5))
def test_rank_and_null_vector(seed):
    chance = np.random.default_rng(seed)
    matrix = scipy_sparse.csr_array(
        chance.integers(-2, 3, (170, 160)) * (chance.random((170, 160)) < 0.02) * 1.0
    )
    rank = Rank(matrix)
    assert len(rank.independent) == np.linalg.matrix_rank(matrix.toarray())
    vector = rank.null_vector(np.ones(len(rank.dependent)))
    assert abs(matrix @ vector).max() < 1e-10 * abs(vector).max()


def test_the_command(cli, tmp_path):
    spans = range(45)
    members = ", ".join(f'{{ nodes = [{k}, {k + 1}], EI = "EI" }}' for k in spans)
    loads = ", ".join(f'{{ member = [{k}, {k + 1}], qy = "-q" }}' for k in spans)
    nodes = "\n".join(f'{k} = ["{k}*L", 0]' for k in range(46))
    supports = "\n".join(f'{k} = "{"roller" if k else "pinned"}"' for k in range(46))
    path = tmp_path / "beam.toml"
    path.write_text(
        f"members = [{members}]\nloads = [{loads}]\n[nodes]\n{nodes}\n[supports]\n{supports}\n"
        "[values]\nEI = 9\nq = 2\nL = 6\n"
    )
    output = cli("solve", path, "--numeric", "--json", "--get", "M(22,23)", "--get", "moment(22,23,3)").json
    assert not output["exact"]
    assert [result["value"] for result in output["results"].values()] == pytest.approx([6, 3])
    assert "Unknown displacements" in cli("solve", path, "--numeric", "--working", "--get", "Ry(0)").out
