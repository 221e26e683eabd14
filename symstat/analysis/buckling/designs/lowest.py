"""`LowestFactor`: the lowest critical factor of a symbolic frame, for arrays of its symbols."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

import mpmath
import numpy as np
import sympy
from numpy.typing import ArrayLike
from sympy import Expr, Symbol

from symstat.analysis.buckling.designs.bracketing import Designs, factorise, lowest, substitute
from symstat.analysis.buckling.designs.pencil import Pencil, weights
from symstat.analysis.buckling.energy import Segment
from symstat.analysis.buckling.numeric.count import CLAMPED
from symstat.analysis.buckling.numeric.critical import critical, refuse_slack
from symstat.analysis.buckling.symbolic.reduced import Reduced, Varying
from symstat.assembly.geometry import Geometry
from symstat.core.algebra.formula import Condition
from symstat.core.calculus.evaluation import NoClosedForm
from symstat.core.errors import InputError, LimitError, MethodError, SymstatError, listing
from symstat.core.limits import checkpoint
from symstat.core.numerics.arrays import Array
from symstat.core.text.expression import to_expr
from symstat.elements.beam_column.functions import modal, precise_modal
from symstat.model.frame import Frame

_BLOCK = 150_000  # numbers in the matrices of one block of designs, so that they stay in the cache
_TOLERANCE = 1e-13
_CANCELLED = 1e-9  # a pivot at rest below this share of its diagonal term is left to mpmath
_SPARE_DIGITS = 40
_STEP = 1e-30
_Value = TypeVar("_Value")


class LowestFactor:
    """It is nan where a design is invalid or a mechanism, and inf where it cannot buckle.

    A frame with a haunch or a varying axial force has no exact matrix. It is subdivided for one design after
    another, which is slow, reaches the accuracy that `critical` states, and gives no derivatives. Beds,
    curved members and space frames are solved one design after another too.
    """

    def __init__(self, frame: Frame) -> None:
        refuse_slack(frame)
        frame = frame.perfect()
        self.frame, self.symbols = frame, tuple(sorted(frame.symbols, key=str))
        self._pencil: Pencil | None = None
        self._compiled: dict[str, Callable[..., list[ArrayLike]]] = {}
        try:
            reduced = Reduced(frame, graded=True)
        except (Varying, NoClosedForm):
            self.conditions: tuple[Condition, ...] = tuple(Geometry(frame).conditions)
        else:
            self.conditions, self._pencil = reduced.conditions, Pencil(reduced)

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_compiled": {}}

    def __call__(self, values: Mapping[Symbol, ArrayLike], wrt: Symbol | None = None) -> Array:
        """The factor, or its derivative with respect to `wrt`. The arrays broadcast."""
        arrays = np.broadcast_arrays(*(np.asarray(value, float) for value in self._ordered(values)))
        result = np.empty(arrays[0].shape if arrays else ())
        block = 1
        if self._pencil:
            per_design = (1 + len(self._pencil.segments)) * self._pencil.size**2 + 1
            block = max(64, min(8192, _BLOCK // per_design))
        with np.errstate(all="ignore"):
            for start in range(0, result.size, block):
                checkpoint(f"finding critical factor {start + 1} of {result.size}")
                count = min(block, result.size - start)
                numbers = np.array([a.flat[start : start + count] for a in arrays]).reshape(-1, count)
                result.flat[start : start + count] = self._block(numbers, wrt)
        return result

    def precise(self, values: Mapping[Symbol, Expr | float], wrt: Symbol | None = None) -> mpmath.mpf:
        """The same for one design, to the working precision of mpmath."""
        digits = mpmath.mp.dps + 5
        with mpmath.workdps(2 * digits + _SPARE_DIGITS):
            given = (v.evalf(mpmath.mp.dps) if isinstance(v, Expr) else v for v in self._ordered(values))
            numbers = list(map(mpmath.mpmathify, given))
            if wrt is None:
                result = self._precise(numbers, digits)
            else:
                point = dict(zip(self.symbols, numbers, strict=True))
                step = (abs(point.get(wrt, 0)) or 1) * mpmath.mpf(10) ** -digits
                stepped = [value + step if symbol == wrt else value for symbol, value in point.items()]
                result = (self._precise(stepped, 2 * digits) - self._precise(numbers, 2 * digits)) / step
        return +result

    def _ordered(self, values: Mapping[Symbol, _Value]) -> list[_Value | Expr]:
        values = {**self.frame.values, **values}
        if missing := [symbol for symbol in self.symbols if symbol not in values]:
            raise InputError(f"The critical factor needs a number for {listing(missing)}.")
        return [values[symbol] for symbol in self.symbols]

    @property
    def _exact(self) -> Pencil:
        if self._pencil is None:
            raise MethodError(
                "With a haunch, a varying axial force, a bed, a curved member or in space, the critical "
                "factor is found by subdividing, which gives neither derivatives nor more digits than "
                "floating point."
            )
        return self._pencil

    def _outputs(self, module: str, numbers: Iterable[ArrayLike]) -> list[ArrayLike]:
        """The pencil's inputs and then the conditions, in NumPy or in mpmath."""
        if module not in self._compiled:
            exprs = [*self._exact.inputs, *(condition.expr for condition in self.conditions)]
            exprs = [e.replace(sympy.Abs, lambda z: sympy.sqrt(z * z)) for e in exprs]  # for the complex step
            options = {"cse": True, "dummify": True, "docstring_limit": 0}
            self._compiled[module] = sympy.lambdify(self.symbols, exprs, module, **options)
        return self._compiled[module](*numbers)

    def _split(self, outputs: Array) -> tuple[Array, Array]:
        """The pencil's inputs, and which designs break a condition."""
        inputs, broken = outputs[: len(self._exact.inputs)], np.zeros(outputs.shape[1], bool)
        for condition, value in zip(self.conditions, outputs[len(inputs) :].real, strict=True):
            broken |= value == 0 if condition.relation == "!=" else value < 0
        return inputs, broken

    def _inputs(self, numbers: Array) -> tuple[Array, Array]:
        outputs = np.empty((len(self._exact.inputs) + len(self.conditions), numbers.shape[1]), numbers.dtype)
        for row, value in enumerate(self._outputs("numpy", numbers)):
            outputs[row] = value
        return self._split(outputs)

    def _block(self, numbers: Array, wrt: Symbol | None) -> Array:
        if self._pencil is None and wrt is None:
            return np.array([self._subdivided(design) for design in numbers.T])
        inputs, broken = self._inputs(numbers)
        broken |= ~np.isfinite(numbers).all(0)
        designs = Designs(self._exact.matrices(inputs), self._exact.bent(inputs), modal)
        sound = designs.sound(_CANCELLED) & np.isfinite(inputs).all(0) & ~broken
        result, places = np.full(len(broken), np.nan), np.flatnonzero(sound)
        if len(places):
            result[places] = self._solve(designs.only(places), numbers[:, places], inputs[:, places], wrt)
        for place in np.flatnonzero(~sound & ~broken):
            design = dict(zip(self.symbols, numbers[:, place].tolist(), strict=True))
            with mpmath.workdps(15):
                result[place] = self.precise(design, wrt)
        return result

    def _solve(self, designs: Designs, numbers: Array, inputs: Array, wrt: Symbol | None) -> Array:
        """Bracket the factor, then take a Newton step on E = x' K x for its mode x.

        E is stationary in x, so the step restores the digits that K lost, and -E_p/E_factor is the
        derivative with respect to a symbol p.
        """
        factor, found = lowest(designs, _clamped(designs.bent, CLAMPED), _TOLERANCE)
        x = _mode(designs, factor)

        def energy(inputs: Array, factor: Array) -> Array:
            return (weights(self._exact.bent(inputs), factor, modal) * self._exact.energies(inputs, x)).sum(0)

        E = energy(inputs, factor * (1 + _STEP * 1j))
        slope = E.imag / (_STEP * factor)
        if wrt is None:
            step = E.real / slope
            return np.where(found & (abs(step) < 1e-3 * factor), factor - step, factor)
        chosen = np.array([symbol == wrt for symbol in self.symbols], bool)[:, None]
        h = _STEP * np.where(numbers == 0, 1, abs(numbers)) * chosen
        stepped, _ = self._inputs(numbers + h * 1j)
        of_clamped = np.where(factor < np.inf, _clamped(self._exact.bent(stepped), CLAMPED).imag, np.nan)
        change = np.where(found, -energy(stepped, factor - E.real / slope).imag / slope, of_clamped)
        return change / h.sum(0) if chosen.any() else 0 * factor

    def _precise(self, numbers: list[mpmath.mpf], digits: int) -> mpmath.mpf:
        pencil = self._exact
        try:
            outputs = [mpmath.mpmathify(value) for value in self._outputs("mpmath", numbers)]
            if not all(isinstance(value, mpmath.mpf) and mpmath.isfinite(value) for value in outputs):
                return mpmath.nan
            inputs, broken = self._split(np.array(outputs, object)[:, None])
            functions = np.frompyfunc(precise_modal, 1, 2)
            designs = Designs(pencil.matrices(inputs), pencil.bent(inputs), functions)
            if broken[0] or not designs.sound(10.0**-_SPARE_DIGITS)[0]:
                return mpmath.nan
            top = _clamped(designs.bent, 2 * mpmath.pi)
            return mpmath.mpf(lowest(designs, top, mpmath.mpf(10) ** -digits)[0][0])
        except ZeroDivisionError:
            return mpmath.nan

    def _subdivided(self, numbers: Array) -> float:
        try:
            design = {s: to_expr(float(v)) for s, v in zip(self.symbols, numbers, strict=True)}
            return min(critical(self.frame.substitute(design)).factors, default=math.inf)
        except LimitError:
            raise
        except SymstatError:
            return math.nan


def _clamped(bent: Segment[Array], u: float) -> Array:
    """The lowest factor of the segments with their ends clamped; inf if none is compressed."""
    pressed = bent.compression.real > 0
    factors = bent._replace(compression=np.where(pressed, bent.compression, 1)).factor_at(np.asarray(u * u))
    return np.where(pressed, factors, np.inf).min(0, initial=np.inf)


def _mode(designs: Designs, factor: Array) -> Array:
    """Inverse iteration just below the root, where K is still positive definite."""
    K = designs.stiffness(factor * (1 - _TOLERANCE))
    pivots = factorise(K)
    for k, at_rest in enumerate(designs.at_rest):
        K[k, k] = np.where(abs(pivots[k]) > 1e-17 * at_rest, pivots[k], 1e-17 * at_rest)
    x = np.cos(np.arange(1, len(K) + 1) ** 2)[:, None] / np.sqrt(designs.at_rest)  # no mode is normal to it
    for _ in range(2):
        x = substitute(K, designs.at_rest * x)
    return x
