"""Beams on a Winkler bed under one force: the general solution, fitted to the conditions at the ends."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

import sympy
from sympy import Expr, S, cos, cosh, exp, sin, sinh

from symstat.catalogue.entry import LENGTH, MOMENT, Derived, Dimension, Entry, Group, Variable
from symstat.catalogue.members.beam import EI
from symstat.catalogue.setting import drawing
from symstat.catalogue.structures.work import POINT, THEORY, P
from symstat.catalogue.symbolic import agreed, neat, solved
from symstat.core.text.expression import X
from symstat.model.reader import build_frame
from symstat.working.steps import Figure, Step, equation, figure, in_order, label, sentence, text, times

L, k, beta = sympy.symbols("L k beta")
w, w_end, M, V = label("w"), label("w", "end"), label("M"), label("V")
_STIFFNESS = k / (4 * beta**4)
_U = beta * X
_DYING = (exp(-_U) * cos(_U), exp(-_U) * sin(_U))
_WAVES = (cosh(_U) * cos(_U), cosh(_U) * sin(_U), sinh(_U) * cos(_U), sinh(_U) * sin(_U))


class AtEnd(NamedTuple):
    """What the deflection's derivative of this order gives at a place: a slope, a moment or a shear."""

    order: int
    place: Expr
    value: Expr


def _derived(line: Expr, order: int, place: Expr) -> Expr:
    return (line.diff(X, order) * (1 if order < 2 else -_STIFFNESS)).xreplace({X: place})


@cache
def _fitted(waves: Sequence[Expr], said: str, *conditions: AtEnd) -> Derived:
    """The deflection line that these waves make under the conditions."""
    for wave in waves:
        agreed(_STIFFNESS * wave.diff(X, 4), -k * wave)
    constants = [label("C", n + 1) for n in range(len(waves))]
    line = sympy.Add(*(constant * wave for constant, wave in zip(constants, waves, strict=True)))
    found = solved([_derived(line, order, place) - value for order, place, value in conditions], constants)

    def working() -> Iterator[Step]:
        yield sentence("Away from the force, EI w'''' + k w = 0. With {} = {}, it holds for", EI, _STIFFNESS)
        yield equation(w, in_order(map(times, constants, waves)))
        yield text("The moment is M = −EI w'', and the shear V = −EI w'''. ", said)
        for order, place, value in conditions:
            yield equation((w, label("w'"), M, V)[order], value, note=f"at x = {place}")
        yield text("These give")
        yield from (equation(constant, found[constant]) for constant in constants)

    return Derived(line.xreplace(found), working)


_HALF = "Take the half to the right of the force. By symmetry it starts level, and carries half of the force."
_BESIDE_FORCE = AtEnd(1, S.Zero, S.Zero), AtEnd(3, S.Zero, -P / 2)
_FAR = " Waves that grow with x are left out."
_infinite = partial(_fitted, _DYING, _HALF + _FAR, *_BESIDE_FORCE)
_semi_infinite = partial(
    _fitted, _DYING, "The end carries the force alone." + _FAR, AtEnd(2, S.Zero, S.Zero), AtEnd(3, S.Zero, -P)
)
_free = partial(
    _fitted, _WAVES, _HALF + " Its end is free.", *_BESIDE_FORCE, *(AtEnd(n, L / 2, S.Zero) for n in (2, 3))
)


def _whole_angle(expr: Expr) -> Expr:
    """With the squares and products of the functions of βL/2 written in those of βL, as books do."""
    u = beta * L
    doubled = {
        cos(u / 2) ** 2: (1 + cos(u)) / 2,
        cosh(u / 2) ** 2: (1 + cosh(u)) / 2,
        sin(u / 2) * cos(u / 2): sin(u) / 2,
        sinh(u / 2) * cosh(u / 2): sinh(u) / 2,
    }
    above, below = (part.expand().subs(doubled) for part in sympy.fraction(expr))
    return sympy.factor(above / below)


def _result(beam: Callable[[], Derived], name: Expr, place: Expr = S.Zero) -> Derived:
    line = beam()
    value = neat(_derived(line.expr, 2 if name == M else 0, place))
    result = _whole_angle(value)
    return line.then(result, sentence("At x = {},", place), equation(*dict.fromkeys((name, value, result))))


def _sketch(at: Expr, caption: str) -> Figure:
    frame = build_frame(
        nodes={"A": [0, 0], "B": [L, 0]},
        members=[{"nodes": ["A", "B"], "EI": EI, "foundation": k}],
        loads=[{"member": ["A", "B"], "at": at, "Fy": -P}],
    )
    return figure(drawing(frame), caption=caption)


def _group(name: str, system: str, at: Expr, caption: str) -> Group:
    signs = "Deflections are positive downwards, and moments for sagging."
    assumptions = (
        THEORY,
        "The beam is prismatic and has no shear strain. The bed pulls as well as it pushes.",
    )
    source = "The differential equation of a beam on a Winkler bed"
    return Group(f"bed.{name}", system, partial(_sketch, at, caption), signs, assumptions, source)


def entries() -> Iterator[Entry]:
    sinks, bends = (w, LENGTH), (M, MOMENT)
    bed = Variable(k, "stiffness of the bed: force per length per deflection", Dimension(1, -2))
    sizes = (POINT, Variable(beta, "(k/(4*EI))^(1/4)", Dimension(0, -1)), bed)
    deflection, moment, endless = "deflection under the force", "moment under the force", "L has no bound."

    entry = _group("infinite", "Infinite beam", L / 2, endless).entry
    yield entry("deflection", deflection, sinks, sizes, partial(_result, _infinite, w))
    yield entry("moment", moment, bends, sizes, partial(_result, _infinite, M))
    entry = _group("semi_infinite", "Semi-infinite beam, loaded at its end", S.Zero, endless).entry
    yield entry("deflection", deflection, sinks, sizes, partial(_result, _semi_infinite, w))

    entry = _group("free", "Free beam, loaded at its middle", L / 2, "The beam and its load.").entry
    finite = (*sizes, Variable(L, "length of the beam", LENGTH))
    yield entry("deflection", deflection, sinks, finite, partial(_result, _free, w))
    yield entry("moment", moment, bends, finite, partial(_result, _free, M))
    derive = partial(_result, _free, w_end, L / 2)
    yield entry("end_deflection", "deflection of the ends", (w_end, LENGTH), finite, derive)
