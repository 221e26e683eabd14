"""The budget of time and memory for symbolic work, and its progress messages.

Long loops call `checkpoint`. Outside a `budget` block it does nothing.
"""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from symstat.errors import InputError, LimitError

SECONDS = 120.0
MEGABYTES = 4000.0
QUIET_SECONDS = 2.0  # work shorter than this shows no progress; longer work reports this often

listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)
"""Who hears of progress. The command line prints it; a library call is silent."""
supervisor: ContextVar[Callable[[dict[str, Any]], None] | None] = ContextVar("supervisor", default=None)
"""Who enforces the budget from outside: it is told of each budget, of progress and of scratch files."""


def tell_supervisor(**news: Any) -> None:
    if send := supervisor.get():
        send(news)


@dataclass
class _Budget:
    seconds: float
    megabytes: float
    advice: Callable[[], str]
    start: float = field(default_factory=time.monotonic)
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
    seconds: float | None = None, megabytes: float | None = None, advice: Callable[[], str] | None = None
) -> Iterator[None]:
    """Limit the work in the block. Without limits it shares an enclosing block's, or has the defaults.

    `advice` is asked what the user can do, should a limit be passed.
    """
    for limit in (seconds, megabytes):
        if limit is not None and not limit > 0:
            raise InputError(f"A limit of time or memory must be positive, not {limit}.")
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
    elapsed = time.monotonic() - active.start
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
