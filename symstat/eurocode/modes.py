"""The buckling modes of a frame, and which members take part in each.

A member drives a mode if its compression does a fair share of the work, or if its chord turns. It takes part
if it drives the mode, or is strained by it as the middle chords of a lattice column are.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from symstat.analysis.nonlinear.results import MeshResults
from symstat.analysis.nonlinear.system import N
from symstat.core.limits import checkpoint
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.chebyshev import ENDS
from symstat.eurocode.runs import StraightRun
from symstat.eurocode.spectrum import Spectrum
from symstat.eurocode.steel import Steel

WORK = 0.1  # of the most that one run's compression does
TURN = 0.1  # of the root mean square slope of that run
STRAIN = 0.25  # of the most that a member doing work is strained, as N/N_Rk + M/M_Rk
_LEAST_STRAIN = 10.0  # at a slope of 1. It is less than any column's, and counts where only springs give way


@dataclass(frozen=True, eq=False)
class MeshMode:
    """Scaled so that the greatest slope of the members that do work is 1.

    The arrays after `slope` are by member.
    """

    number: int
    factor: float
    shifts: Mapping[str, Array]  # of the nodes
    slope: Array  # at each element's points
    work: Array  # of the compression in the member's run
    turn: Array  # the rotation of that run's chord
    axial: Array  # the size of the mode's own forces
    moment: Array
    working: Array
    turning: Array
    driving: Array  # either of those
    strained: Array


class Modes:
    """Those of the first-order forces in `perfect`, or with other compressions `raised` in some members."""

    def __init__(
        self, perfect: MeshResults, runs: Sequence[StraightRun], steel: Steel, raised: Mapping[int, float]
    ) -> None:
        self.perfect, self.runs, self.steel, mesh = perfect, runs, steel, perfect.mesh
        self._run = np.zeros(len(mesh.first) - 1, int)
        for number, run in enumerate(runs):
            self._run[list(run.members)] = number
        sections = map(steel.sections.get, range(len(self._run)))
        self._resistances = np.array([(s.N_Rk, s.M_Rk) if s else (math.inf, math.inf) for s in sections]).T
        chords = np.array([run.chord(perfect.model) for run in runs])
        self._across = chords[:, ::-1] * [-1, 1] / (chords**2).sum(axis=1, keepdims=True)
        self._ends = np.array([[mesh.nodes[run.nodes[end]][:2] for run in runs] for end in (0, -1)])
        """For each run: its normal over its length, and the ux and uy of its first node and of its last."""
        axial = perfect.field.axial
        self.axial = np.where(abs(axial) > 1e-9 * abs(axial).max(), axial, 0.0)
        for index, force in raised.items():
            self.axial[mesh.of(index)] = -force
        exact = None if raised else perfect.start.factor
        self.found: list[MeshMode] = []
        self.bound = math.inf
        """No mode that matters and was not found lies below this factor."""
        if exact or raised:
            spectrum = Spectrum(perfect.system, self.axial, exact or 1.0)
            # A mesh is a little too stiff, and the lowest factor is known exactly.
            share = min(1.0, exact / spectrum.factors[0]) if exact and len(spectrum.factors) else 1.0
            self.bound = spectrum.bound * share
            for z, factor in zip(spectrum.vectors, spectrum.factors, strict=True):
                checkpoint("finding the members that take part in each mode")
                self.found.append(self._mode(spectrum, z, float(factor * share)))

    def _mode(self, spectrum: Spectrum, z: Array, factor: float) -> MeshMode:
        mesh, (first, last) = self.perfect.mesh, self._ends
        slope, run = spectrum.slope(z), self._run[mesh.member]
        work = np.bincount(run, mesh.integral(np.maximum(-self.axial, 0) * slope**2))[self._run]
        working, leading = work >= WORK * work.max(), run == self._run[work.argmax()]
        size = abs(np.hstack([slope, slope @ ENDS])[working[mesh.member]]).max()
        z, slope = z / size, slope / size
        mean_slope = math.sqrt(mesh.integral(slope**2)[leading].sum() / mesh.length[leading].sum())
        turn = ((z[last] - z[first]) * self._across).sum(axis=1)[self._run]
        forces = abs(spectrum.system.variables(z)[:, N]), spectrum.moment(z, factor)
        axial, moment = (np.maximum.reduceat(force, mesh.first[:-1]) for force in forces)
        strain = (np.array([axial, moment]) / self._resistances).sum(axis=0)
        strained = strain >= STRAIN * max(strain[working].max(), _LEAST_STRAIN)
        turning, shifts = abs(turn) >= TURN * mean_slope, {n: z[dofs[:2]] for n, dofs in mesh.nodes.items()}
        roles = working, turning, working | turning, strained
        return MeshMode(len(self.found) + 1, factor, shifts, slope, work, turn, axial, moment, *roles)
