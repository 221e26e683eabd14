"""What a method makes of its runs, and what it adds to the working."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

import numpy as np

from symstat.core.text.digits import number
from symstat.methods.relaxation.distribution import Row, filled, summed
from symstat.methods.relaxation.loop import Diverged, Relaxation, default_tolerance
from symstat.methods.relaxation.system import Vector, combine, dot, largest_moment
from symstat.results.base import Results
from symstat.working.steps import Step

_MOST_PASSES = 8
_COARSEST = 1e-3  # of a unit run's largest fixed-end moment, since nothing says yet how much of it is needed


class Procedure(ABC):
    """A run for the loads and one for each trial state, added so that as many `conditions` vanish."""

    headings = "The locked frame", "Relaxation"
    preface: Sequence[Step] = ()

    def __init__(
        self, relaxation: Relaxation, trials: Sequence[Vector] = (), conditions: Sequence[Vector] = ()
    ) -> None:
        self.relaxation, self.conditions = relaxation, conditions
        self.system, self.locked, self.options = relaxation.system, relaxation.locked, relaxation.options
        run = relaxation.run(relaxation.fixed_end, self.options.tolerance)
        self.runs, self.factors, self.final, self.tolerance = [run], [1.0], run.final, run.tolerance
        if trials:
            self._superpose(trials, self.options.tolerance)

    @abstractmethod
    def derivation(self, results: Results) -> Iterable[Step]:
        """From the locked frame to the coefficients of the iteration."""

    @abstractmethod
    def tables(self, brief: bool) -> Iterable[Step]:
        """The iteration itself, for the terminal if `brief`."""

    def checks(self, results: Results) -> Iterable[Step]:
        """What the method does to check its end moments."""
        return ()

    def details(self) -> dict[str, object]:
        return {}

    def _superpose(self, trials: Sequence[Vector], tolerance: float | None) -> None:
        """A trial state that enters many times over is run again to a tolerance as many times finer."""
        runs, relax = self.runs, self.relaxation.run
        runs += [relax(s, tolerance and min(tolerance, _COARSEST * largest_moment(s))) for s in trials]
        for _ in range(_MOST_PASSES):
            self.factors, self.final = self._add([run.final for run in runs])
            weights = [abs(factor) for factor in self.factors]
            largest = max(w * largest_moment(run.start) for w, run in zip(weights, runs, strict=True))
            self.tolerance = tolerance or default_tolerance(largest_moment(self.final), largest)
            allowed = 1.001 * self.tolerance
            coarse = [k for k, run in enumerate(runs) if run.rounds and run.tolerance * weights[k] > allowed]
            if not coarse:
                return
            for k in coarse:
                runs[k] = relax(runs[k].start, 10.0 ** math.floor(math.log10(self.tolerance / weights[k])))
        raise Diverged("the equations that join its runs are too nearly singular")

    def forces(self, states: Sequence[Vector]) -> list[list[float]]:
        """The value of each condition (a row) in each state (a column)."""
        return [[dot(condition, state) for state in states] for condition in self.conditions]

    def _add(self, states: Sequence[Vector]) -> tuple[list[float], Vector]:
        matrix = np.reshape(self.forces(states), (len(self.conditions), len(states)))
        try:
            factors = [1.0, *map(float, np.linalg.solve(matrix[:, 1:], -matrix[:, 0]))]
        except np.linalg.LinAlgError:
            raise Diverged("the equations that join its runs are singular in floating point") from None
        return factors, combine(*zip(factors, states, strict=True))

    def progress(self) -> list[tuple[int, Vector]]:
        """The answers on the way, each with the number of releases that it took."""
        histories = [run.states() for run in self.runs]
        found = []
        for count in range(max(map(len, histories))):
            reached = [min(count, len(states) - 1) for states in histories]
            states = [states[k] for states, k in zip(histories, reached, strict=True)]
            done = (
                releases for run, k in zip(self.runs, reached, strict=True) for releases in run.rounds[:k]
            )
            found.append((sum(map(len, done)), self._add(states)[1]))
        return found

    def sum_of_runs(self, titles: Iterable[str]) -> Step:
        rows: list[Row] = []
        for title, factor, run in zip(titles, self.factors, self.runs, strict=True):
            lead = title if factor == 1 else f"{title} × {number(factor)}"
            rows.append(([lead], filled(combine((factor, run.final)), self.system.ends)))
        return summed(self.system.ends, rows, self.final, "Sum of the runs")
