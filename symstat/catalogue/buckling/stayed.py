"""A pinned column held at mid-height by cables, which act as a spring."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

import sympy
from sympy import Expr

from symstat.analysis.linear import displacement
from symstat.catalogue.buckling import column as common
from symstat.catalogue.buckling import mid_spring
from symstat.catalogue.buckling.column import CRITICAL
from symstat.catalogue.buckling.functions import ELASTIC, L, P, u
from symstat.catalogue.buckling.linkage import SOURCE
from symstat.catalogue.buckling.mid_spring import C, K
from symstat.catalogue.entry import (
    FORCE,
    LENGTH,
    NUMBER,
    PER_LENGTH,
    Derived,
    Entry,
    Row,
    Variable,
    from_rows,
)
from symstat.catalogue.members.beam import drawing
from symstat.core.algebra.formula import Condition
from symstat.model.quantity import Quantity
from symstat.model.reader import build_frame
from symstat.working.steps import Figure, Heading, Step, equation, figure, label, text

EA, H, alpha = sympy.symbols("EA H alpha")


@cache
def _stiffness() -> Derived:
    """The taut cable, as a bar whose upper end the column keeps at its height."""
    s, F = sympy.symbols("s F")
    state = displacement.solve(
        build_frame(
            nodes={"G": [-s * sympy.sin(alpha), 0], "B": [0, s * sympy.cos(alpha)]},
            members=[{"nodes": ["G", "B"], "type": "bar", "EA": EA}],
            supports={"G": "pinned", "B": "roller"},
            loads=[{"node": "B", "Fx": F}],
        )
    )
    force, moved = (state.formula(q).expr for q in (Quantity("N", ("G", "B")), Quantity("ux", ("B",))))
    length = H / (2 * sympy.cos(alpha))
    result = (F / moved).xreplace({s: length})

    def working() -> Iterator[Step]:
        yield Heading("The cables as a spring", 2)
        yield text(
            "Push the middle of the column sideways with ", F, ". One cable goes slack. The other carries"
        )
        yield equation(label("N"), force)
        yield text("It has the length ", s, ". By the unit-load method its stretch lets the middle move by")
        yield equation(label("v"), label("N") * (force / F) * s / EA, moved)
        yield equation(s, length)
        yield equation(C, F / label("v"), result)

    return Derived(result, working)


def _with_cables(derive: Callable[[], Derived]) -> Derived:
    column, spring = derive(), _stiffness()

    def stayed(expr: Expr) -> Expr:
        return expr.xreplace({C: spring.expr, L: H})

    def working() -> Iterator[Step]:
        yield from spring.working()
        yield text(
            "From here on it is the column with a spring at mid-height, of the length ", L, " = ", H, "."
        )
        yield from column.working()
        yield Heading("With the cables", 2)
        result = stayed(column.expr)
        yield equation(result, 0) if column.root else equation(CRITICAL, result, relation="≈")

    root = column.root and replace(
        column.root, outcomes=tuple((n, stayed(e)) for n, e in column.root.outcomes)
    )
    limits = tuple(replace(limit, expr=stayed(limit.expr)) for limit in column.limits)
    return Derived(stayed(column.expr), working, root, limits)


def _sketch() -> Figure:
    reach = H / 2
    frame = build_frame(
        nodes={"A": [0, 0], "B": [0, H / 2], "D": [0, H], "G": [-reach, 0], "J": [reach, 0]},
        members=[
            *({"nodes": list(nodes), "EI": K} for nodes in ("AB", "BD")),
            *({"nodes": [anchor, "B"], "type": "bar", "EA": EA} for anchor in "GJ"),
        ],
        supports={"A": "pinned", "G": "pinned", "J": "pinned", "D": {"ux": "fixed"}},
        loads=[{"node": "D", "Fy": -P}],
    )
    picture = drawing(frame, member_labels={1: K, 2: EA}, dimensions=False)
    return figure(picture, caption="The stayed column, of the height H. A cable meets it at the angle α.")


def _rows() -> Iterator[Row]:
    cables = (
        Variable(EA, "axial stiffness of a cable", FORCE),
        Variable(H, "height of the column", LENGTH),
        Variable(alpha, "angle between a cable and the column, in radians"),
    )
    whole = (*cables, mid_spring.SECTION)
    argument = Variable(u, "(H/2) sqrt(P/K), with P the axial force")
    yield Row("stiffness", "stiffness of the stays", C, PER_LENGTH, cables, _stiffness)
    exact = partial(_with_cables, mid_spring.exact)
    yield Row("equation", "characteristic equation", u, NUMBER, (argument, *whole), exact)
    for name, (title, _) in mid_spring.APPROXIMATIONS.items():
        derive = partial(_with_cables, partial(mid_spring.approximation, name))
        yield Row(name, title, CRITICAL, FORCE, whole, derive, approximate=True)


def entries() -> list[Entry]:
    slack = (
        "A cable runs from mid-height to the ground on each side. They are straight and have no prestress, "
        "so only one acts at a time; while prestress keeps both taut, double EA."
    )
    steep = "alpha is in radians and must be below pi/2"
    return from_rows(
        "stayed",
        "Column stayed by cables",
        _rows(),
        sketch=_sketch,
        signs=common.SIGNS,
        assumptions=(ELASTIC, slack),
        source=f"{SOURCE}, equations 208 and 209",
        limits=tuple(Condition(sympy.pi / 2 - alpha, sign, steep) for sign in (">=", "!=")),
    )
