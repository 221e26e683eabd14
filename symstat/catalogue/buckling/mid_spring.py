"""A pinned elastic column with a spring at mid-height: exactly, and by two approximations."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial

import sympy
from sympy import Expr, Rational, S

from symstat.catalogue.buckling import column as common
from symstat.catalogue.buckling import euler, links
from symstat.catalogue.buckling.column import CRITICAL
from symstat.catalogue.buckling.functions import ELASTIC, L, P, functions_working, s, u
from symstat.catalogue.buckling.linkage import SOURCE
from symstat.catalogue.entry import (
    BENDING,
    FORCE,
    NUMBER,
    PER_LENGTH,
    Derived,
    Entry,
    Root,
    Row,
    Variable,
    from_rows,
)
from symstat.catalogue.members.beam import drawing
from symstat.catalogue.roots import first_root
from symstat.catalogue.symbolic import neat, solved_for
from symstat.core.algebra.formula import Condition
from symstat.model.frame import Frame
from symstat.model.reader import build_frame
from symstat.working.steps import Heading, Step, equation, figure, in_order, label, table, text

C, K, k, r = sympy.symbols("C K k r")
THRESHOLD = label("C", 0)
SECTION = Variable(K, "bending stiffness EI of the column", BENDING)


def frame() -> Frame:
    return build_frame(
        nodes={"A": [0, 0], "B": [0, L / 2], "D": [0, L]},
        members=[{"nodes": list(nodes), "EI": K} for nodes in ("AB", "BD")],
        supports={"A": "pinned", "B": {"ux": C}, "D": {"ux": "fixed"}},
        loads=[{"node": "D", "Fy": -P}],
    )


@cache
def exact() -> Derived:
    antisymmetric, symmetric = sorted(common.branches(frame()), key=lambda branch: branch.in_u.has(C))
    half, phi, psi = L / 2, label("varphi", "A"), label("psi")
    names = label("M", "A"), label("M", "B")

    def working() -> Iterator[Step]:
        yield text("The system is symmetric, so a mode is symmetric or antisymmetric. Take the lower half.")
        yield from functions_working(False, K, half)
        yield Heading("The symmetric mode", 2)
        yield text(
            "The middle moves without turning. The foot turns by ", phi, " and the chord by ", psi, ":"
        )
        moments = dict(zip(names, common.end_moments(K / half, phi, S.Zero, psi), strict=True))
        yield from (equation(name, moment) for name, moment in moments.items())
        yield text("The foot has no moment, and half of the spring's force acts at the head of this half:")
        balance = [names[1], P * half * psi, -C / 2 * half**2 * psi]
        yield equation(names[0], 0)
        yield equation(in_order(balance), 0)
        known = {**moments, P: u**2 * K / half**2}
        equations = [left.xreplace(known) * half / K for left in (names[0], sympy.Add(*balance))]
        yield from common.determinant_working(equations, (phi, psi), symmetric)
        yield Heading("The antisymmetric mode", 2)
        common.check_factor(antisymmetric, s * (1 - label("c") ** 2))
        yield text("The middle stays at rest and has no moment, so each half buckles as a pinned column:")
        yield equation(antisymmetric.in_u, 0)

    root = Root(u, S.Zero, euler.CASES["pinned"].lowest, common.outcomes(K, half)[:1])
    return Derived(antisymmetric.in_u * symmetric.in_u, working, root)


@cache
def threshold() -> Derived:
    (symmetric,) = (factor for factor in exact().expr.args if factor.has(C))
    angle = euler.CASES["pinned"].lowest
    result = solved_for(symmetric.xreplace({u: angle}), C)

    def working() -> Iterator[Step]:
        yield from exact().working()
        yield Heading("The threshold", 2)
        yield text(
            "The symmetric mode reaches the antisymmetric one, at ", u, " = ", angle, ", when the spring is"
        )
        yield equation(THRESHOLD, result)
        yield text("A stiffer spring gains nothing, and the critical load stays at")
        yield equation(CRITICAL, euler.pinned_load(K, L / 2))

    return Derived(result, working)


def _ratios_working() -> Iterator[Step]:
    yield Heading("Without dimensions", 2)
    yield equation(k, P / euler.pinned_load(K, L))
    yield equation(r, C / THRESHOLD)


@cache
def coefficient() -> Derived:
    unit = euler.pinned_load(K, L)
    angle = sympy.sqrt(neat(unit * (L / 2) ** 2 / K)) * sympy.sqrt(k)
    product = exact().expr.xreplace({u: angle, C: r * threshold().expr})
    left = sympy.factor_terms(sympy.Mul(*(sympy.factor_terms(part.expand()) for part in product.args)))
    left = left.as_independent(k, r, as_Add=False)[1]
    root = Root(k, S.Zero, neat(euler.pinned_load(K, L / 2) / unit), ((CRITICAL, k * unit),))
    return Derived(left, lambda: [*threshold().working(), *_ratios_working(), equation(u, angle)], root)


def _linear() -> tuple[Expr, list[Step]]:
    free, held = euler.pinned_load(K, L), euler.pinned_load(K, L / 2)
    rise = neat((held - free) * C / threshold().expr)
    return free + rise, [
        Heading("A straight line", 2),
        text("Without a spring the load is ", free, ". Join that to the load at the threshold by a line:"),
        equation(CRITICAL, in_order([free, (held - free) * C / THRESHOLD]), free + rise, relation="≈"),
    ]


def _southwell() -> tuple[Expr, list[Step]]:
    bending = euler.pinned_load(K, L)
    spring = links.SYSTEMS[0].critical(0).expr.xreplace({links.l: L / 2})
    return bending + spring, [
        Heading("Southwell's sum", 2),
        text("Let each stiffness carry the load alone. The column without its spring is euler.pinned:"),
        equation(label("P", "K"), bending),
        text("With a hinge at the middle and only the spring, it is links.two_span:"),
        equation(label("P", "C"), spring),
        equation(CRITICAL, label("P", "K") + label("P", "C"), bending + spring, relation="≈"),
    ]


APPROXIMATIONS = {"linear": ("linear approximation", _linear), "southwell": ("Southwell's sum", _southwell)}


def _comparison(approximate: Expr) -> Step:
    rows, root = [], coefficient().root
    for quarter in range(5):
        ratio = {r: Rational(quarter, 4)}
        value = root and first_root(coefficient().expr, root, ratio)
        guess = approximate.xreplace(ratio)
        rows.append((float(ratio[r]), float(value or 0), float(guess), f"{float(guess / value - 1):+.1%}"))
    return table((r, "exact k", "approximate k", "error"), rows, "The approximation beside the lowest root.")


def approximation(name: str, dimensionless: bool = False) -> Derived:
    load, steps = APPROXIMATIONS[name][1]()
    ratio = neat(load.xreplace({C: r * threshold().expr}) / euler.pinned_load(K, L))
    margin = 1 - r if dimensionless else threshold().expr - C
    beyond = Condition(margin, ">=", "above the threshold stiffness the halves buckle alone")

    def working() -> Iterator[Step]:
        yield from (*threshold().working(), *steps, *_ratios_working())
        yield from (equation(k, ratio, relation="≈"), _comparison(ratio))

    return Derived(ratio if dimensionless else load, working, limits=(beyond,))


def _rows() -> Iterator[Row]:
    sizes = (SECTION, common.HEIGHT)
    spring = Variable(C, "stiffness of the spring", PER_LENGTH, may_vanish=True)
    ratio = Variable(r, "the spring's stiffness over its threshold, C/C₀", may_vanish=True)
    argument = Variable(u, "(L/2) sqrt(P/K), with P the axial force")
    factor = Variable(k, "P over the Euler load π²K/L²")
    yield Row("equation", "characteristic equation", u, NUMBER, (argument, spring, *sizes), exact)
    yield Row(
        "coefficient", "equation for the load over Euler's", k, NUMBER, (factor, ratio, *sizes), coefficient
    )
    yield Row("threshold", "threshold stiffness C₀", THRESHOLD, PER_LENGTH, sizes, threshold)
    for name, (title, _) in APPROXIMATIONS.items():
        load, relative = (partial(approximation, name, dimensionless) for dimensionless in (False, True))
        yield Row(name, title, CRITICAL, FORCE, (spring, *sizes), load, approximate=True)
        yield Row(
            f"coefficient_{name}",
            f"{title} over Euler's load",
            k,
            NUMBER,
            (ratio,),
            relative,
            approximate=True,
        )


def entries() -> list[Entry]:
    return from_rows(
        "mid_spring",
        "Column with a spring at mid-height",
        _rows(),
        sketch=lambda: figure(drawing(frame()), caption="The column and its spring."),
        signs=common.SIGNS,
        assumptions=(ELASTIC, "The column is pinned at both ends, and the spring is linear."),
        source=f"{SOURCE}, equations 204 to 207",
    )
