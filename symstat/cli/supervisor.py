"""Run a command in a child process, so that Ctrl-C and the limits hold even inside one long flint call.

The child stops by itself at its checkpoints. The parent only steps in when it does not: it shows
that the work goes on, kills the child, and removes the scratch files that the child had open.
Where there is no fork (Windows), the checkpoints alone keep the limits.
"""

from __future__ import annotations

import contextlib
import json
import os
import select
import shutil
import signal
import sys
import tempfile
import time
from collections.abc import Sequence

from symstat.cli.main import main, say
from symstat.core import limits

_GRACE_SECONDS = 1.0
_SILENCE_SECONDS = 5.0
_POLL_SECONDS = 0.1


def supervise(argv: Sequence[str]) -> int:
    if not hasattr(os, "fork"):
        return main(argv)
    reading, writing = os.pipe()
    scratch = tempfile.mkdtemp(prefix="symstat-")
    parent, child = os.getpid(), os.fork()
    if child == 0:
        os.close(reading)
        tempfile.tempdir = scratch
        _die_with(parent)
        limits.supervisor.set(lambda news: _send(writing, news))
        return main(argv)
    os.close(writing)
    watch = _Watch(child, reading)
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, watch.interrupt)
    try:
        return watch.run()
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        for path in watch.files:
            with contextlib.suppress(OSError):
                os.unlink(path)


def _send(pipe: int, news: limits.News) -> None:
    with contextlib.suppress(OSError):
        os.write(pipe, json.dumps(news).encode() + b"\n")


def _die_with(parent: int) -> None:
    """Leave Ctrl-C to the parent, which passes it on once; on Linux, never outlive the parent."""
    signal.signal(signal.SIGINT, lambda *_: None)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(1, signal.SIGKILL)  # PR_SET_PDEATHSIG
    if os.getppid() != parent:
        sys.exit(130)


class _Watch:
    def __init__(self, child: int, pipe: int) -> None:
        self.child, self.pipe, self.unread = child, pipe, b""
        self.start = self.heard = time.monotonic()
        self.interrupted: float | None = None
        self.budget = limits.News(seconds=limits.SECONDS, megabytes=limits.MEGABYTES, advice="")
        self.files: list[str] = []

    def interrupt(self, *_: object) -> None:
        if self.interrupted is None:
            self.interrupted = time.monotonic()
            with contextlib.suppress(ProcessLookupError):
                os.kill(self.child, signal.SIGTERM)

    def run(self) -> int:
        while True:
            self.listen()
            finished, status = os.waitpid(self.child, os.WNOHANG)
            if finished:
                return self.outcome(os.waitstatus_to_exitcode(status))
            if reason := self.overdue():
                os.kill(self.child, signal.SIGKILL)
                os.waitpid(self.child, 0)
                self.listen()
                say(f"symstat: {reason}")
                return 2 if self.interrupted is None else 130

    def outcome(self, status: int) -> int:
        if status >= 0:
            return status
        self.listen()
        killed = f"the work ended on signal {-status}; memory may have run out."
        say(f"symstat: {'interrupted.' if self.interrupted else killed}")
        return 130 if self.interrupted else 2

    def listen(self) -> None:
        if select.select([self.pipe], [], [], _POLL_SECONDS)[0]:
            data = os.read(self.pipe, 1 << 20)
            if not data:  # the child is on its way out
                time.sleep(0.002)
            *lines, self.unread = (self.unread + data).split(b"\n")
            for news in map(json.loads, lines):
                self.heard = time.monotonic()
                self.files += [news.pop("file")] if "file" in news else []
                self.budget |= news

    def overdue(self) -> str:
        now = time.monotonic()
        seconds, megabytes, advice = self.budget["seconds"], self.budget["megabytes"], self.budget["advice"]
        if self.interrupted is not None:
            return "interrupted." if now - self.interrupted > _GRACE_SECONDS else ""
        if limits.resident_megabytes(self.child) > 1.1 * megabytes + 300:  # the libraries are not counted
            return str(limits.exceeded(f"at the memory limit of {megabytes:g} MB", "memory", advice))
        if _waits_to_print():
            self.start += _POLL_SECONDS
            self.heard = now
        if now - self.start > seconds + _GRACE_SECONDS and now - self.heard > _GRACE_SECONDS:
            return str(limits.exceeded(f"at the time limit of {seconds:g} s", "time", advice))
        if now - self.heard > _SILENCE_SECONDS:
            self.heard = now
            say(f"... still working ({now - self.start:.0f} s of at most {seconds:g})")
        return ""


def _waits_to_print() -> bool:
    """Whether standard output is full, as when a pager is open. That wait is not work."""
    try:
        return not select.select([], [sys.stdout], [], 0)[1]
    except (OSError, ValueError, TypeError):
        return False
