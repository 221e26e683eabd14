"""The working of the force method in stages."""

from __future__ import annotations

from symstat.analysis.linear.staged_working import labels, sections
from symstat.methods.force.staged import MOVEMENTS, UNIT_STATES, StagedForces
from symstat.methods.force.working import primary_system, summary
from symstat.working.steps import Step

__all__ = ["summary", "working"]

_INTRODUCTIONS = {
    UNIT_STATES: "Equilibrium gives the forces under the loads and each unit redundant, with these factors:",
    MOVEMENTS: "A displacement is the work of a unit load's forces in the primary system on these "
    "deformations.",
}


def working(state: StagedForces) -> list[Step]:
    return [*primary_system(state.primary, labels(state)), *sections(state, _INTRODUCTIONS)]
