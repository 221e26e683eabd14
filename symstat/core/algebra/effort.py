"""A cap on symbolic work that counts terms, not seconds, so that what is chosen by it never varies."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar
from typing import TypeVar

Result = TypeVar("Result")

_MOST_AT_ONCE = 500_000  # one such step shows that the terms multiply, and the next would be far worse

_left: ContextVar[int | None] = ContextVar("work left", default=None)


class _Spent(BaseException):
    """No `except Exception` on the way may take it for a failure of the work."""


def within(work: int, compute: Callable[[], Result]) -> Result | None:
    """What `compute` gives, or None if it takes more than `work` products of two terms."""
    token = _left.set(work)
    try:
        return compute()
    except _Spent:
        return None
    finally:
        _left.reset(token)


def spend(work: int) -> None:
    """Count work that is about to be done."""
    left = _left.get()
    if left is not None:
        if work > min(left, _MOST_AT_ONCE):
            raise _Spent
        _left.set(left - work)
