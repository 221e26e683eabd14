"""Small models that the kernels' and the charts' tests share."""

from functools import cache
from pathlib import Path

import symstat

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"


@cache
def portal():
    return symstat.load(CASES / "portal.toml").solve()


@cache
def fixed_beam(EI):
    """Both ends fixed, under a uniform load."""
    return symstat.Model(
        nodes={"A": [0, 0], "B": ["L", 0]},
        members=[{"nodes": ["A", "B"], "EI": EI}],
        supports={"A": "fixed", "B": "fixed"},
        loads=[{"member": ["A", "B"], "qy": "-q"}],
        values={"L": 6, "q": 10, "EI": 2},
    ).solve()


@cache
def propped(span="L", at="a", force="P", EI="EI"):
    """A propped cantilever under a force."""
    return symstat.Model(
        nodes={"A": [0, 0], "B": [span, 0]},
        members=[{"nodes": ["A", "B"], "EI": EI}],
        supports={"A": "fixed", "B": "roller"},
        loads=[{"member": ["A", "B"], "at": at, "Fy": f"-{force}"}],
    ).solve()


def storeys(count):
    """A frame of one bay, with q on each beam and H at each floor."""
    floors = range(1, count + 1)
    return symstat.Model(
        nodes={f"{side}{s}": [x, f"{s}*h"] for s in range(count + 1) for side, x in (("A", 0), ("B", "L"))},
        members=[{"nodes": [f"{side}{s - 1}", f"{side}{s}"], "EI": "EI_c"} for s in floors for side in "AB"]
        + [{"nodes": [f"A{s}", f"B{s}"], "EI": "EI_b"} for s in floors],
        supports={"A0": "fixed", "B0": "fixed"},
        loads=[{"member": [f"A{s}", f"B{s}"], "qy": "-q"} for s in floors]
        + [{"node": f"A{s}", "Fx": "H"} for s in floors],
    ).solve()
