"""`--method all`: the exact solution, beside every hand method that suits the model."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from symstat.analysis.linear.displacement import DisplacementState, Equations
from symstat.core.errors import MethodError
from symstat.methods.force import solver as force
from symstat.methods.relaxation import cross, kani, mcp
from symstat.methods.relaxation.csonka_werner import solver as csonka_werner
from symstat.methods.relaxation.locked import structure_of
from symstat.methods.relaxation.numbers import trial_values
from symstat.methods.relaxation.relaxed import Relaxed
from symstat.methods.relaxation.simovic import combined as simovic_combined
from symstat.methods.relaxation.simovic import direct as simovic
from symstat.methods.relaxation.system import End
from symstat.methods.symmetry.solver import Superposed
from symstat.model.frame import Frame
from symstat.model.quantity import standard_quantities
from symstat.results.base import Options, Results

_SOLVERS: dict[str, Callable[[Frame, Options], Results]] = {
    "force": lambda frame, options: force.solve(frame.numeric(), Options()),
    "cross": cross.solve,
    "simultaneous": lambda frame, options: cross.solve(frame, replace(options, simultaneous=True)),
    "csonka-werner": csonka_werner.solve,
    "kani": kani.solve,
    "mcp": mcp.solve,
    "simovic": simovic.solve,
    "simovic-combined": simovic_combined.solve,
}


@dataclass(frozen=True)
class Trial:
    name: str
    results: Results
    moments: dict[End, float]
    difference: float  # the largest from an exact end moment
    work: dict[str, int]  # its runs, rounds and releases


class Comparison(DisplacementState):
    """Its own results are the exact ones."""

    def __init__(self, frame: Frame, options: Options) -> None:
        solved: dict[str, Results] = {}
        self.refusals: dict[str, str] = {}
        for name, solver in _SOLVERS.items():
            try:
                solved[name] = solver(frame, options)
            except MethodError as refusal:
                self.refusals[name] = str(MethodError(refusal.cause, refusal.place))
        if "cross" in self.refusals:
            self.refusals.pop("simultaneous", None)
        super().__init__(Equations(structure_of(frame)))
        self.moments = self._moments(self)
        self.largest = max(map(abs, self.moments.values()))
        self.trials = [self._trial(name, results) for name, results in solved.items()]

    def _moments(self, results: Results) -> dict[End, float]:
        values = trial_values(self.frame)
        quantities = (quantity for quantity in standard_quantities(self.frame) if quantity.kind == "M")
        return {End(*q.nodes): results.formula(q).value(values) or 0.0 for q in quantities}

    def _trial(self, name: str, results: Results) -> Trial:
        moments = self._moments(results)
        difference = max(abs(moments[end] - exact) for end, exact in self.moments.items())
        work: Counter[str] = Counter()
        for part in results.parts.values() if isinstance(results, Superposed) else [results]:
            work.update(part.work if isinstance(part, Relaxed) else {})
        return Trial(name, results, moments, difference, dict(work))

    def details(self) -> dict[str, Any]:
        methods = {
            trial.name: {
                "moments": {f"M({i},{j})": moment for (i, j), moment in trial.moments.items()},
                "difference": trial.difference,
                **trial.work,
            }
            for trial in self.trials
        }
        return {"methods": methods, "not_applicable": self.refusals}


def solve(frame: Frame, options: Options) -> Comparison:
    return Comparison(frame, options)
