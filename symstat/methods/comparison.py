"""`--method all`: the exact solution, beside every hand method that suits the model."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from symstat.analysis.linear.displacement import DisplacementState, Equations
from symstat.core.errors import MethodError
from symstat.core.text.digits import ROUGH, number
from symstat.methods.force import solver as force
from symstat.methods.relaxation import cross, csonka_werner, kani, mcp
from symstat.methods.relaxation.distribution import decimals
from symstat.methods.relaxation.locked import structure_of, trial_values
from symstat.methods.relaxation.relaxed import Relaxed
from symstat.methods.relaxation.simovic import combined, direct, restrained
from symstat.methods.relaxation.system import End
from symstat.methods.symmetry import mixed
from symstat.methods.symmetry.solver import ByHalves
from symstat.model.frame import Frame
from symstat.model.quantity import standard_quantities, unit
from symstat.results.base import Options, Results
from symstat.working.figures import Plot, Series
from symstat.working.steps import Cell, Heading, Step, Table, figure, joined, text

_NOISE = 1e-16
_SOLVERS: dict[str, Callable[[Frame, Options], Results]] = {
    "force": lambda frame, options: force.solve(frame.numeric(), Options()),
    "cross": cross.solve,
    "simultaneous": lambda frame, options: cross.solve(frame, replace(options, simultaneous=True, order=())),
    "csonka-werner": csonka_werner.solve,
    "kani": kani.solve,
    "mcp": mcp.solve,
    "simovic": direct.solve,
    "simovic-combined": combined.solve,
    "simovic-restrained": restrained.solve,
    "simovic-mixed": lambda frame, options: mixed.solve(frame.numeric(), Options()),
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
        frame.require_plain("Comparing the hand methods")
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
        for part in results.parts.values() if isinstance(results, ByHalves) else [results]:
            work.update(part.work if isinstance(part, Relaxed) else {})
        return Trial(name, results, moments, difference, dict(work))

    def details(self) -> dict[str, object]:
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


def working(results: Comparison) -> list[Step]:
    return [Heading("The methods side by side"), *summary(results), *_convergence(results)]


def summary(results: Comparison) -> list[Step]:
    trials, frame = results.trials, results.frame
    write = decimals(results.largest)
    rows: list[tuple[Cell, ...]] = [
        (",".join(end), write(exact), *(write(trial.moments[end]) for trial in trials))
        for end, exact in results.moments.items()
    ]
    rows.append(("Difference", "", *(number(trial.difference, ROUGH) for trial in trials)))
    for what in ("runs", "rounds", "releases"):
        rows.append((what.capitalize(), "", *(str(trial.work.get(what, "")) for trial in trials)))
    caption = "End moments" + (f" in {unit('M', frame)}" if unit("M", frame) else "")
    header = ("End i,j", "exact", *(trial.name for trial in trials))
    steps: list[Step] = [Table(header, tuple(rows), caption, rules=(len(results.moments),))]
    if missing := sorted(frame.symbols - frame.values.keys(), key=str):
        steps.append(text("The table has 1 for ", *joined(missing), "."))
    legend = "The difference is the largest from an exact moment. A release frees one joint or storey."
    return [*steps, *map(text, (legend, *results.refusals.values()))]


def _convergence(results: Comparison) -> Iterator[Step]:
    series = [_series(trial, results) for trial in results.trials if results.largest]
    if drawn := [line for line in series if len(line.points) > 1]:
        plot = Plot(drawn, "Releases, in all runs", "Largest error / largest moment", log_y=True)
        cut_off = "Where runs are superposed, each is cut off after the same round."
        yield figure(plot, caption=f"Convergence, round by round. {cut_off}")


def _series(trial: Trial, results: Comparison) -> Series:
    if not isinstance(trial.results, Relaxed):
        return Series([])
    ends = [end for end in trial.results.procedure.locked.system.ends if end in results.moments]
    points = []
    for releases, state in trial.results.procedure.progress():
        error = max((abs(state.get(end, 0.0) - results.moments[end]) for end in ends), default=0.0)
        points.append((float(releases), max(error / results.largest, _NOISE)))
    return Series(points, trial.name, markers=len(points) < 30)
