"""The analyses and the checks of a frame under one combination of loads."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from symstat.analysis.nonlinear import large_displacement, second_order
from symstat.analysis.nonlinear.beams import Beams
from symstat.analysis.nonlinear.results import MeshResults
from symstat.analysis.nonlinear.start import Start, Unstable
from symstat.core.errors import MethodError, listing
from symstat.core.text.digits import DRAWN, number
from symstat.eurocode import directions, imperfections, rules
from symstat.eurocode.directions import Arrangement
from symstat.eurocode.imperfections import Bow, DesignImperfection, Sway, compression
from symstat.eurocode.modes import Modes
from symstat.eurocode.resistance import MemberCheck, SectionCheck, member_checks, section_check
from symstat.eurocode.runs import StraightRun, find_runs
from symstat.eurocode.shapes import Overall, Shape, bent, shaped
from symstat.eurocode.spectrum import HARMLESS
from symstat.eurocode.steel import Steel, is_tie
from symstat.model.frame import FIXED

FORMS = {"loads": "as equivalent loads", "geometry": "in the geometry", "mode": "shaped as the modes"}
FIRST, SECOND, LARGE = "first-order", "second-order", "large-displacement"
AMPLIFIED = "amplified-sway"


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
    kinks: Mapping[int, float] = field(default_factory=dict)  # the turn of each member in them
    shapes: Sequence[Shape] = ()  # the imperfections that are shaped as modes
    arrangements: list[Arrangement] = field(default_factory=list)
    governing: Arrangement = Arrangement(Overall(0), (), {})
    analyses: dict[str, MeshResults] = field(default_factory=dict)  # of the governing arrangement
    sections: dict[int, SectionCheck] = field(default_factory=dict)
    members: dict[int, MemberCheck] = field(default_factory=dict)
    failure: str = ""
    notes: list[str] = field(default_factory=list)

    @cached_property
    def runs(self) -> list[StraightRun]:
        return find_runs(self.start.model)

    @cached_property
    def modes(self) -> Modes:
        model = self.start.model
        sheared = any(member.GAs is not FIXED for member in model.frame.members)  # its modes converge slowly
        divisions = directions.DIVISIONS * (4 if sheared else 1)
        perfect = second_order.analyse(self.start, model, amplified=False, divisions=divisions)
        return Modes(perfect, self.runs, self.steel, {})

    def flaw(self, overall: Overall, signs: Sequence[int] = ()) -> DesignImperfection:
        """The overall imperfection, with the bows if their `signs` are given."""
        model, phi = self.start.model, self.sway.phi * overall.sway if self.sway else 0.0
        flaw = imperfections.imperfection(model, phi, list(zip(self.bows, signs, strict=False)))
        shifts = {node: shift + overall.shift(node) for node, shift in flaw.shifts.items()}
        turns = {index: overall.sign * turn for index, turn in self.kinks.items() if overall.kinked}
        return DesignImperfection(shifts, flaw.rises, turns)

    def imperfect(self, forces: MeshResults, overall: Overall, signs: Sequence[int] = ()) -> Beams:
        """The frame with that flaw. Equivalent loads are made from the first-order `forces`."""
        if overall.shapes:  # moved in any case, since no load stands for a shallow frame's loss of height
            return bent(imperfections.in_geometry(forces, self.flaw(overall)), self.modes, overall)
        flaw, moved = self.flaw(overall, signs), self.form == "geometry" and not overall.kinked
        return imperfections.in_geometry(forces, flaw) if moved else imperfections.as_loads(forces, flaw)

    @property
    def limit(self) -> int:
        """The least critical factor for first-order analysis, equation 5.1."""
        return rules.FIRST_ORDER[self.plastic]

    @property
    def permitted(self) -> str:
        """The simplest analysis that the critical factor permits: 5.2.1(3), and if elastic 5.2.2(5)B."""
        factor = self.start.factor
        if factor is None or factor >= self.limit:
            return FIRST
        return AMPLIFIED if factor >= rules.AMPLIFIED_SWAY and not self.plastic else SECOND

    @property
    def amplifying_clause(self) -> str:
        return "5.2.2(6)B" if imperfections.has_storeys(self.start.model, self.runs) else "5.2.2(5)B"

    @property
    def amplification(self) -> float | None:
        factor = self.start.factor
        return rules.amplification(alpha_cr=factor) if factor and self.permitted == AMPLIFIED else None

    @property
    def utilisation(self) -> float | None:
        found = [c.utilisation for checks in (self.sections, self.members) for c in checks.values()]
        return None if self.failure else max(found)

    @property
    def passed(self) -> bool:
        return self.utilisation is not None and self.utilisation <= 1


def examine(case: Combination) -> None:
    case.notes += case.start.linear.notes
    try:
        case.start.require_stable()
        _analyse(case)
    except Unstable as error:
        case.failure = error.cause


def _analyse(case: Combination) -> None:
    """The sway goes with the members' bows. Kinks and the shapes of modes are tried apart, 5.2.2(7)b."""
    begun, steel, perfect = case.start, case.steel, case.modes.perfect
    case.sway = imperfections.find_sway(perfect, steel.units.metres)
    leaning = [Overall(sway) for sway in ((1, -1) if case.sway else (0,))]
    models = {key: case.imperfect(perfect, key) for key in leaning}
    linear = {key: second_order.analyse(begun, model, amplified=False) for key, model in models.items()}
    swayed = {k: second_order.analyse(begun, m, divisions=directions.DIVISIONS) for k, m in models.items()}
    bows = list(_bows(case, [*linear.values(), *swayed.values()]))
    case.bows = [] if case.form == "mode" else bows
    case.arrangements = directions.arrangements(swayed, case.bows, steel)
    solved = [
        second_order.analyse(begun, case.imperfect(linear[each.overall], each.overall, each.bows))
        for each in case.arrangements
    ]
    overalls = shaped(case.modes, case.sway.phi if case.sway else 0.0, case.form == "mode")
    case.shapes = list(dict.fromkeys(shape for overall in overalls for shape in overall.shapes))
    case.kinks = imperfections.find_kinks(perfect, case.runs, case.sway)
    overalls += [Overall(0, (), sign, kinked=True) for sign in (1, -1) if case.kinks]
    straight, every = (0,) * len(case.bows), dict.fromkeys(steel.sections, 0.0)
    case.arrangements += [Arrangement(overall, straight, every) for overall in overalls]
    solved += [_with_shapes(case, overall) for overall in overalls]
    second, large = [*swayed.values(), *solved], _compare(case, solved)
    bowed = [directions.compressions(results, bows) for results in swayed.values()]
    pushed = {
        index: max([*(float(N[index]) for N in bowed), *(compression(results, index) for results in second)])
        for index in steel.sections
    }
    case.members = member_checks(case.modes, list(linear.values()), pushed, large)
    case.notes += _reservations(case)


