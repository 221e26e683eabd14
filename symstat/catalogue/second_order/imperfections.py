"""What a bow does to a strut, the buckling curves that follow from it, and the sway of EN 1993-1-1."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import sympy
from sympy import Expr, Rational, S, Symbol

from symstat.catalogue.buckling import euler
from symstat.catalogue.buckling.column import HEIGHT
from symstat.catalogue.buckling.functions import BEAM_COLUMN, ELASTIC, L, P, u
from symstat.catalogue.entry import FORCE, LENGTH, NUMBER, PER_LENGTH, Derived, Entry, Group, Variable
from symstat.catalogue.second_order.beam_columns import PINNED, THRUST, Strut
from symstat.catalogue.setting import drawing
from symstat.catalogue.symbolic import agreed, neat
from symstat.core.algebra.formula import Condition
from symstat.core.text.expression import X
from symstat.eurocode import rules
from symstat.eurocode.rules import Rule, alpha, alpha_cr, chi, e_0, h, m, slender
from symstat.model.reader import build_frame
from symstat.working.steps import Figure, Step, equation, figure, label, sentence, text

eta = Symbol("eta")
STANDARD = "EN 1993-1-1"

_SIGNS = "P is positive in compression. Loads and deflections are positive towards the side of the bow."
_PARABOLA = Strut(PINNED, [{"member": ["i", "j"], "bow": e_0}], section={"EI": "rigid"})
_SINE = Strut(PINNED, [{"member": ["i", "j"], "bow": e_0, "shape": "sine"}])
_SLENDERNESS = Variable(slender, "relative slenderness, sqrt(N_Rk/N_cr)", may_vanish=True)
_PLATEAU = Rational(1, 5)
_STOREYS = Variable(h, "height of the structure, in metres")
_COLUMNS = Variable(m, "number of columns that carry at least half the mean load", whole=True)


def _exact(rule: Rule) -> Expr:
    return rule.expr.xreplace({n: Rational(str(float(n))) for n in rule.expr.atoms(sympy.Float)})


def _equivalent(at_ends: bool) -> Derived:
    moment = _PARABOLA.result("moment(i,j,x)")
    load, force = neat(moment.diff(X, 2)), neat(-moment.diff(X).subs(X, 0))
    agreed(load, rules.bow_load.expr.xreplace({rules.N_Ed: P}))

    def working() -> Iterator[Step]:
        yield sentence("Before the strut deflects, {} acts on its parabolic bow with the moment", P)
        yield equation(label("M"), moment)
        yield text("A straight member has that moment under its second derivative as a load,")
        yield equation(label("q"), load)
        yield text("which a force against it at each end holds in balance:")
        yield equation(label("F"), force)

    return Derived(force if at_ends else load, working)


def _amplification() -> Derived:
    deflection = _SINE.derived(label("delta"), "deflection(i,j,L/2)")
    critical = euler.CASES["pinned"].lowest
    factor = neat((1 + deflection.expr / e_0).xreplace({u: critical / sympy.sqrt(alpha_cr)}))
    agreed(factor, rules.amplification.expr)
    said = sentence("With {} = {}, the bow and its moment grow by the factor", alpha_cr, critical**2 / u**2)
    found = deflection.then(factor, said, equation(label("k"), 1 + label("delta") / e_0, factor))
    below = (Condition(alpha_cr - 1, relation, "alpha_cr must be above 1") for relation in (">=", "!="))
    return replace(found, limits=tuple(below))


def _ayrton_perry() -> Derived:
    amplification, Phi = _amplification(), rules.Phi
    growth = neat(amplification.expr.xreplace({alpha_cr: 1 / (chi * slender**2)}))
    used = chi + eta * chi * growth
    a, b, c = sympy.Poly(sympy.numer(neat(used - 1)), chi).all_coeffs()
    half = sympy.Mul(S.Half, sympy.expand(-b / c), evaluate=False)
    root = 1 / (Phi + sympy.sqrt(Phi**2 - neat(a / c)))
    result = root.xreplace({Phi: half})
    said = "Under {} the middle section is fully used when N/N_Rk + M/M_Rk = 1. With {} = {}, that reads"
    return amplification.then(
        result,
        sentence(said, chi * rules.N_Rk, eta, e_0 * rules.N_Rk / rules.M_Rk),
        equation(used, 1),
        text("This is a quadratic equation, whose smaller root is"),
        equation(Phi, half),
        equation(label("chi"), root, result),
    )


def _curve() -> Derived:
    general, taken = _ayrton_perry(), alpha * (slender - _PLATEAU)
    result = general.expr.xreplace({eta: taken})
    (stated,) = (side for side in rules.reduction.expr.args if side != 1)
    agreed(result, stated.xreplace({rules.Phi: _exact(rules.curve)}))
    said = sentence("The standard takes {} = {}, which gives its equation 6.49:", eta, taken)
    found = general.then(result, said, equation(label("chi"), result))
    return replace(
        found, limits=(Condition(slender - _PLATEAU, ">=", "below a slenderness of 0.2, chi is 1"),)
    )


def _height_factor() -> Expr:
    """The rule, with its bounds written in absolute values, which a model's expressions have."""
    upper, bounded = sorted(rules.height_factor.expr.args, key=lambda side: not side.is_number)
    lower, free = sorted(bounded.args, key=lambda side: not side.is_number)
    sizes = (sympy.Abs(free - bound) for bound in (lower, upper))
    return (lower + upper + next(sizes) - next(sizes)) / 2


