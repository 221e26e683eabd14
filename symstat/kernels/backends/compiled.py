"""The numba back end: a program as one machine-code loop, run on all cores."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, lru_cache
from types import ModuleType
from typing import NamedTuple

import numpy as np

from symstat.core.errors import InputError, MethodError
from symstat.core.limits import locked
from symstat.core.numerics.arrays import Array
from symstat.kernels.backends.blocks import aligned, rounded
from symstat.kernels.compiler.program import FUNCTIONS, OPERATORS, Instruction, Program

LANE = 128
"""The designs in the scratch array, whose fixed layout lets the compiler use vector instructions."""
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


def run(program: Program, inputs: Sequence[Array], size: int) -> tuple[Array, Array]:
    """What `blocks.run` gives."""
    if len(program.steps) > MOST_STEPS:
        return _run_from_table(program, inputs, size)
    arrays = tuple(np.ascontiguousarray(values, float).view() for values in inputs or [np.zeros(1)])
    for array in arrays:
        array.flags.writeable = False  # one type for all, so that the loop is compiled once
    loop = _compile(program, len(arrays))
    strides = np.array([len(array) > 1 for array in arrays])
    results, trusted = aligned(len(program.outputs) - 1, size), np.empty(size, bool)
    _on_all_cores(lambda start, stop: loop(start, stop, arrays, strides, results, trusted), size, SHARE)
    return results[:, :size], np.flatnonzero(~trusted)


@lru_cache(maxsize=32)
def _compile(program: Program, inputs: int) -> Callable[..., None]:
    body = [f"v{index} = {_step(step)}" for index, step in enumerate(program.steps)]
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
    return _jitted(source, signature)


def _step(step: Instruction) -> str:
    if step.operation == "input":
        return f"work[{step.datum * LANE} + i]"
    if step.operation == "constant":
        return repr(float(rounded(step.datum)))
    return _spelled(step.operation, [f"v{index}" for index in step.operands])


_TABLE_SHARE = 4096  # the designs that a thread takes at a time
_TABLE_LOOP = """
def loop(table, constants, inputs, outputs, work):
    for first in range(0, inputs.shape[1], {lane}):
        for n in range(len(table)):
            code, to, a, b, c = table[n, 0], table[n, 1], table[n, 2], table[n, 3], table[n, 4]
            {branches}
"""
_BRANCH = """if code == {code}:
                for i in range(np.uint64({lane})):
                    {statement}
            el"""
_MOVES = {
    "input": "work[to + i] = inputs[a, np.uint64(first) + i]",
    "constant": "work[to + i] = constants[a]",
    "output": "outputs[to, np.uint64(first) + i] = work[a + i]",
}
_SIGNATURE = "void(u8[:, ::1], f8[::1], f8[:, ::1], f8[:, ::1], f8[::1])"


class _Table(NamedTuple):
    loop: Callable[..., None]
    rows: Array  # an operation's code, where it writes, and where its three operands are
    constants: Array
    space: int  # the numbers that are alive at one time


def _run_from_table(program: Program, inputs: Sequence[Array], size: int) -> tuple[Array, Array]:
    """A long program needs only one short loop, quick to compile, that reads its steps from a table."""
    loop, table, constants, space = _table(program)
    results = np.empty((len(program.outputs), size))

    def share(start: int, stop: int) -> None:
        count = stop - start
        given, found = (aligned(rows, -(-count // LANE) * LANE) for rows in (len(inputs), len(results)))
        given[:, count:] = 1
        for row, values in zip(given, inputs, strict=True):
            row[:count] = values[start:stop] if np.ndim(values) else values
        loop(table, constants, given, found, aligned(1, space)[0])
        results[:, start:stop] = found[:, :count]

    _on_all_cores(share, size, _TABLE_SHARE)
    return results[:-1], np.flatnonzero(~(results[-1] >= 0))


@lru_cache(maxsize=8)
def _table(program: Program) -> _Table:
    """A step never writes where it reads, or the compiler's test for overlap would forgo the vectors."""
    statements = dict(_MOVES)
    for operation, operands, _ in program.steps:
        if operation not in statements:
            names = [f"work[{letter} + i]" for letter in "abc"[: len(operands)]]
            statements[operation] = f"work[to + i] = {_spelled(operation, names)}"
    codes = {operation: code for code, operation in enumerate(sorted(statements))}
    rows, constants, places, free, space = [], list[float](), list[int](), list[int](), 0
    for (operation, operands, datum), released in zip(program.steps, program.released, strict=True):
        if not free:
            free, space = [space], space + LANE
        places.append(free.pop())
        sources = [places[operand] for operand in operands]
        if operation == "input":
            sources = [datum]
        elif operation == "constant":
            sources = [len(constants)]
            constants.append(rounded(datum))
        rows.append([codes[operation], places[-1], *sources] + [0] * (3 - len(sources)))
        free += [places[operand] for operand in released]
    rows += [[codes["output"], row, places[index], 0, 0] for row, index in enumerate(program.outputs)]
    branches = [_BRANCH.format(code=n, lane=LANE, statement=statements[name]) for name, n in codes.items()]
    source = _TABLE_LOOP.format(lane=LANE, branches="".join(branches).removesuffix("el"))
    return _Table(_jitted(source, _SIGNATURE), np.array(rows, np.uint64), np.array(constants, float), space)


