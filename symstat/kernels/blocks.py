"""The NumPy back end: a program run over blocks of designs, in a few buffers that stay in the cache."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sympy import Expr

from symstat.kernels.operations import FUNCTIONS
from symstat.kernels.program import Program, Step
from symstat.limits import checkpoint, locked

BLOCK = 16_384
"""Designs at a time: 128 kB for each live value. Shorter blocks spend their time in calls."""
EPSILON = 2.0**-52

Array = NDArray[Any]


def _pick(test: Any, yes: Any, no: Any, out: Array | None = None) -> Any:
    chosen = np.where(test >= 0, yes, no)
    if out is not None:
        out[...] = chosen
    return chosen


def bessel(order: Any, argument: Any, out: Array | None = None) -> Any:
    from scipy.special import jv

    return jv(np.float64(order), np.asarray(argument, float), out)


_CALLS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, function.numpy) for name, function in FUNCTIONS.items() if function.numpy},
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "div": np.divide,
    "neg": np.negative,
    "min": lambda a, b, out=None: np.minimum(a, b, out=out),
    "max": lambda a, b, out=None: np.maximum(a, b, out=out),
    "pick": _pick,
    "besselj": bessel,
}


@lru_cache(maxsize=100_000)
@locked()
def rounded(number: Expr) -> np.float64:
    """An exact number in floating point; nan if it is not real."""
    close = number.evalf(25)
    return np.float64(float(close) if close.is_real else "nan")


class _Schedule(NamedTuple):
    once: list[int]  # the steps that depend on no array
    streams: dict[int, int]  # the step of each input that is an array
    calls: list[
        tuple[Callable[..., Any], itemgetter[Any]]
    ]  # for each block, with its operands and its target
    registers: dict[int, int]  # the buffer that each of them writes


def run(program: Program, inputs: Sequence[Any], size: int) -> tuple[Array, Array]:
    """The outputs but the last, a row for each, and the designs at which the last is negative or nan.

    An input is one number or a flat array of `size` numbers. What depends on no array is computed once.
    """
    once, arrays, calls, registers = _schedule(program, tuple(np.ndim(values) > 0 for values in inputs))
    results = aligned(len(program.outputs) - 1, size)[:, :size]
    width = max(min(BLOCK, size), 1)
    buffers = aligned(max(registers.values(), default=0) + 1, width)
    rows = {index: row for row, index in enumerate(program.outputs[:-1]) if index in registers}
    streams = {i: inputs[place] for place, i in arrays.items()} | {i: results[row] for i, row in rows.items()}
    slots: list[Any] = [None] * len(program.steps)
    doubtful = [np.empty(0, int)]
    with np.errstate(all="ignore"):
        for index in once:
            slots[index] = np.asarray(_scalar(program.steps[index], inputs, slots), float)
        for start in range(0, size, width):
            checkpoint("evaluating the designs")
            block = slice(start, min(start + width, size))
            if start == 0 or block.stop - start < width:
                views = list(buffers[:, : block.stop - start])
                for index, register in registers.items():
                    slots[index] = views[register]
            for index, stream in streams.items():
                slots[index] = stream[block]
            for call, operands in calls:
                call(*operands(slots))
            for row, index in enumerate(program.outputs[:-1]):
                if rows.get(index) != row:
                    results[row, block] = slots[index]
            margin = slots[program.outputs[-1]]
            if not margin.min() >= 0:
                doubtful.append(start + np.flatnonzero(np.broadcast_to(~(margin >= 0), block.stop - start)))
    return results, np.concatenate(doubtful)


def _scalar(step: Step, inputs: Sequence[Any], slots: Sequence[Any]) -> Any:
    if step.operands:
        return _CALLS[step.operation](*(slots[operand] for operand in step.operands))
    return inputs[step.datum] if step.operation == "input" else rounded(step.datum)


def aligned(count: int, width: int) -> Array:
    """Rows of whole cache lines, at least so wide, as the widest vector instructions want them."""
    padded = -(-width // 8) * 8
    memory = np.empty(count * padded + 8)
    skip = -memory.ctypes.data % 64 // 8
    return memory[skip : skip + count * padded].reshape(count, padded)


@lru_cache(maxsize=32)
def _schedule(program: Program, is_array: tuple[bool, ...]) -> _Schedule:
    schedule, varying, free, used = _Schedule([], {}, [], {}), set[int](), list[int](), 0
    registers = schedule.registers
    for index, (operation, operands, datum) in enumerate(program.steps):
        if operation == "input" and is_array[datum]:
            schedule.streams[datum] = index
            varying.add(index)
        elif varying.isdisjoint(operands):
            schedule.once.append(index)
        else:
            free += [registers[operand] for operand in program.released[index] if operand in registers]
            registers[index], used = (free.pop(), used) if free else (used, used + 1)
            varying.add(index)
            schedule.calls.append((_CALLS[operation], itemgetter(*operands, index)))
    return schedule
