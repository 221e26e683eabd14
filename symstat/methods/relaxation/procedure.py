"""What a method makes of its runs: one run that is the answer, or several that are superposed."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from symstat.methods.relaxation.loop import Diverged, Relaxation, Run, default_tolerance
from symstat.methods.relaxation.numbers import Vector, combine, dot, largest_moment

_MOST_PASSES = 8
_COARSEST = 1e-3  # of a unit run's largest fixed-end moment, since nothing says yet how much of it is needed


class Procedure(ABC):
    runs: Sequence[Run]
    final: Vector
    tolerance: float

    @abstractmethod
    def progress(self) -> list[tuple[int, Vector]]:
        """The answers on the way, each with the number of releases that it took."""

    def details(self) -> dict[str, Any]:
        return {}


class Single(Procedure):
    def __init__(self, relaxation: Relaxation, tolerance: float | None) -> None:
        self.run = relaxation.run(relaxation.fixed_end, tolerance)
        self.runs, self.final, self.tolerance = [self.run], self.run.final, self.run.tolerance

    def progress(self) -> list[tuple[int, Vector]]:
        size = len(self.run.relaxation.movements)
        return [(count * size, state) for count, state in enumerate(self.run.states())]


class Superposed(Procedure):
    """A run for the loads and one for each trial state, added so that as many `conditions` vanish.

    A trial state that enters many times over is run again to a tolerance as many times finer.
    """

    def __init__(
        self,
        relaxation: Relaxation,
        trials: Mapping[Any, Vector],
        conditions: Sequence[Vector],
        tolerance: float | None,
    ) -> None:
        self.unknowns, self.conditions = list(trials), conditions
        runs = [relaxation.run(relaxation.fixed_end, tolerance)]
        for start in trials.values():
            runs.append(
                relaxation.run(start, tolerance and min(tolerance, _COARSEST * largest_moment(start)))
            )
        for _ in range(_MOST_PASSES):
            self.factors, self.final = self._add([run.final for run in runs])
            sizes = [abs(f) * largest_moment(run.start) for f, run in zip(self.factors, runs, strict=True)]
            self.tolerance = tolerance or default_tolerance(largest_moment(self.final), max(sizes))
            coarse = [k for k, run in enumerate(runs) if run.rounds and self._is_coarse(run, k)]
            if not coarse:
                self.runs = runs
                return
            for k in coarse:
                finer = 10.0 ** math.floor(math.log10(self.tolerance / abs(self.factors[k])))
                runs[k] = relaxation.run(runs[k].start, finer)
        raise Diverged("the equations that join its runs are too nearly singular")

    def _is_coarse(self, run: Run, k: int) -> bool:
        return run.tolerance * abs(self.factors[k]) > 1.001 * self.tolerance

    def forces(self, states: Sequence[Vector]) -> list[list[float]]:
        """The value of each condition (a row) in each state (a column)."""
        return [[dot(condition, state) for state in states] for condition in self.conditions]

    def _add(self, states: Sequence[Vector]) -> tuple[list[float], Vector]:
        matrix = np.array(self.forces(states))
        try:
            factors = [1.0, *map(float, np.linalg.solve(matrix[:, 1:], -matrix[:, 0]))]
        except np.linalg.LinAlgError:
            raise Diverged("the equations that join its runs are singular in floating point") from None
        return factors, combine(*zip(factors, states, strict=True))

    def progress(self) -> list[tuple[int, Vector]]:
        histories = [run.states() for run in self.runs]
        size, found = len(self.runs[0].relaxation.movements), []
        for count in range(max(map(len, histories))):
            reached = [min(count, len(states) - 1) for states in histories]
            states = [states[k] for states, k in zip(histories, reached, strict=True)]
            found.append((size * sum(reached), self._add(states)[1]))
        return found
