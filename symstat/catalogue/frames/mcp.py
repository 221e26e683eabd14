"""The coefficients of Stupar's modified Cross procedure, and those that his section 3.5 leaves open."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import sympy
from sympy import Expr, S, Symbol

from symstat.catalogue.entry import FORCE, LENGTH, MOMENT, NUMBER, PER_LENGTH, Derived, Entry, Variable
from symstat.catalogue.frames.storey import (
    FAR,
    NEAR,
    OTHER,
    PHI,
    STIFFNESS,
    Column,
    H,
    Mbar,
    Storey,
    Tbar,
    h,
    h_m,
    k,
    k_m,
)
from symstat.catalogue.members.beam import THEORY, drawing
from symstat.catalogue.members.stiffness import CARRY_OVER, SPANS
from symstat.core.algebra.formula import Condition
from symstat.core.text.plain import plain
from symstat.model.reader import build_frame
from symstat.working.figures import Mark
from symstat.working.steps import Figure, Step, equation, figure, label, text

K, R, R_p = sympy.symbols("K R R_p")
PAPER = "A. Stupar, the modified Cross procedure, Građevinar"
_SIGNS = (
    "End moments act on the members and, like rotations, are positive counter-clockwise. H is positive to "
    "the right, and a shear when it turns its column clockwise."
)
_VARIABLES = (
    Variable(Mbar, "moment at this end of the column when the storey is held in place", MOMENT, signed=True),
    Variable(H, "horizontal load on everything above the column tops", FORCE, signed=True),
    Variable(Tbar, "sum of the shears at the column tops when the storey is held", FORCE, signed=True),
    Variable(k, "EI/height of this column", MOMENT),
    Variable(h, "height of this column", LENGTH),
    Variable(k_m, "EI/height of the other column", MOMENT),
    Variable(h_m, "height of the other column", LENGTH),
    Variable(K, "sum of EI/height over the storey's columns", MOMENT),
    Variable(R, "sum of EI/height³ over the columns without a hinge", PER_LENGTH, may_vanish=True),
    Variable(R_p, "sum of EI/height³ over the columns with one hinge", PER_LENGTH, may_vanish=True),
)


@dataclass(frozen=True)
class Variant:
    prefix: str
    title: str
    storey: Storey
    assumption: str
    other_height: Symbol = h

    def sketch(self, own: bool, other: bool) -> Figure:
        frame = build_frame(
            nodes={"j": [0, 0], "i": [0, h], "m": [6, h], "n": [6, h - self.other_height]},
            members=[{"nodes": list(ends), "EI": 1} for ends in ("ji", "nm", "im")],
            supports={"j": "pinned" if own else "fixed", "n": "pinned" if other else "fixed"},
            loads=[{"node": "m", "Fx": H}],
        )
        options = {"member_labels": {0: k, 1: k_m}, "marks": [Mark("i", 2, PHI)], "dimensions": False}
        caption = "A storey, which may have any number of columns."
        return figure(drawing(frame, {h: 4, h_m: 3}, **options), caption=caption)

    def entry(self, name: str, title: str, definition: Expr | None, *hinges: bool) -> Entry:
        """`hinges` are those of this column and of the other. Without a definition: the fixed-end moment."""
        columns = [Column(*sizes) for sizes in zip((k, k_m), (h, self.other_height), hinges, strict=False)]
        used = {s for c in columns for s in (c.k, c.h)} | self.storey.rigid.free_symbols
        used |= self.storey.hinged.free_symbols
        if definition is None:
            symbol, derive = NEAR, partial(self.storey.loaded, NEAR, columns[0])
            used |= {Mbar, H, Tbar}
        else:
            symbol = STIFFNESS if definition.has(PHI) else label("c", "im" if hinges[1:] else "ij")
            derive = partial(self.storey.relaxed, symbol, definition, *columns)
            used -= {h} if K in used else set()
        return Entry(
            f"{self.prefix}.{name}",
            f"MCP{self.title}: {title}",
            symbol,
            MOMENT if symbol in (NEAR, STIFFNESS) else NUMBER,
            tuple(variable for variable in _VARIABLES if variable.symbol in used),
            derive,
            partial(self.sketch, hinges[0], hinges[1] if hinges[1:] else self.storey.hinged != 0),
            _SIGNS,
            (
                THEORY,
                "Columns are vertical and beams horizontal. All are prismatic and keep their length.",
                "The joints are locked against turning and free to sway.",
                self.assumption,
            ),
            f"{PAPER}, " + ("3.5 (stated there without derivation)" if self.title else "3.1 to 3.3"),
            tuple(self._limits(columns)),
        )

    def _limits(self, columns: list[Column]) -> Iterator[Condition]:
        for hinged, total in self.storey.kinds.items():
            scale = h**2 if total.has(K) else S.One
            if own := sympy.Add(*(scale * c.k / c.h**2 for c in columns if c.hinged == hinged)):
                message = f"{plain(scale * total)} includes {plain(own)}, so it cannot be less"
                yield Condition(scale * total - own, ">=", message)


EQUAL = Variant("mcp", "", Storey(K / h**2), "The storey's columns have one height and no hinges.")
UNEQUAL = Variant(
    "mcp.unequal", ", unequal heights", Storey(R), "The columns differ in height and have no hinges.", h_m
)
PINNED = Variant(
    "mcp.pinned", ", pinned feet", Storey(hinged=K / h**2), "The columns have one height and pinned feet."
)
HINGED = Variant(
    "mcp.hinged",
    ", hinged members",
    Storey(R, R_p),
    "The columns may differ in height. A continuous column has no hinge. A hinged column has one, at its "
    "head or its foot, and a pinned foot counts as one. A column with two hinges is in neither sum. "
    "Mbar and Tbar allow for the hinges.",
    h_m,
)


def _beam(far: str, carry_over: bool) -> Derived:
    derived = SPANS[far].carry_over() if carry_over else SPANS[far].stiffness()
    result = derived.expr.xreplace({Symbol("EI"): k * Symbol("l")})

    def working() -> Iterator[Step]:
        yield text("A sway moves a beam along its axis and does not turn its chord, so it acts as if held.")
        yield from derived.working()
        if not carry_over:
            yield equation(label("S", "i"), result, note="with k = EI/l")

    return Derived(result, working)


def _beam_entry(like: Entry, name: str, title: str, far: str) -> Entry:
    carry_over = like.dimension == NUMBER
    return replace(
        like,
        name=name,
        title=title,
        symbol=CARRY_OVER if carry_over else label("S", "i"),
        variables=() if carry_over else (Variable(k, "EI/length of the beam", MOMENT),),
        derive=partial(_beam, far, carry_over),
        sketch=SPANS[far].sketch,
        limits=(),
    )


def entries() -> Iterator[Entry]:
    stiffness, along, across = NEAR / PHI, FAR / NEAR, OTHER / NEAR
    for variant in (EQUAL, UNEQUAL, PINNED):
        hinged = variant is PINNED
        yield (column := variant.entry("stiffness", "rotational stiffness of a column", stiffness, hinged))
        if not hinged:
            yield (far := variant.entry("carry_over", "carry-over to a column's far end", along, hinged))
        ends = "the head" if hinged else "both ends"
        yield variant.entry(
            "carry_over_storey", f"carry-over to {ends} of another column", across, hinged, hinged
        )
        yield variant.entry("fixed_end", "fixed-end moment of a column", None, hinged)
        if variant is EQUAL:
            yield _beam_entry(column, "mcp.beam_stiffness", "MCP: rotational stiffness of a beam", "fixed")
            yield _beam_entry(far, "mcp.beam_carry_over", "MCP: carry-over along a beam", "fixed")
    kinds = {"continuous": False, "hinged": True}
    for kind, hinged in kinds.items():
        yield (
            column := HINGED.entry(f"stiffness_{kind}", f"stiffness of a {kind} column", stiffness, hinged)
        )
        if not hinged:
            yield HINGED.entry("carry_over", "carry-over to a continuous column's far end", along, hinged)
        for other, also in kinds.items():
            title = f"carry-over from a {kind} column to a {other} one"
            yield HINGED.entry(f"carry_over_{kind}_to_{other}", title, across, hinged, also)
        yield HINGED.entry(f"fixed_end_{kind}", f"fixed-end moment of a {kind} column", None, hinged)
    title = "MCP, hinged members: stiffness of a beam hinged at its far end"
    yield _beam_entry(column, "mcp.hinged.beam_stiffness", title, "pinned")
