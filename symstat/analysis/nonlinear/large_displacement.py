"""Large displacements: corotational elements, which are halved until the results no longer change."""

from __future__ import annotations

from typing import cast

import numpy as np

from symstat.analysis.buckling.energy import require_steady_slides
from symstat.analysis.buckling.numeric.critical import check_count
from symstat.analysis.nonlinear.arches import PolygonLimit
from symstat.analysis.nonlinear.beams import Beam, Beams
from symstat.analysis.nonlinear.imperfect import imperfect
from symstat.analysis.nonlinear.mesh import Mesh, even_counts
from symstat.analysis.nonlinear.path import MOST_STEPS, Path
from symstat.analysis.nonlinear.results import MeshResults
from symstat.analysis.nonlinear.start import Start, Unstable, start
from symstat.analysis.nonlinear.system import MixedSystem
from symstat.core.errors import MethodError, listing
from symstat.core.text.digits import DRAWN, number, rough
from symstat.model.frame import FIXED, Frame
from symstat.model.loads import EFFECTS
from symstat.model.spaces import UX, UY
from symstat.results.base import Options

STEPS = 10
TOLERANCE = 1e-8
ACCURACY = 1e-5  # the change that halving the elements may make, as a share of the largest result of its kind
DIVISIONS = (4, 8, 16, 32, 64, 128)
AXES = "Loads keep their initial direction. N and V are measured along and across the deformed member."


class LargeDisplacement(MeshResults):
    """`change` is what the last halving of the elements did to the results."""

    accuracy = ACCURACY

    def __init__(self, begun: Start, path: Path, divisions: int, change: float) -> None:
        self.path, self.divisions, self.change = path, divisions, change
        self.notes = [*begun.notes, AXES]
        if path.limits:
            factors = listing(number(factor, DRAWN) for factor in path.limits)
            self.remark(
                f"The frame snaps through at a load factor of {factors}. It cannot carry the load in its "
                "first shape. The results are those of the stable state after the snap, without its dynamic "
                "forces."
            )
        elif begun.is_critical:
            self.remark("The load is above the linear critical one. The frame has buckled, and is stable so.")
        if change > ACCURACY:
            self.remark(f"The results still changed by {rough(change)} when the elements were last halved.")
        super().__init__(begun, path.system, path.points[-1].z, path.field(), path.tolerance)

    def load_curve(self) -> tuple[str, list[tuple[float, float]]]:
        """The name of the displacement that ends largest, and its value at each load factor.

        It is that of a node, unless a member deflects ten times as much.
        """
        mesh, path = self.mesh, np.array([point.z for point in self.path.points]).T
        kinds = ((UX, "ux"), (UY, "uy"))
        curves = {f"{kind}({n})": path[mesh.nodes[n][k]] for n in mesh.nodes for k, kind in kinds}
        sizes = {name: 10 * abs(curve[-1]) for name, curve in curves.items()}
        for element in np.flatnonzero(mesh.xi[:, 0] > 0):
            member, normal = self.frame.members[mesh.member[element]], self.model.normal(mesh.member[element])
            name = f"deflection({member.i},{member.j},{number(mesh.extents[element, 0])})"
            curves[name] = normal @ path[mesh.dofs[element, :2]]
            sizes[name] = abs(curves[name][-1])
        best = max(sizes, key=sizes.__getitem__)
        return best, [(float(curves[best][k]), point.factor) for k, point in enumerate(self.path.points)]

    def details(self) -> dict[str, object]:
        name, points = self.load_curve()
        curve = {"quantity": name, "factors": [f for _, f in points], "values": [v for v, _ in points]}
        curve["stable"] = [point.stable for point in self.path.points]
        effort = {"elements_per_member": self.divisions, "unbalance": self.unbalance}
        return {
            "critical_factor": self.start.factor,
            **effort,
            "curve": curve,
            "limit_factors": self.path.limits,
        }


def solve(frame: Frame, options: Options | None = None) -> LargeDisplacement | PolygonLimit:
    if any(member.bend for member in frame.members):
        return PolygonLimit(frame, lambda polygon: cast(LargeDisplacement, solve(polygon, options)))
    options = options or Options()
    steps = STEPS if options.steps is None else options.steps
    check_count(steps, "load steps", MOST_STEPS)
    begun = start(frame, "Large-displacement analysis")
    model = imperfect(begun.model, begun.frame.imperfections, moved=True)
    return analyse(begun, model, steps=steps, tolerance=options.tolerance or TOLERANCE, passing=True)


def analyse(
    begun: Start, model: Beams, *, steps: int = STEPS, tolerance: float = TOLERANCE, passing: bool = False
) -> LargeDisplacement:
    """Solve `model`, the frame of `begun` or an imperfect copy. Unless `passing`, a limit is refused."""
    require_steady_slides(model.frame, lambda force: True)  # which may arise as the frame deflects
    _refuse_self_stress(begun.model)
    tolerance, coarse, change = max(tolerance, 1e-12), None, np.inf
    for divisions in DIVISIONS:
        counts = [even_counts(beam, 1 if _stays_straight(beam) else divisions) for beam in model.beams]
        try:
            path = Path(begun, Mesh(model, counts, curved=True), steps, tolerance, passing)
        except Unstable:
            if divisions >= DIVISIONS[2] or all(map(_stays_straight, model.beams)):  # else try a finer mesh
                raise
            coarse = None
            continue
        fine = path.outline()
        if coarse is not None:
            scales = path.system.scales(path.points[-1].z)
            change = max(abs(a - b).max() / (s or 1.0) for a, b, s in zip(fine, coarse, scales, strict=True))
            if change <= max(ACCURACY, tolerance):
                break
        coarse = fine
    if change > 1e-2:
        raise MethodError(f"The results do not settle with {divisions} elements in each member.")
    return LargeDisplacement(begun, path, divisions, float(change))


def _stays_straight(beam: Beam) -> bool:
    bends = any(not load.direction[EFFECTS.index("strain")] for load in beam.spread)
    return beam.member.EI is FIXED and beam.member.GAs is FIXED and not (bends or beam.is_flawed)


def _refuse_self_stress(model: Beams) -> None:
    """Bending draws a member's ends together, so rigid members that hold each other would lock."""
    system = MixedSystem(Mesh(model, [even_counts(beam, 1) for beam in model.beams]))
    stressed = np.count_nonzero(system.self_stresses[system.basic], axis=2) > 0
    if stressed.any():
        members = [model.frame.members[k] for k in np.unique(system.mesh.member[stressed.any(axis=1)])]
        raise members[0].place.error(
            f"in large displacements the forces in {listing(m.name for m in members)} depend on how "
            f"they yield, which rigidity leaves open. Give {'EA and EI' if stressed[:, 1:].any() else 'EA'}",
            MethodError,
        )
