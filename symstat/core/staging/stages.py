"""A result as a sequence of short definitions, where one fraction would be too big.

`Stages` holds the definitions, which all results of a solution share. `Staged` is one result as a SymPy
function of the model's symbols, so that it can stand wherever a closed form can.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import count

import sympy
from flint import arb, ctx
from sympy import Basic, Expr, Symbol
from sympy.printing.printer import Printer

from symstat.core.algebra.balls import ball, middle, refined
from symstat.core.algebra.formula import Formula, with_numbers
from symstat.core.errors import SingularError
from symstat.core.limits import checkpoint

_MOST_WRITTEN = 2000  # symbols
_serials = count()


class Name(Symbol):
    """A defined name. It never equals a user's symbol of the same spelling, and is printed after those."""

    @classmethod
    def class_key(cls) -> tuple[int, int, str]:
        return 2, 0, "Symbol, defined"


class Stages:
    """`definitions` are in order: each uses only the `parameters` and earlier names. They are only added to.

    Substituting for a parameter never changes them: it changes the arguments of a `Staged`.
    """

    def __init__(self, parameters: Iterable[Symbol]) -> None:
        self.parameters = tuple(sorted(parameters, key=lambda symbol: symbol.name))
        self.definitions: dict[Symbol, Expr] = {}
        self.serial = next(_serials)
        self._taken = {symbol.name for symbol in self.parameters}
        self._counts: dict[str, int] = {}
        self._places: dict[Symbol, int] = {}
        self._uses: dict[Symbol, set[Symbol]] = {}  # the symbols in each definition
        self._masks = {symbol: 1 << place for place, symbol in enumerate(self.parameters)}
        self._arguments: dict[int, tuple[Symbol, ...]] = {}
        self._slopes: dict[Symbol, dict[Symbol, Expr]] = {}
        self._balls: dict[Hashable, dict[Symbol, arb]] = {}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_balls": {}}

    def reserve(self, names: Iterable[str]) -> None:
        """Keep these spellings from `fresh`."""
        self._taken.update(names)

    def is_free(self, spelling: str) -> bool:
        return spelling not in self._taken

    def fresh(self, name: str) -> Symbol:
        """A name that is not in use. One that ends in "_" gets the next number."""
        spelling, stem = name, name if name.endswith("_") else name + "_"
        while spelling in self._taken or spelling.endswith("_"):
            self._counts[stem] = self._counts.get(stem, 0) + 1
            spelling = f"{stem}{self._counts[stem]}"
        self._taken.add(spelling)
        return Name(spelling)

    def define(self, name: str | Symbol, expr: Expr) -> Symbol:
        """Add a definition, under a `Symbol` as it is or under a `fresh` spelling of a string."""
        symbol = self.fresh(name) if isinstance(name, str) else name
        self._taken.add(symbol.name)
        self.definitions[symbol], self._uses[symbol] = expr, expr.free_symbols
        self._places[symbol] = len(self._places)
        self._masks[symbol] = self._mask(self._uses[symbol])
        return symbol

    def _mask(self, symbols: Iterable[Symbol]) -> int:
        """The parameters on which the symbols depend, as bits."""
        mask = 0
        for symbol in symbols:
            mask |= self._masks.get(symbol, 0)
        return mask

    def needed(self, exprs: Iterable[Basic], known: Collection[Symbol] = ()) -> dict[Symbol, Expr]:
        """The definitions on which the expressions rest, in order, but for what is `known`."""
        waiting, wanted = [symbol for expr in exprs for symbol in expr.free_symbols], set()
        while waiting:
            name = waiting.pop()
            if name in self.definitions and name not in wanted and name not in known:
                wanted.add(name)
                waiting += self._uses[name]
        return {name: self.definitions[name] for name in sorted(wanted, key=self._places.__getitem__)}

    def close(self, expr: Expr) -> Expr:
        """The expression in the model's own symbols: each name in it becomes a `Staged`."""
        names = [symbol for symbol in expr.free_symbols if symbol in self.definitions]
        return expr.xreplace({name: Staged(Stage(self, name), *self.arguments(name)) for name in names})

    def arguments(self, name: Symbol) -> tuple[Symbol, ...]:
        """The parameters on which a name depends."""
        mask = self._masks[name]
        if mask not in self._arguments:
            self._arguments[mask] = tuple(s for place, s in enumerate(self.parameters) if mask >> place & 1)
        return self._arguments[mask]

    def written_out(self, expr: Expr) -> Expr:
        """The expression with every name replaced by its definition. That grows exponentially."""
        done: dict[Symbol, Expr] = {}
        for name, definition in self.needed([expr]).items():
            checkpoint("writing out the stages")
            done[name] = definition.xreplace(done)
        return expr.xreplace(done)

    def sizes(self, exprs: Iterable[Expr]) -> dict[Symbol, int]:
        """For each name that the expressions need, the fewest symbols that it has when written out."""
        sizes: dict[Symbol, int] = {}
        for name in self.needed(exprs):
            sizes[name] = sum(sizes.get(symbol, 1) for symbol in self._uses[name]) or 1
        return sizes

    def slope(self, name: Symbol, parameter: Symbol) -> Expr:
        """The derivative of a name, as a further name, a number or a parameter: the chain rule in stages."""
        slopes = self._slopes.setdefault(parameter, {parameter: sympy.S.One})
        if name not in slopes:
            for other, expr in self.needed([name]).items():
                if other not in slopes:
                    checkpoint("differentiating the stages")
                    total = _rate(expr, slopes)
                    slopes[other] = total if total.is_Atom else self.define(f"d{other}", total)
        return slopes[name]

    def ball(self, name: Symbol, values: Mapping[Symbol, arb]) -> arb:
        """A name's value for finite balls of its arguments. The last few points are remembered."""
        key = (ctx.prec, *((s, value.mid().man_exp(), value.rad().man_exp()) for s, value in values.items()))
        if len(self._balls) > 32:
            self._balls.clear()
        return self.balls([name], self._balls.setdefault(key, dict(values)))[name]

    def balls(self, names: Iterable[Symbol], known: dict[Symbol, arb]) -> dict[Symbol, arb]:
        """Add to `known` the values of the names, and of all that they rest on."""
        waiting = list(names)
        while waiting:
            name = waiting[-1]
            if name in known:
                waiting.pop()
            elif missing := [symbol for symbol in self._uses[name] if symbol not in known]:
                waiting += missing
            else:
                known[name] = ball(self.definitions[name], known)
        return known

    def at(self, exprs: Sequence[Expr], values: Mapping[Symbol, Expr]) -> list[Expr]:
        """Closed expressions at exact values, with one pass through the definitions for all of them.

        A `Staged` becomes a number of 40 digits, or stays if it has no value.
        """
        known: dict[int, dict[Symbol, arb]] = {}
        given = self._mask(values)

        def evaluate(name: Symbol) -> arb:
            if ctx.prec not in known:
                known[ctx.prec] = {symbol: ball(value, {}) for symbol, value in values.items()}
            return self.balls([name], known[ctx.prec])[name]

        numbers = {}
        for staged in (staged for expr in exprs for staged in staged_parts(expr)):
            if staged.stages is self and staged.is_general and not self._masks[staged.name] & ~given:
                checkpoint("evaluating the stages")
                if (value := refined(partial(evaluate, staged.name), 140, self.lost_bits)).is_finite():
                    numbers[staged] = sympy.S.Zero if value.is_zero() else sympy.Float(middle(value), 40)
        return [with_numbers(expr.xreplace(numbers), values) for expr in exprs]

    @property
    def lost_bits(self) -> int:
        """A guess at how much the balls widen on their way through."""
        return len(self.definitions) // 256 * 64


