"""The NumPy back end: a program run over blocks of designs, in a few buffers that stay in the cache."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray
from sympy import Expr

from symstat.kernels.operations import FUNCTIONS
from symstat.kernels.program import Program
from symstat.limits import locked

BLOCK = 16_384
"""Designs at a time: 128 kB for each live value. Shorter blocks spend their time in calls."""

Array = NDArray[Any]


def _pick(test: Any, yes: Any, no: Any, out: Array | None = None) -> Any:
    chosen = np.where(test >= 0, yes, no)
    if out is not None:
        out[...] = chosen
    return chosen


def _bessel(order: Any, argument: Any, out: Array | None = None) -> Any:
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
    "besselj": _bessel,
}


@lru_cache(maxsize=100_000)
@locked()
def rounded(number: Expr, kind: Any = np.float64) -> Any:
    """An exact number in floating point; nan if it is not real."""
    close = number.evalf(25)
    if not close.is_real:
        return kind("nan")
    return kind(float(close)) if kind is np.float64 else kind(str(sympy.Float(close, 25)))


def run(program: Program, inputs: Sequence[Any], size: int, kind: Any = np.float64) -> tuple[Array, Array]:
    """The outputs but the last, a row for each, and the designs at which the last is negative or nan.

    An input is one number or a flat array of `size` numbers. What depends on no array is computed once.
    """
    results = np.empty((len(program.outputs) - 1, size), kind)
    width = max(min(BLOCK, size), 1)
    doubtful = [np.empty(0, int)]
    with np.errstate(all="ignore"):
        slots, calls, registers = _schedule(program, inputs, kind)
        buffers = _aligned(len(set(registers.values())), width, kind)
        streams = {i: slot for i, slot in enumerate(slots) if isinstance(slot, np.ndarray) and slot.ndim}
        rows = {i: row for row, i in enumerate(program.outputs[:-1]) if i in registers}
        streams |= {i: results[row] for i, row in rows.items()}
        for start in range(0, size, width):
            block = slice(start, min(start + width, size))
            if start == 0 or block.stop - start < width:
                for index, register in registers.items():
                    slots[index] = buffers[register, : block.stop - start]
            for index, stream in streams.items():
                slots[index] = stream[block]
            for call, operands in calls:
                call(*[slots[index] for index in operands])
            for row, index in enumerate(program.outputs[:-1]):
                if rows.get(index) != row:
                    results[row, block] = slots[index]
            margin = slots[program.outputs[-1]]
            if not margin.min() >= 0:
                doubtful.append(start + np.flatnonzero(np.broadcast_to(~(margin >= 0), block.stop - start)))
    return results, np.concatenate(doubtful)


def _aligned(count: int, width: int, kind: Any) -> Array:
    """Rows that start on a cache line, as the widest vector instructions want them."""
    padded, item = -(-width // 8) * 8, np.dtype(kind).itemsize
    memory = np.empty(count * padded + 8, kind)
    skip = -memory.ctypes.data % 64 // item
    return memory[skip : skip + count * padded].reshape(count, padded)


def _schedule(
    program: Program, inputs: Sequence[Any], kind: Any
) -> tuple[list[Any], list[tuple[Callable[..., Any], tuple[int, ...]]], dict[int, int]]:
    """The values known beforehand, the calls for each block, and the buffer that each of them writes."""
    last_use = {operand: index for index, step in enumerate(program.steps) for operand in step.operands}
    last_use |= dict.fromkeys(program.outputs, len(program.steps))
    slots: list[Any] = [None] * len(program.steps)
    calls, registers, free, used = [], dict[int, int](), list[int](), 0
    varying = set()
    for index, (operation, operands, datum) in enumerate(program.steps):
        if operation == "input":
            slots[index] = np.asarray(inputs[datum], kind)[()]
            if np.ndim(slots[index]):
                varying.add(index)
        elif not operands:
            slots[index] = np.finfo(kind).eps if operation == "epsilon" else rounded(datum, kind)
        elif varying.isdisjoint(operands):
            slots[index] = _CALLS[operation](*(slots[operand] for operand in operands))
        else:
            free += [registers[o] for o in set(operands) if o in registers and last_use[o] == index]
            registers[index], used = (free.pop(), used) if free else (used, used + 1)
            varying.add(index)
            calls.append((_CALLS[operation], (*operands, index)))
    return slots, calls, registers
