"""The formulas and tables of EN 1993-1-1, which the check evaluates and its report prints."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from sympy import Add, Expr, Max, Min, Mul, Piecewise, Pow, Rational, S, Symbol, lambdify, sqrt, symbols

FIRST_ORDER = (10, 15)
"""Equation 5.1: the least alpha_cr for first-order analysis, elastic and plastic."""
AMPLIFIED_SWAY = 3
"""The least for amplified sway effects, 5.2.2(5)B."""
BOWS = {"a0": (350, 300), "a": (300, 250), "b": (250, 200), "c": (200, 150), "d": (150, 100)}
"""Table 5.1: L/e0 for elastic and for plastic analysis."""
IMPERFECTION_FACTORS = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}
"""Table 6.1."""
SWAY_FACTOR = 0.9
"""C_my in a sway mode, by the note to table B.3."""
NEGLIGIBLE_SWAY = 0.15
"""H/V from which 5.3.2(4)B lets a building leave the sway out."""
OVERALL_BOW = 500
"""L/e0 of a built-up member, 6.4.1(1), and of the members that a bracing holds, 5.3.3(1)."""
SPLICE = 100
"""N_Ed over the force that a bracing must resist at a splice, 5.3.3(4)."""


@dataclass(frozen=True)
class Rule:
    """name = expr. Call it with a number for each of its symbols, by name."""

    name: str
    expr: Expr
    note: str = ""

    @cached_property
    def _function(self) -> Callable[..., float]:
        return lambdify(sorted(self.expr.free_symbols, key=str), self.expr, "math")

    def __call__(self, **numbers: float) -> float:
        return float(self._function(**numbers))


def _product(*factors: Expr | float) -> Expr:
    """Not multiplied out."""
    return Mul(*factors, evaluate=False)


h, m, L, phi, psi, e_0, n, chi, Phi, alpha = symbols("h m L phi psi e_0 n chi Phi alpha")
alpha_h, alpha_m, alpha_s, alpha_cr = symbols("alpha_h alpha_m alpha_s alpha_cr")
N_Ed, M_Ed, N_Rk, M_Rk, N_cr, M_cr, C_my, k_yy = symbols("N_Ed M_Ed N_Rk M_Rk N_cr M_cr C_my k_yy")
A, W, f_y, gamma_M0, gamma_M1 = symbols("A W f_y gamma_M0 gamma_M1")
slender = Symbol("lambdabar")

amplification = Rule("k", 1 / (1 - 1 / alpha_cr), "equation 5.4")
sway = Rule("phi", alpha_h * alpha_m / 200, "equation 5.5")
height_factor = Rule("alpha_h", Min(Max(2 / sqrt(h), Rational(2, 3)), 1))
column_factor = Rule("alpha_m", Pow(_product(0.5, Add(1, 1 / m)), S.Half, evaluate=False))
bow_load = Rule("q", 8 * N_Ed * e_0 / L**2, "figure 5.4")
mode_bow = Rule(
    "e_0",
    alpha * Max(slender - 0.2, 0) * M_Rk / N_Rk * (1 - chi * slender**2 / gamma_M1) / (1 - chi * slender**2),
    "equation 5.10",
)
mode_amplitude = Rule("a", e_0 * N_cr / M_cr, "equation 5.9")

axial_resistance = Rule("N_Rk", A * f_y)
bending_resistance = Rule("M_Rk", W * f_y)
section = Rule("U", gamma_M0 * abs(N_Ed) / N_Rk + gamma_M0 * abs(M_Ed) / M_Rk, "equation 6.2")

slenderness = Rule("lambdabar", sqrt(N_Rk / N_cr), "equation 6.50")
curve = Rule("Phi", _product(0.5, 1 + alpha * (slender - 0.2) + slender**2))
reduction = Rule("chi", Min(1 / (Phi + sqrt(Phi**2 - slender**2)), 1), "equation 6.49")
column = Rule("n", gamma_M1 * N_Ed / (chi * N_Rk), "equation 6.46")
beam_column = Rule("U", n + k_yy * gamma_M1 * M_Ed / M_Rk, "equation 6.61")
_n = Min(n, 1)
plastic_interaction = Rule("k_yy", C_my * (1 + Min(slender - 0.2, 0.8) * _n), "table B.1, plastic modulus")
elastic_interaction = Rule("k_yy", C_my * (1 + 0.6 * Min(slender, 1) * _n), "table B.1, elastic modulus")
end_moment_factor = Rule(
    "C_my",
    Piecewise(
        (Max(0.2 + 0.8 * alpha_s, 0.4), alpha_s >= 0),
        (Max(_product(0.1, 1 - Min(psi, 0)) - 0.8 * alpha_s, 0.4), True),
    ),
    "table B.3",
)
span_moment_factor = Rule(
    "C_my",
    Piecewise((0.95 + 0.05 * alpha_h * (1 + 2 * Min(psi, 0)), alpha_h < 0), (0.95 + 0.05 * alpha_h, True)),
    "table B.3",
)