def _rate(expr: Expr, slopes: Mapping[Symbol, Expr]) -> Expr:
    """The derivative, given those of the symbols. SymPy's `diff` takes ten times as long over a product."""
    if expr.is_Atom:
        return slopes.get(expr, sympy.S.Zero)
    if expr.is_Add:
        return sympy.Add(*(_rate(term, slopes) for term in expr.args))
    if expr.is_Mul:
        parts = expr.args
        rates = ((place, _rate(factor, slopes)) for place, factor in enumerate(parts))
        return sympy.Add(*(sympy.Mul(*parts[:n], rate, *parts[n + 1 :]) for n, rate in rates if rate != 0))
    if expr.is_Pow and expr.exp.is_Rational:
        return sympy.Mul(expr.exp, expr.base ** (expr.exp - 1), _rate(expr.base, slopes))
    moving = sorted((symbol for symbol in expr.free_symbols if slopes.get(symbol, 0) != 0), key=str)
    return sympy.Add(*(expr.diff(symbol) * slopes[symbol] for symbol in moving))


class Stage(sympy.AtomicExpr):
    """Which name of which `Stages` a `Staged` stands for."""

    __slots__ = ("stages", "symbol")
    is_number = is_commutative = True
    stages: Stages
    symbol: Symbol

    def __new__(cls, stages: Stages, symbol: Symbol) -> Stage:
        stage: Stage = super().__new__(cls)
        stage.stages, stage.symbol = stages, symbol
        return stage

    def __getnewargs__(self) -> tuple[Stages, Symbol]:
        return self.stages, self.symbol

    def _hashable_content(self) -> tuple[str, int, int]:
        return self.symbol.name, self.stages.serial, id(self.stages)

    def _sympystr(self, printer: object) -> str:
        return repr(self.symbol.name)


