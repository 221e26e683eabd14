"""The checks of EN 1993-1-1 in the frame's plane: 6.2.1(7) for cross-sections, and three for each member.

1. Equation 6.61 in first order, with the critical force of the lowest mode that it drives, 5.2.2(8).
2. Equation 6.46 with the critical force of the lowest mode that strains it.
3. Equation 6.61 under its second-order axial force, as a pinned column, 5.2.2(7)b and 6.4.2.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from symstat.analysis.nonlinear.results import MeshResults
from symstat.core.limits import checkpoint
from symstat.eurocode import rules
from symstat.eurocode.imperfections import compression
from symstat.eurocode.modes import MeshMode, Modes
from symstat.eurocode.runs import StraightRun
from symstat.eurocode.steel import Steel, is_tie

_SLIGHT = 1e-3  # of N_Rk: a smaller force buckles a member only elastically, which the analyses notice
_FLATTENED = 1.01  # times the second-order force
_SAME = 1e-3  # the error of a higher mode's factor, and of moments from rounded coordinates


@dataclass(frozen=True)
class SectionCheck:
    at: float
    N_Ed: float
    M_Ed: float
    utilisation: float


def section_check(results: MeshResults, member: int, steel: Steel, added: float = 0.0) -> SectionCheck:
    """Equation 6.2 at the worst section, whose moment may be raised by `added`."""
    section = steel.sections[member]
    at, N, M = results.greatest(member, 1 / section.N_Rk, 1 / section.M_Rk)
    M += math.copysign(added, M)
    used = rules.section(N_Ed=N, M_Ed=M, N_Rk=section.N_Rk, M_Rk=section.M_Rk, gamma_M0=steel.gamma_M0)
    return SectionCheck(at, N, M, used)


def reduction(slenderness: float, curve: str) -> float:
    """chi on the buckling curve of that name."""
    Phi = rules.curve(alpha=rules.IMPERFECTION_FACTORS[curve], lambdabar=slenderness)
    return rules.reduction(Phi=Phi, lambdabar=slenderness)


def uniform_moment_factor(first: float, span: float, last: float) -> float:
    """Table B.3, for a member with end moments and a uniform load, given its bending moments."""
    M_h, other = sorted((first, last), key=abs, reverse=True)
    psi = other / M_h if M_h else 1.0
    if abs(span) > abs(M_h):
        return rules.span_moment_factor(alpha_h=M_h / span, psi=psi)
    return rules.end_moment_factor(alpha_s=span / M_h if M_h else 1.0, psi=psi)


@dataclass(frozen=True)
class MemberCheck:
    N_Ed: float  # compression
    M_Ed: float
    N_cr: float | None  # None where the member cannot buckle
    L_cr: float | None  # None for a rigid one
    slenderness: float
    chi: float
    C_my: float
    k_yy: float  # 0 in equation 6.46, which leaves bending to the other checks
    utilisation: float
    equation: str  # "6.61" or "6.46"
    order: int  # of the analysis that N_Ed is from
    mode: int | None  # that gives N_cr, if one of the perfect frame's does


class _Critical(NamedTuple):
    force: float
    mode: int | None = None
    sways: bool = False


class _Bending(NamedTuple):
    M_Ed: float
    C_my: float


def member_checks(
    modes: Modes, linear: Sequence[MeshResults], second: Mapping[int, float], large: Sequence[MeshResults]
) -> dict[int, MemberCheck]:
    """The worst check of each compressed member.

    `linear` holds the first-order solutions with the sway, `second` each member's greatest compression in
    second order, and `large` the solutions in large displacements.
    Members that mainly the imperfections compress buckle in modes that the perfect frame lacks.
    """
    steel = modes.steel
    slight = {index: _SLIGHT * section.N_Rk for index, section in steel.sections.items()}
    raised = {k: N for k, N in second.items() if max(2 * compression(modes.perfect, k), slight[k]) < N}
    imperfect = Modes(modes.perfect, modes.runs, steel, raised) if raised else modes
    found = {}
    for run in modes.runs:
        for index in steel.sections.keys() & run.members:
            checkpoint("checking the members")
            member = _Member(modes, index, run)
            own = member.pinned()
            if index in raised:
                working = [mode for mode in imperfect.found if mode.working[index]]
                own = member.critical(working, raised[index])._replace(mode=None)
            checks = list(member.checks(linear, member.nonlinear(second, large), own))
            if checks:
                worst = max(check.utilisation for check in checks)
                found[index] = next(check for check in checks if check.utilisation >= worst * (1 - 1e-9))
    return found


class _Member:
    """Its forces are the greatest in those members of its run that have the same section."""

    def __init__(self, modes: Modes, index: int, run: StraightRun) -> None:
        self.modes, self.index, self.run, self.steel = modes, index, run, modes.steel
        self.section, mesh = self.steel.sections[index], modes.perfect.mesh
        self.alike = [k for k in run.members if self.steel.sections.get(k) == self.section]
        self.flexibility, self.force = float(mesh.bending[mesh.of(index)].max()), self._pushed(modes.perfect)
        bending, _, shearing = (max(f[mesh.of(k)].max() for k in run.members) for f in mesh.elasticity)
        if is_tie(modes.perfect.frame.members[index]):  # as a solid round rod
            self.flexibility = bending = 4 * math.pi / (self.steel.units.E * self.section.A**2)
        pinned = float(bending * (run.length(modes.perfect.model) / math.pi) ** 2 + shearing)
        # It cannot buckle before the frame does, and is no longer than it is unless a mode makes it so.
        self.least = (modes.perfect.start.factor or math.inf) * self.force if self.force else 0.0
        self.most = max(self.least, 1 / pinned if pinned else math.inf)
        self.driven = self.critical([mode for mode in modes.found if mode.driving[index]], self.force)

    def _pushed(self, results: MeshResults) -> float:
        return max(compression(results, index) for index in self.alike)

    def critical(self, modes: Sequence[MeshMode], force: float) -> _Critical:
        """For the lowest of these modes, in which `force` is its compression."""
        low = [mode for mode in modes if 0 < mode.factor * force < self.most * (1 + _SAME)]
        if not low:
            return _Critical(self.most)
        N_cr = max(low[0].factor * force, self.least)
        if N_cr > self.least * (1 + 1e-9) and N_cr > self.most * (1 - _SAME):
            N_cr = self.most
        return _Critical(N_cr, low[0].number, any(mode.turning[self.index] for mode in low))

    def pinned(self) -> _Critical:
        return self.driven if self.driven.force >= self.most * (1 - 1e-9) else _Critical(self.most)

    def _strained(self) -> _Critical:
        """For the lowest mode that strains it. That could be among those not found."""
        mode = next((mode for mode in self.modes.found if mode.strained[self.alike].any()), None)
        if mode is None:
            return _Critical(self.modes.bound * self.force)
        return self.critical([mode], self.force)

    def nonlinear(self, second: Mapping[int, float], large: Sequence[MeshResults]) -> float:
        """Its greatest compression. Large displacements count where they add more than a slope explains."""
        force, displaced = max(second[k] for k in self.alike), max(map(self._pushed, large), default=0.0)
        return displaced if self.force and displaced > _FLATTENED * force else force

    def checks(self, linear: Sequence[MeshResults], second: float, own: _Critical) -> Iterator[MemberCheck]:
        """`own` is its critical force where the frame's deflection is in the forces already."""
        forces = [self._pushed(results) for results in linear]
        if not any(forces) and second <= _SLIGHT * self.section.N_Rk:
            return
        moments = [self._bending(results) for results in linear]
        for N_Ed, bending in zip(forces, moments, strict=True):
            if 0 < N_Ed < 2 * self.force:
                yield self._check(N_Ed, bending, self.driven, 1)
                yield self._check(N_Ed, bending, self._strained(), 1, "6.46")
            elif N_Ed:
                yield self._check(N_Ed, bending, own, 1)
        if max(forces) >= 2 * self.force > 0:  # it still takes part in the perfect frame's modes
            for critical in (self.driven, self._strained()):
                yield self._check(self.force, moments[0], critical, 1, "6.46")
        yield from (self._check(second, bending, own, 2) for bending in moments)

    def _bending(self, results: MeshResults) -> _Bending:
        M_Ed = max(abs(M) for index in self.alike for M in results.bounds("moment", index))
        uniform = len(self.alike) == len(self.run.members)
        return _Bending(M_Ed, _moment_factor(results, self.run) if uniform and M_Ed else 1.0)

    def _check(
        self, N_Ed: float, bending: _Bending, critical: _Critical, order: int, equation: str = "6.61"
    ) -> MemberCheck:
        section, gamma, M_Ed = self.section, self.steel.gamma_M1, bending.M_Ed
        slenderness = rules.slenderness(N_Rk=section.N_Rk, N_cr=critical.force)
        chi = reduction(slenderness, section.curve or "d")
        n = rules.column(N_Ed=N_Ed, N_Rk=section.N_Rk, chi=chi, gamma_M1=gamma)
        C_my = max(bending.C_my, rules.SWAY_FACTOR) if critical.sways else bending.C_my
        interaction = rules.plastic_interaction if section.plastic else rules.elastic_interaction
        k_yy = interaction(C_my=C_my, lambdabar=slenderness, n=n) if equation == "6.61" else 0.0
        used = rules.beam_column(n=n, k_yy=k_yy, M_Ed=M_Ed, M_Rk=section.M_Rk, gamma_M1=gamma)
        N_cr = critical.force if critical.force < math.inf else None
        L_cr = math.pi / math.sqrt(self.flexibility * N_cr) if self.flexibility and N_cr else None
        return MemberCheck(
            N_Ed, M_Ed, N_cr, L_cr, slenderness, chi, C_my, k_yy, used, equation, order, critical.mode
        )


def _moment_factor(results: MeshResults, run: StraightRun) -> float:
    """Table B.3 where the moment is one parabola or straight line; else 1, which no case exceeds."""
    model, parts = results.model, []
    along = run.direction(model) / run.length(model)
    for index in run.members:
        start = (model.points[model.frame.members[index].i] - model.points[run.nodes[0]]) @ along
        share, points = model.chord(index) @ along, results.mesh.points[results.mesh.of(index)]
        parts.append([start + share * points, np.sign(share) * results.curve("moment", index)])
    xi, moment = np.hstack(parts).reshape(2, -1)
    parabola = np.polynomial.Polynomial.fit(xi, moment, 2, (0, 1))
    if abs(parabola(xi) - moment).max() > _SAME * abs(moment).max():
        return 1.0
    places = [0.5, *(root for root in np.real(parabola.deriv().roots()).tolist() if 0 < root < 1)]
    return float(max(uniform_moment_factor(parabola(0), parabola(place), parabola(1)) for place in places))
