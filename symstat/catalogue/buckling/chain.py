"""Chains of m equal links on springs, for any m, through the difference equation."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial

import sympy
from sympy import Expr, S, pi
from sympy.simplify.fu import TR9

from symstat.catalogue.buckling import euler
from symstat.catalogue.buckling.linkage import RIGID, SIGNS, SOURCE, Linkage, P
from symstat.catalogue.buckling.links import CRITICAL, LINK, SPRING, C, l
from symstat.catalogue.entry import BENDING, FORCE, PER_LENGTH, Derived, Entry, Variable
from symstat.catalogue.members.beam import drawing
from symstat.catalogue.symbolic import agreed, collected, neat, solved_for
from symstat.core.algebra.formula import Condition
from symstat.model.frame import FIXED, FREE
from symstat.working.steps import Figure, Heading, Step, equation, figure, label, text

m, K = sympy.symbols("m K")
j, OMEGA, THRESHOLD = label("j"), label("omega"), label("C", 0)
v = sympy.Function("v")

_INSIDE = Linkage("ijk", (l, l), (FREE, C, FREE))
_END = Linkage("ij", (l,), (FREE, C))


def _at(linkage: Linkage, *places: Expr) -> Expr:
    """The equation of the node j, with the displacements of these places."""
    return linkage.equations["j"].xreplace(dict(zip(linkage.v.values(), places, strict=True)))


def _spring_end(end: Expr, outwards: int) -> Expr:
    """An end on a spring obeys the inner equation too, if a node beyond it makes this zero."""
    inner, own, beyond = sympy.symbols("inner own beyond", cls=sympy.Dummy)
    rest = beyond - solved_for(_at(_INSIDE, inner, own, beyond) - _at(_END, inner, own), beyond)
    return rest.xreplace({inner: v(end - outwards), own: v(end), beyond: v(end + outwards)})


@cache
def _load() -> Expr:
    """The load at which a wave sin(omega j + phase) satisfies the difference equation."""
    middle = sympy.Dummy()
    wave = (sympy.expand_trig(sympy.sin(middle + step * OMEGA)) for step in (-1, 0, 1))
    return solved_for(sympy.expand(_at(_INSIDE, *wave) / sympy.sin(middle)), P)


def _applied(condition: Expr, shape: Expr) -> Expr:
    """A boundary condition for a shape in j, as a product."""
    value = condition.replace(v, lambda place: shape.xreplace({j: place}))
    product = TR9(
        value.replace(lambda f: f.func in (sympy.sin, sympy.cos), lambda f: f.func(f.args[0].expand()))
    )
    return product.replace(lambda f: f.func in (sympy.sin, sympy.cos), lambda f: f.func(f.args[0].factor()))


@dataclass(frozen=True)
class Chain:
    name: str
    title: str
    first: Expr  # the end supports
    last: Expr

    def critical(self) -> Derived:
        left = v(0) if self.first is FIXED else _spring_end(S.Zero, -1)
        right = v(m) if self.last is FIXED else _spring_end(m, 1)
        waves = (sympy.sin(OMEGA * j), sympy.cos(OMEGA * (j + S.Half)))
        shape = next(wave for wave in waves if _applied(left, wave) == 0)
        product = _applied(right, shape)
        (deciding,) = (factor for factor in sympy.Mul.make_args(product) if factor.has(m))
        agreed(deciding.xreplace({OMEGA: pi, m: sympy.Dummy(integer=True)}).expand(), S.Zero)
        gap = neat(pi * OMEGA / deciding.args[0])
        cosine = sympy.Dummy()  # of the gap, which is minus that of omega
        result = neat(_load().xreplace({sympy.cos(OMEGA): -cosine})).xreplace({cosine: sympy.cos(gap)})

        def working() -> Iterator[Step]:
            yield text("Take an inner node j between its neighbours i and k, and leave their springs aside.")
            yield from _INSIDE.working("j")
            yield Heading("The difference equation", 2)
            before, own, after = places = [v(j + step) for step in (-1, 0, 1)]
            yield text("Number the nodes from 0 to ", m, ". Every inner node obeys")
            names = list(_INSIDE.v.values())
            yield equation(
                collected(_at(_INSIDE, *names), names).xreplace(dict(zip(names, places, strict=True))), 0
            )
            yield text("For any wave of the form sin(", OMEGA * j, " + constant), the neighbours sum to")
            yield equation(before + after, 2 * sympy.cos(OMEGA) * own)
            yield text("So the wave is a solution at the load")
            yield equation(P, _load())
            yield Heading("The ends", 2)
            if self.last is not FIXED:
                yield text(
                    "An end on a spring has one link only. Its equation is that of an inner node whose "
                    "further link is not turned, so add a node beyond it that moves with it."
                )
            yield equation(left, 0)
            yield equation(right, 0)
            yield text("The wave that meets the first condition is")
            yield equation(own, label("A") * shape)
            yield text("and the second then demands")
            yield equation(product, 0)
            yield text(
                *(
                    "The load falls as ",
                    OMEGA,
                    " rises towards ",
                    pi,
                    ", itself a root, at which no node moves.",
                ),
                *(" The roots lie ", gap, " apart, so the lowest load belongs to"),
            )
            yield equation(OMEGA, pi - gap)
            yield equation(CRITICAL, result)

        return Derived(result, working)

    def threshold(self) -> Derived:
        chain, span = self.critical(), euler.pinned_load(K, l)
        result = C * span / chain.expr

        def working() -> Iterator[Step]:
            yield from chain.working()
            yield Heading("The threshold", 2)
            yield text(
                "A link that can bend buckles between nodes at rest at the load of euler.pinned.critical:"
            )
            yield equation(label("P", "E"), span)
            yield text("Stiffer springs gain nothing once the two loads are equal, which they are at")
            yield equation(THRESHOLD, result)

        return Derived(result, working)

    def linkage(self, count: int) -> Linkage:
        return Linkage(
            [str(n) for n in range(count + 1)], (l,) * count, (self.first, *[C] * (count - 1), self.last)
        )

    def sketch(self) -> Figure:
        return figure(drawing(self.linkage(4).frame()), caption="The chain, drawn for m = 4.")


CHAINS = (
    Chain("rigid_ends", "rigid end supports", FIXED, FIXED),
    Chain("one_elastic", "one end on a spring", FIXED, C),
    Chain("both_elastic", "both ends on springs", C, C),
)


def entries() -> Iterator[Entry]:
    count = Variable(m, "number of links", whole=True)
    for chain in CHAINS:
        two = Condition(m - 2, ">=", "between rigid supports a chain needs at least two links")
        entry = partial(
            Entry,
            sketch=chain.sketch,
            signs=SIGNS,
            source=f"{SOURCE}, equations 183 to 190",
            limits=(two,) if chain.last is FIXED else (),
        )
        name, title = f"chain.{chain.name}", f"Chain of m links, {chain.title}"
        yield entry(
            f"{name}.critical",
            f"{title}: critical load",
            CRITICAL,
            FORCE,
            (SPRING, LINK, count),
            chain.critical,
            assumptions=(RIGID, "All links are equal, and so are all springs."),
        )
        yield entry(
            f"{name}.threshold",
            f"{title}: threshold stiffness",
            THRESHOLD,
            PER_LENGTH,
            (Variable(K, "bending stiffness EI of a link", BENDING), LINK, count),
            chain.threshold,
            assumptions=(
                "The links are equal, elastic and hinged to each other. The springs are equal and linear.",
                "Above the threshold the nodes stay at rest and each link buckles alone.",
            ),
        )