class Staged(sympy.Function):
    """The value of `name` in `stages` when the parameters have the values of `bindings`.

    It takes `subs`, `evalf`, `diff` and `lambdify`. `doit` writes it out, which may be vast.
    """

    is_commutative = True
    is_extended_real = True

    def __new__(cls, stage: Stage, *arguments: Expr, **options: object) -> Expr:
        staged: Staged = Expr.__new__(cls, stage, *arguments)
        floats = any(argument.is_Float for argument in arguments)
        return staged.evalf() if floats and staged.is_number else staged

    @property
    def stages(self) -> Stages:
        stages: Stages = self.args[0].stages
        return stages

    @property
    def name(self) -> Symbol:
        return self.args[0].symbol

    @property
    def arguments(self) -> tuple[Expr, ...]:
        return tuple(self.args[1:])

    @property
    def bindings(self) -> dict[Symbol, Expr]:
        """What stands for each parameter on which the name depends."""
        return dict(zip(self.stages.arguments(self.name), self.arguments, strict=True))

    @property
    def is_general(self) -> bool:
        """Whether each parameter still stands for itself."""
        return self.arguments == self.stages.arguments(self.name)

    def doit(self, **hints: object) -> Expr:
        return self.stages.written_out(self.name).xreplace(self.bindings)

    def _eval_ball(self, *balls: arb) -> arb:
        if not all(value.is_finite() for value in balls):
            return arb.nan()
        return self.stages.ball(self.name, dict(zip(self.bindings, balls, strict=True)))

    def _eval_evalf(self, prec: int) -> Expr | None:
        if not self.is_number:
            return None
        value = refined(lambda: ball(self, {}), prec, self.stages.lost_bits)
        return sympy.Float(middle(value), precision=prec) if value.is_finite() else sympy.nan

    def _eval_derivative(self, symbol: Symbol) -> Expr:
        bindings = self.bindings
        rates = {parameter: value.diff(symbol) for parameter, value in bindings.items() if value.has(symbol)}
        slopes = (self.stages.close(self.stages.slope(self.name, p)).xreplace(bindings) for p in rates)
        return sympy.Add(*(slope * rate for slope, rate in zip(slopes, rates.values(), strict=True)))

    def _eval_is_finite(self) -> None:
        return None

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        arguments = ", ".join(map(printer._print, self.arguments))
        call = printer._print(self.name) + (rf"\left({arguments}\right)" if arguments else "")
        return str(call if exp is None else f"{call}^{{{exp}}}")

    def _pythoncode(self, printer: Printer) -> str:
        """One expression that works through the definitions, for `lambdify`."""
        needed = self.stages.needed([self.name])
        local = {symbol: Symbol(f"_{place}") for place, symbol in enumerate((*self.bindings, *needed))}
        steps = (f"{local[name]} := {printer._print(expr.xreplace(local))}" for name, expr in needed.items())
        parameters = ", ".join(local[symbol].name for symbol in self.bindings)
        arguments = ", ".join(map(printer._print, self.arguments))
        return f"(lambda {parameters}: [{', '.join(steps)}][-1])({arguments})"

    _numpycode = _mpmathcode = _lambdacode = _pythoncode


def staged_parts(expr: Basic) -> Iterator[Staged]:
    """The `Staged` in an expression, found without a walk through their many arguments."""
    if isinstance(expr, Staged):
        yield expr
    else:
        yield from (staged for part in expr.args for staged in staged_parts(part))


def written_out(expr: Expr) -> Expr:
    """The expression with each `Staged` in it written out, as far as SymPy can still work with that."""
    small = (s for s in staged_parts(expr) if s.stages.sizes([s.name])[s.name] <= _MOST_WRITTEN)
    return expr.xreplace({staged: staged.doit() for staged in small})


def values_of(formulas: Sequence[Formula], values: Mapping[Symbol, Expr]) -> list[float | None]:
    """The `value` of each formula. What they share, conditions and stages, is evaluated once."""
    shared = {id(formula.conditions): formula for formula in reversed(formulas)}.values()
    conditions = {condition: formula for formula in shared for condition in formula.conditions}
    exprs = [*(condition.expr for condition in conditions), *(formula.expr for formula in formulas)]
    for stages in {staged.stages for expr in exprs for staged in staged_parts(expr)}:
        exprs = stages.at(exprs, values)
    for (condition, formula), expr in zip(conditions.items(), exprs, strict=False):
        if replace(condition, expr=expr).broken(values):
            formula.value(values)
    numbers = []
    for formula, expr in zip(formulas, exprs[len(conditions) :], strict=True):
        try:
            numbers.append(Formula(formula.name, expr).value(values))
        except SingularError:
            numbers.append(formula.value(values))  # fails as well, and names the symbols
    return numbers


def tags(nodes: Iterable[str]) -> dict[str, str]:
    """Each node's name as far as it can stand in a symbol, or else its number."""
    kept = {node: re.sub(r"[^A-Za-z0-9_]", "", node).strip("_") for node in nodes}
    usable = all(kept.values()) and len(set(kept.values())) == len(kept)
    return kept if usable else {node: str(number) for number, node in enumerate(kept, 1)}
