"""The table of fixed-end moments and shears (Gidak and Šamec, 2.4), and each of its cells."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from sympy import Expr, ImmutableMatrix, Symbol

from symstat.catalogue.entry import FORCE, MOMENT, Derived, Entry, Shaped, Tabular
from symstat.catalogue.members import beam as one
from symstat.catalogue.members.beam import FAR_ENDS, M_I, M_J
from symstat.catalogue.members.load_cases import CASES, LoadCase, a, b, c, d, own_load, q
from symstat.catalogue.members.restrained import FORCES, restrained
from symstat.catalogue.members.sections import PRISMATIC
from symstat.working.figures import FrameDrawing
from symstat.working.steps import Figure, Heading, Step, figure, label, table

SIGNS = (
    f"{one.SIGNS} A shear is positive when it turns the member clockwise. "
    "Loads and settlements are positive downwards."
)
_COMMON: dict[str, Any] = {
    "signs": SIGNS,
    "assumptions": (
        one.THEORY,
        PRISMATIC.assumption,
        "The end i is fixed. A guided end j slides across the axis without turning.",
        "A point force or a couple acts on the member, even at its very end.",
    ),
    "source": f"{one.BOOK}, 2.4",
}
_DRAWN = {one.l: 6, a: 2, b: "5/2", c: "5/2", d: "3/2", Symbol("q_j"): 2}


def _drawing(case: LoadCase, far: str, **options: object) -> FrameDrawing:
    """An end that is free to move shows no imposed movement."""
    free = {"pinned": "rot", "guided": "uy"}.get(far)
    loads = tuple(load for load in case.loads if not (load.get("node") == "j" and free in load))
    return one.drawing(replace(case, loads=loads).frame(far), _DRAWN, **options)


def _cell(case: LoadCase, far: str, force: Symbol) -> Derived:
    member = restrained(case)

    def working() -> Iterator[Step]:
        yield from one.flexibility_working(member.law)
        yield from member.load_working()
        yield from member.equations_working()
        yield from member.far_end_working(far)

    return Derived(member.solution(far)[force], working)


def _cell_entry(case: LoadCase, far: str, force: Symbol) -> Entry:
    name = f"fixed_end.{far}.{case.name}.{force.name}"

    def own(function: Expr) -> Entry:
        return replace(_cell_entry(own_load(function), far, force), name=name)

    moment = force in (M_I, M_J)
    return Entry(
        name,
        f"Fixed-end {'moment' if moment else 'shear'} at {force.name[-1]}, fixed-{far} member, {case.title}",
        force,
        MOMENT if moment else FORCE,
        case.variables,
        partial(_cell, case, far, force),
        lambda: figure(_drawing(case, far), caption=f"The fixed-{far} member and its load."),
        limits=case.limits,
        shaped=Shaped(q, own) if case.name == "uniform" else None,
        **_COMMON,
    )


def _table(cases: Sequence[LoadCase]) -> Derived:
    members = [restrained(case) for case in cases]
    rows = [[member.solution(far)[force] for far in FAR_ENDS for force in FORCES] for member in members]

    def working() -> Iterator[Step]:
        yield from one.flexibility_working(members[0].law)
        if len(members) == 1:
            yield from members[0].load_working()
        else:
            yield from _simple_spans(cases)
        yield from members[0].equations_working()
        if len(members) == 1:
            yield from (step for far in FAR_ENDS for step in members[0].far_end_working(far))
        else:
            yield table(
                ("Far end", "Given", "Zero"),
                [
                    ("fixed", (one.PHI_I, ", ", one.PHI_J, ", ", one.PSI), ""),
                    ("pinned", (one.PHI_I, ", ", one.PSI), M_J),
                    ("guided", (one.PHI_I, ", ", one.PHI_J), FORCES[-1]),
                ],
                "What the supports prescribe. The four equations give the rest.",
            )

    return Derived(ImmutableMatrix(rows), working)


def _simple_spans(cases: Sequence[LoadCase]) -> Iterator[Step]:
    yield Heading("The loads on the simply supported member", 2)
    members = {case.title: restrained(case) for case in cases}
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
        yield table(
            ("", *(f"fixed-{far}" for far in FAR_ENDS)),
            [(force, *matrix[row, index :: len(FORCES)]) for index, force in enumerate(FORCES)],
        )


def _members() -> Figure:
    drawings = (one.drawing(one.beam(far), title=f"fixed-{far}") for far in FAR_ENDS)
    return figure(*drawings, caption="The three members.", columns=len(FAR_ENDS))


def _table_entry(cases: Sequence[LoadCase], title: str) -> Entry:
    def own(function: Expr) -> Entry:
        case = own_load(function)
        return _table_entry([case], f"Fixed-end moments and shears, {case.title}")

    variables = dict.fromkeys(variable for case in cases for variable in case.variables)
    columns = tuple(f"{far}.{force.name}" for far in FAR_ENDS for force in FORCES)
    return Entry(
        "fixed_end.table",
        title,
        label("F"),
        None,
        tuple(variables),
        partial(_table, cases),
        _members,
        limits=tuple(dict.fromkeys(limit for case in cases for limit in case.limits)),
        shaped=Shaped(q, own) if cases is CASES else None,
        tabular=Tabular(tuple(case.name for case in cases), columns, partial(_set_table, cases)),
        **_COMMON,
    )


def entries() -> Iterator[Entry]:
    yield _table_entry(CASES, "The table of fixed-end moments and shears")
    yield from (_cell_entry(case, far, force) for far in FAR_ENDS for case in CASES for force in FORCES)
