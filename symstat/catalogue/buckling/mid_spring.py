"""A pinned column held at mid-height by a spring, or by cables that act as one: exactly and approximately."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

import sympy
from sympy import Expr, Rational, S

from symstat.analysis.linear import displacement
from symstat.catalogue.buckling import column as common
from symstat.catalogue.buckling import euler, links
from symstat.catalogue.buckling.column import CRITICAL
from symstat.catalogue.buckling.functions import ELASTIC, L, P, functions_working, s, u
from symstat.catalogue.buckling.linkage import SOURCE
from symstat.catalogue.entry import (
    BENDING,
    FORCE,
    LENGTH,
    NUMBER,
    PER_LENGTH,
    Derived,
    Entry,
    Group,
    RootRange,
    Variable,
)
from symstat.catalogue.roots import first_root
from symstat.catalogue.setting import drawing
from symstat.catalogue.symbolic import neat, solved_for
from symstat.core.algebra.formula import Condition
from symstat.model.frame import Frame
from symstat.model.quantity import Quantity
from symstat.model.reader import build_frame
from symstat.working.steps import (
    Figure,
    Heading,
    Step,
    equation,
    figure,
    in_order,
    label,
    sentence,
    table,
    text,
)

C, K, k, r, EA, H, alpha = sympy.symbols("C K k r EA H alpha")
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
        yield sentence(
            "The middle moves without turning. The foot turns by {} and the chord by {}:", phi, psi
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

    root = RootRange(u, S.Zero, euler.CASES["pinned"].lowest, common.outcomes(K, half)[:1])
    return Derived(antisymmetric.in_u * symmetric.in_u, working, root)


@cache
def threshold() -> Derived:
    (symmetric,) = (factor for factor in exact().expr.args if factor.has(C))
    angle = euler.CASES["pinned"].lowest
    result = solved_for(symmetric.xreplace({u: angle}), C)
    return exact().then(
        result,
        Heading("The threshold", 2),
        sentence(
            "The symmetric mode reaches the antisymmetric one, at {} = {}, when the spring is", u, angle
        ),
        equation(THRESHOLD, result),
        text("A stiffer spring gains nothing, and the critical load stays at"),
        equation(CRITICAL, euler.pinned_load(K, L / 2)),
    )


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
    root = RootRange(k, S.Zero, neat(euler.pinned_load(K, L / 2) / unit), ((CRITICAL, k * unit),))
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


def _sketch() -> Figure:
    return figure(drawing(frame()), caption="The column and its spring.")


def entries() -> Iterator[Entry]:
    system, source = "Column with a spring at mid-height", f"{SOURCE}, equations 204 to 207"
    assumptions = ELASTIC, "The column is pinned at both ends, and the spring is linear."
    entry = Group("mid_spring", system, _sketch, common.SIGNS, assumptions, source).entry
    sizes = (SECTION, common.HEIGHT)
    spring = Variable(C, "stiffness of the spring", PER_LENGTH, may_vanish=True)
    ratio = Variable(r, "the spring's stiffness over its threshold, C/C₀", may_vanish=True)
    argument = Variable(u, "(L/2) sqrt(P/K), with P the axial force")
    yield entry("equation", "characteristic equation", common.UNKNOWN, (argument, spring, *sizes), exact)
    variables = (Variable(k, "P over the Euler load π²K/L²"), ratio, *sizes)
    yield entry("coefficient", "equation for the load over Euler's", (k, NUMBER), variables, coefficient)
    yield entry("threshold", "threshold stiffness C₀", (THRESHOLD, PER_LENGTH), sizes, threshold)
    for name, (title, _) in APPROXIMATIONS.items():
        load, relative = (partial(approximation, name, dimensionless) for dimensionless in (False, True))
        yield replace(entry(name, title, (CRITICAL, FORCE), (spring, *sizes), load), approximate=True)
        name, title = f"coefficient_{name}", f"{title} over Euler's load"
        yield replace(entry(name, title, (k, NUMBER), [ratio], relative), approximate=True)
    yield from _stayed_entries()


@cache
def _cable_stiffness() -> Derived:
    """The taut cable, as a bar whose upper end the column keeps at its height."""
    s, F = sympy.symbols("s F")
    cable = build_frame(
        nodes={"G": [-s * sympy.sin(alpha), 0], "B": [0, s * sympy.cos(alpha)]},
        members=[{"nodes": ["G", "B"], "type": "bar", "EA": EA}],
        supports={"G": "pinned", "B": "roller"},
        loads=[{"node": "B", "Fx": F}],
    )
    state = displacement.solve(cable)
    force, moved = (state.formula(q).expr for q in (Quantity("N", ("G", "B")), Quantity("ux", ("B",))))
    length = H / (2 * sympy.cos(alpha))
    result = (F / moved).xreplace({s: length})

    def working() -> Iterator[Step]:
        yield Heading("The cables as a spring", 2)
        yield sentence(
            "Push the middle of the column sideways with {}. One cable goes slack. The other carries", F
        )
        yield equation(label("N"), force)
        yield text("It has the length ", s, ". By the unit-load method its stretch lets the middle move by")
        yield equation(label("v"), label("N") * (force / F) * s / EA, moved)
        yield equation(s, length)
        yield equation(C, F / label("v"), result)

    return Derived(result, working)


def _with_cables(derive: Callable[[], Derived]) -> Derived:
    column, spring = derive(), _cable_stiffness()

    def stayed(expr: Expr) -> Expr:
        return expr.xreplace({C: spring.expr, L: H})

    def working() -> Iterator[Step]:
        yield from spring.working()
        yield sentence(
            "From here on it is the column with a spring at mid-height, of the length {} = {}.", L, H
        )
        yield from column.working()
        yield Heading("With the cables", 2)
        result = stayed(column.expr)
        yield equation(result, 0) if column.root else equation(CRITICAL, result, relation="≈")

    root = column.root
    root = root and replace(root, outcomes=tuple((name, stayed(expr)) for name, expr in root.outcomes))
    limits = tuple(replace(limit, expr=stayed(limit.expr)) for limit in column.limits)
    return Derived(stayed(column.expr), working, root, limits)


def _stayed_sketch() -> Figure:
    reach = H / 2
    stayed = build_frame(
        nodes={"A": [0, 0], "B": [0, H / 2], "D": [0, H], "G": [-reach, 0], "J": [reach, 0]},
        members=[
            *({"nodes": list(nodes), "EI": K} for nodes in ("AB", "BD")),
            *({"nodes": [anchor, "B"], "type": "bar", "EA": EA} for anchor in "GJ"),
        ],
        supports={"A": "pinned", "G": "pinned", "J": "pinned", "D": {"ux": "fixed"}},
        loads=[{"node": "D", "Fy": -P}],
    )
    picture = drawing(stayed, member_labels={1: K, 2: EA}, dimensions=False)
    return figure(picture, caption="The stayed column, of the height H. A cable meets it at the angle α.")


def _stayed_entries() -> Iterator[Entry]:
    slack = (
        "A cable runs from mid-height to the ground on each side. They are straight and have no prestress, "
        "so only one acts at a time; while prestress keeps both taut, double EA."
    )
    steep = "alpha is in radians and must be below pi/2"
    limits = tuple(Condition(sympy.pi / 2 - alpha, sign, steep) for sign in (">=", "!="))
    system, source = "Column stayed by cables", f"{SOURCE}, equations 208 and 209"
    entry = Group("stayed", system, _stayed_sketch, common.SIGNS, (ELASTIC, slack), source, limits).entry
    cables = (
        Variable(EA, "axial stiffness of a cable", FORCE),
        Variable(H, "height of the column", LENGTH),
        Variable(alpha, "angle between a cable and the column, in radians"),
    )
    whole = (*cables, SECTION)
    argument = Variable(u, "(H/2) sqrt(P/K), with P the axial force")
    yield entry("stiffness", "stiffness of the stays", (C, PER_LENGTH), cables, _cable_stiffness)
    derive = partial(_with_cables, exact)
    yield entry("equation", "characteristic equation", common.UNKNOWN, (argument, *whole), derive)
    for name, (title, _) in APPROXIMATIONS.items():
        derive = partial(_with_cables, partial(approximation, name))
        yield replace(entry(name, title, (CRITICAL, FORCE), whole, derive), approximate=True)
