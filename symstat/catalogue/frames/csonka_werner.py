"""The coefficients of Csonka and Werner's half-frame, in which all joints of a floor turn alike."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import sympy
from sympy import Expr, S, Symbol

from symstat.catalogue.entry import FORCE, LENGTH, MOMENT, NUMBER, Derive, Derived, Entry, Group, Variable
from symstat.catalogue.frames.mcp import FAR, NEAR, PHI, SHEAR, SIGNS, STIFFNESS, StoreyColumn, U
from symstat.catalogue.members.beam import BOOK, THEORY, moments_by_k
from symstat.catalogue.members.joint import MU, sharing
from symstat.catalogue.members.stiffness import CARRY_OVER, SPANS
from symstat.catalogue.setting import drawing
from symstat.catalogue.symbolic import collected, neat, solved_for
from symstat.core.algebra.formula import Condition
from symstat.model.reader import build_frame
from symstat.working.figures import Mark
from symstat.working.steps import Figure, Step, equation, figure, in_order, label, sentence, text

k, K, K_u, K_b, T, T_c, h = sympy.symbols("k K K_u K_b T T_c h")
ALPHA, SHARE, HALF_BEAM = label("alpha"), label("s"), label("k", "b")
BELOW, ABOVE, BEAMS = (label("M", part) for part in "cub")

_VARIABLES = (
    Variable(k, "EI/length of one member of the frame", MOMENT),
    Variable(K, "sum of EI/height over the storey's columns", MOMENT),
    Variable(K_u, "sum of EI/height over the columns of the storey above", MOMENT, may_vanish=True),
    Variable(K_b, "sum of EI/span over the floor's beams", MOMENT),
    Variable(T, "shear that the storey must carry", FORCE, signed=True),
    Variable(T_c, "shear that it carries after the second run of Cross's method", FORCE, signed=True),
    Variable(h, "height of the storey", LENGTH),
)


def _sketch() -> Figure:
    frame = build_frame(
        nodes={"j": [0, 0], "i": [0, h], "b": [3, h]},
        members=[{"nodes": list(ends), "EI": 1} for ends in ("ji", "ib")],
        supports={"j": "fixed", "b": "roller"},
        loads=[{"node": "i", "Fx": T}],
    )
    marks, labels = [Mark("i", 2, PHI)], {0: K, 1: HALF_BEAM}
    picture = drawing(frame, {h: 4}, member_labels=labels, marks=marks, dimensions=False)
    return figure(picture, caption="A storey of the half-frame.")


def _column(name: Symbol, definition: Expr, rotation: Expr, shear: Expr, hinged: bool = False) -> Derived:
    """`definition`, in the moments of the folded column when its head turns and it carries a shear."""
    column = StoreyColumn(K, h, hinged)
    sway = solved_for(column.shear(rotation) - shear, U)
    moments = dict(zip((NEAR, FAR), column.moments(rotation), strict=True))
    found = {end: neat(moment.xreplace({U: sway})) for end, moment in moments.items()}
    result = neat(definition.xreplace(found))
    story = (
        "Its head turns, and no load is added" if rotation else "Its head is locked, and it takes the shear"
    )
    steps: tuple[Step, ...] = (
        sentence("The storey's columns act as one of stiffness {}, which sways by {}. {}:", K, U, story),
        *(equation(end, collected(moment, (PHI, U))) for end, moment in moments.items()),
        equation(SHEAR, (NEAR + FAR) / h, shear),
        equation(U, sway),
        *(equation(end, moment) for end, moment in found.items()),
        *([equation(name, definition, result)] if name != definition else []),
    )
    return Derived(result, lambda: steps)


def _beam_end(stiffness: Expr) -> Expr:
    return neat(moments_by_k(stiffness, PHI, PHI, S.Zero)[0])


def _beams() -> Derived:
    result = neat(2 * _beam_end(K_b) / PHI)
    steps = (
        text("Both ends of a beam turn alike, so each has the moment"),
        equation(NEAR, _beam_end(k)),
        text("The half-frame's joint stands for both ends of all beams of the floor:"),
        equation(STIFFNESS, result),
    )
    return Derived(result, lambda: steps)


def _half_beam() -> Derived:
    beams, own = _beams(), SPANS["pinned"].restraint(HALF_BEAM)
    result = solved_for(own - beams.expr, HALF_BEAM)
    said = text("The half-frame's beam ends on a roller, and must be as stiff:")
    return beams.then(result, said, equation(own, beams.expr), equation(HALF_BEAM, result))


def _distribution(end: Symbol) -> Derived:
    column = _column(NEAR, NEAR, PHI, S.Zero).expr
    moments = {BELOW: column, ABOVE: column.xreplace({K: K_u}), BEAMS: _beams().expr * PHI}
    return sharing(moments, PHI, end, MU)


def _unfolded(own: Expr, folded: Expr) -> Derived:
    result = neat(own / folded)
    said = "At the half-frame's movements, an end of the frame and the folded end have the moments"
    steps = (
        text(said),
        equation(NEAR, own),
        equation(label("M"), folded),
        equation(SHARE, NEAR / label("M"), result),
    )
    return Derived(result, lambda: steps)


def _unfolded_column() -> Derived:
    return _unfolded(*(neat(StoreyColumn(size, h).moments(PHI)[0]) for size in (k, K)))


def _unfolded_beam() -> Derived:
    return _unfolded(_beam_end(k), _beams().expr * PHI)


def _correction() -> Derived:
    result = solved_for(ALPHA * T_c - T, ALPHA)
    said = sentence("The second run, taken {} times, must leave no shear to the restraint:", ALPHA)
    return Derived(result, lambda: (said, equation(in_order([T, -ALPHA * T_c]), 0), equation(ALPHA, result)))


def entries() -> Iterator[Entry]:
    assumptions = (
        THEORY,
        "Columns are vertical and beams horizontal. All are prismatic and keep their length.",
        "All joints of a floor turn alike. A storey sways freely, on like feet and columns of one height.",
    )
    source = f"P. Csonka and O. Werner, as described by A. Stupar (2.3) and in {BOOK} (4.3)"
    group = Group("csonka_werner", "Csonka and Werner", _sketch, SIGNS, assumptions, source)

    def entry(
        name: str, title: str, symbol: Symbol, used: set[Symbol], derive: Derive, *limits: Condition
    ) -> Entry:
        result = symbol, MOMENT if symbol in (STIFFNESS, HALF_BEAM, NEAR) else NUMBER
        variables = (variable for variable in _VARIABLES if variable.symbol in used)
        return replace(group, limits=limits).entry(name, title, result, variables, derive)

    def includes(total: Symbol) -> Condition:
        return Condition(total - k, ">=", f"{total} includes k, so it cannot be less")

    for prefix, feet, hinged in (("", "", False), ("pinned.", " on pinned feet", True)):
        derive = partial(_column, STIFFNESS, NEAR / PHI, PHI, S.Zero, hinged)
        yield entry(f"{prefix}stiffness", f"stiffness of the column{feet}", STIFFNESS, {K}, derive)
        derive = partial(_column, NEAR, NEAR, S.Zero, T, hinged)
        yield entry(f"{prefix}fixed_end", f"fixed-end moment of the column{feet}", NEAR, {T, h}, derive)
    derive = partial(_column, CARRY_OVER, FAR / NEAR, PHI, S.Zero)
    yield entry("carry_over", "carry-over along the column", CARRY_OVER, set(), derive)
    yield entry("beam_stiffness", "rotational stiffness of a floor's beams", STIFFNESS, {K_b}, _beams)
    yield entry("half_beam", "EI/length of the half-frame's beam", HALF_BEAM, {K_b}, _half_beam)
    for name, end in (("column", BELOW), ("beam", BEAMS)):
        derive = partial(_distribution, end)
        yield entry(f"distribution_{name}", f"distribution factor of the {name}", MU, {K, K_u, K_b}, derive)
    title = "share of one {} in the half-frame's moment"
    yield entry("unfolded_column", title.format("column"), SHARE, {k, K}, _unfolded_column, includes(K))
    yield entry(
        "unfolded_beam", title.format("end of a beam"), SHARE, {k, K_b}, _unfolded_beam, includes(K_b)
    )
    carries = Condition(T_c, "!=", "the second run must carry some shear")
    yield entry("correction", "correction factor of one storey", ALPHA, {T, T_c}, _correction, carries)
