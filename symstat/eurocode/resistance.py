"""The cross-section check of EN 1993-1-1, 6.2.1(7), and the member check of 6.3.3 in the frame's plane."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from symstat.eurocode.imperfections import compression
from symstat.eurocode.runs import Run
from symstat.eurocode.steel import Steel
from symstat.stability.nonlinear.chebyshev import POINTS
from symstat.stability.nonlinear.results import MeshResults

IMPERFECTION_FACTORS = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}
"""Table 6.1."""
SWAY_FACTOR = 0.9
"""C_my in a sway mode, by the note to table B.3."""


@dataclass(frozen=True)
class SectionCheck:
    at: float
    N_Ed: float
    M_Ed: float
    utilisation: float


@dataclass(frozen=True)
class MemberCheck:
    N_Ed: float  # compression
    M_Ed: float
    N_cr: float | None  # None where the member cannot buckle
    L_cr: float | None  # None for a rigid one
    slenderness: float
    chi: float
    C_my: float
    k_yy: float
    utilisation: float


def section_check(results: MeshResults, member: int, steel: Steel, added: float = 0.0) -> SectionCheck:
    """Equation 6.2 at the worst section, whose moment may be raised by `added`."""
    section = steel.sections[member]
    per_axial, per_moment = steel.gamma_M0 / section.N_Rk, steel.gamma_M0 / section.M_Rk
    at, N, M = results.greatest(member, per_axial, per_moment)
    M += math.copysign(added, M)
    return SectionCheck(at, N, M, abs(N) * per_axial + abs(M) * per_moment)


def reduction(slenderness: float, curve: str) -> float:
    """chi, by equation 6.49."""
    Phi = 0.5 * (1 + IMPERFECTION_FACTORS[curve] * (slenderness - 0.2) + slenderness**2)
    return 1.0 if slenderness <= 0.2 else 1 / (Phi + math.sqrt(Phi**2 - slenderness**2))


def interaction(slenderness: float, n: float, plastic: bool) -> float:
    """k_yy over C_my, by table B.1; n is N_Ed over the buckling resistance."""
    return 1 + (min(slenderness - 0.2, 0.8) if plastic else 0.6 * min(slenderness, 1.0)) * min(n, 1.0)


def uniform_moment_factor(first: float, span: float, last: float) -> float:
    """Table B.3, for a member with end moments and a uniform load, given its bending moments."""
    M_h, other = sorted((first, last), key=abs, reverse=True)
    psi = other / M_h if M_h else 1.0
    if abs(span) > abs(M_h):
        alpha_h = M_h / span
        return 0.95 + 0.05 * alpha_h * (1 + 2 * psi if alpha_h < 0 and psi < 0 else 1)
    alpha_s = span / M_h if M_h else 1.0
    if alpha_s >= 0:
        return max(0.2 + 0.8 * alpha_s, 0.4)
    return max(0.1 * (1 - min(psi, 0)) - 0.8 * alpha_s, 0.4)


def member_check(results: MeshResults, member: int, run: Run, steel: Steel) -> MemberCheck | None:
    """Equation 6.61 for first-order `results`, or None if the member is not in compression.

    The forces are the greatest in those members of the run that have the same section.
    """
    section = steel.sections[member]
    alike = [index for index in run.members if steel.sections.get(index) == section]
    N_Ed = max(compression(results, index) for index in alike)
    if not N_Ed or section.curve is None:
        return None
    M_Ed = max(abs(M) for index in alike for M in results.bounds("moment", index))
    N_cr = _critical_force(results, alike, run, N_Ed)
    slenderness = math.sqrt(section.N_Rk / N_cr)
    chi = reduction(slenderness, section.curve)
    n = N_Ed * steel.gamma_M1 / (chi * section.N_Rk)
    C_my = max(
        _moment_factor(results, member) if len(run.members) == 1 else 1.0, 0 if run.held else SWAY_FACTOR
    )
    k_yy = C_my * interaction(slenderness, n, section.plastic)
    bending = results.mesh.bending[results.mesh.of(member)].max()
    L_cr = math.pi / math.sqrt(bending * N_cr) if bending else None
    utilisation = n + k_yy * M_Ed * steel.gamma_M1 / section.M_Rk
    return MemberCheck(
        N_Ed, M_Ed, N_cr if N_cr < math.inf else None, L_cr, slenderness, chi, C_my, k_yy, utilisation
    )


def _critical_force(results: MeshResults, alike: list[int], run: Run, N_Ed: float) -> float:
    """The force at which the frame's lowest mode finds the member, 5.2.2(8).

    That says little of a member that takes no part in the mode. One whose ends are held need not be taken
    as longer than it is, 5.2.2(7)b. One that hardly any but the imperfection compresses gets the same
    factor on its own force, up to the critical force of a cantilever.
    """
    factor, mesh = results.start.factor or math.inf, results.mesh
    perfect = max(results.start.critical.members[index].peak for index in alike)
    bending, shearing = (
        max(f[mesh.of(index)].max() for index in run.members) for f in (mesh.bending, mesh.shearing)
    )
    pinned = bending * (run.length(results.start.model) / math.pi) ** 2 + shearing
    euler = 1 / pinned if pinned else math.inf
    in_mode = factor * perfect if perfect else 0.0
    if run.held:
        return float(max(in_mode, euler))
    return float(in_mode if perfect > N_Ed / 2 else max(in_mode, min(factor * N_Ed, euler / 4)))


def _moment_factor(results: MeshResults, member: int) -> float:
    """Table B.3 where the moment is one parabola or straight line; else 1, which no case exceeds."""
    extents, moment = results.mesh.xi[results.mesh.of(member)], results.curve("moment", member).ravel()
    xi = (extents[:, :1] + np.diff(extents) * POINTS).ravel()
    parabola = np.polynomial.Polynomial.fit(xi, moment, 2, (0, 1))
    if (
        not any(results.bounds("moment", member))
        or abs(parabola(xi) - moment).max() > 1e-6 * abs(moment).max()
    ):
        return 1.0
    places = [0.5, *(root for root in np.real(parabola.deriv().roots()).tolist() if 0 < root < 1)]
    return float(max(uniform_moment_factor(parabola(0), parabola(place), parabola(1)) for place in places))
