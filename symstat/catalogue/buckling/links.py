"""Systems of rigid links and springs with one or two freedoms: critical loads, modes and amplification."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import sympy
from sympy import Expr, S, Symbol

from symstat.analysis.buckling.symbolic.branches import polynomial_roots
from symstat.catalogue.buckling.linkage import RIGID, SIGNS, SOURCE, Linkage, P, Q
from symstat.catalogue.entry import (
    FORCE,
    LENGTH,
    MOMENT,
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
from symstat.catalogue.symbolic import agreed, field_of, neat, solved, solved_for, zero_factors
from symstat.core.algebra.formula import Condition
from symstat.core.algebra.tidy import tidy
from symstat.model.frame import FIXED, FREE
from symstat.working.steps import Figure, Heading, Step, equation, figure, in_order, label, text

C, C_0, l, h, h_0 = sympy.symbols("C C_0 l h h_0")
CRITICAL, AMPLIFICATION = label("P", "cr"), label("alpha")

LOAD = Variable(P, "axial force", FORCE, may_vanish=True)
SPRING = Variable(C, "stiffness of a lateral spring", PER_LENGTH)
LINK = Variable(l, "length of a link", LENGTH)
STOREY = Variable(h, "height of a storey", LENGTH)
_HINGE = Variable(C, "stiffness of a rotational spring", MOMENT)


def below(critical: Expr) -> tuple[Condition, ...]:
    """An amplification holds for a load below the critical one."""
    return tuple(Condition(critical - P, sign, "P must be below the critical load") for sign in (">=", "!="))


def amplification_working(moved: Symbol, displacement: Expr, result: Expr) -> Iterator[Step]:
    yield Heading("Under the side load", 2)
    yield text("The side load ", Q, " displaces its node by")
    yield equation(moved, displacement)
    yield text("Without the axial force that would be")
    yield equation(label("v", "I"), neat(displacement.xreplace({P: S.Zero})))
    yield text("So the axial force amplifies it by")
    yield equation(AMPLIFICATION, moved / label("v", "I"), result)


@dataclass(frozen=True)
class System:
    name: str
    title: str
    equations: str  # their numbers in the source
    linkage: Linkage
    variables: tuple[Variable, ...]
    ratio: Expr | None = None  # what describes a mode
    limits: tuple[Condition, ...] = ()

    @cached_property
    def determinant(self) -> Expr:
        return neat(self.linkage.stiffness.det(method="berkowitz"))

    @cached_property
    def loads(self) -> dict[Symbol, Expr]:
        """In ascending order, which must not depend on the symbols."""
        field = field_of([self.determinant])
        factors = (field(factor).parts[0] for factor in zero_factors(self.determinant, P))
        roots = [root for factor in factors for root in polynomial_roots(factor, field(P))]
        if not all((root / roots[0]).is_number for root in roots):
            raise ArithmeticError(f"the order of {roots} depends on their symbols")
        roots = [tidy(field(root), {C, C_0}) for root in sorted(roots, key=lambda root: root / roots[0])]
        return {label("P", n) if roots[1:] else CRITICAL: root for n, root in enumerate(roots, 1)}

    def _buckling_working(self) -> Iterator[Step]:
        yield from self.linkage.working()
        yield Heading("Bifurcation", 2)
        if self.ratio is None:
            yield text("Without the side load, the node can leave the axis only if its stiffness is zero:")
        else:
            yield text("The coefficients, which are the second derivatives of the potential, form the matrix")
            yield equation(label("S"), self.linkage.stiffness)
            yield text("Without the side load, the nodes can leave the axis only if its determinant is zero:")
        yield equation(self.determinant, 0)
        yield from (equation(name, load) for name, load in self.loads.items())

    def critical(self, index: int) -> Derived:
        return Derived(list(self.loads.values())[index], self._buckling_working)

    def characteristic(self) -> Derived:
        """No critical load exceeds the one at which a single node loses its own stiffness."""
        left = sympy.Mul(*zero_factors(self.determinant, P))
        return Derived(
            left, self._buckling_working, Root(P, S.Zero, solved_for(self.linkage.stiffness[0], P))
        )

    def mode(self, index: int) -> Derived:
        name, load = list(self.loads.items())[index]
        first, second = self.linkage.v.values()
        left = next(iter(self.linkage.equations.values())).xreplace({P: load, Q: S.Zero})
        moved = solved_for(left, second)
        turns = {label("vartheta", j): turn for j, turn in self.linkage.rotations.items()}
        result = neat((self.ratio or S.One).xreplace(turns).xreplace({second: moved}))

        def working() -> Iterator[Step]:
            yield from self._buckling_working()
            yield Heading("The mode", 2)
            yield text("At ", P, " = ", name, " either equation ties ", second, " to ", first, ":")
            yield equation(second, moved)
            yield equation(label("rho"), self.ratio, result)

        return Derived(result, working)

    def amplification(self) -> Derived:
        """It is also the sum over the modes of weight/(1 - P/P_n), by partial fractions."""
        moved, critical = self.linkage.v[self.linkage.loaded], next(iter(self.loads.values()))
        displacement = solved(list(self.linkage.equations.values()), list(self.linkage.v.values()))[moved]
        result = neat(displacement / displacement.xreplace({P: S.Zero}))

        def working() -> Iterator[Step]:
            yield from self._buckling_working()
            yield from amplification_working(moved, displacement, result)
            above, under = sympy.fraction(result)
            weights = {
                n: neat((-above / (P * under.diff(P))).xreplace({P: load})) for n, load in self.loads.items()
            }
            modal = [weight / (1 - P / name) for name, weight in weights.items()]
            agreed(result, sympy.Add(*modal).xreplace(self.loads))
            yield text("Each mode's part grows with its own critical load:" if modal[1:] else "That is")
            yield equation(AMPLIFICATION, in_order(modal))

        return Derived(result, working, limits=below(critical))

    def sketch(self) -> Figure:
        hinges = " The spring at a hinge has the stiffness C." if self.linkage.rotational else ""
        return figure(drawing(self.linkage.frame(), {l: 3, h: 3, h_0: 4}), caption=f"{self.title}.{hinges}")


_V_RATIO = label("v", 2) / label("v", 1)
SYSTEMS = (
    System(
        "two_span",
        "Two rigid links on a spring",
        "155 to 161",
        Linkage("012", (l, l), (FIXED, C, FIXED), loaded="1"),
        (SPRING, LINK),
    ),
    System(
        "three_span",
        "Three rigid links on two springs",
        "162 to 172",
        Linkage("0123", (l, l, l), (FIXED, C, C, FIXED), loaded="1"),
        (SPRING, LINK),
        _V_RATIO,
    ),
    System(
        "held_column",
        "Two-storey held column with an elastic hinge and foot",
        "173 to 175",
        Linkage("012", (h_0, h), (FIXED, FREE, FIXED), (C_0, C), loaded="1", upright=True),
        (
            Variable(C, "stiffness of the spring at the hinge", MOMENT, may_vanish=True),
            Variable(C_0, "stiffness of the spring at the foot", MOMENT, may_vanish=True),
            Variable(h, "height of the upper storey", LENGTH),
            Variable(h_0, "height of the lower storey", LENGTH),
        ),
        limits=(Condition(C + C_0, "!=", "without a spring the column is a mechanism"),),
    ),
    System(
        "three_storey",
        "Three-storey pinned column with two elastic hinges",
        "176 to 180",
        Linkage("0123", (h, h, h), (FIXED, FREE, FREE, FIXED), (FREE, C, C), loaded="1", upright=True),
        (_HINGE, STOREY),
        _V_RATIO,
    ),
    System(
        "cantilever",
        "Two-storey cantilever with an elastic foot and hinge",
        "181 and 182",
        Linkage("012", (h, h), (FIXED, FREE, FREE), (C, C), loaded="2", upright=True),
        (_HINGE, STOREY),
        label("vartheta", 1) / label("vartheta", 2),
    ),
)


def _rows(system: System) -> Iterator[Row]:
    own, loaded = system.variables, (LOAD, *system.variables)
    first = CRITICAL if system.ratio is None else label("P", 1)
    yield Row("critical", "critical load", first, FORCE, own, partial(system.critical, 0))
    if system.ratio is not None:
        yield Row("second", "second critical load", label("P", 2), FORCE, own, partial(system.critical, 1))
        yield Row("equation", "characteristic equation", P, FORCE, loaded, system.characteristic)
        ratio = "v₂/v₁" if system.ratio == _V_RATIO else "lower over upper rotation"
        for index, mode in enumerate(("first", "second")):
            yield Row(
                f"mode_{mode}",
                f"{mode} mode, {ratio}",
                label("rho"),
                NUMBER,
                own,
                partial(system.mode, index),
            )
    yield Row(
        "amplification", "amplification of a side load", AMPLIFICATION, NUMBER, loaded, system.amplification
    )


def entries() -> Iterator[Entry]:
    for system in SYSTEMS:
        yield from from_rows(
            f"links.{system.name}",
            system.title,
            _rows(system),
            sketch=system.sketch,
            signs=SIGNS,
            assumptions=(RIGID,),
            source=f"{SOURCE}, equations {system.equations}",
            limits=system.limits,
        )
