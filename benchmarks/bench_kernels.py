"""All twenty end moments of a 2 × 2 frame at a million designs, against lambdify and OpenSeesPy."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator

import numpy as np
import sympy
from harness import Row, best, duration, faster, regular_frame
from sympy.core.cache import clear_cache

import symstat

DESIGNS = 10**6
PEER_DESIGNS = 2000
RANGES = {"h": (3, 5), "L": (4, 8), "EI_c": (1e4, 5e4), "EI_b": (1e4, 9e4), "q": (5, 20), "H": (5, 20)}
MEMBERS = [member["nodes"] for member in regular_frame(2, 2)["members"]]
MOMENTS = [f"M({i},{j})" for ends in MEMBERS for i, j in (ends, ends[::-1])]


def opensees(h: float, L: float, EI_c: float, EI_b: float, q: float, H: float) -> list[float]:
    """Rebuild and solve one design. A large area stands for members that keep their length."""
    import openseespy.opensees as ops

    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for storey in range(3):
        for line in range(3):
            ops.node(3 * storey + line + 1, line * L, storey * h)
    for line in range(3):
        ops.fix(line + 1, 1, 1, 1)
    ops.geomTransf("Linear", 1)
    for tag, (i, j) in enumerate(_NODE_TAGS, 1):
        ops.element("elasticBeamColumn", tag, i, j, 1e12, 1.0, EI_c if tag <= 6 else EI_b, 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    ops.eleLoad("-ele", 7, 8, 9, 10, "-type", "-beamUniform", -q)
    for tag in (4, 7):
        ops.load(tag, H, 0.0, 0.0)
    ops.system("BandSPD")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.integrator("LoadControl", 1.0)
    ops.algorithm("Linear")
    ops.analysis("Static")
    ops.analyze(1)
    return [moment for tag in range(1, 11) for moment in ops.eleForce(tag)[2::3]]


_NODE_TAGS = [[3 * int(name[0]) + int(name[2]) + 1 for name in ends] for ends in MEMBERS]


def prepared(backend: str) -> tuple[symstat.Solution, object, float]:
    """The solution, its kernel, and the time from the model to the kernel's first result."""
    clear_cache()
    start = time.perf_counter()
    solution = symstat.Model(**regular_frame(2, 2)).solve()
    kernel = solution.kernel(MOMENTS, backend=backend)
    kernel(**{name: np.array(ends, float) for name, ends in RANGES.items()})
    return solution, kernel, time.perf_counter() - start


def measure() -> Iterator[Row]:
    chance = np.random.default_rng(0)
    designs = {name: chance.uniform(*ends, DESIGNS) for name, ends in RANGES.items()}
    few = np.column_stack(list(designs.values()))[:PEER_DESIGNS].tolist()
    solution, _, _ = prepared("numpy")  # loads the modules, as the peer's are loaded before it is timed
    plain = sympy.lambdify(list(designs), [solution[name] for name in MOMENTS])
    lambdified = best(lambda: plain(**designs), 3)
    theirs = np.transpose([opensees(*design) for design in few])
    rebuilt = best(lambda: [opensees(*design) for design in few], 3) / PEER_DESIGNS
    for backend, over_lambdify, over_opensees in (("numpy", 12, 300), ("numba", 60, 1500)):
        _, kernel, deriving = prepared(backend)
        np.testing.assert_allclose(np.array(kernel(**designs))[:, :PEER_DESIGNS], theirs, atol=1e-3)
        ours = best(lambda kernel=kernel: kernel(**designs), 9)
        what = f"2 × 2 frame, 20 end moments, {backend}"
        yield faster(f"{what}, 10⁶ designs", ours, lambdified, "lambdify", over_lambdify)
        yield faster(f"{what}, per design", ours / DESIGNS, rebuilt, "OpenSeesPy", over_opensees)
        even = math.ceil(deriving / (rebuilt - ours / DESIGNS))
        yield Row(
            f"{what}, deriving and compiling",
            duration(deriving),
            f"OpenSeesPy: {duration(rebuilt)} a design",
            f"paid for after {even:,} designs",
            "",
            None,
        )
