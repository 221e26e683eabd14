"""The check of a frame by EN 1993-1-1, for each combination of loads.

The frame is verified in both ways that 5.2.2 offers, and must pass both: its cross-sections under
second-order forces with sway and bow imperfections, and its members by 6.3 under first-order forces.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from symstat.errors import InputError, MethodError, listing
from symstat.eurocode import directions
from symstat.eurocode.directions import Arrangement
from symstat.eurocode.imperfections import (
    Bow,
    Imperfection,
    Sway,
    as_loads,
    bow_of,
    compression,
    find_sway,
    imperfection,
    in_geometry,
)
from symstat.eurocode.resistance import MemberCheck, SectionCheck, member_check, section_check
from symstat.eurocode.runs import Run, find_runs
from symstat.eurocode.steel import Steel, read_steel, read_units
from symstat.model.frame import FIXED, Frame
from symstat.stability import large_displacement, second_order
from symstat.stability.nonlinear.beams import Beams
from symstat.stability.nonlinear.results import MeshResults
from symstat.stability.nonlinear.start import Start, Unstable, overload, start
from symstat.text.expression import X

FORMS: Mapping[str, Callable[[MeshResults, Imperfection], Beams]] = {
    "loads": as_loads,
    "geometry": in_geometry,
}
FIRST, SECOND, LARGE = ANALYSES = ("first-order", "second-order", "large-displacement")
AMPLIFIED = "amplified-sway"
ALL_LOADS = "all loads"
NOT_CHECKED = (
    "lateral-torsional buckling (6.3.2)",
    "buckling out of the frame's plane, and torsional buckling (6.3.1, equation 6.62)",
    "the section class (5.5): W_pl is taken to mean class 1 or 2, and W_el class 3",
    "shear and its effect on bending (6.2.6, 6.2.8), and net sections",
    "joints, serviceability and fatigue",
)


@dataclass
class Combination:
    """What is found for one combination. Where there is a `failure`, the later parts may be empty."""

    name: str
    factors: Mapping[str, float]  # by load case
    start: Start
    steel: Steel
    plastic: bool
    form: str
    sway: Sway | None = None
    bows: Sequence[Bow] = ()
    arrangements: Sequence[Arrangement] = ()
    governing: Arrangement = Arrangement(0, (), {})
    analyses: dict[str, MeshResults] = field(default_factory=dict)  # of the governing arrangement
    sections: dict[int, SectionCheck] = field(default_factory=dict)
    members: dict[int, MemberCheck] = field(default_factory=dict)
    failure: str = ""
    notes: list[str] = field(default_factory=list)

    @property
    def limit(self) -> int:
        """The least critical factor for first-order analysis, equation 5.1."""
        return 15 if self.plastic else 10

    @property
    def permitted(self) -> str:
        """The simplest analysis that the critical factor permits: 5.2.1(3) and 5.2.2(5)B."""
        factor = self.start.factor
        if factor is None or factor >= self.limit:
            return FIRST
        return AMPLIFIED if factor >= 3 else SECOND

    @property
    def amplification(self) -> float | None:
        """Equation 5.4."""
        return 1 / (1 - 1 / self.start.factor) if self.start.factor and self.permitted == AMPLIFIED else None

    @property
    def utilisation(self) -> float | None:
        found = [c.utilisation for checks in (self.sections, self.members) for c in checks.values()]
        return None if self.failure else max(found)

    @property
    def passed(self) -> bool:
        return self.utilisation is not None and self.utilisation <= 1


@dataclass(frozen=True)
class Verification:
    frame: Frame
    combinations: Sequence[Combination]
    notes: Sequence[str]

    @property
    def passed(self) -> bool:
        return all(combination.passed for combination in self.combinations)

    @property
    def utilisation(self) -> float | None:
        found = [combination.utilisation for combination in self.combinations]
        return None if None in found else max(filter(None, found), default=0.0)


def verify(frame: Frame, case: str | None, form: str, plastic: bool) -> Verification:
    if form not in FORMS:
        raise InputError(f"Imperfections go in as 'loads' or in the 'geometry', not as '{form}'.")
    units = read_units(frame)
    if not frame.under(case).loads:
        raise frame.place.error("the model has no loads to check")
    names: list[str | None] = [case] if case is not None else list(frame.combinations)
    for load in frame.loads if names else ():
        if load.case is None:
            raise load.place.error(f"this load has no case, so '{names[0]}' would leave it out. Give it one")
    combinations, numeric = [], frame.numeric()
    for name in names or [None]:
        begun = start(numeric.under(name), "The check")
        factors = {key: float(factor) for key, factor in numeric.combinations.get(name or "", {}).items()}
        combinations.append(
            Combination(name or ALL_LOADS, factors, begun, read_steel(begun.model, units), plastic, form)
        )
        _examine(combinations[-1])
    notes = [*_notes(frame, case, combinations[0].steel), *(note for c in combinations for note in c.notes)]
    return Verification(frame, combinations, list(dict.fromkeys(notes)))


def _notes(frame: Frame, case: str | None, steel: Steel) -> Iterator[str]:
    if case in frame.cases:
        yield f"The loads of case {case} are taken as design values, with no factors."
    elif not frame.combinations:
        yield "The model has no [combinations]: all its loads are taken together, as design values."
    elif unused := [
        c for c in frame.cases if not any(c in factors for factors in frame.combinations.values())
    ]:
        yield f"No combination holds these load cases: {listing(unused)}."
    if links := [member.name for index, member in enumerate(frame.members) if index not in steel.sections]:
        yield f"Rigid members without a section are not checked: {listing(links)}."
    if haunched := [member.name for member in frame.members if member.EI.has(X) or member.EA.has(X)]:
        yield f"One section is taken all along {listing(haunched)}: it must be the smallest."


def _examine(case: Combination) -> None:
    case.notes += case.start.linear.notes
    if case.start.overloaded:
        case.failure = overload(case.start).cause
        return
    try:
        _analyse(case)
    except Unstable as error:
        case.failure = error.cause


def _analyse(case: Combination) -> None:
    begun, steel, model = case.start, case.steel, case.start.model
    perfect = second_order.analyse(begun, model, amplified=False)
    case.sway, runs = find_sway(perfect, steel.units.metres), find_runs(model)
    phi, imperfect = case.sway.phi if case.sway else 0.0, FORMS[case.form]
    leaning = {
        sign: imperfect(perfect, imperfection(model, sign * phi)) for sign in ((1, -1) if phi else (0,))
    }
    linear = {sign: second_order.analyse(begun, frame, amplified=False) for sign, frame in leaning.items()}
    swayed = {
        s: second_order.analyse(begun, frame, divisions=directions.DIVISIONS) for s, frame in leaning.items()
    }
    case.bows = list(_bows(case, runs, [*linear.values(), *swayed.values()]))
    for run in runs:
        for index in steel.sections.keys() & run.members:
            if found := [check for r in linear.values() if (check := member_check(r, index, run, steel))]:
                case.members[index] = max(found, key=lambda check: check.utilisation)
    case.arrangements, highest = directions.arrangements(swayed, case.bows, steel), -1.0
    for arrangement in case.arrangements:
        flaw = imperfection(
            model, arrangement.sway * phi, list(zip(case.bows, arrangement.bows, strict=True))
        )
        results = second_order.analyse(begun, imperfect(linear[arrangement.sway], flaw))
        if (reached := _check_sections(case, results, arrangement.members)) > highest + 1e-10:
            highest, case.governing, worst = reached, arrangement, results
    case.analyses = {FIRST: second_order.analyse(begun, worst.model, amplified=False), SECOND: worst}
    _check_sections(case, worst, dict.fromkeys(steel.sections, 0.0))
    try:
        case.analyses[LARGE] = large_displacement.analyse(begun, worst.model, steps=4)
    except Unstable:
        raise
    except MethodError as error:
        case.notes.append(f"There is no large-displacement analysis. {error}")
    else:
        _check_sections(case, case.analyses[LARGE], dict.fromkeys(steel.sections, 0.0))


def _bows(case: Combination, runs: Sequence[Run], solutions: Sequence[MeshResults]) -> Iterator[Bow]:
    """One for each run that is ever in compression, which then needs a buckling curve and a stiffness."""
    model, sections = case.start.model, case.steel.sections
    for run in runs:
        checked = [index for index in run.members if index in sections]
        if not any(compression(results, index) for results in solutions for index in checked):
            continue
        for member in (model.frame.members[index] for index in checked):
            needs = ["EI"] * (member.bar and member.EI is FIXED) + ["a buckling curve"] * (
                not member.section.curve
            )
            if needs:
                raise member.place.error(
                    f"member {member.name} is compressed under {case.name}, so it needs {' and '.join(needs)}"
                )
        yield bow_of(run, model, [str(sections[index].curve) for index in checked], case.plastic)


def _check_sections(case: Combination, results: MeshResults, members: Mapping[int, float]) -> float:
    """Keep the worse of each member's checks, and return the highest utilisation in these results."""
    found = {index: section_check(results, index, case.steel, added) for index, added in members.items()}
    for index, check in found.items():
        if index not in case.sections or check.utilisation > case.sections[index].utilisation:
            case.sections[index] = check
    return max(check.utilisation for check in found.values())
