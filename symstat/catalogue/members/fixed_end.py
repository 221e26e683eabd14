"""The table of fixed-end moments and shears (Gidak and Šamec, 2.4), and each of its cells.

They follow by the force method on the simply supported member.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import product

import sympy
from sympy import Expr, ImmutableMatrix, S, Symbol

from symstat.assembly.structure import Structure
from symstat.catalogue.entry import FORCE, MOMENT, Derived, Entry, Group, Shaped, Tabular
from symstat.catalogue.members import beam as one
from symstat.catalogue.members.beam import ENDS, FAR_ENDS, M_I, M_J, PHI_I, PHI_J, PSI, l
from symstat.catalogue.members.load_cases import CASES, LoadCase, a, b, c, d, own_load, q
from symstat.catalogue.setting import drawing
from symstat.catalogue.symbolic import solved
from symstat.core.algebra.tidy import tidy
from symstat.core.text.expression import X
from symstat.elements.beam import END, START
from symstat.model.quantity import Quantity
from symstat.model.spaces import ROT, UY
from symstat.results import along
from symstat.working.figures import FrameDrawing
from symstat.working.steps import (
    Figure,
    Heading,
    Step,
    equation,
    figure,
    in_order,
    label,
    sentence,
    table,
    text,
)

V_I, V_J = label("V", "i"), label("V", "j")
FORCES = (M_I, M_J, V_I, V_J)
_TAU, _SIMPLE = ({b: label(letter, end) for b, end in ENDS.items()} for letter in ("tau", "T"))

_SIGNS = (
    f"{one.SIGNS} A shear is positive when it turns the member clockwise. "
    "Loads and settlements are positive downwards."
)
_ASSUMPTIONS = (
    one.THEORY,
    one.PRISMATIC.assumption,
    "The end i is fixed. A guided end j slides across the axis without turning.",
    "A point force or a couple acts on the member, even at its very end.",
)
_DRAWN = {one.l: 6, a: 2, b: S(5) / 2, c: S(5) / 2, d: S(3) / 2, Symbol("q_j"): 2}
_STORIES = {
    "fixed": "The supports prescribe both rotations and the chord:",
    "pinned": "The pin carries no moment and leaves the rotation at j free:",
    "guided": "The guide carries no shear and leaves the chord free to turn:",
}


class RestrainedMember:
    """One load on the member: the simple span's response, from which each kind of far end follows."""

    def __init__(self, case: LoadCase) -> None:
        structure = Structure(case.frame())
        self.law = law = structure.laws[0]
        self.field = structure.field
        moved = {(r.node, r.axis): r.imposed for r in structure.restraints}
        self.imposed = {
            PHI_I: tidy(moved["i", ROT]),
            PHI_J: tidy(moved["j", ROT]),
            PSI: tidy((moved["j", UY] - moved["i", UY]) / law.length),
        }
        last = law.loaded.shear.end(law.length)
        self.shears = {START: tidy(last - law.loading.across.end(law.length)), END: tidy(last)}
        self.turns = {b: tidy(law.loaded.deformation[b]) for b in ENDS}
        self._solutions: dict[str, dict[Symbol, Expr]] = {}

    def conditions(self, far: str) -> dict[Symbol, Expr]:
        free, unloaded = {"pinned": (PHI_J, M_J), "guided": (PSI, V_J)}.get(far, (None, None))
        held = {name: value for name, value in self.imposed.items() if name != free}
        return held | ({} if unloaded is None else {unloaded: S.Zero})

    def equations(self) -> list[tuple[Expr, Expr]]:
        """Compatibility at each end, then equilibrium, each as its two sides."""
        sides = [
            (
                phi - PSI,
                [one.flexibility(self.law, b, START) * M_I, one.flexibility(self.law, b, END) * M_J, _TAU[b]],
            )
            for b, phi in zip(ENDS, (PHI_I, PHI_J), strict=True)
        ]
        sides += [(V, [_SIMPLE[b], (M_I + M_J) / l]) for b, V in zip(ENDS, (V_I, V_J), strict=True)]
        return [(left, in_order(terms)) for left, terms in sides]

    def solution(self, far: str) -> dict[Symbol, Expr]:
        """The four end forces, and whichever movement the far end leaves free."""
        if far not in self._solutions:
            given = self.conditions(far)
            unknowns = [name for name in (*self.imposed, *FORCES) if name not in given]
            general = solved([(left - right).xreplace(given) for left, right in self.equations()], unknowns)
            loaded = {_TAU[b]: self.turns[b] for b in ENDS} | {_SIMPLE[b]: self.shears[b] for b in ENDS}
            found = {name: tidy(self.field(value.xreplace(loaded))) for name, value in general.items()}
            self._solutions[far] = given | found
        return self._solutions[far]

    def load_working(self) -> Iterator[Step]:
        law = self.law
        yield Heading("The load on the simply supported member", 2)
        if law.loaded.moment:
            yield text("Equilibrium gives the shear at the ends and the bending moment:")
            yield from (equation(_SIMPLE[b], self.shears[b]) for b in ENDS)
            quantity = Quantity("moment", ("i", "j"), X)
            yield equation(label("M", 0), along.whole(law.loaded.moment, quantity, law.length, False, tidy))
            curvature = label("M", 0) / one.EI
        else:
            yield text("No force acts on the span, so the simply supported member is free of stress:")
            yield equation(*_SIMPLE.values(), 0)
            if not law.loading.curvature:
                yield equation(*_TAU.values(), 0, note="the rotations of its ends from the chord")
                return
            curvature = label("kappa")
            yield text("The warmer face lengthens, which curves the member by")
            yield equation(curvature, tidy(law.loading.curvature.end(law.length)))
        yield text("Its ends turn from the chord by")
        for at, end in ENDS.items():
            yield equation(_TAU[at], sympy.Integral(label("m", end) * curvature, (X, 0, l)), self.turns[at])

    def equations_working(self) -> Iterator[Step]:
        yield Heading("Compatibility and equilibrium", 2)
        yield sentence(
            "Add the end moments. With the supports turned by {} and {} and the chord by {}, the rotations "
            "must fit and the shears must balance the moments:",
            PHI_I,
            PHI_J,
            PSI,
        )
        yield from (equation(*sides) for sides in self.equations())

    def far_end_working(self, far: str) -> Iterator[Step]:
        given = self.conditions(far)
        yield Heading(f"Far end {far}", 2)
        yield text(_STORIES[far])
        yield from (equation(name, value) for name, value in given.items())
        yield text("The four equations then give")
        yield from (equation(name, value) for name, value in self.solution(far).items() if name not in given)


