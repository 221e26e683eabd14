"""The working of every relaxation: the locked frame, what the method adds, and how its tables are read.

The results are those of one frame, or of the halves into which Simović's procedures cut one.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from symstat.analysis.linear.displacement_working import reduced
from symstat.assembly.kinematics import Kinematics
from symstat.core.algebra.linear import ONE
from symstat.core.errors import listing
from symstat.core.text.digits import rough
from symstat.methods.relaxation.coefficients import name
from symstat.methods.relaxation.locked import Locked, structure_of
from symstat.methods.relaxation.relaxed import Relaxed
from symstat.methods.symmetry import solver as symmetry
from symstat.model.frame import Frame
from symstat.model.quantity import unit
from symstat.results.base import Results
from symstat.working.causes import LockedState, by_cause, cause_steps
from symstat.working.scheme import marked, sway_figures
from symstat.working.steps import Heading, Inline, Step, joined, sentence, text


def working(results: Results) -> list[Step]:
    if isinstance(results, symmetry.ByHalves):
        return symmetry.working(results, working)
    assert isinstance(results, Relaxed)
    closing = text(
        "The shears, axial forces and reactions follow from the end moments by statics. The releases add up "
        "to the rotations of the joints, and each member's law gives its deflection between them."
    )
    return [*relaxation(results), closing]


def relaxation(results: Relaxed) -> list[Step]:
    """From the locked frame to the end moments."""
    procedure, (opening, iteration) = results.procedure, results.procedure.headings
    steps = [*procedure.preface, Heading(opening), *_locked_frame(procedure.locked, results.frame)]
    steps += [*_causes(procedure.locked, results), *procedure.derivation(results)]
    return [*steps, Heading(iteration), *_iteration(results, brief=False), *procedure.checks(results)]


def summary(results: Results) -> list[Step]:
    if isinstance(results, symmetry.ByHalves):
        return symmetry.summary(results, summary)
    assert isinstance(results, Relaxed)
    return [*results.procedure.preface, *_iteration(results, brief=True)]


def _locked_frame(locked: Locked, frame: Frame) -> Iterator[Step]:
    """What is cut off and condensed, the sways, and the joints that are locked."""
    yield from reduced(replace(locked.reduction, pinned=tuple(locked.pinned)))
    if nodes := listing(node for node, _ in locked.guided):
        said = "The shear is known in the sliding clamp at {}, so that translation is condensed too."
        yield sentence(said, nodes)
    for member in frame.members:
        if any(dof in locked.condensed for dof in member.own_dofs):
            said = "No force passes the {} of member {}, so its sliding is condensed out of its equations."
            yield sentence(said, member.releases, member.name)
    if locked.system.sways:
        yield from sway_figures(Kinematics(structure_of(locked.reduction.frame)))
    if joints := locked.system.joints:
        yield text(f"Locked against rotation: {listing((node for node, _ in joints), 40)}.")
        yield marked(frame, {joint: name(joint) for joint in joints})
    else:
        yield text("No joint is left to turn, so there is nothing to distribute.")


def _causes(locked: Locked, results: Results) -> Iterator[Step]:
    def lock(frame: Frame) -> LockedState:
        part = Locked(frame, locked.relaxed)
        fixed = part.system.effect(ONE)
        moments = {end.title: fixed[end] for end in part.system.ends if end in fixed}
        return LockedState(Kinematics(structure_of(part.reduction.frame)), moments)

    return cause_steps(by_cause(locked.frame, lock), results)


def _iteration(results: Relaxed, brief: bool) -> list[Step]:
    """How to read the tables, the tables, and how long it took."""
    frame, procedure = results.frame, results.procedure
    parts: list[Inline] = ["End moments are counter-clockwise positive"]
    parts += [f", in {unit('M', frame)}. " if unit("M", frame) else ". "]
    if not procedure.options.rotations:
        parts += ["The marked ones balance their joint; the others are carried over. "]
    if missing := sorted(frame.symbols - frame.values.keys(), key=str):
        parts += ["The iteration runs with 1 for ", *joined(missing), ". "]
    if results.unit != 1:
        parts += ["Its moments are multiples of ", results.unit, "."]
    runs, rounds = results.work["runs"], results.work["rounds"]
    took = f"{rounds} round{'s' * (rounds != 1)}"
    took = f"The {runs} runs took {took} in all" if runs > 1 else f"The iteration took {took}"
    outcome = sentence("{}, until every moment carried over was below {}.", took, rough(procedure.tolerance))
    return [text(*parts), *procedure.tables(brief), outcome if rounds else text("No iteration was needed.")]
