"""The procedure of P. Csonka and O. Werner, as Gidak and Šamec (section 4.3) and Stupar (2.3) describe it.

Cross's method balances the joints with the storeys restrained. The storey shears that the restraints
take are put on a half-frame, in which all joints of a floor turn alike and the storeys sway freely.
Its moments are unfolded onto the frame and balanced by Cross's method again. That loses some of the
shear, which the correction factor restores. What is still left goes round once more.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from symstat.methods.relaxation.csonka_werner.folding import SHEAR, fold
from symstat.methods.relaxation.locked import Locked
from symstat.methods.relaxation.loop import Diverged, Relaxation, Rules, Run, default_tolerance
from symstat.methods.relaxation.numbers import Vector, combine, dot, largest_moment
from symstat.methods.relaxation.procedure import Procedure
from symstat.methods.relaxation.relaxed import Relaxed, perform
from symstat.methods.relaxation.storeys import rectangular
from symstat.model.frame import Frame
from symstat.model.spaces import Dof
from symstat.results.base import Options

MOST_CYCLES = 500
_INNER = 0.01  # a cycle's runs go at least to this part of its largest storey moment


@dataclass(frozen=True)
class Cycle:
    wanted: dict[Dof, float]  # by storey: the shear that the restraints take, times the height
    half: Run
    cross: Run  # it starts from the unfolded moments
    carried: dict[Dof, float]  # the storey moments that the columns carry after it
    factor: float
    by_areas: bool


class CsonkaWerner(Procedure):
    def __init__(self, locked: Locked, options: Options) -> None:
        self.storeys = rectangular(locked)
        system, values = self.storeys.system, locked.frame.values
        self.folded = fold(locked, self.storeys)
        self.frame = Relaxation(system, system.joints, values, Rules(options.order))
        self.half = Relaxation(self.folded.system, self.folded.system.joints, values, Rules())
        self._sheared = {storey: self.half.effect((storey[0], SHEAR)) for storey in system.sways}
        self._swayed = {storey: self.frame.effect(storey) for storey in system.sways}
        self.first = self.frame.run(self.frame.fixed_end, options.tolerance)
        self.cycles: list[Cycle] = []
        self.final = self.first.final
        at_start = max([largest_moment(self.first.start), *map(abs, self._restrained(self.final).values())])
        while True:
            self.tolerance = options.tolerance or default_tolerance(largest_moment(self.final), at_start)
            wanted = self._restrained(self.final)
            left = max(map(abs, wanted.values()), default=0.0)
            if left <= self.tolerance:
                break
            if len(self.cycles) == MOST_CYCLES:
                raise Diverged(f"after {MOST_CYCLES} cycles a storey is still out of balance by {left:.3g}")
            cycle = self._cycle(wanted, options.tolerance and min(options.tolerance, _INNER * left))
            self.cycles.append(cycle)
            self.final = combine((1.0, self.final), (cycle.factor, cycle.cross.final))
        self.runs = [self.first, *(run for cycle in self.cycles for run in (cycle.half, cycle.cross))]

    def _restrained(self, state: Vector) -> dict[Dof, float]:
        return {storey: dot(self.frame.balances[storey], state) for storey in self._swayed}

    def _cycle(self, wanted: dict[Dof, float], tolerance: float | None) -> Cycle:
        start = combine(*((size, self._sheared[storey]) for storey, size in wanted.items()))
        half = self.half.run(start, tolerance)
        unfolded = combine(
            *((half.final.get(floor, 0.0), self.frame.effects[j]) for j, floor in self.folded.floors.items()),
            *((half.final.get(storey, 0.0), effect) for storey, effect in self._swayed.items()),
        )
        cross = self.frame.run(unfolded, tolerance)
        carried = {storey: -size for storey, size in self._restrained(cross.final).items()}
        # The ratio of the shear diagrams' areas presumes that they are alike. Where they are not, it may
        # overshoot. The ratio of their work on the sways cannot, since it makes the energy least.
        areas = sum(map(abs, wanted.values())) / sum(map(abs, carried.values()))
        work = dot(wanted, cross.final) / dot(carried, cross.final)
        by_areas = abs(areas - work) < work / 2
        return Cycle(wanted, half, cross, carried, areas if by_areas else work, by_areas)

    def progress(self) -> list[tuple[int, Vector]]:
        found = [(0, self.first.start), (self.first.releases, self.first.final)]
        for cycle in self.cycles:
            releases, state = found[-1]
            releases += cycle.half.releases + cycle.cross.releases
            found.append((releases, combine((1.0, state), (cycle.factor, cycle.cross.final))))
        return found

    def details(self) -> dict[str, Any]:
        return {"cycles": len(self.cycles), "correction_factors": [cycle.factor for cycle in self.cycles]}


def solve(frame: Frame, options: Options) -> Relaxed:
    return perform(frame, options, "csonka-werner", CsonkaWerner)
