"""Steel frames in kN and m."""

import symstat

E, FY = 210e6, 355e3
HEB240 = {"EI": E * 11260e-8, "EA": E * 106e-4, "A": 106e-4, "W_pl": 1053e-6, "fy": FY, "curve": "b"}
IPE240 = {"EI": E * 3892e-8, "EA": E * 39.1e-4, "A": 39.1e-4, "W_pl": 366.6e-6, "fy": FY, "curve": "a"}
N_RK, M_RK, EI = 106e-4 * FY, 1053e-6 * FY, HEB240["EI"]
UNITS = {"force": "kN", "length": "m"}


def column(loads, top=None, foot="pinned", height=6, section=HEB240, **tables):
    """From A up to B, where it is held sideways unless `top` is given."""
    return symstat.Model(
        nodes={"A": [0, 0], "B": [0, height]},
        members=[{"nodes": ["A", "B"], **section}],
        supports={"A": foot, "B": {"ux": "fixed"} if top is None else top},
        loads=loads,
        **{"units": UNITS} | tables,
    )


def storeys(weights, height=4, feet="fixed", H=0):
    """A regular frame: `weights[s][b]` acts down on line b at floor s + 1."""
    lines, floors = range(len(weights[0])), range(1, len(weights) + 1)
    return {
        "nodes": {f"{s}{b}": [6 * b, height * s] for s in (0, *floors) for b in lines},
        "members": [{"nodes": [f"{s - 1}{b}", f"{s}{b}"], **HEB240} for s in floors for b in lines]
        + [{"nodes": [f"{s}{b - 1}", f"{s}{b}"], **IPE240} for s in floors for b in lines[1:]],
        "supports": {f"0{b}": feet for b in lines},
        "loads": [{"node": f"{s}{b}", "Fy": -weights[s - 1][b], "Fx": H} for s in floors for b in lines],
        "units": UNITS,
    }


def found(model, **options):
    """What the check finds for the only combination."""
    (only,) = (
        (symstat.Model(**model) if isinstance(model, dict) else model).check(**options).combinations.values()
    )
    return only
