"""What a claim is judged against: a frame, a net, a catalogue entry, or nothing but algebra."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

import sympy
from sympy import Expr, Symbol

from symstat.analysis.linear import displacement, staged
from symstat.analysis.linear.exact import Exact
from symstat.analysis.slack import solver as slack
from symstat.assembly.geometry import Geometry
from symstat.assembly.sizing import MOST_RATIONAL_NODES
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.errors import InputError, LimitError, MethodError, SymstatError
from symstat.core.text.expression import X, parse
from symstat.model.frame import Frame
from symstat.model.quantity import DIMENSIONS, Quantity, read_combination
from symstat.results import overall
from symstat.results.base import Options, Results
from symstat.verification import numeric
from symstat.verification.judging.dimensions import FORCE, LENGTH, Role, frame_roles
from symstat.verification.proving.roots import TrueEquation

if TYPE_CHECKING:
    from symstat.catalogue.evaluation import Evaluation
    from symstat.nets.net import CableNet
    from symstat.nets.quantity import NetQuantity

FACTOR = Symbol("factor")
_NOISE = 1e-12


class ClaimAnalysis(NamedTuple):
    """A claim's `method` and `axial`."""

    method: str | None = None
    axial: str | None = None

    @property
    def is_linear(self) -> bool:
        return self.method in (None, "linear")


class Underivable(Exception):
    """The solver refused. That stops one claim, where a `SymstatError` would stop them all."""


@contextmanager
def deriving() -> Iterator[None]:
    try:
        yield
    except LimitError:
        raise
    except SymstatError as error:
        raise Underivable(error) from None


class ClaimSource:
    """Plain algebra, in which every letter is a positive symbol. The others add what they derive."""

    name = ""
    declares = False
    symbols: frozenset[Symbol] = frozenset()
    signed: frozenset[Symbol] = frozenset()
    whole: frozenset[Symbol] = frozenset()
    values: Mapping[Symbol, Expr] = {}
    settings: Mapping[Symbol, Expr] = {}
    units: Mapping[str, str] = {}
    unknown: Symbol | None = None  # of its characteristic equation
    only_at_values = False  # whether a result that it gave holds only with its values for its symbols

    def result(self) -> Formula | None:
        """What a claim that names no quantity is about."""
        return None

    def expression(self, text: str) -> Formula:
        """An expression of its symbols and quantities. The unknown of an equation stays a symbol."""
        return Formula(text, parse(text))

    def outline(self, text: str) -> tuple[Expr, dict[Symbol, tuple[int, int]]]:
        """The same with a symbol for each quantity, and their powers of force and length."""
        return parse(text), {}

    def conditions(self) -> Iterable[Condition]:
        return ()

    def roles(self) -> Iterable[Role]:
        return ()

    @cached_property
    def numbers(self) -> set[Expr]:
        """Those that it was given, which a claim does not round."""
        exprs = {*(expr for expr, _ in self.roles()), *self.settings.values()}
        return {abs(number) for expr in exprs for number in expr.atoms(sympy.Rational)}

    def characteristic(self) -> TrueEquation:
        raise NotImplementedError

    def scope(self) -> Sequence[str]:
        """What its characteristic equation leaves out."""
        return ()


def _combined(text: str, expr: Expr, parts: Mapping[Symbol, Formula]) -> Formula:
    conditions = tuple(condition for part in parts.values() for condition in part.conditions)
    return Formula(text, expr.xreplace({dummy: part.expr for dummy, part in parts.items()}), conditions)


