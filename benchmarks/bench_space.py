"""A space frame of 10 storeys and 5 x 5 bays against OpenSeesPy, timed as in bench_sparse.py."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
from bench_sparse import solved_opensees, timed
from harness import Row, faster

import symstat

EA, EI, GJ = 4_000_000, 60_000, 20_000


def building(storeys: int, bays: int) -> dict[str, Any]:
    """The tables of a fixed-base frame with a load on each beam, and a push at a corner of each floor."""
    places = list(product(range(storeys + 1), range(bays + 1), range(bays + 1)))
    names = {place: "_".join(map(str, place)) for place in places}
    columns = [[names[s - 1, i, k], names[s, i, k]] for s, i, k in places if s]
    beams = [[names[s, i - 1, k], names[s, i, k]] for s, i, k in places if s and i]
    beams += [[names[s, i, k - 1], names[s, i, k]] for s, i, k in places if s and k]
    return {
        "nodes": {names[s, i, k]: [6 * i, 3 * s, 5 * k] for s, i, k in places},
        "members": [{"nodes": ends, "EA": EA, "EI": EI, "GJ": GJ} for ends in columns + beams],
        "supports": {names[place]: "fixed" for place in places if not place[0]},
        "loads": [{"member": ends, "qy": -20} for ends in beams]
        + [{"node": names[s, 0, 0], "Fx": 10, "Fz": 4} for s in range(1, storeys + 1)],
    }


def analyse(model: symstat.Model) -> Any:
    """All end forces are found. The axial ones are compared, since they depend on no choice of axes."""
    return model.solve(numeric=True)._results.end_forces[: len(model._frame.members), 0, 1]


def build_opensees(tables: dict[str, Any]) -> int:
    import openseespy.opensees as ops

    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    nodes = tables["nodes"]
    tags = {name: tag for tag, name in enumerate(nodes, 1)}
    for name, place in nodes.items():
        ops.node(tags[name], *map(float, place))
    for name in tables["supports"]:
        ops.fix(tags[name], *[1] * 6)
    ops.geomTransf("Linear", 1, 0.0, 0.0, 1.0)
    ops.geomTransf("Linear", 2, -1.0, 0.0, 0.0)  # for members along z, so that their y points up too
    elements = {}
    for tag, member in enumerate(tables["members"], 1):
        i, j = member["nodes"]
        elements[i, j] = tag
        axes = 1 if nodes[i][2] == nodes[j][2] else 2
        ops.element("elasticBeamColumn", tag, tags[i], tags[j], *map(float, (EA, 1, 1, GJ, EI, EI)), axes)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for load in tables["loads"]:
        if "node" in load:
            ops.load(tags[load["node"]], float(load["Fx"]), 0.0, float(load["Fz"]), 0.0, 0.0, 0.0)
        else:
            tag = elements[tuple(load["member"])]
            ops.eleLoad("-ele", tag, "-type", "-beamUniform", float(load["qy"]), 0.0)
    return len(elements)


def analyse_opensees(count: int) -> Any:
    ops = solved_opensees()
    return [ops.eleResponse(tag, "localForce")[6] for tag in range(1, count + 1)]


def measure() -> Iterator[Row]:
    tables = building(10, 5)
    _, ours, forces = timed(lambda: symstat.Model(**tables), analyse, 7)
    _, opensees, expected = timed(lambda: build_opensees(tables), analyse_opensees, 7)
    assert np.allclose(forces, expected, atol=1e-6)
    yield faster("10 × 5 × 5 space frame, analysis", ours, opensees, "OpenSeesPy", 1 / 3)
