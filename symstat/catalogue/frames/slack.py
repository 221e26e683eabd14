"""A hinged panel of rigid members, braced by two prestressed ties that take only tension."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

import sympy
from sympy import Expr, Symbol

from symstat.analysis.linear import displacement
from symstat.analysis.slack import solver as slack
from symstat.catalogue.entry import FORCE, LENGTH, Derived, Entry, Group, Variable
from symstat.catalogue.setting import drawing
from symstat.catalogue.symbolic import neat, solved_for
from symstat.core.algebra.formula import Condition
from symstat.model.frame import Frame
from symstat.model.quantity import Quantity
from symstat.model.reader import build_frame
from symstat.results.base import Results
from symstat.working.steps import Figure, Heading, Step, equation, figure, label, text

a, h, EA, H, N_0 = sympy.symbols("a h EA H N_0")
RISING, FALLING, SWAY = Quantity("N", ("A", "C")), Quantity("N", ("D", "B")), Quantity("ux", ("B",))
H_0, N, U = label("H", 0), label("N"), label("u")


def _panel(load: int) -> Frame:
    """Its numbers choose the state: the prestress is 1, and a `load` of 10 overcomes it."""
    ties = [list(RISING.nodes), list(FALLING.nodes)]
    return build_frame(
        nodes={"A": [0, 0], "B": [0, "h"], "C": ["a", "h"], "D": ["a", 0]},
        members=[{"nodes": list(ends), "type": "bar"} for ends in ("AB", "BC", "DC")]
        + [{"nodes": ends, "type": "bar", "EA": "EA", "only": "tension"} for ends in ties],
        supports={"A": "pinned", "D": "pinned"},
        loads=[{"node": "B", "Fx": "H"}]
        + [{"member": ends, "misfit": "-N_0*sqrt(a^2 + h^2)/EA"} for ends in ties],
        values={"a": 4, "h": 3, "EA": 1000, "N_0": 1, "H": load},
    )


@cache
def _solved(load: int) -> Results:
    return slack.solve(_panel(load), displacement.solve)


def _result(load: int, quantity: Quantity) -> Expr:
    return _solved(load).formula(quantity).expr


def _slackening() -> Derived:
    result = neat(solved_for(_result(0, FALLING), H))

    def working() -> Iterator[Step]:
        yield Heading("Both ties taut", 2)
        yield text("Each tie is made so much too short that it carries ", N_0, ". They share the load:")
        yield from (equation(label("N", *tie.nodes), _result(0, tie)) for tie in (RISING, FALLING))
        yield text("The tie D-B goes slack when its force has fallen to zero:")
        yield equation(H_0, result)

    return Derived(result, working)


def _beyond(quantity: Quantity, name: Symbol) -> Derived:
    onset, result = _slackening(), _result(10, quantity)
    words = text("Under a larger load the tie A-C braces the panel alone, which makes it determinate:")
    derived = onset.then(result, Heading("One tie slack", 2), words, equation(name, result))
    return replace(
        derived, limits=(Condition(H - onset.expr, ">=", "H must reach the load at which a tie goes slack"),)
    )


def _sketch() -> Figure:
    panel = _panel(10)
    return figure(
        drawing(replace(panel, loads=panel.loads[:1])), caption="The ties A-C and D-B cross freely."
    )


def entries() -> Iterator[Entry]:
    signs = "The load and the sway are positive to the right, and a force is positive in tension."
    assumptions = (
        "The posts and the beam are hinged and keep their lengths. Displacements are small.",
        "The ties are elastic and weightless, and take no compression.",
    )
    group = Group("slack", "Crossed ties", _sketch, signs, assumptions, "Classical")
    panel = [
        Variable(a, "width of the panel", LENGTH),
        Variable(h, "height of the panel", LENGTH),
        Variable(N_0, "prestress in each tie", FORCE, may_vanish=True),
    ]
    loaded = [*panel, Variable(H, "horizontal load at the top", FORCE)]
    elastic = [*loaded, Variable(EA, "axial stiffness of a tie", FORCE)]
    yield group.entry("onset", "the load at which one goes slack", (H_0, FORCE), panel, _slackening)
    yield group.entry("force", "force in the taut one", (N, FORCE), loaded, partial(_beyond, RISING, N))
    yield group.entry("sway", "sway with one slack", (U, LENGTH), elastic, partial(_beyond, SWAY, U))
