"""The numba back end: a program as one machine-code loop, run on all cores."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from symstat.core.numerics.arrays import Array
from symstat.kernels.backends import tabled
from symstat.kernels.backends.blocks import aligned, rounded
from symstat.kernels.backends.machine import LANE, jitted, on_all_cores, require, spelled
from symstat.kernels.compiler.program import Program, Step

MOST_STEPS = 2500
"""Compiling a longer program takes long and cannot be interrupted, so it is read from a table."""
SHARE = 65_536
"""The designs that a thread takes at a time."""

_LOOP = """
def loop(start, stop, inputs, strides, results, trusted):
    work = np.empty({rows} * {lane})
    for first in range(start, stop, {lane}):
        count = min({lane}, stop - first)
        for row in range({inputs}):
            lane = work[row * {lane} : row * {lane} + {lane}]
            if strides[row]:
                source = inputs[row][first : first + count]
                for i in range(count):
                    lane[i] = source[i]
            else:
                lane[:] = inputs[row][0]
        for i in range({lane}):
            {body}
        for row in range({outputs}):
            lane, target = work[({inputs} + row) * {lane} :], results[row, first : first + count]
            for i in range(0, count, 8):
                stream(target, lane, i)
        lane, flags = work[({rows} - 1) * {lane} :], trusted[first : first + count]
        for i in range(count):
            flags[i] = lane[i] >= 0
"""


def run(program: Program, inputs: Sequence[Any], size: int) -> tuple[Array, Array]:
    """What `blocks.run` gives."""
    if len(program.steps) > MOST_STEPS:
        return tabled.run(program, inputs, size)
    arrays = tuple(np.ascontiguousarray(values, float).view() for values in inputs or [0.0])
    for array in arrays:
        array.flags.writeable = False  # one type for all, so that the loop is compiled once
    loop = _compile(program, len(arrays))
    strides = np.array([len(array) > 1 for array in arrays])
    results, trusted = aligned(len(program.outputs) - 1, size), np.empty(size, bool)
    on_all_cores(lambda start, stop: loop(start, stop, arrays, strides, results, trusted), size, SHARE)
    return results[:, :size], np.flatnonzero(~trusted)


@lru_cache(maxsize=32)
def _compile(program: Program, inputs: int) -> Callable[..., None]:
    body = [f"v{index} = {_spelled(step)}" for index, step in enumerate(program.steps)]
    body += [f"work[{(inputs + row) * LANE} + i] = v{index}" for row, index in enumerate(program.outputs)]
    source = _LOOP.format(
        lane=LANE,
        inputs=inputs,
        outputs=len(program.outputs) - 1,
        rows=inputs + len(program.outputs),
        body=("\n" + 12 * " ").join(body),
    )
    types = require().types
    arrays = types.UniTuple(types.Array(types.f8, 1, "C", readonly=True), inputs)
    signature = types.void(types.intp, types.intp, arrays, types.b1[::1], types.f8[:, ::1], types.b1[::1])
    return jitted(source, signature)


def _spelled(step: Step) -> str:
    if step.operation == "input":
        return f"work[{step.datum * LANE} + i]"
    if step.operation == "constant":
        return repr(float(rounded(step.datum)))
    return spelled(step.operation, [f"v{index}" for index in step.operands])
