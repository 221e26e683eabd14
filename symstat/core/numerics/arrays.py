"""From exact constants to arrays of floats."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import repeat
from operator import is_
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sympy import Expr, S

Array = NDArray[Any]


def real(expr: Expr | None) -> float:
    """A constant as a float; nan for anything else."""
    if expr is S.Infinity:
        return math.inf
    if expr is not None and expr.is_Rational:
        try:
            return float(expr.p / expr.q)
        except OverflowError:
            return math.nan
    return float(expr) if expr is not None and expr.is_number else math.nan


def reals(exprs: Sequence[Expr | None]) -> Array:
    """Many constants as floats. Most are the same few objects, and each of those is converted once."""
    if exprs and all(map(is_, exprs, repeat(exprs[0]))):
        return np.full(len(exprs), real(exprs[0]))
    identities = np.fromiter(map(id, exprs), np.uint64, len(exprs))
    _, first, which = np.unique(identities, return_index=True, return_inverse=True)
    return np.array([real(exprs[index]) for index in first.tolist()])[which]
