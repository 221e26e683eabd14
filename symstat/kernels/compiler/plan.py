"""From formulas to the programs of a kernel, with the tests that say where floating point can be trusted."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

import sympy
from sympy import Expr, Symbol

from symstat.core.algebra.formula import Condition, Formula
from symstat.kernels.backends import blocks, wide
from symstat.kernels.compiler import removable
from symstat.kernels.compiler.definitions import opened
from symstat.kernels.compiler.losses import Losses
from symstat.kernels.compiler.lowering import Lowering
from symstat.kernels.compiler.program import Program, Value
from symstat.kernels.compiler.terms import denominators, with_plain_functions
from symstat.kernels.subject import positive_symbols, stated_conditions

ERROR = 1e-13
"""The relative error that one sum may have before its design is evaluated in more digits."""
PIVOT_ERROR, SUM_ERROR = 2e-12, 2e-10
"""The same in stages, where a design has hundreds of sums and one of them is often near zero."""
ROUNDING = 4e-15
"""A condition counts as zero within this share of its terms, so that 0.1 + 0.2 <= 0.3 holds."""
SINGULAR = "its general formula is singular there"
_TINY = 1e-300
_USUALLY_KEPT = 0.01  # the sums after pivots that keep less must lose less themselves
_HIDDEN_ZERO = 1e-13  # a pivot so small a share of its size may be zero for the decimals that were meant
_HEADROOM = 2**124  # a divisor within this factor of overflow may make its quotient underflow


class Plan:
    """Conditions on a symbol that is not among `symbols` are left out: no number is known to break them."""

    def __init__(self, formulas: Sequence[Formula], symbols: Sequence[Symbol]) -> None:
        self.formulas, self.symbols = formulas, symbols
        stated = stated_conditions(formulas)
        self.positive = positive_symbols(*formulas)
        self.conditions: dict[Condition, list[int]] = {}  # each with the formulas that it belongs to
        given = set(symbols)
        known = {c: c.expr.free_symbols <= given and not c.expr.is_number for c in stated}
        for place, formula in enumerate(formulas):
            parts = denominators(formula.expr)
            poles = [Condition(part, "!=", SINGULAR) for part in parts if not part.is_number]
            for condition in dict.fromkeys([*filter(known.get, formula.conditions), *poles]):
                self.conditions.setdefault(condition, []).append(place)
        exprs, self.definitions = opened([*(f.expr for f in formulas), *(c.expr for c in self.conditions)])
        exprs = list(map(with_plain_functions, exprs))
        self.exprs, self.tests = exprs[: len(formulas)], exprs[len(formulas) :]
        closed_forms = [expr for group in self.definitions for expr in group.closed_forms.values()]
        self.removables = removable.find([*self.exprs, *closed_forms], self.tests, self.positive)
        self.waived = {base for found in self.removables for base in found.small}
        self.nonzero = {c.expr for c in stated if c.relation == "!=" and c.expr.is_Symbol} - self.waived

    def lowering(self, epsilon: float = blocks.EPSILON, daring: bool = True) -> Lowering:
        lowering = Lowering(self.symbols, self.positive, self.nonzero, self.removables, epsilon, daring)
        return self._defined(lowering)

    def _defined(self, lowering: Lowering, shifts: Mapping[Symbol, Symbol] | None = None) -> Lowering:
        for group in self.definitions:
            group.lower(lowering, shifts or {})
        return lowering

    @cached_property
    def quick(self) -> Program:
        """The values, and last a margin. Where that is not negative, they are finite, valid and accurate."""
        lowering = self.lowering()
        builder = lowering.builder
        values = list(map(lowering.value, self.exprs))
        margins: dict[str, dict[Value, None]] = {"!=": {}, ">=": {}}
        for condition, nodes in zip(self.conditions, self.margins(lowering), strict=True):
            margins[condition.relation] |= dict.fromkeys(nodes)
        loose = [node for node in margins[">="] if node not in margins["!="]]
        least = builder.least([builder.least(margins["!="]) - builder.constant(_TINY), *loose])
        least = builder.least([least, *self._accuracy(lowering, patient=False)])
        needed = builder.ancestors([*values, least])
        large = builder.total(node for node in lowering.bounded if node.index in needed)
        total = builder.total([*dict.fromkeys(values), large * builder.constant(_HEADROOM)])
        return builder.program(values, [least + (total - total)])

    @cached_property
    def careful(self) -> Program:
        """For `wide` numbers: the values, the margin of each condition, and last that of accuracy."""
        lowering = self.lowering(wide.EPSILON, daring=False)
        builder = lowering.builder
        values, margins = list(map(lowering.value, self.exprs)), self._least_margins(lowering)
        lost, kept = builder.constant(-1), builder.constant(1)  # more digits do not mend the root of -1
        if self.definitions:  # a last pivot has no value where an earlier one vanishes
            margins = [builder.apply("pick", margin, kept, lost) for margin in margins]
        accuracy, tiny = self._accuracy(lowering, patient=True), builder.constant(-_TINY)
        verdicts = (builder.apply("pick", tiny - margin, lost, kept) for margin in accuracy)
        return builder.program([*values, *margins, builder.least(verdicts)])

    @cached_property
    def literal(self) -> Program:
        """The values and the conditions' expressions as they are written, with no series and no scaling."""
        lowering = self._defined(Lowering(self.symbols))
        return lowering.builder.program([lowering.value(expr) for expr in (*self.exprs, *self.tests)])

    @cached_property
    def shifted(self) -> Program | None:
        """`literal` with one more input, which is added to each stage at whose zero the formulas read 0/0."""
        small = [s for group in self.definitions for s in group.stand_ins.values() if s in self.waived]
        if not small:
            return None
        shift = sympy.Dummy()
        lowering = self._defined(Lowering([*self.symbols, shift]), dict.fromkeys(small, shift))
        return lowering.builder.program([lowering.value(expr) for expr in (*self.exprs, *self.tests)])

    def losses(self, lowering: Lowering) -> Losses:
        """Those of the staged results. What must not vanish counts as a pivot."""
        poles = [base for base in self._dividing(lowering) if base not in self.waived]
        values = [lowering.value(expr) for expr in (*self.exprs, *self.tests)]
        return Losses(lowering.builder, [*lowering.pivots, *map(lowering.base, poles)], values)

    @property
    def _poles(self) -> list[Expr]:
        return [expr for c, expr in zip(self.conditions, self.tests, strict=True) if c.relation == "!="]

    def _dividing(self, lowering: Lowering) -> dict[Expr | Value, None]:
        return {base: None for expr in self._poles for base in lowering.factors(expr).powers}

    def margins(self, lowering: Lowering) -> list[list[Value]]:
        """For each condition, the values that must be positive (for "!=") or not negative (for ">=")."""
        return [
            self._nonzero(lowering, expr) if condition.relation == "!=" else [_signed(lowering, expr)]
            for condition, expr in zip(self.conditions, self.tests, strict=True)
        ]

    def _least_margins(self, lowering: Lowering) -> list[Value]:
        """For each condition, one value that is negative where it is broken."""
        builder, slack = lowering.builder, {"!=": _TINY, ">=": 0}
        pairs = zip(self.conditions, self.margins(lowering), strict=True)
        return [builder.least(n - builder.constant(slack[c.relation]) for n in nodes) for c, nodes in pairs]

    def _nonzero(self, lowering: Lowering, expr: Expr) -> list[Value]:
        powers = lowering.factors(expr).powers
        bases = [base for base, power in powers.items() if power > 0 and base not in self.waived]
        return [
            (node if base in self.positive else abs(node)) - _noise(lowering, node, short_only=True)
            for base in bases
            if (node := lowering.base(base)) not in lowering.definite
        ]

    def _accuracy(self, lowering: Lowering, patient: bool) -> list[Value]:
        """For each long sum, a value that is negative where cancellation has cost it too many digits.

        When `patient`, a polynomial in a numerator may vanish to rounding, as symmetric data make it do.
        """
        builder = lowering.builder
        dividing = self._dividing(lowering)
        needed = builder.ancestors([lowering.value(expr) for expr in (*self.exprs, *self._poles)])

        def margin(node: Value, size: Value, share: Value, may_vanish: bool) -> Value:
            excess, noise = abs(node) - share * size, builder.constant(4 * lowering.epsilon) * size
            return builder.apply("max", excess, noise - abs(node)) if patient and may_vanish else excess

        share = builder.constant(lowering.epsilon / ERROR)
        margins = [
            margin(node, size, share, rational and node not in dividing)
            for node, (size, short, rational) in lowering.cancelling.items()
            if not short and node.index in needed
        ]
        if self.definitions:
            losses = self.losses(lowering)
            kept, least = losses.kept, builder.constant(max(lowering.epsilon / PIVOT_ERROR, _HIDDEN_ZERO))
            each = (margin(pivot, size, least, False) for pivot, size in losses.pivots.items())
            margins += each if patient else [kept - least]  # which is nan after a pivot that is zero
            share = builder.constant(lowering.epsilon / SUM_ERROR)
            share += share * builder.constant(_USUALLY_KEPT) / kept
            margins += [margin(node, size, share, True) for node, size in losses.sums.items()]
        return margins


def _signed(lowering: Lowering, expr: Expr) -> Value:
    """A value with the expression's sign, which is zero where that is lost in rounding."""
    builder = lowering.builder
    coefficient, powers = lowering.factors(expr)
    product = builder.constant(sympy.sign(coefficient))
    for base, power in powers.items():
        node = lowering.base(base)
        if node in lowering.cancelling:
            noise = _noise(lowering, node, short_only=False)
            node = builder.apply("pick", abs(node) - noise, node, builder.constant(0))
        if node not in lowering.definite:
            product *= node if power % 2 == 1 else abs(node)
    return product


def _noise(lowering: Lowering, node: Value, short_only: bool) -> Value:
    """How much of a sum may be rounding. Whether a long one vanishes is for more digits to say."""
    known = lowering.cancelling.get(node)
    if known is None or short_only and not known.short:
        return lowering.builder.constant(0)
    return lowering.builder.constant(ROUNDING) * known.size
