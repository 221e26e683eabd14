"""`Kernel`: formulas compiled for arrays of designs.

Every design goes through the quick program. One whose margin says that a condition is broken, a value is
not finite or a sum has cancelled goes through the careful program in wide numbers, and if that
cannot be trusted either, through mpmath.
"""

from __future__ import annotations

import math
import pickle
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import mpmath
import numpy as np
import sympy
from sympy import Expr, Symbol

from symstat.core import limits
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.errors import InputError, SingularError, listing, suggestion
from symstat.core.numerics.arrays import Array
from symstat.core.text.digits import number
from symstat.core.text.expression import to_expr
from symstat.kernels.backends import blocks, compiled, precise, wide
from symstat.kernels.compiler.plan import SINGULAR, Plan
from symstat.kernels.subject import Subject, stated_conditions
from symstat.model.values import find_symbol

BACKENDS = ("numpy", "numba", "mpmath")
DIGITS = 50
MOST_DIGITS = 5000
_MOST_SHOWN = 12  # values in a message


class Kernel:
    """Formulas compiled for arrays of designs, made by `symstat.kernel` or a solution's `kernel`.

    Call it with numbers or arrays for the symbols. Its pickle is for processes of the same version.
    """

    @limits.locked()
    def __init__(
        self,
        subject: Subject,
        single: bool = False,
        backend: str = "numpy",
        digits: int | None = None,
        gaps: bool = False,
        time_limit: float | None = None,
    ) -> None:
        if backend not in BACKENDS:
            raise InputError(f"There is no back end '{backend}'. {suggestion(str(backend), BACKENDS)}")
        if digits is not None and backend != "mpmath":
            raise InputError('Only backend="mpmath" takes digits.')
        if digits is not None and not (isinstance(digits, int) and 1 <= digits <= MOST_DIGITS):
            raise InputError(f"digits must be a whole number from 1 to {MOST_DIGITS}, not {digits}.")
        if backend == "numba":
            compiled.require()
        self._subject, self._single, self._backend = subject, single, backend
        self._digits, self._gaps, self._seconds = digits, gaps, time_limit
        self._options = single, backend, digits, gaps, time_limit
        self._needed = subject.needed
        conditions = stated_conditions(subject.formulas)
        self._watched = self._needed.union(*(condition.expr.free_symbols for condition in conditions))
        self._plans: dict[tuple[Symbol, ...], Plan] = {}

    def __reduce__(self) -> tuple[Callable[[str, bytes], Kernel], tuple[str, bytes]]:
        return _unpickled, (_version(), pickle.dumps((self._subject, *self._options)))

    def __repr__(self) -> str:
        return f"<Kernel of {listing(self.names, 4)} in {listing(self.symbols) or 'no symbol'}>"

    @property
    def names(self) -> tuple[str, ...]:
        """What it returns, in order."""
        return tuple(formula.name for formula in self._subject.formulas)

    @property
    def symbols(self) -> tuple[str, ...]:
        """The symbols on which its results depend."""
        return tuple(sorted(symbol.name for symbol in self._needed))

    def derivative(self, symbol: str | Symbol) -> Kernel:
        """The kernel of the exact partial derivatives with respect to `symbol`, or the one of that name."""
        with limits.budget(self._seconds):
            subject = self._subject.derivative(self._symbol(symbol))
        return Kernel(subject, *self._options)

    def __call__(self, values: Mapping[Any, object] | None = None, /, **named: object) -> Any:
        """An array for one quantity, and a tuple of arrays for a list of them.

        `named` gives a number or an array for each symbol; arrays broadcast. `values` gives the same by name
        or by `Symbol`, for one that cannot be a keyword, such as lambda. The rest come from `[values]`.
        """
        if values is not None and not isinstance(values, Mapping):
            raise InputError(f"Give the values by name, as in kernel({(*self.symbols, 'L')[0]}=2.5).")
        given = {self._symbol(name): value for name, value in (*(values or {}).items(), *named.items())}
        with limits.budget(self._seconds, lock=False):
            results = self._evaluate(given)
        return results[0] if self._single else tuple(results)

    def _symbol(self, name: str | Symbol) -> Symbol:
        try:
            return find_symbol(str(name), self._subject.symbols)
        except InputError as error:
            raise InputError(f"Kernel of {listing(self.names, 3)}: {error}") from None

    def _evaluate(self, given: Mapping[Symbol, object]) -> list[Array]:
        convert = _exact_array if self._backend == "mpmath" else float_array
        arrays = {s: convert(s, value) for s, value in {**self._subject.values, **given}.items()}
        if missing := sorted(self._needed - arrays.keys(), key=str):
            raise InputError(
                f"{listing(self.names, 3)} needs a value for {listing(missing)}. Give it here or in [values]."
            )
        shape = _shape_of(arrays)
        symbols = tuple(sorted(self._watched & arrays.keys() - self._subject.implicit.keys(), key=str))
        if symbols not in self._plans:
            self._plans[symbols] = self._plan(symbols)
        plan, size = self._plans[symbols], math.prod(shape)
        inputs = [
            array.flat[0] if array.size == 1 else np.broadcast_to(array, shape).reshape(-1)
            for array in map(arrays.__getitem__, symbols)
        ]
        results = (self._exactly if self._backend == "mpmath" else self._in_floats)(plan, inputs, size)
        return [row.reshape(shape)[()] for row in results]

    @limits.locked()
    def _plan(self, symbols: tuple[Symbol, ...]) -> Plan:
        """With its quick program made, which can then run outside the lock."""
        plan = Plan(self._subject.formulas, (*symbols, *self._subject.implicit))
        if self._backend != "mpmath":
            _ = plan.quick
        return plan

    def _in_floats(self, plan: Plan, inputs: list[Array], size: int) -> Array:
        if self._subject.implicit:
            inputs = inputs + self._roots(dict(zip(plan.symbols, inputs, strict=False)))
        results, doubtful = (compiled if self._backend == "numba" else blocks).run(plan.quick, inputs, size)
        for start in range(0, len(doubtful), wide.BLOCK):
            chosen = doubtful[start : start + wide.BLOCK]
            part = [values[chosen] if np.ndim(values) else values for values in inputs]
            results[:, chosen] = self._carefully(plan, part, len(chosen))
        return results

    @limits.locked()
    def _roots(self, values: Mapping[Symbol, Array]) -> list[Array]:
        """The stand-ins' values, nan where there is none."""
        found = []
        for solver, arguments, _, wrt in self._subject.implicit.values():
            numbers = Kernel(Subject.of(arguments, values), gaps=True)._evaluate(values)
            root = np.asarray(solver(dict(zip(solver.symbols, numbers, strict=True)), wrt), float)
            found.append(np.where(np.isfinite(root), root, np.nan)[()])
        return found

    def _carefully(self, plan: Plan, inputs: list[Array], size: int) -> Array:
        if "careful" not in vars(plan):  # only compiling it needs the lock
            with limits.locked():
                _ = plan.careful
        rows, inaccurate = wide.run(plan.careful, inputs, size)
        count = len(plan.formulas)
        results, holds = rows[:count], ~(rows[count:] < 0)
        designs = np.array([np.broadcast_to(values, size) for values in inputs]).reshape(-1, size)
        orderings = np.array([condition.relation == ">=" for condition in plan.conditions], bool)
        hopeful = holds[orderings].all(axis=0) & np.isfinite(designs).all(axis=0)
        if not self._gaps and not hopeful.all():
            inaccurate = inaccurate[inaccurate < np.argmin(hopeful)]
        for done, place in enumerate(inaccurate[hopeful[inaccurate]]):
            limits.checkpoint(f"evaluating design {done + 1} of {len(inaccurate)} in more digits")
            with limits.locked():
                numbers = list(map(exact, designs[:, place]))
                results[:, place], holds[:, place] = precise.evaluate(plan, numbers, 17)
            if not self._gaps and not holds[:, place].all():
                break
        return self._judged(plan, results, np.isfinite(results), holds, designs)

    @limits.locked()
    def _exactly(self, plan: Plan, inputs: list[Array], size: int) -> Array:
        digits = self._digits or DIGITS
        results = np.full((len(plan.formulas), size), mpmath.nan, object)
        holds = np.ones((len(plan.conditions), size), bool)
        designs = np.empty((len(plan.symbols), size), object)
        for place in range(size):
            limits.checkpoint(f"evaluating design {place + 1} of {size} in {digits} digits")
            numbers = [values[place] if isinstance(values, np.ndarray) else values for values in inputs]
            point = dict(zip(plan.symbols, numbers, strict=False))
            with mpmath.workdps(digits + 10):
                for solver, arguments, _, wrt in self._subject.implicit.values():
                    own = {s: a.xreplace(point) for s, a in zip(solver.symbols, arguments, strict=True)}
                    root = solver.precise(own, wrt)
                    numbers.append(exact(root) if mpmath.isfinite(root) else sympy.nan)
            designs[:, place] = numbers
            results[:, place], holds[:, place] = precise.evaluate(plan, numbers, digits)
        finite = np.vectorize(mpmath.isfinite, otypes=[bool])(results)
        return self._judged(plan, results, finite, holds, designs)

    def _judged(self, plan: Plan, results: Array, valid: Array, holds: Array, designs: Array) -> Array:
        """The results with gaps where they are not valid, or else the error for the first such design."""
        for held, formulas in zip(holds, plan.conditions.values(), strict=True):
            if not held.all():
                valid[formulas] &= held
        if not self._gaps and not valid.all():
            place = int(np.argmin(valid.all(axis=0)))
            row = int(np.argmin(valid[:, place]))
            tests = zip(plan.conditions.items(), holds[:, place], strict=True)
            broken = [condition for (condition, formulas), held in tests if row in formulas and not held]
            point = dict(zip(plan.symbols, designs[:, place], strict=True))
            raise self._error(plan.formulas[row], broken, point)
        results[~valid] = mpmath.nan if results.dtype == object else np.nan
        return results

    @limits.locked()
    def _error(
        self, formula: Formula, broken: Sequence[Condition], point: dict[Symbol, Expr | float]
    ) -> SingularError:
        numbers = {symbol: float(value) for symbol, value in point.items()}
        absent = [s for s, value in numbers.items() if not math.isfinite(value)]
        named: set[Expr] = self._needed if self._subject.implicit else formula.expr.free_symbols
        if absent and absent[0] not in self._subject.implicit:
            named, cause = {absent[0]}, "that is not a finite number"
        elif broken:
            named = broken[0].expr.free_symbols - self._subject.implicit.keys() or named
            cause = broken[0].otherwise
        else:
            cause = self._subject.implicit[absent[0]].missing if absent else SINGULAR
        shown = sorted(named, key=str)
        if len(shown) > _MOST_SHOWN:  # those first that differ from the model's
            usual = {symbol: float(value) for symbol, value in self._subject.values.items()}
            shown.sort(key=lambda symbol: numbers[symbol] == usual.get(symbol))
        at = listing((f"{symbol} = {number(numbers[symbol])}" for symbol in shown), _MOST_SHOWN)
        return SingularError(f"{formula.name} has no value{' at ' + at if at else ''}: {cause}.")