def require() -> ModuleType:
    """The numba module, or advice on how to get it."""
    try:
        import numba
    except ImportError:
        raise InputError('The numba back end needs numba. Install it with: pip install ".[fast]"') from None
    return numba


def _spelled(operation: str, names: Sequence[str]) -> str:
    if operation in OPERATORS:
        return f" {OPERATORS[operation]} ".join(names)
    if operation == "neg":
        return f"-{names[0]}"
    if operation == "pick":
        return "{1} if {0} >= 0 else {2}".format(*names)
    if not FUNCTIONS[operation].numpy:
        raise MethodError(f"The numba back end has no {operation}. Use the numpy back end.")
    return f"np.{FUNCTIONS[operation].numpy}({', '.join(names)})"


@lru_cache(maxsize=32)
@locked()
def _jitted(source: str, signature: object) -> Callable[..., None]:
    """The function `loop` of the source, compiled now, since that changes the warning filters for a while."""
    names = {"np": np, "inf": np.inf, "nan": np.nan, "stream": _streaming_store()}
    exec(source, names)  # noqa: S102  (numbers and operations only: a program holds no text of the user's)
    return require().njit(signature, nogil=True, error_model="numpy")(names["loop"])


def _on_all_cores(work: Callable[[int, int], None], size: int, share: int) -> None:
    """Call `work(start, stop)` for each share of the designs."""
    if size <= share:
        work(0, size)
        return
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with ThreadPoolExecutor(cores) as pool:
        list(pool.map(lambda start: work(start, min(start + share, size)), range(0, size, share)))


@cache
def _streaming_store() -> object:
    """stream(target, source, i) writes eight numbers, a whole cache line, without first reading that line.

    Writing the results is most of a short program's time, and an ordinary store moves each line twice.
    """
    from llvmlite import ir
    from numba import extending, types
    from numba.core.base import BaseContext
    from numba.core.typing import Signature

    def generate(
        context: BaseContext, builder: ir.IRBuilder, call: Signature, arguments: list[ir.Value]
    ) -> None:
        line = ir.VectorType(ir.DoubleType(), 8).as_pointer()
        starts = (context.make_array(call.args[n])(context, builder, arguments[n]).data for n in (0, 1))
        target, source = (builder.bitcast(builder.gep(start, [arguments[2]]), line) for start in starts)
        store = builder.store(builder.load(source, align=8), target, align=64)
        store.set_metadata("nontemporal", builder.module.add_metadata([ir.IntType(32)(1)]))

    return extending.intrinsic(lambda _, target, source, i: (types.void(target, source, i), generate))
