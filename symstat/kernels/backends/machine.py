"""What the two kinds of loop under numba share: a step as source, the compiler, and the cores."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, lru_cache
from typing import Any

import numpy as np

from symstat.core.errors import InputError, MethodError
from symstat.core.limits import locked
from symstat.kernels.compiler.operations import FUNCTIONS, OPERATORS

LANE = 128
"""The designs in the scratch array, whose fixed layout lets the compiler use vector instructions."""


def require() -> Any:
    """The numba module, or advice on how to get it."""
    try:
        import numba
    except ImportError:
        raise InputError('The numba back end needs numba. Install it with: pip install ".[fast]"') from None
    return numba


def spelled(operation: str, names: Sequence[str]) -> str:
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
def jitted(source: str, signature: Any) -> Callable[..., None]:
    """The function `loop` of the source, compiled now, since that changes the warning filters for a while."""
    names = {"np": np, "inf": np.inf, "nan": np.nan, "stream": _streaming_store()}
    exec(source, names)  # noqa: S102  (numbers and operations only: a program holds no text of the user's)
    return require().njit(signature, nogil=True, error_model="numpy")(names["loop"])


def on_all_cores(work: Callable[[int, int], None], size: int, share: int) -> None:
    """Call `work(start, stop)` for each share of the designs."""
    if size <= share:
        work(0, size)
        return
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with ThreadPoolExecutor(cores) as pool:
        list(pool.map(lambda start: work(start, min(start + share, size)), range(0, size, share)))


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
