"""A column whose ends are restrained by springs or by beams: alone, in a large frame, and in a portal."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import sympy
from sympy import Expr, S, pi

from symstat.catalogue.buckling import column as common
from symstat.catalogue.buckling.functions import BEAM_COLUMN, ELASTIC, L, P, functions_working, u
from symstat.catalogue.entry import BENDING, LENGTH, MOMENT, Derived, Entry, Group, RootRange, Variable
from symstat.catalogue.members.beam import EI
from symstat.catalogue.members.stiffness import SPANS
from symstat.catalogue.setting import drawing
from symstat.catalogue.symbolic import neat
from symstat.core.algebra.formula import Condition
from symstat.model.frame import FIXED, FREE, Frame
from symstat.model.reader import build_frame
from symstat.working.steps import Figure, Heading, Step, equation, figure, in_order, label, text

C_A, C_B, G_A, G_B, EI_b, EI_c, h = sympy.symbols("C_A C_B G_A G_B EI_b EI_c h")
_M, _PHI = ([label(letter, node) for node in "AB"] for letter in ("M", "varphi"))
_PSI = label("psi")


@dataclass(frozen=True)
class RestrainedColumn:
    springs: tuple[Expr, Expr]  # at the foot and at the head
    sways: bool
    section: Expr = EI
    length: Expr = L

    @property
    def frame(self) -> Frame:
        foot, head = ({"rot": "fixed" if spring is FIXED else spring} for spring in self.springs)
        held = {} if self.sways else {"ux": "fixed"}
        return common.column(foot | {"ux": "fixed", "uy": "fixed"}, head | held, self.section, self.length)

    def derive(self, lead: Callable[[], Iterator[Step]] | None = None) -> Derived:
        """Fixed ends bound the root: at pi if the column sways, and at 2 pi if not."""
        (branch,) = common.branches(self.frame)
        k, psi = self.section / self.length, _PSI if self.sways else S.Zero
        turns = [S.Zero if C is FIXED else phi for C, phi in zip(self.springs, _PHI, strict=True)]
        moments = dict(zip(_M, common.end_moments(k, turns[0], turns[1], psi), strict=True))
        balances = [in_order([M, C * phi]) for M, C, phi in zip(_M, self.springs, turns, strict=True) if phi]

        def working() -> Iterator[Step]:
            yield from lead() if lead else ()
            yield from functions_working(False, self.section, self.length)
            yield Heading("Equilibrium of the buckled column", 2)
            chord = (", and its chord by ", _PSI) if self.sways else (", while its chord stays upright",)
            yield text("Let its ends turn by ", turns[0], " and ", turns[1], *chord, ". The end moments are")
            yield from (equation(name, moment) for name, moment in moments.items())
            yield text("At an end that can turn, the moment and the restraint balance:")
            yield from (equation(left, 0) for left in balances)
            sway = [in_order([*_M, P * self.length * psi])] if self.sways else []
            if sway:
                yield text(
                    "No horizontal force acts, so the end moments alone resist the moment of the load:"
                )
                yield equation(sway[0], 0)
            known = {**moments, P: u**2 * k / self.length}
            plain = (sympy.Add(*sympy.Add.make_args(left)) for left in balances + sway)
            equations = [left.xreplace(known) / k for left in plain]
            yield from common.determinant_working(equations, [turn for turn in (*turns, psi) if turn], branch)

        root = RootRange(u, S.Zero, pi if self.sways else 2 * pi, common.outcomes(self.section, self.length))
        return Derived(branch.in_u, working, root)


def _beam(sways: bool, section: Expr, length: Expr) -> Expr:
    """The restraint that a beam gives when the frame buckles."""
    return SPANS["antisymmetric" if sways else "symmetric"].restraint(section, length)


def _beam_working(sways: bool, section: Expr, length: Expr) -> Iterator[Step]:
    name, sense = ("antisymmetric", "alike") if sways else ("symmetric", "in opposite senses")
    yield Heading("The restraint of a beam", 2)
    yield text(f"A beam has no axial force and its ends turn {sense}, so by member.stiffness_{name} it gives")
    yield equation(label("C"), _beam(sways, section, length))


def _alignment(sways: bool) -> Derived:
    beams, columns = label("Sigmak", "b"), label("Sigmak", "c")
    shared = _beam(sways, beams, S.One) * (EI / L) / columns
    foot, head = (neat(shared.xreplace({columns: G * beams})) for G in (G_A, G_B))

    def lead() -> Iterator[Step]:
        yield from _beam_working(sways, EI_b, label("L", "b"))
        yield text("The columns at a joint share its beams in proportion to their own k = EI/length. With")
        yield equation(label("G"), columns / beams)
        yield text("this column is restrained at its ends by")
        yield from (equation(name, spring) for name, spring in ((C_A, foot), (C_B, head)))

    return RestrainedColumn((foot, head), sways).derive(lead)


def _portal(foot: str, sways: bool) -> Derived:
    springs = (FIXED if foot == "fixed" else FREE, _beam(sways, EI_b, L))
    return RestrainedColumn(springs, sways, EI_c, h).derive(partial(_beam_working, sways, EI_b, L))


def _column_sketch(sways: bool, caption: str) -> Figure:
    return figure(drawing(RestrainedColumn((C_A, C_B), sways).frame), caption=caption)


def portal_frame(foot: str, sways: bool) -> Frame:
    return build_frame(
        nodes={"A": [0, 0], "B": [0, h], "C": [L, h], "D": [L, 0]},
        members=[{"nodes": list(n), "EI": s} for n, s in (("AB", EI_c), ("BC", EI_b), ("DC", EI_c))],
        supports={"A": foot, "D": foot, **({} if sways else {"C": {"ux": "fixed"}})},
        loads=[{"node": node, "Fy": -P} for node in "BC"],
    )


def _portal_sketch(foot: str, sways: bool) -> Figure:
    labels = {0: EI_c, 1: EI_b, 2: EI_c}
    return figure(drawing(portal_frame(foot, sways), member_labels=labels), caption="The portal.")


_SIZES = (common.SECTION, common.HEIGHT)
_SPRINGS = [Variable(C, f"rotational spring at {C.name[-1]}", MOMENT, may_vanish=True) for C in (C_A, C_B)]
_RATIOS = [
    Variable(G, f"at {G.name[-1]}, the columns' sum of EI/length over the beams'", may_vanish=True)
    for G in (G_A, G_B)
]
_PORTAL = (
    Variable(u, "h sqrt(P/EI_c), with P the load on each column"),
    Variable(EI_b, "bending stiffness of the beam", BENDING),
    Variable(EI_c, "bending stiffness of a column", BENDING),
    Variable(h, "height", LENGTH),
    Variable(L, "span", LENGTH),
)


def _group(
    prefix: str, sketch: Callable[[], Figure], *assumed: str, limits: tuple[Condition, ...] = ()
) -> Group:
    return Group(prefix, "", sketch, common.SIGNS, (ELASTIC, *assumed), BEAM_COLUMN, limits)


def entries() -> Iterator[Entry]:
    loose = Condition(C_A + C_B, "!=", "without a spring the column is a mechanism")
    alike = "All columns have the same u and buckle together. The beams carry no axial force."
    equal = "The columns are equal and carry equal loads at their heads."
    for name, state, sways in (("braced", "braced", False), ("sway", "free to sway", True)):
        sketch = partial(_column_sketch, sways, f"The column, {state}.")
        group = _group("column", sketch, "The springs are linear.", limits=(loose,) if sways else ())
        title, derive = (
            f"Column between rotational springs, {state}",
            RestrainedColumn((C_A, C_B), sways).derive,
        )
        yield group.entry(name, title, common.UNKNOWN, (common.ARGUMENT, *_SPRINGS, *_SIZES), derive)

        sketch = partial(_column_sketch, sways, "The column, with springs in place of the beams.")
        turns = f"Each beam's ends turn equally and {'the same way' if sways else 'oppositely'}."
        group = _group("alignment", sketch, alike, turns)
        title = f"Alignment-chart equation for the effective length, {state}"
        sizes = (common.ARGUMENT, *_RATIOS, *_SIZES)
        yield group.entry(name, title, common.UNKNOWN, sizes, partial(_alignment, sways))

        held = "The mode is symmetric: the lowest one, if the beam is held."
        for foot in ("fixed", "pinned"):
            sketch, title = partial(_portal_sketch, foot, sways), f"Portal on {foot} feet, {state}"
            group = _group(f"portal.{foot}", sketch, equal, "The portal sways." if sways else held)
            yield group.entry(name, title, common.UNKNOWN, _PORTAL, partial(_portal, foot, sways))
