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


@cache
def each_member(count, bays, EA=None, lean=0, settlement=0):
    """In stages: a frame with a symbol for each member's EI, whose first column line may zigzag."""
    floors, lines = range(1, count + 1), range(bays + 1)
    columns = [[f"n{s - 1}_{b}", f"n{s}_{b}"] for s in floors for b in lines]
    beams = [[f"n{s}_{b}", f"n{s}_{b + 1}"] for s in floors for b in range(bays)]
    names = [f"EI_{n}" for n in range(len(columns + beams))]
    axial = {"EA": EA} if EA else {}
    return symstat.Model(
        nodes={
            f"n{s}_{b}": [f"{b}*L + {lean * (s % 2) * (b == 0)}", f"{s}*h"]
            for s in (0, *floors)
            for b in lines
        },
        members=[{"nodes": ends, "EI": EI, **axial} for ends, EI in zip(columns + beams, names, strict=True)],
        supports={f"n0_{b}": "fixed" for b in lines},
        loads=[{"member": ends, "qy": "-q"} for ends in beams]
        + [{"node": f"n{s}_0", "Fx": "H"} for s in floors]
        + [{"node": "n0_1", "uy": -settlement, "rot": settlement}] * bool(settlement),
        values={"h": 3.5, "L": 6, "q": 10, "H": 7, **{EI: 20000 + 500 * n for n, EI in enumerate(names)}},
    ).solve(form="staged")