def _version() -> str:
    return str(sys.modules["symstat"].__version__)  # the package imports this module, not the reverse


def _unpickled(version: str, content: bytes) -> Kernel:
    """The content is pickled apart, so that the version is checked before any of its classes is sought."""
    if version != _version():
        raise InputError(
            f"This kernel was pickled by symstat {version}, and this is {_version()}.",
            advice="Make it anew from its model or its entry.",
        )
    return Kernel(*pickle.loads(content))


def exact(value: object) -> Expr:
    """One number. A float is the decimal that it prints as, and an mpf keeps all its bits."""
    if isinstance(value, mpmath.mpf) and mpmath.isfinite(value):
        return sympy.Rational(*mpmath.libmp.to_rational(value._mpf_))
    expr = value if isinstance(value, sympy.Rational) else to_expr(value)
    if not expr.is_number:
        raise InputError(f"expected a number, found {expr}")
    return expr


@limits.locked()
def _exact_array(symbol: Symbol, values: object) -> Array:
    try:
        array = np.array(values, object)
        return np.array([exact(value) for value in array.flat], object).reshape(array.shape)
    except (InputError, ValueError) as error:
        raise InputError(str(error), f"The value of {symbol}") from None


def float_array(symbol: Symbol, values: object) -> Array:
    if isinstance(values, Expr) and values.is_number:
        return np.asarray(blocks.rounded(values))
    try:
        array = np.asarray(np.ma.asarray(values, float).filled(np.nan) if np.ma.isMA(values) else values)
    except ValueError:
        raise InputError(f"The value of {symbol}: its rows differ in length.") from None
    if array.dtype.kind in "fiu":
        return array.astype(float, copy=False)
    return np.vectorize(blocks.rounded, otypes=[float])(_exact_array(symbol, values))


def _shape_of(arrays: Mapping[Symbol, Array]) -> tuple[int, ...]:
    """The shape to which the arrays broadcast."""
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = listing(f"{symbol} {array.shape}" for symbol, array in arrays.items() if array.ndim)
        raise InputError(
            f"These shapes do not broadcast together: {shapes}. "
            "For every pair, write one as a column: h[:, None]."
        ) from None
