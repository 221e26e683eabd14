"""Open thin-walled sections, and the column of four walls from its section to its critical weight."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, partial

import sympy
from sympy import Expr, S, Symbol

from symstat.catalogue.buckling import heavy, torsion, walls
from symstat.catalogue.buckling.linkage import SOURCE
from symstat.catalogue.buckling.walls import Walls
from symstat.catalogue.entry import (
    FORCE,
    LENGTH,
    NUMBER,
    Derived,
    Dimension,
    Entry,
    Group,
    RootRange,
    Variable,
)
from symstat.catalogue.roots import first_root
from symstat.catalogue.symbolic import neat
from symstat.working.figures import Plot, Series
from symstat.working.steps import Figure, Heading, Step, equation, figure, label, sentence, text

A, b, d, h, t, t_f, t_w, E = sympy.symbols("A b d h t t_f t_w E")
ZERO, SECOND, SIXTH = S.Zero, Dimension(0, 4), Dimension(0, 6)

_TOP = [(b, h / 2), (ZERO, h / 2), (ZERO, -h / 2)]
_PLATES = (b * t_f, h * t_w, b * t_f)
CHANNEL = Walls([*_TOP, (b, -h / 2)], _PLATES)
ZED = Walls([*_TOP, (-b, -h / 2)], _PLATES)
LIPPED = Walls([(b, h / 2 - d), *CHANNEL.corners, (b, d - h / 2)], [side * t for side in (d, b, h, b, d)])
FOUR = Walls([(i * b, j * b) for i, j in ((0, 0), (1, 0), (1, 1), (2, 1), (2, 0))], [A] * 4)

_PROPERTIES = {
    "centroid": ("centroid, from the web", walls.XI_G, LENGTH),
    "shear_centre": ("shear centre, from the web", walls.XI_S, LENGTH),
    "I_xi": ("second moment about the axis across the web", walls.I_XI, SECOND),
    "I_eta": ("second moment about the axis along the web", walls.I_ETA, SECOND),
    "I_mixed": ("product moment", walls.I_MIXED, SECOND),
    "warping": ("warping constant", walls.WARPING, SIXTH),
}
_DRAWN = {b: S.One, h: S(2), d: sympy.Rational(1, 3)}
_SIGNS = "ξ points right and η up, as in the sketch. Second moments are about the centroid."
_THIN = "The walls are thin and rigidly joined. Lengths are those of their middle lines."


def _sketch(section: Walls) -> Figure:
    def drawn(*point: Expr) -> tuple[float, float]:
        xi, eta = (float(part.xreplace(dict.fromkeys(part.free_symbols, S.One) | _DRAWN)) for part in point)
        return xi, eta

    known = section.properties
    points = {"centroid G": (walls.XI_G, walls.ETA_G), "shear centre S": (walls.XI_S, walls.ETA_S)}
    marked = [Series([drawn(*map(known.get, names))], title, markers=True) for title, names in points.items()]
    line = Series([drawn(*corner) for corner in section.corners], "walls")
    caption = "The middle line, for b = 1 and walls of one thickness."
    return figure(Plot([line, *marked], Symbol("xi"), Symbol("eta")), caption=caption)


def _property(section: Walls, name: Symbol) -> Derived:
    return Derived(section.properties[name], section.working)


@cache
def _ratios() -> dict[Expr, Expr]:
    """Those of the four walls' uncoupled critical loads."""
    known = FOUR.principal
    twist = FOUR.properties[walls.WARPING] / known[walls.RADIUS**2]
    return {
        torsion.t_y: neat(known[walls.I_Y] / known[walls.I_X]),
        torsion.t_z: neat(twist / known[walls.I_X]),
    }


def _ratios_working() -> Iterator[Step]:
    yield from FOUR.principal_working()
    yield text(
        "Bending along y alone, and torsion alone, take these multiples of the load for bending along x:"
    )
    yield equation(torsion.t_y, walls.I_Y / walls.I_X, _ratios()[torsion.t_y])
    yield equation(torsion.t_z, walls.WARPING / (walls.I_X * walls.RADIUS**2), _ratios()[torsion.t_z])


def _principal(name: Expr) -> Derived:
    return Derived((FOUR.principal | _ratios())[name], _ratios_working)


