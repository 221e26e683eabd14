"""The force density method in closed form, or in stages where that would be too long.

At a free node i, the sum of q (x_j - x_i) over its cables balances the load. The three coordinates are
three right-hand columns of one elimination.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

import sympy
from sympy import Expr

from symstat.assembly import messages
from symstat.assembly.typical import nearby
from symstat.core.algebra.elimination import determinant, solve
from symstat.core.algebra.field import Field
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.scalars import Scalar
from symstat.core.algebra.tidy import FACTORED_TERMS, factored, tidy
from symstat.core.limits import checkpoint
from symstat.core.staging.drafts import Draft, Workbook
from symstat.core.staging.notation import Notation
from symstat.core.staging.stages import tags
from symstat.core.staging.stepwise import solve_symmetric
from symstat.nets.net import EITHER_SIGN, CableNet
from symstat.nets.quantity import COORDINATES, REACTIONS, NetQuantity

_CANCEL = "the densities cancel there, so the system is singular"


class Equilibrium(ABC):
    """Forms have a key for each free node's number, and "x", "y" and "z" for the three right sides."""

    def __init__(self, net: CableNet, field: Field | Workbook) -> None:
        self.net = net
        with net.place.blame():
            self._pool = pool = [field(expr) for expr in net.pool]
        self.densities = [pool[index] for index in net.sizes]
        self._places = [
            self._vector(point) if anchor else Linear.of(field.one, node)
            for node, (anchor, point) in enumerate(zip(net.anchored, net.points.tolist(), strict=True))
        ]
        self._chords = [self._places[j] - self._places[i] for i, j in net.ends]
        self.pulls = [self._vector(load) for load in net.loads.tolist()]
        """The resultant of the load and the cables on each node."""
        for (i, j), q, chord in zip(net.ends, self.densities, self._chords, strict=True):
            self.pulls[i] += chord * q
            self.pulls[j] -= chord * q

    def _vector(self, indices: list[int]) -> Linear:
        parts = zip(COORDINATES, (self._pool[index] for index in indices), strict=True)
        return Linear({axis: size for axis, size in parts if size})

    @abstractmethod
    def _scaled(self, form: Linear) -> Sequence[Scalar]:
        """A form's value along x, y and z, times any factor that is not zero."""

    @abstractmethod
    def formula(self, quantity: NetQuantity) -> Formula: ...

    def _unstressed(self, quantity: NetQuantity) -> Formula:
        """By Hooke's law, the length is the unstressed one times 1 + force/EA."""
        length, force = (self.formula(quantity._replace(kind=kind)) for kind in ("length", "force"))
        EA = self.net.pool[self.net.stiffnesses[quantity.number]]
        limits = [Condition(EA, sign, "EA must be positive") for sign in (">=", "!=") if EA.free_symbols]
        if not self._is_positive(self.net.pool[self.net.sizes[quantity.number]]):
            crushed = "the compression must be less than EA"
            limits += [Condition(EA + force.expr, sign, crushed) for sign in (">=", "!=")]
        conditions = dict.fromkeys((*length.conditions, *force.conditions, *limits))
        return Formula(str(quantity), EA * length.expr / (EA + force.expr), tuple(conditions))

    def _is_positive(self, expr: Expr) -> bool:
        signs = {s: sympy.Symbol(s.name, positive=True) for s in expr.free_symbols & self.net.positive}
        return bool(expr.xreplace(signs).is_positive)

    def _check(self, free: list[int], unfixed: Sequence[int]) -> None:
        if unfixed:
            raise self.net.singular(unfixed)
        for node in free:
            checkpoint("checking equilibrium")
            if any(self._scaled(self.pulls[node])):
                raise messages.out_of_balance(f"at node {self.net.names[node]}")
        if collapsed := [index for index, chord in enumerate(self._chords) if not any(self._scaled(chord))]:
            raise self.net.collapsed(collapsed)

    @property
    def _distinct_densities(self) -> list[Expr]:
        return list(dict.fromkeys(self.net.pool[index] for index in self.net.sizes))

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        """The coordinates are rational in the anchors' symbols, and so hold for either sign of them."""
        net = self.net
        needed = set(net.symbols_in(net.sizes))
        needed.update(*(expr.free_symbols for expr in net.pool if not expr.is_rational_function()))
        conditions = _not_negative(needed & net.positive)
        for q in self._distinct_densities:
            if q.free_symbols:
                conditions.append(Condition(q, "!=", f"a force density {EITHER_SIGN}"))
        return tuple(conditions)


