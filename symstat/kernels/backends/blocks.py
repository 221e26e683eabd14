"""The NumPy back end: a program run over blocks of designs, in a few buffers that stay in the cache."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from sympy import Expr

from symstat.core.limits import checkpoint, locked
from symstat.core.numerics.arrays import Array
from symstat.kernels.compiler import families
from symstat.kernels.compiler.program import FUNCTIONS, Instruction, Program

BLOCK = 16_384
"""Designs at a time: 128 kB for each live value. Shorter blocks spend their time in calls."""
EPSILON = 2.0**-52
_LONG_PROGRAM = 10_000  # calls; a shorter one fills the memory before it passes a time limit
_FEW_BUFFERS = 100  # with more, half blocks are faster
_MOST_NUMBERS = 2**24  # in all buffers


def _pick(test: Array, yes: Array, no: Array, out: Array | None = None) -> Array:
    chosen = np.where(test >= 0, yes, no)
    if out is not None:
        out[...] = chosen
    return chosen


def bessel(order: ArrayLike, argument: ArrayLike, out: Array | None = None) -> Array:
    from scipy.special import jv

    return jv(np.asarray(order, float), np.asarray(argument, float), out)


_CALLS: dict[str, Callable[..., Array]] = {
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


_Call = tuple[Callable[..., Array | None], Callable[[list[Array]], tuple[Array, ...]]]
"""A function, and what picks its operands and its target from the values of all steps."""


class _Schedule(NamedTuple):
    program: Program
    once: list[int]  # the steps that depend on no array
    streams: dict[int, int]  # the step of each input that is an array
    calls: list[_Call]  # for each block
    registers: dict[int, int]  # the buffer that holds a step
    spans: dict[int, slice]  # or the buffers, for a family
    alive: int  # how many buffers there are


def run(program: Program, inputs: Sequence[Array], size: int) -> tuple[Array, Array]:
    """The outputs but the last, a row for each, and the designs at which the last is negative or nan.

    An input is one number or a flat array of `size` numbers. What depends on no array is computed once.
    """
    is_array = tuple(np.ndim(values) > 0 for values in inputs)
    program, once, arrays, calls, registers, spans, alive = _schedule(program, is_array)
    results = aligned(len(program.outputs) - 1, size)[:, :size]
    block_size = BLOCK if alive < _FEW_BUFFERS else BLOCK // 2
    width = max(min(block_size, size, _MOST_NUMBERS // (alive + 1) // 8 * 8), 1)
    buffers = aligned(alive, width)
    written = (index for index in registers if program.steps[index].operation != "row")
    rows = {index: row for row, index in enumerate(program.outputs[:-1])}
    rows = {index: rows[index] for index in written if index in rows}
    streams = {i: inputs[place] for place, i in arrays.items()} | {i: results[row] for i, row in rows.items()}
    slots = [np.empty(0)] * len(program.steps)
    doubtful = [np.empty(0, int)]
    with np.errstate(all="ignore"):
        for index in once:
            slots[index] = np.asarray(_scalar(program.steps[index], inputs, slots), float)
        for start in range(0, size, width):
            if len(calls) > _LONG_PROGRAM:
                checkpoint(f"evaluating design {start + 1} of {size}")
            block = slice(start, min(start + width, size))
            if start == 0 or block.stop - start < width:
                views = list(buffers[:, : block.stop - start])
                for index, register in registers.items():
                    slots[index] = views[register]
                for index, span in spans.items():
                    slots[index] = buffers[span, : block.stop - start]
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


def _scalar(step: Instruction, inputs: Sequence[Array], slots: Sequence[Array]) -> ArrayLike:
    if step.operands:
        return _CALLS[step.operation](*(slots[operand] for operand in step.operands))
    return inputs[step.datum] if step.operation == "input" else rounded(step.datum)


def aligned(count: int, width: int) -> Array:
    """Rows of whole cache lines, at least so wide, as the widest vector instructions want them."""
    padded = -(-width // 8) * 8
    memory = np.empty(count * padded + 8)
    skip = -memory.ctypes.data % 64 // 8
    return memory[skip : skip + count * padded].reshape(count, padded)


def _varying(program: Program, is_array: Sequence[bool]) -> set[int]:
    varying: set[int] = set()
    for index, (operation, operands, datum) in enumerate(program.steps):
        if is_array[datum] if operation == "input" else not varying.isdisjoint(operands):
            varying.add(index)
    return varying


@lru_cache(maxsize=32)
def _schedule(program: Program, is_array: tuple[bool, ...]) -> _Schedule:
    program = families.gathered(program, _varying(program, is_array))
    varying, free, used = _varying(program, is_array), list[int](), 0
    once, streams, registers, spans = [], {}, dict[int, int](), dict[int, slice]()
    calls: list[_Call] = []
    for index, (operation, operands, datum) in enumerate(program.steps):
        if index not in varying:
            once.append(index)
        elif operation == "input":
            streams[datum] = index
        elif operation == "row":
            registers[index] = spans[operands[0]].start + datum
        elif operation == "family":
            spans[index] = slice(used, used := used + sum(datum.shape))
            calls.append((partial(families.evaluate, datum), itemgetter(*operands, index)))
        else:
            free += [registers[operand] for operand in program.released[index] if operand in registers]
            registers[index], used = (free.pop(), used) if free else (used, used + 1)
            calls.append((_CALLS[operation], itemgetter(*operands, index)))
    return _Schedule(program, once, streams, calls, registers, spans, used)
