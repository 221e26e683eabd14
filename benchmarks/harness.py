"""What every benchmark shares. A benchmark is a module `bench_NAME.py` whose `measure()` yields `Row`s."""

from __future__ import annotations

import importlib.util
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT / "tests" / "cases"


@dataclass(frozen=True)
class Row:
    what: str
    ours: str
    peer: str
    reached: str
    goal: str
    met: bool | None  # None where there is no goal


def best(work: Callable[[], object], repeats: int = 5) -> float:
    """The shortest wall time of several runs, in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def duration(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 1e-9:.3g} ns"


def faster(what: str, ours: float, peer: float, name: str, goal: float) -> Row:
    """A row for "at least `goal` times faster than the peer". A goal below 1 reads "within 1/goal of it"."""
    ratio, times = peer / ours, (duration(ours), f"{name}: {duration(peer)}")
    if goal < 1:
        return Row(what, *times, f"{1 / ratio:.2f}× its time", f"at most {1 / goal:g}×", ratio >= goal)
    reached = f"{ratio:,.0f}" if ratio >= 10 else f"{ratio:.2f}"
    return Row(what, *times, f"{reached}× faster", f"at least {goal:,g}×", ratio >= goal)


def fresh(*arguments: str) -> None:
    """Run Python in a new process."""
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL, cwd=ROOT)


def peak_megabytes(code: str) -> float:
    """The peak memory of a new Python process that runs `code`, with this folder on its path."""
    probe = "\nprint([line.split()[1] for line in open('/proc/self/status') if 'VmHWM' in line][0])"
    done = subprocess.run(
        [sys.executable, "-c", code + probe],
        check=True,
        capture_output=True,
        text=True,
        cwd=ROOT / "benchmarks",
    )
    return int(done.stdout.split()[-1]) / 1000


def peer_environment() -> dict[str, str]:
    """The environment in which OpenSeesPy finds the libraries that it bundles."""
    spec = importlib.util.find_spec("openseespylinux")
    if spec is None or spec.origin is None:
        return dict(os.environ)
    paths = [str(Path(spec.origin).parent / "lib"), os.environ.get("LD_LIBRARY_PATH", "")]
    return {**os.environ, "LD_LIBRARY_PATH": os.pathsep.join(filter(None, paths))}


def regular_frame(storeys: int, bays: int, **words: Any) -> dict[str, Any]:
    """The tables of a fixed-base frame with q on each beam and H at each floor.

    `words` replace the symbols h, L, EI_c, EI_b, q and H by numbers, and may add EA.
    """
    h, L, EI_c, EI_b, q, H = (words.get(name, name) for name in ("h", "L", "EI_c", "EI_b", "q", "H"))
    axial = {"EA": words["EA"]} if "EA" in words else {}

    def times(count: int, size: Any) -> Any:
        return f"{count}*{size}" if isinstance(size, str) else count * size

    floors, lines = range(1, storeys + 1), range(bays + 1)
    columns = [[f"{s - 1}_{b}", f"{s}_{b}"] for s in floors for b in lines]
    beams = [[f"{s}_{b}", f"{s}_{b + 1}"] for s in floors for b in range(bays)]
    return {
        "nodes": {f"{s}_{b}": [times(b, L), times(s, h)] for s in range(storeys + 1) for b in lines},
        "members": [{"nodes": ends, "EI": EI_c, **axial} for ends in columns]
        + [{"nodes": ends, "EI": EI_b, **axial} for ends in beams],
        "supports": {f"0_{b}": "fixed" for b in lines},
        "loads": [{"member": ends, "qy": times(-1, q)} for ends in beams]
        + [{"node": f"{s}_0", "Fx": H} for s in floors],
    }
