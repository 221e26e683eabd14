"""The coefficients of Kani's method: rotation factors, sway factors and the storey moment."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import sympy
from sympy import Expr, S, Symbol

from symstat.catalogue.entry import LENGTH, MOMENT, NUMBER, Derived, Entry, Group, Variable
from symstat.catalogue.frames import mcp
from symstat.catalogue.frames.mcp import PHI, H, K, Mbar, StoreyColumn, Tbar, U, Variant, h, k
from symstat.catalogue.members.beam import PHI_I, PHI_J, PSI, THEORY, moments_by_k
from symstat.catalogue.members.stiffness import SPANS
from symstat.catalogue.symbolic import collected, neat, solved, solved_for
from symstat.core.algebra.formula import Condition
from symstat.working.steps import Heading, Step, equation, in_order, label, sentence, text

K_p, h_r, M_i, M_j, M_s = sympy.symbols("K_p h_r M_i M_j M_s")
MU, NU, WEIGHT, STOREY_MOMENT = label("mu"), label("nu"), label("t"), label("Mbar", "r")
OWN, SWAYED, SUM = label("M'", "ij"), label("M''", "ij"), label("Sigma")

_SOURCE = "G. Kani, Die Berechnung mehrstöckiger Rahmen, as A. Stupar describes it (2.4)"
_PRISMATIC = "Columns are vertical and beams horizontal. All are prismatic and keep their length."
_CONTRIBUTIONS = (
    "M' is half the moment that a joint's rotation calls up at its own end, and M'' that of a sway."
)
_REFERENCE = Variable(h_r, "reference height of the storey: any, such as that of one column", LENGTH)


def _contribution(stiffness: Expr, hinged: bool = False, rotation: Expr = PHI) -> Expr:
    return neat(moments_by_k(stiffness, rotation, S.Zero, S.Zero, hinged)[0] / 2)


def _end_moment() -> Derived:
    moment = moments_by_k(k, PHI_I, PHI_J, PSI)[0]
    parts = {M_i: _contribution(k, rotation=PHI_I), M_j: _contribution(k, rotation=PHI_J)}
    parts[M_s] = neat(moments_by_k(k, S.Zero, S.Zero, PSI)[0])
    movements = solved([value - name for name, value in parts.items()], (PHI_I, PHI_J, PSI))
    result = sympy.expand(Mbar + moment.xreplace(movements))
    steps: tuple[Step, ...] = (
        text("The slope-deflection equation of a member is"),
        equation(mcp.NEAR, in_order([Mbar, collected(moment, (PHI_I, PHI_J, PSI))])),
        text("Kani's unknowns stand for the two rotations and the sway:"),
        *(equation(name, value) for name, value in parts.items()),
        equation(mcp.NEAR, result),
    )
    return Derived(result, lambda: steps)


def _rotation_factor(hinged: bool, members: Sequence[tuple[Expr, bool]]) -> Derived:
    """`members` are the joint's summed stiffnesses, each with whether its far ends are hinged."""
    resisting = in_order(2 * _contribution(*kind) for kind in members)
    rotation, own = solved_for(resisting + SUM, PHI), _contribution(k, hinged)
    result = neat(own.xreplace({PHI: rotation}) / SUM)
    steps = (
        sentence(
            "Let {} be all that acts on the joint but its own rotation {}. It is balanced when", SUM, PHI
        ),
        equation(in_order([resisting, SUM]), 0),
        equation(PHI, rotation),
        text("The rotation contribution is half the moment of that rotation:"),
        equation(OWN, own),
        equation(MU, OWN / SUM, result),
    )
    return Derived(result, lambda: steps)


def _of_storey(name: Symbol, variant: Variant, hinged: bool) -> Derived:
    """The storey moment, or the weight or the sway factor of one column."""
    storey, column, height = variant.storey, StoreyColumn(k, h, hinged), h if variant is mcp.EQUAL else h_r
    turned, swayed = neat(column.shear(PHI).xreplace({U: S.Zero})), neat(column.moments(S.Zero)[0])
    sway = solved_for(storey.stiffness * U * height / 3 + SUM, U)
    results = {
        STOREY_MOMENT: neat((Tbar - H) * height / 3, H - Tbar),
        WEIGHT: neat(turned * height / 3 / _contribution(k, hinged)),
        NU: neat(swayed.xreplace({U: sway}) / SUM),
    }

    def working() -> Iterator[Step]:
        yield from (*storey.working(), Heading("The storey's equilibrium", 2))
        yield sentence(
            "The shears at the column tops balance the load {} above them. They are {} from the loads on the "
            "columns, {} from the sway, and {} from each end of this kind that turns. Kani multiplies that "
            "equation by {}. What does not depend on the movements is then the storey moment:",
            *(H, Tbar, mcp.SWAY_STIFFNESS * U, turned, height / 3),
        )
        yield equation(STOREY_MOMENT, results[STOREY_MOMENT])
        if name != STOREY_MOMENT:
            yield sentence("An end's rotation enters as {} times its contribution:", WEIGHT)
            yield from (equation(OWN, _contribution(k, hinged)), equation(WEIGHT, results[WEIGHT]))
        if name == NU:
            yield sentence("With {} for the storey moment plus every {},", SUM, WEIGHT * OWN)
            yield from (equation(U, sway), equation(SWAYED, swayed), equation(NU, SWAYED / SUM, results[NU]))

    return Derived(results[name], working)


