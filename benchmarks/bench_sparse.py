"""A 40 x 10 frame of numbers against PyNite and OpenSeesPy, and the same at ten times the size.

Every solver is timed up to all end moments, on a new model each time. symstat's analysis starts from exact
Python data and includes turning it into arrays, which OpenSeesPy does while the model is entered. Reading
is `symstat.Model(...)`, which checks every entry. So OpenSeesPy is compared without both and with both.
"""

from __future__ import annotations

import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from harness import Row, duration, faster, regular_frame

import symstat

SIZES = {"h": 3, "L": 6, "EI_c": 80_000, "EI_b": 50_000, "EA": 4_000_000, "q": 20, "H": 10}


def analyse(model: symstat.Model) -> Any:
    return model.solve(numeric=True)._results.end_forces[:, :, 0]


def build_opensees(tables: dict[str, Any]) -> int:
    import openseespy.opensees as ops

    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    tags = {name: tag for tag, name in enumerate(tables["nodes"], 1)}
    for name, (x, y) in tables["nodes"].items():
        ops.node(tags[name], float(x), float(y))
    for name in tables["supports"]:
        ops.fix(tags[name], 1, 1, 1)
    ops.geomTransf("Linear", 1)
    elements = {}
    for tag, member in enumerate(tables["members"], 1):
        i, j = member["nodes"]
        elements[i, j] = tag
        ops.element(
            "elasticBeamColumn", tag, tags[i], tags[j], float(member["EA"]), 1.0, float(member["EI"]), 1
        )
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for load in tables["loads"]:
        if "node" in load:
            ops.load(tags[load["node"]], float(load["Fx"]), 0.0, 0.0)
        else:
            ops.eleLoad("-ele", elements[tuple(load["member"])], "-type", "-beamUniform", float(load["qy"]))
    return len(elements)


def solved_opensees() -> Any:
    import openseespy.opensees as ops

    ops.system("BandSPD")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.integrator("LoadControl", 1.0)
    ops.algorithm("Linear")
    ops.analysis("Static")
    ops.analyze(1)
    return ops


def analyse_opensees(count: int) -> Any:
    ops = solved_opensees()
    return [ops.eleForce(tag)[2::3] for tag in range(1, count + 1)]


def build_pynite(tables: dict[str, Any]) -> Any:
    from Pynite import FEModel3D

    model = FEModel3D()
    model.add_material("unit", 1, 1, 0.3, 0)
    for name, (x, y) in tables["nodes"].items():
        model.add_node(name, x, y, 0)
        held = name in tables["supports"]
        model.def_support(name, held, held, True, True, True, held)
    for member in tables["members"]:
        section = f"{member['EI']}"
        if section not in model.sections:
            model.add_section(section, member["EA"], member["EI"], member["EI"], 1)
        model.add_member("-".join(member["nodes"]), *member["nodes"], "unit", section)
    for load in tables["loads"]:
        if "node" in load:
            model.add_node_load(load["node"], "FX", load["Fx"])
        else:
            model.add_member_dist_load("-".join(load["member"]), "FY", load["qy"], load["qy"])
    return model


def analyse_pynite(model: Any) -> Any:
    model.analyze_linear(check_stability=False)
    return [member.F()[[5, 11], 0] for member in model.members.values()]


def timed(build: Callable[[], Any], work: Callable[[Any], Any], repeats: int) -> tuple[float, float, Any]:
    """The best times to build a new model and to analyse it, and the moments."""
    building, working = [], []
    for _ in range(repeats):
        start = time.perf_counter()
        model = build()
        built = time.perf_counter()
        moments = work(model)
        building.append(built - start)
        working.append(time.perf_counter() - built)
    return min(building), min(working), np.array(moments)


def peak_megabytes(tables: dict[str, Any]) -> float:
    """The most memory that Python and NumPy hold during the analysis, the banded factors included."""
    model = symstat.Model(**tables)
    tracemalloc.start()
    analyse(model)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def measure() -> Iterator[Row]:
    tables, large = regular_frame(40, 10, **SIZES), regular_frame(130, 32, **SIZES)
    building, ours, moments = timed(lambda: symstat.Model(**tables), analyse, 15)
    _, pynite, expected = timed(lambda: build_pynite(tables), analyse_pynite, 2)
    assert np.allclose(moments, expected, atol=1e-6)
    yield faster("40 × 10 frame, analysis", ours, pynite, "PyNite", 50)
    entering, opensees, expected = timed(lambda: build_opensees(tables), analyse_opensees, 15)
    assert np.allclose(moments, expected, atol=1e-6)
    yield faster("40 × 10 frame, analysis", ours, opensees, "OpenSeesPy", 1 / 2)
    yield faster(
        "40 × 10 frame, reading and analysis", building + ours, entering + opensees, "OpenSeesPy", 1 / 3
    )
    growth = len(large["members"]) / len(tables["members"])
    _, longer, _ = timed(lambda: symstat.Model(**large), analyse, 3)
    small, big = peak_megabytes(tables), peak_megabytes(large)
    rigid = {key: size for key, size in SIZES.items() if key != "EA"}
    few, many = (
        timed(partial(symstat.Model, **regular_frame(*size, **rigid)), analyse, 5)[1]
        for size in ((40, 10), (130, 32))
    )
    for what, shown, ratio in (
        ("time without EA", (duration(many), duration(few)), many / few),
        ("time", (duration(longer), duration(ours)), longer / ours),
        ("memory", (f"{big:.1f} MB", f"{small:.1f} MB"), big / small),
    ):
        what = f"130 × 32 frame ({growth:.1f}× the members), {what}"
        yield Row(what, shown[0], f"40 × 10: {shown[1]}", f"{ratio:.1f}×", "at most 15×", ratio <= 15)
