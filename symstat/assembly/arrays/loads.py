"""Member loads as arrays in the members' own axes: what `loading` does exactly, one load at a time.

A reader returns the `LOAD_PARAMETERS` of its kind of load, with nan for a load that no kernel takes.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from symstat.core.numerics.arrays import Array, reals
from symstat.model.frame import Frame, PointLoad, SpreadLoad, Temperature

_NEAR = 1e-12  # of a length: nearer than this to an end, floats cannot tell on which side a load is


def _point(frame: Frame, loads: list[PointLoad], L: Array, cos: Array, sin: Array) -> list[Array]:
    at, Fx, Fy, M = reals([part for load in loads for part in (load.at, *load.force)]).reshape(-1, 4).T
    at = np.where([load.reverse for load in loads], L - at, at)
    inside = (at > _NEAR * L) & (at < (1 - _NEAR) * L)
    return [np.where(inside, at, np.nan), cos * Fx + sin * Fy, cos * Fy - sin * Fx, M]


def _spread(frame: Frame, loads: list[SpreadLoad], L: Array, cos: Array, sin: Array) -> list[Array]:
    parts = [part for load in loads for part in (load.start, load.end, *load.q)]
    start, end, first, last = reals(parts).reshape(-1, 4).T
    end = np.where([load.end is None for load in loads], L, end)
    extent = np.where((start >= 0) & (start < end) & (end <= (1 + _NEAR) * L), end - start, np.nan)
    reverse = [load.reverse for load in loads]
    start, first, last = np.where(reverse, (L - end, last, first), (start, first, last))
    direction = np.array([load.direction for load in loads])
    p = np.where(direction == "qx", cos, np.where(direction == "qy", sin, 0))
    q = np.where(direction == "qx", -sin, np.where(direction == "qy", cos, 1))
    p, q = np.where([load.projected for load in loads], abs(q), 1) * (p, q)
    return [start, extent, p * first, p * last, q * first, q * last]


def _temperature(frame: Frame, loads: list[Temperature], *axes: Array) -> list[Array]:
    heated = [(load, frame.members[load.member]) for load in loads]
    parts = [part for load, member in heated for part in (load.T, load.dT, member.alpha_t, member.depth)]
    T, dT, alpha, depth = reals(parts).reshape(-1, 4).T
    return [alpha * T, np.where(dT == 0, 0, np.where(depth > 0, alpha * dT / depth, np.nan))]


READERS: dict[str, tuple[Any, Callable[..., list[Array]]]] = {
    "point": (PointLoad, _point),
    "spread": (SpreadLoad, _spread),
    "temperature": (Temperature, _temperature),
}
