"""Chains of links on springs: m equal ones through the difference equation, and unequal ones."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

import sympy
from sympy import Expr, S, Symbol, pi
from sympy.simplify.fu import TR9

from symstat.catalogue.buckling import euler
from symstat.catalogue.buckling.functions import ELASTIC
from symstat.catalogue.buckling.linkage import RIGID, SIGNS, SOURCE, Linkage, P, shortening
from symstat.catalogue.buckling.links import CRITICAL, LINK, SPRING, C, l, m
from symstat.catalogue.entry import BENDING, FORCE, NUMBER, PER_LENGTH, Derived, Entry, Group, Variable
from symstat.catalogue.setting import drawing
from symstat.catalogue.symbolic import agreed, collected, neat, solved_for
from symstat.core.algebra.formula import Condition
from symstat.core.text.expression import X
from symstat.model.frame import FIXED, FREE
from symstat.working.steps import Figure, Heading, Step, equation, figure, label, sentence, table, text

K = sympy.Symbol("K")
j, OMEGA, THRESHOLD = label("j"), label("omega"), label("C", 0)
v = sympy.Function("v")
L = sympy.Symbol("L")
_TABULATED = (2, 4, 5, 6, 9, 11)  # links, as in the source's table 6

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
    return _in_angles(TR9(_in_angles(value, sympy.expand)), sympy.factor)


def _in_angles(expr: Expr, change: Callable[[Expr], Expr]) -> Expr:
    return expr.replace(lambda f: f.func in (sympy.sin, sympy.cos), lambda f: f.func(change(f.args[0])))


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
            left_side = collected(_at(_INSIDE, *names), names)
            yield equation(left_side.xreplace(dict(zip(names, places, strict=True))), 0)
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
            yield sentence(
                "The load falls as {} rises towards {}, itself a root, at which no node moves. The roots lie "
                "{} apart, so the lowest load belongs to",
                OMEGA,
                pi,
                gap,
            )
            yield equation(OMEGA, pi - gap)
            yield equation(CRITICAL, result)

        return Derived(result, working)

    def threshold(self) -> Derived:
        chain, span = self.critical(), euler.pinned_load(K, l)
        result = C * span / chain.expr
        return chain.then(
            result,
            Heading("The threshold", 2),
            text("A link that can bend buckles between nodes at rest at the load of euler.pinned.critical:"),
            equation(label("P", "E"), span),
            text("Stiffer springs gain nothing once the two loads are equal, which they are at"),
            equation(THRESHOLD, result),
        )

    def zigzag(self) -> Derived:
        """The threshold by the energy quotient of a shape in which the nodes move to alternate sides."""
        size, held = label("v"), [self.first, self.last].count(FIXED)
        energy = (m + 1 - held) * C * size**2 / 2
        advance = neat((m - held) * shortening(l, 2 * size / l) + held * shortening(l, size / l))
        load, span = neat(energy / advance), euler.pinned_load(K, l)
        result, exact = neat(C * span / load), self.threshold()

        def working() -> Iterator[Step]:
            yield from exact.working()
            yield Heading("By a zigzag", 2)
            yield sentence(
                "Let every node on a spring move by {}, to alternate sides. The springs store", size
            )
            yield equation(label("U"), energy)
            said = "A link turns by {}, or by half of that beside a rigid support, so the load advances by"
            yield sentence(said, 2 * size / l)
            yield equation(label("u"), advance)
            yield text(
                "The energy quotient exceeds the critical load, so its threshold is too low, and unsafe:"
            )
            yield equation(CRITICAL, label("U") / label("u"), load, relation="≈")
            yield equation(THRESHOLD, result, relation="≈")
            rows = []
            for count in _TABULATED:
                right, guess = (float((e * l / span).xreplace({m: S(count)})) for e in (exact.expr, result))
                rows.append((str(count), right, guess, f"{guess / right - 1:+.1%}"))
            yield table((m, "exact", "approximate", "error"), rows, "Both thresholds, in units of π²K/l³.")

        return Derived(result, working)

    def linkage(self, count: int) -> Linkage:
        springs = (self.first, *[C] * (count - 1), self.last)
        return Linkage([str(n) for n in range(count + 1)], (l,) * count, springs)

    def sketch(self) -> Figure:
        return figure(drawing(self.linkage(4).frame()), caption="The chain, drawn for m = 4.")


CHAINS = (
    Chain("rigid_ends", "rigid end supports", FIXED, FIXED),
    Chain("one_elastic", "one end on a spring", FIXED, C),
    Chain("both_elastic", "both ends on springs", C, C),
)


def entries() -> Iterator[Entry]:
    count, source = Variable(m, "number of links", whole=True), f"{SOURCE}, equations 183 to 190"
    two = Condition(m - 2, ">=", "between rigid supports a chain needs at least two links")
    rigid = RIGID, "All links are equal, and so are all springs."
    elastic = (
        "The links are equal, elastic and hinged to each other. The springs are equal and linear.",
        "Above the threshold the nodes stay at rest and each link buckles alone.",
    )
    section, sizes = Variable(K, "bending stiffness EI of a link", BENDING), (LINK, count)
    for chain in CHAINS:
        system, limits = f"Chain of m links, {chain.title}", (two,) if chain.last is FIXED else ()
        group = Group(f"chain.{chain.name}", system, chain.sketch, SIGNS, rigid, source, limits)
        yield group.entry("critical", "critical load", (CRITICAL, FORCE), (SPRING, *sizes), chain.critical)
        group = replace(group, assumptions=elastic)
        threshold = THRESHOLD, PER_LENGTH
        yield group.entry("threshold", "threshold stiffness", threshold, (section, *sizes), chain.threshold)
        title = "threshold stiffness by a zigzag, as in table 6"
        estimate = group.entry("threshold_zigzag", title, threshold, (section, *sizes), chain.zigzag)
        yield replace(estimate, approximate=True)
    yield from _continuous_entries(count, two)
    yield from _unequal_entries()


@cache
def _continuous_threshold() -> Derived:
    hinged = CHAINS[0].threshold()
    result = hinged.expr.xreplace({l: L / m})
    return hinged.then(
        result,
        Heading("The continuous beam", 2),
        text(
            "Hinges can only lower a critical load, so above this threshold the continuous beam too holds "
            "until its spans buckle. Below it, the chain's mode releases energy at the spans' load. A half "
            "sine added to each span costs none at that load, and their sizes can be chosen to close every "
            "kink. So the continuous beam has the same threshold. With the whole length ",
            L,
            ":",
        ),
        equation(THRESHOLD, result),
    )


def _continuous_critical() -> Derived:
    threshold, wave = _continuous_threshold(), sympy.sin(m * pi * X / L)
    result = solved_for(sympy.expand((K * wave.diff(X, 4) + P * wave.diff(X, 2)) / wave), P)
    agreed(result, euler.pinned_load(K, L / m))
    found = threshold.then(
        result,
        text("Stiffer springs stay at rest, and the beam bends in a half wave for each span:"),
        equation(label("v"), wave),
        text("That solves the equation of the beam-column at"),
        equation(CRITICAL, result),
    )
    stiff = Condition(C - threshold.expr, ">=", "below the threshold stiffness the supports move")
    return replace(found, limits=(stiff,))


def _continuous_sketch() -> Figure:
    chain = CHAINS[0].linkage(4).frame().substitute({l: L / 4})
    members = tuple(replace(member, EI=K, joints=(FIXED, FIXED)) for member in chain.members)
    return figure(drawing(replace(chain, members=members)), caption="The beam, drawn for m = 4.")


def _continuous_entries(count: Variable, two: Condition) -> Iterator[Entry]:
    system, source = "Continuous beam of m spans on springs", f"{SOURCE}, equation 210"
    assumptions = ELASTIC, "The spans are equal, and so are the springs. The end supports are rigid."
    entry = Group("chain.continuous", system, _continuous_sketch, SIGNS, assumptions, source, (two,)).entry
    spans = replace(count, meaning="number of spans")
    sizes = Variable(K, "bending stiffness EI", BENDING), Variable(L, "whole length", LINK.dimension), spans
    title = "critical load above the threshold"
    yield entry("critical", title, (CRITICAL, FORCE), (SPRING, *sizes), _continuous_critical)
    yield entry("threshold", "threshold stiffness", (THRESHOLD, PER_LENGTH), sizes, _continuous_threshold)


def _named(letter: str, nodes: str) -> list[Symbol]:
    return [Symbol(f"{letter}_{node}") for node in nodes]


_SHARES = [nu * P for nu in _named("nu", "123")]
_ANY_INSIDE = Linkage("ijk", _named("l", "jk"), (FREE, Symbol("C_j"), FREE), forces=_named("N", "jk"))
_ANY_END = Linkage("im", _named("l", "m"), (FREE, Symbol("C_m")), forces=_named("N", "m"))
THREE = Linkage("0123", _named("l", "123"), (FIXED, *_named("C", "12"), FIXED), forces=_SHARES)
OPEN = Linkage("012", _named("l", "12"), (FIXED, *_named("C", "12")), forces=_SHARES[:2])

_MEANINGS = {
    "C": ("stiffness of the spring at the node {}", PER_LENGTH),
    "l": ("length of the link that ends at the node {}", LINK.dimension),
    "N": ("axial force in the link that ends at the node {}", FORCE),
    "nu": ("axial force over P in the link that ends at the node {}", NUMBER),
}


def _variables(linkage: Linkage) -> Iterator[Variable]:
    symbols = sympy.Tuple(*linkage.lateral, *linkage.lengths, *linkage.forces).free_symbols
    for symbol in sympy.ordered(symbols):
        if symbol == P:
            yield Variable(P, "reference axial force", FORCE)
            continue
        letter, node = symbol.name.split("_")
        meaning, dimension = _MEANINGS[letter]
        yield Variable(symbol, meaning.format(node), dimension, signed=letter == "N")


def _element(linkage: Linkage, row: str, column: str) -> Derived:
    result = linkage.stiffness[list(linkage.v).index(row), list(linkage.v).index(column)]

    def working() -> Iterator[Step]:
        yield text(f"Take the node {row} with the links that meet there, and leave the other springs aside.")
        yield from linkage.working(row)
        yield Heading("The matrix", 2)
        yield sentence(
            "One such equation for each node that moves gives a symmetric tridiagonal matrix, whose "
            "determinant is zero at a critical load. The coefficient of {} is",
            linkage.v[column],
        )
        yield equation(label("S", row + column), result)

    return Derived(result, working)


def _characteristic(linkage: Linkage) -> Derived:
    determinant = sympy.Poly(linkage.stiffness.det(method="berkowitz"), P)
    left = sympy.Add(*(neat(c) * P**power for (power,), c in determinant.terms()))

    def working() -> Iterator[Step]:
        yield from linkage.working()
        yield Heading("Bifurcation", 2)
        yield equation(label("S"), linkage.stiffness)
        yield text("The nodes can leave the axis only if the determinant of this matrix is zero:")
        yield equation(left, 0)

    return Derived(left, working, linkage.root)


def _unequal_sketch(linkage: Linkage) -> Figure:
    picture = drawing(linkage.frame(), loads=False, member_labels=dict(enumerate(linkage.forces)))
    return figure(picture, caption="The links, each with its axial force.")


def _unequal(name: str, title: str, linkage: Linkage, element: str = "") -> Entry:
    sketch, source = partial(_unequal_sketch, linkage), f"{SOURCE}, equations 192 to 200"
    group = Group("chain", "Unequal links and forces", sketch, SIGNS, (RIGID,), source)
    result = (label("S", element), PER_LENGTH) if element else (P, FORCE)
    derive = partial(_element, linkage, *element) if element else partial(_characteristic, linkage)
    return group.entry(name, title, result, _variables(linkage), derive)


def _unequal_entries() -> Iterator[Entry]:
    """The three-term equations of chains with unequal links, springs and forces."""
    yield _unequal("diagonal", "three-term equation, the node's own coefficient", _ANY_INSIDE, "jj")
    yield _unequal("off_diagonal", "three-term equation, the next node's coefficient", _ANY_INSIDE, "jk")
    yield _unequal("end_diagonal", "own coefficient of an end on a spring", _ANY_END, "mm")
    yield _unequal("unequal_three", "three links between rigid supports", THREE)
    yield _unequal("unequal_two", "two links, one end on a spring", OPEN)
