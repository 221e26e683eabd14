"""Infer the dimensions of symbols from their roles, and find the terms of a formula that do not fit.

A dimension is the linear form f*FORCE + n*LENGTH of its two exponents. A symbol whose role does not fix it,
such as the E of E*I, keeps an unknown of its own, which cancels wherever the formula is sound.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

import sympy
from sympy import Dummy, Expr, S, Symbol
from sympy.core.function import AppliedUndef

from symstat.core.staging.stages import Staged
from symstat.core.text.expression import X
from symstat.model.frame import Frame
from symstat.verification.findings import Sentence

FORCE, LENGTH = Dummy("force"), Dummy("length")
Role = tuple[Expr, Expr]  # an expression of the model, and its dimension
Dimensions = Mapping[Symbol, Expr]


def frame_roles(frame: Frame) -> Iterator[Role]:
    moment = FORCE + LENGTH
    yield from ((value, LENGTH) for point in (*frame.nodes.values(), [X]) for value in point)
    for member in frame.members:
        yield from ((member.EI, moment + LENGTH), (member.EA, FORCE), (member.GAs, FORCE))
        yield from (
            (k, moment + LENGTH) for k in member.sections(1).values() if member.lateral and k != member.GAs
        )
        yield from [(member.bend.rise, LENGTH)] if member.bend else ()
        yield member.foundation or S.Zero, FORCE - 2 * LENGTH
        yield from ((joint, moment) for joint in member.joints)
        yield from ((member.alpha_t or S.Zero, S.Zero), (member.depth or S.Zero, LENGTH))
    for support in frame.supports.values():
        yield from (
            (k, moment if frame.space.turns(n) else FORCE - LENGTH) for n, k in enumerate(support.stiffness)
        )
        yield support.angle, S.Zero
    for load in frame.loads:
        yield from ((expr, force * FORCE + length * LENGTH) for expr, (force, length) in load.roles())


def infer(symbols: Iterable[Symbol], roles: Iterable[Role], derived: Expr) -> Dimensions | None:
    """Dimensions under which the roles hold and the derived formula is sound.

    There are none where a bare number of the model stands for a length or a force.
    """
    unknowns = {symbol: Dummy() for symbol in symbols}
    equations = [a - b for _, a, _, b in _demands(derived, unknowns)]
    for expr, dimension in set(roles):
        terms = [term for term in sympy.Add.make_args(expr) if term.free_symbols]
        if terms and expr.free_symbols <= unknowns.keys():
            equations += [dimension_of(term, unknowns) - dimension for term in terms]
            equations += [a - b for term in terms for _, a, _, b in _demands(term, unknowns)]
    equations = [equation for equation in set(equations) if equation != 0]
    if not equations:
        return None
    solutions = sympy.linsolve(equations, *unknowns.values()) if unknowns else ()
    return next((dict(zip(unknowns, solution, strict=True)) for solution in solutions), None)


def mismatch(claimed: Expr, derived: Expr, dimensions: Dimensions) -> Sentence | None:
    """The first two terms of the claim that differ in dimension, or else how the whole differs."""
    for first, a, second, b in _demands(claimed, dimensions):
        if _differ(a, b) and second is None:
            return ("terms of different dimension: ", first, " stands where only a pure number can.")
        if _differ(a, b):
            named = describe(a), describe(b)
            if all(named):
                return (
                    "terms of different dimension: ",
                    first,
                    f" is {named[0]}, but ",
                    second,
                    f" is {named[1]}.",
                )
            return ("terms of different dimension: ", first, " and ", second, " are added.")
    a, b = (dimension_of(expr, dimensions) for expr in (claimed, derived))
    if claimed.free_symbols and derived.free_symbols and _differ(a, b) and describe(a) and describe(b):
        return (f"the wrong dimension: the formula is {describe(a)}, but the result is {describe(b)}.",)
    return None


def _differ(a: Expr, b: Expr) -> bool:
    """Two unknowns in the difference might be one dimension, as those of two unrelated lengths are."""
    return a != b and len((a - b).free_symbols - {FORCE, LENGTH}) <= 1


def dimension_of(expr: Expr, dimensions: Dimensions) -> Expr:
    if expr.is_Symbol:
        return dimensions[expr]
    if expr.is_Mul:
        return sympy.Add(*(dimension_of(factor, dimensions) for factor in expr.args))
    if expr.is_Pow and expr.exp.is_Rational:
        return expr.exp * dimension_of(expr.base, dimensions)
    if isinstance(expr, sympy.Piecewise):
        return dimension_of(expr.args[0].expr, dimensions)
    return dimension_of(expr.args[-1], dimensions) if expr.is_Add or expr.func is sympy.Abs else S.Zero


def _demands(expr: Expr, dimensions: Dimensions) -> Iterator[tuple[Expr, Expr, Expr | None, Expr]]:
    """Pairs of parts with their dimensions, which must be equal. The innermost come first."""
    for part in sympy.postorder_traversal(expr):
        if part.is_Add:
            first, *others = part.as_ordered_terms()
            yield from (
                (first, dimension_of(first, dimensions), o, dimension_of(o, dimensions)) for o in others
            )
        elif part.is_Function and not isinstance(
            part, sympy.Abs | sympy.log | sympy.Piecewise | AppliedUndef | Staged
        ):
            yield part.args[0], dimension_of(part.args[0], dimensions), None, S.Zero


def describe(dimension: Expr) -> str:
    """As "force·length²"; empty while it holds an unknown."""
    if dimension.free_symbols - {FORCE, LENGTH}:
        return ""
    powers = [(base.name, dimension.coeff(base)) for base in (FORCE, LENGTH)]
    raised = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
    parts = (
        name + (str(n).translate(raised) if n.is_Integer else f"^({n})") * (n != 1) for name, n in powers if n
    )
    return "·".join(parts) or "a pure number"