class ClosedForm(Equilibrium):
    def __init__(self, net: CableNet) -> None:
        self.field = Field(net.symbols, net.signed)
        super().__init__(net, self.field)
        free = net.free.tolist()
        self.solved = solve(self.field, [self.pulls[node] for node in free], free)
        self._check(free, self.solved.free)
        self._conditions = (*self.conditions, *self._regular(free))
        self._formulas: dict[NetQuantity, Formula] = {}

    def _regular(self, free: list[int]) -> list[Condition]:
        """Densities of both signs can cancel. A coordinate may stay finite there, and would be wrong."""
        field, densities = self.field, self._distinct_densities
        if any(all(self._is_positive(sign * q) for q in densities) for sign in (1, -1)):
            return []
        common = field.ratio(field.lcm([q.parts[1] for q in self.densities]))
        rows = [
            {other: (q * common).parts[0] for other, q in self.pulls[node].items() if other in free}
            for node in free
        ]
        product = factored(field.ratio(determinant(field, rows, free)))
        factors = (factor.as_base_exp()[0] for factor in sympy.Mul.make_args(product))
        return [Condition(factor, "!=", _CANCEL) for factor in factors if not field.sign(field(factor))]

    def _scaled(self, form: Linear) -> list[Rat]:
        return [self.solved.scaled(form, axis) for axis in COORDINATES]

    def formula(self, quantity: NetQuantity) -> Formula:
        if quantity.kind == "unstressed":
            return self._unstressed(quantity)
        if quantity not in self._formulas:
            checkpoint(f"writing out {quantity}")
            kind, number, conditions = quantity.kind, quantity.number, list(self._conditions)
            if kind in COORDINATES:
                expr = tidy(self.solved.value(self._places[number], kind))
            elif kind in REACTIONS:
                expr = tidy(-self.solved.value(self.pulls[number], COORDINATES[REACTIONS.index(kind)]))
            elif kind == "density":
                expr = factored(self.densities[number])
            else:
                expr, assumed = self._length(number, self.densities[number] if kind == "force" else None)
                conditions += [condition for condition in assumed if condition not in conditions]
            self._formulas[quantity] = Formula(str(quantity), expr, tuple(conditions))
        return self._formulas[quantity]

    def _length(self, cable: int, density: Rat | None) -> tuple[Expr, list[Condition]]:
        """The length, or the force, with every square taken out of the root; and what that relied on."""
        field, chord = self.field, self._scaled(self._chords[cable])
        for part in chord:
            field.afford_product(part.parts[0], part.parts[0], "finding the lengths")
        above, below = field.dot((part, part) for part in chord).parts
        radicand = above * below
        content, factors = radicand.factor() if len(radicand) <= FACTORED_TERMS else (1, [(radicand, 1)])
        inside = field.ratio(radicand**0 * content)
        outside = 1 / (field.ratio(below) * self.solved.denominator)
        for factor, power in factors:
            inside *= field.ratio(factor) ** int(power % 2)
            outside *= field.ratio(factor) ** int(power // 2)
        density = density or field.one
        sign = field.sign(density)
        size, relied = _magnitude(outside * density if sign else outside)
        size *= sign or factored(density)
        return size * _root(factored(inside)), _not_negative(relied & self.net.positive)


class StagedForm(Equilibrium):
    def __init__(self, net: CableNet, notation: Notation) -> None:
        point = nearby(dict.fromkeys(net.symbols, sympy.S.One) | dict(net.values))
        self.book = book = Workbook(notation.stages, point)
        super().__init__(net, book)
        self._tags = list(tags(net.names).values())
        free = net.free.tolist()
        rows = {node: -self.pulls[node] for node in free}
        self.steps = solve_symmetric(book, rows, {node: self._tags[node] for node in free})
        self._check(free, self.steps.free)
        pivots = (notation.stages.close(pivot.expr()) for pivot in self.steps.last_pivots)
        self._regular = tuple(Condition(pivot, "!=", _CANCEL) for pivot in pivots)
        self._conditions = self.conditions + self._regular

    def _scaled(self, form: Linear) -> list[Draft]:
        found = form.substitute(self.steps.values)
        return [self.book.coerce(found.get(axis, 0)) for axis in COORDINATES]

    def formula(self, quantity: NetQuantity) -> Formula:
        kind, number, book = quantity.kind, quantity.number, self.book
        if kind == "unstressed":
            return self._unstressed(quantity)
        if kind in COORDINATES:
            value = self._scaled(self._places[number])[COORDINATES.index(kind)]
        elif kind in REACTIONS:
            pull = self._scaled(self.pulls[number])[REACTIONS.index(kind)]
            value = book.name(-pull, f"{kind}_{self._tags[number]}")
        else:
            value = book.coerce(self.densities[number])
        if kind in ("length", "force"):
            squares = sympy.Add(*(side.expr() ** 2 for side in self._scaled(self._chords[number])))
            i, j = (self._tags[node] for node in self.net.ends[number])
            length = book.given(sympy.sqrt(squares), f"l_{i}_{j}")
            value = length * value if kind == "force" else length
        return Formula(str(quantity), book.stages.close(value.expr()), self._conditions)


def _not_negative(symbols: set[sympy.Symbol]) -> list[Condition]:
    return [Condition(symbol, ">=", f"{symbol} must not be negative") for symbol in sorted(symbols, key=str)]


def _magnitude(value: Rat) -> tuple[Expr, set[sympy.Symbol]]:
    """The absolute value, and the symbols whose sign it relies on."""
    field, parts, relied = value.field, [], set[sympy.Symbol]()
    for factor in sympy.Mul.make_args(factored(value)):
        base, power = factor.as_base_exp()
        sign = field.sign(field(base))
        relied |= base.free_symbols if sign else set()
        parts.append((base * sign if sign else sympy.Abs(base)) ** power)
    return sympy.Mul(*parts), relied


def _root(radicand: Expr) -> Expr:
    """A square root with only the square part of its number in front."""
    number, rest = radicand.as_coeff_Mul()
    if number < 0:
        number, rest = -number, -rest
    front, root = sympy.sqrt(number).as_coeff_Mul()
    return front * (root if rest == 1 else sympy.sqrt(sympy.expand_mul(root**2 * rest, deep=False)))
