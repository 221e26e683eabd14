"""A saddle of 300 x 300 cells against compas_fd. Ours includes laying the net out; the peer's does not."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from harness import Row, best, faster, peak_megabytes

import symstat

CELLS = 300
CORNERS = [[0, 0, 0], [30, 0, 10], [30, 30, 0], [0, 30, 10]]


def ours() -> Any:
    return symstat.grid_net(CELLS, CELLS, CORNERS, Fz=-0.001).solve()


def measure() -> Iterator[Row]:
    from compas_fd.solvers import fd_numpy

    solution = ours()
    net, points = solution._net, np.array(list(solution.nodes.values()))
    data = {
        "vertices": (points * net.anchored[:, None]).tolist(),
        "fixed": np.flatnonzero(net.anchored).tolist(),
        "edges": net.ends.tolist(),
        "forcedensities": [1.0] * len(net.ends),
        "loads": [[0.0, 0.0, -0.001]] * len(points),
    }
    assert np.allclose(fd_numpy(**data).vertices, points, atol=1e-8)
    yield faster(f"{CELLS} × {CELLS} net", best(ours, 3), best(lambda: fd_numpy(**data), 3), "compas_fd", 1)
    peak = peak_megabytes("import bench_nets; bench_nets.ours()")
    yield Row(f"{CELLS} × {CELLS} net, peak memory", f"{peak:.0f} MB", "", "", "under 1000 MB", peak < 1000)
