"""Kernels against lambdify, OpenSeesPy, and the time that it takes to move their numbers.

All twenty end moments of a 2 × 2 frame at a million designs, and a frame in stages: 10 storeys × 3 bays with
a symbol for each of its 70 members.
"""

from __future__ import annotations

import math
import os
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
import sympy
from harness import Row, best, duration, faster, regular_frame
from sympy.core.cache import clear_cache

import symstat

DESIGNS, STAGED_DESIGNS = 10**6, 250_000
PEER_DESIGNS = 1000
RANGES = {"h": (3, 5), "L": (4, 8), "q": (5, 20), "H": (5, 20), "EI_c": (1e4, 5e4), "EI_b": (1e4, 9e4)}


def opensees(storeys: int, bays: int, moments: bool, design: Sequence[float]) -> list[float]:
    """Rebuild and solve one design: h, L, q, H and each member's EI. A large area keeps the lengths.

    Returns all end moments, or else the sway at the top and the moment at the first foot.
    """
    import openseespy.opensees as ops

    (h, L, q, H, *EI), lines = design, bays + 1
    columns = lines * storeys
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for node in range(columns + lines):
        ops.node(node + 1, node % lines * L, node // lines * h)
    for line in range(lines):
        ops.fix(line + 1, 1, 1, 1)
    ops.geomTransf("Linear", 1)
    ends = [(node, node + lines) for node in range(1, columns + 1)]
    ends += [(node, node + 1) for node in range(lines + 1, columns + lines) if node % lines]
    for tag, (i, j) in enumerate(ends):
        ops.element("elasticBeamColumn", tag + 1, i, j, 1e12, 1.0, EI[tag], 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    ops.eleLoad("-ele", *range(columns + 1, len(ends) + 1), "-type", "-beamUniform", -q)
    for storey in range(1, storeys + 1):
        ops.load(lines * storey + 1, H, 0.0, 0.0)
    ops.system("BandSPD")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.integrator("LoadControl", 1.0)
    ops.algorithm("Linear")
    ops.analysis("Static")
    ops.analyze(1)
    if moments:
        return [moment for tag in range(1, len(ends) + 1) for moment in ops.eleForce(tag)[2::3]]
    return [ops.nodeDisp(columns + 1, 1), ops.eleForce(1)[2]]


def rebuilt(
    frame: dict[str, Any], size: tuple[int, int], moments: bool, designs: Mapping[str, np.ndarray]
) -> tuple[np.ndarray, float]:
    """OpenSeesPy's results for the first designs, and its time for each."""
    names = ["h", "L", "q", "H", *(member["EI"] for member in frame["members"])]
    few = np.column_stack([designs[name][:PEER_DESIGNS] for name in names]).tolist()
    solve = partial(opensees, *size, moments)
    return np.transpose(list(map(solve, few))), best(lambda: list(map(solve, few)), 3) / PEER_DESIGNS


def end_moments(frame: dict[str, Any]) -> list[str]:
    return [f"M({i},{j})" for member in frame["members"] for i, j in (member["nodes"], member["nodes"][::-1])]


def prepared(
    frame: dict[str, Any], quantities: list[str], backend: str, designs: Mapping[str, np.ndarray]
) -> tuple[Any, float]:
    """The kernel, and the time from the model to its first result."""
    clear_cache()
    start = time.perf_counter()
    kernel = symstat.Model(**frame).solve().kernel(quantities, backend=backend)
    kernel({name: values[:2] for name, values in designs.items()})
    return kernel, time.perf_counter() - start


def move(inputs: Sequence[np.ndarray], outputs: int) -> None:
    """The floor: read each input once and write each output, row by row, on all cores as numba does."""
    results = np.empty((outputs, len(inputs[0])))

    def write(row: int) -> None:
        results[row] = inputs[row] if row < len(inputs) else 1.0

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(write, range(outputs)))


def paid_for(what: str, deriving: float, ours: float, peer: float) -> Row:
    even = f"paid for after {math.ceil(deriving / (peer - ours)):,} designs"
    return Row(
        f"{what}, deriving and compiling",
        duration(deriving),
        f"OpenSeesPy: {duration(peer)} a design",
        even,
        "",
        None,
    )


def closed_form() -> Iterator[Row]:
    frame, chance = regular_frame(2, 2), np.random.default_rng(0)
    designs = {name: chance.uniform(*ends, DESIGNS) for name, ends in RANGES.items()}
    moments, solution = end_moments(frame), symstat.Model(**frame).solve()
    solution.kernel(moments)  # loads the modules, as the peer's are loaded before it is timed
    plain = sympy.lambdify(list(designs), [solution[name] for name in moments], cse=True)
    lambdified = best(lambda: plain(**designs), 5)
    floor = best(lambda: move(list(designs.values()), len(moments)), 9)
    theirs, peer = rebuilt(frame, (2, 2), True, designs)
    for backend, over_opensees in (("numpy", 300), ("numba", 1500)):
        kernel, deriving = prepared(frame, moments, backend, designs)
        np.testing.assert_allclose(np.array(kernel(designs))[:, :PEER_DESIGNS], theirs, atol=1e-3)
        ours = best(partial(kernel, designs), 9)
        what = f"2 × 2 frame, 20 end moments, {backend}"
        yield faster(f"{what}, 10⁶ designs", ours, lambdified, "lambdify with cse", 4)
        if backend == "numba":
            yield faster(f"{what}, against the floor", ours, floor, "reading and writing", 1 / 2)
        yield faster(f"{what}, per design", ours / DESIGNS, peer, "OpenSeesPy", over_opensees)
        yield paid_for(what, deriving, ours / DESIGNS, peer)


def in_stages() -> Iterator[Row]:
    frame, chance = regular_frame(10, 3), np.random.default_rng(0)
    ranges = {name: RANGES[name] for name in ("h", "L", "q", "H")}
    for number, member in enumerate(frame["members"]):
        ranges[f"{member['EI']}{number}"] = RANGES[member["EI"]]
        member["EI"] += str(number)
    designs = {name: chance.uniform(*ends, STAGED_DESIGNS) for name, ends in ranges.items()}
    for name, quantities in (
        ("sway and foot moment", ["ux(10_0)", "M(0_0,1_0)"]),
        ("140 end moments", end_moments(frame)),
    ):
        theirs, peer = rebuilt(frame, (10, 3), len(quantities) > 2, designs)
        for backend in ("numpy", "numba"):
            kernel, deriving = prepared(frame, quantities, backend, designs)
            np.testing.assert_allclose(
                np.array(kernel(designs))[:, :PEER_DESIGNS], theirs, 1e-4, 1e-2 * (len(quantities) > 2)
            )
            ours = best(partial(kernel, designs), 5) / STAGED_DESIGNS
            what = f"10 × 3 frame in stages, 74 symbols, {name}, {backend}"
            yield faster(f"{what}, per design", ours, peer, "OpenSeesPy", 100)
            if backend == "numpy" and len(quantities) == 2:
                yield paid_for(what, deriving, ours, peer)


def measure() -> Iterator[Row]:
    yield from closed_form()
    yield from in_stages()
