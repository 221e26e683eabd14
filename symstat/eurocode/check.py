"""The check of a frame by EN 1993-1-1, for each combination of loads.

The frame is verified in both ways that 5.2.2 offers, and must pass both: its cross-sections under
second-order forces with imperfections, and its members by 6.3 with the critical forces of its modes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from symstat.analysis.nonlinear.start import start
from symstat.core.errors import InputError, MethodError, listing
from symstat.core.text.expression import X
from symstat.eurocode.combination import FORMS, Combination, examine
from symstat.eurocode.steel import Steel, extensible, read_steel, read_units, stiffness_notes, too_stiff
from symstat.model.frame import Frame

ALL_LOADS = "all loads"
NOT_CHECKED = (
    "lateral-torsional buckling (6.3.2)",
    "buckling out of the frame's plane, and torsional buckling (6.3.1, equation 6.62)",
    "the section class (5.5): W_pl is taken to mean class 1 or 2, and W_el class 3",
    "shear and its effect on bending (6.2.6, 6.2.8), and net sections",
    "joints, serviceability and fatigue",
)


@dataclass(frozen=True)
class FrameCheck:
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


def verify(frame: Frame, case: str | None, form: str, plastic: bool) -> FrameCheck:
    if form not in FORMS:
        forms = "as 'loads', in the 'geometry' or as a 'mode'"
        raise InputError(f"Imperfections go in {forms}, not as '{form}'.")
    frame.require_plain("The check", "Its forces are given by symstat solve")
    if frame.flat:
        cause = "the check judges a frame in its plane alone, and this one is given in space"
        raise frame.place.error(cause, MethodError, "If it is held out of its plane, leave out the z")
    units = read_units(frame)
    if not frame.under(case).loads:
        raise frame.place.error("the model has no loads to check")
    for flaw in frame.imperfections:
        raise flaw.place.error(
            f"the check has the standard's imperfections, and cannot take the {flaw.title(frame.members)}",
            MethodError,
            "Leave it out, or solve with --method second-order or large-displacement",
        )
    for member in frame.members:
        if member.releases:
            raise member.place.error(
                f"the check cannot judge the {member.releases} of member {member.name}, since the standard's "
                "imperfections are for members that are held at both ends",
                MethodError,
            )
    names: list[str | None] = [case] if case is not None else list(frame.combinations)
    for load in frame.loads if names else ():
        if load.case is None:
            raise load.place.error(f"this load has no case, so '{names[0]}' would leave it out. Give it one")
    numeric = frame.numeric()

    def examined(stiff: Sequence[str] = ()) -> FrameCheck:
        combinations = []
        for name in names or [None]:
            begun = start(extensible(numeric.under(name), units, stiff), "The check")
            factors = {key: float(factor) for key, factor in numeric.combinations.get(name or "", {}).items()}
            steel = read_steel(begun.model, units)
            combinations.append(Combination(name or ALL_LOADS, factors, begun, steel, plastic, form))
            examine(combinations[-1])
        notes = [*_notes(frame, case, steel), *stiffness_notes(numeric)]
        notes += [note for combination in combinations for note in combination.notes]
        return FrameCheck(frame, combinations, list(dict.fromkeys(notes)))

    return _as_steel(examined(), examined)


def _as_steel(given: FrameCheck, examined: Callable[[Sequence[str]], FrameCheck]) -> FrameCheck:
    """A frame that is made stiffer than its sections must also pass with their own EA."""
    stiff = too_stiff(given.combinations[0].start.model, given.combinations[0].steel)
    if not stiff:
        return given
    shown, outcome = given, "and is taken as given."
    if given.passed and (real := examined(stiff)).passed:
        outcome += f" With E·A the frame passes too, at {real.utilisation:.3f}."
    elif given.passed:
        shown, outcome = real, f"and only so would the frame pass, at {given.utilisation:.3f}. E·A is taken."
    note = f"EA is rigid or well above E·A in {listing(stiff)}, {outcome}"
    return replace(shown, notes=[*shown.notes, note])


def _notes(frame: Frame, case: str | None, steel: Steel) -> Iterator[str]:
    if case in frame.cases:
        yield f"The loads of case {case} are taken as design values, with no factors."
    elif not frame.combinations:
        yield "The model has no [combinations]: all its loads are taken together, as design values."
    elif unused := [c for c in frame.cases if not any(c in held for held in frame.combinations.values())]:
        yield f"No combination holds these load cases: {listing(unused)}."
    if links := [member.name for index, member in enumerate(frame.members) if index not in steel.sections]:
        yield f"Rigid members without a section are not checked: {listing(links)}."
    if haunched := [member.name for member in frame.members if member.EI.has(X) or member.EA.has(X)]:
        yield f"One section is taken all along {listing(haunched)}: it must be the smallest."