def _compare(case: Combination, solved: Sequence[MeshResults]) -> list[MeshResults]:
    """Check the sections in each arrangement's solution, and return those in large displacements.

    They are made for the arrangement that governs, and for the worst overall bow: second order overlooks
    much of the snap-through that it can bring on.
    """
    tried, every = list(zip(case.arrangements, solved, strict=True)), dict.fromkeys(case.steel.sections, 0.0)
    reached = {results: _check_sections(case, results, each.members) for each, results in tried}
    tried.sort(key=lambda pair: -round(reached[pair[1]], 9))
    case.governing, worst = tried[0]
    case.analyses = {FIRST: second_order.analyse(case.start, worst.model, amplified=False), SECOND: worst}
    bowed = [results for each, results in tried if each.overall.may_snap]
    large = list(_displaced(case, [results.model for results in dict.fromkeys([worst, *bowed[:1]])]))
    case.analyses |= {LARGE: large[0]} if large else {}
    for results in (worst, *large):
        _check_sections(case, results, every)
    return large


def _with_shapes(case: Combination, overall: Overall) -> second_order.SecondOrder:
    try:
        return second_order.analyse(case.start, case.imperfect(case.modes.perfect, overall))
    except Unstable:
        modes = listing(shape.mode.number for shape in overall.shapes)
        flaw = "kinks at its joints" if overall.kinked else f"an imperfection shaped as mode {modes}"
        cause = f"with {flaw}, the frame snaps through or buckles"
        raise case.start.unstable(f"{cause}: second-order theory finds no stable equilibrium") from None


def _displaced(case: Combination, models: Sequence[Beams]) -> Iterator[MeshResults]:
    try:
        yield from (large_displacement.analyse(case.start, model, steps=4) for model in models)
    except Unstable:
        raise
    except MethodError as error:
        case.notes.append(f"There is no large-displacement analysis. {error}")


def _reservations(case: Combination) -> Iterator[str]:
    """What the member checks had to assume."""
    pushed = [case.start.model.frame.members[index] for index in sorted(case.members)]
    if ties := [member.name for member in pushed if is_tie(member)]:
        yield (
            f"The imperfections compress {listing(ties)}. A bar without EI is checked as a solid round "
            "rod: give its EI and W if it is stiffer."
        )
    if unnamed := [member.name for member in pushed if not member.section.curve]:
        yield f"The imperfections compress {listing(unnamed)}: for want of a buckling curve, d is taken."
    if case.modes.bound < HARMLESS:
        yield (
            f"Under {case.name} the search for modes ends at the factor {number(case.modes.bound, DRAWN)}. "
            "Members that take part in no lower mode are checked for that factor, which is on the safe side."
        )


def _bows(case: Combination, solutions: Sequence[MeshResults]) -> Iterator[Bow]:
    """One for each run that is ever in compression, which then needs a buckling curve and a stiffness."""
    model, sections = case.start.model, case.steel.sections
    for run in case.runs:
        checked = [index for index in run.members if index in sections]
        if not any(compression(results, index) for results in solutions for index in checked):
            continue
        for member in (model.frame.members[index] for index in checked):
            needs = ["EI"] * is_tie(member) + ["a buckling curve"] * (not member.section.curve)
            if needs:
                raise member.place.error(
                    f"member {member.name} is compressed under {case.name}, so it needs {' and '.join(needs)}"
                )
        curves = [str(sections[index].curve) for index in checked]
        yield imperfections.bow_of(run, model, curves, case.plastic)


def _check_sections(case: Combination, results: MeshResults, members: Mapping[int, float]) -> float:
    """Keep the worse of each member's checks, and return the highest utilisation in these results."""
    found = {index: section_check(results, index, case.steel, added) for index, added in members.items()}
    for index, check in found.items():
        if index not in case.sections or check.utilisation > case.sections[index].utilisation:
            case.sections[index] = check
    return max(check.utilisation for check in found.values())