class FrameSource(ClaimSource):
    declares, unknown = True, FACTOR

    def __init__(
        self, name: str, frame: Frame, settings: Mapping[Symbol, Expr], analysis: ClaimAnalysis
    ) -> None:
        self.name, self.frame, self.settings, self.analysis = name, frame, settings, analysis
        self.symbols, self.signed, self.values = frame.symbols, frame.signed, frame.values
        self.units = frame.units

    @cached_property
    def results(self) -> Results:
        return slack.solve(self.frame, self._linear) if self.analysis.is_linear else self._nonlinear()

    @staticmethod
    def _linear(frame: Frame) -> Results:
        """Stages serve where one fraction is too big. Only a large frame of numbers is left to floats."""
        options = Options()
        if len(frame.nodes) > MOST_RATIONAL_NODES and not frame.symbols:
            from symstat.analysis.linear.sparse import solver as sparse

            return sparse.solve(frame, options)
        return Exact(frame, partial(displacement.solve, frame), partial(staged.solve, frame, options))

    def _nonlinear(self) -> Results:
        """A closed form where the frame has symbols and the method finds one, or else numbers."""
        from symstat.analysis.nonlinear import large_displacement, second_order

        frame, options = self.frame, Options(axial=self.analysis.axial)
        if self.analysis.method == "large-displacement":
            return large_displacement.solve(frame, options)
        try:
            return second_order.solve(frame, replace(options, exact=bool(frame.symbols)))
        except MethodError:
            if not frame.symbols or frame.numeric().symbols:
                raise
        return second_order.solve(frame, options)

    def _formula(self, quantity: Quantity) -> Formula:
        if quantity.kind == "factor":
            return Formula("factor", FACTOR)
        self.only_at_values = not self.results.exact and bool(self.frame.symbols)
        if quantity.is_overall:
            return overall.formula(self.results, quantity)
        formula = self.results.formula(quantity)
        if self.results.exact:
            return formula
        if self.analysis.is_linear:
            return replace(formula, expr=self._rounded(formula.expr, quantity))
        if quantity.at != X or formula.conditions:
            return formula
        chord = self.results.frame.chord(self.frame.find_member(*quantity.nodes)[0])
        ends = (X, sympy.sqrt(sum(part**2 for part in chord)) - X)
        return replace(formula, conditions=tuple(Condition(gap, ">=", "x is off the member") for gap in ends))

    def _rounded(self, expr: Expr, quantity: Quantity) -> Expr:
        """A result in floats, without the terms that are mere noise beside the others of its kind."""
        alike = [q for q in self.results.quantities if DIMENSIONS[q.kind] == DIMENSIONS[quantity.kind]]
        others = (self.results.formula(other).expr for other in alike[:: 1 + len(alike) // 200])
        noise = _NOISE * max(map(abs, others), default=0)
        chord = self.frame.chord(self.frame.find_member(*quantity.nodes)[0]) if expr.has(X) else ()
        end = {X: sympy.Float(math.hypot(*map(float, chord)))}

        def rounded(piece: Expr) -> Expr:
            terms = (
                term.as_independent(X, as_Add=False) for term in sympy.Add.make_args(sympy.expand(piece))
            )
            return sympy.Add(*(c.evalf(15) * f for c, f in terms if abs(c * f.xreplace(end)) >= noise))

        if expr.is_Piecewise:
            return sympy.Piecewise(*((rounded(piece), where) for piece, where in expr.args))
        return rounded(expr)

    def expression(self, text: str) -> Formula:
        expr, found = read_combination(text, self.frame)
        with deriving():
            parts = {dummy: self._formula(quantity) for dummy, quantity in found.items()}
        return _combined(text, expr, parts)

    def outline(self, text: str) -> tuple[Expr, dict[Symbol, tuple[int, int]]]:
        expr, found = read_combination(text, self.frame)
        return expr, {dummy: DIMENSIONS[quantity.kind] for dummy, quantity in found.items()}

    def conditions(self) -> Iterable[Condition]:
        with deriving():
            return self._geometry.conditions

    @cached_property
    def _geometry(self) -> Geometry:
        return Geometry(self.frame)

    def roles(self) -> Iterable[Role]:
        return [*frame_roles(self.frame), (FACTOR, sympy.S.Zero)]

    def characteristic(self) -> TrueEquation:
        with deriving():
            return self._characteristic

    def scope(self) -> Sequence[str]:
        from symstat.analysis.buckling.numeric.critical import scope_notes

        return scope_notes(self.frame)

    @cached_property
    def _characteristic(self) -> TrueEquation:
        from symstat.analysis.buckling.designs.lowest import LowestFactor
        from symstat.analysis.buckling.factor import lowest_factor
        from symstat.analysis.buckling.symbolic.characteristic import characteristic

        factor = lowest_factor(self.frame)
        try:
            equation = characteristic(self.frame)
        except MethodError:  # a haunch, a varying axial force, or too large a frame
            equation = None
        lowest = factor.expr
        if lowest.is_Function and not factor.closed:
            solver = LowestFactor(self.frame)

            def solve(point: numeric.Values) -> Expr | None:
                found = float(solver({symbol: float(value) for symbol, value in point.items()}))
                return sympy.Float(found) if math.isfinite(found) else None

            lowest = numeric.computed("factor", solver.symbols, solve)
        if equation is None:
            return TrueEquation(FACTOR, None, lowest, conditions=factor.conditions)
        names = tuple(equation.arguments.items())
        return TrueEquation(FACTOR, equation.expr, lowest, names, equation.conditions)


class NetSource(ClaimSource):
    declares = True

    def __init__(self, name: str, net: CableNet, settings: Mapping[Symbol, Expr]) -> None:
        from symstat.nets.formfinding import find_form

        self.name, self.net, self.settings, self.units = name, net, settings, net.units
        with deriving():
            self.form = find_form(net)
        self.symbols, self.signed, self.values = net.symbols, net.signed, net.values

    def _read(self, text: str) -> tuple[Expr, dict[Symbol, NetQuantity]]:
        from symstat.nets.quantity import KINDS, read_quantity

        found: dict[Symbol, NetQuantity] = {}

        def stand_in(call: str) -> Expr:
            found[dummy := sympy.Dummy()] = read_quantity(call, self.net)
            return dummy

        return parse(text, dict.fromkeys(KINDS, stand_in)), found

    def expression(self, text: str) -> Formula:
        expr, found = self._read(text)
        with deriving():
            return _combined(text, expr, {dummy: self.form.formula(part) for dummy, part in found.items()})

    def outline(self, text: str) -> tuple[Expr, dict[Symbol, tuple[int, int]]]:
        expr, found = self._read(text)
        return expr, {dummy: quantity.dimension for dummy, quantity in found.items()}

    def roles(self) -> Iterable[Role]:
        net, given = self.net, (FORCE - LENGTH, FORCE, LENGTH)
        yield from ((net.pool[index], LENGTH) for index in set(net.points.flat))
        yield from ((net.pool[index], FORCE) for index in set(net.loads.flat))
        yield from ((net.pool[index], FORCE) for index in set(net.stiffnesses.flat))
        yield from ((net.pool[index], given[kind]) for index, kind in zip(net.sizes, net.kinds, strict=True))


class EntrySource(ClaimSource):
    declares = True

    def __init__(self, evaluation: Evaluation) -> None:
        self.evaluation, self.entry, self.settings = evaluation, evaluation.entry, evaluation.settings
        self.name, self.unknown = self.entry.name, evaluation.unknown
        variables = [variable for variable in self.entry.variables if variable.symbol != self.unknown]
        self.symbols = self._after_settings(variable.symbol for variable in variables)
        positive = self._after_settings(variable.symbol for variable in variables if not variable.signed)
        self.signed = self.symbols - positive
        self.whole = self.symbols & {variable.symbol for variable in variables if variable.whole}

    def _after_settings(self, symbols: Iterable[Symbol]) -> frozenset[Symbol]:
        return frozenset().union(*(self.settings.get(symbol, symbol).free_symbols for symbol in symbols))

    def result(self) -> Formula:
        return Formula(self.name, self.evaluation.expr if self.unknown is None else self.unknown)

    def expression(self, text: str) -> Formula:
        named = {self.entry.symbol.name: self.result().expr}
        named |= {name.name: expr for name, expr in (self.entry.root.outcomes if self.entry.root else ())}
        expr = parse(text)
        results = {s: named[s.name] for s in expr.free_symbols - self.entry.symbols.keys() if s.name in named}
        if any(result.is_Matrix for result in results.values()):
            raise InputError(f"{self.name} is a matrix, which cannot stand in an expression. Use dofs")
        return Formula(text, expr.xreplace(results))

    def outline(self, text: str) -> tuple[Expr, dict[Symbol, tuple[int, int]]]:
        entry, result = self.entry, Symbol(self.entry.symbol.name)
        outcomes = {Symbol(name.name): expr for name, expr in (entry.root.outcomes if entry.root else ())}
        expr = parse(text).xreplace(outcomes) if text else result
        return expr, {result: entry.dimension} if entry.dimension is not None else {}

    def conditions(self) -> Iterable[Condition]:
        given = (replace(c, expr=c.expr.xreplace(self.settings)) for c in self.entry.conditions)
        return [condition for condition in given if self.unknown not in condition.expr.free_symbols]

    def roles(self) -> Iterable[Role]:
        known = [(v.symbol, v.dimension) for v in self.entry.variables if v.dimension is not None]
        return [(self.settings.get(s, s), force * FORCE + length * LENGTH) for s, (force, length) in known]

    def characteristic(self) -> TrueEquation:
        from symstat.catalogue.roots import first_root

        root, expr = self.entry.root, self.evaluation.expr
        assert root is not None
        root = replace(root, low=root.low.xreplace(self.settings), high=root.high.xreplace(self.settings))
        symbols = sorted(sympy.Tuple(expr, root.low, root.high).free_symbols - {root.unknown}, key=str)

        def solve(point: numeric.Values) -> Expr | None:
            return first_root(expr, root, point)

        return TrueEquation(root.unknown, expr, numeric.computed(f"lowest_{root.unknown}", symbols, solve))
