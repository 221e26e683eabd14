"""The cross-section check of EN 1993-1-1, 6.2.1(7), and the factors of the member checks."""

from __future__ import annotations

import math
from dataclasses import dataclass

from symstat.analysis.nonlinear.results import MeshResults
from symstat.eurocode import rules
from symstat.eurocode.steel import Steel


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