def _storey_entry(variant: Variant, name: str, title: str, symbol: Symbol, hinged: bool = False) -> Entry:
    totals = variant.storey.rigid.free_symbols | variant.storey.hinged.free_symbols
    heights = {h} if variant is mcp.EQUAL else {h, h_r}
    used = {
        STOREY_MOMENT: {H, Tbar, h},
        WEIGHT: heights,
        NU: {k, K} if K in totals else {k, *heights, *totals},
    }
    limits = tuple(variant.limits([StoreyColumn(k, h, hinged)])) if symbol == NU else ()
    sketch = partial(variant.sketch, hinged, variant.storey.hinged != 0)
    assumptions = (THEORY, _PRISMATIC, _CONTRIBUTIONS, variant.assumption)
    prefix = variant.prefix.replace("mcp", "kani")
    group = Group(prefix, f"Kani{variant.title}", sketch, mcp.SIGNS, assumptions, _SOURCE, limits)
    variables = (variable for variable in (*mcp.VARIABLES, _REFERENCE) if variable.symbol in used[symbol])
    result = symbol, MOMENT if symbol == STOREY_MOMENT else NUMBER
    return group.entry(name, title, result, variables, partial(_of_storey, symbol, variant, hinged))


def _joint_entries() -> Iterator[Entry]:
    group = Group(
        "kani", "Kani", SPANS["fixed"].sketch, mcp.SIGNS, (THEORY, _PRISMATIC, _CONTRIBUTIONS), _SOURCE
    )
    meanings = {
        Mbar: "fixed-end moment at i",
        M_i: "rotation contribution M' of the end i",
        M_j: "rotation contribution M' of the far end",
        M_s: "sway contribution M'' of the member",
    }
    moments = [Variable(symbol, meaning, MOMENT, signed=True) for symbol, meaning in meanings.items()]
    yield group.entry(
        "end_moment", "end moment from the contributions", (mcp.NEAR, MOMENT), moments, _end_moment
    )
    member = Variable(k, "EI/length of the member", MOMENT)
    sizes = [member, Variable(K, "sum of EI/length over all members at the joint", MOMENT)]
    group = replace(group, limits=(Condition(K - k, ">=", "K includes k, so it cannot be less"),))
    derive = partial(_rotation_factor, False, [(K, False)])
    yield group.entry("rotation_factor", "rotation factor", (MU, NUMBER), sizes, derive)
    meaning = "sum of EI/length over the joint's members {} a hinge at the far end"
    sizes = [
        Variable(s, meaning.format(w), MOMENT, may_vanish=True) for s, w in ((K, "without"), (K_p, "with"))
    ]
    for kind, total in (("continuous", K), ("hinged", K_p)):
        limit = Condition(total - k, ">=", f"{total} includes k, so it cannot be less")
        sketch = SPANS["pinned" if total == K_p else "fixed"].sketch
        group = replace(
            group, prefix="kani.hinged", system="Kani, hinged members", sketch=sketch, limits=(limit,)
        )
        derive = partial(_rotation_factor, total == K_p, [(K, False), (K_p, True)])
        title = f"rotation factor of a {kind} member"
        yield group.entry(f"rotation_factor_{kind}", title, (MU, NUMBER), [member, *sizes], derive)


def entries() -> Iterator[Entry]:
    yield from _joint_entries()
    yield _storey_entry(mcp.EQUAL, "storey_moment", "storey moment", STOREY_MOMENT)
    yield _storey_entry(mcp.EQUAL, "sway_factor", "sway factor of a column", NU)
    yield _storey_entry(mcp.UNEQUAL, "sway_factor", "sway factor of a column", NU)
    yield _storey_entry(mcp.UNEQUAL, "weight", "weight of a rotation contribution in its storey", WEIGHT)
    for kind, hinged in (("continuous", False), ("hinged", True)):
        yield _storey_entry(mcp.HINGED, f"sway_factor_{kind}", f"sway factor of a {kind} column", NU, hinged)
    yield _storey_entry(
        mcp.HINGED, "weight", "weight of a hinged column's rotation contribution", WEIGHT, True
    )
