"""The budget of time and memory for symbolic work, its progress messages, and the lock that it holds.

Long loops call `checkpoint`. Outside a `budget` block it does nothing.

SymPy, mpmath, flint and matplotlib keep their precision, settings and caches for the whole process, so one
thread at a time may use them: the one inside `locked`. A `budget` is inside it too.
"""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, field
from types import FunctionType
from typing import TypedDict, TypeVar, Unpack

from symstat.core.errors import InputError, LimitError

SECONDS = 120.0
MEGABYTES = 4000.0
QUIET_SECONDS = 2.0  # work shorter than this shows no progress; longer work reports this often


class News(TypedDict, total=False):
    """What a supervisor is told: a budget, the advice for when it is spent, or a scratch file."""

    seconds: float
    megabytes: float
    advice: str
    file: str


listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)
"""Who hears of progress. The command line prints it; a library call is silent."""
supervisor: ContextVar[Callable[[News], None] | None] = ContextVar("supervisor", default=None)
"""Who enforces the budget from outside: it is told of each budget, of progress and of scratch files."""


def tell_supervisor(**news: Unpack[News]) -> None:
    if send := supervisor.get():
        send(news)


class _Waits(threading.local):
    seconds = 0.0  # that this thread has spent waiting for the lock


_lock, _waits = threading.RLock(), _Waits()
_Class = TypeVar("_Class", bound=type)


def _clock() -> float:
    """Seconds on a clock that stands still while this thread waits for the lock."""
    return time.monotonic() - _waits.seconds


@contextmanager
def locked() -> Iterator[None]:
    """Hold the one re-entrant lock, in a block or as the decorator `@locked()`.

    Inside it, never wait for another thread and never yield: a suspended generator would keep the lock.
    Take it before reading a `cached_property`, not within one, since Python 3.11 locks those as well.
    """
    asked = time.monotonic()
    with _lock:
        _waits.seconds += time.monotonic() - asked
        yield


def wrap_methods(cls: _Class, wrap: Callable[[Callable[..., object]], Callable[..., object]]) -> _Class:
    """The class with `wrap` as a decorator on every method and property that it defines."""
    for name, member in list(vars(cls).items()):
        if isinstance(member, FunctionType):
            setattr(cls, name, wrap(member))
        elif isinstance(member, property) and member.fget:
            setattr(cls, name, member.getter(wrap(member.fget)))
    return cls


def locked_methods(cls: _Class) -> _Class:
    """A class decorator that makes every method and property `locked`."""
    return wrap_methods(cls, locked())


def _renew_lock() -> None:
    """The thread that held the lock at a fork may not exist in the child."""
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)


@dataclass
class _Budget:
    seconds: float
    megabytes: float
    advice: Callable[[], str]
    start: float = field(default_factory=_clock)
    baseline: float = field(default_factory=lambda: resident_megabytes())
    measured: float = 0.0
    spoken: float = 0.0


_current: ContextVar[_Budget | None] = ContextVar("budget", default=None)


def resident_megabytes(process: int | str = "self") -> float:
    """The memory that a process holds, or 0 where the system has no /proc to tell."""
    try:
        with open(f"/proc/{process}/statm", encoding="ascii") as status:
            return int(status.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6
    except OSError:
        return 0.0


@contextmanager
def budget(
    seconds: float | None = None,
    megabytes: float | None = None,
    advice: Callable[[], str] | None = None,
    *,
    lock: bool = True,
) -> Iterator[None]:
    """Limit the work in the block. Without limits it shares an enclosing block's, or has the defaults.

    `advice` is asked what the user can do, should a limit be passed. `lock=False` is for work in plain NumPy
    and for waiting on an executor; such work takes `locked` itself wherever it needs it.
    """
    for limit in (seconds, megabytes):
        if limit is not None and not limit > 0:
            raise InputError(f"A limit of time or memory must be positive, not {limit}.")
    with locked() if lock else nullcontext(), _limited(seconds, megabytes, advice):
        yield


@contextmanager
def _limited(
    seconds: float | None, megabytes: float | None, advice: Callable[[], str] | None
) -> Iterator[None]:
    outer = _current.get()
    if outer and not seconds and not megabytes:
        active = outer
    else:
        usual = outer or _Budget(SECONDS, MEGABYTES, str)
        active = _Budget(seconds or usual.seconds, megabytes or usual.megabytes, usual.advice)
    earlier, active.advice = active.advice, advice or active.advice
    if outer is None:  # an inner block's own limits only end that block, which its caller may survive
        tell_supervisor(seconds=active.seconds, megabytes=active.megabytes)
    if supervisor.get() and active.advice != earlier:
        tell_supervisor(advice=active.advice())
    token = _current.set(active)
    try:
        yield
    finally:
        active.advice = earlier
        _current.reset(token)


def exceeded(what: str, limit: str, advice: str) -> LimitError:
    """The error for work that passed its `limit` of "time" or "memory"."""
    return LimitError(
        f"Stopped {what}. {advice + ' ' if advice else ''}"
        f"To allow more, raise --{limit}-limit ({limit}_limit in Python)."
    )


def checkpoint(doing: str, *, seconds: float = 0.0, megabytes: float = 0.0) -> None:
    """Report progress, and stop if the budget is spent or the next step's estimated cost would spend it."""
    active = _current.get()
    if active is None:
        return
    elapsed = _clock() - active.start
    if elapsed + seconds > active.seconds:
        what = f"while {doing}: it needs more than the time limit of {active.seconds:g} s"
        raise exceeded(what, "time", active.advice())
    if megabytes > 1 or elapsed - active.measured > 0.2:
        active.measured = elapsed
        if resident_megabytes() - active.baseline + megabytes > active.megabytes:
            what = f"while {doing}: it needs more than the memory limit of {active.megabytes:g} MB"
            raise exceeded(what, "memory", active.advice())
    if elapsed - active.spoken > QUIET_SECONDS and (tell := listener.get()):
        active.spoken = elapsed
        tell_supervisor()
        tell(f"{doing} ({elapsed:.0f} s of at most {active.seconds:g})")