_restrained = cache(RestrainedMember)


def _drawing(case: LoadCase, far: str, title: str = "") -> FrameDrawing:
    """An end that is free to move shows no imposed movement."""
    free = {"pinned": "rot", "guided": "uy"}.get(far)
    loads = tuple(load for load in case.loads if not (load.get("node") == "j" and free in load))
    return drawing(replace(case, loads=loads).frame(far), _DRAWN, title=title)


def _cell(case: LoadCase, far: str, force: Symbol) -> Derived:
    member = _restrained(case)

    def working() -> Iterator[Step]:
        yield from one.flexibility_working(member.law)
        yield from member.load_working()
        yield from member.equations_working()
        yield from member.far_end_working(far)

    return Derived(member.solution(far)[force], working)


def _group(sketch: Callable[[], Figure], cases: Sequence[LoadCase]) -> Group:
    limits = tuple(dict.fromkeys(limit for case in cases for limit in case.limits))
    return Group("fixed_end", "", sketch, _SIGNS, _ASSUMPTIONS, f"{one.BOOK}, 2.4", limits)


def _cell_entry(name: str, case: LoadCase, far: str, force: Symbol) -> Entry:
    kind, dimension = ("moment", MOMENT) if force in (M_I, M_J) else ("shear", FORCE)
    title = f"Fixed-end {kind} at {force.name[-1]}, fixed-{far} member, {case.title}"
    caption = f"The fixed-{far} member and its load."
    group = _group(lambda: figure(_drawing(case, far), caption=caption), [case])
    entry = group.entry(name, title, (force, dimension), case.variables, partial(_cell, case, far, force))
    if case.name != "uniform":
        return entry
    return replace(entry, shaped=Shaped(q, lambda own: _cell_entry(name, own_load(own), far, force)))


