"""The coefficients of Stupar's modified Cross procedure, and those that his section 3.5 leaves open."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import sympy
from sympy import Expr, S, Symbol

from symstat.catalogue.entry import FORCE, LENGTH, MOMENT, NUMBER, PER_LENGTH, Derived, Entry, Group, Variable
from symstat.catalogue.members.beam import THEORY, moments_by_k
from symstat.catalogue.members.stiffness import CARRY_OVER, SPANS
from symstat.catalogue.setting import drawing
from symstat.catalogue.symbolic import collected, neat, solved_for
from symstat.core.algebra.formula import Condition
from symstat.core.text.plain import plain
from symstat.model.reader import build_frame
from symstat.working.figures import Mark
from symstat.working.steps import Figure, Heading, Step, equation, figure, in_order, label, sentence, text

k, h, k_m, h_m, Mbar, Tbar, H, K, R, R_p = sympy.symbols("k h k_m h_m Mbar Tbar H K R R_p")
PHI, U = label("varphi"), label("u")
NEAR, FAR, OTHER = label("M", "ij"), label("M", "ji"), label("M", "m")
STIFFNESS, SHEAR, SWAY_STIFFNESS = label("S"), label("T"), label("D")


class StoreyColumn(NamedTuple):
    k: Expr
    h: Expr
    hinged: bool = False  # at its far end

    def moments(self, rotation: Expr) -> tuple[Expr, Expr]:
        """At the near and the far end, when the near one turns and the storey sways to the right."""
        return moments_by_k(self.k, rotation, S.Zero, -U / self.h, self.hinged)

    def shear(self, rotation: Expr) -> Expr:
        return sympy.Add(*self.moments(rotation)) / self.h


@dataclass(frozen=True)
class Storey:
    """A storey whose joints are locked against turning and free to sway.

    It holds the sum of k/h² over the columns without a hinge, and over those with one.
    """

    rigid: Expr = S.Zero
    hinged: Expr = S.Zero

    @property
    def kinds(self) -> dict[bool, Expr]:
        return {hinged: total for hinged, total in ((False, self.rigid), (True, self.hinged)) if total != 0}

    @property
    def stiffness(self) -> Expr:
        """The storey's shear for a unit sway. A column's is proportional to its k/h²."""
        columns = (StoreyColumn(total, S.One, hinged) for hinged, total in self.kinds.items())
        return in_order(neat(column.shear(S.Zero) / U) for column in columns)

    def working(self) -> Iterator[Step]:
        yield Heading("The columns", 2)
        yield sentence(
            "Let the end i of a column turn by {} and the storey sway to the right by {}. The chord turns by "
            "{}, and the slope-deflection equations give the moments and the shear.",
            PHI,
            U,
            -U / h,
        )
        for hinged in self.kinds:
            column = StoreyColumn(k, h, hinged)
            near, far = (collected(moment, (PHI, U)) for moment in column.moments(PHI))
            yield text("With a hinge at j:" if hinged else "With both ends rigidly connected:")
            yield equation(NEAR, near)
            yield equation(FAR, far)
            yield equation(SHEAR, (NEAR + FAR) / h, collected(column.shear(PHI), (PHI, U)))
        yield text("All columns share the sway. Summed over them, the shear for a unit sway is")
        yield equation(SWAY_STIFFNESS, self.stiffness)

    def relaxed(
        self, name: Symbol, definition: Expr, column: StoreyColumn, other: StoreyColumn | None = None
    ) -> Derived:
        """`definition`, in the moments that follow when one end of `column` turns."""
        from_rotation = neat(column.shear(PHI).xreplace({U: S.Zero}))
        sway = solved_for(from_rotation + self.stiffness * U, U)
        moments = dict(zip((NEAR, FAR), column.moments(PHI), strict=True))
        moments |= {OTHER: other.moments(S.Zero)[0]} if other else {}
        moments = {m: neat(value.xreplace({U: sway})) for m, value in moments.items() if definition.has(m)}
        result = neat(definition.xreplace(moments))

        def working() -> Iterator[Step]:
            yield from self.working()
            yield Heading("One joint turns", 2)
            kind = "with a hinge" if column.hinged else "without a hinge"
            yield text(
                f"Turn one end of a column {kind} and keep the other joints locked. No load is added, "
                "so the storey sways until the shears of its columns cancel:"
            )
            yield equation(in_order([from_rotation, SWAY_STIFFNESS * U]), 0)
            yield equation(U, sway)
            yield text("The other column, m, feels the sway alone. The moments are" if other else "Then")
            yield from (equation(moment, value) for moment, value in moments.items())
            yield equation(name, definition, result)

        return Derived(result, working)

    def loaded(self, name: Symbol, column: StoreyColumn) -> Derived:
        """The moment at a locked end of `column`, once the storey has swayed under its load."""
        sway = solved_for(Tbar + self.stiffness * U - H, U, H - Tbar)
        from_sway = neat(column.moments(S.Zero)[0])
        result = Mbar + neat(from_sway.xreplace({U: sway}), H - Tbar)

        def working() -> Iterator[Step]:
            yield from self.working()
            yield Heading("The load, with the joints locked", 2)
            yield sentence(
                "Cut the storey at the tops of its columns. Their shears balance the load {} above the cut. "
                "The loads on the columns supply {} of it, and the sway the rest:",
                H,
                Tbar,
            )
            yield equation(in_order([Tbar, SWAY_STIFFNESS * U]), H)
            yield equation(U, sway)
            yield text("The sway adds its moment to that of the member held in place:")
            yield equation(name, in_order([Mbar, from_sway]), result)

        return Derived(result, working)


PAPER = "A. Stupar, the modified Cross procedure, Građevinar"
SIGNS = (
    "End moments act on the members and, like rotations, are positive counter-clockwise. H is positive to "
    "the right, and a shear when it turns its column clockwise."
)
_ASSUMPTIONS = (
    THEORY,
    "Columns are vertical and beams horizontal. All are prismatic and keep their length.",
    "The joints are locked against turning and free to sway.",
)
VARIABLES = (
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
        labels, marks = {0: k, 1: k_m}, [Mark("i", 2, PHI)]
        picture = drawing(frame, {h: 4, h_m: 3}, member_labels=labels, marks=marks, dimensions=False)
        return figure(picture, caption="A storey, which may have any number of columns.")

    def entry(self, name: str, title: str, definition: Expr | None, *hinges: bool) -> Entry:
        """`hinges` are those of this column and of the other. Without a definition: the fixed-end moment."""
        columns = [
            StoreyColumn(*sizes) for sizes in zip((k, k_m), (h, self.other_height), hinges, strict=False)
        ]
        used = {s for c in columns for s in (c.k, c.h)} | self.storey.rigid.free_symbols
        used |= self.storey.hinged.free_symbols
        if definition is None:
            symbol, derive = NEAR, partial(self.storey.loaded, NEAR, columns[0])
            used |= {Mbar, H, Tbar}
        else:
            symbol = STIFFNESS if definition.has(PHI) else label("c", "im" if hinges[1:] else "ij")
            derive = partial(self.storey.relaxed, symbol, definition, *columns)
            used -= {h} if K in used else set()
        sketch = partial(self.sketch, hinges[0], hinges[1] if hinges[1:] else self.storey.hinged != 0)
        source = f"{PAPER}, " + ("3.5 (stated there without derivation)" if self.title else "3.1 to 3.3")
        assumptions, limits = (*_ASSUMPTIONS, self.assumption), tuple(self.limits(columns))
        group = Group(self.prefix, f"MCP{self.title}", sketch, SIGNS, assumptions, source, limits)
        result = symbol, MOMENT if symbol in (NEAR, STIFFNESS) else NUMBER
        return group.entry(name, title, result, (v for v in VARIABLES if v.symbol in used), derive)

    def limits(self, columns: list[StoreyColumn]) -> Iterator[Condition]:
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
        title = f"carry-over to {ends} of another column"
        yield variant.entry("carry_over_storey", title, across, hinged, hinged)
        yield variant.entry("fixed_end", "fixed-end moment of a column", None, hinged)
        if variant is EQUAL:
            yield _beam_entry(column, "mcp.beam_stiffness", "MCP: rotational stiffness of a beam", "fixed")
            yield _beam_entry(far, "mcp.beam_carry_over", "MCP: carry-over along a beam", "fixed")
    kinds = {"continuous": False, "hinged": True}
    for kind, hinged in kinds.items():
        column = HINGED.entry(f"stiffness_{kind}", f"stiffness of a {kind} column", stiffness, hinged)
        yield column
        if not hinged:
            yield HINGED.entry("carry_over", "carry-over to a continuous column's far end", along, hinged)
        for other, also in kinds.items():
            title = f"carry-over from a {kind} column to a {other} one"
            yield HINGED.entry(f"carry_over_{kind}_to_{other}", title, across, hinged, also)
        yield HINGED.entry(f"fixed_end_{kind}", f"fixed-end moment of a {kind} column", None, hinged)
    title = "MCP, hinged members: stiffness of a beam hinged at its far end"
    yield _beam_entry(column, "mcp.hinged.beam_stiffness", title, "pinned")