def _stated(rule: Rule, expr: Expr, *parts: Rule) -> Derived:
    steps = [equation(label(part.name), part.expr) for part in parts]
    said = text(f"This is no derived result, but a rule of {STANDARD}, 5.3.2(3):")
    return Derived(expr, lambda: (said, *steps, equation(label(rule.name), rule.expr, expr)))


def _sway() -> Derived:
    factors = {rules.alpha_h: _height_factor(), rules.alpha_m: _exact(rules.column_factor)}
    return _stated(rules.sway, rules.sway.expr.xreplace(factors), rules.height_factor, rules.column_factor)


def _portal() -> Figure:
    frame = build_frame(
        nodes={"A": [0, 0], "B": [0, h], "C": [L, h], "D": [L, 0]},
        members=[{"nodes": list(ends), "EI": "EI"} for ends in ("AB", "BC", "DC")],
        supports={"A": "pinned", "D": "pinned"},
        loads=[{"sway": rules.phi}],
    )
    return figure(drawing(frame), caption="A frame with two columns, out of plumb.")


def entries() -> Iterator[Entry]:
    entry = Group("imperfection", "", _PARABOLA.sketch, _SIGNS, (ELASTIC,), f"{STANDARD}, figure 5.4").entry
    variables = [THRUST, Variable(e_0, "rise of the bow", LENGTH, signed=True), HEIGHT]
    for name, title, result in (
        ("bow_load", "Equivalent load of a parabolic bow", (label("q"), PER_LENGTH)),
        ("bow_end_force", "End force that balances the bow's load", (label("F"), FORCE)),
    ):
        yield entry(name, title, result, variables, partial(_equivalent, name != "bow_load"))

    entry = Group("imperfection", "", _SINE.sketch, _SIGNS, (ELASTIC,), BEAM_COLUMN).entry
    variables, reduction = [Variable(alpha_cr, "critical load over the load")], (label("chi"), NUMBER)
    yield entry(
        "amplification", "Amplification of a sine bow", (label("k"), NUMBER), variables, _amplification
    )
    variables = [_SLENDERNESS, Variable(eta, "e_0 N_Rk/M_Rk, for a sine bow e_0", may_vanish=True)]
    yield entry("ayrton_perry", "Ayrton and Perry's strength, over N_Rk", reduction, variables, _ayrton_perry)
    variables = [_SLENDERNESS, Variable(alpha, "imperfection factor of the buckling curve", may_vanish=True)]
    yield entry("chi", f"Reduction factor of {STANDARD}", reduction, variables, _curve)

    bounds = ("The factor for the height is 2/sqrt(h), but at least 2/3 and at most 1.",)
    entry = Group("imperfection", "", _portal, "The sway is an angle in radians.", bounds, STANDARD).entry
    yield entry("phi", "Sway imperfection", (label("phi"), NUMBER), [_STOREYS, _COLUMNS], _sway)
    derive = partial(_stated, rules.height_factor, _height_factor())
    yield entry("alpha_h", "The sway's factor for the height", (label("alpha_h"), NUMBER), [_STOREYS], derive)
    derive = partial(_stated, rules.column_factor, _exact(rules.column_factor))
    yield entry(
        "alpha_m", "The sway's factor for the columns", (label("alpha_m"), NUMBER), [_COLUMNS], derive
    )
