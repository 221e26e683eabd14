"""One influence line with all that is asked of it. Each part is computed when it is first wanted."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

from sympy import Expr

from symstat.analysis.influence.curve import NumericLine, curve
from symstat.analysis.influence.effect import Effect
from symstat.analysis.influence.envelope import Bounds, envelope, enveloped
from symstat.analysis.influence.line import ExactLine
from symstat.analysis.influence.release import release
from symstat.analysis.influence.traffic import Traffic, Worst, worst
from symstat.core.errors import InputError, listing
from symstat.model.frame import Frame
from symstat.model.quantity import Quantity


class Study:
    """`frame` counts the symbols of the quantity's section among its own."""

    def __init__(
        self,
        frame: Frame,
        quantity: Quantity,
        path: tuple[str, ...],
        angle: Expr,
        traffic: Traffic,
        quadrature: bool = False,
    ) -> None:
        own = (quantity.at.free_symbols if quantity.at is not None else set()) - frame.symbols
        self.quantity, self.traffic, self.quadrature = quantity, traffic, quadrature
        self.line = ExactLine(release(frame, quantity, quadrature), path, angle)
        self.frame = replace(frame, inherited=frame.positive | own)

    @cached_property
    def effect(self) -> Effect:
        return Effect(self.line.release)

    @cached_property
    def missing(self) -> list[str]:
        """The symbols of the line that have no number."""
        return sorted(map(str, self.line.symbols - self.frame.values.keys()))

    @cached_property
    def curve(self) -> NumericLine:
        if self.missing:
            raise InputError(f"The worst loading needs a number for {listing(self.missing)}.")
        return curve(self.line, self.frame.values)

    @cached_property
    def worst(self) -> tuple[Worst, Worst]:
        self._require_traffic()
        return worst(self.curve, self.traffic, self._permanent() if self.traffic.permanent else 0.0)

    @cached_property
    def envelope(self) -> list[Bounds]:
        kind, frame = enveloped(self.quantity), self.line.release.frame
        self._require_traffic()
        frame = (frame if self.traffic.permanent else replace(frame, loads=(), combinations={})).numeric()
        frame = replace(frame, inherited=frozenset(), values={})
        angle = self.line.angle.xreplace(self.frame.values)
        return envelope(frame, kind, self.line.path, angle, self.traffic, self.quadrature)

    def _require_traffic(self) -> None:
        if not self.traffic.moves:
            raise InputError("Give the loads that move: --axles or --uniform (axles or uniform in Python).")

    def _permanent(self) -> float:
        formula = self.effect.formula
        if (value := formula.value(self.frame.values)) is None:
            missing = sorted(formula.expr.free_symbols - self.frame.values.keys(), key=str)
            raise InputError(f"The permanent loads need a number for {listing(missing)}.")
        return value