@cache
def _coupling() -> Derived:
    cubic, known = torsion.cubic(), FOUR.principal
    offsets = {torsion.x_G: known[walls.X_G], torsion.y_G: known[walls.Y_G]}
    section = _ratios() | offsets | {torsion.r: sympy.sqrt(known[walls.RADIUS**2])}
    left = sympy.expand(neat(cubic.expr.xreplace(section))).primitive()[1]

    def working() -> Iterator[Step]:
        yield from _ratios_working()
        yield Heading("The coupling", 2)
        yield text(
            "The critical load is ", torsion.c, " times that for bending along x. By flexural_torsional.cubic"
        )
        yield equation(cubic.expr, 0)
        yield text("which for this section is")
        yield equation(left, 0)

    assert cubic.root
    return Derived(left, working, RootRange(torsion.c, cubic.root.low, cubic.root.high.xreplace(section)))


def _weight() -> Derived:
    coupling = _coupling()
    assert coupling.root
    c = sympy.N(first_root(coupling.expr, coupling.root, {}), 30)
    alone = heavy.critical().expr
    result = c * alone.xreplace({heavy.K: E * FOUR.principal[walls.I_X]})
    return coupling.then(
        result,
        equation(torsion.c, c),
        Heading("Under its own weight", 2),
        sentence(
            "For bending along x alone, heavy.critical gives {}, with {} = {}. So",
            alone,
            heavy.K,
            E * walls.I_X,
        ),
        equation(heavy.CRITICAL, torsion.c * alone, result),
    )


def _group(name: str, title: str, section: Walls, source: str, *assumptions: str) -> Callable[..., Entry]:
    sketch = partial(_sketch, section)
    return Group(f"thin_walled.{name}", title, sketch, _SIGNS, (_THIN, *assumptions), source).entry


def _sections() -> Iterator[Entry]:
    sizes = (Variable(b, "width of a flange", LENGTH), Variable(h, "height of the web", LENGTH))
    plates = (
        *sizes,
        Variable(t_f, "thickness of a flange", LENGTH),
        Variable(t_w, "thickness of the web", LENGTH),
    )
    lipped = (*sizes, Variable(d, "depth of a lip", LENGTH), Variable(t, "thickness of the walls", LENGTH))
    of_channel = ("centroid", "shear_centre", "I_xi", "I_eta", "warping")
    for name, system, section, variables, wanted in (
        ("channel", "Channel", CHANNEL, plates, of_channel),
        ("lipped_channel", "Lipped channel", LIPPED, lipped, of_channel),
        ("zed", "Z section", ZED, plates, ("I_xi", "I_eta", "I_mixed", "warping")),
    ):
        entry = _group(name, system, section, "Vlasov's theory of thin-walled bars")
        for key in wanted:
            title, symbol, dimension = _PROPERTIES[key]
            yield entry(key, title, (symbol, dimension), variables, partial(_property, section, symbol))


def _four_walls() -> Iterator[Entry]:
    source = f"{SOURCE}, the example after equation 154; the section is inferred from its figures"
    assumptions = (
        "x and y are the principal axes through the shear centre, and the column is weakest along x.",
        "Bending and twist have the same end conditions, and torsion is resisted by warping alone.",
    )
    entry = _group("four_walls", "Column of four walls", FOUR, source, *assumptions)
    sizes = (Variable(A, "area of one wall", Dimension(0, 2)), Variable(b, "width of a wall", LENGTH))
    for name, title, key, symbol, dimension in (
        ("I_x", "least second moment", walls.I_X, walls.I_X, SECOND),
        ("I_y", "greatest second moment", walls.I_Y, walls.I_Y, SECOND),
        ("x_G", "x of the centroid", walls.X_G, walls.X_G, LENGTH),
        ("y_G", "y of the centroid", walls.Y_G, walls.Y_G, LENGTH),
        ("gyration", "squared polar radius of gyration", walls.RADIUS**2, label("rho"), Dimension(0, 2)),
        ("t_y", "load for bending along y over that along x", torsion.t_y, torsion.t_y, NUMBER),
        ("t_z", "load for torsion over that for bending along x", torsion.t_z, torsion.t_z, NUMBER),
    ):
        yield entry(name, title, (symbol, dimension), sizes, partial(_principal, key))
    warping = partial(_property, FOUR, walls.WARPING)
    yield entry("warping", "warping constant", (walls.WARPING, SIXTH), sizes, warping)
    coupling = Variable(torsion.c, "critical load over that for bending along x alone")
    yield entry("coupling", "the cubic for its coupling", (torsion.c, NUMBER), [coupling], _coupling)
    column = (
        *sizes,
        Variable(E, "modulus of elasticity", Dimension(1, -2)),
        Variable(heavy.H, "height", LENGTH),
    )
    yield entry("critical", "critical weight as a cantilever", (heavy.CRITICAL, FORCE), column, _weight)


def entries() -> Iterator[Entry]:
    yield from _sections()
    yield from _four_walls()