def _table(cases: Sequence[LoadCase]) -> Derived:
    members = [_restrained(case) for case in cases]
    rows = [[member.solution(far)[force] for far in FAR_ENDS for force in FORCES] for member in members]

    def working() -> Iterator[Step]:
        first = members[0]
        yield from one.flexibility_working(first.law)
        yield from first.load_working() if len(cases) == 1 else _simple_spans(cases)
        yield from first.equations_working()
        if len(cases) == 1:
            yield from (step for far in FAR_ENDS for step in first.far_end_working(far))
            return
        prescribed = [
            ("fixed", (PHI_I, ", ", PHI_J, ", ", PSI), ""),
            ("pinned", (PHI_I, ", ", PSI), M_J),
            ("guided", (PHI_I, ", ", PHI_J), FORCES[-1]),
        ]
        caption = "What the supports prescribe. The four equations give the rest."
        yield table(("Far end", "Given", "Zero"), prescribed, caption)

    return Derived(ImmutableMatrix(rows), working)


def _simple_spans(cases: Sequence[LoadCase]) -> Iterator[Step]:
    yield Heading("The loads on the simply supported member", 2)
    members = {case.title: _restrained(case) for case in cases}
    for letter, part, caption in (
        ("T", "shears", "The shears at the ends, from equilibrium."),
        ("tau", "turns", "The rotations of the ends from the chord, by the unit-load method."),
    ):
        rows = [(title, *getattr(member, part).values()) for title, member in members.items()]
        header = ("Load", label(letter, "i"), label(letter, "j"))
        yield table(header, [row for row in rows if any(value != 0 for value in row[1:])], caption)


def _set_table(cases: Sequence[LoadCase], matrix: ImmutableMatrix) -> Iterator[Step]:
    for row, case in enumerate(cases):
        yield Heading(case.title[0].upper() + case.title[1:], 2)
        yield figure(*(_drawing(case, far, title=f"fixed-{far}") for far in FAR_ENDS), columns=len(FAR_ENDS))
        rows = [(force, *matrix[row, index :: len(FORCES)]) for index, force in enumerate(FORCES)]
        yield table(("", *(f"fixed-{far}" for far in FAR_ENDS)), rows)


def _members() -> Figure:
    drawings = (drawing(one.beam(far), title=f"fixed-{far}") for far in FAR_ENDS)
    return figure(*drawings, caption="The three members.", columns=len(FAR_ENDS))


def _table_entry(cases: Sequence[LoadCase], title: str) -> Entry:
    def own(function: Expr) -> Entry:
        case = own_load(function)
        return _table_entry([case], f"Fixed-end moments and shears, {case.title}")

    variables = dict.fromkeys(variable for case in cases for variable in case.variables)
    columns = tuple(f"{far}.{force.name}" for far in FAR_ENDS for force in FORCES)
    derive = partial(_table, cases)
    entry = _group(_members, cases).entry("table", title, (label("F"), None), variables, derive)
    tabular = Tabular(tuple(case.name for case in cases), columns, partial(_set_table, cases))
    return replace(entry, shaped=Shaped(q, own) if cases is CASES else None, tabular=tabular)


def entries() -> Iterator[Entry]:
    yield _table_entry(CASES, "The table of fixed-end moments and shears")
    for far, case, force in product(FAR_ENDS, CASES, FORCES):
        yield _cell_entry(f"{far}.{case.name}.{force.name}", case, far, force)
