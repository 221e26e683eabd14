"""The numba back end: a program as one machine-code loop, run on all cores."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, lru_cache
from typing import Any

import numpy as np

from symstat.errors import InputError, LimitError, MethodError
from symstat.kernels.blocks import Array, aligned, rounded
from symstat.kernels.operations import FUNCTIONS, OPERATORS
from symstat.kernels.program import Program, Step
from symstat.limits import locked

MOST_STEPS = 10_000
"""Compiling a longer program takes minutes and cannot be interrupted."""
SHARE = 65_536
"""The designs that a thread takes at a time."""
_LANE = 128  # designs in the scratch array, whose fixed layout lets the compiler use vector instructions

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


def require() -> Any:
    """The numba module, or advice on how to get it."""
    try:
        import numba
    except ImportError:
        raise InputError('The numba back end needs numba. Install it with: pip install ".[fast]"') from None
    return numba


def run(program: Program, inputs: Sequence[Any], size: int) -> tuple[Array, Array]:
    """What `blocks.run` gives."""
    arrays = tuple(np.ascontiguousarray(values, float).view() for values in inputs or [0.0])
    for array in arrays:
        array.flags.writeable = False  # one type for all, so that the loop is compiled once
    loop = _compile(program, len(arrays))
    strides = np.array([len(array) > 1 for array in arrays])
    results, trusted = aligned(len(program.outputs) - 1, size), np.empty(size, bool)

    def share(start: int) -> None:
        loop(start, min(start + SHARE, size), arrays, strides, results, trusted)

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    if size <= SHARE:
        share(0)
    else:
        with ThreadPoolExecutor(cores) as pool:
            list(pool.map(share, range(0, size, SHARE)))
    return results[:, :size], np.flatnonzero(~trusted)


@lru_cache(maxsize=32)
@locked()
def _compile(program: Program, inputs: int) -> Callable[..., None]:
    if len(program.steps) > MOST_STEPS:
        raise LimitError(
            f"These formulas take {len(program.steps)} operations, and the numba back end compiles at most "
            f"{MOST_STEPS}. Use the numpy back end, or a kernel for fewer quantities."
        )
    body = [f"v{index} = {_spelled(step)}" for index, step in enumerate(program.steps)]
    body += [f"work[{(inputs + row) * _LANE} + i] = v{index}" for row, index in enumerate(program.outputs)]
    source = _LOOP.format(
        lane=_LANE,
        inputs=inputs,
        outputs=len(program.outputs) - 1,
        rows=inputs + len(program.outputs),
        body=("\n" + 12 * " ").join(body),
    )
    names = {"np": np, "inf": np.inf, "nan": np.nan, "stream": _streaming_store()}
    exec(source, names)  # noqa: S102  (numbers and operations only: a program holds no text of the user's)
    loop = require().njit(names["loop"], nogil=True, error_model="numpy")
    nothing = np.frombuffer(bytes(8))
    # The first call compiles it, which changes the warning filters for a while.
    loop(0, 0, (nothing,) * inputs, np.zeros(inputs, bool), np.empty((1, 1)), np.empty(1, bool))
    return loop


@cache
def _streaming_store() -> Any:
    """stream(target, source, i) writes eight numbers, a whole cache line, without first reading that line.

    Writing the results is most of a short program's time, and an ordinary store moves each line twice.
    """
    from llvmlite import ir
    from numba import extending, types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        line = ir.VectorType(ir.DoubleType(), 8).as_pointer()
        starts = (context.make_array(signature.args[n])(context, builder, arguments[n]).data for n in (0, 1))
        target, source = (builder.bitcast(builder.gep(start, [arguments[2]]), line) for start in starts)
        store = builder.store(builder.load(source, align=8), target, align=64)
        store.set_metadata("nontemporal", builder.module.add_metadata([ir.IntType(32)(1)]))

    return extending.intrinsic(lambda _, target, source, i: (types.void(target, source, i), generate))


def _spelled(step: Step) -> str:
    operation, names = step.operation, [f"v{index}" for index in step.operands]
    if operation == "input":
        return f"work[{step.datum * _LANE} + i]"
    if not names:
        return repr(float(rounded(step.datum)))
    if operation in OPERATORS:
        return f" {OPERATORS[operation]} ".join(names)
    if operation == "neg":
        return f"-{names[0]}"
    if operation == "pick":
        return "{1} if {0} >= 0 else {2}".format(*names)
    if not FUNCTIONS[operation].numpy:
        raise MethodError(f"The numba back end has no {operation}. Use the numpy back end.")
    return f"np.{FUNCTIONS[operation].numpy}({', '.join(names)})"
