"""Systems of rigid links and springs with one or two freedoms: critical loads, modes and amplification."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import sympy
from sympy import Expr, S, Symbol

from symstat.analysis.buckling.symbolic.branches import polynomial_roots
from symstat.catalogue.buckling import linkage
from symstat.catalogue.buckling.linkage import RIGID, SIGNS, SOURCE, Linkage, P, Q
from symstat.catalogue.entry import FORCE, LENGTH, MOMENT, NUMBER, PER_LENGTH, Derived, Entry, Group, Variable
from symstat.catalogue.setting import drawing
from symstat.catalogue.symbolic import agreed, collected, field_of, neat, solved, solved_for, zero_factors
from symstat.core.algebra.formula import Condition
from symstat.core.algebra.tidy import tidy
from symstat.model.frame import FIXED, FREE
from symstat.model.reader import build_frame
from symstat.working.steps import Figure, Heading, Step, equation, figure, in_order, label, sentence, text

C, C_0, l, h, h_0, m = sympy.symbols("C C_0 l h h_0 m")
CRITICAL, AMPLIFICATION = label("P", "cr"), label("alpha")
_AMPLIFIED = "amplification", "amplification of a side load", (AMPLIFICATION, NUMBER)

LOAD = Variable(P, "axial force", FORCE, may_vanish=True)
SPRING = Variable(C, "stiffness of a lateral spring", PER_LENGTH)
LINK = Variable(l, "length of a link", LENGTH)
STOREY = Variable(h, "height of a storey", LENGTH)
_HINGE = Variable(C, "stiffness of a rotational spring", MOMENT)


def _below(critical: Expr) -> tuple[Condition, ...]:
    """An amplification holds for a load below the critical one."""
    return tuple(Condition(critical - P, sign, "P must be below the critical load") for sign in (">=", "!="))


def _amplification_working(moved: Symbol, displacement: Expr, result: Expr) -> Iterator[Step]:
    yield Heading("Under the side load", 2)
    yield text("The side load ", Q, " displaces its node by")
    yield equation(moved, displacement)
    yield text("Without the axial force that would be")
    yield equation(label("v", "I"), neat(displacement.xreplace({P: S.Zero})))
    yield text("So the axial force amplifies it by")
    yield equation(AMPLIFICATION, moved / label("v", "I"), result)


@dataclass(frozen=True)
class LinkSystem:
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
        left = sympy.Mul(*zero_factors(self.determinant, P))
        return Derived(left, self._buckling_working, self.linkage.root)

    def mode(self, index: int) -> Derived:
        name, load = list(self.loads.items())[index]
        first, second = self.linkage.v.values()
        left = next(iter(self.linkage.equations.values())).xreplace({P: load, Q: S.Zero})
        moved = solved_for(left, second)
        turns = {label("vartheta", j): turn for j, turn in self.linkage.rotations.items()}
        result = neat((self.ratio or S.One).xreplace(turns).xreplace({second: moved}))
        return self.critical(index).then(
            result,
            Heading("The mode", 2),
            sentence("At {} = {} either equation ties {} to {}:", P, name, second, first),
            equation(second, moved),
            equation(label("rho"), self.ratio, result),
        )

    def amplification(self) -> Derived:
        """It is also the sum over the modes of weight/(1 - P/P_n), by partial fractions."""
        moved, critical = self.linkage.v[self.linkage.loaded], next(iter(self.loads.values()))
        displacement = solved(list(self.linkage.equations.values()), list(self.linkage.v.values()))[moved]
        result = neat(displacement / displacement.xreplace({P: S.Zero}))

        def working() -> Iterator[Step]:
            yield from self._buckling_working()
            yield from _amplification_working(moved, displacement, result)
            above, under = sympy.fraction(result)
            residue = -above / (P * under.diff(P))
            weights = {name: neat(residue.xreplace({P: load})) for name, load in self.loads.items()}
            modal = [weight / (1 - P / name) for name, weight in weights.items()]
            agreed(result, sympy.Add(*modal).xreplace(self.loads))
            yield text("Each mode's part grows with its own critical load:" if modal[1:] else "That is")
            yield equation(AMPLIFICATION, in_order(modal))

        return Derived(result, working, limits=_below(critical))

    @cached_property
    def displacements(self) -> dict[Symbol, Symbol]:
        """The working's names as symbols that a user can set."""
        return {name: Symbol(name.name) for name in self.linkage.v.values()}

    def potential(self) -> Derived:
        summed = sympy.Add(*self.linkage.potential.args)
        terms = sympy.Poly(summed, *self.displacements).terms()
        powers = (sympy.prod(map(sympy.Pow, self.displacements.values(), n)) for n, _ in terms)
        result = sympy.Add(*(neat(c) * power for (_, c), power in zip(terms, powers, strict=True)))
        said = text("Ordered by the displacements, the potential is")
        return Derived(result, lambda: [*self.linkage.working(), said, equation(linkage.POTENTIAL, result)])

    def stiffness(self) -> Derived:
        return Derived(self.linkage.stiffness, self._buckling_working)

    def quotient(self) -> Derived:
        potential = self.potential()
        result = solved_for(potential.expr.xreplace({Q: S.Zero}), P)
        said = (
            "Without the side load, the work of the load equals the strain energy where the potential is "
            "zero. That quotient is stationary in the modes, and least in the first:"
        )
        return potential.then(result, Heading("The energy quotient", 2), text(said), equation(P, result))

    def sketch(self) -> Figure:
        hinges = " The spring at a hinge has the stiffness C." if self.linkage.rotational else ""
        return figure(drawing(self.linkage.frame(), {l: 3, h: 3, h_0: 4}), caption=f"{self.title}.{hinges}")


