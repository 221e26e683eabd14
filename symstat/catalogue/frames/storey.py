"""A storey whose joints are locked against turning and free to sway, as the MCP takes it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import sympy
from sympy import Expr, S, Symbol

from symstat.catalogue.entry import Derived
from symstat.catalogue.members.beam import moments_by_k
from symstat.catalogue.symbolic import collected, neat, solved_for
from symstat.working.steps import Heading, Step, equation, in_order, label, text

k, h, k_m, h_m, Mbar, Tbar, H = sympy.symbols("k h k_m h_m Mbar Tbar H")
PHI, U = label("varphi"), label("u")
NEAR, FAR, OTHER = label("M", "ij"), label("M", "ji"), label("M", "m")
STIFFNESS, SHEAR, SWAY_STIFFNESS = label("S"), label("T"), label("D")


class Column(NamedTuple):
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
    """The sum of k/h² over the columns without a hinge, and over those with one."""

    rigid: Expr = S.Zero
    hinged: Expr = S.Zero

    @property
    def kinds(self) -> dict[bool, Expr]:
        return {hinged: total for hinged, total in ((False, self.rigid), (True, self.hinged)) if total != 0}

    @property
    def stiffness(self) -> Expr:
        """The storey's shear for a unit sway. A column's is proportional to its k/h²."""
        return in_order(
            neat(Column(total, S.One, hinged).shear(S.Zero) / U) for hinged, total in self.kinds.items()
        )

    def working(self) -> Iterator[Step]:
        yield Heading("The columns", 2)
        yield text(
            *("Let the end i of a column turn by ", PHI, " and the storey sway to the right by ", U),
            *(". The chord turns by ", -U / h, ", and the slope-deflection equations give the moments and"),
            " the shear.",
        )
        for hinged in self.kinds:
            column = Column(k, h, hinged)
            near, far = (collected(moment, (PHI, U)) for moment in column.moments(PHI))
            yield text("With a hinge at j:" if hinged else "With both ends rigidly connected:")
            yield equation(NEAR, near)
            yield equation(FAR, far)
            yield equation(SHEAR, (NEAR + FAR) / h, collected(column.shear(PHI), (PHI, U)))
        yield text("All columns share the sway. Summed over them, the shear for a unit sway is")
        yield equation(SWAY_STIFFNESS, self.stiffness)

    def relaxed(self, name: Symbol, definition: Expr, column: Column, other: Column | None = None) -> Derived:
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

    def loaded(self, name: Symbol, column: Column) -> Derived:
        """The moment at a locked end of `column`, once the storey has swayed under its load."""
        sway = solved_for(Tbar + self.stiffness * U - H, U, H - Tbar)
        from_sway = neat(column.moments(S.Zero)[0])
        result = Mbar + neat(from_sway.xreplace({U: sway}), H - Tbar)

        def working() -> Iterator[Step]:
            yield from self.working()
            yield Heading("The load, with the joints locked", 2)
            yield text(
                *("Cut the storey at the tops of its columns. Their shears balance the load ", H),
                *(" above the cut. The loads on the columns supply ", Tbar, " of it, and the sway the rest:"),
            )
            yield equation(in_order([Tbar, SWAY_STIFFNESS * U]), H)
            yield equation(U, sway)
            yield text("The sway adds its moment to that of the member held in place:")
            yield equation(name, in_order([Mbar, from_sway]), result)

        return Derived(result, working)
