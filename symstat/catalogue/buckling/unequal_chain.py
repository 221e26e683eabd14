"""Chains with unequal links, springs and forces: the three-term equations."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy
from sympy import Expr, S, Symbol

from symstat.catalogue.buckling.linkage import RIGID, SIGNS, SOURCE, Linkage, P
from symstat.catalogue.entry import FORCE, LENGTH, PER_LENGTH, Derived, Entry, Root, Variable
from symstat.catalogue.members.beam import drawing
from symstat.catalogue.symbolic import neat, solved_for
from symstat.model.frame import FIXED, FREE
from symstat.working.steps import Figure, Heading, Step, equation, figure, label, text


def _named(letter: str, nodes: str) -> list[Symbol]:
    return [Symbol(f"{letter}_{node}") for node in nodes]


def _shares(nodes: str) -> list[Expr]:
    return [nu * P for nu in _named("nu", nodes)]


INSIDE = Linkage("ijk", _named("l", "jk"), (FREE, Symbol("C_j"), FREE), forces=_named("N", "jk"))
END = Linkage("im", _named("l", "m"), (FREE, Symbol("C_m")), forces=_named("N", "m"))
THREE = Linkage("0123", _named("l", "123"), (FIXED, *_named("C", "12"), FIXED), forces=_shares("123"))
OPEN = Linkage("012", _named("l", "12"), (FIXED, *_named("C", "12")), forces=_shares("12"))

_MEANINGS = {
    "C": ("stiffness of the spring at the node {}", PER_LENGTH),
    "l": ("length of the link that ends at the node {}", LENGTH),
    "N": ("axial force in the link that ends at the node {}", FORCE),
    "nu": ("axial force over P in the link that ends at the node {}", None),
}


def _variables(linkage: Linkage) -> Iterator[Variable]:
    for symbol in sympy.ordered(
        sympy.Tuple(*linkage.lateral, *linkage.lengths, *linkage.forces).free_symbols
    ):
        if symbol == P:
            yield Variable(P, "reference axial force", FORCE)
            continue
        letter, node = symbol.name.split("_")
        meaning, dimension = _MEANINGS[letter]
        variable = partial(Variable, symbol, meaning.format(node), signed=letter == "N")
        yield variable(dimension) if dimension else variable()


def _element(linkage: Linkage, row: str, column: str) -> Derived:
    result = linkage.stiffness[list(linkage.v).index(row), list(linkage.v).index(column)]

    def working() -> Iterator[Step]:
        yield text(f"Take the node {row} with the links that meet there, and leave the other springs aside.")
        yield from linkage.working(row)
        yield Heading("The matrix", 2)
        yield text(
            "One such equation for each node that moves gives a symmetric tridiagonal matrix, whose "
            "determinant is zero at a critical load. The coefficient of ",
            linkage.v[column],
            " is",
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

    return Derived(left, working, Root(P, S.Zero, solved_for(linkage.stiffness[0], P)))


def _sketch(linkage: Linkage) -> Figure:
    picture = drawing(linkage.frame(), loads=False, member_labels=dict(enumerate(linkage.forces)))
    return figure(picture, caption="The links, each with its axial force.")


def _entry(name: str, title: str, linkage: Linkage, element: str = "") -> Entry:
    return Entry(
        f"chain.{name}",
        f"Unequal links and forces: {title}",
        label("S", element) if element else P,
        PER_LENGTH if element else FORCE,
        tuple(_variables(linkage)),
        partial(_element, linkage, *element) if element else partial(_characteristic, linkage),
        partial(_sketch, linkage),
        SIGNS,
        (RIGID,),
        f"{SOURCE}, equations 192 to 200",
    )


def entries() -> list[Entry]:
    return [
        _entry("diagonal", "three-term equation, the node's own coefficient", INSIDE, "jj"),
        _entry("off_diagonal", "three-term equation, the next node's coefficient", INSIDE, "jk"),
        _entry("end_diagonal", "own coefficient of an end on a spring", END, "mm"),
        _entry("unequal_three", "three links between rigid supports", THREE),
        _entry("unequal_two", "two links, one end on a spring", OPEN),
    ]