_V_RATIO = label("v", 2) / label("v", 1)
SYSTEMS = (
    LinkSystem(
        "two_span",
        "Two rigid links on a spring",
        "155 to 161",
        Linkage("012", (l, l), (FIXED, C, FIXED), loaded="1"),
        (SPRING, LINK),
    ),
    LinkSystem(
        "three_span",
        "Three rigid links on two springs",
        "162 to 172",
        Linkage("0123", (l, l, l), (FIXED, C, C, FIXED), loaded="1"),
        (SPRING, LINK),
        _V_RATIO,
    ),
    LinkSystem(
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
    LinkSystem(
        "three_storey",
        "Three-storey pinned column with two elastic hinges",
        "176 to 180",
        Linkage("0123", (h, h, h), (FIXED, FREE, FREE, FIXED), (FREE, C, C), loaded="1", upright=True),
        (_HINGE, STOREY),
        _V_RATIO,
    ),
    LinkSystem(
        "cantilever",
        "Two-storey cantilever with an elastic foot and hinge",
        "181 and 182",
        Linkage("012", (h, h), (FIXED, FREE, FREE), (C, C), loaded="2", upright=True),
        (_HINGE, STOREY),
        label("vartheta", 1) / label("vartheta", 2),
    ),
)


def _rigid_column(amplified: bool) -> Derived:
    """A rigid column of m storeys, pinned at its foot, with a spring at every floor."""
    j, v = label("j"), label("v")

    def over_floors(term: Expr) -> Expr:
        return sympy.Sum(term, (j, 1, m))

    moved = j * v / m
    moments = in_order([over_floors(C * moved * j * h), -P * v, -Q * m * h])
    potential = in_order([over_floors(C * moved**2 / 2), -P * linkage.shortening(m * h, v / (m * h)), -Q * v])
    squares = neat(over_floors(j**2).doit())

    def summed(expr: Expr) -> Expr:
        return sympy.Add(*expr.args).xreplace({s: s.function / j**2 * squares for s in expr.atoms(sympy.Sum)})

    balance = agreed(summed(moments) / (m * h), summed(potential).diff(v))
    stiffness = collected(balance.diff(v), [P])
    critical, displacement = solved_for(balance.diff(v), P), solved_for(balance, v)
    amplification = neat(displacement / displacement.xreplace({P: S.Zero}))

    def working() -> Iterator[Step]:
        yield Heading("By equilibrium", 2)
        said = "Let the top move by {}, and so the floor {} by {}. Moments about the foot:"
        yield sentence(said, v, j, moved)
        yield equation(moments, 0)
        yield equation(over_floors(j**2), squares)
        yield text("Divided by the height ", m * h, ":")
        yield equation(stiffness * v, Q)
        yield from linkage.shortening_working(m * h)
        yield equation(linkage.POTENTIAL, potential)
        yield equation(sympy.Derivative(linkage.POTENTIAL, v), in_order([stiffness * v, -Q]), 0)
        yield Heading("Bifurcation", 2)
        yield text("Without the side load, the column can lean only if the bracket is zero:")
        yield equation(CRITICAL, critical)
        if amplified:
            yield from _amplification_working(v, displacement, amplification)
            usual = 1 / (1 - P / CRITICAL)
            agreed(amplification, usual.xreplace({CRITICAL: critical}))
            yield equation(AMPLIFICATION, usual)

    if amplified:
        return Derived(amplification, working, limits=_below(critical))
    return Derived(critical, working)


def _rigid_sketch() -> Figure:
    frame = build_frame(
        nodes={floor: [0, floor * h] for floor in range(4)},
        members=[{"nodes": [floor, floor + 1], "EI": "rigid"} for floor in range(3)],
        supports={0: "pinned", **{floor: {"ux": C} for floor in (1, 2, 3)}},
        loads=[{"node": 3, "Fx": Q, "Fy": -P}],
    )
    return figure(drawing(frame), caption="The rigid column, drawn for m = 3.")


def _entries_of(system: LinkSystem) -> Iterator[Entry]:
    prefix, source = f"links.{system.name}", f"{SOURCE}, equations {system.equations}"
    entry = Group(prefix, system.title, system.sketch, SIGNS, (RIGID,), source, system.limits).entry
    own, loaded = system.variables, (LOAD, *system.variables)
    first = CRITICAL if system.ratio is None else label("P", 1)
    yield entry("critical", "critical load", (first, FORCE), own, partial(system.critical, 0))
    moved = [
        Variable(v, "lateral displacement of that node", LENGTH, signed=True)
        for v in system.displacements.values()
    ]
    variables = (*loaded, *moved, Variable(Q, "side load", FORCE, signed=True))
    yield entry("potential", "potential", (linkage.POTENTIAL, MOMENT), variables, system.potential)
    if system.ratio is not None:
        yield entry(
            "stiffness", "second-order stiffness matrix", (label("S"), PER_LENGTH), loaded, system.stiffness
        )
        yield entry("quotient", "energy quotient", (P, FORCE), (*own, *moved), system.quotient)
        second = label("P", 2), FORCE
        yield entry("second", "second critical load", second, own, partial(system.critical, 1))
        yield entry("equation", "characteristic equation", (P, FORCE), loaded, system.characteristic)
        ratio = "v₂/v₁" if system.ratio == _V_RATIO else "lower over upper rotation"
        for index, mode in enumerate(("first", "second")):
            derive = partial(system.mode, index)
            yield entry(f"mode_{mode}", f"{mode} mode, {ratio}", (label("rho"), NUMBER), own, derive)
    yield entry(*_AMPLIFIED, loaded, system.amplification)


def entries() -> Iterator[Entry]:
    yield from (entry for system in SYSTEMS for entry in _entries_of(system))
    system, source = "Rigid column of m storeys on springs", f"{SOURCE}, equations 201 to 203"
    entry = Group("links.rigid_column", system, _rigid_sketch, SIGNS, (RIGID,), source).entry
    own = (SPRING, STOREY, Variable(m, "number of storeys", whole=True))
    yield entry("critical", "critical load", (CRITICAL, FORCE), own, partial(_rigid_column, False))
    yield entry(*_AMPLIFIED, (LOAD, *own), partial(_rigid_column, True))
