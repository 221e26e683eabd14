"""Sweeps: a kernel over every combination of its axes' values, a chunk at a time."""

from __future__ import annotations

import math
import pickle
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import TypeVar

import numpy as np

from symstat.core import limits
from symstat.core.errors import LimitError
from symstat.core.numerics.arrays import Array
from symstat.kernels.kernel import Kernel
from symstat.studies.axes import MOST_POINTS, SweptAxis

CHUNK = 250_000
"""The numbers in a chunk."""
AHEAD = 32
"""The chunks that an executor has at a time, which bounds the memory however long the sweep is."""

_Chunk = TypeVar("_Chunk")


@dataclass(frozen=True)
class Grid:
    """The last axis runs fastest. A row holds the axes' values and then the results, with nan in gaps."""

    kernel: Kernel
    axes: Sequence[SweptAxis]

    def __post_init__(self) -> None:
        if self.size > MOST_POINTS:
            raise LimitError(f"The sweep has {self.size:,} designs, more than the limit of {MOST_POINTS:,}.")

    @property
    def size(self) -> int:
        return math.prod(axis.size for axis in self.axes)

    @property
    def columns(self) -> tuple[str, ...]:
        return (*(axis.title for axis in self.axes), *self.kernel.names)

    def rows(self, span: range) -> Array:
        places = np.unravel_index(np.arange(span.start, span.stop), [axis.size for axis in self.axes])
        values = {axis.variable: axis.at(place) for axis, place in zip(self.axes, places, strict=True)}
        return np.column_stack([*values.values(), *self.kernel(values)]).astype(float, copy=False)


def chunks(
    grid: Grid,
    finish: Callable[[Array], _Chunk],
    executor: Executor | None = None,
    advance: Callable[[int], None] | None = None,
) -> Generator[_Chunk, None, None]:
    """The chunks in order, each passed through `finish` where it was computed.

    `advance` hears how many rows are done. A chunk holds whole runs of a short last axis.
    """
    run = grid.axes[-1].size
    length = max(CHUNK // len(grid.columns), 1)
    length -= length % run if run <= length else 0
    spans = (range(start, min(start + length, grid.size)) for start in range(0, grid.size, length))
    results: Iterator[_Chunk]
    if executor is None:
        results = (finish(grid.rows(span)) for span in spans)
    else:
        results = _submitted(executor, partial(_work, pickle.dumps(grid), finish), spans)
    for count, result in enumerate(results, 1):
        done = min(count * length, grid.size)
        yield result
        if advance:
            advance(done)
        limits.checkpoint(f"sweeping, at design {done:,} of {grid.size:,}")


def _submitted(
    executor: Executor, work: Callable[[range], _Chunk], spans: Iterator[range]
) -> Iterator[_Chunk]:
    pending: deque[Future[_Chunk]] = deque()
    try:
        for span in spans:
            pending.append(executor.submit(work, span))
            if len(pending) >= AHEAD:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


@lru_cache(maxsize=4)
@limits.locked()
def _unpacked(grid: bytes) -> Grid:
    """So that a worker compiles the kernel once, not once for each chunk."""
    return pickle.loads(grid)


def _work(grid: bytes, finish: Callable[[Array], _Chunk], span: range) -> _Chunk:
    return finish(_unpacked(grid).rows(span))
