"""Critical factors beside anaStruct, which meshes each member with four cubic elements.

Both sides build the frame from its tables and solve it in every timed run.
"""

from __future__ import annotations

import math
import tomllib
from collections.abc import Iterator
from typing import Any

import numpy as np
from anastruct import SystemElements
from harness import CASES, Row, best, faster, regular_frame
from scipy.optimize import brentq
from sympy import Symbol

from symstat import Model
from symstat.analysis.buckling.designs.lowest import LowestFactor

DESIGNS = 10**5
ELEMENTS = 4
RIGID = 1e8  # anaStruct's EA for an axially rigid member of unit EI and length


def ours(tables: dict[str, Any]) -> float:
    return Model(**tables).buckle(modes=1).factors[0]


def meshed(tables: dict[str, Any]) -> float:
    """anaStruct's factor for a fixed-base frame of numbers with loads on its nodes."""
    system, nodes = SystemElements(), tables["nodes"]
    for member in tables["members"]:
        ends = [nodes[name] for name in member["nodes"]]
        system.add_multiple_elements(ends, n=ELEMENTS, EI=member["EI"], EA=member.get("EA", RIGID))
    for name in tables["supports"]:
        system.add_support_fixed(system.find_node_id(nodes[name]))
    for load in tables["loads"]:
        system.point_load(system.find_node_id(nodes[load["node"]]), Fx=load.get("Fx", 0), Fy=load["Fy"])
    system.solve(geometrical_non_linear=True)
    return float(system.buckling_factor)


def weighted(storeys: int, bays: int, load: float, **words: float) -> dict[str, Any]:
    """A regular frame with a vertical load on each joint."""
    tables = regular_frame(storeys, bays, **words)
    joints = [name for name in tables["nodes"] if name not in tables["supports"]]
    return tables | {"loads": [{"node": name, "Fy": -load} for name in joints]}


def sway(ratio: float) -> float:
    """The square portal's factor from the textbook's equation, u/tan u = -6 EI_b/EI_c."""
    return brentq(lambda u: u * math.cos(u) + 6 * ratio * math.sin(u), 1.5, math.pi, xtol=1e-15) ** 2


def agree(value: float, expected: float, tolerance: float) -> None:
    if not abs(value / expected - 1) < tolerance:
        raise AssertionError(f"{value} is not within {tolerance} of {expected}")


def measure() -> Iterator[Row]:
    portal = weighted(1, 1, 1, h=1, L=1, EI_c=1, EI_b=1)
    agree(ours(portal), sway(1), 1e-12)
    agree(meshed(portal), sway(1), 5e-4)
    mesh = best(lambda: meshed(portal), 20)
    what = "Portal's critical factor, 12 digits against 4"
    yield faster(what, best(lambda: ours(portal), 20), mesh, "anaStruct", 1)

    model = Model(**tomllib.loads((CASES / "portal-buckling.toml").read_text(encoding="utf-8")))
    ratios = np.geomspace(0.01, 100, DESIGNS)

    def sweep() -> Any:
        return LowestFactor(model._frame)({Symbol("EI_b"): ratios})

    for ratio, factor in zip(ratios[::999], sweep()[::999], strict=True):
        agree(factor, sway(ratio), 1e-12)
    what = "10⁵ portal critical factors, deriving included, per design"
    yield faster(what, best(sweep) / DESIGNS, mesh, "anaStruct", 2000)

    tower = weighted(20, 5, 100, h=3, L=6, EI_c=2e4, EI_b=3e4, EA=2e6)
    for load in tower["loads"]:  # anaStruct fails where symmetry makes a displacement exactly zero
        load["Fx"] = 0.01
    found: list[float] = []
    mesh = best(lambda: found.append(meshed(tower)), 1)
    agree(found[0], ours(tower), 5e-3)
    yield faster("Critical factor of 20 storeys × 5 bays", best(lambda: ours(tower)), mesh, "anaStruct", 10)
