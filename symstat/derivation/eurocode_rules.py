"""The clauses of EN 1993-1-1 that the check applies, as its report states them."""

from __future__ import annotations

from sympy import Mul, Pow, Rational, S, sqrt

from symstat.derivation.steps import Heading, Step, equation, in_order, label, text


def rules() -> list[Step]:
    return [
        Heading("The rules applied"),
        text(
            "The analysis is elastic. The frame must pass two verifications: its cross-sections "
            "under nonlinear forces with all imperfections, 5.2.2(7)a, and its members under first-order "
            "forces with the frame's buckling lengths, 5.2.2(8)."
        ),
        *_imperfections(),
        *_resistance(),
    ]


def _imperfections() -> list[Step]:
    alpha_h, alpha_m, N, e_0 = label("alpha", "h"), label("alpha", "m"), label("N", "Ed"), label("e", 0)
    h, m, L, phi = map(label, ("h", "m", "L", "phi"))
    columns = Pow(Mul(S.Half, in_order([S.One, 1 / m]), evaluate=False), S.Half, evaluate=False)
    return [
        Heading("Imperfections, 5.3.2", 2),
        equation(phi, alpha_h * alpha_m / 200),
        equation(alpha_h, 2 / sqrt(h), note="kept between 2/3 and 1"),
        equation(alpha_m, columns),
        text(
            h, " is the height of the compressed columns in metres. ", m, " counts the columns that carry at "
            "least half the mean load, in the storey that has fewest. Every compressed member has a "
            "parabolic bow ", e_0, " from table 5.1. As loads, 5.3.2(7), the sway is a pair of forces ",
            phi * N, " on each column, and a bow is a load ", 8 * N * e_0 / L**2, " with forces ",
            4 * N * e_0 / L, " against it at the ends. Each member is checked with the sway and all the "
            "bows in the directions that are worst for it, 5.3.1(3).",
        ),
    ]  # fmt: skip


def _resistance() -> list[Step]:
    N, M, N_Rk, M_Rk, N_cr = (
        label(*name) for name in zip("NMNMN", ("Ed", "Ed", "Rk", "Rk", "cr"), strict=True)
    )
    slender, chi, Phi, alpha, n = map(label, ("lambdabar", "chi", "Phi", "alpha", "n"))
    gamma_0, gamma_1, k, C = label("gamma", "M0"), label("gamma", "M1"), label("k", "yy"), label("C", "my")
    excess, f_y = in_order([slender, -Rational(1, 5)]), label("f", "y")
    return [
        Heading("Cross-sections, 6.2.1(7)", 2),
        equation(in_order([gamma_0 * abs(N) / N_Rk, gamma_0 * abs(M) / M_Rk]), 1, relation="≤"),
        text("with ", N_Rk, " = ", label("A") * f_y, " and ", M_Rk, " = ", label("W") * f_y, "."),
        Heading("Members, 6.3.1 and 6.3.3", 2),
        equation(slender, Pow(N_Rk / N_cr, S.Half, evaluate=False)),
        equation(2 * Phi, in_order([S.One, Mul(alpha, excess, evaluate=False), slender**2])),
        equation(chi, 1 / (Phi + sqrt(Phi**2 - slender**2)), note="at most 1"),
        equation(n, gamma_1 * N / (chi * N_Rk)),
        equation(in_order([n, k * gamma_1 * M / M_Rk]), 1, relation="≤", note="equation 6.61"),
        text(
            alpha, " is from table 6.1. ", N_cr, " is the member's force in the frame's lowest mode. "
            "If its ends are held against sway, it is at least that of the pinned column. By table B.1, ",
            k / C, " is ", in_order([S.One, Mul(excess, n, evaluate=False)]), " with a plastic modulus and ",
            in_order([S.One, Rational(3, 5) * slender * n]), " with an elastic one, where ", slender,
            " counts up to 1. ", C, " is from table B.3 for end moments and a uniform load, and 1 for any "
            "other moment diagram; it is at least 0.9 where the member can sway.",
        ),
    ]  # fmt: skip
