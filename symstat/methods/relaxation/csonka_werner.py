"""The procedure of P. Csonka and O. Werner, as Gidak and Šamec (section 4.3) and Stupar (2.3) describe it.

Cross's method balances the joints with the storeys restrained. The storey shears that the restraints
take are put on a half-frame, in which all joints of a floor turn alike and the storeys sway freely.
Its moments are unfolded onto the frame and balanced by Cross's method again. That loses some of the
shear, which the correction factor restores. What is still left goes round once more.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from symstat.core.text.digits import ROUGH, number
from symstat.methods.relaxation import coefficients
from symstat.methods.relaxation.distribution import SHOWN_ROUNDS, Row, distribution, filled, summed
from symstat.methods.relaxation.folding import SHEAR, fold
from symstat.methods.relaxation.locked import Locked
from symstat.methods.relaxation.loop import Diverged, Iteration, Relaxation, default_tolerance
from symstat.methods.relaxation.procedure import Procedure
from symstat.methods.relaxation.relaxed import Relaxed, perform
from symstat.methods.relaxation.storeys import rectangular
from symstat.methods.relaxation.system import Vector, combine, dot, largest_moment
from symstat.model.frame import Frame
from symstat.model.spaces import Dof
from symstat.results.base import Options, Results
from symstat.working.steps import Heading, Step, equation, label, table, text

MOST_CYCLES = 500
_INNER = 0.01  # a cycle's runs go at least to this part of its largest storey moment


def solve(frame: Frame, options: Options) -> Relaxed:
    return perform(frame, options, "csonka-werner", CsonkaWerner)


@dataclass(frozen=True)
class Cycle:
    wanted: Vector  # by storey: the shear that the restraints take, times the height
    half: Iteration
    cross: Iteration  # it starts from the unfolded moments
    carried: Vector  # the storey moments that the columns carry after it
    factor: float
    by_areas: bool


class CsonkaWerner(Procedure):
    """Its first run is that with the storeys restrained."""

    def __init__(self, locked: Locked, options: Options) -> None:
        self.storeys = rectangular(locked)
        self.folded = fold(locked, self.storeys)
        super().__init__(Relaxation(self.storeys.system, locked, options))
        self.half = Relaxation(self.folded.system, locked, Options())
        self._sheared = {storey: self.half.effect((storey[0], SHEAR)) for storey in self.system.sways}
        self._swayed = {storey: self.relaxation.effect(storey) for storey in self.system.sways}
        self.cycles: list[Cycle] = []
        at_start = max([largest_moment(self.runs[0].start), *map(abs, self._restrained(self.final).values())])
        while True:
            self.tolerance = options.tolerance or default_tolerance(largest_moment(self.final), at_start)
            wanted = self._restrained(self.final)
            left = max(map(abs, wanted.values()), default=0.0)
            if left <= self.tolerance:
                break
            if len(self.cycles) == MOST_CYCLES:
                unbalanced = f"a storey is still out of balance by {number(left, ROUGH)}"
                raise Diverged(f"after {MOST_CYCLES} cycles {unbalanced}")
            cycle = self._cycle(wanted, options.tolerance and min(options.tolerance, _INNER * left))
            self.cycles.append(cycle)
            self.final = combine((1.0, self.final), (cycle.factor, cycle.cross.final))
            self.runs += [cycle.half, cycle.cross]

    def _restrained(self, state: Vector) -> Vector:
        return {storey: dot(self.relaxation.balances[storey], state) for storey in self._swayed}

    def _cycle(self, wanted: Vector, tolerance: float | None) -> Cycle:
        start = combine(*((wanted[storey], effect) for storey, effect in self._sheared.items()))
        half = self.half.run(start, tolerance)
        turned = [(floor, self.relaxation.effects[joint]) for joint, floor in self.folded.floors.items()]
        unfolded = combine(*((half.final.get(key, 0.0), M) for key, M in (*turned, *self._swayed.items())))
        cross = self.relaxation.run(unfolded, tolerance)
        carried = {storey: -size for storey, size in self._restrained(cross.final).items()}
        # The ratio of the shear diagrams' areas presumes that they are alike. Where they are not, it may
        # overshoot. The ratio of their work on the sways cannot, since it makes the energy least.
        areas = sum(map(abs, wanted.values())) / sum(map(abs, carried.values()))
        work = dot(wanted, cross.final) / dot(carried, cross.final)
        by_areas = abs(areas - work) < work / 2
        return Cycle(wanted, half, cross, carried, areas if by_areas else work, by_areas)

    def progress(self) -> list[tuple[int, Vector]]:
        found = [(0, self.runs[0].start), (self.runs[0].releases, self.runs[0].final)]
        for cycle in self.cycles:
            releases, state = found[-1]
            releases += cycle.half.releases + cycle.cross.releases
            found.append((releases, combine((1.0, state), (cycle.factor, cycle.cross.final))))
        return found

    def details(self) -> dict[str, object]:
        return {"cycles": len(self.cycles), "correction_factors": [cycle.factor for cycle in self.cycles]}

    def derivation(self, results: Results) -> Iterator[Step]:
        system = self.system
        yield from coefficients.storey_equations(self.storeys, results)
        yield from (Heading("Coefficients of the restrained frame"), *coefficients.factors(system, results))
        yield from coefficients.fixed_ends(system, results)
        if system.sways and system.joints:
            yield from (Heading("The substitute half-frame"), *self.folded.steps(results.frame))
            yield from coefficients.factors(self.folded.system, results)

    def tables(self, brief: bool) -> Iterator[Step]:
        ends, cycles = self.system.ends, self.cycles
        yield from distribution(self.runs[0], "Cross's method with the storeys restrained")
        if not cycles:
            yield text("No restraint carries a force, so the half-frame is not needed.")
            return
        yield from _first_cycle(cycles[0], self.system.sways)
        if len(cycles) > 1:
            yield text(f"The shear that is still left goes round again, in {len(cycles)} cycles in all.")
        parts = [(cycle.factor, cycle.cross.final) for cycle in cycles]
        rows: list[Row] = [(["Restrained"], filled(self.runs[0].final, ends))]
        for count, part in enumerate(parts[:SHOWN_ROUNDS], 1):
            rows.append(([f"Cycle {count} × {number(part[0])}"], filled(combine(part), ends)))
        if later := combine(*parts[SHOWN_ROUNDS:]):
            rows.append(([f"On to cycle {len(cycles)}"], later))
        yield summed(ends, rows, self.final, "Sum of the cycles, each times its correction factor")


def _first_cycle(cycle: Cycle, storeys: Sequence[Dof]) -> Iterator[Step]:
    yield text(
        "The restraints keep a shear T from each storey. On the half-frame, locked against rotation, "
        "the two ends of the storey's column share the moment T h."
    )
    yield from distribution(cycle.half, "The half-frame, free to sway")
    yield text(
        "Unfolding gives each end of the frame its moment at the half-frame's rotations and sways: "
        "like members share in the ratio of their stiffnesses. That leaves the joints out of balance."
    )
    yield from distribution(cycle.cross, "Cross's method on the unfolded moments")
    rows = [[storey[0], cycle.wanted[storey], cycle.carried[storey]] for storey in storeys]
    yield table(["Storey", "T h to be carried", "T h now carried"], rows)
    ratio = "the ratio of the areas of the two shear diagrams"
    if not cycle.by_areas:
        ratio = "the ratio of their work on the sways, since the two shear diagrams are unlike"
    yield text(f"The correction factor is {ratio}:")
    yield equation(label("alpha"), cycle.factor)
