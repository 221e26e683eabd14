"""Level cantilevers, crossing beams, the tripod and the balcony girder, by unit loads."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import sympy
from sympy import Expr, cos, pi, sin

from symstat.catalogue.entry import BENDING, FORCE, LENGTH, MOMENT, Derived, Entry, Group, Variable
from symstat.catalogue.members.beam import AXIAL_STIFFNESS, EA, EI, SECTION, Keys
from symstat.catalogue.setting import drawing
from symstat.catalogue.structures import work
from symstat.catalogue.structures.work import POINT, RADIUS, THETA, UNIFORM, P, R, WorkTerm, q
from symstat.catalogue.symbolic import neat, solved_for
from symstat.core.text.expression import X
from symstat.model.reader import build_frame
from symstat.working.steps import Figure, Step, equation, figure, label, sentence, text

a, b, h, GJ, EI_1, EI_2 = sympy.symbols("a b h GJ EI_1 EI_2")
M, M_0, N, T, P_1, DELTA, PHI, s = map(label, ("M", "M_0", "N", "T", "P_1", "delta", "varphi", "s"))
_SECTION = {"EI": EI, "GJ": GJ}


def _bent_cantilever() -> Derived:
    bending = P * X**2 / EI
    deflection, shown = work.summed(
        DELTA, WorkTerm(bending, b), WorkTerm(bending, a), WorkTerm(P * b**2 / GJ, a)
    )
    said = sentence(
        "At {} from its outer end, each arm bends under {}. The arm at the wall also twists under {}. "
        "A unit force on the tip gives the same without {}, so",
        *(X, -P * X, P * b, P),
    )
    return Derived(deflection, lambda: (said, shown))


def _quarter_circle() -> Derived:
    bending, twisting = -R * sin(THETA), R * (1 - cos(THETA))
    terms = (WorkTerm(P * lever**2 * R / by, pi / 2, THETA) for lever, by in ((bending, EI), (twisting, GJ)))
    deflection, shown = work.summed(DELTA, *terms)
    steps = (
        sentence("At the angle {} from the tip, the force bends and twists the girder by", THETA),
        equation(M, P * bending),
        equation(T, P * twisting),
        sentence("A unit force on the tip gives the same without {}, so", P),
        shown,
    )
    return Derived(deflection, lambda: steps)


def _grillage_share() -> Derived:
    first, second = (WorkTerm(2 * (X / 2) ** 2 / by, span / 2) for span, by in ((a, EI_1), (b, EI_2)))
    share, closing = work.redundant(P_1, [second._replace(integrand=-P * second.integrand)], [first, second])
    said = sentence(
        "Part the beams, leave the force on the second, and take the force {} that it hands to the first as "
        "the redundant. At {} from a support, a unit force at the middle of a beam gives the moment {}. Both "
        "halves of a beam are alike, so",
        *(P_1, X, X / 2),
    )
    return Derived(share, lambda: (said, *closing))


def _grillage_deflection() -> Derived:
    share = _grillage_share()
    per_share, shown = work.summed(DELTA, WorkTerm(2 * P_1 * (X / 2) ** 2 / EI_1, a / 2))
    deflection = neat(per_share.xreplace({P_1: share.expr}))
    return share.then(deflection, text("The first beam sinks by"), shown, equation(DELTA, deflection))


def _tripod() -> Derived:
    leg = sympy.sqrt(a**2 + h**2)
    force = solved_for(3 * N * h / s + P, N)
    per_length, shown = work.summed(DELTA, WorkTerm(3 * force**2 / (P * EA), s))
    deflection = per_length.xreplace({s: leg})
    steps = (
        text("The legs have the same length, and by symmetry the same force. The apex is in balance:"),
        equation(s, leg),
        equation(3 * N * h / s + P, 0),
        equation(N, force),
        sentence("A unit force on the apex gives the same without {}, so", P),
        shown,
        equation(DELTA, deflection),
    )
    return Derived(deflection, lambda: steps)


def _balcony(name: Expr) -> Derived:
    """The moment M_0 at the middle, or M or T at the wall."""
    # The load on the piece R dφ, which lies at the angle φ from the section, has these levers about it.
    levers = {M: R * sin(PHI), T: R * (1 - cos(PHI))}
    units, stiffness = {M: cos(THETA), T: sin(THETA)}, {M: EI, T: GJ}
    loaded = {key: work.summed(key, WorkTerm(-q * R * lever, THETA, PHI)) for key, lever in levers.items()}
    of_load, of_unit = (
        [WorkTerm(state[key] * units[key] * R / stiffness[key], pi / 2, THETA) for key in (M, T)]
        for state in ({key: value for key, (value, _) in loaded.items()}, units)
    )
    middle, closing = work.redundant(M_0, of_load, of_unit)
    steps: tuple[Step, ...] = (
        sentence(
            "Cut the girder at its middle. By symmetry the cut carries no shear and no torsion, only a "
            "moment {}. At the angle {} from it, the load gives",
            M_0,
            THETA,
        ),
        *(shown for _, shown in loaded.values()),
        sentence(
            "A unit {} bends it by {} and twists it by {}. The cut does not turn:", M_0, *units.values()
        ),
        *closing,
    )
    found = Derived(middle, lambda: steps)
    if name == M_0:
        return found
    at_wall = (loaded[name][0] + M_0 * units[name]).xreplace({THETA: pi / 2})
    result = neat(at_wall.xreplace({M_0: middle}))
    sides = dict.fromkeys((name, at_wall, result))
    return found.then(result, sentence("At the wall, {} = {}:", THETA, pi / 2), equation(*sides))


def _sketch(nodes: Keys, members: dict[str, Keys], supports: Keys, load: Keys) -> Figure:
    listed = [{"nodes": list(ends), **keys} for ends, keys in members.items()]
    frame = build_frame(nodes=nodes, members=listed, supports=supports, loads=[load])
    return figure(drawing(frame, {a: 4, b: 3, h: 6}), caption="The structure and its load.")


def _bent_sketch() -> Figure:
    nodes = {"A": [0, 0, 0], "B": [a, 0, 0], "C": [a, 0, b]}
    return _sketch(nodes, {"AB": _SECTION, "BC": _SECTION}, {"A": "fixed"}, {"node": "C", "Fy": -P})


def _quarter_sketch() -> Figure:
    members: dict[str, Keys] = {"AB": {**_SECTION, "arc": {"centre": [0, 0, 0]}}}
    return _sketch({"A": [R, 0, 0], "B": [0, 0, R]}, members, {"A": "fixed"}, {"node": "B", "Fy": -P})


def _grillage_sketch() -> Figure:
    ends = {"A": [-a / 2, 0, 0], "B": [a / 2, 0, 0], "C": [0, 0, -b / 2], "D": [0, 0, b / 2]}
    members: dict[str, Keys] = {f"{end}O": {"EI": EI_1 if end in "AB" else EI_2} for end in ends}
    return _sketch({**ends, "O": [0, 0, 0]}, members, dict.fromkeys(ends, "pinned"), {"node": "O", "Fy": -P})


def _tripod_sketch() -> Figure:
    feet = {foot: [a * cos(2 * pi * n / 3), 0, a * sin(2 * pi * n / 3)] for n, foot in enumerate("ABC")}
    legs: dict[str, Keys] = {f"{foot}D": {"type": "bar", "EA": EA} for foot in feet}
    return _sketch({**feet, "D": [0, h, 0]}, legs, dict.fromkeys(feet, "pinned"), {"node": "D", "Fy": -P})


def _balcony_sketch() -> Figure:
    members: dict[str, Keys] = {"AB": {**_SECTION, "arc": {"rise": R}, "up": [0, 0, 1]}}
    nodes = {"A": [-R, 0, 0], "B": [R, 0, 0]}
    return _sketch(nodes, members, dict.fromkeys(nodes, "fixed"), {"member": ["A", "B"], "qy": -q})


def _group(system: str, sketch: Callable[[], Figure], assumption: str) -> Group:
    signs = "Deflections are positive downwards, and bending moments for sagging."
    return Group("space", system, sketch, signs, (work.THEORY, assumption), work.UNIT_LOADS)


def entries() -> Iterator[Entry]:
    sinks, tip = (DELTA, LENGTH), "deflection under a force on the tip"
    prismatic = "The section is constant, twists without warping and has no shear strain."
    section = (SECTION, Variable(GJ, "torsional stiffness", BENDING))
    arms = (Variable(a, "length of the arm A-B", LENGTH), Variable(b, "length of the arm B-C", LENGTH))
    entry = _group("Level cantilever with a right-angled corner", _bent_sketch, prismatic).entry
    yield entry("bent_cantilever", tip, sinks, (POINT, *arms, *section), _bent_cantilever)
    entry = _group("Level cantilever bent to a quarter circle", _quarter_sketch, prismatic).entry
    yield entry("quarter_circle", tip, sinks, (POINT, RADIUS, *section), _quarter_circle)

    simple = "Both beams are prismatic and simply supported, and cross at their middles, under the force."
    entry = _group("Grillage of two beams", _grillage_sketch, simple).entry
    beams = (
        POINT,
        Variable(a, "span of the first beam, A-B", LENGTH),
        Variable(b, "span of the second beam, C-D", LENGTH),
        Variable(EI_1, "bending stiffness of the first beam", BENDING),
        Variable(EI_2, "bending stiffness of the second beam", BENDING),
    )
    yield entry("grillage.share", "force that the first carries", (P_1, FORCE), beams, _grillage_share)
    yield entry("grillage.deflection", "deflection of the crossing", sinks, beams, _grillage_deflection)

    entry = _group("Tripod", _tripod_sketch, "Three equal bars stand evenly on a circle.").entry
    sizes = (Variable(a, "radius of the feet's circle", LENGTH), Variable(h, "height of the apex", LENGTH))
    yield entry("tripod", "deflection of the apex", sinks, (POINT, *sizes, AXIAL_STIFFNESS), _tripod)

    fixed = f"Both ends are fixed, and the load is uniform along the girder. {prismatic}"
    group = _group("Semicircular balcony girder", _balcony_sketch, fixed)
    signs = f"{group.signs} Torsion is positive when its vector points out of the girder at the left wall, A."
    entry = replace(group, signs=signs).entry
    for name, title, symbol in (
        ("middle_moment", "bending moment at the middle", M_0),
        ("wall_moment", "bending moment at a wall", M),
        ("wall_torsion", "torsion at a wall", T),
    ):
        derive = partial(_balcony, symbol)
        yield entry(f"balcony.{name}", title, (symbol, MOMENT), (UNIFORM, RADIUS, *section), derive)
