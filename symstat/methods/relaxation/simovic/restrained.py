"""V. Simović's route through the restrained frame (Građevinar 3/1967).

Cross's method takes the loads while a restraint holds each floor. The forces S of the restraints are then
put on the frame, reversed. What of them bends it is antisymmetric, so the half-frame takes H = -S/2 at
each joint, by the direct procedure.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from sympy import Rational, S

from symstat.methods.relaxation import coefficients, working
from symstat.methods.relaxation.coefficients import written
from symstat.methods.relaxation.distribution import Row, distribution, filled, summed
from symstat.methods.relaxation.locked import Locked, Unsuitable
from symstat.methods.relaxation.loop import Relaxation
from symstat.methods.relaxation.procedure import Procedure
from symstat.methods.relaxation.relaxed import Relaxed, perform
from symstat.methods.relaxation.simovic.direct import Direct, half_or_whole, has_one_foot
from symstat.methods.relaxation.simovic.strut import ROLLER, outline
from symstat.methods.relaxation.system import Vector, combine, dot
from symstat.methods.symmetry.axis import NotSymmetric
from symstat.methods.symmetry.halves import ANTISYMMETRIC, Halves
from symstat.methods.symmetry.solver import Share, split
from symstat.model.frame import Frame
from symstat.model.loads import NodeLoad
from symstat.model.spaces import UX, Dof
from symstat.results.base import Options, Results
from symstat.working import layout
from symstat.working.figures import FrameDrawing
from symstat.working.steps import Heading, Step, equation, figure, label, sentence, table, text

_NAME = "simovic-restrained"


def solve(frame: Frame, options: Options) -> Results:
    return (half_or_whole if has_one_foot(frame) else perform)(frame, options, _NAME, Restrained)


class Restrained(Procedure):
    """Its first run is on the restrained frame, and its second on the half-frame."""

    headings = "The restrained frame", "Relaxation"

    def __init__(self, locked: Locked, options: Options) -> None:
        bare = replace(locked.frame, loads=(), inherited=locked.frame.positive)
        self.halves = _halves(bare)
        half = self.halves.half(ANTISYMMETRIC) if self.halves else bare
        self.floors, height = _floors(locked, Locked(half))
        others = [sway for sway in locked.system.sways if sway not in self.floors.values()]
        super().__init__(Relaxation(locked.system.freed(others), locked, options))
        self.held = {joint: dot(self.relaxation.balances[s], self.final) for joint, s in self.floors.items()}
        self.share = Rational(-1, 2 if self.halves else 1)
        self.half: Relaxed | None = None
        if max(map(abs, self.held.values())) * height > 2 * self.tolerance:
            order = tuple(node for node in options.order if node in self.floors)
            self.half = perform(self._loaded(half), replace(options, order=order), _NAME, Direct)
            self.runs += self.half.procedure.runs
            self.tolerance = max(self.tolerance, self.half.procedure.tolerance)
            self.final = combine((1.0, self.final), (1.0, self._unfolded(self.half)))

    def _loaded(self, half: Frame) -> Frame:
        sizes = {label("H", joint): self.share * Rational(repr(force)) for joint, force in self.held.items()}
        loads = (NodeLoad(joint, (H, S.Zero, S.Zero)) for joint, H in zip(self.held, sizes, strict=True))
        values = {symbol: value for symbol, value in half.values.items() if symbol in half.symbols}
        return replace(half, loads=tuple(loads), values=values | sizes)

    def _unfolded(self, half: Relaxed) -> Vector:
        """The moments and movements that the half-frame's solution gives the frame."""
        if not self.halves:
            return half.procedure.final
        locked = self.locked
        share = Share(self.halves, ANTISYMMETRIC, half, locked.field)
        found: Vector = {end: locked.number(share.end_force("M", *end)) for end in self.system.ends}
        return found | {dof: locked.number(share.movement(*dof)) for dof in locked.system.balances}

    def progress(self) -> list[tuple[int, Vector]]:
        first, total = self.runs[0], sum(run.releases for run in self.runs)
        return [(0, first.start), (first.releases, first.final), (total, self.final)]

    def details(self) -> dict[str, object]:
        return {"restraints": self.held}

    def derivation(self, results: Results) -> Iterator[Step]:
        system = self.system
        yield from (Heading("Coefficients"), *coefficients.factors(system, results, lambda joint, end: None))
        yield from coefficients.fixed_ends(system, results)
        yield text("A restraint holds each floor. Virtual work on its plan gives its force, to the right:")
        for joint, sway in self.floors.items():
            yield equation(label("S", joint), written(system.balances[sway], system))

    def tables(self, brief: bool) -> Iterator[Step]:
        ends, restrained = self.system.ends, self.runs[0]
        yield from distribution(restrained, "Cross's method with the floors restrained")
        if not self.half:
            yield text("No restraint carries a force, so the half-frame is not needed.")
            return
        H, force = label("H", "i"), label("S", "i")
        said = "The frame has no restraints, so their forces {} are put on it reversed: the half-frame takes"
        yield from (sentence(said, force), equation(H, self.share * force))
        yield table(
            ["Floor i", force, H], [[j, size, float(self.share) * size] for j, size in self.held.items()]
        )
        yield from self._half_steps(self.half, brief)
        yield Heading("Superposition", 2 if brief else 1)
        if self.halves:
            yield text("The other half of the frame has the same end moments as its mirror image.")
        swayed = combine((1.0, self.final), (-1.0, restrained.final))
        rows: list[Row] = [(["Restrained"], filled(restrained.final, ends)), (["Half-frame"], swayed)]
        yield summed(ends, rows, self.final, "Sum of the runs")

    def _half_steps(self, half: Relaxed, brief: bool) -> Iterator[Step]:
        if brief:
            yield from half.procedure.tables(brief)
            return
        yield Heading("The half-frame")
        yield figure(FrameDrawing(half.frame, layout.drawing_values(half.frame), loads=True, dimensions=True))
        for step in working.relaxation(half):
            yield replace(step, level=2) if isinstance(step, Heading) else step


def _halves(frame: Frame) -> Halves | None:
    """None for a frame that is a half already."""
    try:
        return None if has_one_foot(frame) else split(frame)
    except NotSymmetric as fault:
        raise Unsuitable(f"it is no half-frame, and {fault.cause.rstrip('.')}") from None


def _floors(locked: Locked, half: Locked) -> tuple[dict[str, Dof], float]:
    """For each joint of the half-frame the sway of its floor, and the height of the frame."""
    (foot, *joints), _ = outline(half, ROLLER)
    sways = [sway for sway in locked.system.sways if sway[1] == UX]
    by_level = {locked.level(sway[0]): sway for sway in sways}
    if len(sways) != len(joints) or by_level.keys() != set(map(half.level, joints)):
        raise Unsuitable("each floor must have one sway of its own")
    height = abs(half.level(joints[-1]) - half.level(foot))
    return {joint: by_level[half.level(joint)] for joint in joints}, height
