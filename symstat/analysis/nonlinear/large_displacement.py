"""Large displacements: corotational elements, which are halved until the results no longer change."""

from __future__ import annotations

from typing import Any

import numpy as np

from symstat.analysis.buckling.energy import require_steady_slides
from symstat.analysis.nonlinear.beams import Beam, Beams
from symstat.analysis.nonlinear.mesh import Mesh, even_counts
from symstat.analysis.nonlinear.path import MOST_STEPS, Path
from symstat.analysis.nonlinear.results import MeshResults
from symstat.analysis.nonlinear.start import Start, Unstable, overload, start
from symstat.analysis.nonlinear.system import System
from symstat.core.errors import InputError, MethodError, listing
from symstat.core.text.digits import number
from symstat.model.frame import FIXED, Frame
from symstat.model.loads import EFFECTS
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
        if change > ACCURACY:
            self.notes.append(
                f"The results still changed by {change:.0e} when the elements were last halved."
            )
        super().__init__(begun, path.system, path.points[-1].z, path.field(), path.tolerance)

    def load_curve(self) -> tuple[str, list[tuple[float, float]]]:
        """The name of the displacement that ends largest, and its value at each load factor.

        It is that of a node, unless a member deflects ten times as much.
        """
        mesh, z = self.mesh, self.z
        named = [{dofs[k]: 1.0} for dofs in mesh.nodes.values() for k in (0, 1)]
        names = [f"{kind}({node})" for node in mesh.nodes for kind in ("ux", "uy")]
        weights = [10.0] * len(named)
        for element in np.flatnonzero(mesh.xi[:, 0] > 0):
            index = mesh.member[element]
            member, at = self.frame.members[index], mesh.xi[element, 0] * self.model.length(index)
            named.append(dict(zip(mesh.dofs[element, :2], self.model.normal(index), strict=True)))
            names.append(f"deflection({member.i},{member.j},{number(at)})")
            weights.append(1.0)
        best = int(
            np.argmax(
                [
                    w * abs(sum(c * z[k] for k, c in form.items()))
                    for w, form in zip(weights, named, strict=True)
                ]
            )
        )
        return names[best], [
            (float(sum(c * p.z[k] for k, c in named[best].items())), p.factor) for p in self.path.points
        ]

    def details(self) -> dict[str, Any]:
        name, curve = self.load_curve()
        return {
            "critical_factor": self.start.factor,
            "elements_per_member": self.divisions,
            "unbalance": self.unbalance,
            "curve": {
                "quantity": name,
                "factors": [f for _, f in curve],
                "values": [value for value, _ in curve],
            },
        }


def solve(frame: Frame, options: Options | None = None) -> LargeDisplacement:
    options = options or Options()
    steps = STEPS if options.steps is None else options.steps
    if isinstance(steps, bool) or not isinstance(steps, int | np.integer) or not 1 <= steps <= MOST_STEPS:
        raise InputError(
            f"The number of load steps must be a whole number from 1 to {MOST_STEPS}, not {steps!r}."
        )
    begun = start(frame, "Large-displacement analysis")
    if begun.overloaded:
        raise overload(begun)
    return analyse(begun, begun.model, steps=steps, tolerance=options.tolerance or TOLERANCE)


def analyse(
    begun: Start, model: Beams, *, steps: int = STEPS, tolerance: float = TOLERANCE
) -> LargeDisplacement:
    """Solve `model`, which is the frame of `begun` or an imperfect copy."""
    require_steady_slides(model.frame, lambda passing: True)  # which may arise as the frame deflects
    _refuse_self_stress(begun.model)
    tolerance, coarse, change = max(tolerance, 1e-12), None, np.inf
    for divisions in DIVISIONS:
        counts = [even_counts(beam, 1 if _stays_straight(beam) else divisions) for beam in model.beams]
        try:
            path = Path(begun, Mesh(model, counts, curved=True), steps, tolerance)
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
    return beam.member.EI is FIXED and beam.member.GAs is FIXED and not (bends or beam.bow)


def _refuse_self_stress(model: Beams) -> None:
    """Bending draws a member's ends together, so rigid members that hold each other would lock."""
    system = System(Mesh(model, [even_counts(beam, 1) for beam in model.beams]))
    stressed = np.count_nonzero(system.self_stresses[system.basic], axis=2) > 0
    if stressed.any():
        members = [
            model.frame.members[index] for index in np.unique(system.mesh.member[stressed.any(axis=1)])
        ]
        raise members[0].place.error(
            f"in large displacements the forces in {listing(m.name for m in members)} depend on how "
            f"they yield, which rigidity leaves open. Give {'EA and EI' if stressed[:, 1:].any() else 'EA'}",
            MethodError,
        )
