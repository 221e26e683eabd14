"""A long program under numba: one short loop, quick to compile, that reads the steps from a table."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from symstat.core.numerics.arrays import Array
from symstat.kernels.backends.blocks import aligned, rounded
from symstat.kernels.backends.machine import LANE, jitted, on_all_cores, spelled
from symstat.kernels.compiler.program import Program

SHARE = 4096
"""The designs that a thread takes at a time."""

_LOOP = """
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


def run(program: Program, inputs: Sequence[Any], size: int) -> tuple[Array, Array]:
    """What `blocks.run` gives."""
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

    on_all_cores(share, size, SHARE)
    return results[:-1], np.flatnonzero(~(results[-1] >= 0))


@lru_cache(maxsize=8)
def _table(program: Program) -> _Table:
    """A step never writes where it reads, or the compiler's test for overlap would forgo the vectors."""
    statements = dict(_MOVES)
    for operation, operands, _ in program.steps:
        if operation not in statements:
            names = [f"work[{letter} + i]" for letter in "abc"[: len(operands)]]
            statements[operation] = f"work[to + i] = {spelled(operation, names)}"
    codes = {operation: code for code, operation in enumerate(sorted(statements))}
    rows, constants, places, free, space = [], list[float](), list[int](), list[int](), 0
    for (operation, operands, datum), released in zip(program.steps, program.released, strict=True):
        if not free:
            free, space = [space], space + LANE
        places.append(free.pop())
        sources = [places[operand] for operand in operands] or [
            datum if operation == "input" else len(constants)
        ]
        constants += [rounded(datum)] if operation == "constant" else []
        rows.append([codes[operation], places[-1], *sources, 0, 0][:5])
        free += [places[operand] for operand in released]
    rows += [[codes["output"], row, places[index], 0, 0] for row, index in enumerate(program.outputs)]
    branches = (
        _BRANCH.format(code=code, lane=LANE, statement=statements[name]) for name, code in codes.items()
    )
    source = _LOOP.format(lane=LANE, branches="".join(branches).removesuffix("el"))
    return _Table(jitted(source, _SIGNATURE), np.array(rows, np.uint64), np.array(constants, float), space)
